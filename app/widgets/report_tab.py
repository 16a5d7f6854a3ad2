"""A list of things that need attention after a long step, each leading to its work."""

from typing import NamedTuple

from izvod.app.widgets.controls import column, heading
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr


class ReportRow(NamedTuple):
    subject: str
    message: str
    work: str = ""


class ReportTab(Tab):
    def __init__(self, bench: Workbench, title: str, summary: str, findings: list[ReportRow]) -> None:
        super().__init__()
        self.key = title
        self.summary = heading(summary)
        self.table = ObjectTable[ReportRow](
            title,
            [
                TableColumn(tr("Where"), lambda one: one.subject, 26, is_path=True),
                TableColumn(tr("What is wrong"), lambda one: one.message),
            ],
            lines=2,
        )
        self.table.setWordWrap(True)
        self.table.show_rows(findings)
        self.table.opened.connect(lambda one: bench.tabs.open(TextPlace(one.work)) if one.work else None)
        column(self, self.summary, self.table, grow=self.table)
        self.setFocusProxy(self.table)


def show_report(bench: Workbench, title: str, summary: str, findings: list[ReportRow]) -> None:
    bench.tabs.replace(ReportTab(bench, title, summary, findings))
