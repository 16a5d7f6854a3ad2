"""The places where a merge has left two readings, between `<<<<<<<`, `=======` and `>>>>>>>` lines."""

import re

from izvod.dtd.text.edits import Data

_CONFLICT = re.compile(rb"<<<<<<<\r?\n(.*?)(?<=\n)=======\r?\n(.*?)(?<=\n)>>>>>>>[^\n]*\n?", re.DOTALL)


def conflicts_in(data: Data) -> list[tuple[int, int]]:
    """Where each conflict starts and ends."""
    return [match.span() for match in _CONFLICT.finditer(data)]


def both_sides(data: bytes) -> tuple[bytes, bytes]:
    """The whole text with the user's reading of every conflict, and with the other person's."""
    return _CONFLICT.sub(rb"\1", data), _CONFLICT.sub(rb"\2", data)
