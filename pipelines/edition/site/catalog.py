"""The site's list of its own works, for programs: `catalog/index.json` and the JSON Lines files that it names."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from izvod.core import InputError, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.dtd.markup import XML_DECLARATION, escape
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, address_of, utc_stamp
from izvod.pipelines.edition.model.runs import RunCutter
from izvod.pipelines.edition.site.outputs import OutputGroups
from izvod.pipelines.edition.site.templates import TemplateRenderer, as_json

FORMAT = 1
WORKS_PER_FILE = 500
"""On average."""
_HEAD = "catalog/index.json"
_SITEMAP = XML_DECLARATION + '<{0} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{1}</{0}>\n'


@dataclass(frozen=True)
class Catalog:
    folder: Path
    head: dict[str, Any]

    def records(self) -> Iterator[dict[str, Any]]:
        """The works in reading order, then the withdrawn ones."""
        for name in self.head["files"]:
            with (self.folder / "catalog" / Path(name).name).open("rb") as lines:
                yield from map(json.loads, lines)


def read_catalog(folder: Path) -> Catalog:
    try:
        head = json.loads((folder / _HEAD).read_bytes())
        newer = head["version"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(tr("{folder} is not a built site. Make one with `izvod build`.", folder=folder)) from error
    if newer:
        raise InputError(tr("{folder} was built by a newer Izvod. Update Izvod.", folder=folder))
    return Catalog(folder, head)


def write_catalog(edition: Edition, renderer: TemplateRenderer, outputs: OutputGroups, progress: Progress) -> None:
    runs = RunCutter(edition.works, [1] * len(edition.works)).runs(WORKS_PER_FILE // 2)
    # In an alternative tree a work may stand in any of the containers, not only in its parent.
    holders = [one.placed for one in edition.containers] if edition.selection.tree else []
    # A work's record names its ancestors, and has the date of its book's last change.
    lines = {one: hash(tuple(above.key for above in (*one.ancestors(), one))) for one in edition.containers}
    dates = {one: stamp(one.modified.isoformat()) for one in edition.containers}
    for name, run in track(list(runs.items()), tr("Writing the catalogue"), progress):
        works = edition.works[run.start : run.stop]
        stamps = [
            hash((one.stamp, lines[one.parent or edition.root], dates[one.book] if one.book else 0)) for one in works
        ]
        if outputs.claim(f"catalog {name}", holders + stamps):
            _write_works(edition, name, works, renderer)
            outputs.close(f"catalog {name}", renderer.take_names())
    _write_head(edition, list(runs), renderer)
    outputs.close("catalog", renderer.take_names())


def _write_head(edition: Edition, names: list[str], renderer: TemplateRenderer) -> None:
    settings = edition.settings
    sets = [
        {"uid": one.uid, "parent": one.parent and one.parent.uid, "path": one.path}
        | {"title": one.title, "kind": one.kind, "address": one.address}
        for one in edition.containers
        if one.runs
    ]
    head = {"version": FORMAT, "uid": edition.uid, "title": edition.title, "language": settings.language}
    head |= {"base_url": settings.base_url, "publisher": settings.publisher, "email": settings.email}
    head |= {"rights": settings.rights}
    files = [*(f"catalog/works-{name}.jsonl" for name in names), "catalog/withdrawn.jsonl"]
    renderer.text(_HEAD, as_json(head | {"modified": utc_stamp(edition.modified), "sets": sets, "files": files}))
    withdrawn = (
        {
            "uid": uid,
            "path": path,
            "address": address_of(uid),
            "title": title,
            "modified": utc_stamp(date),
            "deleted": True,
        }
        for uid, path, title, date in edition.withdrawn
    )
    renderer.text(files[-1], "".join(as_json(record) + "\n" for record in withdrawn))
    if base := escape(settings.base_url):
        maps = "".join(f"<sitemap><loc>{base}sitemap-{name}.xml</loc></sitemap>\n" for name in names)
        renderer.text("sitemap.xml", _SITEMAP.format("sitemapindex", maps))


def _write_works(edition: Edition, name: str, works: list[EditionEntry], renderer: TemplateRenderer) -> None:
    holders: dict[EditionEntry, list[EditionEntry]] = {}
    if edition.selection.tree:
        for container in edition.containers:
            if any(first <= works[-1].order and last >= works[0].order for first, last in container.runs):
                children = set(container.children)
                for child in (work for work in works if work in children):
                    holders.setdefault(child, []).extend([*container.ancestors(), container])
    lines = (as_json(_record(edition, work, holders.get(work) or work.ancestors())) + "\n" for work in works)
    renderer.text(f"catalog/works-{name}.jsonl", "".join(lines))
    if base := escape(edition.settings.base_url):
        urls = "".join(f"<url><loc>{base}{work.address}</loc></url>\n" for work in works)
        renderer.text(f"sitemap-{name}.xml", _SITEMAP.format("urlset", urls))


def _record(edition: Edition, work: EditionEntry, holders: list[EditionEntry]) -> dict[str, object]:
    card = []
    for name, value, language in work.card:
        element, qualifier = edition.profile.dublin_core(name)
        card.append({"name": name, "element": element, "qualifier": qualifier, "value": value, "language": language})
    # A work's record also changes with the book's card, which it inherits and cites.
    modified = max(work.modified, work.book.modified) if work.book else work.modified
    return {
        "uid": work.uid,
        "path": work.path,
        "address": work.address,
        "title": work.title,
        "citation": work.citation,
        "book": work.book.title if work.book and work.book.kind == "book" else "",
        "modified": utc_stamp(modified),
        "sets": list(dict.fromkeys(holder.uid for holder in holders)),
        "card": card,
    }
