"""Moving about by the markup. Each function gives a place to go to, or refuses with the reason."""

import re
from collections.abc import Iterator

from izvod.core.errors import InputError, Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import Target, escape, targets
from izvod.dtd.text.tokens import Token, TokenKind, attributes, scan, unescape, value_of
from izvod.editor import vocabulary
from izvod.editor.context import element_at, element_of, outside_the_root, parent_of, tag_at
from izvod.editor.document import EditorDocument

_ID_ATTRIBUTES = ("xml:id", "id")
_BARE_ID_ATTRIBUTES = ("linkend", "rid")
_LINKING = re.compile(rf"(?:{'|'.join(vocabulary.LINK_ATTRIBUTES)}|url)\s*=".encode())


def matching_tag(document: EditorDocument, offset: int) -> int:
    """From a start tag, its end tag; from anywhere else, the element's start tag."""
    token = document.token_at(offset)
    if token and token.kind is TokenKind.OPEN:
        return element_of(document, token).closing.start + 2
    return element_at(document, offset).opening.start + 1


def twin_names(document: EditorDocument, offset: int) -> list[tuple[int, int]]:
    """Where the two names stand of the element whose tag the caret is in."""
    token = document.token_around(offset)
    if token is None or token.kind > TokenKind.CLOSE:
        return []
    if token.kind is TokenKind.OPEN:
        twin = document.closing(token)
    else:
        twin = next((tag for tag in reversed(document.ancestors(token.start)) if tag.name == token.name), None)
    return [token.name_span, twin.name_span] if twin else []


def parent(document: EditorDocument, offset: int) -> int:
    tag = tag_at(document, offset)
    if tag is None:
        raise outside_the_root()
    if not (ancestors := document.ancestors(tag.start)):
        raise Refused(tr("<{name}> is the outermost element.", name=tag.name))
    return ancestors[-1].start + 1


def sibling(document: EditorDocument, offset: int, forward: bool = True) -> int:
    tag = element_at(document, offset).opening
    children = document.children(parent_of(document, tag.start))
    others = [one for one in children if (one.start > tag.start if forward else one.start < tag.start)]
    if not others:
        raise Refused(tr("No more elements stand beside <{name}> in that direction.", name=tag.name))
    return others[0 if forward else -1].start + 1


def wider_selection(document: EditorDocument, start: int, end: int) -> tuple[int, int]:
    """The element around the selection; each repetition takes in the next one outwards."""
    first = document.token_at(start)
    inner = first if first and first.is_element and start < end else tag_at(document, start)
    for tag in [*([inner] if inner else []), *reversed(document.ancestors(start))]:
        span = element_of(document, tag).span
        if span[0] <= start and end <= span[1] and span != (start, end):
            return span
    return start, end


def tags_named(document: EditorDocument, name: str, start: int = 0, end: int | None = None) -> Iterator[Token]:
    """Every start tag of that name; those in comments do not count."""
    pattern = re.compile(b"<" + re.escape(name.encode()) + rb"[\s/>]")
    for offset in [match.start() for match in pattern.finditer(document.data, start, end or len(document.data))]:
        token = document.token_at(offset)
        if token and token.start == offset and token.is_element:
            yield token


def find_id(document: EditorDocument, identifier: str) -> Token | None:
    value = re.escape(escape(identifier).encode())
    for match in re.finditer(rb"""id\s*=\s*["']""" + value + rb"""["']""", document.data):
        tag = document.token_at(match.start())
        if tag and tag.is_element and id_of(document, tag) == identifier:
            return tag
    return None


def id_of(document: EditorDocument, tag: Token) -> str:
    written = attributes(document.data, tag)
    return next((written[name].value for name in _ID_ATTRIBUTES if name in written), "")


def place_of_id(document: EditorDocument, identifier: str) -> int:
    if tag := find_id(document, identifier):
        return tag.start
    raise InputError(tr("Nothing in this text has the id “{id}”.", id=identifier))


def place_of_page(document: EditorDocument, label: str) -> int:
    """Where the printed page starts. “[iv]” is found as “IV” too, unless a page has that very label."""
    near = None
    for tag in tags_named(document, "pb"):
        written = value_of(document.data, tag, "n")
        if written == label:
            return tag.start
        if near is None and written.strip("[] ").casefold() == label.strip("[] ").casefold():
            near = tag.start
    if near is None:
        raise InputError(tr("This text has no page “{page}”.", page=label))
    return near


def page_before(document: EditorDocument, offset: int) -> str:
    """The label of the printed page that `offset` is on."""
    while (offset := document.data.rfind(b"<pb", 0, offset + 3)) >= 0:
        tag = document.token_at(offset)
        if tag and tag.start == offset and tag.name == "pb":
            return value_of(document.data, tag, "n")
        offset -= 1
    return ""


def links_at(document: EditorDocument, offset: int) -> list[Target]:
    """Where the nearest link around the caret leads."""
    return next(filter(None, (_targets_of(document, tag) for tag in _inside_out(document, offset))), [])


def all_links(document: EditorDocument) -> Iterator[tuple[Token, Target]]:
    for tag in scan(document.data):
        if tag.is_element and _LINKING.search(document.data, tag.start, tag.end):
            yield from ((tag, target) for target in _targets_of(document, tag))


def nearest_id(document: EditorDocument, offset: int) -> str:
    """The id of the innermost element at the caret that has one."""
    return next(filter(None, (id_of(document, tag) for tag in _inside_out(document, offset))), "")


def _inside_out(document: EditorDocument, offset: int) -> list[Token]:
    inner = tag_at(document, offset)
    return [inner, *reversed(document.ancestors(inner.start))] if inner else []


def _targets_of(document: EditorDocument, tag: Token) -> list[Target]:
    written = attributes(document.data, tag)
    names = [
        name
        for name in (*vocabulary.LINK_ATTRIBUTES, *(["url"] if tag.name in vocabulary.LINKS else []))
        if name in written
    ]
    found = []
    # XHTML's target names a window.
    for name in [name for name in names if name != "target" or "href" not in written]:
        value = unescape(written[name].value)
        found += [Target(id=one) for one in value.split()] if name in _BARE_ID_ATTRIBUTES else targets(value)
    return found
