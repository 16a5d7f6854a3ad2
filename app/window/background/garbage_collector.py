"""Python's garbage collector, run at times of our choosing.

Left alone it runs in whichever thread happens to allocate, where destroying a widget can crash Qt, and its full passes
hold up typing for a tenth of a second.
"""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_YOUNG_MILLISECONDS = 3000
_YOUNG_PASSES_PER_FULL = 40


class GarbageCollector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._passes = 0
        gc.disable()
        # What is loaded by now stays for good, and need never be looked at again.
        gc.freeze()
        timer = QTimer(self, interval=_YOUNG_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(0)
            self._passes += 1
        # A full pass waits until the user is in another program, but not for ever.
        away = QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive
        if self._passes > _YOUNG_PASSES_PER_FULL * (1 if away else 10):
            gc.collect()
            self._passes = 0
