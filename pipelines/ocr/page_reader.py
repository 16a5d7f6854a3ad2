"""Reading one page image: from pixels to lines of corrected words in reading order."""

from dataclasses import dataclass, replace
from functools import cached_property

from izvod.core.errors import InputError, MissingTool
from izvod.core.i18n import tr
from izvod.core.library_threads import one_library_thread
from izvod.core.programs import TESSERACT
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.engine import ENGINES, Engine
from izvod.pipelines.ocr.engine_reading import EngineReading
from izvod.pipelines.ocr.foreign_words import adopt_foreign_words, is_surely_russian
from izvod.pipelines.ocr.image.ink import Pixels
from izvod.pipelines.ocr.image.preparation import PreparedPage, grey_of, letter_height, straighten, turn_over
from izvod.pipelines.ocr.layout.lone_marks import lone_words
from izvod.pipelines.ocr.layout.noise import mark_noise, real_letters
from izvod.pipelines.ocr.layout.reading_order import arrange
from izvod.pipelines.ocr.layout.segmentation import SegmentedPage, segment
from izvod.pipelines.ocr.options import OWN_ENGINE, OWN_LANGUAGES, RecognitionOptions, Spelling
from izvod.pipelines.ocr.own_reading import OwnReading
from izvod.pipelines.ocr.recogniser.model import LineModel, model_for
from izvod.pipelines.ocr.record import Box, PageRecord, RecordedLine, RecordedWord, around
from izvod.pipelines.ocr.spelling_signs import SpellingSigns


@dataclass(frozen=True)
class _RawPage:
    """A page's reading before anything is corrected."""

    layout: SegmentedPage
    reading: OwnReading | EngineReading
    spelling: Spelling


