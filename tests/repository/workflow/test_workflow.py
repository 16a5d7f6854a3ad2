import csv
import io
from datetime import date

import pytest

from izvod.core import InputError, Refused
from izvod.repository import Held, Kind, Role
from izvod.repository.describing import Card
from izvod.repository.project import edition_of
from izvod.repository.settings import write_settings
from izvod.repository.workflow.board_table import board_csv
from izvod.validator.bulk import validate_edition
from tests.repository.editions import add, paths, work


def refusal(project, node):
    with pytest.raises(Refused) as caught:
        project.stages.advance(node)
    return str(caught.value)


def test_each_gate_holds_a_work_until_it_is_met(either):
    save, advance = either.texts.save, either.stages.advance
    page = '<pb n="7" facs="7.png"/>'
    node = add(either, "B/a", f"{page}<p>не закрыт")
    either.files.attach(node, "7.png", Role.SCAN, b"scan")
    assert "Line " in refusal(either, node)
    save(node, work(f"{page}<unknown/>"))
    assert "not ticked off as read: 7" in refusal(either, node)
    either.pages.tick(node, scans=["7.png"])
    assert advance(node).label == "2.0"
    assert "unknown" in refusal(either, node)
    save(node, work(f'{page}<p><ref target="B/b#x">См.</ref></p>'))
    assert advance(node).label == "3.0"
    assert "B/b" in refusal(either, node)
    add(either, "B/b", '<p xml:id="x">Цель.</p>')
    assert advance(node).label == "4.0"
    assert "Title" in refusal(either, node)
    either.cards.set(node, Card.of(title="Зима"))
    either.tree.withdraw(node)
    assert "withdrawn" in refusal(either, node)
    either.tree.reinstate(node)
    assert advance(node).label == "5.0"
    assert "last stage" in refusal(either, node)


def test_a_text_spoilt_after_a_gate_does_not_pass_the_next(alone):
    node = add(alone, "B/a", stage=4, title="Зима")
    alone.texts.save(node, work("<unknown/>"))
    assert "unknown" in refusal(alone, node)


def test_sending_back_needs_a_reason_and_takes_the_next_free_number(either):
    node = add(either, "B/a", stage=2)
    either.texts.save(node, work("<p>Иначе.</p>"))
    either.stages.advance(node)
    with pytest.raises(InputError):
        either.stages.send_back(node, " ")
    assert either.stages.send_back(node, "Опечатки").label == "2.2"
    assert paths(either.selections.select("is:sent-back")) == ["B/a"]
    assert either.stages.advance(node).label == "3.1"
    assert either.stages.send_back(node, "Заново", stage=1).label == "1.0"
    with pytest.raises(Refused):
        either.stages.send_back(node, "Некуда")


def test_stages_are_settings(alone):
    write_settings(
        alone.settings.file,
        'format = 1\n[[stages]]\nname = "черновик"\n[[stages]]\nname = "готово"\ngates = ["card"]\n',
    )
    node = add(alone, "B/a", "не XML <", title="Зима")
    assert alone.stages.advance(node).label == "2.0" and alone.selections.count("is:ready stage:готово") == 1
    write_settings(alone.settings.file, 'format = 1\n[[stages]]\nname = "x"\ngates = ["misspelt"]\n')
    with pytest.raises(InputError, match="stages"):
        alone.stages.get(1)


def test_in_a_team_the_marker_cannot_be_the_checker(either, colleague):
    other = colleague(either, "proofreader")
    node = add(either, "B/a", stage=2)
    either.stages.advance(node)
    assert "someone else" in refusal(either, node)
    assert other.stages.advance(node).author == other.user


def test_checking_out_queueing_and_releasing(either, colleague):
    first, second = colleague(either, "editor"), colleague(either, "editor")
    node = add(either, "B/a")
    first.assignments.check_out(node)
    for attempt in (second.assignments.check_out, second.assignments.check_in):
        with pytest.raises(Held, match=first.user):
            attempt(node)
    with pytest.raises(Held) as caught:
        second.texts.save(node, b"mine")
    assert second.texts.read_draft(caught.value.draft) == b"mine"
    second.assignments.join_queue(node)
    either.assignments.join_queue(node)
    assert either.assignments.queue(node) == [second.user, either.user]
    assert paths(second.assignments.my_work()) == ["B/a"]
    with pytest.raises(Refused, match="lead"):
        second.assignments.release(node)
    assert either.assignments.release(node).holder == second.user
    either.people.update(second.user, active=False)
    assert either.assignments.check_in(node).holder == ""
    assert [entry.action for entry in either.history.log(node, limit=3)] == ["check-in", "check-out", "release"]


