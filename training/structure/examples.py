"""Labelled examples as the network sees them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import exp, log
from random import Random

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.automark.labelling.features import gather_evidence
from izvod.pipelines.automark.labelling.labels import LABELS, allowed_labels
from izvod.pipelines.automark.rules.roles import TEXT_KINDS
from izvod.pipelines.automark.rules.rule_set import MarkingRules, load_rules
from izvod.pipelines.automark.units import Unit, UnitMaker, body_format
from izvod.pipelines.formatted import Document
from training.structure.books import Composer
from training.structure.layouts import Typesetter
from training.structure.sources import Stock

_KINDS = {"prose": 5, "verse": 4, "drama": 7, "letters": 1.5, "journal": 1.5, "notes": 3}
_NUMBERS = {label: number for number, label in enumerate(LABELS)}
UNKNOWN = -1


@dataclass
class Example:
    features: NDArray[np.float16]
    groupings: list[list[object]]
    allowed: NDArray[np.bool_]
    labels: NDArray[np.int_]


def examples(stock: Stock, count: int, seed: int) -> Iterator[Example]:
    chance, rules = Random(seed), load_rules()
    for _ in range(count):
        kind = chance.choices(list(_KINDS), list(_KINDS.values()))[0]
        size = round(exp(chance.uniform(log(2), log(150))) if chance.random() < 0.7 else chance.uniform(80, 320))
        media = {"typed": 6, "printed": 4, "recognised": 20 if kind == "journal" else 1}
        typesetter = Typesetter(chance.choices(list(media), list(media.values()))[0], chance)
        paragraphs = list(typesetter.set(Composer(stock, chance).compose(kind, size)))
        units = UnitMaker(rules).units([paragraph for _, paragraph in paragraphs])
        told = replace(rules, kind=kind) if kind in TEXT_KINDS and chance.random() < 0.15 else rules
        yield _example(units, [label for label, _ in paragraphs if label], told)


def word_examples(document: Document) -> Iterator[Example]:
    """An office document, as it is and with its heading styles taken off. Its plain paragraphs are no verse or play."""
    rules = load_rules()
    for stripped in (False, True):
        units = UnitMaker(rules).units(document.blocks)
        body, labels = body_format(units), []
        for unit in units:
            form = unit.format
            stands_out = form.type != body.type or form.size > body.size or form.align in ("center", "right")
            labels.append(
                "heading" if unit.role == "heading" else "" if stands_out or unit.text.isupper() else "paragraph"
            )
            if stripped and unit.role == "heading" and stands_out:
                unit.role = ""
        for start in range(0, min(len(units), 900), 150):
            yield _example(units[start : start + 150], labels[start : start + 150], rules)


def _example(units: list[Unit], labels: list[str], rules: MarkingRules) -> Example:
    evidence = gather_evidence(units, rules)
    allowed = allowed_labels(units, evidence, rules)
    numbers = [
        _NUMBERS[label] if label and not unit.role and may[_NUMBERS[label]] else UNKNOWN
        for unit, label, may in zip(units, labels, allowed, strict=True)
    ]
    return Example(evidence.features.astype(np.float16), evidence.groupings, allowed, np.array(numbers))
