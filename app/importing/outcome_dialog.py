"""The dialog that shows an import's notices, and the doubtful links to accept or reject."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from izvod.app.importing.notice_list import NoticeList
from izvod.app.window.labels import plain_label, plain_tip
from izvod.app.window.theme import icon
from izvod.app.window.workbench import Workbench
from izvod.core import Progress
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.intake import Intake, accept_offers, reject_offers
from izvod.pipelines.intake.losses.comparison import LOST_TEXT
from izvod.repository import Project

_MOST_OFFERS = 2000


class OutcomeDialog(QDialog):
    def __init__(self, bench: Workbench, project: Project, title: str, summary: str, intake: Intake) -> None:
        super().__init__(bench.window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._bench = bench
        self._project = project
        self._offers = intake.offers[:_MOST_OFFERS]
        self._verdicts: dict[int, str] = {}
        self.links = QTreeWidget()
        self.notices = NoticeList()
        self.notices.show_notices(intake.notices)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(summary))
        tabs = QTabWidget()
        buttons = QDialogButtonBox()
        roles = QDialogButtonBox.ButtonRole
        if self._offers:
            self._list_offers()
            tabs.addTab(self.links, tr("Doubtful links: {count}", count=len(intake.offers)))
            layout.addWidget(plain_label(tr("Links that you leave undecided are offered again next time."), muted=True))
            buttons.addButton(tr("&Accept"), roles.ResetRole).clicked.connect(lambda: self._decide("check"))
            buttons.addButton(tr("&Reject"), roles.ResetRole).clicked.connect(lambda: self._decide("close"))
            self._save = buttons.addButton(tr("Save decisions"), roles.AcceptRole)
            self._save.setEnabled(False)
        if intake.notices:
            tabs.addTab(self.notices, tr("Notices: {count}", count=len(intake.notices)))
        if any(notice.code == LOST_TEXT for notice in intake.notices):
            tabs.setCurrentWidget(self.notices)
        if tabs.count():
            layout.addWidget(tabs)
            self.resize(1040 if self._offers else 760, 460)
        buttons.addButton(tr("Close"), roles.RejectRole)
        buttons.accepted.connect(self._store)
        buttons.rejected.connect(self.reject)
        layout.addWidget(buttons)
        bench.state.opened.connect(self.reject)

    def _list_offers(self) -> None:
        links = self.links
        links.setHeaderLabels([tr("Words"), tr("Link to"), tr("Context"), tr("Why it is doubtful"), tr("Work")])
        links.setRootIsDecorated(False)
        links.setUniformRowHeights(True)
        links.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        undecided = icon("help")
        for offer in self._offers:
            texts = [offer.words, offer.label, offer.context, offer.doubt, offer.path]
            item = QTreeWidgetItem(links, texts)
            item.setIcon(0, undecided)
            for column, text in enumerate(texts):
                item.setToolTip(column, plain_tip(text))
        for column, width in enumerate((120, 150, 430, 170)):
            links.setColumnWidth(column, width)
        links.setCurrentIndex(links.model().index(0, 0))

    def _decide(self, verdict: str) -> None:
        """`verdict` is the name of its icon. Accepting one of several alternatives rejects the others."""
        rows = sorted(index.row() for index in self.links.selectionModel().selectedRows())
        chosen = {self._offers[row].place: row for row in reversed(rows)}
        verdicts = dict.fromkeys(rows, verdict)
        if verdict == "check":
            rivals = (row for row, offer in enumerate(self._offers) if chosen.get(offer.place, row) != row)
            verdicts |= dict.fromkeys(rivals, "close")
        self._verdicts |= verdicts
        for row, name in verdicts.items():
            if item := self.links.topLevelItem(row):
                item.setIcon(0, icon(name))
                font = item.font(1)
                font.setBold(name == "check")
                font.setStrikeOut(name == "close")
                item.setFont(1, font)
        self._save.setEnabled(bool(self._verdicts))
        following = (row for row in range(max(rows, default=0), len(self._offers)) if row not in self._verdicts)
        if (row := next(following, -1)) >= 0:
            self.links.setCurrentIndex(self.links.model().index(row, 0))

    def _store(self) -> None:
        project, messages = self._project, self._bench.messages
        accepted, rejected = (
            [self._offers[row] for row, given in self._verdicts.items() if given == verdict]
            for verdict in ("check", "close")
        )

        def work(progress: Progress) -> None:
            with project.transaction():
                accept_offers(project, accepted)
                reject_offers(project, rejected)

        message = tr_plural(
            "{count} link was accepted, and {rejected} rejected.",
            "{count} links were accepted, and {rejected} rejected.",
            count=len(accepted),
            rejected=len(rejected),
        )
        self._bench.tasks.run(tr("Storing works"), work, lambda _: messages.status(message))
        self.accept()
