"""Corrects a misprint or expands an abbreviation, keeping what the source prints."""

from typing import NamedTuple

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import checked_text, escape
from izvod.dtd.text.reading_text import one_line
from izvod.editor.change import Change
from izvod.editor.context import content_names
from izvod.editor.document import EditorDocument
from izvod.editor.variants.entry_list import content_of, words_of
from izvod.editor.variants.readings import reworded
from izvod.editor.variants.selection import chosen_words, element_in, holder_at


class ChoiceSides(NamedTuple):
    printed: str
    edited: str


MISPRINT = ChoiceSides("sic", "corr")
ABBREVIATION = ChoiceSides("abbr", "expan")


class ChoiceTarget:
    """The words at the caret, or the choice that they have already. `printed` and `edited` are its two texts."""

    def __init__(self, document: EditorDocument, grammar: Grammar, start: int, end: int, sides: ChoiceSides) -> None:
        self._sides, self._document = sides, document
        span = holder_at(document, start, end, "choice")
        self._choice = choice = element_in(document, *span) if span else None
        if span and choice and all(choice.elements(name) for name in sides):
            self.printed, self.edited = (words_of(choice.elements(name)[0]) for name in sides)
        else:
            self._choice, span = None, chosen_words(document, grammar, start, end, "choice")
            if sides == ABBREVIATION and start == end and document.data.startswith(b".", span[1]):
                span = span[0], span[1] + 1
            if not grammar.accepts(sides.printed, content_names(document, *span)):
                raise Refused(tr("Select words within one paragraph or line."))
            self.printed = self.edited = one_line(document.data, *span)
        self._start, self._end = span

    def change(self, text: str) -> Change:
        """With the printed words themselves as `text`, a choice that is there is taken away."""
        text, (printed, edited) = " ".join(checked_text(text).split()), self._sides
        if self._choice is None:
            if text == self.printed:
                raise Refused(tr("This is the same as what is printed. Change it, or cancel."))
            source = self._document.text(self._start, self._end)
            markup = f"<choice><{printed}>{source}</{printed}><{edited}>{escape(text)}</{edited}></choice>"
        elif text == self.printed:
            markup = content_of(self._choice.elements(printed)[0])
        else:
            reworded(self._choice.elements(edited)[0], text)
            markup = self._choice.source()
        return Change.insertion(self._start, self._end, markup)
