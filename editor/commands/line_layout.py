"""Putting each paragraph and verse line on a line of its own, as a file from another program may need."""

import re

from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.tokens import Token, TokenKind, scan
from izvod.editor import vocabulary

LONG_LINE = 100_000
"""From this many bytes on, a line makes typing slow."""
_PRESERVED = re.compile(rb"""xml:space\s*=\s*["']preserve""")


def has_long_lines(data: bytes) -> bool:
    start = 0
    while len(data) - start > LONG_LINE:
        end = max(data.rfind(newline, start, start + LONG_LINE) for newline in (b"\n", b"\r"))
        if end < 0:
            return True
        start = end + 1
    return False


def break_into_lines(data: bytes, grammar: Grammar, newline: str) -> list[Edit]:
    """Line ends between tags that touch, only where the DTD allows no text, so that the text does not change."""
    edits = []
    # For each open element, whether white space between its children means nothing.
    stack: list[tuple[str, bool]] = []
    previous: Token | None = None
    for token in scan(data):
        if previous and previous.end == token.start and stack and stack[-1][1]:
            is_hollow = previous.kind is TokenKind.OPEN and token.kind is TokenKind.CLOSE
            if not is_hollow:
                edits.append(Edit(token.start, token.start, newline))
        if token.kind is TokenKind.OPEN:
            name = token.name
            holds_blocks = name in grammar.elements and not grammar.allows_text(name) and not grammar.is_empty(name)
            in_line = name in vocabulary.PHRASES or name in vocabulary.ASIDES
            stack.append((name, holds_blocks and not in_line and not _PRESERVED.search(data, token.start, token.end)))
        elif token.kind is TokenKind.CLOSE and stack and stack[-1][0] == token.name:
            stack.pop()
        previous = token
    return edits
