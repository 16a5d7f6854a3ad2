"""The text of an HTML file, whose declared encoding is often left over from before it was last saved."""

import codecs
import re

from izvod.core.decoding import Decoded, decode_text, guess_code_page, wide_encoding
from izvod.core.i18n import tr
from izvod.pipelines.readers.builder import DocumentBuilder

_DECLARATION = re.compile(
    rb"""<(?:meta\b[^>]*?charset|\?xml\b[^>]*?encoding)\s*=\s*["']?\s*([\w.:-]+)""", re.IGNORECASE
)
# As browsers read these labels.
_LABELS = {"iso8859-1": "cp1252", "ascii": "cp1252", "win-1251": "cp1251", "x-mac-cyrillic": "mac-cyrillic"}
_CONFUSABLE = ("cp1251", "cp1252", "koi8-r", "cp866")
_ENOUGH_WORDS = 5
"""How many it takes to overrule a declaration."""


def decode_html(data: bytes, draft: DocumentBuilder, encoding: str | None) -> str:
    declaration = _DECLARATION.search(data[:8192])
    if encoding or not declaration or wide_encoding(data) or data.startswith(codecs.BOM_UTF8) or data.isascii():
        decoded = decode_text(data, draft.name, encoding)
    else:
        decoded = _as_declared(data, draft, declaration[1].decode().lower())
    if decoded.guessed:
        draft.warn_of_file("encoding", decoded.warning)
    return decoded.text


def _as_declared(data: bytes, draft: DocumentBuilder, label: str) -> Decoded:
    codec = _codec(label)
    if _decodes(data, codec) and (codec == "utf-8" or not _decodes(data, "utf-8")):
        words = len(re.findall(rb"[\x80-\xff]{3,}", data[:200_000]))
        rival = _rival(data, codec) if words else ""
        if rival and words < _ENOUGH_WORDS:
            message = tr(
                "The file was read as {declared}, as it declares, but looks more like {actual}. "
                "If the letters look wrong, name the right encoding.",
                declared=label,
                actual=rival,
            )
            draft.warn_of_file("encoding", message)
        if not rival or words < _ENOUGH_WORDS:
            return decode_text(data, draft.name, codec)
    decoded = decode_text(data, draft.name)
    draft.warn_of_file(
        "encoding",
        tr(
            "The file declares the encoding {declared}, but was read as {actual}, which suits its text.",
            declared=label,
            actual=decoded.encoding,
        ),
    )
    return Decoded(decoded.text, decoded.encoding)


def _codec(label: str) -> str:
    try:
        name = codecs.lookup(_LABELS.get(label, label)).name
    except LookupError:
        return ""
    # A declaration that could be read as ASCII is not in a wide encoding.
    return "" if name.startswith(("utf-16", "utf-32")) else _LABELS.get(name, name)


def _decodes(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except (ValueError, LookupError):
        return False
    return True


def _rival(data: bytes, codec: str) -> str:
    """Another usual code page, if it suits the text better."""
    guess = guess_code_page(data) if codec in _CONFUSABLE else codec
    return guess if _codec(guess) != codec and _codec(guess) in _CONFUSABLE else ""
