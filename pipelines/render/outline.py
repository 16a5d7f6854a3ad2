"""A work laid out flat: its blocks in order, with the fragments, pages and anchors among them."""

import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal
from urllib.parse import unquote

from lxml import etree

from izvod.core.phrasing import shorten
from izvod.dtd.markup import XML_ID, XML_LANG
from izvod.dtd.parser import local_name
from izvod.dtd.text.elements import NAMES
from izvod.dtd.text.parsed import is_comment, plain_text
from izvod.dtd.text.witnesses import Witness, named_ids
from izvod.pipelines.render.groups import is_member, is_undivided_member, opens_poem
from izvod.pipelines.render.sources import OtherPage, cited_edition, edition_of, page_number, witnesses_used
from izvod.pipelines.render.vocabulary import PHRASES, UNSHOWN, WRAPPERS, Element, TeiNames, is_inside

LINKING = {"ref": "target", "note": "target"} | dict.fromkeys(
    ("persName", "placeName", "name", "title", "term", "author"), "ref"
)
"""The attribute in which each element holds its link."""

INDEXED = NAMES
_UNCOUNTED = frozenset({"note", "epigraph", "quote", "p", "stage", "cell", "item", "rdg"})
_HIDING = UNSHOWN | {"fw", "index", "formula"}
_UNSAFE_IN_ANCHOR = re.compile(r"[^0-9A-Za-zА-Яа-я.-]")
_MISPLACED_SPACE = re.compile(r" ([,;:!?]) ?")
_TITLE_LENGTH = 160


@dataclass(slots=True)
class OutlineBlock:
    """A paragraph, stanza or the like; the start of a division; or a run of text that no block encloses."""

    element: Element
    kind: Literal["division", "block", "run"]
    depth: int
    fragment: int
    """Its place in `WorkOutline.fragments`; -1 outside any."""
    language: str
    index: int = 0
    """The element's number in document order."""
    lead: str = ""
    members: list[Element] = field(default_factory=list)
    """A run is `lead`, then these with their tails."""

    @property
    def tops(self) -> list[Element]:
        """The outermost elements of its text. A division has none: its content is the blocks that follow."""
        return [self.element] if self.kind == "block" else self.members


@dataclass(slots=True)
class OutlineFragment:
    anchor: str
    title: str
    """Its heading; "" if it has none."""
    depth: int
    type: str
    block: int
    parent: int
    opening: str = ""
    """The first words of a fragment with no heading."""

    @property
    def in_contents(self) -> str:
        """A poem with no heading is listed by its first line, in quotation marks."""
        if self.opening and (self.title or self.type == "poem"):
            return f"«{self.opening.rstrip(',.;:—–… ')}…»"
        return self.opening or self.title


@dataclass(slots=True)
class PrintedPage:
    anchor: str
    label: str
    scan: str
    block: int


def page_anchor(label: str) -> str:
    return "page-" + _UNSAFE_IN_ANCHOR.sub(lambda match: f"_{ord(match[0]):x}", label)


