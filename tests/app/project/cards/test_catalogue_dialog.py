from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from izvod.app.project.cards.catalogue_dialog import CatalogueDialog, CatalogueSettingDialog
from izvod.repository.describing import Card
from tests.app.driving import dialog
from tests.catalogue_servers import free_port, zebra


def test_a_book_is_found_and_the_ticked_fields_fill_its_card(bench, edition, run, click, settle, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    bench.settings.set("catalogues", [{"name": "Закрытый", "address": f"http://127.0.0.1:{free_port()}/"}])
    edition.cards.set("VK", Card.of(title="Зимній путь", author="Вѣтровъ, А.", year="1916"))
    run("card.find", "VK")
    finder = dialog(bench, CatalogueDialog)
    assert (finder.author.text(), finder.title.text()) == ("Ветров", "Зимний путь")
    assert [one.state() for one in finder.catalogues.rows] == [""]
    with zebra(tmp_path) as library:
        click("Add a catalogue…")
        adding = dialog(bench, CatalogueSettingDialog)
        click("Save", adding)
        assert "Write its address as" in adding.notice.text()
        adding.address.setText(library.z3950)
        click("Save", adding)
        assert bench.settings.get("catalogues")[1]["address"] == library.z3950
        finder.title.setFocus()
        QTest.keyClick(finder.title, Qt.Key.Key_Return)
        settle()
        assert [one.state() for one in finder.catalogues.rows] == [
            "Could not be searched",
            "25 records found; shown: 20",
        ]
        assert finder.notice.text().startswith("Закрытый could not be searched")
        click("Show more", finder)
    assert len(finder.records.rows) == 25
    finder.records.pick(22)
    finder.changes.tick_clicked.emit(next(change for change in finder.changes.rows if change.name == "title"))
    click("Fill in the card", finder)
    card = edition.cards.get("VK")
    assert [card.first(name) for name in ("title", "year", "publisher", "library")] == [
        "Зимній путь",
        "1923",
        "Заря",
        "",
    ]
