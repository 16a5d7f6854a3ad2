"""TeX to MathML."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from izvod.dtd.markup import escape, escape_attribute

LONGEST = 20_000
_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]{1,6};")
# TeX has commands that set links, styles and classes; a formula may only set its own shape.
_ATTRIBUTES = frozenset({
    "accent", "accentunder", "columnalign", "columnlines", "columnspacing", "depth", "displaystyle", "fence", "form",
    "height", "largeop", "linethickness", "lspace", "mathvariant", "maxsize", "minsize", "movablelimits", "notation",
    "rowlines", "rowspacing", "rspace", "scriptlevel", "separator", "stretchy", "width",
})  # fmt: skip


@lru_cache(maxsize=2048)
def mathml(tex: str, display: bool) -> str:
    """A `math` element, or the TeX as it is typed where it cannot be understood."""
    from latex2mathml.converter import convert_to_element

    try:
        body = "".join(map(_write, convert_to_element(tex))) if len(tex) <= LONGEST else ""
    except Exception:  # the converter has no common base for its errors
        body = ""
    if not body:
        return f'<code class="tex">{escape(tex)}</code>'
    return (
        f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="{"block" if display else "inline"}" '
        f'alttext="{escape_attribute(tex)}"><semantics><mrow>{body}</mrow>'
        f'<annotation encoding="application/x-tex">{escape(tex)}</annotation></semantics></math>'
    )


def _write(element: Element) -> str:
    """The converter's own serialiser leaves `<` and `&` in `\\text{…}` unescaped."""
    attributes = "".join(
        f' {name}="{escape_attribute(value)}"' for name, value in element.attrib.items() if name in _ATTRIBUTES
    )
    text = escape(_REFERENCE.sub(lambda match: html.unescape(match[0]), element.text or ""))
    return f"<{element.tag}{attributes}>{text}{''.join(map(_write, element))}</{element.tag}>"
