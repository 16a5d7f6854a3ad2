"""Edits that insert notes, pages and links."""

import re
from collections.abc import Iterator, Mapping

from izvod.core.errors import InputError, Refused
from izvod.core.i18n import tr
from izvod.core.numerals import ROMAN_VALUES, to_roman
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import checked_text, escape
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.tokens import Token, TokenKind, value_of
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.commands import structure
from izvod.editor.commands.markup_writer import MarkupWriter, unmarked
from izvod.editor.context import (
    balanced,
    element_of,
    holds_text,
    not_allowed,
    parent_of,
    snapped,
    tag_at,
)
from izvod.editor.document import EditorDocument
from izvod.editor.navigation import page_before, tags_named

_NUMBERED = re.compile(r"(\D*?)([0-9]{1,9})(\D*)")
_ROMAN = re.compile(r"(\[?)([ivxlcdm]+|[IVXLCDM]+)(\]?)")


def insert_note(
    document: EditorDocument, grammar: Grammar, offset: int, values: Mapping[str, str] | None = None
) -> Change:
    """A note at the caret. Without `values` it is like the one before it, and has the next mark."""
    offset = snapped(document, offset, offset)[0]
    # A note on the last word of a link, a name or italics is no part of them.
    while (tag := document.token_at(offset)) and tag.kind is TokenKind.CLOSE and tag.name in vocabulary.PHRASES:
        if not set(vocabulary.NOTES) & set(structure.wrappers(document, grammar, tag.end, tag.end)):
            break
        offset = tag.end
    allowed = structure.wrappers(document, grammar, offset, offset)
    order = vocabulary.NOTES if "footnote" not in grammar.elements else vocabulary.NOTES[::-1]
    name = next((name for name in order if name in allowed), None)
    if name is None:
        raise Refused(tr("The DTD allows no note here. Put the caret in the text."))
    if values is None:
        values = _like_the_last_note(document, offset, name)
    declared = grammar.attributes(name)
    fitting = {
        key: value for key, value in values.items() if key in declared and value in (declared[key].values or [value])
    }
    return structure.insert(document, grammar, offset, name, fitting)


def _like_the_last_note(document: EditorDocument, offset: int, name: str) -> dict[str, str]:
    for tag in reversed(list(tags_named(document, name, 0, offset))):
        if value_of(document.data, tag, "type") != "comment":
            values = {key: value_of(document.data, tag, key) for key in ("place", "n", "type")}
            values["n"] = next_label(values["n"]) or values["n"]
            return {key: value for key, value in values.items() if value}
    return {"place": "foot", "n": "1"}


def insert_page(document: EditorDocument, grammar: Grammar, offset: int) -> Change:
    """The start of the next printed page."""
    if "pb" not in grammar.elements:
        raise Refused(tr("The DTD in force has no markup for pages."))
    offset = snapped(document, offset, offset)[0]
    parent = parent_of(document, offset).name
    if "pb" not in structure.wrappers(document, grammar, offset, offset):
        raise not_allowed("pb", parent)
    values = {"n": next_label(page_before(document, offset - 1)) or "1"}
    before = document.data[max(0, offset - 4) : offset].decode(errors="ignore")[-1:]
    after = document.data[offset : offset + 4].decode(errors="ignore")[:1]
    if before.isalpha() and after.isalpha() and "break" in grammar.attributes("pb"):
        values["break"] = "no"
    return structure.insert(document, grammar, offset, "pb", values)


def next_label(label: str) -> str:
    """What follows “38”, “[7]”, “л. 12” or “iv”; empty where that cannot be told."""
    if match := _NUMBERED.fullmatch(label):
        return f"{match[1]}{int(match[2]) + 1:0{len(match[2])}}{match[3]}"
    match = _ROMAN.fullmatch(label)
    if match is None:
        return ""
    number, rest = 1, match[2].lower()
    for numeral, worth in ROMAN_VALUES.items():
        while rest.startswith(numeral):
            number, rest = number + worth, rest.removeprefix(numeral)
    written = to_roman(number)
    return "" if rest else match[1] + (written if match[2].islower() else written.upper()) + match[3]


