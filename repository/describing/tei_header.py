"""Reads a card from a TEI header."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lxml import etree

from izvod.dtd.markup import LANGUAGE_TAG, XML_LANG
from izvod.dtd.parser import Element, local_name
from izvod.dtd.text.parsed import plain_text
from izvod.repository.describing.bibliography.names import by_surname
from izvod.repository.describing.card import Card, Field

ROLES = ("editor", "compiler", "translator", "illustrator")
_ROLE_CODES = {"edt": "editor", "com": "compiler", "trl": "translator", "ill": "illustrator"}
_NAMES = ("persName", "name", "orgName")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")
_CODES = """ru/rus en/eng de/deu/ger fr/fra/fre it/ita la/lat es/spa pt/por nl/nld/dut pl/pol cs/ces/cze uk/ukr be/bel
    bg/bul sr/srp cu/chu el/ell/gre sv/swe da/dan fi/fin hu/hun he/heb ar/ara"""
_LANGUAGES = {code: codes[:2] for codes in _CODES.split() for code in codes.split("/")}
_DATES = (
    "{*}teiHeader/{*}profileDesc/{*}creation//{*}date",
    "{*}teiHeader/{*}profileDesc/{*}creation",
    "{*}teiHeader//{*}correspAction[@type='sent']/{*}date",
    "{*}teiHeader//{*}origDate",
    *(
        path.replace("KIND", kind)
        for kind in ("written", "created", "creation", "print", "firstPublication", "premiere")
        for path in ("{*}standOff//{*}event[@type='KIND']", "{*}teiHeader//{*}sourceDesc//{*}date[@type='KIND']")
    ),
    "{*}teiHeader//{*}history/{*}origin",
)
"""Where the date of a work may be, the date of writing first."""


class HeaderField(NamedTuple):
    """A value for the card, and the element that gives it."""

    field: Field
    element: Element


def language_code(tag: str) -> str:
    """The usual two letters, where the tag has three; nothing for what is not a language tag."""
    return _LANGUAGES.get(tag.lower(), tag) if LANGUAGE_TAG.fullmatch(tag) else ""


def header_card(root: Element) -> Card:
    return Card(dict.fromkeys(one.field for one in header_fields(root)))


def header_fields(root: Element) -> list[HeaderField]:
    """All that the header of this `TEI` element says for the card."""
    found = (_titles(root), _people(root), _dates(root), _classes(root), _terms_of_use(root), _sources(root))
    return [one for some in found for one in some if one.field.value]


def _field(name: str, value: str, element: Element, language: str = "") -> HeaderField:
    return HeaderField(Field(name, value, language), element)


def _in_header(root: Element, path: str) -> list[Element]:
    return root.findall("/".join(step and f"{{*}}{step}" for step in f"teiHeader/{path}".split("/")))


def _titles(root: Element) -> Iterator[HeaderField]:
    """The first main title is the work's. One in another language is its translation; any other is another title."""
    titles = [one for one in _in_header(root, "fileDesc/titleStmt/title") if plain_text(one)]
    # A title may hold the main title and the subtitle as titles of its own.
    titles = [inner for one in titles for inner in (one.findall("{*}title[@type]") or [one])]
    main = next((one for one in titles if _kind_of_title(one) == "title"), titles[0] if titles else None)
    for title in titles:
        kind = _kind_of_title(title)
        language = (
            language_code(title.get(XML_LANG, ""))
            if main is not None and title.get(XML_LANG) != main.get(XML_LANG)
            else ""
        )
        kind = "title" if title is main else "other_title" if kind == "title" else kind
        if not (kind == "subtitle" and language):
            yield _field(kind, plain_text(title), title, language)


def _kind_of_title(title: Element) -> str:
    kind = title.get("type", "main").lower()
    if title.get("level") == "s":
        return "series"
    return "title" if kind in ("main", "full") else "subtitle" if kind.startswith("sub") else "other_title"


