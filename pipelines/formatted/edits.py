"""Changing a paragraph at offsets in its `text`, while its looks, notes and pictures stay in place."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from izvod.pipelines.formatted.model import PLAIN, Inline, LineBreak, Paragraph, Run

_TEXT = (Run, LineBreak)


class ParagraphEdit(NamedTuple):
    """Replaces a stretch of text. New text takes the look of the text before it."""

    start: int
    end: int
    new: str | tuple[str | Inline, ...] = ""


def apply_edits(paragraph: Paragraph, edits: Sequence[ParagraphEdit]) -> None:
    """`edits` are in order, not empty, and do not overlap."""
    done: list[Inline] = []
    offset = number = 0
    look, link = PLAIN, ""
    for inline in paragraph.inlines:
        if not isinstance(inline, _TEXT):
            done.append(inline)
            continue
        text = "\n"
        if isinstance(inline, Run):
            text, look, link = inline.text, inline.look, inline.link
        position, end = offset, offset + len(text)
        while position < end:
            edit = edits[number] if number < len(edits) else ParagraphEdit(end, end)
            if position < edit.start:
                stop = min(edit.start, end)
                kept = text[position - offset : stop - offset]
                done.append(Run(kept, look, link) if isinstance(inline, Run) else inline)
            else:
                if position == edit.start and edit.new:
                    new = (edit.new,) if isinstance(edit.new, str) else edit.new
                    done += [Run(one, look, link) if isinstance(one, str) else one for one in new]
                stop = min(edit.end, end)
                number += stop == edit.end
            position = stop
        offset = end
    paragraph.inlines = merged_runs(done)


def merged_runs(inlines: Iterable[Inline]) -> list[Inline]:
    """With each series of runs that are set alike made into one."""
    merged: list[Inline] = []
    for inline in inlines:
        last = merged[-1] if merged else None
        if isinstance(inline, Run) and isinstance(last, Run) and _are_alike(last, inline):
            merged[-1] = Run(last.text + inline.text, last.look, last.link)
        else:
            merged.append(inline)
    return merged


def _are_alike(one: Run, other: Run) -> bool:
    return one.link == other.link and (one.look is other.look or one.look == other.look)
