"""Makes Scintilla's background wrapping wait while the user types.

After a long text is opened or resized, Scintilla wraps it in slices of 10 to 20 ms, and each edit sends it back to the
edited line. A key would always wait behind a slice. Scintilla has no call to put this off, so its idle timer is noted
when it fires, and held for a moment after each edit. What is on the screen is wrapped at once in any case.
"""

from PySide6.QtCore import QObject, QTimer
from shiboken6 import isValid

from izvod.editor.widget.scintilla import ScintillaEditor

_REST_MILLISECONDS = 700


class DeferredWrapping(QObject):
    def __init__(self, engine: ScintillaEditor) -> None:
        super().__init__(engine)
        self._core = next(child for child in engine.children() if "ScintillaQt" in child.metaObject().className())
        self._idle: QTimer | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self._resume)
        engine.styleNeeded.connect(self._notice)
        engine.verticalRangeChanged.connect(self._notice)
        engine.edited.connect(self._hold)

    def _notice(self) -> None:
        sender = self._core.sender()
        if isinstance(sender, QTimer) and sender.interval() == 0:
            self._idle = sender

    def _hold(self) -> None:
        # Scintilla deletes the timer when the wrapping is done.
        if self._idle is not None and isValid(self._idle):
            self._idle.stop()
            self._rest.start()

    def _resume(self) -> None:
        if self._idle is not None and isValid(self._idle):
            self._idle.start()
