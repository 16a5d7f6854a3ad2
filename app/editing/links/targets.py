"""The places that a link can lead to, and the files that a picture can name, for completion."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from izvod.app.editing.storage.origins import FileOrigin, Origin
from izvod.core import IzvodError
from izvod.core.i18n import tr
from izvod.dtd.markup import Target, quote_name
from izvod.dtd.survey import survey
from izvod.editor.completion import MOST, Lookups, Suggestion

if TYPE_CHECKING:
    from izvod.repository import Node, Project

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".tif", ".tiff")
_MOST_WORKS = 100
_LARGEST_SURVEYED = 400_000


def lookups_for(origin: Origin) -> Lookups:
    if isinstance(origin, FileOrigin):
        return Lookups(files=partial(_files_beside, origin.file))
    return Lookups(partial(_links, origin.project), partial(_attached, origin.project, origin.node.id))


def works_like(project: Project, typed: str) -> list[Node]:
    """The first works whose title or path has every word typed."""
    words = (word.replace('"', "") for word in typed.split())
    where = " ".join(f'(title:"{word}" OR path:"{word}")' for word in words if word)
    return project.selections.select(where, limit=_MOST_WORKS)


def places_in(data: bytes, path: str = "") -> list[Suggestion]:
    """The ids and the pages of a text, as targets within `path`."""
    found = survey(data)
    return [
        *(Suggestion(str(Target(path, one.id)), f"<{one.element}> {one.label}") for one in found.ids),
        *(_page(path, one.label) for one in found.pages if one.label),
    ]


def like(suggestions: list[Suggestion], typed: str) -> list[Suggestion]:
    words = typed.casefold().split()
    found = (one for one in suggestions if all(word in f"{one.value} {one.detail}".casefold() for word in words))
    return list(islice(found, MOST))


def _page(path: str, label: str) -> Suggestion:
    return Suggestion(str(Target(path, page=label)), tr("page {page}", page=label))


def _links(project: Project, typed: str) -> list[Suggestion]:
    # With the database out of reach, typing simply goes on unaided.
    with suppress(IzvodError):
        path, hash_sign, place = typed.partition("#")
        if Target.parse(typed).url:
            return []
        if not hash_sign:
            return [Suggestion(quote_name(work.path), work.title) for work in works_like(project, unquote(path))]
        if node := project.tree.find(unquote(path)):
            return like(list(_offered_by(project, node)), place)
    return []


def _offered_by(project: Project, node: Node) -> Iterator[Suggestion]:
    if node.is_work and node.has_text and node.size <= _LARGEST_SURVEYED:
        yield from places_in(project.texts.read(node), node.path)
        return
    if node.is_work:
        yield from (Suggestion(str(Target(node.path, one))) for one in project.links.ids(node))
    yield from (_page(node.path, label) for label in project.links.pages(node))


def _attached(project: Project, work: int, typed: str) -> list[Suggestion]:
    with suppress(IzvodError):
        names = [one.name for one in project.files.of(work) if one.name.lower().endswith(PICTURE_SUFFIXES)]
        return like([Suggestion(quote_name(name)) for name in names], typed)
    return []


def _files_beside(file: Path, typed: str) -> list[Suggestion]:
    with suppress(OSError):
        names = sorted(one.name for one in file.parent.iterdir() if one.suffix.lower() in PICTURE_SUFFIXES)
        return like([Suggestion(quote_name(name)) for name in names], typed)
    return []
