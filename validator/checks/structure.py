"""Checks a work's required parts, notes, empty elements, dates and pictures."""

import os
import re
from collections.abc import Collection, Iterator
from datetime import date
from itertools import chain
from pathlib import Path
from urllib.parse import unquote

from izvod.core.i18n import tr
from izvod.dtd.markup import TEI_NAMESPACE, XML_ID, Target, quote_name
from izvod.dtd.parser import Element, written_name
from izvod.dtd.text.parsed import plain_text
from izvod.validator import codes
from izvod.validator.codes import Layer
from izvod.validator.document import BuiltinCheck, CheckedDocument
from izvod.validator.problems import Finding, replacement
from izvod.validator.suggestions import nearest

_WORDED = (
    "p", "l", "head", "div", "hi", "note", "item", "speaker", "stage", "quote", "epigraph", "emph", "foreign", "q",
    "persName", "placeName", "name", "term", "bibl", "formula", "signed", "salute", "dateline", "castItem", "role",
)  # fmt: skip
_ANY_EMPTY = re.compile(rb"<(?:%b)(?:\s[^>]*+|/)?>(?:(?<=/>)|\s*+</)" % "|".join(_WORDED).encode())
_DATE = re.compile(r"(?:(?P<year>-?\d{4})|-)(?:-(?P<month>\d\d)(?:-(?P<day>\d\d)(?:T\d\d:\d\d:\d\d\S*)?)?)?")


def check_parts(document: CheckedDocument) -> Iterator[Finding]:
    root = document.root
    if not root.nsmap:
        offset = document.tag(root).name_span[1]
        markup = f'xmlns="{TEI_NAMESPACE}"'
        fix = replacement(tr("Add “{text}”", text="xmlns"), offset, offset, f" {markup}")
        yield document.finding(
            codes.NAMESPACE_MISSING, tr("<TEI> needs {markup}.", markup=markup), root, subject="", fixes=[fix]
        )
    title = root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt/{*}title")
    if title is not None and not plain_text(title):
        yield document.finding(codes.TITLE_EMPTY, tr("The title is empty. Type the work's title here."), title)
    if (text := root.find("{*}text")) is not None and _is_blank(text):
        yield document.finding(codes.WORK_EMPTY, tr("The work has no text yet."), text)


def check_empty_elements(document: CheckedDocument) -> Iterator[Finding]:
    text = document.root.find("{*}text")
    # Asking every element is slow, and a search of the bytes usually shows that there is no need.
    if (
        text is None
        or not _ANY_EMPTY.search(document.data, max(0, document.data.find(b"</teiHeader>")))
        or _is_blank(text)
    ):
        return
    for element in text.iter(*(f"{{*}}{name}" for name in _WORDED)):
        if len(element) or (element.text or "").strip(" \t\r\n"):
            continue
        name, tag = written_name(element), document.tag(element)
        # Links may lead to an element with an id. The space inside an inline element still parts two words.
        fixes = (
            []
            if element.get(XML_ID)
            else [replacement(tr("Delete it"), tag.start, tag.end_tag()[1], " " if element.text else "")]
        )
        message = tr("<{name}> is empty. Fill it or delete it.", name=name)
        yield document.finding(
            codes.ELEMENT_EMPTY, message, element, subject=f"{name} {_landmark(element)}".rstrip(), fixes=fixes
        )


