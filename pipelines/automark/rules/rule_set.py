"""Loads and saves the TOML rules that map styles, looks and patterns to markup. See docs/rules.md."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from izvod.core import InputError
from izvod.core.files import MEGABYTE, read_input, write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.automark.rules.patterns import Pattern, TimedPattern
from izvod.pipelines.automark.rules.roles import PARAGRAPH_ROLES, PHRASE_ROLES, REND, TEXT_KINDS
from izvod.pipelines.formatted import Layout, Look
from izvod.resources import resource_path

VERSION = 1
PROJECT_RULES = "rules.toml"
"""The name of a project's own rules, in its shared folder."""

_FLAGS = re.IGNORECASE | re.VERBOSE
_MEASURES = ("size", "left_indent", "first_indent", "right_indent", "space_before")
_CHOICES = {"align": ("left", "center", "right", "justify"), "script": ("", "sup", "sub")}
_CONDITIONS = {
    "paragraph": {"style", "align", *_MEASURES, *REND},
    "phrase": {"style", "script", "size", *REND},
}
_ROLES = {"paragraph": PARAGRAPH_ROLES, "phrase": PHRASE_ROLES}
_TABLES = (("patterns", str), ("find", bool), ("volumes", str))


@dataclass(frozen=True)
class Rule:
    """One marking rule.

    Text that meets every condition, and the pattern if there is one, becomes `becomes`.
    """

    kind: str
    """"paragraph" or "phrase"."""
    conditions: Mapping[str, Any]
    becomes: str
    level: int = 0
    pattern: TimedPattern | None = None
    tentative: bool = False
    """The looks of the text around it may still decide otherwise."""

    def fits(self, look: Look, layout: Layout | None = None) -> bool:
        for name, wanted in self.conditions.items():
            found = getattr(layout, name) if hasattr(layout, name) else getattr(look, name)
            if not _meets(name, wanted, found):
                return False
        return True

    def matches(self, text: str) -> list[tuple[int, int]]:
        """Where the pattern is found."""
        assert self.pattern
        return [match.span() for match in self.pattern.finditer(text)]

    def as_table(self) -> dict[str, Any]:
        extras = {"pattern": self.pattern and self.pattern.source, "level": self.level, "tentative": self.tentative}
        return {**self.conditions, "becomes": self.becomes, **{key: value for key, value in extras.items() if value}}


def _meets(name: str, wanted: Any, found: Any) -> bool:
    if name == "style":
        names = [wanted] if isinstance(wanted, str) else wanted
        style = found.casefold()
        return any(style == one.casefold() or ("*" in one and fnmatchcase(style, one.casefold())) for one in names)
    if name in _MEASURES:
        low, high = wanted if isinstance(wanted, list) else (wanted - 0.5, wanted + 0.5)
        return bool(low <= found <= high)
    return bool(wanted == found)


@dataclass(frozen=True)
class MarkingRules:
    """Every rule in force, the first that fits winning, with the patterns and switches of the structure finder."""

    rules: tuple[Rule, ...] = ()
    patterns: Mapping[str, str] = field(default_factory=dict)
    find: Mapping[str, bool] = field(default_factory=dict)
    volumes: Mapping[str, str] = field(default_factory=dict)
    """Book codes by volume number, for references such as "т. 2, с. 15"."""
    has_own_patterns: bool = False
    """Whether a user has replaced any of `patterns`."""
    kind: str = ""
    """A key of `TEXT_KINDS`, or "" to tell it from the text."""

    def pattern(self, name: str) -> Pattern:
        return self.compile(self.group(name))

    def compile(self, source: str) -> Pattern:
        """A verbose pattern that is built of `group`s."""
        return TimedPattern(source, _FLAGS) if self.has_own_patterns else re.compile(source, _FLAGS)

    def group(self, name: str) -> str:
        """The pattern as a group, to build into a larger verbose one."""
        return _grouped(self.patterns[name])

    def preceded_by(self, rules: Sequence[Rule]) -> "MarkingRules":
        return replace(self, rules=(*rules, *self.rules))


def _grouped(pattern: str) -> str:
    # The line end closes any comment that the pattern ends with.
    return f"(?:{pattern}\n)"


def load_rules(*paths: Path) -> MarkingRules:
    """The rules of these files, an earlier file winning, and then those that ship with Izvod."""
    rules = _defaults()
    for path in reversed(paths):
        own = _read(path, rules)
        rules = MarkingRules(
            own.rules + rules.rules,
            {**rules.patterns, **own.patterns},
            {**rules.find, **own.find},
            {**rules.volumes, **own.volumes},
            rules.has_own_patterns or bool(own.patterns),
            own.kind or rules.kind,
        )
    return rules


