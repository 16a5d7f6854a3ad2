"""Filling templates and writing the site's files."""

import json
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.pipelines.edition.site.phrases import words_in
from izvod.resources import resource_path


@dataclass(frozen=True)
class SiteInfo:
    """The facts about the edition that every page shows. Templates know it as `edition`."""

    title: str
    language: str
    base_url: str
    publisher: str
    rights: str
    draft: bool
    tree: str
    """The key of the tree's first file."""
    has_pages: bool
    own_style: bool
    own_script: bool
    templates: tuple[tuple[str, str], ...] = ()
    """The project's own, by name."""


@dataclass
class TemplateRenderer:
    """Writes files under `folder`, and remembers their names until they are taken."""

    folder: Path
    site_info: SiteInfo
    _written: list[str] = field(default_factory=list)
    _folders: set[str] = field(default_factory=set)

    def take_names(self) -> list[str]:
        names, self._written = self._written, []
        return names

    def place(self, name: str) -> Path:
        """Where to write a file of the site."""
        if (folder := name.rpartition("/")[0]) not in self._folders:
            (self.folder / folder).mkdir(parents=True, exist_ok=True)
            self._folders.add(folder)
        self._written.append(name)
        return self.folder / name

    def text(self, name: str, text: str) -> None:
        self.place(name).write_bytes(text.encode())

    def data(self, key: str, value: object) -> None:
        """Data as a script, since a page opened from a folder may load nothing else."""
        self.text(f"{key}.js", f"izvod.put({as_json(key)},{as_json(value)});\n")

    def page(self, name: str, template: str, /, **values: Any) -> None:
        try:
            html = _environment(self.site_info).get_template(template).render(root="../" * name.count("/"), **values)
        except Exception as error:
            if not self.site_info.templates:
                raise
            raise _template_fault(error, template, dict(self.site_info.templates)) from error
        self.text(name, html)


as_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


@lru_cache(maxsize=2)
def _environment(site_info: SiteInfo) -> jinja2.Environment:
    shipped = jinja2.FileSystemLoader(resource_path("site", "templates"))
    own = jinja2.FunctionLoader(
        lambda name: next(((text, name, None) for one, text in site_info.templates if one == name), None)
    )
    # A project's templates may have come from anyone who can write to its folder.
    kind = ImmutableSandboxedEnvironment if site_info.templates else jinja2.Environment
    environment = kind(
        loader=jinja2.ChoiceLoader([own, shipped, jinja2.PrefixLoader({"default": shipped})]),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    # Attributes rather than keys, so that `words.copy` is not a dictionary's method.
    environment.globals |= {"edition": site_info, "words": SimpleNamespace(**words_in(site_info.language))}
    return environment


def _template_fault(error: Exception, template: str, own: Mapping[str, str]) -> InputError:
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    name, line = next((place for place in reversed(places) if place[0] in own), (template, 1))
    return InputError(
        tr(
            "The template {file}, line {line}: {cause}. Fix it, or remove it to use Izvod's own.",
            file=f"shared/templates/{name}",
            line=line,
            cause=error,
        )
    )
