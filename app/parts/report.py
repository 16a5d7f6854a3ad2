"""A list of things that need attention after a long step, each leading to its work."""

from typing import NamedTuple

from izvod.app.parts.controls import column, heading
from izvod.app.parts.tables import Column, Table
from izvod.app.window.tabs import Place, Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr


class Finding(NamedTuple):
    subject: str
    message: str
    work: str = ""


class ReportTab(Tab):
    def __init__(self, bench: Workbench, title: str, summary: str, findings: list[Finding]) -> None:
        super().__init__()
        self.key = title
        self.summary = heading(summary)
        self.table = Table[Finding](
            title,
            [
                Column(tr("Where"), lambda one: one.subject, 26, is_path=True),
                Column(tr("What is wrong"), lambda one: one.message),
            ],
            lines=2,
        )
        self.table.setWordWrap(True)
        self.table.show_rows(findings)
        self.table.opened.connect(lambda one: bench.tabs.open(Place(one.work)) if one.work else None)
        column(self, self.summary, self.table, grow=self.table)
        self.setFocusProxy(self.table)


def show_report(bench: Workbench, title: str, summary: str, findings: list[Finding]) -> None:
    if old := bench.tabs.find(title):
        bench.tabs.discard([old])
    bench.tabs.add(ReportTab(bench, title, summary, findings))
