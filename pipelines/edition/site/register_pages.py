"""The page of each entry of a register, with its mentions."""

import re
from itertools import groupby

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.registers import ListedEntry, Mention, Registers
from izvod.pipelines.edition.site.indexes import INDEX_OF_KIND, index_link
from izvod.pipelines.edition.site.outputs import OutputGroups
from izvod.pipelines.edition.site.templates import TemplateRenderer
from izvod.pipelines.render.links import outside

_MENTIONS_PER_PAGE = 500
_AUTHORITIES = {
    "wikidata": "https://www.wikidata.org/wiki/",
    "viaf": "https://viaf.org/viaf/",
    "gnd": "https://d-nb.info/gnd/",
    "isni": "https://isni.org/isni/",
    "geonames": "https://www.geonames.org/",
}


def write_register_pages(
    edition: Edition, renderer: TemplateRenderer, outputs: OutputGroups, progress: Progress
) -> None:
    registers = Registers(edition)
    for listed in track(registers.all(), tr("Writing the registers"), progress):
        works = [work for work, _ in registers.mentioning(listed)]
        said = repr([listed.entry, listed.work.title, *((work.uid, work.title, work.authors) for work in works)])
        if outputs.claim(listed.address(), (stamp(said), *(work.touched for work in works))):
            _write(edition, renderer, listed, registers.mentions(listed))
            outputs.close(listed.address(), renderer.take_names())


def _write(edition: Edition, renderer: TemplateRenderer, listed: ListedEntry, mentions: list[Mention]) -> None:
    starts = range(0, len(mentions) or 1, _MENTIONS_PER_PAGE)
    addresses = [listed.address(part) for part in range(len(starts))]
    for part, start in enumerate(starts):
        by_work = groupby(mentions[start : start + _MENTIONS_PER_PAGE], key=lambda mention: mention.place.entry)
        renderer.page(
            addresses[part],
            "entry.html",
            entry=listed.entry,
            holder=listed.work,
            index=index_link(edition, INDEX_OF_KIND[listed.entry.kind]) if listed.is_indexed else None,
            identifiers=[(kind, value, _address_of(kind, value)) for kind, value in listed.entry.identifiers],
            works=[(work, list(some)) for work, some in by_work],
            addresses=addresses,
            part=part + 1,
        )


def _address_of(kind: str, value: str) -> str:
    """Where an outside identifier leads; "" if that is not known."""
    link = outside(_AUTHORITIES.get(kind.lower(), "") + value if re.fullmatch(r"[\w-]+", value) else value)
    return link.href if link else ""
