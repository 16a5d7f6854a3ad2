"""A library record, whether MARC 21 or RUSMARC (UNIMARC), as a card."""

import re
import unicodedata
from collections.abc import Iterator

from pymarc import Field as MarcField
from pymarc import Record

from izvod.core.lookups import by_word
from izvod.repository.describing.bibliography.citation import short_name
from izvod.repository.describing.bibliography.imprint import trimmed
from izvod.repository.describing.card import Card, Field

Subfields = list[tuple[str, str]]


_MARC21 = by_word(
    title="245a", subtitle="245b", responsibility="245c", volume="245n", part_title="245p", other_title="246a 240a",
    edition="250a", place="260a 264a", publisher="260b 264b", year="260c 264c", pages="300a",
    illustrations="300b 300c", series="490a 440a", isbn="020a", issn="022a", language="041a", note="500a 504a",
    abstract="520a", subject="650a 651a 653a", genre="655a", host="773t", host_details="773g", url="856u",
    rights="540a", library="852a", shelf_mark="852h 852i 852j", inventory_number="852p", author="110a",
)  # fmt: skip
_RUSMARC = by_word(
    title="200a", subtitle="200e", responsibility="200f 200g", volume="200h", part_title="200i", other_title="200d",
    edition="205a", place="210a", publisher="210c", year="210d", pages="215a", illustrations="215c 215d",
    series="225a", isbn="010a", issn="011a", language="101a", note="300a 320a", abstract="330a",
    subject="606a 607a 610a", genre="608a", url="856u", library="852a 899a",
    shelf_mark="852j 899j", inventory_number="852m 899x", author="710a",
)  # fmt: skip
_JOINED = {"responsibility": " ; ", "illustrations": " ; ", "shelf_mark": " ; ", "volume": ", "}
_ROLES = {
    "author": r"aut|070|author.*|авт.*",
    "editor": r"edt|340|ed|editor.*|ред.*",
    "compiler": r"com|220|comp.*|сост.*",
    "translator": r"trl|730|tr|transl.*|пер.*",
    "illustrator": r"ill|440|illus.*|худ.*|ил.*",
    "addressee": r"rcp|660|addressee|адресат",
}
_STATED_ROLES = {
    "editor": r"ред\b|редак|red\b|redak|eds?\b|edited|hrsg",
    "compiler": r"сост|sost|compil",
    "translator": r"пер\b|перев|per\.|perev|transl",
    "illustrator": r"худож|илл?\b|khudozh|illus",
}
_NOT_TEXT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]|\A<<([^<>]{1,20})>>(?=.)")
"""Control characters, among them the marks around an article that is not sorted by, and their stand-ins."""
_LANGUAGES = {"rus": "ru", "chu": "cu", "ukr": "uk", "bel": "be", "eng": "en", "fre": "fr", "ger": "de"}
_LANGUAGES |= {"ita": "it", "lat": "la", "pol": "pl", "spa": "es"}


def card_of(record: Record) -> Card:
    data, romanised = _in_original_script(_data_fields(record))
    tags = {tag for tag, _ in data}
    is_rusmarc = "200" in tags and "245" not in tags
    table = _RUSMARC if is_rusmarc else _MARC21
    statement = " ; ".join(
        text for tag, some in data for code, text in some if table.get(tag + code) == "responsibility"
    )
    fields = [person for tag, subfields in data for person in _person(tag, subfields, is_rusmarc, statement)]
    if is_rusmarc:
        fields += _wholes(dict(data), is_article=str(record.leader)[7:8] == "a")
        data = [(tag, _copy_details(subfields) if tag == "899" else subfields) for tag, subfields in data]
    for tag, subfields in data:
        own = Card(Field(table[tag + code], _bare(text)) for code, text in subfields if tag + code in table)
        # The parts of one copy's shelf mark belong together; each copy has a field of its own.
        fields += own.with_values("shelf_mark", " ".join(own.values("shelf_mark")))
        fields += _identifier(dict(subfields)) if tag == ("017" if is_rusmarc else "024") else ()
    fields += [Field("other_title", _bare(title)) for title in romanised]
    card = _tidied(Card(dict.fromkeys(fields)))
    fixed = "".join(field.data or "" for field in record.get_fields("008"))
    # Older records run the codes of several languages together.
    codes = re.findall("[a-z]{2,3}", " ".join(card.values("language")).lower()) or re.findall("[a-z]{3}", fixed[35:38])
    card = card.with_values("language", *dict.fromkeys(_LANGUAGES.get(code, code) for code in codes))
    return card.with_values("short_name", short_name(card))


