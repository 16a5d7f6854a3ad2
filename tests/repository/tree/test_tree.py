import random

import pytest

from izvod.core import InputError, Refused
from izvod.dtd.markup import Target
from izvod.repository import Kind, NewWork, NotFound
from izvod.repository.describing import Card
from izvod.repository.safekeeping.verification import verify
from tests.repository.editions import add, paths


def test_the_rules_of_the_tree_are_enforced(either):
    tree = either.tree
    section = tree.create("/", Kind.SECTION, "Проза")
    book = tree.create(section, Kind.BOOK, "B")
    part = tree.create(book, Kind.BOOK, "Часть")
    empty = tree.create(part, Kind.WORK, "место")
    assert (empty.path, empty.stage, empty.has_text) == ("B/место", 0, False)
    for attempt in (
        lambda: tree.create(book, Kind.SECTION, "x"),
        lambda: tree.create(part, Kind.BIBLIOGRAPHY, "x"),
        lambda: tree.create(empty, Kind.WORK, "x"),
        lambda: tree.create("/", Kind.COLLECTION, "x"),
        lambda: tree.create(book, Kind.WORK, "место"),
        lambda: tree.move(book, part),
        lambda: tree.move(section, book),
        lambda: tree.move("/", section),
        lambda: tree.withdraw("/"),
    ):
        with pytest.raises(Refused):
            attempt()
    assert paths(tree.walk()) == ["/", "Проза", "B", "B/Часть", "B/место"]
    assert paths(tree.ancestors(empty)) == ["/", "Проза", "B", "B/Часть"]
    assert tree.child_counts([book.id, empty.id]) == {book.id: 1, empty.id: 0}


def test_names(alone):
    tree = alone.tree
    for name in ("", " ", "..", "a/b", "a\nb", "x" * 300):
        with pytest.raises(InputError):
            tree.create("/", Kind.BOOK, name)
    add(alone, "B/и\u0306од")
    assert tree.get("B/йод") == tree.get("B/и\u0306од")
    assert tree.free_name("B", "йод") == "йод-2"
    assert tree.free_name("B", "а/б\nв") == "а-б в"
    twins = [tree.create("/", Kind.SECTION, "Стихи") for _ in range(2)]
    assert [(one.name, one.path) for one in twins] == [("Стихи", "Стихи"), ("Стихи", "Стихи-2")]


def test_any_run_of_moves_keeps_the_order_that_a_list_would(either):
    tree, chance = either.tree, random.Random(1)
    book = tree.ensure_book("B")
    order = [tree.create(book, Kind.BOOK if n % 2 else Kind.WORK, f"n{n}") for n in range(5)]
    inner = {part.id: tree.create(part, Kind.WORK, f"in{part.id}") for part in order if not part.is_work}
    # Always into the same gap at first, until it is used up; then always to the top.
    for index in [1] * 20 + [0] * 20 + [chance.randrange(5) for _ in range(10)]:
        order.insert(index, moved := order.pop())
        tree.move(moved, book, index=index)
        assert tree.index(moved) == index
    assert paths(tree.walk(book))[1:] == paths(one for node in order for one in (node, inner.get(node.id)) if one)
    assert verify(either) == []


def test_renaming_and_moving_break_no_link(either):
    tree = either.tree
    poem = add(either, "A/poem", '<pb n="38"/><p xml:id="x">Строка.</p>')
    add(either, "A/note", '<p><ref target="A/poem A/poem#x A#page=38 A">См.</ref></p>')
    part = tree.create("A", Kind.BOOK, "Часть")
    tree.move(poem, part)
    tree.rename(poem, "стих")
    tree.rename("A", "АЛЬМ")
    tree.move(part, tree.ensure_book("C"))
    assert (tree.get("A/poem").path, tree.get(poem.uid).id) == ("C/стих", poem.id)
    found = either.links.resolve([Target("A/poem", "x"), Target("A", page="38"), Target("A/poem", "absent")])
    assert [place.path for place in found.values()] == ["C/стих"] * 2
    assert either.links.dangling() == {}
    assert {str(link.target) for link in either.links.backlinks(poem)} == {"A/poem", "A/poem#x", "A#page=38"}
    assert either.links.former_books() == {tree.get("A").id: [poem.id]}
    with pytest.raises(Refused, match="АЛЬМ/note"):
        tree.create("/", Kind.BOOK, "A")
    tree.withdraw(poem)
    assert len(either.links.dangling()[tree.get("A/note").id]) == 3


def test_a_path_that_no_link_uses_can_be_taken_again(either):
    old = add(either, "B/one")
    either.tree.withdraw("B")
    new = add(either, "B/one")
    assert new.path == "B/one" and new.id != old.id
    either.tree.reinstate(old.book_id)
    assert len(either.tree.works()) == 2 and verify(either) == []


