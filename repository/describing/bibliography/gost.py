"""Reading a bibliographic description, by GOST 7.1, 7.0.100 or 7.0.5 or as people type them, into a card."""

import re
from collections.abc import Iterator

from izvod.core import InputError
from izvod.core.i18n import tr, tr_plural
from izvod.repository.describing.bibliography.citation import short_name
from izvod.repository.describing.bibliography.imprint import AREA_BREAK, YEARS, find_imprint, trimmed
from izvod.repository.describing.bibliography.names import UPPER, people_in, split_heading
from izvod.repository.describing.card import Card, Field

LONGEST = 3000
_LIST_NUMBER = re.compile(r"^(?:\d{1,5}[.)]|\[\d{1,5}\]|[•*–—-])\s+")
_MEDIUM = re.compile(
    rf" ?\[(?:Текст|Электронный ресурс|Text)\]|(?:{AREA_BREAK}|(?<=\.) )Текст ?: ?(?:непосредственный|электронный)\.?"
)
_IDENTIFIERS = {
    "url": re.compile(r"(?:(?:URL|Режим доступа) ?: ?)?(https?://[^\s<>]*[^\s<>.,;])(?: \(дата обращения[^)]*\))?"),
    "isbn": re.compile(r"ISBN:? ?(\d[\d-]{7,16}[\dXХxх])(?: \([^()]*\))?"),
    "issn": re.compile(r"ISSN:? ?(\d{4}-?\d{3}[\dXХ])"),
    "doi": re.compile(r"(?i:DOI):? ?(10\.\S*[^\s.,;])"),
}
_ORDINAL = "(?:перв|втор|трет|четв[её]рт|пят|шест|седьм|восьм|девят|десят)[ыои]й"
_NUMBER = rf"(?:\d+(?:[/–—-]\d+)?(?: \(\d+\))?|[IVXLC]+\b|{_ORDINAL})"
_VOLUME = rf"(?:(?:Т|T|Vol|Bd)\. ?|Томъ? )(?P<volume>{_NUMBER})"
_PART = rf"(?:{_VOLUME}|(?P<part>(?:(?:Ч|Кн|Вып)\. ?|(?:Часть|Книга|Выпуск) ){_NUMBER}))"
_WITHIN_VOLUME = rf"(?P<within>, (?:[кК]н|[чЧ]|[вВ]ып)\. ?{_NUMBER})?"
_PART_IN_TITLE = re.compile(rf"(?:(?<=[.?!]) (?:[—–-] )?| : ){_PART}{_WITHIN_VOLUME}(?:(?:\.| ?:)? (?P<own>.+)|\.?$)")
_PART_AFTER_IMPRINT = re.compile(rf"(?:^|(?<=\| )){_PART}{_WITHIN_VOLUME} ?: (?P<own>[^|]+)")
_EDITION = re.compile(
    rf"(?:{AREA_BREAK}|(?<=\. ))(\[?(?:\d+-?е,? (?:\w+\.? )?изд"
    r"|Изд(?:\.|ание) \d|Репр\w*\.? |\d+(?:st|nd|rd|th) ed|\d+\. Aufl).*)$"
)
_KIND_OF_BOOK = (
    r"[вВ] (?:\d|\w+ (?:т\.|томах))"
    r"|учеб|сб\.|сборник|роман\b|повест|стих|поэм|рассказ|моногр|материал|дис|автореф|пер\."
)
_SUBTITLE_COLON = re.compile(rf" : ?|: (?=[{UPPER}\d\[]|{_KIND_OF_BOOK})")
_RANGE = r"[\dIVXLC]+(?: ?(?:[—–]|--?) ?[\dIVXLC]+)?"
_DETAILS = (
    (
        "pages",
        re.compile(rf"(?<![\w\]])(?<![\d\]:] )(?:[СсCcSPp]|[Сс]тр|Стб|[Pp]p)\. ?(?P<value>{_RANGE}(?:, {_RANGE})*)\b"),
    ),
    (
        "pages",
        re.compile(
            r"(?P<value>(?:(?:\[\d+\]|\d+|[IVXLC]+), ){0,6}(?:\[\d+\]|\d+)) ?(?:[сcpS]|стр|pp)\b\.?"
            r"(?:(?: ?[:,;] )(?P<illustrations>[^|(]+))?"
        ),
    ),
    # A dissertation is counted in leaves; "4 л. ил." are plates.
    ("pages", re.compile(r"(?P<value>\d+ л\.)(?! ?[а-я])")),
    ("volume", re.compile(rf"(?<!\w)(?i:{_VOLUME.replace('volume', 'value')})")),
    ("issue", re.compile(rf"(?<!\w)(?:№|N[or]?\.?|no\.|[Вв]ып\.|[Кк]н\.|Iss\.) ?(?P<value>{_NUMBER})")),
)
_SERIES = re.compile(r"(?:^|(?<=[|.)]))\s*\(((?:[^()]|\([^()]*\))+)\)")


