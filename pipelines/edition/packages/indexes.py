"""The indexes at the end of a book: names, places, works and subjects, each with the places that mention it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from izvod.core.spelling import sort_key
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.model.registers import Registers
from izvod.pipelines.edition.site.indexes import INDEX_OF_KIND
from izvod.pipelines.edition.site.phrases import words_in

_INDEXES = ("name", "place", "work", "subject")


@dataclass
class IndexLine:
    heading: str
    remark: str = ""
    places: list[LinkEnd] = field(default_factory=list)


class BookIndex(NamedTuple):
    name: str
    title: str
    lines: list[IndexLine]


def book_indexes(edition: Edition) -> list[BookIndex]:
    """Those that are not empty. An entry of a register comes with its dates; its namesakes stay apart from it."""
    registers, words = Registers(edition), words_in(edition.settings.language)
    lines: dict[str, dict[tuple[str, str], IndexLine]] = {name: {} for name in _INDEXES}
    listed: set[tuple[EditionEntry, str]] = set()
    for kind, name in INDEX_OF_KIND.items():
        for one in registers.in_order(kind):
            # A mention with no words is a scene in which the person speaks.
            places = [mention.place for mention in registers.mentions(one) if mention.words]
            listed.update((place.entry, place.anchor) for place in places)
            if places:
                key = sort_key(one.entry.headword), one.entry.about
                line = IndexLine(one.entry.headword, f"({one.entry.about})" if one.entry.about else "")
                lines[name].setdefault(key, line).places += places
    for work in edition.works:
        for name, heading, place in edition.links.terms(work):
            if (place.entry, place.anchor) not in listed:
                lines[name].setdefault((sort_key(heading), ""), IndexLine(heading)).places.append(place)
    return [
        BookIndex(name, words[f"index_{name}"], [some[key] for key in sorted(some)])
        for name, some in lines.items()
        if some
    ]
