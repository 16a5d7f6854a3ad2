import random
from contextlib import suppress
from datetime import date

from sqlalchemy import func, select

from izvod.core import IzvodError
from izvod.repository import Kind, NewWork
from izvod.repository.storage.schema import tallies
from tests.repository.editions import fill, work

EVERY_WORK = "stage>=0"


def test_the_kept_counts_match_a_recount_after_any_change(either):
    project, chance = fill(either), random.Random(1)
    tree = project.tree
    places = [tree.ensure_book("B").id, tree.ensure_book("C").id, tree.get("Проза").id]
    works = [node.id for node in tree.works()]

    def add():
        new = [NewWork(f"w{len(works) + one}", work(), stage=chance.randint(1, 5)) for one in range(9)]
        works.extend(node.id for node in project.bulk.add(chance.choice(places), new))

    def assign():
        due = chance.choice([None, date(2001, 1, 1), date(2002, 1, 1), date(2999, 1, 1)])
        project.assignments.assign(chance.sample(works, 3), chance.choice(["", project.user]), due=due)

    def undone():
        with suppress(ZeroDivisionError), project.transaction():
            tree.withdraw(chance.choice(works))
            raise ZeroDivisionError

    changes = [
        add,
        assign,
        undone,
        lambda: works.append(tree.create(chance.choice(places), Kind.WORK, f"e{len(works)}").id),
        lambda: tree.move(chance.choice(works), chance.choice(places)),
        lambda: tree.move(places[1], chance.choice([places[0], "/"]), volume=chance.choice([True, False])),
        lambda: tree.withdraw(chance.choice([chance.choice(works), places[1]])),
        lambda: tree.reinstate(chance.choice([chance.choice(works), places[1]])),
        lambda: project.stages.advance(chance.choice(works)),
        lambda: project.stages.send_back(chance.choice(works), "Опечатки"),
        lambda: project.texts.save(chance.choice(works), work(f"<p>{chance.random()}</p>")),
    ]
    seen = set()
    for change in chance.sample(changes * 10, len(changes) * 10):
        with suppress(IzvodError):
            change()
        board = project.assignments.board()
        assert board == project.assignments.board(EVERY_WORK)
        seen.add(repr(board))
    assert len(seen) > 40 and board.overdue
    assert project._db.value(select(func.min(tallies.c.works))) > 0
