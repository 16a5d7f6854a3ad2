import pytest
from PySide6.QtWidgets import QMessageBox

from izvod.app.window.tabs import Place
from izvod.dtd.markup import skeleton
from izvod.editor.edits import Edit
from izvod.pipelines.readers import read
from izvod.pipelines.word import write_document
from izvod.repository import NewWork
from tests.app.driving import answer_file_dialog, dialog, press, shown_message
from tests.pipelines.word import proofreading as do

TEXT = skeleton("Паром", '<p>Паром <pb n="2"/>ушол.</p>')


@pytest.fixture
def go_and_return(bench, settle, tmp_path):
    def travel():
        word = tmp_path / "ferry.docx"
        bench.commands.run("work.to_word")
        settle()
        assert "Page starts" in dialog(bench, QMessageBox).text()
        press(dialog(bench, QMessageBox), "Save as DOCX…")
        answer_file_dialog(bench, word)
        settle()
        document = read(word)
        do.retype(document, "ушол", "ушёл")
        write_document(document, word)
        bench.commands.run("work.from_word")
        answer_file_dialog(bench, word)
        settle()
        return shown_message(bench)

    return travel


def test_a_work_goes_to_word_and_comes_back(bench, project, go_and_return):
    [work] = project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", TEXT.encode())])
    bench.state.select([work.id])
    assert go_and_return() == "B/ferry is now at version 1.1."
    assert bench.tabs.current.snapshot().text == TEXT.replace("ушол", "ушёл")


def test_a_loose_file_comes_back_beside_itself_and_must_be_saved_first(bench, settle, tmp_path, go_and_return):
    (tmp_path / "ferry.xml").write_bytes(TEXT.encode())
    bench.tabs.open(Place(file=tmp_path / "ferry.xml"))
    settle()
    assert "ferry-2.xml" in go_and_return()
    assert (tmp_path / "ferry-2.xml").read_bytes().decode() == TEXT.replace("ушол", "ушёл")
    bench.tabs.current.apply([Edit(0, 0, " ")])
    bench.commands.run("work.to_word")
    assert "unsaved changes" in shown_message(bench)
    bench.tabs.current.save()
