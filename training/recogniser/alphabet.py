"""What the model can write."""

import re
import unicodedata

RUSSIAN = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяѣѳѵії"
LATIN = "abcdefghijklmnopqrstuvwxyz"
ACUTE, GRAVE = "\u0301", "\u0300"
SIGNS = ".,;:!?-—()[]«»„“\"'*†§№&/%=+"
ALPHABET = f" {RUSSIAN}{RUSSIAN.upper()}{LATIN}{LATIN.upper()}éèêëàâäîïôöùûüçœæßÉ0123456789{SIGNS}{ACUTE}{GRAVE}"
"""The model's classes, counted from 1; class 0 is the blank of CTC."""

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "”": "“", "–": "—", "‚": ",", "…": "...", "¬": "-", "ſ": "s", "ѝ": "и\u0300"}
)


def plain(text: str) -> str:
    """The text in the alphabet's own signs, with no space before punctuation and a Cyrillic і in Russian words."""
    text = " ".join(unicodedata.normalize("NFC", text).translate(_PLAIN).split())
    text = re.sub("(?<=[а-яѣА-Я])i|i(?=[а-яѣ])", "і", text)
    text = re.sub("(?<=[А-Я])I|I(?=[а-яѣА-Я])", "І", text)
    return re.sub(r" (?=[,.;:!?])", "", text)


def classes(text: str) -> list[int]:
    return [ALPHABET.index(character) + 1 for character in text]
