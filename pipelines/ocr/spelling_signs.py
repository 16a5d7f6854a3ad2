"""Tells the Russian spelling from a text's letters and word endings."""

import re
from dataclasses import dataclass

from izvod.pipelines.ocr.options import Spelling

_OLD = re.compile(r"[бвгджзклмнпрстфхцчшщ]ъ\b|ѣ|(?<=[а-я])[ії](?=[аеийоюя])")
_MODERN = re.compile(r"[бвгджзклмнпрстфхцчшщ](?=[ ,;:!?])|(?<=[а-я]{2})и[еийюя]")
_ENOUGH = 5


@dataclass(frozen=True)
class SpellingSigns:
    """How many places in a text only the old spelling writes so, and how many only the modern."""

    old: int = 0
    modern: int = 0

    @classmethod
    def of(cls, text: str) -> "SpellingSigns":
        text = text.lower().replace("\n", " ")
        return cls(len(_OLD.findall(text)), len(_MODERN.findall(text)))

    def __add__(self, other: "SpellingSigns") -> "SpellingSigns":
        return SpellingSigns(self.old + other.old, self.modern + other.modern)

    @property
    def spelling(self) -> Spelling:
        """Some old books leave out the final hard sign, so old signs need not be the majority."""
        return "old" if self.old > 0.4 * self.modern else "modern"

    @property
    def is_clear(self) -> bool:
        return self.old + self.modern >= _ENOUGH and not 0.15 * self.modern < self.old <= self.modern
