"""Find and replace in the current text. Every search runs on a snapshot, off the interface thread."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer

from izvod.app.editing.commands.groups import CommandGroup
from izvod.app.editing.find.bar import FindBar
from izvod.app.editing.find.place_list import PlaceList, PlaceRow
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError
from izvod.core.i18n import later, tr, tr_plural
from izvod.dtd.text.matches import withheld_notice
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.snapshot import Snapshot
from izvod.editor.appearance import ViewMode
from izvod.editor.context import snapped
from izvod.editor.search import MOST_LISTED, ReplaceResult, SearchMatch, SearchQuery, SearchScope, TextSearch

_LONGEST_SEED = 200


@dataclass(frozen=True)
class _SearchResult:
    query: SearchQuery
    within: tuple[int, int] | None
    revision: int
    matches: list[SearchMatch]
    rows: list[PlaceRow]


class Finder(QObject):
    """Runs the searches and replacements of the find bar.

    One bar serves every tab, so the same search carries over from text to text.
    """

    def __init__(self, bench: Workbench, editors: EditorOpener) -> None:
        super().__init__(bench.window)
        self.bar = FindBar()
        self.list = PlaceList(tr("Matches are listed here while you search."))
        self._bench, self._editors = bench, editors
        self._tab: EditorTab | None = None
        self._search: TextSearch | None = None
        self._found: _SearchResult | None = None
        self._typing = QTimer(self, singleShot=True, interval=120)
        self._typing.timeout.connect(lambda: self._with_matches(partial(self._step_in, True, stay=True)))
        self._park()
        self.bar.query_changed.connect(self._typing.start)
        self.bar.in_selection.toggled.connect(self._confine)
        self.bar.stepped.connect(self.step)
        self.bar.replace_asked.connect(lambda: self._with_matches(self._replace_one))
        self.bar.replace_all_button.clicked.connect(lambda: self._replace(None))
        self.bar.list_button.clicked.connect(lambda: bench.panels.show("matches"))
        self.bar.closed.connect(self.close)
        editors.current_changed.connect(self._follow_tab)

    def commands(self) -> list[Command]:
        group = CommandGroup(self._editors, "edit", 30)
        return [
            group.command("edit.find", later("Find…"), partial(self.open, replacing=False), "Ctrl+F", icon="magnify"),
            group.command("edit.replace", later("Replace…"), partial(self.open, replacing=True), "Ctrl+H"),
            group.command("edit.find_next", later("Next match"), lambda _: self.step(True), "F3"),
            group.command("edit.find_previous", later("Previous match"), lambda _: self.step(False), "Shift+F3"),
        ]

    def open(self, tab: EditorTab, replacing: bool) -> None:
        self._attach(tab)
        start, end = tab.selection
        if 0 < end - start < _LONGEST_SEED and not self.bar.is_regex.isChecked() and not self._is_match(start, end):
            is_prose = self.bar.query().scope is SearchScope.TEXT
            seed = one_line(tab.editor.document.data, *snapped(tab.editor.document, start, end)) if is_prose else ""
            self.bar.field.setText(seed or tab.selected_text)
        self.bar.begin(replacing)
        self._with_matches()

    def close(self) -> None:
        if self._tab:
            self._tab.focus_content()
        self._attach(None)

    def step(self, forward: bool) -> None:
        if self._tab is None and (tab := self._editors.current):
            self.open(tab, replacing=False)
            if self.bar.field.text():
                tab.focus_content()
        self._typing.stop()
        self._with_matches(partial(self._step_in, forward))

    def _follow_tab(self) -> None:
        if self._tab:
            self._attach(self._editors.current)
            self._with_matches()

    def _attach(self, tab: EditorTab | None) -> None:
        if tab is self._tab:
            return
        self._typing.stop()
        self._bench.tasks.forget(self)
        self._bench.tasks.forget((self, "replace"))
        if old := self._tab:
            self._tab = None
            old.text_changed.disconnect(self._with_matches)
            old.editor.escaped.disconnect(self.close)
            for name in ("matches", "searched"):
                old.editor.marks.clear(name)
        self.bar.in_selection.setChecked(False)
        self._tab, self._search, self._found = tab, None, None
        self.list.fill([], self._pick, tr("Matches are listed here while you search."))
        if tab is None:
            self._park()
            return
        tab.put_below(self.bar)
        self.bar.show()
        tab.text_changed.connect(self._with_matches)
        tab.editor.escaped.connect(self.close)

    def _park(self) -> None:
        """The bar must not be deleted with a tab."""
        self.bar.setParent(self._bench.window)
        self.bar.hide()

    def _confine(self, confined: bool) -> None:
        if self._tab:
            self._tab.mark("searched", [self._tab.selection] if confined else [], "box")
            if confined and not self._within():
                self._tab.warn(tr("Select the part to search in first."))
                self.bar.in_selection.setChecked(False)
            self._with_matches()

    def _within(self) -> tuple[int, int] | None:
        """The range is kept as a mark, so that it moves with the edits."""
        ranges = self._tab.marked("searched") if self._tab else []
        return (ranges[0][0], ranges[-1][1]) if ranges else None

    def _searcher(self, snapshot: Snapshot) -> TextSearch:
        if self._search is None or self._search.data is not snapshot.data:
            self._search = TextSearch(snapshot.data)
        return self._search

    def _with_matches(self, then: Callable[[EditorTab, _SearchResult], object] | None = None) -> None:
        """Search, unless the last result still holds, and go on with the result."""
        tab, query, within, found = self._tab, self.bar.query(), self._within(), self._found
        if tab is None:
            return
        if found and (found.query, found.within, found.revision) == (query, within, tab.revision):
            if then:
                then(tab, found)
            return
        snapshot = tab.snapshot()
        search = self._searcher(snapshot)

        def work() -> _SearchResult:
            matches = search.find(query, within) if query.text else []
            rows = [PlaceRow(str(snapshot.line(one.start)), one.before, one.found, one.after) for one in matches]
            return _SearchResult(query, within, snapshot.revision, matches, rows)

        def done(found: _SearchResult) -> None:
            if found.revision == tab.revision:
                self._show(tab, found)
                if then:
                    then(tab, found)

        self._bench.tasks.latest(self, work, done, self._failed)

    def _show(self, tab: EditorTab, found: _SearchResult) -> None:
        self._found = found
        tab.mark("matches", [(one.start, one.end) for one in found.matches], "fill")
        self.list.fill(found.rows, self._pick, tr("Nothing is found.") if found.query.text else "")
        self._count(found)

    def _count(self, found: _SearchResult, number: int = 0) -> None:
        total = f"{len(found.matches)}{'+' if len(found.matches) == MOST_LISTED else ''}"
        shown = f"{number} / {total}" if number else total if found.matches else tr("none")
        self.bar.count.setText(shown if found.query.text else "")

    def _failed(self, error: IzvodError) -> None:
        if self._tab:
            self._found = None
            self._tab.editor.marks.clear("matches")
            self.list.fill([], self._pick, str(error))
            self.bar.count.setText("—")
            self._tab.warn(str(error))

    def _is_match(self, start: int, end: int) -> bool:
        return bool(self._found and any((one.start, one.end) == (start, end) for one in self._found.matches))

    def _pick(self, row: int) -> None:
        if self._tab and self._found and self._found.revision == self._tab.revision:
            self._select(self._tab, self._found, row)
            self._tab.focus_content()

    def _select(self, tab: EditorTab, found: _SearchResult, number: int) -> None:
        self._show_tags(tab, found.query)
        tab.select(found.matches[number].start, found.matches[number].end, focus=False)
        self.list.table.selectRow(number)
        self._count(found, number + 1)

    def _step_in(self, forward: bool, tab: EditorTab, found: _SearchResult, stay: bool = False) -> None:
        """With `stay`, a match at the caret counts as the next: the query is still being typed."""
        start, end = tab.selection
        if not found.matches:
            return
        is_on_one = forward and not stay and self._is_match(start, end)
        number = bisect_left(found.matches, start + is_on_one, key=lambda one: one.start) - (not forward)
        if forward and number == MOST_LISTED:
            self._step_past_the_list(tab, found, start if stay else end)
        else:
            self._select(tab, found, number % len(found.matches))

    def _step_past_the_list(self, tab: EditorTab, found: _SearchResult, offset: int) -> None:
        def done(matches: list[SearchMatch]) -> None:
            if found.revision == tab.revision:
                match = (matches or found.matches)[0]
                tab.select(match.start, match.end, focus=False)
                self._count(found)

        rest = offset, found.within[1] if found.within else tab.editor.length()
        self._bench.tasks.latest(
            self, partial(self._searcher(tab.snapshot()).find, found.query, rest), done, self._failed
        )

    def _replace_one(self, tab: EditorTab, found: _SearchResult) -> None:
        """The first press only shows a match, so that nothing is replaced unseen."""
        if self._is_match(*tab.selection) or len(found.matches) == MOST_LISTED:
            self._replace(tab.selection)
        else:
            self._step_in(True, tab, found)

    def _replace(self, only: tuple[int, int] | None) -> None:
        tab, query = self._tab, self.bar.query()
        if tab is None or not query.text:
            return
        snapshot = tab.snapshot()

        def done(result: ReplaceResult) -> None:
            edits, count, withheld = result
            self._show_tags(tab, query)
            tab.apply(edits, snapshot.revision)
            if only:
                tab.go_to_offset(only[1] + sum(edit.growth for edit in edits), focus=False)
                self.step(True)
            else:
                self._bench.messages.status(
                    tr_plural("{count} match was replaced.", "{count} matches were replaced.", count=count)
                )
            if withheld:
                tab.warn(withheld_notice(withheld) + " " + tr("To change them too, tick them under “Also”."))

        self._typing.stop()
        work = partial(self._searcher(snapshot).replace, query, self.bar.replacement.text(), self._within(), only)
        self._bench.tasks.latest((self, "replace"), work, done, self._failed)

    @staticmethod
    def _show_tags(tab: EditorTab, query: SearchQuery) -> None:
        if query.scope is not SearchScope.TEXT and tab.view is ViewMode.HIDDEN:
            tab.set_view(ViewMode.DIMMED)
