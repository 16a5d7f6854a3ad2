import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox, QVBoxLayout

from izvod.app import preferences
from izvod.app.window.background.task_bar import TaskBar
from izvod.app.window.commands.chooser import Chooser
from izvod.app.window.commands.registry import Command
from izvod.app.window.faults import catch_faults
from izvod.app.window.settings.dialog import SettingsDialog
from izvod.app.window.tabs import Tab
from izvod.app.window.theme import is_dark
from izvod.core import InputError
from izvod.core.folders import user_folder
from tests.app.driving import dialog, open_messages, press, shown_message

CONTROL = Qt.KeyboardModifier.ControlModifier


class Note(Tab):
    key = "note"

    def __init__(self):
        super().__init__()
        self.field = QLineEdit()
        QVBoxLayout(self).addWidget(self.field)
        self.setFocusProxy(self.field)
        self.stored = self.rescued = ""

    def modified(self):
        return self.field.text() != self.stored

    def save(self):
        self.stored = self.field.text()

    def rescue(self):
        self.rescued = self.field.text()


@pytest.fixture
def note(bench, qtbot):
    note = Note()
    bench.tabs.add(note)
    qtbot.waitUntil(note.field.hasFocus)
    note.field.setText("<b>вѣра")
    return note


def test_long_work_shows_progress_and_can_be_cancelled(bench, qtbot, settle):
    results = []

    def endless(progress):
        progress.start("Counting", 10)
        while True:
            progress.advance(0)
            threading.Event().wait(0.005)

    bench.tasks.run("Counting", endless, results.append)
    bar = bench.window.findChild(TaskBar)
    qtbot.waitUntil(bar.isVisible)
    said = []
    bench.window.statusBar().messageChanged.connect(said.append)
    press(bar, "Cancel")
    settle()
    assert (results, bar.isVisible(), said[0]) == ([], False, "Cancelled.")


def test_a_failed_task_is_told_as_plain_text(bench, settle):
    def fail(progress):
        raise InputError("<b>книга.rtf</b> is empty")

    bench.tasks.run("Reading", fail)
    settle()
    assert dialog(bench, QMessageBox).textFormat() == Qt.TextFormat.PlainText
    assert shown_message(bench) == "<b>книга.rtf</b> is empty"


def test_only_the_newest_result_arrives(bench, settle, qtbot):
    begun, gate, results = threading.Event(), threading.Event(), []
    bench.tasks.latest("key", lambda: (begun.set(), gate.wait()), results.append)
    qtbot.waitUntil(begun.is_set)
    bench.tasks.latest("key", lambda: "second", results.append)
    bench.tasks.latest("key", lambda: "third", results.append)
    gate.set()
    settle()
    assert results == ["third"]


def test_shortcuts_work_under_a_russian_layout(bench, note):
    ran = []
    bench.commands.add(Command("try", "Try", lambda: ran.append(True), keys=("Ctrl+Alt+Shift+Z",)))
    modifiers = CONTROL | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ShiftModifier
    QApplication.sendEvent(note.field, QKeyEvent(QEvent.Type.KeyPress, ord("Я"), modifiers))
    QApplication.sendEvent(note.field, QKeyEvent(QEvent.Type.KeyPress, ord("Ф"), CONTROL))
    assert (ran, note.field.selectedText()) == ([True], "<b>вѣра")


def test_two_commands_cannot_share_keys(bench):
    with pytest.raises(ValueError, match="F1"):
        bench.commands.add(Command("try", "Try", print, keys=("F1",)))


def test_the_palette_runs_a_command_from_the_keyboard(bench, qtbot):
    bench.commands.run("palette")
    field = dialog(bench, Chooser).field
    qtbot.keyClicks(field, "about izv")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    assert shown_message(bench).startswith("Izvod ")


def test_closing_asks_about_unsaved_text(bench, note):
    bench.window.close()
    press(dialog(bench, QMessageBox), "Cancel")
    assert bench.window.isVisible()
    saved = []
    bench.tabs.removed.connect(lambda tab: saved.append(tab.stored))
    bench.window.close()
    press(dialog(bench, QMessageBox), "Save")
    assert (bench.window.isVisible(), saved) == (False, ["<b>вѣра"])


def test_an_unexpected_error_rescues_the_text_and_is_logged_once(bench, note):
    hook = catch_faults(bench)
    for _ in range(2):
        hook(KeyError, KeyError("postgresql://anna:secret@db/edition"), None)
    log = user_folder("log") / "errors.log"
    assert note.rescued == "<b>вѣра"
    assert len(open_messages(bench)) == 1
    assert str(log) in shown_message(bench)
    assert "anna:***@db" in log.read_text("utf-8")


def test_settings_apply_at_once_and_stay_in_the_file(bench, qtbot):
    bench.commands.run("settings")
    form = dialog(bench, SettingsDialog)
    form.theme.setCurrentText("Dark")
    page = form.keys_page
    page.filter.setText("about izv")
    [item] = [one for one in page.table.findItems("", Qt.MatchFlag.MatchContains) if not one.isHidden()]
    page.table.setCurrentItem(item)
    page.keys.setKeySequence("F1")
    press(form, "Save")
    assert is_dark()
    assert [keys.toString() for keys in bench.commands.action("help.about").shortcuts()] == ["F1"]
    assert bench.commands.action("help.manual").shortcuts() == []
    assert preferences.load()[0]["theme"] == "dark"


def test_a_lead_gives_settings_to_the_team_but_for_the_personal_ones(bench, project):
    preferences.store({"theme": "dark", "editor.size": 17, "shortcuts": {"work.advance": "F12"}})
    bench.commands.run("settings")
    press(dialog(bench, SettingsDialog), "Give to the team…")
    press(dialog(bench, QMessageBox), "Give to the team")
    preferences.user_file().unlink()
    theirs, faults = preferences.load(project.shared)
    assert (theirs["theme"], theirs["editor"]["size"], theirs["shortcuts"], faults) == (
        "",
        17,
        {"work.advance": "F12"},
        [],
    )
