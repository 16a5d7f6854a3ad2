"""Finding where, by whom and when a book was published, in a strict description or a loosely typed one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from izvod.repository.describing.bibliography.names import UPPER
from izvod.repository.describing.card import Field

# A dash after a full stop; typed without spaces, it must be told from the hyphen of "М.-Л." or "филос.-ист.".
AREA_BREAK = r"(?:(?<=[.?!\])…]) (?:[—–]|--?) |(?<=[.?!\])…])[—–] ?|(?<=[a-zа-я\d]{3}\.)-(?: |(?=[А-Я\d])))"
YEARS = (
    r"(?:\[[^\[\]]{0,12}(?:1[4-9]|20)[\d?-]{2}[^\[\]]{0,12}\]|\[б\. ?г\.\]"
    r"|(?:1[4-9]|20)\d\d(?!\d)(?: ?[—–-] ?(?:\d{4}|\d\d)\b|[—–-](?= ?\.| ?$))?)"
)
_CITIES = (
    r"(?:С\.-Петербургъ?|Санкт-Петербургъ?|Петербургъ?|Петроградъ?|Ленинград|Москва|Киев|Минск|Тарту|Париж|Берлин"
    r"|Paris|London|Berlin|Leipzig|New York|Oxford|Cambridge|Ростов н/Д\.?|Н\. Новгород|\[?Б\. ?м\.\]?"
    r"|СП[бБ]\b\.?|Спб\b\.?|(?:М|M|Л|Пг|Пб|Птг|Мн|К|N\. ?Y)\.)"
)
_ANY_CITY = rf"\[?(?:{_CITIES}|[{UPPER}][^\W\d_]+(?:[ -](?:на-|am |[{UPPER}])[^\W\d_]+){{0,2}}\.?)(?: \[?и др\.\]?)?\]?"
_KNOWN = rf"{_CITIES}(?:(?: ?[;,] ?|[—–-]){_CITIES}){{0,3}}"
_PLACES = rf"{_ANY_CITY}(?:(?: ?[;,] ?|[—–-]){_ANY_CITY}){{0,3}}"
_PUBLISHER = rf"(?:(?!{AREA_BREAK}).){{1,200}}?"
_YEAR = rf"(?P<year>{YEARS})(?: ?г{{1,2}}\b)?"
_ENDS = r"(?= ?[.,;]|\s*$| \(| [—–-] )"
# Each table runs from the surest pattern to the weakest.
_IN_AREA = [
    re.compile(rf"{AREA_BREAK} ?{pattern}")
    for pattern in (
        rf"(?P<place>{_PLACES}) ?: ?(?P<publisher>{_PUBLISHER})[,.] ?{_YEAR}{_ENDS}",
        rf"(?P<place>{_PLACES}), ?{_YEAR}{_ENDS}",
        rf"(?P<place>{_KNOWN}),? (?P<publisher>{_PUBLISHER}), ?{_YEAR}{_ENDS}",
        rf"(?P<place>{_KNOWN}) ?: ?(?P<publisher>{_PUBLISHER})(?={AREA_BREAK}|$)",
        rf"{_YEAR}{_ENDS}",
        rf"(?P<publisher>[{UPPER}«\"][^.]{{2,120}}?), ?{_YEAR}{_ENDS}",
    )
]
_LOOSE = [
    re.compile(pattern)
    for pattern in (
        rf"(?<=[ (])(?P<place>{_KNOWN}) ?: ?(?P<publisher>{_PUBLISHER})[,.]? {_YEAR}",
        rf"(?<=[.,)»\"] )(?P<place>{_PLACES}) ?: ?(?P<publisher>[^:/]{{1,120}}?), ?{_YEAR}",
        rf"(?<=: )(?P<publisher>[^:;]{{2,120}}); (?P<place>{_PLACES}); {_YEAR}",
        rf"(?<= )(?P<place>{_KNOWN})[,;]? {_YEAR}",
        rf"(?<= )(?P<place>{_KNOWN})[,;] (?P<publisher>{_PUBLISHER})[,.;]? {_YEAR}",
        rf"(?<=\. )(?P<place>{_ANY_CITY}), (?:(?P<publisher>[^,.]{{2,80}}), )?{_YEAR}",
        rf"(?<=[.,] ){_YEAR}{_ENDS}",
    )
]
_SHORTENED = re.compile(
    r"(?:\b(?:[^\W\d_]|др|пр|тт|кн|вв|гг|изд|испр|доп|перераб|стер|соч|лит|шк|ст|сб|ил|илл|цв|портр|табл|факс|пер|ред"
    r"|англ|нем|фр|франц|лат|рус|вып|сер|дис|науч|учеб|тр|экз|СПб|ed|al|vol|Inc|Ltd|Co)|\.)\.$",
    re.IGNORECASE,
)


def trimmed(text: str) -> str:
    """Without the punctuation that ends an area, but with the full stop of an abbreviation."""
    text = text.strip().rstrip(" ,;:—–-/")
    return text[:-1].rstrip() if text.endswith(".") and not _SHORTENED.search(text) else text


@dataclass(frozen=True)
class Imprint:
    before: str
    fields: list[Field]
    after: str


def find_imprint(text: str) -> Imprint:
    """Split a description at its place, publisher and year. With none, it is split after its first area."""
    found = next(filter(None, (pattern.search(text) for pattern in [*_IN_AREA[:4], *_LOOSE[:2]])), None)
    found = found or next(filter(None, (pattern.search(text) for pattern in [*_IN_AREA[4:], *_LOOSE[2:]])), None)
    if found is None:
        before, *after = re.split(AREA_BREAK, text, maxsplit=1)
        return Imprint(before, [], "".join(after))
    return Imprint(text[: found.start()], list(_fields(found.groupdict(""))), text[found.end() :])


def _fields(parts: dict[str, str]) -> Iterator[Field]:
    places, publisher = parts.get("place", ""), parts.get("publisher", "")
    if "year" not in parts:
        publisher = trimmed(publisher)
    # "М. : Наука ; СПб. : Нестор" pairs each place with its publisher.
    first, *others = re.split(rf" ?; ?({_ANY_CITY}) ?: ?", publisher)
    for place in [*places.split(";"), *others[::2]]:
        yield Field("place", place.strip())
    for names in [first, *others[1::2]]:
        for name in names.split(" : "):
            yield Field("publisher", re.sub(r'^["«]([^"«»]*)["»]$', r"\1", name.strip()))
    yield Field("year", parts.get("year", ""))
