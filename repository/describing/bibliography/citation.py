"""Writing a card as a bibliographic description by GOST 7.0.100, and as a short name to cite it by."""

import re
from collections.abc import Iterable

from izvod.repository.describing.bibliography.identifiers import bare_identifier, identifier_address
from izvod.repository.describing.bibliography.names import surname_and_initials
from izvod.repository.describing.card import Card

# The standard's own abbreviations follow the language of the book, not that of the interface.
_RUSSIAN = {"volume": "Т.", "issue": "№", "at": "С.", "pages": "с.", "others": "и др."}
_RUSSIAN |= {"editor": "ред.", "compiler": "сост.", "translator": "пер.", "illustrator": "худож."}
_LATIN = {"volume": "Vol.", "issue": "No.", "at": "P.", "pages": "p.", "others": "et al."}
_LATIN |= {"editor": "ed.", "compiler": "comp.", "translator": "transl.", "illustrator": "ill."}
_IMPRINT = ("edition", "place", "publisher", "year", "volume", "issue")
MOST_IN_HEADING = 3


def format_description(card: Card, host: Card | None = None) -> str:
    """The description of a book, or of a part if the card names where it was published or `host` is its book's card."""
    words = _words(card, host)
    if host is not None and host.title and not card.first("host"):
        card = Card(one for one in host if one.name in _IMPRINT).updated(card)
        whole = _title_area(host.with_values("volume", *card.values("volume")), words, with_volume=True)
    else:
        whole = _join(" / ", [card.first("host"), card.first("host_responsibility")])
        if whole and card.first("place") and card.first("volume"):
            whole = _sentences([card.first("host"), _volume(card, words)])
            whole = _join(" / ", [whole, card.first("host_responsibility")])
    in_journal = bool(card.first("host")) and not card.first("place")
    numbers = [_volume(card, words) if in_journal else "", _labelled(words["issue"], card.first("issue"))]
    areas = [
        _join(" // ", [_join(" ", [_heading(card), _title_area(card, words, with_volume=not whole)]), whole]),
        card.first("edition"),
        _imprint(card),
        _join(", ", numbers),
        _join(" : ", [_pages(card.first("pages"), bool(whole), words), card.first("illustrations")]),
        " ".join(f"({series})" for series in card.values("series")),
        *(f"{name.upper()} {value}" for name in ("isbn", "issn") for value in card.values(name)),
        *(f"DOI {bare_identifier('doi', value) or value}" for value in card.values("doi")),
        *(f"URL: {identifier_address('handle', value) or value}" for value in card.values("handle")),
        *(f"URL: {address}" for address in card.values("url")),
    ]
    return " — ".join(_stopped(area) for area in areas if area)


def short_name(card: Card) -> str:
    """The authors' surnames, or else the title's first words, and the year: "Ветров 1913"."""
    surnames = [surname_and_initials(name)[0] for name in card.values("author")]
    if len(surnames) > 2:
        who = f"{surnames[0]} {_words(card)['others']}"
    else:
        first_words = re.split(r"(?<=\w{4})[.:;] ", card.title.strip('"«»'))[0].split()[:3]
        while len(first_words) > 1 and len(first_words[-1]) < 3:
            first_words.pop()
        who = ", ".join(surnames) or " ".join(first_words).rstrip(",")
    return _join(" ", [who, card.first("year").strip("[]")])


def volume_title(title: str, volume: str) -> str:
    """A book as lists show it: "Т. 34. Повести". A title that has the number already stays as it is."""
    if not volume or re.search(rf"(?<!\w){re.escape(volume)}(?!\w)", title):
        return title
    return _sentences([_labelled(_words(Card.of(title=title))["volume"], volume), title])


def _words(card: Card, host: Card | None = None) -> dict[str, str]:
    text = " ".join([card.title, card.first("host"), card.first("place"), host.title if host else ""])
    return _LATIN if re.search("[A-Za-z]", text) and not re.search("[А-я]", text) else _RUSSIAN


def _join(separator: str, parts: Iterable[str]) -> str:
    return separator.join(filter(None, parts))


def _stopped(text: str) -> str:
    if re.search(r"\d[—–-]$", text):
        return f"{text} ."
    return text if text.endswith((".", "?", "!", "…")) else f"{text}."


def _sentences(parts: list[str]) -> str:
    *first, last = [part for part in parts if part] or [""]
    return " ".join([*map(_stopped, first), last])


def _labelled(label: str, number: str) -> str:
    """A number that brings its own label ("Вып. 2") keeps it."""
    return f"{label} {number}" if number and not re.match(r"(?:[^\W\d_]+\.|[^\W\d_]{3,} |№)", number) else number


def _volume(card: Card, words: dict[str, str]) -> str:
    return _labelled(words["volume"], card.first("volume"))


def _heading(card: Card) -> str:
    authors = card.values("author")
    if not authors or len(authors) > MOST_IN_HEADING:
        return ""
    responsibility = card.first("responsibility")
    names = [surname_and_initials(name) for name in authors]
    # The standard heads a description with the first author; the others must not drop out altogether.
    shown = [names[0], *(name for name in names[1:] if responsibility and name[0] not in responsibility)]
    return _stopped(", ".join(_join(", ", name) for name in shown))


def _responsibility(card: Card, words: dict[str, str]) -> str:
    if printed := card.first("responsibility"):
        return printed

    def people(role: str) -> str:
        return ", ".join(_join(" ", reversed(surname_and_initials(name))) for name in card.values(role))

    helpers = (
        f"{words[role]} {people(role)}" for role in ("editor", "compiler", "translator", "illustrator") if people(role)
    )
    return _join(" ; ", [people("author") if len(card.values("author")) > 1 else "", *helpers])


def _title_area(card: Card, words: dict[str, str], with_volume: bool) -> str:
    title = _join(" : ", [card.title, *card.values("subtitle")])
    volume = _volume(card, words) if with_volume else ""
    titles = [card.first("set_title"), volume, title] if card.first("set_title") else [title, volume]
    return _join(" / ", [_sentences(titles), _responsibility(card, words)])


def _imprint(card: Card) -> str:
    places, publishers = card.values("place"), card.values("publisher")
    if len(places) == len(publishers):
        where = " ; ".join(f"{place} : {publisher}" for place, publisher in zip(places, publishers, strict=True))
    else:
        where = _join(" : ", [" ; ".join(places), *publishers])
    return _join(", ", [where, card.first("year")])


def _pages(pages: str, is_part: bool, words: dict[str, str]) -> str:
    if not re.fullmatch(r"[\dIVXLC\[\], —–-]+", pages):
        return pages
    return f"{words['at']} {pages}" if is_part or re.search("[—–-]", pages) else f"{pages} {words['pages']}"
