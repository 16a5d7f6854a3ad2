"""Rearranges an element's content until the edition DTD accepts it. No text is ever dropped."""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, field

from izvod.dtd.content_model import START, TEXT
from izvod.dtd.text.elements import INLINE, MILESTONES
from izvod.pipelines.automark.tei.nodes import RAW, Item, TeiNode, is_blank, is_unseen, name_of, unwrapped
from izvod.pipelines.automark.tei.vocabulary import LOOSER, declarations

ANYWHERE = MILESTONES | {"note", "figure", "gap", "index", "app"}
_TOP = {"head", "opener", "epigraph", "argument", "byline", "dateline", "salute", "signed"}
_BOTTOM = {"closer", "postscript", "trailer", "byline", "dateline", "salute", "signed"}
_INSETS = {"quote", "cit", "bibl", "label", "stage"}
BLOCKS = _INSETS | {"p", "lg", "sp", "castList", "list", "table", "listBibl", "listWit", "listPerson", "listPlace"}
STRUCTURAL = _TOP | _BOTTOM | BLOCKS - _INSETS | {"div", "l", "item", "row", "cell", "speaker", "titlePage", "set"}
STRUCTURAL |= {"docTitle", "titlePart", "docImprint", "person", "personGrp", "place", "witness", "text", "group"}
_ENTRIES = ("person", "personGrp", "place")
_WITHOUT_SPACES = ("app", "choice", "subst", "gap", "index")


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
    "div": _Shape(BLOCKS | {"div"}, "p", _TOP, _BOTTOM, may_be_empty=True),
    "body": _Shape(BLOCKS | {"div"}, "p", _TOP, _BOTTOM),
    "lg": _Shape({"l", "lg", "stage", "label"}, "l", _TOP, _BOTTOM),
    "sp": _Shape({"p", "lg", "l", "stage", "quote", "list"}, "p", {"speaker"}),
    "epigraph": _Shape({"p", "lg", "quote", "cit", "bibl"}, "p", may_be_empty=True),
    "postscript": _Shape({"p", "lg"}, "p", {"head"}),
    "list": _Shape({"item"}, "item", {"head"}),
    "castList": _Shape({"castItem", "castGroup"}, "castItem", {"head"}),
    "castGroup": _Shape({"castItem", "castGroup", "roleDesc"}, "castItem", {"head"}),
    "table": _Shape({"row"}, "row", {"head"}),
    "row": _Shape({"cell"}, "cell", free=set()),
    "listBibl": _Shape({"bibl", "biblStruct", "msDesc", "listBibl"}, "bibl", {"head"}, free=set()),
    "figure": _Shape(
        {"graphic", "formula", "head", "figDesc", "p"}, "p", free=MILESTONES | {"note"}, may_be_empty=True
    ),
    "app": _Shape({"rdg", "note"}, "rdg", {"lem"}, free=set(), may_be_empty=True),
    "front": _Shape({"div"}, "div", may_be_empty=True),
    "back": _Shape({"div"}, "div", may_be_empty=True),
}


