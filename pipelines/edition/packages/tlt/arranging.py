"""From a flat run of blocks and fragment marks to a work's nested divisions."""

from dataclasses import dataclass

from izvod.core.spelling import WORD
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.tei.fitting import Item, Node, serialise, strip
from izvod.pipelines.automark.tei.vocabulary import FORMS
from izvod.pipelines.edition.packages.tlt.pages import Page, classes
from izvod.pipelines.edition.packages.tlt.reading import END, FRAGMENT, Reader, Surroundings

_DEEPEST = 32


@dataclass
class _Open:
    node: Node
    depth: int = -1
    wraps: bool = False
    title: str = ""


def has_text(page: Page) -> bool:
    return any("text" in classes(one) for one in page.root.iter("div"))


def markup_of(page: Page, title: str, surroundings: Surroundings) -> str | None:
    """None if the file holds no text."""
    reader = Reader(page.root, surroundings)
    blocks = [*reader.blocks(page.root), *reader.unplaced_notes()]
    if not blocks and not (page.own and has_text(page)):
        return None
    parts: dict[str, Node] = {}
    text: list[Item] = []
    for block in blocks:
        if isinstance(block, Node) and block.name in ("front", "back", "sourceDesc") and block.name not in parts:
            parts[block.name] = block
        else:
            text.append(block)
    parts["body"] = Node("body", text)
    lines = [
        serialise(_nested(parts[name], reader, not page.own)) for name in ("front", "body", "back") if name in parts
    ]
    language = page.root.get("lang", "" if page.own else "ru")
    head, tail = skeleton(title, "\0", language if FORMS["xml:lang"].fullmatch(language) else "").split(
        "<body>\n\0\n</body>"
    )
    if "sourceDesc" in parts:
        head = head.replace("<sourceDesc><p/></sourceDesc>", serialise(parts["sourceDesc"]))
    return head + "\n".join(lines) + tail


def _nested(part: Node, reader: Reader, give_headings: bool) -> Node:
    blocks, part.content = part.content, []
    opened = [_Open(part)]

    def close(keep: int) -> None:
        while len(opened) > max(1, keep):
            last = opened.pop()
            if give_headings:
                _name(last.node, last.title)
            opened[-1].node.content.append(reader.fitter.fit(last.node))

    for block in blocks:
        if not isinstance(block, Node) or block.name not in (FRAGMENT, END):
            if not (id(block) in reader.resumed and _resumed(opened[-1].node.content, block)):
                opened[-1].node.content.append(block)
            continue
        given = block.attributes.get("depth")
        if given is None:
            close(max((place for place, one in enumerate(opened) if one.wraps), default=len(opened)))
            continue
        depth = min(int(given), _DEEPEST) if given.isdecimal() and len(given) < 6 else 0
        close(sum(one.depth < depth for one in opened))
        if block.name == FRAGMENT and isinstance(division := block.content[0], Node):
            opened.append(_Open(division, depth, block.attributes["part"] == "start", block.attributes["title"]))
    close(1)
    return reader.fitter.fit(part)


def _name(division: Node, title: str) -> None:
    """A fragment's title is its label, unless its heading says the same: the text gains no word."""
    heads = " ".join(item.text() for item in division.content if isinstance(item, Node) and item.name == "head")
    if title.strip() and WORD.findall(title.casefold()) != WORD.findall(heads.casefold()):
        division.attributes["n"] = " ".join(title.split())


def _resumed(before: list[Item], rest: Item) -> Node | None:
    """The paragraph that a page break had cut, with `rest` joined to it; None if there is none."""
    start = len(before)
    while start and getattr(before[start - 1], "name", "") in ("pb", "anchor"):
        start -= 1
    cut = before[start - 1] if start else None
    if not isinstance(cut, Node) or not isinstance(rest, Node) or cut.name != "p" or rest.name != "p":
        return None
    between = before[start:] + ([Node("anchor", [], rest.attributes)] if rest.attributes else [])
    del before[start:]
    strip(cut)
    strip(rest)
    # The hyphen stays: only a reader can tell «кто-то» from a word that the page has cut.
    in_word = cut.text().rstrip()[-2:-1].isalpha() and cut.text().rstrip().endswith(("-", "\xad"))
    for page in between:
        if in_word and isinstance(page, Node) and page.name == "pb":
            page.attributes["break"] = "no"
    cut.content += [*([] if in_word else [" "]), *between, *rest.content]
    return cut
