"""Edits of the element tree. Each keeps a well-formed text well-formed, and touches nothing that it need not."""

import re
from collections.abc import Mapping

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import checked_text, escape_attribute
from izvod.dtd.text.edits import Edit, guarded, moved, size
from izvod.dtd.text.tokens import Token, TokenKind, attributes, unescape
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.commands.markup_writer import (
    MarkupWriter,
    checked_name,
    inserted,
    twin_tag,
    unmarked,
    written_attributes,
)
from izvod.editor.context import (
    TagPair,
    balanced,
    content_names,
    element_of,
    has_ink,
    holds_text,
    is_block,
    line_break_at,
    line_start,
    outside_the_root,
    parent_of,
    snapped,
    substitutes,
)
from izvod.editor.document import EditorDocument
from izvod.editor.navigation import id_of


def wrappers(document: EditorDocument, grammar: Grammar, start: int, end: int) -> list[str]:
    """The elements that the DTD allows around the selection; at a bare caret, those that it allows there."""
    start, end = balanced(document, start, end)
    names = substitutes(document, grammar, start, end)
    if start == end:
        return names
    inside = content_names(document, start, end)
    return [name for name in names if not grammar.is_empty(name) and grammar.accepts(name, inside)]


def insert(
    document: EditorDocument, grammar: Grammar, offset: int, name: str, values: Mapping[str, str] | None = None
) -> Change:
    """A new element at the caret, with all that it requires."""
    offset = snapped(document, offset, offset)[0]
    line_break = layout_break(document, grammar, offset, name)
    return inserted(offset, offset, MarkupWriter(document, grammar).element(name, line_break, values))


def layout_break(document: EditorDocument, grammar: Grammar, offset: int, name: str) -> str:
    """What goes between the children of a new element: a line end in a block, nothing within a line."""
    ancestors = document.ancestors(offset)
    is_inline = ancestors and not is_block(grammar, name, ancestors[-1].name)
    return "" if is_inline else line_break_at(document, offset)


def wrap(
    document: EditorDocument, grammar: Grammar, start: int, end: int, name: str, values: Mapping[str, str] | None = None
) -> Change:
    start, end = balanced(document, start, end)
    parent = parent_of(document, start)
    if start == end:
        return insert(document, grammar, start, name, values)
    gap = ""
    if not holds_text(grammar, parent.name):
        children = document.outermost(start, end)
        if (
            children
            and not has_ink(document, start, children[0].start)
            and not has_ink(document, children[-1].end, end)
        ):
            start, end = children[0].start, children[-1].end
            gap = "" if holds_text(grammar, name) else layout_break(document, grammar, start, name)
    opening = MarkupWriter(document, grammar).start_tag(name, values) + gap
    edits = [Edit(start, start, unmarked(opening)), Edit(end, end, f"{gap}</{name}>")]
    if unmarked(opening) != opening:
        return Change(edits, inserted(start, start, opening).selection)
    return Change(edits, (start + size(opening), end + size(opening)))


def unwrap(document: EditorDocument, grammar: Grammar, element: TagPair) -> Change:
    """Remove an element's tags and keep what is between them."""
    if not document.ancestors(element.opening.start):
        raise Refused(tr("<{name}> is the outermost element.", name=element.name))
    _keep_prefixes(document, element.opening)
    tags = dict.fromkeys((element.opening, element.closing))
    spans = [(tag.start, tag.end) if holds_text(grammar, element.name) else own_line(document, tag) for tag in tags]
    return Change(guarded(document.data, [Edit(*span) for span in spans]))


def own_line(document: EditorDocument, token: Token) -> tuple[int, int]:
    """A token's span, with its whole line if nothing else stands on it."""
    start = line_start(document, token.start)
    newline = document.newline.encode()
    if has_ink(document, start, token.start) or not document.data.startswith(newline, token.end):
        return token.start, token.end
    return start, token.end + len(newline)


def new_names(document: EditorDocument, grammar: Grammar, element: TagPair) -> list[str]:
    """What the DTD allows an element to be renamed to, given its place and its content."""
    if not document.ancestors(element.opening.start):
        return []
    inside = content_names(document, *element.content)
    names = substitutes(document, grammar, *element.span)
    # White space and comments are content too, as far as EMPTY is concerned.
    is_bare = element.content[0] == element.content[1]
    return [
        name
        for name in names
        if name != element.name and grammar.accepts(name, inside) and (is_bare or not grammar.is_empty(name))
    ]


def rename(document: EditorDocument, grammar: Grammar, element: TagPair, name: str) -> Change:
    """Rename both tags. The attributes stay, and those that the new name requires are added."""
    present = attributes(document.data, element.opening)
    lacking = unmarked(MarkupWriter(document, grammar).required_attributes(checked_name(name), present))
    edits = [Edit(*element.opening.name_span, name + lacking)]
    if not element.is_empty_tag:
        edits.append(Edit(*element.closing.name_span, name))
    return Change(edits)


