"""Labels a text's paragraphs, and keeps how sure each decision is."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.automark.labelling.agreement import unsupported
from izvod.pipelines.automark.labelling.features import Evidence, gather_evidence
from izvod.pipelines.automark.labelling.network import fitted_networks, mean_probabilities, shifted, views
from izvod.pipelines.automark.rules import Rules
from izvod.pipelines.automark.speakers import part_speaker
from izvod.pipelines.automark.units import LETTER, Unit
from izvod.pipelines.automark.verse import LONGEST_LINE, SENTENCE_END


class Label(NamedTuple):
    role: str
    switch: str = ""
    """The search under `[find]` that gives it."""


LABELS = {
    "paragraph": Label("paragraph"),
    "cast": Label("paragraph"),
    "title page": Label("paragraph"),
    "author": Label("byline", "headings"),
    "title": Label("title", "headings"),
    "heading": Label("heading", "headings"),
    "subheading": Label("subheading", "headings"),
    "verse": Label("verse", "verse"),
    "run-on verse": Label("verse", "verse"),
    "speaker": Label("speaker", "drama"),
    "speech": Label("speaker", "drama"),
    "speech in verse": Label("speaker", "drama"),
    "stage": Label("stage", "drama"),
    "epigraph": Label("epigraph", "framing"),
    "epigraph in verse": Label("epigraph", "framing"),
    "source": Label("source", "framing"),
    "opening date": Label("dateline", "framing"),
    "greeting": Label("salute", "framing"),
    "farewell": Label("salute", "framing"),
    "signature": Label("signature", "framing"),
    "closing date": Label("dateline", "framing"),
    "trailer": Label("trailer", "framing"),
}
"""In the order of the network's outputs. A "speech" is a paragraph that its speaker's name runs into."""
SURE = 0.99
"""A decision that is less likely than this is put to the editor."""
_RUN_IN = {"speech": "paragraph", "speech in verse": "verse"}


def allowed_labels(units: Sequence[Unit], evidence: Evidence, rules: Rules) -> NDArray[np.bool_]:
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


def label_units(units: list[Unit], rules: Rules) -> list[Unit]:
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
