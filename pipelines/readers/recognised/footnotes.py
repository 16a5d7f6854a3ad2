"""Ties the notes at the foot of a recognised page to their calls. The stars of both are often misread.

FineReader makes real footnotes of some, with marks of its own and not always at the call, and leaves the rest as text.
"""

import re
from dataclasses import dataclass, field

from izvod.core.i18n import tr
from izvod.core.phrasing import listing, opening_words
from izvod.pipelines.formatted.edits import ParagraphEdit, apply_edits
from izvod.pipelines.formatted.model import Block, Note, Notice, Paragraph, Run
from izvod.pipelines.readers.builder import plain_text
from izvod.pipelines.readers.recognised.lines import LineJoiner, runs_on
from izvod.pipelines.readers.recognised.looks import commonest_size
from izvod.pipelines.readers.recognised.pages import RecognisedPage

_HELD = "\uffff"
"""Stands in the text for a real footnote while its place is settled. No document can hold this character."""
_STAR = "[*'\"’‘”“•·°]"
_MARK = re.compile(rf"[\s'.·•]*(?:[({{] ?{_STAR}{{1,4}} ?[)}}\\^]|\*{{1,4}}\))[·.]?\s*(?=\S)")
_CALL = re.compile(
    rf" ?[({{] ?{_STAR}*(?P<held>{_HELD}(?: ?{_HELD})*){_STAR}* ?[)}}]"
    rf"| ?[({{] ?{_STAR}{{1,4}} ?[)}}]|(?<=[\w.,»] )\*{{1,4}}\)|(?P<stray> ?{_HELD})"
)
_WORD_END = re.compile(r"(?<=[^\s-]) (?=\S+\s*\Z)")
_NOTES_TOLD = 30


@dataclass
class _FootnoteCall:
    paragraph: Paragraph
    start: int
    end: int
    printed: bool
    """Whether a call is seen here, or FineReader has only put a note here."""
    notes: list[Note] = field(default_factory=list)


def tie_footnotes(pages: list[RecognisedPage], joiner: LineJoiner) -> list[Notice]:
    uncalled: list[Note] = []
    last: Note | None = None
    for page in pages:
        typed = _take_typed_notes(page, joiner)
        calls = _find_calls(page)
        if last:
            _take_rest(last, calls, joiner)
        notes = _pair(calls, typed)
        uncalled += [note for call in calls if not call.printed for note in call.notes] + notes
        _write_calls(calls)
        if notes:
            _put_at_end(page, notes)
        notes = [note for call in calls for note in call.notes] + notes
        for number, note in enumerate(notes, 1):
            _drop_mark(note)
            note.mark = note.mark if note.mark.isalnum() else "*" * number
        last = notes[-1] if notes else None
    if not uncalled:
        return []
    openings = listing((f"«{opening_words(plain_text(note.blocks), 25)}»" for note in uncalled), _NOTES_TOLD)
    message = tr("No call was read for these notes. Each is on its page, but check its place: {notes}", notes=openings)
    return [Notice("note-untied", message)]


def _take_typed_notes(page: RecognisedPage, joiner: LineJoiner) -> list[Note]:
    """A note goes on for as long as its paragraphs are smaller than the text, or finish its sentence."""
    notes: list[Note] = []
    kept: list[Block] = []
    last: Paragraph | None = None
    for block in page.blocks:
        if not isinstance(block, Paragraph) or any(isinstance(inline, Note) for inline in block.inlines):
            last = None
        elif any(isinstance(one, Paragraph) for one in kept) and _MARK.match(block.text) and len(block.text) > 8:
            notes.append(Note([block]))
            last = block
        elif last and commonest_size([block]) <= commonest_size([last]) < commonest_size(kept) - 0.5:
            if runs_on(last, block):
                joiner.append(last, block)
            else:
                notes[-1].blocks.append(last := block)
        else:
            last = None
        if last is None:
            kept.append(block)
    page.blocks = kept
    return notes


def _find_calls(page: RecognisedPage) -> list[_FootnoteCall]:
    calls = []
    for paragraph in page.blocks:
        if not isinstance(paragraph, Paragraph):
            continue
        held = []
        for at, inline in enumerate(paragraph.inlines):
            if isinstance(inline, Note) and inline.kind == "foot":
                held.append(inline)
                paragraph.inlines[at] = Run(_HELD)
        text = paragraph.text
        for match in _CALL.finditer(text) if held or ")" in text else ():
            count = match[0].count(_HELD)
            notes, held = held[:count], held[count:]
            # FineReader puts a numbered note at its call, which has no brackets.
            printed = not match["stray"] or notes[0].mark.isalnum()
            calls.append(_FootnoteCall(paragraph, *match.span(), printed, notes))
    return calls


def _take_rest(last: Note, calls: list[_FootnoteCall], joiner: LineJoiner) -> None:
    """What the page before had no room for comes first among this page's notes, with no call of its own."""
    call = next((call for call in calls if call.notes), None)
    if call and (len(call.notes) > 1 or not call.printed) and last.blocks and call.notes[0].blocks:
        end, (start, *rest) = last.blocks[-1], call.notes[0].blocks
        if isinstance(end, Paragraph) and isinstance(start, Paragraph) and start.text[:1].islower():
            joiner.append(end, start)
            last.blocks += rest
            del call.notes[0]


def _pair(calls: list[_FootnoteCall], typed: list[Note]) -> list[Note]:
    """Give each free call a note that has none, in order, and return the typed notes that are left over."""
    spare = [(call, note) for call in calls for note in call.notes[call.printed :]]
    for free in [call for call in calls if call.printed and not call.notes]:
        if spare:
            call, note = spare.pop(0)
            call.notes = [one for one in call.notes if one is not note]
            free.notes.append(note)
        elif typed:
            free.notes.append(typed.pop(0))
    return typed


def _write_calls(calls: list[_FootnoteCall]) -> None:
    for call in reversed(calls):
        printed = call.paragraph.text[call.start : call.end]
        if call.notes or _HELD in printed:
            apply_edits(call.paragraph, [ParagraphEdit(call.start, call.end, tuple(call.notes))])


def _put_at_end(page: RecognisedPage, notes: list[Note]) -> None:
    """After the page's last whole word."""
    last = next(block for block in reversed(page.blocks) if isinstance(block, Paragraph))
    if last.text.rstrip()[-1:] in "-\xad" and (space := _WORD_END.search(last.text)):
        apply_edits(last, [ParagraphEdit(*space.span(), (*notes, " "))])
    else:
        last.inlines += notes


def _drop_mark(note: Note) -> None:
    if note.blocks and isinstance(first := note.blocks[0], Paragraph) and (mark := _MARK.match(first.text)):
        apply_edits(first, [ParagraphEdit(*mark.span())])
