"""The registry of commands, from which menus, the toolbar, the palette, shortcuts and the reference come."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from izvod.app.window.messages import Messages
from izvod.app.window.settings.model import WindowSettings
from izvod.app.window.theme import icon
from izvod.core.i18n import tr
from izvod.core.system import native_keys


@dataclass(frozen=True)
class Command:
    id: str
    title: str
    """In English, marked with `later`."""
    run: Callable[[], object]
    menu: str = ""
    group: int = 0
    keys: tuple[str, ...] = ()
    icon: str = ""
    enabled: Callable[[], bool] = lambda: True
    checked: Callable[[], bool] | None = None
    submenu: str = ""


class CommandRegistry(QObject):
    changed = Signal()
    """A command was added or removed."""

    def __init__(self, window: QWidget, settings: WindowSettings, messages: Messages) -> None:
        super().__init__(window)
        self._window = window
        self._settings = settings
        self._messages = messages
        self._commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}
        self._enabled: dict[str, bool] = {}
        self._default_keys: dict[str, str] = {}
        self._refreshing = QTimer(self, singleShot=True, interval=0)
        self._refreshing.timeout.connect(self.refresh)
        settings.changed.connect(self._restyle)

    def __contains__(self, id: str) -> bool:
        return id in self._commands

    def __iter__(self) -> Iterator[Command]:
        return iter(list(self._commands.values()))

    def add(self, *commands: Command) -> None:
        for command in commands:
            self._claim(command)
            action = QAction(tr(command.title).replace("&", "&&"), self._window)
            action.setObjectName(command.id)
            action.setCheckable(command.checked is not None)
            action.triggered.connect(lambda _=False, id=command.id: self.run(id))
            self._commands[command.id], self._actions[command.id] = command, action
            self._window.addAction(action)
            self._bind(command)
        self.changed.emit()

    def remove(self, id: str) -> None:
        del self._commands[id]
        self._enabled.pop(id, None)
        self._default_keys = {keys: owner for keys, owner in self._default_keys.items() if owner != id}
        action = self._actions.pop(id)
        self._window.removeAction(action)
        action.deleteLater()
        self.changed.emit()

    def action(self, id: str) -> QAction:
        """The command's action, ready to be shown."""
        if self._refreshing.isActive():
            self.refresh()
        action = self._actions[id]
        # Icons are drawn on demand: most are in menus that are never opened.
        if self._commands[id].icon and action.icon().isNull():
            action.setIcon(icon(self._commands[id].icon))
        return action

    def run(self, id: str) -> None:
        command = self._commands[id]
        if command.enabled():
            with self._messages.reporting():
                command.run()
        self.refresh()

    def refresh_soon(self) -> None:
        """Refresh once, however often the present step calls for it."""
        self._refreshing.start()

    def refresh(self) -> None:
        """Ask every command again whether it is enabled and checked."""
        self._refreshing.stop()
        for id, command in self._commands.items():
            # Calls into Qt are what costs here, and this runs at every pause in typing.
            if (enabled := bool(command.enabled())) != self._enabled.get(id):
                self._enabled[id] = enabled
                self._actions[id].setEnabled(enabled)
            if command.checked:
                self._actions[id].setChecked(command.checked())

    def keys(self, id: str) -> list[QKeySequence]:
        """The keys in force: the user's own, or else the defaults that the user has not given to another command."""
        chosen = self._settings.get("shortcuts")
        if id in chosen:
            return _sequences(chosen[id])
        taken = [sequence for keys in chosen.values() for sequence in _sequences(keys)]
        defaults = _sequences([native_keys(keys) for keys in self._commands[id].keys])
        return [sequence for sequence in defaults if sequence not in taken]

    def is_free(self, sequence: QKeySequence) -> bool:
        return sequence.toString() not in self._default_keys and self.with_keys(sequence) is None

    def with_keys(self, sequence: QKeySequence) -> str | None:
        return next((id for id, action in self._actions.items() if sequence in action.shortcuts()), None)

    def _claim(self, command: Command) -> None:
        if command.id in self._commands:
            raise ValueError(f"the command {command.id} is declared twice")
        names = [sequence.toString() for sequence in _sequences(command.keys)]
        for name in names:
            if name in self._default_keys:
                raise ValueError(f"{name} belongs to both {self._default_keys[name]} and {command.id}")
        self._default_keys |= dict.fromkeys(names, command.id)

    def _bind(self, command: Command) -> None:
        action, keys = self._actions[command.id], self.keys(command.id)
        action.setShortcuts(keys)
        shown = f" ({keys[0].toString(QKeySequence.SequenceFormat.NativeText)})" if keys else ""
        action.setToolTip(tr(command.title).removesuffix("…") + shown)

    def _restyle(self) -> None:
        for id, command in self._commands.items():
            self._bind(command)
            if not self._actions[id].icon().isNull():
                self._actions[id].setIcon(icon(command.icon))


def _sequences(keys: str | list[str] | tuple[str, ...]) -> list[QKeySequence]:
    return [QKeySequence(name) for name in ([keys] if isinstance(keys, str) else keys) if name]
