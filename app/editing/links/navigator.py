"""Following links, and listing those that lead here."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import unquote

from PySide6.QtCore import QUrl

from izvod.app.editing.choice_list import choose_from
from izvod.app.editing.find.place_list import PlaceList, PlaceRow
from izvod.app.editing.storage.decoding import readable
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.chooser import Choice
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import Target
from izvod.dtd.text.snapshot import Snapshot
from izvod.editor import navigation
from izvod.editor.document import EditorDocument
from izvod.editor.outline import first_words, last_words

if TYPE_CHECKING:
    from izvod.repository import Project

_OUTSIDE_SCHEMES = ("http", "https", "mailto")
_MOST_SOURCES = 500


class LinkNavigator:
    def __init__(self, bench: Workbench, editors: EditorOpener) -> None:
        self.list = PlaceList(tr("Go › What links here lists the links to the current text."))
        self._bench, self._editors = bench, editors
        bench.state.opened.connect(lambda: self.list.fill([], lambda row: None, ""))

    def follow(self, tab: EditorTab, offset: int | None = None) -> None:
        targets = navigation.links_at(tab.editor.document, tab.caret if offset is None else offset)
        if not targets:
            raise Refused(tr("There is no link here."))
        if offset is not None:
            tab.go_to_offset(offset)
        if len(targets) == 1:
            self._go(tab, targets[0])
            return
        choices = [Choice(unquote(str(target)), "", partial(self._go, tab, target)) for target in targets]
        choose_from(self._bench.window, tr("This link leads to several places"), choices)

    def list_links_here(self, tab: EditorTab) -> None:
        """Links to the element at the caret come first, then those to the rest of the text."""
        origin, snapshot, here = tab.origin, tab.snapshot(), tab.place()
        wanted = navigation.nearest_id(tab.editor.document, tab.caret)

        def work() -> list[tuple[Target, PlaceRow, TextPlace]]:
            found = _links_in(snapshot, tr("this text"), here, None)
            if isinstance(origin, WorkOrigin):
                found += _links_from_others(origin.project, origin.node.id)
            return sorted(found, key=lambda link: not wanted or link[0].id != wanted)

        def done(found: list[tuple[Target, PlaceRow, TextPlace]]) -> None:
            hint = tr("Nothing links to “{title}”.", title=origin.title)
            self.list.fill([row for _, row, _ in found], lambda row: self._editors.jump(found[row][2]), hint)

        self.list.fill([], lambda row: None, tr("Looking for links…"))
        self._bench.panels.show("links_here")
        self._bench.tasks.latest(self, work, done)

    def _go(self, tab: EditorTab, target: Target) -> None:
        origin, here = tab.origin, tab.place()
        if target.url:
            if QUrl(target.url).scheme().lower() not in _OUTSIDE_SCHEMES:
                raise Refused(
                    tr("Only web and mail addresses are opened, and {address} is neither.", address=target.url)
                )
            question = tr("Open {address} outside Izvod?", address=target.url)
            self._bench.messages.confirm(question, tr("Open"), partial(self._bench.messages.open_outside, target.url))
        elif not target.path:
            self._editors.jump(TextPlace(here.work, here.file, id=target.id, page=target.page))
        elif isinstance(origin, WorkOrigin):
            place = origin.project.links.resolve([target]).get(target)
            if place is None:
                raise Refused(tr("The edition has no {target}.", target=target))
            if origin.project.tree.get(place.node_id).is_work:
                self._editors.jump(TextPlace(place.path, id=place.id, page=place.page))
            else:
                self._bench.state.select([place.node_id])
        elif (file := origin.file.parent / target.path).suffix.lower() in (".xml", ".xhtml") and file.is_file():
            self._editors.jump(TextPlace(file=file, id=target.id, page=target.page))
        else:
            raise Refused(tr("{target} is a work of a project, and this is a loose file.", target=target))


def _links_from_others(project: Project, work: int) -> list[tuple[Target, PlaceRow, TextPlace]]:
    targets: dict[int, set[Target]] = {}
    for link in project.links.backlinks(work):
        targets.setdefault(link.source_id, set()).add(link.target)
    sources = project.tree.get_many(list(targets))
    found = []
    for source, data in project.texts.read_many(sources[:_MOST_SOURCES]):
        snapshot = Snapshot(readable(data, source.path).utf8)
        found += _links_in(snapshot, source.title, TextPlace(source.path), targets[source.id])
    # An index entry may be linked from thousands of works; the rest are listed without being read.
    for source in sources[_MOST_SOURCES:]:
        found += [
            (one, PlaceRow(source.title, "", "", f"→ {one}"), TextPlace(source.path)) for one in targets[source.id]
        ]
    return found


def _links_in(
    snapshot: Snapshot, name: str, text: TextPlace, wanted: set[Target] | None
) -> list[tuple[Target, PlaceRow, TextPlace]]:
    """The links of one text to these targets; with none named, those to places within itself."""
    data, found = snapshot.data, []
    for tag, target in navigation.all_links(EditorDocument(data)):
        if target in wanted if wanted is not None else not (target.path or target.url):
            words = first_words(data, tag.end, tag.name)[:40] or f"<{tag.name}>"
            row = PlaceRow(name, last_words(data, tag.start), words, f"→ {target}")
            found.append((target, row, TextPlace(text.work, text.file, *snapshot.position(tag.start + 1))))
    return found