class PageReader:
    """Chooses each page's engine and spelling, and reads it. Several threads may use one at once.

    Unless an engine is named, old Russian is read by Izvod's own recogniser and all else by Tesseract.
    """

    def __init__(self, options: RecognitionOptions) -> None:
        self._options = options
        self._lexicons = {"old": Lexicon(options.languages, "old"), "modern": Lexicon(options.languages, "modern")}
        self._engine_name = "tesseract" if options.engine in ("auto", OWN_ENGINE) else options.engine
        self._engine: Engine | None = ENGINES.load(self._engine_name)()
        self._may_be_old = self._lexicons["old"].old and options.spelling != "modern"
        self._unknown_languages = set(options.languages) - set(OWN_LANGUAGES)
        russian = options.languages[:1] if self._unknown_languages else options.languages
        self._reads_old = options.engine == "auto" and "rus" in russian
        self.lacks_tesseract = False

    @cached_property
    def _model(self) -> LineModel:
        return model_for(self._options.learnt)

    def check(self) -> str:
        """Call it before reading. Raises unless the pages can be read; the text changes when a model does."""
        options = self._options
        models = ""
        if options.engine == OWN_ENGINE and (unknown := self._unknown_languages):
            raise InputError(tr("Izvod's own recogniser cannot read “{code}”. Choose Tesseract.", code=min(unknown)))
        is_all_old = self._reads_old and options.spelling == "old"
        if options.engine == OWN_ENGINE or (is_all_old and not self._unknown_languages):
            self._engine = None
        elif self._engine:
            try:
                needs_script = options.spelling == "old" and not is_all_old
                models = self._engine.check(self._engine_options("old" if needs_script else "modern"))
            except MissingTool:
                # With no Tesseract at all, modern Russian is still read, though less well.
                if TESSERACT.find() or not self._reads_old or self._unknown_languages:
                    raise
                self._engine, self.lacks_tesseract = None, True
        return models + (self._model.digest if self._may_be_old or not self._engine else "")

    def spelling_of(self, signs: SpellingSigns) -> Spelling:
        """The spelling that the user chose, or else the one that the signs show."""
        if self._options.spelling != "auto":
            return self._options.spelling
        return signs.spelling if self._may_be_old else "modern"

    def lexicon(self, spelling: Spelling) -> Lexicon:
        return self._lexicons[spelling]

    def read_image(self, image: Pixels) -> list[tuple[PreparedPage, PageRecord]]:
        """The page on a scan, or the two of a spread, each put straight and read."""
        leaves = straighten(image, self._options.split_spreads)
        looks = [self._look(leaf) for leaf in leaves]
        fullest = max(looks, key=lambda look: sum(map(len, look.layout.lines)))
        if fullest.reading.is_upside_down():
            leaves = turn_over(leaves)
            looks = [self._look(leaf) for leaf in leaves]
        return [(leaf, self._record(leaf, look)) for leaf, look in zip(leaves, looks, strict=True)]

    @one_library_thread()
    def read_leaf(self, leaf: PreparedPage, zone: Box | None = None) -> PageRecord:
        return self._record(leaf, self._look(leaf, zone), whole=zone is None)

    def figures(self, image: Pixels, page: PageRecord) -> PageRecord:
        """Add the pictures and rules to a page whose text is already known."""
        layout = segment(grey_of(image), letter_height(image))
        return replace(page, pictures=layout.on_page(layout.pictures), rules=layout.on_page(layout.rules))

    def _engine_options(self, spelling: Spelling) -> RecognitionOptions:
        return replace(self._options, engine=self._engine_name, spelling=spelling)

    def _look(self, leaf: PreparedPage, zone: Box | None = None) -> _RawPage:
        grey = grey_of(leaf.image)
        layout = segment(grey, leaf.letter_height, zone)
        spelling = self.spelling_of(SpellingSigns())
        if self._engine is None or (self._may_be_old and (self._reads_old or self._options.spelling == "auto")):
            own = OwnReading(grey, layout, self._model)
            if own.is_upside_down():
                return _RawPage(layout, own, spelling)
            spelling = self.spelling_of(own.spelling_signs())
            if self._engine is None or (self._reads_old and spelling == "old"):
                return _RawPage(layout, own, spelling)
            if spelling == "old":
                self._engine.check(self._engine_options(spelling))
        reading = EngineReading(layout, self._engine, self._engine_options(spelling), self.lexicon(spelling))
        return _RawPage(layout, reading, spelling)

    def _foreign_words(self, look: _RawPage) -> list[RecordedWord]:
        """Where the model lacks a language that was named, the engine reads the lines that are not all Russian."""
        if not (self._unknown_languages and self._engine and isinstance(look.reading, OwnReading)):
            return []
        lexicon = self.lexicon(look.spelling)
        odd = look.reading.part_with(lambda word: not is_surely_russian(word, lexicon))
        # With its model for modern Russian, any other letter that Tesseract writes is of the other languages.
        others = EngineReading(odd, self._engine, self._engine_options("modern"), lexicon).lines
        return adopt_foreign_words(look.reading.lines, others, self._model.alphabet, lexicon)

    def _record(self, leaf: PreparedPage, look: _RawPage, whole: bool = True) -> PageRecord:
        height, width = leaf.image.shape[:2]
        layout, lines, lexicon = look.layout, look.reading.lines, self.lexicon(look.spelling)
        foreign = self._foreign_words(look)
        rules = layout.on_page(layout.rules)
        pictures = _pictures(layout, lines, lexicon)
        if whole:
            mark_noise(lines, lexicon, width, pictures, look.reading.engine == OWN_ENGINE)
        printed = [line for line in lines if line.role != "noise"]
        lone = lone_words(layout.on_page(layout.dittos), layout.on_page(layout.dashes), printed)
        lone = [line for line in lone if not any(picture.holds(line.box) for picture in pictures)]
        unread = {id(word) for word in [*foreign, *(line.words[0] for line in lone)]}
        lines = arrange([*lines, *lone], pictures, rules)
        rows = ([word for word in line.words if id(word) not in unread] for line in lines if line.role != "noise")
        look.reading.correct([RecordedLine(row) for row in rows if row], lexicon)
        return PageRecord(
            "",
            width,
            height,
            lines,
            pictures=pictures,
            rules=rules,
            turned=leaf.turned,
            skew=leaf.skew,
            half=leaf.half,
            engine=look.reading.engine,
            languages=self._options.languages,
            spelling=look.spelling,
        )


def _pictures(layout: SegmentedPage, lines: list[RecordedLine], lexicon: Lexicon) -> list[Box]:
    """Neither a reader's pencil across the text is a picture, nor an equals sign in a line of prose."""
    sure = [word.box for line in lines if len(line.words) > 2 for word in line.words if not word.doubtful]
    drawn = [box for box in layout.on_page(layout.pictures) if sum(map(box.holds, sure)) < 2]
    if len(drawn) > 2 and not sure:
        # A cover or a plate.
        return [around(drawn)]
    formulas = [
        box
        for box in layout.on_page(layout.formulas)
        if all(box.gap_to(other) > 0 for other in drawn)
        and any(box.holds(line.box) for line in lines)
        and not any(box.gap_to(line.box) < 0 and real_letters(line, lexicon) >= 4 for line in lines)
    ]
    return sorted([*drawn, *formulas], key=lambda box: box.top)
