"""Rearranges an element's content until the edition DTD accepts it. No text is ever dropped."""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeAlias

from izvod.dtd.markup import escape, written_attributes
from izvod.dtd.text.elements import INLINE, MILESTONES
from izvod.pipelines.automark.tei.vocabulary import declarations


@dataclass(slots=True)
class TeiNode:
    name: str
    content: list["Item"] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)

    def text(self) -> str:
        inner = "".join(item if isinstance(item, str) else item.text() for item in self.content)
        return inner if self.name in INLINE else f" {inner} "


Item: TypeAlias = TeiNode | str

ANYWHERE = MILESTONES | {"note", "figure", "gap", "index"}
_TOP = {"head", "opener", "epigraph", "byline", "dateline", "salute", "signed"}
_BOTTOM = {"closer", "postscript", "trailer", "byline", "dateline", "salute", "signed"}
_BLOCKS = {"p", "lg", "sp", "castList", "quote", "list", "table", "bibl", "listBibl", "stage"}
_PAIRS = [{"sic", "corr"}, {"orig", "reg"}, {"abbr", "expan"}]
STRUCTURAL = _TOP | _BOTTOM | _BLOCKS - {"quote", "bibl", "stage"} | {"div", "l", "item", "row", "cell", "speaker"}


@dataclass(frozen=True)
class _Shape:
    """The content of an element that holds no text of its own."""

    body: set[str]
    filler: str
    """What anything else is put into."""
    top: set[str] = field(default_factory=set)
    bottom: set[str] = field(default_factory=set)
    free: Set[str] = ANYWHERE
    may_be_empty: bool = False


_SHAPES = {
    "div": _Shape(_BLOCKS | {"div"}, "p", _TOP, _BOTTOM, may_be_empty=True),
    "body": _Shape(_BLOCKS | {"div"}, "p", _TOP, _BOTTOM),
    "lg": _Shape({"l", "lg", "stage"}, "l", _TOP, _BOTTOM),
    "sp": _Shape({"p", "lg", "l", "stage", "quote", "list"}, "p", {"speaker"}),
    "epigraph": _Shape({"p", "lg", "quote", "bibl"}, "p", may_be_empty=True),
    "postscript": _Shape({"p", "lg"}, "p", {"head"}),
    "list": _Shape({"item"}, "item", {"head"}),
    "castList": _Shape({"castItem", "castGroup"}, "castItem", {"head"}),
    "castGroup": _Shape({"castItem", "castGroup", "roleDesc"}, "castItem", {"head"}),
    "table": _Shape({"row"}, "row", {"head"}),
    "row": _Shape({"cell"}, "cell", free=set()),
    "listBibl": _Shape({"bibl"}, "bibl", {"head"}, free=set()),
    "figure": _Shape(
        {"graphic", "formula", "head", "figDesc", "p"}, "p", free=MILESTONES | {"note"}, may_be_empty=True
    ),
    "app": _Shape({"rdg", "note"}, "rdg", {"lem"}, free=set(), may_be_empty=True),
    "front": _Shape({"div"}, "div", may_be_empty=True),
    "back": _Shape({"div"}, "div", may_be_empty=True),
}


def _name(item: Item) -> str:
    return item.name if isinstance(item, TeiNode) else ""


def is_blank(item: Item) -> bool:
    return isinstance(item, str) and not item.strip(" ")


