import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication, QDialog, QDockWidget, QLabel

from izvod.app.help import topics
from izvod.app.help.doctor_dialog import DoctorDialog
from izvod.app.help.first_start import check_computer_once
from izvod.app.help.manual import ManualWindow
from izvod.app.window.tabs import TextPlace
from tests.app.driving import dialog, press
from tests.docs.pages import HAND_WRITTEN


def test_f1_opens_the_manual_and_its_links_work(bench, qtbot):
    qtbot.waitUntil(bench.window.isActiveWindow)
    qtbot.keyClick(bench.window, Qt.Key.Key_F1)
    browser = dialog(bench, ManualWindow).browser
    browser.anchorClicked.emit(QUrl("tutorial.md"))
    assert browser.toPlainText().startswith("The ten-minute tutorial")
    assert (
        browser.loadResource(QTextDocument.ResourceType.ImageResource.value, QUrl("pictures/editor.png")).width() == 680
    )
    press(dialog(bench, ManualWindow), "Back")
    assert browser.toPlainText().startswith("Izvod: the manual")


@pytest.fixture
def f1(bench, settle, qtbot):
    """Opens the sample, and gives a function that presses F1 in a window and names the page that opens."""

    def page(window=bench.window):
        settle()
        window.activateWindow()
        qtbot.waitUntil(lambda: QApplication.activeWindow() is window)
        qtbot.keyClick(window.focusWidget() or window, Qt.Key.Key_F1)
        manual = dialog(bench, ManualWindow)
        assert manual.parent() is (QApplication.activeModalWidget() or bench.window)
        manual.close()
        return manual.browser.source().toLocalFile().split("/docs/")[-1]

    bench.commands.run("project.sample")
    settle()
    return page


def test_f1_follows_the_panel_the_tab_and_the_language(bench, f1, monkeypatch):
    bench.tabs.open(TextPlace("PRISTAN/pismo"))
    assert f1() == "editor.md"
    for panel, page in {"history": "versions.md", "problems": "validation.md", "card": "cards.md"}.items():
        bench.panels.hide(panel)
        bench.commands.run(f"panel.{panel}")
        assert f1() == page
    bench.tabs.current.focus_content()
    bench.commands.run("desk.open")
    assert f1() == "proofreading.md"
    for command, page in {"project.board": "team.md", "project.search": "search.md"}.items():
        bench.commands.run(command)
        assert f1() == page
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru")
    assert f1() == "ru/search.md"


def test_f1_works_in_dialogs(bench, f1, settle):
    bench.panels.widget("tree").setFocus()
    pages = {"file.import": "importing", "edition.build": "edition", "settings": "settings", "tree.add_book": "tree"}
    for command, page in pages.items():
        bench.commands.run(command)
        settle()
        shown = dialog(bench, QDialog)
        assert f1(shown) == f"{page}.md"
        shown.reject()


def test_every_panel_has_a_page(bench):
    assert {dock.objectName() for dock in bench.window.findChildren(QDockWidget)} == set(topics.PANELS)
    pages = {f"{page}.md" for table in (topics.PANELS, topics.TABS, topics.DIALOGS) for page in table.values()}
    assert pages <= set(HAND_WRITTEN)


def test_no_page_is_wider_than_the_window(each_language, bench):
    bench.commands.run("help.manual")
    manual = dialog(bench, ManualWindow)
    for name in HAND_WRITTEN:
        manual.show_page(name.removesuffix(".md"))
        assert manual.browser.document().size().width() <= manual.browser.width(), name


def test_a_link_leads_to_a_russian_heading(bench, monkeypatch):
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru")
    bench.commands.run("help.tutorial")
    browser = dialog(bench, ManualWindow).browser
    browser.anchorClicked.emit(QUrl("proofreading.md#исправьте-всю-книгу"))
    assert browser.cursorForPosition(QPoint(40, 30)).position() > len(browser.toPlainText()) / 3


def test_the_tutorial_is_in_the_users_language(bench, monkeypatch):
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru")
    bench.commands.run("help.tutorial")
    assert dialog(bench, ManualWindow).browser.toPlainText().startswith("Первые шаги")


def test_the_doctor_is_in_the_help_menu(bench, settle, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    bench.commands.run("help.doctor")
    settle()
    assert any("install tesseract" in label.text() for label in dialog(bench, DoctorDialog).findChildren(QLabel))


def test_the_first_start_alone_tells_what_is_missing(bench, settle, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    for _ in range(2):
        check_computer_once(bench)
        settle()
    (shown,) = bench.window.findChildren(DoctorDialog)
    told = " ".join(label.text() for label in shown.findChildren(QLabel))
    assert "apt-get install djvulibre-bin" in told and "Checking Russian spelling" not in told
    assert not shown.isModal()


def test_the_desktop_entry_is_made_from_the_help_menu(bench, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    bench.commands.run("help.desktop")
    assert "Name=Izvod" in (tmp_path / "applications" / "izvod.desktop").read_text("utf-8")