def renumber_pages(document: EditorDocument, first: str, start: int = 0, end: int | None = None) -> Change:
    """Label the pages of a range in order, from `first`."""
    if not next_label(first):
        raise InputError(tr("Pages cannot be counted on from “{label}”. Give a number, such as 7 or vii.", label=first))
    edits: list[Edit] = []
    pages = list(tags_named(document, "pb", start, end))
    for tag in pages:
        edits += structure.set_attributes(document, tag, {"n": first}).edits
        first = next_label(first)
    if not pages:
        raise Refused(tr("There are no pages to renumber here."))
    return Change(edits)


def renumber_notes(document: EditorDocument, restart: str = "", start: int = 0, end: int | None = None) -> Change:
    """Number the notes of a range from 1, again at each `restart` element (`pb` or `div`).

    Each place and type counts on its own. Marks such as “*” and working comments are left alone.
    """
    notes = list(tags_named(document, "note", start, end))
    counts: dict[tuple[str, str], int] = {}
    edits: list[Edit] = []
    for tag in sorted(
        [*notes, *(tags_named(document, restart, start, end) if restart else ())], key=lambda one: one.start
    ):
        if tag.name != "note":
            if not any(outer.name == "note" for outer in document.ancestors(tag.start)):
                counts = dict.fromkeys(counts, 0)
            continue
        place, kind, mark = (value_of(document.data, tag, name) for name in ("place", "type", "n"))
        numbered = _NUMBERED.fullmatch(mark or "0")
        if numbered and kind != "comment" and (mark or place != "margin"):
            series = place or "foot", kind
            counts[series] = counts.get(series, 0) + 1
            label = f"{numbered[1]}{counts[series]}{numbered[3]}"
            edits += structure.set_attributes(document, tag, {"n": label}).edits
            edits += _renumbered_calls(document, tag, mark, label)
    if not counts:
        raise Refused(tr("There are no numbered notes here."))
    return Change(edits)


def _renumbered_calls(document: EditorDocument, note: Token, old: str, new: str) -> Iterator[Edit]:
    """A note that stands apart has its mark typed in the links that call it."""
    identifier = value_of(document.data, note, "xml:id")
    if not (identifier and old) or old == new:
        return
    call = re.escape(f"#{identifier}").encode() + rb"""["'][^<>]*>(""" + re.escape(old).encode() + rb")</ref>"
    for match in re.finditer(call, document.data):
        yield Edit(*match.span(1), new)


def link_tag(document: EditorDocument, grammar: Grammar, offset: int) -> tuple[Token, str] | None:
    """The element at the caret that can lead somewhere, and the attribute that says where."""
    tag = tag_at(document, offset)
    if tag is None or (tag.name in vocabulary.NOTES and offset >= tag.end):
        return None
    name = next((name for name in vocabulary.LINK_ATTRIBUTES if name in grammar.attributes(tag.name)), None)
    return (tag, name) if name else None


def link(document: EditorDocument, grammar: Grammar, start: int, end: int, target: str, label: str = "") -> Change:
    """Make the selection a link, or redirect the link or name at the caret. With no selection, `label` is its text."""
    start, end = balanced(document, start, end)
    if found := link_tag(document, grammar, start):
        tag, attribute = found
        if start == end or (start, end) == element_of(document, tag).content:
            return structure.set_attributes(document, tag, {attribute: _spelled(grammar, tag.name, attribute, target)})
    allowed = structure.wrappers(document, grammar, start, end)
    for name, attribute in (("ref", "target"), ("link", "linkend"), ("xref", "rid"), ("a", "href")):
        if name in allowed and attribute in grammar.attributes(name) and holds_text(grammar, name):
            values = {attribute: _spelled(grammar, name, attribute, target)}
            if start < end:
                return structure.wrap(document, grammar, start, end, name, values)
            opening = unmarked(MarkupWriter(document, grammar).start_tag(name, values))
            return Change.insertion(start, end, opening, escape(checked_text(label)), f"</{name}>")
    raise Refused(tr("The DTD allows no link here. Select some words within a paragraph."))


def _spelled(grammar: Grammar, element: str, attribute: str, target: str) -> str:
    is_bare = grammar.attributes(element)[attribute].type.startswith("IDREF")
    return target.replace("#", "") if is_bare else target
