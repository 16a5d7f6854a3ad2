"""Restores the dashes of dialogue that Word or FineReader turned into a bulleted list."""

import re
from dataclasses import replace
from itertools import groupby

from izvod.pipelines.formatted.edits import merged_runs
from izvod.pipelines.formatted.model import PLAIN, Block, PageBreak, Paragraph, Run

_DASHES = ("—", "–", "-", "―")
_SPOKEN = re.compile(r"[?!…]|\.\.\.|, [—–-] ")


def restore_dialogue(blocks: list[Block]) -> None:
    """Dashed items are speech if they open with capitals, and many ask, exclaim or are broken by the narrator."""
    series = [
        [block for block in group if isinstance(block, Paragraph)]
        for dashed, group in groupby(blocks, _is_dashed)
        if dashed
    ]
    items = [item for one in series if _are_sentences(one) for item in one]
    if 3 * sum(bool(_SPOKEN.search(item.text)) for item in items) >= len(items):
        for item in items:
            spell_out_label(item)


def _is_dashed(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.label in _DASHES and block.list_level == 1


def _are_sentences(items: list[Paragraph]) -> bool:
    return not any(item.text[:1].islower() or item.text.rstrip().endswith(";") for item in items)


def spell_out_label(paragraph: Paragraph) -> None:
    """Make a list item the plain paragraph that was printed, opening with its dash or number."""
    if not paragraph.list_level:
        return
    inlines, label = paragraph.inlines, paragraph.label
    if label:
        at = next((at for at, inline in enumerate(inlines) if not isinstance(inline, PageBreak)), len(inlines))
        look = next((replace(run.look, script="") for run in inlines if isinstance(run, Run)), PLAIN)
        # "1-й" is read as the number "1-" and the text "й".
        space = "" if (label[0].isdecimal() and label[-1] == "-") or paragraph.text[:1].isspace() else " "
        paragraph.inlines = merged_runs([*inlines[:at], Run(label + space, look), *inlines[at:]])
    if paragraph.layout.first_indent < 0:
        paragraph.layout = replace(paragraph.layout, left_indent=0, first_indent=0)
    paragraph.label, paragraph.list_level = "", 0
