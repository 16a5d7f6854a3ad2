"""Whatever is done through the real widget, the markup stays whole, and one undo brings back every byte."""

import random
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from izvod.core import IzvodError, Refused
from izvod.dtd.text.edits import Edit
from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.change import Change
from izvod.editor.commands import apparatus, phrases, structure
from izvod.editor.completion import complete
from izvod.editor.context import element_at
from izvod.editor.highlight import highlight
from izvod.editor.search import SearchQuery, TextSearch
from izvod.editor.widget.markup_editor import MarkupEditor
from tests.editor.texts import GRAMMAR, boundaries, faults, parsed, random_work, selections

SEEDS = strategies.integers(0, 1 << 30)


@pytest.fixture(scope="module")
def editor(qapp):
    editor = MarkupEditor(GRAMMAR)
    yield editor
    qapp.clipboard().clear()
    editor.deleteLater()


def begin(editor, selection, view):
    document, start, end = selection
    editor.load(bytes(document.data), document.newline)
    if editor.view is not view:
        editor.draw(Appearance(), view)
    editor.setSelection(end, start)
    return bytes(document.data)


def held(editor):
    """What Scintilla itself holds, which the logic's own copy must equal."""
    data = bytes(editor.textRange(0, editor.length()).data())
    assert data == editor.document.data
    return data


def letters(data):
    return "".join("".join(parsed(data).itertext()).split())


def one_of(chance, names):
    if not names:
        raise Refused("nothing is allowed")
    return chance.choice(names)


def wrap(document, start, end, chance):
    return structure.wrap(
        document, GRAMMAR, start, end, one_of(chance, structure.wrappers(document, GRAMMAR, start, end))
    )


def rename(document, start, end, chance):
    element = element_at(document, start, end)
    return structure.rename(document, GRAMMAR, element, one_of(chance, structure.new_names(document, GRAMMAR, element)))


def set_attribute(document, start, end, chance):
    value = chance.choice([None, "", "'\"<&>\n"])
    return structure.set_attributes(document, element_at(document, start, end).opening, {"n": value})


STRUCTURAL = {
    "wrap": wrap,
    "rename": rename,
    "attribute": set_attribute,
    "unwrap": lambda document, start, end, _: structure.unwrap(document, GRAMMAR, element_at(document, start, end)),
    "join": lambda document, start, end, _: structure.join(document, GRAMMAR, element_at(document, start, end)),
    "split": lambda document, start, *_: structure.split(document, GRAMMAR, start),
    "split block": lambda document, start, *_: structure.split(
        document, GRAMMAR, start, structure.block_depth(document, GRAMMAR, start)
    ),
    "italic": lambda document, start, end, _: phrases.toggle(document, GRAMMAR, start, end, "hi", {"rend": "italic"}),
    "note": lambda document, start, *_: apparatus.insert_note(document, GRAMMAR, start),
    "page": lambda document, start, *_: apparatus.insert_page(document, GRAMMAR, start),
    "link": lambda document, start, end, _: apparatus.link(document, GRAMMAR, start, end, "#a"),
    "notes": lambda document, *_: apparatus.renumber_notes(document, "pb"),
    "pages": lambda document, *_: apparatus.renumber_pages(document, "iv"),
}
KEEP_VALID = {"wrap", "italic", "note", "page", "link", "notes", "pages"}


@settings(max_examples=120)
@given(selections(), SEEDS)
def test_structural_edits_keep_every_letter_and_undo_in_one_step(editor, selection, seed):
    original = begin(editor, selection, ViewMode.MARKUP)
    for name, edit in STRUCTURAL.items():
        with suppress(Refused):
            editor.perform(edit(editor.document, *selection[1:], random.Random(seed)))
            assert letters(held(editor)) == letters(original), name
            assert name not in KEEP_VALID or faults(held(editor)) == [], name
            editor.step_history(back=True)
            assert held(editor) == original, name


def press(editor, key, text="", modifiers=Qt.KeyboardModifier.NoModifier):
    editor.keyPressEvent(QKeyEvent(QEvent.Type.KeyPress, key, modifiers, text))


