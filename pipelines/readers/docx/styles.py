"""DOCX formatting: the document's defaults, then the paragraph's style, the run's style and direct formatting."""

import re
from dataclasses import dataclass, fields
from functools import cache, lru_cache
from typing import Any

from izvod.pipelines.formatted.model import Layout, Look
from izvod.pipelines.readers.docx.package import Element, W, integer, local_name, value
from izvod.pipelines.readers.office.languages import language_tag
from izvod.pipelines.readers.office.style_names import heading_level, style_name

Properties = dict[str, Any]

_TOGGLES = {
    "i": "italic",
    "b": "bold",
    "strike": "strike",
    "dstrike": "double_strike",
    "smallCaps": "small_caps",
    "caps": "caps",
    "vanish": "hidden",
}
_ALIGNMENTS = {"center": "center", "right": "right", "end": "right", "both": "justify", "distribute": "justify"}
_LENGTHS = {
    "ind": {"left": "left_indent", "start": "left_indent", "right": "right_indent", "end": "right_indent"}
    | {"firstLine": "first_indent", "hanging": "first_indent"},
    "spacing": {"before": "space_before", "after": "space_after"},
}
_VALUE = f"{W}val"
_RUN_NAMES = {*_TOGGLES, "u", "vertAlign", "position", "spacing", "sz", "lang", "rFonts", "rStyle"}
_PARAGRAPH_NAMES = {*_LENGTHS, "jc", "outlineLvl", "numPr", "framePr", "pageBreakBefore", "pStyle"}
_POINTS_IN = {"": 0.05, "pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pc": 12, "pi": 12}
_LOOK_FIELDS = [field.name for field in fields(Look)]
_LAYOUT_FIELDS = [field.name for field in fields(Layout)]


@dataclass(frozen=True, slots=True)
class RunFormat:
    look: Look
    font: str
    hidden: bool


@dataclass(frozen=True, slots=True)
class ParagraphFormat:
    layout: Layout
    style_id: str
    list_id: str
    list_level: int | None
    drop_capital: bool
    new_page: bool


def is_on(element: Element | None) -> bool:
    return element is not None and element.get(f"{W}val") not in ("0", "false", "off", "none")


@lru_cache(maxsize=4096)
def points(text: str) -> float:
    """Lengths are in twips, or in the strict format carry a unit."""
    length = re.fullmatch(r"(-?\d{1,9}(?:\.\d{1,9})?)([a-z]*)", text)
    return round(float(length[1]) * _POINTS_IN.get(length[2], 0), 2) if length else 0


def run_properties(element: Element | None) -> Properties:
    found: Properties = {}
    for child in () if element is None else element:
        name = local_name(child)
        if name not in _RUN_NAMES:
            continue
        setting = child.get(_VALUE, "")
        if name in _TOGGLES:
            found[_TOGGLES[name]] = is_on(child)
        elif name == "u":
            found["underline"] = bool(setting) and is_on(child)
        elif name == "vertAlign":
            found["script"] = {"superscript": "sup", "subscript": "sub"}.get(setting, "")
        elif name == "position":
            found["shift"] = "sup" if integer(setting) >= 4 else "sub" if integer(setting) <= -4 else ""
        elif name == "spacing":
            found["spaced"] = points(setting) >= 1
        elif name == "sz":
            found["size"] = integer(setting) / 2 or points(setting)
        elif name == "lang" and setting:
            found["language"] = language_tag(setting)
        elif name == "rFonts" and (font := child.get(f"{W}ascii") or child.get(f"{W}asciiTheme")):
            found["font"] = font
        elif name == "rStyle":
            found["style_id"] = setting
    return found


def _paragraph_properties(element: Element | None) -> Properties:
    found: Properties = {}
    for child in () if element is None else element:
        name = local_name(child)
        if name not in _PARAGRAPH_NAMES:
            continue
        setting = child.get(_VALUE, "")
        if name in _LENGTHS:
            for attribute, field in _LENGTHS[name].items():
                if (length := child.get(W + attribute)) is not None:
                    found[field] = -points(length) if attribute == "hanging" else points(length)
        elif name == "jc":
            found["align"] = _ALIGNMENTS.get(setting, "left")
        elif name == "outlineLvl":
            found["outline_level"] = integer(setting, 9)
        elif name == "numPr":
            found |= {key: value(child, key) for key in ("numId", "ilvl") if value(child, key)}
        elif name == "framePr":
            found["drop_capital"] = child.get(f"{W}dropCap", "none") != "none"
        elif name == "pageBreakBefore":
            found["new_page"] = is_on(child)
        elif name == "pStyle":
            found["style_id"] = setting
    return found


