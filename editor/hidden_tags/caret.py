"""Caret positions and steps while the tags are hidden."""

import re
from collections.abc import Iterator

from izvod.dtd.content_model import TEXT
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import is_continuation
from izvod.dtd.text.elements import FORMS, MILESTONES
from izvod.dtd.text.tokens import NAME, TAG_REST, Token, TokenKind, scan, scan_for
from izvod.editor import vocabulary
from izvod.editor.context import atom_around, content_names, element_of, has_ink, holds_text, is_block
from izvod.editor.document import EditorDocument
from izvod.editor.hidden_tags.readings import HOLDERS, unseen_around, unseen_at, unseen_within

_FARTHEST = 2000
_LONGEST_HEADER = 100_000
_TAG_LINE = re.compile(
    rb"^[ \t]*+(?:<\?xml [^<>\n]*>|(?></" + NAME + rb">[ \t]*)*+((?><" + NAME + TAG_REST + rb"(?<!/>)[ \t]*)*+))\r?$",
    re.MULTILINE,
)
_HEADER_END = b"</teiHeader>"
_LINE = re.compile(rb"^", re.MULTILINE)
_SEEN = frozenset({"p", "l", "head", "pb", *vocabulary.NOTES})


def is_unseen(token: Token) -> bool:
    """Whether a tag leaves nothing on the screen for the caret to step over."""
    return token.kind <= TokenKind.CLOSE and token.name not in vocabulary.NOTES and token.name != "pb"


def bounds_block(document: EditorDocument, grammar: Grammar, tag: Token | None) -> bool:
    """Whether this is a tag of a paragraph, a cell or the like, whose edge is seen though the tag is not."""
    if tag is None:
        return False
    outer = document.ancestors(tag.start)[: -1 if tag.kind is TokenKind.CLOSE else None]
    return bool(outer) and is_block(grammar, tag.name, outer[-1].name)


def takes_text(document: EditorDocument, grammar: Grammar, offset: int) -> bool:
    ancestors = document.ancestors(offset)
    if not ancestors or not holds_text(grammar, ancestors[-1].name):
        return False
    if ancestors[-1].name not in ("lem", "rdg") or takes_text(document, grammar, ancestors[-2:][0].start):
        return True
    # In an entry that stands among the blocks, words go into its lines and not between them.
    closing = document.closing(ancestors[-1])
    names = content_names(document, ancestors[-1].end, closing.start) if closing else [TEXT]
    return any(name == TEXT or name in vocabulary.PHRASES - HOLDERS - MILESTONES for name in names)


def atoms(document: EditorDocument, offset: int, forward: bool) -> Iterator[tuple[int, int, Token | None]]:
    """The tags, entities and characters on one side of `offset`, nearest first."""
    data = document.data
    while offset < len(data) if forward else offset > 0:
        byte = offset if forward else offset - 1
        if token := document.token_at(byte):
            token = span.as_token() if (span := unseen_at(document, byte)) else token
            start, end = token.start, token.end
        else:
            start, end = atom_around(document, offset + 1 if forward else offset - 1)
            if start == end:
                start, end = byte, byte + 1
                while is_continuation(data, start):
                    start -= 1
                while is_continuation(data, end):
                    end += 1
        yield start, end, token
        offset = end if forward else start


def resting_place(document: EditorDocument, grammar: Grammar, offset: int, forward: bool = True) -> int | None:
    """The nearest place where text may be typed: on the same line if there is one, else in the direction given."""
    offset = atom_around(document, offset)[forward]
    if span := unseen_around(document, offset):
        offset = span.end if span.is_marked else span.start
    if takes_text(document, grammar, offset):
        return offset
    for same_line in (True, False):
        for direction in (forward, not forward):
            for start, end, token in atoms(document, offset, direction):
                if (same_line and not token and document.data[start] in b"\r\n") or abs(start - offset) > _FARTHEST:
                    break
                if takes_text(document, grammar, place := end if direction else start):
                    return place
    return None


def first_place(document: EditorDocument, grammar: Grammar) -> int:
    """Where the caret starts in a text just opened: at its first words, past the header, where typing does no harm."""
    body = next(scan_for(bytes(document.data[:_LONGEST_HEADER]), ("front", "body")), None)
    return (resting_place(document, grammar, body.end) if body else None) or 0


def step(document: EditorDocument, grammar: Grammar, offset: int, forward: bool) -> int:
    """The caret's place after an arrow key: over unseen tags, and then over one thing that is seen."""
    moved = False
    for start, end, token in atoms(document, offset, forward):
        if token and token.name in vocabulary.HEADERS:
            break
        place = end if forward else start
        moved = moved or not (token and is_unseen(token)) or bounds_block(document, grammar, token)
        if moved and takes_text(document, grammar, place) and (token or not _before_accent(document, place)):
            return place
        if abs(place - offset) > _FARTHEST:
            return place
    return offset


def word_step(document: EditorDocument, grammar: Grammar, offset: int, forward: bool) -> int:
    """The far end of the next word on this line; `offset` itself where a mark or the line end comes first."""
    reached, in_word = offset, False
    for start, end, token in atoms(document, offset, forward):
        if token and token.name in vocabulary.PHRASES and is_unseen(token):
            continue
        character = document.text(start, end)
        is_letter = character.isalnum() or "\u0300" <= character <= "\u036f"
        if token or character in "\r\n" or (in_word and not is_letter):
            break
        reached, in_word = end if forward else start, is_letter
    return reached if takes_text(document, grammar, reached) else offset


def whole_text(document: EditorDocument) -> tuple[int, int]:
    """What "all" means with the tags hidden: the content of the body, without the header or the prolog."""
    start, end = 0, len(document.data)
    inner = [token for token in document.outermost(start, end) if token.is_element]
    while inner and (element := element_of(document, inner[0])) and not element.is_empty_tag:
        start, end = element.content
        children = document.children(element.opening)
        has_other_parts = any(child.name in ("front", "back") for child in children)
        inner = [] if has_other_parts else [child for child in children if child.name in ("text", "body")]
    return start, end


def header_end(document: EditorDocument) -> int:
    """Where the header's end tag ends; 0 for a text with none."""
    start = document.data.find(_HEADER_END, 0, _LONGEST_HEADER)
    return start + len(_HEADER_END) if start >= 0 else 0


def tag_lines(document: EditorDocument, start: int, end: int) -> Iterator[int]:
    """The starts of lines that would show nothing, or only the header. A stanza's end is kept, as the gap after it."""
    header = header_end(document)
    for match in _LINE.finditer(document.data, start, min(end, header)) if start < header else ():
        line_end = document.data.find(b"\n", match.start())
        if line_end >= 0 and (line_end < header or _TAG_LINE.match(bytes(document.data[header : line_end + 1]))):
            yield match.start()
    data = document.data
    for match in _TAG_LINE.finditer(data, start, end):
        names = {tag.name for tag in scan(match[0])}
        if names and names.isdisjoint(_SEEN) and b"</lg>" not in match[0]:
            marks = unseen_within(document, *match.span()) if names & (FORMS | HOLDERS) else []
            if not any(span.is_marked and span.start >= match.start() for span in marks):
                yield match.start()
    for span in unseen_within(document, start, end, over_lines=True):
        for line in _LINE.finditer(data, span.start + 1, span.end):
            if not has_ink(document, span.end, max(span.end, data.find(b"\n", line.start()))):
                yield line.start()


def _before_accent(document: EditorDocument, offset: int) -> bool:
    return "\u0300" <= document.data[offset : offset + 2].decode(errors="ignore") <= "\u036f"
