"""What makes the window usable on a laptop's screen, and all of one piece."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QDialog,
    QDialogButtonBox,
    QDockWidget,
    QFileDialog,
    QLabel,
    QPushButton,
    QToolBar,
    QWidget,
)

from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.commands.chooser import Chooser
from izvod.app.window.projects.next_steps import NextSteps
from izvod.app.window.tabs import TextPlace
from izvod.app.window.theme import is_dark
from tests.app.driving import dialog, press

FORMS = """project.new project.join project.move tree.add_book tree.add_work tree.rename tree.move tree.generate
tree.import work.assign work.send_back work.set_field work.copy card.paste card.history"""
VIEWS = "project.board project.people project.log project.search project.replace edition.releases"


@pytest.fixture
def sample(bench, settle):
    bench.commands.run("project.sample")
    settle()
    bench.state.select([bench.state.project.tree.get("PRISTAN/pismo").id])
    settle()


def test_every_form_opens_ready_for_typing_and_fits_a_laptop(bench, sample, settle, qtbot):
    for command in FORMS.split():
        bench.commands.run(command)
        settle()
        form = dialog(bench, FormDialog)
        form.activateWindow()
        qtbot.waitUntil(form.isActiveWindow, timeout=60_000)
        assert not isinstance(form.focusWidget(), QAbstractButton | None), command
        assert form.ok.isDefault() and form.width() <= 1366 and form.height() <= 680, command
        form.reject()
        settle()


def test_no_page_in_the_middle_takes_the_panels_room(bench, sample, settle, qtbot):
    bench.window.resize(1366, 700)
    bench.tabs.open(TextPlace("PRISTAN/pismo"))
    for command in (*VIEWS.split(), "layout.lead"):
        bench.commands.run(command)
        settle()
    tree, card = (bench.window.findChild(QDockWidget, name) for name in ("tree", "card"))
    qtbot.waitUntil(
        lambda: tree.width() >= 250 and card.width() >= 350 and bench.window.width() == 1366, timeout=60_000
    )


def test_stock_buttons_carry_words_alone(bench):
    buttons = QDialogButtonBox(
        QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, bench.window
    )
    style = buttons.style()
    for stock in (style.StandardPixmap.SP_DialogOkButton, style.StandardPixmap.SP_DialogCancelButton):
        assert style.standardIcon(stock).isNull()
    assert [one.icon().isNull() for one in buttons.findChildren(QPushButton)] == [True, True]
    assert not style.standardIcon(style.StandardPixmap.SP_MessageBoxWarning).pixmap(32).isNull()


def test_the_toolbar_and_the_next_steps_come_with_a_project(bench, project, settle):
    toolbar, steps = bench.window.findChild(QToolBar, "toolbar"), bench.window.findChild(NextSteps)
    assert toolbar.isVisible()
    bench.panels.show("tree")
    settle()
    press(steps, "Add a book…")
    dialog(bench, QDialog).reject()
    bench.commands.run("project.close")
    assert not toolbar.isVisible() and not steps.isVisible()


def test_a_chooser_says_when_nothing_matches(bench):
    bench.commands.run("palette")
    chooser = dialog(bench, Chooser)
    chooser.field.setText("no such command")
    QTest.keyClick(chooser.field, Qt.Key.Key_Return)
    assert chooser.found.hint.isVisible() and "Nothing matches" in chooser.found.hint.text()


def test_a_column_is_never_narrower_than_its_title(qtbot):
    table = ObjectTable[str]("Опытъ", [TableColumn("Причина возврата", str, 3), TableColumn("", str)], lines=2)
    qtbot.addWidget(table)
    table.show_rows(["раз\nдва\nтри"])
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("Причина возврата")
    assert table.model().index(0, 1).data() == "раз\nдва три"


def test_the_file_dialog_has_the_labels_that_qt_leaves_untranslated(bench, monkeypatch):
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru")
    bench.commands.run("project.open")
    assert {"Где искать:", "Тип файлов:"} <= {one.text() for one in dialog(bench, QFileDialog).findChildren(QLabel)}


def test_a_change_of_theme_reaches_every_widget_in_sight(bench, sample, settle, qtbot):
    def left_behind():
        widgets = (one for one in bench.window.findChildren(QWidget) if one.isVisible() and one.isEnabled())
        return [one for one in widgets if (one.palette().text().color().lightness() > 128) != is_dark()]

    for theme, command in (("dark", "project.replace"), ("light", "work.open"), ("dark", "project.board")):
        bench.commands.run(command)
        settle()
        bench.settings.set("theme", theme)
        settle()
        assert (is_dark(), left_behind()) == (theme == "dark", [])
