"""Rules out the labels that their surroundings do not bear out. The next likeliest label then takes their place."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from izvod.pipelines.automark.structure.verse import LONGEST_LINE
from izvod.pipelines.automark.units import ParagraphSetting, Unit

_PLAY_SHARE = 0.02
"""In a play, speakers are at least this share of the paragraphs."""
_FEWEST_IN_PLAY, _FEWEST_ELSEWHERE = 3, 6
_LONGEST_SPEECH = 60
_VOTERS = 3


def unsupported(units: Sequence[Unit], roles: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each position with a role that it cannot have. `roles` are the likeliest ones, or those that rules gave."""
    in_scene = _scenes(roles)
    for position, spoken in enumerate(in_scene):
        if not spoken:
            yield from ((position, "speaker"), (position, "stage"))
    for position in _lone_verses(units, roles, in_scene):
        yield position, "verse"


def _scenes(roles: Sequence[str]) -> list[bool]:
    """Whether each paragraph stands where people converse: a name or two in a long poem make no scene."""
    speakers = [position for position, role in enumerate(roles) if role == "speaker"]
    if len(speakers) >= max(_FEWEST_IN_PLAY, _PLAY_SHARE * len(roles)):
        return [True] * len(roles)
    in_scene, first = [False] * len(roles), 0
    for last, position in enumerate(speakers):
        if last + 1 == len(speakers) or speakers[last + 1] - position > _LONGEST_SPEECH:
            if last + 1 - first >= _FEWEST_ELSEWHERE:
                for near in range(max(speakers[first] - _VOTERS, 0), min(position + _LONGEST_SPEECH, len(roles))):
                    in_scene[near] = True
            first = last + 1
    return in_scene


def _lone_verses(units: Sequence[Unit], roles: Sequence[str], in_scene: Sequence[bool]) -> Iterator[int]:
    """One short line shows no metre. In a scene it goes with the nearest longer speeches that are set like it."""
    lone: list[tuple[int, int]] = []
    voters: dict[tuple[int, ParagraphSetting], list[int]] = defaultdict(list)
    division = 0
    for role, members in groupby(range(len(roles)), roles.__getitem__):
        run = list(members)
        unit = units[run[0]]
        division += role == "heading"
        if role == "verse" and len(run) == 1 and "\n" not in unit.text and not unit.hangs:
            lone.append((division, run[0]))
        elif role == "verse" or (role == "paragraph" and len(unit.text) > LONGEST_LINE):
            voters[division, unit.format].append(run[0])
    for division, position in lone:
        others = voters[division, units[position].format]
        at = bisect(others, position)
        votes = [roles[other] for other in others[max(at - _VOTERS, 0) : at + _VOTERS]]
        outvoted = votes.count("paragraph") > votes.count("verse")
        near = [*roles[max(position - 3, 0) : position], *roles[position + 1 : position + 4]]
        if outvoted if in_scene[position] else "verse" not in near and len(units[position].text) <= LONGEST_LINE:
            yield position
