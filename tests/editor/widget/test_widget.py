import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent, QKeySequence

from izvod.dtd.text.edits import Edit
from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.change import Change
from izvod.editor.widget.markup_editor import MarkupEditor
from tests.editor.texts import GRAMMAR, marked


def test_wrapping_that_typing_held_up_is_finished_afterwards(qtbot):
    editor = MarkupEditor(GRAMMAR)
    qtbot.addWidget(editor)
    editor.resize(300, 200)
    editor.draw(Appearance(), ViewMode.MARKUP)
    editor.show()
    editor.load(f"<p>{'слово ' * 30}</p>\n".encode() * 600 + b"<p/>", "\n")
    for _ in range(2):
        # The second round types after Scintilla has deleted the timer that the first one held.
        qtbot.waitUntil(lambda: editor.wrapCount(0) > 1 and editor.endStyled() > 20_000, timeout=60_000)
        editor.change(Change([Edit(3, 3, "я")]))
        qtbot.waitUntil(lambda: editor.visibleFromDocLine(600) - editor.visibleFromDocLine(599) > 1, timeout=60_000)
        qtbot.wait(20)
    assert editor.document.text(3, 9) == "яяс"


def test_a_jump_past_hundreds_of_folds_styles_the_text_there(qtbot):
    editor = MarkupEditor(GRAMMAR)
    qtbot.addWidget(editor)
    editor.load(b"<body>\n" + f"<div>\n<p>{'слово ' * 30}</p>\n</div>\n".encode() * 1500 + b"</body>", "\n")
    editor.colourise(0, 1000)
    editor.toggleFold(1)
    editor.colourise(editor.endStyled(), editor.length())
    assert editor.foldParent(4499) == 4498
    assert not editor.lineVisible(2)
    editor.change(Change([Edit(7, 12)]))
    editor.colourise(editor.endStyled(), editor.length())
    assert editor.lineVisible(2), "text must not stay hidden when its fold is gone"


def press(editor, keys):
    key = QKeySequence(keys)[0]
    editor.keyPressEvent(QKeyEvent(QEvent.Type.KeyPress, key.key(), key.keyboardModifiers()))


def editor_of(qtbot, text, view=ViewMode.MARKUP):
    document, start, end = marked(text)
    editor = MarkupEditor(GRAMMAR)
    qtbot.addWidget(editor)
    editor.load(bytes(document.data), "\n")
    editor.draw(Appearance(), view)
    editor.setSelection(end, start)
    return editor


@pytest.mark.parametrize("view", [ViewMode.MARKUP, ViewMode.HIDDEN])
@pytest.mark.parametrize("keys", ["Ctrl+Del", "Ctrl+Backspace", "Ctrl+Shift+Del", "Ctrl+Shift+Backspace"])
def test_an_erasing_key_takes_the_selection_or_at_most_a_word(qtbot, view, keys):
    selected, bare = (editor_of(qtbot, text, view) for text in ("<p>раз д⟦ва т⟧ри</p>", "<p>раз д|ва три</p>"))
    for editor in (selected, bare):
        press(editor, keys)
    assert selected.snapshot().text == "<p>раз дри</p>"
    assert bare.snapshot().text.startswith("<p>раз ") and bare.snapshot().text.endswith("три</p>")


def test_a_removed_identifier_is_named_whatever_its_quotes(qtbot):
    editor, told = editor_of(qtbot, """<p>⟦<a xml:id="д'а"/><a xml:id='б'/>⟧</p>"""), []
    editor.refused.connect(told.append)
    press(editor, "Del")
    assert "д'а" in told[0] and "б" in told[0]


def test_completion_in_a_hidden_tag_inserts_and_never_renames(qtbot):
    editor = editor_of(qtbot, "<p>а<|note>б</note></p>", ViewMode.HIDDEN)
    editor.complete()
    editor.take(next(one for one in editor.popup.completions if one.label == "hi"))
    assert editor.snapshot().text == "<p>а<note><hi></hi>б</note></p>"


def test_an_identifier_that_completion_has_replaced_is_named(qtbot):
    editor, told = editor_of(qtbot, '<p xml:id="p|7">а</p>'), []
    editor.refused.connect(told.append)
    editor.complete()
    editor.take(editor.popup.completions[0])
    assert 'xml:id="p1"' in editor.snapshot().text and "p7" in told[0]
