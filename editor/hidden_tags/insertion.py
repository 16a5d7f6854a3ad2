"""Typing, Enter, copying and pasting with the tags hidden."""

import re
from dataclasses import dataclass, replace

from lxml import etree

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.content_model import TEXT
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import checked_text, escape
from izvod.dtd.text.edits import Edit, applied, guarded, moved, size
from izvod.dtd.text.elements import FORMS
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import TokenKind
from izvod.dtd.text.views import IN_ORDER, Placement
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.commands import structure
from izvod.editor.commands.markup_writer import twin_tag
from izvod.editor.context import can_replace, content_names, element_of, has_ink, is_block, line_break_at, snapped
from izvod.editor.document import EditorDocument
from izvod.editor.hidden_tags.caret import resting_place, takes_text, whole_text
from izvod.editor.hidden_tags.deletion import erasures, selected_range, sparing_pages
from izvod.editor.hidden_tags.readings import HOLDERS

_LINE_END = re.compile("\r\n|[\r\n\v\f\u2028\u2029]")
_BARE = re.compile(rb"(?>\s|<[^!?<>][^<>]*(?<!/)>)*+")


@dataclass(frozen=True)
class Clipping:
    """Copied text in two forms: plain for other programs, and with its markup for pasting back into Izvod."""

    text: str
    markup: str = ""


def type_text(document: EditorDocument, grammar: Grammar, start: int, end: int, text: str) -> Change:
    """Put plain text in place of the selection. Each line end in it starts a new paragraph or verse line."""
    lines = [escape(checked_text(line)) for line in _LINE_END.split(text)]
    offset, edits = _make_room(document, grammar, start, end)
    if len(lines) > 2:
        lines = [lines[0], *filter(None, lines[1:-1]), lines[-1]]
    separator = _paragraph_break(document, grammar, offset) if len(lines) > 1 else ""
    return _put(document, offset, edits, separator.join(lines))


def press_enter(document: EditorDocument, grammar: Grammar, start: int, end: int, within: bool = False) -> Change:
    """Start a new paragraph or verse line; `within` asks for a line break inside this one."""
    offset, edits = _make_room(document, grammar, start, end)
    if within:
        return _put(document, offset, edits, _line_break(document, grammar, offset))
    if not edits and (change := _after_the_block(document, grammar, offset)):
        return change
    if not edits:
        offset = _outside_phrases(document, grammar, offset)
    return _put(document, offset, edits, _paragraph_break(document, grammar, offset))


def copy(document: EditorDocument, grammar: Grammar, start: int, end: int) -> Clipping:
    """The selection, with the tags that it cuts through completed."""
    start, end = snapped(document, start, end)
    # The prolog is no part of the text, and markup that holds one could never be pasted.
    if start < end and not document.ancestors(start):
        start = next((token.start for token in document.outermost(start, end) if token.is_element), end)
    left, right = document.ancestors(start), document.ancestors(end)
    shared = sum(one == other for one, other in zip(left, right, strict=False))
    # Words copied out of italics are italic still.
    while shared > 1 and left[shared - 1].name in vocabulary.PHRASES - FORMS:
        shared -= 1
    # Half of a choice is no choice; its sic or corr can stand alone.
    cut = [tag for tag in document.outermost(start, end) if tag.kind <= TokenKind.CLOSE and tag.name == "choice"]
    edits = guarded(document.data[start:end], [Edit(tag.start - start, tag.end - start) for tag in cut])
    opening = "".join(twin_tag(document, grammar, tag) for tag in left[shared:] if tag.name != "choice")
    closing = "".join(f"</{tag.name}>" for tag in reversed(right[shared:]) if tag.name != "choice")
    markup = opening + applied(document.data[start:end], edits).decode() + closing
    seen = replace(IN_ORDER, variants=Placement.OMITTED, witness=document.witness)
    lines = ReadingText(markup.encode(), view=seen).text.splitlines()
    return Clipping("\n".join(line for line in lines if line.strip() or len(lines) == 1), markup)


