"""Deletes visible text. Tags go only in pairs, and an element that the DTD requires is emptied instead."""

from collections.abc import Iterator
from itertools import pairwise

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import Edit, guarded, moved
from izvod.dtd.text.elements import FORMS
from izvod.dtd.text.tokens import Token, TokenKind, attributes
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.commands import structure
from izvod.editor.context import can_replace, element_of, has_ink, holds_text, is_block, snapped
from izvod.editor.document import EditorDocument
from izvod.editor.hidden_tags.caret import atoms, bounds_block, is_unseen, step, takes_text
from izvod.editor.hidden_tags.readings import HOLDERS, unseen_around
from izvod.editor.navigation import id_of, tags_named


def erase(document: EditorDocument, grammar: Grammar, start: int, end: int, cutting: bool = False) -> Change:
    """Delete the selection. With `cutting`, its page marks go too, since the clipboard has them."""
    start, end = _with_emptied_phrases(document, grammar, *selected_range(document, start, end))
    edits = erasures(document, grammar, start, end)
    return _with_caret(
        guarded(document.data, edits if cutting else sparing_pages(document, grammar, edits)), start, end
    )


def selected_range(document: EditorDocument, start: int, end: int) -> tuple[int, int]:
    """A selection that is to be deleted, widened to whole tags, but never to words that were not seen selected."""
    first, last = document.token_around(start), document.token_at(end - 1)
    if start == end:
        return snapped(document, start, end)
    if first and first.kind is TokenKind.COMMENT:
        # The comment's sign stands before the selection.
        return selected_range(document, first.end, max(end, first.end))
    cuts_section = any(one and one.kind is TokenKind.CDATA for one in (first, document.token_around(end)))
    if cuts_section or (last and _is_left_open(document, last)):
        raise _more_than_meant()
    return snapped(document, start, end)


def sparing_pages(document: EditorDocument, grammar: Grammar, edits: list[Edit]) -> list[Edit]:
    """The same deletions, but that a page mark among deleted words stays. One that is selected alone goes."""
    spared = []
    for edit in edits:
        pages = list(tags_named(document, "pb", edit.start, edit.end)) if edit.start < edit.end else []
        marks = "".join(document.text(page.start, page.end) for page in pages if page.kind is TokenKind.EMPTY)
        is_alone = document.text(edit.start, edit.end).strip() == marks
        keeps = marks and not is_alone and takes_text(document, grammar, edit.start)
        spared.append(Edit(edit.start, edit.end, edit.new + marks) if keeps else edit)
    return spared


def erase_step(document: EditorDocument, grammar: Grammar, offset: int, forward: bool) -> Change:
    """Backspace or Delete at a bare caret: one character or mark, or the break between two paragraphs."""
    offset = snapped(document, offset, offset)[0]
    for start, end, token in atoms(document, offset, forward):
        if token and is_unseen(token):
            if bounds_block(document, grammar, token):
                return _across_blocks(document, grammar, offset, forward)
        elif token and token.kind <= TokenKind.CLOSE:
            return _at_note_edge(document, grammar, token, forward)
        elif token and _is_stepped_over(document, token):
            return Change([], (end if forward else start,) * 2)
        elif token and token.kind is TokenKind.CDATA:
            raise _more_than_meant()
        elif token or takes_text(document, grammar, start) or has_ink(document, start, end):
            return erase(document, grammar, start, end)
    return Change([])


def erasures(document: EditorDocument, grammar: Grammar, start: int, end: int, keep_first: bool = False) -> list[Edit]:
    """The edits that delete a range which cuts no tag. `keep_first` spares the paragraph that it starts in."""
    unpaired = [token for token in document.outermost(start, end) if token.kind <= TokenKind.CLOSE]
    bounds = [start, *(offset for token in unpaired for offset in (token.start, token.end)), end]
    edits: list[Edit] = []
    for index, (first, last) in enumerate(zip(bounds[::2], bounds[1::2], strict=True)):
        if 0 < index < len(unpaired) and _joinable(document, grammar, unpaired[index - 1], unpaired[index]):
            left = document.ancestors(unpaired[index - 1].start)[-1]
            if left.end == start and index == 1 and not keep_first and not id_of(document, left):
                # Nothing is left of the first paragraph, so the second keeps its own attributes.
                edits = [Edit(left.start, unpaired[index].start)]
            else:
                edits += structure.heir_of_id(document, grammar, left, unpaired[index], unpaired[index - 1].start)
                edits.append(Edit(unpaired[index - 1].start, unpaired[index].end))
        elif not _is_unread(document, first, last):
            edits += _cleared(document, grammar, first, last)
    return edits


