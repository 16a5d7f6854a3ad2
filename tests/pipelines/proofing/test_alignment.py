from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from izvod.pipelines.ocr.record import Box
from izvod.pipelines.proofing.alignment import align, printed_words
from izvod.pipelines.proofing.second_reading import differences, merged
from izvod.pipelines.proofing.tokens import tokens_of
from tests.pipelines.proofing.records import box_of, record


def tied(text, page):
    return [" ".join(word.text for word in words) for words in align(tokens_of(text), printed_words(page))]


def test_corrected_split_joined_new_and_lost_words():
    page = record("Утром паром отошел отберега и ста рый", "псревозчнк долго лишнее смотрел")
    text = "Утром паром отошёл от берега и старый перевозчик долго смотрел вдаль"
    expected = [
        "Утром",
        "паром",
        "отошел",
        "отберега",
        "отберега",
        "и",
        "ста рый",
        "псревозчнк",
        "долго",
        "смотрел",
        "",
    ]
    assert tied(text, page) == expected


def test_a_word_broken_across_lines_has_both_boxes():
    page = record("старый пере-", "возчик ушёл")
    (word,) = align(tokens_of("старый перевозчик ушёл"), printed_words(page))[1]
    assert word.boxes == [box_of(page, "пере-"), box_of(page, "возчик")]


def test_moved_blocks_are_found():
    page = record(("running-head", "ГЛАВА ПЕРВАЯ"), "один два три четыре", "пять шесть", ("note", "так в рукописи"))
    text = "пять шесть один два три четыре\0ГЛАВА ПЕРВАЯ\0так в рукописи"
    assert tied(text, page) == text.replace("\0", " ").split()


words = st.lists(st.sampled_from(["и", "не", "паром", "пером", "—", "ре-", "1836", "мост,"]), min_size=1, max_size=12)


@given(words, words)
def test_any_text_aligns_with_any_page_and_its_changes_never_overlap(ours, theirs):
    text, page = " ".join(ours), record(" ".join(theirs))
    assert tied(" ".join(theirs), page) == theirs
    spans = [(one.start, one.end) for one in differences(text, record(text), page, None)]
    assert all(end <= start for (_, end), (start, _) in pairwise(spans))


def changes(text, old, new, zone=None):
    found = differences(text, old, merged(old, new, zone), zone)
    return [(text[one.start : one.end], one.new, one.advised) for one in found]


def test_a_new_reading_does_not_advise_undoing_a_persons_edit():
    old, new = record('"Утром" наром отошол от берега'), record('"Утром" паром отошел от берега реки')
    assert changes("«Утром» наром отошёл от берега", old, new) == [
        ("наром", "паром", True),
        ("отошёл", "отошел", False),
        ("", " реки", True),
    ]


def test_a_zone_changes_only_its_own_words():
    old, whole = record("наром отошол", "от берсга реки"), record("паром отошел", "от берега реки")
    zone = Box(*box_of(whole, "берега"))
    whole.lines = [whole.lines[1]]
    whole.lines[0].words = [whole.lines[0].words[1]]
    assert changes("наром отошол от берсга реки", old, whole, zone) == [("берсга", "берега", True)]
    assert merged(old, whole, zone).text == "наром отошол\nот берега реки\n"


def test_a_line_that_was_missed_is_put_in_its_place():
    old, new = record("один два", "три четыре", "пять шесть"), record("один два", "три четыре", "пять шесть")
    del old.lines[1]
    new.lines = new.lines[1:2]
    (change,) = differences("один два пять шесть", old, merged(old, new, new.lines[0].box), new.lines[0].box)
    assert (change.start, change.new) == (8, " три четыре")
