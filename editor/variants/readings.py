"""Gives witnesses a reading, in a new entry or in one that is there."""

from collections.abc import Collection, Sequence

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import checked_text, escape
from izvod.dtd.text.edits import applied
from izvod.dtd.text.entries import WitnessReading, wit_value
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import ElementNode, TextNode, anchor_for, is_space, parse_tree, position
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import named_ids
from izvod.editor.context import content_names, parent_of
from izvod.editor.document import EditorDocument
from izvod.editor.hidden_tags.caret import takes_text
from izvod.editor.variants.entry_list import content_of, words_of
from izvod.editor.variants.selection import chosen_words, holder_at

_CLOSING_MARKS = tuple(",.;:!?…»)")


class VariantTarget:
    """The entry at the caret, or a new one for the words there. Its source lies from `start` to `end`."""

    def __init__(self, document: EditorDocument, grammar: Grammar, start: int, end: int) -> None:
        if span := holder_at(document, start, end, "app"):
            self._source = document.text(*span)
        else:
            span = chosen_words(document, grammar, start, end, "app")
            if not grammar.accepts("lem", content_names(document, *span)):
                raise Refused(tr("Select words, or whole lines, stanzas or paragraphs, within one fragment."))
            self._source = f"<app><lem>{document.text(*span)}</lem></app>"
        self.start, self.end = span
        self._before = document.text(max(0, self.start - 4), self.start)[-1:]
        self._after = document.text(self.end, self.end + 4)[:1]
        self._newline = document.newline
        entry = self._entry()
        self._line_name = self._group_name = ""
        if not takes_text(document, grammar, self.start):
            parent = parent_of(document, self.start).name
            self._line_name = "l" if parent == "lg" or next(entry.descendants("l"), None) else "p"
            self._group_name = "lg" if any(form.elements("lg") for form in entry.elements()) else ""
        self.lemma = "\n".join(words_of(form, "\n") for form in entry.elements("lem"))
        self.readings = {
            name: words_of(one, "\n") for one in entry.elements("rdg") for name in named_ids(one.get("wit"))
        }
        """The text of each witness that differs here, by its id."""

    @property
    def has_lines(self) -> bool:
        return bool(self._line_name) or any("\n" in text for text in (self.lemma, *self.readings.values()))

    def markup(self, witnesses: Sequence[str], text: str) -> str:
        """What stands in the range once these witnesses read `text`. An entry that is left with no reading goes."""
        entry = self._entry()
        text = "\n".join(" ".join(checked_text(line).split()) for line in text.splitlines() if line.strip())
        if text == self.lemma and self.readings.keys().isdisjoint(witnesses):
            raise Refused(
                tr("This is the same as the base text. Type what the witness has, or nothing for an omission.")
            )
        forms = entry.elements("lem", "rdg")
        same = next((form for form in forms if words_of(form, "\n") == text), None)
        own = next((one for one in entry.elements("rdg") if set(named_ids(one.get("wit"))) == set(witnesses)), None)
        if own and not same and text and "\n" not in text and words_of(own) and not self.has_lines:
            reworded(own, text)
            return entry.source()
        unname(entry, witnesses, same)
        if same and (same.name == "rdg" or same.get("wit")):
            same.set("wit", wit_value(dict.fromkeys([*named_ids(same.get("wit")), *witnesses])))
        elif text != self.lemma:
            forms = entry.elements("lem", "rdg")
            place = position(forms[-1])[1] + 1 if forms else 0
            reading = WitnessReading(tuple(witnesses), self._written(text, entry)).source()
            entry.splice(place, place, parse_tree(reading).children)
        return without_entry(entry) if is_spent(entry) else entry.source()

    def _entry(self) -> ElementNode:
        return parse_tree(self._source).elements()[0]

    def _written(self, text: str, entry: ElementNode) -> str:
        """A reading's markup: lines like the lemma's, or words with the spaces that part them from their neighbours."""
        if not text:
            return ""
        if name := self._line_name:
            lines = self._newline.join(f"<{name}>{escape(line)}</{name}>" for line in text.split("\n"))
            return f"<{self._group_name}>{lines}</{self._group_name}>" if self._group_name else lines
        lemma = "".join(map(content_of, entry.elements("lem")))
        opens = lemma[:1].isspace() if lemma else self._before.strip() not in ("", "«", "(")
        closes = lemma[-1:].isspace() if lemma else self._after.isalnum()
        return (
            " " * (opens and not text.startswith(_CLOSING_MARKS)) + escape(text).replace("\n", " <lb/>") + " " * closes
        )


def reworded(form: ElementNode, text: str) -> None:
    """Give a form other words. Its markup and the spaces at its edges stay."""
    data = content_of(form).encode()
    reading = ReadingText(data, view=MAIN_TEXT)
    if reading.text.strip():
        nodes = parse_tree(applied(data, reading.replace(0, len(reading.text.rstrip()), text))).children
    else:
        nodes = [*form.children, TextNode(escape(text))]
    form.splice(0, len(form.children), nodes)


def unname(entry: ElementNode, witnesses: Collection[str], spared: ElementNode | None = None) -> None:
    """Take witnesses out of an entry, and with them each reading that no other has."""
    for group in entry.elements("rdgGrp"):
        unname(group, witnesses, spared)
    for form in entry.elements("lem", "rdg"):
        named = named_ids(form.get("wit"))
        others = [name for name in named if name not in witnesses]
        if form is spared or others == named:
            continue
        if others or form.name == "lem":
            form.set("wit", wit_value(others))
        else:
            index = position(form)[1]
            entry.splice(index - (index > 0 and is_space(entry.children[index - 1])), index + 1, [])


def is_spent(entry: ElementNode) -> bool:
    """Whether an entry has no reading left, and so may go."""
    return not entry.elements("rdg") and _is_plain(entry)


def refuse_unless_plain(entry: ElementNode) -> None:
    if not _is_plain(entry):
        raise Refused(tr("This entry holds more than readings and notes. Show the tags, and change it there."))


def _is_plain(entry: ElementNode) -> bool:
    """In others' TEI an entry may hold more, such as a group of readings, which taking it apart would lose."""
    known = [*entry.elements("lem", "rdg"), *remarks_in(entry)]
    return sum(not is_space(node) for node in entry.children) == len(known)


def without_entry(entry: ElementNode) -> str:
    """The markup that an entry leaves when it goes: its lemma, its notes, and an anchor for each id."""
    refuse_unless_plain(entry)
    anchors = [anchor for element in (entry, *entry.elements("lem", "rdg")) for anchor in anchor_for(element)]
    lemma = [node for form in entry.elements("lem") for node in form.children]
    return "".join(node.source() for node in (*anchors, *lemma, *remarks_in(entry)))


def remarks_in(entry: ElementNode) -> list[ElementNode]:
    """The notes and XML comments that stand beside an entry's readings."""
    elements = (node for node in entry.children if isinstance(node, ElementNode))
    return [one for one in elements if one.name == "note" or one.start_tag.startswith("<!--")]
