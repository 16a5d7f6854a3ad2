"""One sitting of the random user: a new window on a new project, some steps, and the checks after each."""

import gc
import random
import signal
import sys
import threading
import time
import traceback
from collections import Counter
from contextlib import ExitStack, suppress
from unittest import mock

from PySide6.QtCore import QEvent, QEventLoop, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from izvod.app.editing.tab import EditorTab
from izvod.app.window.startup import make_window
from izvod.core import IzvodError
from tests.app.random_user import edition
from tests.app.random_user.catalogue import only_catalogue
from tests.app.random_user.checks import Fault, Intent, TextWatch
from tests.app.random_user.sandbox import confined
from tests.app.random_user.user import RandomUser
from tests.repository.postgres import OWNER

_LONGEST_PAUSE = 2100
"""Milliseconds. Timers up to this long, that of the recovery copy among them, fire when the user pauses."""
_PATIENCE_SECONDS = 120
_MOST_CPU_SECONDS = 10
_STEPS_SHOWN = 15
_STEPS_PER_PAINTING = 40
# The offscreen platform has no window manager and no graphics card.
_HARMLESS = ("This plugin does not support", "RHI", "QRhi", "ulkan", "GPU")


class Sitting:
    """With a `server`, the project is a team's, and the server is sometimes stopped."""

    def __init__(self, seed, folder, server=None, tally=None):
        self.seed, self.folder, self.server = seed, folder, server
        self.random = random.Random(seed)
        self.tally = Counter() if tally is None else tally
        self.steps, self.errors, self.watches = [], [], {}
        self.intent = Intent()
        self.is_server_down = False

    def run(self, steps, script=()):
        """`script` has functions of the user, which are taken as the first steps."""
        with ExitStack() as stack:
            self._begin(stack)
            try:
                user = RandomUser(self)
                for step in [*script, *[RandomUser.act] * steps]:
                    signal.setitimer(signal.ITIMER_VIRTUAL, _MOST_CPU_SECONDS)
                    step(user)
                    self.tally["steps"] += 1
                    self._follow_step(is_hurried=step is RandomUser.act and self.random.random() < 0.1)
                    if not self.bench.window.isVisible():
                        break
                self._follow_step(is_hurried=False)
                for watch in self.watches.values():
                    watch.check_undo()
            except Exception as error:
                cause = str(error) if isinstance(error, Fault) else traceback.format_exc()
                last = "\n".join(f"  {number}. {step}" for number, step in [*enumerate(self.steps, 1)][-_STEPS_SHOWN:])
                kind = "a team's project" if self.server else "one desk"
                raise Fault(f"Seed {self.seed}, {kind}: {cause}\nThe last steps:\n{last}") from None

    def switch_server(self):
        with self.sandbox.lifted():
            (self.server.start if self.is_server_down else self.server.stop)()
        self.is_server_down = not self.is_server_down

    def change_elsewhere(self, tab):
        """Only adds, so that whatever the tab then lacks is the window's fault. A clash shows both readings."""
        at = self.random.choice((b"</p>", b"</l>", b"</head>"))
        with suppress(IzvodError):
            if tab.path:
                texts, work = tab.origin.project.texts, tab.origin.node.id
                texts.save(work, texts.read(work).replace(at, b" elsewhere" + at, 1))
                self.bench.state.poll()
            elif tab.file.is_relative_to(self.files):
                tab.file.write_bytes(tab.file.read_bytes().replace(at, b" elsewhere" + at, 1))

    def rest(self, pause=False):
        """Wait for the background work. With `pause`, the timers that wait for a pause fire now."""
        self._wait()
        if pause:
            for timer in self.bench.window.findChildren(QTimer):
                if timer.isActive() and timer.isSingleShot() and timer.interval() <= _LONGEST_PAUSE:
                    timer.stop()
                    timer.timeout.emit()
            self._wait()

    def _begin(self, stack):
        database = self.server.new_url() if self.server else ""
        self.sandbox = stack.enter_context(confined(self.folder, stack.enter_context(only_catalogue())))
        stack.enter_context(mock.patch.dict("os.environ", IZVOD_USER=OWNER))
        stack.enter_context(mock.patch.object(sys, "excepthook", lambda _, error, __: self._note_error(error)))
        stack.enter_context(mock.patch.object(threading, "excepthook", lambda hook: self._note_error(hook.exc_value)))
        stack.callback(qInstallMessageHandler, qInstallMessageHandler(self._note_warning))
        stack.callback(signal.signal, signal.SIGVTALRM, signal.signal(signal.SIGVTALRM, _hung))
        stack.callback(signal.setitimer, signal.ITIMER_VIRTUAL, 0)
        self.files, self.project_folder = self.sandbox.folder / "files", self.sandbox.folder / "project"
        edition.make_files(self.files)
        project = edition.make_project(self.project_folder, database)
        QApplication.clipboard().clear()
        self.bench = make_window()
        stack.callback(self._end)
        # Painting costs more than all the rest, so it is done only now and then.
        self.bench.window.setUpdatesEnabled(False)
        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(0.005)
        self._heartbeat = QTimer(self.bench.window, interval=50)
        self._heartbeat.start()
        self.bench.tabs.added.connect(self._watch)
        stack.enter_context(mock.patch.object(EditorTab, "closed", _checked_before_closing(self._closing)))
        self.bench.state.open(project)
        self.rest()

    def _end(self):
        self.watches.clear()
        if self.is_server_down:
            self.switch_server()
        QApplication.clipboard().clear()
        self.bench.window.shut_down()
        self.bench.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _follow_step(self, is_hurried):
        """A hurried user takes the next step while the last one's background work is still under way."""
        window = self.bench.window
        if is_hurried or not window.isVisible():
            QApplication.processEvents()
        else:
            self.rest(pause=self.random.random() < 0.15)
        if len(self.steps) % _STEPS_PER_PAINTING == 0:
            window.setUpdatesEnabled(True)
            QApplication.processEvents()
            window.setUpdatesEnabled(False)
        self._raise_errors()
        if any(tab.isHidden() and tab.isAncestorOf(window.focusWidget()) for tab in self.watches):
            raise Fault("a tab that is out of sight has the keyboard")
        for watch in self.watches.values():
            watch.check(self.intent, can_read=not self.is_server_down)
        if not is_hurried and not (QApplication.activeModalWidget() or QApplication.activePopupWidget()):
            self.intent = Intent()
        if len(self.steps) % 50 == 0:
            gc.collect(0)

    def _wait(self):
        deadline, tasks = time.monotonic() + _PATIENCE_SECONDS, self.bench.tasks
        QApplication.processEvents()
        while not tasks.idle and self.bench.window.isVisible() and not self.errors:
            if time.monotonic() > deadline:
                raise Fault("the background work does not end")
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _raise_errors(self):
        if problems := self.errors + self.sandbox.breaches:
            raise Fault(problems[0])

    def _watch(self, tab):
        if isinstance(tab, EditorTab):
            self.watches[tab] = TextWatch(tab)

    def _closing(self, tab):
        if watch := self.watches.pop(tab, None):
            if tab.modified() and not self.intent.discards:
                self.errors.append(f"“{tab.title()}” was closed with unsaved changes")
            try:
                watch.check(self.intent, can_read=False)
                watch.check_undo()
            except Fault as fault:
                self.errors.append(str(fault))

    def _note_error(self, error):
        """The window shows an `IzvodError` as an ordinary message, wherever it comes from."""
        if isinstance(error, IzvodError):
            self.bench.messages.status(str(error))
        else:
            self.errors.append("an unexpected error\n" + "".join(traceback.format_exception(error)))

    def _note_warning(self, kind, _, text):
        if kind not in (QtMsgType.QtDebugMsg, QtMsgType.QtInfoMsg) and not any(part in text for part in _HARMLESS):
            self.errors.append(f"a warning from Qt: {text}")


def _checked_before_closing(check, closed=EditorTab.closed):
    return lambda tab: (check(tab), closed(tab))


def _hung(*_):
    raise Fault(f"one step has taken {_MOST_CPU_SECONDS} seconds of CPU")
