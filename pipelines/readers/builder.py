"""Builds the document while it is read: the text, paragraphs, files and notices of every reader."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import opening_words
from izvod.pipelines.formatted.model import (
    FLUSH,
    Block,
    Document,
    Inline,
    Layout,
    Look,
    Notice,
    Paragraph,
    Picture,
    Run,
    RunningHead,
    Table,
    paragraphs,
)
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.office.languages import prevailing_language, suited_look

_NOTICES_OF_A_KIND = 50
_ILLEGAL = re.compile("[\x00-\x08\x0a-\x1f\ud800-\udfff\ufffe\uffff]")
_SUSPECT = re.compile("[\x00-\x08\x0a-\x1f\ud800-\uf8ff\ufffd-\uffff]")
_WORD_CONTROLS = str.maketrans({"\x1e": "\u2011", "\x1f": "\xad", "\n": " ", "\r": " ", "\v": " ", "\f": " "})


@dataclass(frozen=True, eq=False)
class SectionHeader:
    """A section's header or footer."""

    head: RunningHead
    shows_number: bool


@dataclass(eq=False)
class WordSection:
    """A stretch of a Word file that has its own headers and page numbering."""

    position: int
    """Of its first block in the body."""
    first_number: int | None = None
    has_title_page: bool = False
    has_facing_pages: bool = False
    headers: dict[tuple[str, str], SectionHeader] = field(default_factory=dict)
    """By place, and by "first", "even" or "default". Those taken over from the section before are included."""

    def headers_of(self, number: int, is_first: bool) -> list[SectionHeader]:
        kind = "even" if self.has_facing_pages and number % 2 == 0 else "default"
        kind = "first" if is_first and self.has_title_page else kind
        return [header for (_, own), header in self.headers.items() if own == kind]


@dataclass(eq=False)
class FloatingTextBox:
    """A box's content, which also follows the paragraph that holds it, and its place in points."""

    blocks: list[Block]
    left: float = 0
    top: float = 0
    is_loose: bool = False
    """No paragraph holds it."""


