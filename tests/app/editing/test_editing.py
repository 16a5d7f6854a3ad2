import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QInputMethodEvent, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QMessageBox

from izvod.app.editing.find.bar import FindBar
from izvod.app.window.commands.chooser import Chooser
from izvod.app.window.tabs import TextPlace
from izvod.core import Refused
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import Edit
from izvod.editor.highlight import MarkupStyle
from izvod.editor.widget import styler
from tests.app.driving import answer, answer_file_dialog, dialog, press
from tests.app.editing.typist import at_caret, body, strike, type_in

LONG = 60_000


def checked(qtbot, tab):
    qtbot.waitUntil(lambda: tab.problems_revision == tab.revision, timeout=LONG)
    return [tab.editor.document.text(*span) for span in tab.marked("error")]


def choose(bench, settle, typed):
    chooser = dialog(bench, Chooser)
    chooser.field.setText(typed)
    settle()
    strike(chooser.field, "Return")


def point_at(tab, word):
    offset = tab.snapshot().data.index(word.encode())
    return QPoint(tab.editor.pointXFromPosition(offset) + 3, tab.editor.pointYFromPosition(offset) + 8)


def test_errors_are_underlined_as_typed_even_while_ill_formed(open_text, qtbot):
    tab = open_text("<p>а|</p>\n<p><l>б</l></p>")
    assert len(checked(qtbot, tab)) == 1
    type_in(tab.editor, " & б")
    underlined = checked(qtbot, tab)
    assert underlined[0] == "&"
    assert len(underlined) == 2
    tab.go_to_offset(tab.problems[0].start)
    qtbot.waitUntil(lambda: tab.problems[0].message in tab.help.alert, timeout=LONG)


def test_a_result_for_an_older_text_is_dropped(open_text, settle):
    tab = open_text("<p>&|</p>")
    seen = []
    tab.problems_changed.connect(lambda: seen.append(tab.problems_revision))
    tab.apply([Edit(tab.caret, tab.caret, "amp;")])
    settle()
    assert set(seen) <= {tab.revision}
    with pytest.raises(Refused):
        tab.apply([], tab.revision - 1)


def test_completion_leads_from_an_element_to_a_target_in_another_work(bench, add_work, settle):
    add_work("notes", '<p xml:id="n1">Примѣчаніе</p>', "Комментарій")
    tab = bench.tabs.opener.open(TextPlace(add_work("a", "<p>а</p>")))
    tab.go_to_offset(tab.snapshot().data.rindex(b"</p>"))
    for typed in ("<ref", "коммент", "#"):
        type_in(tab.editor, typed)
        settle()
        strike(tab.editor, "Return")
    assert body(tab) == '<p>а<ref target="ALM/notes#n1"></ref></p>'
    assert not tab.editor.popup.isVisible()


@pytest.mark.parametrize("typed", ["persN", "name person", "зукы"])
def test_in_running_text_letters_narrow_the_list_and_stay_out_of_the_text(bench, open_text, typed):
    tab = open_text("<p>а |</p>")
    bench.commands.run("markup.complete")
    type_in(tab.editor, f"{typed}qq")
    assert (body(tab), tab.editor.popup.completions) == ("<p>а </p>", [])
    strike(tab.editor, "Backspace", "Backspace", "Return")
    assert body(tab) == "<p>а <persName></persName></p>"


def test_the_arrows_stop_at_the_ends_of_the_list(bench, open_text):
    tab = open_text("<p>а |</p>")
    bench.commands.run("markup.complete")
    popup = tab.editor.popup
    strike(tab.editor, "Up", "PgUp", "Down")
    assert popup.currentIndex().row() == 1
    strike(tab.editor, *["PgDown"] * 20, "Down")
    assert popup.currentIndex().row() == len(popup.completions) - 1
    type_in(tab.editor, "qq")
    strike(tab.editor, "Down", "Esc")
    assert body(tab) == "<p>а </p>"


def test_a_tag_typed_in_full_comes_out_as_typed(open_text):
    tab = open_text("<p>|</p>")
    type_in(tab.editor, '<hi rend="bold">и &amp; да</hi> ')
    strike(tab.editor, "Return")
    assert body(tab) == '<p><hi rend="bold">и &amp; да</hi> \n</p>'


