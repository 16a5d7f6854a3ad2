"""Merging two revisions of one text: line by line, and word by word where both touched a line."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from izvod.core.sequence_matches import changes
from izvod.dtd.encoding import DECLARED
from izvod.dtd.survey import survey
from izvod.repository.texts.comparison import readable
from izvod.repository.texts.losses import Loss, serious_loss
from izvod.repository.texts.merge_hazards import MergeStretch, doubled_landmarks, removals, rival_moves

# Bytes above 127 count as letters, so no character of UTF-8 or of a code page is ever split.
_WORDS = re.compile(rb"(?:[\w\x80-\xff]|&#?\w+;)+|\r\n|.", re.DOTALL)
_UTF16 = {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be", b"<\0": "utf-16-le", b"\0<": "utf-16-be"}

_Plan = list[tuple[MergeStretch, bytes | None]]
"""Each stretch with what it merges to; None for a clash."""


@dataclass(frozen=True)
class MergeResult:
    data: bytes
    """Where the two clash, both readings stand between `<<<<<<<`, `=======` and `>>>>>>>` lines."""
    clashes: int
    loss: Loss | None = None
    """Set if the only trouble is that their changes take much out of my text. The removals are the clashes."""


def merge(base: bytes, mine: bytes, theirs: bytes, their_name: str) -> MergeResult:
    texts = (base, mine, theirs)
    wide = {_UTF16.get(text[:2]) for text in texts}
    if wide == {None} and _same_encoding(texts):
        return _merge_soundly(MergeStretch(*texts), their_name, lambda data: data)
    if len(wide) == 1 and (codec := wide.pop()) and not any(len(text) % 2 for text in texts):
        narrow = MergeStretch(*(text.decode(codec, "surrogatepass").encode(errors="surrogatepass") for text in texts))
        return _merge_soundly(
            narrow, their_name, lambda data: data.decode(errors="surrogatepass").encode(codec, "surrogatepass")
        )
    # One side changed the encoding: its bytes and the other's cannot stand in one file.
    whole = MergeStretch(*texts).settled()
    return (
        MergeResult(_marked(MergeStretch(*map(_as_utf8, texts)), their_name), 1)
        if whole is None
        else MergeResult(whole, 0)
    )


def _same_encoding(texts: Sequence[bytes]) -> bool:
    """An editor may have saved a file in a code page and left its declaration alone."""
    are_utf8 = {text.decode(errors="ignore").encode() == text for text in texts if not text.isascii()}
    return len(set(map(_declared, texts))) == 1 and len(are_utf8) <= 1


def _declared(text: bytes) -> bytes:
    found = DECLARED.match(text.removeprefix(codecs.BOM_UTF8))
    return found[1].lower() if found else b"utf-8"


def _as_utf8(text: bytes) -> bytes:
    return readable(text).encode()


def _merge_soundly(texts: MergeStretch, their_name: str, stored: Callable[[bytes], bytes]) -> MergeResult:
    """Changes that share no word still clash if their tags cross. `stored` gives the text its own encoding back."""
    texts = _with_one_line_end(texts)
    lines = list(_stretches(*(text.splitlines(keepends=True) for text in texts)))
    outcomes, loss = [_by_words(stretch) for stretch in lines], None
    doubtful = rival_moves(lines, outcomes) | doubled_landmarks(lines, outcomes)
    if not doubtful and None not in outcomes:
        loss = serious_loss(stored(texts.mine), stored(b"".join(filter(None, outcomes))))
        doubtful = removals(lines, outcomes) if loss else set()

    def planned(parts: list[bytes | None]) -> _Plan:
        return [(lines[at], None if at in doubtful else part) for at, part in enumerate(parts)]

    def is_sound(plan: _Plan) -> bool:
        """Whether the text is well-formed, whichever side wins the clashes."""
        results = {b"".join(one[side] if part is None else part for one, part in plan) for side in (1, 2)}
        return all(survey(stored(result)).well_formed for result in results)

    plan = planned(outcomes)
    if not is_sound(plan) and is_sound([(texts, None)]):
        by_lines = planned([stretch.settled() for stretch in lines])
        plan = by_lines if is_sound(by_lines) else [(texts, None)]
    data = b"".join(_marked(one, their_name) if part is None else part for one, part in plan)
    return MergeResult(stored(data), sum(part is None for _, part in plan), loss)


def _with_one_line_end(texts: MergeStretch) -> MergeStretch:
    """If one side has changed every line end, as some editors do, the other follows it."""
    ends = [set(re.findall(rb"\r\n?|\n", text)) for text in texts]
    if any(len(found) != 1 for found in ends):
        return texts
    base, mine, theirs = old = [found.pop() for found in ends]
    new = theirs if mine == base else mine
    return MergeStretch(*(text.replace(end, new) for text, end in zip(texts, old, strict=True)))


def _by_words(lines: MergeStretch) -> bytes | None:
    if (settled := lines.settled()) is not None:
        return settled
    words = [one.settled() for one in _stretches(*(_WORDS.findall(text) for text in lines))]
    return None if None in words else b"".join(filter(None, words))


def _marked(lines: MergeStretch, their_name: str) -> bytes:
    end = b"\r\n" if lines.mine.endswith(b"\r\n") else b"\n"
    mine, theirs = (text if text.endswith(b"\n") or not text else text + end for text in (lines.mine, lines.theirs))
    return b"<<<<<<<" + end + mine + b"=======" + end + theirs + b">>>>>>> " + their_name.encode() + end


def _stretches(base: Sequence[bytes], mine: Sequence[bytes], theirs: Sequence[bytes]) -> Iterator[MergeStretch]:
    """The three texts cut at the same places. Changes that overlap or touch fall into one stretch."""
    edits = sorted(
        (start, end, side, (new_end - new_start) - (end - start))
        for side, text in ((1, mine), (2, theirs))
        for start, end, new_start, new_end in changes(base, text)
    )
    texts = (base, mine, theirs)
    done, growth = [0, 0, 0], [0, 0, 0]

    def cut(place: int) -> MergeStretch:
        starts, done[:] = list(done), [place + grown for grown in growth]
        return MergeStretch(*(b"".join(text[start:end]) for text, start, end in zip(texts, starts, done, strict=True)))

    reach = -1
    for start, end, side, grown in edits:
        if start > reach:
            yield cut(max(reach, 0))
            yield cut(start)
        growth[side] += grown
        reach = max(reach, end)
    yield cut(max(reach, 0))
    yield cut(len(base))
