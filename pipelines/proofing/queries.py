"""Queries for a colleague. Each is a working comment in the text, so it travels with its words and its versions."""

from dataclasses import dataclass
from urllib.parse import unquote

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.elements import ElementRole
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.snapshot import Snapshot
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.dtd.text.views import ASIDE_MARK, IN_ORDER
from izvod.pipelines.proofing.book import surroundings
from izvod.pipelines.proofing.sheets import printed_text, sheet_at, sheets_of


@dataclass(frozen=True)
class ProofQuery:
    path: str
    line: int
    column: int
    page: str
    author: str
    text: str
    context: str
    """The words before it."""


def queries(path: str, data: bytes) -> list[ProofQuery]:
    if not (comments := _comments(data)):
        return []
    snapshot, sheets, found = Snapshot(data), sheets_of(data), []
    for note in comments:
        sheet = sheets[sheet_at(sheets, note.start)]
        running = printed_text(data[sheet.start : note.start]).text.partition(ASIDE_MARK)[0].rstrip()
        author = unquote(note.get("resp").removeprefix("#"))
        context = surroundings(running, len(running), len(running))[0]
        found.append(ProofQuery(path, *snapshot.position(note.start), sheet.label, author, _text(data, note), context))
    return found


def removing(snapshot: Snapshot, query: ProofQuery) -> list[Edit]:
    offset = snapshot.offset(query.line, query.column)
    for note in _comments(snapshot.data):
        if note.start == offset and _text(snapshot.data, note) == query.text:
            return [Edit(note.start, note.end)]
    raise Refused(tr("The text has changed meanwhile. Try again."))


def _comments(data: bytes) -> list[ElementNode]:
    notes = parse_tree(data).descendants("note") if b"comment" in data else ()
    # In an ill-formed text a note may seem to run on to another element's end tag.
    return [note for note in notes if note.role is ElementRole.COMMENT and note.end_tag.startswith("</note")]


def _text(data: bytes, note: ElementNode) -> str:
    return one_line(data, note.content_start, note.content_end, IN_ORDER)
