"""Finds what a command on variants is meant for: the selected words, or the entry or choice at the caret."""

import re

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.core.spelling import WORD
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.elements import ElementRole, role_of
from izvod.dtd.text.reading_text import ReadingText, one_line
from izvod.dtd.text.tokens import Token, TokenKind
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.dtd.text.views import MAIN_TEXT
from izvod.editor.context import balanced, can_replace, element_of, parent_of
from izvod.editor.document import EditorDocument
from izvod.editor.hidden_tags.caret import takes_text

_WORD = re.compile(rf"{WORD.pattern}(?:[-'’]{WORD.pattern})*")


def element_in(document: EditorDocument, start: int, end: int) -> ElementNode:
    """The element that fills a range, as a tree to change. Its offsets count from `start`."""
    return parse_tree(bytes(document.data[start:end])).elements()[0]


def holder_at(document: EditorDocument, start: int, end: int, name: str) -> tuple[int, int] | None:
    """The `app` or `choice` that is selected, that the caret is in within its line, or whose mark it follows."""
    first, last = balanced(document, start, end)
    tokens = document.outermost(first, last)
    if [(token.name, token.start, token.end) for token in tokens] == [(name, first, last)]:
        return first, last
    before = document.token_at(first - 1) if first == last and first else None
    offset = before.start if before and (before.kind, before.name) == (TokenKind.CLOSE, name) else first
    inner = _within_block(document, offset)
    if holder := next((tag for tag in inner if tag.name == name), None):
        span = element_of(document, holder).span
        # A part of a lemma may have a variant of its own.
        is_part = (
            name == "app" and first < last and one_line(document.data, first, last) != one_line(document.data, *span)
        )
        return None if is_part and any(tag.name == "lem" for tag in inner) else span
    return None


def chosen_words(document: EditorDocument, grammar: Grammar, start: int, end: int, name: str) -> tuple[int, int]:
    """The selection without the spaces at its edges, or else the word at the caret, for an element `name` to take."""
    start, end = balanced(document, start, end)
    if start == end and takes_text(document, grammar, start):
        start, end = _word_at(document, start)
    else:
        content = document.data[start:end]
        start += len(content) - len(content.lstrip())
        end = start + len(content.strip())
    if not can_replace(document, grammar, start, end, [name]) or (start == end and name != "app"):
        raise Refused(tr("Select some words of the text first, or put the caret in one."))
    return start, end


def _within_block(document: EditorDocument, offset: int) -> list[Token]:
    """The open elements from the innermost outwards, up to the paragraph, the line or the note."""
    inner = []
    for tag in reversed(document.ancestors(offset)):
        if role_of(tag.name) in (ElementRole.BLOCK, ElementRole.NOTE):
            break
        inner.append(tag)
    return inner


def _word_at(document: EditorDocument, offset: int) -> tuple[int, int]:
    inner = _within_block(document, offset)
    block = element_of(document, parent_of(document, inner[-1].start if inner else offset))
    reading = ReadingText(document.data, *block.content, view=MAIN_TEXT)
    index = reading.index_at(offset)
    word = next((one for one in _WORD.finditer(reading.text) if one.start() <= index <= one.end()), None)
    return balanced(document, *reading.span(*word.span())) if word else (offset, offset)
