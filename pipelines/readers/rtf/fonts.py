"""Decodes an RTF file's bytes by the code page of the font, or else of the document."""

import codecs
import re

from izvod.core.decoding import decode_text, guess_code_page
from izvod.core.i18n import tr
from izvod.pipelines.readers.builder import DocumentBuilder
from izvod.pipelines.readers.office.symbols import symbol_table
from izvod.pipelines.readers.rtf.tokens import unescape

_CHARSETS = {
    77: 10000, 78: 932, 79: 949, 80: 936, 81: 950, 85: 10006, 86: 10081, 88: 10029, 89: 10007, 128: 932, 129: 949,
    130: 1361, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255, 178: 1256, 186: 1257, 204: 1251,
    222: 874, 238: 1250, 254: 437, 255: 850,
}  # fmt: skip
_CODECS = {
    10000: "mac-roman", 10006: "mac-greek", 10007: "mac-cyrillic", 10029: "mac-latin2", 10081: "mac-turkish",
    20866: "koi8-r", 21866: "koi8-u", 28591: "latin-1", 28595: "iso-8859-5", 65001: "utf-8",
}  # fmt: skip
_NAME_ENDINGS = {" cyr": 1251, " ce": 1250, " greek": 1253, " tur": 1254, " baltic": 1257}
_WESTERN, _SYMBOLIC = 0, 2
_HIGH_TEXT = re.compile(
    rb"[A-Za-z]{0,12}+(?:\\'[89a-fA-F][0-9a-fA-F]|[\x80-\xff])(?>\\'[0-9a-fA-F]{2}|[A-Za-z\x80-\xff])*+"
)


class Fonts:
    """The font table, as decoders."""

    def __init__(self, draft: DocumentBuilder, data: bytes, encoding: str | None) -> None:
        self.default = 0
        self._draft, self._data, self._chosen = draft, data, encoding
        self._page = 1252
        self._fonts: dict[int, tuple[str, int | None, int | None]] = {}
        self._symbols: dict[int, dict[int, str]] = {}
        self._decoders: dict[str, codecs.IncrementalDecoder] = {}
        self._by_font: dict[int | None, codecs.IncrementalDecoder] = {}
        if encoding:
            decode_text(b"  ", draft.name, encoding)

    def set_code_page(self, page: int) -> None:
        self._page = page or self._page
        self._by_font.clear()

    def add(self, number: int, name: str, charset: int | None, page: int | None) -> None:
        self._fonts[number] = (name, charset, page)
        self._symbols[number] = symbol_table(name)
        self._by_font.clear()

    def decode(self, data: bytes, font: int | None) -> str:
        """The decoder lasts between calls, so a double-byte character may be split by a control word."""
        font = self.default if font is None else font
        if symbols := self._symbols.get(font):
            return data.decode("latin-1").translate(symbols)
        if font not in self._by_font:
            if data.isascii():
                return data.decode()
            codec = self._codec(font)
            self._by_font[font] = self._decoders.setdefault(codec, codecs.getincrementaldecoder(codec)("replace"))
        return self._by_font[font].decode(data)

    def decode_name(self, data: bytes) -> str:
        """The name of a font or a style, which is set in no font."""
        if data.isascii():
            return data.decode()
        codec = self._chosen or (guess_code_page(data) if self._page == 1252 else self._page_codec(self._page))
        return data.decode(codec, "replace")

    def respell(self, text: str, font: int | None) -> str:
        """Unicode text, with a symbol font's private-use codes replaced."""
        if symbols := self._symbols.get(self.default if font is None else font):
            return "".join(symbols.get(ord(char), char) if char > "\xff" or char < "\x7f" else char for char in text)
        return text

    def _codec(self, font: int) -> str:
        name, charset, page = self._fonts.get(font, ("", None, None))
        by_name = next((page for ending, page in _NAME_ENDINGS.items() if name.lower().endswith(ending)), None)
        if own := page or _CHARSETS.get(charset or 0) or by_name:
            # Old Macintosh files call every font Roman, and give the real code page once.
            return self._page_codec(self._page if own == 10000 and self._page // 100 == 100 else own)
        if charset == _SYMBOLIC:
            self._draft.warn("font", tr("The font “{name}” has its own letters. Check the text set in it.", name=name))
        if self._chosen:
            return self._chosen
        if self._fonts and font not in self._fonts:
            self._draft.warn("font", tr("The file does not describe a font that it uses. Check the text set in it."))
        # A program that gave some font a script of its own can be believed when it calls another one western.
        if any(other in _CHARSETS for _, other, _ in self._fonts.values()):
            return self._page_codec(1252 if charset in (_WESTERN, _SYMBOLIC) else self._page)
        return self._checked_codec(charset)

    def _checked_codec(self, charset: int | None) -> str:
        """The document's code page, unless the words plainly say otherwise, as they do from careless programs."""
        declared = self._page_codec(self._page)
        if self._page != 1252 and (self._page, charset) != (1251, _WESTERN):
            return declared
        text = re.sub(rb"\\u-?\d+ ?\\'..|\\[a-z]+|[\r\n]", b"", self._data[: 1 << 20])
        words = [unescape(word) for word in _HIGH_TEXT.findall(text)[:500]]
        foreign = [word for word in words if len(word) > 2 and min(word) > 0x7F]
        if self._page == 1251:
            latin = [word for word in words if re.search(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", word)]
            return "cp1252" if latin and not foreign else declared
        if (
            len(foreign) < max(2, len(words) / 3)
            or (guess := decode_text(b" ".join(words), "").encoding) == "windows-1252"
        ):
            return declared
        self._draft.warn_of_file(
            "encoding", tr("The file gives no code page that suits its text, which was read as {name}.", name=guess)
        )
        return guess

    def _page_codec(self, page: int) -> str:
        try:
            return codecs.lookup(_CODECS.get(page, f"cp{page}")).name
        except LookupError:
            self._draft.warn_of_file("encoding", tr("Code page {page} is not known. Check the letters.", page=page))
            return "cp1252"
