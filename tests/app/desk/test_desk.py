import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QByteArray, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget, QInputDialog, QMenu

from izvod.app.desk.desk import Desk
from izvod.app.desk.review_dialog import ReviewDialog
from izvod.app.window.saved_state import SavedState
from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import Edit
from izvod.pipelines.ocr import RecognitionOptions
from izvod.pipelines.ocr.book import recognise_zone
from izvod.pipelines.ocr.record import Box
from izvod.repository import Project
from tests.app.driving import dialog, open_messages, press, shown_message
from tests.app.editing.typist import type_in
from tests.pipelines.ocr.drawing import PROSE, draw
from tests.pipelines.proofing.records import box_of, record

FIRST = record("Утром паром отошёл от берсга,", "и дула замерла", scan="1.png", doubtful={"дула"})
SECOND = record("Шуршавка у берсга", "тихая вода", scan="2.png", corrected={"вода": "вола"})
BODY = (
    '<pb n="7" facs="1.png"/>\n<p>Утром паром отошёл от берсга, и дула замерла</p>\n'
    '<pb n="8" facs="2.png"/>\n<p>Шуршавка у <hi>бер</hi>сга тихая вода</p>'
)


def point_of(view, x, y):
    """Where a point of a scan that fills the view's width is on the screen."""
    scrolled = QPoint(view.horizontalScrollBar().value(), view.verticalScrollBar().value())
    return QPoint(round(x * view.scale), round(y * view.scale)) - scrolled


@pytest.fixture
def reader(add_work, sit_down):
    reader = sit_down(add_work(BODY, FIRST, SECOND))
    reader.until(lambda: reader.underlined()[:2] == ["берсга,", "дула"])
    return reader


def test_a_scanned_work_opens_at_the_desk_and_the_panels_make_room(bench, add_work, sit_down):
    bench.window.resize(1366, 730)
    bench.panels.show("card")
    reader = sit_down(add_work(BODY, FIRST, SECOND))
    assert (reader.pane.isVisible(), reader.tab.view, bench.panels.is_shown("card")) == (True, "hidden", False)
    reader.until(lambda: set(reader.pane.thumbnails.pictures) == {"1.png", "2.png"})
    reader.until(lambda: reader.underlined()[:2] == ["берсга,", "дула"])
    assert (reader.pane.doubts.text(), reader.pane.tick.text()) == ("2 doubtful words (F9)", "Page read (F10)")
    reader.press("F6")
    assert (reader.pane.isVisible(), reader.underlined(), bench.panels.is_shown("card")) == (False, [], True)


def test_the_window_keeps_the_keyboard_when_the_scan_appears(bench, reader):
    assert bench.window.isActiveWindow()


def test_scan_and_text_stay_in_step_through_edits_and_markup(reader):
    view, data = reader.pane.view, reader.tab.snapshot().data
    start, end = data.index("Утром".encode()), data.index(" от берсга".encode())
    reader.tab.apply([Edit(start, end, "Рано утром <name>плот</name> отошёл")])
    for written, page, printed in (("тихая", SECOND, "тихая"), ("плот", FIRST, "паром")):
        reader.put_caret(written)
        reader.until(lambda: (reader.pane.scan, view.boxes) == (page.scan, [box_of(page, printed)]))  # noqa: B023
    reader.press("Alt+=")
    assert view.zoom > 1
    box = box_of(FIRST, "замерла")
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=point_of(view, box.centre, box.middle))
    reader.until(lambda: reader.tab.caret == reader.tab.snapshot().data.index("замерла".encode()))


def test_doubtful_words_are_settled_from_the_keyboard_and_stay_settled(bench, project, reader, sit_down):
    reader.press("F9")
    assert (reader.tab.selected_text, reader.bar.offered[0]) == ("берсга,", "берега,")
    assert (reader.bar.reason.text(), reader.bar.loupe.boxes) == ("Not in the dictionary", [box_of(FIRST, "берсга,")])
    reader.press("Down", "Return")
    assert reader.bar.word == "дула"
    reader.press("Return", "Ctrl+D", "Down", "Return", "Return")
    assert reader.body == BODY.replace("берсга", "берега").replace("</hi>сга", "</hi>ега")
    assert (project.words.all(), reader.bar.reason.text()) == ({"Шуршавка"}, "No doubtful words are left.")
    reader.press("Esc", "Ctrl+S", "Ctrl+W")
    again = sit_down("B/w")
    again.press("F9")
    again.until(lambda: again.bar.reason.text() == "No doubtful words are left.")
    bench.commands.run("desk.doubt_again")
    press(bench.window, "Doubt them again")
    again.until(lambda: again.underlined() == ["дула"])