class WorkOutline:
    """Everything about a work that must be known before any one block can be drawn."""

    def __init__(self, root: Element) -> None:
        self.root = root
        self.names = TeiNames(root)
        self.blocks: list[OutlineBlock] = []
        self.fragments: list[OutlineFragment] = []
        self.appended: set[int] = set()
        """The blocks in the `back` of a text of a group, which are set in smaller type."""
        self.pages: list[PrintedPage] = []
        self.anchors: dict[Element, str] = {}
        self.places: dict[str, Element] = {}
        self.marks: dict[Element, str] = {}
        """The mark of each note that is called from the text."""
        self.other_pages: dict[Element, OtherPage] = {}
        self.apps: dict[Element, str] = {}
        """The anchor of each `app`'s entry in the apparatus."""
        self.lines: dict[Element, int] = {}
        """The number of each verse line that is counted."""
        self.line_numbers: dict[Element, str] = {}
        """Of the verse lines whose number is shown."""
        self.indexes = {element: index for index, element in enumerate(root.iter(etree.Element))}
        self._page_starts: list[int] = []
        self._page_labels = [""]
        self._taken: set[str] = set()
        self._counts: defaultdict[str, int] = defaultdict(int)
        self._showing: dict[Element, bool] = {}
        self._find_ids()
        self._flatten(root, 0, -1, "", "")
        self._starts = [block.index for block in self.blocks]
        self._name_places()
        self._title_fragments()

    @cached_property
    def title(self) -> str:
        found = self.root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt/{*}title")
        return "" if found is None else plain_text(found)

    @cached_property
    def language(self) -> str:
        text = self.root.find("{*}text")
        return (text is not None and text.get(XML_LANG)) or self.root.get(XML_LANG, "")

    @cached_property
    def page_anchors(self) -> dict[str, str]:
        """By label; of two pages with one label, the first."""
        return {page.label: page.anchor for page in reversed(self.pages) if page.label}

    @cached_property
    def witnesses(self) -> dict[str, Witness]:
        return witnesses_used(self.root)

    @cached_property
    def cited_edition(self) -> str:
        return cited_edition(self.root)

    def block_of(self, element: Element) -> int:
        """The number of the block that holds `element`, or else of the nearest one before it."""
        return max(0, bisect_right(self._starts, self.indexes.get(element, 0)) - 1)

    def line_of(self, element: Element) -> str:
        """The number of the counted verse line that holds `element`, if one does."""
        line = next((one for one in (element, *element.iterancestors()) if one in self.lines), None)
        return "" if line is None else self.line_numbers.get(line) or str(self.lines[line] or "")

    def page_of(self, element: Element) -> str:
        """The label of the printed page on which `element` starts."""
        return self._page_labels[bisect_right(self._page_starts, self.indexes[element])]

    def is_shown(self, element: Element) -> bool:
        """Whether a reader can be taken to `element`: it is in the text, and in no working comment."""
        name = self.names[element.tag]
        if name in WRAPPERS or name in UNSHOWN or is_comment(element):
            return False
        return self._shows_its_content(element.getparent())

    def _shows_its_content(self, element: Element | None) -> bool:
        if element is None:
            return True
        if (shows := self._showing.get(element)) is None:
            hides = self.names[element.tag] in _HIDING or is_comment(element)
            shows = self._showing[element] = not hides and self._shows_its_content(element.getparent())
        return shows

    def parts(self, limit: int) -> list[range]:
        """Ranges of blocks with about `limit` characters at most, cut at the highest divisions that will do."""
        # Loose text between blocks is counted twice below.
        if 2 * len(etree.tostring(self.root, method="text", encoding=str)) <= limit:
            return [range(len(self.blocks))]
        ends = [0]
        for block in self.blocks:
            size = len(etree.tostring(block.element, method="text", encoding=str)) if block.kind == "block" else 0
            ends.append(ends[-1] + size + len(block.lead))
        cuts = [0]
        for stop in self._cuts(0, len(self.blocks), 1, limit, ends):
            # A title page or a very short chapter is no part by itself.
            if min(ends[stop] - ends[cuts[-1]], ends[-1] - ends[stop]) >= limit // 12:
                cuts.append(stop)
        return [range(start, stop) for start, stop in zip(cuts, [*cuts[1:], len(self.blocks)], strict=True)]

    def _cuts(self, start: int, stop: int, depth: int, limit: int, ends: list[int]) -> list[int]:
        if ends[stop] - ends[start] <= limit:
            return []
        inner = [n for n in range(start, stop) if self.blocks[n].kind == "division" and self.blocks[n].depth == depth]
        if not inner:
            size = ends[stop] - ends[start]
            count = round(size / limit)
            return [bisect_right(ends, ends[start] + size * share // count) - 1 for share in range(1, count)]
        cuts: list[int] = []
        for first, last in zip([start, *inner], [*inner, stop], strict=True):
            cuts += [self._with_its_page(first), *self._cuts(first, last, depth + 1, limit, ends)]
        return cuts[1:]

    def _with_its_page(self, number: int) -> int:
        """A page break just before a chapter belongs with the chapter."""
        return number - 1 if number and local_name(self.blocks[number - 1].element) == "pb" else number

    def _find_ids(self) -> None:
        attribute = XML_ID if self.root.nsmap.get(None) and self.names.is_tei else "id"
        for element in self.indexes:
            if element.keys() and (name := element.get(XML_ID) or element.get(attribute)) and name not in self.places:
                self.places[name] = element
                self.anchors[element] = name
        self._taken.update(self.places)

    def _free(self, anchor: str) -> str:
        free = anchor
        while free in self._taken:
            self._counts[anchor] += 1
            free = f"{anchor}--{self._counts[anchor] + 1}"
        self._taken.add(free)
        return free

    def _flatten(self, parent: Element, depth: int, fragment: int, number: str, language: str) -> None:
        language = parent.get(XML_LANG, language)
        run: OutlineBlock | None = None
        if parent.text and not parent.text.isspace():
            run = OutlineBlock(parent, "run", depth, fragment, language, self.indexes[parent], parent.text)
            self.blocks.append(run)
        for child in parent:
            name = self.names[child.tag]
            tail = child.tail or ""
            loose = bool(tail.strip())
            if run and (name in PHRASES or name in ("note", "") or (loose and name != "div")):
                run.members.append(child)
                continue
            run = None
            index = self.indexes.get(child) or (self.blocks[-1].index if self.blocks else 0)
            if name == "div" or (name == "text" and is_undivided_member(child)):
                self._open_fragment(child, depth + 1, fragment, number, language)
            elif name == "back" and is_member(parent) and self.blocks:
                self._append_to_member(child, depth, fragment, number, language)
            elif name in WRAPPERS:
                self._flatten(child, depth, fragment, number, language)
            elif name not in UNSHOWN:
                if loose and name in PHRASES:
                    run = OutlineBlock(child, "run", depth, fragment, language, index, members=[child])
                self.blocks.append(run or OutlineBlock(child, "block", depth, fragment, language, index))
            if loose and not run:
                last = self.blocks[-1].index if self.blocks else index
                run = OutlineBlock(parent, "run", depth, fragment, language, last, tail)
                self.blocks.append(run)

    def _append_to_member(self, back: Element, depth: int, fragment: int, number: str, language: str) -> None:
        """What follows one text of a group hangs under that text's last fragment."""
        start, last = len(self.blocks), self.blocks[-1].fragment
        while last >= 0 and self.fragments[last].depth > depth + 1:
            last = self.fragments[last].parent
        under = self.fragments[last].depth if last >= 0 else depth
        self._flatten(back, under, last if last >= 0 else fragment, f"{number}-back", language)
        self.appended.update(range(start, len(self.blocks)))

    def _open_fragment(self, element: Element, depth: int, parent: int, number: str, language: str) -> None:
        self._counts[f"part {number}"] += 1
        number = f"{number}-{self._counts[f'part {number}']}"
        anchor = self.anchors[element] = self.anchors.get(element) or self._free("part" + number)
        fragment = len(self.fragments)
        self.fragments.append(OutlineFragment(anchor, "", depth, element.get("type", ""), len(self.blocks), parent))
        self.blocks.append(OutlineBlock(element, "division", depth, fragment, language, self.indexes[element]))
        self._flatten(element, depth, fragment, number, language)

    def _name_places(self) -> None:
        """Give anchors to pages, notes, links and index entries, and numbers to notes and verse lines."""
        line, hidden = 0, _hidden_in(self.root)
        for number, block in enumerate(self.blocks):
            if block.kind == "division":
                line = 0
            for top in block.tops:
                for element in top.iter() if len(top) else (top,):
                    if element in hidden:
                        continue
                    name = self.names[element.tag]
                    if name == "l":
                        line = self._count_line(element, top, line)
                    elif name == "pb":
                        self._add_page(element, number)
                    elif name == "note" and (element is not top or block.kind == "run"):
                        self._add_note(element)
                    elif name == "index" or name in INDEXED:
                        self._anchor(element, "entry")
                    elif name in LINKING and element.get(LINKING[name]):
                        self._anchor(element, "link")
                    elif name == "app":
                        self.apps[element] = self._free(f"variant-{len(self.apps) + 1}")

    def _anchor(self, element: Element, kind: str) -> None:
        self._counts[kind] += 1
        if element not in self.anchors:
            self.anchors[element] = self._free(f"{kind}-{self._counts[kind]}")

    def _add_note(self, element: Element) -> None:
        self._anchor(element, "note")
        if not (mark := element.get("n", "").strip()):
            self._counts["unmarked"] += 1
            mark = str(self._counts["unmarked"])
        self.marks[element] = mark

    def _add_page(self, element: Element, block: int) -> None:
        label, scan = element.get("n", "").strip(), unquote(element.get("facs", ""))
        edition = edition_of(element)
        # A page that starts within a reading is that of the reading's witness.
        reading = next(element.iterancestors("{*}rdg"), None) if self.apps else None
        if reading is not None and not edition:
            edition = next(iter(named_ids(reading.get("wit", ""))), "?")
        if label and edition and (reading is not None or edition != self.cited_edition):
            siglum = self.witnesses[edition].siglum if edition in self.witnesses else edition
            anchor = self.anchors[element] = self.anchors.get(element) or self._free(page_anchor(f"{edition}-{label}"))
            self.other_pages[element] = OtherPage(anchor, edition, f"{siglum}: {page_number(element)}")
        elif label or scan:
            wanted = page_anchor(label) if label else f"leaf-{len(self.pages) + 1}"
            self.anchors[element] = wanted if self.anchors.get(element) == wanted else self._free(wanted)
            self.pages.append(PrintedPage(self.anchors[element], label, scan, block))
            if label and not is_inside(element, "note"):
                self._page_starts.append(self.indexes[element])
                self._page_labels.append(label)

    def _count_line(self, element: Element, top: Element, line: int) -> int:
        inner = element
        while inner is not top and (outer := inner.getparent()) is not None:
            if self.names[(inner := outer).tag] in _UNCOUNTED:
                return line
        if element.get("part") in ("M", "F"):
            self.lines[element] = line
            return line
        printed = element.get("n", "")
        line = self.lines[element] = int(printed) if printed.isdecimal() and len(printed) < 9 else line + 1
        if printed and not printed.isdecimal():
            self.line_numbers[element] = printed
        elif line and line % 5 == 0:
            self.line_numbers[element] = str(line)
        return line

    def _title_fragments(self) -> None:
        for fragment in self.fragments:
            division = self.blocks[fragment.block].element
            if self.names[division.tag] == "text":
                division = next(division.iterchildren("{*}body"))
            heads = [plain_text(child) for child in division if self.names[child.tag] == "head"]
            title = ""
            for head in filter(None, heads[:2]):
                title += ("" if not title else " " if title[-1] in ".!?…:" else ". ") + head
            fragment.title = shorten(title, _TITLE_LENGTH)
            if not any(map(str.isalnum, title)):
                lines = (plain_text(inner) for inner in division.iter("{*}l", "{*}p") if not is_inside(inner, "note"))
                opening = next(filter(None, lines), "")
                if not title and opens_poem(division):
                    fragment.type = "poem"
                fragment.opening = shorten(_MISPLACED_SPACE.sub(r"\1 ", opening).strip() if self.apps else opening, 60)


def _hidden_in(top: Element) -> set[Element]:
    comments = (note for note in top.iter("{*}note") if note.get("type") and is_comment(note))
    hiding = (*comments, *top.iter("{*}fw", "{*}index"))
    return {inner for one in hiding for inner in (one.iter() if is_comment(one) else one.iterdescendants())}
