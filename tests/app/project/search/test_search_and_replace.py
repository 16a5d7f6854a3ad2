import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QAbstractItemView, QDialog, QInputDialog, QToolButton

from izvod.app.project.search.queries import whole_query
from izvod.core import InputError
from tests.app.driving import answer_file_dialog, dialog


@pytest.fixture
def search(bench, run):
    run("project.search")
    return bench.tabs.current


def choose(box, value):
    box.setCurrentIndex(box.findData(value))


def test_conditions_are_built_from_lists(bench, search, click, settle):
    search.show_selection("genre:ода OR book:VK")
    next(one for one in search.findChildren(QToolButton) if one.toolTip() == "Add a condition").click()
    form = dialog(bench, QDialog)
    choose(form.joint, "AND NOT")
    choose(form.attribute, "book")
    settle()
    choose(form.value, "VK")
    click("Add")
    assert search.where.text() == "(genre:ода OR book:VK) AND NOT book=VK"
    assert [work.path for work in search.works.rows] == ["ALM/zima"]


def test_a_wrong_query_is_explained_in_place(search, settle):
    search.show_selection("(stage>")
    settle()
    assert ("not understood" in search.notice.text(), search.actions_button.isEnabled()) == (True, False)


def test_a_search_without_words_is_refused_in_plain_words(edition):
    with pytest.raises(InputError, match="no word to look for"):
        whole_query(edition, "( )", "kind=work")


def test_words_are_found_in_any_form_and_kept_as_a_projection(bench, edition, search, click, settle):
    search.words.setText("белого леса")
    click("Find", search)
    assert [hit.path for hit in search.hits.rows] == ["ALM/zima"]
    assert not search.grab().isNull()
    search.hits.opened.emit(search.hits.rows[0])
    assert bench.tabs.current.selected_text == "Белый"
    bench.tabs.bring_up(search)
    click("Save as projection…", search)
    dialog(bench, QInputDialog).setTextValue("Про лес")
    dialog(bench, QInputDialog).accept()
    settle()
    assert (search.projections.currentText(), [work.path for work in search.works.rows]) == ("Про лес", ["ALM/zima"])


def test_commands_act_on_all_that_was_found(bench, edition, search, run, click, settle, tmp_path):
    search.show_selection("text:белый")
    settle()
    search.actions_button.menu().aboutToShow.emit()
    run("work.set_field")
    form = dialog(bench, QDialog)
    choose(form.field, "subject")
    form.value.setEditText("снег || свет")
    click("Set the field")
    assert [work.path for work in edition.selections.select("subject=свет")] == ["ALM/zima", "ALM/leto"]
    run("work.copy")
    picker = dialog(bench, QDialog).target
    picker.setCurrentIndex(picker.source.index_of(edition.tree.get("VK").id))
    click("Copy")
    assert edition.texts.read("VK/zima") == edition.texts.read("ALM/zima")
    run("cards.export")
    click("Selected works")
    answer_file_dialog(bench, tmp_path / "cards.csv")
    settle()
    assert (tmp_path / "cards.csv").read_text("utf-8-sig").count("снег || свет") == 2
    run("cards.export")
    click("Selected works")
    answer_file_dialog(bench, tmp_path / "cards")
    settle()
    assert sum(row.count("снег || свет") for row in load_workbook(tmp_path / "cards.xlsx").active.values) == 2


def test_what_was_found_can_be_validated(bench, edition, search, settle):
    edition.texts.save("ALM/zima", b"<TEI>")
    edition.texts.save("VK/prolog", b"<TEI>")
    search.show_selection("book:VK")
    settle()
    menu = search.actions_button.menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.objectName() == "work.validate_selection").trigger()
    settle()
    views = [
        view
        for view in bench.window.findChildren(QAbstractItemView)
        if view.isVisible() and not search.isAncestorOf(view)
    ]
    cells = [
        str(model.index(row, column).data())
        for model in (view.model() for view in views)
        for row in range(model.rowCount(QModelIndex()))
        for column in range(model.columnCount(QModelIndex()))
    ]
    assert ["VK/prolog" in " ".join(cells), "ALM/zima" in " ".join(cells)] == [True, False]


def test_a_replacement_takes_the_ticked_matches_and_is_undone_whole(bench, edition, run, click):
    def changed():
        return [
            work.path for work in edition.tree.works() if work.has_text and "Ясный".encode() in edition.texts.read(work)
        ]

    run("project.replace", "ALM")
    tab = bench.tabs.current
    tab.sought.setText("Белый")
    tab.replacement.setText("Ясный")
    click("Preview", tab)
    assert (len(tab.table.rows), changed(), tab.grab().isNull()) == (2, [], False)
    tab.toggle(tab.table.rows[:1])
    click("Replace", tab)
    assert changed() == ["ALM/leto"]
    click("Undo the last replacement…", tab)
    click("Undo")
    assert changed() == []


def test_editing_the_form_withdraws_the_preview(bench, run, click):
    run("project.replace")
    tab = bench.tabs.current
    tab.sought.setText("Белый")
    click("Preview", tab)
    tab.replacement.setText("Ясный")
    assert list(tab.table.rows) == []
