from dataclasses import replace

import pytest

from benchmarks.planted import work
from izvod.core.i18n import set_language
from izvod.repository import Kind, Project
from izvod.repository.describing import Card
from izvod.repository.model import Role
from izvod.repository.project import edition_of
from izvod.validator import Rules, bulk
from izvod.validator.bulk import validate_edition
from izvod.validator.validation import validate_work
from tests.validator.texts import Shelf


@pytest.fixture
def shelf():
    bodies = {
        "B/one": '<p xml:id="a">а</p>',
        "B/two": '<p><ref target="B/one#a">б</ref><graphic url="x.png"/></p>',
        "B/three": "<p>в & г</p>",
    }
    return Shelf({path: work(body).encode() for path, body in bodies.items()}, lacking={"B/one": ["Author"]})


def summary(problems):
    return [(problem.file, problem.code) for problem in problems]


def test_a_run_finds_what_validating_each_work_finds(shelf, tmp_path):
    each = [problem for path, data in shelf.works.items() for problem in validate_work(data, path, shelf)]
    assert summary(each) == [("B/one", "card-incomplete"), ("B/two", "picture-missing"), ("B/three", "ampersand-bare")]
    assert validate_edition(shelf, cache=tmp_path / "c") == each
    assert validate_edition(shelf, cache=tmp_path / "c") == each
    assert validate_edition(shelf, ["B/three"]) == each[2:]


def test_only_what_a_change_touches_is_checked_again(shelf, tmp_path):
    validate_edition(shelf, cache=tmp_path / "c")
    shelf.fetched.clear()
    shelf.works["B/one"] = work("<p>а</p>").encode()
    shelf.files["B/two"] = {"x.png"}
    assert summary(validate_edition(shelf, cache=tmp_path / "c"))[1] == ("B/two", "link-broken")
    assert shelf.fetched == ["B/one", "B/two"]


def test_other_rules_or_another_language_start_afresh(shelf, tmp_path):
    validate_edition(shelf, cache=tmp_path / "c")
    set_language("ru")
    validate_edition(shelf, cache=tmp_path / "c")
    validate_edition(replace(shelf, own_rules=Rules(schematron=(tmp_path / "a.sch",))), cache=tmp_path / "c")
    assert len(shelf.fetched) == 9


def test_a_damaged_cache_is_replaced(shelf, tmp_path):
    (tmp_path / "c").write_bytes(b"no database" * 100)
    for _ in range(3):
        assert len(validate_edition(shelf, cache=tmp_path / "c")) == 3
    assert len(shelf.fetched) == 6


def test_worker_processes_find_the_same(shelf, monkeypatch):
    alone = validate_edition(shelf)
    monkeypatch.setattr(bulk, "_WORTH_A_POOL", 1)
    monkeypatch.setattr(bulk, "_BATCH", 1)
    assert validate_edition(shelf, jobs=2) == alone


def test_after_any_change_to_a_project_a_cached_run_equals_a_fresh_one(tmp_path):
    bodies = {
        "one": '<pb n="1"/><pb n="3"/><p xml:id="a">а</p>',
        "two": '<p><ref target="B/one#a">б</ref><graphic url="x.png"/></p>',
        "three": '<p><ref target="B#page=3 B/four">в</ref></p>',
    }
    with Project.create(tmp_path / "p") as project:
        book = project.tree.ensure_book("B")
        for name, body in bodies.items():
            project.texts.save(project.tree.create(book, Kind.WORK, name), work(body).encode())
        changes = [
            lambda: None,
            lambda: project.checks.waive("B/one", "page-gap 3", "Вклейка"),
            lambda: project.texts.save("B/one", work("<p>а & б</p>").encode()),
            lambda: project.files.attach("B/two", "x.png", Role.PICTURE, b"picture"),
            lambda: project.cards.set("B/two", Card.of(title="Два")),
            lambda: project.tree.create(book, Kind.WORK, "four"),
            lambda: project.texts.save("B/four", work('<pb n="3"/><p>г</p>').encode()),
            lambda: project.tree.withdraw("B/one"),
        ]
        previous = None
        for change in changes:
            change()
            fresh = sorted(validate_edition(edition_of(project)), key=str)
            assert sorted(validate_edition(edition_of(project), cache=tmp_path / "c"), key=str) == fresh != previous
            previous = fresh


class Journalled(Shelf):
    touched = None

    def mark(self):
        return "now"

    def touched_since(self, mark):
        return self.touched

    def in_order(self, paths):
        return [path for path in self.works if path in paths]


def test_an_edition_with_a_journal_is_asked_only_about_what_it_touched(shelf, tmp_path):
    edition = Journalled(**vars(shelf))
    before = validate_edition(edition, cache=tmp_path / "c")
    edition.works["B/three"] = edition.works["B/one"]
    edition.touched = []
    assert validate_edition(edition, cache=tmp_path / "c") == before
    edition.touched = ["B/three"]
    assert validate_edition(edition, cache=tmp_path / "c") == before[:2]
