"""Converts a work's markup to a Word file, and the returned file back to markup."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from izvod.core.errors import InputError, Refused
from izvod.core.i18n import later, later_plural, tr, tr_plural
from izvod.core.progress import SILENT, Progress
from izvod.core.workers import collector_paused
from izvod.dtd.encoding import XmlText, decode, encode
from izvod.dtd.grammar import Grammar, load_grammar
from izvod.dtd.markup import XML_LANG
from izvod.dtd.parser import local_name, parse
from izvod.dtd.sources import NO_SOURCES, Sources
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tree import parse_tree
from izvod.pipelines.formatted.model import Document, Notice
from izvod.pipelines.word.round_trip.checks import disagreement, is_same_text, not_returning
from izvod.pipelines.word.round_trip.export import Pictures, no_pictures, show
from izvod.pipelines.word.round_trip.lines import WordStory, lay_out
from izvod.pipelines.word.round_trip.merger import Merger
from izvod.pipelines.word.writers import write_document

SUFFIXES = (".docx", ".rtf")

_STAMP = re.compile("izvod1-([0-9a-f]{64})(?:-([0-9a-f-]{32,36}))?")
_ALWAYS = later(
    "Words, type (italic, bold…), paragraphs, stanzas, notes, comments and table rows come back from Word. "
    "Fonts, colours, alignment, indents, new pictures and new links do not."
)
_LIMITS = {
    "pb": later_plural(
        "The text has {count} page break, shown as ⟦38⟧. Page breaks can be moved, renumbered or added, "
        "but not deleted.",
        "The text has {count} page breaks, shown as ⟦38⟧. Page breaks can be moved, renumbered or added, "
        "but not deleted.",
    ),
    "ref": later_plural(
        "{count} link keeps its target, which cannot be changed in Word.",
        "{count} links keep their targets, which cannot be changed in Word.",
    ),
    "choice": later_plural(
        "{count} place with corrections or variants shows only the printed or main reading.",
        "{count} places with corrections or variants show only the printed or main reading.",
    ),
    "graphic": later_plural(
        "{count} picture can be neither changed nor deleted in Word.",
        "{count} pictures can be neither changed nor deleted in Word.",
    ),
    "formula": later_plural("{count} formula is shown as TeX.", "{count} formulas are shown as TeX."),
    "fw": later_plural(
        "{count} running head or index entry is kept, but not shown, so it cannot be proofread.",
        "{count} running heads or index entries are kept, but not shown, so they cannot be proofread.",
    ),
    "item": later_plural(
        "{count} list label is kept, but not shown, so it cannot be proofread.",
        "{count} list labels are kept, but not shown, so they cannot be proofread.",
    ),
    "note": later_plural(
        "{count} note within a note is kept, but shown only as ⟦*⟧, so it cannot be proofread.",
        "{count} notes within notes are kept, but shown only as ⟦*⟧, so they cannot be proofread.",
    ),
}


class AnotherText(Refused):
    """A Word file has too little in common with a work to be its corrected copy."""


@dataclass(frozen=True)
class WorkMarkup:
    """A work's text as it is stored, with what is needed to read and show it."""

    data: bytes
    name: str = ""
    sources: Sources = NO_SOURCES
    pictures: Pictures = no_pictures
    work: str = ""
    """The work's permanent identifier; empty for a loose file."""


@dataclass(frozen=True)
class ExportOrigin:
    """The work and version that an exported file says it was made from."""

    sha256: str = ""
    work: str = ""


@dataclass(frozen=True)
class ReturnedWork:
    """A work's markup with the changes made in Word."""

    data: bytes
    notices: list[Notice]


@dataclass(frozen=True)
class _LaidOutWork:
    form: XmlText
    grammar: Grammar
    story: WordStory
    title: str
    language: str


def limits_of(markup: WorkMarkup) -> list[Notice]:
    """What of this work cannot be seen or changed in Word, to be said before it is exported."""
    root = parse(markup.data, name=markup.name, sources=markup.sources)
    counts: Counter[str] = Counter()
    for element in root.iterfind("{*}text//*"):
        kind = local_name(element)
        outer = element.iterancestors("{*}note")
        if kind == "note":
            counts[kind] += any(one.get("place") or one.get("type") == "comment" for one in outer)
        else:
            counts[{"app": "choice", "index": "fw"}.get(kind, kind)] += kind != "item" or "n" in element.attrib
    found = [Notice(kind, tr_plural(*forms, count=counts[kind])) for kind, forms in _LIMITS.items() if counts[kind]]
    return [Notice("formatting", tr(_ALWAYS)), *found]


@collector_paused()
def to_word(markup: WorkMarkup, path: Path) -> None:
    """Write the work as DOCX or RTF. The file remembers which work and which text it was made from."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(tr("{file} must end in one of: {suffixes}.", file=path, suffixes=", ".join(SUFFIXES)))
    opened = _open(markup)
    stamp = "-".join(filter(None, ["izvod1", hashlib.sha256(markup.data).hexdigest(), markup.work]))
    document = Document(title=opened.title, language=opened.language, keywords=stamp)
    document.blocks = show(opened.story, document, markup.pictures)
    write_document(document, path)


def origin_of(document: Document) -> ExportOrigin:
    stamp = _STAMP.search(document.keywords)
    return ExportOrigin(stamp[1], stamp[2] or "") if stamp else ExportOrigin()


def from_word(
    document: Document, base: WorkMarkup, progress: Progress = SILENT, *, force: bool = False
) -> ReturnedWork:
    """`base`, the markup that was exported, with the changes that `document` shows. With none, the very same bytes."""
    progress.start(tr("Comparing with the exported version"))
    work = _open(base)
    if not force and not is_same_text(work.story, document):
        raise AnotherText(tr("The Word file holds another text: it has little in common with {name}.", name=base.name))
    notices = [*document.notices, *not_returning(document, work.story)]
    merger = Merger(work.grammar, work.form.newline, progress)
    merger.merge(work.story, document.blocks)
    notices += merger.report.notices
    text = work.story.root.source()
    if text == work.form.text:
        return ReturnedWork(base.data, notices)
    encoded = encode(text, work.form)
    notices += [Notice("encoding", encoded.notice)] if encoded.notice else []
    result = show(_open(replace(base, data=encoded.data)).story, Document(), no_pictures)
    return ReturnedWork(encoded.data, [*notices, *disagreement(result, document.blocks, merger.report.letters_apart)])


def _open(markup: WorkMarkup) -> _LaidOutWork:
    name, sources = markup.name, markup.sources
    root = parse(markup.data, name=name, sources=sources)
    form, grammar = decode(markup.data, name), load_grammar(sources.dtd, sources)
    text = root.find("{*}text")
    if text is None:
        raise InputError(tr("{file} is not a work in TEI: it has no text element.", file=name))
    tree = parse_tree(form.text)
    title = next((one for statement in tree.descendants("titleStmt") for one in statement.elements("title")), None)
    words = one_line(title.source().encode()) if title else ""
    return _LaidOutWork(form, grammar, lay_out(tree, grammar), words, text.get(XML_LANG, ""))
