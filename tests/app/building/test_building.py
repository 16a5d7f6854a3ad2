import shutil
import threading
from urllib.request import ProxyHandler, build_opener

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from izvod.app.building import dialog as building
from izvod.app.building.dialog import BuildDialog
from izvod.core import InputError
from izvod.pipelines.edition import build, releases
from izvod.repository.describing import Card
from tests.app.driving import answer_file_dialog, dialog, press, shown_message
from tests.pipelines.edition.almanac import differing, picture, work


@pytest.fixture
def filled(bench, project, settle):
    works = [
        work("ready", '<p>Готово.</p>\n<p><ref target="K/none">никуда</ref></p>', title="Готовое"),
        work("raw", "<p>Набросок.</p>", stage=2, title="Сырое"),
    ]
    project.bulk.add(project.tree.ensure_book("K"), works)
    project.cards.set("K", Card.of(title="Книга", year="1911"))
    bench.state.refresh()
    settle()
    return project


@pytest.fixture
def form(bench, filled, settle):
    bench.commands.run("edition.build")
    settle()
    return dialog(bench, BuildDialog)


def pick(box, value):
    box.setCurrentIndex(box.findData(value))


def test_the_report_comes_first_and_its_lines_are_jumps(bench, form, settle):
    assert form.summary.text() == "A build would take 1 work. 1 work is left out."
    assert [(line.path, line.line) for line in form.report.rows] == [("K/raw", 0), ("K/ready", 10)]
    form.report.setFocus()
    form.report.selectRow(1)
    QTest.keyClick(form.report, Qt.Key.Key_Return)
    settle()
    assert form.built is None and not form.isVisible()
    assert (bench.tabs.current.place().work, bench.tabs.current.place().line) == ("K/ready", 10)


def test_a_books_line_in_the_report_leads_to_its_card(bench, form, filled, settle):
    filled.cards.set("K", Card.of(title="Книга"))
    press(form, "Check again")
    settle()
    assert [line.title for line in form.report.rows] == ["Книга", "Сырое", "Готовое"]
    form.report.opened.emit(form.report.rows[0])
    settle()
    assert bench.state.selection == (filled.tree.get("K").id,) and bench.panels.widget("card").isVisible()


def test_a_build_takes_the_choices_and_settings_and_opens(form, filled, settle, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    pick(form.order.draft, True)
    pick(form.order.format, "epub")
    form.settings.lines["base_url"].setText("нет адреса")
    press(form, "Build")
    assert "https://" in form.notice.text() and not releases(filled)
    form.settings.lines["base_url"].setText("https://example.org/k")
    form.settings.downloads["tei"].setChecked(True)
    press(form, "Build")
    settle()
    press(form, "Open")
    assert opened == [(filled.folder / "built" / "edition.epub").as_posix()]
    assert [(one.format, one.draft, one.works) for one in releases(filled)] == [("epub", True, 2)]
    assert filled.settings.section("site") == {"base_url": "https://example.org/k", "downloads": ["tei"]}


def test_a_selection_does_not_replace_the_whole_edition_unasked(bench, form, filled, settle):
    pick(form.order.draft, True)
    pick(form.order.format, "epub")
    press(form, "Build")
    settle()
    bench.state.select([filled.tree.get("K/raw").id])
    pick(form.order.scope, "selected")
    press(form, "Build")
    assert "holds the whole edition" in shown_message(bench)
    assert len(releases(filled)) == 1
    press(form, "Build")
    press(dialog(bench, QMessageBox), "Replace it")
    settle()
    assert [one.works for one in releases(filled)] == [2, 1]


def test_the_selection_a_projection_and_another_tree(bench, form, filled, settle):
    filled.selections.save("только сырое", "stage=2")
    filled.trees.place(["K/ready"], filled.trees.create("Другое").root_id)
    bench.state.select([filled.tree.get("K/raw").id])
    pick(form.order.draft, True)
    for scope, tree, paths in ((1, "", {"K/raw"}), (2, "", {"K/raw"}), (0, "Другое", {"K/ready"})):
        form.order.scope.setCurrentIndex(scope)
        pick(form.order.tree, tree)
        settle()
        assert {line.path for line in form.report.rows} == paths


def test_following_a_line_does_not_change_what_was_selected_for_the_build(bench, form, filled, settle):
    bench.state.select([filled.tree.get("K").id])
    form.order.scope.setCurrentIndex(1)
    settle()
    form.report.opened.emit(form.report.rows[0])
    settle()
    bench.commands.run("edition.build")
    settle()
    assert form.summary.text() == "A build would take 1 work. 1 work is left out."


def test_a_folder_of_other_files_is_refused_in_the_dialog(form, settle, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "letter.txt").write_text("x")
    form.order.place.setText(str(tmp_path / "mine"))
    press(form, "Build")
    settle()
    assert "no build made" in form.notice.text()
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["letter.txt"]


def test_cancel_stops_the_build_and_keeps_the_dialog(form, filled, settle, monkeypatch):
    pressed = threading.Event()
    monkeypatch.setattr(building, "build", lambda *args, **named: pressed.wait(60) and build(*args, **named))
    press(form, "Build")
    press(form, "Cancel")
    pressed.set()
    settle()
    assert form.isVisible() and form.summary.text().startswith("Nothing was built")
    assert not releases(filled) and not (filled.folder / "built" / "site").exists()


def test_a_release_is_made_again_and_verified(bench, filled, settle, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or True)
    first = build(filled, tmp_path / "first", format="tei").path
    filled.texts.save("K/ready", work("", "<p>Иное.</p>").data)
    bench.commands.run("edition.releases")
    settle()
    assert bench.tabs.current.versions.rows == [("K/ready", "5.0")]
    (tmp_path / "again").mkdir()
    QTest.keyClick(bench.window.focusWidget(), Qt.Key.Key_Return)
    answer_file_dialog(bench, tmp_path / "again")
    settle()
    QTest.keyClick(dialog(bench, QMessageBox), Qt.Key.Key_Escape)
    assert opened == []
    assert differing(first, tmp_path / "again" / "tei-1") == []

    def verify():
        bench.commands.run("edition.verify")
        press(dialog(bench, QMessageBox), "A folder…")
        answer_file_dialog(bench, first)
        settle()

    verify()
    assert shown_message(bench) == f"{first}\n\nIt is release 1, byte for byte."
    shutil.copyfile(first / "corpus.xml", first / "k-ready.xml")
    verify()
    assert [row.subject for row in bench.tabs.current.table.rows] == ["k-ready.xml"]


def test_a_site_is_served_until_the_command_is_run_again(bench, filled, settle, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()) or True)
    site = build(filled, tmp_path / "site").path
    bench.commands.run("edition.serve")
    answer_file_dialog(bench, site)
    settle()
    box = dialog(bench, QMessageBox)
    address = box.text().splitlines()[0].split()[-1]
    press(box, "Open")
    assert opened == [address]
    assert address.startswith("http://127.0.0.1:") and bench.commands.action("edition.serve").isChecked()
    with build_opener(ProxyHandler({})).open(address) as reply:
        assert reply.read() == (site / "index.html").read_bytes()
    bench.commands.run("edition.serve")
    assert not bench.commands.action("edition.serve").isChecked()