def _people(root: Element) -> Iterator[HeaderField]:
    first_author = root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt/{*}author")
    for element in [*_in_header(root, "fileDesc/titleStmt/*"), *_in_header(root, "fileDesc/editionStmt/*")]:
        name = local_name(element)
        if name == "author" and first_author is not None:
            # The same author is often given again in another language.
            if element.get(XML_LANG, first_author.get(XML_LANG)) == first_author.get(XML_LANG):
                yield _field("author", _person(element), element)
        elif name == "editor":
            role = element.get("role", "").lower()
            yield _field(role if role in ROLES else _ROLE_CODES.get(role, "editor"), _person(element), element)
        elif name == "respStmt":
            duties = (plain_text(one) or _words(one) for one in element.iterfind("{*}resp"))
            names = (_as_spoken(one) for one in element if local_name(one) in _NAMES)
            parts = ("; ".join(filter(None, duties)).rstrip(" :."), ", ".join(filter(None, names)))
            yield _field("credit", ": ".join(filter(None, parts)), element)
        elif name in ("principal", "funder", "sponsor"):
            yield _field("credit" if name == "principal" else "sponsor", _as_spoken(element), element)


def _words(element: Element) -> str:
    """All its text, notes included, with a space at each tag."""
    return re.sub(r" (?=[.,;:)])", "", " ".join(" ".join(element.itertext(etree.Element)).split()))


def _name_parts(element: Element) -> tuple[str, str]:
    """The surname and the given names, where the markup tells them apart."""
    name = next(element.iter("{*}persName"), element)
    surnames = [plain_text(one) for one in name.iterfind("{*}surname")]
    given = [
        plain_text(one)
        for one in name.iter("{*}forename", "{*}addName", "{*}nameLink")
        if local_name(one) != "addName" or one.get("type", "").startswith("patronym")
    ]
    return " ".join(surnames), " ".join(given)


def _plain_name(element: Element) -> str:
    """The first form of the name, without the identifiers that stand beside it."""
    inner = next((one for one in element if local_name(one) in _NAMES), None)
    if inner is not None:
        return plain_text(inner)
    text = plain_text(element)
    for identifier in element.iter("{*}idno"):
        text = text.replace(plain_text(identifier), "").strip()
    return text


def _person(element: Element) -> str:
    surname, given = _name_parts(element)
    if surname:
        return f"{surname}, {given}" if given else surname
    return _plain_name(element) if element.find("{*}orgName") is not None else by_surname(_plain_name(element))


def _as_spoken(element: Element) -> str:
    surname, given = _name_parts(element)
    return f"{given} {surname}".strip() if surname else _plain_name(element)


def _date(element: Element) -> str:
    """From its attributes; failing that, from the years in its words."""
    ends = (element.get(one) or element.get(other) for one, other in (("notBefore", "from"), ("notAfter", "to")))
    if stated := element.get("when") or element.get("when-iso") or "–".join(dict.fromkeys(filter(None, ends))):
        return stated.partition("T")[0]
    text = _words(element)
    if local_name(element) in ("date", "origDate") and re.search(r"\d", text):
        return text.rstrip(" .,")
    return next(iter(_YEAR.findall(text)), "")


def _dates(root: Element) -> Iterator[HeaderField]:
    dates = (_field("date", _date(one), one) for path in _DATES for one in root.iterfind(path))
    if date := next((one for one in dates if one.field.value), None):
        yield date
    printings = (
        one
        for source in _source_elements(root)
        for one in source.iter("{*}date")
        if one.get("type", "publication") in ("publication", "issued")
    )
    years = (_field("year", year, one) for one in printings for year in _YEAR.findall(_date(one)))
    # Some headers give the date of writing as their source's too, and the book's own year must then hold.
    if (year := next(years, None)) and not (date and year.field.value in date.field.value):
        yield year


