from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QDialog

from izvod.app.window.commands.chooser import Chooser
from izvod.app.window.projects.dialogs import NewProjectDialog
from izvod.app.window.projects.welcome import Welcome
from izvod.app.window.saved_state import SavedState
from izvod.app.window.startup import make_window
from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.repository import Project
from izvod.repository.storage.setup import DATABASE_FILE
from tests.app.driving import answer_file_dialog, dialog, press, shown_message


def drop(bench, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    left, plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    bench.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, left, plain))


def test_a_new_project_is_made_from_the_welcome_page_and_remembered(bench, settle, tmp_path):
    welcome = bench.window.findChild(Welcome)
    press(welcome, "New project…")
    form = dialog(bench, NewProjectDialog)
    form.title.setText("Труды: томъ I")
    form.choose_folder(tmp_path)
    press(form, "Create")
    settle()
    assert (bench.state.project.folder, bench.window.windowTitle()) == (tmp_path, "Труды: томъ I — Izvod")
    assert bench.panels.is_shown("tree")
    bench.commands.run("project.close")
    assert welcome.isVisible()
    assert welcome.recent.item(0).text() == f"Труды: томъ I\n{tmp_path}"


def test_a_folder_that_is_taken_leaves_the_form_open_with_what_was_typed(bench, settle, tmp_path):
    (tmp_path / "letter.txt").write_text("x")
    bench.commands.run("project.new")
    form = dialog(bench, NewProjectDialog)
    form.title.setText("Труды")
    form.folder.setText(str(tmp_path))
    press(form, "Create")
    settle()
    assert form.isVisible() and str(tmp_path) in form.notice.text() and bench.state.project is None


def test_the_tabs_are_remembered_before_the_window_closes(bench, project, qtbot):
    bench.commands.run("project.board")
    qtbot.waitUntil(lambda: SavedState().tabs(project.folder.resolve()) == (["project.board"], 0), timeout=60_000)
    assert SavedState().get("last_project") == str(project.folder.resolve())


def test_a_folder_that_is_no_project_leaves_the_open_one(bench, project, settle, tmp_path):
    (tmp_path / "other").mkdir()
    bench.commands.run("project.open")
    answer_file_dialog(bench, tmp_path / "other")
    settle()
    assert str(tmp_path / "other") in shown_message(bench)
    assert bench.state.project is project


def test_tabs_carets_and_panels_come_back_at_the_next_start(bench, settle, qtbot):
    bench.commands.run("project.sample")
    settle()
    bench.commands.run("layout.lead")
    bench.tabs.open(TextPlace("PRISTAN/mayak", line=17, column=7))
    bench.tabs.open(TextPlace("PRISTAN/pismo"))
    bench.commands.run("project.board")
    settle()
    bench.tabs.bring_up(bench.tabs.all()[0])
    bench.window.close()

    again = make_window(resume=True)
    qtbot.addWidget(again.window)
    qtbot.waitUntil(lambda: again.tabs.count() == 3 and again.tasks.idle, timeout=60_000)
    qtbot.waitUntil(lambda: (again.tabs.current.path, again.tabs.current.position) == ("PRISTAN/mayak", (17, 7)))
    assert again.tabs.all()[2].title() == "Board"
    qtbot.waitUntil(lambda: again.panels.is_shown("card") and not again.panels.is_shown("problems"))
    again.window.shut_down()


def test_quick_open_finds_a_work_in_either_spelling(bench, settle, qtbot):
    bench.commands.run("project.sample")
    settle()
    bench.commands.run("go.work")
    chooser = dialog(bench, Chooser)
    chooser.field.setText("расписани")
    settle()
    qtbot.keyClick(chooser.field, Qt.Key.Key_Return)
    assert bench.tabs.current.path == "PRISTAN/raspisanie"


def test_with_no_project_a_dropped_xml_file_opens_and_a_word_file_is_explained(bench, tmp_path):
    (tmp_path / "a.xml").write_text(skeleton("Опытъ"), "utf-8")
    drop(bench, tmp_path / "a.xml")
    assert bench.tabs.current.file == tmp_path / "a.xml"
    drop(bench, tmp_path / "a.rtf")
    assert "imported into a project" in shown_message(bench)


def test_a_damaged_project_offers_its_own_backups(bench, project, settle, tmp_path):
    with Project.create(tmp_path / "other", title="Другой") as other:
        other.backups.make()
    (tmp_path / "other" / DATABASE_FILE).write_bytes(b"not a database" * 100)
    drop(bench, tmp_path / "other")
    settle()
    press(dialog(bench, QDialog), "Restore a backup…")
    press(dialog(bench, QDialog), "Restore")
    settle()
    assert bench.state.project.title == "Другой"
