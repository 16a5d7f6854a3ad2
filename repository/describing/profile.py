"""The project profile: which fields a card has, which are required, and their word lists."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from izvod.core import InputError
from izvod.core.files import MEGABYTE, read_input, write_atomically
from izvod.core.i18n import language, tr
from izvod.repository.describing.card import Card
from izvod.resources import resource_path

PROFILE_FILE = "profile.toml"
DEFAULT_PROFILE = resource_path("profiles", "default.toml")
FORMAT = 1
KINDS = ("collection", "section", "book", "bibliography", "work")
DC_ELEMENTS = (
    *("title", "creator", "subject", "description", "publisher", "contributor", "date", "type"),
    *("format", "identifier", "source", "language", "relation", "coverage", "rights"),
)


def _in_language(texts: Mapping[str, str]) -> str:
    return texts.get(language()) or next(iter(texts.values()), "")


@dataclass(frozen=True)
class FieldSpec:
    """The profile's definition of one field."""

    name: str
    dc: str = "description"
    labels: Mapping[str, str] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    group: str = ""
    kinds: frozenset[str] = frozenset(KINDS)
    required: frozenset[str] = frozenset()
    shown: frozenset[str] = frozenset()
    """The kinds of node whose form offers it even while it is empty."""
    words: tuple[str, ...] = ()
    closed: bool = False
    repeatable: bool = False
    inherited: bool = False
    multiline: bool = False
    searchable: bool = True

    @property
    def label(self) -> str:
        """Its name in the user's language."""
        return _in_language(self.labels) or self.name

    @property
    def help(self) -> str:
        """Its hint in the user's language."""
        return _in_language(self.hints)


@dataclass(frozen=True)
class Profile:
    """The fields of a project's cards, in the order of the form."""

    fields: dict[str, FieldSpec]
    groups: dict[str, Mapping[str, str]]

    def resolve(self, word: str) -> str | None:
        """The field that `word` means, be it a name, a label in any language, an alias or a Dublin Core term."""
        return self._names.get(re.sub(r"^dc[.:]", "", lookup_key(word)))

    def spec(self, name: str) -> FieldSpec:
        """A field that the profile has dropped still shows, as a plain repeatable one."""
        return self.fields.get(name) or FieldSpec(name, dc=f"description.{name}", repeatable=True)

    def label(self, name: str) -> str:
        """The field's name in the user's language."""
        return self.spec(name).label

    def group_label(self, group: str) -> str:
        """The heading of a group of fields in the user's language."""
        return _in_language(self.groups.get(group, {})) or group

    def dublin_core(self, name: str) -> tuple[str, str]:
        """The field's Dublin Core element and its qualifier, which may be ""."""
        element, _, qualifier = self.spec(name).dc.partition(".")
        return element, qualifier

    def inherit(self, card: Card, book_card: Card) -> Card:
        """`card`, with the book's inheritable fields wherever it has none of its own."""
        wanted = self._inherited.difference(card.names())
        return Card([*card, *(one for one in book_card if one.name in wanted)])

    def in_order(self, card: Card) -> Card:
        """`card`, with its fields in the order of the form."""
        return Card(sorted(card, key=lambda one: self._places.get(one.name, len(self._places))))

    def missing(self, card: Card, kind: str) -> list[str]:
        """The names of required fields that are empty."""
        present = card.names()
        return [name for name, spec in self.fields.items() if kind in spec.required and name not in present]

    def problems(self, card: Card, kind: str) -> list[str]:
        """Why the card is not complete; nothing if it is."""
        found = [
            tr("The card's field “{field}” is empty.", field=self.label(name)) for name in self.missing(card, kind)
        ]
        for (name, _), count in Counter((one.name, one.language) for one in card).items():
            if count > 1 and not self.spec(name).repeatable:
                found.append(tr("The card's field “{field}” takes one value per language.", field=self.label(name)))
        for one in card:
            spec = self.spec(one.name)
            if spec.closed and one.value not in spec.words:
                found.append(tr("“{value}” is not in the word list of “{field}”.", value=one.value, field=spec.label))
        return found

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.fields)}

    @cached_property
    def _inherited(self) -> frozenset[str]:
        return frozenset(name for name, spec in self.fields.items() if spec.inherited)

    @cached_property
    def _names(self) -> dict[str, str]:
        specs = self.fields.values()
        # A name outranks a label, and a label a Dublin Core term.
        ranked = [
            *((spec.name, spec) for spec in specs),
            *((word, spec) for spec in specs for word in (*spec.labels.values(), *spec.aliases)),
            *((spec.dc, spec) for spec in specs),
        ]
        return {lookup_key(word): spec.name for word, spec in reversed(ranked)}


