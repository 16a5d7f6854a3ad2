import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import func, select
from sqlalchemy.exc import DBAPIError

from izvod.core import InputError, Refused, sequence_matches
from izvod.repository import Conflict, Kind, NotFound, Role
from izvod.repository.describing import Card, Field
from izvod.repository.storage import schema
from izvod.repository.texts.comparison import compare
from izvod.repository.texts.merge import merge
from tests.repository.editions import add, work


def test_versions_come_back_byte_for_byte(either):
    place = either.tree.create(either.tree.ensure_book("B"), Kind.WORK, "a")
    with pytest.raises(NotFound):
        either.texts.read(place)
    texts = [b"\xef\xbb\xbf<a>\r\n</a>", b"", "<а>ѣ".encode("utf-16"), bytes(range(256)), b"x"]
    labels = [either.texts.save(place, text, message="почему").version.label for text in texts]
    assert labels == ["1.0", "1.1", "1.2", "1.3", "1.4"]
    assert [either.texts.read(place, version=label) for label in labels] == texts
    assert either.texts.save(place, b"x").version.label == "1.4"
    assert either.texts.restore(place, "1.0").label == "1.5" and either.texts.read(place) == texts[0]
    first = either.texts.history(place)[0]
    assert (first.author, first.message, first.date.tzname()) == (either.user, "почему", "UTC")
    for absent in ("1.9", "x", "²", "1." + "9" * 30):
        with pytest.raises(NotFound):
            either.texts.read(place, version=absent)


def test_revisions_take_little_room(alone):
    chance = random.Random(2)
    words = ["".join(chance.choices("абвгдежзиклм", k=6)) for _ in range(40_000)]
    node = add(alone, "B/novel", f"<p>{' '.join(words)}</p>")
    stored = select(func.sum(func.length(schema.texts.c.data)))
    one = alone._db.value(stored)
    for _ in range(20):
        words[chance.randrange(len(words))] = "правка"
        alone.texts.save(node, last := work(f"<p>{' '.join(words)}</p>"))
    assert alone._db.value(stored) < 1.2 * one and alone.texts.read(node) == last


def test_a_save_on_an_old_base_is_merged_or_kept(either):
    texts = either.texts
    node = add(either, "B/a", "<p>раз два три</p>")
    texts.save(node, work("<p>раз два четыре</p>"), base="1.0")
    saved = texts.save(node, work("<p>ноль два три</p>"), base="1.0")
    assert saved.merged and saved.data == texts.read(node) == work("<p>ноль два четыре</p>")
    with pytest.raises(Conflict) as caught:
        texts.save(node, mine := work("<p>раз два пять</p>"), base="1.0")
    assert caught.value.current == "1.2" and texts.read(node) == saved.data
    assert "<<<<<<<\n<p>раз два пять</p>\n=======\n<p>ноль два четыре</p>\n>>>>>>> 1.2" in caught.value.marked.decode()
    [draft] = texts.drafts()
    assert (texts.read_draft(draft.id), texts.merge_draft(draft.id)) == (mine, caught.value.marked)
    texts.dismiss_draft(draft.id)
    assert texts.drafts() == [] and texts.read_draft(draft.id) == mine


def test_threads_share_a_project(either):
    node = add(either, "B/a")
    with ThreadPoolExecutor(4) as pool:
        labels = list(pool.map(lambda n: either.texts.save(node, b"text %d" % n).version.label, range(12)))
    assert [either.texts.read(node, version=label) for label in labels] == [b"text %d" % n for n in range(12)]


def test_history_cannot_be_rewritten(either):
    add(either, "B/a", title="Зима")
    for table in (schema.texts, schema.versions, schema.cards, schema.log):
        with pytest.raises((Refused, DBAPIError), match="append-only"):
            either._db.run(table.delete())


def test_cards_are_versioned_inherited_and_merged(either):
    cards = either.cards
    node = add(either, "B/a", title="Зима")
    cards.set("B", Card.of(title="Альманах", year="1911"))
    both = Card([Field("title", "Зима"), Field("title", "Winter", "en")])
    assert cards.set(node, both, message="перевод") == cards.set(node, both) == 2
    assert cards.effective(node) == Card([*both, Field("year", "1911")])
    cards.set(node, Card.of(title="Зима", genre="ода"), base=1)
    assert cards.get(node) == Card([*both, Field("genre", "ода")])
    with pytest.raises(Refused):
        cards.set(node, Card.of(title="Лето"), base=1)
    either.bulk.set_field([node], "Заглавие", ["L'hiver"], language="fr")
    assert cards.get(node).values("title") == ("Зима", "Winter", "L'hiver")
    assert [one.number for one in cards.history(node)] == [1, 2, 3, 4] and cards.get(node, number=2) == both
    assert cards.values("genre") == [("ода", 1)] and either.texts.history(node)[-1].label == "1.0"
    with pytest.raises(InputError):
        either.bulk.set_field([node], "no_such_field", ["x"])


