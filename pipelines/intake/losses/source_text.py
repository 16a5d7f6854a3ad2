"""A file's bare text, passage by passage, got by patterns alone. Nothing here may call or copy a reader."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from urllib.parse import unquote

from izvod.core.archives import ZIP_ERRORS
from izvod.core.decoding import likely_encoding, wide_encoding
from izvod.pipelines.intake.losses.code_pages import matching_encoding
from izvod.pipelines.intake.losses.comparison import letters_of
from izvod.pipelines.intake.losses.rtf_text import rtf_passages

_TAG = re.compile(r"""<[A-Za-z/!?](?>[^<>=]+|=\s*"[^"<]*"|=\s*'[^'<]*'|=)*>""")
_BLOCK_TAG = re.compile(
    r"<(?=/?(?:\w+:)?(?:p|div|h\d?|li|td|th|tr|v|l|head|note|cell|item|subtitle|term|index)[\s/>])", re.I
)
_SPACING_TAG = re.compile(r"<(?=(?:\w+:)?(?:br|lb|s|tab|line-break)[\s/>])", re.I)
_UNKNOWN_ENTITY = re.compile(r"&[\w.-]+;")
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
_SYMBOLS = r"Symbol\b|W[ie]\w+dings|Zapf"


def source_passages(kind: str, data: bytes, markup: str) -> list[str]:
    """`kind` is the file's format; one that a plug-in reads gives no passages. `markup` only settles the code page."""
    try:
        passages = _ROUTES[kind](data, markup) if kind in _ROUTES else []
    except ZIP_ERRORS:
        # Only a part that the reader had no use for can be damaged, or it would have refused the file.
        return []
    return [passage for passage in passages if passage.strip()]


def _decoded(data: bytes, markup: str) -> str:
    declared = [name.decode() for name in _DECLARED.findall(data[:2000])]
    encoding = wide_encoding(data) or matching_encoding(data, markup, [likely_encoding(data), *declared])
    return data.decode(encoding, "replace")


def _without(names: str, text: str) -> str:
    """`text` without the elements whose names match this pattern."""
    return re.sub(rf"<((?:\w+:)?(?:{names}))(?:\s[^<>]*)?(?<!/)>.*?(?:</\1\s*>|\Z)", "", text, flags=re.S | re.I)


def _untagged(text: str) -> list[str]:
    text = re.sub(r"<!--.*?(?:-->|\Z)|<\?\w.*?\?>|<!DOCTYPE[^<>\[]*\[.*?\]\s*>", "", text, flags=re.S)
    text = re.sub(r"<!\[CDATA\[(.*?)\]\]>", lambda data: html.escape(data[1]), text, flags=re.S)
    text = _SPACING_TAG.sub(" <", _BLOCK_TAG.sub("\0<", text))
    return _UNKNOWN_ENTITY.sub("", html.unescape(_TAG.sub("", text))).split("\0")


def _text(data: bytes, markup: str) -> list[str]:
    return _decoded(data, markup).splitlines()


def _rtf(data: bytes, markup: str) -> list[str]:
    if wide := wide_encoding(data[:64]):
        data = data.decode(wide, "replace").lstrip("\ufeff").encode()
    return rtf_passages(data, markup)


def _html(data: bytes, markup: str) -> list[str]:
    text = re.sub(r"<!--.*?-->", "", _decoded(data, markup), flags=re.S)
    text = re.sub(rf"<(font|span)\b[^<>]*(?:{_SYMBOLS})[^<>]*>[^<]*", "", text, flags=re.I)
    return _untagged(_without("script|style|title|template|rp|math|svg", text))


def _tei(data: bytes, markup: str) -> list[str]:
    return _untagged(_without("teiHeader|facsimile|standOff|sourceDoc", _decoded(data, markup)))


def _fb2(data: bytes, markup: str) -> list[str]:
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = archive.read(next(name for name in archive.namelist() if re.search(r"(?i)(^|/)[^./][^/]*\.fb2$", name)))
    return _untagged(_without("description|binary|stylesheet", _decoded(data, markup)))