def _data_fields(record: Record) -> list[tuple[str, Subfields]]:
    def cleaned(text: str) -> str:
        return unicodedata.normalize("NFC", _NOT_TEXT.sub(r"\1", text)).strip()

    return [
        (field.tag, [(code, cleaned(text)) for code, text in field.subfields])
        for field in record.fields
        # Other kinds of 264 give the printer or the copyright date.
        if not field.control_field and (field.indicator2 in ("1", " ", "") or not _stands_for(field, "264"))
    ]


def _stands_for(field: MarcField, tag: str) -> bool:
    return field.tag == tag or (field.tag == "880" and (field.get("6") or "").startswith(tag))


def _in_original_script(data: list[tuple[str, Subfields]]) -> tuple[list[tuple[str, Subfields]], list[str]]:
    """The fields, and the title in Latin letters if there is one.

    Western catalogues transliterate a field, and give the Cyrillic in an 880 that $6 ties to it.
    """

    def link(subfields: Subfields) -> tuple[str, str]:
        tag, _, number = dict(subfields).get("6", "").partition("/")[0].partition("-")
        return tag, number

    originals = [(link(subfields), subfields) for tag, subfields in data if tag == "880"]
    fields, romanised = [], []
    for tag, subfields in data:
        if original := next((one for one in originals if one[0] == (tag, link(subfields)[1])), None):
            originals.remove(original)
            romanised += [text for code, text in subfields if (tag, code) == ("245", "a")]
            subfields = original[1] + [(code, text) for code, text in subfields if code not in dict(original[1])]
        fields.append((tag, subfields))
    return fields + [(tag, subfields) for (tag, _), subfields in originals], romanised


def _identifier(parts: dict[str, str]) -> list[Field]:
    name = {"doi": "doi", "hdl": "handle"}.get(parts.get("2", "").lower())
    return [Field(name, parts.get("a", ""))] if name else []


def _copy_details(subfields: Subfields) -> Subfields:
    """Catalogues also give the shelf mark in two parts, and the copy's number in $p."""
    given = {code for code, _ in subfields}
    spare = {code: usual for code, usual in (("h", "j"), ("i", "j"), ("p", "x")) if usual not in given}
    return [(spare.get(code, code), text) for code, text in subfields]


def _linked(subfields: Subfields) -> dict[str, str]:
    """A link's subfields by their standard codes. RUSMARC mostly embeds whole fields instead, each opened by $1."""
    embedded = {"200a": "t", "200v": "v", "210a": "c", "210c": "n", "210d": "d"}
    found: dict[str, str] = {}
    tag = ""
    for code, text in subfields:
        if code == "1":
            tag = text[:3]
        else:
            found.setdefault(embedded.get(tag + code, "") if tag else code, _bare(text))
    return found


def _wholes(data: dict[str, Subfields], is_article: bool) -> Iterator[Field]:
    """What 461 (the set or journal) and 463 (the book or issue) say of the whole that this is a part of."""
    whole, piece = _linked(data.get("461", [])), _linked(data.get("463", []))
    if not piece and not is_article:
        yield Field("set_title", whole.get("t", ""))
        yield Field("volume", re.sub(r"^(?:Т\.|Том) ?", "", whole.get("v", "")))
        return
    yield Field("host", whole.get("t") or piece.get("t", ""))
    if whole.get("t"):
        yield Field("issue", re.sub(r"^№ ?", "", piece.get("t", "")))
    yield Field("host_details", piece.get("v") or whole.get("v", ""))
    if "210" not in data:
        for name, code in (("place", "c"), ("publisher", "n"), ("year", "d")):
            yield Field(name, piece.get(code) or whole.get(code, ""))


