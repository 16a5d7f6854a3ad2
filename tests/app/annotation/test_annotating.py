"""Commentary, registers and the link picker in the window."""

import pytest

from izvod.app.annotation.comment_dialog import CommentDialog
from izvod.app.annotation.entry_dialog import EntryDialog
from izvod.app.annotation.names_dialog import NamesDialog
from izvod.app.annotation.speakers_dialog import SpeakersDialog
from izvod.app.window.commands.chooser import Chooser
from izvod.app.window.tabs import TextPlace
from izvod.dtd.text.edits import Edit
from tests.app.driving import dialog, press, shown_message
from tests.pipelines.edition.almanac import work

POEM = """<lg>
<l>Ещё бѣлѣетъ снѣгъ,</l>
<l>А Сомовъ ждётъ весны,</l>
<l>И Ваню ждутъ въ Твери.</l>
</lg>
<p>Конецъ.</p>"""
PLAY = """<castList><castItem>Анна, вдова</castItem></castList>
<div><head>Явление 1</head><sp><speaker>Вдова.</speaker><l>Кто там?</l></sp>
<sp><speaker>Она.</speaker><l>Никого.</l></sp></div>"""


@pytest.fixture
def tab(bench, project):
    works = [work("poem", POEM), work("play", PLAY), work("commentary", "<p>Вступление.</p>")]
    project.bulk.add(project.tree.ensure_book("B"), works)
    return bench.tabs.opener.open(TextPlace("B/poem"))


def select(tab, words):
    start = tab.snapshot().data.index(words.encode())
    tab.select(start, start + len(words.encode()))


def type_before(tab, words, typed):
    start = tab.snapshot().data.index(words.encode())
    tab.apply([Edit(start, start, typed)])


def stored(project, path):
    return project.texts.read(path).decode()


def choose(bench, settle, typed):
    chooser = dialog(bench, Chooser)
    chooser.field.setText(typed)
    settle()
    chooser.field.returnPressed.emit()
    settle()


def test_a_comment_loses_no_typing_and_nobody_s_save(bench, project, tab, settle):
    notes = bench.tabs.opener.open(TextPlace("B/commentary"))
    type_before(notes, "Вступление", "Моё ")
    bench.tabs.bring_up(tab)
    type_before(tab, "Конецъ", "Вотъ и ")
    select(tab, "овъ ждётъ весны,</l>\n<l>И Ва")
    bench.commands.run("markup.commentary")
    form = dialog(bench, CommentDialog)
    assert form.lemma.text() == "2–3 Сомовъ ждётъ весны, И Ваню]"
    form.text.setPlainText("О весне.")
    project.texts.save("B/poem", stored(project, "B/poem").replace("Ещё", "Уже давно").encode())
    form.reject()
    assert "Discard" in shown_message(bench)
    press(form, "Add the note")
    settle()
    for each, parts in (
        (tab, ["Уже давно", "Вотъ и Конецъ", '">Сомовъ ждётъ весны,</ref></l>']),
        (notes, ["Моё Вступление", 'n="2–3"', "О весне."]),
    ):
        assert all(part in each.snapshot().text for part in parts)
        assert (each.modified(), each.snapshot().text) == (False, stored(project, each.path))
    press(tab, "Undo")
    settle()
    assert "<ref" not in tab.snapshot().text + notes.snapshot().text
    assert "Вотъ и Конецъ" in tab.snapshot().text


def test_names_are_reviewed_marked_in_one_step_and_edited(bench, project, tab, settle):
    before = tab.snapshot().data
    bench.commands.run("markup.names")
    settle()
    review = dialog(bench, NamesDialog)
    assert [one.headword for one in review.names.rows] == ["Ваня", "Сомов", "Тверь"]
    review.headword.textEdited.emit("Сомов")
    review.names.tick_clicked.emit(review.names.rows[2])
    press(review, "Mark the ticked names")
    settle()
    assert tab.snapshot().text.count('<persName ref="REGISTERS/persons#somov">') == 2
    assert (tab.modified(), "placeName" in stored(project, "B/poem")) == (False, False)
    tab.editor.step_history(back=True)
    assert tab.snapshot().data == before

    select(tab, "Твери")
    bench.commands.run("markup.mention")
    choose(bench, settle, "")
    form = dialog(bench, EntryDialog)
    assert (form.kind.currentData(), form.headword.text(), form.birth.isVisible()) == ("place", "Тверь", False)
    press(form, "Save")
    settle()
    assert '<placeName ref="REGISTERS/places#tver">Твери</placeName>' in tab.snapshot().text

    bench.commands.run("edition.registers")
    settle()
    register = bench.tabs.current
    register.table.pick(0)
    press(register, "Edit…")
    form = dialog(bench, EntryDialog)
    form.birth.setText("1801")
    press(form, "Save")
    settle()
    assert [(one.entry.headword, one.entry.forms, one.entry.birth) for one in register.table.rows] == [
        ("Сомов", ("Ваня",), "1801")
    ]


def test_the_picker_names_a_line_itself_and_speakers_are_tied(bench, project, tab, settle):
    select(tab, "Конецъ")
    bench.commands.run("markup.link")
    choose(bench, settle, "белеет")
    assert '<l xml:id="eshche-beleet-sneg">' in tab.snapshot().text
    assert '<ref target="#eshche-beleet-sneg">Конецъ</ref>' in tab.snapshot().text
    play = bench.tabs.opener.open(TextPlace("B/play"))
    bench.commands.run("markup.speakers")
    form = dialog(bench, SpeakersDialog)
    assert [box.currentText() for box in form.boxes.values()] == ["Анна, вдова", "(leave untied)"]
    form.boxes["Она"].setCurrentIndex(1)
    press(form, "Tie the speakers")
    bench.tabs.bring_up(tab)
    select(tab, "весны")
    bench.commands.run("markup.link")
    choose(bench, settle, "play")
    choose(bench, settle, "line 2")
    assert '<ref target="B/play#nikogo">весны</ref>' in tab.snapshot().text
    assert '<sp who="#anna"><speaker>Она.</speaker><l xml:id="nikogo">' in stored(project, "B/play")
    assert play.snapshot().text == stored(project, "B/play")
