import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from izvod.app.desk.pages.dialogs import PageDialog
from izvod.app.desk.review_dialog import ReviewDialog
from izvod.dtd.text.edits import Edit
from izvod.repository import Project
from tests.app.driving import answer_file_dialog, dialog, open_messages, press
from tests.app.editing.typist import type_in
from tests.pipelines.ocr.drawing import PROSE, draw
from tests.pipelines.proofing.records import record
from tests.pipelines.proofing.test_misreadings import SOUND

TEXTS = ["Утром паром отошёл от берега", "и пропал в густом тумане", "до самого вечера"]
BODY = "<p>" + " ".join(f'<pb n="{n}" facs="{n}.png"/>{text}' for n, text in enumerate(TEXTS, 1)) + "</p>"
RECORDS = [record(text, scan=f"{n}.png", label=str(n)) for n, text in enumerate(TEXTS, 1)]


def labels(reader):
    return [page.label for page in reader.pane.thumbnails.pages]


def click_thumbnail(reader, place, modifier=Qt.KeyboardModifier.NoModifier):
    strip = reader.pane.thumbnails
    middle = strip.visualRect(strip.model().index(place)).center()
    QTest.mouseClick(strip.viewport(), Qt.MouseButton.LeftButton, modifier, middle)


def test_a_misread_page_number_is_changed_from_its_thumbnail(bench, add_work, sit_down, settle):
    reader = sit_down(add_work(BODY, *RECORDS))
    click_thumbnail(reader, 1)
    settle()
    bench.commands.run("desk.renumber")
    form = dialog(bench, PageDialog)
    form.findChild(QLineEdit).setText("два")
    form.findChild(QComboBox).setCurrentIndex(0)
    press(form, "Change")
    assert reader.body == BODY
    form.findChild(QLineEdit).setText("12")
    press(form, "Change")
    reader.until(lambda: labels(reader) == ["1", "12", "13"])


def test_selected_pages_are_removed_and_brought_back_by_undo_or_later(bench, project, add_work, sit_down, settle):
    reader = sit_down(add_work(BODY, *RECORDS))
    click_thumbnail(reader, 1)
    click_thumbnail(reader, 2, Qt.KeyboardModifier.ControlModifier)
    settle()
    bench.commands.run("desk.remove_pages")
    press(dialog(bench, PageDialog), "Remove")
    reader.until(lambda: labels(reader) == ["1"])
    assert ([page.label for page in project.pages.of("B/w")], open_messages(bench)) == (["1"], [])
    bench.commands.run("desk.restore_page")
    press(dialog(bench, PageDialog), "Bring back")
    reader.until(lambda: labels(reader) == ["1", "2"])
    reader.press("Ctrl+Z", "Ctrl+Z")
    assert reader.body == BODY


def test_a_blank_page_is_rotated_and_moved_with_its_tick(bench, project, add_work, sit_down, settle):
    path = add_work(
        '<pb n="0" facs="0.png"/><pb n="½" facs="h.png"/>' + BODY, record(scan="0.png"), record(scan="h.png"), *RECORDS
    )
    project.pages.tick(path, scans=["0.png"])
    reader = sit_down(path)
    click_thumbnail(reader, 0)
    settle()
    bench.commands.run("desk.rotate_right")
    reader.until(lambda: reader.pane.scan.startswith("0-"))
    bench.commands.run("desk.move_pages")
    form = dialog(bench, PageDialog)
    form.findChild(QComboBox).setCurrentText("At the end")
    press(form, "Move")
    reader.until(lambda: labels(reader) == ["½", "1", "2", "3", "0"])
    assert ([page.label for page in project.pages.of(path) if page.read_by], open_messages(bench)) == (["0"], [])


def test_a_deleted_page_break_is_announced_and_put_back(bench, add_work, sit_down):
    reader = sit_down(add_work(BODY, *RECORDS))
    start = reader.tab.snapshot().data.index(b'<pb n="2"')
    reader.tab.apply([Edit(start, start + len('<pb n="2" facs="2.png"/>'))])
    reader.until(lambda: "2.png" in reader.tab.notices.text("lost-scans"))
    press(reader.tab, "Bring back…")
    press(dialog(bench, PageDialog), "Bring back")
    reader.until(lambda: reader.body == BODY and not reader.tab.notices.text("lost-scans"))


