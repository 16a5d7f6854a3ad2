"""Who made a text, what it was taken from, and on what terms it may be used."""

import re
from typing import NamedTuple

from izvod.core.i18n import later, tr_into
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.repository.describing.card import Card


class CreditLine(NamedTuple):
    text: str
    href: str = ""
    """The web address of a licence."""


def credits_of(card: Card, language: str) -> list[CreditLine]:
    """The source, the editors, lines such as "разметка: Олег Сомов", the sponsors, and the terms of use."""
    named = {later("Source of the text: {names}"): "source", later("Edited by: {names}"): "editor"}
    lines = [
        CreditLine(tr_into(language, phrase, names="; ".join(names)))
        for phrase, field in named.items()
        if (names := card.values(field))
    ]
    lines += (CreditLine(line[:1].upper() + line[1:]) for line in card.values("credit") + card.values("sponsor"))
    address = card.first("licence").strip()
    if terms := card.first("rights") or address:
        lines.append(CreditLine(terms, address if re.fullmatch(r"https?://\S+", address) else ""))
    return lines


def shared_credits(edition: EditionContents) -> list[CreditLine]:
    """The lines that all the works have, which a book prints once."""
    each = (credits_of(work.card, edition.settings.language) for work in edition.works if work.sha256)
    shared = next(each, [])
    for lines in each:
        shared = [line for line in shared if line in lines]
    return shared
