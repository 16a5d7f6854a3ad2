"""Word's formulas as TeX. RTF and DOCX spell the same tree differently; each reader turns its own into `MathNode`."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(slots=True)
class MathNode:
    """An element of Office Math. A run is named "t" and has its text in `value`."""

    name: str
    value: str = ""
    children: list["MathNode"] = field(default_factory=list)
    upright: bool = False

    def all(self, name: str) -> list["MathNode"]:
        return [child for child in self.children if child.name == name]

    def part(self, name: str) -> str:
        return _join([to_tex(child) for child in self.all(name)]).strip()

    def setting(self, name: str, default: str = "") -> str:
        found = [one for holder in self.all(f"{self.name}Pr") for one in holder.all(name)]
        return found[0].value if found else default


def _commands(pairs: str) -> dict[str, str]:
    return {pair[0]: f"\\{pair[1:]}" for pair in pairs.split()}


_SIGNS = _commands(
    "±pm ∓mp ×times ÷div ⋅cdot ·cdot ∙cdot ∗ast ∘circ ≤le ≥ge ≠ne ≈approx ≡equiv ∼sim ≅cong ∝propto ≪ll ≫gg ∞infty "
    "∂partial ∇nabla ∀forall ∃exists ∅emptyset ∈in ∉notin ⊂subset ⊃supset ⊆subseteq ⊇supseteq ∪cup ∩cap ∧wedge ∨vee "
    "¬neg →to ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow …ldots ⋯cdots ⋮vdots ⋱ddots ∠angle "
    "⊥perp ∥parallel ⊕oplus ⊗otimes ℏhbar ℓell ∑sum ∏prod ∐coprod ∫int ∬iint ∭iiint ∮oint ⋃bigcup ⋂bigcap ⋁bigvee "
    "⋀bigwedge ⟨langle ⟩rangle 〈langle 〉rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖| {{ }} %% ## && $$ __ "
    "\\backslash ~sim "
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu νnu ξxi πpi "
    "ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi "
    "ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
) | {"−": "-", "′": "'", "│": "|", "^": r"\hat{}", "\xa0": "~"}
_ACCENTS = _commands(
    "\u0300grave \u0301acute \u0302hat \u0303tilde \u0304bar \u0305bar \u0306breve \u0307dot \u0308ddot \u030ccheck"
    " \u20d7vec"
)
_FUNCTIONS = re.compile("(?:arc)?(?:sin|cos|tan)|sinh|cosh|tanh|coth?|sec|csc|log|ln|lg|exp|lim|max|min|sup|inf|det")
_INVISIBLE = re.compile("[\u2061-\u2064\u200b]")


def to_tex(node: MathNode) -> str:
    if node.name == "t":
        return _run(node)
    if node.name.endswith("Pr"):
        return ""
    if structure := _STRUCTURES.get(node.name):
        return structure(node)
    return _join([to_tex(child) for child in node.children])


def _join(parts: list[str]) -> str:
    """A space keeps a command's name from running into a letter."""
    joined: list[str] = []
    for part in filter(None, parts):
        if joined and part[0].isalpha() and re.search(r"\\[A-Za-z]+$", joined[-1][-30:]):
            joined.append(" ")
        joined.append(part)
    return "".join(joined)


def _run(node: MathNode) -> str:
    text = _INVISIBLE.sub("", node.value)
    if node.upright and _FUNCTIONS.fullmatch(text.strip()):
        return f"\\{text.strip()}"
    parts = []
    for word, char in re.findall(r"([\u0400-\u04ff][\u0400-\u04ff ]*|[A-Za-z]{2,})|(.)", text, re.DOTALL):
        if not word:
            plain = unicodedata.normalize("NFKC", char) if char >= "\U0001d400" else char
            parts.append(_SIGNS.get(plain, plain))
        elif word.isascii():
            parts.append(rf"\mathrm{{{word}}}" if node.upright else word)
        else:
            parts.append(rf"\text{{{word}}}")
    return _join(parts)


def _base(node: MathNode) -> str:
    base = node.part("e")
    return base if re.fullmatch(r".|\\[A-Za-z]+", base) else f"{{{base}}}"


def _scripts(node: MathNode) -> str:
    return "".join(f"{sign}{{{tex}}}" for sign, name in (("_", "sub"), ("^", "sup")) if (tex := node.part(name)))


def _fraction(node: MathNode) -> str:
    above, below = node.part("num"), node.part("den")
    if node.setting("type") in ("lin", "skw"):
        return f"{{{above}}}/{{{below}}}"
    return rf"{{{above} \atop {below}}}" if node.setting("type") == "noBar" else rf"\frac{{{above}}}{{{below}}}"


def _sign(node: MathNode, setting: str, default: str) -> str:
    char = node.setting(setting, default)
    return _SIGNS.get(char, char)


def _delimited(node: MathNode) -> str:
    parts = [part for inner in node.all("e") for part in (_sign(node, "sepChr", "|"), to_tex(inner))][1:]
    return _join([r"\left", _sign(node, "begChr", "(") or ".", *parts, r"\right", _sign(node, "endChr", ")") or "."])


def _radical(node: MathNode) -> str:
    degree = node.part("deg")
    return rf"\sqrt{f'[{degree}]' if degree else ''}{{{node.part('e')}}}"


def _limit(node: MathNode) -> str:
    base, limit, below = node.part("e"), node.part("lim"), node.name == "limLow"
    if base.startswith(("\\lim", "\\max", "\\min", "\\underbrace", "\\overbrace")):
        return f"{base}{'_' if below else '^'}{{{limit}}}"
    return rf"\{'underset' if below else 'overset'}{{{limit}}}{{{base}}}"


def _rows(rows: list[str]) -> str:
    return r"\begin{matrix}" + r" \\ ".join(rows) + r"\end{matrix}"


def _over_or_under(node: MathNode, what: str) -> str:
    return rf"\{'over' if node.setting('pos') == 'top' else 'under'}{what}{{{node.part('e')}}}"


_STRUCTURES: dict[str, Callable[[MathNode], str]] = {
    "f": _fraction,
    "d": _delimited,
    "rad": _radical,
    "limLow": _limit,
    "limUpp": _limit,
    **dict.fromkeys(("sSub", "sSup", "sSubSup"), lambda node: _base(node) + _scripts(node)),
    "sPre": lambda node: "{}" + _scripts(node) + _base(node),
    "nary": lambda node: _join([_sign(node, "chr", "∫") + _scripts(node), node.part("e")]),
    "func": lambda node: f"{node.part('fName')}{{{node.part('e')}}}",
    "acc": lambda node: _ACCENTS.get(node.setting("chr"), r"\hat") + f"{{{node.part('e')}}}",
    "bar": lambda node: _over_or_under(node, "line"),
    "groupChr": lambda node: _over_or_under(node, "brace"),
    "borderBox": lambda node: rf"\boxed{{{node.part('e')}}}",
    "m": lambda node: _rows([" & ".join(map(to_tex, row.all("e"))) for row in node.all("mr")]),
    "eqArr": lambda node: _rows([to_tex(row).replace(r"\&", "&") for row in node.all("e")]),
}
