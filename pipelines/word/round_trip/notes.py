"""Matches the notes of the returned file to those of the work."""

from itertools import islice

from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.formatted.model import Note, Paragraph, Run
from izvod.pipelines.readers.builder import plain_text, strip_opening
from izvod.pipelines.word.round_trip.alignment import counterparts
from izvod.pipelines.word.round_trip.export import note_kind, note_mark
from izvod.pipelines.word.round_trip.lines import WordStory
from izvod.pipelines.word.round_trip.pieces import InlinePiece, PieceKind, PieceRow, WordLine
from izvod.pipelines.word.round_trip.returned_text import ReturnedParagraph


def identify_notes(story: WordStory, paragraphs: list[ReturnedParagraph]) -> list[tuple[WordStory, Note]]:
    """Give each note's piece its element, old or new, and return what each note held and now holds."""
    returned = [(paragraph, piece, note) for paragraph in paragraphs for piece, note in paragraph.notes]
    old = list(story.notes)
    old_texts = [story.notes[one].text() for one in old]
    new_texts = [plain_text(note.blocks) for _, _, note in returned]
    pairs = counterparts(old_texts, new_texts, lambda was, now: note_mark(old[was]) in ("", returned[now][2].mark))
    # A note that was moved past others is known by its text.
    spare = {old_texts[at]: at for at in sorted(set(range(len(old))) - set(pairs.values()))}
    rows = (
        [one for one in line.pieces if one.kind is not PieceKind.UNSEEN]
        for line in story.items
        if isinstance(line, WordLine)
    )
    places = {piece.node: (row, at) for row in rows for at, piece in enumerate(row) if piece.kind is PieceKind.NOTE}
    found = []
    for at, (paragraph, piece, note) in enumerate(returned):
        origin = pairs[at] if at in pairs else spare.pop(new_texts[at], None)
        if origin is not None and (note_kind(old[origin]) == "comment") == (note.kind == "comment"):
            piece.node = element = old[origin]
            if mark := note_mark(element):
                _drop_echoes(mark, paragraph.pieces, piece, _beside(*places[element], len(mark)), note)
                _drop_inner_echo(mark, story.notes[element], note)
                if note.mark not in ("", mark):
                    element.set("n", note.mark)
            if note.kind != note_kind(element):
                element.set("place", note.kind)
            found.append((story.notes[element], note))
        else:
            comment = {"type": "comment", "resp": "_".join(note.author.split())}
            attributes = comment if note.kind == "comment" else {"place": note.kind, "n": note.mark}
            piece.node = ElementNode.new("note", attributes)
            found.append((WordStory(piece.node, in_note=True), note))
    return found


def _drop_echoes(
    mark: str, new: list[InlinePiece], call: InlinePiece, old: tuple[PieceRow, PieceRow], note: Note
) -> None:
    """LibreOffice types a note's mark again beside it when the mark is not an automatic number."""
    at, (was_before, was_after) = new.index(call), old
    before, after = _beside(new, at, len(mark))
    if after.text.startswith(mark) and not was_after.text.startswith(mark):
        new[at + 1 : at + 1 + len(mark)] = after.between(len(mark), len(after.text))
    is_before = at and "sup" in new[at - 1].looks and note.mark != mark and before.text.endswith(mark)
    if is_before and not was_before.text.endswith(mark):
        new[max(0, at - len(mark)) : at] = before.between(0, len(before.text) - len(mark))
        note.mark = mark


def _beside(pieces: list[InlinePiece], at: int, count: int) -> tuple[PieceRow, PieceRow]:
    return PieceRow(pieces[max(0, at - count) : at]), PieceRow(pieces[at + 1 : at + 1 + count])


def _drop_inner_echo(mark: str, old: WordStory, note: Note) -> None:
    first = note.blocks[0] if note.blocks else None
    run = first.inlines[0] if isinstance(first, Paragraph) and first.inlines else None
    opening = next((line.pieces for line in old.lines()), [])
    was_raised = any("sup" in piece.looks for piece in islice((one for one in opening if one.shown), 1))
    if isinstance(run, Run) and run.look.script == "sup" and run.text.strip() == mark and not was_raised:
        strip_opening(note.blocks, mark)