def test_a_slip_is_taken_back_whether_it_replaced_accepted_or_added_a_word(project, reader):
    reader.press("F9", "Down", "Return", "Return", "Ctrl+S", "Ctrl+D")
    assert project.words.all() == {"Шуршавка"}
    replaced = BODY.replace("берсга", "берега")
    for word, body in (("Шуршавка", replaced), ("дула", replaced), ("берсга,", BODY)):
        reader.press("Ctrl+Z")
        assert (reader.bar.word, reader.body, project.words.all()) == (word, body, set())
    reader.until(lambda: reader.underlined()[:2] == ["берсга,", "дула"])


@pytest.mark.parametrize("keys", ["F9", "Shift+F9", "Ctrl+F9", "F11", "Esc", "F6", "Ctrl+PgDown", "Ctrl+S", "Ctrl+F10"])
def test_no_way_of_leaving_the_word_bar_loses_typing(reader, keys):
    reader.press("F9")
    for letters in ("бе", "ре", "га;"):
        reader.bar.field.insert(letters)
    assert reader.tab.modified()
    reader.press(keys)
    assert reader.body == BODY.replace("берсга,", "берега;")
    reader.tab.editor.step_history(back=True)
    assert reader.body == BODY


def test_typing_reaches_the_text_after_a_command_has_changed_it_under_the_word_bar(bench, reader):
    reader.press("F9", "Return")
    type_in(reader.bar.field, "ду")
    reader.press("Ctrl+I")
    type_in(bench.window.focusWidget(), "ша")
    assert 'и <hi rend="italic">душа</hi> замерла' in reader.body
    reader.press("Ctrl+Alt+F")
    type_in(bench.window.focusWidget(), "Так.")
    assert ">Так.</note> замерла" in reader.body and reader.bar.isHidden()


def test_a_character_from_the_palette_goes_into_the_word_bar_at_its_cursor(bench, reader):
    reader.press("F9")
    bench.panels.show("characters")
    grid = bench.panels.widget("characters").grid
    reader.bar.field.setSelection(1, 1)
    QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=grid.visualItemRect(grid.item(0)).center())
    reader.press("Ctrl+Shift+Space")
    assert reader.body == BODY.replace("берсга,", f"б{grid.item(0).text()}\xa0рсга,") and reader.bar.field.hasFocus()


def test_a_stress_mark_is_added_to_the_word_in_the_bar_and_does_not_replace_it(reader):
    reader.press("F9", "Return", "Ctrl+'")
    assert reader.body == BODY.replace("дула", "дула\u0301")


def test_a_word_that_is_found_after_a_change_of_tab_does_not_take_the_keyboard(bench, add_work, reader, settle):
    other = add_work("<p>Другое</p>", name="other")
    bench.commands.run("desk.next_doubt")
    front = bench.tabs.opener.open(TextPlace(other))
    settle()
    reader.tab.go_to_offset(0)
    assert bench.window.focusWidget() is front.editor


def test_the_panels_stay_away_while_quitting_is_in_question(bench, add_work, sit_down):
    bench.window.resize(1366, 730)
    bench.panels.show("card")
    reader = sit_down(add_work(BODY, FIRST, SECOND))
    type_in(reader.tab.editor, "я")
    bench.window.close()
    assert "unsaved changes" in open_messages(bench)[0] and not bench.panels.is_shown("card")
    shown_message(bench)
    bench.window.shut_down()
    bench.window.restoreState(QByteArray.fromBase64(SavedState().get("panels").encode()))
    assert not bench.window.findChild(QDockWidget, "card").isHidden(), "the next start must have them again"


def test_a_suggestion_that_was_only_looked_at_is_withdrawn_by_escape(reader):
    reader.press("F9", "Down", "Esc")
    assert reader.body == BODY


