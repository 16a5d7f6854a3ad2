"""Reads the corpus's TEI into stocks of prose, verse, plays and titles, and its styled Word files into paragraphs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from izvod.core import InputError
from izvod.pipelines.formatted import Document
from izvod.pipelines.readers import read

# The works that corpus/books is scored against are kept out, so that their scores mean something.
_HELD_OUT = re.compile("godunov|kamenniy|revizor|vishnevyi|detstvo|sevastopol_v_mae|dvoinik|zhivoj_trup")
# Drafts, plans and plays whose TEI calls every line a paragraph.
_NOT_PROSE = re.compile("variant|plan|konspekt|zapisi|vlast_tmy|vinokur|aggee|neverujuschij|stihi|kniga_dlja|settings")
_BLOCKS = {
    "head": "heading",
    "speaker": "speaker",
    "stage": "stage",
    "l": "verse",
    "p": "paragraph",
    "castItem": "cast",
}
_LARGEST_WORD_FILE = 400_000


class Line(NamedTuple):
    """A paragraph or a line of verse, with its right label."""

    label: str
    text: str
    opens_stanza: bool = False


@dataclass
class Stock:
    prose: list[list[str]] = field(default_factory=list)
    verse: list[list[str]] = field(default_factory=list)
    plays: list[list[Line]] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    word_files: list[Document] = field(default_factory=list)


def read_stock(corpus: Path) -> Stock:
    stock = Stock()
    for path in sorted(corpus.glob("tei/*/*.xml")):
        text = etree.parse(path, etree.XMLParser(recover=True)).find("{*}text")
        if _HELD_OUT.search(path.name) or text is None:
            continue
        etree.strip_elements(text, *(f"{{*}}{name}" for name in ("note", "reg", "sic", "rdg", "gap")), with_tail=False)
        lines = list(_lines(text))
        for is_verse, run in groupby(lines, lambda line: line.label == "verse"):
            if is_verse and len(verse := [line.text for line in run]) >= 8:
                stock.verse += [verse[start : start + 120] for start in range(0, min(len(verse) - 7, 240), 120)]
        if sum(line.label == "speaker" for line in lines) > 20:
            stock.plays.append(lines)
        elif not _NOT_PROSE.search(path.name):
            if len(prose := [line.text for line in lines if line.label == "paragraph"]) > 40:
                stock.prose.append(prose)
            headings = (re.sub(r"^(?:ГЛАВА )?[\W\dIVXL]*", "", line.text) for line in lines if line.label == "heading")
            stock.titles += [title.rstrip(".").capitalize() for title in headings if 4 < len(title) < 70]
    for path in sorted(corpus.glob("docx/*/*.docx")):
        try:
            stock.word_files += [read(path)] if path.stat().st_size < _LARGEST_WORD_FILE else []
        except InputError:
            continue
    return stock


def _lines(element: etree._Element) -> Iterator[Line]:
    for child in element.iterchildren("{*}*"):
        label = _BLOCKS.get(etree.QName(child).localname)
        if not label:
            yield from _lines(child)
        elif text := " ".join("".join(child.itertext()).split()):
            rend = child.get("rend", "left") if label == "paragraph" else "left"
            if rend in ("left", "v"):
                first = element.tag.endswith("lg") and child.getprevious() is None
                yield Line("verse" if rend == "v" else label, text, first)
