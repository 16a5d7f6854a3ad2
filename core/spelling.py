"""Russian spelling forms, for looking words up. Nothing here is ever written back into a text."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

WORD = re.compile(r"[^\W_]+(?:[\u0300-\u036f\u00ad]+[^\W_]*)*")
"""A run of letters and digits, with any stress marks and optional hyphens inside it."""

_WORD_OR_UNDERSCORE = re.compile(r"\w[\w\u0300-\u036f\u00ad]*")

LATIN_KEYS = str.maketrans("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm")
"""What was meant by a Latin word typed under a Russian keyboard layout."""

UNMARKED = dict.fromkeys(map(ord, "\u0300\u0301\u00ad"))
"""For `str.translate`: takes out stress marks and optional hyphens."""

_LETTERS = str.maketrans("ѣѳѵіїёѐѝ", "ефиииееи")
# Inside Russian words, typists put Latin i for the old і, and accented Latin vowels for stressed ones.
_TYPED_IN_LATIN = str.maketrans("iáàéèóòýỳ", "иааееооуу")
_CYRILLIC = re.compile("[а-я]")
_DIGITS = re.compile(r"\d+")
_PLAIN = re.compile("[А-Яа-я]*(?<![Ъъ])")
_PREFIX = re.compile("^((?:не|по|на|пре)?(?:бе|во|в|и|ни|ра|ро|чре|чере))з(?=[кпстфхцчшщ])")
_ENDINGS = (
    ("аго", "ого"),
    ("аго", "его"),
    ("яго", "его"),
    ("ыя", "ые"),
    ("ия", "ие"),
    ("агося", "егося"),
    ("ияся", "иеся"),
)
_OLD_ENDINGS = tuple(old for old, _ in _ENDINGS)
_OLD_WORDS = {"ея": "ее", "нея": "нее", "оне": "они", "одне": "одни", "однех": "одних", "однем": "одним"}

_TRANSLITERATION = str.maketrans(
    dict(
        zip(
            "абвгдеёжзийклмнопрстуфхцчшщъыьэюяѣіѳѵїєґў",
            "a,b,v,g,d,e,e,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya,e,i,f,i,yi,ye,g,u".split(","),  # noqa: SIM905
            strict=True,
        )
    )
)


def lower_words(text: str) -> list[str]:
    """What `WORD` finds, in small letters, a third more quickly."""
    return _WORD_OR_UNDERSCORE.findall(text.lower().replace("_", " "))


def same_words(one: str, other: str) -> bool:
    """Whether two texts differ only in case, spaces and punctuation."""
    return WORD.findall(one.casefold()) == WORD.findall(other.casefold())


def in_latin(text: str) -> str:
    """In small Latin letters with no accents, to make a name of. Signs and other alphabets stay as they are."""
    latin = unicodedata.normalize("NFC", text).lower().translate(_TRANSLITERATION)
    return re.sub("[\u0300-\u036f\u00ad]", "", unicodedata.normalize("NFKD", latin))


def fold(word: str) -> str:
    """A key that ignores case, stress, ё, the old letters and the final hard sign."""
    if _PLAIN.fullmatch(word):
        return word.lower()
    plain = unicodedata.normalize("NFC", word.translate(UNMARKED)).lower().translate(_LETTERS)
    if not plain.isascii() and _CYRILLIC.search(plain):
        plain = plain.translate(_TYPED_IN_LATIN)
        if len(plain) > 1:
            plain = plain.removesuffix("ъ")
    return plain


@lru_cache(maxsize=50_000)
def sort_key(text: str) -> str:
    """Old letters file with their modern ones, and numbers by size. Cyrillic comes first, then Latin, then digits."""
    words = " ".join(map(fold, WORD.findall(text)))
    words = _DIGITS.sub(lambda number: number[0].zfill(8), words)
    if not "а" <= words[:1] <= "я":
        return ("2" if words[:1].isalpha() else "3") + unicodedata.normalize("NFD", words)
    return "1" + words


@lru_cache(maxsize=200_000)
def modernise(word: str) -> str:
    """The folded word, with pre-1918 prefixes and endings replaced where that makes a known word."""
    key = fold(word)
    if key in _OLD_WORDS:
        return _OLD_WORDS[key]
    if not (key.endswith(_OLD_ENDINGS) or _PREFIX.match(key)) or morphology().word_is_known(key):
        return key
    stem = _PREFIX.sub(r"\1с", key)
    candidates = [stem, *(stem.removesuffix(old) + new for old, new in _ENDINGS if stem.endswith(old))]
    return next((form for form in candidates if form != key and morphology().word_is_known(form)), key)


def beginnings(start: str) -> tuple[str, ...]:
    """How a word that starts so may start once modernised. A hard sign at the end of `start` is inside the word."""
    key = fold(start) + "ъ" * (len(start) > 1 and start[-1] in "ъЪ")
    return tuple(dict.fromkeys([key, _PREFIX.sub(r"\1с", key)]))


def is_known(word: str) -> bool:
    """Whether the Russian dictionary has this word, in old spelling or new."""
    return bool(morphology().word_is_known(modernise(word)))


@lru_cache(maxsize=400_000)
def lemmas(word: str) -> tuple[str, ...]:
    """Folded dictionary forms, likeliest first. A word that is not Russian gives its English stem."""
    form = modernise(word)
    if not _CYRILLIC.search(form):
        return (_stemmer().stemWord(form),)
    analyser = morphology()
    known = {
        analyser.dictionary.build_normal_form(paradigm, number, spelt)
        for spelt, parses in analyser.dictionary.words.similar_items(form, analyser.char_substitutes)
        for paradigm, number in parses
    }
    # Guessing at a word, or weighing its readings, takes several times as long.
    return tuple(dict.fromkeys(map(fold, known if len(known) == 1 else analyser.normal_forms(form)))) or (form,)


@cache
def morphology() -> Any:
    """The one pymorphy3 analyser; it is slow to load, so that happens on first use."""
    import pymorphy3

    return pymorphy3.MorphAnalyzer()


@cache
def _stemmer() -> Any:
    import Stemmer

    return Stemmer.Stemmer("english")
