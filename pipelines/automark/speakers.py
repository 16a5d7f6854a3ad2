"""Finds speakers. No printer's layout is assumed: they are the short names that keep coming back."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise
from statistics import median

from izvod.pipelines.automark.headings import Wording
from izvod.pipelines.automark.pieces import Piece, split, text_of
from izvod.pipelines.automark.rules import Rules
from izvod.pipelines.automark.units import LETTER, Unit, by_format
from izvod.pipelines.formatted import Run

_WORD = r"[^\W\d_]+(?:[-'’\u0301][^\W\d_]*)*"
_SHORTENED = r"[^\W\d_]{1,2}\. ?"
_ORDINAL = r"\d-[а-яa-z]{1,2}"
_WORDS = rf"(?:\d-?\w{{1,2}} |\d (?=\w))?(?:{_SHORTENED})*{_WORD}(?:,? {_WORD}){{0,4}}?(?: \d)?"
_NAME = rf"[<\[]?(?:{_WORDS}|{_ORDINAL})[>\]]?"
ASIDE = r"\([^()]{1,400}\)"
_ALONE = re.compile(rf"({_NAME})\s?[.:]?(?:\s*({ASIDE}\s?[.:]?))?")
_RUN_IN = re.compile(rf"({_NAME})(?:[.:]\s+|\t+|(?=\s*{ASIDE}))(?=\s*\S)")
IN_BRACKETS = re.compile(rf"(?:{ASIDE}|\[[^\[\]]+\])(?:\s?[.:,])?")
_LETTER_SPACED = re.compile(r"(?:[^\W\d_][ \u00a0]){2,}[^\W\d_]\b(?:[ \u00a0]{2,}(?:[^\W\d_][ \u00a0])+[^\W\d_]\b)*")
_SHOUTED = re.compile(r"[^a-zа-яё]*[A-ZА-ЯЁ]{3}[^a-zа-яё]*")
_FEWEST_SPEECHES = 4
_LONGEST_NAME = 60


def _key(name: str) -> str:
    return "".join(name.casefold().split()).strip(".:<>[]")


class SpeakerFinder:
    def __init__(self, rules: Rules, wording: Wording) -> None:
        self._stage = rules.pattern("stage")
        self._not_speaker = rules.pattern("not_speaker")
        self._cast = rules.pattern("cast")
        self._wording = wording

    def find(self, units: list[Unit]) -> list[Unit]:
        """Give speakers their role, parting them from speeches that they run into."""
        ends = self._alone(units)
        known = {_key(unit.text[:end]) for unit, end in ends.items()}
        run_in = self._run_in([unit for unit in units if unit not in ends], known)
        ends |= run_in
        known = {_key(unit.text[:end]) for unit, end in ends.items()}
        cast = self._cast_list(units, ends) if run_in else set()
        for unit in units:
            if unit not in ends and unit not in cast and len(unit.text) < 200 and (known or unit.role == "speaker"):
                match = _ALONE.fullmatch(unit.text)
                # Where names run into speeches, one still stands alone before a song.
                if match and (unit.role == "speaker" or (run_in and not unit.role and _key(match[1]) in known)):
                    ends[unit] = match.start(2) if match[2] else len(unit.text)
        return [part for unit in units for part in (_parted(unit, ends[unit]) if unit in ends else [unit])]

    def _is_name(self, name: str) -> bool:
        return not (
            name.lstrip("<[")[0].islower()
            or self._stage.search(name)
            or self._not_speaker.match(name)
            or self._wording.opens_division(name)
        )

    def _alone(self, units: list[Unit]) -> dict[Unit, int]:
        names: dict[Unit, str] = {}
        ends: dict[Unit, int] = {}
        for unit, following in pairwise(units):
            if unit.role or not 1 < len(unit.text) < 200 or following.role not in ("", "verse", "paragraph", "stage"):
                continue
            spaced = _LETTER_SPACED.match(unit.text)
            text = unit.text.replace(" ", "\u0301", spaced[0].count(" ")) if spaced else unit.text
            match = _ALONE.fullmatch(text)
            if match and len(match[1]) < _LONGEST_NAME and self._is_name(match[1]):
                names[unit] = _key(match[1])
                ends[unit] = match.start(2) if match[2] else len(text)
        counts = Counter(names.values())
        if not _recur(counts):
            return {}
        own: list[Unit] = []
        mixed: list[tuple[list[Unit], int]] = []
        for group in by_format(unit for unit in units if not unit.role).values():
            named = [unit for unit in group if unit in names]
            local = Counter(names[unit] for unit in named)
            recurring = [unit for unit in named if local[names[unit]] > 1 or counts[names[unit]] > 3]
            if len(named) >= 0.8 * len(group) and len(recurring) >= 0.6 * len(group) and len(local) > 1:
                # The format is the speakers' own, so whoever speaks only once is found as well.
                capitals = any(unit.text.isupper() for unit in recurring[:: max(len(recurring) // 3, 1)])
                shared = sum(unit.text[0] == "(" or unit.text.count(" ") > 8 for unit in group if unit not in names) > 2
                own += [
                    unit
                    for unit in group
                    if (unit in names or (not shared and self._could_speak(unit)))
                    and (capitals or not _SHOUTED.fullmatch(unit.text))
                ]
            elif _recur(local) and sum(local[names[unit]] > 2 for unit in named) >= len(group) / 20:
                mixed.append((named, len(group)))
        for named, total in mixed:
            if len(named) > len(own):
                own += self._among_others(units, named, names, total)
        found = {unit: ends.get(unit, len(unit.text)) for unit in own}
        speakers = [(position, names.get(unit, "")) for position, unit in enumerate(units) if unit in found]
        return found if _converse(speakers) else {}

    def _could_speak(self, unit: Unit) -> bool:
        text = unit.text
        wordy = len(text) > _LONGEST_NAME or text[0] == "(" or text[0].islower() or not LETTER.search(text)
        return not (wordy or self._stage.search(text) or self._wording.opens_division(text))

    def _among_others(self, units: list[Unit], named: list[Unit], names: dict[Unit, str], total: int) -> list[Unit]:
        """Speakers who are set like the text: names that recur, and that do not themselves answer a name."""
        counts = Counter(names[unit] for unit in named)
        members = set(named)
        answers: Counter[str] = Counter()
        for before, unit in pairwise(units):
            if unit in members and before in members and counts[names[before]] > counts[names[unit]]:
                answers[names[unit]] += 1
        recurring = {name for name, count in counts.items() if count > 1 and answers[name] < count / 2}
        # Where most of those set alike are speakers, a name that is answered by a speech is one too.
        if sum(counts[name] for name in recurring) > 0.8 * len(named) and len(named) > 0.5 * total:
            return [
                unit
                for unit, after in pairwise(units)
                if unit in members
                and not (after in members and after.format == unit.format and names[unit] not in recurring)
            ]
        in_capitals = sum(unit.text.isupper() for unit in named if names[unit] in recurring) > 0.7 * len(named)
        return [unit for unit in named if names[unit] in recurring or (in_capitals and unit.text.isupper())]

    def _run_in(self, units: list[Unit], known: set[str]) -> dict[Unit, int]:
        found: list[tuple[int, Unit, str, int, bool]] = []
        for position, unit in enumerate(units):
            if not unit.role and (end := _name_end(unit)) and self._is_name(name := unit.text[:end]):
                found.append((position, unit, _key(name), end, _set_off(unit, end)))
        set_off = Counter(key for _, _, key, _, off in found if off)
        if _recur(set_off):
            found = [one for one in found if one[4]]
            if sum(count for key, count in set_off.items() if count > 1 or key in known) < 0.6 * len(found):
                return {}
        elif known:
            # Verse is spoken under the name and prose after it, in one and the same play.
            speeches = [unit for _, unit, key, _, _ in found if key in known]
            forms = {form for form, group in by_format(speeches).items() if len(group) > 3}
            share = Counter(unit.format for unit in units)
            share.subtract({form: 2 * len(group) for form, group in by_format(one[1] for one in found).items()})
            found = [one for one in found if one[1].format in forms and share[one[1].format] < 0]
        else:
            counts = Counter(key for _, _, key, _, _ in found)
            # Whoever speaks only once is known from the list of characters.
            cast = self._cast_list(units, {one[1] for one in found if counts[one[2]] > 1})
            names = (re.split(r"[,(—–\t]", unit.text)[0] for unit in cast)
            listed = {_key(part) for name in names for part in (name, *name.split())}
            listed |= {key for key, count in counts.items() if count > 1}
            # A direction may follow the name after a comma: "Анна, устало."
            found = [one for one in found if {one[2], one[2].partition(",")[0]} & listed and one[1] not in cast]
            # With nothing in the type to show it, it takes a close exchange to make a play.
            if len(found) < _FEWEST_SPEECHES or median([b[0] - a[0] for a, b in pairwise(found)]) > 2:
                return {}
        if not _converse([(position, key) for position, _, key, _, _ in found]):
            return {}
        return {unit: end for _, unit, _, end, _ in found}

    def _cast_list(self, units: list[Unit], speeches: Container[Unit]) -> set[Unit]:
        """The entries of every list of characters, whose names stand alone but do not speak."""
        entries: set[Unit] = set()
        listing = False
        for unit in units:
            if listing and not (unit in speeches or unit.role == "heading" or self._wording.opens_division(unit.text)):
                entries.add(unit)
            else:
                listing = len(unit.text) < 40 and bool(self._cast.match(unit.text))
        return entries


def _name_end(unit: Unit) -> int:
    opening = unit.text[:500]
    if spaced := _LETTER_SPACED.match(opening):
        end = spaced.end()
    elif match := _RUN_IN.match(opening):
        end = match.end(1)
    else:
        return 0
    end += opening[end : end + 1] in (".", ":")
    return end if 1 < end < min(_LONGEST_NAME, len(unit.text)) else 0


def _set_off(unit: Unit, end: int) -> bool:
    name = unit.text[:end]
    if (name.isupper() and not unit.text.isupper()) or _LETTER_SPACED.match(name):
        return True
    if len(unit.pieces) == 1:
        return False
    before, after = (lettered(pieces) for pieces in split(unit.pieces, end))
    return bool(before) and all(run.look == before[0].look for run in before) and _differs(before[0], after)


def lettered(pieces: Sequence[Piece]) -> list[Run]:
    return [piece for piece in pieces if isinstance(piece, Run) and LETTER.search(piece.text)]


def _differs(name: Run, speech: list[Run]) -> bool:
    fields = [field for field in ("bold", "spaced", "small_caps", "caps", "italic") if getattr(name.look, field)]
    return any(not speech or not getattr(max(speech, key=lambda run: len(run.text)).look, field) for field in fields)


def _recur(counts: Counter[str]) -> bool:
    """Whether two names come back. A refrain comes back too, but it is longer."""
    return sum(count > 1 and len(name) < 24 for name, count in counts.items()) > 1


def _converse(speakers: list[tuple[int, str]]) -> bool:
    """Whether these names, at these positions, answer one another."""
    if len(speakers) < _FEWEST_SPEECHES:
        return False
    steps = [after[0] - before[0] for before, after in pairwise(speakers)]
    turns = sum(before[1] != after[1] for before, after in pairwise(speakers))
    return median(steps) <= 16 and turns >= 0.6 * len(steps)


def _parted(unit: Unit, end: int) -> list[Unit]:
    unit.hint, unit.role = "", "speaker"
    name, rest = split(unit.pieces, end)
    if not text_of(rest).strip():
        return [unit]
    speaker = unit.part(name, "speaker")
    speaker.lead, speaker.gap, speaker.label = unit.lead, unit.gap, unit.label
    speaker.restate()
    parts = [speaker]
    if aside := IN_BRACKETS.match(text_of(rest), len(text_of(rest)) - len(text_of(rest).lstrip())):
        direction, rest = split(rest, aside.end())
        parts.append(unit.part(direction, "stage"))
        parts[-1].restate()
    speech = unit.part(rest, "")
    speech.restate()
    return [*parts, speech] if speech.pieces else parts
