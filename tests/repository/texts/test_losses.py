import pytest

from izvod.dtd.markup import skeleton
from izvod.repository.texts.losses import serious_loss, undone_words, with_losses_restored

LETTERS = "абвгдежзиклмнопрстуф"
LINES = ["<p>" + " ".join(f"{one}{other}слово" for other in LETTERS) + "</p>" for one in LETTERS[:8]]
PAGES = '<p>бере<pb n="2" facs="b.png" break="no"/>га</p>\n<pb n="3"/>\n<pb n="4"/>'


def text(*lines):
    return skeleton("Опытъ", "\n".join(lines))


def loss(old, new):
    return serious_loss(old.encode(), new.encode())


@pytest.mark.parametrize(
    "lines",
    [
        [*LINES[1:], PAGES],
        [PAGES, *LINES[::-1]],
        [" ".join(LINES), PAGES],
        [*LINES, PAGES.replace('n="', 'n="1')],
        [*LINES, PAGES, "<p>не закрытъ"],
    ],
)
def test_ordinary_editing_loses_nothing(lines):
    assert loss(text(*LINES, PAGES), text(*lines)) is None


def test_a_large_share_of_the_words_is_a_loss_though_others_take_their_place():
    assert str(loss(text(*LINES[:4]), text(*LINES[4:]))) == "80 words of 81 would be lost."


def test_many_words_are_a_loss_in_a_long_text():
    assert loss(text(*LINES * 50), text(*LINES * 46)).words == 640


@pytest.mark.parametrize(
    ("tag", "new", "label"),
    [
        ('<pb n="2" facs="b.png" break="no"/>', "", "2"),
        ('<pb n="3"/>', "", "3"),
        ('<pb n="4"/>', '<!-- <pb n="4"/> -->', "4"),
    ],
)
def test_any_page_is_a_loss(tag, new, label):
    assert loss(text(PAGES), text(PAGES.replace(tag, new))).pages == (label,)


def test_what_was_lost_comes_back_and_small_changes_stay():
    old = text(*LINES, PAGES)
    corrected = old.replace("аасло", "исправленное сло").replace("жфсло", "другое сло")
    cut = corrected[: corrected.index("бдслово")] + corrected[corrected.index("жгслово") :]
    cut = cut.replace('<pb n="2" facs="b.png" break="no"/>', "")
    assert with_losses_restored(old, cut) == corrected


def test_a_moved_passage_is_not_doubled():
    assert with_losses_restored(text(*LINES), text(*LINES[1:4], LINES[0])).count("ааслово") == 1


def test_a_page_comes_back_into_rearranged_markup_and_the_typing_stays():
    old = text('<p>раз два три четыре пять <pb n="2" facs="b.png"/>шесть</p>', "<p>семь</p>", "<p>восемь</p>")
    new = text("<lg><l>шесть новое</l>", "<p>семь</p>", "<l>восемь</l></lg>")
    restored = with_losses_restored(old, new)
    assert restored.replace('<pb n="2" facs="b.png"/>', "") == new != restored
    assert undone_words(old, new, restored) == []


def test_the_words_that_give_way_to_a_restored_passage_are_known():
    old, new = text(*LINES), text("<p>опечатка</p>", LINES[-1])
    assert undone_words(old, new, with_losses_restored(old, new)) == ["опечатка"]
