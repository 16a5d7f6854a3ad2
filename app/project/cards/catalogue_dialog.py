"""The dialogs that find a book in library catalogues, and that add a catalogue to the settings."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QSplitter

from izvod.app.project.cards.dialogs import FillDialog
from izvod.app.widgets.controls import button, choices, row
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column
from izvod.app.window.background.tasks import Task
from izvod.app.window.labels import plain_label
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import Cancelled, InputError, IzvodError
from izvod.core.i18n import tr, tr_plural
from izvod.core.spelling import WORD, modernise
from izvod.pipelines.catalogues.catalogue import (
    COPY_FIELDS,
    RECORD_FORMATS,
    Catalogue,
    CatalogueQuery,
    CatalogueReply,
)
from izvod.pipelines.catalogues.search import search_catalogue
from izvod.pipelines.proofing.tokens import cased_like
from izvod.repository.describing import Card
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.bibliography.names import surname_and_initials

_SETTING = "catalogues"
_TITLE_WORDS = 5


@dataclass(eq=False)
class _CatalogueRow:
    """A catalogue of the settings, and what it has answered so far."""

    setting: dict[str, str]
    is_ticked: bool = True
    task: Task | None = None
    last: CatalogueReply | None = None
    records: list["_FoundRecord"] = field(default_factory=list)
    fault: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.setting.get("name") or self.setting.get("address", "")

    @property
    def has_more(self) -> bool:
        return not self.task and self.last is not None and bool(self.records) and self.last.reached < self.last.total

    def state(self) -> str:
        if self.task:
            return tr("Searching…")
        if self.fault or not self.last:
            return tr("Could not be searched") if self.fault else ""
        counted = tr_plural("{count} record found", "{count} records found", count=self.last.total)
        return f"{counted}; {tr('shown: {count}', count=len(self.records))}" if self.has_more else counted

    def ink(self) -> QColor | None:
        return colour("error") if self.fault else None


@dataclass(eq=False)
class _FoundRecord:
    catalogue: str
    card: Card


class CatalogueDialog(FillDialog):
    def __init__(self, bench: Workbench) -> None:
        intro = tr("The words that you type are sent to the ticked catalogues when you press Search.")
        super().__init__(bench, tr("Find in library catalogues"), intro, left_out=COPY_FIELDS)
        self.setObjectName("catalogues")
        self._query = CatalogueQuery()
        self._rows = [_CatalogueRow(dict(one)) for one in bench.settings.get(_SETTING)]
        self._make_search_line(bench.project.cards.effective(bench.state.selection[0]))
        self.catalogues = ObjectTable[_CatalogueRow](
            tr("Catalogues"),
            [
                tick_column(lambda one: one.is_ticked),
                TableColumn(tr("Catalogue"), lambda one: one.name),
                TableColumn(tr("Address"), lambda one: one.setting.get("address", ""), 34, lambda _: colour("muted")),
                TableColumn(tr("Result"), _CatalogueRow.state, 32, _CatalogueRow.ink),
            ],
            single=True,
        )
        self.records = ObjectTable[_FoundRecord](
            tr("Library records"),
            [
                TableColumn(tr("Library record"), lambda one: format_description(one.card)),
                TableColumn(tr("Year"), lambda one: one.card.first("year"), 8),
                TableColumn(tr("Catalogue"), lambda one: one.catalogue, 24, lambda _: colour("muted")),
            ],
            single=True,
        )
        self._more = button(tr("Show more"), self._ask_more)
        self._change = button(tr("Change…"), lambda: self._edit(*self.catalogues.chosen()))
        self._remove = button(tr("Remove"), self._remove_chosen)
        self.catalogues.setFixedHeight(self.catalogues.verticalHeader().defaultSectionSize() * 5)
        lists = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        lists.addWidget(self.records)
        lists.addWidget(self.changes)
        self.form.addRow(self.catalogues)
        self.form.addRow(row(button(tr("Add a catalogue…"), self._edit), self._change, self._remove, None, self._more))
        self.form.addRow(lists)
        self.catalogues.tick_clicked.connect(self._tick)
        self.catalogues.picked.connect(self._enable_buttons)
        self.records.picked.connect(self._preview)
        self.finished.connect(self._stop)
        self.resize(960, 680)
        self._show()

    def search(self) -> None:
        self._stop()
        self._query = CatalogueQuery(*(line.text() for line in (self.author, self.title, self.isbn)))
        for one in self._rows:
            one.last, one.records, one.fault, one.warnings = None, [], "", []
        self._show()
        self._preview()
        try:
            self._query.conditions()
            if not any(one.is_ticked for one in self._rows):
                raise InputError(tr("Tick a catalogue, or add one."))
        except InputError as error:
            self.notice.fail(str(error))
            return
        for one in self._rows:
            if one.is_ticked:
                self._ask(one, 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a search line searches, and must not fill in the card from an earlier search."""
        if isinstance(self.focusWidget(), QLineEdit) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.search()
        else:
            super().keyPressEvent(event)

    def _make_search_line(self, card: Card) -> None:
        surname = surname_and_initials(card.first("author"))[0]
        self.author, self.title = (
            QLineEdit(" ".join(map(_in_todays_spelling, WORD.findall(text)[:_TITLE_WORDS])))
            for text in (surname, card.title)
        )
        self.isbn, line = QLineEdit(card.first("isbn")), row()
        for label, box, share in ((tr("Author"), self.author, 2), (tr("Title"), self.title, 4), ("ISBN", self.isbn, 2)):
            box.setAccessibleName(label)
            line.addWidget(plain_label(label, wrap=False))
            line.addWidget(box, share)
        line.addWidget(button(tr("Search"), self.search))
        self.form.addRow(line)
        self.author.setFocus()

    def _ask(self, one: _CatalogueRow, start: int) -> None:
        def ended(outcome: CatalogueReply | IzvodError) -> None:
            if one.task is not task:
                return
            one.task = None
            if isinstance(outcome, IzvodError):
                one.fault = "" if isinstance(outcome, Cancelled) else str(outcome)
            else:
                one.last, one.fault, one.warnings = outcome, "", outcome.warnings
                one.records += [_FoundRecord(one.name, card) for _, card in outcome.cards]
            self._show()

        setting, query = one.setting, self._query
        task = one.task = self.bench.tasks.run(
            one.name,
            lambda progress: search_catalogue(Catalogue.read(setting), query, start, progress=progress),
            ended,
            ended,
        )
        self._show()

    def _ask_more(self) -> None:
        for one in self._rows:
            if one.last and one.has_more and one.is_ticked:
                self._ask(one, one.last.reached + 1)

    def _stop(self) -> None:
        for one in self._rows:
            if one.task:
                one.task.cancel()
            one.task = None

    def _show(self) -> None:
        self.catalogues.show_rows(list(self._rows))
        self.records.show_rows([record for one in self._rows for record in one.records])
        lines = [line for one in self._rows for line in (one.fault, *one.warnings) if line]
        answered = [one for one in self._rows if one.last]
        if answered and not self.records.rows and not any(one.task for one in self._rows):
            lines.append(tr("Nothing was found. Try fewer words, or today's spelling."))
        self.notice.warn("\n".join(lines))
        if self.records.rows and not self.records.chosen():
            self.records.pick(0)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        self._more.setEnabled(any(one.has_more and one.is_ticked for one in self._rows))
        for one in (self._change, self._remove):
            one.setEnabled(bool(self.catalogues.chosen()))

    def _preview(self) -> None:
        chosen = next((record.card for record in self.records.chosen()), Card())
        self.propose(self.bench.project.profile.in_order(chosen))

    def _tick(self, one: _CatalogueRow) -> None:
        one.is_ticked = not one.is_ticked
        self._show()

    def _edit(self, one: _CatalogueRow | None = None) -> None:
        CatalogueSettingDialog(self, one.setting if one else {}, partial(self._replace, one)).open()

    def _remove_chosen(self) -> None:
        with self.bench.messages.reporting():
            self._replace(self.catalogues.chosen()[0], None)

    def _replace(self, old: _CatalogueRow | None, setting: dict[str, str] | None) -> None:
        rows, place = list(self._rows), self._rows.index(old) if old else len(self._rows)
        rows[place : place + 1] = [_CatalogueRow(setting)] if setting else []
        self.bench.settings.set(_SETTING, [one.setting for one in rows])
        if old and old.task:
            old.task.cancel()
            old.task = None
        self._rows = rows
        self._show()
        self._preview()


