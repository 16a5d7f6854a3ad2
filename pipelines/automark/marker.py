"""The marker's passes, in order."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.blocks import BlockWriter
from izvod.pipelines.automark.divisions import DivisionWriter, nest
from izvod.pipelines.automark.inline import LANGUAGE_TAG
from izvod.pipelines.automark.rules import Rules, load_rules
from izvod.pipelines.automark.units import Unit
from izvod.pipelines.automark.verse import find_verse
from izvod.pipelines.formatted import Document, Notice

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class Marked:
    """A work's markup, with the files that it names and what a person should look at."""

    markup: str
    files: dict[str, bytes | Path] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    title: str = ""
    author: str = ""
    language: str = ""
    verbatim: bytes = b""
    """The file itself, where it was valid markup already."""


def mark(document: Document, rules: Rules | None = None, *, title: str = "") -> Marked:
    """Markup for `document`, which is left as it was. `title` serves where it has none of its own."""
    rules = rules or load_rules()
    language = document.language.partition("-")[0].lower()
    if not LANGUAGE_TAG.fullmatch(language):
        language = "ru"
    writer = BlockWriter(document, rules, language)
    units: list[Unit] = find_verse(writer.maker.units(document.blocks))
    for unit in units:
        unit.role = unit.role or unit.hint or "paragraph"
    body = "\n".join(DivisionWriter(writer, units).content(nest(units)))
    title = document.title or title
    markup = _NOT_XML.sub("\ufffd", skeleton(title, body, language))
    return Marked(
        markup, dict(document.files), document.notices + writer.inline.notices, title, document.author, language
    )