def test_a_scan_is_added_and_recognised_again_in_another_spelling(bench, add_work, sit_down, settle, tmp_path):
    reader = sit_down(add_work(BODY, *RECORDS))
    draw(["Паромъ отошелъ отъ берега, и туманъ", *PROSE[1:]]).save(tmp_path / "new.png")
    reader.put_caret("самого")
    bench.commands.run("desk.add_scans")
    answer_file_dialog(bench, tmp_path / "new.png")
    settle()
    press(dialog(bench, PageDialog), "Add")
    reader.until(lambda: reader.pane.scan == "new.png")
    bench.commands.run("desk.recognise_pages")
    form = dialog(bench, PageDialog)
    form.findChildren(QComboBox)[-1].setCurrentText("Before 1918")
    press(form, "Recognise")
    settle()
    if any(one.isVisible() for one in bench.window.findChildren(ReviewDialog)):
        reader.press("Return")
    assert reader.bench.state.project.files.read("B/w", "new.png.ocr.json").count(b'"spelling":"old"') == 1


def test_a_books_misreadings_are_reviewed_by_word_and_by_place(bench, project, add_work, sit_down, settle):
    other = add_work("<p>Опъ зналъ себъ цѣну, а опъ нѣтъ</p>", name="other")
    reader = sit_down(add_work(f"<p>{SOUND}</p>\n<p>Опъ пе вѣрилъ</p>"))
    bench.commands.run("desk.misreadings")
    settle()
    review = bench.tabs.current
    assert [(one.misreading.old, len(one.places)) for one in review.words.rows[:2]] == [("Опъ", 2), ("опъ", 1)]
    reader.press("Down", "Space")
    assert "пе вѣрилъ" in reader.body
    start = reader.tab.snapshot().data.index("Онъ".encode())
    reader.tab.apply([Edit(start, start, "Да. ")])
    press(review, "Correct the ticked places")
    settle()
    assert reader.body.endswith("<p>Онъ не вѣрилъ</p>")
    assert "Онъ зналъ себѣ цѣну, а опъ" in project.texts.read(other).decode()
    assert [one.misreading.old for one in review.words.rows] == ["опъ"]
    press(review, "Tick or untick all")
    press(review, "Correct the ticked places")
    settle()
    assert "а онъ нѣтъ" in project.texts.read(other).decode()


def test_a_page_number_is_changed_from_the_right_button_on_its_mark(bench, add_work, sit_down, settle):
    body = BODY.replace('<pb n="2"', '<pb n="1a"/><pb n="2"')
    reader = sit_down(add_work(body, *RECORDS))
    editor, mark = reader.tab.editor, reader.tab.snapshot().data.index(b'<pb n="2"')
    point = editor.point_below(mark) + QPoint(4, -4)
    click = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, editor.viewport().mapFromGlobal(point), point)
    QApplication.sendEvent(editor.viewport(), click)
    menu = QApplication.activePopupWidget()
    [entry] = [one for one in menu.actions() if one.text() == "Page number…"]
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(entry).center())
    settle()
    form = dialog(bench, PageDialog)
    form.findChild(QLineEdit).setText("20")
    press(form, "Change")
    assert reader.body == body.replace('n="2"', 'n="20"')


def test_a_replaced_scan_keeps_its_text_and_its_readers_tick(bench, project, add_work, sit_down, settle, tmp_path):
    path = add_work(BODY, *RECORDS)
    project.people.add("lugova", roles=["proofreader"])
    with Project.open(project.folder, user="lugova") as hers:
        hers.pages.tick(path, scans=["2.png"])
    reader = sit_down(path)
    draw([TEXTS[1]]).save(tmp_path / "better.png")
    reader.put_caret("густом")
    bench.commands.run("desk.replace_scan")
    answer_file_dialog(bench, tmp_path / "better.png")
    reader.until(lambda: reader.pane.scan == "better.png")
    assert reader.body == BODY.replace("2.png", "better.png")
    assert [page.read_by for page in project.pages.of(path)] == ["", "lugova", ""]


@pytest.mark.parametrize("token", ["(ирѣ", "от?"])
def test_retyping_a_word_leaves_no_stray_mark(add_work, sit_down, token):
    text = f"Утром паром {token} берега"
    reader = sit_down(add_work(f'<p><pb facs="1.png"/>{text}</p>', record(text, scan="1.png", doubtful={token})))
    reader.press("F9")
    type_in(reader.bar.field, "у")
    reader.press("Return")
    assert reader.body == '<p><pb facs="1.png"/>Утром паром у берега</p>'