def _classes(root: Element) -> Iterator[HeaderField]:
    languages = _in_header(root, "profileDesc/langUsage/language")
    yield from (_field("language", language_code(one.get("ident", "")), one) for one in languages)
    for element in [] if languages else [*root.iterfind("{*}text"), root]:
        if code := language_code(element.get(XML_LANG, "")):
            yield _field("language", code, element)
            break
    for keywords in _in_header(root, "profileDesc/textClass/keywords"):
        for term in keywords.iter("{*}term", "{*}item"):
            about = f"{term.get('type', '')} {keywords.get('scheme', '')}".lower()
            yield _field("genre" if re.search("genre|form", about) else "subject", plain_text(term), term)
    for element in _in_header(root, "profileDesc/textClass/classCode"):
        # A number in a classification means nothing to a reader.
        if not re.search(r"\d", words := plain_text(element)):
            is_genre = re.search("genre|gattung", element.get("scheme", "").lower())
            yield _field("genre" if is_genre else "subject", words, element)
    categories = {f"#{one.xpath('string(@xml:id)')}": one for one in root.iterfind("{*}teiHeader//{*}category")}
    for reference in _in_header(root, "profileDesc/textClass/catRef"):
        is_genre = re.search("genre|^type$", f"{reference.get('scheme') or reference.get('type', '')}".lower())
        target = reference.get("target", "").strip()
        described = (categories[word].find("{*}catDesc") for word in target.split() if word in categories)
        names = [plain_text(one) for one in described if one is not None]
        # With no taxonomy at hand, the pointer itself may be the word.
        names = names or ([target[1:]] if is_genre and re.fullmatch(r"#[^\W\d_][^\d_#]{3,}", target) else [])
        yield from (_field("genre" if is_genre else "subject", name, reference) for name in names)


def _terms_of_use(root: Element) -> Iterator[HeaderField]:
    terms = _in_header(root, "fileDesc/publicationStmt/availability") or [
        one for one in _in_header(root, "fileDesc/publicationStmt") if one.find("{*}p") is not None
    ]
    if terms:
        yield _field("rights", " ".join(filter(None, map(plain_text, terms))), terms[0])
        links = (one for name in ("licence", "ref", "ptr") for held in terms for one in held.iter(f"{{*}}{name}"))
        addresses = (_field("licence", one.get("target", "").strip(), one) for one in links)
        yield from [one for one in addresses if re.fullmatch(r"https?://\S+", one.field.value)][:1]


def _source_elements(root: Element) -> list[Element]:
    """Without the lists of witnesses and the like, and without the card that an export of Izvod's carries."""
    descriptions = (one for one in _in_header(root, "fileDesc/sourceDesc") if one.find("{*}bibl[@type='card']") is None)
    return [one for description in descriptions for one in description if local_name(one)[:4] in ("p", "bibl", "msDe")]


def _sources(root: Element) -> Iterator[HeaderField]:
    for source in _source_elements(root):
        if local_name(source) == "msDesc":
            yield _field("source", _joined(", ", source.iterfind("{*}msIdentifier/*")), source)
        elif local_name(source) == "p":
            yield _field("source", plain_text(source), source)
        else:
            yield from (_field("source", _reference(one), one) for one in source.iter(str(source.tag)))


def _joined(separator: str, elements: Iterable[Element]) -> str:
    return separator.join(dict.fromkeys(filter(None, (plain_text(one).strip(" ,;:") for one in elements))))


def _reference(source: Element) -> str:
    """As it is written, if it has punctuation of its own; otherwise put together from its parts."""
    if "".join(source.xpath("text()")).strip():
        return plain_text(source)

    def parts(*names: str) -> list[Element]:
        found = source.iter(*(f"{{*}}{name}" for name in names))
        return [one for one in found if next(one.iterancestors(str(source.tag))) is source]

    authors = ", ".join(dict.fromkeys(map(_as_spoken, parts("author"))))
    dates = (_date(one) for one in parts("date") if one.get("type", "publication") in ("publication", "issued"))
    where = ": ".join(filter(None, (_joined(", ", parts("pubPlace")), _joined(", ", parts("publisher")))))
    imprint = ", ".join(filter(None, (where, next(dates, ""))))
    names = [one for one in source if local_name(one) in _NAMES]
    addresses = [one for one in parts("idno") if one.get("type", "").upper() == "URL"]
    areas = [authors, *map(plain_text, [*names, *parts("title")]), imprint, _joined(" ", addresses)]
    return ". ".join(dict.fromkeys(area.rstrip(".") for area in areas if area))
