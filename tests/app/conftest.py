import gc
from functools import partial

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication

from izvod.app.window.startup import make_application, make_window

LONGEST_PAUSE = 300
"""Milliseconds. Longer timers, such as that of the crash copy, are waited for by the tests that need them."""


@pytest.fixture(scope="session")
def qapp():
    application = make_application()
    yield application
    # The offscreen platform frees what is on the clipboard only after Python has gone, which crashes.
    application.clipboard().clear()


@pytest.fixture
def qtbot(qtbot):
    """With waits long enough for a busy machine."""
    for name in ("waitUntil", "waitExposed", "waitActive", "waitSignal"):
        setattr(qtbot, name, partial(getattr(qtbot, name), timeout=120_000))
    return qtbot


@pytest.fixture(autouse=True)
def collect_on_this_thread():
    """As the window's own `GarbageCollector` does: a widget that a worker thread frees can crash Qt."""
    gc.disable()
    yield
    gc.collect(0)
    gc.enable()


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
    """Waits until the window has no work in hand, and none that a short pause would start."""

    def is_at_rest():
        pauses = (timer for timer in bench.window.findChildren(QTimer) if timer.isSingleShot() and timer.isActive())
        return bench.tasks.idle and all(timer.interval() > LONGEST_PAUSE for timer in pauses)

    def wait():
        # Twice, since a finished job may start the next one from a posted event.
        for _ in range(2):
            qtbot.wait(5)
            qtbot.waitUntil(is_at_rest, timeout=180_000)

    return wait


@pytest.fixture
def project(bench, settle, tmp_path):
    """A new, empty project, open in the window."""
    from izvod.repository import Project

    project = Project.create(tmp_path / "Проектъ 1", title="Опытное издание")
    bench.state.open(project)
    settle()
    return project
