"""Large jobs that must not hold up the people at work: catching up the indexes, and copying the database."""

from contextlib import closing

import pytest

from izvod.dtd.markup import Target
from izvod.repository.index import pending
from izvod.repository.storage import copying, schema
from izvod.repository.storage.opening import file_database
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
    assert pending.count_pending(either.db, pending.LINKS) == 1


def test_processes_index_the_newest_text_even_of_a_work_saved_meanwhile(alone, monkeypatch):
    monkeypatch.setattr(pending, "_BATCH_BYTES", 1)
    for name in "abc":
        add(alone, f"A/{name}", "<p>Паром отчалил.</p>")
    alone.search.refresh(progress=Interrupting(lambda: alone.texts.save("A/c", work("<p>Лодка.</p>")), 1), jobs=2)
    assert [hit.path for hit in alone.search.find("паромы")] == ["A/a", "A/b"]
    assert [hit.path for hit in alone.search.find("лодки")] == ["A/c"]


@pytest.mark.parametrize("saves", [1, copying._MOST_RESTARTS + 1])
def test_saves_go_through_while_the_database_is_copied_and_the_copy_has_them(alone, tmp_path, monkeypatch, saves):
    monkeypatch.setattr(copying, "_PAGES_A_STEP", 5)
    monkeypatch.setattr(copying.time, "sleep", lambda _: None)
    add(alone, "A/a")
    saving = Interrupting(lambda: alone.texts.save("A/a", alone.texts.read("A/a") + b"\n"), saves)
    copying.copy_file(alone.db, tmp_path / "copy", saving)
    with closing(file_database(tmp_path / "copy")) as copy:
        assert copy.count(schema.versions) == 1 + saves