def lookup_key(word: str) -> str:
    """Ignores case, ё and whatever separates words."""
    return re.sub(r"[\s_-]+", "", word.casefold().replace("ё", "е"))


def load_profile(project_folder: Path | None = None) -> Profile:
    """The default profile, as changed by the project's own `profile.toml` if it has one."""
    own = project_folder / PROFILE_FILE if project_folder else None
    if own is None or not own.exists():
        return _load(DEFAULT_PROFILE, (0, 0))
    status = own.stat()
    return _load(own, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=8)
def _load(path: Path, _stamp: tuple[int, int]) -> Profile:
    tables = [_read(path)]
    if path != DEFAULT_PROFILE and tables[0].get("extend", True):
        tables.insert(0, _read(DEFAULT_PROFILE))
    fields: dict[str, dict[str, Any]] = {}
    groups: dict[str, Mapping[str, str]] = {}
    for table in tables:
        groups |= table.get("groups", {})
        for name, options in table.get("fields", {}).items():
            fields[name] = fields.get(name, {}) | options
    specs = {name: _spec(name, options) for name, options in fields.items() if not options.get("remove")}
    if "title" not in specs:
        raise InputError(tr("{file} has no field “title”. Every profile needs one.", file=path))
    return Profile(specs, groups)


def _spec(name: str, options: dict[str, Any]) -> FieldSpec:
    values = {key: value for key, value in options.items() if key not in ("label", "help", "remove")}
    values |= {key: frozenset(values[key]) for key in ("kinds", "required", "shown") if key in values}
    values |= {key: tuple(values[key]) for key in ("words", "aliases") if key in values}
    values.setdefault("dc", f"description.{name}")
    values.setdefault("shown", values.get("kinds", frozenset(KINDS)))
    return FieldSpec(name, labels=_texts(options.get("label", {})), hints=_texts(options.get("help", {})), **values)


def _texts(value: str | dict[str, str]) -> dict[str, str]:
    return {"en": value} if isinstance(value, str) else value


def _is_texts(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(text, str) for text in value.values())


def _is_right(key: str, value: object) -> bool:
    match key:
        case "label" | "help":
            return isinstance(value, str) or _is_texts(value)
        case "kinds" | "required" | "shown":
            return isinstance(value, list) and all(kind in KINDS for kind in value)
        case "words" | "aliases":
            return isinstance(value, list) and all(isinstance(word, str) for word in value)
        case "closed" | "repeatable" | "inherited" | "multiline" | "searchable" | "remove" | "extend":
            return isinstance(value, bool)
        case "dc":
            return isinstance(value, str) and value.partition(".")[0] in DC_ELEMENTS
        case "group":
            return isinstance(value, str)
    return False


def _wrong_settings(table: dict[str, Any]) -> list[str]:
    wrong = [key for key in table if key not in ("format", "extend", "groups", "fields")]
    wrong += [key for key in ("groups", "fields") if not isinstance(table.get(key, {}), dict)]
    if not _is_right("extend", table.get("extend", True)):
        wrong.append("extend")
    if wrong:
        return wrong
    wrong = [f"groups.{name}" for name, labels in table.get("groups", {}).items() if not _is_texts(labels)]
    for name, options in table.get("fields", {}).items():
        if not re.fullmatch(r"[^\W\d]\w*", name) or not isinstance(options, dict):
            wrong.append(f"fields.{name}")
        else:
            wrong += [f"fields.{name}.{key}" for key in options if key == "extend" or not _is_right(key, options[key])]
    return wrong


def _read(path: Path) -> dict[str, Any]:
    data = read_input(path, 4 * MEGABYTE)
    try:
        table = tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError(tr("{file} is not in UTF-8. Save it again in that encoding.", file=path)) from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(tr("{file} is not valid TOML: {cause}. Fix that line.", file=path, cause=error)) from error
    if not isinstance(table.get("format", FORMAT), int):
        remedy = tr("Start the file with the line: {line}", line=f"format = {FORMAT}")
        raise InputError(tr("{file}: “{key}” is missing or wrong. {remedy}", file=path, key="format", remedy=remedy))
    if table.get("format", FORMAT) != FORMAT:
        raise InputError(tr("{file} was written for another version of Izvod. Update Izvod.", file=path))
    if wrong := _wrong_settings(table):
        raise InputError(
            tr(
                "{file}: these settings are unknown or have the wrong kind of value: {names}. "
                "The manual's page on cards lists the right ones.",
                file=path,
                names=", ".join(wrong),
            )
        )
    return table


def start_own_profile(project_folder: Path) -> Path:
    """The project's own profile, which begins as a copy of the default one."""
    path = project_folder / PROFILE_FILE
    if not path.exists():
        write_atomically(path, DEFAULT_PROFILE.read_bytes())
    return path
