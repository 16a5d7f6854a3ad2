"""A proof of the markup: each block of the text, with what it became written in the margin."""

import html
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from izvod.core.i18n import later, tr
from izvod.dtd.parser import local_name, parse
from izvod.pipelines.automark.rules.roles import PARAGRAPH_ROLES
from izvod.pipelines.automark.writers.blocks import ELEMENTS

_LABELS = {element: PARAGRAPH_ROLES[role] for role, element in reversed(ELEMENTS.items())} | {
    "p": PARAGRAPH_ROLES["paragraph"],
    "l": PARAGRAPH_ROLES["verse"],
    "item": PARAGRAPH_ROLES["item"],
    "note": PARAGRAPH_ROLES["commentary"],
    "fw": PARAGRAPH_ROLES["running-head"],
    "pb": later("Page"),
    "row": later("Table row"),
    "figure": later("Picture"),
}
_WITHIN = {"epigraph": "epigraph", "quote": "quote", "listBibl": "bibliography", "postscript": "postscript"}
_TAGS = {"italic": "i", "bold": "b", "underline": "u", "strike": "s", "sup": "sup", "sub": "sub"}
_NAMED = ("ref", "persName", "placeName", "name", "term")
_LONGEST = 1500


@dataclass(frozen=True, slots=True)
class ProofRow:
    label: str
    html: str
    text: str
    gap: bool
    """It opens a stanza or a speech."""


def proof_rows(markup: str) -> list[ProofRow]:
    root = parse(markup)
    return [row for text in root.findall("{*}text") or [root] for row in _rows(text, 0)]


def _rows(parent: etree._Element, depth: int) -> Iterator[ProofRow]:
    for position, element in enumerate(parent.iterchildren(etree.Element)):
        name = local_name(element)
        if name not in _LABELS and not (element.text or "").strip():
            yield from _rows(element, depth + (name == "div"))
            continue
        label = tr(_LABELS[name]) if name in _LABELS else name
        holder = next((local_name(one) for one in element.iterancestors() if local_name(one) in _WITHIN), "")
        if holder and (name in ("p", "l") or holder == "listBibl"):
            label = tr(PARAGRAPH_ROLES[_WITHIN[holder]])
        if name == "p" and len(element) == 1 and not element.text and element[0].get("type") in _LABELS:
            label = tr(_LABELS[element[0].get("type", "")])
        if name == "item" and parent.get("type") == "index":
            label = tr(PARAGRAPH_ROLES["index"])
        text = " ".join("".join(element.itertext(etree.Element)).split())
        content = _inner(element) if len(text) < _LONGEST else f"{html.escape(text[:_LONGEST])}…"
        if name == "head":
            sub = element.get("type") == "sub"
            label = tr(PARAGRAPH_ROLES["subheading"]) if sub else f"{label} {depth or ''}"
        if name in ("head", "speaker"):
            content = f"<b>{content}</b>"
        elif name in ("item", "note", "pb"):
            content = f"{html.escape(element.get('n', ''))} {content}"
        steps = element.get("rend", "").partition("indent")[2][:1]
        indent = "&nbsp;" * 6 * (int(steps) if steps.isdecimal() else 0)
        yield ProofRow(
            label,
            indent + _typed(element, content),
            text,
            name == "head" or (not position and local_name(parent) in ("lg", "sp")),
        )


def _inner(element: etree._Element) -> str:
    parts = [html.escape(element.text or "")]
    for child in element:
        parts += [_phrase(child) if local_name(child) else "", html.escape(child.tail or "")]
    return "".join(parts)


def _phrase(element: etree._Element) -> str:
    name, content = local_name(element), _typed(element, _inner(element))
    mark = html.escape(element.get("n", ""))
    if name == "note":
        return f' <span class="aside">[<b>{mark}</b> {content}]</span>'
    if name in ("pb", "graphic", "fw", "reg"):
        return f'<span class="aside">[{mark or content or html.escape(element.get("url", "|"))}]</span>'
    if name in _NAMED:
        return f'<span class="link">{content}</span>'
    return {"lb": "<br>", "cell": f"{content} │ ", "p": f"{content} ", "l": f"{content} / "}.get(name, content)


def _typed(element: etree._Element, content: str) -> str:
    words = element.get("rend", "").split()
    for tag in (_TAGS[word] for word in words if word in _TAGS):
        content = f"<{tag}>{content}</{tag}>"
    if "spaced" in words:
        content = f'<span style="letter-spacing: 3px">{content}</span>'
    return content


def proof_html(rows: list[ProofRow]) -> str:
    """The margin names a role only where it changes."""
    lines, last = [], ""
    for row in rows:
        label = html.escape(row.label) if row.label != last or row.gap else ""
        padding = f"padding-top: {10 if row.gap else 2}px"
        lines.append(
            f'<tr><td class="role" width="150" style="{padding}">{label}</td><td style="{padding}">{row.html}</td></tr>'
        )
        last = row.label
    return f'<table width="100%" cellspacing="0">{"".join(lines)}</table>'
