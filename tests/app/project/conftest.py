import pytest

from izvod.dtd.markup import skeleton
from izvod.repository import Project
from izvod.repository.describing.sketches.formats import parse_sketch
from izvod.repository.describing.sketches.importer import apply

OUTLINE = """Альманах | name=ALM | year=1913 | author=Ветров, А.
  Зима | name=zima | genre=ода
  Лето | name=leto | genre=рассказ
  Осень | name=osen
Вторая книга | name=VK | year=1916
  Пролог | name=prolog
"""


@pytest.fixture
def edition(bench, project, settle):
    """Two books, open in the lead's layout. ALM/osen has no text."""
    apply(project, parse_sketch(OUTLINE, "outline", project.profile))
    for path, words in {"ALM/zima": "Белый лѣсъ стоит.", "ALM/leto": "Белый день.", "VK/prolog": "Начало."}.items():
        project.texts.save(path, skeleton("Текст", f"<p>{words}</p>").encode(), stage=1)
    bench.panels.arrange("lead")
    bench.state.refresh()
    settle()
    return project


@pytest.fixture
def colleague(edition):
    """The same project, opened by someone else."""
    edition.people.add("lugova", name="Елена Лугова", roles=["editor"])
    with Project.open(edition.folder, user="lugova") as theirs:
        yield theirs


@pytest.fixture
def run(bench, edition, settle):
    """Selects the nodes at some paths and runs a command on them."""

    def run(command, *paths):
        if paths:
            bench.state.select(edition.tree.get(path).id for path in paths)
            settle()
        if command:
            bench.commands.run(command)
            settle()

    return run


@pytest.fixture
def click(bench, settle):
    """Presses a button of the open dialog, or of a given widget."""
    from PySide6.QtWidgets import QDialog

    from tests.app.driving import dialog, press

    def click(text, widget=None):
        press(widget or dialog(bench, QDialog), text)
        settle()

    return click
