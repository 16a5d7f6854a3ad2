"""The My work panel: the works assigned to the user or checked out by them."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from izvod.app.project.history.versions import why_sent_back
from izvod.app.widgets.controls import NoticeLabel, column, command_menu, set_context_menu
from izvod.app.widgets.formatting import day, status_phrases
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, work_columns
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import TextPlace
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_CONTEXT = "work.open desk.open | work.advance work.send_back | work.check_out work.check_in work.leave_queue"
_MOST_EXAMINED = 100


def _read(project: Project) -> tuple[list[Node], dict[int, str]]:
    """The works, those sent back coming first, and why they were."""
    works = project.assignments.my_work()
    # A work that is sent back has been at that stage before, so its version cannot be the stage's first.
    revised = [work for work in works if work.has_text and not work.version.endswith(".0")]
    reasons = {work.id: reason for work in revised[:_MOST_EXAMINED] if (reason := why_sent_back(project, work))}
    return sorted(works, key=lambda work: work.id not in reasons), reasons


class MyWorkPanel(EmptyState):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(QWidget())
        self._bench = bench
        self._reasons: dict[int, str] = {}
        columns = work_columns(lambda: bench.project)
        self.table: ObjectTable[Node] = ObjectTable(
            tr("My work"),
            [
                replace(columns["title"], text=self._title, colour=self._ink),
                replace(columns["stage"], title=tr("Ver."), text=lambda work: work.version, width=4),
                replace(columns["due"], text=lambda work: re.sub(r"\W?\d{4}\W?", "", day(work.due)), width=5),
            ],
            key=lambda work: work.id,
            tip=lambda work: "\n".join([work.title, work.path, ", ".join(status_phrases(bench.project, work))]),
        )
        table = self.table
        self.sent_back = NoticeLabel()
        self.sent_back.setMargin(6)
        column(self.content, table, self.sent_back, grow=table, margin=0).setSpacing(0)
        self.content.setFocusProxy(table)
        self._live = LiveReload(self, bench, self._reload)
        set_context_menu(table, command_menu(self, bench.commands, _CONTEXT, self._announce))
        table.picked.connect(self._announce)
        table.opened.connect(lambda work: bench.tabs.open(TextPlace(work.path)))
        bench.state.closing.connect(lambda: table.show_rows([]))

    def _title(self, work: Node) -> str:
        title = f"↩ {work.title}" if work.id in self._reasons else work.title
        if not work.holder:
            return title
        return f"✎ {title}" if work.holder == self._bench.project.user else f"({work.holder}) {title}"

    def _ink(self, work: Node) -> QColor | None:
        return colour("error") if work.id in self._reasons else None

    def _show_reason(self) -> None:
        returned = [work for work in self.table.chosen() or self.table.rows[:1] if work.id in self._reasons]
        self.sent_back.fail(f"{returned[0].title[:60]}\n{self._reasons[returned[0].id]}" if returned else "")

    def _announce(self) -> None:
        self._show_reason()
        self._bench.state.select(work.id for work in self.table.chosen())

    def _reload(self) -> None:
        if project := self._bench.state.project:
            self._live.read(partial(_read, project), self._take)
        else:
            self.show_hint(tr("Open a project to see the work assigned to you."))

    def _take(self, found: tuple[list[Node], dict[int, str]]) -> None:
        works, self._reasons = found
        self.table.show_rows(works)
        self._show_reason()
        self.show_content_or_hint(
            works, tr("Nothing is assigned to you. To take a work, select it in the tree and choose Work › Check out.")
        )
