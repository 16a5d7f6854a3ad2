import itertools

import pytest
from lxml import etree

from izvod.dtd.markup import skeleton
from izvod.editor.conflicts import both_sides
from izvod.repository.review.decisions import Review
from izvod.repository.texts.merge import merge

A, B, C, D, E = (
    f"<p>{words}</p>"
    for words in (
        "Паромъ отчалилъ на зарѣ.",
        "Вода стояла высоко.",
        "Кузьма спалъ.",
        "Мы долго ждали.",
        "Пришёлъ вечеръ.",
    )
)


def text(*lines):
    return skeleton("Опытъ", "\n".join(lines)).encode()


def settlements(merged):
    review = Review(*both_sides(merged.data))
    for decisions in itertools.product([False, True], repeat=len(review.decisions)):
        review.decisions[:] = decisions
        yield review.result()


@pytest.mark.parametrize("moved", [A, A.replace("<p>", '<p xml:id="a">'), "<p>Да.</p>", '<pb n="2"/>'])
def test_two_moves_of_one_paragraph_clash_and_either_place_can_be_chosen(moved):
    mine, theirs = text(B, C, moved, D, E), text(B, C, D, E, moved)
    merged = merge(text(moved, B, C, D, E), mine, theirs, "1.1")
    assert merged.clashes
    assert set(settlements(merged)) == {mine, theirs}


@pytest.mark.parametrize(
    "theirs", [text(B, C, D, E), text(A.replace("зарѣ", "закатѣ"), B, C, D, E), text(B, C, A.replace(".", "!"), D, E)]
)
def test_a_move_clashes_with_a_deletion_an_edit_or_an_edited_move(theirs):
    mine = text(B, C, D, E, A)
    for sides in ((mine, theirs), (theirs, mine)):
        assert both_sides(merge(text(A, B, C, D, E), *sides, "1.1").data) == sides


def test_a_move_merges_with_the_same_move_and_with_other_edits():
    edited = D.replace("долго", "тихо")
    for theirs in (text(B, C, A, E, edited), text(A, B, C, E, edited)):
        merged = merge(text(A, B, C, E, D), text(B, C, A, E, D), theirs, "1.1")
        assert (merged.clashes, merged.data) == (0, text(B, C, A, E, edited))


def test_a_page_moved_by_both_within_a_line_is_not_doubled():
    def paged(before):
        return text("<p>Паромъ тихо отчалилъ на самой зарѣ отъ берега.</p>".replace(before, f'<pb n="2"/>{before}'))

    assert merge(paged("самой"), paged("тихо"), paged("берега"), "1.1").clashes == 1


@pytest.mark.parametrize("removed", ['<pb n="2"/>', f"<p>{'долгое молчаніе ' * 30}</p>"])
def test_a_merge_that_takes_much_out_of_my_text_asks_first(removed):
    mine = text(A.replace("зарѣ", "закатѣ"), B, removed, C, D, E)
    merged = merge(text(A, B, removed, C, D, E), mine, text(A, B, C, D, E.replace("вечеръ", "день")), "1.1")
    assert (merged.clashes, bool(merged.loss)) == (1, True)
    assert both_sides(merged.data)[0] == mine.replace("вечеръ".encode(), "день".encode())


def test_either_side_of_a_clash_is_well_formed():
    mine, theirs = text(A.replace("зарѣ", "закатѣ"), B, C), text("<div>" + A.replace("зарѣ", "утрѣ"), B, C + "</div>")
    for result in settlements(merge(text(A, B, C), mine, theirs, "1.1")):
        etree.fromstring(result)
