import pytest
from PySide6.QtWidgets import QMessageBox

from izvod.app.window.commands.chooser import Chooser
from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import Edit
from izvod.pipelines.readers import read
from izvod.pipelines.word import write_document
from izvod.repository import NewWork
from tests.app.driving import answer_file_dialog, dialog, press, shown_message
from tests.app.editing.typist import strike
from tests.pipelines.word import proofreading as do

TEXT = skeleton("Паром", '<p>Паром <pb n="2"/>ушол.</p>')


@pytest.fixture
def go_and_return(bench, settle, tmp_path):
    def travel(keywords=None, edit=lambda document: do.retype(document, "ушол", "ушёл")):
        word = tmp_path / "ferry.docx"
        bench.commands.run("work.to_word")
        settle()
        assert "Page breaks can be moved" in dialog(bench, QMessageBox).text()
        press(dialog(bench, QMessageBox), "Save as DOCX…")
        answer_file_dialog(bench, word)
        settle()
        document = read(word)
        edit(document)
        document.keywords = document.keywords if keywords is None else keywords
        write_document(document, word)
        bench.commands.run("work.from_word")
        answer_file_dialog(bench, word)
        settle()

    return travel


def test_a_work_goes_to_word_and_comes_back(bench, project, go_and_return, qtbot):
    project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", TEXT.encode())])
    tab = bench.tabs.opener.open(TextPlace("B/ferry"))
    end = tab.snapshot().data.rindex(b"</p>")
    tab.apply([Edit(end, end, " Тихо.")])
    go_and_return()
    assert (project.tree.get("B/ferry").version, bench.tabs.current.title()) == ("1.1", "From Word: ferry.docx")
    press(bench.tabs.current, "Save as a new version")
    qtbot.waitUntil(lambda: tab.snapshot().text == TEXT.replace("ушол.", "ушёл. Тихо."), timeout=60_000)
    assert bench.tabs.all() == [tab]


def test_a_large_deletion_is_told_first_and_brought_back(bench, project, go_and_return, settle):
    text = TEXT.replace("</p>\n</body>", f"</p>\n<p>{'Долгое молчание. ' * 30}</p>\n</body>")
    [work] = project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", text.encode())])
    bench.state.select([work.id])
    go_and_return(edit=lambda document: (do.delete(document, "Долгое"), do.retype(document, "Паром", "Плот")))
    press(bench.tabs.current, "Save as a new version")
    assert "would be lost" in dialog(bench, QMessageBox).text()
    press(dialog(bench, QMessageBox), "Bring it back")
    press(bench.tabs.current, "Save as a new version")
    settle()
    assert project.texts.read(work.path).decode() == text.replace("<p>Паром", "<p>Плот")


def test_another_text_is_refused_unless_the_user_insists(bench, project, go_and_return, settle):
    [work] = project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", TEXT.encode())])
    bench.state.select([work.id])
    go_and_return(edit=lambda document: setattr(document, "blocks", [do.typed("Счёт за дрова")]))
    assert "another text" in dialog(bench, QMessageBox).text()
    press(dialog(bench, QMessageBox), "Compare them all the same")
    settle()
    assert "дрова" in bench.tabs.current.view.columns.toPlainText()
    assert project.texts.read(work.path).decode() == TEXT


def test_a_file_that_has_forgotten_its_origin_is_placed_by_the_user(bench, project, settle, go_and_return):
    [work] = project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", TEXT.encode())])
    bench.state.select([work.id])
    go_and_return(keywords="")
    strike(dialog(bench, Chooser).field, "Return")
    settle()
    press(bench.tabs.current, "Save as a new version")
    settle()
    assert project.texts.read(work.path).decode() == TEXT.replace("ушол", "ушёл")


def test_a_loose_file_comes_back_beside_itself_and_must_be_saved_first(bench, settle, tmp_path, go_and_return):
    (tmp_path / "ferry.xml").write_bytes(TEXT.encode())
    bench.tabs.open(TextPlace(file=tmp_path / "ferry.xml"))
    settle()
    go_and_return()
    press(bench.tabs.current, "Save as a new file")
    settle()
    assert (tmp_path / "ferry-2.xml").read_bytes().decode() == TEXT.replace("ушол", "ушёл")
    bench.tabs.current.apply([Edit(0, 0, " ")])
    bench.commands.run("work.to_word")
    assert "unsaved changes" in shown_message(bench)
    bench.tabs.current.save()