class Fitter:
    def __init__(self) -> None:
        self.moved: Counter[tuple[str, str]] = Counter()
        """How often each element stood in a parent that may not hold it."""
        self._declared = declarations()

    def fit(self, node: TeiNode) -> TeiNode:
        """`node`, whose children are fitted already, made valid itself."""
        if node.name in _SHAPES:
            node.content = self._arranged(node, _SHAPES[node.name])
        elif node.name in ("choice", "index"):
            return self._pair(node)
        else:
            node.content = self._mixed(node.name, node.content)
        return node

    def unwrapped(self, node: TeiNode) -> list[Item]:
        identifier = node.attributes.get("xml:id")
        return [TeiNode("anchor", [], {"xml:id": identifier}), *node.content] if identifier else node.content

    def _mixed(self, parent: str, content: list[Item]) -> list[Item]:
        allowed = self._declared[parent].children
        if all(isinstance(item, str) or item.name in allowed for item in content):
            return content
        fitted: list[Item] = []
        for item in _lines_grouped(content) if "lg" in allowed else content:
            if isinstance(item, str) or item.name in allowed:
                fitted.append(item)
                continue
            self.moved[item.name, parent] += 1
            if "p" in allowed and item.name in STRUCTURAL and item.name not in _SHAPES:
                fitted.append(self._renamed(item, "p"))
            elif item.name == "graphic" and "figure" in allowed:
                fitted.append(TeiNode("figure", [item]))
            elif item.name in INLINE or "anchor" not in allowed:
                space = "" if item.name in INLINE - {"choice", "app", "lem", "rdg"} else " "
                inner = self.unwrapped(item) if "anchor" in allowed else item.content
                fitted += [space, *self._mixed(parent, inner), space]
            else:
                new_line = item.name in STRUCTURAL and "p" not in allowed and not all(map(is_blank, fitted[-2:]))
                fitted += [" ", *([TeiNode("lb")] if new_line else []), *self._mixed(parent, self.unwrapped(item)), " "]
        return fitted

    def _renamed(self, node: TeiNode, name: str) -> TeiNode:
        kept = {key: value for key, value in node.attributes.items() if key in ("xml:id", "n", "rend", "xml:lang")}
        return self.fit(TeiNode(name, node.content, kept))

    def _pair(self, node: TeiNode) -> TeiNode:
        parts = [item for item in node.content if not is_blank(item)]
        names = [_name(part) for part in parts]
        if (
            (len(names) == 2 and set(names) in _PAIRS)
            if node.name == "choice"
            else names in (["term"], ["term", "index"])
        ):
            strip(node)
            return node
        self.moved[", ".join(filter(None, names)), node.name] += 1
        node.content = [item for part in parts for item in (part, " ")][:-1]
        return self._renamed(node, "seg" if node.name == "choice" else "note")

    def _arranged(self, node: TeiNode, shape: _Shape) -> list[Item]:
        content = node.content if "l" in shape.body else _lines_grouped(node.content, "lg" in shape.body)
        start = 0
        for position, item in enumerate(content):
            name = _name(item)
            if name in shape.top and not (start and name in ("speaker", "lem")):
                start = position + 1
            elif not (is_blank(item) or name in shape.free):
                break
        end = len(content)
        for position in reversed(range(start, end)):
            name = _name(content[position])
            if name in shape.bottom:
                end = position
            elif not (is_blank(content[position]) or name in shape.free):
                break
        body = self._body(node.name, content[start:end], shape)
        if not any(_name(item) in shape.body for item in body) and (end < len(content) or not shape.may_be_empty):
            body.append(self.fit(TeiNode(shape.filler)))
        return [item for item in (*content[:start], *body, *content[end:]) if not is_blank(item)]

    def _body(self, parent: str, content: list[Item], shape: _Shape) -> list[Item]:
        if shape.filler == "p" and "div" in shape.body:
            content = self._divided(content)
        body: list[Item] = []
        loose: list[Item] = []
        for item in [*content, TeiNode(shape.filler)]:
            name = _name(item)
            if is_blank(item) or name in shape.free:
                (loose if loose else body).append(item)
            elif name in shape.body or (name in STRUCTURAL and shape.filler not in ("div", "row", "rdg")):
                if loose:
                    body.append(self.fit(TeiNode(shape.filler, loose)))
                    loose = []
                body += [item] if name in shape.body else self._forced(item, parent, shape)
            else:
                loose.append(item)
        return body[:-1]

    def _forced(self, item: Item, parent: str, shape: _Shape) -> list[Item]:
        assert isinstance(item, TeiNode)
        self.moved[item.name, parent] += 1
        if item.name in self._declared[shape.filler].children:
            return [TeiNode(shape.filler, [item])]
        if item.name in _SHAPES:
            return self._body(parent, self.unwrapped(item), shape)
        return [self._renamed(item, shape.filler)]

    def _divided(self, content: list[Item]) -> list[Item]:
        """A heading amid the text opens a division, and so does text that follows one."""
        arranged: list[Item] = []
        opened: list[Item] = []
        divided = False
        for item in [*content, TeiNode("div")]:
            name = _name(item)
            if opened and (name == "div" or (name == "head" and any(_name(one) in _BLOCKS for one in opened))):
                arranged.append(self.fit(TeiNode("div", opened)))
                opened = []
            divided = divided or name in ("div", "head")
            stays = name == "div" or not divided or (not opened and (is_blank(item) or name in ANYWHERE))
            (arranged if stays else opened).append(item)
        return arranged[:-1]


def _lines_grouped(content: list[Item], wanted: bool = True) -> list[Item]:
    if not wanted or not any(_name(item) == "l" for item in content):
        return content
    grouped: list[Item] = []
    for is_line, items in groupby(content, lambda item: _name(item) == "l" or is_blank(item)):
        run = list(items)
        lines = [item for item in run if not is_blank(item)]
        grouped += [TeiNode("lg", lines)] if is_line and lines else run
    return grouped


def strip(item: Item) -> None:
    """Take the spaces from either end of an element's text."""
    if isinstance(item, TeiNode):
        for end, stripper in ((0, str.lstrip), (-1, str.rstrip)):
            while item.content and isinstance(text := item.content[end], str):
                if stripped := stripper(text, " "):
                    item.content[end] = stripped
                    break
                del item.content[end]


def serialise(node: TeiNode, in_line: bool = False) -> str:
    """One paragraph or verse line to a line of the file."""
    start = node.name + written_attributes(node.attributes)
    if declarations()[node.name].empty:
        return f"<{start}/>"
    if node.name in _SHAPES and not in_line and node.name not in ("row", "figure"):
        inner = "\n" + "".join(f"{serialise(item)}\n" for item in node.content if isinstance(item, TeiNode))
    else:
        if node.name not in INLINE:
            strip(node)
        inner = "".join(escape(item) if isinstance(item, str) else serialise(item, True) for item in node.content)
        inner = inner if in_line else re.sub("  +", " ", inner)
    return f"<{start}>{inner}</{node.name}>"
