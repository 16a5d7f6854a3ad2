"""Pairing start and end tags so that one slip makes one problem, at the tag where it was made."""

import re
from collections import Counter
from dataclasses import dataclass

from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import Edit
from izvod.validator import codes
from izvod.validator.problems import Finding, Fix, replacement

_TYPE = re.compile(rb"""\stype\s*=\s*["']([^"']*)""")
_LINE_END = re.compile(rb"[\r\n]")
_LINE_OF_TEXT = re.compile(rb"[\r\n][ \t]*[^<\s]")


@dataclass(slots=True)
class _TagSpan:
    name: bytes
    start: int
    end: int


@dataclass(slots=True)
class _UnclosedElement(_TagSpan):
    """An open element, with the clues to where it should have ended, in case it never does."""

    allowed: frozenset[bytes] | None = None
    """Its possible children, where the DTD tells."""
    intruder: _TagSpan | None = None
    """The first child that looks more like something that follows it."""
    stray: _TagSpan | None = None
    """The first end tag directly inside it that closed nothing."""
    suspect: "_UnclosedElement | None" = None
    """A closed element of its name inside it that has an intruder, and so may have taken this one's end tag."""


class TagPairer:
    """Pairs start tags with end tags.

    Takes the tags in order. `findings` is complete after `finish`.
    """

    def __init__(self, data: bytes, grammar: Grammar | None) -> None:
        self._data = data
        self._grammar = grammar
        models = grammar.elements if grammar else {}
        self._children = {name.encode(): frozenset(map(str.encode, model.children)) for name, model in models.items()}
        self._stack: list[_UnclosedElement] = []
        self._open: Counter[bytes] = Counter()
        self._found: dict[int, Finding] = {}
        self._cut_short: dict[bytes, tuple[_UnclosedElement, _TagSpan, int]] = {}

    @property
    def depth(self) -> int:
        return len(self._stack)

    @property
    def findings(self) -> list[Finding]:
        return list(self._found.values())

    def whole(self, name: bytes, start: int, end: int) -> None:
        """Take note of a child of the innermost open element."""
        if not self._stack or (parent := self._stack[-1]).intruder:
            return
        if parent.allowed is None or name in parent.allowed:
            if name == parent.name and self._are_twins(parent, _TagSpan(name, start, end)):
                parent.intruder = _TagSpan(name, start, end)
        elif name == parent.name or any(name in (outer.allowed or ()) for outer in self._stack[-4:-1]):
            parent.intruder = _TagSpan(name, start, end)

    def open(self, name: bytes, start: int, end: int) -> None:
        self.whole(name, start, end)
        self._stack.append(_UnclosedElement(name, start, end, self._children.get(name)))
        self._open[name] += 1

    def close(self, name: bytes, start: int, end: int) -> None:
        if not self._open[name]:
            self._stray(_TagSpan(name, start, end))
            return
        while self._stack[-1].name != name:
            self._abandon(_TagSpan(name, start, end))
        closed = self._stack.pop()
        self._open[name] -= 1
        if self._stack and (parent := self._stack[-1]).name == name and not parent.suspect:
            parent.suspect = closed if closed.intruder else closed.suspect

    def finish(self) -> None:
        while self._stack:
            self._abandon(_TagSpan(b"", len(self._data), len(self._data)))

    def _are_twins(self, outer: _TagSpan, inner: _TagSpan) -> bool:
        """Whether two tags of one name look like siblings. Of divisions with no type or indent there is no telling."""
        looks = self._looks(outer)
        return looks == self._looks(inner) and (outer.name != b"div" or looks != (b"", 0))

    def _looks(self, tag: _TagSpan) -> tuple[bytes, int]:
        kind = _TYPE.search(self._data, tag.start, self._data.find(b">", tag.start))
        before = self._data[max(0, tag.start - 80) : tag.start]
        return kind[1] if kind else b"", len(before) - len(before.rstrip(b" \t"))

    def _stray(self, tag: _TagSpan) -> None:
        name = tag.name.decode()
        inner, outer, depth = self._cut_short.pop(tag.name, (None, tag, 0))
        if inner and depth == len(self._stack) and self._data.count(b"\n", outer.start, tag.start) <= 1:
            message = tr(
                "<{inner}> opens inside <{outer}> but closes outside it. Close <{inner}> first.",
                inner=name,
                outer=outer.name.decode(),
            )
            edits = Edit(outer.start, outer.start, f"</{name}>"), Edit(tag.start, tag.end, "")
            fix = Fix(tr("Close <{name}>", name=name), edits)
            self._found[inner.start] = Finding(codes.TAGS_OVERLAP, message, inner.start, inner.end, name, (fix,))
            return
        if self._stack and not self._stack[-1].stray and not self._stack[-1].intruder:
            self._stack[-1].stray = tag
        message = tr("</{name}> closes nothing. Delete it, or add <{name}> before it.", name=name)
        fix = replacement(tr("Delete it"), tag.start, tag.end, "")
        self._found[tag.start] = Finding(codes.TAG_UNOPENED, message, tag.start, tag.end, name, (fix,))

    def _abandon(self, closer: _TagSpan) -> None:
        """The innermost element is still open where `closer` ends one around it."""
        element = self._stack.pop()
        self._open[element.name] -= 1
        name = element.name.decode()
        if self._grammar and self._grammar.is_empty(name):
            message = tr("<{name}> holds nothing, so its tag must end with “/>”.", name=name)
            fix = replacement(tr("Close <{name}>", name=name), element.end - 1, element.end - 1, "/")
            self._found[element.start] = Finding(codes.TAG_UNCLOSED, message, element.start, element.end, name, (fix,))
        elif self._children and element.allowed is None and not name.isascii() and not element.stray:
            self._found[element.start] = bare_bracket(element.start)
        elif element.stray:
            self._found[element.stray.start] = self._mismatch(element, element.stray)
        else:
            culprit = element if element.intruder else element.suspect or element
            end = self._likely_end(culprit, closer.start)
            fix = replacement(tr("Close <{name}>", name=name), end, end, f"</{name}>")
            message = tr("<{name}> is never closed. Add </{name}> where it ends.", name=name)
            self._found[culprit.start] = Finding(codes.TAG_UNCLOSED, message, culprit.start, culprit.end, name, (fix,))
            self._cut_short[element.name] = culprit, closer, len(self._stack) - 1 - self._open_above(closer)
        if self._stack and element.intruder:
            self.whole(element.intruder.name, element.intruder.start, element.intruder.end)

    def _open_above(self, closer: _TagSpan) -> int:
        """How many more elements `closer` cuts short; past a few, the count no longer matters."""
        return next((count for count, outer in enumerate(self._stack[:-9:-1]) if outer.name == closer.name), 0)

    def _mismatch(self, element: _UnclosedElement, stray: _TagSpan) -> Finding:
        name, other = element.name.decode(), stray.name.decode()
        fixes = [replacement(tr("Change to {tag}", tag=f"</{name}>"), stray.start, stray.end, f"</{name}>")]
        if stray.name in self._children:
            start = element.start + 1
            renaming = replacement(
                tr("Change the start tag to <{name}>", name=other), start, start + len(element.name), other
            )
            fixes.insert(0 if element.allowed is None else 1, renaming)
        message = tr("<{name}> is closed by </{other}>. Give both tags one name.", name=name, other=other)
        return Finding(codes.TAG_MISMATCHED, message, stray.start, stray.end, name, tuple(fixes))

    def _likely_end(self, element: _UnclosedElement, limit: int) -> int:
        data = self._data
        end = element.intruder.start if element.intruder else limit
        line_end = _LINE_END.search(data, element.end, end)
        if line_end and self._grammar and self._grammar.allows_text(element.name.decode()):
            # A paragraph typed on one line ends with that line, even if what follows could stand inside it.
            line = data[element.end : line_end.start()]
            is_balanced = line.count(b"<") == 2 * line.count(b"</") + line.count(b"/>")
            if line.strip() and is_balanced and not _LINE_OF_TEXT.search(data, line_end.start(), end):
                return line_end.start()
        while end > element.end and data[end - 1] in b" \t\r\n":
            end -= 1
        return end


def bare_bracket(offset: int) -> Finding:
    fix = replacement(tr("Write {text}", text="&lt;"), offset, offset + 1, "&lt;")
    return Finding(codes.LESS_THAN_BARE, tr("In text, “<” is written &lt;."), offset, offset + 1, "", (fix,))
