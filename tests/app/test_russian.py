"""A string that bypasses `tr` shows up here, as English in the Russian window."""

import re

import pytest
from PySide6.QtGui import QAction, QFontDatabase
from PySide6.QtWidgets import QAbstractButton, QComboBox, QDialog, QLabel, QLineEdit, QWidget

from izvod.app.window.startup import translate_qt
from izvod.app.window.tabs import TextPlace

ENGLISH = re.compile(r"[A-Z][a-z]+(?: [a-z]+)*[.…:]?")
NAMES = {"English", "Enter", "Esc", "Aa"}
VIEWS = """file.import edition.build edition.releases settings project.new project.join project.board project.people
project.log project.search project.replace work.assign work.send_back work.set_field card.paste card.history
tree.add_book tree.rename tree.generate tree.import edit.replace markup.link desk.frequencies desk.queries
project.move"""


@pytest.fixture
def own_home(own_home, monkeypatch, qapp):
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru")
    translator = translate_qt(qapp)
    yield
    qapp.removeTranslator(translator)


def texts(window):
    for one in window.findChildren(QAction):
        yield one.text()
    for widget in window.findChildren(QWidget):
        yield from (widget.windowTitle(), widget.toolTip())
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QLineEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QComboBox) and widget.count() < 12:
            yield from map(widget.itemText, range(widget.count()))


def test_the_russian_window_has_no_english(bench, settle):
    bench.commands.run("project.sample")
    settle()
    seen = set()
    for command in VIEWS.split():
        bench.tabs.open(TextPlace("PRISTAN/pismo", line=13, column=6))
        bench.commands.run(command)
        settle()
        seen |= set(texts(bench.window))
        for dialog in bench.window.findChildren(QDialog):
            dialog.reject()
    assert len(seen) > 300
    assert {text for text in seen if ENGLISH.fullmatch(text)} - NAMES - set(QFontDatabase.families()) == set()
