"""The project's `izvod.toml`: its database, its stages and their gates, and other features' tables."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from izvod.core import InputError
from izvod.core.files import MEGABYTE, check_input, read_input, write_atomically
from izvod.core.i18n import later, tr
from izvod.core.phrasing import unknown_choice
from izvod.repository.errors import Damaged
from izvod.repository.storage.setup import DATABASE_FILE, too_new

SETTINGS_FILE = "izvod.toml"
FORMAT = 1
GATES = ("well-formed", "pages-read", "valid", "links", "second-reader", "card", "placed")
BACKUP_DEFAULTS = {"every_hours": 24, "keep": 10}
_DEFAULT_STAGES = (
    (later("captured"), ()),
    (later("proofread"), ("well-formed", "pages-read")),
    (later("marked"), ("valid",)),
    (later("checked"), ("links", "second-reader")),
    (later("ready"), ("card", "placed")),
)


@dataclass(frozen=True, slots=True)
class Stage:
    """A step of production, with the gates that a work must pass to enter it."""

    number: int
    name: str
    gates: tuple[str, ...]

    @property
    def label(self) -> str:
        """Its name in the user's language."""
        return tr(self.name)


def is_project(folder: Path) -> bool:
    """Whether `folder` holds an Izvod project."""
    return (folder / SETTINGS_FILE).is_file()


def default_settings() -> str:
    lines = [f"format = {FORMAT}", "", "[backups]", *(f"{key} = {value}" for key, value in BACKUP_DEFAULTS.items())]
    for name, gates in _DEFAULT_STAGES:
        lines += ["", "[[stages]]", f'name = "{name}"', "gates = [" + ", ".join(f'"{gate}"' for gate in gates) + "]"]
    return "\n".join(lines) + "\n"


def with_section(text: str, name: str, values: Mapping[str, Any] | None) -> str:
    """Settings with one table replaced, or removed for None. Comments elsewhere are kept."""
    import tomlkit

    document = tomlkit.parse(text)
    if values is not None:
        document[name] = dict(values)
    elif name in document:
        del document[name]
    return tomlkit.dumps(document).rstrip() + "\n"


def settings_text(file: Path) -> str:
    data = read_input(file, 4 * MEGABYTE)
    try:
        # Notepad may have saved it with a byte-order mark, or in UTF-16.
        return data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1251", "replace")


def portable_settings(file: Path) -> str:
    """The settings without the database's address, which belongs to this one copy of the project."""
    return with_section(settings_text(file), "database", None)


def write_settings(file: Path, text: str, database: str = "") -> None:
    write_atomically(file, (with_section(text, "database", {"url": database}) if database else text).encode())


