"""Settings files: the shipped defaults, then the project's, then the user's own."""

import json
import tomllib
from pathlib import Path
from typing import Any

from izvod.core import InputError
from izvod.core.files import file_error, write_atomically
from izvod.core.folders import user_folder
from izvod.core.i18n import tr
from izvod.resources import resource_path

FILE_NAME = "settings.toml"
_PERSONAL = ("language", "theme", "editor.view")
# Tables whose keys the user invents, with what a value may be.
_OPEN_TABLES: dict[str, tuple[type, ...]] = {"shortcuts": (str, list), "snippets": (str,)}


def user_file() -> Path:
    return user_folder("config") / FILE_NAME


def defaults() -> dict[str, Any]:
    return _read(resource_path(FILE_NAME))


def load(project_folder: Path | None = None) -> tuple[dict[str, Any], list[InputError]]:
    """The settings in force, and why any file was passed over. A bad file never stops Izvod from starting."""
    values, faults = defaults(), []
    for path in [*([project_folder / FILE_NAME] if project_folder else []), user_file()]:
        try:
            if path.is_file():
                values = _merged(values, _read(path), path)
        except InputError as fault:
            faults.append(fault)
    return values, faults


def store(values: dict[str, object]) -> None:
    """Write settings, by dotted name, to the user's file, keeping its comments."""
    _write(start_user_file(), values)


def share(project_folder: Path) -> Path:
    """Add the user's own settings to the project's file, but for those that are a matter of each person's taste."""
    path = project_folder / FILE_NAME
    own = _dotted(_read(start_user_file()))
    _write(path, {name: value for name, value in own.items() if name not in _PERSONAL})
    return path


def _dotted(values: dict[str, Any], table: str = "") -> dict[str, object]:
    flat: dict[str, object] = {}
    for key, value in values.items():
        is_nested = isinstance(value, dict) and key not in _OPEN_TABLES
        flat |= _dotted(value, f"{table}{key}.") if is_nested else {table + key: value}
    return flat


def _write(path: Path, values: dict[str, object]) -> None:
    import tomlkit

    text = ""
    if path.exists():
        # For its refusal, which says what is wrong with the file.
        _read(path)
        text = _text(path)
    document = tomlkit.parse(text)
    for name, value in values.items():
        *tables, key = name.split(".")
        table: Any = document
        for part in tables:
            table = table.setdefault(part, {})
        table[key] = value
    write_atomically(path, tomlkit.dumps(document).encode())


def start_user_file() -> Path:
    """The user's file. A new one holds the defaults as comments, so that it explains itself and overrides nothing."""
    path = user_file()
    if not path.exists():
        lines = _text(resource_path(FILE_NAME)).splitlines(keepends=True)
        write_atomically(path, "".join(line if line[0] in "#\n" else f"# {line}" for line in lines).encode())
    return path


def _text(path: Path) -> str:
    try:
        data = path.read_bytes()
        return data.decode("utf-8-sig")
    except OSError as error:
        raise file_error(error, path) from error
    except UnicodeDecodeError:
        from izvod.core.decoding import decode_text

        return decode_text(data, str(path)).text


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            tr("The settings in {file} cannot be read: {cause}. Fix or delete the file.", file=path, cause=error)
        ) from error


def _merged(base: dict[str, Any], changes: dict[str, Any], path: Path, table: str = "") -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        name = f"{table}.{key}".lstrip(".")
        kinds = _OPEN_TABLES.get(table) or ((type(base[key]),) if key in base else ())
        if not isinstance(value, kinds) or not _items_fit(name, value):
            message = tr(
                "The settings in {file} are not used: “{name}” is unknown, or has the wrong kind of value.",
                file=path,
                name=name,
            )
            raise InputError(f"{message} {_remedy(base, key, table)}")
        merged[key] = _merged(base[key], value, path, name) if isinstance(value, dict) else value
    return merged


def _remedy(base: dict[str, Any], key: str, table: str) -> str:
    if key not in base and table not in _OPEN_TABLES:
        return tr("There is no such setting. The settings here are: {names}.", names=", ".join(base))
    if isinstance(base.get(key), str | int | float):
        return tr("Write it like this: {line}", line=f"{key} = {json.dumps(base[key], ensure_ascii=False)}")
    return tr("Compare it with Settings in the manual.")


def _items_fit(name: str, value: object) -> bool:
    if not isinstance(value, list):
        return True
    if name == "catalogues":
        return all(isinstance(item, dict) and all(isinstance(one, str) for one in item.values()) for item in value)
    if name != "markup_menu":
        return all(isinstance(item, str) for item in value)
    return all(
        isinstance(item, dict)
        and {"title", "element"} <= item.keys()
        and all(isinstance(part, dict if key == "attributes" else str) for key, part in item.items())
        for item in value
    )