def test_one_key_goes_round_the_views_and_hidden_tags_are_safe(open_text):
    tab = open_text('<div>\n<p>а<hi rend="italic">б</hi>|</p>\n</div>')
    strike(tab.editor, "F4")
    assert (tab.view, tab.editor.styleVisible(MarkupStyle.TAG)) == ("dimmed", True)
    strike(tab.editor, "F4")
    assert not tab.editor.styleVisible(MarkupStyle.TAG)
    assert not tab.editor.lineVisible(tab.position[0] - 2)
    type_in(tab.editor, "<&")
    dead_key = QInputMethodEvent()
    dead_key.setCommitString("é")
    QApplication.sendEvent(tab.editor, dead_key)
    assert body(tab) == '<div>\n<p>а<hi rend="italic">б</hi>&lt;&amp;é</p>\n</div>'
    strike(tab.editor, *["Shift+Left"] * 4, "Ctrl+X", "Home", "Ctrl+V")
    assert body(tab) == '<div>\n<p><hi rend="italic">б</hi>&lt;&amp;éа</p>\n</div>'
    strike(tab.editor, "F4")
    assert (tab.view, tab.editor.allLinesVisible()) == ("markup", True)


def test_a_text_opens_at_its_first_words_in_the_view_last_chosen(bench, add_work):
    bench.commands.run("layout.proofreader")
    first = bench.tabs.opener.open(TextPlace(add_work("a", '<div>\n<pb n="1"/>\n<head>Паромъ</head></div>')))
    assert (first.view, at_caret(first, 6)) == ("hidden", "Паромъ")
    bench.commands.run("view.dimmed")
    bench.tabs.discard([first])
    assert bench.tabs.opener.open(TextPlace(add_work("b", "<p>а</p>"))).view == "dimmed"


def test_the_first_words_are_in_sight_after_a_long_header(bench, tmp_path, qtbot):
    (tmp_path / "a.xml").write_text(skeleton("Опытъ", "<p>а</p>").replace("<text", "\n" * 200 + "<text"), "utf-8")
    editor = bench.tabs.opener.open(TextPlace(file=tmp_path / "a.xml")).editor
    qtbot.waitUntil(lambda: 0 <= editor.pointYFromPosition(editor.currentPos()) < editor.height(), timeout=LONG)


def test_one_of_several_targets_is_chosen_from_the_keyboard(bench, open_text):
    tab = open_text('<p><ref target="#a #b">|а</ref></p><p xml:id="a"/><p xml:id="b"/>')
    bench.commands.run("go.follow_link")
    field = dialog(bench, Chooser).field
    assert field.isVisible()
    strike(field, "Down", "Return")
    assert at_caret(tab, 12) == 'p xml:id="b"'


def test_shortcuts_work_under_a_russian_layout(open_text):
    tab = open_text("<p>⟦слово⟧</p>")
    for letter, result in (("Ш", '<p><hi rend="italic">слово</hi></p>'), ("Я", "<p>слово</p>")):
        QApplication.sendEvent(
            tab.editor, QKeyEvent(QEvent.Type.KeyPress, ord(letter), Qt.KeyboardModifier.ControlModifier)
        )
        assert body(tab) == result


def test_each_command_of_the_markup_menu_is_one_undo_step(bench, open_text, settle):
    original = '<p><pb n="1"/>разъ<note n="5">а</note> <hi>два</hi></p>\n<p>три</p>'
    tab = open_text(original)
    commands = {
        "markup.wrap": ("ра", lambda: choose(bench, settle, "persName"), "<persName>ра</persName>"),
        "markup.rename": ("дв", lambda: choose(bench, settle, "emph"), "<emph>два</emph>"),
        "markup.unwrap": ("дв", None, "</note> два</p>"),
        "markup.split": ("ва", None, "<hi>д</hi><hi>ва</hi>"),
        "markup.split_block": ("ва", None, "д</hi></p>\n<p><hi>ва"),
        "markup.join": ("ра", None, "</hi> три"),
        "markup.stanza": ("три", None, "<lg>\n<l>три</l>\n</lg>"),
        "markup.note": ("три", None, 'три<note n="6"></note>'),
        "markup.comment": ("три", None, 'три<note type="comment"></note>'),
        "markup.page": ("три", None, 'три<pb n="2"/>'),
        "markup.snippet.sic / corr": ("три", None, "<sic>три</sic>"),
        "markup.renumber_pages": ('<pb n="1"/>', lambda: answer(bench, "xi"), '<pb n="xi"/>'),
        "markup.renumber_notes": (
            '<note n="5">',
            lambda: press(dialog(bench, QMessageBox), "On each page"),
            '<note n="1">',
        ),
        "edit.stress": ("ра", None, "ра́зъ"),
        "edit.old_letter": ("три", None, "трі"),
    }
    for id, (selected, respond, expected) in commands.items():
        start = tab.snapshot().data.index(selected.encode())
        tab.select(start, start + len(selected.encode()))
        if id.startswith("markup.split"):
            tab.go_to_offset(start)
        bench.commands.run(id)
        if respond:
            respond()
        assert expected in body(tab), id
        bench.commands.run("edit.undo")
        assert (body(tab), tab.modified()) == (original, False), id


