"""What Izvod promises to Python programs: each package's `__all__` and the parts of a project, less `OWN_USE`."""

import dataclasses
import enum
import inspect
import pkgutil
import re
import tempfile
from functools import cached_property
from importlib import import_module

from izvod.repository import Project

FOLDERS = ("core", "dtd", "validator", "repository", "pipelines", "editor", "app")

# Members that Izvod's own modules call on one another, so they have no underscore, but that are promised to nobody.
OWN_USE = {
    "dtd.Grammar": "stamps elements entities attributes",
    "dtd.Sources": "overruling base",
    "validator.Document": "surroundings tag links",
    "repository.Project": "links search edition replacing backups",
    "repository.describing.Profile": "fields groups spec group_label in_order",
    "pipelines.automark.Marked": "findings",
    "pipelines.automark.Offer": "edits place",
    "pipelines.automark.Rules": "rules patterns find volumes pattern group preceded_by",
    "pipelines.edition.Edition": (
        "settings selection store aliases moved_out withdrawn own_files jobs close survey links records head digest"
    ),
    "pipelines.edition.Entry": "home order number described",
    "pipelines.edition.Writer": "amend",
    "pipelines.ocr.Word": "correct respell",
    "pipelines.render.Outline": "block_of is_shown parts",
    "project.assignments": "require_free drop_person",
    "project.cards": "start",
    "project.edition": (
        "missing_targets nearby_targets attachments missing_fields digests texts dangling mark touched_since in_order"
    ),
    "project.files": "stored",
    "project.links": "aliases former_books sources",
    "project.people": "require_lead require_active",
    "project.search": "condition forget",
    "project.selections": "condition",
    "project.settings": "text portable_text write",
    "project.stages": "text_gates errors",
    "project.texts": "written record record_many",
    "project.tree": "open_place require_unfrozen",
    "project.trees": "check_free",
}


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


def exported(module):
    """A package's public things, by their names below `izvod`."""
    return {f"{module.__name__.removeprefix('izvod.')}.{name}": getattr(module, name) for name in module.__all__}


def project_parts():
    """The class of each part, by a name such as `project.texts`."""
    with tempfile.TemporaryDirectory() as folder, Project.create(folder) as project:
        kinds = {name: type(getattr(project, name)) for name in dir(project) if name not in ("db", "store", "profile")}
    return {f"project.{name}": kind for name, kind in kinds.items() if kind.__module__.startswith("izvod.repository")}


def is_promised(owner, name):
    return not name.startswith("_") and name not in OWN_USE.get(owner, "").split()


def fields_of(kind):
    names = [one.name for one in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return [name for name in getattr(kind, "_fields", names) if not name.startswith("_")]


def promised_members(owner, kind):
    """Its methods and properties."""
    return {
        name: getattr(kind, name)
        for name, member in vars(kind).items()
        if is_promised(owner, name)
        and (inspect.isfunction(member) or isinstance(member, property | cached_property | classmethod | staticmethod))
    }


def member_lines(owner, kind):
    for name, member in promised_members(owner, kind).items():
        yield f"  - `.{signature(name, member) if callable(member) else name}`{summary(member)}"


def entry(full_name, thing):
    name = full_name.rpartition(".")[2]
    if inspect.isfunction(thing):
        return [f"- `{signature(name, thing)}`{summary(thing)}"]
    if not inspect.isclass(thing):
        return [f"- `{name}`"]
    if issubclass(thing, enum.Enum):
        return [f"- `{name}`: {', '.join(f'`{one.name}`' for one in thing)}"]
    fields = [one for one in fields_of(thing) if is_promised(full_name, one)]
    if fields and fields != fields_of(thing):
        fields.append("…")
    listed = f"({', '.join(fields)})" if fields else ""
    return [f"- `{name}{listed}`{summary(thing)}", *member_lines(full_name, thing)]


def python_page():
    lines = [
        "# The Python interface\n",
        "These names keep working in every later release. Anything else may change, unlisted members included.",
        "Where a list of fields ends in `…`, the rest are Izvod's own: give those listed by keyword.",
        "[Macros and plug-ins](extending.md) shows them in use, and `help()` gives each one's types.\n",
    ]
    for module in public_modules():
        lines += [f"## {module.__name__}\n", summary(module).removeprefix(": ") + "\n"]
        lines += [line for name, thing in exported(module).items() for line in entry(name, thing)] + [""]
    lines.append("## The parts of a Project\n")
    for name, kind in project_parts().items():
        lines += [f"- `{name}`{summary(kind)}", *member_lines(name, kind)]
    return "\n".join(lines) + "\n"
