import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QMessageBox

from izvod.app.editing.commands.markup_menu import rename
from izvod.app.editing.format_bar import FormatBar
from izvod.app.window.tabs import TextPlace
from tests.app.driving import answer, dialog, press
from tests.app.editing.typist import body, strike, type_in

CHAPTER = "<div>\n<head>I</head>\n<p>а</p>\n<p>|II</p>\n<p>б</p>\n</div>"
CHAPTERS = "<div>\n<head>I</head>\n<p>а</p>\n</div>\n<div>\n<head>II</head>\n<p>б</p>\n</div>"


@pytest.mark.parametrize("view", ["markup", "dimmed", "hidden"])
def test_a_missed_heading_is_one_key_and_one_undo_in_every_view(open_text, view):
    tab = open_text(CHAPTER)
    tab.set_view(view)
    strike(tab.editor, "Ctrl+Alt+Return")
    assert body(tab) == CHAPTERS
    strike(tab.editor, "Ctrl+Z")
    assert body(tab) == CHAPTER.replace("|", "")


def test_renaming_a_paragraph_to_a_heading_starts_a_fragment(open_text):
    tab = open_text(CHAPTER)
    rename(tab, "head")
    assert body(tab) == CHAPTERS


def test_the_outline_moves_the_fragment_that_its_keys_chose(bench, open_text, settle):
    tab = open_text(CHAPTERS.replace(">I<", ">|I<"))
    bench.panels.show("outline")
    settle()
    tree = bench.panels.widget("outline").tree
    tree.setFocus()
    strike(tree, "Down", "Alt+Shift+Up")
    assert body(tab).index("II") < body(tab).index("<p>а")


def test_unsure_decisions_are_settled_from_the_keyboard(bench, open_text):
    numbers = "".join(f'\n<p cert="low">{number}.</p>\n<p>текстъ</p>' for number in ("I", "II", "III"))
    tab = open_text(f'<p cert="low">|Былъ вечеръ.</p>{numbers}')
    press(tab.notices, "Go through them")
    panel = bench.panels.widget("unsure")
    strike(panel.table, "Return", "3")
    assert "2 passages are set like" in panel.summary.text() and "II." in tab.selected_text
    strike(panel.table, "=")
    assert body(tab).count("<head>") == 3 and "cert" not in body(tab) and not panel.table.rows
    strike(panel.table, "Ctrl+Z")
    assert len(panel.table.rows) == 2


def test_a_work_is_split_and_joined_in_the_window(bench, project, add_work, settle):
    tab = bench.tabs.opener.open(TextPlace(add_work("a", CHAPTERS)))
    tab.go_to_offset(tab.snapshot().data.index(b"II"))
    bench.commands.run("work.split")
    answer(bench, "Вторая")
    settle()
    assert [work.title for work in project.tree.works()] == ["a", "Вторая"] and "II" not in body(tab)
    bench.commands.run("work.join")
    press(dialog(bench, QMessageBox), "Join the works")
    settle()
    assert body(tab) == CHAPTERS
    press(tab.notices, "Undo")
    settle()
    assert len(project.tree.works()) == 2 and "II" not in body(tab)


HTML = '<p>Былъ <i>вечеръ</i><sup>2</sup>.</p><p><a href="https://example.org/a">Тамъ</a> <b>темно</b></p>'
RTF = rb"{\rtf1\ansi one {\i two}{\super\chftn}{\footnote\pard{\super\chftn} Remark.}\par}"


@pytest.fixture
def clipboard():
    def put(text, name, content):
        contents = QMimeData()
        contents.setText(text)
        contents.setData(name, content)
        QGuiApplication.clipboard().setMimeData(contents)

    yield put
    QGuiApplication.clipboard().clear()


@pytest.mark.parametrize("view", ["markup", "hidden"])
def test_pasting_from_a_browser_keeps_type_links_and_paragraphs(open_text, clipboard, view):
    tab = open_text("<p>а |б</p>")
    tab.set_view(view)
    clipboard("Былъ вечеръ2.\nТамъ темно", "text/html", HTML.encode())
    tab.editor.paste_clipboard()
    assert body(tab) == (
        '<p>а Былъ <hi rend="italic">вечеръ</hi><hi rend="sup">2</hi>.</p>\n'
        '<p><ref target="https://example.org/a">Тамъ</ref> <hi rend="bold">темно</hi>б</p>'
    )


def test_pasting_from_a_word_processor_keeps_notes_and_plain_paste_does_not(open_text, clipboard):
    tab = open_text("<p>|</p>")
    clipboard("one two", "text/rtf", RTF)
    tab.editor.paste_clipboard()
    assert body(tab).startswith('<p>one <hi rend="italic">two</hi><note') and "Remark.</note>" in body(tab)
    strike(tab.editor, "Ctrl+Z", "Ctrl+Shift+V")
    assert body(tab) == "<p>one two</p>"


def test_with_tags_hidden_there_are_buttons_and_the_header_is_out_of_reach(open_text):
    tab = open_text("<p>|а</p>")
    bar, title = tab.findChild(FormatBar), tab.editor.lineFromPosition(tab.snapshot().data.index(b"<title>"))
    assert not bar.isVisible() and tab.editor.lineVisible(title)
    tab.set_view("hidden")
    assert {"Italic", "Bold", "Letter-spaced", "Heading", "Verse", "Insert a note"} < {
        one.text() for one in bar.actions()
    }
    strike(tab.editor, "Ctrl+Home", "Left", "Backspace", "Backspace")
    type_in(tab.editor, "б")
    assert bar.isVisible() and not tab.editor.lineVisible(title)
    assert body(tab) == "<p>ба</p>" and "<title>Опытъ</title>" in tab.snapshot().text


def test_paragraphs_pasted_into_verse_become_its_lines(open_text, clipboard):
    tab = open_text("<lg>\n<l>|</l>\n</lg>")
    clipboard("разъ\nдва", "text/html", "<p>разъ</p><p><i>два</i></p>".encode())
    tab.editor.paste_clipboard()
    assert body(tab) == '<lg>\n<l>разъ</l>\n<l><hi rend="italic">два</hi></l>\n</lg>'


def test_the_right_button_opens_a_menu_anywhere_in_a_broken_text(open_text, settle):
    tab = open_text("<p>&x; <hi>а</p>\n<l>б</l><")
    settle()
    for offset in range(tab.snapshot().data.index(b"<body>"), tab.editor.length() + 1, 3):
        tab.editor.menu_asked.emit(offset, tab.editor.point_below(offset))
        menu = next(menu for menu in tab.findChildren(QMenu) if menu.isVisible())
        assert "Make it" in [action.text() for action in menu.actions()]
        menu.close()