def test_a_typed_correction_is_saved_with_the_tick(project, reader):
    reader.press("F9", "Return")
    reader.bar.field.insert("душа")
    reader.press("F10")
    assert ("и душа замерла" in project.texts.read("B/w").decode(), reader.pane.progress.text()) == (
        True,
        "Read: 1 of 2",
    )


def test_the_page_that_enter_has_left_is_the_one_ticked_and_open_doubts_are_asked_about(bench, project, reader):
    reader.press("F9", "Down", "Return", "Return")
    assert (reader.bar.word, "left page 7" in reader.bar.reason.text()) == ("Шуршавка", True)
    reader.press("F10", "F10")
    assert "Page 8 still has 2 doubtful words" in open_messages(bench)[0]
    reader.press("Return")
    assert (reader.bar.word, [bool(page.read_by) for page in project.pages.of("B/w")]) == ("Шуршавка", [True, False])


def test_the_word_list_is_kept_in_the_window(bench, project, reader):
    project.words.add("берсга")
    bench.commands.run("desk.word_list")
    words = bench.tabs.current
    words.field.setText("Шуршавка")
    press(words, "Add")
    reader.until(lambda: words.table.rows == ["берсга", "Шуршавка"])
    words.table.pick(0)
    press(words, "Remove")
    reader.until(lambda: words.table.rows == ["Шуршавка"])
    assert project.words.all() == {"Шуршавка"}


def test_a_page_opens_at_its_first_line_whatever_its_top_margin(add_work, sit_down):
    page = replace(record(*[""] * 12, "Утром паром", scan="1.png"), height=3000)
    reader = sit_down(add_work('<pb facs="1.png"/><p>Утром паром</p>', page))
    view, first = reader.pane.view, box_of(page, "Утром")
    reader.until(lambda: view.boxes == [first])
    assert 0 < point_of(view, first.left, first.top).y() < 80


def test_accepted_words_outlast_the_window(bench, project, reader):
    reader.press("F9", "Return")
    bench.window.shut_down()
    with Project.open(project.folder) as reopened:
        assert [len(words) for words in reopened.records.all("accepted").values()] == [1]


def test_a_note_between_a_word_and_its_comma_is_neither_skipped_nor_lost(add_work, sit_down):
    reader = sit_down(add_work("<p>от берсга<note>тихая в0да</note>, ушёл</p>"))
    reader.press("F9")
    assert reader.tab.selected_text == "берсга"
    reader.press("Down", "Return", "Down", "Return")
    assert reader.body == "<p>от берега<note>тихая вода</note>, ушёл</p>"


def test_blank_pages_can_be_ticked_off_too(project, add_work, sit_down):
    body = '<pb facs="1.png"/><pb facs="2.png"/>\n<p>пере<pb facs="3.png" break="no"/>возчик</p>\n<pb facs="4.png"/>'
    reader = sit_down(add_work(body, *(record(scan=f"{number}.png") for number in range(1, 5))))
    for number in range(1, 5):
        reader.until(lambda: reader.pane.scan == f"{number}.png")  # noqa: B023
        reader.press("F10")
    assert project.stages.obstacles("B/w") == []


def test_replacing_everywhere_in_the_work_is_reviewed_and_one_undo_step(bench, reader):
    reader.press("F9", "Down", "Ctrl+Return")
    assert [one.page for one in dialog(bench, ReviewDialog).table.rows] == ["7", "8"]
    reader.press("Return")
    assert "сга" not in reader.body
    reader.press("Ctrl+Z")
    assert reader.body == BODY


def test_replacing_in_the_book_goes_through_its_preview(bench, project, add_work, reader, settle):
    other = add_work("<p>у берсга, у берсгам</p>", name="other")
    reader.press("F9", "Down", "Ctrl+Shift+Return")
    assert len(bench.tabs.current.table.rows) == 3
    press(bench.tabs.current, "Replace")
    settle()
    assert "у берега, у берсгам" in project.texts.read(other).decode()
    reader.until(lambda: "сга" not in reader.body)


def test_automatic_corrections_are_seen_and_undone(bench, reader):
    reader.press("F11")
    assert "вола" in reader.bar.reason.text()
    reader.press("Ctrl+U")
    assert reader.body == BODY.replace("вода", "вола")
    reader.press("Ctrl+Z", "Ctrl+F11")
    assert not dialog(bench, ReviewDialog).ok.isEnabled()
    reader.press("Space", "Return")
    assert reader.body == BODY.replace("вода", "вола")


