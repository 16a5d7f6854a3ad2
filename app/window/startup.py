"""Makes the application and the window, installs the features, and runs until the user quits."""

import gc
import sys
from importlib import import_module
from pathlib import Path

# Before any video driver: Mesa's brings the system's libxml2, and an lxml loaded later crashes by calling into it.
import lxml.etree  # noqa: F401
from PySide6.QtCore import QEvent, QLibraryInfo, QLocale, QTranslator
from PySide6.QtWidgets import QApplication

from izvod.app.window.background.garbage_collector import GarbageCollector
from izvod.app.window.commands.shell_commands import add_shell_commands
from izvod.app.window.faults import catch_faults
from izvod.app.window.main_window import MainWindow
from izvod.app.window.projects.manager import ProjectManager
from izvod.app.window.projects.welcome import Welcome
from izvod.app.window.saved_state import SavedState
from izvod.app.window.style import IconStyle
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import language
from izvod.core.system import shortest_switch_interval

FEATURES = (
    "editing",
    "variants",
    "annotation",
    "project",
    "problems",
    "preview",
    "importing",
    "word",
    "desk",
    "building",
    "macros",
    "help",
)


def make_application() -> QApplication:
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    # Workers hand the interpreter back this often, so that a keystroke never waits long behind them.
    sys.setswitchinterval(shortest_switch_interval())
    application = QApplication(["izvod"])
    application.setApplicationName("Izvod")
    application.setDesktopFileName("izvod")
    application.setStyle(IconStyle())
    translate_qt(application)
    return application


def translate_qt(application: QApplication) -> QTranslator:
    """Put Qt's own buttons, file dialogs and calendars into the user's language."""
    system = QLocale.system()
    QLocale.setDefault(system if system.name().startswith(language()) else QLocale(language()))
    translator = QTranslator(application)
    if translator.load(f"qtbase_{language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
    return translator


def make_window(start: Path | None = None, resume: bool = False) -> Workbench:
    """Show the window on a project or a file; with `resume` and neither, on what was open last time."""
    saved_state = SavedState()
    window = MainWindow(saved_state)
    bench = window.bench
    projects = ProjectManager(bench, saved_state)
    add_shell_commands(window, projects)
    for feature in FEATURES:
        import_module(f"izvod.app.{feature}.feature").install(bench)
    window.set_welcome(Welcome(bench.commands, saved_state, projects.open))
    window.dropped.connect(projects.take_dropped)
    window.menus.rebuild()
    window.show()
    bench.settings.reload()
    last = saved_state.get("last_project") if resume else ""
    if start and start.is_file():
        bench.tabs.open(TextPlace(file=start))
    elif start:
        projects.open(start)
    elif last and Path(last).is_dir():
        projects.open(Path(last))
    elif resume:
        projects.restore_tabs()
    return bench


def run(start: Path | None) -> int:
    from izvod.app.editing.preload import keep_warm
    from izvod.app.help.first_start import check_computer_once
    from izvod.app.preview.sandboxed_view import start_engine

    # Workers start with the project, before the `GarbageCollector` takes over.
    gc.disable()
    application = make_application()
    start_engine()
    bench = make_window(start, resume=True)
    if not bench.window.screen().availableGeometry().adjusted(0, 0, -1, 0).contains(bench.window.frameGeometry()):
        bench.window.showMaximized()
    sys.excepthook = catch_faults(bench)
    GarbageCollector(application)
    keep_warm(bench)
    check_computer_once(bench)
    status = application.exec()
    delete_windows()
    return status


def delete_windows() -> None:
    """Each with its children, before Python ends.

    PySide would delete what is left in any order. A button in a form's row may then go first, free the window that its
    slot holds, and be deleted a second time with it.
    """
    for window in QApplication.topLevelWidgets():
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
