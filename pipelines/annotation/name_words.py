"""What one word with a capital can be in a name, by the dictionary, by its ending and by the text that it is in."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto
from functools import cache
from typing import Any

from izvod.core.spelling import fold, lemmas, modernise, morphology
from izvod.pipelines.automark.links.declension import forms, regular_nominatives
from izvod.resources import resource_path

_PROPER = frozenset({"Name", "Surn", "Patr", "Geox"})
_PATRONYMIC = re.compile(r"(..+(?:ич|ыч))(?:|а|у|ем|ом|е)|(..+(?:овн|евн|лавн|ичн|ишн))(?:а|ы|е|у|ой|ою)")
_SURNAME = re.compile(r"...*(?:[ое]в|[иы]н)а?|...*[сц]к(?:ий|ой|ая)")
_FEMININE = re.compile(r".*(?:[ое]ва|[иы]на|ая)")
_UNLIKELY_NOMINATIVE = re.compile(r"(?:[уюы]|[^ь]е|[аяыи]х|[аяыи]ми|ым|ого|аго|ии|[^кн]ой|[шч]ей|[^аеиоуыэюя]й)$")
_IMPOSSIBLE = ("иь", "ьь", "ьй", "ьа", "кя", "гя", "хя", "аа")
_SPOKEN_PATRONYMICS = {
    "ыч": "ович",
    "еич": "еевич",
    "аич": "аевич",
    "ьич": "ьевич",
    "рич": "риевич",
    "евна": "еевна",
    "ревна": "риевна",
    "авна": "аевна",
}


class NamePart(Enum):
    GIVEN = auto()
    PATRONYMIC = auto()
    SURNAME = auto()
    PLACE = auto()
    UNKNOWN = auto()


@cache
def cue_words(kind: str) -> frozenset[str]:
    """One of the lists in `names.toml`."""
    return frozenset(tomllib.loads(resource_path("rules", "names.toml").read_text(encoding="utf-8"))[kind].split())


def is_cue(word: str, kind: str) -> bool:
    return bool(word) and not cue_words(kind).isdisjoint((fold(word), *lemmas(word.lower())[:2]))


@cache
def parses(key: str) -> tuple[Any, ...]:
    """The dictionary's readings of a folded word, the likeliest first; none if it does not have the word."""
    known = modernise(key)
    return tuple(morphology().parse(known)) if morphology().word_is_known(known) else ()


def proper_parses(key: str) -> list[Any]:
    return [one for one in parses(key) if _PROPER & one.tag.grammemes and "Abbr" not in one.tag]


def common_parses(key: str) -> list[Any]:
    """A possessive adjective such as «Иванов» is taken for the surname that it looks like."""
    return [one for one in parses(key) if not _PROPER & one.tag.grammemes and "Poss" not in one.tag]


def is_never_name(key: str) -> bool:
    """A title or the like, unless this form of it is also a surname, as «Казаков» is."""
    return is_cue(key, "not_names") and not any("Surn" in one.tag and one.tag.case == "nomn" for one in parses(key))


def is_patronymic(key: str) -> bool:
    return bool(_PATRONYMIC.fullmatch(key)) and not common_parses(key)


def looks_like_surname(key: str) -> bool:
    return any(map(_SURNAME.fullmatch, regular_nominatives(key)))


def has_surname_suffix(nominative: str) -> bool:
    """As «Сомов» has. An adjective in «-ский» does not count, nor a noun such as «Година»: too many words end so."""
    return nominative.endswith(("ов", "ев", "ова", "ева", "ин", "ын")) and not any(
        one.tag.case == "nomn" and one.tag.POS == "NOUN" for one in common_parses(nominative)
    )


def qualifies(adjective: str, noun: str) -> bool:
    """Whether a word such as «Московскихъ» agrees with the noun after it, and so is no surname."""
    heads = [one.tag for one in parses(noun)[:3] if one.tag.POS == "NOUN" and parses(noun)[0].tag.POS == "NOUN"]
    own = [one.tag for one in morphology().parse(modernise(adjective)) if one.tag.POS == "ADJF"]
    return any(
        (tag.case, tag.number) == (head.case, head.number) and tag.gender in (None, head.gender)
        for tag in own
        for head in heads
    )


def cases(key: str) -> set[str]:
    """Empty where they are not known."""
    return {str(one.tag.case) for one in proper_parses(key) if one.tag.case}


def gender_of(key: str) -> str:
    """Either "masc" or "femn" where all readings of a name, a title or a past tense agree; else ""."""
    if match := _PATRONYMIC.fullmatch(key):
        return "masc" if match[1] else "femn"
    readings = [one.tag for one in parses(key) if one.tag.number == "sing"]
    genders = {tag.gender if "anim" in tag or "past" in tag else None for tag in readings}
    return str(genders.pop() or "") if len(genders) == 1 and "ms-f" not in readings[0] else ""


