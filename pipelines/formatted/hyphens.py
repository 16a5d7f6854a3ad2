"""Decides whether the hyphen at the end of a line or a page belongs to the word that it cuts."""

import re

from izvod.core.spelling import is_known

_RUSSIAN = re.compile("[а-яА-ЯѣѢіІѳѲ]")


def is_compound(start: str, end: str) -> bool:
    """Whether the hyphen belongs to the word, as in "кто-нибудь"."""
    if end[0].isupper() and not start.isupper():
        return not is_word(start + end)
    # Within a word, a hard sign stands only before these vowels; otherwise it ends the first part, as in "изъ-за".
    if start[-1] in "ъЪ" and end[0].lower() not in "еёюяѣиі":
        return not is_word(start[:-1] + "ѣ" + end) or is_word(start)
    if not _RUSSIAN.match(end) or is_known(start + end):
        return False
    return is_known(f"{start}-{end}") or (min(len(start), len(end)) > 3 and is_known(start) and is_known(end))


def is_word(word: str) -> bool:
    """Whether the dictionary vouches for the word. It is not even loaded for one that is not Russian."""
    return bool(_RUSSIAN.match(word)) and is_known(word)
