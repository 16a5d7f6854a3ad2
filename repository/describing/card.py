"""The card: what is known about a work, a book or any other node, apart from its text."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from izvod.core import InputError
from izvod.core.i18n import tr

CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""What XML cannot hold, so that no edition or workbook could show it."""


class Field(NamedTuple):
    """One value of a card. The profile says which Dublin Core term `name` stands for."""

    name: str
    value: str
    language: str = ""


class Card:
    """An ordered, unchangeable list of `fields`. A name may repeat; blank values are left out."""

    __slots__ = ("fields",)

    def __init__(self, fields: Iterable[Field] = ()) -> None:
        self.fields = tuple([field for field in fields if field.value.strip()])

    @classmethod
    def of(cls, **values: str | Iterable[str]) -> "Card":
        """A card from keywords: `Card.of(title="Зима", author=["Ветров, А.", "Лугов, Б."])`."""
        return cls(
            Field(name, value)
            for name, given in values.items()
            for value in ([given] if isinstance(given, str) else given)
        )

    @property
    def title(self) -> str:
        """The first value of `title`, or ""."""
        return self.first("title")

    def first(self, name: str, *, language: str = "") -> str:
        """The field's value in `language`, failing that its first value, failing that ""."""
        # A build asks this many times for each work, so it is a plain loop.
        first = ""
        for field in self.fields:
            if field.name == name:
                if not language or field.language == language:
                    return field.value
                first = first or field.value
        return first

    def named(self, name: str) -> tuple[Field, ...]:
        """The fields of this name, in order."""
        return tuple([field for field in self.fields if field.name == name])

    def values(self, name: str) -> tuple[str, ...]:
        """The values of the fields of this name, in order."""
        return tuple([field.value for field in self.fields if field.name == name])

    def names(self) -> tuple[str, ...]:
        """The names of its fields, each once."""
        return tuple(dict.fromkeys([field.name for field in self.fields]))

    def with_values(self, name: str, *values: str) -> "Card":
        """A copy in which `name` has just these values; with none, the field is removed."""
        return self.with_fields(name, [Field(name, value) for value in values])

    def with_fields(self, name: str, fields: Iterable[Field]) -> "Card":
        """A copy with `fields` standing where those called `name` stood."""
        place = next((index for index, field in enumerate(self.fields) if field.name == name), len(self.fields))
        rest = (field for field in self.fields[place:] if field.name != name)
        return Card([*self.fields[:place], *fields, *rest])

    def updated(self, other: "Card") -> "Card":
        """A copy in which each field that `other` has replaces the one of that name."""
        card = self
        for name in other.names():
            card = card.with_fields(name, other.named(name))
        return card

    def to_json(self) -> list[dict[str, str]]:
        """As the plain values that an export holds."""
        return [{key: text for key, text in field._asdict().items() if text} for field in self.fields]

    @classmethod
    def from_json(cls, items: Iterable[Mapping[str, str]]) -> "Card":
        """The card that `to_json` gave."""
        return cls([Field(item["name"], item["value"], item.get("language", "")) for item in items])

    def dumps(self) -> str:
        """Compact JSON text; equal cards give equal text."""
        return json.dumps(self.to_json(), ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def loads(cls, text: str) -> "Card":
        """The card that `dumps` gave; an empty one for ""."""
        return cls.from_json(json.loads(text)) if text else cls()

    def __iter__(self) -> Iterator[Field]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Card) and self.fields == other.fields

    def __hash__(self) -> int:
        return hash(self.fields)

    def __repr__(self) -> str:
        return f"Card({list(self.fields)!r})"


class FieldChange(NamedTuple):
    name: str
    before: tuple[Field, ...]
    after: tuple[Field, ...]


def card_changes(old: Card, new: Card) -> list[FieldChange]:
    """The fields that differ. The order of unlike fields does not count."""
    changes = (FieldChange(name, old.named(name), new.named(name)) for name in dict.fromkeys(new.names() + old.names()))
    return [change for change in changes if change.before != change.after]


def rebased(base: Card, edited: Card, current: Card) -> Card:
    """`current`, with the fields that were changed from `base` to `edited`."""
    for change in card_changes(base, edited):
        current = current.with_fields(change.name, change.after)
    return current


def clashing_fields(base: Card, edited: Card, current: Card) -> list[str]:
    """The fields that `edited` and `current` have changed from `base` in different ways."""
    changes = card_changes(base, edited)
    return [change.name for change in changes if current.named(change.name) not in (change.before, change.after)]


def refuse_control_characters(card: Card, stored: Card | None = None) -> None:
    """Raise `InputError` for a value that has one, unless the `stored` card has that value already."""
    for field in card:
        if (found := CONTROL_CHARACTER.search(field.value)) and field not in (stored or ()):
            marked = CONTROL_CHARACTER.sub("□", field.value)
            raise InputError(
                tr(
                    "The field “{field}” has an invisible control character, U+{code}, shown here as □: “{value}”. "
                    "Remove it, or type the value again.",
                    field=field.name,
                    code=f"{ord(found[0]):04X}",
                    value=marked[max(0, found.start() - 30) : found.end() + 30],
                )
            )


def joined(fields: Iterable[Field]) -> str:
    """Several values on one line, for people to read."""
    return "; ".join(f"{field.value} [{field.language}]" if field.language else field.value for field in fields)
