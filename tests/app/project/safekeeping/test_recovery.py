from PySide6.QtWidgets import QDialog

from izvod.app.project.team.people import PersonDialog
from izvod.app.window.projects.dialogs import JoinDialog
from izvod.repository import Project
from tests.app.driving import answer_file_dialog, dialog, shown_message
from tests.repository import postgres


def test_a_backup_is_restored_as_a_separate_project(bench, edition, run, click, settle, tmp_path):
    edition.backups.make()
    edition.tree.withdraw("ALM")
    (tmp_path / "copy").mkdir()
    run("project.restore")
    dialog(bench, QDialog).as_copy.setChecked(True)
    click("Restore")
    answer_file_dialog(bench, tmp_path / "copy")
    settle()
    assert bench.state.project.folder == tmp_path / "copy" and not bench.state.project.tree.get("ALM").withdrawn
    with Project.open(edition.folder) as original:
        assert original.tree.get("ALM").withdrawn


def test_a_project_too_damaged_to_open_is_restored(bench, edition, run, click, settle):
    edition.backups.make()
    bench.state.open(None)
    settle()
    (edition.folder / "izvod.sqlite").write_bytes(b"ruined" * 100)
    run("project.restore")
    answer_file_dialog(bench, edition.folder)
    click("Restore")
    assert bench.state.project.tree.get("ALM/zima").has_text


def test_only_the_selection_is_exported(bench, edition, run, settle, tmp_path):
    (tmp_path / "out").mkdir()
    run("work.export", "VK", "ALM/leto")
    answer_file_dialog(bench, tmp_path / "out")
    settle()
    assert "The export is in" in shown_message(bench)
    contents = (tmp_path / "out" / "contents.txt").read_text(encoding="utf-8")
    assert [line.split()[0] for line in contents.splitlines()] == ["/", "ALM", "ALM/leto", "VK", "VK/prolog"]


def test_a_person_is_added_given_a_new_password_and_joins_the_team(bench, run, click, settle, tmp_path):
    with postgres.running() as server:
        team = Project.create(tmp_path / "team", database=server.new_url())
        bench.state.open(team)
        settle()
        run("project.people")
        click("Add a person…", bench.tabs.current)
        form = dialog(bench, PersonDialog)
        form.login.setText("борис")
        form.password.setText("forgotten")
        click("Add")
        form = PersonDialog(bench, team.people.get("борис"))
        form.open()
        form.password.setText("новый пароль")
        click("Save")

        run("project.join")
        form = dialog(bench, JoinDialog)
        form.choose_folder(team.folder)
        form.fields.login.setText("борис")
        form.fields.password.setText("forgotten")
        click("Join")
        assert "did not accept the login" in form.notice.text()
        form.fields.password.setText("новый пароль")
        click("Join")
        assert bench.state.project.user == "борис"
        assert "борис" in bench.window.windowTitle()
        bench.state.open(None)
        settle()
