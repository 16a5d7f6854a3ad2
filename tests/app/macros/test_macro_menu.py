import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.repository import Kind
from tests.app.driving import dialog, press

TEXT = skeleton("Опытъ", "<p>1 мая 1901</p>\n<p>и 2 мая 1901</p>").encode()


@pytest.fixture
def work(project):
    work = project.tree.create(project.tree.ensure_book("B"), Kind.WORK, "one")
    project.texts.save(work, TEXT)
    return work


def test_a_macro_is_one_undo_step(bench, work, settle):
    tab = bench.tabs.opener.open(TextPlace(work.path))
    bench.commands.run("macro.mark_dates")
    settle()
    assert tab.snapshot().text.count("<date when=") == 2
    bench.commands.run("edit.undo")
    assert tab.snapshot().data == TEXT


def test_a_macro_says_what_it_left_alone(bench, project, work, settle):
    project.texts.save(work, skeleton("Опытъ", "<p>А. Б. Сомовъ, <sic>В. Г. Сомовъ</sic></p>").encode())
    bench.state.select([work.parent_id])
    bench.commands.run("macro_on_works.tie_initials")
    settle()
    assert "2 matches in sic are left" in dialog(bench, QMessageBox).text()
    press(dialog(bench, QMessageBox), "Undo")
    settle()
    tab = bench.tabs.opener.open(TextPlace(work.path))
    bench.commands.run("macro.tie_initials")
    settle()
    assert "2 matches in sic" in tab.help.alert


def test_a_projects_macro_runs_from_its_key_once_trusted(bench, project, work, settle, qtbot):
    (project.shared / "macros").mkdir(parents=True, exist_ok=True)
    source = 'KEYS = "Ctrl+Alt+F9"\ndef run(text): text.replace("мая", "іюня")'
    (project.shared / "macros" / "june.py").write_text(source, "utf-8")
    bench.commands.run("macros.reload")
    tab = bench.tabs.opener.open(TextPlace(work.path))
    qtbot.waitUntil(tab.editor.hasFocus, timeout=60_000)
    qtbot.keyClick(tab.editor, Qt.Key.Key_F9, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    settle()
    assert tab.snapshot().data == TEXT
    press(dialog(bench, QMessageBox), "Trust and run")
    settle()
    assert tab.snapshot().text.count("іюня") == 2


def test_a_macro_on_a_branch_can_be_undone(bench, project, work, settle):
    bench.state.select([work.parent_id])
    bench.commands.run("macro_on_works.mark_dates")
    settle()
    assert b"<date" in project.texts.read(work.path)
    press(dialog(bench, QMessageBox), "Undo")
    settle()
    assert project.texts.read(work.path) == TEXT
