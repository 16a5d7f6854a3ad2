"""The named options of the reading text: which notes, forms and witnesses are read."""

from dataclasses import dataclass
from enum import Enum, auto

from izvod.dtd.text.elements import EDITED

ASIDE_MARK = "\0"
"""Stands before each note or other form that is set after the main text. XML itself cannot hold it."""
OBJECT_MARK = "\ufffc"
"""Stands for what is not words: a formula, a gap, a picture, or an entity that only the DTD knows."""


class Placement(Enum):
    """The place in the reading text for words that interrupt a sentence."""

    AFTER = auto()
    """After the main text, behind an `ASIDE_MARK`, so that the sentence reads unbroken."""
    BRACKETED = auto()
    """Where they stand, in square brackets."""
    IN_PLACE = auto()
    """Where they stand, with nothing to set them off."""
    OMITTED = auto()


@dataclass(frozen=True, slots=True)
class ReadingView:
    """Chooses the words of a marked-up text to read. By default all but the header's, the edition's text first."""

    notes: Placement = Placement.AFTER
    comments: Placement = Placement.AFTER
    """Working comments."""
    variants: Placement = Placement.AFTER
    """The forms of a `choice` or an `app` that are not the main one."""
    extras: Placement = Placement.AFTER
    """Running heads, index entries, descriptions of pictures, calls of notes, and what an object holds."""
    header: bool = False
    sides: tuple[str, ...] = EDITED
    """Which side of a `choice` is the main one: `EDITED`, `PRINTED` or `MODERNISED` of the `elements` module."""
    witness: str = ""
    """A siglum. Where that witness has a reading of its own, it is the main one."""
    objects: bool = True
    """Whether a formula, gap or picture is an `OBJECT_MARK`. If not, whatever it holds is read in its place."""
    inside_objects: bool = True
    """Whether what such a marked object holds, such as a formula's TeX, is among the extras."""


EVERYTHING = ReadingView()
MAIN_TEXT = ReadingView(Placement.OMITTED, Placement.OMITTED, Placement.OMITTED, Placement.OMITTED, objects=False)
"""The running text alone, as a title or a label needs it."""
AS_TYPED = ReadingView(
    Placement.IN_PLACE, Placement.IN_PLACE, Placement.IN_PLACE, Placement.IN_PLACE, True, objects=False
)
"""Every word of the source in its order."""
IN_ORDER = ReadingView(
    Placement.BRACKETED, Placement.BRACKETED, Placement.BRACKETED, Placement.BRACKETED, objects=False
)
"""All the words where they stand, as for copying into another program."""
