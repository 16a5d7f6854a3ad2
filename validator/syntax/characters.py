"""Faults of single characters and references in an ill-formed text."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator
from html.entities import html5

from izvod.core.i18n import tr
from izvod.dtd.markup import escape
from izvod.dtd.text.tokens import NAME, PREDEFINED, character_of
from izvod.validator import codes
from izvod.validator.problems import Finding, replacement

_CONTROLS = bytes(set(range(32)) - {9, 10, 13})
_FORBIDDEN = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]+|\xef\xbf[\xbe\xbf]")
_REFERENCE = re.compile(
    rb"&(?!(?:amp|lt|gt|quot|apos);)(?:(?:#x(?P<hex>[0-9A-Fa-f]+)|#(?P<decimal>\d+)|(?P<name>%b))(?P<stop>;)?)?" % NAME
)
_SECTION_END = re.compile(rb"\]\]>")


def forbidden_characters(data: bytes) -> Iterator[Finding]:
    # The pattern is slow over megabytes, so quicker searches first tell whether there is anything to find.
    if len(data.translate(None, _CONTROLS)) == len(data) and b"\xef\xbf" not in data:
        return
    for match in _FORBIDDEN.finditer(data):
        number = f"U+{ord(match[0].decode()[0]):04X}"
        # Word's line and page breaks part words, so a space must stay in their place.
        is_break = match[0][0] in b"\x0b\x0c"
        fix = replacement(tr("Replace it with a space") if is_break else tr("Delete it"), *match.span(), " " * is_break)
        message = tr("The invisible character {number} is not allowed in XML.", number=number)
        yield Finding(codes.CHARACTER_FORBIDDEN, message, *match.span(), number, (fix,))


def faulty_references(data: bytes, opaque: list[int], entities: Collection[str]) -> Iterator[Finding]:
    """`opaque` holds the starts and ends, by turns, of the stretches in which nothing is markup."""
    for match in _REFERENCE.finditer(data):
        if bisect_right(opaque, match.start()) % 2 == 0 and (finding := _judge(match, entities)):
            yield finding
    for match in _SECTION_END.finditer(data):
        start = match.start()
        if bisect_right(opaque, start) % 2 == 0 and not _in_tag(data, start):
            fix = replacement(tr("Write {text}", text="]]&gt;"), *match.span(), "]]&gt;")
            yield Finding(codes.CHARACTER_FORBIDDEN, tr("In text, “]]>” is written ]]&gt;."), *match.span(), "", (fix,))


def _in_tag(data: bytes, offset: int) -> bool:
    return data.rfind(b"<", 0, offset) > data.rfind(b">", 0, offset)


def _judge(match: re.Match[bytes], entities: Collection[str]) -> Finding | None:
    start, end = match.span()
    name = (match["name"] or b"").decode()
    escaping = replacement(tr("Write {text}", text="&amp;"), start, start + 1, "&amp;")
    if not match["stop"]:
        if name in PREDEFINED or name in entities or (not name and _is_character(match)):
            ending = replacement(tr("Add “;”"), end, end, ";")
            message = tr("{text} lacks the “;” at its end.", text=match[0].decode())
            return Finding(codes.AMPERSAND_BARE, message, start, end, name, (ending, escaping))
        return Finding(codes.AMPERSAND_BARE, tr("In text, “&” is written &amp;."), start, start + 1, "", (escaping,))
    if not name:
        if _is_character(match):
            return None
        message = tr("{text} stands for a character that is not allowed in XML.", text=match[0].decode()[:20])
        return Finding(
            codes.CHARACTER_FORBIDDEN, message, start, end, "", (replacement(tr("Delete it"), start, end, ""),)
        )
    if name in entities:
        return None
    if character := html5.get(f"{name};"):
        message = tr("&{name}; is not declared here. Type “{character}” itself.", name=name, character=character)
        fix = replacement(
            tr("Change to “{text}”", text=character), start, end, escape(character).replace('"', "&quot;")
        )
        return Finding(codes.ENTITY_UNDECLARED, message, start, end, name, (fix,))
    message = tr("&{name}; is not declared. Type the character itself, or declare it in the DTD.", name=name)
    return Finding(codes.ENTITY_UNDECLARED, message, start, end, name, (escaping,))


def _is_character(match: re.Match[bytes]) -> bool:
    digits = (match["hex"] or match["decimal"] or b"").lstrip(b"0")
    return 0 < len(digits) < 9 and character_of(("#x" if match["hex"] else "#") + digits.decode()) is not None
