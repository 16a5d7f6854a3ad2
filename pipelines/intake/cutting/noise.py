"""Tells words from the noise that recognition makes of ornaments, stamps and library marks."""

import re
import unicodedata

from izvod.core.spelling import fold, is_known

_PUNCTUATION = re.compile(r"""[\s.,;:!?…«»„“”"'’()\[\]/&§№*–—-]+""")
_SPACED_OUT = re.compile(r"(?<!\S)(?:[^\W\d_] ){3,}[^\W\d_](?![^\W\d_])")
_NUMBER = re.compile(r"\d{1,4}|(?=[MDCLXVI])M{0,3}(?:C[MD]|D?C{0,3})(?:X[CL]|L?X{0,3})(?:I[XV]|V?I{0,3})")
_CYRILLIC = re.compile("[\u0400-\u052f]")
_MALFORMED = re.compile(r"[a-z]|(.)\1\1|^[ъьы]|[аеиоуыэюя][ъьы]|[^аеиоуыэюяєъь]{6}|^[^аеиоуыэюяє]+$")
_LATIN_VOWEL = re.compile("[aeiouy]")
_LEAST_SHARE = 0.6


def closed_up(text: str) -> str:
    """With l e t t e r - s p a c e d words written solid."""
    return _SPACED_OUT.sub(lambda word: word[0].replace(" ", ""), " ".join(text.split()))


def is_noise(text: str) -> bool:
    """Whether too few of the text's characters belong to real or well-formed words, or to short numbers."""
    if len(text) == 1 and text.isupper():
        return False  # a letter of a dictionary or an index
    tokens = [token for token in _PUNCTUATION.split(unicodedata.normalize("NFC", closed_up(text))) if token]
    # Long words are judged by their form, which spares most titles the slow loading of the dictionary.
    if sum(len(token) for token in tokens if len(token) > 3 and _is_word(token)) > _LEAST_SHARE * sum(map(len, tokens)):
        return False
    if any(len(token) > 2 and _is_word(token) for token in tokens):
        # Beside a word, single letters are initials and prepositions.
        tokens = [token for token in tokens if len(token) > 1 or not token.isalpha()]
    return sum(len(token) for token in tokens if _is_word(token)) <= _LEAST_SHARE * sum(map(len, tokens))


def known_share(text: str) -> float:
    """The share of the letters that stand in dictionary words."""
    words = re.findall(r"[^\W\d_]+", text)
    return sum(len(word) for word in words if len(word) > 1 and is_known(word)) / max(1, sum(map(len, words)))


def _is_word(token: str) -> bool:
    token = re.sub("[\u0300-\u036f\u00ad]", "", token)
    if _NUMBER.fullmatch(token.replace("І", "I").replace("Х", "X")):
        return True
    if not token.isalpha() or not (token.islower() or token.istitle() or token.isupper() or token.isascii()):
        return False
    if _CYRILLIC.search(token):
        if len(token) < 4:
            return is_known(token) if len(token) > 1 else token == "Я"
        return not _MALFORMED.search(fold(token)) or is_known(token)
    plain = unicodedata.normalize("NFD", token).lower()
    if not plain[0].isascii():
        return True  # Greek or another script, of which nothing is known here
    if re.search(r"([a-z])\1\1", plain):
        return False
    return bool(_LATIN_VOWEL.search(plain)) and (len(token) > 2 or (len(token) == 2 and token.istitle()))
