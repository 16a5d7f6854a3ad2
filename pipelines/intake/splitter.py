"""Splits a book's markup into works at given blocks. The words are only cut apart, never rewritten."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rapidfuzz import fuzz

from izvod.dtd.markup import XML_DECLARATION, Target, escape
from izvod.dtd.parser import parse
from izvod.dtd.text.edits import Edit, applied, decoded, encoded
from izvod.dtd.text.elements import MILESTONES
from izvod.dtd.text.tokens import Token, attributes, scan, value_of, with_attribute
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.automark.tei.fitter import BLOCKS
from izvod.pipelines.automark.tei.mapper import map_tei
from izvod.pipelines.automark.tei.vocabulary import declarations
from izvod.pipelines.intake.cutting.cuts import Boundary
from izvod.pipelines.intake.cutting.titles import comparable, is_mark, is_set_as_title
from izvod.pipelines.intake.cutting.volume import VolumeBlock, VolumeText

_BLOCKS = BLOCKS | {"div"}
_POINTERS = ("target", "ref", "who", "toWhom", "corresp", "source", "resp", "next", "prev")
_OUTSIDE_A_BODY = ("titlePage", "docTitle", "titlePart", "docAuthor", "docDate", "docImprint", "set", "front", "back")
_ALIKE = 70


@dataclass(frozen=True, eq=False)
class BookSection:
    """A division above the works, which becomes a part of the book in the tree."""

    title: str


@dataclass
class SplitWork:
    """One work of a book."""

    title: str
    body: str
    sections: tuple[BookSection, ...] = ()
    name: str = ""
    markup: str = ""
    pages: list[str] = field(default_factory=list)
    """The printed pages that it stands on, the one that it starts in the middle of included."""


class Extent(NamedTuple):
    """The blocks of one work, from `first` to before `last`."""

    first: int
    last: int
    boundary: Boundary
    sections: tuple[BookSection, ...]


def works_of(volume: VolumeText, boundaries: Sequence[Boundary], title: str) -> list[Extent]:
    """`title` is for the text before the first boundary."""
    works, start = [], 0
    above: list[tuple[int, BookSection]] = []
    for number, (mark, following) in enumerate(
        zip([Boundary(0, title, 0), *boundaries], [*boundaries, None], strict=True)
    ):
        end = following.block if following else len(volume.blocks)
        above = [(depth, section) for depth, section in above if depth < mark.depth]
        is_part = following is not None and following.depth > mark.depth
        if is_part:
            above.append((mark.depth, BookSection(mark.title)))
        # A heading with no text of its own goes with the first work under it, so that nothing is lost.
        is_bare = following and (is_part or not number) and all(map(_is_bare, volume.blocks[mark.block : end]))
        if end > max(start, mark.block) and not is_bare:
            works.append(Extent(start, end, mark, tuple(section for _, section in above)))
            start = end
    return works


def split(volume: VolumeText, boundaries: Sequence[Boundary], title: str) -> list[SplitWork]:
    """The pieces, without names or markup yet."""
    pieces = []
    for first, last, mark, sections in works_of(volume, boundaries, title):
        stretch = _BlockRange(volume, first, last, _missed_heading(volume.blocks[mark.block], mark.title))
        pieces.append(SplitWork(mark.title, stretch.markup(), sections, pages=stretch.pages()))
    return pieces


def _is_bare(block: VolumeBlock) -> bool:
    return block.is_heading or (block.element.name == "p" and (is_mark(block) or is_set_as_title(block)))


def _missed_heading(block: VolumeBlock, title: str) -> ElementNode | None:
    """The paragraph that a work starts at, if it only says the work's title."""
    is_plain = block.element.name == "p" and not _BLOCKS & {one.name for one in block.element.elements()}
    is_title = not title.endswith("…»") and fuzz.ratio(comparable(block.text), comparable(title)) >= _ALIKE
    return block.element if is_plain and is_title else None


class _BlockRange:
    """The blocks from `first` to before `last`, with the page breaks that stand before each."""

    def __init__(self, volume: VolumeText, first: int, last: int, heading: ElementNode | None) -> None:
        blocks = volume.blocks
        self._volume, self._numbers = volume, range(first, last)
        self._start = blocks[first - 1].element.end if first else 0
        self._end = blocks[last - 1].element.end if last < len(blocks) else len(volume.data)
        # Above a heading there may only be other headings.
        opening = next((one.element for one in blocks[first:last] if not one.is_heading), None)
        self._heading = heading if heading is opening else None

    def markup(self) -> str:
        parts = [part for part in self._volume.parts if part.end > self._start and part.start < self._end]
        filled = [part for part in parts if any(one.name not in MILESTONES for one in self._elements(part))]
        return "".join(self._content(part, may_stay_open=len(filled) == 1) for part in parts)

    def pages(self) -> list[str]:
        volume = self._volume
        end = bisect_left(volume.pages, self._end, key=lambda page: page.offset)
        start = bisect_left(volume.pages, self._start, key=lambda page: page.offset)
        first = min(start + 1, volume.blocks[self._numbers[0]].page)
        # A stray mark from the top of the next section's first page may hang on the last paragraph.
        if end > first and volume.restarts(end) and volume.blocks[self._numbers[-1]].page < end:
            end -= 1
        return [label for page in range(first, end + 1) if (label := volume.label(page))]

    def _children(self, holder: ElementNode) -> range:
        return range(
            bisect_right(holder.children, self._start, key=lambda child: child.end),
            bisect_left(holder.children, self._end, key=lambda child: child.start),
        )

    def _elements(self, holder: ElementNode) -> list[ElementNode]:
        children = (holder.children[at] for at in self._children(holder))
        return [child for child in children if isinstance(child, ElementNode) and child.name]

    def _content(self, holder: ElementNode, may_stay_open: bool = False) -> str:
        """A fragment that starts here keeps its tags. What is left of one that started earlier gets plain ones."""
        written = []
        for child in (holder.children[at] for at in self._children(holder)):
            if isinstance(child, ElementNode) and child in self._volume.first_blocks:
                written.append(self._content(child))
            elif isinstance(child, ElementNode) and not child.name and holder.name == "group":
                continue  # what was kept of a corpus as a whole
            elif isinstance(child, ElementNode) and child is self._heading:
                inner = decoded(self._volume.data[child.content_start : child.content_end])
                written.append(f"{child.tags()[0].replace('<p', '<head', 1)}{inner}</head>")
            else:
                written.append(decoded(self._volume.data[child.start : child.end]))
        content = "".join(written)
        first = self._volume.first_blocks.get(holder)
        if holder.name == "div" and first and first.number in self._numbers:
            return f"{holder.start_tag}{content.rstrip()}\n{holder.end_tag}"
        own = [one for one in self._elements(holder) if one.name not in MILESTONES]
        loose = {one.name for one in own if one is not self._heading and one not in self._volume.first_blocks}
        if all(one in self._volume.first_blocks for one in own) or (may_stay_open and loose & _BLOCKS):
            return content
        return f"<div>\n{content.strip()}\n</div>\n"


