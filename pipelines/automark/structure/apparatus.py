"""Finds the parts that a heading announces: the list of characters, a bibliography, an index, numbered commentary."""

import re
from collections.abc import Callable

from izvod.pipelines.automark.pagination.notes import RAISED_DIGITS, raised_mark
from izvod.pipelines.automark.pieces import cut, wrap
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.headings import HeadingWords
from izvod.pipelines.automark.units import Unit

_NUMBERED = re.compile(r"(?:(\d{1,4})[.)]\s+|\[(\d{1,4})\]\s*|([⁰¹²³⁴-⁹]{1,4})\s*)(?=\S)")
_DATE = re.compile(r"(?:1[5-9]|20)\d\d(?=\.)|\d\d?(?=\.\s[IVX]{1,4}\.?\s\d{4})")
_ENTRY = re.compile(r"[^\d(\[—–:;\t]+?(?=\s*(?:[(\[—–:;\t]|,?\s*\d|,?\s+[cс]м\.|\.{3}|$))")
_VOLUME_AFTER = re.compile(r"(?:(?<=[,.])\s+[IVXL]{1,7}|\s+т\.)[\s,]*$")
_ROLE = re.compile(r"[^,(—–\t]+?(?=\s*[,(—–\t]|\.?$)")
_CAPITAL = r"[A-ZА-ЯЁІѲ]"
_FULL_NAME = re.compile(
    rf"\S+(?: \S+)?,?(?: {_CAPITAL}\w?\.\s?(?:{_CAPITAL}\w?\.)?| {_CAPITAL}\w+ {_CAPITAL}\w+(?:ичъ?|на))"
)
_NAME_END = re.compile(rf",\s+(?!{_CAPITAL})|\s+(?=[a-zа-я]{{4}})")
_OF_NAMES = re.compile(r"им[её]н|лицъ?\b|names|persons", re.IGNORECASE)
_OF_PLACES = re.compile(r"географ|топоним|places", re.IGNORECASE)
_DESCRIPTION = re.compile(r"(?:\s//\s|[.,:]\s*(?:[—–-]\s*)?(?:М|Л|СПб|Спб|Пг|Пб)\.).*\b(?:1[6-9]|20)\d\d\b")
_AUTHOR_FIRST = re.compile(rf"(?:\d+[.)]\s*|\[\d+\]\s*)?{_CAPITAL}[\w-]+,?\s{_CAPITAL}\w?\.")
_KINDS = ("cast", "commentary", "index", "bibliography")
_DIVISION_TYPES = {2: "act", 3: "chapter", 4: "scene", 1: "part", 0: "volume"}


def find_apparatus(units: list[Unit], rules: MarkingRules) -> None:
    markers: dict[str, Callable[[Unit, list[Unit]], None]] = {
        "cast": _cast,
        "commentary": _commentary,
        "index": _index,
        "bibliography": _bibliography,
    }
    _index_letters(units, rules)
    starts = [position for position, unit in enumerate(units) if unit.role == "heading"]
    outer: Unit | None = None
    for start, end in zip(starts, [*starts[1:], len(units)], strict=False):
        heading = units[start]
        kind = next((name for name in _KINDS if rules.pattern(name).match(heading.text[:100])), "")
        if kind:
            heading.division, outer = kind, heading
        elif outer and (heading.level <= outer.level or outer.division == "cast") and len(heading.text) > 2:
            outer = None
        elif outer and outer.division == "index":
            heading.level = max(heading.level, outer.level + 1)
        if outer:
            markers[outer.division](outer, units[start + 1 : end])
    _unannounced_bibliography(units)


def _index_letters(units: list[Unit], rules: MarkingRules) -> None:
    """A single capital opens a part of an index."""
    level, pattern = 0, rules.pattern("index")
    for unit in units:
        if level and unit.guess and len(unit.text) == 1 and unit.text.isupper():
            unit.role, unit.level, unit.unsure = "heading", level + 1, False
        elif unit.role == "heading":
            level = unit.level if pattern.match(unit.text[:100]) else 0


