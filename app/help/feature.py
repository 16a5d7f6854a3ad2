"""The Help menu's commands."""

from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from izvod.app.help.topics import page_in_use
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr
from izvod.core.system import has_linux_desktop


def install(bench: Workbench) -> None:
    bench.commands.add(
        Command(
            "help.manual",
            later("Manual"),
            lambda: _show(bench, page_in_use(bench)),
            "help",
            0,
            ("F1",),
            "help-circle-outline",
        ),
        Command(
            "help.tutorial", later("Tutorial"), partial(_show, bench, "tutorial"), "help", 0, icon="school-outline"
        ),
        Command("help.doctor", later("Check this computer"), partial(_examine, bench), "help", 1, icon="stethoscope"),
        Command(
            "help.desktop",
            later("Add Izvod to the applications menu"),
            partial(_add_to_menu, bench),
            "help",
            1,
            enabled=has_linux_desktop,
        ),
        Command("help.about", later("About Izvod"), partial(_about, bench), "help", 2),
    )
    _DialogHelp(bench)


class _DialogHelp(QObject):
    """Lends the manual's key to each dialog, where the window's own shortcuts do not work."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench = bench
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(new, QWidget) and isinstance(dialog := new.window(), QDialog):
            dialog.addAction(self._bench.commands.action("help.manual"))


def _show(bench: Workbench, page: str) -> None:
    from izvod.app.help.manual import ManualWindow

    # A modal dialog would block any window but its own children.
    owner = QApplication.activeModalWidget() or bench.window
    manual = owner.findChild(ManualWindow, options=Qt.FindChildOption.FindDirectChildrenOnly)
    (manual or ManualWindow(owner)).show_page(page)


def _examine(bench: Workbench) -> None:
    from izvod.app.doctor import examine
    from izvod.app.help.doctor_dialog import DoctorDialog

    bench.tasks.run(
        tr("Check this computer"), lambda _: examine(), lambda found: DoctorDialog(bench.window, found).open()
    )


def _add_to_menu(bench: Workbench) -> None:
    from izvod.app.desktop_entry import install_desktop_entry

    install_desktop_entry()
    bench.messages.inform(tr("Izvod is now in this computer's applications menu."))


def _about(bench: Workbench) -> None:
    from importlib.metadata import version

    purpose = tr("From the printed book to an electronic scholarly edition")
    bench.messages.inform(f"{tr('Izvod')} {version('izvod')}\n\n{purpose}")
