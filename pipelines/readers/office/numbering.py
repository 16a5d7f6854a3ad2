"""Printed numbers of list items and notes, in the formats that Word knows."""

from dataclasses import dataclass

from izvod.core.numerals import to_roman

_ALPHABETS = {"Letter": "abcdefghijklmnopqrstuvwxyz", "russian": "абвгдежзиклмнопрстуфхцчшщыэюя", "chicago": "*†‡§"}


def format_number(number: int, form: str) -> str:
    """`number` in the form that DOCX calls `form`: "lowerRoman", "russianUpper", "chicago"; digits for any other."""
    if form == "none":
        return ""
    text = f"{number:02}" if form == "decimalZero" else str(number)
    if not 0 < number < 4000:
        return text
    if form.endswith("Roman"):
        text = to_roman(number)
    elif alphabet := next((letters for name, letters in _ALPHABETS.items() if name in form), ""):
        laps, position = divmod(number - 1, len(alphabet))
        text = alphabet[position] * (laps + 1)
    return text.upper() if "upper" in form.lower() else text


@dataclass
class NoteCounter:
    """The automatic marks of footnotes, or of endnotes."""

    form: str = "decimal"
    start: int = 1
    restart: str = "continuous"
    """Or "eachSect", or "eachPage"."""
    count: int = 0

    def next_mark(self) -> str:
        self.count += 1
        return format_number(self.start + self.count - 1, self.form)

    def new_page(self) -> None:
        if self.restart == "eachPage":
            self.count = 0

    def new_section(self) -> None:
        if self.restart != "continuous":
            self.count = 0