def _cast(heading: Unit, units: list[Unit]) -> None:
    for unit in units:
        if unit.role not in ("", "item") or len(unit.text) > 300 or re.match(r"Д[еѣ]йств[иі]е\b|The scene", unit.text):
            break
        unit.role = "cast"
        if match := _ROLE.match(unit.text):
            unit.pieces = wrap(unit.pieces, [match.span()], "role")


def _take_number(unit: Unit, last: str) -> bool:
    """Move a typed number from the text to the label."""
    if unit.label:
        return any(char.isdigit() for char in unit.label)
    found = raised_mark(unit)
    date = _DATE.match(unit.text)
    is_date = date and not (last.isdecimal() and int(date[0]) == int(last) + 1)
    if not found and not is_date and (match := _NUMBERED.match(unit.text)):
        found = (match[1] or match[2] or match[3]).translate(RAISED_DIGITS), match.end()
    if found:
        unit.label = found[0]
        unit.set(cut(unit.pieces, 0, found[1]))
    return bool(found)


def _commentary(heading: Unit, units: list[Unit]) -> None:
    started, last = False, ""
    for unit in units:
        if unit.role in ("", "item", "commentary"):
            started = _take_number(unit, last) or started
            last = unit.label or last
            if started:
                unit.role = "commentary"
        elif unit.role not in ("page", "running-head"):
            started = False


def _index(heading: Unit, units: list[Unit]) -> None:
    entries = [unit for unit in units if unit.role in ("", "item", "index") and len(unit.text) > 2]
    # A word of explanation may stand before the entries.
    while entries and not entries[0].role and entries[0].text.endswith(".") and not re.search(r"\d", entries[0].text):
        if len(entries[0].text) < 60 or _FULL_NAME.match(entries[0].text):
            break
        entries.pop(0).role = "paragraph"
    default = "persName" if _OF_NAMES.search(heading.text) else "placeName" if _OF_PLACES.search(heading.text) else ""
    for unit in entries:
        unit.role = "index"
        if unit.text[0] in "—–-":
            unit.level = 2
        elif match := _ENTRY.match(unit.text[:200]):
            name = _VOLUME_AFTER.sub("", match[0]).rstrip(" ,")
            person = name[:1].isupper() and (default == "persName" or _FULL_NAME.match(name))
            if person and (description := _NAME_END.search(name)):
                name = name[: description.start()]
            element = "persName" if person else "placeName" if default == "placeName" else "term"
            unit.pieces = wrap(unit.pieces, [(0, len(name))], element)


def _bibliography(heading: Unit, units: list[Unit]) -> None:
    entries = [unit for unit in units if unit.role in ("", "item")]
    # "Литература" also heads chapters about literature.
    if (
        sum(bool(re.search(r"\d{4}|://|www\.", unit.text)) and len(unit.text) < 700 for unit in entries)
        >= len(entries) / 2
    ):
        for unit in entries:
            unit.role = "bibliography"


def _unannounced_bibliography(units: list[Unit]) -> None:
    run: list[Unit] = []
    for unit in [*units, Unit([], role="empty")]:
        candidate = unit.role in ("", "item") and len(unit.text) < 500 and _AUTHOR_FIRST.match(unit.text)
        if candidate and _DESCRIPTION.search(unit.text):
            run.append(unit)
        elif run:
            for entry in run if len(run) > 2 else ():
                entry.role = "bibliography"
            run = []


def name_divisions(units: list[Unit], wording: HeadingWords) -> None:
    """Give "Глава II" the type chapter, and so on."""
    drama = any(unit.role == "speaker" for unit in units)
    for unit in units:
        if unit.role == "heading" and not unit.division and (numbered := wording.numbered(unit.text)):
            kind = _DIVISION_TYPES[numbered[0]]
            if kind in ("chapter", "scene"):
                kind = "scene" if drama else "chapter" if unit.text[:4].casefold() in ("глав", "chap", "kapi") else ""
            unit.division = kind
