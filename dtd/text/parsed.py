"""The reading text of elements that lxml has parsed, for code that has such a tree and needs no way back to bytes.

It follows the same table as `Reading`, and has the DTD's entities expanded.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Generic, TypeVar

from izvod.core.phrasing import opening_words
from izvod.dtd.parser import Element, local_name
from izvod.dtd.text.elements import HEADERS, TYPED, ElementRole, main_form, names_of, role_of

Key = TypeVar("Key")

# Marks that XML itself cannot hold: "no space here", "a new stretch starts here" and "a word ends here".
_JOIN, _CUT, _EDGE = "\x00", "\x01", "\x02"
_JOINT = re.compile(rf"{_JOIN}({_CUT}?)[ \t\r\n]*")
_EDGE_IN_WORDS = re.compile(rf"{_EDGE}(?:(?<=[^\W_]{_EDGE})(?={_CUT}*[^\W_])|{_EDGE}+)")
_CUT_IN_WORD = re.compile(rf"{_CUT}(?<=\S{_CUT})([^\s{_CUT}]+)")
_GAPS = {ElementRole.BLOCK: " ", ElementRole.INSET: _EDGE, ElementRole.PHRASE: "", ElementRole.ALTERNATIVES: ""}
_HOLDERS = names_of(ElementRole.ALTERNATIVES)
_UNSEARCHED = HEADERS | {"fw", "ref", "formula"}


def role(element: Element) -> ElementRole:
    name = local_name(element)
    return role_of(name, element.get("type", "") if name in TYPED else "")


def is_comment(element: Element) -> bool:
    """Whether this is a working comment, which is never published."""
    return role(element) is ElementRole.COMMENT


def is_searched(element: Element, name: str) -> bool:
    """Whether the indexes of words take in an element that the running text flows past."""
    return name not in _UNSEARCHED and not (name == "note" and is_comment(element))


def main_reading(element: Element) -> Element | None:
    """The form of a `choice` or an `app` that is read. None for an `app` that only lists what other witnesses add."""
    index = main_form([(local_name(child), "") for child in element])
    return None if index is None else element[index]


def readings(element: Element) -> list[Element]:
    """The forms of a `choice` or an `app`, the main one first."""
    main = main_reading(element)
    forms = [child for child in element if local_name(child) not in ("", "note")]
    return sorted(forms, key=lambda form: form is not main)


class TextRun(Generic[Key]):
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
        if len(self.keys) == 1:
            return [(self.keys[0], self.text())]
        return zip(self.keys, _CUT_IN_WORD.sub(rf"\1{_CUT}", self.text()).split(_CUT), strict=True)


class TextWalk(Generic[Key]):
    """Reads elements into a `TextRun`.

    A subclass sees each in `visit`, and those that the text flows past in `aside`.
    """

    def __init__(self) -> None:
        self._known: dict[object, tuple[str, str | None]] = {}
        """By tag: the name, and what the tags read as if that is all that there is to the element."""

    def name_of(self, element: Element) -> str:
        """Its name in the table of elements; empty for an XML comment."""
        return local_name(element)

    def aside(self, element: Element, name: str, run: TextRun[Key]) -> None:
        """Meets a note, a running head, a form that is not the main one, or the like."""

    def visit_object(self, element: Element, name: str, run: TextRun[Key]) -> None:
        run.pieces.append(" ")
        self.aside(element, name, run)

    def visit(self, element: Element, name: str, run: TextRun[Key]) -> None:
        """Reads an element's content."""
        if name in _HOLDERS:
            self._visit_forms(element, run)
        elif len(element):
            self.read(element.text, element, run)
        elif text := element.text:
            run.pieces.append(text)

    def read(self, lead: str | None, members: Iterable[Element], run: TextRun[Key], tails: bool = True) -> None:
        """Reads some text, and the elements that follow it."""
        add, known = run.pieces.append, self._known
        if lead:
            add(lead)
        for member in members:
            name, gap = known.get(member.tag) or self._learn(member)
            if gap:
                add(gap)
                self.visit(member, name, run)
                add(gap)
            elif gap is not None:
                self.visit(member, name, run)
            elif name:
                self._read_special(member, name, run)
            if tails and (tail := member.tail):
                add(tail)

    def _learn(self, element: Element) -> tuple[str, str | None]:
        name = self.name_of(element)
        is_plain = name and name != "rdg" and name not in TYPED
        self._known[element.tag] = name, _GAPS.get(role_of(name)) if is_plain else None
        return self._known[element.tag]

    def _read_special(self, element: Element, name: str, run: TextRun[Key]) -> None:
        kind = role_of(name, element.get("type", "") if name in TYPED else "")
        if kind is ElementRole.MILESTONE or kind is ElementRole.LINE_BREAK:
            if element.get("break") == "no":
                run.join()
            elif kind is ElementRole.LINE_BREAK:
                run.pieces.append(" ")
            self.visit(element, name, run)
        elif kind is ElementRole.OBJECT:
            self.visit_object(element, name, run)
        elif kind is ElementRole.PHRASE and name != "rdg":
            self.visit(element, name, run)
        else:
            self.aside(element, name, run)

    def _visit_forms(self, element: Element, run: TextRun[Key]) -> None:
        forms = [(form, (self._known.get(form.tag) or self._learn(form))[0]) for form in element]
        main = main_form([(name, "") for _, name in forms])
        # White space between the forms only lays the source out.
        if (text := element.text) and not text.isspace():
            run.pieces.append(text)
        for number, (form, name) in enumerate(forms):
            if number == main:
                self.read("", [form], run, tails=False)
            elif name:
                self.aside(form, name, run)
            if (text := form.tail) and not text.isspace():
                run.pieces.append(text)


_KNOWN: dict[object, tuple[str, str | None]] = {}
"""Labels are many and short, so their walks share what they learn."""


class _LabelComplete(Exception):
    """A label has all the text that it needs."""


class _MainText(TextWalk[None]):
    def __init__(self, limit: int | None) -> None:
        self._known, self._limit = _KNOWN, limit

    def visit(self, element: Element, name: str, run: TextRun[None]) -> None:
        if (
            self._limit is not None
            and len("".join(run.pieces)) > self._limit
            and len(" ".join(run.text().split())) > self._limit
        ):
            raise _LabelComplete
        super().visit(element, name, run)

    def visit_object(self, element: Element, name: str, run: TextRun[None]) -> None:
        self.visit(element, name, run)


def plain_text(element: Element, *, limit: int | None = None) -> str:
    """An element's reading text on one line, without its notes; cut to `limit` characters."""
    raw = element.text or ""
    if len(element):
        run = TextRun(None)
        with suppress(_LabelComplete):
            _MainText(limit).visit(element, local_name(element), run)
        raw = run.text()
    return " ".join(raw.split()) if limit is None else opening_words(raw, limit)
