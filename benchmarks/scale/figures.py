"""Measured figures, kept between runs so that one group of rows can be measured again alone."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from benchmarks.harness import report

WHOLE_EDITION, ONE_OBJECT = 12, 2
"""How many times a figure may grow from a tenth to full size."""


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None
    growth: int | None = None

    def show(self) -> None:
        report(self.name, self.value, self.unit, self.at_most, self.at_least)


def load(file: Path) -> dict[str, Figure]:
    return {one["name"]: Figure(**one) for one in json.loads(file.read_bytes())} if file.exists() else {}


def keep(file: Path, figures: Iterable[Figure]) -> None:
    """Print each figure as it comes, and put it in place of an earlier one of the same name."""
    for figure in figures:
        figure.show()
        kept = load(file) | {figure.name: figure}
        file.write_text(json.dumps([asdict(one) for one in kept.values()], indent=1), encoding="utf-8")


def growth(tenth: dict[str, Figure], full: dict[str, Figure]) -> list[Figure]:
    return [
        Figure(name, figure.value / tenth[name].value, "times", at_most=figure.growth)
        for name, figure in full.items()
        if figure.growth and name in tenth
    ]
