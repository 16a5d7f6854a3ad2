"""The half of the desk that shows the scan, the work's pages and how far the reading has got."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QCheckBox, QProgressBar, QSizePolicy, QToolButton, QWidget

from izvod.app.desk.scan_view import ScanView
from izvod.app.desk.thumbnails import Thumbnails
from izvod.app.parts.controls import column, row
from izvod.app.window.widgets import EmptyState, plain_label
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.editor.proofing.dossier import Dossier
from izvod.editor.proofing.sheets import Sheet
from izvod.pipelines.ocr.record import PageRecord, around

_BUTTONS = ("desk.next_doubt", "desk.zoom_out", "desk.zoom_fit", "desk.zoom_in", "desk.recognise_zone")


class ScanPane(QWidget):
    def __init__(self, bench: Workbench, dossier: Dossier) -> None:
        super().__init__()
        self._dossier = dossier
        self.scan = ""
        self.view = ScanView()
        self.thumbnails = Thumbnails(bench.tasks, dossier.path)
        self.summary = plain_label("", wrap=False, muted=True)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(format=tr("Read: %v of %m"))
        self.progress.setAccessibleName(tr("Pages read"))
        self.tick = QCheckBox(tr("Page read"))
        self.tick.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tick.setToolTip(bench.commands.action("desk.page_done").toolTip())
        self.tick.clicked.connect(lambda: bench.commands.run("desk.tick"))
        self._page = EmptyState(self.view)
        buttons = [QToolButton(autoRaise=True) for _ in _BUTTONS]
        for button, id in zip(buttons, _BUTTONS, strict=True):
            button.setDefaultAction(bench.commands.action(id))
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        top = row(self.summary, *buttons, grow=self.summary)
        middle = row(self.thumbnails, self._page, grow=self._page)
        bottom = row(self.progress, self.tick, grow=self.progress)
        top.setContentsMargins(8, 0, 0, 0)
        bottom.setContentsMargins(6, 3, 6, 3)
        bottom.setSpacing(10)
        column(self, top, middle, bottom, grow=middle, margin=0).setSpacing(0)
        self.view.zone_changed.connect(lambda: self._name_the_button(buttons[-1]))

    def show_pages(self, pages: list[Sheet], sheet: Sheet, doubts: int) -> None:
        read = self._dossier.read
        self.thumbnails.show_pages(pages, read, pages.index(sheet) if sheet in pages else None)
        self.progress.setRange(0, max(1, len(pages)))
        self.progress.setValue(sum(page.scan in read for page in pages))
        self.tick.setChecked(sheet.scan in read)
        self.tick.setEnabled(sheet in pages)
        facts = [tr("p. {page}", page=sheet.label) if sheet.label else "", tr("doubtful words: {count}", count=doubts)]
        self.summary.setText("  ·  ".join(filter(None, facts)))

    def show_scan(self, scan: str, image: QImage, record: PageRecord | None) -> None:
        if scan != self.scan or image.size() != self.view.image.size():
            boxes = [word.box for word in record.words()] if record else []
            self.scan = scan
            self.view.show_page(image, around(boxes) if boxes else None)
        if not image.isNull():
            self._page.show_content()
        elif scan:
            self._page.show_hint(tr("The scan {name} is missing or cannot be read.", name=scan))
        else:
            self._page.show_hint(tr("This part of the text has no scan."))

    def _name_the_button(self, button: QToolButton) -> None:
        """A drawn zone needs a plain next step."""
        style = Qt.ToolButtonStyle
        button.setToolButtonStyle(style.ToolButtonTextBesideIcon if self.view.zone else style.ToolButtonIconOnly)
