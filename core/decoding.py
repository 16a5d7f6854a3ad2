"""Decodes a text file: by the encoding that it declares, or else by a guess that is reported."""

import codecs
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.core.spelling import is_known

_USUAL_CYRILLIC = ("windows-1251", "koi8-r", "cp866")
_CYRILLIC = (*_USUAL_CYRILLIC, "mac-cyrillic", "iso-8859-5", "koi8-u")
_OTHER = ("windows-1252", "windows-1250", "mac-roman", "cp850", "windows-1253")
ENCODINGS = ("utf-8", "utf-16", *_CYRILLIC, *_OTHER)
"""The encodings worth offering to a user, likeliest first."""

BYTE_ORDER_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
"""UTF-32 comes first: its little-endian mark starts with that of UTF-16."""

_SAMPLE = 1 << 14
_CLOSE_PER_LETTER = 0.5
"""Code pages whose scores differ by less are told apart by the dictionary, which is slow to load."""
_ASCII = bytes(range(128))
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_LETTERS = re.compile(r"[^\W\d_]+")
_PUNCTUATION = frozenset("\xa0\xad«»„“”‘’–—…№§°•·©€£¿¡")
_COMMON_LETTERS = frozenset("оеаинтсрвлкмдпуяыіαοειτνσςηυρπκμλάέίόήéèàêçüöäßñáíóúâôîûłśżęąćńčšžřěý")
_COMMON_PAIRS = re.compile(
    "(?=ст|но|то|на|ен|ов|ни|ра|во|ко|ро|по|пр|ос|ер|ре|ал|го|ли|от|ор|ка|ан|ет|ло|не|он|та|ол|ла|ск|ом|ел|ль|ва|ес|ве"
    "|ат|де|ит|ин|те|ле|да|ем|ри|ти|ак|до)"
)
_IMPOSSIBLE = re.compile("^[ъьы]|[аеиоуыэюяъь][ъьы]|^й[^ое]|[^аеиоуыэюяёії]й|[бвгджзклмнпрстфхцчшщ]{6}|[аеиоуыэюя]{4}")


@dataclass(frozen=True, slots=True)
class Decoded:
    """A file's text, without its byte-order mark and with its line ends as they were."""

    text: str
    encoding: str
    guessed: bool = False

    @property
    def warning(self) -> str:
        """What to tell the user about a guess; empty where there was none."""
        if not self.guessed:
            return ""
        return tr(
            "The encoding is not declared and was taken to be {encoding}. "
            "If the letters look wrong, name the right one.",
            encoding=self.encoding,
        )


def decode_text(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The text of the file called `name`. A byte-order mark outranks `encoding`, which outranks any guess."""
    for marked, mark in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return Decoded(_decode(data[len(mark) :], name, marked), marked)
    wide = wide_encoding(data)
    if encoding:
        chosen = wide if wide and encoding.lower().replace("-", "") == "utf16" else encoding
        return Decoded(_decode(data, name, chosen), chosen)
    if wide:
        return Decoded(_decode(data, name, wide), wide, guessed=True)
    if is_binary(data):
        raise InputError(tr("{file} is not a text file. Save it as plain text in UTF-8.", file=name))
    if _is_mostly_utf8(data):
        return Decoded(_decode(data, name, "utf-8"), "utf-8")
    guess = guess_code_page(data)
    return Decoded(_decode(data, name, guess), guess, guessed=True)


def likely_encoding(data: bytes) -> str:
    """What most of `data` is written in, though some of its bytes may be damaged."""
    return wide_encoding(data) or ("utf-8" if _is_mostly_utf8(data) else guess_code_page(data))


def wide_encoding(data: bytes) -> str:
    """The UTF-16 or UTF-32 form that `data` is in, by its mark or by the pattern of its bytes; "" if neither."""
    for marked, mark in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return "" if marked == "utf-8" else marked
    sample = data[:_SAMPLE]
    for encoding, high, low in (("utf-16-le", sample[1::2], sample[::2]), ("utf-16-be", sample[::2], sample[1::2])):
        # Latin, Greek and Cyrillic letters all have a high byte below 5, which no text in one byte has.
        if high and sum(map(high.count, range(5))) > 0.6 * len(high) and low.count(0) < 0.2 * len(low):
            return encoding
    return ""


def is_binary(data: bytes) -> bool:
    """Whether `data` has more control characters than any text would."""
    sample = data[:_SAMPLE].decode(wide_encoding(data) or "latin-1", errors="replace").rstrip("\0")
    return len(_CONTROLS.findall(sample)) > 1 + len(sample) // 50


def guess_code_page(data: bytes) -> str:
    """The code page in which `data` reads most like words."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    sample = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", data[start : start + 16 * _SAMPLE]))
    words = Counter([word for word in sample.split() if not word.isascii()][:2000])

    @cache
    def likelihood(encoding: str) -> float:
        return sum(count * _likelihood(word.decode(encoding, errors="replace")) for word, count in words.items())

    # Among equals the first wins; a rare code page must be clearly better than a usual one.
    first_choice = "windows-1251" if re.search(rb"[\x80-\xff]{2}", sample) else "windows-1252"
    usual = max((first_choice, "windows-1251", "windows-1252", "koi8-r", "cp866"), key=likelihood)
    best = max((*_CYRILLIC, *_OTHER), key=likelihood)
    best = best if likelihood(best) > likelihood(usual) + 1 else usual
    letters = sum(count * len(word.translate(None, _ASCII)) for word, count in words.items())
    # Capitals in windows-1251 are small letters in KOI8-R, and the reverse.
    floor = likelihood(best) - _CLOSE_PER_LETTER * letters
    rivals = [one for one in dict.fromkeys((best, *_USUAL_CYRILLIC)) if likelihood(one) > floor]
    if len(rivals) > 1:
        best = max(rivals, key=lambda one: likelihood(one) + _known_letters(words, one))
    return _unusual_encoding(data) or best if letters > 20 and likelihood(best) < 0.2 * letters else best


