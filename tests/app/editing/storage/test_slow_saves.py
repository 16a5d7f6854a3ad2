"""Ctrl+S while the disk or the server takes its time."""

import threading

import pytest

from izvod.app.window.tabs import TextPlace
from izvod.dtd.text.edits import Edit
from izvod.repository.errors import Unreachable
from tests.app.driving import open_messages, shown_message
from tests.app.editing.storage.test_storage import THREE, edit
from tests.app.editing.typist import body, strike


class Held:
    """A tab whose saves wait until they are let through."""

    def __init__(self, tab, settle):
        self.tab, self.gate, self.error, self._settle = tab, threading.Event(), None, settle
        write = tab.origin.write

        def slowly(*arguments):
            assert self.gate.wait(120)
            if self.error:
                raise self.error
            return write(*arguments)

        tab.origin.write = slowly

    def save(self, word, new):
        edit(self.tab, word, new)
        strike(self.tab.editor, "Ctrl+S")

    def let_through(self):
        self.gate.set()
        self._settle()

    def stored(self):
        origin = self.tab.origin
        origin.newer_than(self.tab.storage.stored)
        return origin.read().data.decode()


@pytest.fixture(params=["work", "file"])
def held(request, bench, project, add_work, open_text, settle):
    tab = open_text(THREE) if request.param == "file" else bench.tabs.opener.open(TextPlace(add_work("a", THREE)))
    settle()
    held = Held(tab, settle)
    yield held
    held.gate.set()


def change_elsewhere(tab, project, old, new):
    data = tab.storage.stored.data.replace(old.encode(), new.encode())
    if tab.file:
        tab.file.write_bytes(data)
    else:
        project.texts.save(tab.path, data)


def test_what_is_typed_during_a_save_stays_and_is_not_taken_for_saved(held):
    tab = held.tab
    held.save("два", "2")
    assert tab.modified() and "два" in held.stored()
    edit(tab, "три", "3")
    held.let_through()
    assert "<p>2</p>\n<p>три</p>" in held.stored()
    assert body(tab).endswith("<p>2</p>\n<p>3</p>") and tab.modified() and not tab.notices.text("newer")
    while tab.editor.can_step(back=True):
        tab.editor.step_history(back=True)
    assert body(tab) == THREE and tab.modified()
    tab.save()
    assert THREE in held.stored() and not tab.modified()


def test_a_second_save_follows_the_first(held):
    held.save("два", "2")
    held.save("три", "3")
    held.let_through()
    assert "<p>2</p>\n<p>3</p>" in held.stored() and not held.tab.modified()


def test_a_change_from_elsewhere_survives_typing_during_the_save_that_merged_it(held, project):
    tab = held.tab
    held.save("два", "2")
    change_elsewhere(tab, project, "разъ", "one")
    edit(tab, "три", "3")
    held.let_through()
    assert "<p>one</p>\n<p>2</p>\n<p>три</p>" in held.stored()
    assert tab.modified() and body(tab) == "<p>one</p>\n<p>2</p>\n<p>3</p>"
    place = tab.snapshot().data.index(b"2</p>")
    tab.apply([Edit(place, place + 1, "два")])
    tab.save()
    assert body(tab) == "<p>one</p>\n<p>два</p>\n<p>3</p>" and body(tab) in held.stored()


def test_what_is_typed_during_a_save_can_clash_with_what_that_save_merged(held, project):
    held.save("два", "2")
    change_elsewhere(held.tab, project, "три", "чужое")
    held.save("три", "моё")
    held.let_through()
    assert "<p>2</p>\n<p>чужое</p>" in held.stored() and "моё" not in held.stored()
    assert "моё" in body(held.tab) and "чужое" in body(held.tab) and held.tab.notices.text("conflict")


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_clash_is_never_saved_by_a_save_that_waited_behind_it(held, project, goes_on):
    tab = held.tab
    held.save("два", "моё")
    change_elsewhere(tab, project, "два", "чужое")
    if goes_on:
        edit(tab, "три", "3")
    strike(tab.editor, "Ctrl+S")
    held.let_through()
    assert THREE.replace("два", "чужое") in held.stored() and tab.modified()
    if goes_on:
        tab.save()
        assert "<p>3</p>" in body(tab)
    assert "моё" in body(tab) and "чужое" in body(tab) and "<<<<<<<" not in held.stored()


def test_closing_waits_for_the_save_and_asks_nothing(held, bench):
    held.save("два", "2")
    held.gate.set()
    bench.commands.run("tab.close")
    assert bench.tabs.all() == [] and open_messages(bench) == [] and "<p>2</p>" in held.stored()


def test_closing_keeps_a_text_whose_save_has_failed(held, bench):
    held.error = Unreachable("The database is out of reach.")
    held.save("два", "2")
    held.gate.set()
    bench.commands.run("tab.close")
    assert "out of reach" in shown_message(bench)
    assert bench.tabs.current is held.tab and held.tab.modified() and open_messages(bench) == []


def test_closing_stops_at_a_clash(held, bench, project):
    held.save("два", "моё")
    change_elsewhere(held.tab, project, "два", "чужое")
    held.gate.set()
    bench.commands.run("tab.close")
    assert bench.tabs.current is held.tab and "чужое" in body(held.tab) and open_messages(bench) == []


def test_quitting_waits_for_the_save_and_then_quits(held, bench):
    held.save("два", "2")
    held.gate.set()
    bench.commands.run("quit")
    assert not bench.window.isVisible() and open_messages(bench) == []
    assert b"<p>2</p>" in held.tab.storage.stored.data
