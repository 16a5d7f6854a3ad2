import random
from contextlib import suppress

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QInputDialog

from izvod.app.project.tree import model, view
from izvod.core import Refused
from izvod.repository import NewWork
from tests.app.driving import dialog, shown_message


@pytest.fixture
def tree(bench, edition):
    return bench.panels.widget("tree")


def rows(tree, node):
    item = tree.model.items.itemFromIndex(tree.model.index_of(node.id))
    return [item.child(number).text() for number in range(item.rowCount())]


def titles(project, path):
    return [node.title for node in project.tree.children(path)]


def test_an_empty_tree_says_what_to_do(bench, project, settle):
    bench.panels.show("tree")
    settle()
    assert bench.panels.widget("tree").advice.isVisible()


def test_a_branch_is_read_only_when_it_is_opened(bench, edition, tree, run):
    assert rows(tree, edition.tree.root()) == ["Альманах", "Вторая книга"]
    assert edition.tree.get("ALM/zima").id not in tree.model.nodes
    run("", "ALM/leto")
    assert [node.path for node in tree.view.picked()] == ["ALM/leto"]
    assert not tree.view.grab().isNull()


def test_clicking_selects_and_enter_opens(bench, edition, tree, run, settle):
    run("", "ALM/leto")
    winter = edition.tree.get("ALM/zima")
    spot = tree.view.visualRect(tree.model.index_of(winter.id)).center()
    QTest.mouseClick(tree.view.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert bench.state.selection == (winter.id,)
    QTest.keyClick(tree.view, Qt.Key.Key_Return)
    settle()
    assert bench.tabs.current.place().work == "ALM/zima"


def test_the_rows_follow_any_changes_by_a_colleague(bench, colleague, tree, run, settle, monkeypatch):
    monkeypatch.setattr(model, "PAGE", 3)
    run("", "ALM/zima")
    run("", "VK/prolog")
    chance, books = random.Random(6), [colleague.tree.get("ALM"), colleague.tree.get("VK")]
    for step in range(14):
        for _ in range(chance.randint(1, 3)):
            work, book = chance.choice(colleague.tree.works()), chance.choice(books)
            match chance.randrange(4):
                case 0:
                    colleague.bulk.add(book, [NewWork(f"w{chance.random()}") for _ in range(chance.choice([1, 5]))])
                case 1 if step > 3:
                    colleague.tree.withdraw(work)
                case _:
                    colleague.tree.move(work, book, index=chance.choice([0, None]))
        bench.state.poll()
        settle()
        assert [rows(tree, book) for book in books] == [titles(colleague, book) for book in books]


def test_open_parts_keep_their_rows_as_they_are_moved_about(bench, edition, tree, run, settle):
    parts = [edition.tree.create("ALM", "book", name) for name in "abc"]
    for part in parts:
        edition.bulk.add(part, [NewWork(f"{part.name}1"), NewWork(f"{part.name}2")])
    bench.state.refresh()
    for path in ("ALM/a1", "ALM/b1", "ALM/c1", "VK/prolog"):
        run("", path)
    chance, inner = random.Random(2), [*parts, edition.tree.get("ALM"), edition.tree.get("VK")]
    for _ in range(15):
        for _ in range(chance.randint(1, 3)):
            with suppress(Refused):
                edition.tree.move(chance.choice(parts), chance.choice(inner), index=chance.choice([0, None]))
        bench.state.refresh()
        settle()
        assert [rows(tree, node) for node in inner] == [titles(edition, node) for node in inner]


def test_a_place_is_added_after_the_selection_renamed_and_undone(bench, edition, tree, run, click, settle):
    run("tree.add_work", "ALM/zima")
    form = dialog(bench, QDialog)
    form.title.setText("Весна красна")
    form.name.setText("leto")
    click("Add")
    assert "already has ALM/leto" in form.notice.text()
    form.name.clear()
    click("Add")
    assert rows(tree, edition.tree.get("ALM")) == ["Зима", "Весна красна", "Лето", "Осень"]
    QTest.keyClick(tree.view, Qt.Key.Key_F2)
    dialog(bench, QDialog).title.setText("Весна")
    dialog(bench, QDialog).name.setText("vesna")
    click("Rename")
    assert edition.tree.get("ALM/Весна-красна").path == "ALM/vesna"
    for expected in ("Весна красна", "Лето"):
        QTest.keyClick(tree.view, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
        settle()
        assert rows(tree, edition.tree.get("ALM"))[1] == expected
    run("tree.redo")
    assert titles(edition, "ALM")[1] == "Весна красна"


@pytest.mark.parametrize(("command", "path"), [("tree.add_section", "ALM/Новое"), ("tree.add_book", "Новое")])
def test_beside_a_work_a_section_is_a_part_of_its_book_and_a_book_stands_alone(
    bench, edition, run, click, command, path
):
    run(command, "ALM/zima")
    dialog(bench, QDialog).title.setText("Новое")
    click("Add")
    assert edition.tree.get(path).kind == "book"


def test_dropping_moves_within_the_rules(bench, edition, tree, run, settle):
    def drop_on(path):
        spot = tree.view.visualRect(tree.model.index_of(edition.tree.get(path).id)).center()
        data = QMimeData()
        held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        tree.view.dropEvent(QDropEvent(QPointF(spot), Qt.DropAction.MoveAction, data, *held))
        settle()

    run("", "ALM/zima")
    run("", "ALM/zima", "ALM/leto")
    drop_on("ALM/osen")
    assert titles(edition, "ALM") == ["Осень", "Зима", "Лето"]
    run("tree.up")
    assert titles(edition, "ALM") == ["Зима", "Лето", "Осень"]
    drop_on("VK")
    assert rows(tree, edition.tree.get("VK")) == ["Пролог", "Зима", "Лето"]
    assert [node.title for node in tree.view.picked()] == ["Зима", "Лето"]
    run("", "VK")
    drop_on("VK/prolog")
    assert "into itself" in shown_message(bench)


def test_withdrawing_and_bringing_back(bench, edition, tree, run, click):
    run("tree.withdraw", "ALM")
    click("Withdraw")
    assert rows(tree, edition.tree.root()) == ["Вторая книга"]
    run("tree.withdrawn")
    click("Bring back")
    assert titles(edition, "ALM") == ["Зима", "Лето", "Осень"]


def test_a_generated_tree_leads_to_the_same_works(bench, edition, tree, run, click, settle):
    run("tree.generate")
    click("Generate")
    assert rows(tree, edition.tree.root("Genre")) == ["ода", "рассказ", "Not stated"]
    run("tree.place", "VK/prolog")
    picker = dialog(bench, QDialog).target
    picker.setCurrentIndex(picker.source.index_of(edition.tree.get("/Genre/ода").id))
    click("Place there")
    assert titles(edition, "/Genre/ода") == ["Зима", "Пролог"]
    run("tree.remove")
    click("Remove")
    assert (tree.model.tree, tree.trees.count()) == ("", 1)


def test_a_frozen_tree_cannot_be_shaped(bench, edition, tree, run, settle):
    run("tree.freeze", "ALM")
    dialog(bench, QInputDialog).accept()
    settle()
    assert tree.trees.currentText() == "Альманах (frozen)"
    bench.commands.refresh()
    assert not bench.commands.action("tree.add_section").isEnabled()


def test_a_pasted_outline_is_previewed_then_imported(bench, edition, tree, run, click, settle):
    run("tree.import")
    form = dialog(bench, QDialog)
    form.text.setPlainText("Альманах | yaer=1914")
    form.preview()
    settle()
    assert ("line 1" in form.notice.text(), form.ok.isEnabled()) == (True, False)
    form.text.setPlainText("Альманах | year=1914\n  Весна")
    form.preview()
    settle()
    assert (form.summary.text(), len(titles(edition, "ALM"))) == ("New: 1. Changed: 1. Unchanged: 0.", 3)
    click("Import")
    assert titles(edition, "ALM")[-1] == "Весна"


def test_a_new_version_is_painted_without_the_mouse_stirring(bench, edition, run, qtbot, monkeypatch):
    run("", "ALM/zima")
    painted = []
    monkeypatch.setattr(view, "paint_badge", lambda painter, area, stage, version, ink: painted.append(version))
    # Whatever is due to be painted anyway is painted now, and so cannot pass for the new version.
    QApplication.processEvents()
    edition.stages.advance("ALM/zima")
    bench.state.refresh()
    qtbot.waitUntil(lambda: "2.0" in painted, timeout=60_000)


def test_a_book_is_listed_with_its_volume_number(izvod, edition, tree, qtbot):
    edition.cards.set("ALM", edition.cards.get("ALM").with_values("volume", "34"))
    qtbot.waitUntil(lambda: rows(tree, edition.tree.root())[0] == "Т. 34. Альманах", timeout=30_000)
    assert edition.assignments.board().books[0].title == "Т. 34. Альманах"
    assert "Т. 34. Альманах" in izvod("tree", edition.folder).out
