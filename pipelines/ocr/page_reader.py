"""Reading one page image: from pixels to lines of corrected words in reading order."""

import re
import statistics
from dataclasses import dataclass, replace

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
from izvod.pipelines.ocr.correction.letter_shapes import compare_shapes, prints_two_dots
from izvod.pipelines.ocr.correction.lexicon import LATIN, Lexicon
from izvod.pipelines.ocr.correction.spacing import joined, tokens_of
from izvod.pipelines.ocr.correction.variants import Misreadings
from izvod.pipelines.ocr.engine import Engine, Glyph, RecognisedWord
from izvod.pipelines.ocr.image.ink import Pixels
from izvod.pipelines.ocr.image.line_strips import X_HEIGHT, LineStrip, cut_strips
from izvod.pipelines.ocr.image.preparation import PreparedPage, grey_of, letter_height, straighten, turn_over
from izvod.pipelines.ocr.layout.reading_order import arrange, mark_noise
from izvod.pipelines.ocr.layout.segmentation import SegmentedPage, segment
from izvod.pipelines.ocr.layout.type_styles import find_type_styles
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.record import DOUBTFUL, Box, PageRecord, RecordedLine

_ONE_DOT = re.compile("і(?!р)")
_MOST_READ_AGAIN = 100
_WORTH_A_RESTART = 0.5
_LEGIBLE = 0.6
"""Below this mean confidence a page may be upside down."""


@dataclass(frozen=True)
class _RawPage:
    """The engine's reading of a page, before anything is corrected."""

    sheet: SegmentedPage
    strips: list[LineStrip]
    recognised_words: list[list[RecognisedWord]]


class PageReader:
    """Several threads may use one at once."""

    def __init__(self, engine: Engine, options: RecognitionOptions) -> None:
        self._engine = engine
        self._options = options
        self.lexicon = Lexicon(options.languages, options.spelling)

    def read_image(self, image: Pixels) -> list[tuple[PreparedPage, PageRecord]]:
        """The page on a scan, or the two of a spread, each put straight and read."""
        leaves = straighten(image, self._options.split_spreads)
        looks = [self._look(leaf) for leaf in leaves]
        if self._upside_down(looks):
            leaves = turn_over(leaves)
            looks = [self._look(leaf) for leaf in leaves]
        return [(leaf, self._record(leaf, look)) for leaf, look in zip(leaves, looks, strict=True)]

    def read_leaf(self, leaf: PreparedPage, zone: Box | None = None) -> PageRecord:
        return self._record(leaf, self._look(leaf, zone), whole=zone is None)

    def figures(self, image: Pixels, page: PageRecord) -> PageRecord:
        """Add the pictures and rules to a page whose text is already known."""
        sheet = segment(grey_of(image), letter_height(image))
        pictures = [box.scaled(1 / sheet.scale) for box in sheet.pictures]
        return replace(page, pictures=pictures, rules=[box.scaled(1 / sheet.scale) for box in sheet.rules])

    def _look(self, leaf: PreparedPage, zone: Box | None = None) -> _RawPage:
        sheet = segment(grey_of(leaf.image), leaf.letter_height, zone)
        strips = cut_strips(sheet)
        return _RawPage(sheet, strips, self._engine.read([strip.image for strip in strips], self._options))

    def _upside_down(self, looks: list[_RawPage]) -> bool:
        lines = [line for look in looks for line in zip(look.strips, look.recognised_words, strict=True)]
        longest = sorted(lines, key=lambda line: -line[0].image.shape[1])[:5]
        upright = _legibility([recognised_words for _, recognised_words in longest])
        if not longest or upright > _LEGIBLE:
            return False
        flipped = self._engine.read([strip.image[::-1, ::-1].copy() for strip, _ in longest], self._options)
        return _legibility(flipped) > max(0.45, upright + 0.15)

    def _record(self, leaf: PreparedPage, look: _RawPage, whole: bool = True) -> PageRecord:
        height, width = leaf.image.shape[:2]
        pieces = [
            tokens_of(strip, seen, self.lexicon) for strip, seen in zip(look.strips, look.recognised_words, strict=True)
        ]
        pieces = [piece for piece in pieces if piece]
        tokens = {id(token.word): token for piece in pieces for token in piece}
        lines = [RecordedLine([token.word for token in piece], piece[0].strip.step * X_HEIGHT) for piece in pieces]
        # A reader's pencil across the text is no picture.
        sure = [word.box for line in lines if len(line.words) > 2 for word in line.words if not word.doubtful]
        drawn = (box.scaled(1 / look.sheet.scale) for box in look.sheet.pictures)
        pictures = [box for box in drawn if sum(map(box.holds, sure)) < 2]
        if whole:
            mark_noise(lines, self.lexicon, width, pictures)
        lines = arrange(lines, pictures)
        rows = [[tokens[id(word)] for word in line.words] for line in lines if line.role != "noise"]
        self._correct(rows)
        find_type_styles(rows)
        return PageRecord(
            "",
            width,
            height,
            lines,
            pictures=pictures,
            rules=[box.scaled(1 / look.sheet.scale) for box in look.sheet.rules],
            turned=leaf.turned,
            skew=leaf.skew,
            half=leaf.half,
            engine=self._options.engine,
        )

    def _correct(self, rows: list[list[WordEvidence]]) -> None:
        for row in rows:
            latin = [len(LATIN.findall(token.seen.text)) > 1 for token in row]
            for place, token in enumerate(row):
                token.among_latin = any(latin[max(0, place - 1) : place + 2])
                if initial := token.word.text.removesuffix(token.seen.text):
                    # A dropped capital, read on its own, has joined the word.
                    token.seen.glyphs.insert(0, Glyph(initial, token.seen.left, token.seen.left + 1))
        find_lost_hyphens(rows, self.lexicon)
        words = list(whole_words(rows))
        verdicts = [judge(word, self.lexicon, Misreadings()) for word in words]
        misreadings = learn(verdicts)
        tokens = [token for row in rows for token in row]
        usual = statistics.median([token.seen.confidence for token in tokens] or [1])
        for token in tokens:
            token.usual_confidence = usual
            token.beside_blot = bool(token.strip.blotted[max(0, token.seen.left - 10) : token.seen.right + 10].any())
        compare_shapes(tokens, self.lexicon.old)
        self._read_again(verdicts)
        for word in words:
            apply(judge(word, self.lexicon, misreadings))
        if self.lexicon.old and prints_two_dots(tokens):
            for token in tokens:
                token.word.respell(_ONE_DOT, "ї")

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
