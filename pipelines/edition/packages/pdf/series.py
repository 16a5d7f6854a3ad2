"""Takes the variant readings and the commentary from under a rendered text, to set them at the foot of its pages."""

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import unquote

from izvod.pipelines.render.vocabulary import Element


class FootRow(NamedTuple):
    series: str
    key: str | None
    """None in prose, where it is the number of the printed line."""
    entries: list[Element]


class FootSeries:
    """True if the work has any entries."""

    def __init__(self, blocks: Iterable[Element]) -> None:
        self._rows: dict[str, FootRow] = {}
        self.prose_blocks: set[int] = set()
        """The numbers of the blocks under which entries to prose stood."""
        for number, block in enumerate(blocks):
            for series in block.findall(".//div[@role='note']"):
                if series.find("div[@class='row in-prose']") is not None:
                    self.prose_blocks.add(number)
                self._read(series)
                series.clear(keep_tail=True)
                series.tag = "span"
        self._count = len(self._rows)

    def __bool__(self) -> bool:
        return self._count > 0

    def _read(self, series: Element) -> None:
        name = series.get("class", "").split()[-1]
        for row in series:
            key, *entries = row
            in_prose = "in-prose" in row.get("class", "")
            shared = FootRow(name, None if in_prose else key.text or "", entries)
            for entry in entries:
                alone = in_prose or name == "commentary"
                self._rows[entry.get("id", "")] = shared._replace(entries=[entry]) if alone else shared
                # The entry stands on the page of its lemma, so needs no link to it.
                entry[0].tag = "span"
                entry[0].set("class", "lemma" if name == "commentary" else "")
                # A note's first paragraph runs on from its lemma.
                if (entry[0].tail or "").strip() == "]" and name == "commentary" and entry[1].tag == "p":
                    entry[1].tag = "span"

    def take(self, call: Element | None) -> FootRow | None:
        """The row that a mark in the text calls, if it has not been taken yet."""
        row = self._rows.get(unquote(call.get("href", "")[1:])) if call is not None and _is_call(call) else None
        for entry in row.entries if row else ():
            del self._rows[entry.get("id", "")]
        return row


def call_of(marked: Element) -> Element | None:
    """An `app` holds its mark, and a commented phrase is followed by its own."""
    return marked.getnext() if "commented" in marked.get("class", "") else next(filter(_is_call, marked), None)


def _is_call(element: Element) -> bool:
    return "entry-call" in element.get("class", "")
