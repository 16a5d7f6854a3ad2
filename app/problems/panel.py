"""The problem list, with its filters and the fixes for the chosen problem."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QMenu,
    QTableView,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from izvod.app.problems.fixes import ProblemFixer, like_fixes
from izvod.app.problems.model import CODE, FILE, LINE, MESSAGE, ProblemGroup, ProblemModel
from izvod.app.problems.sources import ProblemSource
from izvod.app.window.labels import EmptyState, plain_tip
from izvod.app.window.theme import colour, icon
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.validator import Problem

_LAYERS = {
    "syntax": later("Syntax"),
    "dtd": later("DTD"),
    "structure": later("Structure"),
    "links": later("Links"),
    "card": later("Card"),
}
_GROUPINGS: dict[str, Callable[[Problem], str] | None] = {
    later("No groups"): None,
    later("By text"): attrgetter("file"),
    later("By code"): attrgetter("code"),
    later("By layer"): lambda problem: tr(_LAYERS[problem.layer]),
}
_TEXT_SCOPE, _RUN_SCOPE = range(2)
_ROOM_FOR_CODES = 900


class ProblemPanel(QWidget):
    card_wanted = Signal()

    def __init__(self, findings: ProblemSource, mender: ProblemFixer) -> None:
        super().__init__()
        self._findings, self._mender = findings, mender
        self.model = ProblemModel()
        self.view = _table(self.model)
        self.body = EmptyState(self.view)
        self.scope, self.grouping = QComboBox(), QComboBox()
        self.filter = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
        self.errors = _switch("close-circle", tr("Show errors"), True)
        self.warnings = _switch("alert", tr("Show warnings"), True)
        self.waived = _switch("check-circle-outline", tr("Show waived warnings"), False)
        self.again = QToolButton(autoRaise=True)
        self.remedies = QToolBar()
        self._lay_out()
        for combo in (self.scope, self.grouping):
            combo.currentIndexChanged.connect(self.refresh)
        for switch in (self.errors, self.warnings, self.waived):
            switch.toggled.connect(self.refresh)
        self.filter.textChanged.connect(self.refresh)
        self.again.clicked.connect(findings.run_again)
        self.view.clicked.connect(self._activate)
        self.view.activated.connect(self._activate_by_key)
        self.view.customContextMenuRequested.connect(self._open_menu)
        self.view.selectionModel().currentRowChanged.connect(self._offer_remedies)
        findings.changed.connect(self._refresh_if_seen)
        findings.run_finished.connect(self.show_run)

    @property
    def current(self) -> Problem | None:
        return self.model.problem_at(self.view.currentIndex().row())

    def show_text(self) -> None:
        self.scope.setCurrentIndex(_TEXT_SCOPE)

    def show_run(self) -> None:
        self._name_run()
        self.scope.setCurrentIndex(_RUN_SCOPE)
        self.refresh()

    def refresh(self) -> None:
        self._name_run()
        is_run = self.scope.currentIndex() == _RUN_SCOPE
        found = self._findings.of_run() if is_run else self._findings.of_tab()
        chosen, scrolled = self.current, self.view.verticalScrollBar().value()
        self.model.show(self._filtered(found), list(_GROUPINGS.values())[self.grouping.currentIndex()])
        self.view.setColumnHidden(FILE, not is_run or self.grouping.currentText() == tr("By text"))
        self.again.setVisible(is_run)
        if chosen and (row := self.model.row_of(chosen)) >= 0:
            self.view.setCurrentIndex(self.model.index(row, MESSAGE))
        self.view.verticalScrollBar().setValue(scrolled)
        self._offer_remedies()
        self._show_counts(found)
        self.body.show_content_or_hint(self.model.rows, self._hint(found, is_run))

    def step(self, by: int) -> Problem | None:
        """Go to the listed problem after the caret, or before it, round and round."""
        if not self.isVisible():
            self.refresh()
        problems, tab = self.model.problems, self._findings.tab
        if not problems:
            return None
        here = [index for index, one in enumerate(problems) if tab and one.file == tab.origin.name]
        places = {index: (problems[index].line, problems[index].column) for index in here}
        current = self.current
        if tab and here:
            caret = tab.position
            ahead = [index for index in here[::by] if (places[index] > caret if by > 0 else places[index] < caret)]
            at_caret = [index for index in here if places[index] == caret and problems[index] is current]
            index = at_caret[0] + by if at_caret else ahead[0] if ahead else here[::by][-1] + by
        else:
            index = problems.index(current) + by if current else min(by, 0)
        problem = problems[index % len(problems)]
        self._mender.go_to(problem)
        self.model.unfold_for(problem)
        self.view.setCurrentIndex(self.model.index(self.model.row_of(problem), MESSAGE))
        return problem

    def actions_for(self, problem: Problem, parent: QWidget) -> list[QAction]:
        """What can be done about a problem."""
        offers: list[tuple[str, str, Callable[[], object]]] = [
            (fix.title, "auto-fix", partial(self._mender.fix, problem, fix.title)) for fix in problem.fixes
        ]
        known = self.model.problems if self.isVisible() else self._findings.of_tab()
        if problem.fixes and (count := len(set(like_fixes(known, problem, problem.fixes[0].title)))) > 1:
            everywhere = partial(self._mender.fix, problem, problem.fixes[0].title, everywhere=True)
            offers.append((tr("Fix all like it: {count}", count=count), "playlist-check", everywhere))
        if problem.waived:
            offers.append((tr("Withdraw the waiver"), "undo", partial(self._mender.unwaive, problem)))
        elif problem.severity == "warning":
            offers.append((tr("Waive…"), "check-circle-outline", partial(self._mender.ask_to_waive, problem)))
        actions = []
        for title, picture, act in offers:
            action = QAction(icon(picture), title.replace("&", "&&"), parent)
            action.setIconText(action.text())
            action.setToolTip(plain_tip(title))
            action.triggered.connect(lambda _=False, act=act: act())
            actions.append(action)
        return actions

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view.setColumnHidden(CODE, self.width() < _ROOM_FOR_CODES)

    def _lay_out(self) -> None:
        self.scope.addItem(tr("This text"))
        self.scope.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.scope.setMaximumWidth(170)
        self.grouping.addItems([tr(title) for title in _GROUPINGS])
        self.scope.setAccessibleName(tr("Whose problems to list"))
        self.grouping.setAccessibleName(tr("How to group them"))
        self.again.setIcon(icon("refresh"))
        self.again.setToolTip(tr("Validate again"))
        self.errors.setIcon(icon("close-circle", colour("error")))
        self.warnings.setIcon(icon("alert", colour("warning")))
        self.remedies.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.remedies.setIconSize(QSize(16, 16))
        self.setFocusProxy(self.view)
        top = QHBoxLayout()
        top.setContentsMargins(4, 2, 4, 2)
        top.setSpacing(4)
        for widget in (self.scope, self.again, self.errors, self.warnings, self.waived, self.filter, self.grouping):
            top.addWidget(widget)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(self.body, 1)
        column.addWidget(self.remedies)

    def _refresh_if_seen(self) -> None:
        if self.isVisible():
            self.refresh()

    def _name_run(self) -> None:
        title = self._findings.run_title
        if not title:
            self.scope.removeItem(_RUN_SCOPE)
        elif self.scope.count() > _RUN_SCOPE:
            self.scope.setItemText(_RUN_SCOPE, title)
        else:
            self.scope.addItem(title)

    def _filtered(self, problems: list[Problem]) -> list[Problem]:
        switches = {"error": self.errors, "warning": self.warnings, "waived": self.waived}
        kinds = {kind for kind, switch in switches.items() if switch.isChecked()}
        shown = [one for one in problems if ("waived" if one.waived else one.severity) in kinds]
        for word in self.filter.text().casefold().split():
            shown = [one for one in shown if word in f"{one.message} {one.code} {one.file}".casefold()]
        return shown

    def _show_counts(self, problems: list[Problem]) -> None:
        errors = sum(one.severity == "error" for one in problems)
        waived = sum(bool(one.waived) for one in problems)
        for switch, count in (
            (self.errors, errors),
            (self.warnings, len(problems) - errors - waived),
            (self.waived, waived),
        ):
            switch.setText(str(count))
        self.waived.setVisible(bool(waived))

    def _hint(self, found: list[Problem], is_run: bool) -> str:
        tab = self._findings.tab
        if any(not one.waived for one in found):
            return tr("The filter hides every problem.")
        if is_run or (tab and tab.checked):
            return tr("No problems.")
        return tr("Validating") + "…" if tab else tr("Open a text to see its problems, or validate the edition.")

    def _activate(self, index: QModelIndex) -> None:
        row = self.model.rows[index.row()]
        if isinstance(row, ProblemGroup):
            self.model.toggle(row.title)
            self.view.setCurrentIndex(self.model.index(index.row(), MESSAGE))
            return
        self._mender.go_to(row)
        if row.layer == "card":
            self.card_wanted.emit()

    def _activate_by_key(self, index: QModelIndex) -> None:
        # A click has been answered already; answering it twice would fold a group and open it again.
        if not self.view.underMouse() or self.model.problem_at(index.row()):
            self._activate(index)

    def _offer_remedies(self) -> None:
        for action in self.remedies.actions():
            self.remedies.removeAction(action)
            action.deleteLater()
        if problem := self.current:
            self.remedies.addActions(self.actions_for(problem, self.remedies))
        if self.remedies.actions() and self.remedies.isHidden():
            # The bar takes its room from the list, and must not cover the row that it belongs to.
            QTimer.singleShot(0, self, lambda: self.view.scrollTo(self.view.currentIndex()))
        self.remedies.setVisible(bool(self.remedies.actions()))

    def _open_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if problem := self.model.problem_at(self.view.indexAt(point).row()):
            menu.addActions(self.actions_for(problem, menu))
            menu.addSeparator()
            menu.addAction(tr("Copy"), partial(_copy, [problem]))
        menu.addAction(tr("Copy the list"), partial(_copy, self.model.problems))
        menu.popup(self.view.viewport().mapToGlobal(point))


def _copy(problems: list[Problem]) -> None:
    QApplication.clipboard().setText("\n".join(map(str, problems)))


def _switch(picture: str, title: str, is_on: bool) -> QToolButton:
    switch = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    switch.setIcon(icon(picture))
    switch.setToolTip(title)
    switch.setAccessibleName(title)
    switch.setCheckable(True)
    switch.setChecked(is_on)
    return switch


def _table(model: ProblemModel) -> QTableView:
    view = QTableView(showGrid=False, wordWrap=False)
    view.setModel(model)
    view.setAccessibleName(tr("Problems"))
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    view.setTabKeyNavigation(False)
    view.setMinimumHeight(40)
    letter = view.fontMetrics().horizontalAdvance("0")
    rows, columns = view.verticalHeader(), view.horizontalHeader()
    rows.setMinimumSectionSize(1)
    rows.setDefaultSectionSize(view.fontMetrics().height() + 6)
    columns.setSectionResizeMode(MESSAGE, QHeaderView.ResizeMode.Stretch)
    for column, letters in ((FILE, 18), (LINE, 9), (CODE, 18)):
        columns.resizeSection(column, letters * letter)
    for header in (rows, columns):
        header.hide()
    return view