def paste(document: EditorDocument, grammar: Grammar, start: int, end: int, clipping: Clipping) -> Change:
    """Paste with the markup that was copied, which must fit here; text from elsewhere is pasted as typed."""
    if not clipping.markup or not _is_well_formed(clipping.markup):
        return type_text(document, grammar, start, end, clipping.text)
    markup = re.sub("^>|(?<=^])>", "&gt;", document.with_own_line_ends(clipping.markup))
    piece = EditorDocument(markup.encode())
    names = content_names(piece, 0, len(piece.data))
    if TEXT not in names and (change := _in_place_of_all(document, grammar, start, end, markup, names)):
        return change
    offset, edits = _make_room(document, grammar, start, end)
    ancestors = document.ancestors(offset)
    if all(name == TEXT or grammar.may_contain(ancestors[-1].name, name) for name in names):
        return _put(document, offset, edits, markup)
    depth = structure.block_depth(document, grammar, offset)
    if depth is not None and TEXT not in names:
        block = element_of(document, ancestors[depth])
        if names[0] == names[-1] == block.name and can_replace(document, grammar, *block.span, names):
            return _put(document, offset, edits, _merged(document, grammar, offset, depth, piece))
        for around, place in (([block.name, *names], block.span[1]), ([*names, block.name], block.span[0])):
            at_edge = offset == block.content[place == block.span[1]]
            if not edits and at_edge and can_replace(document, grammar, *block.span, around):
                gap = line_break_at(document, block.opening.start)
                return _put(document, place, [], gap + markup.strip() if place > offset else markup.strip() + gap)
        if can_replace(document, grammar, *block.span, [block.name, *names, block.name]):
            closing, gap, opening = _halves(document, grammar, offset, depth)
            return _put(document, offset, edits, closing + gap + markup.strip() + gap + opening)
    raise Refused(
        tr(
            "The copied markup cannot stand in <{name}>. Paste it elsewhere, or use Edit › Paste as plain text.",
            name=ancestors[-1].name,
        )
    )


def _in_place_of_all(
    document: EditorDocument, grammar: Grammar, start: int, end: int, markup: str, names: list[str]
) -> Change | None:
    """Blocks replace a text that is selected whole, or of which cutting has left only the required bare tags."""
    first, last = whole_text(document)
    is_bare = first <= start <= last and _BARE.fullmatch(document.data, first, last)
    is_all = is_bare or (start, end) == (first, last)
    holds_blocks = is_all and not takes_text(document, grammar, first)
    if holds_blocks and can_replace(document, grammar, first, last, names):
        return Change.insertion(first, last, document.newline + markup.strip(), "", document.newline)
    return None


def _merged(document: EditorDocument, grammar: Grammar, offset: int, depth: int, piece: EditorDocument) -> str:
    """Paragraphs pasted into one: the first continues it, and the last runs on into its remainder."""
    elements = [element_of(piece, token) for token in piece.outermost(0, len(piece.data)) if token.is_element]
    first, last = elements[0], elements[-1]
    phrases = document.ancestors(offset)[depth + 1 :]
    if first.is_empty_tag or last.is_empty_tag:
        closing, gap, opening = _halves(document, grammar, offset, depth)
        return closing + gap + piece.text(0, len(piece.data)).strip() + gap + opening
    closing = "".join(f"</{tag.name}>" for tag in reversed(phrases))
    opening = "".join(twin_tag(document, grammar, tag) for tag in phrases)
    return closing + re.sub("^>|(?<=^])>", "&gt;", piece.text(first.opening.end, last.closing.start)) + opening


def _is_well_formed(markup: str) -> bool:
    """Entities and prefixes were declared where the text came from, so they are not held against it."""
    plain = re.sub(r"&(?!#)[^\s&;<]+;", "&amp;", markup)
    prefixes = set(re.findall(r"[<\s]([A-Za-z_][\w.-]*):[\w.-]+[\s=/>]", plain)) - {"xml", "xmlns"}
    declared = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    try:
        etree.fromstring(f"<clipping{declared}>{plain}</clipping>", etree.XMLParser(collect_ids=False, huge_tree=True))
    except (etree.XMLSyntaxError, ValueError):
        return False
    return True


