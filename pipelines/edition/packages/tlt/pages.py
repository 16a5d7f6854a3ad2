"""One HTML file of a TLT edition, opened whatever its encoding and however untidy it is."""

import re
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from izvod.core.files import MEGABYTE, read_input
from izvod.dtd.markup import FORBIDDEN
from izvod.pipelines.readers.builder import DocumentBuilder
from izvod.pipelines.readers.html.encoding import decode_html
from izvod.pipelines.readers.limits import too_deep
from izvod.pipelines.render.vocabulary import Element
from izvod.repository.describing.card import Field

DEEPEST = 100
LARGEST = 64 * MEGABYTE
_TAG_END = r"""(?>"[^"<]*"|'[^'<]*'|[^<>])*+>"""
_FRAGMENT = re.compile(rf"<h4\b({_TAG_END})(\s*</h4\s*>)?|</h4\s*>", re.IGNORECASE)
_DEPTH = re.compile(r"\sL\s*=", re.IGNORECASE)
# A parser nests unclosed <font>s without end, and drops whatever follows </body>.
_NOISE = re.compile(rf"</?(?:font|nobr|basefont)\b{_TAG_END}|</(?:body|html)\s*>|<\?xml[^<>]*>", re.IGNORECASE)
_BREAK = re.compile(rf"<wbr\b({_TAG_END})", re.IGNORECASE)
_OF_THE_PAGE = {"generator", "viewport", "robots", "progid", "originator"}


@dataclass(frozen=True)
class TltPage:
    root: Element
    fields: list[Field]
    own: dict[str, str]
    """What Izvod said of the node, if Izvod wrote the file."""
    citation: str
    notices: list[str]


def classes(element: Element) -> list[str]:
    return element.get("class", "").lower().split()


def clean(text: str) -> str:
    return FORBIDDEN.sub("\ufffd", text)


def words_of(element: Element) -> str:
    return " ".join(clean("".join(element.itertext())).split())


def holds_text(element: Element) -> bool:
    """Whether it holds the division of the class "text"."""
    return any("text" in classes(one) for one in element.iterdescendants("div"))


def open_page(path: Path) -> TltPage:
    draft = DocumentBuilder(str(path))
    text = _BREAK.sub(r"<br \1", _mark_fragments(_NOISE.sub("", decode_html(read_input(path, LARGEST), draft, None))))
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(clean(text).encode() + b"<p>", parser)
    if root.xpath(f"boolean({'/*' * DEEPEST})"):
        raise too_deep(str(path), DEEPEST)
    fields, own = [], {}
    for meta in root.iter("meta"):
        name, value = meta.get("name", "").strip(), clean(meta.get("content", ""))
        if name.startswith("izvod."):
            own[name.removeprefix("izvod.")] = value
        elif name and name.lower() not in _OF_THE_PAGE:
            fields.append(Field(name, value, meta.get("lang", "")))
    citation = ""
    for block in [one for one in root.iter("div") if "description" in classes(one)][:1]:
        # Where its end tag is missing, the text has fallen inside it.
        inner = [one for one in block if one.xpath("descendant-or-self::*[@class='text' or @data-fragment]")]
        for one in reversed(list(block)[block.index(inner[0]) :] if inner and holds_text(block) else []):
            block.addnext(one)
        citation = words_of(block)
        block.tag = "script"
    etree.strip_elements(root, "script", "style", "title", "meta", "link", with_tail=False)
    return TltPage(root, fields, own, citation, [notice.message for notice in draft.document.notices])


def _mark_fragments(text: str) -> str:
    """An HTML parser ends a heading at its first paragraph, so both ends of a fragment become empty `hr`s."""
    opened: list[bool] = []

    def mark(found: re.Match[str]) -> str:
        if found[1] is None:
            return '<hr data-fragment="end">' if opened and opened.pop() else "</h4>"
        is_fragment = bool(_DEPTH.search(found[1]))
        if not found[2]:
            opened.append(is_fragment)
        return f'<hr data-fragment="{"marker" if found[2] else "start"}" {found[1]}' if is_fragment else found[0]

    return _FRAGMENT.sub(mark, text)
