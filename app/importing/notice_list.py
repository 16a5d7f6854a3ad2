"""An import's notices under the titles of their groups."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from izvod.pipelines.formatted import Notice
from izvod.pipelines.intake.notice_groups import group_notices


class NoticeList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_notices(self, notices: Iterable[Notice]) -> None:
        self.clear()
        bold = self.font()
        bold.setBold(True)
        for group in group_notices(notices):
            title = QListWidgetItem(group.title, self)
            title.setFont(bold)
            title.setBackground(self.palette().alternateBase())
            self.addItems(group.lines)
