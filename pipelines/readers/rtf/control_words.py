"""Turns a row of RTF control words into actions. A file repeats few distinct rows, so each is worked out once."""

import re
from collections.abc import Callable
from functools import cache, partial

from izvod.pipelines.formatted.model import LineBreak
from izvod.pipelines.readers.rtf.destinations import CONSUMING, OPENING, skip
from izvod.pipelines.readers.rtf.flow import RtfFlow
from izvod.pipelines.readers.rtf.formatting import FORMATTING_WORDS, CharacterState, ParagraphState
from izvod.pipelines.readers.rtf.groups import Word
from izvod.pipelines.readers.rtf.tables import RowShape
from izvod.pipelines.readers.rtf.tokens import CHARACTERS, words_of

Action = Callable[[], object]

_CODE_PAGES = {"mac": 10000, "pc": 437, "pca": 850}
_NOTE_SETTING = re.compile("s?(a?)ftn(nar|nalc|nauc|nrlc|nruc|nchi|start|restart|rstpg|rstcont)")
_NOTE_VALUES = {
    "nar": ("form", "decimal"),
    "nalc": ("form", "lowerLetter"),
    "nauc": ("form", "upperLetter"),
    "nrlc": ("form", "lowerRoman"),
    "nruc": ("form", "upperRoman"),
    "nchi": ("form", "chicago"),
    "restart": ("restart", "eachSect"),
    "rstpg": ("restart", "eachPage"),
    "rstcont": ("restart", "continuous"),
}


def _set_row(word: str) -> Callable[[RtfFlow, int], None]:
    return lambda flow, number: flow.story.shape.set(word, number)


def _set_position(word: str) -> Callable[[RtfFlow, int], None]:
    return lambda flow, twips: flow.shape_position.update({word: twips / 20})


_COMMANDS: dict[str, Callable[[RtfFlow, int], object]] = {
    **dict.fromkeys(("par", "\n", "\r"), lambda flow, _: flow.end_paragraph()),
    **dict.fromkeys(("line", "column"), lambda flow, _: flow.add(LineBreak())),
    **{word: _set_row(word) for word in ("cellx", "trleft", "trhdr", "clvmrg", "clmrg")},
    "page": lambda flow, _: flow.new_page(),
    "sect": lambda flow, _: flow.end_section(),
    "sbknone": lambda flow, _: setattr(flow, "section_break", None),
    "sectd": lambda flow, _: setattr(flow.section, "has_title_page", False),
    "titlepg": lambda flow, _: setattr(flow.section, "has_title_page", True),
    "pgnstarts": lambda flow, number: flow.set_page_start(number),
    "pgnrestart": lambda flow, _: flow.restart_pages(),
    "chpgn": lambda flow, _: setattr(flow.draft, "page_fields", flow.draft.page_fields + 1),
    **{word: _set_position(word) for word in ("shpleft", "shptop")},
    "cell": lambda flow, _: flow.end_cell(nested=False),
    "nestcell": lambda flow, _: flow.end_cell(nested=True),
    "row": lambda flow, _: flow.story.end_row(1),
    "nestrow": lambda flow, _: flow.story.end_row(max(2, flow.paragraphs.table_depth)),
    "trowd": lambda flow, _: setattr(flow.story, "shape", RowShape()),
    "chftn": lambda flow, _: setattr(flow, "mark_is_automatic", True),
    "uc": lambda flow, number: setattr(flow, "fallback_length", number),
    "deff": lambda flow, number: setattr(flow.fonts, "default", number),
    "deflang": lambda flow, number: setattr(flow.styles, "default_language", number),
    "ansicpg": lambda flow, number: flow.fonts.set_code_page(number),
    "'": lambda flow, _: flow.warn_of_damage(),
}


class Actions(dict[bytes, tuple[Action, ...]]):
    """The actions for each `WORDS` token."""

    def __init__(self, flow: RtfFlow) -> None:
        super().__init__()
        self._flow = flow
        self._formatting = cache(self._format)

    def __missing__(self, token: bytes) -> tuple[Action, ...]:
        words = words_of(token)
        actions: list[Action] = []
        formatting: list[Word] = []
        for at, (name, number) in enumerate(words):
            if name in FORMATTING_WORDS:
                formatting.append((name, number))
            elif action := self._action(words, at):
                actions += [self._formatting(tuple(formatting)), action] if formatting else [action]
                formatting = []
                if name in CONSUMING or name == "*":
                    break
        if formatting:
            actions.append(self._formatting(tuple(formatting)))
        self[token] = tuple(actions)
        return self[token]

    def _action(self, words: list[Word], at: int) -> Action | None:
        flow, (name, number) = self._flow, words[at]
        if command := _COMMANDS.get(name):
            return partial(command, flow, number or 0)
        if name in CHARACTERS:
            return partial(flow.add_text, CHARACTERS[name])
        if handler := CONSUMING.get(name) or OPENING.get(name):
            return partial(handler, flow, words[at:])
        if name == "*" and at == 0:
            following = words[1][0] if len(words) > 1 else ""
            known = following in CONSUMING or following in OPENING or following == "cs"
            return None if known else partial(skip, flow, words)
        if name in _CODE_PAGES:
            return partial(flow.fonts.set_code_page, _CODE_PAGES[name])
        if "ftn" in name and (setting := _NOTE_SETTING.fullmatch(name)):
            counter = flow.counters["end" if setting[1] else "foot"]
            return partial(setattr, counter, *_NOTE_VALUES.get(setting[2], ("start", number or 1)))
        return None

    def _format(self, words: tuple[Word, ...]) -> Action:
        flow = self._flow
        of_characters, of_paragraphs = flow.styles.changes(list(words))

        @cache
        def changed(characters: CharacterState, paragraphs: ParagraphState) -> tuple[CharacterState, ParagraphState]:
            return characters._replace(**of_characters), paragraphs._replace(**of_paragraphs)

        def apply() -> None:
            flow.characters, flow.paragraphs = changed(flow.characters, flow.paragraphs)

        return apply
