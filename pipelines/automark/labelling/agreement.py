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


def unsupported(units: Sequence[Unit], roles: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    """Each position with a role that it cannot have, and the role that looks the same there, if one does.

    `roles` are the likeliest ones, or those that rules gave.
    """
    in_scene = _scenes(roles)
    lone = {*_lone_verses(units, roles, in_scene), *_introductions(units, roles)}
    for position, (unit, role) in enumerate(zip(units, roles, strict=True)):
        if position in lone:
            yield position, "verse", ""
        if not in_scene[position] and (position in lone or role in ("speaker", "stage")):
            titles = unit.gap and unit.text[-1:].isalpha() and roles[position + 1 : position + 2] == ["verse"]
            yield position, "speaker", "heading" if titles else ""
            yield position, "stage", "paragraph" if len(unit.text) > LONGEST_LINE else ""


def _introductions(units: Sequence[Unit], roles: Sequence[str]) -> Iterator[int]:
    """A line that leads into a poem stands apart from it, at the margin of the prose."""
    for position in range(1, len(units) - 1):
        if roles[position] == roles[position + 1] == "verse" and roles[position - 1] == "paragraph":
            prose, line, poem = units[position - 1 : position + 2]
            if poem.gap and line.indent == prose.indent != poem.indent:
                yield position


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
        if outvoted if in_scene[position] else _is_stray(units, roles, position):
            yield position


def _is_stray(units: Sequence[Unit], roles: Sequence[str], position: int) -> bool:
    """Outside a scene, one line is verse only beside other verse, or where it is set in from the prose."""
    near = [at for at in range(max(position - 3, 0), min(position + 4, len(units))) if at != position]
    margin = max((units[at].indent for at in near if len(units[at].text) > LONGEST_LINE), default=1000)
    set_in = units[position].gap and units[position].indent > margin
    return not set_in and all(roles[at] != "verse" for at in near) and len(units[position].text) <= LONGEST_LINE
