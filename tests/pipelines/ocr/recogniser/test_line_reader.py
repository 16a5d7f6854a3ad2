import io
import itertools

import numpy as np
import pytest
from PIL import Image

from izvod.core import InputError
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.recogniser.adaptation import ctc_targets
from izvod.pipelines.ocr.recogniser.decoding import DecodedWord, decode, has_one_legged_te
from izvod.pipelines.ocr.recogniser.dictionary_prior import apply_dictionary
from izvod.pipelines.ocr.recogniser.line_reader import RecognisedLine, read_lines
from izvod.pipelines.ocr.recogniser.model import RESOURCES, load_model, model_for
from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord
from tests.pipelines.ocr.drawing import draw, font

OLD = Lexicon(("rus",), "old")
BOX = Box(45, 50, 855, 90)


def read(line, box=BOX):
    [found] = read_lines(np.asarray(draw([line])), [box])
    apply_dictionary([found], OLD)
    return found.line


@pytest.mark.parametrize(
    "text",
    [
        "Ѳедоръ пріѣхалъ въ Сѵнодъ къ обѣду, и всѣ ждали.",
        "Глава XIV была написана 26 сентября 1837 года.",
        "Онъ сказалъ: mon cher ami, и вышелъ изъ дому.",
        "Вотъ и шесть верстъ до перевоза, а тесть отсталъ.",
        "Старый перевозчикъ смотрѣлъ на воду и молчялъ.",
    ],
)
def test_a_line_is_read_as_printed(text):
    assert read(text).text == text


@pytest.mark.parametrize("box", [Box(10, 38, 860, 100), Box(52, 62, 600, 78)])
def test_a_loose_or_clipped_box_gives_the_same_words_in_their_places(box):
    line = read("Паромъ отошелъ отъ берега на разсвѣтѣ", box)
    assert line.text == "Паромъ отошелъ отъ берега на разсвѣтѣ"
    assert line.words[1].box.left == pytest.approx(50 + font().getlength("Паромъ "), abs=4)
    assert line.words[1].box.right == pytest.approx(50 + font().getlength("Паромъ отошелъ"), abs=4)


def test_a_sloping_line_is_followed():
    page = draw(["Паромъ отошелъ отъ берега на разсвѣтѣ"]).rotate(
        2, Image.Resampling.BICUBIC, center=(300, 70), fillcolor=240
    )
    assert read_lines(np.asarray(page), [Box(45, 42, 610, 98)])[0].line.text == "Паромъ отошелъ отъ берега на разсвѣтѣ"


def test_italic_bold_and_spaced_words_are_told():
    spaced = [(575 + 25 * place, letter) for place, letter in enumerate("опять")]
    line = read([(50, "Утромъ"), (170, "перевозчикъ", "Italic"), (340, "сказалъ", "Bold"), (470, "намъ"), *spaced])
    assert [[word.text for word in line.words if getattr(word, kind)] for kind in ("italic", "bold", "spaced")] == [
        ["перевозчикъ"],
        ["сказалъ"],
        ["опять"],
    ]


def test_a_raised_call_is_kept_and_marked():
    line = read(
        [(50, "Онъ пришелъ къ перевозу"), (53 + font().getlength("Онъ пришелъ къ перевозу"), "2", "Regular", 19)]
    )
    assert [(word.text, word.raised) for word in line.words[-2:]] == [("къ", False), ("перевозу2", True)]


def test_print_upside_down_is_less_legible():
    page = np.asarray(draw(["Паромъ отошелъ отъ берега на разсвѣтѣ"], size=(860, 140)))
    upright, turned = (read_lines(one, [Box(0, 48, 860, 92)])[0] for one in (page, page[::-1, ::-1].copy()))
    assert upright.legibility > 0.95 > 0.85 > turned.legibility


@pytest.mark.parametrize(
    "box", [Box(0, 200, 800, 240), Box(5, 5, 6, 6), Box(-20, -20, 10, 10), Box(900, 400, 990, 430)]
)
def test_a_box_with_nothing_in_it_gives_no_words(box):
    assert read("Паромъ", box).words == []


def weighed(*lines):
    """Each line is one word's readings with their costs."""
    found = [
        RecognisedLine(
            RecordedLine([RecordedWord(next(iter(costs)), BOX, 1)]), [DecodedWord(costs, [0], np.zeros((1, 5)), 0)]
        )
        for costs in lines
    ]
    apply_dictionary(found, OLD)
    return [one.line.words[0] for one in found]


