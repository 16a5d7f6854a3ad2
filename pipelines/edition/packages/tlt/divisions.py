"""Nests a flat run of blocks and fragment marks into a work's divisions."""

from dataclasses import dataclass

from izvod.core.spelling import same_words
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.tei.nodes import Item, TeiNode, serialise, strip
from izvod.pipelines.automark.tei.vocabulary import FORMS
from izvod.pipelines.edition.packages.tlt.pages import TltPage, holds_text
from izvod.pipelines.edition.packages.tlt.reader import END, FRAGMENT, TltContext, TltReader

_DEEPEST = 32


@dataclass
class _OpenDivision:
    node: TeiNode
    depth: int = -1
    wraps: bool = False
    title: str = ""


def markup_of(page: TltPage, title: str, context: TltContext) -> str | None:
    """None if the file holds no text."""
    reader = TltReader(page.root, context)
    blocks = [*reader.blocks(page.root), *reader.unplaced_notes()]
    if not blocks and not (page.own and holds_text(page.root)):
        return None
    parts: dict[str, TeiNode] = {}
    text: list[Item] = []
    for block in blocks:
        if isinstance(block, TeiNode) and block.name in ("front", "back", "sourceDesc") and block.name not in parts:
            parts[block.name] = block
        else:
            text.append(block)
    parts["body"] = TeiNode("body", text)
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


def _nested(part: TeiNode, reader: TltReader, give_headings: bool) -> TeiNode:
    blocks, part.content = part.content, []
    opened = [_OpenDivision(part)]

    def close(keep: int) -> None:
        while len(opened) > max(1, keep):
            last = opened.pop()
            if give_headings:
                _name(last.node, last.title)
            opened[-1].node.content.append(reader.fitter.fit(last.node))

    for block in blocks:
        if not isinstance(block, TeiNode) or block.name not in (FRAGMENT, END):
            if not (id(block) in reader.resumed and _resumed(opened[-1].node.content, block)):
                opened[-1].node.content.append(block)
            continue
        given = block.attributes.get("depth")
        if given is None:
            close(max((place for place, one in enumerate(opened) if one.wraps), default=len(opened)))
            continue
        depth = min(int(given), _DEEPEST) if given.isdecimal() and len(given) < 6 else 0
        close(sum(one.depth < depth for one in opened))
        if block.name == FRAGMENT and isinstance(division := block.content[0], TeiNode):
            opened.append(
                _OpenDivision(division, depth, block.attributes["part"] == "start", block.attributes["title"])
            )
    close(1)
    return reader.fitter.fit(part)


def _name(division: TeiNode, title: str) -> None:
    """A fragment's title is its label, unless its heading says the same: the text gains no word."""
    heads = " ".join(item.text() for item in division.content if isinstance(item, TeiNode) and item.name == "head")
    if title.strip() and not same_words(title, heads):
        division.attributes["n"] = " ".join(title.split())


def _resumed(before: list[Item], rest: Item) -> TeiNode | None:
    """The paragraph that a page break had cut, with `rest` joined to it; None if there is none."""
    start = len(before)
    while start and getattr(before[start - 1], "name", "") in ("pb", "anchor"):
        start -= 1
    cut = before[start - 1] if start else None
    if not isinstance(cut, TeiNode) or not isinstance(rest, TeiNode) or cut.name != "p" or rest.name != "p":
        return None
    between = before[start:] + ([TeiNode("anchor", [], rest.attributes)] if rest.attributes else [])
    del before[start:]
    strip(cut)
    strip(rest)
    # The hyphen stays: only a reader can tell «кто-то» from a word that the page has cut.
    in_word = cut.text().rstrip()[-2:-1].isalpha() and cut.text().rstrip().endswith(("-", "\xad"))
    for page in between:
        if in_word and isinstance(page, TeiNode) and page.name == "pb":
            page.attributes["break"] = "no"
    cut.content += [*([] if in_word else [" "]), *between, *rest.content]
    return cut
