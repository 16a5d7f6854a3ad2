import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from izvod.dtd.markup import skeleton
from izvod.repository.review.decisions import Review
from izvod.repository.review.rows import rows_of

LETTERS = "абвгдежзиклмнопрстуф"
LINES = ["<p>" + " ".join(f"{one}{other}слово" for other in LETTERS) + "</p>" for one in LETTERS[:6]]


def text(*lines):
    return skeleton("Опытъ", "\n".join(lines)).encode()


def results(review):
    for decisions in itertools.product([False, True], repeat=len(review.decisions)):
        review.decisions[:] = decisions
        yield review.result()


def shown(review, **options):
    rows = rows_of(review, **options)
    return [tuple("".join(span.text for span in side) for side in row.sides) for row in rows if row.changes]


def test_each_changed_word_is_decided_by_itself():
    review = Review(text("<p>Паромъ ушол, мы ждали.</p>"), text("<p>Паромъ ушёлъ, мы спали.</p>"))
    words = itertools.product(["ушол", "ушёлъ"], ["ждали", "спали"])
    assert list(results(review)) == [text(f"<p>Паромъ {one}, мы {other}.</p>") for one, other in words]


def test_both_ends_of_an_element_are_one_change_and_a_word_inside_is_another():
    review = Review(text("<p>Онъ шолъ, шолъ и всталъ.</p>"), text("<p><hi>Онъ шолъ, бѣжалъ и всталъ.</hi></p>"))
    assert len(review.decisions) == 2
    review.decisions[:] = [False, True]
    assert review.result() == text("<p>Онъ шолъ, бѣжалъ и всталъ.</p>")


@pytest.mark.parametrize(
    "was, now",
    [
        (LINES[0], LINES[0]),
        ('<p xml:id="a">Одно и то же.</p>', '<p xml:id="a">Совсѣмъ другое.</p>'),
        ('<pb n="2"/>', '<pb n="2"/>'),
        ("<p>Да.</p>", "<p>Да.</p>"),
    ],
)
def test_a_move_is_one_change(was, now):
    assert len(Review(text(was, *LINES[1:]), text(*LINES[1:], now)).decisions) == 1


def test_deleted_speeches_are_one_change():
    speeches = [
        f"<sp>\n<speaker>{'Гость' if at % 2 else 'Хозяинъ'}</speaker>\n{line}\n</sp>" for at, line in enumerate(LINES)
    ]
    assert len(Review(text(*speeches), text(speeches[0], *speeches[4:])).decisions) == 1


WORDS = st.sampled_from(["а ", "лѣсъ ", "и", ", ", "\n", "&amp;", "<lb/>", "<!-- <a>\n -->"])
MARKUP = st.recursive(
    WORDS,
    lambda inner: st.builds(
        lambda tag, parts: f"<{tag}>{''.join(parts)}</{tag.split()[0]}>",
        st.sampled_from(["p", "hi", 'hi\nrend="a>b"', "note"]),
        st.lists(inner, max_size=5),
    ),
    max_leaves=12,
)
TEXTS = st.lists(MARKUP, max_size=5).map(lambda parts: text("".join(parts)))


@given(TEXTS, TEXTS, st.randoms(use_true_random=False))
def test_any_decisions_give_a_well_formed_text(left, right, chance):
    review = Review(left, right)
    assert [b"".join(segment[side] for segment in review.segments) for side in (0, 1)] == [left, right]
    for tags in (False, True):
        assert {one for row in rows_of(review, tags) for one in row.changes} == set(range(len(review.decisions)))
    for _ in range(8):
        review.decisions[:] = [chance.random() < 0.5 for _ in review.decisions]
        etree.fromstring(review.result())


def test_the_result_keeps_the_encoding_and_line_ends_of_the_right_text():
    def stored(body):
        return text(body).decode().replace("ъ</title", "</title").replace("UTF-8", "windows-1251").replace("\n", "\r\n")

    left = stored("<p>раз, два</p>").replace("\r\n", "\n").encode("cp1251")
    review = Review(left, stored("<p>три, пять</p>").encode("cp1251"))
    review.decisions[:] = [False, True]
    assert review.result() == stored("<p>раз, пять</p>").encode("cp1251")


@pytest.mark.parametrize("present", [0, 1])
def test_a_loss_is_told_and_brought_back_without_the_small_changes(present):
    whole = text("<p>Паромъ ушол.</p>", *LINES, '<p>На бе<pb n="2"/>регу.</p>')
    cut = text("<p>Паромъ ушёлъ.</p>", LINES[0], LINES[-1], "<p>На берегу.</p>")
    review = Review(*((cut, whole) if present else (whole, cut)), present)
    review.decisions[:] = [not present] * len(review.decisions)
    assert review.loss().pages == ("2",) and review.loss().words >= 80
    review.restore_losses()
    assert (review.loss(), review.result()) == (None, whole.replace("ушол".encode(), "ушёлъ".encode()))


def test_rows_read_as_text_and_name_the_markup_that_changed():
    left = text('<p>Пришёлъ Кузьма<note>Сосѣдъ.</note> &amp; <pb n="3"/>сѣлъ.</p>')
    right = left.replace("Кузьма".encode(), "<persName>Кузьма</persName>".encode())
    rest = "[Сосѣдъ.] & ⟦3⟧сѣлъ."
    assert shown(Review(left, right)) == [(f"Пришёлъ ‸Кузьма‸{rest}", f"Пришёлъ ⟨A person's name⟩Кузьма⟨/⟩{rest}")]
    assert "<persName>" in shown(Review(left, right), tags=True)[0][1]


def test_unchanged_paragraphs_and_the_middle_of_a_long_change_are_left_out_unless_asked_for():
    review = Review(text(*LINES, "<p>Конецъ.</p>"), text(*LINES, "<p>Начало.</p>"))
    assert [row.size > 0 for row in rows_of(review)] == [False, True, True]
    assert len(rows_of(review, whole=True)) == len(LINES) + 2
    review = Review(text(*LINES * 5), text())
    assert re.search(r"\d{3} words not shown", shown(review)[0][0])
    assert shown(review, whole=True)[0][0].count("слово") == 600
