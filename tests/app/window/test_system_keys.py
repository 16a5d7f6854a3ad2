from unittest.mock import Mock

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit

from izvod.app.window.commands.shortcuts import ShortcutFilter
from izvod.dtd.grammar import load_grammar
from izvod.dtd.markup import skeleton
from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.widget.markup_editor import MarkupEditor
from tests.stand_ins import pretend

CONTROL, ALT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier
ARROWS = ("Left", "Right", "Up", "Down")
# From Apple's lists of keyboard shortcuts, in Qt's words: Ctrl is Command, Alt is Option, Meta is Control.
KEPT_BY_MACOS = [
    *(f"Ctrl+{key}" for key in ("H", "Alt+H", "M", "Alt+M", "Tab", "Shift+Tab", "`", "Alt+D", "Alt+Esc", "F5")),
    *(f"Ctrl+{key}" for key in ("Shift+Q", "Shift+3", "Shift+4", "Shift+5", "Meta+Q", "Meta+F", "Meta+D")),
    *(f"{held}+Space" for held in ("Ctrl", "Ctrl+Shift", "Ctrl+Alt", "Ctrl+Meta", "Meta", "Meta+Alt")),
    *(f"{held}+{arrow}" for held in ("Alt", "Alt+Shift", "Ctrl", "Ctrl+Shift", "Meta") for arrow in ARROWS),
    *(f"{held}+{key}" for held in ("Alt", "Alt+Shift") for key in "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-=,.;'[]/"),
    "F11",
]


def test_on_macos_each_command_keeps_keys_that_the_system_leaves_free(bench, monkeypatch):
    def keys():
        return [sequence.toString() for command in bench.commands for sequence in bench.commands.keys(command.id)]

    usual = keys()
    pretend("darwin", monkeypatch)
    assert len(set(keys()) - {""}) == len(usual)
    assert not set(keys()) & {QKeySequence(name).toString() for name in KEPT_BY_MACOS}
    monkeypatch.undo()


@pytest.mark.parametrize(("platform", "held"), [("win32", CONTROL | ALT), ("darwin", ALT)])
def test_a_letter_typed_with_altgr_or_option_is_no_shortcut(qtbot, monkeypatch, platform, held):
    qtbot.addWidget(field := QLineEdit())
    field.installEventFilter(ShortcutFilter(field, commands=Mock()))
    pretend(platform, monkeypatch)
    QApplication.sendEvent(field, QKeyEvent(QEvent.Type.KeyPress, ord("Е"), held, "ѣ"))
    assert field.text() == "ѣ"


@pytest.mark.parametrize(("platform", "passed"), [("linux", "а"), ("darwin", "слова")])
def test_option_moves_by_words_on_macos_with_the_tags_hidden(qtbot, monkeypatch, platform, passed):
    markup = skeleton("Опытъ", "<p>два слова</p>").encode()
    qtbot.addWidget(editor := MarkupEditor(load_grammar()))
    editor.load(markup, "\n")
    editor.draw(Appearance(), ViewMode.HIDDEN)
    editor.gotoPos(end := markup.rindex(b"</p>"))
    pretend(platform, monkeypatch)
    QApplication.sendEvent(editor, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Left, ALT))
    assert markup[editor.currentPos() : end].decode() == passed
