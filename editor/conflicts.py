"""The places where a merge has left two readings, between `<<<<<<<`, `=======` and `>>>>>>>` lines."""

import re
from typing import NamedTuple

from izvod.editor.edits import Change, Data

_CONFLICT = re.compile(rb"<<<<<<<\r?\n(.*?)(?<=\n)=======\r?\n(.*?)(?<=\n)>>>>>>>[^\n]*\n?", re.DOTALL)


class Conflict(NamedTuple):
    start: int
    end: int
    mine: str
    theirs: str

    def settled(self, text: str) -> Change:
        return Change.insertion(self.start, self.end, "", text)


def conflicts_in(data: Data) -> list[Conflict]:
    return [Conflict(*match.span(), match[1].decode(), match[2].decode()) for match in _CONFLICT.finditer(data)]
