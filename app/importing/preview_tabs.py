"""The tabs that show the chosen file's proof, markup, works and notices."""

from dataclasses import dataclass

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QStackedWidget, QTabWidget, QTextBrowser

from izvod.app.importing.cuts_table import CutProposal, CutsTable
from izvod.app.importing.notice_list import NoticeList
from izvod.app.importing.proof import ProofRow, proof_html, proof_rows
from izvod.app.window.theme import colour
from izvod.core.i18n import tr
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.style_survey import FoundStyle
from izvod.pipelines.intake.conversion import LoadedInput
from izvod.pipelines.intake.cutting.cuts import anchors_of, boundaries_at_level
from izvod.pipelines.intake.cutting.proposal import propose
from izvod.pipelines.intake.cutting.volume import VolumeText
from izvod.pipelines.intake.splitter import split

_ROWS_SHOWN = 150
_MARKUP_SHOWN = 60_000


@dataclass(frozen=True)
class TrialMarking:
    marked: Marked
    findings: list[FoundStyle]
    rows: list[ProofRow]
    works: list[str]
    proposal: CutProposal | None
    """Where the user is to tick the headings."""


def try_marking(loaded: LoadedInput, rules: MarkingRules, split_level: int, ticking: bool) -> TrialMarking:
    marked, findings = loaded.mark(rules)
    pieces, proposal = [], None
    if split_level or ticking:
        volume = VolumeText(marked.markup)
        pieces = split(volume, boundaries_at_level(volume, split_level, marked.title), marked.title)
        proposal = (
            CutProposal(loaded.source.paths[0], volume, anchors_of(volume), propose(volume, rules)) if ticking else None
        )
    works = [" › ".join([*(section.title for section in piece.sections), piece.title]) for piece in pieces]
    return TrialMarking(marked, findings, proof_rows(marked.markup), works or [marked.title], proposal)


class ImportPreviewTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[ProofRow] = []
        self._example = ""
        self.proof = QTextBrowser()
        self.proof.setOpenLinks(False)
        muted, accent = colour("muted").name(), colour("accent").name()
        style = f".role {{color: {muted}; font-size: small}} .aside {{color: {muted}}} .link {{color: {accent}}}"
        self.proof.document().setDefaultStyleSheet(style)
        self.markup = QPlainTextEdit()
        self.markup.setReadOnly(True)
        self.markup.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.works, self.notices = QListWidget(), NoticeList()
        self.cuts = CutsTable()
        self.cuts.counted.connect(self._count_works)
        self.works_tab = QStackedWidget()
        self.works_tab.addWidget(self.works)
        self.works_tab.addWidget(self.cuts)
        self.addTab(self.proof, tr("Preview"))
        self.addTab(self.markup, tr("Markup"))
        self.addTab(self.works_tab, "")
        self.addTab(self.notices, "")

    def show_trial(self, trial: TrialMarking) -> None:
        self._rows = trial.rows
        self.show_example(self._example)
        markup = trial.marked.markup
        self.markup.setPlainText(markup if len(markup) < _MARKUP_SHOWN else f"{markup[:_MARKUP_SHOWN]}…")
        self.works.clear()
        self.works.addItems(trial.works)
        self.notices.show_notices(trial.marked.notices)
        self._count_works(len(trial.works))
        if trial.proposal:
            if self.works_tab.currentWidget() is not self.cuts:
                self.setCurrentWidget(self.works_tab)
            self.cuts.show_proposal(trial.proposal)
        self.works_tab.setCurrentWidget(self.cuts if trial.proposal else self.works)
        self.setTabText(3, tr("Notices: {count}", count=len(trial.marked.notices)))

    @property
    def is_cutting(self) -> bool:
        return self.currentWidget() is self.works_tab and self.works_tab.currentWidget() is self.cuts

    def _count_works(self, count: int) -> None:
        self.setTabText(2, tr("Works: {count}", count=count))

    def show_example(self, example: str) -> None:
        """Start the proof just before these words. Only a stretch is drawn, so that a novel is no slower."""
        self._example = example
        words = example[:30]
        found = (position for position, row in enumerate(self._rows) if row.text.startswith(words))
        within = (position for position, row in enumerate(self._rows) if words in row.text)
        start = max(next(found, None) or next(within, 0), 2) - 2 if words else 0
        content = proof_html(self._rows[start : start + _ROWS_SHOWN])
        if len(self._rows) > start + _ROWS_SHOWN:
            content += f'<p class="aside">{tr("The text goes on. Choose a style or a look to see its place.")}</p>'
        self.proof.setHtml(content)