@cache
def part_of(nominative: str) -> NamePart:
    last = nominative.rpartition("-")[2]
    readings = proper_parses(nominative) or proper_parses(last)
    tag = next((one.tag for one in readings if one.tag.case == "nomn"), ())
    if is_patronymic(last):
        return NamePart.PATRONYMIC
    if "Geox" in tag and not any("Name" in one.tag and one.tag.case == "nomn" for one in readings):
        return NamePart.PLACE
    if "Name" in tag:
        return NamePart.GIVEN
    return NamePart.SURNAME if "Surn" in tag or _SURNAME.fullmatch(last) else NamePart.UNKNOWN


@cache
def place_words(adjective: str, noun: str) -> tuple[str, str]:
    """Both in the nominative: «сенной площади» gives «сенная площадь»."""
    head = next((one for one in parses(noun) if fold(one.normal_form) in cue_words("place_nouns")), parses(noun)[0])
    wanted = {"nomn", "plur"} if head.tag.number == "plur" else {"nomn", "sing", head.tag.gender}
    readings = (
        one.inflect(wanted - {None}) for one in morphology().parse(modernise(adjective)) if one.tag.POS == "ADJF"
    )
    agreeing = next(filter(None, readings), None)
    return fold(agreeing.word) if agreeing else adjective, fold((head.inflect({"nomn"}) or head).word)


class Nominatives:
    """Brings the words of names to the nominative, choosing that which explains the most forms in one text."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._seen = Counter(keys)
        self._known: dict[tuple[str, str], str] = {}

    def of(self, key: str, gender: str = "") -> str:
        """Of a double name only the last half declines, unless the first is a surname too."""
        if (key, gender) not in self._known:
            *first, last = key.split("-")
            halves = [self._choose(half, gender) if looks_like_surname(half) else half for half in first]
            self._known[key, gender] = "-".join([*halves, self._choose(last, gender, key.removesuffix(last))])
        return self._known[key, gender]

    def is_nominative(self, key: str, gender: str) -> bool | None:
        """None for a word that the text never declines, which fits any case."""
        nominative = self.of(key, gender)
        if key != nominative:
            return False
        return True if any(form != key and form in self._seen for form in forms(key)) else None

    def _choose(self, key: str, gender: str, first_half: str = "") -> str:
        if (match := _PATRONYMIC.fullmatch(key)) and is_patronymic(key):
            return self._in_full(match[1] or f"{match[2]}а")
        proper = proper_parses(key)
        listed = _nominatives(proper or [one for one in morphology().parse(key) if one.tag.POS == "NOUN"])
        is_given, is_place = (any(kind in one.tag for one in proper[:1]) for kind in ("Name", "Geox"))

        def merit(candidate: str) -> tuple[object, ...]:
            is_surname = bool(_SURNAME.fullmatch(candidate))
            own = listed[candidate].tag.gender if proper and candidate in listed else None
            if is_surname:
                own = "femn" if _FEMININE.fullmatch(candidate) else "masc"
            return (
                not (gender and own) or own == gender,
                sum(first_half + form in self._seen for form in forms(candidate)),
                bool(proper and candidate in listed) or (is_surname and not is_given),
                not _UNLIKELY_NOMINATIVE.search(candidate),
                is_surname and own == "masc" and not is_given,
                self._seen[first_half + candidate],
                listed[candidate].score if candidate in listed else 0,
                -len(candidate),
            )

        # The dictionary is trusted in all but surnames, unless the text itself has another nominative.
        is_trusted = is_given or is_place or (bool(parses(key)) and not looks_like_surname(key))
        regular = [one for one in regular_nominatives(key) if not is_trusted or first_half + one in self._seen]
        return max(sorted({one for one in (*listed, *regular) if not one.endswith(_IMPOSSIBLE)} or {key}), key=merit)

    def _in_full(self, patronymic: str) -> str:
        """«Романыч» is «Романович» where the text has both."""
        for spoken, full in _SPOKEN_PATRONYMICS.items():
            longer = patronymic.removesuffix(spoken) + full
            if patronymic.endswith(spoken) and any(form in self._seen for form in forms(longer)):
                return longer
        return patronymic


def _nominatives(readings: list[Any]) -> dict[str, Any]:
    """Each folded nominative, with the likeliest reading that leads to it."""
    forms = ((one.inflect({"nomn", "sing"}) or one.inflect({"nomn"}), one) for one in readings[::-1])
    return {fold(form.word): one for form, one in forms if form}