def _make_room(document: EditorDocument, grammar: Grammar, start: int, end: int) -> tuple[int, list[Edit]]:
    """Where new text goes, and the edits that delete the selection."""
    start, end = selected_range(document, start, end)
    offset = resting_place(document, grammar, start)
    if offset is None:
        raise Refused(tr("Text cannot stand here. Show the tags, and add a paragraph first."))
    edits = erasures(document, grammar, max(start, offset), end, keep_first=True) if offset < end else []
    return offset, sparing_pages(document, grammar, edits)


def _put(document: EditorDocument, offset: int, edits: list[Edit], markup: str) -> Change:
    edits = guarded(document.data, [Edit(offset, offset, markup), *edits])
    return Change(edits, (moved(offset, edits) + size(markup),) * 2)


def _halves(document: EditorDocument, grammar: Grammar, offset: int, depth: int) -> tuple[str, str, str]:
    cut = document.ancestors(offset)[depth:]
    closing = "".join(f"</{tag.name}>" for tag in reversed(cut))
    return closing, line_break_at(document, cut[0].start), "".join(twin_tag(document, grammar, tag) for tag in cut)


def _paragraph_break(document: EditorDocument, grammar: Grammar, offset: int) -> str:
    depth = structure.block_depth(document, grammar, offset)
    if depth is not None:
        block = document.ancestors(offset)[depth]
        closing = document.closing(block)
        cuts_entry = any(tag.name in HOLDERS for tag in document.ancestors(offset)[depth:])
        splits = closing and block.name not in vocabulary.CELLS and not cuts_entry
        if closing and splits and can_replace(document, grammar, block.start, closing.end, [block.name] * 2):
            return "".join(_halves(document, grammar, offset, depth))
    return _line_break(document, grammar, offset)


def _line_break(document: EditorDocument, grammar: Grammar, offset: int) -> str:
    parent = document.ancestors(offset)[-1].name
    name = next((name for name in vocabulary.LINE_BREAKS if grammar.may_contain(parent, name)), None)
    return (f"<{name}/>" if name else "") + document.newline


def _outside_phrases(document: EditorDocument, grammar: Grammar, offset: int) -> int:
    """At the very edge of italics a split would leave an empty pair of tags, so it is made just outside them."""
    while len(ancestors := document.ancestors(offset)) > 1 and ancestors[-1].name in vocabulary.PHRASES:
        closing = document.closing(ancestors[-1])
        if closing is None or offset not in (ancestors[-1].end, closing.start):
            break
        if ancestors[-2].name in HOLDERS and takes_text(document, grammar, ancestors[-2].start):
            offset = element_of(document, ancestors[-2]).span[offset == closing.start]
            continue
        if not grammar.allows_text(ancestors[-2].name):
            break
        offset = closing.end if offset == closing.start else ancestors[-1].start
    return offset


def _after_the_block(document: EditorDocument, grammar: Grammar, offset: int) -> Change | None:
    """Enter at the end of a heading starts a paragraph; on an empty verse line it starts a new stanza."""
    offset = _outside_phrases(document, grammar, offset)
    ancestors = document.ancestors(offset)
    closing = document.closing(ancestors[-1])
    if len(ancestors) < 2 or closing is None or closing.start != offset:
        return None
    block, parent = ancestors[-1], ancestors[-2]
    gap = line_break_at(document, block.start)
    if block.name in vocabulary.VERSE_LINES and block.end == offset and len(ancestors) > 2:
        end = document.closing(parent)
        has_lines = any(one.name == block.name and one.start < block.start for one in document.children(parent))
        if end and has_lines and can_replace(document, grammar, parent.start, end.end, [parent.name] * 2):
            text = f"</{parent.name}>{gap}{twin_tag(document, grammar, parent)}{gap}"
            return Change([Edit(block.start, block.start, text)], (offset + size(text),) * 2)
    if block.name in vocabulary.HEADINGS | {"title", "speaker"} and is_block(grammar, block.name, parent.name):
        for name in (*vocabulary.PARAGRAPHS, *vocabulary.VERSE_LINES):
            if has_ink(document, block.end, offset) and name in structure.wrappers(
                document, grammar, closing.end, closing.end
            ):
                return Change.insertion(closing.end, closing.end, f"{gap}<{name}>", "", f"</{name}>")
    return None
