"""What Izvod promises to Python programs: each package's `__all__`, and the parts of a project."""

import ast
import dataclasses
import enum
import inspect
import pkgutil
import sys
import tempfile
from functools import cache, cached_property
from importlib import import_module
from itertools import pairwise

from izvod.repository import Project

FOLDERS = ("core", "dtd", "validator", "repository", "pipelines", "editor", "app", "resources")


def public_modules():
    for folder in FOLDERS:
        top = import_module(f"izvod.{folder}")
        packages = (one.name for one in pkgutil.walk_packages(top.__path__, f"{top.__name__}.") if one.ispkg)
        yield from (module for module in [top, *map(import_module, packages)] if getattr(module, "__all__", None))


def is_public(name):
    return not name.startswith("_")


@cache
def project_parts():
    """The class of each part, by its attribute."""
    with tempfile.TemporaryDirectory() as folder, Project.create(folder) as project:
        kinds = {name: type(getattr(project, name)) for name in dir(project) if is_public(name) and name != "profile"}
    return {name: kind for name, kind in kinds.items() if kind.__module__.startswith("izvod.")}


def own_classes(kind):
    """A class and those of its bases that Izvod wrote, the base first."""
    return [one for one in reversed(kind.__mro__) if one.__module__.startswith("izvod.")]


def members_of(kind):
    """The function behind each public method and property, and whether it is a property's."""
    members = {}
    for name, member in (item for one in own_classes(kind) for item in vars(one).items() if is_public(item[0])):
        if isinstance(member, property | cached_property):
            members[name] = getattr(member, "fget", None) or member.func, True
        elif inspect.isfunction(getattr(member, "__func__", member)):
            members[name] = getattr(member, "__func__", member), False
    if kind is Project:
        return {name: member for name, member in members.items() if name not in project_parts()}
    return members


def fields_of(kind):
    names = [one.name for one in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return list(filter(is_public, getattr(kind, "_fields", names)))


@cache
def syntax_of(module_name):
    return ast.parse(inspect.getsource(sys.modules[module_name]))


def class_syntax(kind):
    [found] = [one for one in syntax_of(kind.__module__).body if getattr(one, "name", "") == kind.__name__]
    return found


def notes_in(body):
    """The string that stands under each assignment, by the name assigned."""
    return {
        ast.unparse(getattr(first, "target", None) or first.targets[0]): " ".join(second.value.value.split())
        for first, second in pairwise(body)
        if isinstance(first, ast.Assign | ast.AnnAssign)
        and isinstance(second, ast.Expr)
        and isinstance(second.value, ast.Constant)
    }


def description(thing):
    """A class's or function's own docstring, on one line."""
    text = ast.get_docstring(class_syntax(thing)) if inspect.isclass(thing) else thing.__doc__
    return " ".join((text or "").split())


def describe(module, name):
    thing = getattr(module, name)
    if inspect.isclass(thing) or inspect.isfunction(thing):
        return description(thing)
    imports = (one for one in syntax_of(module.__name__).body if isinstance(one, ast.ImportFrom))
    [home] = [one.module for one in imports if name in [alias.name for alias in one.names]]
    return notes_in(syntax_of(home).body).get(name, "")


def signature(name, function):
    parameters = []
    for one in inspect.signature(function).parameters.values():
        if one.kind is one.KEYWORD_ONLY and not any(written.startswith("*") for written in parameters):
            parameters.append("*")
        plain = isinstance(one.default, str | int | float | None) and not isinstance(one.default, enum.Enum)
        default = "" if one.default is one.empty else f"={one.default!r}" if plain else "=…"
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        if one.name not in ("self", "cls"):
            parameters.append(stars + one.name + default)
    return f"{name}({', '.join(parameters)})"


def member_lines(kind):
    for name, note in notes_in(class_syntax(kind).body).items():
        if is_public(name):
            yield f"  - `.{name}`: {note}"
    for name, (function, is_property) in members_of(kind).items():
        yield f"  - `.{name if is_property else signature(name, function)}`: {description(function)}"


def entry(module, name):
    thing, text = getattr(module, name), describe(module, name)
    if inspect.isfunction(thing):
        return [f"- `{signature(name, thing)}`: {text}"]
    if not inspect.isclass(thing):
        return [f"- `{name}`: {text}"]
    if issubclass(thing, enum.Enum):
        return [f"- `{name}` ({', '.join(f'`{one.name}`' for one in thing)}): {text}"]
    by_keyword = dataclasses.is_dataclass(thing) and all(one.kw_only for one in dataclasses.fields(thing))
    fields = f"({'*, ' if by_keyword else ''}{', '.join(fields_of(thing))})" if fields_of(thing) else ""
    return [f"- `{name}{fields}`: {text}", *member_lines(thing)]


INTRODUCTION = """\
# The Python interface

What is listed here keeps working in every later release, imported from the package that it is listed under. All else
may change: the modules inside these packages, other packages, and any name that starts with an underscore.

A later release may add names, members, keyword arguments, and fields at the end of a class.
[Macros and plug-ins](extending.md) shows the interface in use, and `help()` gives each name's types.
"""


def python_page():
    lines = [INTRODUCTION]
    for module in public_modules():
        lines += [f"## {module.__name__}\n", f"{description(module)}\n"]
        lines += [line for name in module.__all__ for line in entry(module, name)] + [""]
    lines.append("## The parts of a Project\n")
    for name, kind in project_parts().items():
        lines += [f"- `project.{name}`: {description(kind)}", *member_lines(kind)]
    return "\n".join(lines) + "\n"
