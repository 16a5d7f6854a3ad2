"""Works out an HTML element's formatting from its tag, old attributes, simple CSS rules and its own `style`."""

import re
from dataclasses import dataclass, replace
from typing import Any

from bs4 import Tag

from izvod.pipelines.formatted.model import FLUSH, PLAIN, Layout, Look
from izvod.pipelines.readers.office.languages import language_tag
from izvod.pipelines.readers.office.style_names import style_name

_TAG_STYLES = {
    "font-style: italic": "i em cite var dfn address",
    "font-weight: bold": "b strong",
    "text-decoration: underline": "u ins",
    "text-decoration: line-through": "s strike del",
    "vertical-align: super": "sup",
    "vertical-align: sub": "sub",
    "text-align: center": "center",
    "white-space: pre": "pre xmp listing plaintext",
    "margin-left: 30pt": "blockquote dd",
}
_BY_TAG = {tag: style for style, tags in _TAG_STYLES.items() for tag in tags.split()}
_STYLE_NAMES = {"blockquote": "quote", "caption": "caption", "figcaption": "caption"}
_SPACED_NAMES = {"epigraph-source": "epigraph source"}
"""Styles whose names a class cannot spell."""
_POINTS_IN = {"pt": 1, "px": 0.75, "": 0.75, "em": 12, "rem": 12, "ex": 6, "cm": 28.35, "mm": 2.835, "in": 72, "%": 4.5}
_LENGTHS = {
    "margin-right": "right_indent",
    "text-indent": "first_indent",
    "margin-top": "space_before",
    "margin-bottom": "space_after",
}


@dataclass(frozen=True, slots=True)
class InheritedStyle:
    """The formatting that an element passes on to its content."""

    look: Look = PLAIN
    layout: Layout = FLUSH
    link: str = ""
    keeps_lines: bool = False
    list_level: int = 0
    font: str = ""


def attribute(tag: Tag, name: str) -> str:
    found = tag.get(name) or ""
    return found if isinstance(found, str) else " ".join(found)


class StyleSheet:
    """The CSS rules of a page.

    Only rules for a tag, a class or both are applied.
    """

    def __init__(self, css: str) -> None:
        self._rules: dict[str, str] = {}
        css = re.sub(r"/\*.*?(?:\*/|\Z)|<!--|-->|@media[^{]*\{(?>[^{}]*+\{[^{}]*+\})*+\s*\}", "", css, flags=re.DOTALL)
        for rule in css.split("}"):
            selectors, _, declarations = rule.partition("{")
            for selector in selectors.lower().split(","):
                self._rules[selector.strip()] = f"{self._rules.get(selector.strip(), '')};{declarations}"

    def declarations(self, tag: Tag) -> dict[str, str]:
        classes = attribute(tag, "class").lower().split()
        selectors = [tag.name, *(f"{prefix}.{name}" for prefix in ("", tag.name) for name in classes)]
        sources = [_BY_TAG.get(tag.name, ""), *(self._rules.get(one, "") for one in selectors), attribute(tag, "style")]
        if tag.name != "table" and tag.has_attr("align"):
            sources.insert(1, f"text-align: {attribute(tag, 'align')}")
        pairs = (one.partition(":") for source in sources if source for one in source.lower().split(";"))
        return {name.strip(): value.replace("!important", "").strip() for name, _, value in pairs if value}


def setting_of(tag: Tag, css: dict[str, str], outer: InheritedStyle, is_block: bool) -> InheritedStyle:
    look = _look_changes(css)
    if language := language_tag(attribute(tag, "lang") or attribute(tag, "xml:lang")):
        look["language"] = language
    # Word writes its styles as classes with a prefix.
    name = style_name(" ".join(attribute(tag, "class").split()[:1]).removeprefix("Mso")) if tag.name != "body" else ""
    layout = _layout(tag.name, name, css, outer.layout) if is_block else outer.layout
    if name and not is_block:
        look["style"] = name
    keeps_lines = css["white-space"].startswith("pre") if "white-space" in css else outer.keeps_lines
    link = attribute(tag, "href").strip() if tag.name == "a" else ""
    level = outer.list_level + (tag.name in ("ul", "ol"))
    font = (css.get("font-family") or attribute(tag, "face")).partition(",")[0].strip(" \"'") or outer.font
    own_look = replace(outer.look, **look) if look else outer.look
    return InheritedStyle(own_look, layout, link or outer.link, keeps_lines, level, font)


def _points(length: str) -> float:
    match = re.fullmatch(r"(-?(?:\d{1,6}\.?\d*|\.\d+))\s*([a-z%]*)", length)
    return round(float(match[1]) * _POINTS_IN.get(match[2], 0), 2) if match else 0


def _look_changes(css: dict[str, str]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for name, value in css.items():
        match name:
            case "font-style":
                changes["italic"] = value in ("italic", "oblique")
            case "font-weight":
                changes["bold"] = value in ("bold", "bolder", "600", "700", "800", "900")
            case "font":
                changes |= {word: True for word in ("italic", "bold") if word in value.split()}
            case "text-decoration" | "text-decoration-line":
                lines = {"underline": "underline", "strike": "line-through"}
                changes |= {field: True for field, word in lines.items() if word in value}
            case "font-variant" | "font-variant-caps":
                changes["small_caps"] = "small-caps" in value
            case "text-transform":
                changes["caps"] = value == "uppercase"
            case "letter-spacing":
                changes["spaced"] = _points(value) >= 1
            case "vertical-align" if value in ("super", "sub"):
                changes["script"] = value[:3]
            case "font-size":
                changes["size"] = _points(value) * (12 / 450 if value.endswith("%") else 1)
    return changes


def _layout(tag: str, class_name: str, css: dict[str, str], outer: Layout) -> Layout:
    if sides := css.get("margin", "").split():
        top, right, bottom, left = (sides * 4)[:4] if len(sides) != 3 else [*sides, sides[1]]
        css = {"margin-top": top, "margin-right": right, "margin-bottom": bottom, "margin-left": left} | css
    changes: dict[str, Any] = {"space_before": 0, "space_after": 0}
    changes |= {field: _points(css[name]) for name, field in _LENGTHS.items() if name in css}
    if tag not in ("html", "body"):
        changes["left_indent"] = outer.left_indent + sum(
            _points(css.get(f"{box}-left", "")) for box in ("margin", "padding")
        )
    if css.get("text-align") in ("left", "center", "right", "justify"):
        changes["align"] = css["text-align"]
    if re.fullmatch("h[1-6]", tag):
        changes |= {"heading_level": int(tag[1]), "style": f"heading {tag[1]}"}
    elif name := _STYLE_NAMES.get(tag) or _SPACED_NAMES.get(class_name, class_name):
        changes["style"] = name
    return replace(outer, **changes)
