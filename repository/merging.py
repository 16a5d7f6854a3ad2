"""Merging two revisions of one text: line by line, and word by word where both touched a line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from izvod.repository.comparing import changes

# Bytes above 127 count as letters, so no character of UTF-8 or of a code page is ever split.
_WORDS = re.compile(rb"(?:[\w\x80-\xff]|&#?\w+;)+|\r\n|.", re.DOTALL)
_UTF16 = {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be", b"<\0": "utf-16-le", b"\0<": "utf-16-be"}


@dataclass(frozen=True)
class Merged:
    data: bytes
    """Where the two clash, both readings stand between `<<<<<<<`, `=======` and `>>>>>>>` lines."""
    clashes: int


class _Stretch(NamedTuple):
    base: bytes
    mine: bytes
    theirs: bytes

    def settled(self) -> bytes | None:
        if self.mine in (self.base, self.theirs):
            return self.theirs
        return self.mine if self.theirs == self.base else None


def merge(base: bytes, mine: bytes, theirs: bytes, their_name: str) -> Merged:
    texts = (base, mine, theirs)
    wide = {_UTF16.get(text[:2]) for text in texts}
    if wide == {None} and len({_declared(text) for text in texts}) == 1:
        return _merge(_Stretch(*texts), their_name)
    if len(wide) == 1 and (codec := wide.pop()) and not any(len(text) % 2 for text in texts):
        narrow = _Stretch(*(text.decode(codec, "surrogatepass").encode(errors="surrogatepass") for text in texts))
        merged = _merge(narrow, their_name)
        return Merged(merged.data.decode(errors="surrogatepass").encode(codec, "surrogatepass"), merged.clashes)
    # One side changed the encoding: its bytes and the other's cannot stand in one file.
    whole = _Stretch(*texts).settled()
    return Merged(_marked(_Stretch(*map(_as_utf8, texts)), their_name), 1) if whole is None else Merged(whole, 0)


def _declared(text: bytes) -> bytes:
    found = re.match(rb"""(?:\xef\xbb\xbf)?<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", text)
    return found[1].lower() if found else b"utf-8"


def _as_utf8(text: bytes) -> bytes:
    from izvod.repository.comparing import readable

    return readable(text).encode()


def _merge(texts: _Stretch, their_name: str) -> Merged:
    pieces, clashes = [], 0
    for lines in _stretches(*(text.splitlines(keepends=True) for text in texts)):
        if (settled := lines.settled()) is not None:
            pieces.append(settled)
            continue
        words = [one.settled() for one in _stretches(*(_WORDS.findall(text) for text in lines))]
        if None in words:
            clashes += 1
            pieces.append(_marked(lines, their_name))
        else:
            pieces += filter(None, words)
    return Merged(b"".join(pieces), clashes)


def _marked(lines: _Stretch, their_name: str) -> bytes:
    end = b"\r\n" if lines.mine.endswith(b"\r\n") else b"\n"
    mine, theirs = (text if text.endswith(b"\n") or not text else text + end for text in (lines.mine, lines.theirs))
    return b"<<<<<<<" + end + mine + b"=======" + end + theirs + b">>>>>>> " + their_name.encode() + end


def _stretches(base: Sequence[bytes], mine: Sequence[bytes], theirs: Sequence[bytes]) -> Iterator[_Stretch]:
    """The three texts cut at the same places. Changes that overlap or touch fall into one stretch."""
    edits = sorted(
        (start, end, side, (new_end - new_start) - (end - start))
        for side, text in ((1, mine), (2, theirs))
        for start, end, new_start, new_end in changes(base, text)
    )
    texts = (base, mine, theirs)
    done, growth = [0, 0, 0], [0, 0, 0]

    def cut(place: int) -> _Stretch:
        starts, done[:] = list(done), [place + grown for grown in growth]
        return _Stretch(*(b"".join(text[start:end]) for text, start, end in zip(texts, starts, done, strict=True)))

    reach = -1
    for start, end, side, grown in edits:
        if start > reach:
            yield cut(max(reach, 0))
            yield cut(start)
        growth[side] += grown
        reach = max(reach, end)
    yield cut(max(reach, 0))
    yield cut(len(base))
