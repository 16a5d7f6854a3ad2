"""The edition as typst source: the title page, the contents, then each part and work."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree

from izvod.core import Progress
from izvod.core.i18n import later, tr, tr_into
from izvod.core.phrasing import listing
from izvod.pipelines.edition.model.credits import CreditLine, credits_of, shared_credits
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.packages.books import (
    BookLinks,
    headings,
    imprint,
    repeated_in,
    sigla_lead,
    subject,
    title_block,
)
from izvod.pipelines.edition.packages.common import PictureCopies, each_text, language_code, write_text
from izvod.pipelines.edition.packages.indexes import BookIndex, book_indexes
from izvod.pipelines.edition.packages.pdf.compiler import PdfBookmark, PdfCompiler
from izvod.pipelines.edition.packages.pdf.layout import fragment_ends, laid_out
from izvod.pipelines.edition.packages.pdf.literals import array, string
from izvod.pipelines.edition.packages.pdf.series import FootSeries
from izvod.pipelines.edition.packages.pdf.text import TypstWriter
from izvod.pipelines.edition.site.phrases import words_in
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.pieces import render
from izvod.pipelines.render.style import font_files
from izvod.pipelines.render.variants import witness_list
from izvod.pipelines.render.vocabulary import Element
from izvod.pipelines.render.writer import RenderOptions
from izvod.resources import resource_path

RUN_LENGTH = 700_000
"""Typst takes about a megabyte of memory for each thousand characters of its source."""
_WITH_SERIES = "#with-series"
_WEIGHT_OF_SERIES = 4
_FONTS = "templates/fonts/"
_NAMED = 20


def write_pdf(edition: Edition, file: Path, progress: Progress) -> None:
    with TemporaryDirectory(dir=edition.store.cache) as scratch:
        folder = Path(scratch)
        _lay_out_type(edition, folder)
        book = _TypstBook(edition, folder)
        runs = _written_in_runs(book.sources(progress), folder)
        write_text(folder / "front.typ", book.front())
        compiler = PdfCompiler(folder, book.opening(), int(edition.modified.timestamp()), progress)
        missing = compiler.print(folder / "front.typ", runs, book.bookmarks, file)
    if missing:
        listed = listing((f"{sign} U+{ord(sign):04X}" for sign in missing), _NAMED)
        edition.notices.append(
            tr(
                "No font has these characters, so the PDF shows their codes: {characters}. "
                "Put a font that has them in the project's shared/templates/fonts folder.",
                characters=listed,
            )
        )


def _written_in_runs(sources: Iterable[str], folder: Path) -> list[Path]:
    runs, length = [folder / "run-1.typ"], 0
    for source in sources:
        weight = len(source) * (_WEIGHT_OF_SERIES if source.startswith(_WITH_SERIES) else 1)
        if length and length + weight > RUN_LENGTH:
            runs.append(folder / f"run-{len(runs) + 1}.typ")
            length = 0
        length += weight
        with runs[-1].open("ab") as run:
            run.write(source.encode())
    return runs


def _lay_out_type(edition: Edition, folder: Path) -> None:
    for name in ("book.typ", "apparatus.typ"):
        template = edition.own_files.get(f"templates/{name}") or resource_path("packages", name).read_bytes()
        (folder / name).write_bytes(template)
    fonts = [path.read_bytes() for path in font_files().values() if path.suffix == ".ttf"]
    fonts += [data for name, data in edition.own_files.items() if name.startswith(_FONTS)]
    (folder / "fonts").mkdir()
    for number, data in enumerate(fonts):
        (folder / "fonts" / f"{number}.ttf").write_bytes(data)


def _parsed(html: str) -> Element:
    return etree.fromstring(f"<div>{html}</div>", etree.XMLParser(huge_tree=True, collect_ids=False))


def _credits(lines: Iterable[CreditLine]) -> str:
    listed = [f"({string(line.text)}, {string(line.href)})" for line in lines]
    return f"#credits({array(listed)})" if listed else ""


def _address(place: LinkEnd) -> str:
    return hash_of(f"{place.entry.number}/{place.anchor}")


class _TypstBook:
    def __init__(self, edition: Edition, folder: Path) -> None:
        self._edition, self._language = edition, edition.settings.language
        self._pictures = PictureCopies(edition, folder)
        self._labels: dict[str, str] = {}
        self._shared_credits = shared_credits(edition)
        self._indexed: dict[EditionEntry, list[str]] = {}
        self._contents: list[str] = []
        self.bookmarks: list[PdfBookmark] = []

    def _label(self, address: str) -> str:
        """`address` is an entry's number, a slash and an anchor."""
        return self._labels.setdefault(address, f"<a{len(self._labels)}>")

    def _about(self, entry: EditionEntry) -> str:
        values = {
            "title": entry.title,
            "author": entry.authors,
            "subtitle": entry.card.first("subtitle"),
            "description": entry.description,
            "citation": entry.citation if entry.kind in ("work", "book") else "",
        }
        named = "".join(f"{name}: {string(value)}, " for name, value in values.items())
        return f"({named}level: {len(entry.ancestors())}, place: {self._label(f'{entry.number}/')})"

    def _list(self, level: int, title: str, address: str, in_contents: bool = True) -> str:
        """Note a bookmark, and give its arguments for typst."""
        label = self._label(address)
        self.bookmarks.append(PdfBookmark(level, title, label.strip("<>")))
        arguments = f"({level}, {string(title)}, {label})"
        self._contents += [arguments] if in_contents else []
        return arguments

    def opening(self) -> str:
        about, digest = self._about(subject(self._edition)), self._edition.digest
        return f'#import "apparatus.typ": *\n#show: book.with({about}, {string(self._language)}, "izvod:{digest}")\n'

    def front(self) -> str:
        """The title page and the contents, once all the works have been written."""
        edition, words = self._edition, words_in(self._language)
        lines = array([*map(string, [*imprint(edition), *([words["draft"]] if edition.draft else [])])])
        about = self._about(subject(edition))
        front = f"#front({about}, {lines}, {string(words['contents'])}, {array(self._contents)})\n"
        return front + (f"#v(1fr){_credits(self._shared_credits)}\n" if self._shared_credits else "")

    def sources(self, progress: Progress) -> Iterator[str]:
        """All but the front, in pieces between which a run may end."""
        self._edition.survey(progress)
        indexes = book_indexes(self._edition)
        for place in (place for index in indexes for line in index.lines for place in line.places):
            self._indexed.setdefault(place.entry, []).append(place.anchor)
        for entry, outline in each_text(self._edition, tr("Writing the works"), progress):
            yield from self._work(entry, outline) if entry.is_work else [self._container(entry)]
        yield from map(self._index, indexes)

    def _index(self, index: BookIndex) -> str:
        lines = []
        for line in index.lines:
            labels = [self._label(f"{place.entry.number}/{place.anchor}") for place in line.places]
            lines.append(f"({string(line.heading)}, {string(line.remark)}, {array(labels)})")
        return f"#index(..{self._list(1, index.title, f'index/{index.name}')}, {array(lines)})\n"

    def _container(self, entry: EditionEntry) -> str:
        if not entry.parent:
            return ""
        self._list(len(entry.ancestors()), entry.listed_title, f"{entry.number}/")
        return f"#part({self._about(entry)})\n"

    def _work(self, work: EditionEntry, outline: WorkOutline) -> list[str]:
        """The source of each of its sections."""
        if not work.sha256:
            return [f"#description({self._about(work)})\n"]
        self._list(len(work.ancestors()), work.title, f"{work.number}/")
        links = BookLinks(self._edition, work, self._pictures, _address)
        options = RenderOptions(language=self._language, repeated=repeated_in(work, outline))
        pieces = render(outline, links, options)
        notes = _parsed("".join(piece.notes for piece in pieces))
        blocks = [_parsed(piece.html) for piece in pieces]
        series, own, marks = FootSeries(blocks), f"{work.number}/", self._marks(work, outline)
        setter = TypstWriter({note.get("id", ""): note for note in notes}, series, own, marks, self._label)
        title, titled = "none", title_block(work, outline)
        if titled is not None and (head := blocks[titled][0]).get("class", "").startswith("head"):
            title = f"[{setter.line(head)}]"
            blocks[titled].remove(head)
        ends = fragment_ends(outline) if outline.other_pages else ()
        # Each edition has its own order of pieces, so its page must not pass on to our next piece.
        sources = [setter.flow(one) + (setter.waiting_pages() if at in ends else "") for at, one in enumerate(blocks)]
        sections = laid_out(outline, sources, series)
        sections[-1] += setter.waiting_pages()
        if setter.readings:
            heading = string(tr_into(self._language, later("Misprints, spellings and abbreviations, by page")))
            sections[-1] += f"#readings({heading}, {array(setter.readings)})"
        sigla = setter.flow(_parsed(witness_list(outline, self._language)))
        if sigla_lead(outline):
            sections[0] = sigla + sections[0]
        else:
            sections[-1] += sigla
        credited = credits_of(work.card, self._language)
        sections[-1] += _credits(line for line in credited if line not in self._shared_credits)
        calls = self._calls(work, outline, title, sections)
        return [f"{_WITH_SERIES}[{call}]\n" if series else call for call in calls]

    def _calls(self, work: EditionEntry, outline: WorkOutline, title: str, sections: list[str]) -> list[str]:
        """The first section has the title, and the last the citation."""
        language = string(language_code(outline.language, self._language).partition("-")[0].lower())
        about = self._about(work)
        calls = [f"#continued({about}, {language})[{section}]\n" for section in sections]
        if len(sections) > 1:
            calls[-1] = f"#continued({about}, {language})[{sections[-1]}#citation({about})]\n"
            about += ' + (citation: "")'
        calls[0] = f"#work({about}, {title}, {language})[{sections[0]}]\n"
        return calls

    def _marks(self, work: EditionEntry, outline: WorkOutline) -> dict[str, str]:
        """Labels for the places that links and indexes lead to, and lines of the contents for the fragments."""
        marks = {
            anchor: f"#spot({self._label(f'{work.number}/{anchor}')})"
            for anchor in (*self._edition.links.backlinks(work), *self._indexed.get(work, ()))
            if anchor
        }
        depth = len(work.ancestors())
        for number, (level, title) in headings(work, outline).items():
            anchor = outline.fragments[number].anchor
            marks[anchor] = "#bookmark" + self._list(depth + level, title, f"{work.number}/{anchor}", level <= 2)
        return marks
