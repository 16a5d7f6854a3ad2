"""Symbol fonts, whose codes stand for other characters than they do in any code page."""

from functools import lru_cache

_SYMBOL = {
    0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
    0xA0: "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪",
    0xF1: "⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭",
}
_WINGDINGS = {
    0x20: " 🖉✂✁👓🕭🕮🕯🕿✆🖂",
    0x36: "⌛⌨",
    0x3E: "✇✍🖎✌👌👍👎☜☞☝☟🖐☺😐☹💣☠🏳🏱✈☼💧❄🕆✞🕈✠✡☪☯ॐ☸♈♉♊♋♌♍♎♏♐♑♒♓🙰🙵●❍■□🞐❑❒⬧⧫◆❖⬥⌧⮹⌘🏵🏶❝❞",
    0x80: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿",
    0x9E: "·•▪○",
    0xA4: "◉◎🔿▪◻🟂✦★✶✴✹✵",
    0xD8: "➢",
    0xDF: "←→↑↓↖↗↙↘⬅➔⬆⬇",
    0xEF: "⇦⇨⇧⇩⬄⇳",
    0xFB: "✗✓☒☑",
}
_DINGBATS = {
    0x20: " " + "".join(map(chr, range(0x2701, 0x275F))),
    0xA1: "".join(map(chr, range(0x2761, 0x2768))) + "♣♦♥♠①②③④⑤⑥⑦⑧⑨⑩" + "".join(map(chr, range(0x2776, 0x27BF))),
    # These had places in Unicode before the rest of the font was given a block.
    0x25: "☎",
    0x2A: "☛☞",
    0x48: "★",
    0x6C: "●❍■",
    0x73: "▲▼◆❖◗",
    0xD5: "→↔↕",
}
_FONTS = {
    "symbol": _SYMBOL,
    "symbolmt": _SYMBOL,
    "symbolps": _SYMBOL,
    "standardsymbolsl": _SYMBOL,
    "wingdings": _WINGDINGS,
    "zapfdingbats": _DINGBATS,
    "itczapfdingbats": _DINGBATS,
    "monotypesorts": _DINGBATS,
    "wingdings2": {0x20: " ", 0x4F: "✗✓☒☑", 0x97: "•", 0xA3: "□"},
    "wingdings3": {0x20: " "},
    "webdings": {0x20: " "},
    "mtextra": {0x20: " ", 0x4B: "…⋯⋮⋰⋱", 0x68: "ℏ", 0x6C: "ℓ∓"},
}


@lru_cache(maxsize=256)
def symbol_table(font: str) -> dict[int, str]:
    """A `str.translate` table for a symbol font; empty for other fonts. Word writes each code bare or plus F000."""
    rows = _FONTS.get(font.casefold().replace(" ", ""))
    if rows is None:
        return {}
    # What has no known equivalent stays a private-use code, so that it cannot pass for a letter.
    table = {code: chr(0xF000 + code) for code in range(0x20, 0x100)}
    table |= {code: char for start, chars in rows.items() for code, char in enumerate(chars, start)}
    return table | {0xF000 + code: char for code, char in table.items()}
