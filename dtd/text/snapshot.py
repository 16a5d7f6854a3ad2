"""The text at one moment, for work that goes on while the user types."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate


@dataclass(frozen=True)
class Snapshot:
    """An unchanging copy of a text.

    `data` is UTF-8 whatever its XML declaration says, with the file's own line ends.
    """

    data: bytes
    revision: int = 0

    @cached_property
    def text(self) -> str:
        return self.data.decode()

    @cached_property
    def _line_starts(self) -> list[int]:
        starts = [0, *accumulate(map(len, self.data.splitlines(keepends=True)))]
        return starts if self.data[-1:] in b"\r\n" else starts[:-1]

    def offset(self, line: int, column: int = 1) -> int:
        """The place at that line and column, both from 1, or the nearest one."""
        starts = self._line_starts
        index = min(max(line, 1), len(starts)) - 1
        end = starts[index + 1] if index + 1 < len(starts) else len(self.data)
        content = self.data[starts[index] : end].rstrip(b"\r\n").decode()
        return starts[index] + len(content[: max(column, 1) - 1].encode())

    def line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column in characters, both from 1."""
        line = self.line(offset)
        return line, len(self.data[self._line_starts[line - 1] : offset].decode(errors="ignore")) + 1
