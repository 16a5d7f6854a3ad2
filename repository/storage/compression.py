"""A text as Zstandard frames, whole or as its difference from a base. docs/internals/storage.md gives the format."""

import struct
from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

import zstandard

_LEVEL = 3
_LARGEST_WINDOW = 30
_SKIPPABLE = b"\x50\x2a\x4d\x18"
_LENGTH, _RUN = struct.Struct("<I"), struct.Struct("<III")
_PASSES = ((1 << 14, inf), (1 << 11, inf), (1 << 8, 1 << 13))
"""The size of the pieces, and the longest gap in which they are worth trying."""
_LONG = 1 << 14
_PROBE = 128
_REACH = 4
"""How many of its own lengths a piece may have moved by."""


class _CommonRun(NamedTuple):
    """A stretch that a text and its base have in common."""

    in_base: int
    in_text: int
    length: int


def whole(data: bytes) -> bytes:
    return zstandard.compress(data, _LEVEL)


def difference(data: bytes, base: bytes) -> bytes:
    """Long common stretches are only listed, since zstd would spend far longer on indexing all of a novel."""
    runs = _common_runs(data, base) if len(base) >= _LONG else []
    rest = _without(data, ((run.in_text, run.length) for run in runs))
    base = _without(base, ((run.in_base, run.length) for run in runs))
    bits = max(len(base), len(rest), 1 << 13).bit_length()
    # With the level's own small tables zstd forgets all but the end of a long base.
    parameters = zstandard.ZstdCompressionParameters.from_level(
        _LEVEL, window_log=min(bits + 1, _LARGEST_WINDOW), hash_log=bits - 3, chain_log=bits - 3
    )
    frame = zstandard.ZstdCompressor(dict_data=_dictionary(base), compression_params=parameters).compress(rest)
    listed = b"".join(_RUN.pack(*run) for run in runs)
    return _SKIPPABLE + _LENGTH.pack(len(listed)) + listed + frame if runs else frame


def unpack(packed: bytes, base: bytes = b"") -> bytes | None:
    """None if `packed` is damaged past reading."""
    try:
        runs, frame = _split(packed)
        dictionary = _dictionary(_without(base, ((run.in_base, run.length) for run in runs)))
        rest = zstandard.ZstdDecompressor(dictionary, max_window_size=1 << _LARGEST_WINDOW).decompress(frame)
    except (zstandard.ZstdError, struct.error, MemoryError, TypeError):
        return None
    pieces: list[bytes | memoryview] = []
    taken = reached = 0
    for run in runs:
        gap = run.in_text - reached
        pieces += [rest[taken : taken + gap], memoryview(base)[run.in_base : run.in_base + run.length]]
        taken, reached = taken + gap, run.in_text + run.length
    return b"".join([*pieces, rest[taken:]])


def _common_runs(data: bytes, base: bytes) -> list[_CommonRun]:
    """Long pieces are matched first, then shorter ones in the gaps, so that each edit leaves little unmatched."""
    runs: list[_CommonRun] = []
    for size, longest_gap in _PASSES:
        coarse, runs = runs, []
        in_base = in_text = 0
        for run in [*coarse, _CommonRun(len(base), len(data), 0)]:
            if run.in_base - in_base <= longest_gap:
                for found in _pieces(data, range(in_text, run.in_text), base, range(in_base, run.in_base), size):
                    _add(runs, found)
            _add(runs, run)
            in_base, in_text = run.in_base + run.length, run.in_text + run.length
    return runs


def _pieces(data: bytes, in_text: range, base: bytes, in_base: range, size: int) -> Iterator[_CommonRun]:
    """Each piece of the base is looked for near where the last one found suggests."""
    shift, reached, reach = in_text.start - in_base.start, in_text.start, _REACH * size
    for start in range(in_base.start, in_base.stop - size + 1, size):
        piece, place = base[start : start + size], start + shift
        if not data.startswith(piece, place, in_text.stop):
            place = data.find(piece[:_PROBE], max(place - reach, reached), min(place + reach, in_text.stop))
            if place < 0 or not data.startswith(piece, place, in_text.stop):
                continue
        yield _CommonRun(start, place, size)
        shift, reached = place - start, place + size


def _add(runs: list[_CommonRun], run: _CommonRun) -> None:
    last = runs[-1] if runs else None
    if last and run.in_base - last.in_base == last.length == run.in_text - last.in_text:
        runs[-1] = _CommonRun(last.in_base, last.in_text, last.length + run.length)
    elif run.length:
        runs.append(run)


def _without(data: bytes, stretches: Iterable[tuple[int, int]]) -> bytes:
    pieces, reached = [], 0
    for start, length in stretches:
        pieces.append(data[reached:start])
        reached = start + length
    return b"".join([*pieces, data[reached:]])


def _split(packed: bytes) -> tuple[list[_CommonRun], bytes]:
    if packed[: len(_SKIPPABLE)] != _SKIPPABLE:
        return [], packed
    start = len(_SKIPPABLE) + _LENGTH.size
    end = start + _LENGTH.unpack_from(packed, len(_SKIPPABLE))[0]
    return [_CommonRun(*run) for run in _RUN.iter_unpack(packed[start:end])], packed[end:]


def _dictionary(base: bytes) -> zstandard.ZstdCompressionDict | None:
    return zstandard.ZstdCompressionDict(base, dict_type=zstandard.DICT_TYPE_RAWCONTENT) if base else None
