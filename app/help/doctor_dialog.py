"""Shows what `izvod doctor` found."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QWidget

from izvod.app.doctor import Requirement
from izvod.app.window.labels import plain_label
from izvod.app.window.theme import colour, icon
from izvod.core.i18n import tr


class DoctorDialog(QDialog):
    def __init__(self, parent: QWidget, findings: list[Requirement], preface: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check this computer"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(720)
        grid = QGridLayout(self)
        grid.setColumnStretch(2, 1)
        grid.setHorizontalSpacing(14)
        grid.setContentsMargins(14, 14, 14, 14)
        if preface:
            grid.addWidget(plain_label(preface), 0, 0, 1, 3)
        for row, finding in enumerate(findings, 1):
            mark = QLabel()
            drawn = icon("check-circle", colour("good")) if finding.present else icon("close-circle", colour("error"))
            mark.setPixmap(drawn.pixmap(18, 18))
            mark.setAccessibleName(tr("installed") if finding.present else tr("MISSING"))
            detail = plain_label(finding.detail, muted=finding.present)
            detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            for column, widget in enumerate((mark, plain_label(finding.purpose, wrap=False), detail)):
                grid.addWidget(widget, row, column)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        grid.addWidget(buttons, len(findings) + 1, 0, 1, 3)
