"""The half of the desk that shows the scan, the work's pages and how far the reading has got."""

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QImage, QKeySequence
from PySide6.QtWidgets import QCheckBox, QMenu, QProgressBar, QToolButton, QWidget

from izvod.app.desk.scan.thumbnails import Thumbnails
from izvod.app.desk.scan.view import ScanView
from izvod.app.widgets.controls import button, column, row
from izvod.app.window.labels import EmptyState
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.ocr.record import PageRecord, around
from izvod.pipelines.proofing.materials import ProofMaterials
from izvod.pipelines.proofing.sheets import Sheet

_TOOLS = ("desk.zoom_out", "desk.zoom_fit", "desk.zoom_in", "desk.recognise_zone")


class ScanPane(QWidget):
    def __init__(self, bench: Workbench, materials: ProofMaterials) -> None:
        super().__init__()
        self._materials = materials
        self.scan = ""
        self.view = ScanView()
        self.thumbnails = Thumbnails(bench.tasks, materials.path)
        self._commands = commands = bench.commands
        self.doubts = button("", lambda: commands.run("desk.next_doubt"))
        self.doubts.setToolTip(commands.action("desk.next_doubt").toolTip())
        self.left_out = button("", lambda: commands.run("desk.bring_back"))
        self.left_out.setToolTip(tr("Click a dashed frame on the scan, and bring its text back"))
        self.left_out.hide()
        self.progress = QProgressBar(format=tr("Read: %v of %m"))
        self.progress.setAccessibleName(tr("Pages read"))
        self.tick = QCheckBox(self._with_keys(tr("Page read"), "desk.page_done"))
        self.tick.setToolTip(commands.action("desk.page_done").toolTip())
        self.tick.clicked.connect(lambda is_read: commands.run("desk.page_done" if is_read else "desk.tick"))
        self._page = EmptyState(self.view)
        tools = [QToolButton(autoRaise=True) for _ in _TOOLS]
        for tool, id in zip(tools, _TOOLS, strict=True):
            tool.setIconSize(QSize(20, 20))
            tool.setDefaultAction(commands.action(id))
        for control in (self.doubts, self.left_out, self.tick, *tools):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        top = row(self.doubts, None, *tools)
        middle = row(self.thumbnails, self._page, grow=self._page)
        bottom = row(self.progress, self.left_out, self.tick, grow=self.progress)
        top.setContentsMargins(6, 2, 2, 2)
        bottom.setContentsMargins(6, 3, 6, 3)
        bottom.setSpacing(10)
        column(self, top, middle, bottom, grow=middle, margin=0).setSpacing(0)
        self.thumbnails.customContextMenuRequested.connect(self._show_page_menu)
        self.thumbnails.doubleClicked.connect(lambda: commands.run("desk.renumber"))
        self.view.zone_changed.connect(lambda: self._name_the_button(tools[-1]))

    def show_pages(self, pages: list[Sheet], sheet: Sheet, doubts: int) -> None:
        read = self._materials.read
        self.thumbnails.show_pages(pages, read, pages.index(sheet) if sheet in pages else None)
        self.progress.setRange(0, max(1, len(pages)))
        self.progress.setValue(sum(page.scan in read for page in pages))
        self.tick.setChecked(sheet.scan in read)
        self.tick.setEnabled(sheet in pages)
        self.doubts.setText(
            self._with_keys(
                tr_plural("{count} doubtful word", "{count} doubtful words", count=doubts), "desk.next_doubt"
            )
        )

    def show_scan(self, scan: str, image: QImage, record: PageRecord | None) -> None:
        if scan != self.scan or image.size() != self.view.image.size():
            boxes = [word.box for word in record.words()] if record else []
            self.scan = scan
            self.view.show_page(image, around(boxes) if boxes else None)
        self.view.left_out = [line.box for line in record.left_out()] if record else []
        count = len(self.view.left_out)
        self.left_out.setText(self._with_keys(tr("Left out: {count}", count=count), "desk.bring_back"))
        self.left_out.setVisible(count > 0)
        self.view.viewport().update()
        if not image.isNull():
            self._page.show_content()
        elif scan:
            self._page.show_hint(tr("The scan {name} is missing or cannot be read.", name=scan))
        else:
            self._page.show_hint(tr("This part of the text has no scan."))

    def _show_page_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        ids = (one.id for one in self._commands if one.menu == "proofing" and one.submenu == "Pages")
        menu.addActions([self._commands.action(id) for id in ids])
        menu.popup(self.thumbnails.viewport().mapToGlobal(point))

    def _with_keys(self, label: str, command: str) -> str:
        """The day's two steps show their keys, so that they are learnt at once."""
        keys = [one.toString(QKeySequence.SequenceFormat.NativeText) for one in self._commands.keys(command)]
        return f"{label} ({keys[0]})" if keys else label

    def _name_the_button(self, tool: QToolButton) -> None:
        """A drawn zone needs a plain next step."""
        style = Qt.ToolButtonStyle
        tool.setToolButtonStyle(style.ToolButtonTextBesideIcon if self.view.zone else style.ToolButtonIconOnly)
