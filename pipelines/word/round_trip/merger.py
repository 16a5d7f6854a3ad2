"""Making in a work's source the changes that were made in Word, story by story."""

from dataclasses import dataclass, field

from izvod.core.i18n import tr
from izvod.core.progress import Progress
from izvod.core.sequence_matches import gaps, matches
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.tree import ElementNode, SourceNode, position
from izvod.pipelines.formatted.model import Block, Cell, Table
from izvod.pipelines.readers.builder import plain_text
from izvod.pipelines.word.round_trip.alignment import counterparts
from izvod.pipelines.word.round_trip.changed_paragraphs import ChangedParagraph, ParagraphRewriter
from izvod.pipelines.word.round_trip.inlines import PieceWriter
from izvod.pipelines.word.round_trip.lines import WordStory, WordTable
from izvod.pipelines.word.round_trip.moved_paragraphs import Stretch, take_edited, take_unchanged
from izvod.pipelines.word.round_trip.notes import identify_notes
from izvod.pipelines.word.round_trip.pieces import InlinePiece, WordLine
from izvod.pipelines.word.round_trip.placement import Neighbour, Placer, element_for
from izvod.pipelines.word.round_trip.report import ReturnReport
from izvod.pipelines.word.round_trip.returned_text import ReturnedParagraph, returned_items, signature
from izvod.pipelines.word.round_trip.structure import BlockEditor, has_content, keepsakes


