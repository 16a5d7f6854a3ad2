"""Settles what frames a text: its title, epigraphs, postscripts and captions, and where untitled parts begin."""

from itertools import groupby, pairwise, takewhile

from izvod.pipelines.automark.labelling.features import POSTSCRIPT
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.headings import DECIMAL, HeadingWords, type_wavers
from izvod.pipelines.automark.structure.verse import LONGEST_LINE
from izvod.pipelines.automark.units import LETTER, Unit, without
from izvod.pipelines.formatted import LineBreak, PageBreak

_TITLES = ("title", "heading", "subheading", "byline")
_OPENERS = ("opening date", "greeting")
_LONGEST_POSTSCRIPT = 12
_LONGEST_FRONT = 200
_NO_UNIT = Unit([], role="empty")


def settle_titles(units: list[Unit], wording: HeadingWords) -> None:
    """A guessed title, author or subheading keeps its role only where the markup has a place for it."""
    opening = set(takewhile(lambda unit: unit.role in _TITLES and unit.role != "heading", units))
    for before, unit in pairwise([_NO_UNIT, *units]):
        if unit.guess and unit.role in ("title", "byline") and unit not in opening:
            unit.role, unit.hint = "paragraph", unit.role
        elif unit.guess == unit.role == "subheading" and before.role not in _TITLES:
            unit.role, unit.unsure = "heading" if unit.starts_page else "paragraph", True
        elif (
            unit.guess == unit.role == before.role == "heading"
            and wording.is_bare(before.text)
            and not unit.starts_page
        ):
            # The title under "Глава II" opens no division of its own.
            own = wording.opens_division(unit.text) or DECIMAL.match(unit.text) or not LETTER.search(unit.text)
            unit.role = "heading" if own or unit.format.size > 1.2 * before.format.size else "subheading"


def settle_front_matter(units: list[Unit]) -> None:
    """The covers and title pages of a recognised volume, before its first numbered page, open no divisions."""
    numbered = (any(isinstance(piece, PageBreak) and piece.label for piece in unit.lead) for unit in units)
    first = next((position for position, found in enumerate(numbered) if found), 0)
    if first <= _LONGEST_FRONT and type_wavers([unit for unit in units if unit.role == "heading"]):
        for unit in units[:first]:
            if unit.guess and unit.role in _TITLES:
                unit.role, unit.unsure = "paragraph", unit.role == "heading" and not unit.unsure


def join_typed_headings(units: list[Unit], wording: HeadingWords) -> list[Unit]:
    """In plain text, a chapter's number and the title on the very next line are one heading of two lines."""
    gone = set()
    for number, title in pairwise(units):
        typed = title.guess and not (title.format.size or title.gap or title.lead) and title.format == number.format
        if typed and (number.role, title.role) == ("heading", "subheading") and wording.is_bare(number.text):
            number.set([*number.pieces, LineBreak(), *title.pieces])
            number.unsure = number.unsure or title.unsure
            gone.add(title)
    return without(units, gone)


def settle_epigraphs(units: list[Unit]) -> None:
    """Find the verse within epigraphs that a style made. A source with no epigraph above it is a signature."""
    for before, unit, after in zip([_NO_UNIT, *units], units, [*units[1:], _NO_UNIT], strict=False):
        if unit.role == "epigraph" and "\n" not in unit.text and "epigraph" not in (before.role, after.role):
            # One line shows no metre.
            unit.level = 0
        elif unit.role == "epigraph" and not unit.guess and "\n" in unit.text:
            lines = unit.text.split("\n")
            unit.level = int(all(len(line) <= LONGEST_LINE and not line[:1].islower() for line in lines))
        elif unit.guess == unit.role == "source" and before.role not in ("epigraph", "source"):
            unit.role, unit.unsure = "signature", True


def find_postscripts(units: list[Unit]) -> None:
    """From "P. S." to the end of its letter."""
    for position, unit in enumerate(units):
        if unit.guess and unit.role == "paragraph" and POSTSCRIPT.match(unit.text) and position > 1:
            following = units[position : position + _LONGEST_POSTSCRIPT]
            rest = list(takewhile(lambda one: one.guess and one.role == "paragraph", following))
            if len(rest) < _LONGEST_POSTSCRIPT:
                for paragraph in rest:
                    paragraph.role = "postscript"


def part_untitled(units: list[Unit]) -> list[Unit]:
    """A poem that follows another's date, and each letter of a series, gets a heading with no words."""
    parted: list[Unit] = []
    level = 0
    for is_heading, members in groupby(units, lambda unit: unit.role == "heading"):
        run = list(members)
        if is_heading:
            level = run[-1].level
        elif poems := _poem_starts(run):
            own = level or next((one.level for one in units if one.role == "heading"), 1)
            run = _with_headings(run, poems[bool(level) :], own)
        elif letters := _letter_starts(run):
            run = _with_headings(run, letters, level + 1)
        parted += run
    return parted


def _poem_starts(run: list[Unit]) -> list[int]:
    roles = [unit.role for unit in run]
    later = [at for at in range(2, len(run)) if roles[at - 2 : at + 1] == ["verse", "dateline", "verse"]]
    return [roles.index("verse"), *later] if later and "speaker" not in roles else []


def _letter_starts(run: list[Unit]) -> list[int]:
    """Letters quoted in a story do not divide it: in a series, each follows straight on the one before."""
    opens = [unit.guess in _OPENERS and unit.role in ("dateline", "salute") for unit in run]
    starts = [at for at in range(len(run)) if opens[at] and not (at and opens[at - 1])]
    closed = ("signature", "postscript", "dateline", "salute")
    in_series = sum(run[at].role == "dateline" or run[at - 1].role in closed for at in starts[1:])
    return starts if in_series > len(starts[1:]) / 2 else []


def _with_headings(run: list[Unit], starts: list[int], level: int) -> list[Unit]:
    for start in reversed(starts):
        run.insert(start, Unit([], role="heading", level=level))
    return run


def attach_captions(units: list[Unit], rules: MarkingRules) -> list[Unit]:
    """A caption stands under a picture or over a table; failing that, on the other side."""
    gone = set()
    pattern = rules.pattern("caption")
    for position, unit in enumerate(units):
        if unit.role == "caption" or (not unit.role and len(unit.text) < 300 and pattern.match(unit.text)):
            before, after = units[max(position - 1, 0)], units[min(position + 1, len(units) - 1)]
            choices = [(before, "figure"), (after, "table"), (after, "figure"), (before, "table")]
            owner = next((one for one, role in choices if one.role == role and not one.caption), None)
            if owner:
                unit.role = "caption"
                owner.caption = unit.part(unit.pieces, "caption")
                owner.caption.label = unit.label
                gone.add(unit)
    return without(units, gone) if gone else units
