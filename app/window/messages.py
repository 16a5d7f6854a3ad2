"""Messages, questions and file dialogs. Nothing here blocks, and every text is shown as plain text."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QInputDialog,
    QLabel,
    QMainWindow,
    QMessageBox,
    QPushButton,
    QSplitter,
    QWidget,
)

from izvod.core import Cancelled, IzvodError
from izvod.core.files import user_error
from izvod.core.i18n import tr
from izvod.core.system import allowed_name

_MOST_LINES = 14


def documents_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))


class Messages:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self.folder = Path.home()
        """Where the next file dialog starts."""
        self.project_folder: Path | None = None

    def status(self, text: str) -> None:
        self._window.statusBar().showMessage(text, 10_000)

    def inform(self, text: str, details: str = "") -> None:
        self._box(QMessageBox.Icon.Information, text, details).open()

    def error(self, error: IzvodError | str) -> None:
        if isinstance(error, Cancelled):
            self.status(str(error))
        else:
            self.status("")
            self._box(QMessageBox.Icon.Warning, str(error)).open()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show an error that the user can act on, and carry on after the block."""
        try:
            yield
        except Exception as error:
            if not (shown := user_error(error)):
                raise
            self.error(shown)

    def confirm(self, question: str, yes: str, then: Callable[[], object], risky: bool = False) -> None:
        """Where the step is `risky`, Enter alone cancels it."""
        box = self.choose(question, {yes: then})
        if risky and isinstance(cancel := box.escapeButton(), QPushButton):
            box.setDefaultButton(cancel)

    def choose(self, question: str, answers: dict[str, Callable[[], object]], cancel: bool = True) -> QMessageBox:
        """Offer a button per answer. The first is the default; with no Cancel, Escape gives it too."""
        box = self._box(QMessageBox.Icon.Question, question)
        buttons = {box.addButton(label, QMessageBox.ButtonRole.AcceptRole): then for label, then in answers.items()}
        first = next(iter(buttons))
        box.setDefaultButton(first)
        box.setEscapeButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole) if cancel else first)

        def answered() -> None:
            with self.reporting():
                for button, then in buttons.items():
                    if button is box.clickedButton():
                        then()

        box.finished.connect(answered)
        box.open()
        return box

    def ask_text(self, title: str, prompt: str, then: Callable[[str], object], text: str = "") -> None:
        dialog = QInputDialog(self._parent())
        dialog.setLabelText(prompt)
        dialog.setTextValue(text)
        for label in dialog.findChildren(QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
        dialog.resize(440, dialog.sizeHint().height())
        self._ask(dialog, title, lambda: then(dialog.textValue()))

    def offer_to_open(self, text: str, target: Path | str) -> None:
        box = self._box(QMessageBox.Icon.Information, text)
        box.addButton(tr("Open"), QMessageBox.ButtonRole.AcceptRole)
        box.addButton(tr("Close"), QMessageBox.ButtonRole.RejectRole)
        box.accepted.connect(lambda: self.open_outside(target))
        box.open()

    def open_outside(self, target: Path | str) -> None:
        """Hand a file, a folder or a web address to the program that this computer has for it."""
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(target) if isinstance(target, Path) else QUrl(target)):
            self.inform(tr("This computer has no program set to open {place}. Open it by hand.", place=target))

    def pick_files(self, title: str, filter: str, then: Callable[[list[Path]], object]) -> None:
        self._pick(self._file_dialog(QFileDialog.FileMode.ExistingFiles, filter), title, then)

    def pick_file(self, title: str, filter: str, then: Callable[[Path], object]) -> None:
        self._pick(self._file_dialog(QFileDialog.FileMode.ExistingFile, filter), title, lambda paths: then(paths[0]))

    def pick_folder(self, title: str, then: Callable[[Path], object]) -> None:
        dialog = self._file_dialog(QFileDialog.FileMode.Directory, "")
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        self._pick(dialog, title, lambda paths: then(paths[0]))

    def pick_save(self, title: str, suggested_name: str, filter: str, then: Callable[[Path], object]) -> None:
        dialog = self._file_dialog(QFileDialog.FileMode.AnyFile, filter)
        if self.folder == self.project_folder:
            # What is handed to others does not belong among the project's own files.
            dialog.setDirectory(str(documents_folder() if documents_folder().is_dir() else Path.home()))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(suggested_name).suffix)
        dialog.selectFile(allowed_name(suggested_name))

        def follow(chosen: str) -> None:
            """The name takes the suffix of the kind of file that is chosen."""
            if suffix := re.search(r"\*(\.\w+)", chosen):
                dialog.setDefaultSuffix(suffix[1])

        dialog.filterSelected.connect(follow)
        self._pick(dialog, title, lambda paths: then(paths[0]))

    def _file_dialog(self, mode: QFileDialog.FileMode, filter: str) -> QFileDialog:
        dialog = QFileDialog(self._parent(), directory=str(self.folder), filter=filter)
        dialog.setFileMode(mode)
        # Qt's own Russian lacks these two.
        dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("Look in:"))
        dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Kind of file:"))
        dialog.setViewMode(QFileDialog.ViewMode.List)
        dialog.resize(820, 500)
        if (sides := dialog.findChild(QSplitter)) is not None:
            sides.setSizes([150, 650])
        return dialog

    def _pick(self, dialog: QFileDialog, title: str, then: Callable[[list[Path]], object]) -> None:
        def picked() -> None:
            paths = [Path(name) for name in dialog.selectedFiles()]
            self.folder = paths[0].parent
            then(paths)

        self._ask(dialog, title, picked)

    def _ask(self, dialog: QDialog, title: str, then: Callable[[], object]) -> None:
        dialog.setWindowTitle(title)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def accepted() -> None:
            with self.reporting():
                then()

        dialog.accepted.connect(accepted)
        dialog.open()

    def _box(self, icon: QMessageBox.Icon, text: str, details: str = "") -> QMessageBox:
        lines = text.splitlines()
        if len(lines) > _MOST_LINES:
            text, details = "\n".join([*lines[:_MOST_LINES], "…"]), f"{text}\n{details}"
        box = QMessageBox(icon, tr("Izvod"), text, parent=self._parent())
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        box.setDetailedText(details)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return box

    def _parent(self) -> QWidget:
        """An open dialog, so that the message stands above it; never another message, which may close first."""
        modal = QApplication.activeModalWidget()
        passing = isinstance(modal, QMessageBox | QFileDialog | QInputDialog)
        return modal if modal is not None and modal.isVisible() and not passing else self._window
