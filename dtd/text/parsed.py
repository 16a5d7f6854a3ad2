"""The reading text of elements that lxml has parsed, for code that has such a tree and needs no way back to bytes.

It follows the same table as `Reading`, and has the DTD's entities expanded.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Generic, TypeVar

from izvod.core.phrasing import opening_words
from izvod.dtd.parsing import Element, local_name
from izvod.dtd.text.elements import TYPED, Role, main_form, role_of

Key = TypeVar("Key")

# Marks that XML itself cannot hold: "no space here", "a new stretch starts here" and "a word ends here".
_JOIN, _CUT, _EDGE = "\x00", "\x01", "\x02"
_JOINT = re.compile(rf"{_JOIN}({_CUT}?)[ \t\r\n]*")
_EDGE_IN_WORDS = re.compile(rf"{_EDGE}(?:(?<=[^\W_]{_EDGE})(?={_CUT}*[^\W_])|{_EDGE}+)")
_CUT_IN_WORD = re.compile(rf"{_CUT}(?<=\S{_CUT})([^\s{_CUT}]+)")
_GAPS = {Role.BLOCK: " ", Role.LINE_BREAK: " ", Role.INSET: _EDGE, Role.PHRASE: "", Role.MILESTONE: ""}
_UNSEARCHED = frozenset({"fw", "ref", "formula"})


def role(element: Element) -> Role:
    name = local_name(element)
    return role_of(name, element.get("type", "") if name in TYPED else "")


def is_comment(element: Element) -> bool:
    """Whether this is a working comment, which is never published."""
    return role(element) is Role.COMMENT


def is_searched(element: Element) -> bool:
    """Whether the indexes of words take in an element that the running text flows past."""
    return role(element) not in (Role.COMMENT, Role.HEADER) and local_name(element) not in _UNSEARCHED


def main_reading(element: Element) -> Element | None:
    """The form of a `choice` or an `app` that is read. None for an `app` that only lists what other witnesses add."""
    index = main_form([(local_name(child), "") for child in element])
    return None if index is None else element[index]


def readings(element: Element) -> list[Element]:
    """The forms of a `choice` or an `app`, the main one first."""
    main = main_reading(element)
    forms = [child for child in element if local_name(child) not in ("", "note")]
    return sorted(forms, key=lambda form: form is not main)


class Run(Generic[Key]):
    """Running text, which may be cut into stretches that each have a key, such as their page."""

    def __init__(self, key: Key) -> None:
        self.keys = [key]
        self.pieces: list[str] = []

    def cut(self, key: Key) -> None:
        self.keys.append(key)
        self.pieces.append(_CUT)

    def join(self) -> None:
        """Take away the white space on both sides of a break inside a word."""
        while self.pieces and not self.pieces[-1].strip(" \t\r\n"):
            self.pieces.pop()
        if self.pieces:
            self.pieces[-1] = self.pieces[-1].rstrip(" \t\r\n")
        self.pieces.append(_JOIN)

    def text(self) -> str:
        text = "".join(self.pieces)
        if _JOIN in text:
            text = _JOINT.sub(r"\1", text)
        return _EDGE_IN_WORDS.sub(" ", text).replace(_EDGE, "") if _EDGE in text else text

    def stretches(self) -> Iterable[tuple[Key, str]]:
        """A word that is broken over two of them is kept whole, in the first."""
        text = self.text()
        return zip(
            self.keys, _CUT_IN_WORD.sub(rf"\1{_CUT}", text).split(_CUT) if self.keys[1:] else [text], strict=True
        )


class TextWalk(Generic[Key]):
    """Reads elements into a `Run`. A subclass sees each in `visit`, and those that the text flows past in `aside`."""

    def name_of(self, element: Element) -> str:
        """Its name in the table of elements; empty for an XML comment."""
        return local_name(element)

    def aside(self, element: Element, name: str, run: Run[Key]) -> None:
        """Meets a note, a running head, a form that is not the main one, or the like."""

    def visit_object(self, element: Element, name: str, run: Run[Key]) -> None:
        run.pieces.append(" ")
        self.aside(element, name, run)

    def visit(self, element: Element, name: str, run: Run[Key]) -> None:
        """Reads an element's content."""
        if role_of(name) is Role.ALTERNATIVES:
            self._visit_forms(element, run)
        elif len(element):
            self.read(element.text, element, run)
        elif element.text:
            run.pieces.append(element.text)

    def read(self, lead: str | None, members: Iterable[Element], run: Run[Key], tails: bool = True) -> None:
        """Reads some text, and the elements that follow it."""
        pieces = run.pieces
        if lead:
            pieces.append(lead)
        for member in members:
            if name := self.name_of(member):
                kind = role_of(name, member.get("type", "")) if name in TYPED else role_of(name)
                gap = _GAPS.get(kind)
                if name == "rdg" or (gap is None and kind not in (Role.ALTERNATIVES, Role.OBJECT)):
                    self.aside(member, name, run)
                elif kind is Role.OBJECT:
                    self.visit_object(member, name, run)
                elif kind in (Role.MILESTONE, Role.LINE_BREAK) and member.get("break") == "no":
                    run.join()
                    self.visit(member, name, run)
                elif gap:
                    pieces.append(gap)
                    self.visit(member, name, run)
                    pieces.append(gap)
                else:
                    self.visit(member, name, run)
            if tails and (tail := member.tail):
                pieces.append(tail)

    def _visit_forms(self, element: Element, run: Run[Key]) -> None:
        main = main_reading(element)
        run.pieces.append(_loose(element.text))
        for form in element:
            if form is main:
                self.read("", [form], run, tails=False)
            elif name := self.name_of(form):
                self.aside(form, name, run)
            run.pieces.append(_loose(form.tail))


def _loose(text: str | None) -> str:
    """White space between the forms of a `choice` only lays the source out."""
    return text if text and not text.isspace() else ""


class _Enough(Exception):
    """A label has all the text that it needs."""


class _MainText(TextWalk[None]):
    def __init__(self, limit: int | None) -> None:
        self._limit = limit

    def visit(self, element: Element, name: str, run: Run[None]) -> None:
        if self._limit is not None and sum(len(piece.strip(f" \t\r\n{_EDGE}")) for piece in run.pieces) > self._limit:
            raise _Enough
        super().visit(element, name, run)

    def visit_object(self, element: Element, name: str, run: Run[None]) -> None:
        self.visit(element, name, run)


def plain_text(element: Element, *, limit: int | None = None) -> str:
    """An element's reading text on one line, without its notes; cut to `limit` characters."""
    raw = element.text or ""
    if len(element):
        run = Run(None)
        with suppress(_Enough):
            _MainText(limit).visit(element, local_name(element), run)
        raw = run.text()
    return " ".join(raw.split()) if limit is None else opening_words(raw, limit)
