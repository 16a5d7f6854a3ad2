"""A build's progress, as the time that each of its phases took."""

import time


class Phases:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._label, self._since = "", time.perf_counter()

    def start(self, label: str, total: int = 0) -> None:
        self.advance()
        self._label = label

    def advance(self, steps: int = 1) -> None:
        now = time.perf_counter()
        self.seconds[self._label] = self.seconds.get(self._label, 0) + now - self._since
        self._since = now

    @property
    def indexing(self) -> float:
        """The search's share, with the first reading of the works, which it needs. The language must be English."""
        return self.seconds["Reading the works"] + self.seconds["Indexing for the search"]
