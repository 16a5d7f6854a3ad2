"""The series of entries that stand under a text, each keyed by its line: variant readings, and commentary."""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

from izvod.core.i18n import in_context, later, tr_into
from izvod.dtd.markup import escape, escape_attribute
from izvod.dtd.text.parsed import main_reading
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element

SeriesName = Literal["readings", "commentary"]

_LONGEST_LEMMA = 9
_TITLES = {"readings": later("Variant readings"), "commentary": later("Commentary")}
_NOT_TEXT = ("{*}note", "{*}rdg", "{*}epigraph", "{*}argument", "{*}stage")
_UNNUMBERED = {
    "head": in_context("in an apparatus", "Title"),
    "epigraph": in_context("in an apparatus", "Epigr."),
    "stage": in_context("in an apparatus", "Stage"),
    "speaker": in_context("in an apparatus", "Speaker"),
    "dateline": in_context("in an apparatus", "Date"),
    "signed": in_context("in an apparatus", "Sign."),
}


class LineKey(NamedTuple):
    """Says where in the text an entry belongs."""

    label: str
    paragraph: Element | None = None
    """Prose has no fixed lines, so it is keyed by its paragraphs."""


class SeriesEntry(NamedTuple):
    series: SeriesName
    key: LineKey
    html: str


class LineKeys:
    """Finds the keys of one work's entries."""

    def __init__(self, outline: WorkOutline, language: str) -> None:
        self._outline, self._language = outline, language

    def of(self, element: Element) -> LineKey:
        outline = self._outline
        main = main_reading(element) if outline.names[element.tag] == "app" else None
        if main is not None and (inside := self._lines_in(main)):
            return LineKey("–".join(dict.fromkeys(map(str, (inside[0], inside[-1])))))
        if main is not None and (first := next((one for one in main if one in self._paragraphs), None)) is not None:
            element = first
        for outer in (element, *element.iterancestors()):
            if outer in outline.lines:
                # Editors give the number 0 to a dedication.
                return LineKey(outline.line_of(outer) or self._say(later("Before {line}"), line=1))
            if outer in outline.marks:
                return LineKey(self._say(in_context("in an apparatus", "Note {mark}"), mark=outline.marks[outer]))
            if outer in self._paragraphs:
                return LineKey(f"¶\xa0{self._paragraphs[outer]}", outer)
            if outline.names[outer.tag] == "rdg" and (app := next(outer.iterancestors("{*}app"), None)) is not None:
                return self.of(app)
            if label := _UNNUMBERED.get(outline.names[outer.tag]):
                return LineKey(self._say(label))
        return self._between_blocks(element)

    def _between_blocks(self, element: Element) -> LineKey:
        for label, backwards in ((later("After {line}"), True), (later("Before {line}"), False)):
            for near in element.itersiblings(preceding=backwards):
                if near in self._paragraphs:
                    return LineKey(self._say(label, line=f"¶\xa0{self._paragraphs[near]}"), near)
                if lines := self._lines_in(near):
                    return LineKey(self._say(label, line=lines[-1 if backwards else 0]))
        return LineKey("")

    def _lines_in(self, element: Element) -> list[int]:
        return [self._outline.lines[one] for one in element.iter() if self._outline.lines.get(one)]

    def _say(self, text: str, **values: object) -> str:
        return tr_into(self._language, text, **values)

    @cached_property
    def _paragraphs(self) -> dict[Element, int]:
        """Numbered from the start of each fragment."""
        numbers, count = {}, 0
        for block in self._outline.blocks:
            count = 0 if block.kind == "division" else count
            for one in (inner for top in block.tops for inner in top.iter("{*}p", "{*}ab")):
                if next(one.iterancestors(*_NOT_TEXT), None) is None:
                    numbers[one] = count = count + 1
        return numbers


def abridged(lemma: str) -> str:
    """A long lemma is quoted by its first and last words."""
    words = lemma.split()
    return " ".join(words if len(words) <= _LONGEST_LEMMA else [*words[:3], "…", *words[-3:]])


def series_html(entries: Sequence[SeriesEntry], language: str) -> str:
    """Each series that has entries, with a row for each line of the text."""
    html = ""
    for series, title in _TITLES.items():
        rows = ""
        for key, some in groupby((one for one in entries if one.series == series), lambda one: one.key):
            rows += (
                f'<div class="row{"" if key.paragraph is None else " in-prose"}">'
                f'<span class="key">{escape(key.label)}</span> {" ".join(one.html for one in some)}</div>\n'
            )
        if rows:
            label = escape_attribute(tr_into(language, title))
            html += f'<div class="series {series}" role="note" aria-label="{label}">\n{rows}</div>\n'
    return html