def parse_description(text: str) -> Card:
    """The card that one description gives. The description itself is kept whole in the field `citation`."""
    given = _LIST_NUMBER.sub("", " ".join(text.lstrip("\ufeff").split()))
    if not any(character.isalnum() for character in given):
        raise InputError(tr("The description is empty. Paste one as it stands in a catalogue or a bibliography."))
    if len(given) > LONGEST:
        raise InputError(
            tr_plural(
                "The description is longer than {count} character. Give one description at a time.",
                "The description is longer than {count} characters. Give one description at a time.",
                count=LONGEST,
            )
        )
    rest, identifiers = _take_identifiers(_MEDIUM.sub("", given))
    authors, rest = split_heading(rest)
    part, *whole = re.split(r" ?// ?", rest, maxsplit=1)
    imprint = find_imprint(whole[0] if whole else part)
    titles, edition = _take_edition(imprint.before)
    fields = [*_title_area(part), *_host_area(titles)] if whole else list(_title_area(titles))
    headed = {name.partition(",")[0] for name in authors}
    fields = [one for one in fields if one.name != "author" or one.value.partition(",")[0] not in headed]
    card = Card([*(Field("author", name) for name in authors), *fields, Field("edition", edition), *imprint.fields])
    card = _with_details(card, imprint.after)
    if not card.title:
        card = card.with_values("title", given)
    return Card([*card, *identifiers, Field("short_name", short_name(card)), Field("citation", given)])


def redescribed(card: Card, found: Card) -> Card:
    """`card` with the fields of a new description, and without those that only its previous one had given."""
    previous = card.first("citation")
    if found and any(map(str.isalnum, previous)) and len(previous) <= LONGEST:
        given = parse_description(previous)
        card = Card(one for one in card if one not in given.fields or one.name in found.names())
    return card.updated(found)


def split_descriptions(text: str) -> list[tuple[int, str]]:
    """The descriptions of a pasted list, each with its line number. Wrapped lines of a numbered list are joined."""
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    marked = sum(bool(_LIST_NUMBER.match(line)) for _, line in lines)
    numbered = marked > 1 and bool(_LIST_NUMBER.match(lines[0][1]))
    descriptions: list[tuple[int, str]] = []
    for number, line in lines:
        opens = _opens_item(line, lines[0][1]) if numbered else not line.startswith("//")
        if opens or not descriptions:
            descriptions.append((number, line))
        else:
            descriptions[-1] = (descriptions[-1][0], f"{descriptions[-1][1]} {line}")
    return descriptions


def _opens_item(line: str, first: str) -> bool:
    """A wrapped line may begin with an area's dash or with a year; neither opens a numbered item."""
    if not _LIST_NUMBER.match(line) or re.match(rf"{YEARS}\. [—–-]", line):
        return False
    return line[0].isdigit() == first[0].isdigit()


def _take_identifiers(text: str) -> tuple[str, list[Field]]:
    found = []
    for name, pattern in _IDENTIFIERS.items():
        found += [Field(name, value) for value in pattern.findall(text)]
        text = pattern.sub("", text)
    return text.strip(), found


