import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from izvod.app.project.history.comparison import open_comparison
from izvod.app.project.history.versions import texts_of
from izvod.app.review.conflict_dialog import ConflictDialog
from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import Edit
from izvod.repository import NewWork
from tests.app.driving import dialog, press, shown_message
from tests.app.editing.typist import strike

BODY = "<p>Паром ушол.</p>\n<p>Мы долго и молча ждали на берегу.</p>\n<p>Пришла ночь.</p>"


def text(body):
    return skeleton("Паром", body).encode()


@pytest.fixture
def compared(bench, project, settle):
    def compare(old, new):
        [work] = project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", text(old))])
        project.texts.save(work, text(new))
        open_comparison(bench, work, texts_of(project, work), [])
        settle()
        return bench.tabs.current.view

    return compare


def test_changes_are_decided_from_the_keyboard_and_saved(compared, project, settle):
    view = compared(BODY, BODY.replace("ушол", "ушёл").replace("молча", "тихо").replace("ночь", "заря"))
    for key in ("Right", "Left", "Left", "Backspace"):
        strike(view.columns, key)
    assert view.status.text() == "Change 3 of 3. 1 is undecided."
    strike(view.columns, "Ctrl+Return")
    settle()
    assert project.texts.read("B/ferry") == text(BODY.replace("ушол", "ушёл").replace("ночь", "заря"))


def test_a_click_picks_a_change_and_markup_in_the_text_stays_text(compared, bench):
    view = compared(BODY, BODY.replace("ушол", "&lt;b&gt;ушёл").replace("ночь", "заря"))
    assert "<b>ушёл" in view.columns.toPlainText()
    cursor = view.columns.document().find("заря")
    cursor.movePosition(QTextCursor.MoveOperation.Left)
    QTest.mouseClick(view.columns.viewport(), Qt.MouseButton.LeftButton, pos=view.columns.cursorRect(cursor).center())
    assert view.current == 1
    press(view, "Save as a new version")
    assert shown_message(bench) == "With these decisions the text is that of 1.1."


def test_a_long_comparison_is_turned_in_pages(compared):
    lines = [f"<p>Строка {number} стоит на своём месте.</p>" for number in range(400)]
    view = compared("\n".join(lines), "\n".join(lines).replace("месте", "пути"))
    strike(view.columns, "Up")
    assert view.columns.page == len(view.columns.pages) - 1 > 0
    assert "Строка 399" in view.columns.toPlainText()


def test_rejecting_a_page_asks_first_and_can_bring_it_back(compared, bench, project, settle):
    view = compared(BODY, BODY.replace("ушол", "ушёл").replace("Пришла", '<pb n="2"/>Пришла'))
    press(view, "Reject all")
    press(view, "Save as a new version")
    assert "Page breaks that would be lost: 2." in dialog(bench, QMessageBox).text()
    press(dialog(bench, QMessageBox), "Bring it back")
    press(view, "Save as a new version")
    settle()
    assert project.texts.read("B/ferry") == text(BODY.replace("Пришла", '<pb n="2"/>Пришла'))


def test_a_conflict_with_a_later_version_is_settled_side_by_side(compared, bench, project, settle):
    view = compared(BODY, BODY.replace("ушол", "ушёл").replace("ночь", "заря"))
    project.texts.save("B/ferry", text(BODY.replace("ушол", "уплыл").replace("ночь", "заря").replace("Мы", "Вы")))
    press(view, "Reject")
    press(view, "Save as a new version")
    settle()
    press(dialog(bench, ConflictDialog), "Keep mine")
    press(dialog(bench, ConflictDialog), "All theirs")
    press(dialog(bench, ConflictDialog), "Apply")
    settle()
    assert project.texts.read("B/ferry") == text(BODY.replace("ночь", "заря").replace("Мы", "Вы"))
    assert project.texts.drafts() == []


def test_a_conflict_in_the_editor_is_decided_word_by_word_and_can_be_put_off(bench, project):
    project.bulk.add(project.tree.ensure_book("B"), [NewWork("ferry", text(BODY))])
    tab = bench.tabs.opener.open(TextPlace("B/ferry"))
    project.texts.save("B/ferry", text(BODY.replace("долго", "давно").replace("берегу", "мосту")))
    start = tab.snapshot().data.index("долго".encode())
    tab.apply([Edit(start, start + len("долго".encode()), "тихо")])
    tab.save()
    dialog(bench, ConflictDialog).reject()
    press(tab, "Compare side by side…")
    columns = dialog(bench, ConflictDialog).view.columns
    for key in ("Left", "Ctrl+Return", "Right", "Ctrl+Return"):
        strike(columns, key)
    tab.save()
    assert project.texts.read("B/ferry") == text(BODY.replace("долго", "тихо").replace("берегу", "мосту"))
