"""Merges, splits and drops the entries of an apparatus. Merging and splitting change no witness's text."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.edits import Edit, decoded, encoded
from izvod.dtd.text.elements import ElementRole, main_form
from izvod.dtd.text.entries import wit_value
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import attributes
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, anchor_for, parse_tree
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import named_ids
from izvod.editor.change import Change
from izvod.editor.context import balanced, can_replace, content_names
from izvod.editor.document import EditorDocument
from izvod.editor.variants.entry_list import content_of, words_of
from izvod.editor.variants.readings import refuse_unless_plain, remarks_in, without_entry
from izvod.editor.variants.selection import element_in

CUT = "|"
"""What the user types where an entry is to be split."""
_BASE_ONLY = (ElementRole.NOTE, ElementRole.COMMENT, ElementRole.EXTRA, ElementRole.MILESTONE)
_Span = tuple[int, int]


def drop(document: EditorDocument, spans: Sequence[_Span]) -> Change:
    """Leave the lemmas of these entries, which are in the order of their starts, as plain text."""
    edits: list[Edit] = []
    starts = {start for start, _ in spans}
    for start, end in spans:
        if not edits or start >= edits[-1].end:
            entry = element_in(document, start, end)
            for inner in reversed([one for one in entry.descendants("app") if start + one.start in starts]):
                replace_node(inner, without_entry(inner))
            edits.append(Edit(start, end, without_entry(entry)))
    return Change(edits, (spans[0][0],) * 2)


def replace_node(node: SourceNode, markup: str) -> None:
    assert node.parent
    index = node.parent.children.index(node)
    node.parent.splice(index, index + 1, parse_tree(markup).children)


def merge(document: EditorDocument, grammar: Grammar, start: int, end: int) -> Change:
    """Make one entry of all those in a range, with the text between them."""
    start, end = balanced(document, start, end)
    fits = grammar.accepts("lem", content_names(document, start, end))
    if not (fits and can_replace(document, grammar, start, end, ["app"])):
        raise Refused(tr("These entries are too far apart to merge. One entry cannot hold all that they span."))
    tree = parse_tree(bytes(document.data[start:end]))
    entries = list(tree.descendants("app"))
    forms = [form for entry in entries for form in _plain_forms(entry) if form.name == "rdg"]
    own: dict[str, list[ElementNode]] = {}
    for form in forms:
        for name in named_ids(form.get("wit")):
            own.setdefault(name, []).append(form)
    texts: dict[str, list[str]] = {}
    for name in own:
        texts.setdefault("".join(_read(tree.children, name)), []).append(name)
    lemmas = [form for entry in entries for form in entry.elements("lem")]
    agreeing = [name for form in lemmas for name in named_ids(form.get("wit")) if name not in own]
    lemma = "".join(_read(tree.children, ""))
    merged = [_form("lem", lemmas, agreeing, lemma)]
    merged += [_form("rdg", own[names[0]], names, text) for text, names in texts.items() if text != lemma]
    notes = [note.source() for entry in entries for note in remarks_in(entry)]
    anchors = [anchor.source() for one in (*entries, *lemmas, *forms) for anchor in anchor_for(one)]
    opening = _shared_tag("app", entries).tags()[0]
    return Change([Edit(start, end, "".join([*anchors, opening, *merged, *notes, "</app>"]))], (start, start))


def _plain_forms(entry: ElementNode) -> list[ElementNode]:
    """The lemma and the readings of an entry that can be taken apart with nothing lost."""
    forms = entry.elements("lem", "rdg")
    if not all(form.name == "lem" or form.get("wit").strip() for form in forms):
        raise Refused(tr("A reading here names no witness. Give it one first."))
    refuse_unless_plain(entry)
    return forms


def _read(nodes: Sequence[SourceNode], witness: str, is_copy: bool = True) -> Iterator[str]:
    """The markup with each entry reduced to one reading. A witness's copy of shared text has no notes, pages or ids."""
    is_copy = is_copy and bool(witness)
    for node in nodes:
        if not (isinstance(node, ElementNode) and node.name):
            yield node.source()
        elif node.name == "app":
            forms = node.elements("lem", "rdg")
            if (index := main_form([(form.name, form.get("wit")) for form in forms], witness=witness)) is not None:
                yield from _read(forms[index].children, witness, is_copy and forms[index].name == "lem")
        elif not (is_copy and node.role in _BASE_ONLY and node.get("break") != "no"):
            copy = ElementNode(node.name, node.start_tag, node.end_tag)
            if witness:
                copy.set("xml:id", "")
            yield from (copy.start_tag, *_read(node.children, witness, is_copy), copy.end_tag)


def _shared_tag(name: str, elements: Sequence[ElementNode]) -> ElementNode:
    """An empty element with each attribute that the first of these to have it gives. A type must be common to all."""
    made = ElementNode.new(name)
    for element in reversed(elements):
        for key in attributes(encoded(element.start_tag)):
            made.set(key, "" if key in ("xml:id", "wit") else element.get(key))
    if len({element.get("type") for element in elements}) > 1:
        made.set("type", "")
    return made