def _is_unread(document: EditorDocument, start: int, end: int) -> bool:
    """The readings that are not seen go only with their whole entry."""
    span = unseen_around(document, start)
    return span is not None and end <= span.end


def _is_stepped_over(document: EditorDocument, token: Token) -> bool:
    """A page mark holds a scan, an anchor links and an entry's mark its readings, so one key never deletes them."""
    return token.name in ("pb", *HOLDERS) or (token.is_element and bool(id_of(document, token)))


def _is_left_open(document: EditorDocument, token: Token) -> bool:
    """A comment or the like that was never closed holds all the rest of the text."""
    if token.kind not in (TokenKind.COMMENT, TokenKind.CDATA) or token.end < len(document.data):
        return False
    return not document.data.endswith((b"-->", b"]]>", b"?>"))


def _more_than_meant() -> Refused:
    return Refused(tr("With the tags hidden, this would delete more than you meant. Show the tags, and do it there."))


def _stray_text(document: EditorDocument, offset: int, limit: int) -> int | None:
    """The near edge of the first words on the way to `limit`. An invalid text may have some between its paragraphs."""
    forward = offset < limit
    for start, end, token in atoms(document, offset, forward):
        if start >= limit if forward else end <= limit:
            break
        if token.kind is TokenKind.CDATA if token else has_ink(document, start, end):
            return start if forward else end
    return None


def _joinable(document: EditorDocument, grammar: Grammar, closing: Token, opening: Token) -> bool:
    if (closing.kind, opening.kind) != (TokenKind.CLOSE, TokenKind.OPEN) or closing.name != opening.name:
        return False
    ancestors = document.ancestors(closing.start)
    if len(ancestors) < 2 or ancestors[-1].name != closing.name or closing.name in vocabulary.CELLS:
        return False
    if not holds_text(grammar, closing.name) or not is_block(grammar, closing.name, ancestors[-2].name):
        return False
    end = document.closing(opening)
    if end is None or any(name.startswith("xmlns") for name in attributes(document.data, opening)):
        return False
    return can_replace(document, grammar, ancestors[-1].start, end.end, [closing.name])


def _cleared(document: EditorDocument, grammar: Grammar, start: int, end: int) -> Iterator[Edit]:
    """Delete a balanced range, as far as its parent can do without it."""
    pending = [(start, end)]
    while pending:
        start, end = pending.pop()
        if start == end:
            continue
        if takes_text(document, grammar, start):
            yield Edit(start, end)
            continue
        tokens = document.outermost(start, end)
        children = [token for token in tokens if token.is_element]
        inside = bool(document.ancestors(start))
        kept = _fewest_to_keep(document, grammar, start, end, children) if inside else children
        pending += [element_of(document, child).content for child in kept if child.kind is TokenKind.WHOLE]
        if not inside:
            continue
        for child in [*kept, Token(TokenKind.BROKEN, "", end, end)]:
            if has_ink(document, start, child.start):
                # The white space before the next tag stays, so that it keeps its own line.
                yield Edit(start, start + len(document.data[start : child.start].rstrip()))
            start = child.end


def _fewest_to_keep(
    document: EditorDocument, grammar: Grammar, start: int, end: int, children: list[Token]
) -> list[Token]:
    one_of_each = sorted({child.name: child for child in reversed(children)}.values(), key=lambda child: child.start)
    for kept in ([], *([child] for child in one_of_each), one_of_each):
        if can_replace(document, grammar, start, end, [child.name for child in kept]):
            return kept
    return children


def _with_emptied_phrases(document: EditorDocument, grammar: Grammar, start: int, end: int) -> tuple[int, int]:
    """Take in the tags of italics and the like that the deletion would leave with nothing between them."""
    while start < end:
        left, right = document.ancestors(start), document.ancestors(end)
        if _is_spare(document, grammar, left) and left[-1].end == start:
            closing = document.closing(left[-1])
            if closing and closing.start <= end:
                start, end = left[-1].start, max(end, closing.end)
                continue
        following = document.token_at(end)
        closes = following and following.kind is TokenKind.CLOSE and right and following.name == right[-1].name
        if not (following and closes and right[-1].start >= start and _is_spare(document, grammar, right)):
            break
        end = following.end
    return start, end


