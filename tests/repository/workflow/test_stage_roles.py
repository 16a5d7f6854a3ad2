import json

import pytest

from izvod.core import InputError, Refused
from izvod.repository import Kind, Project, export_project, import_project
from tests.repository.editions import add, work


def test_until_the_lead_names_roles_anyone_brings_a_work_anywhere(either, colleague):
    assert add(colleague(either, "proofreader"), "B/a", stage=5).stage == 5


def test_every_way_to_a_stage_obeys_its_roles(either, colleague):
    proofreader = colleague(either, "proofreader")
    add(either, "B/a", stage=4, title="Паром")
    ready, empty = add(either, "B/ready", stage=5), either.tree.create("B", Kind.WORK, "empty")
    either.stages.set_roles(5, ["lead", "production"])
    for way in (
        lambda: proofreader.stages.advance("B/a"),
        lambda: add(proofreader, "B/new", stage=5),
        lambda: proofreader.texts.save(empty, work(), stage=5),
        lambda: proofreader.bulk.copy([ready], "B"),
    ):
        with pytest.raises(Refused, match="“ready”: lead, production"):
            way()
    assert proofreader.texts.save(ready, work("<p>Правка.</p>")).version.label == "5.1"
    assert either.stages.advance("B/a").label == "5.0"
    either.stages.set_roles(5, [])
    assert add(proofreader, "B/new", stage=5)


def test_nobody_starts_a_work_beyond_a_stage_that_is_not_theirs(either, colleague):
    proofreader, production = colleague(either, "proofreader"), colleague(either, "production")
    either.stages.set_roles(3, ["editor"])
    either.stages.set_roles(5, ["production"])
    with pytest.raises(Refused, match="“marked”"):
        add(proofreader, "B/a", stage=4)
    assert add(proofreader, "B/a", stage=2) and add(production, "B/b", stage=5)


def test_only_a_lead_names_roles_and_only_real_ones(alone, colleague):
    with pytest.raises(Refused, match="Only a lead"):
        colleague(alone, "proofreader").stages.set_roles(5, ["proofreader"])
    for number, roles in ((1, ["lead"]), (6, ["lead"]), (5, ["chief"])):
        with pytest.raises(InputError):
            alone.stages.set_roles(number, roles)
    assert alone.stages.roles() == {}


def test_one_person_is_never_locked_out_and_roles_travel_with_an_export(alone, tmp_path):
    alone.people.add(alone.user, roles=["lead"])
    alone.stages.set_roles(5, ["production"])
    assert add(alone, "B/a", stage=5)
    export_project(alone, tmp_path / "export")
    with Project.create(tmp_path / "new", title="Другое") as new:
        import_project(new, tmp_path / "export")
        assert new.stages.roles() == {5: {"production"}}


def test_the_commands(alone, izvod, tmp_path, monkeypatch):
    (tmp_path / "ferry.xml").write_bytes(work())
    outcome = izvod("people", alone.folder, "--add", "olga", "--role", "proofreader")
    assert "From now on a work becomes “checked”" in outcome.err and "Change user" in outcome.err
    assert izvod("people", alone.folder, "--add", "boris").err == ""
    assert izvod("stages", alone.folder, "--restrict", 5).status == 2
    outcome = izvod("stages", alone.folder, "--restrict", 5, "--role", "lead", "--json")
    assert [stage["roles"] for stage in json.loads(outcome.out)] == [[], [], [], [], ["lead"]]
    with monkeypatch.context() as patch:
        patch.setenv("IZVOD_USER", "olga")
        outcome = izvod("add", alone.folder, tmp_path / "ferry.xml", "--book", "B", "--stage", 5)
        assert outcome.status == 1 and "Choose an earlier stage" in outcome.err and alone.tree.find("B") is None
        assert izvod("stages", alone.folder, "--open", 5).status == 1
    assert "lead" not in izvod("stages", alone.folder, "--open", 5).out
    alone.assignments.assign([add(alone, "B/a", title="Паром")], "olga")
    outcome = izvod("people", alone.folder, "--deactivate", "olga")
    assert outcome.status == 0 and "Паром (B/a)" in outcome.err
