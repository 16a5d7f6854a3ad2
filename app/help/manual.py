"""The manual, as F1 opens it."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QFont,
    QImage,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QTextBrowser, QVBoxLayout, QWidget

import izvod.docs
from izvod.app.window.theme import icon
from izvod.core.i18n import language, tr

_FOLDER = Path(izvod.docs.__file__).parent
_PICTURE_WIDTH = 680


def page_path(name: str) -> Path:
    """A page in the user's language where there is one, and else in English."""
    translated = _FOLDER / language() / f"{name}.md"
    return translated if translated.is_file() else _FOLDER / f"{name}.md"


class _ManualBrowser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(self.source().resolved(name).toLocalFile())
        ratio = self.devicePixelRatio()
        if picture.width() > _PICTURE_WIDTH:
            picture = picture.scaledToWidth(int(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture


class ManualWindow(QWidget):
    """The manual's own window, which stays visible while the user works."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("Manual"))
        # At the right, clear of the tree and the toolbar that the steps speak of.
        screen = parent.screen().availableGeometry()
        self.setGeometry(screen.right() - 790, screen.top() + 100, 780, min(860, screen.height() - 120))
        self.browser = _ManualBrowser(openLinks=False)
        self.browser.setFont(QFont(self.font().family(), self.font().pointSize() + 1))
        self.browser.document().setDocumentMargin(22)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.sourceChanged.connect(self._typeset)
        back = QPushButton(icon("arrow-left"), tr("Back"))
        back.setEnabled(False)
        back.clicked.connect(self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        contents = QPushButton(tr("Contents"))
        contents.clicked.connect(lambda: self.show_page("index"))
        self.search = QLineEdit(placeholderText=tr("Find on this page"), clearButtonEnabled=True)
        self.search.returnPressed.connect(self._find)
        row = QHBoxLayout()
        for widget in (back, contents, self.search):
            row.addWidget(widget)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 0)
        column.addLayout(row)
        column.addWidget(self.browser)
        self.setFocusProxy(self.browser)

    def show_page(self, name: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(page_path(name)))
        self.show()
        self.raise_()
        self.activateWindow()

    def _follow(self, link: QUrl) -> None:
        address = self.browser.source().resolved(link)
        if not address.isLocalFile():
            QDesktopServices.openUrl(address)
        elif address.path().endswith(".md"):
            self.browser.setSource(address)
            self.browser.scrollToAnchor(address.fragment())

    def _find(self) -> None:
        if not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())

    def _typeset(self) -> None:
        """Adds what Qt's Markdown lacks: anchors at headings, air around them and in tables, wrapped examples."""
        document = self.browser.document()
        block = document.begin()
        while block.isValid():
            layout, cursor = block.blockFormat(), QTextCursor(block)
            layout.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
            if layout.headingLevel():
                layout.setTopMargin(22)
                layout.setBottomMargin(8)
            if layout.nonBreakableLines():
                layout.setNonBreakableLines(False)
                layout.setBackground(self.palette().window())
            cursor.setBlockFormat(layout)
            if layout.headingLevel():
                cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
                look = cursor.charFormat()
                look.setAnchor(True)
                look.setAnchorNames([re.sub(r"[^\w -]", "", block.text()).lower().replace(" ", "-")])
                cursor.setCharFormat(look)
            block = block.next()
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(5)
                grid.setTopMargin(8)
                grid.setBottomMargin(8)
                grid.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                grid.setBorderCollapse(True)
                grid.setBorderBrush(self.palette().mid())
                table.setFormat(grid)