def test_only_a_lead_manages_people_and_one_always_remains(either, colleague):
    other = colleague(either, "editor")
    with pytest.raises(Refused):
        other.people.update(other.user, roles=["lead"])
    with pytest.raises(Refused, match="active lead"):
        either.people.update(either.user, active=False)
    either.people.update(other.user, roles=["lead"])
    assert other.people.update(either.user, name="Основатель").name == "Основатель"


def test_the_board_counts_by_stage_book_and_person(either):
    late, done = add(either, "=B/a", stage=2), add(either, "=B/b", stage=5)
    soon = either.tree.create(either.tree.ensure_book("C"), Kind.WORK, "c")
    either.assignments.assign([late, done], either.user, due=date(2001, 1, 1))
    board = either.assignments.board()
    assert (board.stages, board.overdue) == ({0: 1, 1: 0, 2: 1, 3: 0, 4: 0, 5: 1}, 1)
    assert [(row.key, sum(row.stages.values()), row.overdue) for row in board.books + board.people] == [
        ("=B", 2, 1),
        ("C", 1, 0),
        (either.user, 2, 1),
        ("", 1, 0),
    ]
    either.assignments.assign([soon], either.user)
    assert paths(either.assignments.my_work()) == ["=B/a", "C/c"]
    text = board_csv(board, either).decode("utf-8-sig")
    rows = list(csv.reader(io.StringIO(text), csv.Sniffer().sniff(text.splitlines()[0], ",;")))
    assert rows[1][-2:] == ["3", "1"] and not rows[2][1].startswith("=")


def test_the_validator_sees_the_whole_edition(either):
    edition = edition_of(either)
    add(either, "B/a", '<pb n="1"/><p><ref target="B/b B/gone B#page=1 B#page=2">x</ref><graphic url="p.png"/></p>')
    add(either, "B/b", title="Есть")
    for chosen in (None, ["B/a", "B/b"]):
        assert {str(one) for one in edition.dangling(chosen)["B/a"]} == {"B/gone", "B#page=2", "p.png"}
        assert edition.missing_fields(chosen) == {"B/a": ["Title"]}
        assert list(edition.digests(chosen)) == ["B/a", "B/b"]
    assert dict(edition.texts(["B/b"])) == {"B/b": work()}
    either.checks.waive("B/a", "code subject", "Так надо")
    assert edition.waivers(["B/a"]) == {"B/a": {"code subject": "Так надо"}}
    either.checks.unwaive("B/a", "code subject")
    assert edition.waivers(None) == {}


def test_the_validator_learns_which_works_a_change_touches(either):
    edition = edition_of(either)
    add(either, "B/target", '<pb n="1"/><p/>')
    for name, target in (("direct", "B/target"), ("by-page", "B#page=1"), ("other", "B/direct")):
        add(either, f"C/{name}", f'<p><ref target="{target}">x</ref></p>')
    mark = edition.mark()
    assert edition.touched_since(mark) == set() and edition.touched_since("foreign:1") is None
    either.texts.save("B/target", work())
    assert edition.touched_since(mark) == {"B/target", "C/direct", "C/by-page"}
    mark = edition.mark()
    either.tree.rename("B/target", "aim")
    assert edition.touched_since(mark) == {"B/aim", "C/direct", "C/by-page"}


def test_validating_again_after_changes_to_the_tree_finds_what_a_fresh_run_does(either, tmp_path):
    tree = either.tree
    add(either, "B/target", '<pb n="1"/><p/>', title="Цель")
    add(either, "B/untitled")
    for name, target in (("direct", "B/target"), ("by-page", "B#page=1"), ("book", "B"), ("early", "D/late")):
        add(either, f"C/{name}", f'<p><ref target="{target}">x</ref></p>', title=name)
    seen = []
    for change in (
        lambda: None,
        lambda: tree.withdraw("B"),
        lambda: tree.reinstate("B"),
        lambda: tree.move("C", "/", index=0),
        lambda: tree.rename("B/untitled", "nameless"),
        lambda: add(either, "D/late", title="Поздняя"),
        lambda: tree.move("B/target", "D"),
        lambda: tree.withdraw("D"),
        lambda: tree.rename("C", "E"),
    ):
        mark = edition_of(either).mark()
        change()
        assert edition_of(either).touched_since(mark) is not None
        seen.append(validate_edition(edition_of(either), cache=tmp_path / "cache"))
        assert seen[-1] == validate_edition(edition_of(either))
    assert [sum(one.layer == "links" for one in problems) for problems in seen] == [1, 4, 1, 1, 1, 0, 0, 3, 3]
