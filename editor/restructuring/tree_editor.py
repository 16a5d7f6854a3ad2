"""A text as a tree that may be rearranged, and then written back as one change."""

from collections.abc import Iterator
from itertools import pairwise

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.content_model import TEXT
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import Data, difference, encoded, size
from izvod.dtd.text.elements import HEADERS, ElementRole, role_of
from izvod.dtd.text.tree import SPACE, ElementNode, SourceNode, TextNode, is_space, parse_tree
from izvod.editor.change import Change

_DEEPEST = 200
_INSETS = ("quote", "stage", "bibl")


def name_of(node: SourceNode | None) -> str:
    return node.name if isinstance(node, ElementNode) else ""


def has_words(node: SourceNode) -> bool:
    """Whether it is text, or a CDATA section, with more than white space in it."""
    return node.start_tag.startswith("<![CDATA[") if isinstance(node, ElementNode) else not is_space(node)


class TreeEditor:
    """The white space between blocks is taken out of the tree, and comes back wherever the neighbours are the same.

    `caret` is the node at whose first words the caret is to stand afterwards.
    """

    def __init__(self, data: Data, grammar: Grammar, newline: str = "\n", in_any_dtd: bool = False) -> None:
        self.knows_fragments = {"body", "div", "p", "head"} <= grammar.elements.keys()
        if not (in_any_dtd or self.knows_fragments):
            raise Refused(tr("This command is for texts in the edition's markup, and this one has another DTD."))
        self.grammar = grammar
        self.caret: SourceNode | None = None
        self._data, self._newline = bytes(data), newline
        self.root = parse_tree(self._data)
        self._gaps: dict[tuple[SourceNode, SourceNode], str] = {}
        self._indents: dict[SourceNode, str] = {}
        self._take_out_gaps(self.root, 0)
        self._faults = self._count_faults()

    def is_block(self, node: SourceNode) -> bool:
        """Whether it stands on lines of its own. A quotation or a stage direction may also run within a line."""
        if not isinstance(node, ElementNode) or node.name == "figure":
            return False
        if node.name not in _INSETS:
            return role_of(node.name) is ElementRole.BLOCK
        return _has_block(node) or (node.parent is not None and self.holds_blocks(node.parent))

    def holds_blocks(self, element: ElementNode) -> bool:
        """Whether white space between its children means nothing."""
        if element.name in self.grammar.elements and not self.grammar.allows_text(element.name):
            return role_of(element.name) is ElementRole.BLOCK and element.name != "figure"
        return bool(element.name) and _has_block(element) and not any(map(_is_wording, element.children))

    def node_at(self, offset: int) -> SourceNode:
        """The innermost node that held this byte, or began at it, before any change."""
        node: SourceNode = self.root
        while isinstance(node, ElementNode) and node.content_start <= offset:
            following = next((child for child in node.children if offset < child.end), None)
            if following is None or offset >= node.content_end:
                break
            node = following
        if any(name_of(outer) in HEADERS for outer in (node, *node.ancestors())):
            raise Refused(tr("Put the caret in the text, not in the header."))
        return node

    def is_valid(self, element: ElementNode) -> bool:
        """Whether the DTD accepts its children."""
        names = [TEXT if has_words(node) else name_of(node) for node in element.children]
        return element.name not in self.grammar.elements or self.grammar.accepts(element.name, [*filter(None, names)])

    def source(self) -> tuple[bytes, int | None]:
        """The text as it is now, and the offset of the caret. It is refused if it has become less valid."""
        if self._count_faults() > self._faults:
            raise Refused(tr("The DTD does not allow that here. Nothing was changed."))
        pieces: list[str] = []
        caret, is_due = None, False
        for node, text in self._written(self.root):
            is_due = is_due or node is self.caret
            if is_due and caret is None and self._takes_caret(node):
                caret = size("".join(pieces) + text)
            pieces.append(text)
        return encoded("".join(pieces)), caret

    def change(self) -> Change:
        data, caret = self.source()
        return Change(difference(self._data, data), None if caret is None else (caret, caret))

    def _takes_caret(self, node: SourceNode | None) -> bool:
        return isinstance(node, ElementNode) and bool(node.end_tag) and self.grammar.allows_text(node.name)

    def _take_out_gaps(self, element: ElementNode, depth: int) -> None:
        if depth > _DEEPEST:
            raise Refused(tr("The elements are nested more than {limit} deep.", limit=_DEEPEST))
        for child in element.children:
            if isinstance(child, ElementNode):
                _require_well_formed(child)
                self._take_out_gaps(child, depth + 1)
        if self.holds_blocks(element):
            previous: SourceNode = element
            gap = ""
            for node in [*element.children, element]:
                if is_space(node):
                    gap = node.source()
                    continue
                self._gaps[previous, node] = gap
                self._indents.setdefault(node, gap[len(gap.rstrip(" \t")) :] if gap.strip(" \t") else "")
                previous, gap = node, ""
            element.children = [node for node in element.children if not is_space(node)]

    def _written(self, element: ElementNode) -> Iterator[tuple[SourceNode | None, str]]:
        start, end = element.tags() if element.children else (element.start_tag, element.end_tag)
        yield element, start
        is_laid_out = self.holds_blocks(element)
        children = [node for node in element.children if not (is_laid_out and is_space(node))]
        for previous, node in pairwise([element, *children, element]):
            if is_laid_out:
                yield None, self._gaps.get((previous, node), self._newline + self._indents.get(node, ""))
            if isinstance(node, TextNode):
                yield None, node.raw
            elif isinstance(node, ElementNode) and node is not element:
                yield from self._written(node)
        yield None, end

    def _count_faults(self) -> int:
        return sum(not self.is_valid(element) for element in self.root.descendants())


def _has_block(element: ElementNode) -> bool:
    return any(
        name not in ("", "figure") and role_of(name) is ElementRole.BLOCK for name in map(name_of, element.children)
    )


def _is_wording(node: SourceNode) -> bool:
    return has_words(node) or role_of(name_of(node)) in (
        ElementRole.PHRASE,
        ElementRole.ALTERNATIVES,
        ElementRole.OBJECT,
    )


def _require_well_formed(element: ElementNode) -> None:
    tag = element.start_tag
    if element.name:
        is_sound = tag.endswith("/>") or element.end_tag[2:-1].strip(SPACE) == tag[1:-1].split(maxsplit=1)[0]
    else:
        is_sound = tag.startswith(("<!", "<?")) and tag.endswith(">")
    if not is_sound:
        raise Refused(tr("The text is not well-formed near {tag}. Fix that first.", tag=tag[:40]))
