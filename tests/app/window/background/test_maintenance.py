import threading

from izvod.app.window.background import maintenance
from tests.repository.editions import add


def test_a_large_import_is_indexed_without_being_asked_and_a_small_one_is_left(bench, project, settle, monkeypatch):
    monkeypatch.setattr(maintenance, "_BACKLOG", 2)
    for path, left in (("A/one", 1), ("A/two", 0)):
        bench.tasks.run("", lambda _, path=path: add(project, path))
        settle()
        assert project.search.pending() == left


def test_closing_the_project_stops_a_chore(bench, project, settle, qtbot):
    begun = threading.Event()

    def endless(progress):
        begun.set()
        while not threading.Event().wait(0.01):
            progress.advance()

    bench.tasks.run_unattended("endless", endless)
    qtbot.waitUntil(begun.is_set)
    bench.state.open(None)
    settle()
    assert bench.tasks.idle
