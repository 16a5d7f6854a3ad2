"""Completion at the caret of elements, attributes, values, link targets and entities."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from izvod.core.i18n import tr
from izvod.core.spelling import LATIN_KEYS
from izvod.dtd.declarations import AttributeDeclaration
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import escape_attribute
from izvod.dtd.text.tokens import NAME, PREDEFINED, Token, TokenKind, attributes, scan
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.commands import structure
from izvod.editor.commands.markup_writer import MarkupWriter, ids_in, inserted
from izvod.editor.context import element_of, has_ink, place_of, snapped
from izvod.editor.document import EditorDocument

MOST = 300
_LONGEST_TAG = 4000
_NAME_TYPED = re.compile(rb"<(/?)(" + NAME + rb")?")
_TAG_TYPED = re.compile(
    rb"<(" + NAME + rb""")(?:\s+""" + NAME + rb"""\s*=\s*(?:"[^"]*"|'[^']*'))*\s+"""
    rb"(?:(" + NAME + rb""")(?:\s*=\s*(?:"([^"]*)|'([^']*)))?)?"""
)
_ENTITY_TYPED = re.compile(rb"&([\w.\-]*)\Z")
_NAME_REST = re.compile(rb"[\w:.\-]*")
_VALUE_REST = re.compile(rb"""[^\s"'<>]*(?=[^"'<>=\n]*["'])""")


@dataclass(frozen=True)
class Suggestion:
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Completion:
    label: str
    detail: str
    change: Callable[[], Change]
    """Worked out only for the one chosen."""


def _nothing(typed: str) -> Iterable[Suggestion]:
    return ()


@dataclass(frozen=True)
class Lookups:
    """Looks up what completion needs from outside the text: places in the edition, and the work's files."""

    links: Callable[[str], Iterable[Suggestion]] = _nothing
    files: Callable[[str], Iterable[Suggestion]] = _nothing


NO_LOOKUPS = Lookups()


def complete(
    document: EditorDocument, grammar: Grammar, offset: int, lookups: Lookups = NO_LOOKUPS, in_text: bool = True
) -> list[Completion]:
    """All that the DTD allows at `offset` and that fits what is typed before it, best first.

    Without `in_text`, nothing is offered unless a tag or an entity has been begun.
    """
    data = document.data
    around = document.token_around(offset)
    if around and around.kind in (TokenKind.COMMENT, TokenKind.CDATA):
        return []
    bracket = data.rfind(b"<", max(0, offset - _LONGEST_TAG), offset)
    tag = document.token_at(bracket) if bracket >= 0 else None
    if tag and (offset < tag.end or tag.kind is TokenKind.BROKEN):
        if typed := _NAME_TYPED.fullmatch(data, bracket, offset):
            return _names(document, grammar, tag, offset, bool(typed[1]), (typed[2] or b"").decode())
        if typed := _TAG_TYPED.fullmatch(data, bracket, offset):
            element, name = typed[1].decode(), (typed[2] or b"").decode()
            if typed[3] is None and typed[4] is None:
                return _attributes(document, grammar, tag, offset, element, name)
            declared = grammar.attributes(element).get(name)
            start = typed.start(3 if typed[3] is not None else 4)
            return _values(document, grammar, element, declared, start, offset, lookups) if declared else []
        if around:
            return []
    if typed := _ENTITY_TYPED.search(data, max(0, offset - 40), offset):
        entities = {**PREDEFINED, **grammar.entities}
        return [
            Completion(name, entities[name][:80], partial(Change.insertion, typed.start(), offset, f"&{name};"))
            for name in matching(entities, typed[1].decode())[:MOST]
        ]
    offset = snapped(document, offset, offset)[0]
    return _elements(document, grammar, offset, offset, "") if in_text else []


def matching(names: Iterable[str], typed: str) -> list[str]:
    """Those that start with what is typed, then those that hold it. Keys struck in the Russian layout count too."""
    forms = typed.lower(), typed.lower().translate(LATIN_KEYS)
    found = [name for name in names if any(form in name.lower() for form in forms)]
    return sorted(found, key=lambda name: (name.lower() not in forms, not name.lower().startswith(forms)))


def by_name_or_purpose(purposes: Mapping[str, str], typed: str) -> list[str]:
    """The names that match, then those whose purpose is described in the words typed, whatever their endings."""
    stems = [word[:-1] if len(word) > 4 else word for word in typed.casefold().split()]
    described = [name for name, text in purposes.items() if all(stem in text.casefold() for stem in stems)]
    described.sort(key=lambda name: purposes[name].casefold().find(stems[0]) if stems else 0)
    return list(dict.fromkeys([*matching(purposes, typed.strip()), *described]))


