"""The manual's generated pages. To renew them: `python -m tests.docs.references`."""

import argparse
import dataclasses
import enum
import inspect
import os
import pkgutil
import re
import tempfile
from functools import cached_property
from importlib import import_module
from pathlib import Path

from izvod.app.cli.dispatch import build_parser, command_modules
from izvod.app.window.menus import MENUS

DOCS = Path(__file__).parents[2] / "docs"
NOTE = "<!-- Generated: python -m tests.docs.references -->\n"
FOLDERS = ("core", "dtd", "validator", "repository", "pipelines", "editor", "app")


def cell(text):
    return text.replace("|", "\\|").replace("<", "&lt;")


def commands_page():
    lines = [
        "# The command line\n",
        "`izvod [PROJECT or FILE]` opens the window. Results go to standard output; messages and progress to standard",
        "error. The exit status is 0 when done, 1 when problems were found or a step was refused, 2 for bad input or",
        "usage, and 3 when something is missing on this computer.\n",
    ]
    [commands] = [one for one in build_parser(command_modules())._actions if isinstance(one.choices, dict)]
    for name, parser in commands.choices.items():
        usage = " ".join(parser.format_usage().split()[1:]).replace(" [-h]", "")
        lines += [f"## {name}\n", f"{parser.description[0].upper()}{cell(parser.description[1:])}.\n", f"`{usage}`\n"]
        described = [one for one in parser._actions[1:] if one.help and one.help != argparse.SUPPRESS]
        for action in described:
            names = ", ".join(action.option_strings) or action.metavar or action.dest
            lines.append(f"- `{names}`: {cell(action.help % vars(action))}")
        lines += [""] * bool(described)
    return NOTE + "\n".join(lines)


def keys_page(commands):
    lines = [
        "# Menus and keys\n",
        "Keys work under a Russian keyboard layout too. A command's name is what [settings](settings.md) call it.\n",
    ]
    for menu, title in (MENUS | {"": "Only on keys and in the palette"}).items():
        if members := sorted((one for one in commands if one.menu == menu), key=lambda one: one.group):
            lines += [f"## {title}\n", "| Command | Keys | Name |", "|---|---|---|"]
            for one in members:
                label = " › ".join(filter(None, (one.submenu, one.title)))
                lines.append(f"| {cell(label)} | {cell(', '.join(one.keys))} | `{one.id}` |")
            lines.append("")
    return NOTE + "\n".join(lines)


def public_modules():
    for folder in FOLDERS:
        top = import_module(f"izvod.{folder}")
        packages = (one.name for one in pkgutil.walk_packages(top.__path__, f"{top.__name__}.") if one.ispkg)
        yield from (module for module in [top, *map(import_module, packages)] if getattr(module, "__all__", None))


def signature(name, function):
    parameters = []
    for one in inspect.signature(function).parameters.values():
        if one.kind is one.KEYWORD_ONLY and not any(written.startswith("*") for written in parameters):
            parameters.append("*")
        plain = isinstance(one.default, str | int | float | None) and not isinstance(one.default, enum.Enum)
        default = "" if one.default is one.empty else f"={one.default!r}" if plain else "=…"
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        parameters += [stars + one.name + default] * (one.name not in ("self", "cls"))
    return f"{name}({', '.join(parameters)})"


def summary(thing):
    text = inspect.cleandoc(thing.__doc__ or "").partition("\n\n")[0].replace("\n", " ")
    # A dataclass with no docstring gets its signature as one.
    return "" if not text or re.match(r"\w+\(", text) else f": {text}"


def members(kind):
    for name, member in vars(kind).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield f"  - `.{name}`{summary(member)}"
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            yield f"  - `.{signature(name, getattr(kind, name))}`{summary(getattr(kind, name))}"


def entry(name, thing):
    if inspect.isfunction(thing):
        return [f"- `{signature(name, thing)}`{summary(thing)}"]
    if not inspect.isclass(thing):
        return [f"- `{name}`"]
    if issubclass(thing, enum.Enum):
        return [f"- `{name}`: {', '.join(f'`{one.name}`' for one in thing)}"]
    fields = [one.name for one in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    fields = [one for one in getattr(thing, "_fields", fields) if not one.startswith("_")]
    return [f"- `{name}{'(' + ', '.join(fields) + ')' if fields else ''}`{summary(thing)}", *members(thing)]


def python_page():
    from izvod.repository import Project

    lines = [
        "# The Python interface\n",
        "These names keep working in every later release. Anything else may change.",
        "[Macros and plug-ins](extending.md) shows them in use, and `help()` gives each one's types.\n",
    ]
    for module in public_modules():
        lines += [f"## {module.__name__}\n", summary(module).removeprefix(": ") + "\n"]
        lines += [line for name in module.__all__ for line in entry(name, getattr(module, name))] + [""]
    lines.append("## The parts of a Project\n")
    with tempfile.TemporaryDirectory() as folder, Project.create(folder) as project:
        for name in dir(project):
            part = type(getattr(project, name))
            if part.__module__.startswith("izvod.repository") and name not in ("db", "store", "profile"):
                lines += [f"- `project.{name}`{summary(part)}", *members(part)]
    return NOTE + "\n".join(lines) + "\n"


def pages(commands):
    return {"commands.md": commands_page(), "keys.md": keys_page(commands), "python.md": python_page()}


if __name__ == "__main__":
    from izvod.app.window.startup import make_application, make_window

    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", IZVOD_LANGUAGE="en", IZVOD_HOME=home)
        make_application()
        bench = make_window()
        for name, text in pages(bench.commands).items():
            (DOCS / name).write_text(text, "utf-8", newline="\n")
        bench.window.shut_down()
