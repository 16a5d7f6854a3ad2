"""Characters that an editor of Russian texts needs and a keyboard lacks."""

import unicodedata

from izvod.core.i18n import later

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
_STAND_INS = {"\u00a0": "⍽", "\u2009": "␣", "\u00ad": "¬"}
_OLD_LETTERS = dict(zip("еифЕИФѣіѵѳѢІѴѲ", "ѣіѳѢІѲеѵифЕѴИФ", strict=True))


def shown(character: str) -> str:
    """The character as a button shows it: a mark sits on a dotted circle, and a space has a sign."""
    return "◌" + character if unicodedata.combining(character) else _STAND_INS.get(character, character)


def described(character: str) -> str:
    return f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}"


def other_spelling(letter: str) -> str:
    """The next in the rounds е ѣ, и і ѵ and ф ѳ; empty for any other letter."""
    return _OLD_LETTERS.get(letter, "")
