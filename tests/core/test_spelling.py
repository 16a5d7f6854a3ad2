import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.core.spelling import WORD, is_known, lemmas, lower_words, modernise


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Вѣра", "вера"),
        ("Ѳедоръ", "федор"),
        ("мѵро", "миро"),
        ("Россiя", "россия"),
        ("разсказъ", "рассказ"),
        ("безконечнаго", "бесконечного"),
        ("синія", "синие"),
        ("лучшаго", "лучшего"),
        ("линія", "линия"),
        ("благо", "благо"),
        ("ея", "ее"),
        ("за́мокъ", "замок"),
        ("чтò", "что"),
        ("ёлка", "елка"),
        ("мои\u0306", "мой"),
        ("объявить", "объявить"),
    ],
)
def test_old_spelling_meets_new(old, new):
    assert modernise(old) == new
    assert is_known(old)


def test_word_forms_share_a_lemma():
    assert "человек" in lemmas("людей")
    assert lemmas("вѣрою") == lemmas("веры")
    assert lemmas("Books") == ("book",)


def test_a_word_keeps_its_stress_and_optional_hyphens():
    assert WORD.findall("на яру́, пере\u00adносъ") == ["на", "яру́", "пере\u00adносъ"]


@given(st.text(alphabet="аѢёZ1_ -\u0301\u00ad.", max_size=20))
def test_the_quick_way_finds_the_same_words(text):
    assert lower_words(text) == WORD.findall(text.lower())
