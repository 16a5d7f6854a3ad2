"""Counts the words of the texts, and fits the weights of the language and of doubt to the shipped model."""

import itertools
import json
import random
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from izvod.core.spelling import WORD, modernise
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.correction.old_spelling import RUSSIAN_WORD
from izvod.pipelines.ocr.recogniser.decoding import decode
from izvod.pipelines.ocr.recogniser.dictionary_prior import WeighedWord, weigh_words
from izvod.pipelines.ocr.recogniser.line_images import STEP, Floats
from izvod.pipelines.ocr.recogniser.line_reader import RecognisedLine
from izvod.pipelines.ocr.recogniser.model import RESOURCES, load_model
from izvod.pipelines.ocr.recogniser.second_look import looked_at_again
from izvod.pipelines.ocr.recogniser.word_costs import WORD_COUNTS, WordCosts
from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord
from training.recogniser.drawing import Sample, draw_line
from training.recogniser.real_lines import RealLine
from training.recogniser.texts import Texts

_HARSHNESS = 1.0
"""The model has seen the real lines, so it errs on them only when they are worn more than in training."""
_LEAST_CHOICES = 30
_MARK_ERROR = 0.4
"""What a word with only its punctuation wrong counts for."""

Numbers = NDArray[np.float64]
ReadLine = tuple[RecognisedLine, str]
"""With its true text."""


def count_words(texts: Texts) -> None:
    forms = Counter(WORD.findall(" ".join(texts.old + texts.modern).lower()))
    counts: Counter[str] = Counter()
    for form in filter(RUSSIAN_WORD.fullmatch, forms):
        counts[modernise(form)] += forms[form]
    rows = itertools.groupby(sorted((count, word) for word, count in counts.items() if count > 1), lambda one: one[0])
    WORD_COUNTS.write_text("".join(f"{count}\t{' '.join(word for _, word in row)}\n" for count, row in rows), "utf-8")


def _read(image: Floats) -> RecognisedLine:
    model = load_model()
    decoded = looked_at_again(decode(model.layers.scores(model.features(image)), model.alphabet), image, model)
    return RecognisedLine(RecordedLine([RecordedWord(one.text, Box(0, 0, 1, 1), 1) for one in decoded]), decoded)


def _worn(real: Sequence[RealLine]) -> Iterator[Sample]:
    """A careless transcription is trusted only where the model reads the clean line alike."""
    model = load_model()
    for line in real:
        if line.has_typos:
            words = decode(model.layers.scores(model.features(line.clean().image)), model.alphabet)
            if " ".join(word.text for word in words) != line.text:
                continue
        yield line.worn(STEP * (line.width // STEP), _HARSHNESS)


def _words(lines: Sequence[ReadLine], language: Sequence[float]) -> Iterator[tuple[WeighedWord, str]]:
    """Each word as read, with the true one; "" where it stands for none."""
    lexicon = Lexicon(("rus",), "old")
    for line, text in lines:
        words, true = list(weigh_words([line], lexicon, language)), text.split()
        keys = ([" ".join(WORD.findall(one)) for one in side] for side in (map(_chosen, words), true))
        for step in Levenshtein.opcodes(*keys):
            for place in range(step.src_start, step.src_end):
                if WORD.search(_chosen(words[place])):
                    yield words[place], "" if step.tag == "delete" else true[step.dest_start + place - step.src_start]


def _chosen(word: WeighedWord) -> str:
    return word.readings[0].parts[0]


def _errors(words: Sequence[tuple[WeighedWord, str]]) -> Numbers:
    pairs = [(_chosen(word), true) for word, true in words]
    return np.array([WORD.findall(read) != WORD.findall(true) or _MARK_ERROR * (read != true) for read, true in pairs])


def _choice_weights(choices: Sequence[tuple[Numbers, int]]) -> Numbers:
    """The weights of the costs that make the true row of each choice likeliest: Newton's method, with a ridge."""
    weights = np.zeros(choices[0][0].shape[1])
    for _ in range(12):
        slope, curvature = weights.copy(), np.eye(len(weights))
        for costs, true in choices:
            chances = np.exp((costs @ weights).min() - costs @ weights)
            chances /= chances.sum()
            centred = costs - chances @ costs
            slope += centred[true]
            curvature += (centred.T * chances) @ centred
        weights -= np.linalg.solve(curvature, slope)
    return weights


def _language_weights(lines: Sequence[ReadLine]) -> list[float]:
    choices = []
    for word, true in _words(lines, [0.3] * len(WordCosts._fields)):
        texts = [one.parts[0] for one in word.readings]
        if len(texts) > 1 and true in texts:
            choices.append((np.array([(one.image_cost, *one.language) for one in word.readings]), texts.index(true)))
    if len(choices) < _LEAST_CHOICES:
        raise SystemExit("The new model reads too few words to fit the weights. Train it longer, or on more lines.")
    image, *language = _choice_weights(choices)
    return [round(float(weight / image), 3) for weight in language]


def _logistic(rows: Numbers, wrong: Numbers) -> Numbers:
    """Newton's method, with a ridge."""
    weights = np.zeros(rows.shape[1])
    for _ in range(25):
        chances = 1 / (1 + np.exp(-rows @ weights))
        curvature = (rows.T * (chances * (1 - chances))) @ rows + np.eye(len(weights))
        weights -= np.linalg.solve(curvature, rows.T @ (chances - wrong) + weights)
    return weights


def read_samples(texts: Texts, real: Sequence[RealLine]) -> tuple[list[ReadLine], list[ReadLine]]:
    """The real lines, worn, and half as many drawn ones."""
    # Training seeds itself with the number of its step, so this wear and these drawings are new to the model.
    random.seed(10**9)
    np.random.seed(10**9)
    drawn = (line for _ in real[::2] if "ъ" in (line := draw_line(texts, 640)).text)
    return [(_read(one.image), one.text) for one in _worn(real)], [(_read(one.image), one.text) for one in drawn]


def fit_weights(worn: list[ReadLine], drawn: list[ReadLine]) -> None:
    # The drawn lines come from the very texts whose words were counted, so they would flatter the language.
    language = _language_weights(worn)
    before, after = (_errors(list(_words(worn, weights))) == 1 for weights in ([0] * len(language), language))
    print(f"Wrong words of {len(after)} in worn lines: {before.sum()} as seen, {after.sum()} with the dictionary.")
    words = list(_words(worn + drawn, language))
    doubt = _logistic(np.array([(*word.evidence, 1) for word, _ in words]), _errors(words))
    fitted = {"language": language, "doubt": doubt.round(3).tolist()}
    (RESOURCES / "weights.json").write_text(json.dumps(fitted) + "\n", "utf-8")
