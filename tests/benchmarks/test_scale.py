"""The scale benchmark at its smallest size, for what it must find whatever the speed."""

from dataclasses import replace

import pytest

from benchmarks.scale import figures, publishing
from benchmarks.scale.__main__ import measure
from benchmarks.scale.generating import SIZES, work
from benchmarks.scale.workspace import Workspace


@pytest.mark.timeout(900)
def test_the_generated_edition_is_valid_and_its_site_is_rebuilt_exactly(tmp_path, monkeypatch):
    changes = publishing._CHANGES.values()
    monkeypatch.setattr(publishing, "_CHANGES", {"all changes": lambda space: [change(space) for change in changes]})
    size = replace(SIZES["hundredth"], novel_bytes=100_000)
    found = measure(Workspace(tmp_path, size, repeats=1), ["repository", "validation", "rebuild", "build"])
    counts = {name: found[name].value for name in ("Works", "Fragments", "Links", "Versions")}
    assert counts == pytest.approx({"Works": 1001, "Fragments": 7000, "Links": 5000, "Versions": 3001}, rel=0.01)
    assert found["Twenty revisions of a novel, against one"].value <= 3
    assert found["Files in which the rebuilt site differs"].value == 0


def test_a_work_depends_only_on_its_number():
    size = SIZES["hundredth"]
    assert work(size, 7) == work(size, 7) != work(size, 20)


def test_growth_is_given_for_the_figures_that_have_a_limit_to_it():
    def table(seconds):
        rows = [figures.Figure("Build", seconds, growth=figures.WHOLE_EDITION), figures.Figure("Works", seconds)]
        return {row.name: row for row in rows}

    assert figures.growth(table(2), table(26)) == [figures.Figure("Build", 13, "times", at_most=12)]