def project_rules(folder: Path, *paths: Path) -> MarkingRules:
    """`load_rules`, with the project's own file after `paths` if it has one."""
    own = folder / PROJECT_RULES
    return load_rules(*paths, *([own] if own.exists() else []))


def save_rules(path: Path, rules: Sequence[Rule]) -> None:
    """Put `rules` first in the file, in place of any with the same conditions. Its comments are kept."""
    import tomlkit

    if path.exists():
        load_rules(path)
    document = tomlkit.parse(path.read_text("utf-8-sig") if path.exists() else f"version = {VERSION}\n")
    for rule in reversed(rules):
        if rule.kind not in document:
            document[rule.kind] = tomlkit.aot()
        tables: Any = document[rule.kind]
        for position in reversed(range(len(tables))):
            old = _rule(rule.kind, tables[position].unwrap())
            if (old.conditions, old.pattern) == (rule.conditions, rule.pattern):
                del tables[position]
        tables.insert(0, rule.as_table())
    write_atomically(path, tomlkit.dumps(document).encode())


@cache
def _defaults() -> MarkingRules:
    return _read(resource_path("rules", "default.toml"), None)


def _read(path: Path, known: MarkingRules | None) -> MarkingRules:
    try:
        data = tomllib.loads(read_input(path, MEGABYTE).decode("utf-8-sig"))
        if isinstance(data.get("version"), str):
            raise ValueError(
                tr("“version” is a number, so write it without quotes: version = {number}", number=VERSION)
            )
        if data.get("version", VERSION) != VERSION:
            raise ValueError(tr("it was written for another version of Izvod"))
        _only(data, {"version", "kind", "paragraph", "phrase", "patterns", "find", "volumes"})
        if text_kind := _checked("kind", data.get("kind", ""), str):
            _only([text_kind], set(TEXT_KINDS))
        patterns, find, volumes = (_table(data, name, kind) for name, kind in _TABLES)
        if known:
            _only(patterns, set(known.patterns))
            _only(find, set(known.find))
            for pattern in patterns.values():
                TimedPattern(_grouped(pattern), _FLAGS)
        rules = [_rule(kind, table) for kind in _ROLES for table in _checked(kind, data.get(kind, []), list)]
    except UnicodeDecodeError as error:
        raise InputError(tr("{file} is not in UTF-8. Save it again in that encoding.", file=path)) from error
    except ValueError as error:
        raise InputError(
            tr("The rules in {file} cannot be used: {cause}. Fix the file and try again.", file=path, cause=error)
        ) from error
    return MarkingRules(tuple(rules), patterns, find, volumes, kind=text_kind)


def _table(data: dict[str, Any], name: str, kind: type) -> dict[str, Any]:
    return {key: _checked(key, value, kind) for key, value in _checked(name, data.get(name, {}), dict).items()}


def _only(keys: Iterable[str], allowed: set[str]) -> None:
    if unknown := sorted(set(keys) - allowed):
        raise ValueError(tr("“{key}” is not one of {known}", key=unknown[0], known=", ".join(sorted(allowed))))


def _checked(key: str, value: Any, kind: type | tuple[type, ...]) -> Any:
    if not isinstance(value, kind):
        raise ValueError(tr("“{key}” cannot be {value}", key=key, value=repr(value)))
    return value


def _rule(kind: str, table: Any) -> Rule:
    conditions = dict(_checked(kind, table, dict))
    _only(conditions, _CONDITIONS[kind] | {"becomes", "level", "pattern", "tentative"})
    becomes = _checked("becomes", conditions.pop("becomes", ""), str)
    _only([becomes], set(_ROLES[kind]))
    level = _checked("level", conditions.pop("level", 0), int)
    pattern = _checked("pattern", conditions.pop("pattern", ""), str)
    tentative = _checked("tentative", conditions.pop("tentative", False), bool)
    for name, value in conditions.items():
        if name == "style":
            for style in value if isinstance(value, list) else [value]:
                _checked(name, style, str)
        elif name in _MEASURES:
            for number in value if isinstance(value, list) and len(value) == 2 else [value]:
                _checked(name, number, (int, float))
        elif name in _CHOICES:
            _only([_checked(name, value, str)], set(_CHOICES[name]))
        else:
            _checked(name, value, bool)
    return Rule(kind, conditions, becomes, max(level, 0), TimedPattern(pattern) if pattern else None, tentative)
