"""The edition as one typst source: the title page, the contents, then each part and work."""

import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree

from izvod.core import InputError, Progress, Refused
from izvod.core.files import MEGABYTE
from izvod.core.i18n import later, tr
from izvod.pipelines.edition.model import Edition, Entry, Place
from izvod.pipelines.edition.packages.books import BookLinks, headings, imprint, title_block
from izvod.pipelines.edition.packages.parts import Pictures, each_text, language_code
from izvod.pipelines.edition.packages.pdf.literals import array, string
from izvod.pipelines.edition.packages.pdf.text import Setter
from izvod.pipelines.edition.site.wording import words_in
from izvod.pipelines.render import Options, Outline, font_files, render
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.writing import phrase
from izvod.resources import resource_path

MOST_MARKUP = 12 * MEGABYTE
_FONTS = "templates/fonts/"
_NAMED = 20


def write_pdf(edition: Edition, file: Path, progress: Progress) -> None:
    if sum(work.size for work in edition.works) > MOST_MARKUP:
        raise Refused(
            tr(
                "One PDF holds up to {limit} MB of markup. Build it a book at a time: select one, or use --where.",
                limit=MOST_MARKUP // MEGABYTE,
            )
        )
    with TemporaryDirectory(dir=edition.store.cache) as scratch:
        folder = Path(scratch)
        book = _Book(edition, folder)
        template = edition.own_files.get("templates/book.typ") or resource_path("packages", "book.typ").read_bytes()
        (folder / "book.typ").write_bytes(template)
        with (folder / "main.typ").open("w", encoding="utf-8", newline="\n") as source:
            for entry, outline in each_text(edition, tr("Writing the works"), progress):
                source.write(book.work(entry, outline) if entry.is_work else book.container(entry))
        fonts = [path.read_bytes() for path in font_files().values() if path.suffix == ".ttf"]
        fonts += [data for name, data in edition.own_files.items() if name.startswith(_FONTS)]
        (folder / "fonts").mkdir()
        for number, data in enumerate(fonts):
            (folder / "fonts" / f"{number}.ttf").write_bytes(data)
        missing = _typeset(folder, file, int(edition.modified.timestamp()), progress)
    if missing:
        listed = ", ".join(f"{sign} U+{ord(sign):04X}" for sign in missing[:_NAMED]) + "…" * (len(missing) > _NAMED)
        edition.notices.append(
            tr(
                "No font has these characters, so the PDF shows their codes: {characters}. "
                "Put a font that has them in the project's shared/templates/fonts folder.",
                characters=listed,
            )
        )


def _typeset(folder: Path, file: Path, timestamp: int, progress: Progress) -> str:
    """Typst runs in a process of its own, which can be stopped and gives its memory back."""
    progress.start(tr("Setting the pages"))
    command = [
        sys.executable,
        "-P",
        str(Path(__file__).with_name("typesetter.py")),
        str(folder),
        str(file),
        str(timestamp),
    ]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    output, errors = process.communicate(timeout=0.1)
                    break
                progress.advance(0)
        finally:
            process.kill()
    if process.returncode:
        cause = errors.decode(errors="replace").strip()[-600:] or tr("it ran out of memory")
        raise InputError(
            tr(
                "The PDF could not be set: {cause}. Build fewer works at a time, "
                "and check the project's shared/templates/book.typ if it has one.",
                cause=cause,
            )
        )
    return str(json.loads(output))


def _address(place: Place) -> str:
    return hash_of(f"{place.entry.number}/{place.anchor}")


class _Book:
    def __init__(self, edition: Edition, folder: Path) -> None:
        self._edition, self._language = edition, edition.settings.language
        self._pictures = Pictures(edition, folder)
        self._labels: dict[str, str] = {}

    def _label(self, address: str) -> str:
        """`address` is an entry's number, a slash and an anchor."""
        return self._labels.setdefault(address, f"<a{len(self._labels)}>")

    def _about(self, entry: Entry) -> str:
        values = {
            "title": entry.title,
            "author": entry.authors,
            "subtitle": entry.card.first("subtitle"),
            "description": entry.description,
            "citation": entry.citation if entry.kind in ("work", "book") else "",
        }
        named = "".join(f"{name}: {string(value)}, " for name, value in values.items())
        return f"({named}level: {len(entry.ancestors())}, place: {self._label(f'{entry.number}/')})"

    def container(self, entry: Entry) -> str:
        if entry.parent:
            return f"#part({self._about(entry)})\n"
        edition, words = self._edition, words_in(self._language)
        lines = [*imprint(edition), *([words["draft"]] if edition.draft else [])]
        return (
            f'#import "book.typ": *\n#show: book.with({self._about(entry)}, {array([*map(string, lines)])}, '
            f'{string(self._language)}, {string(words["contents"])}, "izvod:{edition.digest}")\n'
        )

    def work(self, work: Entry, outline: Outline) -> str:
        links = BookLinks(self._edition, work, self._pictures, _address)
        pieces = render(outline, links, Options(language=self._language))
        parser = etree.XMLParser(huge_tree=True, collect_ids=False)
        notes = etree.fromstring(f"<div>{''.join(piece.notes for piece in pieces)}</div>", parser)
        own, marks = f"{work.number}/", self._marks(work, outline)
        setter = Setter({note.get("id", ""): note for note in notes}, own, marks, self._label)
        repeated, title, text = title_block(work, outline), "none", []
        for piece in pieces:
            block = etree.fromstring(f"<div>{piece.html}</div>", parser)
            if piece.number == repeated and block[0].get("class", "").startswith("head"):
                title = f"[{setter.line(block[0])}]"
            else:
                text.append(setter.flow(block))
        language = language_code(outline.language, self._language).partition("-")[0].lower()
        heading = string(phrase(self._language, later("Variant readings")))
        if setter.readings:
            text.append(f"#readings({heading}, {array(setter.readings)})")
        return f"#work({self._about(work)}, {title}, {string(language)})[{''.join(text)}]\n"

    def _marks(self, work: Entry, outline: Outline) -> dict[str, str]:
        """Labels for the places that links lead to, and lines of the contents for the fragments."""
        marks = {
            anchor: f"#spot({self._label(f'{work.number}/{anchor}')})"
            for anchor in self._edition.links.backlinks(work)
            if anchor
        }
        depth = len(work.ancestors())
        for number, (level, title) in headings(work, outline).items():
            anchor = outline.fragments[number].anchor
            marks[anchor] = f"#fragment({depth + level}, {level}, {string(title)}){marks.get(anchor, '')}"
        return marks