def act(editor, chance):
    shift, control = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
    modifiers = chance.choice([Qt.KeyboardModifier.NoModifier] * 3 + [shift, control, shift | control])
    keys = Qt.Key.Key_Backspace, Qt.Key.Key_Delete, Qt.Key.Key_Return, Qt.Key.Key_Left, Qt.Key.Key_Right
    match chance.randrange(10):
        case 0 | 1:
            press(editor, Qt.Key.Key_A, chance.choice("ѣ<&>]]\"' "))
        case 2 | 3 | 4 | 5:
            press(editor, chance.choice([*keys, *keys[:3], Qt.Key.Key_Tab, Qt.Key.Key_Down]), "", modifiers)
        case 6:
            press(editor, chance.choice([Qt.Key.Key_X, Qt.Key.Key_C, Qt.Key.Key_D, Qt.Key.Key_L]), "", control)
        case 7:
            press(editor, Qt.Key.Key_V, "", control)
        case 8:
            with suppress(Refused):
                editor.type_text("</p>\n\n]]> &amp;\r\n")
        case _:
            places = boundaries(editor.document.data)
            first = chance.randrange(len(places) // 3, len(places))
            editor.setSelection(places[first], places[min(len(places) - 1, first + chance.choice([0, 9, 60, 900]))])


@settings(max_examples=200)
@given(selections(), SEEDS)
def test_with_tags_hidden_no_key_breaks_the_markup(editor, qapp, selection, seed):
    original = begin(editor, selection, ViewMode.HIDDEN)
    qapp.clipboard().setText("<а>")
    chance = random.Random(seed)
    for _ in range(15):
        act(editor, chance)
        # Pasting what was copied may repeat an id; the validator says so.
        assert [fault for fault in faults(held(editor)) if "already defined" not in fault] == []
    while editor.can_step(back=True):
        editor.step_history(back=True)
    assert held(editor) == original


@settings(max_examples=40)
@given(selections(), SEEDS)
def test_on_broken_markup_an_edit_is_made_or_refused_but_never_fails(editor, qapp, selection, seed):
    chance = random.Random(seed)
    begin(editor, selection, ViewMode.HIDDEN)
    qapp.clipboard().setText("а")
    for _ in range(4):
        places = boundaries(editor.document.data)
        first = chance.randrange(len(places))
        damage = chance.choice(["<", "</p>", "<hi>", "<note>", "</note>", "</lg>", "<!--", '<ref target="', "&", ""])
        editor.change(
            Change([Edit(places[first], places[min(len(places) - 1, first + chance.choice([0, 4, 99]))], damage)])
        )
        for _ in range(4):
            act(editor, chance)
        for edit in STRUCTURAL.values():
            with suppress(IzvodError):
                editor.perform(edit(editor.document, *editor.selection, chance))
        with suppress(IzvodError):
            editor.perform(one_of(chance, complete(editor.document, GRAMMAR, editor.currentPos())).change())
        held(editor).decode()


@given(SEEDS, strategies.sampled_from(["]", "рѣка ", " a", "<", "x>]", "a]"]), strategies.text("]>&<я ", max_size=4))
def test_replacing_text_keeps_the_markup(editor, seed, old, new):
    data, newline = random_work(seed)
    editor.load(data, newline)
    editor.change(Change(TextSearch(data).replace(SearchQuery(old), new)[0]))
    assert [node.tag for node in parsed(held(editor)).iter("*")] == [node.tag for node in parsed(data).iter("*")]


@given(SEEDS)
def test_styles_after_any_edits_are_those_of_a_fresh_start(editor, seed):
    chance = random.Random(seed)
    data, newline = random_work(seed)
    editor.load(data, newline)
    editor.draw(editor.appearance, ViewMode.MARKUP)
    for _ in range(10):
        places = [
            offset for offset in boundaries(editor.document.data) if editor.document.data[offset - 1 : offset] != b"\r"
        ]
        first = chance.randrange(len(places))
        last = min(len(places) - 1, first + chance.choice([0, 1, 30]))
        text = chance.choice(["я", "<note>", "</p>", "<!--", "-->", newline, '"', "<", ">", ""])
        editor.change(Change([Edit(places[first], places[last], text)]))
        editor.colourise(
            editor.endStyled(), chance.choice([editor.length(), max(editor.endStyled(), places[last] // 2)])
        )
    editor.colourise(editor.endStyled(), editor.length())
    assert bytes(map(editor.styleAt, range(editor.length()))) == highlight(editor.document, 0, editor.length())[0]
