"""Gives completion the edition's link targets without ever making a key wait for the database."""

from dataclasses import replace
from functools import partial

from izvod.app.editing.links.targets import like, lookups_for
from izvod.app.editing.storage.origins import Origin
from izvod.app.window.background.tasks import TaskRunner
from izvod.editor.completion import Suggestion
from izvod.editor.widget.markup_editor import MarkupEditor


class BackgroundLookups:
    def __init__(self, editor: MarkupEditor, tasks: TaskRunner) -> None:
        self._editor, self._tasks = editor, tasks
        self._found: list[Suggestion] = []
        self._is_answering = False

    def use(self, origin: Origin) -> None:
        self._editor.lookups = lookups_for(origin)
        self._editor.quick_lookups = replace(self._editor.lookups, links=self._links)

    def stop(self) -> None:
        self._tasks.forget(self)

    def _links(self, typed: str) -> list[Suggestion]:
        """Until the answer comes, the last one is narrowed down."""
        if self._is_answering:
            return self._found
        ask = self._editor.lookups.links
        self._tasks.latest(self, lambda: list(ask(typed)), partial(self._answer, self._editor.revision))
        return like(self._found, typed)

    def _answer(self, revision: int, found: list[Suggestion]) -> None:
        self._found = found
        self._is_answering = revision == self._editor.revision
        try:
            if self._is_answering:
                self._editor.offer_again()
        finally:
            self._is_answering = False
