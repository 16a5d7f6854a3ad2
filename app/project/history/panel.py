"""The History panel: the selected work's stage, what keeps it from the next one, and its versions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from izvod.app.project.history.versions import VersionRow, restore, texts_of, why_sent_back
from izvod.app.widgets.controls import NoticeLabel, button, column, heading, row
from izvod.app.widgets.formatting import moment, status_phrases, tint
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.theme import colour, stage_colour
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project


@dataclass(frozen=True)
class _WorkHistory:
    work: Node
    texts: list[VersionRow]
    queue: list[str]
    sent_back: str


def _read(project: Project, id: int) -> _WorkHistory | None:
    node = project.tree.get(id)
    if not node.is_work:
        return None
    return _WorkHistory(node, texts_of(project, node), project.assignments.queue(node), why_sent_back(project, node))


class _StageStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(6)
        self.stage, self.stages = 0, 1

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            step = (self.width() + 3) / self.stages
            for number in range(self.stages):
                painter.setBrush(stage_colour(self.stage) if number < self.stage else tint(colour("muted"), 50))
                painter.drawRoundedRect(QRectF(number * step, 0, step - 3, self.height()), 3, 3)


class HistoryPanel(EmptyState):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(QWidget())
        self._bench = bench
        self._history: _WorkHistory | None = None
        self.caption = heading()
        self.work_status = plain_label("", muted=True)
        self.sent_back, self.obstacles = NoticeLabel(), NoticeLabel()
        self._strip = _StageStrip()
        self.table = ObjectTable[VersionRow](
            tr("Versions"),
            [
                TableColumn(
                    tr("Version"),
                    lambda text: text.label,
                    7,
                    lambda text: stage_colour(text.stage) if text.stage else colour("error"),
                ),
                TableColumn(tr("Who and why"), lambda text: f"{text.author}, {moment(text.date)}\n{text.message}"),
            ],
            key=lambda text: text.key,
            lines=2,
        )
        self._advance = button(tr("Advance"), partial(bench.commands.run, "work.advance"))
        self._send_back = button(tr("Send back…"), partial(bench.commands.run, "work.send_back"))
        self._compare = button(tr("Compare"), self.compare)
        self._compare.setToolTip(tr("One selected version with the one before it, or two with each other"))
        self._restore = button(tr("Restore"), self._restore_chosen)
        self._dismiss = button(tr("Dismiss the draft"), self._dismiss_chosen)
        parts = (
            self.caption,
            self._strip,
            self.work_status,
            self.sent_back,
            self.obstacles,
            row(self._advance, self._send_back, None),
        )
        buttons = row(self._compare, self._restore, self._dismiss, None)
        column(self.content, *parts, self.table, buttons, grow=self.table, margin=6)
        self.content.setFocusProxy(self.table)
        self._live = LiveReload(self, bench, self._reload)
        self._gates = LiveReload(self, bench)
        bench.state.selection_changed.connect(self._leave)
        self.table.picked.connect(self._enable)
        self.table.opened.connect(self.compare)

    def compare(self) -> None:
        from izvod.app.project.history.comparison import open_comparison

        if self._history:
            open_comparison(self._bench, self._history.work, self._history.texts, self.table.chosen())

    def _leave(self) -> None:
        self._history = None
        self.table.show_rows([])
        self.obstacles.warn("")
        self._enable()
        self._live.forget()
        self._gates.forget()
        self._live.outdate()

    def _reload(self) -> None:
        project, selection = self._bench.state.project, self._bench.state.selection
        if project and len(selection) == 1:
            self._live.read(partial(_read, project, selection[0]), self._show_history, self.show_hint)
        else:
            self._show_history(None)

    def _show_history(self, history: _WorkHistory | None) -> None:
        self._history = history
        if history is None:
            self.show_hint(tr("Select one work in the tree to see its versions."))
            return
        project, work = self._bench.project, history.work
        if not history.texts:
            self.show_hint(tr("This work has no text yet. Double-click it in the tree to start one."))
            return
        stages = project.settings.stages
        self.caption.setText(f"{work.title[:90]} — {project.stages.label(work.stage)}")
        self._strip.stage, self._strip.stages = work.stage, len(stages)
        self._strip.update()
        waiting = [tr("waiting: {people}", people=", ".join(history.queue))] if history.queue else []
        self.work_status.setText(", ".join([*status_phrases(project, work), *waiting]))
        self.work_status.setVisible(bool(self.work_status.text()))
        self.sent_back.fail(history.sent_back)
        self._advance.setEnabled(work.stage < stages[-1].number)
        self._send_back.setEnabled(work.stage > stages[0].number)
        self.table.show_rows(history.texts[::-1])
        self._enable()
        self.show_content()
        if self._advance.isEnabled():
            self._gates.read(partial(project.stages.obstacles, work), partial(self._show_obstacles, work))
        else:
            self._show_obstacles(work, [])

    def _show_obstacles(self, work: Node, obstacles: list[str]) -> None:
        intro = tr("To become “{stage}”:", stage=self._bench.project.stages.label(work.stage + 1))
        self.obstacles.warn("\n".join([intro, *(f"• {one}" for one in obstacles)]) if obstacles else "")

    def _enable(self) -> None:
        chosen, current = self.table.chosen(), self._history.work.version if self._history else ""
        self._compare.setEnabled(len(self.table.rows) > 1 and len(chosen) <= 2)
        self._restore.setEnabled(len(chosen) == 1 and chosen[0].label != current)
        self._dismiss.setVisible(len(chosen) == 1 and bool(chosen[0].draft))

    def _restore_chosen(self) -> None:
        assert self._history
        restore(self._bench, self._history.work, self.table.chosen()[0])

    def _dismiss_chosen(self) -> None:
        bench, project, draft = self._bench, self._bench.project, self.table.chosen()[0].draft
        bench.messages.confirm(
            tr("Take this draft off the list? Do so once its changes are in the text."),
            tr("Dismiss the draft"),
            lambda: bench.tasks.run(tr("Dismiss the draft"), lambda _: project.texts.dismiss_draft(draft)),
        )
