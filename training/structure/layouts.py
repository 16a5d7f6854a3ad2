"""Sets labelled texts as typists, printers and recognition programs would leave them."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from random import Random

from izvod.pipelines.formatted import Inline, Layout, LineBreak, Look, PageBreak, Paragraph, Run
from training.structure.sources import Line

# Alignment, type, size in points, left indent (>), first-line indent (+) and space above (^). The body is in 11 points.
_DISPLAY = [
    "center",
    "center bold",
    "center bold 14 ^18",
    "center caps ^12",
    "bold",
    "bold 14",
    "14",
    "center 13",
    "center 18 ^20",
]
_DISPLAY += ["center italic 13", "center spaced", "center small_caps ^12", "bold +14 ^12", "center 9 ^12"]
_ASIDE = ["right", "right italic", "right 9", "right italic 9", "italic", ">200", "body", "body"]
_EPIGRAPH = [">220 9", ">180 italic", "right italic 9", "right", ">150 10", ">120 italic 9"]
_SETTINGS = {
    "paragraph": ["justify +14", "justify +20", "+18", "", "justify", "justify +35", ">14 +-14", "^6"],
    "heading": _DISPLAY,
    "subheading": ["heading", "heading", "center", "center italic", "center 9", "center spaced", "italic"],
    "title": ["center 24", "center bold 20", "center caps 16", "heading"],
    "author": ["center", "center 14", "center italic", "center bold"],
    "title page": ["center", "center 9", "center 13"],
    "verse": ["", "", "body", ">30", ">40", ">70", ">30 9", ">60", ">85", ">60 10", ">100 9", ">50 italic", ">80 +-20"],
    "speaker": [
        "center",
        "center spaced 9 ^6",
        "center small_caps",
        "bold ^6",
        "center bold",
        ">120 italic",
        "center caps",
        "center 9",
        "spaced",
        "body",
    ],
    "stage": [
        "center italic 9",
        "center italic",
        "italic",
        ">70 9",
        "right italic 9",
        "+14 italic",
        "center",
        "center 9",
        "justify >45 italic",
        "right",
        ">40 9",
        "body",
    ],
    "cast": ["body", "", ">30", "9"],
    "epigraph": _EPIGRAPH,
    "source": ["right", "right italic 9", "epigraph", ">280 italic"],
    "opening date": _ASIDE,
    "closing date": [*_ASIDE, "9", ">60 italic 9"],
    "greeting": ["body", "body", "center", "italic"],
    "farewell": ["body", "body", "right", ">150"],
    "signature": [*_ASIDE, "right bold", "right small_caps"],
    "trailer": ["center", "center italic", "center spaced"],
}
_STYLES = {"heading": "heading 1", "verse": "Verse", "stage": "Stage", "title": "Title", "speaker": "Speaker"}
_FAMILY = {"epigraph in verse": "epigraph", "speech": "paragraph", "speech in verse": "verse", "run-on verse": "verse"}
_TITLE_PAGE = ("title page", "title", "author")
_NOISE = "іІ1lшщтъьЪѴЖ,.;:-—•■*^\\/'«»()!?j$%гпн  "
_MISREAD = dict(zip("ниѣлвеИНЪ", ["п", "н", "ъ", "д", "з", "с", "II", "П", "Ь"], strict=True))
Example = tuple[str, Paragraph]


class Typesetter:
    """Sets one text. `medium` is "typed" (plain text), "printed" or "recognised"."""

    def __init__(self, medium: str, chance: Random) -> None:
        self._medium, self._chance = medium, chance
        choose, maybe = chance.choice, self._maybe
        self._settings: dict[str, str] = {}
        for label, choices in _SETTINGS.items():
            chosen = choose(choices)
            self._settings[label] = self._settings.get("paragraph" if chosen == "body" else chosen, chosen)
        self._lower_heading = choose([self._settings["heading"], choose(_DISPLAY)])
        self._size = choose([0, 9, 10, 11, 12, 14]) if medium == "printed" else 10 * (medium == "recognised")
        self._styled = {label for label in _STYLES if maybe(0.15)} if medium == "printed" and maybe(0.5) else set()
        if medium == "typed" and maybe(0.2):
            self._styled, self._size = {choose(["heading", "stage", "verse"])}, choose([0, 12])
        self._capitals = {label for label in ("heading", "subheading", "title", "author", "signature") if maybe(0.4)}
        self._constancy = choose([1, 1, 1, 0.6])
        self._name_case = choose([str, str, str, str, str.upper, " ".join]) if medium == "typed" or maybe(0.2) else str
        self._name_type = choose(["", "spaced", "bold", "italic", "small_caps"]) if medium != "typed" else ""
        self._name_stop = choose([None, None, "", ".", ":"])
        self._run_in = choose([(), (), ("paragraph",), ("paragraph",), ("paragraph", "verse")])
        self._aside_on_name, self._inner_asides = maybe(0.3), maybe(0.5)
        self._grouped = maybe(0.8 if medium == "recognised" else 0.12)
        self._run_on = maybe(0.3 if medium == "recognised" else 0.04)
        self._stepped, self._first_in, self._stanzas = maybe(0.35), maybe(0.4), maybe(0.75)
        self._spaced_names = medium == "typed" and self._name_case is str and maybe(0.2)
        self._plan_blank_lines()

    def _plan_blank_lines(self) -> None:
        choose = self._chance.choice
        typed = self._medium == "typed" or self._maybe(0.15)
        between = choose([0, 0, 1]) if typed else 0
        bare = not typed or self._maybe(0.35)
        self._above = dict.fromkeys(_SETTINGS, between) | {"stanza": int(self._stanzas and typed)}
        self._below = dict.fromkeys(_SETTINGS, 0)
        if not bare:
            self._above |= {label: max(between, choose([0, 1])) for label in _SETTINGS if label != "paragraph"}
            self._above["heading"] = choose([1, 1, 2, 3, 4])
            self._below = {label: int(self._maybe(0.6) and self._above[label] > 0) for label in _SETTINGS}
            self._below |= {"speaker": between, "epigraph": 0, "source": choose([0, 1, 1]), "verse": choose([0, 1])}
        indented = self._medium == "typed" and self._maybe(0.6)
        margin = choose([0, 0, 3, 5]) * indented
        wide = {
            "heading": [0, margin, 4, 10, 25],
            "verse": [0, 2, margin, 5, 12],
            "epigraph": [0, 20, 30],
            "source": [0, 30, 40],
        }
        self._typed_indent = {
            label: choose(wide.get(label, [0, margin, margin, 6, 20])) * indented for label in _SETTINGS
        }
        self._typed_indent["paragraph"] = margin

    def _maybe(self, share: float) -> bool:
        return self._chance.random() < share

    def set(self, lines: list[Line]) -> Iterator[Example]:
        """Each paragraph with its label. Blank lines have none."""
        before, running_head = "", "Словесность"
        for line, name in self._merged(lines):
            family = _FAMILY.get(line.label, line.label)
            goes_on = family == before and line.label in ("verse", "run-on verse", "epigraph in verse", "cast")
            if goes_on:
                blanks = self._above["stanza"] * line.opens_stanza
            else:
                blanks = max(self._above[family], self._below.get(before, 0)) * bool(before)
                blanks *= before != "speaker" or self._below["speaker"]
            if self._medium == "typed" and self._maybe(0.015):
                blanks = self._chance.choice([0, 1, 2]) * (not goes_on)
            yield from [("", Paragraph())] * blanks
            if (
                self._medium == "recognised"
                and line.label == "paragraph"
                and len(line.text) > 150
                and self._maybe(0.15)
            ):
                # A page has cut it, and its number or running head was left in the text.
                cut = line.text.rfind(" ", 0, self._chance.randrange(60, len(line.text) - 20))
                yield line.label, self._paragraph(line._replace(text=line.text[:cut]), name, family, before)
                yield from (("paragraph", one) for one in self._page_top(running_head))
                line = line._replace(text=line.text[cut:].strip())
            yield line.label, self._paragraph(line, name, family, before)
            if line.label == "heading":
                running_head = line.text.capitalize()
            elif self._medium == "recognised" and self._maybe(0.02):
                yield from (("paragraph", one) for one in self._page_top(running_head))
            if self._medium == "recognised" and self._maybe(0.3 if family in _TITLE_PAGE else 0.04):
                yield "paragraph", self._stray()
            before = family

    def _merged(self, lines: list[Line]) -> Iterator[tuple[Line, str]]:
        """Runs speakers into their speeches, and lines into paragraphs. With each line comes the name that opens it."""
        position = 0
        while position < len(lines):
            line, name = lines[position], ""
            position += 1
            following = [*lines[position : position + 2], Line("", ""), Line("", "")]
            if line.label == "speaker":
                aside = following[0].text if following[0].label == "stage" and following[0].text[0] == "(" else ""
                words = following[bool(aside)]
                runs_in = words.label in self._run_in
                stop = self._name_stop if self._name_stop is not None else "." * line.text.endswith(".")
                name = " ".join(self._name_case(line.text.rstrip(".")).split())
                rest = ([aside] if aside and (runs_in or self._aside_on_name) else []) + [words.text] * runs_in
                name += "" if aside else stop or "." * runs_in
                label = "speaker" if not runs_in else "speech" if words.label == "paragraph" else "speech in verse"
                line, position = Line(label, " ".join([name, *rest])), position + len(rest)
            elif line.label in ("verse", "epigraph in verse") and (self._grouped or self._run_on):
                label = line.label
                count = self._chance.choice([0, 0, 1, 2, 3, 5, 7]) if self._medium == "recognised" else 30
                joint = " " if self._run_on and self._maybe(0.7) else "\n" if self._grouped else ""
                following = lines[position : position + count * bool(joint)]
                rest = [
                    one.text
                    for one in takewhile(
                        lambda one, label=label: one.label == label and not one.opens_stanza, following
                    )
                ]
                run_on = rest and joint == " " and label == "verse"
                line = Line("run-on verse" if run_on else label, joint.join([line.text, *rest]), line.opens_stanza)
                position += len(rest)
            elif (
                line.label == "paragraph"
                and self._inner_asides
                and following[0].text[:1] == "("
                and following[0].label == "stage"
            ):
                line, position = line._replace(text=f"{line.text} {following[0].text}"), position + 1
            yield line, name

    def _paragraph(self, line: Line, name: str, family: str, before: str) -> Paragraph:
        setting = self._lower_heading if family == "heading" and self._maybe(0.3) else self._settings[family]
        layout, look = self._setting("" if self._medium == "typed" else setting)
        text = line.text.upper() if line.label in self._capitals and self._maybe(self._constancy) else line.text
        if line.label in self._styled:
            layout = replace(layout, style=_STYLES[line.label], heading_level=int(line.label == "heading"))
        if line.label == "paragraph" and self._medium == "printed" and self._maybe(0.03):
            layout, look = self._setting(self._chance.choice(["", ">40 9", "italic", ">30", "9"]))
        if line.label == "verse":
            # The rest of a line that two speakers share stands far to the right.
            shared = self._stepped and before == "speaker" and len(text) < 26
            stepped = self._stepped and self._maybe(
                0.8 if self._first_in and (line.opens_stanza or len(text) < 30) else 0.2
            )
            layout = replace(layout, left_indent=layout.left_indent + shared * self._chance.randrange(40, 200))
            above = 8 * (line.opens_stanza and self._stanzas and self._medium != "typed")
            layout = replace(
                layout, space_before=above, left_indent=layout.left_indent + self._chance.choice([16, 16, 90]) * stepped
            )
            if self._medium == "typed" and 75 < len(text) < 400 and "\n" not in text and not self._run_on:
                layout = replace(layout, left_indent=layout.left_indent + 16, first_indent=-16)
        if self._medium == "typed" and line.label == "verse" and layout.left_indent == 16 and not layout.first_indent:
            # Short lines are often set in as far as the numbers of the parts.
            layout = replace(
                layout, left_indent=4 * max(self._typed_indent["heading"] - self._typed_indent["verse"], 4)
            )
        if self._medium == "typed" and layout.left_indent and not layout.first_indent:
            text, layout = " " * int(layout.left_indent / 4) + text, replace(layout, left_indent=0)
        if self._medium == "recognised":
            return self._recognised(line.label, text, layout, look)
        indent = " " * self._typed_indent[family]
        if self._spaced_names and family in ("speaker", "stage") and text[0] != "(":
            first = name or text.split()[0] * self._maybe(0.5)
            return Paragraph([Run(indent + first, Look(spaced=True)), Run(text[len(first) :], look)], layout)
        if self._name_type and line.label.startswith("speech"):
            return Paragraph(
                [Run(name, replace(look, **{self._name_type: True})), Run(text[len(name) :], look)], layout
            )
        if self._grouped and line.label == "paragraph" and self._maybe(0.1):
            text = "\n".join(textwrap.wrap(text[:600], 65))
        return Paragraph(_inlines(indent + text, look), layout)

    def _setting(self, description: str) -> tuple[Layout, Look]:
        layout, look = Layout(), Look(size=self._size)
        for word in description.split():
            if word[0] in ">+^":
                field = {">": "left_indent", "+": "first_indent", "^": "space_before"}[word[0]]
                layout = replace(layout, **{field: int(word[1:])})
            elif word in ("center", "right", "justify"):
                layout = replace(layout, align=word)
            else:
                look = replace(look, **({"size": int(word) * self._size / 11} if word.isdecimal() else {word: True}))
        return layout, look

    def _recognised(self, label: str, text: str, layout: Layout, look: Look) -> Paragraph:
        """Sizes, indents and alignment waver, letters are misread, and heading styles come and go."""
        choose, maybe = self._chance.choice, self._maybe
        text = re.sub("[ниѣлвеИНЪ]", lambda letter: _MISREAD[letter[0]] if maybe(0.04) else letter[0], text[:900])
        if label == "paragraph":
            if maybe(0.1) and len(text) > 90:
                # A page has cut it.
                text = choose([text[choose(range(20, len(text) - 12)) :], text[: choose(range(30, len(text)))]]).strip()
            text = "\n".join(textwrap.wrap(text, 58)) if maybe(0.12) else text
        elif label == "verse" and maybe(0.08):
            text = choose(["« ", "• ", "— "]) + text
        if layout.align in ("center", "right") and maybe(0.3):
            layout = replace(layout, align="left", left_indent=choose(range(60, 160)) + 100 * (layout.align == "right"))
        elif maybe(0.25) and layout.align in ("left", "justify"):
            layout = replace(
                layout, align=choose(["left", "justify"]), left_indent=layout.left_indent + choose([0, 3, 20, 40])
            )
        layout = replace(
            layout, first_indent=layout.first_indent + choose([0, 0, 1, 2]), space_after=choose([0, 0, 0, 0, 3, 9])
        )
        if label in ("heading", "title", "subheading"):
            layout = replace(
                layout,
                style="Heading #2" * maybe(0.5 if label != "subheading" else 0.2),
                space_after=choose([3, 9, 15, 40]),
            )
        look = replace(look, size=look.size + choose([0] * 6 + [-2, -0.5, 1]), bold=look.bold ^ maybe(0.04))
        return Paragraph([PageBreak()] * maybe(0.5 if label == "heading" else 0.08) + _inlines(text, look), layout)

    def _page_top(self, running_head: str) -> list[Paragraph]:
        layout, look = self._setting(
            self._chance.choice(["center italic", ">120 italic", "center italic 10", "right italic"])
        )
        words = "".join(self._chance.choice(_NOISE) if self._maybe(0.1) else letter for letter in running_head)
        parts = [Paragraph([Run(words + self._chance.choice(".:;"), look)], layout), self._stray()]
        parts = self._chance.sample(parts, self._chance.randint(1, 2))
        parts[0].inlines.insert(0, PageBreak())
        return parts

    def _stray(self) -> Paragraph:
        """Noise, or a page's number that was left in the text."""
        choose = self._chance.choice
        noise = "".join(self._chance.choices(_NOISE, k=choose([1, 2, 3, 6, 10, 25]))).strip() or "•"
        text = choose(
            [
                noise,
                noise,
                noise,
                f"{choose(range(30))}{choose('IGОЗ1')}",
                str(choose(range(1, 400))),
                f"Т. XXIII. — Отд. {choose(['I', 'II', 'V'])}.",
            ]
        )
        layout, look = self._setting(
            choose(["", "right", "center", ">200", "bold 8", "26", "center bold 20", "right italic 8"])
        )
        return Paragraph([Run(text, look)], replace(layout, style="Heading #1" * (text == noise and self._maybe(0.2))))


def _inlines(text: str, look: Look) -> list[Inline]:
    return [piece for line in text.split("\n") for piece in (LineBreak(), Run(line, look))][1:]
