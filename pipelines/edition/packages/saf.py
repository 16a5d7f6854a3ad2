"""DSpace's Simple Archive Format: a folder for each work, with its card, its TEI, a page to read and its pictures."""

from pathlib import Path

from izvod.core import Progress
from izvod.core.i18n import later, tr
from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.packages.books import BookLinks
from izvod.pipelines.edition.packages.common import (
    PictureCopies,
    each_text,
    file_names,
    in_language,
    language_code,
    tagged,
    write_text,
)
from izvod.pipelines.edition.packages.dublin_core import DublinCoreTerm, terms_of
from izvod.pipelines.edition.packages.epub import book_styles, document, heading_of, source_of
from izvod.pipelines.edition.packages.tei import work_as_tei
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.pieces import join, render
from izvod.pipelines.render.writer import RenderOptions

_SCREEN = "body { max-width: 40em; margin: 0 auto; padding: 1em; background: var(--paper); color: var(--ink); }"


def write_saf(edition: Edition, folder: Path, progress: Progress) -> None:
    names, base, language = file_names(edition), edition.settings.base_url, edition.settings.language
    styles = f"{book_styles()}{_SCREEN}\n"

    # DSpace gives each item an address of its own, so a link to another work can only lead to the published site.
    def on_site(place: LinkEnd) -> str:
        return base and base + place.address

    def pointer(entry: EditionEntry, anchor: str) -> str:
        return (base + entry.address if base else f"urn:uuid:{entry.uid}") + hash_of(anchor)

    for work, outline in each_text(edition, tr("Writing the works"), progress):
        if not work.is_work:
            continue
        # Items are loaded in the order of their names.
        item, name = folder / f"{work.order + 1:06}-{names[work]}", names[work]
        write_text(item / "dublin_core.xml", _dublin_core(edition, work))
        contents = []
        if work.sha256:
            pictures = PictureCopies(edition, item)
            text = join(render(outline, BookLinks(edition, work, pictures, on_site), RenderOptions(language=language)))
            body = f'{heading_of(work)}<div class="text">\n{text}</div>\n{source_of(work)}'
            head = '<link rel="stylesheet" href="book.css"/>'
            write_text(
                item / f"{name}.html", document(work.title, language_code(outline.language, language), body, head)
            )
            write_text(item / "book.css", styles)
            tei = work_as_tei(edition, work, outline, pictures, pointer)
            write_text(item / f"{name}.tei.xml", tei)
            contents = [
                f"{name}.html\tbundle:ORIGINAL\tprimary:true",
                f"{name}.tei.xml\tbundle:ORIGINAL\tdescription:TEI",
            ]
            contents += [f"{file}\tbundle:ORIGINAL" for file in ("book.css", *pictures.addresses())]
        write_text(item / "contents", "".join(f"{line}\n" for line in contents))


def _dublin_core(edition: Edition, work: EditionEntry) -> str:
    terms = [
        *terms_of(edition, work),
        *(DublinCoreTerm("relation", "ispartof", above.title) for above in work.ancestors()),
    ]
    lines = [XML_DECLARATION.rstrip(), '<dublin_core schema="dc">']
    for element, qualifier, value, language in dict.fromkeys(terms):
        element, qualifier = ("contributor", "author") if element == "creator" else (element, qualifier or "none")
        attributes = f' element="{element}" qualifier="{qualifier}"{in_language(language, "language")}'
        lines.append(tagged("dcvalue", value, attributes))
    return "\n".join([*lines, "</dublin_core>\n"])


WRITER = FormatWriter(later("DSpace (Simple Archive Format)"), write_saf)
