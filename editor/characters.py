"""Characters that an editor of Russian texts needs and a keyboard lacks."""

import re
import unicodedata
from functools import cache

from izvod.core.i18n import later, tr
from izvod.dtd.markup import FORBIDDEN

STRESS = "\u0301"
GROUPS = {
    later("Old spelling"): "ѣѢіІѳѲѵѴ" + STRESS + "\u0300ёЁїЇєЄѕЅѡѠѿѾѧѦѫѪѩѭѥѯѮѱѰѹѸꙋꙊꙗꙖѻѽѷ\u0483\u0486҂",
    later("Punctuation"): "«»„“”‚‘’‹›—–‑…§№¶†‡⁂*·•°′″×½¼¾⅓⅔£⟨⟩⟦⟧‖⏑–⏒∪\u00a0\u2009\u00ad",
    later("Accented Latin"): (
        "àâäáãåāăąæçćčďđéèêëēĕęěîïíìīĭłñńňôöóòõōŏőøœřśšşßťùûüúūŭůűýÿźżžſÀÂÄÁÅĀÆÇĆČÉÈÊËĒÎÏÍĪŁÑÔÖÓŌØŒŘŚŠÙÛÜÚŪŸŹŻŽ"
    ),
    later("Greek"): "αβγδεζηθικλμνξοπρσςτυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩάέήίόύώϊϋΐΰϝϛϟϡ",
    later("Greek with breathings"): "".join(
        letter
        for letter in map(chr, range(0x1F00, 0x1FFD))
        if letter.isalpha() and unicodedata.is_normalized("NFC", letter)
    ),
}
# Unicode's names are English, and not always those of the trade.
_TRADE_NAMES = {
    "ѣѢ": later("yat"),
    "іІ": later("decimal i"),
    "ѳѲ": later("fita"),
    "ѵѴѷ": later("izhitsa"),
    "ѧѦѩ": later("little yus"),
    "ѫѪѭ": later("big yus"),
    "ѡѠ": later("omega"),
    "ѕЅ": later("zelo"),
    "ѯѮ": later("ksi"),
    "ѱѰ": later("psi"),
    "ѹѸꙋꙊ": later("uk"),
    STRESS: later("stress mark"),
    "\u0300": later("secondary stress mark"),
    "\u0483": later("titlo"),
    "«»„“”‚‘’‹›": later("quotation mark"),
    "—–": later("dash"),
    "‑": later("no-break hyphen"),
    "\u00ad": later("optional hyphen"),
    "\u00a0": later("no-break space"),
    "\u2009": later("thin space"),
}
_STAND_INS = {"\u00a0": "⍽", "\u2009": "␣", "\u00ad": "¬"}
_OLD_LETTERS = dict(zip("еифЕИФѣіѵѳѢІѴѲ", "ѣіѳѢІѲеѵифЕѴИФ", strict=True))


def shown(character: str) -> str:
    """The character as a button shows it: a mark sits on a dotted circle, and a space has a sign."""
    return "◌" + character if unicodedata.combining(character) else _STAND_INS.get(character, character)


def described(character: str) -> str:
    name = next((tr(name) for letters, name in _TRADE_NAMES.items() if character in letters), "")
    return f"{name or unicodedata.name(character, '').lower()}, U+{ord(character):04X}"


def other_spelling(letter: str) -> str:
    """The next in the rounds е ѣ, и і ѵ and ф ѳ; empty for any other letter."""
    return _OLD_LETTERS.get(letter, "")


def named(typed: str, most: int = 300) -> list[str]:
    """The character with this hexadecimal number, then those whose names have words that start so."""
    code = re.fullmatch(r"(?i)(?:u\+)?([0-9a-f]{4,5})", typed)
    numbered = [chr(int(code[1], 16))] if code else []
    words = [f" {word}" for word in typed.upper().split()]
    known = [(letter, f" {tr(name).upper()}") for letters, name in _TRADE_NAMES.items() for letter in letters]
    found = [*numbered, *(letter for letter, name in [*known, *_names()] if all(word in name for word in words))]
    return [letter for letter in dict.fromkeys(found) if not FORBIDDEN.match(letter)][:most]


@cache
def _names() -> list[tuple[str, str]]:
    """Alphabets and signs; the thousands of ideographs and syllables are found by number only."""
    letters = map(chr, [*range(0xA0, 0x2E80), *range(0xA640, 0xA800), *range(0xFB00, 0xFB50)])
    return [(letter, f" {name}") for letter in letters if (name := unicodedata.name(letter, ""))]