def _is_spare(document: EditorDocument, grammar: Grammar, ancestors: tuple[Token, ...]) -> bool:
    if len(ancestors) < 2 or ancestors[-1].name not in vocabulary.PHRASES:
        return False
    return holds_text(grammar, ancestors[-2].name) and not id_of(document, ancestors[-1])


def _at_note_edge(document: EditorDocument, grammar: Grammar, tag: Token, forward: bool) -> Change:
    """A note is deleted by a key only once it is empty; until then the caret steps over its bracket."""
    opening = tag if tag.kind is TokenKind.OPEN else next(iter(document.ancestors(tag.start)[-1:]), None)
    closing = document.closing(opening) if opening else None
    if opening and closing and not has_ink(document, opening.end, closing.start):
        return erase(document, grammar, opening.start, closing.end)
    return Change([], (tag.end if forward else tag.start,) * 2)


def _across_blocks(document: EditorDocument, grammar: Grammar, offset: int, forward: bool) -> Change:
    """At the edge of a paragraph: drop it if it is empty, join it to its like, or just move on."""
    other = step(document, grammar, offset, forward)
    stray = _stray_text(document, offset, other)
    other = other if stray is None else stray
    depth = structure.block_depth(document, grammar, offset)
    start, end = sorted((offset, other))
    if depth is not None:
        block = document.ancestors(offset)[depth]
        closing = document.closing(block)
        is_empty = closing and closing.start == block.end and block.name not in vocabulary.CELLS
        if closing and is_empty and can_replace(document, grammar, block.start, closing.end, []):
            edits = guarded(document.data, [Edit(*structure.own_line(document, block._replace(end=closing.end)))])
            return Change(edits, (moved(other, edits),) * 2)
    if stray is not None:
        return Change([], (stray, stray))
    between = document.outermost(start, end)
    if any(token.name in FORMS | HOLDERS for token in between):
        return Change([], (other, other))
    for closing, opening in pairwise(between):
        is_stanza_gap = (
            closing.kind is TokenKind.CLOSE and opening.kind is TokenKind.OPEN and closing.name == opening.name == "lg"
        )
        if is_stanza_gap and document.closing(opening):
            edits = list(
                structure.join(document, grammar, element_of(document, document.ancestors(closing.start)[-1])).edits
            )
            return Change(edits, (moved(offset, edits),) * 2)
    if marks := [token for token in between if token.kind > TokenKind.CLOSE]:
        if all(_is_stepped_over(document, mark) for mark in marks):
            return _joined_around(document, grammar, between, forward) or Change([], (other, other))
        # Any other mark between two paragraphs is seen, so it goes first, on its own.
        mark = [mark for mark in marks if not _is_stepped_over(document, mark)][0 if forward else -1]
        if _is_left_open(document, mark):
            raise _more_than_meant()
        if document.ancestors(mark.start) and can_replace(document, grammar, mark.start, mark.end, []):
            edits = guarded(document.data, [Edit(*structure.own_line(document, mark))])
            return Change(edits, (moved(offset, edits),) * 2)
        return Change([], (other, other))
    edits = guarded(document.data, erasures(document, grammar, start, end))
    return _with_caret(edits, start, end) if edits else Change([], (other, other))


def _joined_around(document: EditorDocument, grammar: Grammar, between: list[Token], forward: bool) -> Change | None:
    """Join the two halves of a paragraph that a page break has cut, with the page mark inside."""
    closing, *marks, opening = between if len(between) > 2 else between * 3
    fit = all(mark.kind is TokenKind.EMPTY and grammar.may_contain(closing.name, mark.name) for mark in marks)
    if not (fit and _joinable(document, grammar, closing, opening)):
        return None
    edits = structure.heir_of_id(document, grammar, document.ancestors(closing.start)[-1], opening, closing.start)
    inside = "".join(document.text(mark.start, mark.end) for mark in marks)
    edits.append(Edit(closing.start, opening.end, inside))
    return Change(edits, (moved(closing.start if forward else opening.end, edits),) * 2)


def _with_caret(edits: list[Edit], start: int, end: int) -> Change:
    """The caret stays where the deletion began, unless the paragraph that it began in has gone whole."""
    is_gone = any(edit.start < start < edit.end for edit in edits)
    return Change(edits, (moved(end if is_gone else start, edits),) * 2)
