"""The character and paragraph formatting in force at a point of an RTF file, and the styles it can name."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

from izvod.pipelines.formatted.model import Layout, Look
from izvod.pipelines.readers.office.languages import windows_language
from izvod.pipelines.readers.office.style_names import heading_level, style_name
from izvod.pipelines.readers.rtf.groups import RtfGroup, Word

# Narrower spacing than a point is fitting, not emphasis.
SPACED_TWIPS = 20
# What a `Look` and a `Layout` take from the state just as it is.
_SWITCHES = ("italic", "bold", "underline", "strike", "small_caps", "caps", "spaced")
_MEASURES = ("align", "left_indent", "right_indent", "first_indent", "space_before", "space_after")


class CharacterState(NamedTuple):
    font: int | None = None
    italic: bool = False
    bold: bool = False
    underline: bool = False
    strike: bool = False
    small_caps: bool = False
    caps: bool = False
    spaced: bool = False
    script: Literal["", "sup", "sub"] = ""
    shift: Literal["", "sup", "sub"] = ""
    size: float = 0
    language: int | None = None
    style: int | None = None
    hidden: bool = False
    deleted: bool = False
    inserted: bool = False


class ParagraphState(NamedTuple):
    style: int = 0
    outline_level: int | None = None
    align: Literal["left", "center", "right", "justify"] = "left"
    left_indent: float = 0
    right_indent: float = 0
    first_indent: float = 0
    space_before: float = 0
    space_after: float = 0
    in_table: bool = False
    table_depth: int = 0
    list_number: int = 0
    list_level: int = 0
    drop_capital: bool = False
    new_page: bool = False


Changes = dict[str, Any]
_Setting = tuple[str, Callable[[int | None], object]]


def _switches(field: str, words: str) -> dict[str, _Setting]:
    return dict.fromkeys(words.split(), (field, lambda number: number != 0))


def _fixed(field: str, value: object) -> _Setting:
    return field, lambda _: value


def _scaled(field: str, divisor: int) -> _Setting:
    return field, lambda number: (number or 0) / divisor


def _shift(script: str) -> _Setting:
    return "shift", lambda number: script if number is None or number >= 4 else ""


_CHARACTER_WORDS: dict[str, _Setting] = {
    **_switches("italic", "i"),
    **_switches("bold", "b"),
    **_switches("underline", "ul uld uldash uldashd uldashdd uldb ulhwave ulldash ulth ulthd ulthdash ulw ulwave"),
    **_switches("strike", "strike striked"),
    **_switches("small_caps", "scaps"),
    **_switches("caps", "caps"),
    **_switches("hidden", "v"),
    **_switches("deleted", "deleted mvf"),
    **_switches("inserted", "revised"),
    "ulnone": _fixed("underline", False),
    "super": ("script", lambda number: "" if number == 0 else "sup"),
    "sub": ("script", lambda number: "" if number == 0 else "sub"),
    "nosupersub": _fixed("script", ""),
    "up": _shift("sup"),
    "dn": _shift("sub"),
    "expnd": ("spaced", lambda number: 5 * (number or 0) >= SPACED_TWIPS),
    "expndtw": ("spaced", lambda number: (number or 0) >= SPACED_TWIPS),
    "f": ("font", lambda number: number),
    "fs": _scaled("size", 2),
    "lang": ("language", lambda number: number),
    "cs": ("style", lambda number: number),
}
_PARAGRAPH_WORDS: dict[str, _Setting] = {
    "s": ("style", lambda number: number or 0),
    "outlinelevel": ("outline_level", lambda number: number),
    "ql": _fixed("align", "left"),
    "qc": _fixed("align", "center"),
    "qr": _fixed("align", "right"),
    "qj": _fixed("align", "justify"),
    "qd": _fixed("align", "justify"),
    "li": _scaled("left_indent", 20),
    "ri": _scaled("right_indent", 20),
    "fi": _scaled("first_indent", 20),
    "sb": _scaled("space_before", 20),
    "sa": _scaled("space_after", 20),
    "itap": ("table_depth", lambda number: max(0, 1 if number is None else number)),
    "ilvl": ("list_level", lambda number: min(8, max(0, number or 0))),
    **_switches("in_table", "intbl"),
    "ls": ("list_number", lambda number: 1 if number is None else number),
    **_switches("drop_capital", "dropcapli dropcapt"),
    **_switches("new_page", "pagebb"),
}
FORMATTING_WORDS = frozenset({"plain", "pard", *_CHARACTER_WORDS, *_PARAGRAPH_WORDS})


def _changes(words: Iterable[Word]) -> tuple[Changes, Changes]:
    characters: Changes = {}
    paragraphs: Changes = {}
    for name, number in words:
        if name == "plain":
            characters = CharacterState()._asdict()
        elif name == "pard":
            paragraphs = ParagraphState()._asdict()
        elif setting := _CHARACTER_WORDS.get(name):
            characters[setting[0]] = setting[1](number)
        elif setting := _PARAGRAPH_WORDS.get(name):
            paragraphs[setting[0]] = setting[1](number)
    return characters, paragraphs


class RtfStyles:
    """The style sheet. Paragraph and character styles share one range of numbers."""

    def __init__(self) -> None:
        self.default_language = 0
        self._names: dict[int | None, str] = {}
        self._words: dict[int, list[Word]] = {}
        self._parents: dict[int, int | None] = {}

    def load(self, sheet: RtfGroup) -> None:
        for entry in sheet.groups:
            words = entry.words
            if "ts" not in words and "ds" not in words:
                number = words.get("cs") or words.get("s") or 0
                self._names[number] = style_name(entry.text.partition(";")[0])
                self._words[number] = [word for word in words.items() if word[0] not in ("s", "cs", "plain", "pard")]
                self._parents[number] = words.get("sbasedon")

    def changes(self, words: list[Word]) -> tuple[Changes, Changes]:
        """What a row of control words changes. Word spells out a style's formatting after it; other programs do not."""
        spelled_out = {name for name, _ in words}
        expanded: list[Word] = []
        for name, number in words:
            expanded.append((name, number))
            if name in ("s", "cs"):
                inherited = self._inherited(number)
                if spelled_out.isdisjoint(("f", "fs", "lang", "i", "b")):
                    expanded += [word for word in inherited if word[0] in _CHARACTER_WORDS]
                if name == "s" and spelled_out.isdisjoint(("ql", "qc", "qr", "qj", "li")):
                    expanded += [word for word in inherited if word[0] in _PARAGRAPH_WORDS]
        return _changes(expanded)

    def look(self, state: CharacterState) -> Look:
        return Look(
            **{name: getattr(state, name) for name in _SWITCHES},
            script=state.script or state.shift,
            size=state.size,
            language=windows_language(self.default_language if state.language is None else state.language),
            style=self._names.get(state.style, ""),
        )

    def layout(self, state: ParagraphState) -> Layout:
        name = self._names.get(state.style, "")
        level = state.outline_level
        if level is None:
            level = dict(self._inherited(state.style)).get("outlinelevel")
        return Layout(name, heading_level(name, level), **{measure: getattr(state, measure) for measure in _MEASURES})

    def _inherited(self, number: int | None) -> list[Word]:
        chain: list[int] = []
        while number is not None and number in self._words and number not in chain and len(chain) < 50:
            chain.append(number)
            number = self._parents[number]
        return [word for style in reversed(chain) for word in self._words[style]]