def test_a_refusal_is_said_under_the_text(bench, open_text):
    tab = open_text("<p>а|</p>")
    bench.commands.run("markup.join")
    assert "No other <p>" in tab.help.alert


@pytest.mark.parametrize("row", ["<row><cell>а</cell>|</row>", "<|row><cell></cell></row>"])
def test_the_context_menu_offers_to_insert_what_is_allowed(bench, open_text, row):
    tab = open_text(f"<table>{row}</table>")
    QApplication.sendEvent(tab.editor, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint()))
    menu = dialog(bench, QMenu)
    (entry,) = next(one for one in menu.findChildren(QMenu) if one.title() == "Insert").actions()
    entry.trigger()
    menu.close()
    assert body(tab) == f"<table>{row}</table>".replace("|", "").replace("</row>", "<cell></cell></row>")


def test_breadcrumb_help_and_folding_follow_the_caret(bench, open_text, qtbot):
    tab = open_text('<div n="2">\n<p><pb n="7"/><note pla|ce="end">а</note></p>\n</div>')
    qtbot.waitUntil(lambda: tab.help.subject == "note @place" and bool(tab.breadcrumb.crumbs), timeout=LONG)
    assert tab.breadcrumb.crumbs == ["TEI", "text", "body", "div 2", "p", "note"]
    assert tab.breadcrumb.place.startswith("p. 7")
    tab.breadcrumb.grab()
    QTest.mouseClick(tab.breadcrumb, Qt.MouseButton.LeftButton, pos=tab.breadcrumb.box(4).center())
    assert tab.selected_text.startswith("<p><pb")
    line = tab.position[0] - 1
    bench.commands.run("view.fold")
    assert not tab.editor.lineVisible(line)
    tab.go_to_page("7")
    assert tab.editor.lineVisible(line)


def test_the_outline_follows_the_caret_and_moves_it(bench, open_text, qtbot):
    tab = open_text('<div><head>Разъ</head><pb n="3"/></div>\n<div><head>Два</head><p>|</p></div>')
    bench.panels.show("outline")
    outline = bench.panels.widget("outline")
    qtbot.waitUntil(lambda: outline.tree.currentIndex().data() == "Два", timeout=LONG)
    outline.kinds.setCurrentIndex(1)
    QTest.mouseClick(outline.tree.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(20, 6))
    assert at_caret(tab, 8) == 'pb n="3"'


def test_the_attribute_form_edits_the_element_at_the_caret(bench, open_text, qtbot):
    tab = open_text('<p><note n="1" place="foot">а|</note></p>')
    bench.panels.show("preview")
    qtbot.waitUntil(lambda: bench.panels.is_shown("preview"), timeout=LONG)
    bench.commands.run("markup.attributes")
    fields = bench.panels.widget("attributes").fields
    assert (fields["n"].currentText(), fields["place"].currentText()) == ("1", "foot")
    strike(fields["place"], "Down")
    strike(fields["n"], "End")
    type_in(fields["n"], '"')
    strike(fields["n"], "Return")
    assert body(tab) == '<p><note n="1&quot;" place="end">а</note></p>'
    qtbot.waitUntil(lambda: bench.panels.is_shown("preview"), timeout=LONG)


def test_the_palette_types_at_the_caret(bench, open_text):
    tab = open_text("<p>р|ка</p>")
    bench.panels.show("characters")
    palette = bench.panels.widget("characters")
    QTest.mouseClick(
        palette.grid.viewport(),
        Qt.MouseButton.LeftButton,
        pos=palette.grid.visualItemRect(palette.grid.item(0)).center(),
    )
    assert body(tab) == "<p>рѣка</p>"
    type_in(palette.field, "stress")
    strike(palette.field, "Return")
    assert body(tab) == "<p>рѣ\u0301ка</p>"


def test_replace_all_leaves_a_sources_misprint_until_it_is_ticked(bench, open_text, settle):
    tab = open_text("<p>оп и <choice><sic>оп</sic><corr>он</corr></choice></p>")
    strike(tab.editor, "Ctrl+H")
    bar = tab.findChild(FindBar)
    bar.whole_words.click()
    bar.field.setText("оп")
    bar.replacement.setText("ох")
    press(bar, "Replace all")
    settle()
    assert body(tab).startswith("<p>ох и <choice><sic>оп<") and "1 match in sic" in tab.help.alert
    bar.also.choices["sic"].trigger()
    press(bar, "Replace all")
    settle()
    assert body(tab).startswith("<p>ох и <choice><sic>ох<")


