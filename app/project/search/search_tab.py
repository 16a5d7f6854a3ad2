"""Finding works by their attributes or their words, keeping the choice as a projection, and acting on it."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QGridLayout, QLineEdit, QStackedWidget

from izvod.app.editing.tab import EditorTab
from izvod.app.project.search.condition_dialog import ConditionDialog
from izvod.app.project.search.queries import FoundWorks, find_works, whole_query
from izvod.app.widgets.controls import (
    NoticeLabel,
    button,
    choices,
    column,
    command_menu,
    offer,
    row,
    set_context_menu,
    tool_button,
)
from izvod.app.widgets.excerpts import Excerpt, ExcerptDelegate
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn, work_columns
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr, tr_plural
from izvod.repository import Node
from izvod.repository.model import Hit

_PAGE = 500
_ACTIONS = (
    "work.assign work.advance work.send_back | work.set_field work.copy tree.place | "
    "work.validate_selection project.replace | cards.export work.export edition.build"
)


def _excerpt(hit: Hit) -> Excerpt:
    start, end = hit.spans[0]
    return Excerpt(hit.snippet[:start], "", hit.snippet[start:end], hit.snippet[end:])


class SearchTab(Tab):
    key = "search"
    command = "project.search"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("Find works"))
        self._bench = bench
        self._found = FoundWorks([], [], None, {})
        self._asked = ("", "")
        self._limit = _PAGE
        self._indexing = False
        self.words = QLineEdit(
            placeholderText=tr("In any form or spelling; a phrase in quotes"), clearButtonEnabled=True
        )
        self.where = QLineEdit(
            placeholderText=tr("Press + or type: stage>=3 AND NOT author:Ветров"), clearButtonEnabled=True
        )
        self.projections = choices({"": "—"}, tr("Projection"))
        self.notice, self.summary = NoticeLabel(), plain_label("", muted=True)
        columns = list(work_columns(lambda: bench.project).values())
        self.works = ObjectTable[Node](tr("Works"), columns, key=lambda work: work.id)
        self.hits = ObjectTable[Hit](
            tr("Passages"),
            [
                TableColumn(
                    tr("Work"), lambda hit: " › ".join(dict.fromkeys(filter(None, [hit.title, hit.heading]))), 20
                ),
                TableColumn(tr("P."), lambda hit: hit.page, 4),
                TableColumn(tr("Text"), lambda hit: hit.snippet),
            ],
            key=lambda hit: hit,
        )
        self.hits.setItemDelegateForColumn(
            2, ExcerptDelegate(self.hits, lambda number: _excerpt(self.hits.rows[number]))
        )
        self._tables = QStackedWidget()
        self._results = EmptyState(self._tables)
        menu = command_menu(self, bench.commands, _ACTIONS, self._select_found)
        self.actions_button = button("", menu)
        self._more = button(tr("Show more"), self._extend)
        self._forget = tool_button("delete-outline", tr("Forget this projection"), self._forget_projection)
        for table in (self.works, self.hits):
            self._tables.addWidget(table)
            table.picked.connect(self._picked)
            set_context_menu(table, menu)
        bottom = row(self.summary, self._more, self.actions_button, grow=self.summary)
        column(self, self._form(), self.notice, self._results, bottom, grow=self._results)
        self.setFocusProxy(self.words)
        self._live = LiveReload(self, bench, self._reload)
        self.words.returnPressed.connect(self.search)
        self.where.returnPressed.connect(self.search)
        self.projections.activated.connect(self._use_projection)
        self.works.opened.connect(lambda work: bench.tabs.open(TextPlace(work.path)))
        self.hits.opened.connect(self._open_hit)

    def show_selection(self, where: str) -> None:
        self.words.clear()
        self._set_where(where)

    def search(self) -> None:
        self._asked, self._limit = (self.words.text(), self.where.text()), _PAGE
        for table in (self.works, self.hits):
            table.clearSelection()
        self.actions_button.setEnabled(False)
        self.summary.setText(tr("Searching…"))
        if self.words.text().strip() and not self._indexing:
            self._index_then_reload()
        else:
            self._reload()

    def _form(self) -> QGridLayout:
        grid = QGridLayout()
        adding = tool_button(
            "plus",
            tr("Add a condition"),
            lambda: ConditionDialog(self._bench, self.where.text(), self._set_where).open(),
        )
        saving = button(tr("Save as projection…"), self._save_projection)
        lines = {
            tr("Words"): (self.words, row(self.words, button(tr("Find"), self.search), grow=self.words)),
            tr("Conditions"): (self.where, row(self.where, adding, grow=self.where)),
            tr("Projection"): (self.projections, row(self.projections, self._forget, saving, grow=self.projections)),
        }
        for number, (label, (field, line)) in enumerate(lines.items()):
            field.setAccessibleName(label)
            grid.addWidget(plain_label(label, wrap=False), number, 0)
            grid.addLayout(line, number, 1)
        return grid

    def _index_then_reload(self) -> None:
        """The first search of a large edition builds its index, which deserves a progress bar and Cancel."""
        project = self._bench.project

        def ended(_: object) -> None:
            self._indexing = False
            if self in self._bench.tabs.all():
                self._reload()

        def failed(error: object) -> None:
            self._indexing = False
            if self in self._bench.tabs.all():
                self._fail(str(error))

        self._indexing = True
        self._bench.tasks.run(
            tr("Searching"), lambda progress: project.search.refresh(progress=progress, jobs=0), ended, failed
        )

    def _set_where(self, where: str) -> None:
        self.where.setText(where)
        self.search()

    def _extend(self) -> None:
        self._limit *= 4
        self._reload()

    def _reload(self) -> None:
        if not self._indexing:
            self._live.read(partial(find_works, self._bench.project, *self._asked, self._limit), self._take, self._fail)

    def _fail(self, message: str) -> None:
        self._take(FoundWorks([], [], None, self._found.projections))
        self._results.show_hint("")
        self.notice.fail(message)

    def _take(self, found: FoundWorks) -> None:
        self._found = found
        self.notice.fail("")
        names = [name for name, where in found.projections.items() if where == self._asked[1] and found.hits is None]
        chosen = self.projections.currentData() if self.projections.currentData() in names else next(iter(names), "")
        offer(self.projections, {"": "—", **{name: name for name in found.projections}}, chosen)
        self._forget.setEnabled(bool(chosen))
        self.works.show_rows(found.works)
        self.hits.show_rows(found.hits or [])
        self._tables.setCurrentWidget(self.works if found.hits is None else self.hits)
        cut_short = len(found.hits) >= self._limit if found.hits is not None else len(found.ids) > self._limit
        self._more.setVisible(cut_short)
        summary = tr_plural("{count} work", "{count} works", count=len(found.ids))
        if found.hits is not None:
            summary += " · " + tr_plural(
                "{count}{more} passage", "{count}{more} passages", count=len(found.hits), more="+" * cut_short
            )
        self.summary.setText(summary)
        self._results.show_content_or_hint(found.ids, tr("Nothing was found. Try fewer words or conditions."))
        self._label_actions()

    def _open_hit(self, hit: Hit) -> None:
        def select_word(tab: Tab) -> None:
            assert isinstance(tab, EditorTab)
            data, word = tab.snapshot().data, hit.word.encode()
            start = data.find(word, max(tab.caret, data.find(b"</teiHeader>")))
            if start >= 0:
                tab.select(start, start + len(word))

        in_fragment = TextPlace(hit.path, id=hit.fragment, line=0 if hit.fragment else 1)
        self._bench.tabs.open(TextPlace(hit.path, page=hit.page) if hit.page else in_fragment, select_word)

    def _chosen(self) -> list[int]:
        return list(
            dict.fromkeys([*(work.id for work in self.works.chosen()), *(hit.work_id for hit in self.hits.chosen())])
        )

    def _label_actions(self) -> None:
        chosen = self._chosen()
        self.actions_button.setEnabled(bool(self._found.ids))
        self.actions_button.setText(
            tr("With the selected ({count})", count=len(chosen))
            if chosen
            else tr("With all found ({count})", count=len(self._found.ids))
        )

    def _picked(self) -> None:
        self._label_actions()
        if chosen := self._chosen():
            self._bench.state.select(chosen)

    def _select_found(self) -> None:
        self._bench.state.select(self._chosen() or self._found.ids)

    def _use_projection(self) -> None:
        self.show_selection(self._found.projections.get(self.projections.currentData(), ""))

    def _save_projection(self) -> None:
        bench, project = self._bench, self._bench.project
        where = whole_query(project, self.words.text(), self.where.text())

        def store(name: str) -> None:
            bench.tasks.run(
                tr("Projection"), lambda _: project.selections.save(name, where), lambda _: self.show_selection(where)
            )

        def named(name: str) -> None:
            if self._found.projections.get(name.strip(), where) != where:
                bench.messages.confirm(
                    tr("Replace the projection “{name}”?", name=name), tr("Replace"), lambda: store(name)
                )
            else:
                store(name)

        bench.messages.ask_text(
            tr("Save as projection"), tr("The team sees it, and it follows every change. Its name:"), named
        )

    def _forget_projection(self) -> None:
        bench, project, name = self._bench, self._bench.project, self.projections.currentData()
        bench.messages.confirm(
            tr("Forget the projection “{name}”? Its works are not touched.", name=name),
            tr("Forget"),
            lambda: bench.tasks.run(tr("Projection"), lambda _: project.selections.forget(name)),
        )
