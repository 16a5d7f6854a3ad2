"""A stored file as text for its tab, even where its encoding is misnamed or some of its bytes are damaged."""

import codecs
from dataclasses import dataclass, replace

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.dtd.encoding import XmlText, decode
from izvod.dtd.errors import EncodingError
from izvod.dtd.markup import FORBIDDEN

DECLARATION = 400
"""Characters within which an XML declaration ends."""
_SPELLED_OUT = "izvod.spelled-out"


@dataclass(frozen=True)
class DecodedFile:
    utf8: bytes
    newline: str
    form: XmlText
    """How it was stored. Of its text, only the start with the declaration is kept."""
    warning: str


def readable(data: bytes, name: str, encoding: str = "") -> DecodedFile:
    """`encoding` is the user's choice, which must suit every byte."""
    try:
        form, warning = decode(data, name, encoding), ""
    except EncodingError:
        if encoding:
            raise
        form, warning = _guessed(data, name)
    if len(FORBIDDEN.findall(form.text, 0, 4096)) > 20:
        raise InputError(tr("{file} is not XML or plain text. Import it into a project instead.", file=name))
    # Encoding a novel again would be a good part of the time that opening it takes.
    is_plain = form.encoding == "utf-8" and not form.bom and not warning
    utf8 = data if is_plain else form.text.encode()
    return DecodedFile(utf8, form.newline, replace(form, text=form.text[:DECLARATION]), warning)


def _guessed(data: bytes, name: str) -> tuple[XmlText, str]:
    from izvod.core.decoding import likely_encoding

    encoding = codecs.lookup(likely_encoding(data)).name
    try:
        form = decode(data, name, encoding)
    except EncodingError:
        text = data.decode(encoding, _SPELLED_OUT)
        warning = tr(
            "Some bytes of this file mean nothing in {encoding}. Each is shown as &byte-FF; or the like, and is "
            "listed as a problem. Type the right letters in their place.",
            encoding=encoding,
        )
        return XmlText(text.removeprefix("\ufeff"), encoding, text.startswith("\ufeff")), warning
    warning = tr(
        "The file does not name its encoding rightly, and was read as {encoding}. "
        "If the letters look wrong, use File › Read in another encoding.",
        encoding=form.encoding,
    )
    return form, warning


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """An undeclared entity keeps the byte's value, and stays an error until someone has fixed it."""
    assert isinstance(error, UnicodeDecodeError)
    return "".join(f"&byte-{byte:02X};" for byte in error.object[error.start : error.end]), error.end


codecs.register_error(_SPELLED_OUT, _spell_out)
