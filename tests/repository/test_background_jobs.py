"""Large jobs that must not hold up the people at work: catching up the indexes, and copying the database."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from sqlalchemy import text

from izvod.core import Refused
from izvod.dtd.markup import Target
from izvod.repository import Project
from izvod.repository.index import pending
from izvod.repository.storage import row_copy, schema
from izvod.repository.storage.setup import file_database
from tests.repository.editions import add, work


class Interrupting:
    """A progress bar that does something at its first few steps."""

    def __init__(self, act, times):
        self.act, self.left = act, times

    def start(self, label, total=0):
        pass

    def advance(self, steps=1):
        if self.left:
            self.left -= 1
            self.act()


def test_a_link_is_resolved_by_indexing_only_the_works_that_it_may_lead_to(either):
    for path in ("A/one", "A/two", "B/one", "C/one"):
        add(either, path, f'<pb n="{path[2:]}"/><p xml:id="a"/>')
    targets = [Target("A", page="two"), Target("B/one", id="a")]
    assert [either.links.resolve(targets)[one].path for one in targets] == ["A/two", "B/one"]
    assert pending.count_pending(either._db, pending.LINKS) == 1


def test_processes_index_the_newest_text_even_of_a_work_saved_meanwhile(alone, monkeypatch):
    monkeypatch.setattr(pending, "_BATCH_BYTES", 1)
    for name in "abc":
        add(alone, f"A/{name}", "<p>Паром отчалил.</p>")
    alone.search.refresh(progress=Interrupting(lambda: alone.texts.save("A/c", work("<p>Лодка.</p>")), 1), jobs=2)
    assert [hit.path for hit in alone.search.find("паромы")] == ["A/a", "A/b"]
    assert [hit.path for hit in alone.search.find("лодки")] == ["A/c"]


def versions_in_a_copy(project, file, interrupting):
    row_copy.copy_file(project._db, file, interrupting)
    with closing(file_database(file)) as copy:
        assert copy.value(text("PRAGMA integrity_check")) == "ok"
        return copy.count(schema.versions)


def test_saves_of_other_threads_get_into_a_running_copy_and_never_wait_for_it(alone, tmp_path, monkeypatch):
    monkeypatch.setattr(row_copy, "_PAGES_A_STEP", 1)
    monkeypatch.setattr(row_copy, "_MOST_RESTARTS", 0)
    add(alone, "A/a")

    def save_one_and_give_one_up():
        alone.texts.save("A/a", alone.texts.read("A/a") + b"\n")
        with suppress(Refused), alone.transaction():
            alone.texts.save("A/a", b"never mind")
            raise Refused("given up")

    with ThreadPoolExecutor(1) as thread:
        saving = Interrupting(lambda: thread.submit(save_one_and_give_one_up).result(), 20)
        assert versions_in_a_copy(alone, tmp_path / "copy", saving) == 21


@pytest.mark.parametrize("saves", [1, row_copy._MOST_RESTARTS + 1])
def test_saves_of_another_program_make_the_copy_start_over(alone, tmp_path, monkeypatch, saves):
    monkeypatch.setattr(row_copy, "_PAGES_A_STEP", 5)
    monkeypatch.setattr(row_copy.time, "sleep", lambda _: None)
    add(alone, "A/a")
    with Project.open(alone.folder) as other:
        saving = Interrupting(lambda: other.texts.save("A/a", other.texts.read("A/a") + b"\n"), saves)
        assert versions_in_a_copy(alone, tmp_path / "copy", saving) == 1 + saves
