"""The dialog for choosing a link's target: a place in this text or in another work."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING
from urllib.parse import unquote

from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.links.targets import like, places_in, works_like
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.commands.chooser import Choice, Chooser
from izvod.core.i18n import in_context, tr
from izvod.dtd.markup import Target, quote_name
from izvod.editor.commands import apparatus
from izvod.editor.commands.markup_writer import ids_in
from izvod.editor.completion import Suggestion

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_MOST_OWN = 30


class LinkPicker:
    def __init__(self, tasks: TaskRunner, tab: EditorTab) -> None:
        self._tasks, self._tab = tasks, tab

    def open(self) -> None:
        origin, data = self._tab.origin, self._tab.snapshot().data
        project = origin.project if isinstance(origin, WorkOrigin) else None
        is_edition = self._tab.editor.grammar.is_edition
        plain_ids = [] if is_edition else [Suggestion(f"#{one}") for one in ids_in(self._tab.editor.document)]
        own = cache(lambda: places_in(data) if is_edition else plain_ids)

        def find(typed: str) -> list[Choice]:
            if Target.parse(typed.strip()).url:
                return [self._choice(Suggestion(typed.strip().replace(" ", "%20"), ""), typed.strip())]
            here = [self._choice(one) for one in like(own(), typed)]
            if project is None:
                return here
            works = [
                Choice(one.title, one.path, partial(self._open_work, project, one))
                for one in works_like(project, typed)
            ]
            return [*here[:_MOST_OWN], *works, *here[_MOST_OWN:]]

        self._ask(
            tr(in_context("title", "Link to")),
            tr("A place in this text, a work's title or path, or a web address"),
            find,
        )

    def _open_work(self, project: Project, work: Node) -> None:
        places = cache(lambda: places_in(project.texts.read(work), work.path) if work.has_text else [])
        whole = Choice(tr("The whole work"), work.path, partial(self._link, quote_name(work.path), work.title))

        def find(typed: str) -> list[Choice]:
            return [*([] if typed else [whole]), *(self._choice(one, work.title) for one in like(places(), typed))]

        self._ask(work.title, tr("A heading, an id or a page"), find)

    def _choice(self, place: Suggestion, fallback: str = "") -> Choice:
        """A place with words of its own goes by them; any other, by its id or its page."""
        element, _, words = place.detail.partition("> ")
        link = partial(self._link, place.value, words or fallback or place.detail or place.value)
        if words:
            return Choice(words, f"{element}>", link)
        return Choice(place.detail or place.value, unquote(place.value.rpartition("#")[2]), link)

    def _ask(self, title: str, hint: str, find: Callable[[str], list[Choice]]) -> None:
        chooser = Chooser(self._tab.window(), title, hint)
        chooser.field.textChanged.connect(
            lambda typed: self._tasks.latest(chooser, partial(find, typed), chooser.offer)
        )
        chooser.finished.connect(lambda: self._tasks.forget(chooser))
        self._tasks.latest(chooser, partial(find, ""), chooser.offer)
        chooser.open()

    def _link(self, target: str, label: str) -> None:
        editor = self._tab.editor
        attempt(
            self._tab,
            lambda tab: editor.perform(apparatus.link(editor.document, editor.grammar, *tab.selection, target, label)),
        )
