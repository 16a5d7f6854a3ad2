"""Word's fields, which RTF and DOCX share: an instruction, and the result that was last shown for it."""

import re
from dataclasses import dataclass
from itertools import pairwise

from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import IndexEntry, Look
from izvod.pipelines.readers.builder import StoryBuilder
from izvod.pipelines.readers.office.symbols import symbol_table

_ARGUMENT = re.compile(r'"((?:[^"\\]|\\.)*)"?|(\\.|[^\s"]+)', re.DOTALL)
# Before fonts had a combining accent, a stress mark was struck over its vowel with an equation field.
_STRESS = re.compile(r"\s*EQ\s*\\o\s*(?:\\a[clr]\s*)?\(\s*(\w)\s*[,;]\s*([´΄′ˊ'’\u0301`])\s*\)\s*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class WordField:
    """The instructions for handling a field's result."""

    link: str = ""
    shown: bool = True
    is_shape: bool = False


def open_field(instruction: str, story: StoryBuilder, look: Look, in_running_head: bool) -> WordField:
    """Act on the instruction, adding to `story` whatever it holds itself."""
    instruction = story.draft.legal(instruction)
    name, *arguments = [quoted or bare for quoted, bare in _ARGUMENT.findall(instruction)] or [""]
    first = arguments[0] if arguments and not re.fullmatch(r"\\.", arguments[0]) else ""
    match name.upper():
        case "HYPERLINK":
            bookmark = _switch(arguments, "l")
            return WordField(link=first.replace("\\\\", "\\") + (f"#{bookmark}" if bookmark else ""))
        case "REF" | "PAGEREF" | "NOTEREF" if first:
            return WordField(link=f"#{first}")
        case "XE":
            add_index_entry(story, first, _switch(arguments, "t"))
        case "SYMBOL" if symbol := _symbol(first, _switch(arguments, "f")):
            story.add_text(symbol, look)
            return WordField(shown=False)
        case "MACROBUTTON" | "GOTOBUTTON":
            story.add_text(" ".join(arguments[1:]), look)
        case "EQ" if stress := _STRESS.fullmatch(instruction):
            story.add_text(stress[1] + ("\u0300" if stress[2] == "`" else "\u0301"), look)
            return WordField(shown=False)
        case "EQ":
            story.add_text(instruction.strip()[2:].strip(), look)
            story.draft.warn("field", tr("An old equation field was kept as its code. Retype it as a formula."))
        case "FORMCHECKBOX" | "FORMDROPDOWN" | "AUTONUM" | "AUTONUMLGL" | "AUTONUMOUT" | "LISTNUM":
            story.draft.warn("field", tr("The value of a {name} field was not carried over.", name=name))
        case "SHAPE":
            return WordField(is_shape=True)
        case "PAGE" if in_running_head:
            # The file keeps one page's number for a head that stands on many.
            story.draft.page_fields += 1
            return WordField(shown=False)
    return WordField()


def add_index_entry(story: StoryBuilder, entry: str, reference: str = "") -> None:
    parts = (part.replace("\\:", ":").replace('\\"', '"').strip() for part in re.split(r"(?<!\\):", entry))
    if terms := tuple(filter(None, parts)):
        story.inlines.append(IndexEntry(terms))
    if reference:
        story.draft.warn("field", tr("An index entry's cross-reference was left out: “{text}”.", text=reference))


def _switch(arguments: list[str], letter: str) -> str:
    pairs = pairwise(arguments)
    return next((value for switch, value in pairs if switch.lower() == f"\\{letter}"), "")


def _symbol(number: str, font: str) -> str:
    if not re.fullmatch(r"\d{1,5}|0[xX][\da-fA-F]{1,4}", number):
        return ""
    code = int(number, 16 if "x" in number.lower() else 10)
    if table := symbol_table(font):
        return chr(code).translate(table)
    return bytes([code]).decode("cp1252", errors="replace") if code < 256 else chr(code)
