from PySide6.QtWidgets import QDialog

from izvod.app.project.safekeeping.backup_status import BackupStatus
from izvod.app.widgets.formatting import moment
from izvod.repository import Project, Role
from tests.app.driving import answer_file_dialog, dialog, shown_message
from tests.repository import postgres


def test_a_backup_is_restored_in_place(bench, edition, run, click, settle):
    run("project.backup")
    assert "The backup is in" in shown_message(bench)
    edition.tree.withdraw("ALM")
    run("project.restore")
    click("Restore")
    settle()
    assert [node.path for node in bench.state.project.tree.children("/")] == ["ALM", "VK"]


def test_verifying_names_what_is_missing(bench, edition, run):
    scan = edition.files.attach("ALM/zima", "1.png", Role.SCAN, b"picture")
    run("project.verify")
    assert "is sound" in shown_message(bench)
    edition.files.path(scan).unlink()
    run("project.verify")
    assert "1.png" in str(bench.tabs.current.table.rows) and "1 item is damaged or missing" in shown_message(bench)
    run("project.repair")
    assert "still damaged" in bench.tabs.current.summary.text()


def test_the_window_shows_the_last_sound_backup_and_repairs_from_it(bench, edition, run, click):
    status = bench.window.findChild(BackupStatus)
    scan = edition.files.attach("ALM/zima", "1.png", Role.SCAN, b"picture")
    assert status.isVisible() and status.text() == "No verified backup yet"
    run("project.backup")
    assert "is sound" in shown_message(bench)
    sound = f"Last sound backup: {moment(edition.backups.all()[0].date)}"
    assert status.text() == sound
    edition.files.path(scan).unlink()
    run("project.backup")
    assert status.text() == f"Damage found. {sound}" and "1.png" in dialog(bench, QDialog).text()
    click("Repair from the backups")
    assert "1 item was brought back" in shown_message(bench) and status.text().startswith("Last sound")
    assert edition.files.read("ALM/zima", "1.png") == b"picture"


def test_an_export_imports_into_another_project(bench, edition, run, settle, tmp_path):
    folder, text = tmp_path / "out", edition.texts.read("ALM/zima")
    folder.mkdir()
    run("project.export")
    answer_file_dialog(bench, folder)
    settle()
    assert str(folder) in shown_message(bench)
    bench.state.open(Project.create(tmp_path / "other"))
    run("project.import")
    answer_file_dialog(bench, folder)
    settle()
    assert "imported." in shown_message(bench)
    assert bench.state.project.texts.read("ALM/zima") == text


def test_moving_to_postgresql_working_there_and_moving_back(bench, edition, run, click, settle):
    run("project.move")
    click("Move")
    form = dialog(bench, QDialog)
    assert "Fill in the server" in form.notice.text()
    with postgres.running() as server:
        lines = (form.host, form.port, form.database, form.fields.login, form.fields.password)
        for line, text in zip(lines, ("127.0.0.1", server.port, "editions", postgres.OWNER, "wrong"), strict=True):
            line.setText(str(text))
        click("Move")
        assert "Check them" in form.notice.text()
        assert not bench.state.project.is_team
        form.fields.password.setText(postgres.PASSWORD)
        click("Move")
        team = bench.state.project
        assert team.is_team and "now on the server" in shown_message(bench)
        assert postgres.PASSWORD not in (team.folder / "izvod.toml").read_text("utf-8")
        bench.state.select([team.tree.get("ALM/zima").id])
        settle()
        card = bench.panels.widget("card")
        card.form.editors["date"][0].box.setText("1911")
        server.stop()
        click("Save", card)
        assert "stays in the card panel" in shown_message(bench)
        server.start()
        click("Save", card)
        run("project.move")
        click("Move")
    assert not bench.state.project.is_team
    assert bench.state.project.cards.get("ALM/zima").first("date") == "1911"