class DocumentBuilder:
    """The document so far. A notice takes its place from the next paragraph to end."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.document = Document()
        self.depth = 0
        self.sections: list[WordSection] = []
        self.boxes: list[FloatingTextBox] = []
        self.page_fields = 0
        """How many automatic page numbers have been met in headers and footers."""
        self._paragraphs = 0
        self._unplaced: dict[tuple[str, str], None] = {}
        self._hidden: list[str] = []
        self._counts: Counter[str] = Counter()

    def warn(self, code: str, message: str) -> None:
        self._unplaced[code, message] = None

    def warn_of_file(self, code: str, message: str) -> None:
        notice = Notice(code, message)
        if notice not in self.document.notices:
            self.document.notices.append(notice)

    def tracked_change(self) -> None:
        self.warn("tracked-change", tr("Tracked changes were taken as accepted."))

    def lost_object(self, kind: str) -> None:
        self.warn("object", tr("An embedded object or drawing ({kind}) was not carried over as such.", kind=kind))

    def hide(self, text: str) -> None:
        self._hidden.append(text)

    def enter(self) -> None:
        """Go into a table, a note or a text box."""
        self.depth += 1
        if self.depth > limits.BLOCK_DEPTH:
            raise limits.too_deep(self.name, limits.BLOCK_DEPTH)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.enter()
        try:
            yield
        finally:
            self.depth -= 1

    def legal(self, text: str) -> str:
        """`text` without what XML cannot hold; that, and characters that mean nothing outside one font, are told."""
        if not _SUSPECT.search(text):
            return text
        text = text.translate(_WORD_CONTROLS)
        for char in dict.fromkeys(_SUSPECT.findall(text)):
            code = f"U+{ord(char):04X}"
            if _ILLEGAL.match(char):
                self.warn("control-character", tr("The control character {code} was left out.", code=code))
            elif char == "\ufffd":
                self.warn("unreadable-character", tr("A character could not be read, and stands as “\ufffd”."))
            else:
                self.warn("private-character", tr("Characters of a special font were kept as private-use codes."))
        return _ILLEGAL.sub("", text)

    def passed(self, paragraph: Paragraph) -> None:
        self._paragraphs += 1
        if self._unplaced or self._hidden:
            words = opening_words(paragraph.text[:200])
            place = tr("paragraph {number}", number=self._paragraphs)
            self._place(f"{place} (“{words}”)" if words else place)

    def finish(self, blocks: list[Block]) -> Document:
        self._place("")
        document = self.document
        document.blocks = blocks
        document.language = prevailing_language(blocks) or document.language
        document.title, document.author, document.keywords = (
            " ".join(_ILLEGAL.sub(" ", text).split()) for text in (document.title, document.author, document.keywords)
        )
        for code, count in self._counts.items():
            if count > _NOTICES_OF_A_KIND:
                more = count - _NOTICES_OF_A_KIND
                self.warn_of_file(
                    code,
                    tr_plural(
                        "There is {count} more notice of the kind “{code}”.",
                        "There are {count} more notices of the kind “{code}”.",
                        code=code,
                        count=more,
                    ),
                )
        return document

    def _place(self, place: str) -> None:
        if hidden := " ".join(_ILLEGAL.sub(" ", "".join(self._hidden)).split()):
            self.warn("hidden-text", tr("Hidden text was left out: “{text}”.", text=hidden[:200]))
        for code, message in self._unplaced:
            self._counts[code] += 1
            if self._counts[code] <= _NOTICES_OF_A_KIND:
                self.document.notices.append(Notice(code, message, place))
        self._unplaced.clear()
        self._hidden.clear()


class StoryBuilder:
    """One flow of text: the body, a note, a cell, a running head or a text box."""

    def __init__(self, draft: DocumentBuilder) -> None:
        self.draft = draft
        self.blocks: list[Block] = []
        self.inlines: list[Inline] = []
        self.floating: list[Block] = []
        """The content of text boxes anchored in the open paragraph, which will follow it."""
        self._drop_capital = 0

    def trim_end(self) -> None:
        """Drop the spaces at the end of the open paragraph."""
        if self.inlines and isinstance(last := self.inlines[-1], Run):
            last.text = last.text.rstrip(" ")
            if not last.text:
                self.inlines.pop()

    def add_text(self, text: str, look: Look, link: str = "") -> None:
        if not (text := self.draft.legal(text)):
            return
        look = suited_look(look, text)
        if self._drop_capital:
            dropped, self.inlines, self._drop_capital = self.inlines, [], 0
            for inline in dropped:
                if isinstance(inline, Run):
                    self.add_text(inline.text, look, inline.link)
                else:
                    self.inlines.append(inline)
        last = self.inlines[-1] if self.inlines else None
        if isinstance(last, Run) and last.link == link and (last.look is look or last.look == look):
            last.text += text
        else:
            self.inlines.append(Run(text, look, link))

    def add_box(self, box: FloatingTextBox) -> None:
        self.floating += box.blocks
        self.draft.boxes.append(box)

    def place_loose_boxes(self) -> None:
        """A text box that no paragraph holds stays where it stands."""
        if self.inlines:
            self.end_paragraph()
        else:
            self.draft.boxes[-1].is_loose = True
            self.blocks += self.floating
            self.floating = []

    def hold_drop_capital(self) -> None:
        """What has been added is a drop capital: it opens the next paragraph, in that one's type."""
        self._drop_capital = len(self.inlines)

    def end_paragraph(self, layout: Layout = FLUSH, label: str = "", list_level: int = 0) -> None:
        if label:
            # A bullet from a font that is not known is still a bullet.
            label = "•" if len(label) == 1 and "\ue000" <= label <= "\uf8ff" else self.draft.legal(label)
        paragraph = Paragraph(self.inlines, layout, label, list_level)
        self.draft.passed(paragraph)
        if self.draft.document.files and self.blocks and isinstance(above := self.blocks[-1], Paragraph):
            # A description that only repeats the caption would be read aloud twice.
            for picture in above.inlines:
                if isinstance(picture, Picture) and picture.description == paragraph.text.strip():
                    picture.description = ""
        self.blocks += [paragraph, *self.floating]
        self.inlines, self.floating, self._drop_capital = [], [], 0

    def finish(self, layout: Layout = FLUSH) -> list[Block]:
        if self.inlines or self.floating:
            self.end_paragraph(layout)
        return self.blocks


def plain_text(blocks: list[Block]) -> str:
    return " ".join(paragraph.text for paragraph in paragraphs(blocks))


def has_content(blocks: list[Block]) -> bool:
    return any(isinstance(block, Table) for block in blocks) or any(
        not isinstance(inline, Run) or inline.text.strip() for one in paragraphs(blocks) for inline in one.inlines
    )


def strip_opening(blocks: list[Block], mark: str = "") -> None:
    """Take from a note's text the mark that it repeats, and the space after that."""
    first = blocks[0] if blocks else None
    if not isinstance(first, Paragraph):
        return
    opening = re.match(rf"\s*(?:{re.escape(mark)})?\s*", "".join(r.text for r in first.inlines if isinstance(r, Run)))
    left = opening.end() if opening else 0
    kept: list[Inline] = []
    for inline in first.inlines:
        if left and isinstance(inline, Run):
            rest, left = inline.text[left:], max(0, left - len(inline.text))
            kept += [replace(inline, text=rest)] if rest else []
        else:
            kept.append(inline)
    first.inlines = kept