def split(document: EditorDocument, grammar: Grammar, offset: int, depth: int | None = None) -> Change:
    """End the element at the caret and start its twin; with `depth`, all that are open from that level inwards."""
    offset = snapped(document, offset, offset)[0]
    ancestors = document.ancestors(offset)
    if not ancestors:
        raise outside_the_root()
    depth = len(ancestors) - 1 if depth is None else depth
    if depth == 0:
        raise Refused(tr("<{name}> is the outermost element.", name=ancestors[0].name))
    cut = ancestors[depth:]
    stands_alone = is_block(grammar, cut[0].name, ancestors[depth - 1].name)
    gap = line_break_at(document, cut[0].start) if stands_alone else ""
    text = "".join(f"</{tag.name}>" for tag in reversed(cut)) + gap
    text += "".join(twin_tag(document, grammar, tag) for tag in cut)
    if gap and not holds_text(grammar, cut[-1].name):
        starts_line = not has_ink(document, line_start(document, offset), offset)
        text = text + gap if starts_line else gap + text
    return Change.insertion(offset, offset, text)


def block_depth(document: EditorDocument, grammar: Grammar, offset: int) -> int | None:
    """The level of the paragraph, verse line or the like that the caret is in; None in a note's bare text."""
    ancestors = document.ancestors(snapped(document, offset, offset)[0])
    for depth in range(len(ancestors) - 1, 0, -1):
        name, parent = ancestors[depth].name, ancestors[depth - 1].name
        if name in vocabulary.ASIDES:
            return None
        if is_block(grammar, name, parent):
            return depth
        if not holds_text(grammar, parent):
            return None
    return None


def join(document: EditorDocument, grammar: Grammar, element: TagPair) -> Change:
    """Make one element of this and the next, which has the same name."""
    siblings = document.children(parent_of(document, element.opening.start))
    following = next((one for one in siblings if one.start >= element.closing.end), None)
    if following is None or following.name != element.name or TokenKind.EMPTY in (following.kind, element.opening.kind):
        raise Refused(tr("No other <{name}> follows this one.", name=element.name))
    if has_ink(document, element.closing.end, following.start):
        raise Refused(tr("Something stands between this <{name}> and the next. Move it first.", name=element.name))
    second = element_of(document, following).opening
    _keep_prefixes(document, second)
    start, end = element.closing.start, second.end
    if not holds_text(grammar, element.name):
        start, end, filler = own_line(document, element.closing)[0], own_line(document, second)[1], ""
    elif is_block(grammar, element.name, parent_of(document, second.start).name):
        # Whether the hyphen of a cut word belongs to it is for the user to say; a space after it never does.
        is_cut = re.search(r"\w[-\xad]$", document.text(max(start - 8, 0), start))
        filler = " " if has_ink(document, start - 1, start) and has_ink(document, end, end + 1) and not is_cut else ""
    else:
        filler = document.text(element.closing.end, second.start)
    edits = guarded(
        document.data, [*heir_of_id(document, grammar, element.opening, second, start), Edit(start, end, filler)]
    )
    return Change(edits, (moved(start, edits),) * 2)


def heir_of_id(document: EditorDocument, grammar: Grammar, kept: Token, removed: Token, offset: int) -> list[Edit]:
    """Keep the id of a tag that a join removes, so that links still arrive: as an anchor, or on the other tag."""
    written = attributes(document.data, removed)
    identifier = written.get("xml:id") or written.get("id")
    if identifier is None:
        return []
    source = document.text(identifier.start, identifier.end)
    if not id_of(document, kept):
        return [Edit(kept.name_span[1], kept.name_span[1], source)]
    if grammar.may_contain(kept.name, "anchor") and identifier.name in grammar.attributes("anchor"):
        return [Edit(offset, offset, f"<anchor{source}/>")]
    return []


def set_attributes(document: EditorDocument, tag: Token, values: Mapping[str, str | None]) -> Change:
    """Give attributes new values, or remove those set to None. The others stay as they were typed."""
    present = attributes(document.data, tag)
    edits, added = [], {}
    for name, value in values.items():
        written = present.get(name)
        if written is None:
            if value is not None:
                added[name] = value
        elif value is None:
            edits.append(Edit(written.start, written.end))
        elif value != unescape(written.value):
            text = escape_attribute(checked_text(value))
            if document.data[written.value_end] == ord("'"):
                text = text.replace("'", "&apos;")
            edits.append(Edit(written.value_start, written.value_end, text))
    if added:
        end = max([tag.name_span[1], *(written.end for written in present.values())])
        edits.append(Edit(end, end, written_attributes(added)))
    return Change(edits)


def _keep_prefixes(document: EditorDocument, tag: Token) -> None:
    if any(name.startswith("xmlns:") for name in attributes(document.data, tag)):
        raise Refused(tr("<{name}> declares a prefix that its content may need, so its tags must stay.", name=tag.name))