def retitled(markup: str, title: str) -> str:
    """With `title` in place of the titles in its header."""
    data = encoded(markup)
    text = next((tag for tag in scan(data) if tag.name == "text"), None)
    statement = next(parse_tree(data[: text.start] if text else data).descendants("titleStmt"), None)
    titles = statement.elements("title") if statement else []
    edits = [Edit(one.start, one.end, "" if at else f"<title>{escape(title)}</title>") for at, one in enumerate(titles)]
    return decoded(applied(data, edits))


def assemble(volume: VolumeText, pieces: list[SplitWork], book: str, name_for: Callable[[str], str]) -> None:
    """Name each piece, lead its links to the works that now hold their targets, and give it the book's header."""
    homes: dict[str, SplitWork] = {}
    for piece in pieces:
        piece.name = name_for(piece.title)
        data = encoded(piece.body)
        homes |= {value_of(data, tag, "xml:id"): piece for tag in _tags_with(data, ["xml:id"])}
    text = volume.parts[0].parent
    assert text
    first = volume.root.children[0]
    declared = isinstance(first, ElementNode) and first.start_tag.startswith("<?xml ")
    header = XML_DECLARATION + decoded(volume.data[first.end if declared else 0 : text.content_start]).lstrip()
    closing = decoded(volume.data[text.content_end :])
    if text.get("ana").startswith("was:(text)"):
        header = _as_one_text(header)
    is_one_body = [part.name for part in volume.parts] == ["body"]
    lists = (one for one in text.descendants("listWit") if one.parent and one.parent.name != "listWit")
    witnesses = [decoded(volume.data[one.start : one.end]) for one in lists]
    for piece in pieces:
        body = _retargeted(piece, homes, book).strip()
        # Variants name their witnesses within their own work.
        needed = "".join(
            f"<sourceDesc>{one}</sourceDesc>\n" for one in witnesses if " wit=" in body and one not in piece.body
        )
        own_header = retitled(header, piece.title).replace("</fileDesc>", f"{needed}</fileDesc>", 1)
        piece.markup = f"{own_header}\n<body>\n{body}\n</body>\n{closing}"
        if not is_one_body and not _fits_a_body(body):
            piece.markup = map_tei(parse(piece.markup), piece.name, restorable=False).markup


def _fits_a_body(markup: str) -> bool:
    """A title page does not, nor does a list of characters after a dedication."""
    tree = parse_tree(encoded(markup))
    names = [one.name for one in tree.elements() if one.name in declarations()]
    return declarations()["body"].model.accepts(names) and not any(tree.descendants(*_OUTSIDE_A_BODY))


def _as_one_text(header: str) -> str:
    """The opening of an imported corpus, so changed that a piece of it is not exported as a corpus again."""
    data = encoded(header)
    tags = (tag for tag in _tags_with(data, ["ana"]) if tag.name in ("TEI", "text"))
    edits = [Edit(tag.start, tag.end, with_attribute(decoded(data[tag.start : tag.end]), "ana", "")) for tag in tags]
    return decoded(applied(data, edits))


def _tags_with(data: bytes, names: Sequence[str]) -> Iterator[Token]:
    for tag in scan(data):
        if tag.is_element and tag.end - tag.start > len(tag.name) + 3 and attributes(data, tag).keys() & names:
            yield tag


def named_files(markup: str) -> Iterator[tuple[str, str]]:
    """Each `url` and `facs` with its value."""
    data = encoded(markup)
    for tag in _tags_with(data, ("url", "facs")):
        yield from ((name, value) for name in ("url", "facs") if (value := value_of(data, tag, name)))


def _retargeted(piece: SplitWork, homes: dict[str, SplitWork], book: str) -> str:
    def moved(text: str) -> str:
        target = Target.parse(text)
        if target.path or target.url:
            return text
        if target.page:
            return str(Target(book, page=target.page))
        home = homes.get(target.id, piece)
        return text if home is piece else str(Target(f"{book}/{home.name}", target.id))

    data, edits = encoded(piece.body), []
    for tag in _tags_with(data, _POINTERS):
        written = decoded(data[tag.start : tag.end])
        for name in _POINTERS:
            old = value_of(data, tag, name).split()
            if (new := [*map(moved, old)]) != old:
                written = with_attribute(written, name, " ".join(new))
        edits.append(Edit(tag.start, tag.end, written))
    return decoded(applied(data, edits))
