"""An XML file's bytes as text and back, keeping its encoding, byte-order mark and line ends."""

import codecs
import re
from dataclasses import dataclass

from izvod.core.decoding import BYTE_ORDER_MARKS, is_utf8
from izvod.core.i18n import tr
from izvod.dtd.errors import EncodingError
from izvod.dtd.text.tokens import ATTRIBUTE, ENTITY, scan

_ALIASES = {"x-mac-cyrillic": "mac-cyrillic", "iso-10646-ucs-2": "utf-16", "ucs-2": "utf-16", "win-1251": "cp1251"}
_USUAL_START = b'<?xml version="1.0" encoding="UTF-8"?>'
_PYTHON_ONLY = {"unicode-escape", "raw-unicode-escape", "idna", "punycode", "undefined", "charmap", "utf-8-sig"}
DECLARED = re.compile(rb"""\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']""")
"""The start of an XML declaration, with the name of its encoding as group 1."""
_SEVERAL_UTF8_LETTERS = re.compile(rb"(?:[\x00-\x7f]*+[\xc2-\xf4][\x80-\xbf]+){3}")


@dataclass(frozen=True)
class XmlText:
    """A file's text with its line ends untouched, and how it was stored."""

    text: str
    encoding: str = "utf-8"
    bom: bool = False

    @property
    def newline(self) -> str:
        """The line end that most lines have."""
        both = self.text.count("\r\n")
        counts = {"\n": self.text.count("\n") - both, "\r\n": both, "\r": self.text.count("\r") - both}
        return max(counts, key=counts.__getitem__)


@dataclass(frozen=True)
class EncodedXml:
    """The bytes to write. `notice` says what was done to keep characters that the encoding lacks."""

    data: bytes
    form: XmlText
    notice: str = ""


def codec_of(label: str) -> str:
    """Python's name for the encoding that a declaration calls `label`, or "" if there is none."""
    try:
        name = codecs.lookup(_ALIASES.get(label.lower(), label)).name
        "<".encode(name)
    except (LookupError, UnicodeError):
        return ""
    return "" if name in _PYTHON_ONLY else name


def declared_encoding(document: bytes | str) -> str:
    """The encoding that the XML declaration names, as written."""
    head = document[:400]
    match = DECLARED.match(head.encode(errors="replace") if isinstance(head, str) else head)
    return match[1].decode() if match else ""


def agrees(label: str, encoding: str) -> bool:
    """Whether a declaration that says `label` is true of bytes in `encoding`."""
    return codec_of(label) in (encoding, encoding.removesuffix("-le").removesuffix("-be"))


def declares_utf8(document: bytes | str) -> bool:
    """Whether the XML declaration names UTF-8, or no encoding at all."""
    return agrees(declared_encoding(document) or "utf-8", "utf-8")


def detect(data: bytes, name: str = "") -> tuple[str, bool]:
    """The encoding and whether a byte-order mark opens the file. Evidence in the bytes outweighs the declaration."""
    if data.startswith(_USUAL_START):
        return "utf-8", False
    for encoding, mark in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding, True
    for encoding in BYTE_ORDER_MARKS:
        if encoding != "utf-8" and data.startswith("<".encode(encoding)):
            return encoding, False
    label = declared_encoding(data)
    encoding = codec_of(label) if label else "utf-8"
    if not encoding:
        raise EncodingError(
            tr("The encoding “{encoding}” is not known. Correct its name in the first line.", encoding=label), name
        )
    if encoding.startswith(("utf-8", "utf-16", "utf-32")) or (_SEVERAL_UTF8_LETTERS.match(data) and is_utf8(data)):
        return "utf-8", False
    return encoding, False


def decode(data: bytes, name: str = "", encoding: str = "") -> XmlText:
    """The text of an XML file. `encoding` overrides what the file says of itself."""
    if encoding:
        encoding = codec_of(encoding) or "utf-8"
        bom = encoding in BYTE_ORDER_MARKS and data.startswith(BYTE_ORDER_MARKS[encoding])
    else:
        encoding, bom = detect(data, name)
    body = data[len(BYTE_ORDER_MARKS[encoding]) :] if bom else data
    try:
        return XmlText(body.decode(encoding), encoding, bom)
    except UnicodeDecodeError as error:
        lines = re.split(r"\r\n?|\n", body[: error.start].decode(encoding, "replace"))
        cause = tr(
            "The file is not in {encoding} from here on. Name its real encoding in the first line, such as "
            '<?xml version="1.0" encoding="windows-1251"?>, or save it again as UTF-8.',
            encoding=declared_encoding(data) if agrees(declared_encoding(data), encoding) else encoding.upper(),
        )
        raise EncodingError(cause, name, len(lines), len(lines[-1]) + 1) from error


def as_utf8(document: bytes | str, name: str = "") -> bytes:
    """The text as UTF-8 with no byte-order mark. What was UTF-8 already is left for the parser to check."""
    if isinstance(document, str):
        return document.removeprefix("\ufeff").encode(errors="surrogatepass")
    encoding, _ = detect(document, name)
    return document.removeprefix(codecs.BOM_UTF8) if encoding == "utf-8" else decode(document, name).text.encode()


def encode(text: str, like: XmlText) -> EncodedXml:
    """`text` stored as `like` was, or as its declaration now asks. No character is ever lost."""
    encoding, bom = _wanted(text, like)
    notice = ""
    try:
        data = text.encode(encoding)
    except UnicodeEncodeError:
        lacking = "".join(sorted(letter for letter in set(text) if not letter.encode(encoding, "ignore")))
        values = {"encoding": declared_encoding(text) or encoding, "characters": " ".join(lacking[:12])}
        if not encoding.startswith("utf") and _references_will_do(text, lacking):
            text = text.translate({ord(letter): f"&#x{ord(letter):X};" for letter in lacking})
            notice = tr("{encoding} lacks these characters, so they are saved as numbers: {characters}", **values)
        else:
            text, encoding, bom = _redeclared(text), "utf-8", False
            notice = tr("{encoding} lacks these characters, so the file is saved as UTF-8: {characters}", **values)
        data = text.encode(encoding, "xmlcharrefreplace")
    return EncodedXml((BYTE_ORDER_MARKS[encoding] if bom else b"") + data, XmlText(text, encoding, bom), notice)


def _wanted(text: str, like: XmlText) -> tuple[str, bool]:
    label = declared_encoding(text)
    if label == declared_encoding(like.text) or agrees(label, like.encoding):
        return like.encoding, like.bom
    encoding = codec_of(label) if label else "utf-8"
    if encoding in ("utf-16", "utf-32"):
        return f"{encoding}-le", True
    return (encoding, False) if encoding else (like.encoding, like.bom)


def _references_will_do(text: str, lacking: str) -> bool:
    """A reference is read as a character in text and in values, but not in names, comments and the like."""
    data = text.encode(errors="surrogatepass")
    literal = ENTITY.findall(data)
    for token in scan(data):
        source = data[token.start : token.end]
        literal.append(ATTRIBUTE.sub(rb"\2", source) if token.is_element else source)
    return set(lacking).isdisjoint(b"".join(literal).decode(errors="surrogatepass"))


def _redeclared(text: str) -> str:
    match = DECLARED.match(text[:400].encode("ascii", "replace"))
    return f"{text[: match.start(1)]}UTF-8{text[match.end(1) :]}" if match else text
