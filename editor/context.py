"""Finds the tag or element at a place in the text, and what the DTD allows there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.content_model import TEXT
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.tokens import ENTITY, Token, TokenKind, attributes
from izvod.editor import vocabulary
from izvod.editor.document import EditorDocument

_LONGEST_ENTITY = 64
_INK = re.compile(rb"[^ \t\r\n]")


@dataclass(frozen=True, slots=True)
class TagPair:
    """An element's two tags. For `<pb/>` they are one and the same."""

    opening: Token
    closing: Token

    @property
    def name(self) -> str:
        return self.opening.name

    @property
    def is_empty_tag(self) -> bool:
        return self.opening.kind is TokenKind.EMPTY

    @property
    def span(self) -> tuple[int, int]:
        return self.opening.start, self.closing.end

    @property
    def content(self) -> tuple[int, int]:
        return self.opening.end, max(self.opening.end, self.closing.start)


@dataclass(frozen=True, slots=True)
class ChildRange:
    """A range among the children of `parent`, by the names of the elements on either side."""

    parent: str
    before: list[str]
    after: list[str]


def tag_at(document: EditorDocument, offset: int) -> Token | None:
    """The start tag of the element at the caret: the one whose tag it is in or just before, or else the one around."""
    token = document.token_at(offset)
    ancestors = document.ancestors(offset)
    if token and token.is_element and (token.start < offset or token.kind is TokenKind.EMPTY or not ancestors):
        return token
    return ancestors[-1] if ancestors else None


def element_of(document: EditorDocument, opening: Token) -> TagPair:
    if opening.kind is TokenKind.WHOLE:
        opening = document.token_at(opening.start) or opening
    closing = opening if opening.kind is TokenKind.EMPTY else document.closing(opening)
    if closing is None:
        raise Refused(tr("<{name}> has no end tag. Close it first.", name=opening.name))
    return TagPair(opening, closing)


def element_at(document: EditorDocument, start: int, end: int | None = None) -> TagPair:
    """The element that is selected whole, or else the one at `start`."""
    first = document.token_at(start)
    if end is not None and end > start and first and first.start == start and first.is_element:
        element = element_of(document, first)
        if element.closing.end == end:
            return element
    if tag := tag_at(document, start):
        return element_of(document, tag)
    raise outside_the_root()


def parent_of(document: EditorDocument, offset: int) -> Token:
    if ancestors := document.ancestors(offset):
        return ancestors[-1]
    raise outside_the_root()


def outside_the_root() -> Refused:
    return Refused(tr("This place is outside the document's outermost element. Put the caret inside it."))


def not_allowed(name: str, parent: str) -> Refused:
    return Refused(tr("The DTD does not allow <{name}> here, in <{parent}>.", name=name, parent=parent))


def subject_at(document: EditorDocument, offset: int) -> tuple[str, str]:
    """The element and the attribute that help should describe; either may be empty."""
    tag = tag_at(document, offset)
    if tag is None:
        return "", ""
    written = attributes(document.data, tag).values() if offset < tag.end else ()
    return tag.name, next((one.name for one in written if one.start < offset <= one.end), "")


def place_of(document: EditorDocument, grammar: Grammar, start: int, end: int) -> ChildRange:
    parent = parent_of(document, start)
    if holds_text(grammar, parent.name):
        # Mixed content has no order, so the neighbours do not matter.
        return ChildRange(parent.name, [], [])
    children = document.children(parent)
    before = [child.name for child in children if child.end <= start]
    return ChildRange(parent.name, before, [child.name for child in children if child.start >= end])


def substitutes(document: EditorDocument, grammar: Grammar, start: int, end: int) -> list[str]:
    """The elements that may stand in place of a balanced range. Valid content stays valid."""
    place = place_of(document, grammar, start, end)
    names = grammar.insertable(place.parent, place.before, place.after)
    if start == end or grammar.accepts(place.parent, [*place.before, *place.after]):
        return names
    if not grammar.accepts(place.parent, [*place.before, *content_names(document, start, end), *place.after]):
        return names
    return [name for name in names if grammar.accepts(place.parent, [*place.before, name, *place.after])]