def suggest_values(
    document: EditorDocument,
    grammar: Grammar,
    element: str,
    attribute: AttributeDeclaration,
    typed: str,
    lookups: Lookups = NO_LOOKUPS,
) -> list[Suggestion]:
    """Values for an attribute. Where the DTD lists them, there are no others."""
    name = attribute.name
    if attribute.fixed:
        values: Iterable[str] = [attribute.default or ""]
    elif attribute.values:
        values = attribute.values
    elif attribute.type.startswith("IDREF"):
        values = ids_in(document)
    elif attribute.type == "ID":
        values = [MarkupWriter(document, grammar).fresh_id(element)]
    elif attribute.type == "CDATA" and name in vocabulary.LINK_ATTRIBUTES:
        if typed and not typed.startswith("#"):
            return list(lookups.links(typed))
        own = [Suggestion(f"#{one}", tr("in this text")) for one in matching(ids_in(document), typed[1:])[:MOST]]
        return own if typed else [*own, *lookups.links("")]
    elif attribute.type == "CDATA" and name in vocabulary.FILE_ATTRIBUTES:
        return list(lookups.files(typed))
    elif grammar.is_edition:
        values = vocabulary.USUAL_VALUES.get(f"{element}@{name}") or vocabulary.USUAL_VALUES.get(f"@{name}", ())
    else:
        values = ()
    return [Suggestion(value) for value in matching(values, typed)[:MOST]]


def _names(
    document: EditorDocument, grammar: Grammar, tag: Token, offset: int, closes: bool, typed: str
) -> list[Completion]:
    # A raw ">" further on in the sentence makes a tag of what has only been begun.
    finished = tag.kind is not TokenKind.BROKEN and (
        tag.kind is not TokenKind.OPEN or document.closing(tag) is not None
    )
    if closes:
        ancestors = document.ancestors(tag.start)
        end = (
            tag.end if tag.kind is TokenKind.CLOSE and not has_ink(document, tag.name_span[1], tag.end - 1) else offset
        )
        names = matching([outer.name for outer in ancestors[-1:]], typed)
        return [Completion(f"/{name}", "", partial(Change.insertion, tag.start, end, f"</{name}>")) for name in names]
    if tag.kind is TokenKind.CLOSE:
        return []
    if not finished:
        return _elements(document, grammar, tag.start, offset, typed)
    element = element_of(document, tag)
    present = attributes(document.data, tag).keys()
    names = [
        name for name in structure.new_names(document, grammar, element) if present <= grammar.attributes(name).keys()
    ]
    return [
        Completion(name, grammar.help(name), partial(structure.rename, document, grammar, element, name))
        for name in matching(names, typed)
    ]


def _elements(document: EditorDocument, grammar: Grammar, start: int, end: int, typed: str) -> list[Completion]:
    if document.ancestors(start):
        place = place_of(document, grammar, start, end)
        names = grammar.insertable(place.parent, place.before, place.after)
    elif any(token.is_element for token in scan(document.data)):
        names = []
    else:
        names = grammar.insertable("", [], [])

    def change(name: str) -> Change:
        line_break = structure.layout_break(document, grammar, start, name)
        return inserted(start, end, MarkupWriter(document, grammar).element(name, line_break))

    return [Completion(name, grammar.help(name), partial(change, name)) for name in matching(names, typed)]


def _attributes(
    document: EditorDocument, grammar: Grammar, tag: Token, offset: int, element: str, typed: str
) -> list[Completion]:
    start = offset - len(typed.encode())
    present = attributes(document.data, tag._replace(end=max(tag.end, offset)))
    # With the caret in the name of an attribute that has its value already, there is nothing to add.
    if any(one.start < offset < one.value_start and typed for one in present.values()):
        return []
    rest = _NAME_REST.match(document.data, offset)
    gap = " " if rest and rest[0] and tag.kind is not TokenKind.BROKEN else ""
    declared = grammar.attributes(element)
    names = sorted((name for name in declared if name not in present), key=lambda name: not declared[name].required)

    def change(name: str) -> Change:
        fixed = escape_attribute(declared[name].default or "") if declared[name].fixed else ""
        return Change.insertion(start, offset, f'{name}="{fixed}', "", f'"{gap}')

    return [Completion(name, grammar.help(element, name), partial(change, name)) for name in matching(names, typed)]


def _values(
    document: EditorDocument,
    grammar: Grammar,
    element: str,
    attribute: AttributeDeclaration,
    start: int,
    offset: int,
    lookups: Lookups,
) -> list[Completion]:
    quote = chr(document.data[start - 1])
    is_list = attribute.type.endswith("S") or attribute.name in (*vocabulary.LINK_ATTRIBUTES, "rend")
    if is_list and not attribute.values and attribute.type not in ("IDREF", "NMTOKEN"):
        start = max(start, document.data.rfind(b" ", start, offset) + 1)
    rest = _VALUE_REST.match(document.data, offset)
    end, closing = (rest.end(), "") if rest else (offset, quote)
    found = suggest_values(document, grammar, element, attribute, document.text(start, offset), lookups)
    return [
        Completion(one.value, one.detail, partial(Change.insertion, start, end, _escaped(one.value), "", closing))
        for one in found
    ]


def _escaped(value: str) -> str:
    return escape_attribute(value).replace("'", "&apos;")