def test_find_lists_steps_and_replaces(bench, open_text, settle):
    original = "<p>бѣлая <hi>ночь</hi></p>\n<p>Бѣлая ночь</p>\n<p>бѣлая ночь</p>"
    tab = open_text(original)
    strike(tab.editor, "Ctrl+H")
    bar = tab.findChild(FindBar)
    bar.field.setText("бѣлая ночь")
    strike(bar.field, "Return")
    settle()
    assert (tab.selected_text, bar.count.text()) == ("бѣлая <hi>ночь", "1 / 3")
    assert [row.where for row in bench.panels.widget("matches").rows] == ["9", "10", "11"]
    bar.replacement.setText("темная ночь")
    press(bar, "Replace")
    settle()
    assert body(tab).startswith("<p>темная <hi>ночь</hi></p>\n<p>Б")
    assert tab.selected_text == "Бѣлая ночь"
    press(bar, "Replace all")
    settle()
    assert body(tab).count("темная") == 3
    bench.commands.run("edit.undo")
    assert body(tab).count("темная") == 1
    bar.is_regex.click()
    bar.field.setText("(")
    strike(bar.field, "Return")
    settle()
    assert "regular expression is wrong" in tab.help.alert
    bench.tabs.discard([tab])
    other = open_text(original, "other.xml")
    bench.commands.run("edit.find")
    assert other.findChild(FindBar) is bar


def test_thousands_of_edits_are_still_one_exact_undo_step(open_text):
    tab = open_text("<p>ѣ и</p>\n" * 1000 + "<p/>")
    before = tab.snapshot().data
    tab.apply(
        [Edit(offset, offset + 2, "е") for offset in range(len(before)) if before.startswith("ѣ".encode(), offset)]
    )
    assert tab.snapshot().data == before.replace("ѣ".encode(), "е".encode())
    tab.editor.step_history(back=True)
    assert tab.snapshot().data == before


def test_a_link_is_picked_followed_retraced_and_listed(bench, add_work, settle):
    add_work("notes", '<p>а</p>\n<div xml:id="n1"><head>О паромѣ</head></div>', "Комментарій")
    tab = bench.tabs.opener.open(TextPlace(add_work("a", "<p>Смотри здѣсь</p>")))
    start = tab.snapshot().data.index("здѣсь".encode())
    tab.select(start, start + 10)
    bench.commands.run("markup.link")
    choose(bench, settle, "коммент")
    choose(bench, settle, "паром")
    assert body(tab) == '<p>Смотри <ref target="ALM/notes#n1">здѣсь</ref></p>'
    tab.save()
    QTest.mouseClick(
        tab.editor.viewport(), Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier, point_at(tab, "здѣсь")
    )
    notes = bench.tabs.current
    assert (notes.path, at_caret(notes, 3)) == ("ALM/notes", "div")
    bench.commands.run("go.links_here")
    settle()
    assert bench.panels.widget("links_here").rows == [("a", "Смотри", "здѣсь", "→ ALM/notes#n1")]
    bench.commands.run("go.back")
    assert (bench.tabs.current, at_caret(tab, 5)) == (tab, "здѣсь")


def test_a_page_is_found_in_another_work_of_the_book(bench, add_work):
    add_work("b", '<p><pb n="38"/>а</p>')
    bench.tabs.opener.open(TextPlace(add_work("a", '<p><pb n="37"/>а</p>')))
    bench.commands.run("go.page")
    answer(bench, "38")
    assert (bench.tabs.current.path, at_caret(bench.tabs.current, 10)) == ("ALM/b", '<pb n="38"')


def test_only_web_and_mail_links_are_opened(bench, open_text):
    tab = open_text('<p><ref target="file:///a.sh">а|</ref></p>')
    bench.commands.run("go.follow_link")
    assert "Only web and mail" in tab.help.alert


def test_a_picture_is_attached_to_the_work(bench, project, add_work, tmp_path):
    tab = bench.tabs.opener.open(TextPlace(add_work("a", "<p>а</p>")))
    tab.go_to_offset(tab.snapshot().data.rindex(b"</p>"))
    assert tab.grab().save(str(tmp_path / "видъ 1.png"))
    bench.commands.run("markup.picture")
    answer_file_dialog(bench, tmp_path / "видъ 1.png")
    assert '<graphic url="видъ%201.png"/>' in body(tab)
    assert project.files.read("ALM/a", "видъ 1.png") == (tmp_path / "видъ 1.png").read_bytes()