def _known_letters(words: Counter[bytes], encoding: str) -> int:
    """How many letters stand in words of the Russian dictionary."""
    return sum(
        count * len(word)
        for token, count in words.items()
        for word in _LETTERS.findall(token.decode(encoding, errors="replace"))
        if len(word) > 2 and is_known(word)
    )


def _unusual_encoding(data: bytes) -> str:
    """For scripts that are not weighed here. On short Russian texts the library is wrong more often than we are."""
    from charset_normalizer import from_bytes

    found = from_bytes(data).best()
    return found.encoding if found else ""


def _likelihood(token: str) -> float:
    signs = [char for char in token if not char.isalpha()]
    score = sum(1.0 if sign in _PUNCTUATION else -4.0 for sign in signs)
    if re.search(r"[^\W\d][^\w\xa0\xad’–—…·][^\W\d]", token):
        score -= 4
    return score + sum(_word_likelihood(word) for word in _LETTERS.findall(token) if not word.isascii())


def _word_likelihood(word: str) -> float:
    lower = word.lower()
    # Typists put Latin i for the old і.
    scripts = {unicodedata.name(char, "?").split()[0] for char in lower.replace("i", "")}
    special = [char for char in lower if not char.isascii()]
    if len(scripts) > 1 or (scripts == {"LATIN"} and len(special) > max(1, 0.6 * len(word))):
        return -2.0 * len(special)
    score = sum(1.0 if char in _COMMON_LETTERS else 0.0 for char in special)
    if not (word.islower() or word.istitle()):
        score -= 0.3 * len(special) if word.isupper() else 1.5 * len(special)
    if scripts == {"CYRILLIC"}:
        score += 0.7 * len(_COMMON_PAIRS.findall(lower))
        score -= 3 * len(_IMPOSSIBLE.findall(lower))
    return score


def _is_mostly_utf8(data: bytes) -> bool:
    """True also for UTF-8 with a few bad bytes, which must be reported rather than read as a code page."""
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        sample = data[: 64 * _SAMPLE]
        return len(_UTF8_SEQUENCE.findall(sample)) > 2 * sample.decode("utf-8", errors="replace").count("\ufffd")
    return True


def _decode(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            tr(
                "{file}, line {line}: byte {byte} is not valid in {encoding}. "
                "Name the right encoding, or save the file again in UTF-8.",
                file=name,
                line=data[: error.start].decode(encoding, errors="replace").count("\n") + 1,
                byte=f"0x{data[error.start]:02X}",
                encoding=encoding,
            )
        ) from error
    except (LookupError, ValueError) as error:
        raise InputError(
            tr("“{name}” is not an encoding. Usual ones are: {names}.", name=encoding, names=", ".join(ENCODINGS))
        ) from error


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