def _bare(text: str) -> str:
    """Without the punctuation that MARC 21 keeps between subfields. A full stop before that is an abbreviation's."""
    if shortened := re.fullmatch(r"(.*[^\W\d]\.) ?[,:;]", text):
        return shortened[1]
    return trimmed(text.rstrip(" =+")) + ("-" if re.search(r"\d{4}-$", text) else "")


def _person(tag: str, subfields: Subfields, is_rusmarc: bool, statement: str) -> Iterator[Field]:
    if tag == "600":
        yield Field("subject", _name(dict(subfields), is_rusmarc))
    if tag not in (("700", "701", "702") if is_rusmarc else ("100", "700")):
        return
    name = _name(dict(subfields), is_rusmarc)
    duties = [text.strip(" .,") for code, text in subfields if code == "4" or (code == "e" and not is_rusmarc)]
    roles = [role for role, words in _ROLES.items() if any(re.fullmatch(words, duty, re.IGNORECASE) for duty in duties)]
    if not duties and tag == ("702" if is_rusmarc else "700"):
        roles = _stated_roles(name, statement)
    if not roles and (duties or tag == "702"):
        yield Field("note", f"{name} ({', '.join(duties)})" if duties else name)
    else:
        yield from (Field(role, name) for role in roles or ["author"])


def _stated_roles(name: str, statement: str) -> list[str]:
    """Many records give no role, but the words before the name in the statement of responsibility do."""
    # The statement may have the surname in another case.
    stem = re.split("[, ]", name)[0][:-2] if len(name.partition(",")[0]) > 5 else name.partition(",")[0]
    before = next((part.partition(stem)[0] for part in statement.split(";") if stem and stem in part), "")
    return [role for role, words in _STATED_ROLES.items() if re.search(rf"\b(?:{words})", before, re.IGNORECASE)]


def _name(parts: dict[str, str], is_rusmarc: bool) -> str:
    """A ruler keeps the numeral, and anyone else who has a single name keeps the words that tell who it is."""
    name, numeral = _bare(parts.get("a", "")), parts.get("d" if is_rusmarc else "b", "").rstrip(" ,.")
    if given := (parts.get("g") or parts.get("b")) if is_rusmarc else "":
        name = f"{name}, {given.rstrip(' ,')}"
    if numeral or "," in name or not parts.get("c"):
        return f"{name} {numeral}".strip()
    return f"{name} ({_bare(parts['c']).strip('()')})"


def _tidied(card: Card) -> Card:
    for name, separator in _JOINED.items():
        card = card.with_values(name, separator.join(card.values(name)))
    for name in ("title", "year", "library", "inventory_number", "edition", "host", "abstract"):
        card = card.with_values(name, " ; ".join(card.values(name)))
    if part := ". ".join(card.values("part_title")):
        card = card.with_values("set_title", card.title).with_values("title", part)
    details = card.first("host_details")
    within = re.search(r"\b(?:[СсPp]|pp)\. ?(\d[\d—–-]*)", details)
    # The description puts the unit back only after plain numbers.
    counted = re.fullmatch(r"([\dIVXLC\[\], —–-]*[\d\]])\s*(?:с|c|p|pages|стр)\.?", card.first("pages"))
    pages = found[1] if (found := within or counted) else card.first("pages")
    card = card.with_values("pages", pages).with_values("isbn", *(isbn.split()[0] for isbn in card.values("isbn")))
    notes = [*card.values("note"), "" if within and within[0] == details else details]
    return card.with_values("note", *notes).with_values("part_title").with_values("host_details")
