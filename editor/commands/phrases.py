"""Marking words as italic, a name, a link and so on, the way a word processor's buttons do."""

from collections.abc import Iterator, Mapping

import regex

from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import Edit, guarded, moved, size
from izvod.dtd.text.tokens import Token, TokenKind, attributes, scan, value_of
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.commands import structure
from izvod.editor.commands.markup_writer import CARET, MarkupWriter, inserted, twin_tag, unmarked
from izvod.editor.context import (
    TagPair,
    balanced,
    element_of,
    has_ink,
    holds_text,
    not_allowed,
    outside_the_root,
    parent_of,
    snapped,
)
from izvod.editor.document import EditorDocument

_WORD_START = regex.compile(r"(?r)[\w\u00ad]*")
_WORD_END = regex.compile(r"[\w\u00ad]*")
_LONGEST_WORD = 200


def in_vocabulary(grammar: Grammar, name: str, values: Mapping[str, str]) -> tuple[str, Mapping[str, str]] | None:
    """How this DTD writes a phrase of the edition's markup; None if it has no way to."""
    if name in grammar.elements:
        return name, values
    style = values.get("rend", "") if name == "hi" else ""
    for element, attribute in vocabulary.TYPE_STYLES.get(style, ()):
        if element in grammar.elements:
            return element, {attribute: style} if attribute else {}
    return None


def word_at(document: EditorDocument, offset: int) -> tuple[int, int]:
    """The word that the caret is strictly inside; an empty range if it is inside none."""
    before = document.data[max(0, offset - _LONGEST_WORD) : offset].decode(errors="ignore")
    after = document.data[offset : offset + _LONGEST_WORD].decode(errors="ignore")
    start, end = _WORD_START.match(before), _WORD_END.match(after)
    if not (start and end and start[0] and end[0]):
        return offset, offset
    return offset - size(start[0]), offset + size(end[0])


def toggle(
    document: EditorDocument, grammar: Grammar, start: int, end: int, name: str, values: Mapping[str, str]
) -> Change:
    """Mark the selection, or the word at the caret; or unmark it, if it is marked so already."""
    start, end = snapped(document, start, end)
    if element := _marking(document, start, end, name, values):
        return _unmark(document, grammar, element, start, end, values)
    if start == end:
        start, end = word_at(document, start)
    if start == end:
        if name not in structure.wrappers(document, grammar, start, end):
            raise not_allowed(name, parent_of(document, start).name)
        return structure.insert(document, grammar, start, name, values)
    runs = list(_runs(document, grammar, start, end, name))
    if len(runs) == 1:
        return structure.wrap(document, grammar, *runs[0], name, values)
    if not runs:
        raise not_allowed(name, parent_of(document, start).name)
    writer = MarkupWriter(document, grammar)
    edits = []
    for first, last in runs:
        edits += [Edit(first, first, unmarked(writer.start_tag(name, values))), Edit(last, last, f"</{name}>")]
    return Change(edits, (runs[0][0] + size(edits[0].new), moved(runs[-1][1], edits)))


def snippet(document: EditorDocument, start: int, end: int, template: str) -> Change:
    """Put in a snippet, with the selection at `${selection}` and the caret at `${caret}`."""
    start, end = balanced(document, start, end)
    if not document.ancestors(start) and any(token.is_element for token in document.outermost(0, len(document.data))):
        raise outside_the_root()
    template = document.with_own_line_ends(template).replace("${caret}", CARET)
    if start == end:
        return inserted(start, end, template.replace("${selection}", CARET))
    if "${selection}" not in template:
        return inserted(end, end, template)
    return inserted(start, end, template.replace("${selection}", document.text(start, end)))


def _marking(document: EditorDocument, start: int, end: int, name: str, values: Mapping[str, str]) -> TagPair | None:
    """The element of this kind that the range lies in, give or take tags at its edges."""
    inner_start, inner_end = start, end
    for token in scan(document.data, start, end):
        if token.start != inner_start:
            break
        inner_start = token.end
    while inner_end > inner_start and (last := document.token_at(inner_end - 1)):
        inner_end = last.start
    for tag in reversed(document.ancestors(inner_start)):
        if tag.name in vocabulary.ASIDES and tag.name != name:
            break
        if tag.name == name and _has_values(document, tag, values):
            element = element_of(document, tag)
            return element if inner_end <= element.closing.start else None
    return None


def _has_values(document: EditorDocument, tag: Token, values: Mapping[str, str]) -> bool:
    if not values and value_of(document.data, tag, "role"):
        return False
    return all(set(value.split()) <= set(value_of(document.data, tag, name).split()) for name, value in values.items())


def _unmark(
    document: EditorDocument, grammar: Grammar, element: TagPair, start: int, end: int, values: Mapping[str, str]
) -> Change:
    first, last = element.content
    if start == end == last and first < last:
        # At the end of italics the key means "go on in roman".
        return Change([], (element.closing.end,) * 2)
    others = [one for one in value_of(document.data, element.opening, "rend").split() if one != values.get("rend")]
    if "rend" in values and others:
        return structure.set_attributes(document, element.opening, {"rend": " ".join(others)})
    start, end = balanced(document, max(start, first), max(min(end, last), first))
    is_part = start < end and (start, end) != (first, last) and document.ancestors(start)[-1] == element.opening
    if not is_part or "xml:id" in attributes(document.data, element.opening):
        return structure.unwrap(document, grammar, element)
    edits = [
        Edit(start, start, f"</{element.name}>") if start > first else Edit(element.opening.start, first),
        Edit(end, end, twin_tag(document, grammar, element.opening)) if end < last else Edit(last, element.closing.end),
    ]
    return Change(guarded(document.data, edits))


def _runs(document: EditorDocument, grammar: Grammar, start: int, end: int, name: str) -> Iterator[tuple[int, int]]:
    """The largest balanced stretches of a range that `name` may be put around."""
    pending = [(start, end)]
    while pending:
        start, end = pending.pop()
        ancestors = document.ancestors(start)
        parent = ancestors[-1].name if ancestors else ""
        fits = holds_text(grammar, parent) and grammar.may_contain(parent, name)
        pieces, reached = [], start
        for token in document.outermost(start, end):
            if token.kind <= TokenKind.CLOSE or (
                token.is_element and not (fits and grammar.may_contain(name, token.name))
            ):
                pieces.append((reached, token.start))
                if token.kind is TokenKind.WHOLE:
                    pieces.append(element_of(document, token).content)
                elif token.kind is not TokenKind.EMPTY:
                    # The parent changes here, so what follows is judged afresh.
                    reached = token.end
                    break
                reached = token.end
        if reached > start:
            pending += reversed([piece for piece in [*pieces, (reached, end)] if piece[0] < piece[1]])
        elif fits and has_ink(document, start, end):
            yield start, end
