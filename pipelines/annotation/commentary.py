"""Adds a note on a line or a phrase to the commentary, and links the two both ways."""

from collections.abc import Iterator
from typing import NamedTuple

from izvod.core import InputError, Refused
from izvod.core.i18n import later, tr, tr_into
from izvod.dtd.markup import Target, checked_text, escape, targets, written_attributes
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.elements import HEADERS
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import ElementNode
from izvod.dtd.text.views import MAIN_TEXT
from izvod.pipelines.annotation.insertion import appended, divisions_added, free_identifiers, line_before
from izvod.pipelines.annotation.places import TextPlaces
from izvod.pipelines.annotation.revision import Revision, target_from
from izvod.pipelines.annotation.selection import chosen_words, holders_of
from izvod.pipelines.render.links import commentary_key
from izvod.pipelines.render.series import abridged

COMMENTARY = "commentary"
"""The type of its divisions and of the links to its notes, and the name of its work in a book."""
_TITLE = later("Commentary")
_CLOSING_SIGNS = " ,;:.—–"


class CommentedPassage(NamedTuple):
    """The words of a text that a note explains. The link keeps to the `enclosure` of their first line."""

    span: tuple[int, int]
    enclosure: tuple[int, int]
    lemma: str
    lines: str
    page: str

    def key(self, language: str) -> str:
        return commentary_key(self.lines, self.page, language)


def passage_at(places: TextPlaces, start: int, end: int) -> CommentedPassage:
    """The selected words, made whole. With none selected, the verse line at the caret, or else the word."""
    holders = holders_of(places.tree, start, start)
    if any(node.name in HEADERS or node.name in ("note", "rdg") for node in holders):
        raise Refused(tr("Choose words of the text itself, outside the header, the notes and the variants."))
    if start == end and (line := next((node for node in holders if node.name == "l"), None)):
        start, end = line.content_start, line.content_end
    chosen = chosen_words(ReadingText(places.data, view=MAIN_TEXT), places.tree, start, end, "ref")
    if chosen is None:
        raise Refused(tr("Select the words to comment on, or put the caret in a verse line."))
    start, end = chosen.span
    numbers = [number for node, number in places.lines.items() if node.start < end and start < node.end]
    lines = "–".join(map(str, dict.fromkeys([*numbers[:1], *numbers[-1:]])))
    lemma = abridged(chosen.words.strip().rstrip(_CLOSING_SIGNS))
    return CommentedPassage(chosen.span, chosen.enclosure, lemma, lines, places.page_at(start))


def commentary_of(revision: Revision, path: str) -> str:
    """The work that has a text's notes so far, or else its book's commentary."""
    for _, target in _notes_called(revision.tree(path)):
        if not target.path or revision.exists(target.path):
            return revision.home(target.path or path)
    return revision.home(f"{path.rpartition('/')[0]}/{COMMENTARY}")


def _notes_called(tree: ElementNode) -> Iterator[tuple[int, Target]]:
    """Each after the offset of its link."""
    for link in tree.descendants("ref"):
        if link.get("type") == COMMENTARY:
            yield from ((link.start, target) for target in targets(link.get("target")))


def add_comment(revision: Revision, path: str, passage: CommentedPassage, text: str, into: str = "") -> Target:
    """Each line of `text` is a paragraph. Returns the note's place."""
    paragraphs = [escape(" ".join(line.split())) for line in checked_text(text).splitlines() if line.strip()]
    if not paragraphs:
        raise InputError(tr("The note is empty. Type its text."))
    tree = revision.tree(path)
    home = into or commentary_of(revision, path)
    revision.begin(home, tr_into(revision.language, _TITLE))
    opening = " ".join(passage.lemma.split()[:3])
    call = free_identifiers(tree).from_text(f"c {opening}", "c")
    name = free_identifiers(revision.tree(home)).from_text(f"n {opening}", "n")

    link = written_attributes({"xml:id": call, "type": COMMENTARY, "target": target_from(path, home, name)})
    start, end = passage.enclosure
    revision.edit(path, [Edit(start, start, f"<ref{link}>"), Edit(end, end, "</ref>")])
    values = {
        "xml:id": name,
        "type": "editor",
        "n": passage.key(revision.language),
        "target": target_from(home, path, call),
    }
    opening, closing = ElementNode.new("note", values).tags()
    body = f" {paragraphs[0]}" if len(paragraphs) == 1 else "".join(f"\n<p>{one}</p>" for one in paragraphs)
    note = f'{opening}<term type="lemma">{escape(passage.lemma)}</term>{body}{closing}'
    revision.edit(home, [_filed(revision, path, start, home, note)])
    return Target(home, name)


def _filed(revision: Revision, path: str, start: int, home: str, note: str) -> Edit:
    """The note goes before that of the next commented words, or else after those of the earlier ones."""
    tree, notes = revision.tree(path), revision.tree(home)
    by_id = {node.get("xml:id"): node for node in notes.descendants("note")}
    called = [(at, one) for at, one in _notes_called(tree) if one.id in by_id]
    paths = {one.path for _, one in called if revision.home(one.path or path) == home}
    own = [(at, by_id[one.id]) for at, one in called if one.path in paths]
    if following := next((node for at, node in own if at >= start), None):
        return line_before(following, note)
    if own:
        return Edit(own[-1][1].end, own[-1][1].end, f"\n{note}")
    if division := _division_for(notes, "" if home == path else path):
        return appended(division, note)
    heading = escape(tr_into(revision.language, _TITLE))
    if home != path:
        heading = f"<ref{written_attributes({'target': str(Target(path))})}>{escape(revision.title(path))}</ref>"
    return divisions_added(notes, f'<div type="{COMMENTARY}">\n<head>{heading}</head>\n{note}\n</div>', home == path)


def _division_for(notes: ElementNode, path: str) -> ElementNode | None:
    """The division whose heading leads to the work; with no `path`, one whose heading leads nowhere."""
    for division in notes.descendants("div"):
        links = [link for head in division.elements("head") for link in head.descendants("ref")]
        if division.get("type") == COMMENTARY and path == next(
            (Target.parse(one.get("target")).path for one in links), ""
        ):
            return division
    return None
