"""Readable identifiers that stay the same each time a document is marked."""

import re
from collections import Counter

from izvod.core.spelling import in_latin

_NAME = re.compile(r"[A-Za-z_А-яЁё][A-Za-z0-9_.А-яЁё-]*")
_LONGEST = 40


def slug(text: str) -> str:
    """The first words of `text` in Latin letters: "Глава первая" gives "glava-pervaya"."""
    name = "-".join(re.findall("[a-z0-9]+", in_latin(text[:200])))
    return name if len(name) <= _LONGEST else name[: _LONGEST + 1].rpartition("-")[0] or name[:_LONGEST]


class Identifiers:
    """Hands out names, no two alike."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()

    def unique(self, name: str) -> str:
        chosen = name
        while chosen in self._taken:
            self._repeats[name] += 1
            chosen = f"{name}-{self._repeats[name] + 1}"
        self._taken.add(chosen)
        return chosen

    def from_text(self, text: str, prefix: str) -> str:
        """An `xml:id` made from words; `prefix` opens it where they do not begin with a letter."""
        name = slug(text)
        return self.unique(name if name[:1].isalpha() else f"{prefix}-{name}".rstrip("-"))

    def from_name(self, name: str) -> str:
        """An `xml:id` for a bookmark or another file's identifier: that very name, where XML allows it."""
        return self.unique(name) if _NAME.fullmatch(name) else self.from_text(name, "id")
