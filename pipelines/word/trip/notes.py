"""Telling which returned note is which of the work's."""

from collections.abc import Iterable
from itertools import islice

from izvod.pipelines.formatted.model import Note, Paragraph, Run
from izvod.pipelines.readers.draft import plain_text, strip_opening
from izvod.pipelines.word.trip.aligning import counterparts
from izvod.pipelines.word.trip.lines import Line, Story
from izvod.pipelines.word.trip.pieces import Kind, Piece, letter_by_letter
from izvod.pipelines.word.trip.returned import Returned
from izvod.pipelines.word.trip.showing import note_kind, note_mark
from izvod.pipelines.word.trip.source import Element


def identify_notes(story: Story, paragraphs: list[Returned]) -> list[tuple[Story, Note]]:
    """Give each note's piece its element, old or new, and return what each note held and now holds."""
    returned = [(paragraph, piece, note) for paragraph in paragraphs for piece, note in paragraph.notes]
    old = list(story.notes)
    old_texts = [story.notes[one].text() for one in old]
    new_texts = [plain_text(note.blocks) for _, _, note in returned]
    pairs = counterparts(old_texts, new_texts, lambda was, now: note_mark(old[was]) in ("", returned[now][2].mark))
    # A note that was moved past others is known by its text.
    spare = {old_texts[at]: at for at in sorted(set(range(len(old))) - set(pairs.values()))}
    lines = {piece.node: line for line in story.items if isinstance(line, Line) for piece in line.pieces if piece.node}
    found = []
    for at, (paragraph, piece, note) in enumerate(returned):
        origin = pairs[at] if at in pairs else spare.pop(new_texts[at], None)
        if origin is not None and (note_kind(old[origin]) == "comment") == (note.kind == "comment"):
            piece.node = element = old[origin]
            if mark := note_mark(element):
                _drop_echoes(mark, paragraph.pieces, piece, lines[element].pieces, note)
                _drop_inner_echo(mark, story.notes[element], note)
                if note.mark not in ("", mark):
                    element.set("n", note.mark)
            if note.kind != note_kind(element):
                element.set("place", note.kind)
            found.append((story.notes[element], note))
        else:
            comment = {"type": "comment", "resp": "_".join(note.author.split())}
            attributes = comment if note.kind == "comment" else {"place": note.kind, "n": note.mark}
            piece.node = Element.new("note", attributes)
            found.append((Story(piece.node, in_note=True), note))
    return found


def _drop_echoes(mark: str, new: list[Piece], call: Piece, old: list[Piece], note: Note) -> None:
    """LibreOffice types a note's mark again beside it when the mark is not an automatic number."""
    at, was_at = new.index(call), [piece.node for piece in old].index(call.node)
    if _shown(new[at + 1 :]).startswith(mark) and not _shown(old[was_at + 1 :]).startswith(mark):
        new[at + 1 :] = letter_by_letter(new[at + 1 :])[len(mark) :]
    is_before = at and "sup" in new[at - 1].looks and note.mark != mark and _shown(new[:at]).endswith(mark)
    if is_before and not _shown(old[:was_at]).endswith(mark):
        new[:at] = letter_by_letter(new[:at])[: -len(mark)]
        note.mark = mark


def _drop_inner_echo(mark: str, old: Story, note: Note) -> None:
    first = note.blocks[0] if note.blocks else None
    run = first.inlines[0] if isinstance(first, Paragraph) and first.inlines else None
    opening = next((line.pieces for line in old.lines()), [])
    was_raised = any("sup" in piece.looks for piece in islice((one for one in opening if one.shown), 1))
    if isinstance(run, Run) and run.look.script == "sup" and run.text.strip() == mark and not was_raised:
        strip_opening(note.blocks, mark)


def _shown(pieces: Iterable[Piece]) -> str:
    return "".join("\ufffc" if piece.kind is Kind.NOTE else piece.shown for piece in pieces)
