"""What is not seen of an `app` or a `choice` while the tags are hidden: all but the one form that is read."""

from collections.abc import Iterator
from typing import NamedTuple

from izvod.dtd.text.elements import ElementRole, main_form, names_of
from izvod.dtd.text.tokens import Token, TokenKind, scan_for, value_of
from izvod.editor.document import EditorDocument

HOLDERS = names_of(ElementRole.ALTERNATIVES)


class UnseenSpan(NamedTuple):
    """The source before the form that is read, or after it. The one after it leaves a mark."""

    holder: str
    start: int
    end: int
    is_marked: bool
    follows_words: bool = False
    """Whether the form that is read has any content."""

    def as_token(self) -> Token:
        """For the caret it is one tag: unseen like a start tag, or a mark to step over."""
        return Token(TokenKind.EMPTY if self.is_marked else TokenKind.OPEN, self.holder, self.start, self.end)


def unseen_spans(document: EditorDocument, holder: Token) -> list[UnseenSpan]:
    """Those of the element with this start tag. One that is not closed hides nothing."""
    closing = document.closing(holder)
    if closing is None:
        return []
    forms = [token for token in document.outermost(holder.end, closing.start) if token.is_element]
    tags = [document.token_at(form.start) or form for form in forms] if document.witness else forms
    named = [(tag.name, value_of(document.data, tag, "wit") if document.witness else "") for tag in tags]
    index = main_form(named, witness=document.witness)
    if index is None or forms[index].kind is not TokenKind.WHOLE:
        return [UnseenSpan(holder.name, holder.start, closing.end, True)]
    form = forms[index]
    start, end = (document.token_at(form.start) or form).end, document.data.rfind(b"<", 0, form.end)
    return [
        UnseenSpan(holder.name, holder.start, start, False),
        UnseenSpan(holder.name, end, closing.end, True, start < end),
    ]


def holders_at(document: EditorDocument, offset: int) -> Iterator[Token]:
    """The start tags of the entries and choices that hold the byte at `offset`, from the outermost inwards."""
    yield from (tag for tag in document.ancestors(offset) if tag.name in HOLDERS)
    if (tag := document.token_at(offset)) and tag.kind is TokenKind.OPEN and tag.name in HOLDERS:
        yield tag


def unseen_at(document: EditorDocument, offset: int) -> UnseenSpan | None:
    """The span that holds the byte at `offset`."""
    spans = (span for holder in holders_at(document, offset) for span in unseen_spans(document, holder))
    return next((span for span in spans if span.start <= offset < span.end), None)


def unseen_around(document: EditorDocument, offset: int) -> UnseenSpan | None:
    """The span that a caret at `offset` is strictly inside."""
    span = unseen_at(document, offset)
    return span if span and span.start < offset else None


def unseen_within(document: EditorDocument, start: int, end: int, over_lines: bool = False) -> list[UnseenSpan]:
    """The spans that meet a range, in order; none lies inside another.

    `over_lines` passes over the elements that lie on one line, which is far quicker in a long range.
    """
    data, holders = bytes(document.data[start:end]), dict.fromkeys(holders_at(document, start))
    opened: list[Token] = []
    for tag in scan_for(data, HOLDERS) if any(f"<{name}".encode() in data for name in HOLDERS) else ():
        if tag.kind is TokenKind.OPEN:
            opened.append(tag)
        elif tag.kind is TokenKind.CLOSE and opened:
            opening = opened.pop()
            if not over_lines or data.find(b"\n", opening.start, tag.end) >= 0:
                holders[opening.shifted(start)] = None
    holders |= dict.fromkeys(tag.shifted(start) for tag in opened)
    found: list[UnseenSpan] = []
    for span in sorted((span for tag in holders for span in unseen_spans(document, tag)), key=lambda one: one.start):
        if span.start < end and span.end > start and not (found and span.start < found[-1].end):
            found.append(span)
    return found
