import json

import pytest

from izvod.pipelines.edition import build, readiness
from izvod.repository import Project
from izvod.repository.describing import Card
from tests.repository.editions import add

NO_YEAR = "The card's field “Year” is empty."


@pytest.fixture
def two_books(tmp_path):
    with Project.create(tmp_path / "project", title="Издание") as project:
        add(project, "A/ferry", stage=5, title="Паром")
        add(project, "B/bridge", stage=2, title="Мост")
        project.cards.set("A", Card.of(title="Альманах"))
        project.cards.set("B", Card.of(title="Сборник"))
        yield project


def test_the_cards_of_the_books_that_a_build_draws_on_are_reported(two_books, tmp_path):
    def books(**selection):
        return [one.title for one in readiness(two_books, **selection).unready if one.message == NO_YEAR]

    two_books.trees.place(["B/bridge"], two_books.trees.create("Chosen").root_id)
    assert books() == ["Альманах"] and books(draft=True) == ["Альманах", "Сборник"]
    assert books(draft=True, where="book:B OR stage=2") == books(draft=True, tree="Chosen") == ["Сборник"]
    assert NO_YEAR in [one.message for one in build(two_books, tmp_path / "site").unready]
    two_books.cards.set("A", Card.of(title="Альманах", year="1911"))
    assert books() == []


def test_the_report_shows_titles(two_books, izvod):
    outcome = izvod("build", two_books.folder, "--check")
    assert outcome.status == 1 and outcome.out.splitlines()[0] == f"A: {NO_YEAR} — Альманах"
    lines = json.loads(izvod("build", two_books.folder, "--check", "--json").out)
    assert [(one["path"], one["title"]) for one in lines] == [("A", "Альманах"), ("B/bridge", "Мост")]
