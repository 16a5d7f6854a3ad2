"""Marks the names in a text, and links them to their entries."""

from collections.abc import Iterable
from typing import NamedTuple

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import written_attributes
from izvod.dtd.registers import MARKUP
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.elements import HEADERS
from izvod.dtd.text.reading_text import ReadingText, one_line
from izvod.dtd.text.tokens import with_attribute
from izvod.dtd.text.tree import parse_tree
from izvod.dtd.text.views import Placement, ReadingView
from izvod.pipelines.annotation.registers import HeldEntry
from izvod.pipelines.annotation.revision import Revision, target_from
from izvod.pipelines.annotation.selection import chosen_words, holders_of

NAMING = {markup.name: kind for kind, markup in MARKUP.items()}
"""The kind of entry that each element mentions."""
TEXT_AND_NOTES = ReadingView(comments=Placement.OMITTED, variants=Placement.OMITTED, extras=Placement.OMITTED)


class NameInText(NamedTuple):
    start: int
    end: int
    """The bytes to put the tags around, or if it `is_tagged`, those of its element."""
    words: str
    is_tagged: bool = False
    before: str = ""
    after: str = ""
    """The words around it."""


def mention_at(data: bytes, start: int, end: int) -> NameInText:
    """The marked name at the caret, or else the selected words."""
    tree = parse_tree(data)
    if tagged := next((one for one in tree.descendants(*NAMING) if one.start < end and start < one.end), None):
        if not (tagged.start <= start and end <= tagged.end):
            raise Refused(tr("A part of these words is marked as a name already. Put the caret in it."))
        return NameInText(tagged.start, tagged.end, one_line(data, tagged.start, tagged.end), is_tagged=True)
    chosen = chosen_words(ReadingText(data, view=TEXT_AND_NOTES), tree, start, end, "persName")
    if chosen is None or any(one.name in HEADERS for one in holders_of(tree, start, start)):
        raise Refused(tr("Select the name in the text first."))
    return NameInText(*chosen.enclosure, chosen.words.partition("\n")[0])


def link_mentions(revision: Revision, path: str, links: Iterable[tuple[NameInText, HeldEntry]]) -> None:
    """A name that is marked already keeps its attributes, and becomes a name of its entry's kind."""
    tagged = {element.start: element for element in revision.tree(path).descendants(*NAMING)}
    edits = []
    for mention, held in sorted(links):
        name, target = MARKUP[held.entry.kind].name, target_from(path, held.path, held.entry.id)
        opening, content = f"<{name}{written_attributes({'ref': target})}>", (mention.start, mention.end)
        if mention.is_tagged:
            element = tagged[mention.start]
            opening = with_attribute(element.tags()[0].replace(element.name, name, 1), "ref", target)
            content = element.content_start, element.content_end
        edits += [Edit(mention.start, content[0], opening), Edit(content[1], mention.end, f"</{name}>")]
    revision.edit(path, edits)