class DocxStyles:
    def __init__(self, root: Element | None) -> None:
        styles = [] if root is None else root.findall(f"{W}style")
        self._styles = {style.get(f"{W}styleId", ""): style for style in styles}
        defaults = [one for one in styles if one.get(f"{W}default") in ("1", "true", "on")]
        self._default_style = next(
            (one.get(f"{W}styleId") for one in defaults if one.get(f"{W}type") == "paragraph"), ""
        )
        self._run_defaults = run_properties(None if root is None else root.find(f"*/{W}rPrDefault/{W}rPr"))
        self._defaults = _paragraph_properties(None if root is None else root.find(f"*/{W}pPrDefault/{W}pPr"))
        self._of_runs = cache(self._inherit_run)
        self._of_paragraphs = cache(self._inherit_paragraph)
        self._run_format = cache(self._resolve_run)
        self._paragraph_format = cache(self._resolve_paragraph)

    def run(self, properties: Element | None, paragraph_style: str) -> RunFormat:
        return self._run_format(tuple(run_properties(properties).items()), paragraph_style)

    def paragraph(self, properties: Element | None) -> ParagraphFormat:
        return self._paragraph_format(tuple(_paragraph_properties(properties).items()))

    def list_of(self, style_id: str) -> str:
        return value(self._styles.get(style_id), "pPr/numPr/numId")

    def _name(self, style_id: str) -> str:
        return style_name(value(self._styles.get(style_id), "name", style_id))

    def _chain(self, style_id: str) -> list[Element]:
        """The style and its ancestors, the farthest first."""
        chain: list[Element] = []
        while (style := self._styles.get(style_id)) is not None and style not in chain and len(chain) < 50:
            chain.insert(0, style)
            style_id = value(style, "basedOn")
        return chain

    def _inherit_run(self, style_id: str) -> Properties:
        return {
            key: one for style in self._chain(style_id) for key, one in run_properties(style.find(f"{W}rPr")).items()
        }

    def _inherit_paragraph(self, style_id: str) -> Properties:
        found = dict(self._defaults)
        for style in self._chain(style_id):
            found |= _paragraph_properties(style.find(f"{W}pPr"))
            if level := heading_level(style_name(value(style, "name")), None):
                found["outline_level"] = level - 1
        return found | {"style": self._name(style_id)}

    def _resolve_run(self, items: tuple[tuple[str, Any], ...], paragraph_style: str) -> RunFormat:
        direct = dict(items)
        style_id = direct.get("style_id", "")
        outer, inner = self._of_runs(paragraph_style), self._of_runs(style_id)
        # An italic character style turns an italic paragraph's words upright.
        toggled = {key: inner[key] != outer.get(key, False) for key in _TOGGLES.values() if key in inner}
        found = self._run_defaults | outer | inner | toggled | direct
        found["script"] = found.get("script") or found.get("shift", "")
        found["strike"] = found.get("strike") or found.get("double_strike", False)
        found["style"] = self._name(style_id)
        look = Look(**{name: found[name] for name in _LOOK_FIELDS if name in found})
        return RunFormat(look, found.get("font", ""), found.get("hidden", False))

    def _resolve_paragraph(self, items: tuple[tuple[str, Any], ...]) -> ParagraphFormat:
        direct = dict(items)
        style_id = direct.get("style_id") or self._default_style or ""
        found = self._of_paragraphs(style_id) | direct
        found["heading_level"] = heading_level(found["style"], found.get("outline_level"))
        return ParagraphFormat(
            Layout(**{name: found[name] for name in _LAYOUT_FIELDS if name in found}),
            style_id,
            found.get("numId", ""),
            integer(found["ilvl"]) if "ilvl" in found else None,
            found.get("drop_capital", False),
            found.get("new_page", False),
        )
