"""Splits a text into words, each with its punctuation."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from izvod.core.spelling import WORD

# NUL parts a text from its notes, and U+FFFC stands for what is not text, such as a formula.
_TOKEN = re.compile(r"[^\s\0\ufffc]+")
COMPOUND = re.compile(f"{WORD.pattern}(?:[-'’]{WORD.pattern})*")
"""A word with any hyphens and apostrophes inside it."""


class WordToken(NamedTuple):
    """The characters between two spaces."""

    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True, slots=True)
class Proposal:
    """A change to a plain text, for a person to review."""

    start: int
    end: int
    new: str
    why: str
    """In the user's language."""
    advised: bool = True
    """Whether it is ticked to begin with."""


def tokens_of(text: str) -> list[WordToken]:
    return [WordToken(match[0], match.start()) for match in _TOKEN.finditer(text)]


def split_punctuation(token: str) -> tuple[str, str, str]:
    """The punctuation before, the word, and the punctuation after. Punctuation alone counts as the word."""
    parts = list(WORD.finditer(token))
    if not parts:
        return "", token, ""
    start, end = parts[0].start(), parts[-1].end()
    return token[:start], token[start:end], token[end:]


def bare(token: str) -> str:
    return split_punctuation(token)[1]


def cased_like(word: str, model: str) -> str:
    if len(model) > 1 and model.isupper():
        return word.upper()
    return word[:1].upper() + word[1:] if model[:1].isupper() else word


def frequencies(text: str) -> Counter[str]:
    """How often each word occurs, exactly as it is written. Numbers are left out."""
    counts = Counter(COMPOUND.findall(text))
    return Counter({word: count for word, count in counts.items() if any(map(str.isalpha, word))})


def without_capitals(counts: Counter[str]) -> Counter[str]:
    """The counts with a word's capitalised forms added to its lower-case one, where there is such a one."""
    merged: Counter[str] = Counter()
    for word, count in counts.items():
        is_regular = word in (word.capitalize(), word.upper())
        merged[word.lower() if is_regular and word.lower() in counts else word] += count
    return merged
