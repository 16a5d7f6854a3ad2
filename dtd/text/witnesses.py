"""The witnesses that a text lists, and the sigla by which its readings name them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lxml import etree

from izvod.dtd.markup import NAME_REST, NAME_START, escape, written_attributes
from izvod.dtd.parser import Element
from izvod.dtd.text.edits import Edit, decoded, encoded
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tokens import VALUE, TokenKind, scan_for
from izvod.dtd.text.tree import ElementNode, SourceNode, is_space, parse_tree

_ID = re.compile(rb"xml:id\s*=\s*(%b)" % VALUE)
_RECORDS = frozenset({"witness", "bibl", "biblStruct", "monogr", "imprint", "msDesc", "msIdentifier"})
"""Their parts often stand side by side with no punctuation."""


@dataclass(frozen=True, slots=True)
class Witness:
    """One manuscript or printing. `start` and `end` are those of its element."""

    id: str
    siglum: str
    """What readers see: its `n`, else its `abbr` or `idno` of the type siglum, else its id."""
    description: str
    start: int = -1
    end: int = -1

    def source(self) -> str:
        values = {"xml:id": self.id} | ({} if self.siglum == self.id else {"n": self.siglum})
        return f"<witness{written_attributes(values)}>{escape(self.description)}</witness>"


def named_ids(wit: str) -> list[str]:
    """The ids in the value of a `wit` attribute, without their `#`."""
    return [name.removeprefix("#") for name in wit.split()]


def witnesses_in(data: bytes) -> list[Witness]:
    """The witnesses of a text, which may be half typed, in their order. One with no id is left out."""
    found, start = [], -1
    for tag in scan_for(data, ["witness"]):
        if tag.kind is not TokenKind.CLOSE:
            start = tag.start
        if tag.kind is not TokenKind.OPEN and start >= 0:
            found.append(_witness(parse_tree(data[start : tag.end]).elements()[0], start))
            start = -1
    return [witness for witness in found if witness.id]


def witnesses_of(root: Element) -> list[Witness]:
    """The same for a tree that lxml has parsed. The offsets then mean nothing."""
    sources = (etree.tostring(one, encoding="unicode", with_tail=False) for one in root.iter("{*}witness"))
    return [_witness(one, 0) for one in parse_tree("".join(sources)).elements() if one.get("xml:id")]


def new_witnesses(data: bytes, descriptions: Mapping[str, str]) -> list[Witness]:
    """Witnesses with these sigla and descriptions. Each has its siglum for an id, as far as XML and the text allow."""
    taken = {decoded(value[1:-1]) for value in _ID.findall(data)}
    found = []
    for siglum, description in descriptions.items():
        stem = re.sub(f"[^{NAME_REST}]", "_", siglum)
        name = stem = stem if re.match(f"[{NAME_START}]", stem) else f"w{stem}"
        number = 1
        while name in taken:
            name = f"{stem}-{(number := number + 1)}"
        taken.add(name)
        found.append(Witness(name, siglum, description))
    return found


def witnesses_listed(data: bytes, witnesses: Sequence[Witness]) -> list[Edit]:
    """The insertion that adds witnesses to the text's list, or starts one. None is made in a text with no header."""
    items = "".join(f"\n{witness.source()}" for witness in witnesses)
    ends = {tag.name: tag for tag in scan_for(data, ("listWit", "fileDesc")) if tag.kind is TokenKind.CLOSE}
    if items and "listWit" in ends:
        offset = len(data[: ends["listWit"].start].rstrip())
        return [Edit(offset, offset, items)]
    if items and "fileDesc" in ends:
        # A description of the source in paragraphs cannot hold a list, so the list gets one of its own.
        offset = len(data[: ends["fileDesc"].start].rstrip())
        return [Edit(offset, offset, f"\n<sourceDesc><listWit>{items}\n</listWit></sourceDesc>")]
    return []


def _witness(element: ElementNode, start: int) -> Witness:
    marks = [one for one in element.descendants("abbr", "idno") if one.get("type") == "siglum"]
    siglum = element.get("n").strip() or (_words(marks[0]) if marks else "") or element.get("xml:id")
    for mark in marks:
        mark.children.clear()
    return Witness(element.get("xml:id"), siglum, _words(element), start, start + element.end)


def _words(node: SourceNode) -> str:
    if isinstance(node, ElementNode) and node.name in _RECORDS:
        parts = [one for one in node.children if not is_space(one)]
        if all(isinstance(one, ElementNode) for one in parts):
            said = [words for part in parts if (words := _words(part))]
            return "".join(words + (" " if words[-1] in ".,;:" else ", ") for words in said[:-1]) + "".join(said[-1:])
    return one_line(encoded(node.source()))
