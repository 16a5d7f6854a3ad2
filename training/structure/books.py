"""Composes labelled texts of every kind from the stock: stories, poems, letters, plays and journals."""

import re
import tomllib
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from random import Random

from izvod.core.numerals import to_roman
from training.structure.sources import Line, Stock

_PHRASES = tomllib.loads(Path(__file__).with_name("phrases.toml").read_text("utf-8"))
_CHAPTERS = [
    "Глава {roman}",
    "Глава {ordinal}",
    "Глава {n}",
    "{roman}",
    "{roman}.",
    "{n}",
    "{n}.",
    "{title}",
    "{title}",
]
_CHAPTERS += [
    "Глава {roman}. {title}",
    "Chapter {roman}. {title}",
    "{n}. {title}",
    "{roman}. {title}",
    "Песнь {ordinal}",
]
_POEMS = ["{title}", "{title}", "{title}", "* * *", "{n}", "{roman}", "{n}. {title}"]


class Composer:
    """Makes one text. Its habits, such as the form of its headings, are drawn once and kept throughout."""

    def __init__(self, stock: Stock, chance: Random) -> None:
        self._stock, self._chance = stock, chance
        self._prose = chance.choice(stock.prose)
        self._dash = chance.choice(["— ", "— ", "– ", "- ", "-- ", "“", "‘", '"', "«"])
        # Forms and specimens say the same thing again and again.
        sentences = [text for text in self._run(self._prose, 200) if 100 < len(text) < 260 and text[0] != "—"]
        self._refrain = sentences[0] if sentences and self._maybe(0.07) else ""
        self._broken = self._maybe(0.3)
        self._stop = chance.choice(["", "", "."])

    def compose(self, kind: str, size: int) -> list[Line]:
        """About `size` lines of one of `TEXT_KINDS`, of a "journal", which mixes them, or of loose "notes"."""
        if kind == "journal":
            kinds = self._chance.choices(["prose", "verse", "drama", "letters"], [6, 4, 0.7, 0.5], k=5)
            lines = list(self._title_page()) if self._maybe(0.4) else []
            for part in kinds:
                lines += [Line("heading", self._title())] * self._chance.choice([1, 1, 1, 2])
                lines += [Line("subheading", self._say("{genre}"))] * self._maybe(0.4)
                lines += self._body(part, size // 5 + 3)
                lines += [Line("signature", self._say("{person}."))] * self._maybe(0.6)
            return lines
        if kind == "notes":
            return list(self._notes(size))
        front = [*self._title_page(), *self._contents()] if self._maybe(0.35 if size > 8 else 0.1) else []
        end = [Line("trailer", self._say("{trailer}"))] * self._maybe(0.1)
        return [*front, *self._body(kind, size), *end]

    def _body(self, kind: str, size: int) -> list[Line]:
        return list(
            {"prose": self._story, "verse": self._poems, "letters": self._letters, "drama": self._play}[kind](size)
        )

    def _maybe(self, share: float) -> bool:
        return self._chance.random() < share

    def _say(self, form: str, number: int = 1) -> str:
        def word(match: re.Match[str]) -> str:
            known = {"n": number, "roman": to_roman(number).upper(), "day": self._chance.randint(1, 30)}
            known["year"] = self._chance.randint(1780, 1930)
            if match[1] in known:
                return str(known[match[1]])
            return self._title() if match[1] == "title" else self._say(self._chance.choice(_PHRASES[match[1]]), number)

        return re.sub(r"{(\w+)}", word, form)

    def _title(self) -> str:
        if self._maybe(0.35):
            return self._chance.choice(self._stock.titles)
        line = self._chance.choice(self._chance.choice(self._stock.verse) if self._maybe(0.7) else self._prose)
        words = re.findall(r"[^\W\d_]+", line)[: self._chance.choice([1, 1, 2, 2, 3, 3, 4, 5, 7])] or ["Туман"]
        title = " ".join(words[-1:] if self._maybe(0.2) else words)
        return (title.title() if self._maybe(0.2) else title.capitalize()) + self._chance.choice([""] * 14 + ["?", "!"])

    def _heading(self, form: str, number: int) -> Line:
        text = self._say(form, number)
        return Line("heading", text + self._stop * text[-1].isalnum())

    def _run(self, texts: list, count: int) -> list:
        start = self._chance.randrange(max(len(texts) - count, 0) + 1)
        return texts[start : start + count]

    def _paragraphs(self, count: int, narrative: bool = False) -> list[Line]:
        texts = [text for text in self._run(self._prose, count * 3) if len(text) > 100] if narrative else []
        texts = texts[:count] or self._run(self._prose, count)
        texts = [self._refrain if self._refrain and len(text) > 90 else text for text in texts]
        closing = {"“": "”", "‘": "’", '"': '"', "«": "»"}.get(self._dash, "")
        return [
            Line("paragraph", self._dash + text[1:].lstrip() + closing if text[0] == "—" else text) for text in texts
        ]

    def _verse(self, count: int, label: str = "verse", stanza: int = 0, free: bool = False) -> list[Line]:
        texts = self._free_verse(count) if free else self._run(self._chance.choice(self._stock.verse), count)
        if count > 6 and self._maybe(0.06):
            texts[len(texts) // 2] = self._say("{omission}")
        if count > 6 and self._broken:
            texts = [part for text in texts for part in self._halves(text)]
        return [Line(label, text, not at or (stanza > 0 and at % stanza == 0)) for at, text in enumerate(texts)]

    def _halves(self, verse: str) -> list[str]:
        """A line may be broken where someone starts to speak."""
        if self._maybe(0.04):
            return [self._say("{interjection}"), verse]
        return re.split(r"(?<=[:.!?]) (?=[«A-ZА-Я])", verse) if self._maybe(0.7) else [verse]

    def _free_verse(self, count: int) -> list[str]:
        """Long lines with no measure: the clauses of a piece of prose."""
        prose = " ".join(line.text for line in self._paragraphs(count // 2 + 1, narrative=True))
        lines, longest = [""], self._chance.choice([60, 110, 160])
        for clause in re.split(r"(?<=[,.;?!]) ", prose):
            if len(lines[-1]) > self._chance.uniform(15, longest):
                lines.append("")
            lines[-1] = f"{lines[-1]} {clause}".strip()
        lines = [line[0].upper() + line[1:] for line in lines[:count]]
        return [line[:-1] + "," if line[-1] == "." and self._maybe(0.7) else line for line in lines[:-1]] + lines[-1:]

    def _epigraph(self) -> list[Line]:
        sentence = re.split(r"(?<=[.!?]) ", self._paragraphs(1, narrative=True)[0].text)[0]
        sentence = sentence if len(sentence) < 100 or self._maybe(0.2) else sentence.partition(",")[0][:100] + "."
        words = self._verse(self._chance.choice([1, 2, 2, 4, 4, 6]), "epigraph in verse")
        if len(words) == 1:
            words = [Line("epigraph", words[0].text.rstrip(",;:—. ") + ".")]
        source = [Line("source", self._say("{source}") + self._chance.choice([".", ""]))]
        return (words if self._maybe(0.75) else [Line("epigraph", sentence)]) + source

    def _title_page(self) -> Iterator[Line]:
        imprints = [Line("title page", self._say("{imprint}")) for _ in range(self._chance.choice([0, 0, 0, 2, 4, 8]))]
        yield from imprints[:1] * self._maybe(0.2)
        yield Line("author", self._say("{person}"))
        yield Line("title", self._title())
        yield from [Line("subheading", self._say("{genre}"))] * self._maybe(0.5)
        yield from imprints
        yield from self._epigraph() * self._maybe(0.25)

    def _contents(self) -> Iterator[Line]:
        if self._maybe(0.3):
            yield Line("heading", self._say("{contents}"))
            form = self._chance.choice(
                ["{n}. {title}", "Глава {roman}. {title}", "{title}", '{n}  "{title}"', "{title}. {person}"]
            )
            leader = self._chance.choice(["", "\t", " ...... ", " "]) if form != "{title}" else "\t"
            for number, page in enumerate(
                accumulate(self._chance.choices(range(1, 20), k=self._chance.randint(4, 40))), 1
            ):
                yield Line("paragraph", self._say(form, number) + (f"{leader}{page}" if leader else ""))

    def _story(self, size: int) -> Iterator[Line]:
        form, length = self._chance.choice(_CHAPTERS), self._chance.choice([2, 4, 10, 25, 60])
        headed, epigraphs, numbered = self._maybe(0.8), self._maybe(0.2), self._maybe(0.08)
        subheaded = "title" not in form and self._maybe(0.35)
        for number in range(1, size // (length + 1) + 2):
            if headed:
                yield from [Line("heading", self._say("Часть {ordinal}"))] * self._maybe(0.08)
                yield self._heading("{section}" if self._maybe(0.05) else form, number)
                yield from [Line("subheading", self._title() + self._stop)] * subheaded
                yield from self._epigraph() * epigraphs
            section = 0
            for line in self._paragraphs(min(self._chance.randint(length // 2 + 1, length + 1), size)):
                yield line
                if numbered and self._maybe(0.3):
                    section += 1
                    yield from [Line("heading", f"{section}{self._stop}"), *self._paragraphs(1, narrative=True)]
                if self._maybe(0.04 + 0.15 * (size < 12)):
                    yield from self._inset()
        yield from [Line("closing date", self._say("{closing_date}"))] * self._maybe(0.1)

    def _inset(self) -> Iterator[Line]:
        """What stands between the paragraphs of prose."""
        if self._maybe(0.45):
            count = self._chance.choice([2, 4, 4, 8, 12])
            yield from [Line("heading", self._title())] * (count > 3 and self._maybe(0.2))
            yield from self._verse(count, stanza=4)
        elif self._maybe(0.15):
            yield from self._letter(False, 1)
        else:
            yield from self._short_paragraphs()
        yield from self._paragraphs(1, narrative=True)

    def _notes(self, size: int) -> Iterator[Line]:
        """A few paragraphs with no structure to find."""
        for _ in range(min(size // 3 + 1, 5)):
            yield from (
                self._short_paragraphs()[: self._chance.choice([1, 3, 20])] if self._maybe(0.6) else self._paragraphs(1)
            )

    def _short_paragraphs(self) -> list[Line]:
        """Prose that could pass for something else: lists, forms, labels, references, a row of names."""
        choose, count = self._chance.choice, self._chance.choice([2, 3, 4, 4, 5, 6, 8])
        words = re.findall(r"[^\W\d_]+", self._paragraphs(1, narrative=True)[0].text.lower()) * 30 or ["река"] * 30
        items = [" ".join(self._run(words, self._chance.randint(2, 5))) for _ in range(count)]
        labelled = list(
            zip([self._say("{label}"), self._say("{label}")] * count, self._paragraphs(count + 2, True), strict=False)
        )
        short = [
            text for text in self._run(self._prose, 300) if len(text) < 45 and text[0] != "—" and text[-1] in ".!?"
        ]
        bullet, stop = choose(["", "", "* ", "- ", "• ", "{n}) "]), choose([";", ",", ",", ""])
        choices = [
            [self._say("{rule}")],
            [self._say(bullet, number) + item + stop for number, item in enumerate(items, 1)],
            [self._say(bullet, number) + item + stop for number, item in enumerate(items, 1)],
            [item.capitalize() for item in items] * (count > 2),
            [self._say("{goods}" + stop) for _ in items],
            [self._say("{form}") for _ in items],
            [self._say("{reference}") for _ in items],
            [f"{label}. {line.text}" for label, line in labelled],
            [text for label, line in labelled for text in (label, line.text)] * (count > 2),
            [f"{items[0].capitalize()} " + ", ".join(self._say("{named}") for _ in items) + f" {items[1]}."],
            self._run(short, count),
        ]
        return [Line("paragraph", text) for text in choose(choices) or items]

    def _poems(self, size: int) -> Iterator[Line]:
        length, stanza = self._chance.choice([4, 8, 14, 20, 40, 100]), self._chance.choice([0, 0, 4, 4, 4, 5, 6, 8, 2])
        forms = self._chance.choice(
            [_POEMS[2:4], _POEMS[2:4], _POEMS[:5], *([form] for form in _POEMS + _CHAPTERS[:3])]
        )
        subheaded = forms[0].startswith("Глава") and self._maybe(0.5)
        dated, free, headed = self._maybe(0.35), size > 4 and not self._refrain and self._maybe(0.2), self._maybe(0.85)
        for number in range(1, size // (length + 1) + 2):
            if headed:
                yield from [
                    Line("heading", self._say(self._chance.choice(["Книга {roman}", "Часть {ordinal}. {title}"])))
                ] * self._maybe(0.05)
                yield from [self._heading("{title}", number)] * ("title" not in forms[0] and self._maybe(0.1))
                yield self._heading(self._chance.choice(forms), number)
                yield from [Line("subheading", self._title())] * subheaded
                yield from [Line("subheading", self._say("{genre}"))] * self._maybe(0.05)
                yield from self._epigraph() * self._maybe(0.05)
            yield from self._verse(max(min(length, size), 2), stanza=stanza, free=free)
            yield from [Line("closing date", self._say("{closing_date}"))] * (dated and self._maybe(0.9))

    def _letters(self, size: int) -> Iterator[Line]:
        form = self._chance.choice(["", "", "{n}.", "{n}. {addressee}", "{addressee}", "Письмо {roman}"])
        dated, first, writers = self._maybe(0.8), self._chance.choice([1, 1, 120]), self._chance.choice([1, 2, 9])
        signatures = [self._say("{signature}") for _ in range(writers)]
        for number in range(first, first + size // 7 + 1):
            yield from [self._heading(form, number)] if form else []
            yield from [Line("subheading", self._say("{addressee}."))] * (form == "{n}.")
            yield from self._letter(dated, self._chance.choice([1, 1, 2, 3, 6]), signatures[number % writers])

    def _letter(self, dated: bool, length: int, signature: str = "") -> Iterator[Line]:
        date = self._say("{opening_date}")
        yield from [Line("opening date", date[0].upper() + date[1:])] * (dated and self._maybe(0.9))
        yield from [Line("greeting", self._say("{greeting}"))] * self._maybe(0.8)
        yield from self._paragraphs(length, narrative=True)
        yield from [Line("farewell", self._say("{farewell}"))] * self._maybe(0.7)
        if self._maybe(0.93):
            yield Line(
                "signature", (signature or self._say("{signature}")).rstrip(".") + self._chance.choice([".", ".", ""])
            )
            yield from [Line("closing date", self._say("{closing_date}"))] * (not dated and self._maybe(0.4))
        yield from [Line("paragraph", f"P. S. {self._paragraphs(1)[0].text}")] * self._maybe(0.15)

    def _play(self, size: int) -> Iterator[Line]:
        lines = self._scenes(size)
        if size > 30 and self._maybe(0.35):
            # Scenes in prose stand among scenes in verse, and the other way round.
            cuts = [at for at, line in enumerate(lines) if line.label == "speaker"] or [0]
            other, at = self._scenes(size // 3), self._chance.choice(cuts)
            lines[at:at] = [Line("heading", self._title())] * (other[0].label != "heading") + other
        if self._maybe(0.4):
            lines = [Line("heading", self._say("{setting}")) if line.label == "heading" else line for line in lines]
        if self._maybe(0.15):
            names = dict.fromkeys(line.text.rstrip(".") for line in lines if line.label == "speaker")
            yield Line("heading", self._say("{cast}"))
            yield from (Line("cast", name + self._chance.choice([".", ", помещик.", ", его дочь."])) for name in names)
            yield Line("heading", "Действие первое")
        yield from lines

    def _scenes(self, size: int) -> list[Line]:
        play = self._chance.choice(self._stock.plays)
        headed = self._maybe(0.6)
        starts = [at for at, line in enumerate(play[:-10]) if line.label == ("heading" if headed else "speaker")]
        start = 0 if size > 60 and self._maybe(0.1) else self._chance.choice(starts or [0])
        lines = play[start : start + max(size, 10)]
        return lines[: -1 if lines[-1].label == "speaker" else None]