def _epub(data: bytes, markup: str) -> list[str]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    listed = "".join(archive.read(name).decode(errors="replace") for name in names if name.lower().endswith(".opf"))
    items = {_value("id", item): item for item in re.findall(r"<(?:\w+:)?item\s[^<>]*>", listed)}
    spine = [items.get(name, "") for name in re.findall(r"""\sidref\s*=\s*["']([^"']*)""", listed)]
    files = [unquote(_value("href", item)).lstrip("./") for item in spine if "nav" not in _value("properties", item)]
    found = (min((name for name in names if f"/{name}".endswith(f"/{file}")), key=len, default="") for file in files)
    return [passage for name in dict.fromkeys(found) if name for passage in _html(archive.read(name), markup)]


def _value(attribute: str, tag: str) -> str:
    found = re.search(rf"""[\s:]{attribute}\s*=\s*(["'])(.*?)\1""", tag)
    return html.unescape(found[2]) if found else ""


def _odt(data: bytes, markup: str) -> list[str]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    text = archive.read("content.xml").decode(errors="replace") if "content.xml" in archive.namelist() else ""
    unprinted = r"tracked-changes|creator|creator-initials|date|note-citation|number|binary-data|title|desc|\S+-source"
    return _untagged(_without(unprinted, text.partition("<office:body")[2].partition(">")[2]))


def _docx(data: bytes, markup: str) -> list[str]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def related(part: str) -> Iterator[tuple[str, str, str]]:
        """The identifier, the kind and the name of each part that this one refers to."""
        folder, file = posixpath.split(part)
        listing = members.get(posixpath.join(folder, "_rels", f"{file}.rels"))
        for tag in re.findall(r"<[^<>]*>", archive.read(listing).decode(errors="replace") if listing else ""):
            name = posixpath.normpath(posixpath.join("/", folder, unquote(_value("Target", tag)))).lstrip("/").lower()
            if name in members:
                yield _value("Id", tag), _value("Type", tag).rpartition("/")[2], name

    main = next((name for _, kind, name in related("") if kind == "officeDocument"), "")
    body = archive.read(members[main]) if main else b""
    passages = _word_part(body)
    references = (tag.decode(errors="replace") for tag in re.findall(rb"erReference\s[^<>]*>", body))
    printed = {_value("id", tag) for tag in references if _value("type", tag) == "default"}
    heads: dict[str, str] = {}
    for identifier, kind, name in related(main):
        if kind in ("footnotes", "endnotes", "comments"):
            passages += _word_part(archive.read(members[name]))
        elif identifier in printed:
            # A running head need only be kept once, and its page number goes to the page.
            lines = (re.sub(r"\d+", " ", line) for line in _word_part(archive.read(members[name])))
            heads |= {letters_of(line): line for line in lines}
        elif kind == "aFChunk" and (route := _INSERTED.get(name.rpartition(".")[2])):
            passages += route(archive.read(members[name]), markup)
    return [*passages, *heads.values()]


def _word_part(data: bytes) -> list[str]:
    if wide := wide_encoding(data[:64]):
        data = data.decode(wide, "replace").encode()
    declared = re.search(rb"""xmlns:?(\w*)=["'][^"']*wordprocessingml/(?:2006/)?main""", data)
    prefix = declared[1] + b":" if declared and declared[1] else b""
    # A fallback repeats its choice, and moved text stands again in its new place.
    pattern = (
        rb"<(?:W(?:t(?: [^<>]*)?(?<!/)>([^<]*)|(tab|br|cr)\b|(p)[ >/]|moveFrom [^<>]*(?<!/)>.*?</WmoveFrom>)"
        rb"|/W(txbxContent)>|mc:Fallback(?: [^<>]*)?(?<!/)>.*?</mc:Fallback>)"
    ).replace(b"W", prefix)
    if re.search(rb'ascii="(?:Symbol"|W[ie]\w+dings)', data):
        data = re.sub(rb'ascii="(?:Symbol"|W[ie]\w+dings)(?:(?!</\w*:?pPr>).)*?</\w*:?r>', b">", data, flags=re.S)
    found = re.findall(pattern, data, re.S)
    text = b"".join([words or (b"\0" if start or end else b" " * bool(space)) for words, space, start, end in found])
    return html.unescape(text.decode(errors="replace")).split("\0")


_Route = Callable[[bytes, str], list[str]]
_INSERTED: dict[str, _Route] = {"txt": _text, "rtf": _rtf, "htm": _html, "html": _html, "xhtml": _html, "docx": _docx}
_ROUTES: dict[str, _Route] = {
    "text": _text,
    "rtf": _rtf,
    "html": _html,
    "tei": _tei,
    "fb2": _fb2,
    "epub": _epub,
    "odt": _odt,
    "docx": _docx,
}
