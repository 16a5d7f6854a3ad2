"""Who made a text, what it was taken from, and on what terms it may be used."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from izvod.pipelines.edition.model.contents import EditionContents
from izvod.repository.describing.card import Card


class Credits(NamedTuple):
    people: tuple[str, ...]
    """Lines such as "разметка: Олег Сомов", then the sponsors."""
    sources: tuple[str, ...]
    rights: str
    licence: str
    """The web address of the licence, or ""."""


def credits_of(card: Card) -> Credits:
    licence = card.first("licence").strip()
    return Credits(
        card.values("credit") + card.values("sponsor"),
        card.values("source"),
        card.first("rights"),
        licence if re.fullmatch(r"https?://\S+", licence) else "",
    )


def edition_credits(edition: EditionContents) -> Credits:
    """Those of all the works, each line once. There is a licence only where all who name terms name the same one."""
    credits = [credits_of(work.card) for work in edition.works]
    licences = {one.licence for one in credits if one.rights or one.licence}
    return Credits(
        _once(line for one in credits for line in one.people),
        _once(line for one in credits for line in one.sources),
        " ".join(_once(one.rights for one in credits)),
        licences.pop() if len(licences) == 1 else "",
    )


def _once(lines: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, lines)))