def test_a_copy_has_the_text_the_card_and_the_files(either, tmp_path):
    node = add(either, "B/a", stage=3, title="Зима")
    (tmp_path / "рис.png").write_bytes(b"picture")
    either.files.attach(node, "рис.png", Role.PICTURE, tmp_path / "рис.png")
    [copy] = either.bulk.copy([node], "B")
    either.files.detach(node, "рис.png")
    assert (copy.path, copy.title, copy.version, copy.sha256) == ("B/a-2", "Зима", "3.0", node.sha256)
    assert either.files.read(copy, "рис.png") == b"picture" and either.files.of(node) == []


def changed(differences):
    return [(one.kind, one.text) for one in differences if one.kind != "same"]


def test_comparison_is_by_words_with_or_without_tags():
    old, new = work("<p>Бѣлый паромъ шёл.</p>"), work("<p>Бѣлый <hi>парусъ</hi> шёл.</p>")
    assert changed(compare(old, new, tags=False)) == [("removed", "паромъ"), ("added", "парусъ")]
    assert changed(compare(old, new)) == [("removed", "паромъ"), ("added", "<hi>парусъ</hi>")]
    recoded = old.decode().replace("UTF-8", "UTF-16").encode("utf-16")
    assert changed(compare(old, recoded, tags=False)) == []


LINES = st.lists(st.sampled_from(["раз ", "два", "три\n", "\n", "<p>", "4\r\n", "5\n"]), max_size=25).map("".join)


@given(LINES, LINES, st.sampled_from([4, 10**8]))
def test_a_comparison_holds_both_texts_whole(old, new, table):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sequence_matches, "_LARGEST_TABLE", table)
        differences = compare(old.encode(), new.encode())
    assert "".join(one.text for one in differences if one.kind != "added") == old
    assert "".join(one.text for one in differences if one.kind != "removed") == new


@given(LINES, LINES)
def test_merging_with_no_change_or_the_same_change_gives_the_change(base, new):
    base, new = base.encode(), new.encode()
    assert {merge(base, *sides, "1.1").data for sides in ((new, base), (base, new), (new, new))} == {new}


@given(st.lists(st.sampled_from("-mtMT"), max_size=20), st.sampled_from(["utf-8", "cp1251", "utf-16"]))
def test_edits_of_different_words_all_survive(plan, encoding):
    def text(sides):
        edited = (
            f"слово{n}" if who.lower() not in sides else f"иное{n}" if who.islower() else f"два слова{n}"
            for n, who in enumerate(plan)
        )
        return "".join(f"<w>{word}</w>" + "\n" * (n % 3 == 0) for n, word in enumerate(edited)).encode(encoding)

    merged = merge(text(""), text("m"), text("t"), "1.1")
    assert (merged.data, merged.clashes) == (text("mt"), 0)


def test_texts_in_different_encodings_are_never_mixed():
    base = work("<p>раз</p>\n<p>и</p>\n<p>two</p>")
    recoded = base.decode().replace("UTF-8", "windows-1251").encode("cp1251")
    assert merge(base, base.replace(b"two", "два".encode()), recoded, "1.1").clashes == 1


@pytest.mark.parametrize("between", [" ", "\n"])
def test_two_sound_texts_whose_tags_cross_are_a_conflict(alone, between):
    def text(words):
        return work(f"<p>{words.replace(' ', between)}</p>")

    node = add(alone, "B/a", "<p>" + between.join("абвгдежзик") + "</p>")
    alone.texts.save(node, text("а <hi>б в г д е</hi> ж з и к"))
    with pytest.raises(Conflict) as caught:
        alone.texts.save(node, text("а б в <del>г д е ж з</del> и к"), base="1.0")
    assert b"<del>" in caught.value.marked and b"<hi>" in caught.value.marked


def test_an_editor_that_changes_every_line_end_causes_no_conflict(alone):
    node = add(alone, "B/a", "<p>раз</p>\n<p>два</p>")
    alone.texts.save(node, work("<p>раз</p>\n<p>ДВА</p>"))
    saved = alone.texts.save(node, work("<p>РАЗ</p>\n<p>два</p>").replace(b"\n", b"\r\n"), base="1.0")
    assert saved.data == work("<p>РАЗ</p>\n<p>ДВА</p>").replace(b"\n", b"\r\n")


def test_a_code_page_is_never_merged_into_utf8(alone):
    node = add(alone, "B/a", "<p>раз</p>")
    alone.texts.save(node, work("<p>раз</p>") + "<!-- конец -->".encode())
    with pytest.raises(Conflict):
        alone.texts.save(node, work("<p>раз</p>").decode().encode("cp1251"), base="1.0")
