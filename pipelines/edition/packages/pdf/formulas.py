"""MathML, as the renderer writes it, to calls of typst's own math functions."""

from itertools import accumulate

from izvod.dtd.parser import local_name
from izvod.pipelines.edition.packages.pdf.literals import array, string
from izvod.pipelines.render.vocabulary import Element

_SCRIPTS = {
    "msub": ("br",),
    "msup": ("tr",),
    "msubsup": ("br", "tr"),
    "munder": ("b",),
    "mover": ("t",),
    "munderover": ("b", "t"),
}
_ACCENTS = {"^": 0x0302, "~": 0x0303, "˙": 0x0307, "¨": 0x0308, "→": 0x20D7, "ˇ": 0x030C, "˘": 0x0306}
_ACCENTS |= {"´": 0x0301, "`": 0x0300, "˚": 0x030A}
_RULES = {"¯": "line", "―": "line", "‾": "line", "_": "line", "⏞": "brace", "⏟": "brace"}
_VARIANTS = {"normal": "upright", "bold": "bold", "double-struck": "bb", "script": "cal", "fraktur": "frak"}
_OPENING, _CLOSING = set("([{|‖⟨⌊⌈"), set(")]}|‖⟩⌋⌉")
_NOT = "⧸"
"""What `\\not` puts before the sign that it strikes through."""
_DEEPEST = 20
_LIMITED = {"∑", "∏", "⋃", "⋂", "lim", "max", "min"}


def equation(math: Element) -> str:
    """One that is nested too deep for typst is printed as it is typed."""
    tex = math.get("alttext", "")
    if (
        math.xpath(f"boolean({'*/' * _DEEPEST}*)")
        or max(accumulate((sign in "([{") - (sign in ")]}") for sign in tex), default=0) > _DEEPEST
    ):
        return f"#typed({string(tex)})"
    return f"#math.equation(block: {str(math.get('display') == 'block').lower()}, {_row(list(math))})"


def _row(elements: list[Element]) -> str:
    """Brackets grow with what they hold."""
    rows: list[list[str]] = [[]]
    for before, element in zip([None, *elements], elements, strict=False):
        if before is not None and "".join(before.itertext()) == _NOT and local_name(element) == "mo":
            rows[-1][-1] = f"#math.cancel({_convert(element)})"
            continue
        sign = (element.text or "") if local_name(element) == "mo" else ""
        closes = sign in _CLOSING and len(rows) > 1 and (sign not in _OPENING or string(sign) in rows[-1][0])
        if sign in _OPENING and not closes:
            rows.append([])
        rows[-1].append(f"#{_convert(element)}")
        if closes:
            inner = "".join(rows.pop())
            rows[-1].append(f"#math.lr([{inner}])")
    while len(rows) > 1:
        inner = "".join(rows.pop())
        rows[-1].append(f"#math.lr([{inner}])")
    return f"[{''.join(rows[0])}]"


def _convert(element: Element) -> str:
    name, children = local_name(element), list(element)
    if name in ("annotation", "mphantom"):
        return "[]"
    if name == "mspace":
        return "linebreak()" if element.get("linebreak") else "h(0.3em)"
    if not children:
        return _token(element, name) if element.text else "[]"
    if name in _SCRIPTS and len(children) == len(_SCRIPTS[name]) + 1:
        return _scripted(name, children)
    if name in ("mfrac", "mroot") and len(children) == 2:
        first, second = (_row([child]) for child in children)
        if name == "mroot":
            return f"math.root({second}, {first})"
        if element.get("linethickness") == "0":
            return f"math.vec(delim: none, {first}, {second})"
        return f"math.frac({first}, {second})"
    if name == "mtable":
        rows = (array([_row(list(cell)) for cell in row] or ["[]"]) for row in children)
        return f"math.mat(delim: none, {','.join(rows)})"
    return f"math.sqrt({_row(children)})" if name == "msqrt" else _row(children)


def _token(element: Element, name: str) -> str:
    text = element.text or ""
    if name == "mtext" or name == "mn" or text.isspace():
        return f"[#{string(text)}]"
    if len(text) > 1:
        return f"math.op({string(text)})"
    symbol = f"[#sign({string(text)})]"
    style = _VARIANTS.get(element.get("mathvariant", ""))
    return f"math.{style}({symbol})" if style else symbol


def _scripted(name: str, children: list[Element]) -> str:
    base, sign = _row(children[:1]), "".join(children[1].itertext())
    if name == "mover" and sign in _ACCENTS:
        return f"math.accent({base}, str.from-unicode({_ACCENTS[sign]}))"
    if name in ("mover", "munder") and sign in _RULES:
        return f"math.{name[1:]}{_RULES[sign]}({base})"
    places = _SCRIPTS[name]
    if name.startswith(("munder", "mover")):
        base = f"math.limits({base})"
    elif children[0].text in _LIMITED:
        base, places = f"math.limits({base}, inline: false)", tuple(place[0] for place in places)
    scripts = (f"{place}: {_row([child])}" for place, child in zip(places, children[1:], strict=True))
    return f"math.attach({base}, {', '.join(scripts)})"
