"""Working out, for a stretch of changed paragraphs, what each one now holds and which line it continues."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from izvod.core.i18n import tr
from izvod.core.progress import Progress
from izvod.dtd.markup import escape
from izvod.dtd.text.elements import ElementRole
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.word.round_trip.alignment import Pair, align
from izvod.pipelines.word.round_trip.inlines import PlacedPiece, settled
from izvod.pipelines.word.round_trip.pieces import InlinePiece, PieceKind, WordLine, pieces_of, shown_text
from izvod.pipelines.word.round_trip.report import ReturnReport
from izvod.pipelines.word.round_trip.returned_text import ReturnedParagraph, style_looks
from izvod.pipelines.word.round_trip.source_readings import with_source_readings
from izvod.pipelines.word.round_trip.structure import keepsakes

_PAGE_LABEL = re.compile(r"⟦(\w{0,4}\d[\w .-]{0,8}|[ivxlcdmIVXLCDM]{1,9})⟧")


@dataclass(eq=False)
class ChangedParagraph:
    """One paragraph of the result."""

    paragraph: ReturnedParagraph
    pieces: list[InlinePiece] = field(default_factory=list)
    kept: Counter[WordLine] = field(default_factory=Counter)
    """How much it has from each line."""
    home: WordLine | None = None
    moved_from: WordLine | None = None


@dataclass
class ParagraphRewriter:
    """The new wording of one story's changed lines."""

    report: ReturnReport
    progress: Progress
    wordings: dict[ReturnedParagraph, ChangedParagraph] = field(default_factory=dict)
    remains: dict[WordLine, list[InlinePiece]] = field(default_factory=dict)
    """The lines that are gone, each with what must outlive it."""
    _stretches: list[tuple[list[Pair], list[WordLine], list[ReturnedParagraph]]] = field(default_factory=list)
    _moved: dict[InlinePiece, InlinePiece] = field(default_factory=dict)
    _pasted: set[WordLine] = field(default_factory=set)
    _typed_text: str = ""
    _emptied: set[ElementNode] = field(default_factory=set)
    _gone: set[ElementNode] = field(default_factory=set)

    def move(self, line: WordLine, paragraph: ReturnedParagraph) -> None:
        self.wordings[paragraph] = ChangedParagraph(paragraph, line.pieces, moved_from=line)
        self.remains[line] = []

    def add(self, lines: list[WordLine], paragraphs: list[ReturnedParagraph], is_moved: bool = False) -> None:
        self._pasted.update(lines if is_moved else ())
        old: list[InlinePiece] = []
        for line in lines:
            unseen: list[InlinePiece] = []
            for piece in [*line.pieces, InlinePiece(PieceKind.END)]:
                if piece.kind is PieceKind.UNSEEN:
                    unseen.append(piece)
                else:
                    old.append(replace(piece, line=line, unseen_before=tuple(unseen)))
                    unseen = []
        new = [piece for one in paragraphs for piece in [*one.pieces, InlinePiece(PieceKind.END)]]
        self.progress.advance(0)
        self._stretches.append((with_source_readings(align(old, new), self.report), lines, paragraphs))

    def finish(self) -> None:
        """Only now is it known which deleted markers and notes turn up elsewhere."""
        pairs = [pair for stretch, _, _ in self._stretches for pair in stretch]
        self._emptied = {wrapper.element for was, now in pairs if was and not now for wrapper in was.stack}
        self._emptied -= {wrapper.element for was, now in pairs if was and now for wrapper in was.stack}
        self._typed_text = shown_text(now for was, now in pairs if now and not was)
        deleted: dict[object, list[InlinePiece]] = {}
        for was, now in pairs:
            if was and not now and was.kind in (PieceKind.MARKER, PieceKind.NOTE):
                deleted.setdefault(was.key, []).append(was)
        for was, now in pairs:
            if now and not was and deleted.get(now.key):
                origin = deleted[now.key].pop(0)
                self._moved |= {now: origin, origin: now}
        for stretch, lines, paragraphs in self._stretches:
            self.remains |= {line: [] for line in lines}
            self._settle(list(self._wordings(stretch, paragraphs)))

    def _wordings(self, pairs: list[Pair], paragraphs: list[ReturnedParagraph]) -> Iterator[ChangedParagraph]:
        waiting = paragraphs[::-1]
        row: list[PlacedPiece] = []
        kept: Counter[WordLine] = Counter()
        has_begun = False
        for was, now in pairs:
            ignored = style_looks(waiting[-1].style) if waiting else frozenset()
            if was and was.line:
                line = self.report.line = was.line
                ignored |= style_looks(line.style)
                row += [PlacedPiece(self._surviving(piece)) for piece in was.unseen_before]
                kept[line] += max(1, len(was.shown)) if now else 0
            if now and now.kind is PieceKind.END:
                self.progress.advance(0)
                yield ChangedParagraph(waiting.pop(), _without_inner_layout(settled(row)), +kept)
                row, kept, has_begun = [], Counter(), False
            elif now:
                row.append(PlacedPiece(self._changed(was, now) if was else self._typed(now), not was, ignored))
                has_begun = True
            elif was and was.kind is PieceKind.END and not has_begun:
                self.remains[line], row = [replace(placed.piece, stack=()) for placed in row], []
            elif was:
                row += [PlacedPiece(piece) for piece in self._outliving(was)]

    def _changed(self, was: InlinePiece, now: InlinePiece) -> InlinePiece:
        if was.key == now.key:
            return was.changed(was.stack, now.looks)
        if was.kind is PieceKind.TEXT:
            return replace(now, raw=escape(now.shown), stack=was.stack)
        if was.node and was.node.name == "pb":
            was.node.set("n", now.shown[1:-1].strip("– "))
            self.report.tell("page", tr("The page {old} is now {new}.", old=was.shown, new=now.shown))
        else:
            self.report.tell("marker", tr("{marker} cannot be changed in Word, and was kept.", marker=was.shown))
        return was

    def _typed(self, piece: InlinePiece) -> InlinePiece:
        if piece in self._moved:
            return replace(self._moved[piece])
        if piece.kind is PieceKind.TEXT:
            return replace(piece, raw=escape(piece.shown))
        if piece.kind is PieceKind.MARKER and (label := _PAGE_LABEL.fullmatch(piece.shown)):
            return replace(piece, node=ElementNode.new("pb", {"n": label[1]}))
        return replace(piece)

    def _surviving(self, piece: InlinePiece) -> InlinePiece:
        """The piece, outside those of its elements whose words are all deleted."""
        return replace(piece, stack=tuple(one for one in piece.stack if one.element not in self._emptied))

    def _outliving(self, deleted: InlinePiece) -> Iterator[InlinePiece]:
        """What stays where a piece was deleted: pages, and anchors for the identifiers of what went with it."""
        stack = self._surviving(deleted).stack
        kept: list[ElementNode] = []
        for wrapper in deleted.stack:
            if wrapper.element in self._emptied and wrapper.element not in self._gone:
                self._gone.add(wrapper.element)
                kept += keepsakes(parse_tree(wrapper.start + wrapper.end))
                if wrapper.element.role is ElementRole.ALTERNATIVES:
                    self.report.tell("variants", tr("Words were deleted together with their other readings."))
                elif not wrapper.looks:
                    self._tell_if_moved(wrapper.element)
        if deleted.kind is PieceKind.MARKER and deleted not in self._moved:
            self.report.tell("marker", tr("{marker} was deleted in Word, and was put back.", marker=deleted.shown))
            yield replace(deleted, stack=stack)
        elif deleted.kind is PieceKind.NOTE and deleted.node and deleted not in self._moved:
            kept += keepsakes(deleted.node)
            self.report.tell("note", tr("The note “{mark}” was deleted.", mark=deleted.node.get("n")))
        yield from (InlinePiece(PieceKind.UNSEEN, stack=stack, node=element) for element in kept)

    def _tell_if_moved(self, element: ElementNode) -> None:
        words = shown_text(pieces_of(element.children, in_note=True))
        if words.strip() and words in self._typed_text:
            message = tr("“{words}” was moved, and has lost its <{name}> markup.", words=words, name=element.name)
            self.report.tell("markup", message)

    def _settle(self, wordings: list[ChangedParagraph]) -> None:
        """A paragraph continues the first line that it has much of; a line that none continues is gone."""
        most: dict[WordLine, int] = {}
        for wording in wordings:
            for line, count in wording.kept.items():
                most[line] = max(count, most.get(line, 0))
        for wording in wordings:
            free = [
                line
                for line in wording.kept
                if line in self.remains and (wording.paragraph.is_only_markers or not line.is_between_blocks)
            ]
            sure = (
                line for line in free if 2 * wording.kept[line] >= min(_length(line.pieces), _length(wording.pieces))
            )
            best = sorted(free, key=wording.kept.__getitem__, reverse=True)
            wording.home = next(sure, None) or next((line for line in best if wording.kept[line] == most[line]), None)
            if wording.home:
                wording.pieces += self.remains.pop(wording.home)
            if wording.home and wording.home in self._pasted:
                self.remains[wording.home] = []
                wording.home, wording.moved_from = None, wording.home
            self.wordings[wording.paragraph] = wording


def _without_inner_layout(pieces: list[InlinePiece]) -> list[InlinePiece]:
    """White space that was unseen at a line's end would be a space between words once two lines are joined."""
    shown = [at for at, piece in enumerate(pieces) if piece.kind is not PieceKind.UNSEEN]
    inner = range(shown[0], shown[-1]) if shown else range(0)
    return [one for at, one in enumerate(pieces) if one.kind is not PieceKind.UNSEEN or one.node or at not in inner]


def _length(pieces: list[InlinePiece]) -> int:
    return sum(len(piece.shown) for piece in pieces)
