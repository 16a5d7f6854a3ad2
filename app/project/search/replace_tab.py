"""Replacing across many works: every match is seen first, and the whole replacement can be undone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit

from izvod.app.project.search.condition_dialog import saved_scopes
from izvod.app.widgets.also_button import AlsoButton
from izvod.app.widgets.controls import NoticeLabel, PanelKeys, button, choices, column, offer, row
from izvod.app.widgets.excerpts import Excerpt, ExcerptDelegate
from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress, Refused
from izvod.core.i18n import in_context, tr, tr_plural
from izvod.dtd.text.matches import withheld_notice
from izvod.repository import ReplacementMatches
from izvod.repository.model import Match

T = TypeVar("T")


class ReplaceTab(Tab):
    key = "replace"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("Replace in many works"))
        self._bench = bench
        self._skipped: set[Match] = set()
        self._request = 0
        """Counts edits of the form, so that a preview made for an earlier one is never shown."""
        self.sought, self.replacement = QLineEdit(), QLineEdit()
        self.scope = choices({}, tr("Works"))
        self.options = {
            "case": QCheckBox(tr("Match case")),
            "words": QCheckBox(tr("Whole words")),
            "regex": QCheckBox(tr("Regular expression")),
            "markup": QCheckBox(tr("In tags too")),
        }
        self.options["case"].setChecked(True)
        self.options["regex"].setToolTip(tr("A regular expression; \\1 in the replacement is its first group"))
        self.also = AlsoButton()
        self.notice, self.summary = NoticeLabel(), plain_label("", muted=True)
        self.table = ObjectTable[Match](
            tr("Matches"),
            [
                tick_column(lambda match: match not in self._skipped),
                TableColumn(tr("Work"), lambda match: match.path, 20, is_path=True),
                TableColumn(tr("Line"), lambda match: match.line, 6),
                TableColumn(
                    tr("Proposed change"), lambda match: f"{match.before}[{match.old} → {match.new}]{match.after}"
                ),
            ],
        )
        self.table.setItemDelegateForColumn(3, ExcerptDelegate(self.table, self._excerpt))
        self._results = EmptyState(self.table)
        self._apply = button(tr("Replace"), self.apply)
        form = QFormLayout()
        form.addRow(tr("Find"), self.sought)
        form.addRow(tr("Replace with"), self.replacement)
        form.addRow(
            tr("Works"), row(self.scope, button(tr(in_context("verb", "Preview")), self.preview), grow=self.scope)
        )
        bottom = row(button(tr("Undo the last replacement…"), self.undo), self.summary, self._apply, grow=self.summary)
        column(
            self,
            form,
            row(*self.options.values(), self.also, None),
            self.notice,
            self._results,
            bottom,
            grow=self._results,
        )
        self.setFocusProxy(self.sought)
        PanelKeys(self.table, {"Space": lambda: self.toggle(self.table.chosen())})
        self.table.tick_clicked.connect(lambda row: self.toggle([row]))
        self.table.opened.connect(lambda match: bench.tabs.open(TextPlace(match.path, line=match.line, column=1)))
        for line in (self.sought, self.replacement):
            line.returnPressed.connect(self.preview)
            line.textChanged.connect(self._reset)
        for box in self.options.values():
            box.toggled.connect(self._reset)
        self.also.changed.connect(self._reset)
        self.scope.currentIndexChanged.connect(self._reset)

    def closed(self) -> None:
        self._request += 1

    def take_selection(self) -> None:
        project, ids = self._bench.project, self._bench.state.selection
        scopes = {}
        if ids:
            one = tr("Only “{title}”", title=project.tree.get(ids[0]).title[:80])
            scopes[project.selections.where_for(ids)] = (
                one if len(ids) == 1 else tr("The selection ({count})", count=len(ids))
            )
        scopes |= saved_scopes(project.selections.saved())
        offer(self.scope, scopes, next(iter(scopes)))
        self._reset()

    def take_words(self, old: str, new: str, where: str, scope: str) -> None:
        """Preview one whole word for another, in the works that `where` chooses and `scope` names."""
        self.take_selection()
        self.scope.insertItem(0, scope, where)
        self.scope.setCurrentIndex(0)
        self.sought.setText(old)
        self.replacement.setText(new)
        for name, box in self.options.items():
            box.setChecked(name in ("case", "words"))
        self.preview()

    def preview(self) -> None:
        replacing, options = (
            self._bench.project.replacing,
            {name: box.isChecked() for name, box in self.options.items()},
        )
        find, replacement, where = self.sought.text(), self.replacement.text(), self.scope.currentData()
        also = self.also.names()
        self._reset()
        self._bench.tabs.save_works()
        self._run(
            tr("Finding matches"),
            lambda progress: replacing.preview(find, replacement, where=where, also=also, progress=progress, **options),
            self._show,
        )

    def toggle(self, matches: list[Match]) -> None:
        if self._skipped.issuperset(matches):
            self._skipped.difference_update(matches)
        else:
            self._skipped.update(matches)
        self.table.viewport().update()
        self._count()

    def apply(self) -> None:
        replacing = self._bench.project.replacing
        matches = [match for match in self.table.rows if match not in self._skipped]
        message = f"{self.sought.text()} → {self.replacement.text()}"
        self._bench.tabs.save_works(*{match.path for match in matches})

        def done(_: int) -> None:
            self._reset()
            self._results.show_hint(
                tr_plural(
                    "{count} match was replaced. The work has a new version.",
                    "{count} matches were replaced. Each work has a new version.",
                    count=len(matches),
                )
            )

        self._apply.setEnabled(False)
        self._run(tr("Replacing"), lambda progress: replacing.apply(matches, message=message, progress=progress), done)

    def undo(self) -> None:
        history = self._bench.project.history
        change = history.last_change("replace")
        if change is None:
            raise Refused(tr("You have made no replacement that could be undone."))

        def done(_: int) -> None:
            self._reset()
            self._results.show_hint(tr("The replacement is undone in every work."))

        def confirmed() -> None:
            self._bench.tabs.save_works()
            self._run(tr("Undo"), lambda _: history.revert(change), done)

        question = tr("Undo your last replacement in every work that it changed? Later edits are kept.")
        self._bench.messages.confirm(question, tr("Undo"), confirmed)

    def _run(self, label: str, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        bench, request = self._bench, self._request

        def succeeded(result: T) -> None:
            if request == self._request:
                done(result)

        def failed(error: IzvodError) -> None:
            if request == self._request:
                self.notice.fail(str(error))
                self._count()
            else:
                bench.messages.error(error)

        bench.tasks.run(label, work, succeeded, failed)

    def _reset(self) -> None:
        self._request += 1
        self._show(ReplacementMatches(Counter()))
        self._results.show_hint(tr("Preview lists every match. Nothing changes until you press Replace."))

    def _show(self, matches: ReplacementMatches) -> None:
        self._skipped = set()
        left = withheld_notice(matches.withheld)
        self.notice.warn(left and left + " " + tr("To change them too, tick them under “Also”."))
        self.table.clearSelection()
        self.table.show_rows(matches)
        self._count()
        self._results.show_content_or_hint(matches, tr("There are no matches."))

    def _count(self) -> None:
        total = len(self.table.rows)
        self.summary.setText(
            tr("Ticked: {count} of {total}", count=total - len(self._skipped), total=total) if total else ""
        )
        self._apply.setEnabled(total > len(self._skipped))

    def _excerpt(self, number: int) -> Excerpt:
        match = self.table.rows[number]
        if match in self._skipped:
            return Excerpt(match.before, "", match.old, match.after)
        return Excerpt(match.before, match.old, match.new, match.after)