class Fitter:
    def __init__(self) -> None:
        self.moved: Counter[tuple[str, str]] = Counter()
        """How often each element stood in a parent that may not hold it."""
        self._declared = declarations()

    def fit(self, node: TeiNode) -> TeiNode:
        """`node`, whose children are fitted already, made valid itself. It may come back under a looser name."""
        if self._declared[node.name].model.allows_text:
            node.content = self._mixed(node.name, node.content)
        elif self.accepts(node):
            if node.name in _WITHOUT_SPACES:
                node.content = [item for item in node.content if not is_blank(item)]
        elif node.name in _SHAPES:
            node.content = self._arranged(node, _SHAPES[node.name])
        elif node.name in _ENTRIES:
            node.content = self._with_notes(node)
        else:
            return self._loosened(node)
        return node

    def accepts(self, node: TeiNode) -> bool:
        names = (name_of(item) or TEXT for item in node.content if not is_unseen(item))
        return self._declared[node.name].model.accepts(names)

    def _mixed(self, parent: str, content: list[Item]) -> list[Item]:
        allowed = self._declared[parent].children | {"", RAW}
        if all(name_of(item) in allowed for item in content):
            return content
        fitted: list[Item] = []
        for item in _lines_grouped(content, "lg" in allowed and "l" not in allowed):
            if isinstance(item, str) or item.name in allowed:
                fitted.append(item)
                continue
            if item.name == "anchor" and item.origin is None:
                continue
            self.moved[item.name, parent] += 1
            if "p" in allowed and item.name in STRUCTURAL and self._declared[item.name].model.allows_text:
                fitted.append(self._renamed(item, "p"))
            elif item.name == "graphic" and "figure" in allowed:
                fitted.append(TeiNode("figure", [item]))
            elif item.name in INLINE or "lb" not in allowed:
                space = "" if item.name in INLINE - {"choice", "app", "lem", "rdg"} else " "
                fitted += [space, *self._mixed(parent, unwrapped(item)), space]
            else:
                new_line = item.name in STRUCTURAL and "p" not in allowed and not all(map(is_unseen, fitted[-3:]))
                fitted += [" ", *([TeiNode("lb")] if new_line else []), *self._mixed(parent, unwrapped(item)), " "]
        return fitted

    def _renamed(self, node: TeiNode, name: str) -> TeiNode:
        kept = {key: value for key, value in node.attributes.items() if key in ("xml:id", "n", "rend", "xml:lang")}
        return self.fit(TeiNode(name, node.content, kept, node.origin))

    def _loosened(self, node: TeiNode) -> TeiNode:
        parts = [item for item in node.content if not is_blank(item)]
        self.moved[
            ", ".join(dict.fromkeys(name_of(one) or TEXT for one in parts if not is_unseen(one))), node.name
        ] += 1
        if node.name != "subst":
            node.content = [item for part in parts for item in (part, " ")][:-1]
        return self._renamed(node, LOOSER.get(node.name, "div"))

    def _with_notes(self, entry: TeiNode) -> list[Item]:
        """Whatever else is said of a person or a place becomes a note on it."""
        model, state = self._declared[entry.name].model, START
        fitted: list[Item] = []
        for position, item in enumerate(entry.content):
            if not is_unseen(item):
                # Inner places come last, so one that anything follows is put in a note too.
                is_early = name_of(item) == "place" and any(
                    not is_unseen(one) and name_of(one) != "place" for one in entry.content[position:]
                )
                if is_early or name_of(item) not in model.moves(state):
                    item = self.fit(TeiNode("note", [item]))
                state = model.moves(state)[name_of(item)]
            fitted.append(item)
        return fitted

    def _arranged(self, node: TeiNode, shape: _Shape) -> list[Item]:
        content = node.content if "l" in shape.body else _lines_grouped(node.content, "lg" in shape.body)
        start = 0
        for position, item in enumerate(content):
            name = name_of(item)
            if name in shape.top and not (start and name in ("speaker", "lem")):
                start = position + 1
            elif not (is_unseen(item) or name in shape.free):
                break
        end = len(content)
        for position in reversed(range(start, end)):
            name = name_of(content[position])
            if name in shape.bottom:
                end = position
            elif not (is_unseen(content[position]) or name in shape.free):
                break
        body = self._body(node.name, content[start:end], shape)
        if not any(name_of(item) in shape.body for item in body) and (end < len(content) or not shape.may_be_empty):
            body.append(self.fit(TeiNode(shape.filler)))
        return [item for item in (*content[:start], *body, *content[end:]) if not is_blank(item)]

    def _body(self, parent: str, content: list[Item], shape: _Shape) -> list[Item]:
        if shape.filler == "p" and "div" in shape.body:
            content = self._divided(content)
        body: list[Item] = []
        loose: list[Item] = []
        for item in [*content, TeiNode(shape.filler)]:
            name = name_of(item)
            if is_unseen(item) or name in shape.free:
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
        if not self._declared[item.name].model.allows_text:
            return self._body(parent, unwrapped(item), shape)
        return [self._renamed(item, shape.filler)]

    def _divided(self, content: list[Item]) -> list[Item]:
        """A heading amid the text opens a division, and so does text that follows one."""
        arranged: list[Item] = []
        opened: list[Item] = []
        divided = False
        for item in [*content, TeiNode("div")]:
            name = name_of(item)
            if opened and (name == "div" or (name == "head" and any(name_of(one) in BLOCKS for one in opened))):
                arranged.append(self.fit(TeiNode("div", opened)))
                opened = []
            divided = divided or name in ("div", "head")
            stays = name == "div" or not divided or (not opened and (is_unseen(item) or name in ANYWHERE))
            (arranged if stays else opened).append(item)
        return arranged[:-1]


def _lines_grouped(content: list[Item], wanted: bool = True) -> list[Item]:
    """Loose lines of verse become stanzas. A line break between two lines parts them, but a page or a note does not."""
    if not wanted or not any(name_of(item) == "l" for item in content):
        return content
    grouped: list[Item] = []
    stanza: TeiNode | None = None
    between: list[Item] = []
    for item in content:
        if name_of(item) == "l":
            if stanza is None:
                grouped.append(stanza := TeiNode("lg"))
            stanza.content += [*(one for one in between if not is_blank(one)), item]
            between = []
        elif stanza and (is_unseen(item) or name_of(item) in ANYWHERE - {"lb"}):
            between.append(item)
        else:
            grouped += [*between, item]
            stanza, between = None, []
    return grouped + between