def test_a_tlt_edition_is_imported(bench, project, settle, tmp_path):
    (tmp_path / "all.tlt").write_text("0:Книга:\n1:Рассказ:a.htm\n", "utf-8")
    (tmp_path / "a.htm").write_text("<div class=text><p>Слово", "utf-8")
    bench.commands.run("edition.import_tlt")
    answer_file_dialog(bench, tmp_path / "all.tlt")
    settle()
    assert shown_message(bench) == "1 work was imported."
    assert "<p>Слово</p>" in project.texts.read("Книга/a").decode()


def test_a_dspace_archive_is_imported(bench, project, settle, tmp_path):
    (item := tmp_path / "saf" / "1").mkdir(parents=True)
    (item / "dublin_core.xml").write_text('<dublin_core><dcvalue element="title">Зима</dcvalue></dublin_core>', "utf-8")
    bench.commands.run("edition.import_archive")
    answer_file_dialog(bench, item.parent)
    settle()
    assert shown_message(bench).startswith("1 work was imported.") and project.tree.get("saf/1").title == "Зима"


def test_a_dialog_that_could_not_read_the_project_is_not_kept(bench, project, monkeypatch):
    def refuse(_):
        raise InputError("The server is down.")

    monkeypatch.setattr("izvod.app.building.dialog.BuildOptionsForm", refuse)
    with pytest.raises(InputError):
        BuildDialog(bench)
    assert bench.window.findChildren(BuildDialog) == []


def test_a_cover_is_chosen_for_the_selected_book_or_the_edition(bench, filled, settle, tmp_path):
    def choose(name, data):
        (tmp_path / name).write_bytes(data)
        bench.commands.run("edition.cover")
        answer_file_dialog(bench, tmp_path / name)
        settle()

    filled.files.attach("/", "Обложка.png", "picture", picture((20, 30)))
    choose("whole.PNG", whole := picture((30, 40)))
    assert [one.name for one in filled.files.of("/")] == ["cover.png"]
    bench.state.select([filled.tree.get("K").id])
    choose("book.png", book := picture((40, 50)))
    choose("text.png", b"not a picture")
    assert "is not a picture" in shown_message(bench)
    assert [filled.files.read(path, "cover.png") for path in ("/", "K")] == [whole, book]
