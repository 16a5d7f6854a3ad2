"""Queries for a colleague. Each is a working comment in the text, so it travels with its words and its versions."""

import re
from dataclasses import dataclass
from urllib.parse import unquote

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import FORBIDDEN, escape, quote_name
from izvod.editor.apparatus import insert_note
from izvod.editor.document import Document
from izvod.editor.edits import Edit
from izvod.editor.proofing.book import surroundings
from izvod.editor.proofing.sheets import COMMENT, sheet_at, sheets_of, wording
from izvod.editor.prose import Prose
from izvod.editor.snapshot import Snapshot
from izvod.editor.tokens import OPAQUE, scan, value_of

_QUERY = re.compile(rb"<(?:" + OPAQUE + rb")|" + COMMENT, re.DOTALL)
_REST_OF_WORD = re.compile(r"[\w\u0301]*")


@dataclass(frozen=True)
class Query:
    path: str
    line: int
    column: int
    page: str
    author: str
    text: str
    context: str
    """The words before it."""


def queries(path: str, data: bytes) -> list[Query]:
    if not (matches := _comments(data)):
        return []
    snapshot, sheets, found = Snapshot(data), sheets_of(data), []
    for match in matches:
        sheet = sheets[sheet_at(sheets, match.start())]
        running = wording(data[sheet.start : match.start()]).text.partition("\0")[0].rstrip()
        author = unquote(value_of(data, next(scan(data, match.start())), "resp").removeprefix("#"))
        context = surroundings(running, len(running), len(running))[0]
        found.append(Query(path, *snapshot.position(match.start()), sheet.label, author, _text(match), context))
    return found


def leaving(document: Document, grammar: Grammar, offset: int, text: str, author: str) -> list[Edit]:
    """The edits that leave a query after the word at `offset`."""
    if document.token_around(offset) is None and document.data.rfind(b"&", max(0, offset - 10), offset) < 0:
        rest = _REST_OF_WORD.match(document.data[offset : offset + 80].decode(errors="ignore"))
        offset += len(rest[0].encode()) if rest else 0
    values = {"type": "comment"} | ({"resp": quote_name(author)} if author else {})
    change = insert_note(document, grammar, offset, values)
    (edit,), (inside, _) = change.edits, change.selection or (0, 0)
    written, cut = edit.text.encode(), inside - edit.start
    words = escape(FORBIDDEN.sub("", text.strip()))
    return [Edit(edit.start, edit.end, written[:cut].decode() + words + written[cut:].decode())]


def removing(snapshot: Snapshot, query: Query) -> list[Edit]:
    offset = snapshot.offset(query.line, query.column)
    for match in _comments(snapshot.data):
        if match.start() == offset and _text(match) == query.text:
            return [Edit(*match.span())]
    raise Refused(tr("The text has changed meanwhile. Try again."))


def _comments(data: bytes) -> list[re.Match[bytes]]:
    return [match for match in _QUERY.finditer(data) if match["words"] is not None] if b"comment" in data else []


def _text(comment: re.Match[bytes]) -> str:
    return " ".join(Prose(comment["words"], in_order=True).text.split())
