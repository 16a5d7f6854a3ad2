"""Debian 12's Python 3.11.2 matches a possessive repeat of a plain group wrongly: it keeps a half-matched repetition.

That silently garbles text. Repeating an atomic group means the same, and is matched rightly.
"""

import re
from pathlib import Path

from tests.docs.interface import FOLDERS

ROOT = Path(__file__).parents[1]
_BRACKET = re.compile(r"\\.|(?P<opening>\()|(?P<closing>\))(?P<possessive>(?:[*+?]|\{[\d,]+\})\+(?!,))?")


def unsafe_groups(source):
    """Where each group starts that is repeated possessively without being atomic."""
    opened = []
    for found in _BRACKET.finditer(source):
        if found["opening"]:
            opened.append(found.start())
        elif found["closing"] and opened:
            start = opened.pop()
            if found["possessive"] and not source.startswith("(?>", start):
                yield start


def test_the_search_finds_what_it_is_for():
    assert list(unsafe_groups(r"(?:a(?>b\))++)*+(c)*[d]++")) == [0]


def test_only_atomic_groups_are_repeated_possessively():
    sources = {path: path.read_text("utf-8") for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")}
    found = [(path.name, source[at : at + 40]) for path, source in sources.items() for at in unsafe_groups(source)]
    assert found == []