@dataclass(frozen=True)
class Merger:
    grammar: Grammar
    newline: str
    progress: Progress
    report: ReturnReport = field(default_factory=ReturnReport)
    writer: PieceWriter = field(default_factory=PieceWriter)

    def merge(self, story: WordStory, blocks: list[Block]) -> None:
        self.progress.advance(0)
        items = returned_items(blocks)
        paragraphs = [item for item in items if isinstance(item, ReturnedParagraph)]
        placer = Placer(BlockEditor(self.grammar, story.root, self.newline), self.report)
        for inner, note in identify_notes(story, paragraphs):
            self.merge(inner, note.blocks)
        grids = [item for item in story.items if isinstance(item, WordTable)]
        tables = self._merge_tables(grids, [item for item in items if isinstance(item, Table)], story)
        homes, rewording = self._compare(story, items, tables)

        # What is already in the tree, for each item; the rest is placed between these.
        settled: list[Neighbour] = []
        for item in items:
            wording = rewording.wordings.get(item) if isinstance(item, ReturnedParagraph) else None
            settled.append(wording.home if wording else homes.get(id(item)))
        upcoming = _upcoming(settled)
        for line, remains in rewording.remains.items():
            self._write(line, remains)
        for at, item in enumerate(items):
            previous = settled[at - 1] if at else None
            if isinstance(item, Table) and settled[at] is None:
                settled[at] = self._add_table(item, story, placer, previous, upcoming[at])
            elif isinstance(item, ReturnedParagraph) and item in rewording.wordings:
                settled[at] = self._reword(rewording.wordings[item], rewording, placer, previous, upcoming[at])
        self._part_stanzas(items, settled, placer)
        for gone in [*rewording.remains, *(grid.element for grid in grids if grid not in tables.values())]:
            self._remove(gone, placer.structure)

    def _compare(
        self, story: WordStory, items: list[ReturnedParagraph | Table], tables: dict[int, WordTable]
    ) -> tuple[dict[int, WordLine | ElementNode], ParagraphRewriter]:
        """The line or table of each unchanged item, by `id()`, and the wording of the others."""
        old = [
            item for item in story.items if (item.is_visible if isinstance(item, WordLine) else item in tables.values())
        ]
        new = [item for item in items if isinstance(item, ReturnedParagraph) or id(item) in tables]
        old_keys = [signature(item.pieces, item.style) if isinstance(item, WordLine) else item for item in old]
        new_keys = [
            signature(item.pieces, item.style) if isinstance(item, ReturnedParagraph) else tables[id(item)]
            for item in new
        ]
        homes: dict[int, WordLine | ElementNode] = {key: grid.element for key, grid in tables.items()}
        stretches: list[Stretch] = []
        for olds, news, length in gaps(matches(old_keys, new_keys), range(len(old)), range(len(new))):
            same = zip(old[olds.stop : olds.stop + length], new[news.stop : news.stop + length], strict=True)
            homes |= {id(item): line for line, item in same if isinstance(line, WordLine)}
            lines: dict[WordLine, object] = {line: old_keys[at] for at in olds if isinstance(line := old[at], WordLine)}
            changed: dict[ReturnedParagraph, object] = {
                item: new_keys[at] for at in news if isinstance(item := new[at], ReturnedParagraph)
            }
            stretches += [(lines, changed)] if lines or changed else []

        rewording = ParagraphRewriter(self.report, self.progress)
        for line, item in take_unchanged(stretches):
            rewording.move(line, item)
        for line, item in take_edited(stretches):
            rewording.add([line], [item], is_moved=True)
        for lines, changed in stretches:
            rewording.add(list(lines), list(changed))
        rewording.finish()
        return homes, rewording

    def _write(self, line: WordLine, pieces: list[InlinePiece]) -> WordLine:
        line.pieces, line.markup = pieces, self.writer.markup(pieces)
        return line

    def _reword(
        self,
        wording: ChangedParagraph,
        rewording: ParagraphRewriter,
        placer: Placer,
        previous: Neighbour,
        following: Neighbour,
    ) -> WordLine:
        home, paragraph, origin = wording.home, wording.paragraph, wording.moved_from
        beside = next(
            (one.style for one in (previous, following) if isinstance(one, WordLine) and not one.is_between_blocks),
            "Prose",
        )
        style = paragraph.style or (home.style if home else beside)
        if home:
            self.report.line = self._write(home, wording.pieces)
            # Of two paragraphs joined, Word may keep the style of either.
            if home.is_between_blocks or any(style == line.style for line in wording.kept):
                return home
            holder = placer.structure.holder(home)
            if not isinstance(holder, ElementNode) or element_for(style).name == holder.name:
                self.report.tell("style", tr("The change of style to “{style}” was not carried over.", style=style))
                return home
            if placer.restyle(home, style):
                home.style = style
                return home
            line = WordLine(home.pieces, style, home.markup)
            rewording.remains[self._write(home, [])] = []
            previous, origin = home, home
        else:
            is_marker = paragraph.is_only_markers and all(
                piece.node or not piece.shown.strip() for piece in wording.pieces
            )
            line = self._write(WordLine([], style, [], is_marker), wording.pieces)
        placer.add(line, previous, following, leads=paragraph.follows_blank)
        _pass_identity(origin, line, placer.structure)
        return line

    def _part_stanzas(self, items: list[ReturnedParagraph | Table], settled: list[Neighbour], placer: Placer) -> None:
        previous: Neighbour = None
        for item, line in zip(items, settled, strict=True):
            if isinstance(line, WordLine) and line.is_between_blocks:
                continue
            if isinstance(previous, WordLine) and isinstance(line, WordLine) and isinstance(item, ReturnedParagraph):
                placer.part_stanzas(previous, line, item.follows_blank)
            previous = line

    def _remove(self, node: SourceNode, structure: BlockEditor) -> None:
        if isinstance(node, WordLine) and has_content(node):
            return
        if not structure.remove(node):
            self.report.tell("structure", tr("The markup does not allow this table or row to be deleted."))

    def _merge_tables(self, grids: list[WordTable], tables: list[Table], story: WordStory) -> dict[int, WordTable]:
        """The grid of each table that was there before, by the table's `id()`."""
        old = [" ".join(cell.text() for _, cells in grid.rows for cell in cells) for grid in grids]
        pairs = counterparts(old, [plain_text([table]) for table in tables])
        for now, was in pairs.items():
            self._merge_rows(grids[was], tables[now], story)
        return {id(tables[now]): grids[was] for now, was in pairs.items()}

    def _add_table(
        self, table: Table, story: WordStory, placer: Placer, previous: Neighbour, following: Neighbour
    ) -> ElementNode:
        element, places = placer.structure.filled(ElementNode.new("table"), []), placer.places(previous, following)
        if not placer.structure.insert(element, places):
            placer.structure.put(element, *places[0])
        self._merge_rows(WordTable(element, []), table, story)
        return element

    def _merge_rows(self, grid: WordTable, table: Table, story: WordStory) -> None:
        structure = BlockEditor(self.grammar, story.root, self.newline)
        old = [" ".join(cell.text() for cell in cells) for _, cells in grid.rows]
        pairs = counterparts(old, [" ".join(plain_text(cell.blocks) for cell in row) for row in table.rows])
        at = position(grid.rows[0][0])[1] if grid.rows else int(bool(grid.element.children))
        for number, cells in enumerate(table.rows):
            row, stories = grid.rows[pairs[number]] if number in pairs else (ElementNode.new("row"), [])
            if number not in pairs:
                structure.put(row, grid.element, at)
            at = position(row)[1] + 1
            self._merge_cells(row, stories, cells, story)
        for number in set(range(len(old))) - set(pairs.values()):
            self._remove(grid.rows[number][0], structure)

    def _merge_cells(self, row: ElementNode, old: list[WordStory], new: list[Cell], story: WordStory) -> None:
        pairs = counterparts([cell.text() for cell in old], [plain_text(cell.blocks) for cell in new])
        at = 0
        for number, cell in enumerate(new):
            if number in pairs:
                inner = old[pairs[number]]
            elif old and not plain_text(cell.blocks).strip():
                # Word fills out a short row.
                continue
            else:
                spans = {"rows": cell.rows, "cols": cell.columns}
                inner = WordStory(
                    ElementNode.new("cell", {key: str(one) for key, one in spans.items() if one > 1}), story.in_note
                )
                row.splice(at, at, [inner.root])
            at = position(inner.root)[1] + 1
            self.merge(inner, cell.blocks)
        for number in set(range(len(old))) - set(pairs.values()):
            self.merge(old[number], [])
            if not keepsakes(old[number].root):
                row.children.remove(old[number].root)


def _upcoming(settled: list[Neighbour]) -> list[Neighbour]:
    """For each item, the first after it that is already in the tree."""
    upcoming: list[Neighbour] = [None] * len(settled)
    for at in range(len(settled) - 2, -1, -1):
        upcoming[at] = settled[at + 1] or upcoming[at + 1]
    return upcoming


def _pass_identity(origin: WordLine | None, line: WordLine, structure: BlockEditor) -> None:
    """The identifier and the other attributes go with a paragraph's words to their new element."""
    old, new = structure.holder(origin) if origin else None, structure.holder(line)
    if not (isinstance(old, ElementNode) and isinstance(new, ElementNode)):
        return
    pairs = [(old, new)]
    # A speaker or a heading takes along those of its speech or fragment.
    opens_part = old.name == new.name and new.name in ("speaker", "head")
    if opens_part and old.parent and new.parent and new.parent.start < 0 and old.parent.name == new.parent.name:
        pairs.append((old.parent, new.parent))
    for was, now in pairs:
        if was.name == now.name:
            now.start_tag, now.end_tag = was.start_tag, was.end_tag
        now.set("xml:id", was.get("xml:id"))
        was.set("xml:id", "")
