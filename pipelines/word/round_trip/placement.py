"""Finding an element and a place for a paragraph that was added, split off or given another style in Word."""

from dataclasses import dataclass

from izvod.core.i18n import tr
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, anchor_for, is_space, position
from izvod.pipelines.word.round_trip.lines import ELEMENT_STYLES, stanza_of
from izvod.pipelines.word.round_trip.pieces import WordLine
from izvod.pipelines.word.round_trip.report import ReturnReport
from izvod.pipelines.word.round_trip.structure import BlockEditor, Place, has_content

Neighbour = WordLine | ElementNode | None
"""A line, or a table."""

_UNSHARED = ("part", "who")
_ELEMENTS = {style: name for name, style in ELEMENT_STYLES.items()} | {"Epigraph Source": "bibl"}


def element_for(style: str) -> ElementNode:
    if style.startswith("heading") or style in ("subtitle", "caption"):
        return ElementNode.new("head", {"type": "sub" if style == "subtitle" else ""})
    return ElementNode.new(_ELEMENTS.get(style, "p"))


@dataclass(frozen=True)
class Placer:
    structure: BlockEditor
    report: ReturnReport

    def add(self, line: WordLine, previous: Neighbour, following: Neighbour, *, leads: bool = False) -> None:
        """Put a new line between its neighbours. If it `leads`, it belongs with the one that follows."""
        structure = self.structure
        if previous is None and following is None and structure.root.name:
            structure.root.append(line)
            return
        alike = [
            one
            for one in ((following, previous) if leads else (previous, following))
            if isinstance(one, WordLine) and one.style == line.style
        ]
        places = self.places(previous, following, leads=bool(alike) and alike[0] is following)
        model = structure.holder(alike[0]) if alike else None
        wanted = model.twin(*_UNSHARED) if isinstance(model, ElementNode) else element_for(line.style)
        if line.is_between_blocks:
            parent, at = places[0]
            structure.put(line, parent, at)
            return
        wanted.append(line)
        opens_part = line.style.startswith("heading") and not (alike and alike[0] is previous)
        if opens_part and self._open_division(wanted, int(line.style[-1]), previous, following):
            return
        if structure.insert(wanted, places) or (wanted.name == "speaker" and self._open_speech(wanted, places)):
            return
        self.report.line = line
        self.report.tell("style", tr("The style “{style}” does not fit the markup here. Check it.", style=line.style))
        if not structure.insert(ElementNode.new("p").append(line), places):
            # No element may stand here, but the words must not be lost.
            parent, at = position(previous) if isinstance(previous, WordLine) else places[0]
            at += isinstance(previous, WordLine)
            parent.splice(at, at, [ElementNode.new("lb"), line])

    def places(self, previous: Neighbour, following: Neighbour, leads: bool = False) -> list[Place]:
        structure = self.structure
        for one in (previous, following):
            self._give_paragraph(one)
        after, before = (
            list(structure.places_beside(structure.holder(one), after=one is previous)) if one else []
            for one in (previous, following)
        )
        return ([*before, *after] if leads else [*after, *before]) or [self._empty_body()]

    def restyle(self, line: WordLine, style: str) -> bool:
        """Give the line's element the style's name where it stands, if the DTD lets it."""
        holder, wanted = self.structure.holder(line), element_for(style)
        if not isinstance(holder, ElementNode) or style.startswith("heading"):
            return False
        parent, at = position(holder)
        if not self.structure.fits(parent, at, at + 1, [wanted]):
            return False
        wanted.set("xml:id", holder.get("xml:id"))
        parent.splice(at, at + 1, [wanted.append(*holder.children)])
        return True

    def part_stanzas(self, previous: WordLine, line: WordLine, parted: bool) -> None:
        first, second = stanza_of(previous), stanza_of(line)
        if first is None or second is None or previous.parent is None or parted == (first is not second):
            return
        parent, at = position(first)
        if parted and previous.parent is not line.parent:
            moved = self.structure.cut_after(first, position(previous.parent)[1] + 1)
            self.structure.put(
                self.structure.filled(first.twin(*_UNSHARED), moved[is_space(moved[0]) :]), parent, at + 1
            )
        elif not parted and second.parent is parent:
            stop = position(second)[1]
            between = [one for one in parent.children[at + 1 : stop] if not is_space(one)]
            if at < stop and not any(map(has_content, between)):
                end = len(first.children) - is_space(first.children[-1])
                anchor = anchor_for(second)
                first.splice(end, len(first.children), [*between, *anchor, *second.children])
                parent.splice(at + 1, stop + 1, [])

    def _give_paragraph(self, line: Neighbour) -> None:
        """Text that stands bare in a note or a cell needs a `p` before it can have a second one."""
        if isinstance(line, WordLine) and line.parent is self.structure.root and not line.is_between_blocks:
            parent, at = position(line)
            parent.splice(at, at + 1, [ElementNode.new("p").append(line)])

    def _empty_body(self) -> Place:
        element = self.structure.root
        while inner := element.elements("TEI", "text", "body"):
            element = inner[0]
        return element, len(element.children)

    def _open_speech(self, speaker: ElementNode, places: list[Place]) -> bool:
        """What follows a new speaker in a speech is his."""
        speech = ElementNode.new("sp")
        for parent, at in places:
            if parent.name == "sp" and any(map(has_content, parent.children[:at])):
                rest = self.structure.cut_after(parent, at)
                outer, index = position(parent)
                self.structure.put(self.structure.filled(speech, [speaker, *rest]), outer, index + 1)
                return True
        for parent, at in places:
            if self.structure.fits(parent, at, at, [speech]):
                said = next((one for one in parent.children[at:] if not is_space(one)), None)
                speaks = isinstance(said, ElementNode) and said.name in ("p", "lg")
                rest = self.structure.cut_after(parent, at, position(said)[1] + 1) if said and speaks else []
                self.structure.put(self.structure.filled(speech, [speaker, *rest]), parent, at)
                return True
        return False

    def _open_division(self, head: ElementNode, level: int, previous: Neighbour, following: Neighbour) -> bool:
        """A new heading takes what follows it, as far as the next heading of its own rank or above."""
        structure = self.structure
        place = next((one for one in self.places(previous, following) if one[0].name in ("div", "body")), None)
        if place is None:
            return False
        parent, at = place
        depth = sum(one.name == "div" for one in (parent, *parent.ancestors()))
        if depth == level and not any(map(has_content, parent.children[:at])):
            return structure.insert(head, [place])
        content: list[SourceNode] = [head]
        while depth >= level and parent.name == "div":
            content += structure.cut_after(parent, at)
            (parent, at), depth = position(parent), depth - 1
            at += 1
        inner = [
            index for index, one in enumerate(parent.children) if index >= at and getattr(one, "name", "") == "div"
        ]
        content += structure.cut_after(parent, at, inner[0] if inner else None)
        if len(content) > 1 and not is_space(content[1]):
            content.insert(1, TextNode(structure.newline))
        structure.put(structure.filled(ElementNode.new("div"), content), parent, at)
        return True