def check_notes(document: CheckedDocument) -> Iterator[Finding]:
    """A work that only holds notes is called from other works, so its notes need no more than an id."""
    sections = [div for div in document.elements("div") if div.get("type") in ("notes", "commentary")]
    if not sections:
        return
    called = {word.rpartition("#")[2] for _, _, value in document.links for word in value.split()}
    for section in sections:
        notes = [note for note in section.iterchildren("{*}note") if note.get("type") != "comment"]
        before = section.itersiblings("{*}div", "{*}p", "{*}lg", preceding=True)
        follows_text = any(True for _ in chain(before, section.iterancestors("{*}back")))
        has_own_text = section.get("type") == "notes" and follows_text
        is_called_here = has_own_text or any(note.get(XML_ID) in called for note in notes)
        for note in notes:
            own = note.get(XML_ID)
            if note.get("target") or own in called or (own and not is_called_here):
                continue
            if own:
                message = tr('Nothing calls this note. Put <ref type="note" target="#{id}"> in the text.', id=own)
            else:
                message = tr("Nothing can call this note. Give it an xml:id or a target.")
            yield document.finding(codes.NOTE_UNCALLED, message, note, subject=own or plain_text(note, limit=40))


def check_dates(document: CheckedDocument) -> Iterator[Finding]:
    for element in document.elements("date"):
        for attribute in ("when", "from", "to"):
            if (value := element.get(attribute)) and not _is_date(value.strip()):
                parts = re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", value)
                meant = [f"{parts[3]}-{parts[2]:0>2}-{parts[1]:0>2}"] if parts else []
                message = tr("“{value}” is not a date. Write it as 1837, 1837-01 or 1837-01-29.", value=value)
                yield document.finding_in_value(
                    codes.DATE_MALFORMED, message, element, attribute, meant=filter(_is_date, meant)
                )


def check_pictures(document: CheckedDocument) -> Iterator[Finding]:
    named = [(element, "url") for element in document.elements("graphic")]
    named += [(element, "facs") for element in document.elements("pb") if element.get("facs")]
    folder = document.rules.sources.folder
    if not named or not (document.surroundings or folder):
        return
    attached = document.surroundings.attachments(document.name) if document.surroundings else None
    for element, attribute in named:
        value = element.get(attribute)
        if value is None or value.startswith("#") or Target.parse(value).url:
            continue
        name = unquote(value)
        if attached is not None:
            if name in attached:
                continue
            others: Collection[str] = attached
            message = tr("“{file}” is not attached to this work. Attach it, or correct the name.", file=name)
        elif folder and not _lies_in(folder, name):
            others = [path.name for path in folder.glob("*.*")] if attribute == "url" and "/" not in name else ()
            message = tr("“{file}” is not in the document's folder. Put it there, or correct the name.", file=name)
        else:
            continue
        code = codes.PICTURE_MISSING if attribute == "url" else codes.SCAN_MISSING
        yield document.finding_in_value(code, message, element, attribute, meant=map(quote_name, nearest(name, others)))


def _lies_in(folder: Path, name: str) -> bool:
    path = Path(os.path.normpath(folder.absolute() / name))
    return path.is_relative_to(os.path.normpath(folder.absolute())) and os.path.isfile(path)  # noqa: PTH113 (never raises)


def _is_blank(text: Element) -> bool:
    return not any(piece.strip() for piece in text.itertext()) and next(text.iter("{*}graphic"), None) is None


def _landmark(element: Element) -> str:
    """Words that tell an empty element from others, and stay the same while the text above it changes."""
    previous = element.getprevious()
    near = previous if previous is not None and isinstance(previous.tag, str) else element.getparent()
    return element.get(XML_ID) or ("" if near is None else plain_text(near, limit=30))


def _is_date(value: str) -> bool:
    match = _DATE.fullmatch(value)
    if not match or value == "-":
        return False
    try:
        date(2000, int(match["month"] or 1), int(match["day"] or 1))  # a leap year: the Julian calendar has more
    except ValueError:
        return False
    return True


PARTS = BuiltinCheck(Layer.STRUCTURE, check_parts)
EMPTY_ELEMENTS = BuiltinCheck(Layer.STRUCTURE, check_empty_elements)
NOTES = BuiltinCheck(Layer.STRUCTURE, check_notes)
DATES = BuiltinCheck(Layer.STRUCTURE, check_dates)
PICTURES = BuiltinCheck(Layer.STRUCTURE, check_pictures)
