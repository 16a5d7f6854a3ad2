import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from izvod.app.window.startup import make_application, make_window


@pytest.fixture(scope="session")
def qapp():
    return make_application()


@pytest.fixture
def bench(qtbot, own_home):
    """The real window, shown, with every feature."""
    bench = make_window()
    qtbot.waitExposed(bench.window)
    bench.window.activateWindow()
    yield bench
    bench.window.shut_down()
    bench.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def settle(bench, qtbot):
    """Waits until the window has no work in hand."""

    def wait():
        # Twice, since a finished job often starts the next one from a timer.
        for _ in range(2):
            qtbot.wait(5)
            qtbot.waitUntil(lambda: bench.tasks.idle, timeout=180_000)

    return wait


@pytest.fixture
def project(bench, settle, tmp_path):
    """A new, empty project, open in the window."""
    from izvod.repository import Project

    project = Project.create(tmp_path / "Проектъ 1", "Опытное издание")
    bench.state.open(project)
    settle()
    return project
