"""The interface for output formats that plug-ins add."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Protocol, Self

from izvod.core import Progress
from izvod.dtd.parser import Element
from izvod.repository.describing import Card


class EntryView(Protocol):
    """A work, or a collection, section, book or bibliography that holds works."""

    @property
    def uid(self) -> str:
        """Its permanent identifier."""

    @property
    def kind(self) -> str:
        """A value of `izvod.repository.Kind`."""

    @property
    def is_work(self) -> bool:
        """Whether it is a leaf."""

    @property
    def path(self) -> str:
        """What links call it."""

    @property
    def title(self) -> str:
        """The title on its card, or else its name."""

    @property
    def description(self) -> str:
        """What the tree says of it."""

    @property
    def card(self) -> Card:
        """With the fields that it inherits."""

    @property
    def citation(self) -> str:
        """Its bibliographic description by GOST."""

    @property
    def version(self) -> str:
        """The version of its text that was taken; "" if it has none."""

    @property
    def parent(self) -> Self | None:
        """None for the root. Of several parents in an alternative tree, the first."""

    @property
    def children(self) -> Sequence[Self]:
        """In order."""


class EditionView(Protocol):
    """The edition as a plug-in's format sees it. Its methods take only its own entries."""

    @property
    def uid(self) -> str:
        """The project's permanent identifier."""

    @property
    def title(self) -> str:
        """The title of the whole."""

    @property
    def draft(self) -> bool:
        """Whether works that are not ready were taken too."""

    @property
    def modified(self) -> datetime:
        """When anything in it last changed: the date to write in place of today's."""

    @property
    def root(self) -> EntryView:
        """The top of its tree."""

    @property
    def entries(self) -> Sequence[EntryView]:
        """Its tree in reading order."""

    @property
    def works(self) -> Sequence[EntryView]:
        """The works among `entries`."""

    def find(self, path: str) -> EntryView | None:
        """The entry that has this path, or had it before."""

    def markup(self, work: Any) -> Element:
        """An entry's text to publish, from lxml. It has no working comments, and the format may change it."""

    def file(self, entry: Any, name: str) -> Path | None:
        """The picture or scan that an entry's markup calls `name`. Never write to it."""


@dataclass(frozen=True)
class Format:
    """An output format. A plug-in names one in the group `izvod.formats`.

    The same edition must give the same bytes: no clock and nothing random.
    """

    label: str
    write: Callable[[EditionView, Path, Progress], None]
    """Fills the empty folder that it is given or, if there is a `suffix`, writes the file."""
    suffix: str = ""
    start: str = ""
    """The file in the folder that a reader opens."""
