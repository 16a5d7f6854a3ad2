import shutil

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox

from izvod.app.project.team.user_status import UserStatus
from izvod.app.window.tabs import TextPlace
from izvod.repository import Project
from tests.app.driving import answer_file_dialog, dialog, open_messages, shown_message
from tests.app.editing.typist import type_in
from tests.repository import postgres
from tests.repository.editions import add


def test_a_second_person_at_one_desk_is_warned_of_and_can_take_the_window(bench, edition, run, click, settle):
    first, status = edition.user, bench.window.findChild(UserStatus)
    add(edition, "ALM/marked", stage=3)
    run("project.change_user")
    assert "nobody else" in shown_message(bench) and not status.isVisible()
    run("project.people")
    click("Add a person…", bench.tabs.current)
    dialog(bench, QDialog).login.setText("olga")
    dialog(bench, QDialog).name.setText("Ольга")
    click("Add")
    assert "From now on a work becomes “checked”" in shown_message(bench) and status.text() == first
    run("work.advance", "ALM/marked")
    assert "Change user" in shown_message(bench)

    tab = bench.tabs.opener.open(TextPlace("ALM/zima"))
    start = tab.snapshot().data.index("Белый".encode())
    tab.select(start, start)
    type_in(tab.editor, "Очень ")
    run("project.change_user")
    click("Change user")
    click("Save")
    hers = bench.state.project
    assert (hers.user, status.text()) == ("olga", "Ольга")
    assert hers.texts.history("ALM/zima")[-1].author == first and "Очень".encode() in hers.texts.read("ALM/zima")
    bench.state.select([hers.tree.get("ALM/marked").id])
    settle()
    run("work.advance")
    assert hers.texts.history("ALM/marked")[-1].author == "olga"


def test_the_lead_names_the_roles_for_the_stages(bench, edition, colleague, run, click):
    add(edition, "ALM/checked", stage=4, title="Паром")
    run("project.stage_roles")
    click("Tick the usual roles")
    click("Save")
    assert edition.stages.roles()[5] == {"lead"} and "editor" in edition.stages.roles()[3]
    assert "Only these roles" in colleague.stages.obstacles("ALM/checked")[0]
    run("project.stage_roles")
    assert dialog(bench, QDialog).boxes[5, "lead"].isChecked()
    click("Open to everyone")
    click("Save")
    assert colleague.stages.obstacles("ALM/checked") == []


def test_deactivating_a_person_lists_their_works_first(bench, edition, colleague, run, click):
    edition.assignments.assign(["ALM/zima"], "lugova")
    colleague.assignments.check_out("ALM/leto")
    run("project.people")
    tab = bench.tabs.current
    tab.table.pick([person.login for person in tab.table.rows].index("lugova"))
    click("Deactivate", tab)
    assert "Зима (ALM/zima)" in open_messages(bench)[0] and "Лето (ALM/leto)" in open_messages(bench)[0]
    click("Select the works")
    assert len(bench.state.selection) == 2 and edition.people.get("lugova").active
    click("Deactivate", tab)
    click("Deactivate")
    assert not edition.people.get("lugova").active


def test_undo_held_in_the_tree_stops_at_a_book_that_has_been_filled_since(bench, edition, run, click, settle):
    undo_stack = bench.undo_stack
    for step in (lambda _: edition.tree.ensure_book("NEW"), lambda _: edition.tree.rename("VK", "SECOND")):
        undo_stack.perform("Step", step)
        settle()
    add(edition, "NEW/finished", stage=5, title="Готовое")
    view = bench.panels.widget("tree").view
    for _ in range(2):
        for _ in range(10):
            repeat = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier, "", True)
            QApplication.sendEvent(view, repeat)
        settle()
    [question] = open_messages(bench)
    assert "Готовое (NEW/finished)" in question and dialog(bench, QMessageBox).defaultButton().text() == "Cancel"
    click("Cancel")
    assert [node.path for node in edition.tree.children("/")] == ["ALM", "VK", "NEW"]
    run("tree.undo")
    click("Withdraw them")
    assert edition.tree.get("NEW/finished").withdrawn
    run("tree.redo")
    assert not edition.tree.get("NEW/finished").withdrawn


def test_a_teams_copied_folder_is_claimed_and_its_user_changed(bench, settle, click, tmp_path):
    def log_in(login, password, button):
        fields = dialog(bench, QDialog).fields
        fields.login.setText(login)
        fields.password.setText(password)
        click(button)

    with postgres.running() as server:
        with Project.create(tmp_path / "team", database=server.new_url()) as team:
            team.people.add("boris", password="his-secret")
        copy = shutil.copytree(tmp_path / "team", tmp_path / "copy")
        bench.commands.run("project.open")
        answer_file_dialog(bench, copy)
        settle()
        assert "is a copy" in open_messages(bench)[0] and bench.state.project is None
        click("The folder has moved here…")
        log_in(postgres.OWNER, postgres.PASSWORD, "Use this folder")
        assert bench.state.project.folder == copy
        bench.commands.run("project.change_user")
        log_in("boris", "wrong", "Change user")
        assert bench.state.project.user == postgres.OWNER
        log_in("boris", "his-secret", "Change user")
        assert bench.state.project.user == "boris"
        bench.state.open(None)
        settle()
