import pytest
from PySide6.QtWidgets import QMessageBox

from izvod.app.lead.comparison import ComparisonTab
from izvod.app.window.chooser import Chooser
from izvod.app.window.tabs import Place
from izvod.dtd.markup import skeleton
from izvod.editor.edits import Edit
from izvod.pipelines.readers import read
from izvod.pipelines.word import write_document
from izvod.repository import NewWork
from tests.app.driving import answer_file_dialog, dialog, press, shown_message
from tests.app.editing.typist import strike
from tests.pipelines.word import proofreading as do

TEXT = skeleton("Паром", '<p>Паром <pb n="2"/>ушол.</p>')


@pytest.fixture
def go_and_return(bench, settle, tmp_path):
    def travel(keywords=None):
        word = tmp_path / "ferry.docx"
        bench.commands.run("work.to_word")
        settle()
        assert "Page starts" in dialog(bench, QMessageBox).text()
        press(dialog(bench, QMessageBox), "Save as DOCX…")
        answer_file_dialog(bench, word)
        settle()
        document = read(word)
        do.retype(document, "ушол", "ушёл")
        document.keywords = document.keywords if keywords is None else keywords
        write_document(document, word)
        bench.commands.run("work.from_word")
        answer_file_dialog(bench, word)
        settle()

    return travel


def test_a_work_goes_to_word_and_comes_back(bench, project, go_and_return, qtbot):
    project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", TEXT.encode())])
    tab = bench.tabs.opener.open(Place("B/ferry"))
    end = tab.snapshot().data.rindex(b"</p>")
    tab.apply([Edit(end, end, " Тихо.")])
    go_and_return()
    assert "is now at version 1.2." in dialog(bench, QMessageBox).text()
    qtbot.waitUntil(lambda: tab.snapshot().text == TEXT.replace("ушол.", "ушёл. Тихо."), timeout=60_000)
    press(dialog(bench, QMessageBox), "Show the changes")
    assert isinstance(bench.tabs.current, ComparisonTab)


def test_a_file_that_has_forgotten_its_origin_is_placed_by_the_user(bench, project, settle, go_and_return):
    [work] = project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", TEXT.encode())])
    bench.state.select([work.id])
    go_and_return(keywords="")
    strike(dialog(bench, Chooser).field, "Return")
    settle()
    assert project.texts.read(work.path).decode() == TEXT.replace("ушол", "ушёл")


def test_a_loose_file_comes_back_beside_itself_and_must_be_saved_first(bench, settle, tmp_path, go_and_return):
    (tmp_path / "ferry.xml").write_bytes(TEXT.encode())
    bench.tabs.open(Place(file=tmp_path / "ferry.xml"))
    settle()
    go_and_return()
    assert "ferry-2.xml" in shown_message(bench)
    assert (tmp_path / "ferry-2.xml").read_bytes().decode() == TEXT.replace("ушол", "ушёл")
    bench.tabs.current.apply([Edit(0, 0, " ")])
    bench.commands.run("work.to_word")
    assert "unsaved changes" in shown_message(bench)
    bench.tabs.current.save()
