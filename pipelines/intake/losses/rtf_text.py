"""The bare text of an RTF file, for counting. It knows nothing of the RTF reader, and must stay that way."""

import codecs
import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from izvod.pipelines.intake.losses.code_pages import matching_encoding

_TOKEN = re.compile(
    rb"((?:\\'[0-9a-fA-F]{2}|[^\\{}]+)+)"
    rb"|((?:\\u-?\d+ ?(?:(?:\\'[0-9a-fA-F]{2}|\?)[ ,.]*)?)+)"
    rb"|((?:\\(?!u-?\d)(?:[a-zA-Z]+(?:-?\d+)? ?|[^a-zA-Z']))+)"
    rb"|([{}])"
)
_CONTROL = re.compile(rb"\\([a-zA-Z]+|.)(-?\d{0,9})", re.DOTALL)
_ESCAPE = re.compile(rb"(-?\d{1,9})\d* ?(\\'[0-9a-fA-F]{2}|\?)?([ ,.]*)")
_BINARY = re.compile(rb"\\bin(\d{1,9}) ?")
_SYMBOL_FONT = re.compile(rb"\\f(\d+)[^;{}]{0,80}?(?:\\fcharset2\b|Symbol\b|dings|Dingbats)")
_NO_TEXT = frozenset(
    b"* fonttbl colortbl stylesheet info pict object fldinst listtext pntext pntxta pntxtb sp shprslt nonshppict "
    b"nonesttables xe tc headerl headerf footerl footerf revtbl listtable listoverridetable mmath".split()
)
_STARRED_TEXT = frozenset(b"footnote annotation shpinst do".split())
_ASIDES = frozenset(b"footnote annotation header footer headerr footerr shptxt dptxbxtext v".split())
_ENDS_PASSAGE = _ASIDES | frozenset(b"par cell nestcell row sect page \n \r".split(b" "))
_SPACES = frozenset(b"tab line emdash endash emspace enspace ~".split())


class _ControlEffect(NamedTuple):
    """The effect of a series of control words; None leaves a state as it is."""

    skips: bool
    opens_aside: bool
    text: str
    font: int | None
    deleted: bool | None
    fallback: int | None


@lru_cache(maxsize=4096)
def _effect(controls: bytes) -> _ControlEffect:
    words = _CONTROL.findall(controls)
    names = {name for name, _ in words}
    font = deleted = fallback = None
    for name, digits in words:
        number = int(digits) if digits.strip(b"-") else 1
        if name == b"plain":
            font, deleted = -1, False
        elif name == b"f":
            font = number
        elif name == b"deleted":
            deleted = bool(number)
        elif name == b"uc":
            fallback = number
    text = "\n" if names & _ENDS_PASSAGE else " " if names & _SPACES else ""
    return _ControlEffect(
        bool(names & _NO_TEXT) and not names & _STARRED_TEXT, bool(names & _ASIDES), text, font, deleted, fallback
    )


@lru_cache(maxsize=4096)
def _unescaped(escape: bytes) -> str:
    """The character that a Unicode escape stands for, with any spaces and stops after its fallback."""
    code, _, signs = _ESCAPE.findall(escape)[0]
    return f"{chr(int(code) & 0xFFFF)}{signs.decode()}"


def rtf_passages(data: bytes, markup: str) -> list[str]:
    pieces = _pieces(_without_binary(data))
    by_font: dict[int, list[bytes]] = defaultdict(list)
    for font, piece in pieces:
        if isinstance(piece, bytes) and len(own := by_font[font]) < 500 and not piece.isascii():
            own.append(piece)
    declared = [f"cp{int(page)}" for page in re.findall(rb"\\ansicpg(\d{1,5})", data[:1000])]
    encodings = {font: matching_encoding(b" ".join(own), markup, declared) for font, own in by_font.items()}
    # The letters of a symbol font stand for other signs.
    symbols = {int(number) for number in _SYMBOL_FONT.findall(data[:200_000])}
    text = "".join(
        piece if isinstance(piece, str) else " " if font in symbols else piece.decode(encodings[font], "replace")
        for font, piece in pieces
    )
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").split("\n")


def _without_binary(data: bytes) -> bytes:
    kept, position = [], 0
    while found := _BINARY.search(data, position):
        kept.append(data[position : found.start()])
        position = found.end() + int(found[1])
    return b"".join([*kept, data[position:]])


def _pieces(data: bytes) -> list[tuple[int, bytes | str]]:
    pieces: list[tuple[int, bytes | str]] = []
    outer: list[tuple[bool, bool, int, int]] = []
    asides: list[int] = []
    skipping, deleted, font, fallback, owed = False, False, -1, 1, 0
    for token in _TOKEN.finditer(data):
        kind, content = token.lastindex, token[0]
        if content == b"{":
            outer.append((skipping, deleted, font, fallback))
        elif content == b"}":
            while asides and asides[-1] >= len(outer):
                asides.pop()
                pieces.append((font, "\n"))
            skipping, deleted, font, fallback = outer.pop() if outer else (True, deleted, font, fallback)
            skipping, owed = skipping or not outer, 0
        elif skipping:
            continue
        elif kind == 3:
            effect = _effect(content)
            skipping, owed = effect.skips, 0
            font = font if effect.font is None else effect.font
            deleted = deleted if effect.deleted is None else effect.deleted
            fallback = fallback if effect.fallback is None else effect.fallback
            if effect.opens_aside:
                asides.append(len(outer))
            if effect.text:
                pieces.append((font, effect.text))
        elif deleted:
            continue
        elif kind == 2:
            escapes = content.split(b"\\u")[1:]
            pieces.append((font, "".join(map(_unescaped, escapes))))
            owed = max(0, fallback - (b"?" in escapes[-1] or b"'" in escapes[-1]))
        else:
            text = codecs.escape_decode(content.replace(b"\\'", b"\\x").translate(None, b"\r\n"))[0]
            pieces.append((font, text[owed:]))
            owed = 0
    return pieces
