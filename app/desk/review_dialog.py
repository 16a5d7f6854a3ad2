"""A list of proposed changes, each with a tick and its place on the scan."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox

from izvod.app.desk.desk import Desk
from izvod.app.desk.view_state import word_image
from izvod.app.desk.words.loupe import Loupe
from izvod.app.widgets.controls import PanelKeys, button, choices, column, row
from izvod.app.widgets.excerpts import Excerpt, ExcerptDelegate
from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column
from izvod.app.window.labels import plain_label
from izvod.core.i18n import tr
from izvod.pipelines.proofing.changes import Amendment

_ROWS_IN_SIGHT = 15


class ReviewDialog(QDialog):
    def __init__(
        self,
        desk: Desk,
        title: str,
        action: str,
        amendments: Sequence[Amendment],
        apply: Callable[[list[Amendment]], object],
    ) -> None:
        super().__init__(desk.tab)
        self._desk, self._amendments, self._apply = desk, amendments, apply
        self._ticked = {one for one in amendments if one.advised}
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        reasons = sorted({one.why for one in amendments})
        self.kind = choices({"": tr("All"), **{why: why for why in reasons}}, tr("Reason"))
        self.kind.setMinimumContentsLength(28)
        self.loupe, self.summary = Loupe(), plain_label("", muted=True)
        columns: list[TableColumn[Amendment]] = [
            tick_column(self._ticked.__contains__),
            TableColumn(tr("Page"), lambda one: one.page, 8),
            TableColumn(tr("In the text now"), lambda one: one.before + one.old + one.after),
            TableColumn(tr("Would become"), lambda one: one.before + one.new + one.after),
            TableColumn(tr("Reason"), lambda one: one.why, min(40, max(map(len, reasons)) + 2)),
        ]
        self.table = ObjectTable(title, columns if any(reasons) else columns[:-1])
        # Side by side, since a struck-out dash or quote cannot be told from its replacement.
        for place, is_new in ((2, False), (3, True)):
            self.table.setItemDelegateForColumn(place, ExcerptDelegate(self.table, partial(self._excerpt, is_new)))
        buttons = QDialogButtonBox()
        self.ok = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self._submit)
        buttons.rejected.connect(self.reject)
        every = button(tr("Tick or untick all"), lambda: self.toggle(self.table.rows))
        top, bottom = row(self.kind, every, None), row(self.summary, buttons, grow=self.summary)
        column(self, top, self.table, self.loupe, bottom, grow=self.table, margin=10)
        self.ok.setDefault(True)
        every.setVisible(len(amendments) > 1)
        self.kind.setVisible(len(reasons) > 1)
        self.loupe.setVisible(any(sheet.scan for sheet in desk.proof.sheets))
        PanelKeys(self.table, {"Space": lambda: self.toggle(self.table.chosen()), "Return": self.ok.click})
        self.table.tick_clicked.connect(lambda row: self.toggle([row]))
        self.table.picked.connect(self._show_place)
        self.kind.currentIndexChanged.connect(self._filter)
        self._filter()
        self.resize(1040, 230 + min(max(len(amendments), 3), _ROWS_IN_SIGHT) * self.table.rowHeight(0))
        self.table.setFocus()

    def toggle(self, amendments: Sequence[Amendment]) -> None:
        if self._ticked.issuperset(amendments):
            self._ticked.difference_update(amendments)
        else:
            self._ticked.update(amendments)
        self.table.viewport().update()
        self._count()

    def done(self, result: int) -> None:
        self._desk.bench.tasks.forget((self._desk, "review"))
        super().done(result)

    def _filter(self) -> None:
        self.table.show_rows([one for one in self._amendments if self.kind.currentData() in ("", one.why)])
        self.table.pick(0)
        self._count()

    def _count(self) -> None:
        counts = tr("Ticked: {count} of {total}", count=len(self._ticked), total=len(self._amendments))
        self.summary.setText(f"{counts}  ·  {tr('Space ticks and unticks')}")
        self.ok.setEnabled(bool(self._ticked))

    def _excerpt(self, is_new: bool, number: int) -> Excerpt:
        one = self.table.rows[number]
        text = one.new if is_new else one.old
        return Excerpt(one.before, "", text if text.strip() else "␣" * len(text), one.after)

    def _show_place(self) -> None:
        if chosen := self.table.chosen():
            offset = chosen[0].offset
            self._desk.ask(
                "review", lambda proof: word_image(proof, offset), lambda found: self.loupe.show_word(*found)
            )

    def _submit(self) -> None:
        self.accept()
        with self._desk.bench.messages.reporting():
            self._apply([one for one in self._amendments if one in self._ticked])
