"""Chooses the words of a drawn line: running text, salted with what running text has too little of."""

import gzip
import random
import re
from collections.abc import Iterator
from pathlib import Path

from training.recogniser.alphabet import ACUTE, ALPHABET, GRAVE, LATIN, RUSSIAN, SIGNS, plain

_WRAPPERS = ("«{}»", "„{}“", '"{}"', "({})", "[{}]", "»{}«", "„{}", "{}»", "{}!", "{}?", "{};", "{}:", "{}...", "{}.")
_NUMBERS = ("{}", "{}", "{}", "{}.", "{},", "{})", "({})", "§ {}.", "№ {}", "{}-го", "{}-й", "{} г.", "стр. {}", "{}%")
_IZHITSA = ("мѵро", "сѵнодъ", "Сѵнода", "ѵпостась", "сѵмволъ", "Еѵангеліе", "мѵра", "Егѵпетъ", "Ѵпатій")


def read_text(path: Path) -> str:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return re.sub(r"<[^>]*>|&\w+;", "", data.decode("utf-8"))


class Texts:
    """The words of a folder of UTF-8 files, sorted into old Russian, modern Russian and the Latin script."""

    def __init__(self, folder: Path) -> None:
        self.old: list[str] = []
        self.modern: list[str] = []
        self.latin: list[list[str]] = []
        known = set(ALPHABET)
        for path in sorted(folder.iterdir()):
            text = plain(read_text(path))
            words = [word for word in text.split() if known.issuperset(word)]
            if len(re.findall("[a-z]", text[:50000])) > len(re.findall("[а-я]", text[:50000])):
                self.latin.append(words)
            else:
                (self.old if text.count("ѣ") > len(text) / 1000 else self.modern).extend(words)
        if not (self.old and self.modern and self.latin):
            raise SystemExit(f"{folder} needs texts in old Russian, in modern Russian and in the Latin script.")

    def words(self, old: bool, dotted: bool) -> Iterator[str]:
        """Endless words for one line. `dotted` prints ї for і, as the 18th century did."""
        russian = self.old if old else self.modern
        source = random.choice(self.latin) if random.random() < 0.09 else russian
        salt = random.choice((0.03, 0.03, 0.1, 0.4))
        titles = random.choice((0.02, 0.02, 0.1, 0.5))
        place = random.randrange(len(source))
        while True:
            place += 1
            word = source[place % len(source)]
            if random.random() < salt:
                yield from self._rarity(word, russian)
                continue
            if source is russian and random.random() < 0.1:
                # These are far rarer than the letters that they look like, as ш is than the three-legged т.
                rare = random.choice("шшшшэцщ")
                word = next((one for one in random.choices(russian, k=60) if rare in one), word)
            if random.random() < titles:
                word = word[0].upper() + word[1:] if word[0].upper() in ALPHABET else word
            if random.random() < 0.05:
                word = random.choice(_WRAPPERS).format(word.strip(SIGNS) or word)
            yield word.replace("і", "ї") if dotted else word

    def _rarity(self, word: str, russian: list[str]) -> list[str]:
        kind = random.randrange(12)
        if kind < 3:
            number = random.choice((random.randrange(32), random.randrange(1000), random.randrange(1600, 2000)))
            number -= number % random.choice((1, 1, 1, 10, 100))
            return random.choice(_NUMBERS).format(number).split()
        if kind == 3:
            return [_roman(random.randrange(1, random.choice((12, 40, 1900)))) + random.choice(("", ".", ".", ","))]
        if kind == 4:
            source = random.choice(self.latin)
            start = random.randrange(len(source))
            return source[start : start + random.randint(1, 3)]
        if kind == 5:
            return [random.choice(RUSSIAN[:28].upper()) + "." for _ in range(random.randint(1, 2))]
        if kind == 6 and (vowels := [found.end() for found in re.finditer("[аеиоуыэюяѣ]", word)]):
            at = random.choice(vowels)
            return [word[:at] + random.choice((ACUTE, ACUTE, GRAVE)) + word[at:]]
        if kind == 7:
            return [random.choice((*_IZHITSA, *SIGNS, "*)", "(*)", "**)", "* * *", f"{word}-{random.choice(russian)}"))]
        if kind == 8:
            letters = random.choice((RUSSIAN, RUSSIAN, RUSSIAN, LATIN + "éèêëàâäîïôöùûüçœæß"))
            return ["".join(random.choices(letters, k=random.randint(2, 7)))]
        # Misprints teach the model to read the letter and not the word.
        if letters_at := [found.start() for found in re.finditer("[а-яѣ]", word)]:
            at, letter = random.choice(letters_at), random.choice(RUSSIAN + "ѳѳѵѣэфщцъь")
            return [word[:at] + (letter.upper() if at == 0 else letter) + word[at + 1 :]]
        return [word]


def _roman(number: int) -> str:
    text = ""
    values = (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1)
    for value, sign in zip(
        values, ["M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"], strict=True
    ):
        count, number = divmod(number, value)
        text += sign * count
    return text
