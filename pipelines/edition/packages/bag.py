"""A self-contained BagIt 1.0 package: originals, reduced copies, TEI, the site, and RDF that ties them together."""

from collections.abc import Iterator
from datetime import UTC
from pathlib import Path

from izvod.core import Progress
from izvod.core.files import file_digest, files_under
from izvod.core.i18n import later, tr
from izvod.core.progress import track
from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import (
    PictureCopies,
    file_names,
    in_language,
    tagged,
    write_text,
)
from izvod.pipelines.edition.packages.dublin_core import terms_of
from izvod.pipelines.edition.packages.inventory import Inventory
from izvod.pipelines.edition.packages.tei import write_tei
from izvod.pipelines.edition.site.writer import write_site
from izvod.pipelines.edition.writers import FormatWriter
from izvod.repository.describing.bibliography.identifiers import persistent_address

_RDF = (
    f'{XML_DECLARATION}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">\n'
)
_REFINED = {"alternative", "abstract", "created", "issued", "extent", "spatial", "temporal"}
_PROPERTIES = {name: f"dcterms:{name}" for name in _REFINED} | {"citation": "dcterms:bibliographicCitation"}


def write_bag(edition: Edition, folder: Path, progress: Progress) -> None:
    # The bagit library would stamp today's date and change the process's folder, so it only validates.
    data = folder / "data"
    (data / "site").mkdir(parents=True)
    write_site(edition, data / "site", progress)
    write_tei(edition, data / "tei", progress)
    names, inventory = file_names(edition), Inventory(edition)
    with (data / "metadata.rdf").open("w", encoding="utf-8", newline="\n") as rdf:
        rdf.write(_RDF)
        for entry in track(edition.entries, tr("Copying the originals"), progress):
            files = list(_copy_files(edition, inventory, entry, data, names[entry], progress))
            if entry.sha256:
                inventory.add_text(entry, data, f"texts/{names[entry]}.xml")
            rdf.write(_description(edition, entry, names[entry], files))
        rdf.write("</rdf:RDF>\n")
    # An alternative tree does not show the printed books, which may have files too.
    for book in edition.everything[len(edition.entries) :]:
        list(inventory.add_files(book, book.files, data, f"originals/{book.uid}/"))
    inventory.write(edition.works, data)
    payload = [f"data/{name}" for name in files_under(data)]
    _manifest(folder, "manifest-sha256.txt", payload, progress)
    info = {
        "Source-Organization": edition.settings.publisher,
        "Contact-Email": edition.settings.email,
        "External-Description": edition.title,
        "External-Identifier": persistent_address(edition.root.card) or f"urn:uuid:{edition.uid}",
        "Internal-Sender-Identifier": f"izvod:{edition.digest}",
        "Bagging-Date": f"{edition.modified.astimezone(UTC):%Y-%m-%d}",
        "Payload-Oxum": f"{sum((folder / name).stat().st_size for name in payload)}.{len(payload)}",
    }
    write_text(folder / "bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
    lines = (f"{label}: {' '.join(value.split())}\n" for label, value in info.items() if value)
    write_text(folder / "bag-info.txt", "".join(lines))
    _manifest(folder, "tagmanifest-sha256.txt", ["bag-info.txt", "bagit.txt", "manifest-sha256.txt"], progress)


def _manifest(folder: Path, name: str, files: list[str], progress: Progress) -> None:
    lines = (f"{file_digest(folder / file)}  {file}\n" for file in track(files, tr("Working out checksums"), progress))
    write_text(folder / name, "".join(lines))


def _copy_files(
    edition: Edition, inventory: Inventory, entry: EditionEntry, data: Path, own: str, progress: Progress
) -> Iterator[tuple[str, ...]]:
    """For each attachment, its name, its address in the bag, and that of its reduced copy or ""."""
    pictures = PictureCopies(edition, data, f"reduced/{own}/")
    for name, address in inventory.add_files(entry, entry.files, data, f"originals/{own}/"):
        yield name, address, (entry.files[name].role in ("scan", "picture") and pictures.copy(entry, name)) or ""
        progress.advance(0)


def _description(edition: Edition, entry: EditionEntry, name: str, files: list[tuple[str, ...]]) -> str:
    def link(property: str, address: str) -> str:
        return f'<dcterms:{property} rdf:resource="{address}"/>'

    lines = [f'<rdf:Description rdf:about="urn:uuid:{entry.uid}">']
    lines.append(f'<rdf:type rdf:resource="http://purl.org/dc/dcmitype/{"Text" if entry.is_work else "Collection"}"/>')
    for element, qualifier, value, language in terms_of(edition, entry):
        lines.append(tagged(_PROPERTIES.get(qualifier, f"dc:{element}"), value, in_language(language)))
    lines += [link("isPartOf", f"urn:uuid:{entry.parent.uid}")] if entry.parent else []
    lines += [link("hasPart", f"urn:uuid:{child.uid}") for child in entry.children]
    lines.append(link("hasFormat", f"site/{entry.address}"))
    lines += [link("hasFormat", f"tei/{name}.xml")] if entry.is_work else []
    lines += [link("source", address) for _, address, _ in files]
    lines.append("</rdf:Description>")
    for title, address, copy in files:
        about = tagged("dc:title", title) + (link("hasFormat", copy) if copy else "")
        lines.append(f'<rdf:Description rdf:about="{address}">{about}</rdf:Description>')
    return "".join(f"{line}\n" for line in lines)


WRITER = FormatWriter(later("Archive (BagIt)"), write_bag, start="data/site/index.html")
