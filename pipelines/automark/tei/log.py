"""What the mapping of a TEI file changed, and the notices that say so."""

from collections import Counter
from collections.abc import Iterable, Iterator

from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import listing
from izvod.pipelines.formatted import Notice


class MappingLog:
    """`moved` counts each element that stood in a parent that may not hold it."""

    def __init__(self, moved: Counter[tuple[str, str]]) -> None:
        self.moved = moved
        self.set_aside: set[str] = set()
        self.dropped: Counter[str] = Counter()
        self.unlinked = 0
        self._renamed: Counter[tuple[str, str]] = Counter()
        self._lines: dict[tuple[str, str], int] = {}

    def rename(self, old: str, new: str, line: int) -> None:
        self._renamed[old, new] += 1
        self._lines.setdefault((old, new), line)

    def kept(self, attributes: Iterable[str]) -> Iterator[Notice]:
        """For a file that the export will restore."""
        moved = (child for child, _ in self.moved if child.isalnum())
        elements = {*self.set_aside, *moved, *(old for old, _ in self._renamed)}
        if names := sorted([*(f"<{name}>" for name in elements), *(f"@{name}" for name in attributes)]):
            message = tr("Kept in another form, which the TEI export undoes: {names}.", names=listing(names, 30))
            yield Notice("tei-kept", message)

    def losses(self) -> Iterator[Notice]:
        """For a file that is mended for good."""
        for (old, new), count in self._renamed.most_common():
            if new:
                message = tr_plural(
                    "<{old}> became <{new}> in {count} place.",
                    "<{old}> became <{new}> in {count} places.",
                    old=old,
                    new=new,
                    count=count,
                )
            elif old in ("text", "body", "front", "back"):
                continue
            else:
                message = tr_plural(
                    "<{old}> was taken away and its content kept in {count} place.",
                    "<{old}> was taken away and its content kept in {count} places.",
                    old=old,
                    count=count,
                )
            yield Notice("tei-element", message, tr("line {line}", line=self._lines[old, new]))
        for (child, parent), count in self.moved.most_common():
            message = tr_plural(
                "<{child}> cannot stand there in <{parent}>, so its text was rearranged in {count} place.",
                "<{child}> cannot stand there in <{parent}>, so its text was rearranged in {count} places.",
                child=child,
                parent=parent,
                count=count,
            )
            yield Notice("tei-moved", message)
        if dropped := +self.dropped:
            listed = ", ".join(f"{name} ({count})" for name, count in dropped.most_common())
            yield Notice("tei-attribute", tr("Attributes left out: {names}.", names=listed))
        if self.unlinked:
            message = tr_plural(
                "{count} link that leads outside the text was left out.",
                "{count} links that lead outside the text were left out.",
                count=self.unlinked,
            )
            yield Notice("tei-link", message)
        if self.set_aside:
            names = ", ".join(sorted(self.set_aside))
            yield Notice("tei-header", tr("Kept only in the original file: {names}.", names=names))
