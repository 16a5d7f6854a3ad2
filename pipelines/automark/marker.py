"""Marks up a formatted document as a whole work."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core.i18n import tr_plural
from izvod.core.workers import collector_paused
from izvod.dtd.markup import FORBIDDEN, LANGUAGE_TAG, escape, skeleton
from izvod.pipelines.automark.links.offers import Offer
from izvod.pipelines.automark.pagination.page_furniture import place_furniture
from izvod.pipelines.automark.rules.rule_set import MarkingRules, load_rules
from izvod.pipelines.automark.structure.headings import HeadingWords
from izvod.pipelines.automark.structure.passes import find_structure
from izvod.pipelines.automark.style_survey import FoundStyle, paragraph_findings, phrase_findings
from izvod.pipelines.automark.units import LETTER, Unit
from izvod.pipelines.automark.writers.blocks import BlockWriter
from izvod.pipelines.automark.writers.divisions import Division, DivisionWriter, nest
from izvod.pipelines.formatted import Document, Notice

if TYPE_CHECKING:
    from izvod.repository.describing import Card

_LONGEST_TITLE = 300
_MOST_PEERS = 3
"""With more divisions than this a file is a collection, which its first heading does not name."""
_PLACEHOLDER = re.compile(r"(?:untitled|безымянный|без имени|без названия)[\s\d-]*", re.IGNORECASE)
_APPARATUS = ("commentary", "index", "bibliography")


@dataclass
class Marked:
    """A work's markup, with the files that it names and what a person should look at."""

    markup: str
    files: dict[str, bytes | Path] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    """Doubtful links, which were not made."""
    title: str = ""
    author: str = ""
    language: str = ""
    verbatim: bytes = b""
    """The file itself, where it was valid markup already."""
    card: "Card | None" = None
    """What the header of a TEI file says."""

    @property
    def data(self) -> bytes:
        """The work as it is to be stored."""
        return self.verbatim or self.markup.encode()


def mark(document: Document, rules: MarkingRules | None = None, *, title: str = "", link: bool = True) -> Marked:
    """Markup for `document`, which is left as it was.

    `title` serves where it has none of its own. Pass `link=False` to leave links until the work is in its book.
    """
    return mark_and_survey(document, rules or load_rules(), title, link)[0]


@collector_paused()
def mark_and_survey(document: Document, rules: MarkingRules, title: str, link: bool) -> tuple[Marked, list[FoundStyle]]:
    """`mark`, with each style and look of the document and what it became."""
    language = document.language.partition("-")[0].lower()
    if not LANGUAGE_TAG.fullmatch(language):
        language = _guess_language(document)
    writer = BlockWriter(document, rules, language)
    units = writer.maker.units(document.blocks)
    read = [(unit.format, unit) for unit in units if unit.text]
    units, notices = find_structure(units, rules)
    place_furniture(units)
    body = nest(units)
    title = _one_line(_title(document, units, body, rules) or title)
    author = _one_line(next((unit.text for unit in body.units[:5] if unit.role == "byline"), document.author))
    markup = skeleton(title, "\n".join(DivisionWriter(writer, units).content(body)), language)
    if author:
        markup = markup.replace("</titleStmt>", f"<author>{escape(author)}</author></titleStmt>", 1)
    notices = [*document.notices, *notices, *writer.inline.notices]
    markup, illegal = FORBIDDEN.subn("\ufffd", markup)
    if illegal:
        message = tr_plural(
            "{count} control character, which XML cannot hold, was replaced by �.",
            "{count} control characters, which XML cannot hold, were replaced by �.",
            count=illegal,
        )
        notices.append(Notice("control-character", message))
    findings = paragraph_findings(read) + phrase_findings(writer.inline)
    marked = Marked(markup, dict(document.files), notices, [], title, author, language)
    if link and rules.find["links"] and _may_link(markup):
        from izvod.pipelines.automark.links.linker import link_works

        linked = link_works({"": markup}, rules)
        marked.markup, marked.offers = linked.texts.get("", markup), linked.offers
    return marked, findings


def _may_link(markup: str) -> bool:
    return any(sign in markup for sign in ('<pb n="', 'type="index"', 'type="commentary"'))


def _one_line(text: str) -> str:
    return FORBIDDEN.sub("\ufffd", " ".join(text.split()))[:_LONGEST_TITLE]


def _guess_language(document: Document) -> str:
    """Russian, unless the text opens with no Cyrillic at all: then it is not known."""
    sample = "".join(getattr(block, "text", "") for block in document.blocks[:50])
    return "ru" if re.search("[а-яА-Я]", sample) or not re.search("[^\\W\\d_]", sample) else ""


def _title(document: Document, units: list[Unit], body: Division, rules: MarkingRules) -> str:
    """What is printed comes before the file's properties, which often outlive the text they were written for."""
    printed = [unit.text for unit in units[:50] if unit.role == "title"]
    if printed:
        return printed[0]
    own = [inner.heading for inner in body.inner if inner.heading and inner.heading.division not in _APPARATUS]
    if len(own) == 1 and sum(len(unit.text) for unit in body.units) < 100 and LETTER.search(own[0].text):
        return own[0].text
    displayed = next((unit.text for unit in units[:50] if unit.hint == "title"), "")
    stated = "" if _PLACEHOLDER.fullmatch(document.title) else document.title
    return displayed or stated or ("" if len(own) > _MOST_PEERS else _opening_words(units, rules))


def _opening_words(units: list[Unit], rules: MarkingRules) -> str:
    """What a work with no title is known by: its first heading, a line set like one, or its first verse."""
    worded = (unit for unit in units[:50] if LETTER.search(unit.text) and unit.role not in ("epigraph", "source"))
    first, second = next(worded, None), next(worded, None)
    if first is None or HeadingWords(rules).opens_division(first.text):
        return ""
    if first.role == "verse":
        return first.text.rstrip(" ,;:.…—–-") + "…"
    alone = second and (first.text.isupper() or (second.gap and first.text[0].isupper() and first.text[-1].isalpha()))
    return (
        first.text if first.role == "heading" or (first.role == "paragraph" and alone and len(first.text) < 60) else ""
    )