class ProjectSettings:
    """A project's `izvod.toml`, which is read again whenever that `file` changes."""

    def __init__(self, folder: Path, name: str = SETTINGS_FILE) -> None:
        self.file = folder / name
        if name != SETTINGS_FILE:
            check_input(self.file)
        elif not self.file.is_file():
            if (folder / DATABASE_FILE).is_file():
                raise Damaged(tr("{file} is missing. Copy it from the newest folder in “backups”.", file=self.file))
            raise InputError(
                tr(
                    "{folder} is not a project: it has no izvod.toml. "
                    "Make one with File › New project, or `izvod init`.",
                    folder=folder,
                )
            )
        self._loaded: tuple[tuple[int, int], dict[str, Any]] = ((0, 0), {})
        self._table()

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The project's stages, in order."""
        given = [(one["name"], tuple(one.get("gates", ()))) for one in self._table().get("stages", ())]
        return tuple(Stage(number, *stage) for number, stage in enumerate(given or _DEFAULT_STAGES, 1))

    @property
    def database(self) -> str:
        """The team's PostgreSQL URL, or "" for the project's own SQLite file."""
        return str(self.section("database").get("url", ""))

    def section(self, name: str) -> dict[str, Any]:
        """A copy of one table of `izvod.toml`; empty if there is none."""
        found = self._table().get(name, {})
        if not isinstance(found, dict):
            raise wrong_setting(self.file, name, tr("Write it as a table, under the line [{name}].", name=name))
        return dict(found)

    def update(self, name: str, values: Mapping[str, Any]) -> None:
        """Set some keys of one table."""
        write_settings(self.file, with_section(settings_text(self.file), name, self.section(name) | dict(values)))

    def _table(self) -> dict[str, Any]:
        try:
            status = self.file.stat()
        except OSError:
            # A shared drive has dropped out; the settings last seen still hold.
            return self._loaded[1]
        stamp = (status.st_mtime_ns, status.st_size)
        if stamp != self._loaded[0]:
            self._loaded = (stamp, self._read())
        return self._loaded[1]

    def _read(self) -> dict[str, Any]:
        try:
            table = tomllib.loads(settings_text(self.file))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(
                tr("{file} is not valid TOML: {cause}. Fix that line.", file=self.file, cause=error)
            ) from error
        if not isinstance(table.get("format"), int):
            raise wrong_setting(
                self.file, "format", tr("Start the file with the line: {line}", line=f"format = {FORMAT}")
            )
        if table["format"] > FORMAT:
            raise too_new(self.file)
        for key, remedy in _faults(table):
            raise wrong_setting(self.file, key, remedy)
        return table


def numbered_stage(settings: ProjectSettings, number: int) -> Stage:
    stages = settings.stages
    if not 1 <= number <= len(stages):
        raise InputError(tr("There is no stage {number}. Choose 1 to {last}.", number=number, last=len(stages)))
    return stages[number - 1]


def _faults(table: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The key of each wrong setting, and its remedy."""
    for name in ("backups", "database"):
        if not isinstance(table.get(name, {}), dict):
            yield name, tr("Write it as a table, under the line [{name}].", name=name)
    for key, value in table.get("backups", {}).items():
        if isinstance(value, int) and value >= 0:
            continue
        if key in BACKUP_DEFAULTS:
            example = f"{key} = {BACKUP_DEFAULTS[key]}"
            yield f"backups.{key}", tr("Write a whole number, 0 or more, with no quotes: {line}", line=example)
        else:
            yield f"backups.{key}", unknown_key(BACKUP_DEFAULTS)
    if not isinstance(table.get("database", {}).get("url", ""), str):
        yield "database.url", write_in_quotes('url = "postgresql://server/almanac"')
    stages = table.get("stages", [])
    if not isinstance(stages, list) or not all(isinstance(stage, dict) for stage in stages):
        yield "stages", tr("Start each stage with the line [[stages]].")
    for number, stage in enumerate(stages, 1):
        yield from ((f"stages[{number}].{key}", remedy) for key, remedy in _stage_faults(stage))


def _stage_faults(stage: dict[str, Any]) -> Iterator[tuple[str, str]]:
    if "roles" in stage:
        yield "roles", tr("Remove it, and name the roles in Project › Roles for the stages, or with `izvod stages`.")
    for key in sorted(stage.keys() - {"name", "gates"}):
        yield key, unknown_key(("name", "gates"))
    if not isinstance(stage.get("name"), str):
        yield "name", write_in_quotes('name = "proofread"')
    gates = stage.get("gates", [])
    if not isinstance(gates, list):
        yield "gates", tr("Write a list in square brackets: {line}", line='gates = ["valid"]')
    for gate in gates:
        if gate not in GATES:
            yield "gates", unknown_choice(gate, GATES)


def wrong_setting(file: object, key: str, remedy: str) -> InputError:
    return InputError(tr("{file}: “{key}” is missing or wrong. {remedy}", file=file, key=key, remedy=remedy))


def unknown_key(known: Iterable[str]) -> str:
    return tr("There is no such setting. The settings here are: {names}.", names=", ".join(known))


def write_in_quotes(example: str) -> str:
    return tr("Write a text in quotes: {line}", line=example)