def _form(name: str, sources: Sequence[ElementNode], witnesses: Sequence[str], markup: str) -> str:
    form = _shared_tag(name, sources)
    form.set("wit", wit_value(dict.fromkeys(witnesses)))
    return form.append(TextNode(markup)).source() if markup else form.source()


def proposed_cuts(document: EditorDocument, start: int, end: int) -> list[str]:
    """The text of each form, with `CUT` after its first line; or around words that all share; or after one word."""
    lines = [words_of(form, "\n") for form in element_in(document, start, end).elements("lem", "rdg")]
    if any("\n" in text for text in lines):
        return [f" {CUT} ".join(text.partition("\n")[::2]).replace("\n", " ").strip() for text in lines]
    texts = [text.split() for text in lines]
    first, *others = [words for words in texts if words] or [[]]
    shared = next((word for word in first[1:] if others and all(word in one[1:] for one in others)), "")
    rests = [words[words.index(shared, 1) :] for words in (first, *others)] if shared else []
    length = len(list(takewhile(lambda column: len(set(column)) == 1, zip(*rests, strict=False))))
    proposals = []
    for words in texts:
        cut = words.index(shared, 1) if shared and words else 1
        parts = [words[:cut], *([words[cut : cut + length]] if shared else []), words[cut + length :]]
        proposals.append(f" {CUT} ".join(" ".join(part) for part in parts).strip())
    return proposals


def split(document: EditorDocument, start: int, end: int, texts: Sequence[str]) -> Change:
    """`texts` are those of the entry's forms, with as many `CUT` in each. A part where all agree becomes plain text."""
    entry = element_in(document, start, end)
    forms = _plain_forms(entry)
    counts = {text.count(CUT) - words_of(form).count(CUT) for form, text in zip(forms, texts, strict=True)}
    if len(counts) != 1 or min(counts) < 1:
        raise Refused(tr("Type {sign} where the entry is to be cut, equally often in every line.", sign=CUT))
    columns = list(zip(*(_parts(form, text) for form, text in zip(forms, texts, strict=True)), strict=True))
    markup = [anchor.source() for one in (entry, *forms) for anchor in anchor_for(one)]
    notes = "".join(note.source() for note in remarks_in(entry))
    for parts in columns:
        # A space that every form has at a cut stands between the entries. An omission does not mind one.
        worded = [part for form, part in zip(forms, parts, strict=True) if form.children]
        gap = worded[0][len(worded[0].rstrip()) :] if worded and all(part[-1:].isspace() for part in worded) else ""
        markup += [_entry_of(entry, forms, [part.rstrip() for part in parts] if gap else parts), gap]
    return Change([Edit(start, end, "".join(markup) + notes)], (start, start))


def _parts(form: ElementNode, text: str) -> list[str]:
    """A form's markup, cut where its text is. White space at a cut goes with the part before."""
    data = encoded(content_of(form))
    reading = ReadingText(data, view=MAIN_TEXT)
    letters = [match.start() for match in re.finditer(r"\S", reading.text)]
    pieces = ["".join(piece.split()) for piece in text.split(CUT)]
    if "".join(pieces) != "".join(reading.text.split()):
        raise Refused(tr("Only put in {sign} here, and leave the words as they are.", sign=CUT))
    offsets, count, nodes = [0], 0, parse_tree(data).children
    for piece in pieces[:-1]:
        count += len(piece)
        offset = reading.span(letters[count], letters[count] + 1)[0] if count < len(letters) else len(data)
        if inside := next(
            (one for one in nodes if isinstance(one, ElementNode) and one.start < offset < one.end), None
        ):
            if reading.text[reading.index_at(inside.start) : letters[count]].strip():
                raise Refused(tr("An entry cannot be cut inside <{name}>.", name=inside.name))
            offset = inside.start
        offsets.append(offset if count else 0)
    return [decoded(data[first:last]) for first, last in pairwise([*offsets, len(data)])]


def _entry_of(entry: ElementNode, forms: Sequence[ElementNode], parts: Sequence[str]) -> str:
    alike: dict[str, list[ElementNode]] = {} if forms[0].name == "lem" else {"": []}
    for form, part in zip(forms, parts, strict=True):
        alike.setdefault(part, []).append(form)
    if len(alike) == 1:
        return parts[0]
    written = []
    for number, (part, same) in enumerate(alike.items()):
        is_named = number or (same and same[0].get("wit"))
        names = [name for form in same for name in named_ids(form.get("wit"))] if is_named else []
        written.append(_form("rdg" if number else "lem", same[:1], names, part))
    return f"{_shared_tag('app', [entry]).tags()[0]}{''.join(written)}</app>"