def test_a_volume_has_its_own_code(alone):
    tree = alone.tree
    volume = tree.create(tree.ensure_book("ПСС"), Kind.BOOK, "Т1", volume=True)
    assert tree.create(volume, Kind.WORK, "стих").path == "Т1/стих"
    tree.move(add(alone, "Т2/стих").book_id, "ПСС")
    assert paths(tree.works()) == ["Т1/стих", "Т2/стих"]


def test_withdrawing_is_dated_and_can_be_undone(either):
    tree = either.tree
    first, second, _ = (add(either, f"B/{name}") for name in "abc")
    tree.withdraw(second)
    tree.withdraw("B")
    assert tree.works() == [] and tree.get(first).withdrawn and len(tree.withdrawn()) == 4
    with pytest.raises(Refused):
        tree.reinstate(first)
    tree.reinstate("B")
    assert paths(tree.works()) == ["B/a", "B/c"]
    tree.reinstate(second)
    assert paths(tree.works()) == ["B/a", "B/b", "B/c"]


def test_a_whole_change_is_undone_and_redone(either):
    tree, history = either.tree, either.history
    first, second = add(either, "B/a", title="Зима"), add(either, "B/b")

    def state():
        return [(node.path, node.title, node.description, node.sha256) for node in tree.walk()]

    before = state()
    with either.transaction() as change:
        add(either, "C/new")
        tree.move(first, "C")
        tree.rename(first, "z")
        tree.describe(first, "Описание")
        either.cards.set(first, Card.of(title="Весна"))
        either.texts.save(first, b"other")
        tree.withdraw(second)
    after = state()
    assert history.last_change() == change
    undoing = history.revert(change)
    assert state() == before and history.last_change() < change
    history.revert(undoing)
    assert state() == after and history.last_change() == change


def test_a_transaction_is_all_or_nothing_at_every_level(either):
    counter = either.changes.counter()
    with pytest.raises(RuntimeError), either.transaction():
        add(either, "B/a")
        raise RuntimeError
    assert (either.tree.find("B"), either.changes.counter()) == (None, counter)
    with either.transaction():
        book = either.tree.ensure_book("B")
        with pytest.raises(Refused):
            either.bulk.add(book, [NewWork("same"), NewWork("same")])
        add(either, "B/kept")
    assert paths(either.tree.works()) == ["B/kept"]


def test_other_trees_arrange_the_same_works(either):
    tree, trees = either.tree, either.trees
    ode = add(either, "B/ode", title="Ода", genre="ода")
    add(either, "B/tale", genre=["басня", "ода"])
    add(either, "B/plain")
    trees.generate("Жанры", "жанр")
    trees.freeze("B")
    tree.rename(ode, "hymn")
    either.cards.set(ode, Card.of(title="Гимн"))
    tree.move(ode, "B")
    tree.withdraw("B/tale")
    assert [one.title for one in tree.walk(tree="Жанры")] == ["Жанры", "басня", "ода", "Гимн", "Not stated", "plain"]
    frozen = tree.works(tree.root("B"))
    assert [(one.name, one.title) for one in frozen] == [("ode", "Ода"), ("tale", "tale"), ("plain", "plain")]
    assert either.texts.read(frozen[0]) == either.texts.read(ode)
    with pytest.raises(Refused, match="frozen"):
        tree.withdraw(frozen[0])
    tree.reinstate("B/tale")
    assert paths(either.selections.select("in:/Жанры/ода")) == ["B/tale", "B/hymn"]
    assert paths(either.bulk.copy([ode], "/Жанры/басня")) == ["B/hymn"]
    tree.rename("/Жанры", "Роды")
    assert tree.get("/Жанры/ода").path == "/Роды/ода"
    tree.rename(tree.root("Роды"), "Жанры")
    trees.remove("Жанры")
    with pytest.raises(NotFound):
        tree.root("Жанры")
    trees.create("Жанры")
    assert len(tree.works()) == 3 and verify(either) == []


def test_the_counter_tells_what_changed(either):
    first, second = add(either, "B/a"), add(either, "B/b")
    start = either.changes.counter()
    either.search.refresh()
    assert either.changes.counter() == start
    either.texts.save(first, b"new")
    either.assignments.check_out(second)
    changes = either.changes.since(start)
    assert (changes.nodes, changes.texts, changes.tree) == ({first.id, second.id}, {first.id}, False)
    either.tree.rename("B", "C")
    changes = either.changes.since(changes.counter)
    assert changes.tree and changes.nodes == {first.id, second.id, first.book_id}


def test_a_frozen_tree_keeps_its_cards_but_its_works_can_be_described(either):
    add(either, "B/a")
    either.trees.freeze("B", name="Printed")
    with pytest.raises(Refused, match="frozen"):
        either.cards.set("/Printed/B", Card.of(title="Иначе"))
    with pytest.raises(Refused, match="frozen"):
        either.files.attach("/Printed/B", "cover.png", "picture", b"a cover")
    either.cards.set(either.tree.works("/Printed")[0], Card.of(genre="ода"))
    assert either.cards.get("B/a").first("genre") == "ода"
