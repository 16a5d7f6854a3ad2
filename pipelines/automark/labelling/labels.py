"""Labels a text's paragraphs, and keeps how sure each decision is."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.automark.labelling.agreement import unsupported
from izvod.pipelines.automark.labelling.features import ParagraphEvidence, gather_evidence
from izvod.pipelines.automark.labelling.network import fitted_networks, mean_probabilities, shifted, views
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.speakers import part_speaker
from izvod.pipelines.automark.structure.verse import LONGEST_LINE, SENTENCE_END
from izvod.pipelines.automark.units import LETTER, Unit


class ParagraphLabel(NamedTuple):
    role: str
    switch: str = ""
    """The search under `[find]` that gives it."""


LABELS = {
    "paragraph": ParagraphLabel("paragraph"),
    "cast": ParagraphLabel("paragraph"),
    "title page": ParagraphLabel("paragraph"),
    "author": ParagraphLabel("byline", "headings"),
    "title": ParagraphLabel("title", "headings"),
    "heading": ParagraphLabel("heading", "headings"),
    "subheading": ParagraphLabel("subheading", "headings"),
    "verse": ParagraphLabel("verse", "verse"),
    "run-on verse": ParagraphLabel("verse", "verse"),
    "speaker": ParagraphLabel("speaker", "drama"),
    "speech": ParagraphLabel("speaker", "drama"),
    "speech in verse": ParagraphLabel("speaker", "drama"),
    "stage": ParagraphLabel("stage", "drama"),
    "epigraph": ParagraphLabel("epigraph", "framing"),
    "epigraph in verse": ParagraphLabel("epigraph", "framing"),
    "source": ParagraphLabel("source", "framing"),
    "opening date": ParagraphLabel("dateline", "framing"),
    "greeting": ParagraphLabel("salute", "framing"),
    "farewell": ParagraphLabel("salute", "framing"),
    "signature": ParagraphLabel("signature", "framing"),
    "closing date": ParagraphLabel("dateline", "framing"),
    "trailer": ParagraphLabel("trailer", "framing"),
}
"""In the order of the network's outputs. A "speech" is a paragraph that its speaker's name runs into."""
SURE = 0.99
"""A decision that is less likely than this is put to the editor."""
_RUN_IN = {"speech": "paragraph", "speech in verse": "verse"}


def allowed_labels(units: Sequence[Unit], evidence: ParagraphEvidence, rules: MarkingRules) -> NDArray[np.bool_]:
    may_speak = rules.kind in ("", "drama")
    allowed = np.tile([may_speak or label.switch != "drama" for label in LABELS.values()], (len(units), 1))
    run_in = np.array([bool(name and not name.alone) for name in evidence.names])
    worded = np.array([bool(LETTER.search(unit.text)) for unit in units])
    possible = {"speaker": worded & ~evidence.divides, "title": worded, "author": worded}
    possible |= dict.fromkeys(_RUN_IN, run_in) | {"run-on verse": np.array(list(map(bool, evidence.run_on)))}
    possible["heading"] = np.array([not unit.text.endswith((",", ";")) or unit.text.isupper() for unit in units])
    # Only free verse has long lines, and there most do not end their sentences.
    open_ended = np.array([not SENTENCE_END.search(unit.text[-9:]) for unit in units], np.float32)
    short = np.array([len(unit.text) <= 1.25 * LONGEST_LINE or "\n" in unit.text or unit.hangs for unit in units])
    possible["verse"] = short | (open_ended + shifted(open_ended, 1) > 0)
    for column, name in enumerate(LABELS):
        allowed[:, column] &= possible.get(name, True)
    return allowed


def label_units(units: list[Unit], rules: MarkingRules) -> list[Unit]:
    """Give a `guess` to each unit that has no role, parting speakers from speeches and cutting run-on verse."""
    if not any(unit.role in ("", "speaker") for unit in units):
        return units
    evidence = gather_evidence(units, rules)
    allowed = allowed_labels(units, evidence, rules)
    chances = mean_probabilities(evidence.features, views(evidence.groupings), allowed, fitted_networks())
    roles = np.array([name if name == "run-on verse" else label.role for name, label in LABELS.items()])
    likeliest = [unit.role or role for unit, role in zip(units, roles[chances.argmax(axis=1)].tolist(), strict=True)]
    ruled_out: dict[str, list[int]] = defaultdict(list)
    for position, role in unsupported(units, likeliest):
        ruled_out[role].append(position)
    for role, positions in ruled_out.items():
        allowed[np.ix_(positions, roles == role)] = False
    best = np.where(allowed, chances, -1).argmax(axis=1)
    certainty = (chances * (roles[best][:, None] == roles)).sum(axis=1)
    wanted = {name for name, label in LABELS.items() if rules.find.get(label.switch, True)}
    labels = [
        name if name in wanted and (rules.find["verse"] or "verse" not in name) else "paragraph" for name in LABELS
    ]
    labelled: list[Unit] = []
    for unit, name, starts, number, sure in zip(
        units, evidence.names, evidence.run_on, best.tolist(), (certainty >= SURE).tolist(), strict=True
    ):
        if not unit.role:
            unit.guess, unit.unsure = labels[number], not sure
            if unit.guess == "run-on verse" or (unit.guess == "epigraph in verse" and len(starts) > 2):
                unit.break_lines(starts)
        if unit.guess in _RUN_IN or "speaker" in (unit.guess, unit.role):
            end = name.end if name and (name.alone or unit.guess in _RUN_IN) else len(unit.text)
            labelled += part_speaker(unit, end, _RUN_IN.get(unit.guess, "paragraph"))
        else:
            labelled.append(unit)
    return labelled


def adopt_guesses(units: Sequence[Unit], *switches: str) -> None:
    """Make roles of the guesses that these searches gave, where nothing else has decided."""
    for unit in units:
        if not unit.role and unit.guess and LABELS[unit.guess].switch in switches:
            unit.role = LABELS[unit.guess].role
            unit.level = int(unit.guess == "epigraph in verse")
