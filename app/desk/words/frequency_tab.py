"""A book's words by frequency. Misreadings gather among the rare and unknown ones."""

import itertools

from PySide6.QtWidgets import QCheckBox, QLineEdit, QSplitter

from izvod.app.desk.scope import TextScope
from izvod.app.widgets.controls import PanelKeys, button, choices, column, row
from izvod.app.widgets.excerpts import Excerpt, ExcerptDelegate
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import Tab
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.core.spelling import fold
from izvod.pipelines.proofing.book import WordOccurrence, occurrences
from izvod.pipelines.proofing.doubts import DOUBTS
from izvod.pipelines.proofing.frequency import ORDERS, FrequencyEntry, frequency_list, ordered

_MOST_PLACES = 1000


class FrequencyTab(Tab):
    key = "frequencies"

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._scope: TextScope | None = None
        self._entries: list[FrequencyEntry] = []
        self.filter = QLineEdit(placeholderText=tr("Part of a word"), clearButtonEnabled=True)
        self.order = choices({name: tr(title) for name, title in ORDERS.items()}, tr("Order"))
        self.order.setMinimumContentsLength(18)
        self.only_doubtful = QCheckBox(tr("Only doubtful"))
        self.summary = plain_label("", muted=True)
        self.words = ObjectTable[FrequencyEntry](
            tr("Words"),
            [
                TableColumn(
                    tr("Word form"), lambda one: one.word, 0, lambda one: colour("warning") if one.doubts else None
                ),
                TableColumn(tr("Times"), lambda one: one.times, 7),
            ],
            key=lambda one: one.word,
            tip=lambda one: ". ".join(tr(DOUBTS[doubt]) for doubt in one.doubts),
        )
        self.places = ObjectTable[WordOccurrence](
            tr("Matches"),
            [
                TableColumn(tr("Work"), self._title, 22, lambda _: colour("muted")),
                TableColumn(tr("In its context"), lambda one: one.before + one.word + one.after),
            ],
        )
        self.places.setItemDelegateForColumn(1, ExcerptDelegate(self.places, self._excerpt))
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.words)
        halves.addWidget(self.places)
        halves.setSizes([300, 700])
        add = button(tr("Add to the project's word list"), self.add_chosen)
        add.setToolTip("Ctrl+D")
        top = row(self.filter, self.order, self.only_doubtful, grow=self.filter)
        bottom = row(add, button(tr("Count again"), self.count), self.summary, grow=self.summary)
        column(self, top, halves, bottom, grow=halves)
        self.setFocusProxy(self.filter)
        PanelKeys(self.filter, dict.fromkeys(("Down", "Return"), self._enter_list))
        PanelKeys(self.words, {"Ctrl+D": self.add_chosen})
        for signal in (self.filter.textChanged, self.order.currentIndexChanged, self.only_doubtful.toggled):
            signal.connect(self._sift)
        self.words.picked.connect(self._find_places)
        self.words.opened.connect(lambda: self._open(self.places.rows[0]) if self.places.rows else None)
        self.places.opened.connect(self._open)

    def title(self) -> str:
        return tr("Word frequencies") + (f": {self._scope.title}" if self._scope else "")

    def closed(self) -> None:
        self._scope = None
        for job in ("sift", "places"):
            self._bench.tasks.forget((self, job))

    def show_scope(self, scope: TextScope) -> None:
        self._scope = scope
        self.title_changed.emit()
        self.count()

    def count(self) -> None:
        scope = self._scope
        if scope is None:
            return

        def work(progress: Progress) -> list[FrequencyEntry]:
            return frequency_list((data for _, data in scope.texts(progress)), scope.own_words())

        def counted(entries: list[FrequencyEntry]) -> None:
            if scope is self._scope:
                self._entries = entries
                self._sift()

        scope.take_snapshots()
        self._bench.tasks.run(tr("Counting words"), work, counted)

    def add_chosen(self) -> None:
        project = self._bench.state.project
        with self._bench.messages.reporting():
            if project is None or self._scope is None or self._scope.file:
                raise Refused(tr("Only a project has a word list. Import this file into one."))
            words = {entry.word for entry in self.words.chosen() if entry.doubts}
            with project.transaction():
                for word in sorted(words):
                    project.words.add(word)
            self._entries = [one._replace(doubts=()) if one.word in words else one for one in self._entries]
            self._bench.state.refresh()
            self._sift()

    def _sift(self) -> None:
        entries, part = self._entries, fold(self.filter.text().strip())
        order, only_doubtful = self.order.currentData(), self.only_doubtful.isChecked()

        def work() -> list[FrequencyEntry]:
            return ordered((one for one in entries if part in one.key and (one.doubts or not only_doubtful)), order)

        def show(rows: list[FrequencyEntry]) -> None:
            place = self.words.currentIndex().row()
            self.words.show_rows(rows)
            if place >= 0 and not self.words.chosen():
                self.words.pick(min(place, len(rows) - 1))
            self.summary.setText(
                tr_plural(
                    "{count} word form of {total}", "{count} word forms of {total}", count=len(rows), total=len(entries)
                )
            )

        self._bench.tasks.latest((self, "sift"), work, show)

    def _enter_list(self) -> None:
        self.words.setFocus()
        self.words.pick(0)

    def _find_places(self) -> None:
        scope, chosen = self._scope, self.words.chosen()
        if scope is None or not chosen:
            return

        def work() -> list[WordOccurrence]:
            found = (one for path, data in scope.texts() for one in occurrences(chosen[0].word, path, data))
            return list(itertools.islice(found, _MOST_PLACES))

        scope.take_snapshots()
        self.places.show_rows([])
        self._bench.tasks.latest((self, "places"), work, self.places.show_rows)

    def _title(self, one: WordOccurrence) -> str:
        return self._scope.title_of(one.path) if self._scope else ""

    def _excerpt(self, number: int) -> Excerpt:
        one = self.places.rows[number]
        return Excerpt(one.before, "", one.word, one.after)

    def _open(self, one: WordOccurrence) -> None:
        if self._scope:
            self._bench.tabs.open(self._scope.place(one.path, one.line, one.column))
