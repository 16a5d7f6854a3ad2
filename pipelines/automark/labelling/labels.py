"""Labels a text's paragraphs, and keeps how sure each decision is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.automark.labelling.agreement import unsupported
from izvod.pipelines.automark.labelling.features import ParagraphEvidence, gather_evidence
from izvod.pipelines.automark.labelling.network import Matrix, fitted_networks, mean_probabilities, views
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
SURE = 0.97
"""A decision that is less likely than this is put to the editor."""
_FEWEST_TO_WEIGH = 4
_HIGH_NUMBER = 20
_RUN_IN = {"speech": "paragraph", "speech in verse": "verse"}


def allowed_labels(units: Sequence[Unit], evidence: ParagraphEvidence, rules: MarkingRules) -> NDArray[np.bool_]:
    may_speak = rules.kind in ("", "drama")
    allowed = np.tile([may_speak or label.switch != "drama" for label in LABELS.values()], (len(units), 1))
    run_in = np.array([bool(name and not name.alone) for name in evidence.names])
    worded = np.array([bool(LETTER.search(unit.text)) for unit in units])
    possible = {"speaker": worded & ~evidence.divides, "title": worded, "author": worded}
    possible |= dict.fromkeys(_RUN_IN, run_in) | {"run-on verse": np.array(list(map(bool, evidence.run_on)))}
    unfinished = np.array(
        [unit.text.endswith((",", ";")) and not (unit.text.isupper() or len(unit.text) < 5) for unit in units]
    )
    brief = np.array(
        [unit.text.count("\n") < 5 and len(starts) < 3 for unit, starts in zip(units, evidence.run_on, strict=True)]
    )
    possible |= {"heading": brief & ~unfinished & ~_stray_numbers(units), "subheading": brief}
    # Only free verse has long lines, and there a sentence runs over several.
    open_ended = np.array([not SENTENCE_END.search(unit.text[-9:]) for unit in units])
    short = np.array([len(unit.text) <= 1.25 * LONGEST_LINE or "\n" in unit.text or unit.hangs for unit in units])
    possible["verse"] = short | open_ended | np.roll(unfinished, 1)
    for column, name in enumerate(LABELS):
        allowed[:, column] &= possible.get(name, True)
    return allowed


def _stray_numbers(units: Sequence[Unit]) -> NDArray[np.bool_]:
    """A high number heads a division only in a row of them. Otherwise it is a page's number, or a year."""
    bare = ((position, unit.text.strip(" .—-")) for position, unit in enumerate(units) if len(unit.text) < 8)
    numbers = [(position, int(text)) for position, text in bare if text.isdecimal()]
    stray = np.zeros(len(units), bool)
    for at, (position, number) in enumerate(numbers):
        near = {other for _, other in numbers[max(at - 3, 0) : at + 4]}
        stray[position] = number > _HIGH_NUMBER and len(near & {number - 2, number - 1, number + 1, number + 2}) < 2
    return stray


def label_units(units: list[Unit], rules: MarkingRules) -> list[Unit]:
    """Give a `guess` to each unit that has no role, parting speakers from speeches and cutting run-on verse."""
    if not any(unit.role in ("", "speaker") for unit in units):
        return units
    evidence = gather_evidence(units, rules)
    allowed = allowed_labels(units, evidence, rules)
    chances = mean_probabilities(evidence.features, views(evidence.groupings), allowed, fitted_networks())
    roles = np.array([name if name == "run-on verse" else label.role for name, label in LABELS.items()])
    best = _agreed(units, chances, roles)
    certainty = (chances * (roles[best][:, None] == roles)).sum(axis=1)
    if len(units) < _FEWEST_TO_WEIGH:
        # A note of two or three plain lines is no question for the editor.
        certainty[roles[best] == "paragraph"] = 1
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


def _agreed(units: Sequence[Unit], chances: Matrix, roles: NDArray[np.str_]) -> NDArray[np.intp]:
    """The likeliest label of each unit among those that its surroundings bear out."""
    likeliest = [unit.role or role for unit, role in zip(units, roles[chances.argmax(axis=1)].tolist(), strict=True)]
    columns = {role: np.flatnonzero(roles == role) for role in set(roles.tolist())}
    chances = chances.copy()
    for position, role, instead in unsupported(units, likeliest):
        if role == likeliest[position] and instead:
            chances[position, columns[instead][0]] += chances[position, columns[role]].sum()
        chances[position, columns[role]] = -1
    best: NDArray[np.intp] = chances.argmax(axis=1)
    return best


def adopt_guesses(units: Sequence[Unit], *switches: str) -> None:
    """Make roles of the guesses that these searches gave, where nothing else has decided."""
    for unit in units:
        if not unit.role and unit.guess and LABELS[unit.guess].switch in switches:
            unit.role = LABELS[unit.guess].role
            unit.level = int(unit.guess == "epigraph in verse")
