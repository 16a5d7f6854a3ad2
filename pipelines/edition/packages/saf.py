"""DSpace's Simple Archive Format: a folder for each work, with its card, a PDF, its TEI and its source files."""

from pathlib import Path

from izvod.core import Progress
from izvod.core.i18n import later, tr
from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import (
    PictureCopies,
    each_text,
    file_names,
    in_language,
    tagged,
    write_text,
)
from izvod.pipelines.edition.packages.dublin_core import DublinCoreTerm, terms_of
from izvod.pipelines.edition.packages.excerpt import published_address, write_excerpt
from izvod.pipelines.edition.packages.inventory import INVENTORY, Inventory, lineage
from izvod.pipelines.edition.packages.tei import work_as_tei
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.outline import WorkOutline
from izvod.repository.describing.bibliography.identifiers import bare_identifier

_SOURCE_OPTIONS = "bundle:IZVOD\tpermissions:-r 'Administrator'"
"""Anyone can download a bitstream of any bundle unless it is closed, and nobody chose to publish the originals."""


def write_saf(edition: Edition, folder: Path, progress: Progress) -> None:
    names, sources = file_names(edition), _SourceBundle(edition)
    for work, outline in each_text(edition, tr("Writing the works"), progress):
        if not work.is_work:
            continue
        # Items are loaded in the order of their names.
        item, name = folder / f"{work.order + 1:06}-{names[work]}", names[work]
        write_text(item / "dublin_core.xml", _dublin_core(edition, work))
        if handle := bare_identifier("handle", work.card.first("handle")):
            write_text(item / "handle", f"{handle}\n")
        contents = _reading_copies(edition, work, outline, item / name, progress) if work.sha256 else []
        contents += (f"{file}\t{_SOURCE_OPTIONS}" for file in sources.add(work, item))
        write_text(item / "contents", "".join(f"{line}\n" for line in contents))


def _reading_copies(
    edition: Edition, work: EditionEntry, outline: WorkOutline, stem: Path, progress: Progress
) -> list[str]:
    """Returns their lines of `contents`. DSpace offers each file as a bare download, so the PDF comes first."""
    for notice in write_excerpt(edition, work, "pdf", stem.with_suffix(".pdf"), progress):
        edition.notify(notice)
    pictures = PictureCopies(edition, stem.parent)
    write_text(stem.with_suffix(".tei.xml"), work_as_tei(edition, work, outline, pictures, published_address(edition)))
    return [
        f"{stem.name}.pdf\tbundle:ORIGINAL\tprimary:true",
        f"{stem.name}.tei.xml\tbundle:ORIGINAL\tdescription:TEI",
        *(f"{file}\tbundle:ORIGINAL" for file in pictures.addresses()),
    ]


class _SourceBundle:
    """What `izvod import` needs. A file that several works share, such as a volume's original, goes with the first."""

    def __init__(self, edition: Edition) -> None:
        self._inventory, self._copied = Inventory(edition), set[str]()
        # An original may be the very scans that are to stay unpublished.
        self._withheld = () if edition.settings.scans else ("scan", "original", "recognition")

    def add(self, work: EditionEntry, item: Path) -> list[str]:
        files = [INVENTORY]
        if work.sha256:
            files.append("source.text.xml")
            self._inventory.add_text(work, item, files[-1])
        for depth, entry in enumerate(lineage(work)):
            new = {file.sha256: name for name, file in entry.files.items() if file.role not in self._withheld}
            names = [name for sha256, name in new.items() if sha256 not in self._copied]
            self._copied.update(new)
            files += (address for _, address in self._inventory.add_files(entry, names, item, f"source.{depth}."))
        self._inventory.write([work], item)
        return files


def _dublin_core(edition: Edition, work: EditionEntry) -> str:
    terms = [
        *terms_of(edition, work),
        *(DublinCoreTerm("relation", "ispartof", above.title) for above in work.ancestors()),
    ]
    lines = [XML_DECLARATION.rstrip(), '<dublin_core schema="dc">']
    for element, qualifier, value, language in dict.fromkeys(terms):
        if (element, qualifier) == ("coverage", ""):
            # DSpace registers it only as spatial or temporal, and refuses an item with an unregistered field.
            element, value = "description", f"coverage: {value}"
        element, qualifier = ("contributor", "author") if element == "creator" else (element, qualifier or "none")
        attributes = f' element="{element}" qualifier="{qualifier}"{in_language(language, "language")}'
        lines.append(tagged("dcvalue", value, attributes))
    return "\n".join([*lines, "</dublin_core>\n"])


WRITER = FormatWriter(later("DSpace (Simple Archive Format)"), write_saf)
