"""Two texts laid out side by side, a row for each paragraph, in words that need no knowledge of the markup."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from izvod.core.i18n import language, tr_plural
from izvod.dtd.grammar import load_grammar
from izvod.dtd.text.edits import decoded
from izvod.dtd.text.elements import FORMS, ElementRole, local, role_of
from izvod.dtd.text.tokens import Token, TokenKind, attributes, scan, unescape, value_of
from izvod.repository.review.decisions import Review
from izvod.repository.review.segments import lines_of, words_of

_CONTEXT = 200
_LONGEST_CHANGE = 3000
_LOOKS = {"head": "bold", "speaker": "bold", "stage": "italic", "emph": "italic"}
_BRACKETED = (ElementRole.NOTE, ElementRole.COMMENT, ElementRole.EXTRA)
_SPACE = re.compile(r"[ \t]*[\r\n][ \t\r\n]*")


class ReviewSpan(NamedTuple):
    text: str
    change: int | None = None
    looks: frozenset[str] = frozenset()
    """Values of `rend`, "aside" for a note or the header, and "mark" for what stands for markup."""


@dataclass
class ReviewRow:
    """One paragraph of both texts.

    A row with no spans stands for unchanged paragraphs that are left out.
    """

    sides: tuple[list[ReviewSpan], list[ReviewSpan]] = field(default_factory=lambda: ([], []))

    @property
    def changes(self) -> set[int]:
        return {span.change for spans in self.sides for span in spans if span.change is not None}

    @property
    def size(self) -> int:
        return sum(len(span.text) for spans in self.sides for span in spans)


def rows_of(review: Review, tags: bool = False, whole: bool = False) -> list[ReviewRow]:
    """With `tags`, the source as it stands. Unless `whole`, only the changes and what is next to them."""
    sides = _Side(tags), _Side(tags)
    rows: list[ReviewRow] = []
    for at, segment in enumerate(review.segments):
        change = review.change_of.get(at)
        for texts in [segment] if change is not None else [(line, line) for line in lines_of(segment.left)]:
            worded = [bool(words_of(text)) for text in texts] if change is not None else []
            for side, text in zip(sides, texts, strict=True):
                side.add(text, change, names_blocks=not any(worded), names_phrases=len(set(worded)) == 1)
            if all(side.is_at_break for side in sides):
                rows.append(ReviewRow((sides[0].take(), sides[1].take())))
    rows = [row for row in [*rows, ReviewRow((sides[0].take(), sides[1].take()))] if row.size]
    return rows if whole else _excerpts(rows)


def _excerpts(rows: list[ReviewRow]) -> list[ReviewRow]:
    shown = {near for at, row in enumerate(rows) if row.changes for near in (at - 1, at, at + 1)}
    excerpts = []
    for at, row in enumerate(rows):
        if at in shown:
            excerpts.append(ReviewRow((_shortened(row.sides[0]), _shortened(row.sides[1]))))
        elif at - 1 in shown or (at == 0 and shown):
            excerpts.append(ReviewRow())
    return excerpts


def _shortened(spans: list[ReviewSpan]) -> list[ReviewSpan]:
    """Leave out the middle of each long stretch, changed or not."""
    stretches: list[list[ReviewSpan]] = []
    for span in spans:
        if not stretches or stretches[-1][0].change != span.change:
            stretches.append([])
        stretches[-1].append(span)
    result = []
    for stretch in stretches:
        change, text = stretch[0].change, "".join(span.text for span in stretch)
        keep = _CONTEXT if change is None else _LONGEST_CHANGE // 3
        if len(text) <= 3 * keep:
            result += stretch
            continue
        head, tail = text[:keep].rpartition(" ")[0], text[-keep:].partition(" ")[2]
        count = len(text[len(head) : len(text) - len(tail)].split())
        gap = (
            " … "
            if change is None
            else "\n⟨{}⟩\n".format(tr_plural("{count} word not shown", "{count} words not shown", count=count))
        )
        result += [ReviewSpan(head, change), ReviewSpan(gap, change, frozenset({"mark"})), ReviewSpan(tail, change)]
    return result


class _OpenLooks(NamedTuple):
    looks: frozenset[str]
    closing: str = ""


class _Side:
    """Turns one text into spans, a stretch at a time."""

    def __init__(self, tags: bool) -> None:
        self._tags = tags
        self._spans: list[ReviewSpan] = []
        self._open = [_OpenLooks(frozenset())]
        self._change: int | None = None
        self.is_at_break = self._is_at_line_start = True

    def take(self) -> list[ReviewSpan]:
        spans, self._spans = self._spans, []
        if spans and spans[-1].text.endswith("\n"):
            spans[-1] = spans[-1]._replace(text=spans[-1].text[:-1])
        return spans

    def add(self, data: bytes, change: int | None, names_blocks: bool, names_phrases: bool) -> None:
        self._change, count = change, len(self._spans)
        if self._tags:
            self._put(decoded(data).replace("\r", "").replace("\n", "\n" if change is None else "¶\n"))
        else:
            reached = 0
            for tag in scan(data):
                self._text(data[reached : tag.start])
                is_block = role_of(tag.name) is ElementRole.BLOCK
                self._tag(data, tag, change is not None and (names_blocks if is_block else names_phrases))
                reached = tag.end
            self._text(data[reached:])
        if change is not None and not any(span.text.strip() for span in self._spans[count:]):
            # A change must be seen, even where it is a space or nothing at all.
            self._spans.insert(count, ReviewSpan("␣" if data.isspace() else "‸", change, frozenset({"mark"})))
            self.is_at_break = self.is_at_break and not data.isspace()

    def _put(self, text: str, is_mark: bool = False) -> None:
        if text:
            looks = self._open[-1].looks
            self._spans.append(ReviewSpan(text, self._change, looks | {"mark"} if is_mark else looks))
            self.is_at_break = text.endswith("\n")

    def _text(self, data: bytes) -> None:
        text = _SPACE.sub(" ", decoded(data))
        is_indent = self.is_at_break or self._is_at_line_start
        self._put(unescape(text.lstrip(" \t") if is_indent else text))
        self._is_at_line_start = data.rstrip(b" \t").endswith(b"\n") or (self._is_at_line_start and not data.strip())

    def _tag(self, data: bytes, tag: Token, is_named: bool) -> None:
        self._is_at_line_start = False
        name, role, outer = local(tag.name), role_of(tag.name), self._open[-1].looks
        if not name or tag.kind is TokenKind.BROKEN:
            is_shown = self._change is not None or tag.kind is not TokenKind.COMMENT
            self._put(decoded(data[tag.start : tag.end]) * is_shown, is_mark=True)
        elif tag.kind is TokenKind.CLOSE:
            closing = self._open[-1].closing
            self._put(
                ("¶" if role is ElementRole.BLOCK else "⟨/⟩") if is_named and not closing else closing, is_mark=True
            )
            del self._open[max(1, len(self._open) - 1) :]
            self._part(role)
        else:
            self._part(role)
            if name == "pb":
                self._put(f"⟦{value_of(data, tag, 'n') or '–'}⟧", is_mark=True)
            elif role is ElementRole.OBJECT and tag.kind is TokenKind.EMPTY:
                self._put("⟦…⟧", is_mark=True)
            if is_named:
                values = [unescape(one.value) for one in attributes(data, tag).values()]
                self._put(f"⟨{', '.join([_title(name, language()), *values])}⟩", is_mark=True)
            if tag.kind is TokenKind.OPEN:
                looks = {*value_of(data, tag, "rend").split(), _LOOKS.get(name, "")}
                looks |= {"aside"} if role in (*_BRACKETED, ElementRole.HEADER) else set()
                brackets = "[]" if role in _BRACKETED else "{}" if name in FORMS else ""
                self._open.append(_OpenLooks(outer | looks, brackets[1:]))
                self._put(brackets[:1], is_mark=True)

    def _part(self, role: ElementRole) -> None:
        """A block ends the line, except inside a note."""
        if role in (ElementRole.BLOCK, ElementRole.LINE_BREAK) and not self.is_at_break:
            is_in_note = any(one.closing for one in self._open)
            self._put(" " * (self._spans[-1].text[-1:] not in "[ ") if is_in_note else "\n")


@lru_cache(maxsize=512)
def _title(name: str, language: str) -> str:
    """The opening words of the element's help. `language` only keeps the cache right."""
    grammar = load_grammar()
    return re.split("[.,:;]", grammar.help(name))[0] if name in grammar.elements else name
