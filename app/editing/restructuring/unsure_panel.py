"""The list of the marker's unsure decisions, which is worked through from the keyboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QToolButton

from izvod.app.editing.panels.base import CurrentTextPanel
from izvod.app.editing.restructuring.edits import DIGITS, KINDS, restructure
from izvod.app.widgets.controls import PanelKeys, column
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import Tabs
from izvod.core import Refused
from izvod.core.i18n import tr, tr_plural
from izvod.editor.restructuring import unsure_decisions
from izvod.editor.restructuring.passages import PassageKind
from izvod.editor.restructuring.unsure_decisions import UnsureDecision

_BUTTONS_IN_ROW = 6


class UnsurePanel(CurrentTextPanel):
    def __init__(self, tabs: Tabs, tasks: TaskRunner) -> None:
        super().__init__(tabs)
        self._tasks = tasks
        self._listed: tuple[object, int] | None = None
        # The shape of the decision that was settled last, and the answer.
        self._last: tuple[tuple[str, ...], PassageKind | None] | None = None
        self.table: ObjectTable[UnsureDecision] = ObjectTable(
            tr("Unsure decisions"),
            [
                TableColumn(tr("Page"), lambda one: one.page, 6),
                TableColumn(tr("Marked as"), _kind_name, 16),
                TableColumn(tr("Text"), lambda one: one.words[:300]),
            ],
            key=lambda one: one.start,
            single=True,
        )
        self.summary = plain_label("", muted=True)
        answers: dict[str, tuple[str, Callable[[], object]]] = {
            "Enter": (tr("It is right"), partial(self.answer, None))
        }
        answers |= {DIGITS[kind]: (tr(title), partial(self.answer, kind)) for kind, title in KINDS.items()}
        answers["="] = (tr("The same for those like it"), self.answer_alike)
        grid = QGridLayout()
        grid.setSpacing(0)
        for number, (key, (title, run)) in enumerate(answers.items()):
            button = QToolButton(autoRaise=True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setText(f"{key}  {title}")
            button.clicked.connect(lambda _=False, run=run: run())
            grid.addWidget(button, *divmod(number, _BUTTONS_IN_ROW))
        column(self, self.summary, self.table, grid, grow=self.table, margin=2).setSpacing(2)
        keys = {name: run for key, (_, run) in answers.items() for name in (key, f"Num+{key}")}
        keys |= {"Return": keys["Enter"], "Num++": keys["="], "Ctrl+Z": self._take_back, "Esc": self._leave}
        PanelKeys(self.table, keys)
        self.table.picked.connect(self._show_passage)
        self.setFocusProxy(self.table)

    def begin(self) -> None:
        """Take the focus, at the first decision from the caret on."""
        self._list_now(self.tab.selection[0] if self.tab else 0)
        self.table.setFocus()

    def answer(self, kind: PassageKind | None) -> None:
        """Say what the chosen passage is. None confirms it."""
        if not self._is_fresh():
            self.begin()
        elif chosen := self.table.chosen():
            self._settle(chosen, kind)

    def answer_alike(self) -> None:
        """Give the last answer for every decision that is set like the one that it was for."""
        chosen = self.table.chosen()
        if not self._is_fresh():
            self.begin()
        elif self._last and (alike := self._alike()):
            row = self.table.rows.index(chosen[0]) if chosen else 0
            place = sum(one not in alike for one in self.table.rows[:row])
            if self._settle(alike, self._last[1]) and self.table.rows:
                self.table.pick(min(place, len(self.table.rows) - 1))

    def text_changed(self) -> None:
        if self.tab is None:
            self._fill(None, [])
        elif not self._is_fresh():
            work = partial(self._tasks.text_workers.call, unsure_decisions.decisions, self.tab.snapshot().data)
            self._tasks.latest(self, work, partial(self._fill, (self.tab, self.tab.revision)))

    def _settle(self, chosen: list[UnsureDecision], kind: PassageKind | None) -> bool:
        assert self.tab
        row = self.table.rows.index(chosen[0])
        try:
            restructure(self.tab, lambda text: unsure_decisions.settle(text, {one.start for one in chosen}, kind))
        except Refused as refusal:
            self.summary.setText(str(refusal))
            return False
        self._last = chosen[0].shape, kind
        self._list_now(row=row)
        return True

    def _take_back(self) -> None:
        if self.tab and self.tab.editor.can_step(back=True):
            self.tab.editor.step_history(back=True)
            self._last = None
            self._list_now(self.tab.editor.positionFromLine(self.tab.position[0] - 1))

    def _leave(self) -> None:
        if self.tab:
            self.tab.go_to_offset(self.tab.selection[0])

    def _is_fresh(self) -> bool:
        return self.tab is not None and self._listed == (self.tab, self.tab.revision)

    def _alike(self) -> list[UnsureDecision]:
        return [one for one in self.table.rows if self._last and one.shape == self._last[0]]

    def _list_now(self, offset: int = 0, row: int | None = None) -> None:
        """The next key must find the list up to date, so this does not wait for a worker."""
        self._tasks.forget(self)
        if self.tab:
            self._fill((self.tab, self.tab.revision), found := unsure_decisions.decisions(self.tab.snapshot().data))
            if found:
                first = next((number for number, one in enumerate(found) if one.end > offset), 0)
                self.table.pick(first if row is None else row % len(found))
                self._show_passage()

    def _fill(self, listed: tuple[object, int] | None, found: list[UnsureDecision]) -> None:
        if listed is None or self._listed is None or listed[0] is not self._listed[0]:
            self._last = None
        self._listed = listed
        self.table.show_rows(found)
        summary = tr_plural("{count} unsure decision is left.", "{count} unsure decisions are left.", count=len(found))
        if self._last and (alike := self._alike()):
            answer = tr(KINDS[self._last[1]]) if self._last[1] else tr("It is right")
            hint = tr_plural(
                "{count} passage is set like the last one. Press = to answer “{answer}” for it.",
                "{count} passages are set like the last one. Press = to answer “{answer}” for them.",
                count=len(alike),
                answer=answer,
            )
            summary = f"{summary} {hint}"
        self.summary.setText(summary if found else tr("This text has no unsure decisions."))

    def _show_passage(self) -> None:
        if self.tab and self._is_fresh() and (chosen := self.table.chosen()):
            self.tab.select(chosen[0].start, chosen[0].end, focus=False)


def _kind_name(decision: UnsureDecision) -> str:
    return tr(KINDS[decision.kind]) if decision.kind else f"<{decision.element}>"