@pytest.mark.parametrize(
    ("costs", "chosen"),
    [
        ({"перевоэчикъ": 0.5, "перевозчикъ": 1}, "перевозчикъ"),
        ({"перевоэчикъ": 0.02, "перевозчикъ": 4}, "перевоэчикъ"),
        ({"лесъ": 0.6, "лѣсъ": 0.8}, "лѣсъ"),
        ({"2б": 0.6, "26": 0.8}, "2б"),
        ({"3има": 0.6, "Зима": 0.8}, "3има"),
        ({"26": 0.6, "20": 0.8}, "26"),
    ],
)
def test_the_dictionary_settles_close_calls_but_not_digits_or_well_seen_letters(costs, chosen):
    [word] = weighed(costs)
    assert (word.text, word.as_read) == (chosen, next(iter(costs)))


def test_a_close_call_is_doubtful_and_offers_its_rival():
    close, clear = weighed({"шесть": 0.6, "тесть": 0.8}, {"шесть": 0.001})
    assert (close.doubtful, close.rivals, clear.doubtful) == (True, ["тесть"], False)


def test_a_broken_word_is_weighed_whole():
    assert [word.text for word in weighed({"пере-": 0}, {"воэчикъ": 0.5, "возчикъ": 1})] == ["пере-", "возчикъ"]


@pytest.mark.parametrize(
    ("end", "start", "chosen"),
    [("пере", "возчикъ", "пере-"), ('пере"', "возчикъ", "пере-"), ("не", "правда", "не"), ("пере", "Волгу", "пере")],
)
def test_a_lost_hyphen_is_restored_only_between_the_halves_of_a_word(end, start, chosen):
    first, _ = weighed({end: 0}, {start: 0})
    assert (first.text, first.as_read) == (chosen, end)


def test_a_poor_page_is_flagged_only_at_its_worst_and_a_clear_one_not_at_all():
    slight, clear = {"вода": 0.02, "года": 4}, {"вода": 0.0001}
    assert [word.doubtful for word in weighed(slight, *[clear] * 50)] == [True, *[False] * 50]
    close = {"вода": 0.6, "года": 0.8}
    assert [word.doubtful for word in weighed(close, *[slight] * 50)] == [True, *[False] * 50]
    assert all(word.doubtful for word in weighed(*[close] * 50))


@pytest.mark.parametrize(("lead", "text"), [(18, "ттттш"), (8, "ттттт")])
def test_a_three_legged_te_among_one_legged_ones_is_sha(lead, text):
    alphabet = load_model().alphabet
    scores = np.zeros((10, len(alphabet) + 6), np.float32)
    scores[::2, 0] = scores[1::2, alphabet.index("т") + 1] = 30
    scores[1::2, alphabet.index("ш") + 1] = [*[30 - lead] * 4, 27]
    assert decode(scores, alphabet, has_one_legged_te([scores], alphabet))[0].text == text


def test_ctc_targets_agree_with_counting_every_path():
    chances = np.random.default_rng(0).dirichlet(np.ones(3), 6).astype(np.float32)
    counted = np.zeros((6, 3))
    for path in itertools.product(range(3), repeat=6):
        if [number for number, _ in itertools.groupby(path) if number] == [1, 1, 2]:
            counted[range(6), path] += chances[range(6), path].prod()
    found, _ = ctc_targets([chances, chances[:3]], [[1, 1, 2], [2]])
    assert np.allclose(found, counted / counted[0].sum(), atol=1e-5)


def test_the_model_is_small():
    assert sum(path.stat().st_size for path in RESOURCES.iterdir()) < 10_000_000


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:100_000],
        lambda data: data.replace(b"izvod-line-model-1", b"other-line-model-1"),
        lambda data: data[:500_000] + bytes(64) + data[500_064:],
    ],
)
def test_a_damaged_or_foreign_model_is_named(tmp_path, damage):
    (tmp_path / "lines.onnx").write_bytes(damage((RESOURCES / "lines.onnx").read_bytes()))
    with pytest.raises(InputError, match=r"lines\.onnx is missing, damaged, or not Izvod's line model"):
        load_model(tmp_path / "lines.onnx")


def test_a_damaged_or_foreign_learnt_file_is_named(tmp_path):
    model, path, foreign = load_model(), tmp_path / "learnt.npz", io.BytesIO()
    np.savez(foreign, network="another", **model.layers._asdict())
    for data, message in ((model.adaptation()[:5000], "is damaged"), (foreign.getvalue(), "another version")):
        path.write_bytes(data)
        with pytest.raises(InputError, match=f"{message}.*learnt.npz"):
            model_for(path)
    path.write_bytes(model.adaptation())
    assert model_for(path).digest == model.digest
