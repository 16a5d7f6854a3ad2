"""The Tesseract engine. No other module knows Tesseract."""

import math
import os
import re
import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import pytesseract
from lxml import etree
from PIL import Image

from izvod.core.errors import InputError, MissingTool
from izvod.core.i18n import tr
from izvod.core.programs import TESSERACT, Package, run_program
from izvod.core.system import decode_output
from izvod.pipelines.ocr.engine import Glyph, Language, RecognisedWord, models_folder, named_language
from izvod.pipelines.ocr.image.ink import Pixels
from izvod.pipelines.ocr.options import RecognitionOptions

# The model of the whole script reads і and a final ъ, which the Russian one has never seen.
_SCRIPT = "Cyrillic"
_SETTINGS = (
    "tessedit_do_invert=0",
    "hocr_char_boxes=1",
    "lstm_choice_mode=2",
    "lstm_choice_iterations=3",
    "lstm_rating_coefficient=1",
)
_SECONDS_A_PAGE = 600


class Tesseract:
    @cached_property
    def _installed(self) -> tuple[Path, list[str]]:
        """Tesseract's folder of models, and their names. pytesseract tells neither the folder nor the scripts."""
        listing = run_program([TESSERACT.require(), "--list-langs"], _SECONDS_A_PAGE).stdout
        heading, *names = decode_output(listing).replace("\\", "/").splitlines() or [""]
        folder = re.search('"(.*)"', heading)
        if not folder:
            raise MissingTool(tr("Tesseract 5 or later is needed. {remedy}", remedy=TESSERACT.remedy()))
        return Path(folder[1]).resolve(), names

    @cached_property
    def _models(self) -> dict[str, Path]:
        """Each model's file. The user's own replace the installed ones of the same name."""
        folder, names = self._installed
        installed = {name.rpartition("/")[2]: folder / f"{name}.traineddata" for name in names}
        return installed | {path.stem: path for path in sorted(models_folder().glob("*.traineddata"))}

    def languages(self) -> list[Language]:
        codes = sorted(self._models.keys() - {"osd", _SCRIPT}, key=lambda code: (code != "rus", code))
        return [named_language(code) for code in codes]

    def check(self, options: RecognitionOptions) -> str:
        for code in self._codes(options, again=False):
            if code not in self._models:
                raise MissingTool(
                    tr(
                        "Tesseract has no model “{code}” (it has: {installed}). Put {code}.traineddata in {folder}, "
                        "or add it to Tesseract. {remedy}",
                        code=code,
                        installed=", ".join(language.code for language in self.languages()),
                        remedy=_model_remedy(code),
                        folder=models_folder(),
                    )
                )
        codes = self._codes(options, again=False) + self._codes(options, again=True)
        files = [TESSERACT.require(), *(self._models[code] for code in codes)]
        try:
            # One at a time: Tesseract skips a damaged second model with a warning, which pytesseract drops.
            for code in dict.fromkeys(codes):
                if self._models[code].parent == models_folder() or len(options.languages) > 1:
                    self._hocr([Image.new("L", (40, 40), 255)], [code])
        except InputError as error:
            raise MissingTool(
                tr(
                    "Tesseract cannot load its models. Install them again, or take the damaged one out of {folder}. "
                    "{cause}",
                    folder=models_folder(),
                    cause=error,
                )
            ) from error
        return repr([(str(file), file.stat().st_size, file.stat().st_mtime) for file in files])

    def read(
        self, lines: Sequence[Pixels], options: RecognitionOptions, again: bool = False
    ) -> list[list[RecognisedWord]]:
        codes = self._codes(options, again)
        if not codes or not lines:
            return [[] for _ in lines]
        found = _parse(self._hocr([Image.fromarray(line) for line in lines], codes))
        return [found.get(number, []) for number in range(len(lines))]

    def _codes(self, options: RecognitionOptions, again: bool) -> list[str]:
        codes = list(options.languages)
        if options.spelling == "old" and "rus" in codes:
            # No other model knows enough of the old spelling to give a useful second opinion.
            return [] if again else [_SCRIPT if code == "rus" else code for code in codes]
        # Few Russian books go without a word in Latin letters, whatever languages were named.
        return [*codes, "eng"] if again and codes == ["rus"] and "eng" in self._models else codes

    def _hocr(self, lines: list[Image.Image], codes: list[str]) -> bytes:
        """One run of Tesseract reads all the lines, as the pages of a TIFF."""
        pytesseract.pytesseract.tesseract_cmd = str(TESSERACT.require())
        # Its own threads only get in each other's way; pages are read side by side instead.
        os.environ["OMP_THREAD_LIMIT"] = "1"
        with tempfile.TemporaryDirectory(prefix="izvod-") as scratch:
            tiff = Path(scratch, "lines.tif")
            lines[0].save(tiff, save_all=True, append_images=lines[1:], dpi=(300, 300))
            try:
                hocr: bytes = pytesseract.image_to_pdf_or_hocr(
                    str(tiff),
                    "+".join(map(self._model_name, codes)),
                    " -c ".join(["--psm 7", *_SETTINGS]),
                    extension="hocr",
                    timeout=_SECONDS_A_PAGE,
                )
            except pytesseract.TesseractError as error:
                raise InputError(tr("Tesseract failed: {cause}", cause=error.message[-300:])) from error
            except RuntimeError as error:
                raise InputError(
                    tr(
                        "{program} gave no answer in {seconds} s. Try again.",
                        program="Tesseract",
                        seconds=_SECONDS_A_PAGE,
                    )
                ) from error
        return hocr

    def _model_name(self, code: str) -> str:
        """Tesseract looks for every model in its own folder, so the user's are named by the way from there."""
        file = self._models[code]
        folder = self._installed[0]
        try:
            return os.path.relpath(file.parent.resolve() / file.stem, folder)
        except ValueError as error:
            message = tr(
                "Tesseract cannot reach {file} on another drive. Move it to {folder}.", file=file, folder=folder
            )
            raise MissingTool(message) from error