def test_settings_change_the_look_and_the_markup_menu_at_once(bench, open_text):
    tab = open_text("<p>⟦а⟧</p>")
    paper = tab.editor.styleBack(32)
    bench.settings.update(
        {"theme": "dark", "editor.size": 20, "markup_menu": [{"title": "Term", "element": "term", "keys": "Ctrl+S"}]}
    )
    assert (tab.editor.styleBack(32) != paper, tab.editor.styleSize(32)) == (True, 20)
    bench.commands.run("markup.as.term")
    assert body(tab) == "<p><term>а</term></p>"
    bench.settings.set("theme", "light")


def test_a_companion_and_its_marks_attach_to_the_tab(open_text):
    tab = open_text("<p>|слово</p>")
    scan = QLabel()
    tab.put_beside(scan)
    tab.mark("doubts", [(tab.caret, tab.caret + 4), (tab.caret + 4, tab.caret + 10)], "dots", "#808080")
    type_in(tab.editor, "а ")
    assert [tab.editor.document.text(*span) for span in tab.marked("doubts")] == ["сл", "ово"]
    assert tab.isAncestorOf(scan)


def test_lines_become_a_stanza_with_the_caret_in_italics(open_text, settle):
    tab = open_text('<p>разъ <hi rend="italic">д|ва</hi><lb/>три</p>')
    settle()
    strike(tab.editor, "Ctrl+Shift+L")
    assert body(tab) == '<lg>\n<l>разъ <hi rend="italic">два</hi></l>\n<l>три</l>\n</lg>'


def test_select_all_with_tags_hidden_leaves_the_header(open_text, qtbot):
    tab = open_text("<p>а|</p>\n<p>б</p>")
    qtbot.waitUntil(tab.editor.hasFocus, timeout=LONG)
    strike(tab.editor, "Ctrl+3", "Ctrl+A")
    assert tab.selected_text == "\n<p>а</p>\n<p>б</p>\n"


@pytest.mark.parametrize("command", ["file.save", "go.next_sibling", "go.parent", "tab.next"])
def test_a_half_typed_attribute_goes_to_its_own_element_as_one_step(bench, open_text, settle, command):
    other = open_text("<p>|чужой</p>", "other.xml")
    tab = open_text('<p n="1">|разъ</p>\n<p>два</p>')
    bench.commands.run("markup.attributes")
    settle()
    field = bench.panels.widget("attributes").fields["n"].lineEdit()
    strike(field, "End", "Backspace")
    settle()
    type_in(field, "25")
    bench.commands.run(command)
    settle()
    assert (body(tab), other.modified()) == ('<p n="25">разъ</p>\n<p>два</p>', False)
    tab.editor.step_history(back=True)
    assert body(tab) == '<p n="1">разъ</p>\n<p>два</p>'


def test_a_step_that_removes_an_identifier_says_so(bench, open_text):
    tab, told = open_text('<p xml:id="a">разъ <hi xml:id="b">|два</hi></p>\n<p xml:id="c">три</p>'), []
    tab.editor.refused.connect(told.append)
    bench.commands.run("markup.unwrap")
    bench.commands.run("markup.join")
    assert told == ["Links to b now lead nowhere. Undo brings back what was removed."]


def test_lines_put_in_above_the_screen_are_styled_only_once_the_document_has_them(open_text, monkeypatch):
    """Styling past the document's end would never finish."""
    tab, lengths = open_text("|" + "<p>разъ</p>\n" * 9), []
    editor, highlight = tab.editor, styler.highlight

    def noted(document, start, end, one_reading):
        lengths.append(editor.length() - len(document.data))
        return highlight(document, start, min(end, len(document.data)), one_reading)

    monkeypatch.setattr(styler, "highlight", noted)
    editor.setFirstVisibleLine(13)
    tab.apply([Edit(tab.caret, tab.caret, "<p>два</p>\n" * 9)])
    editor.colourise(0, editor.length())
    assert set(lengths) == {0}


def test_the_find_bar_outlives_the_tabs_that_it_has_stood_in(bench, open_text, settle):
    last, *others = (open_text("<p>⟦разъ⟧ и разъ</p>", f"{name}.xml") for name in "abc")
    for _ in others:
        bench.commands.run("edit.find")
        bench.commands.run("tab.close")
        settle()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    bench.commands.run("edit.find_next")
    settle()
    assert at_caret(last, 4) == "</p>"
