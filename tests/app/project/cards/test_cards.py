import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from izvod.repository import Project
from izvod.repository.describing import Card, Field
from tests.app.driving import answer_file_dialog, dialog, shown_message


@pytest.fixture
def panel(bench, run):
    run("", "ALM/zima")
    return bench.panels.widget("card")


def box(panel, name, number=0):
    return panel.form.editors[name][number].box


def test_the_form_shows_own_and_inherited_values_and_saves_languages(edition, panel, click):
    assert (box(panel, "title").text(), box(panel, "year").hint) == ("Зима", "↳ 1913")
    panel.form.add_value("title")
    box(panel, "title", 1).setText("Winter")
    panel.form.editors["title"][1].language.setText("en")
    panel.add_field("translator")
    box(panel, "translator").setText("Лугова, Е.")
    click("Save", panel)
    card = edition.cards.get("ALM/zima")
    assert card.named("title") == (Field("title", "Зима"), Field("title", "Winter", "en"))
    assert (card.first("translator"), card.first("year"), panel.is_modified()) == ("Лугова, Е.", "", False)


def test_the_form_follows_the_projects_profile(bench, edition, run):
    edition.shared.mkdir(exist_ok=True)
    (edition.shared / "profile.toml").write_text(
        '[fields.metre]\nlabel = "Metre"\nrequired = ["work"]\nwords = ["iamb"]\nclosed = true'
    )
    run("", "ALM/leto")
    panel = bench.panels.widget("card")
    assert "“Metre” is empty" in panel.notice.text()
    box(panel, "metre").setCurrentText("iamb")
    assert (panel.notice.text(), box(panel, "metre").isEditable()) == ("", False)


def test_what_is_typed_is_kept_when_the_selection_moves_or_the_project_closes(bench, edition, panel, run):
    box(panel, "date").setText("1911")
    run("", "ALM/leto")
    box(panel, "date").setText("1912")
    bench.state.open(None)
    with Project.open(edition.folder) as again:
        assert [again.cards.get(path).first("date") for path in ("ALM/zima", "ALM/leto")] == ["1911", "1912"]


def test_untouched_values_are_not_tidied(bench, edition, panel, settle):
    edition.cards.set("ALM/zima", Card.of(title=" Зима ", note="один\r\nдва\xa0три"))
    bench.state.refresh()
    settle()
    box(panel, "date").setText("1911")
    QTest.keyClick(box(panel, "date"), Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    settle()
    assert edition.cards.get("ALM/zima") == Card.of(title=" Зима ", note="один\r\nдва\xa0три", date="1911")


def test_a_colleagues_edit_is_merged_and_a_clash_is_shown_first(bench, edition, colleague, panel, click, settle):
    box(panel, "date").setText("1911")
    colleague.cards.set("ALM/zima", Card.of(title="Зимой", date="1910"))
    bench.state.poll()
    settle()
    click("Save", panel)
    assert "Date: 1910" in shown_message(bench)
    assert (edition.cards.get("ALM/zima").first("date"), box(panel, "date").text()) == ("1910", "1911")
    click("Save", panel)
    assert edition.cards.get("ALM/zima") == Card.of(title="Зимой", date="1911")


def test_a_description_fills_the_card_copies_back_and_can_be_taken_back(bench, edition, run, click):
    description = "Лугов, Б. Весна. — М. : Заря, 1920. — 96 с."
    run("card.paste", "VK")
    dialog(bench, QDialog).text.setPlainText(description)
    click("Fill in the card")
    assert box(bench.panels.widget("card"), "short_name").text() == "Лугов 1920"
    run("card.copy")
    assert QGuiApplication.clipboard().text() == description
    run("card.history")
    dialog(bench, QDialog).versions.selectRow(1)
    click("Restore this card")
    assert (edition.cards.get("VK"), edition.cards.number("VK")) == (Card.of(title="Вторая книга", year="1916"), 3)


def test_a_library_record_fills_the_card(bench, edition, run, click, settle, tmp_path):
    record = '<record><datafield tag="852"><subfield code="j">А 1/2</subfield></datafield></record>'
    (tmp_path / "record.xml").write_text(record, encoding="utf-8")
    run("card.marc", "VK")
    answer_file_dialog(bench, tmp_path / "record.xml")
    settle()
    click("Fill in the card")
    assert edition.cards.effective("VK/prolog").first("shelf_mark") == "А 1/2"
