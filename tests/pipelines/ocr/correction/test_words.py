import numpy as np
import pytest

from izvod.core import InputError
from izvod.pipelines.ocr import Glyph, RecognisedWord
from izvod.pipelines.ocr.correction.corrector import WordEvidence, apply, judge
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.correction.old_spelling import old_forms
from izvod.pipelines.ocr.correction.spacing import tokens_of
from izvod.pipelines.ocr.correction.variants import Misreadings
from izvod.pipelines.ocr.image.line_strips import LineStrip
from izvod.pipelines.ocr.record import Box, Correction, PageRecord, RecordedWord
from izvod.pipelines.proofing.doubts import Speller
from tests.pipelines.ocr.drawing import line, page


def corrected(*texts, spelling="old"):
    strip = LineStrip(np.zeros((1, 1)), np.zeros(1), np.zeros(1), 1, np.zeros(1))
    tokens = [
        WordEvidence(
            RecordedWord(text, Box(0, 0, 1, 1), 0.95),
            strip,
            RecognisedWord([Glyph(each, 0, 1) for each in text], 0.95, 0, 1),
        )
        for text in texts
    ]
    apply(judge(tokens, Lexicon(["rus"], spelling), Misreadings()))
    return [token.word for token in tokens]


@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("свђтъ", "свѣтъ"),
        ("бЪлая,", "бѣлая,"),
        ("отЬ", "отъ"),
        ("Россiя", "Россія"),
        ("риөма", "риѳма"),
        ("сvнодъ", "сѵнодъ"),
    ],
)
def test_old_letters_come_back(seen, meant):
    (word,) = corrected(seen)
    assert word.text == meant
    assert word.corrections == [Correction(seen, meant, "old-spelling")]


@pytest.mark.parametrize(
    "text", ["новаго", "безпокойство", "старыя", "ея", "шопотомъ", "объявить", "Квадрильонскъ", "семь"]
)
def test_what_the_old_page_prints_is_left_alone(text):
    (word,) = corrected(text)
    assert (word.text, word.corrections) == (text, [])


@pytest.mark.parametrize("text", ["шопот", "чорт", "итти", "ещё", "дом", "домъ", "1909.", "XIV"])
def test_what_the_modern_page_prints_is_left_alone(text):
    assert corrected(text, spelling="modern")[0].text == text


@pytest.mark.parametrize("text", ["шесть", "26", "1826."])
def test_a_word_or_number_is_not_changed_into_another(text):
    assert corrected(text)[0].text == text


def test_look_alikes_are_mended():
    (word,) = corrected("дoр0га", spelling="modern")
    assert word.corrections == [Correction("дoр0га", "дорога", "look-alike")]


def test_a_word_broken_across_lines_is_judged_whole():
    assert [word.text for word in corrected("человЪ-", "комъ")] == ["человѣ-", "комъ"]
    assert [word.text for word in corrected("кон-", "ченъ")] == ["кон-", "ченъ"]


def test_a_word_in_no_dictionary_is_doubtful():
    assert corrected("дорога")[0].confidence > 0.9 > corrected("дырвлга")[0].confidence


@pytest.mark.parametrize(
    ("modern", "old"),
    [("хлеб", "хлѣбъ"), ("России", "Россіи"), ("где", "гдѣ"), ("руке", "рукѣ"), ("Федор", "Ѳедоръ"), ("небо", "небо")],
)
def test_old_forms(modern, old):
    assert old_forms(modern)[0] == old


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("ѣму", "ему"), ("черѣзъ", "черезъ"), ("двѣрь", "дверь"), ("весѣло", "весело"), ("положѣніе", "положеніе")],
)
def test_a_yat_that_old_texts_lack_is_neither_offered_nor_accepted(wrong, right):
    assert old_forms(wrong) == [right]
    assert [Speller(Lexicon(["rus"], "old")).doubts(word) for word in (wrong, right)] == [("old-spelling",), ()]


def test_both_forms_are_offered_where_grammar_decides():
    assert old_forms("море") == ["море", "морѣ"]


def test_the_lexicon_knows_its_languages():
    assert Lexicon(["rus"], "old").knows("«Разсказъ»,")
    assert not Lexicon(["rus"]).knows("window")
    assert Lexicon(["rus", "eng"]).knows("window")


def test_a_record_comes_back_from_its_stored_form():
    record = page(line("бѣлый домъ", 0), label="7", pictures=[Box(1, 2, 3, 4)])
    record.lines[0].words[0].correct("бѣлыя", "dictionary")
    assert PageRecord.from_json(record.to_json()) == record


@pytest.mark.parametrize(("data", "message"), [(b"{", "damaged"), (b"[]", "damaged"), (b'{"version": 99}', "newer")])
def test_a_record_that_cannot_be_read_says_so(data, message):
    with pytest.raises(InputError, match=message):
        PageRecord.from_json(data)


@pytest.mark.parametrize(
    ("seen", "bars", "meant"),
    [
        ("——", [(34, 38, 10, 70)], "—"),
        ("--", [(34, 38, 10, 22), (34, 38, 28, 40)], "--"),
        ("1", [(24, 48, 10, 18), (24, 48, 26, 34)], "11"),
    ],
)
def test_dashes_and_ones_are_counted_on_the_image(seen, bars, meant):
    image = np.full((68, 80), 255, np.uint8)
    for top, bottom, left, right in bars:
        image[top:bottom, left:right] = 0
    strip = LineStrip(image, np.arange(80), np.full(80, 48), 1, np.zeros(80))
    (token,) = tokens_of(strip, [RecognisedWord([Glyph(each, 10, 70) for each in seen], 0.9, 10, 70)], Lexicon())
    assert (token.word.text, token.word.as_read) == (meant, seen)
