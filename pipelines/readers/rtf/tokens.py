"""RTF's tokens. For speed, each is as long as it can be: a whole run of text, or of control words, in one match."""

import codecs
import re
from functools import lru_cache

OPEN, CLOSE, BYTES, WORDS, UNICODE, BINARY, END = range(1, 8)

_TOKEN = re.compile(
    rb"[\r\n]*+(?:(\{)|(\})"
    rb"|((?>(?>\\'[0-9a-fA-F]{2})++|[^\\{}]++|\\[\\{}])++)"
    rb"|((?>\\(?!u-?\d|bin\d)[a-zA-Z]++(?:-?\d++)? ?[\r\n]*+|\\[^a-zA-Z\\{}'])++|\\')"
    rb"|()(?=\\u)"
    rb"|\\bin(\d++) ?"
    rb"|\\?()\Z)"
)
_WORD = re.compile(r"\\([a-zA-Z]+|.)((?<=[a-zA-Z])-?\d+)?", re.DOTALL)
_ESCAPE = re.compile(rb"\\'(..)|\\(.)")
_BRACES = re.compile(rb"(?>[^\\{}]++|\\(?!bin\d).)*+(?:([{}])|\\bin(\d++) ?)", re.DOTALL)
_FALLBACK = rb"(?:[\r\n]*+(?:\\'[0-9a-fA-F]{2}|[^\\{}]|\\[\\{}~_-]|\\(?:e[mn]dash|[lr](?:dbl)?quote|bullet)\b ?))"
_SURROGATE = re.compile("[\ud800-\udfff]")

CHARACTERS = {
    "tab": "\t", "emdash": "—", "endash": "–", "emspace": "\u2003", "enspace": "\u2002", "qmspace": "\u2005",
    "bullet": "•", "lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”", "~": "\xa0", "-": "\xad",
    "_": "\u2011", "zwj": "\u200d", "zwnj": "\u200c", "zwbo": "\u200b", "zwnbo": "\u2060", "ltrmark": "\u200e",
    "rtlmark": "\u200f", ":": ":", "\t": "\t", "pmartabql": "\t", "pmartabqc": "\t", "pmartabqr": "\t",
    "pindtabql": "\t", "pindtabqc": "\t", "pindtabqr": "\t",
}  # fmt: skip
"""Control words that stand for a character."""


class _UnicodeEscapes(dict[bytes, str]):
    """Decodes each distinct `\\uN` escape once."""

    def __missing__(self, piece: bytes) -> str:
        if escape := re.match(rb"\\u(-?\d{1,7})", piece):
            code = int(escape[1])
            text = chr(code if 0 <= code <= 0x10FFFF else code & 0xFFFF)
        else:
            text = piece.translate(None, b"\r\n").decode("ascii")
        if len(piece) < 24:
            self[piece] = text
        return text


class RtfTokens:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = data.find(b"{")
        self._characters = _UnicodeEscapes()
        self._high_surrogate = ""

    def take(self) -> tuple[int, bytes]:
        """The next token's kind and bytes. After `UNICODE`, call `unicode`."""
        match = _TOKEN.match(self.data, self.position)
        assert match and match.lastindex, "every position starts some token"
        self.position, kind = match.end(), match.lastindex
        if kind == BINARY:
            self._pass(match[kind])
            return kind, self.data[match.end() : self.position]
        return kind, match[kind]

    def unicode(self, fallback_length: int) -> str:
        """The run of `\\uN` escapes that starts here, with the ASCII between them and without their fallbacks."""
        run, piece = _unicode_patterns(fallback_length)
        match = run.match(self.data, self.position)
        assert match, "called only before an escape"
        self.position = match.end()
        text = self._high_surrogate + "".join(map(self._characters.__getitem__, piece.findall(match[0])))
        if _SURROGATE.search(text):
            # Word may put control words between the halves of a pair.
            text, self._high_surrogate = (text[:-1], text[-1]) if "\ud800" <= text[-1] < "\udc00" else (text, "")
            text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
        return text

    def skip_group(self) -> None:
        """Move to the brace that closes the current group, or to the end of a file that lacks it."""
        depth = 1
        while match := _BRACES.match(self.data, self.position):
            self.position = match.end()
            if match[2]:
                self._pass(match[2])
            elif (depth := depth + (1 if match[1] == b"{" else -1)) == 0:
                self.position -= 1
                return
        self.position = len(self.data)

    def _pass(self, length: bytes) -> None:
        self.position = min(len(self.data), self.position + int(length[:12]))


def words_of(token: bytes) -> list[tuple[str, int | None]]:
    """The control words of a `WORDS` token, each with its number."""
    return [(name, int(number[:11]) if number else None) for name, number in _WORD.findall(token.decode("latin-1"))]


def unescape(token: bytes) -> bytes:
    """The bytes that a `BYTES` token stands for."""
    token = token.translate(None, b"\r\n\0")
    if b"\\" not in token:
        return token
    if token.count(b"\\") == token.count(b"\\'"):
        return codecs.decode(token.replace(b"\\'", b"\\x"), "unicode_escape").encode("latin-1")
    return _ESCAPE.sub(lambda match: match[2] or bytes.fromhex(match[1].decode()), token)


@lru_cache(maxsize=16)
def _unicode_patterns(fallback_length: int) -> tuple[re.Pattern[bytes], re.Pattern[bytes]]:
    piece = rb"\\u-?\d++ ?%b{0,%d}+|[^\\{}\x80-\xff]++" % (_FALLBACK, min(max(fallback_length, 0), 8))
    return re.compile(rb"(?>%b)++" % piece), re.compile(piece)
