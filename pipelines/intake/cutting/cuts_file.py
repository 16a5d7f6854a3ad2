"""A volume's cuts as a text file that a person corrects: `starts | title | opening words | occurrence`."""

import re
from pathlib import Path
from typing import get_args

from izvod.core import InputError
from izvod.core.decoding import decode_text
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.intake.cutting.cuts import BlockAnchor, Cut, Starts, anchors_of
from izvod.pipelines.intake.cutting.proposal import propose
from izvod.pipelines.intake.cutting.volume import VolumeText

_NO_CUT = "-"
_STARTS: dict[str, Starts] = {word: word for word in get_args(Starts)}


def proposed_text(volume: VolumeText, rules: MarkingRules) -> str:
    explanation = tr(
        "Each line is: what starts here | its title | the opening words of the place | which place with those words.\n"
        "What starts is “work”, “part” (of the book), “apart” (a work outside the parts) or “-” (nothing).\n"
        "Correct the titles, and add a line for any place that was missed."
    )
    lines = [f"# {line}" for line in explanation.splitlines()]
    anchors, last_page = anchors_of(volume), ""
    for one in propose(volume, rules):
        page = volume.label(volume.blocks[one.block].page)
        if page and page != last_page:
            lines.append(f"# {tr('Page')} {page}")
        words, occurrence = anchors[one.block]
        title = one.title.replace("|", " ")
        lines.append(f"{one.starts if one.reason else _NO_CUT:5} | {title} | {words} | {occurrence}")
        last_page = page
    return "\n".join(lines) + "\n"


def read_cuts(path: Path) -> list[Cut]:
    cuts = []
    for number, line in enumerate(decode_text(read_input(path, 16 * MEGABYTE), str(path)).text.splitlines(), 1):
        starts, *fields = (field.strip() for field in line.split("|"))
        if not line.strip() or starts.startswith(("#", _NO_CUT)):
            continue
        occurrence = "".join(fields[2:]) or "1"
        if starts.lower() not in _STARTS or len(fields) not in (2, 3) or not re.fullmatch(r"\d{1,6}", occurrence):
            raise InputError(
                tr("{file}, line {line}: write a cut as “work | title | opening words”.", file=path, line=number)
            )
        cuts.append(Cut(BlockAnchor(fields[1], int(occurrence)), fields[0], _STARTS[starts.lower()]))
    return cuts
