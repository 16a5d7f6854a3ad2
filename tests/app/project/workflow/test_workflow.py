from datetime import date

import pytest
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDialog

from izvod.dtd.markup import skeleton
from izvod.editor.change import Edit
from izvod.repository import Held
from tests.app.driving import answer_file_dialog, dialog, shown_message


def text(words):
    return skeleton("Текст", f"<p>{words}</p>").encode()


@pytest.fixture
def history(bench, run):
    bench.panels.show("history")
    run("", "ALM/zima")
    return bench.panels.widget("history")


def test_advancing_or_the_reasons_why_not(bench, edition, history, run):
    run("work.advance")
    assert [one.label for one in history.table.rows] == ["2.0", "1.0"]
    edition.texts.save("ALM/zima", text("<bogus/>"))
    run("work.advance")
    assert "bogus" in shown_message(bench)
    assert "bogus" in history.obstacles.text()


def test_advancing_a_book_lists_the_works_that_stay(bench, edition, run, click):
    run("work.advance", "ALM")
    click("Advance")
    assert [work.stage for work in edition.tree.works("ALM")] == [2, 2, 0]
    assert [(one.subject, one.message) for one in bench.tabs.current.table.rows] == [("Осень", "It has no text yet.")]


def test_sending_back_needs_a_reason(bench, edition, run, click):
    edition.stages.advance("ALM/zima")
    run("work.send_back", "ALM/zima")
    click("Send back")
    form = dialog(bench, QDialog)
    assert "Say why" in form.notice.text()
    form.reason.setPlainText("Пропущена строка")
    click("Send back")
    newest = edition.texts.history("ALM/zima")[-1]
    assert (newest.label, newest.message) == ("1.1", "Пропущена строка")


def test_whoever_has_the_work_sees_why_it_came_back_until_it_is_advanced(bench, edition, colleague, run, settle):
    edition.assignments.assign(["ALM/zima", "ALM/leto"], edition.user)
    edition.stages.advance("ALM/leto")
    colleague.stages.send_back("ALM/leto", "Пропущена строка")
    colleague.texts.save("ALM/leto", text("Белый свет."))
    bench.panels.show("my_work")
    bench.state.refresh()
    settle()
    panel = bench.panels.widget("my_work")
    assert panel.table.model().index(0, 0).data() == "↩ Лето"
    assert panel.sent_back.text() == "Лето\nSent back by lugova: Пропущена строка"
    run("work.advance", "ALM/leto")
    assert panel.sent_back.text() == ""


def test_comparing_with_and_without_tags_and_restoring(bench, edition, history, click, settle):
    first = edition.texts.read("ALM/zima")
    edition.texts.save("ALM/zima", text("Тёмный <hi>лѣсъ</hi> стоит."))
    bench.state.refresh()
    settle()
    click("Compare", history)
    tab = bench.tabs.current
    assert (tab.summary.text(), "<hi>" in tab.view.columns.toPlainText()) == (
        "1 word was removed, and 1 added.",
        False,
    )
    tab.view.tags.setChecked(True)
    settle()
    assert "<hi>" in tab.view.columns.toPlainText()
    click("Restore the left one", tab)
    click("Restore")
    assert (edition.texts.read("ALM/zima"), history.table.rows[0].label) == (first, "1.2")


def test_a_refused_save_can_be_restored_from_its_draft(bench, edition, colleague, history, click, settle):
    colleague.assignments.check_out("ALM/zima")
    with pytest.raises(Held):
        edition.texts.save("ALM/zima", text("Моя правка."))
    colleague.assignments.check_in("ALM/zima")
    bench.state.refresh()
    settle()
    history.table.selectRow(0)
    click("Restore", history)
    click("Restore")
    assert (edition.texts.read("ALM/zima"), edition.texts.drafts()) == (text("Моя правка."), [])


def test_a_held_work_offers_its_queue_and_a_lead_releases_it(bench, edition, colleague, history, run, click):
    colleague.assignments.check_out("ALM/zima")
    run("work.check_out")
    click("Join the queue")
    assert history.work_status.text() == f"checked out by lugova, waiting: {edition.user}"
    run("work.release")
    click("Free the work")
    assert edition.tree.get("ALM/zima").holder == edition.user
    run("work.check_in")
    assert edition.tree.get("ALM/zima").holder == ""


def test_assigned_work_shows_in_my_work_and_on_the_board(bench, edition, run, click, settle, tmp_path):
    bench.panels.show("my_work")
    run("work.assign", "ALM")
    dialog(bench, QDialog).due.setDate(QDate(2001, 2, 3))
    click("Assign")
    assert [work.due for work in bench.panels.widget("my_work").table.rows] == [date(2001, 2, 3)] * 3
    run("project.board")
    board = bench.tabs.current
    assert (board.summary.text(), len(board.overdue.rows)) == ("4 works. Ready: 0 (0%). Overdue: 3.", 3)
    assert not board.grab().isNull()
    click("Export as CSV…", board)
    answer_file_dialog(bench, tmp_path / "board.csv")
    settle()
    assert "ALM,Альманах,1,2,0,0,0,0,3,3" in (tmp_path / "board.csv").read_text("utf-8-sig")
    board.people.opened.emit(board.people.rows[-1])
    settle()
    assert [work.path for work in bench.tabs.current.works.rows] == ["VK/prolog"]


def test_people_are_added_and_deactivated_and_the_log_tells(bench, edition, run, click):
    run("project.people")
    tab = bench.tabs.current
    click("Add a person…", tab)
    form = dialog(bench, QDialog)
    form.login.setText("petrov")
    form.roles["proofreader"].setChecked(True)
    click("Add")
    tab.table.selectRow([person.login for person in tab.table.rows].index("petrov"))
    click("Deactivate", tab)
    assert (edition.people.get("petrov").roles, edition.people.get("petrov").active) == ({"proofreader"}, False)
    edition.tree.rename("VK", "VK2")
    run("project.log")
    log = bench.tabs.current
    assert [entry.action for entry in log.table.rows[:2]] == ["rename", "person"]
    assert [log.table.model().index(row, 3).data() for row in (1, 2)] == [
        "person added or changed: petrov, deactivated",
        "person added or changed: petrov, proofreader",
    ]
    assert log.table.model().index(0, 2).data() == "Вторая книга"
    log.table.selectRow(0)
    click("Undo this change…", log)
    click("Undo")
    assert edition.tree.get("VK2").path == "VK"


def test_advancing_first_saves_the_open_text_and_the_card(bench, edition, run):
    run("work.open", "ALM/zima")
    tab = bench.tabs.current
    start = tab.snapshot().data.index("Белый".encode())
    tab.apply([Edit(start, start, "Вот ")])
    bench.panels.widget("card").form.editors["date"][0].box.setText("1911")
    run("work.advance")
    assert [version.label for version in edition.texts.history("ALM/zima")] == ["1.0", "1.1", "2.0"]
    assert (edition.texts.read("ALM/zima"), edition.cards.get("ALM/zima").first("date")) == (
        text("Вот Белый лѣсъ стоит."),
        "1911",
    )
