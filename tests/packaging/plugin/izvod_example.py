"""One plug-in of each kind, written against the public interface alone."""

from izvod.pipelines import formatted, ocr
from izvod.pipelines.edition import Format
from izvod.pipelines.readers import Reader
from izvod.validator import Check, Code, Layer, Severity


def read_telegram(path, encoding, progress):
    sentences = path.read_text(encoding or "utf-8").removeprefix("ZCZC").split("ТЧК")
    return formatted.Document([formatted.Paragraph([formatted.Run(f"{one.strip()}.")]) for one in sentences])


READER = Reader(lambda head, path: head.startswith(b"ZCZC"), read_telegram)


class CountingEngine:
    """Reads each line as its number on the page."""

    def languages(self):
        return [ocr.Language("rus", "Numbers")]

    def check(self, options):
        return "counting 1.0"

    def read(self, lines, options, again=False):
        def word(text, width):
            return ocr.Sighting([ocr.Glyph(letter, 0, width) for letter in text], 1, 0, width)

        return [[word(f"line{number}", line.shape[1])] for number, line in enumerate(lines, 1)]


EXCLAMATION = Code("loud-heading", Layer.STRUCTURE, Severity.WARNING, "A heading ends in an exclamation mark.")


def find_exclamations(document):
    for head in document.elements("head"):
        if (head.text or "").endswith("!"):
            yield document.finding(EXCLAMATION, "This heading shouts.", head)


CHECK = Check(Layer.STRUCTURE, find_exclamations)


def write_titles(edition, folder, progress):
    (folder / "titles.txt").write_text("\n".join(work.title for work in edition.works), "utf-8")


FORMAT = Format("A list of titles", write_titles)
