"""Russian-like text: real inflected forms from pymorphy3's dictionary, as unevenly frequent as words are in books."""

import random
from functools import cache
from itertools import accumulate
from math import log

from izvod.core.spelling import fold, morphology

_LEXEMES = 30_000
_FORMS_OF_A_LEXEME = 30
_COMMONEST = (
    "и в не он на я что с а как она но к это по у же за от так о из бы то они мы было ты вы для "
    "был только уже или при ни ещё вот когда да если до без там тут ли под над где теперь"
)
_COMMON = (
    "человек говорить рука знать время день глаз дом видеть старый жизнь идти ночь дорога "
    "белый письмо год река тихий сад берег ветер"
)


@cache
def vocabulary() -> tuple[list[str], list[float]]:
    """The forms, and their cumulative weights: by Zipf's law among lexemes, and again among the forms of each."""
    analyser, chance = morphology(), random.Random(8)
    # The words for which the dictionary has statistics are those that were met in running text.
    met = sorted({key.partition(":")[0] for key in analyser.prob_estimator.p_t_given_w.keys()})  # noqa: SIM118
    chance.shuffle(met)
    lexemes: dict[str, list[str]] = {}
    for word in [*_COMMON.split(), *(word for word in met if word.isalpha() and len(word) > 3)]:
        reading = analyser.parse(word)[0]
        if reading.normal_form not in lexemes:
            forms = dict.fromkeys(form.word for form in reading.lexeme)
            lexemes[reading.normal_form] = list(forms)[:_FORMS_OF_A_LEXEME]
            if len(lexemes) == _LEXEMES:
                break
    first, rest = list(lexemes.values())[: len(_COMMON.split())], list(lexemes.values())[len(_COMMON.split()) :]
    # On the whole, the shorter a word is the more often it is used.
    rest.sort(key=lambda forms: len(forms[0]) + chance.gauss(0, 2))
    words, weights = [], []
    for rank, forms in enumerate([*([word] for word in _COMMONEST.split()), *first, *rest], 2):
        words += forms
        weights += (1 / rank / place / (1 + log(len(forms))) for place in range(1, len(forms) + 1))
    return words, list(accumulate(weights))


@cache
def old_spelling(word: str) -> str:
    """Roughly as before 1918: with і and the final hard sign, which the search must see through."""
    old = word.replace("ие", "іе").replace("ия", "ія").replace("ий", "ій")
    return old + "ъ" if fold(word)[-1:] in tuple("бвгджзклмнпрстфхцчшщ") else old


class Prose:
    """The same seed gives the same words."""

    def __init__(self, seed: object, old: bool = False) -> None:
        self.chance = random.Random(str(seed))
        self._old = old

    def words(self, count: int) -> str:
        words, weights = vocabulary()
        chosen = self.chance.choices(words, cum_weights=weights, k=count)
        return " ".join(map(old_spelling, chosen) if self._old else chosen)

    def title(self) -> str:
        return self.words(3).capitalize()

    def sentences(self, count: int) -> str:
        """Of fourteen words each."""
        return " ".join(f"{self.words(6).capitalize()}, {self.words(8)}." for _ in range(count))