def _take_edition(text: str) -> tuple[str, str]:
    found = _EDITION.search(text)
    return (text[: found.start()], trimmed(found[1])) if found else (text, "")


def _split_outside_brackets(separator: re.Pattern[str], text: str) -> list[str]:
    pieces, start = [], 0
    for found in separator.finditer(text):
        before = text[: found.start()]
        if sum(map(before.count, "([«")) <= sum(map(before.count, ")]»")):
            pieces.append(text[start : found.start()])
            start = found.end()
    return [*pieces, text[start:]]


def _split_responsibility(text: str) -> tuple[str, str]:
    titles, *statements = re.split(r" /\s?|(?<=\D)/ |(?<=\.) (?=Под (?:общ\. )?ред)", text, maxsplit=1)
    return trimmed(titles), trimmed("".join(statements))


def _volume(part: re.Match[str]) -> Field:
    return Field("volume", (part["volume"] or part["part"]) + (part["within"] or ""))


def _title_area(text: str) -> Iterator[Field]:
    titles, responsibility = _split_responsibility(text)
    if not _PART_IN_TITLE.search(titles) and (part := _PART_IN_TITLE.search(responsibility)) and part["own"]:
        # The set's editors stand between its title and the volume's.
        own, own_responsibility = _split_responsibility(responsibility[part.start() :].lstrip(" :—–-"))
        titles = f"{titles} : {own}"
        responsibility = " ; ".join(filter(None, (trimmed(responsibility[: part.start()]), own_responsibility)))
    if part := _PART_IN_TITLE.search(titles):
        yield _volume(part)
        titles = titles[: part.start()]
        if part["own"]:
            yield Field("set_title", trimmed(titles))
            titles = part["own"]
    titles, *parallel = titles.split(" = ")
    title, *subtitles = _split_outside_brackets(_SUBTITLE_COLON, titles)
    yield Field("title", trimmed(title))
    yield from (Field("subtitle", trimmed(subtitle)) for subtitle in subtitles)
    yield from (Field("other_title", trimmed(other)) for other in parallel)
    yield Field("responsibility", responsibility)
    yield from people_in(responsibility)


def _host_area(text: str) -> Iterator[Field]:
    titles, responsibility = _split_responsibility(text)
    if (part := _PART_IN_TITLE.search(titles)) and not part["own"]:
        yield _volume(part)
        titles = titles[: part.start()]
    yield Field("host", trimmed(titles))
    yield Field("host_responsibility", responsibility)


def _with_details(card: Card, text: str) -> Card:
    """Add what follows the year: pages, volume, issue and series. What is left over becomes a note."""
    text = re.sub(AREA_BREAK, " | ", text)
    found = [Field("series", series.strip()) for series in _SERIES.findall(text)]
    text = _SERIES.sub(" | ", text)
    if not {"volume", "host"}.intersection(card.names()) and (part := _PART_AFTER_IMPRINT.search(text)):
        # The whole set was described first, and now comes one of its volumes.
        set_title = " : ".join([card.title, *card.values("subtitle")])
        card = card.with_values("subtitle").updated(Card.of(title=trimmed(part["own"]), set_title=set_title))
        found.append(_volume(part))
        text = text[: part.start()] + text[part.end() :]
    for name, pattern in _DETAILS:
        if name not in Card([*card, *found]).names() and (detail := pattern.search(text)):
            found.append(Field(name, detail["value"]))
            found.append(Field("illustrations", trimmed(detail.groupdict("").get("illustrations", ""))))
            text = f"{text[: detail.start()]} | {text[detail.end() :]}"
    for area in (trimmed(piece.lstrip(" .,;:")) for piece in text.split("|")):
        if re.fullmatch(YEARS, area):
            # A volume's own year follows the years of the whole set.
            card = card.with_values("year", area)
        elif any(character.isalnum() for character in area):
            found.append(Field("note", area))
    return Card([*card, *found])