class CatalogueSettingDialog(FormDialog):
    def __init__(self, above: FormDialog, setting: dict[str, str], keep: Callable[[dict[str, str]], None]) -> None:
        intro = tr("A library names these on its site, under Z39.50 or SRU.")
        super().__init__(above.bench, tr("Catalogue"), tr("Save"), intro)
        self.setParent(above, self.windowFlags())
        self.setObjectName("catalogues")
        self._setting, self._keep = setting, keep
        self.name = self.add(tr("Catalogue"), QLineEdit(setting.get("name", "")))
        self.address = self.add(tr("Address"), QLineEdit(setting.get("address", "")))
        self.address.setPlaceholderText("z3950.example.org:210/books   ·   https://example.org/sru")
        encodings = dict.fromkeys(("", "windows-1251", "koi8-r", "cp866", setting.get("encoding", "")))
        self.format = self.add(tr("Format"), choices(RECORD_FORMATS))
        self.encoding = self.add(tr("Encoding"), choices({name: name or "UTF-8" for name in encodings}))
        for key, box in (("format", self.format), ("encoding", self.encoding)):
            box.setCurrentIndex(max(0, box.findData(setting.get(key, ""))))
        self.name.setFocus()

    def submit(self) -> None:
        typed = {"name": self.name.text().strip(), "address": self.address.text().strip()}
        chosen = {"format": self.format.currentData(), "encoding": self.encoding.currentData()}
        setting = {key: value for key, value in (self._setting | typed | chosen).items() if value}
        Catalogue.read(setting)
        self._keep(setting)
        self.accept()


def _in_todays_spelling(word: str) -> str:
    """As catalogues give old books."""
    return cased_like(modernise(word), word) if re.search("[ѣіѳѵ]|ъ$|[ая]го$", word.lower()) else word
