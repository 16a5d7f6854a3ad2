"""Comparing two texts word by word."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from izvod.core import InputError
from izvod.core.sequence_matches import changes
from izvod.core.spelling import WORD
from izvod.dtd.encoding import decode
from izvod.dtd.text.edits import decoded, encoded
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import cut_at_tags
from izvod.dtd.text.views import IN_ORDER
from izvod.repository.model import Difference

_ATOM = re.compile(rf"{WORD.pattern}|&#?\w+;|\s+|.", re.DOTALL)


def compare(old: bytes, new: bytes, tags: bool = True) -> list[Difference]:
    """Both texts as one run of unchanged, removed and added stretches. Without `tags`, only the wording counts."""
    before, after = ((text if tags else wording(text)).splitlines(keepends=True) for text in map(readable, (old, new)))
    pieces: list[tuple[str, str]] = []
    for same, removed, added in _aligned(before, after):
        pieces.append(("same", same))
        for stretch in _aligned(_ATOM.findall(removed), _ATOM.findall(added)):
            pieces += zip(("same", "removed", "added"), stretch, strict=True)
    runs = groupby((piece for piece in pieces if piece[1]), key=lambda piece: piece[0])
    return [Difference(kind, "".join(text for _, text in run)) for kind, run in runs]


def readable(data: bytes) -> str:
    """A stored text for showing, even if its bytes do not fit its declared encoding."""
    try:
        return decode(data).text
    except InputError:
        return data.decode(errors="backslashreplace")


def wording(text: str) -> str:
    """The words of a marked text, a line for each block, with notes and other readings in brackets."""
    lines = (
        re.sub(r"[ \t]+", " ", line).strip(" ") for line in ReadingText(encoded(text), view=IN_ORDER).text.split("\n")
    )
    return "".join(f"{line}\n" for line in lines if line)


def atoms_of(data: bytes) -> list[bytes]:
    """The tags, words, runs of white space and other signs of a stretch of markup."""
    atoms: list[bytes] = []
    for number, part in enumerate(cut_at_tags(data)):
        atoms += [part] if number % 2 else map(encoded, _ATOM.findall(decoded(part)))
    return atoms


def _aligned(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """What is unchanged, then what was removed and added after it, over and over."""
    done = 0
    for start, end, new_start, new_end in changes(old, new):
        yield "".join(old[done:start]), "".join(old[start:end]), "".join(new[new_start:new_end])
        done = end
    yield "".join(old[done:]), "", ""