def _model_remedy(code: str) -> str:
    name = "script-cyrl" if code == _SCRIPT else code.replace("_", "-")
    on_windows = tr("Run its installer again, and tick the model among the additional language or script data.")
    return Package(f"tesseract-ocr-{name}", "tesseract-lang").remedy(on_windows)


def _parse(hocr: bytes) -> dict[int, list[RecognisedWord]]:
    root = etree.fromstring(hocr, etree.XMLParser(resolve_entities=False, recover=True))
    lines = {}
    for page in root.iterfind(".//{*}body/{*}div"):
        number = int(page.attrib["id"].rpartition("_")[2]) - 1
        words = (_word(span) for span in page.iterfind(".//{*}span[@class='ocrx_word']"))
        lines[number] = [word for word in words if word.glyphs]
    return lines


def _word(span: etree._Element) -> RecognisedWord:
    glyphs, choices = [], []
    for child in span:
        if child.get("id"):
            choices.append({each.text or "": float(each.attrib["title"].split()[1]) for each in child})
        elif text := (child.text or "").strip():
            title = child.attrib["title"].split()
            # It prints 99 for a certain character, and about 10 less for each factor of e.
            confidence = min(1, math.exp((float(title[6]) - 99) / 10))
            glyphs.append(Glyph(text, int(title[1]), int(title[3]), confidence))
    # The choices may start one place early, with those of the space before the word.
    early = max((0, 1), key=lambda shift: sum(g.text in c for g, c in zip(glyphs, choices[shift:], strict=False)))
    for glyph, ratings in zip(glyphs, choices[early:], strict=False):
        if (best := ratings.pop(glyph.text, None)) is not None:
            glyph.rivals = {text: max(0, best - rating) for text, rating in ratings.items() if text.strip()}
    title = span.attrib["title"].replace(";", "").split()
    return RecognisedWord(glyphs, float(title[6]) / 100, int(title[1]), int(title[3]))