def test_the_context_menu_offers_suggestions(reader):
    reader.put_caret("берсга")
    desk = reader.tab.findChild(Desk)
    reader.until(lambda: desk.reading and desk.reading.spot_at(reader.tab.caret))
    menu = QMenu(reader.tab)
    reader.tab.menu_opening.emit(menu, reader.tab.snapshot().data.index("берсга".encode()))
    reader.until(lambda: menu.actions()[0].text() == "берега,")
    menu.actions()[0].trigger()
    assert "от берега," in reader.body


def test_ticking_pages_off_saves_the_text_and_opens_the_way_to_the_next_stage(bench, project, reader, sit_down, settle):
    reader.press("F9", "Down", "Return", "F10")
    press(bench.window, "Tick it off")
    reader.until(lambda: reader.pane.scan == "2.png")
    assert (reader.pane.progress.text(), reader.bar.isVisible()) == ("Read: 1 of 2", False)
    assert "от берега" in project.texts.read("B/w").decode()
    reader.until(lambda: "дула" not in reader.underlined())
    reader.press("Ctrl+W")
    reader = sit_down("B/w")
    reader.until(lambda: reader.pane.scan == "2.png")
    assert "Proofreading › Proofread" in project.stages.obstacles("B/w")[0]
    reader.press("F10")
    press(bench.window, "Tick it off")
    project.stages.advance("B/w")
    reader.press("Ctrl+W")
    second = sit_down("B/w")
    assert not bench.commands.action("desk.open").isChecked()
    second.press("F6", "Ctrl+PgDown", "Ctrl+F10")
    assert [bool(page.read_by) for page in project.pages.of("B/w")] == [True, False]


def test_the_desks_own_buttons_do_the_days_two_steps(bench, reader, settle):
    press(reader.pane, "2 doubtful words (F9)")
    reader.until(lambda: reader.bar.word == "берсга,")
    press(reader.pane, "Page read (F10)")
    settle()
    press(bench.window, "Tick it off")
    reader.until(lambda: (reader.pane.scan, reader.pane.progress.text()) == ("2.png", "Read: 1 of 2"))


def test_the_window_starts_without_the_desks_dictionaries():
    check = "import sys, izvod.app.desk.feature; sys.exit('izvod.pipelines.ocr.correction.lexicon' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_clean_up_makes_only_the_ticked_changes(bench, add_work, sit_down):
    reader = sit_down(add_work('<p>паром - "лодка"</p>'))
    reader.press("Ctrl+Shift+T", "Space", "Return")
    assert reader.body == "<p>паром - «лодка»</p>"


def test_a_review_of_a_text_that_has_changed_since_is_refused(bench, add_work, sit_down):
    reader = sit_down(add_work("<p>паром - лодка</p>"))
    reader.press("Ctrl+Shift+T")
    reader.tab.apply([Edit(reader.tab.editor.length(), reader.tab.editor.length(), "\n")])
    reader.press("Return")
    assert "changed meanwhile" in shown_message(bench)
    assert reader.body == "<p>паром - лодка</p>"


def test_a_loose_file_with_no_scans_is_checked_too(bench, sit_down, tmp_path):
    (tmp_path / "a.xml").write_text(skeleton("Опытъ", "<p>Рыбакъ вышелъ къ рекѣ въ лодкѣ на разсвѣтк.</p>"), "utf-8")
    reader = sit_down(tmp_path / "a.xml")
    reader.press("F9")
    assert (reader.bar.word, reader.pane.isVisible(), reader.bar.loupe.isVisible()) == ("разсвѣтк.", False, False)
    reader.bar.field.insert("разсвѣте")
    reader.press("Ctrl+;", ".", "Return")
    assert "на разсвѣтѣ." in reader.body


