"""The dialog for choosing a link's target: a scene, a line or a page of this text or of another work."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING

from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.links.changes import change_works, revision_for
from izvod.app.editing.links.targets import works_like
from izvod.app.editing.tab import EditorTab
from izvod.app.window.commands.chooser import Choice, Chooser
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import in_context, tr
from izvod.core.spelling import WORD, fold
from izvod.dtd.markup import Target
from izvod.dtd.text.edits import Edit
from izvod.editor.change import Change
from izvod.editor.commands import apparatus
from izvod.editor.commands.markup_writer import ids_in
from izvod.editor.completion import MOST
from izvod.pipelines.annotation.places import LinkablePlace, TextPlaces
from izvod.pipelines.annotation.revision import Revision, found_again

if TYPE_CHECKING:
    from izvod.repository import Node

_MOST_OWN = 30


class _PlaceList:
    """The places of one text. They are read on first use, which is off the interface thread."""

    def __init__(self, revision: Revision, path: str) -> None:
        self.path = path
        self.data = cache(partial(revision.read, path))
        self.key_of = cache(lambda place: _folded(f"{place.words} {place.where} {place.id}"))
        self.all = cache(lambda: TextPlaces(self.data(), revision.sources).all() if revision.exists(path) else [])


class LinkPicker:
    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        self._bench, self._tab = bench, tab

    def open(self) -> None:
        tab, project = self._tab, self._bench.project if self._tab.path else None
        own = _PlaceList(revision_for(self._bench, tab), tab.path or "")
        is_edition = tab.editor.grammar.is_edition
        plain_ids = [] if is_edition else [LinkablePlace(f"#{one}", "", 0, one) for one in ids_in(tab.editor.document)]

        def find(typed: str) -> list[Choice]:
            if Target.parse(address := typed.strip()).url:
                return [Choice(address, "", partial(self._link, Target(url=address.replace(" ", "%20")), address))]
            here = self._choices(own, own.all() if is_edition else plain_ids, typed)
            found = works_like(project, typed) if project else []
            works = [Choice(one.title, one.path, partial(self._open_work, one)) for one in found]
            return [*here[:_MOST_OWN], *works, *here[_MOST_OWN:]]

        hint = tr("A place in this text, a work's title or path, or a web address")
        self._ask(tr(in_context("title", "Link to")), hint, find)

    def _open_work(self, work: Node) -> None:
        """A work that is open is offered as it is typed."""
        shown = self._bench.tabs.find(f"work:{work.uid}")
        places = _PlaceList(revision_for(self._bench, shown if isinstance(shown, EditorTab) else None), work.path)
        whole = Choice(tr("The whole work"), work.path, partial(self._link, Target(work.path), work.title))

        def find(typed: str) -> list[Choice]:
            return [*([] if typed else [whole]), *self._choices(places, places.all(), typed)]

        self._ask(work.title, tr("A heading, a page, or a line's words or number"), find)

    def _choices(self, text: _PlaceList, places: list[LinkablePlace], typed: str) -> list[Choice]:
        """Words match in any spelling, and a number only as a whole."""
        wanted = [
            re.compile(rf"\b{word}\b" if word.isdecimal() else re.escape(word)) for word in _folded(typed).split()
        ]
        fitting = (place for place in places if all(one.search(text.key_of(place)) for one in wanted))
        return [Choice(one.words, one.where, partial(self._link_place, text, one)) for one in islice(fitting, MOST)]

    def _ask(self, title: str, hint: str, find: Callable[[str], list[Choice]]) -> None:
        chooser, tasks = Chooser(self._tab.window(), title, hint), self._bench.tasks
        chooser.field.textChanged.connect(lambda typed: tasks.latest(chooser, partial(find, typed), chooser.offer))
        chooser.finished.connect(lambda: tasks.forget(chooser))
        tasks.latest(chooser, partial(find, ""), chooser.offer)
        chooser.open()

    def _link_place(self, text: _PlaceList, place: LinkablePlace) -> None:
        """A place with no id is given one: in this text along with the link, and in another as a new version."""
        is_own = text.path == (self._tab.path or "")
        path = "" if is_own else text.path

        def identify(revision: Revision) -> str:
            data = revision.read(text.path)
            start, _ = found_again(text.data(), place.start, place.start + 1, data)
            identifier, edits = TextPlaces(data, revision.sources).identified(start)
            revision.edit(text.path, edits)
            return identifier

        def link_here(tab: EditorTab) -> None:
            revision = revision_for(self._bench, tab)
            self._link(Target(id=identify(revision)), place.words, revision.edits[text.path])

        if place.id or place.page:
            self._link(Target(path, place.id, place.page), place.words)
        elif is_own:
            attempt(self._tab, link_here)
        else:
            with self._bench.messages.reporting():
                label = tr("A place was named for a link")
                change_works(
                    self._bench, None, label, [path], identify, lambda id: self._link(Target(path, id), place.words)
                )

    def _link(self, target: Target, label: str, also: Sequence[Edit] = ()) -> None:
        def link(tab: EditorTab) -> None:
            editor = tab.editor
            change = apparatus.link(editor.document, editor.grammar, *tab.selection, str(target), label)
            shift = sum(edit.growth for edit in also if edit.start < tab.selection[0])
            selection = change.selection and (change.selection[0] + shift, change.selection[1] + shift)
            editor.perform(Change([*change.edits, *also], selection))

        if self._tab in self._bench.tabs.all():
            attempt(self._tab, link)


def _folded(text: str) -> str:
    return " ".join(map(fold, WORD.findall(text)))