def content_names(document: EditorDocument, start: int, end: int) -> list[str]:
    """The elements of a balanced range, with `TEXT` wherever there is more than white space."""
    names = []
    for token in document.outermost(start, end):
        if has_ink(document, start, token.start) or token.kind is TokenKind.CDATA:
            names.append(TEXT)
        if token.is_element:
            names.append(token.name)
        start = token.end
    return [*names, TEXT] if has_ink(document, start, end) else names


def has_ink(document: EditorDocument, start: int, end: int) -> bool:
    return bool(_INK.search(document.data, start, end))


def holds_text(grammar: Grammar, name: str) -> bool:
    """An element that the DTD does not know is given the benefit of the doubt."""
    return name not in grammar.elements or grammar.allows_text(name)


def can_replace(document: EditorDocument, grammar: Grammar, start: int, end: int, names: Sequence[str]) -> bool:
    """Whether elements of these names in place of a balanced range leave their parent no less valid than it is."""
    place = place_of(document, grammar, start, end)
    if place.parent not in grammar.elements:
        return True
    if grammar.allows_text(place.parent):
        return all(name == TEXT or grammar.may_contain(place.parent, name) for name in names)
    if grammar.accepts(place.parent, [*place.before, *names, *place.after]):
        return True
    present = [*place.before, *content_names(document, start, end), *place.after]
    return not grammar.accepts(place.parent, present) and all(grammar.may_contain(place.parent, one) for one in names)


def is_block(grammar: Grammar, name: str, parent: str) -> bool:
    """Whether an element stands on its own, like a paragraph or a stanza, rather than within a line."""
    if name in vocabulary.PHRASES or name in vocabulary.ASIDES:
        return False
    return name in vocabulary.PARAGRAPHS or not holds_text(grammar, parent) or not holds_text(grammar, name)


def atom_around(document: EditorDocument, offset: int) -> tuple[int, int]:
    """The tag, entity or CR LF that `offset` lies inside; an empty range at `offset` if it lies inside none."""
    if token := document.token_around(offset):
        return token.start, token.end
    data = document.data
    ampersand = data.rfind(b"&", max(0, offset - _LONGEST_ENTITY), offset)
    entity = ENTITY.match(data, ampersand) if ampersand >= 0 else None
    if entity and offset < entity.end():
        return entity.span()
    return (offset - 1, offset + 1) if offset and data[offset - 1 : offset + 1] == b"\r\n" else (offset, offset)


def snapped(document: EditorDocument, start: int, end: int) -> tuple[int, int]:
    """The range, widened so that it cuts no tag or entity. A caret moves to the end of the one it is in."""
    end_outside = atom_around(document, end)[1]
    return (end_outside if start == end else atom_around(document, start)[0]), end_outside


def balanced(document: EditorDocument, start: int, end: int) -> tuple[int, int]:
    """The nearest range that cuts no element: stray tags at its edges are left out, other cut elements taken in."""
    start, end = snapped(document, start, end)
    for token in document.outermost(start, end):
        if token.kind is not TokenKind.CLOSE or has_ink(document, start, token.start):
            break
        start = token.end
    for token in reversed(document.outermost(start, end)):
        if token.kind is not TokenKind.OPEN or has_ink(document, token.end, end):
            break
        end = token.start
    left, right = document.ancestors(start), document.ancestors(end)
    shared = sum(one == other for one, other in zip(left, right, strict=False))
    if len(left) > shared:
        start = left[shared].start
    if len(right) > shared:
        end = element_of(document, right[shared]).closing.end
    return start, end


def line_start(document: EditorDocument, offset: int) -> int:
    return document.data.rfind(document.newline[-1].encode(), 0, offset) + 1


def line_break_at(document: EditorDocument, offset: int) -> str:
    """A line end, with the indentation of the line that `offset` is on."""
    start = line_start(document, offset)
    ink = _INK.search(document.data, start, offset)
    return document.newline + document.text(start, ink.start() if ink else offset).rpartition("\n")[2]
