"""Cutting the markup of a work in two, and making one of two."""

from collections.abc import Callable

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import Target, escape
from izvod.dtd.survey import LINK_ATTRIBUTES
from izvod.dtd.text.elements import HEADERS
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, anchor_for, position
from izvod.editor.restructuring.nodes import cut, is_mark, new, take, twin, with_its_page, words_of
from izvod.editor.restructuring.repairs import repair_fragment, repair_group
from izvod.editor.restructuring.selection import block_around
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words, name_of

_LONGEST_TITLE = 80


def keep_half(text: TreeEditor, offset: int, second: bool) -> None:
    """Keep what stands before the block at `offset`, or that block and the rest.

    A page that the halves share is marked in both.
    """
    body = part_of(text, "body")
    node: SourceNode = block_around(text, text.node_at(offset))
    if body not in node.ancestors() or any(outer.name in ("note", "table") for outer in node.ancestors()):
        raise Refused(tr("A work can be split only in its main text, outside notes and tables."))
    while node.parent and node.parent is not body and all(map(is_mark, node.parent.children[: position(node)[1]])):
        node = node.parent
    index, halves = cut(position(node)[0], with_its_page(node), body)
    if all(map(is_mark, body.children[:index])):
        raise Refused(tr("The work starts here already. Put the caret where the next one is to start."))
    dropped = new("div", take(body, 0, index) if second else take(body, index))
    whole, _ = position(body)
    whole.children = [one for one in whole.children if name_of(one) != ("front" if second else "back")]
    pages = list(dropped.descendants("pb"))
    if second and pages and not _opens_with_page(body):
        page = ElementNode("pb", pages[-1].start_tag, pages[-1].end_tag)
        for name in ("xml:id", "break"):
            page.set(name, "")
        body.splice(0, 0, [page])
    for half in [*halves[second::2], body]:
        (repair_fragment if half.name in ("div", "body") else repair_group)(text, half)


def append_work(text: TreeEditor, other: TreeEditor) -> ElementNode:
    """Put the text of `other` after this one. Gives its first element."""
    body, addition = part_of(text, "body"), part_of(other, "body")
    whole, other_whole = position(body)[0], position(addition)[0]
    pages, repeated = list(body.descendants("pb")), next(addition.descendants("pb"), None)
    if pages and repeated and _opens_with_page(addition) and _is_same_page(pages[-1], repeated):
        parent, index = position(repeated)
        parent.splice(index, index + 1, anchor_for(repeated))
    outer = [one for one in (addition, *addition.ancestors(), *other_whole.elements("front", "back")) if one.name]
    front = [node for part in other_whole.elements("front") for node in part.children]
    nodes = [*addition.children, *(anchor for one in outer for anchor in anchor_for(one))]
    language = other_whole.get("xml:lang")
    start = len(body.children)
    body.append(*front, *nodes)
    if not text.is_valid(body) or language != whole.get("xml:lang"):
        fragment = new("div", take(body, start + len(front)))
        fragment.set("xml:lang", language if language != whole.get("xml:lang") else "")
        body.append(fragment)
    first = next(node for node in body.children[start:] if isinstance(node, ElementNode) and not is_mark(node))
    repair_fragment(text, body)
    for back in other_whole.elements("back"):
        if not whole.elements("back"):
            whole.append(twin(back))
        whole.elements("back")[0].append(*back.children)
    return first


def part_of(text: TreeEditor, name: str) -> ElementNode:
    if (part := next(text.root.descendants(name), None)) is None:
        raise Refused(tr("The text has no <{name}>. Fix that first.", name=name))
    return part


def opening_title(text: TreeEditor) -> str:
    """Its first heading, or its first words."""
    blocks = (one for one in part_of(text, "body").descendants("head", "p", "l") if words_of(one))
    first = next(blocks, None)
    words = words_of(first) if first else ""
    if first is None or first.name == "head":
        return words
    return f"{words[:_LONGEST_TITLE].rstrip(' ,;:.—')}…"


def set_title(text: TreeEditor, title: str) -> None:
    """The header keeps one title, so that the subtitle of the other half does not stay."""
    statement = part_of(text, "titleStmt")
    others = [node for node in statement.children if name_of(node) != "title"]
    statement.children = []
    statement.append(new("title", [TextNode(escape(title))]), *others)


def identifiers(text: TreeEditor, in_header: bool | None = None) -> dict[str, ElementNode]:
    found = {one.get("xml:id"): one for one in text.root.descendants() if one.get("xml:id")}
    return {
        name: one
        for name, one in found.items()
        if in_header in (None, any(outer.name in HEADERS for outer in (one, *one.ancestors())))
    }


def redirect(root: ElementNode, new_target: Callable[[Target], Target]) -> bool:
    """Lead each link where `new_target` says. Gives whether any changed."""
    is_changed = False
    for element in root.descendants():
        for name in LINK_ATTRIBUTES:
            words = element.get(name).split()
            targets = [(word, Target.parse(word)) for word in words]
            written = [word if old.url or (moved := new_target(old)) == old else str(moved) for word, old in targets]
            if written != words:
                element.set(name, " ".join(written))
                is_changed = True
    return is_changed


def _opens_with_page(body: ElementNode) -> bool:
    for node in body.walk():
        if name_of(node) == "pb" or has_words(node):
            return name_of(node) == "pb"
    return False


def _is_same_page(one: ElementNode, other: ElementNode) -> bool:
    facts = [(page.get("n"), page.get("facs")) for page in (one, other)]
    return facts[0] == facts[1] and any(facts[0])
