"""A page as Tesseract or a plug-in's engine reads it, line by line, and the correction of that reading."""

import statistics

from izvod.pipelines.ocr.correction.corrector import (
    RankedReadings,
    WordEvidence,
    apply,
    confidence,
    find_lost_hyphens,
    judge,
    learn,
    whole_words,
)
from izvod.pipelines.ocr.correction.glyphs import fit_to_ink
from izvod.pipelines.ocr.correction.letter_shapes import compare_shapes
from izvod.pipelines.ocr.correction.lexicon import LATIN, Lexicon
from izvod.pipelines.ocr.correction.spacing import joined, tokens_of
from izvod.pipelines.ocr.correction.variants import Misreadings
from izvod.pipelines.ocr.engine import Engine, Glyph, RecognisedWord
from izvod.pipelines.ocr.image.line_strips import X_HEIGHT, cut_strips
from izvod.pipelines.ocr.layout.segmentation import SegmentedPage
from izvod.pipelines.ocr.layout.type_styles import find_type_styles
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.record import DOUBTFUL, RecordedLine

_MOST_READ_AGAIN = 100
_WORTH_A_RESTART = 0.5
_LEGIBLE = 0.6
"""Below this mean confidence a page may be upside down."""


class EngineReading:
    def __init__(self, page: SegmentedPage, engine: Engine, options: RecognitionOptions, lexicon: Lexicon) -> None:
        self._engine, self._options, self._lexicon = engine, options, lexicon
        self.engine = options.engine
        strips = cut_strips(page)
        self._seen = list(zip(strips, engine.read([strip.image for strip in strips], options), strict=True))
        pieces = [piece for strip, words in self._seen if (piece := tokens_of(strip, words, lexicon))]
        self._tokens = {id(token.word): token for piece in pieces for token in piece}
        self.lines = [RecordedLine([token.word for token in one], one[0].strip.step * X_HEIGHT) for one in pieces]

    def is_upside_down(self) -> bool:
        longest = sorted(self._seen, key=lambda line: -line[0].image.shape[1])[:5]
        upright = _legibility([words for _, words in longest])
        if not longest or upright > _LEGIBLE:
            return False
        flipped = self._engine.read([strip.image[::-1, ::-1].copy() for strip, _ in longest], self._options)
        return _legibility(flipped) > max(0.45, upright + 0.15)

    def correct(self, lines: list[RecordedLine], lexicon: Lexicon) -> None:
        """Settle the words of `self.lines`, which are now in reading order."""
        rows = [[self._tokens[id(word)] for word in line.words] for line in lines]
        self._correct(rows)
        find_type_styles(rows)

    def _correct(self, rows: list[list[WordEvidence]]) -> None:
        for row in rows:
            latin = [len(LATIN.findall(token.seen.text)) > 1 for token in row]
            for place, token in enumerate(row):
                token.among_latin = any(latin[max(0, place - 1) : place + 2])
                if initial := token.word.text.removesuffix(token.seen.text):
                    # A dropped capital, read on its own, has joined the word.
                    token.seen.glyphs.insert(0, Glyph(initial, token.seen.left, token.seen.left + 1))
        find_lost_hyphens(rows, self._lexicon)
        words = list(whole_words(rows))
        verdicts = [judge(word, self._lexicon, Misreadings()) for word in words]
        misreadings = learn(verdicts)
        tokens = [token for row in rows for token in row]
        usual = statistics.median([token.seen.confidence for token in tokens] or [1])
        for token in tokens:
            token.usual_confidence = usual
            token.beside_blot = bool(token.strip.blotted[max(0, token.seen.left - 10) : token.seen.right + 10].any())
        compare_shapes(tokens)
        self._read_again(verdicts)
        for word in words:
            apply(judge(word, self._lexicon, misreadings))

    def _read_again(self, verdicts: list[RankedReadings]) -> None:
        """Ask for a second opinion on the doubtful words, each alone, where its neighbours cannot mislead."""
        tokens = ((verdict, token) for verdict in verdicts for token in verdict.tokens if _whole_in_strip(token))
        doubts = [(confidence(verdict, token, token.seen.text), token) for verdict, token in tokens]
        # Starting the engine again takes as long as reading half a page, which slight doubts do not repay.
        if all(sure > _WORTH_A_RESTART for sure, _ in doubts):
            return
        wanted = [token for sure, token in doubts if sure < DOUBTFUL][:_MOST_READ_AGAIN]
        cuts = [token.strip.part(token.seen.left, token.seen.right) for token in wanted]
        opinions = self._engine.read([cut.image for cut in cuts], self._options, again=True)
        for token, cut, recognised_words in zip(wanted, cuts, opinions, strict=True):
            if recognised_words:
                fit_to_ink(cut, recognised_words)
                token.seen_again = joined(recognised_words)


def _whole_in_strip(token: WordEvidence) -> bool:
    """Neither a lone letter, which cannot be read without its line, nor a word with a dropped capital."""
    first = token.seen.glyphs[0]
    return (len(token.seen.glyphs) > 1 or first.text.isdigit()) and first.right - first.left > 1


def _legibility(lines: list[list[RecognisedWord]]) -> float:
    return statistics.fmean([word.confidence for line in lines for word in line for _ in word.glyphs] or [0])