def test_a_zone_and_a_page_are_recognised_again(bench, project, add_work, sit_down, tmp_path, settle):
    image = draw(PROSE)
    image.save(tmp_path / "p.png")
    page = recognise_zone(tmp_path / "p.png", None, RecognitionOptions())
    for word in page.words():
        word.text = {"паром": "наром", "туман,": "тумак,"}.get(word.text, word.text)
    body = f'<pb facs="p.png"/><p>{" ".join(page.text.split())}</p>'
    reader = sit_down(add_work(body, page, image=image))
    reader.until(lambda: reader.pane.scan == "p.png")
    first = box_of(page, "Утром")
    # The zone cuts the first letter off the line.
    view, zone = reader.pane.view, Box(first.left + first.width // 4, 45, 840, 92)
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=point_of(view, zone.left, zone.top))
    QTest.mouseMove(view.viewport(), point_of(view, zone.right, zone.bottom) - QPoint(1, 0))
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=point_of(view, zone.right, zone.bottom))
    reader.press("Ctrl+F6")
    assert (reader.body, view.zone) == (body, None)
    reader.press("Return")
    assert reader.body == body.replace("наром", "паром")
    assert "наром" not in project.files.read("B/w", "p.png.ocr.json").decode()
    reader.press("Ctrl+Shift+F6")
    assert [(one.old, one.new) for one in dialog(bench, ReviewDialog).table.rows] == [("тумак,", "туман,")]
    reader.press("Esc", "Ctrl+Z")
    assert reader.body == body


def test_what_was_left_out_is_framed_on_the_scan_and_one_key_brings_it_back(project, add_work, sit_down):
    page = record("Утром паром отошёл", ("noise", "рѣчь!"), "от берега", ("noise", "ЖЖ"))
    body = '<pb facs="p.png"/><p>Утром паром отошёл от берега</p>'
    reader = sit_down(add_work(body, page))
    view, box = reader.pane.view, page.lines[1].box
    reader.until(lambda: len(view.left_out) == 2)
    assert reader.pane.left_out.text() == "Left out: 2 (Shift+F6)"
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=point_of(view, box.centre, box.middle))
    assert view.zone == box
    reader.press("Shift+F6")
    assert reader.body == body.replace("отошёл", "отошёл рѣчь!")
    reader.until(lambda: view.left_out == [page.lines[3].box])
    reader.press("Shift+F6")
    assert reader.body.endswith("от берега ЖЖ</p>")
    assert b"noise" not in project.files.read("B/w", "p.png.ocr.json")
    reader.press("Ctrl+Z", "Ctrl+Z")
    assert reader.body == body


def test_a_page_that_could_not_be_read_gets_its_text(add_work, sit_down):
    reader = sit_down(add_work('<pb facs="p.png"/>\n<pb/><p>Конец</p>', record(failure="…"), image=draw(PROSE)))
    reader.press("Ctrl+Shift+F6", "Return")
    assert reader.body.startswith('<pb facs="p.png"/><p>Утром паром')


def test_the_frequency_list_leads_to_the_words_place(bench, project, add_work, reader, settle):
    add_work("<p>Паром и паром</p>", name="other")
    reader.press("Ctrl+Shift+D")
    words = bench.tabs.current
    assert [(one.word, one.times) for one in words.words.rows[:2]] == [("паром", 3), ("берсга", 2)]
    words.only_doubtful.click()
    settle()
    reader.press("Down", "Down", "Ctrl+D")
    assert ([one.word for one in words.words.rows], project.words.all()) == (["берсга"], {"Шуршавка"})
    reader.press("Return")
    assert (bench.tabs.current, reader.tab.caret) == (reader.tab, reader.tab.snapshot().data.index("берсга".encode()))


def test_a_query_is_left_listed_and_removed(bench, project, reader, settle):
    reader.put_caret("ром отошёл")
    reader.press("Ctrl+Shift+K")
    asking = dialog(bench, QInputDialog)
    asking.setTextValue("<b>Паром</b> или плот?")
    asking.accept()
    assert f'паром<note type="comment" resp="{project.user}">&lt;b&gt;Паром' in reader.body
    reader.press("Ctrl+Shift+Y")
    (query,) = bench.tabs.current.table.rows
    assert (query.text, query.page, query.context) == ("<b>Паром</b> или плот?", "7", "Утром паром")
    assert bench.tabs.current.table.model().index(0, 2).data() == project.tree.get("B/w").title
    reader.press("Del")
    assert (bench.tabs.current, reader.body) == (reader.tab, BODY)
