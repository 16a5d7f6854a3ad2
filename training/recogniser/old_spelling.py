"""Derives the old-spelling lexicon in resources/recogniser from real text.

    python -m training.recogniser.old_spelling TEXT...

Each TEXT is UTF-8, plain or gzipped, in the spelling before 1918.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

from izvod.core.spelling import fold, is_known
from izvod.pipelines.ocr.correction.old_spelling import OLD_LETTERS, letters_at, surroundings
from izvod.pipelines.ocr.recogniser.model import RESOURCES
from training.recogniser.texts import read_text

_SECOND_FORM = 0.2
"""A rarer spelling of a word is taken for a slip."""
_LEAST_COUNT = 3

Spellings = Mapping[tuple[str, int], Counter[str]]
"""For a folded word and a place in it, how often each letter was written there."""


def count_spellings(words: Counter[str]) -> Spellings:
    spellings: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for word, count in words.items():
        key = fold(word)
        for place, letter in enumerate(key):
            if letter in OLD_LETTERS:
                spellings[key, place][word[place] if word[place] == OLD_LETTERS[letter] else letter] += count
    return spellings


def learn_table(spellings: Spellings) -> dict[str, str]:
    """Keeps a view of a letter only where its words are spelt otherwise than the narrower view says."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    views = {spot: list(surroundings(*spot)) for spot in spellings}
    for spot, written in spellings.items():
        for view in views[spot]:
            # A frequent word counts for more than a rare one, but not for so much as to drown the others.
            votes[view].update({letter: count / written.total() ** 0.75 for letter, count in written.items()})
    table = {}
    for (key, place), written in spellings.items():
        decided = key[place]
        for view in views[key, place]:
            (first, most), *rest = votes[view].most_common()
            letters = first
            if view == views[key, place][-1]:
                letters += "".join(one for one, _ in rest if written[one] >= max(2, _SECOND_FORM * written.total()))
            if view.count("either") and (view != views[key, place][-1] or len(letters) == 1):
                letters = first + ("е" if first == "ѣ" else "ѣ")
            # One sighting of one word may be the writer's slip.
            if letters != decided and most > 1.1:
                table[view] = decided = letters
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", nargs="+", type=Path)
    text = " ".join(map(read_text, parser.parse_args().texts)).lower()
    words = Counter(word for word in re.findall(r"[\w\[\]]+", text) if re.fullmatch("[а-яёѣѳѵі]+", word))
    spellings = count_spellings(words)
    held_out = set(sorted({key for key, _ in spellings})[::20])
    trial = learn_table({spot: written for spot, written in spellings.items() if spot[0] not in held_out})
    wrong = {
        key
        for (key, place), written in spellings.items()
        if key in held_out and written.most_common(1)[0][0] not in letters_at(key, place, trial)
    }
    print(f"Of {len(held_out)} words held out, {len(wrong) / len(held_out):.1%} get a wrong letter.")
    rows = [f"{view}\t{letters}\n" for view, letters in sorted(learn_table(spellings).items())]
    (RESOURCES / "old_letters.tsv").write_text("".join(rows), "utf-8")
    keys = Counter(map(fold, words.elements()))
    dated = [key for key, count in keys.items() if count >= _LEAST_COUNT and len(key) > 3 and not is_known(key)]
    (RESOURCES / "old_words.txt").write_text("\n".join(sorted(dated)) + "\n", "utf-8")


if __name__ == "__main__":
    main()
