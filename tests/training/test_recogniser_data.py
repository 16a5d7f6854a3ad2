from collections import Counter

from izvod.pipelines.ocr.correction.old_spelling import letters_at
from izvod.pipelines.ocr.recogniser.model import load_model
from training.recogniser.alphabet import ALPHABET, plain
from training.recogniser.old_spelling import count_spellings, learn_table
from training.recogniser.transcription_typos import without_typos


def test_the_shipped_model_has_the_alphabet_that_training_uses():
    assert load_model().alphabet == ALPHABET


def test_a_typed_latin_i_becomes_cyrillic_only_in_russian_words():
    assert plain("Россiя , mon ami") == "Россія, mon ami"


def test_a_root_learnt_from_some_words_carries_over_to_another():
    words = Counter({"лѣсъ": 9, "лѣсной": 5, "ленъ": 9, "лебедь": 9, "летать": 9, "перо": 9, "лесъ": 1})
    table = learn_table(count_spellings(words))
    assert [letters_at(word, 1, table) for word in ("лесник", "лес", "лебеда")] == ["ѣ", "ѣ", "е"]


def test_a_typo_gives_way_only_to_a_far_commoner_word():
    counts = Counter({"былъ": 500, "быль": 2, "домъ": 50, "дымъ": 40})
    assert without_typos("тамъ быль дымъ", "тамъ былъ домъ", counts) == "тамъ былъ дымъ"
