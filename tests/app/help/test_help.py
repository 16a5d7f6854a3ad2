from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QLabel

from izvod.app.help.doctor_dialog import DoctorDialog
from izvod.app.help.manual import ManualWindow
from tests.app.driving import dialog, press
from tests.docs import references


def test_f1_opens_the_manual_and_its_links_work(bench, qtbot):
    qtbot.waitUntil(bench.window.isActiveWindow)
    qtbot.keyClick(bench.window, Qt.Key.Key_F1)
    browser = dialog(bench, ManualWindow).browser
    browser.anchorClicked.emit(QUrl("tutorial.md"))
    assert browser.toPlainText().startswith("Tutorial")
    assert (
        browser.loadResource(QTextDocument.ResourceType.ImageResource.value, QUrl("pictures/editor.png")).width() == 680
    )
    press(dialog(bench, ManualWindow), "Back")
    assert browser.toPlainText().startswith("Izvod: the manual")


def test_the_tutorial_is_in_the_users_language(bench, monkeypatch):
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru")
    bench.commands.run("help.tutorial")
    assert dialog(bench, ManualWindow).browser.toPlainText().startswith("Первые шаги")


def test_the_doctor_is_in_the_help_menu(bench, settle, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    bench.commands.run("help.doctor")
    settle()
    assert any("install tesseract" in label.text() for label in dialog(bench, DoctorDialog).findChildren(QLabel))


def test_the_desktop_entry_is_made_from_the_help_menu(bench, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    bench.commands.run("help.desktop")
    assert "Name=Izvod" in (tmp_path / "applications" / "izvod.desktop").read_text("utf-8")


def test_the_generated_pages_are_current(bench):
    for name, text in references.pages(bench.commands).items():
        assert (references.DOCS / name).read_text("utf-8") == text, "run: python -m tests.docs.references"
