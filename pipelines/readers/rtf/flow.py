"""Builds paragraphs from an RTF file's text, and keeps the state that groups save and restore."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Literal

from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import Block, Inline, PageBreak, Paragraph
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder, WordSection
from izvod.pipelines.readers.office.fields import WordField
from izvod.pipelines.readers.office.numbering import NoteCounter
from izvod.pipelines.readers.rtf.fonts import Fonts
from izvod.pipelines.readers.rtf.formatting import CharacterState, ParagraphState, RtfStyles
from izvod.pipelines.readers.rtf.lists import RtfLists
from izvod.pipelines.readers.rtf.tables import TableStory
from izvod.pipelines.readers.rtf.tokens import RtfTokens

Place = Literal["body", "note", "head", "code"]


class RtfFlow:
    def __init__(self, data: bytes, name: str, encoding: str | None) -> None:
        self.draft = DocumentBuilder(name)
        self.tokens = RtfTokens(data)
        self.fonts = Fonts(self.draft, data, encoding)
        self.styles = RtfStyles()
        self.look = cache(self.styles.look)
        self.layout = cache(self.styles.layout)
        self.counters = {"foot": NoteCounter(), "end": NoteCounter("lowerRoman")}
        self.lists = RtfLists()
        self.spells_labels = b"\\listtext" in data or b"\\pntext" in data
        """Most programs write each item's label before it; then the list tables need not be read."""
        self.body = TableStory(self.draft)
        self.mark_is_automatic = False
        self.comment_author = ""
        self.next_field = WordField()
        """What the last field instruction said of the result that follows it."""
        self.section_break: PageBreak | None = None
        """The page that a new section starts, unless the section turns out to be continuous."""

        self.draft.sections.append(WordSection(0))
        self.page_start = 1
        """The number at which a section's pages start, if they restart."""
        self.shape_position = {"shpleft": 0.0, "shptop": 0.0}

        # What a group restores when it closes.
        self.characters = CharacterState()
        self.paragraphs = ParagraphState()
        self.fallback_length = 1
        self.story = self.body
        self.place: Place = "body"
        self.link = ""
        self._on_close: Callable[[], None] | None = None
        self._saved: list[
            tuple[CharacterState, ParagraphState, int, TableStory, Place, str, Callable[[], None] | None]
        ] = []

    @property
    def depth(self) -> int:
        return len(self._saved)

    @property
    def section(self) -> WordSection:
        return self.draft.sections[-1]

    def set_page_start(self, number: int) -> None:
        self.page_start = number
        if self.section.first_number is not None:
            self.restart_pages()

    def restart_pages(self) -> None:
        self.section.first_number = self.page_start

    def open_group(self) -> None:
        self._saved.append(
            (self.characters, self.paragraphs, self.fallback_length, self.story, self.place, self.link, self._on_close)
        )
        self._on_close = None
        if len(self._saved) > limits.MARKUP_DEPTH:
            raise limits.too_deep(self.draft.name, limits.MARKUP_DEPTH)

    def close_group(self) -> None:
        if self._on_close:
            self._on_close()
        (self.characters, self.paragraphs, self.fallback_length, self.story, self.place, self.link, self._on_close) = (
            self._saved.pop()
        )

    def on_close(self, action: Callable[[], None]) -> None:
        earlier = self._on_close

        def both() -> None:
            action()
            if earlier:
                earlier()

        self._on_close = both if earlier else action

    def divert(self, place: Place, receive: Callable[[list[Block]], None]) -> None:
        """Send the rest of this group to a story of its own. `receive` gets it, back in the outer story."""
        outer = (self.story, self.place, self.characters)
        self.draft.enter()
        self.story, self.place, self.paragraphs, self.link = TableStory(self.draft), place, ParagraphState(), ""
        if place != "code":
            self.characters = CharacterState(font=self.characters.font)

        def close() -> None:
            blocks = self.finish_story()
            self.draft.depth -= 1
            self.story, self.place, self.characters = outer
            receive(blocks)

        self.on_close(close)

    def finish_story(self) -> list[Block]:
        story = self.story
        if self.place == "code":
            return [*story.blocks, Paragraph(story.inlines)]
        if story.inlines or story.floating:
            self._end_paragraph(self._table_depth())
        return story.finish()

    def is_present(self) -> bool:
        """Whether what stands here remains once tracked changes are accepted."""
        if self.characters.deleted or self.characters.inserted:
            self.draft.tracked_change()
        return not self.characters.deleted

    def add_text(self, text: str) -> None:
        if not self.is_present():
            return
        if self.characters.hidden and self.place != "code":
            self.draft.hide(text)
        else:
            self._start_section()
            self.story.add_text(text, self.look(self.characters), self.link)

    def add(self, inline: Inline) -> None:
        if self.is_present():
            self._start_section()
            self.story.inlines.append(inline)

    def new_page(self) -> None:
        if self.place == "body":
            self.add(PageBreak())
            self.counters["foot"].new_page()

    def end_paragraph(self) -> None:
        if self.place == "code":
            return
        if not self.is_present() or (self.characters.hidden and not self.story.inlines):
            self.story.label = self.story.label if self.story.inlines else None
        elif self.paragraphs.drop_capital:
            self.story.hold_drop_capital()
        else:
            self._end_paragraph(self._table_depth())

    def end_cell(self, nested: bool) -> None:
        self._end_paragraph(max(2, self.paragraphs.table_depth) if nested else 1)
        self.story.end_cell()

    def end_section(self) -> None:
        if self.story.inlines:
            self._end_paragraph(0)
        self.story.settle(0)
        self.section_break = PageBreak()
        position, headers = len(self.body.blocks), dict(self.section.headers)
        self.draft.sections.append(replace(self.section, position=position, first_number=None, headers=headers))
        for counter in self.counters.values():
            counter.new_section()

    def warn_of_damage(self) -> None:
        self.draft.warn("damaged", tr("The file is damaged or cut short here. The text that could be saved was read."))

    def _table_depth(self) -> int:
        return self.paragraphs.table_depth or int(self.paragraphs.in_table)

    def _start_section(self) -> None:
        if self.section_break and self.story is self.body:
            self.body.inlines.append(self.section_break)
            self.section_break = None

    def _end_paragraph(self, table_depth: int) -> None:
        story, state = self.story, self.paragraphs
        story.settle(table_depth)
        opens_page = story.inlines and isinstance(story.inlines[0], PageBreak)
        if state.new_page and story is self.body and story.blocks and not table_depth and not opens_page:
            story.inlines.insert(0, PageBreak())
        if state.list_number and not self.spells_labels:
            story.label = self.lists.next_label(state.list_number, state.list_level)
        listed = story.label is not None or state.list_number
        story.end_paragraph(self.layout(state), story.label or "", state.list_level + 1 if listed else 0)
        story.label = None
