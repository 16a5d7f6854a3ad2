"""Maps the elements, attributes and `rend` words of other TEI, and the HTML left in it, to our DTD's."""

import re
from functools import cache
from typing import NamedTuple

from izvod.core.lookups import by_word
from izvod.dtd.content_model import ContentModel
from izvod.dtd.grammar import load_grammar
from izvod.dtd.markup import LANGUAGE_TAG

RENAMED = by_word(
    div="div0 div1 div2 div3 div4 div5 div6 div7 performance prologue epilogue entry",
    p="ab u docEdition imprimatur caption",
    head="h1 h2 h3 h4 h5 h6",
    quote="blockquote floatingText",
    q="writing soCalled mentioned",
    name="objectName",
    placeName="geogName region district",
    list="listOrg listObject listEvent ul ol",
    item="org object event li",
    biblScope="citedRange",
    stage="move view camera sound tech",
    ref="ptr a",
    hi="em strong b i sup sub",
    lb="br",
    row="tr",
    cell="td th",
    graphic="img",
    supplied="ex",
    sic="surplus",
    milestone="cb gb",
    note="wit witDetail",
    date="time origDate",
)
"""The nearest element that may stand in a text."""
LOOSER = by_word(
    seg="choice subst gap address respStmt",
    note="index",
    quote="cit",
    p="docTitle",
    list="listPerson listPlace listWit",
    bibl="biblStruct biblFull msDesc",
)
"""What an element becomes when its content does not fit it. Any other becomes a `div`."""
WRAPPERS = {"TEI", "teiCorpus", "spGrp", "rdgGrp", "tbody", "thead"}
"""They only hold other elements, which can do without them."""

DIVISION_TYPES = {"stanza": "lg", "epigraph": "epigraph"}
RENDS = by_word(
    italic="italic italics i it em ital",
    bold="bold b strong",
    underline="underline underlined u ul",
    strike="strike strikethrough overstrike line-through",
    smallcaps="smallcaps small-caps sc",
    caps="caps allcaps uppercase",
    spaced="spaced spacing razradka razryadka expanded letterspace letter-spacing spaceout",
    sup="sup super superscript",
    sub="sub subscript",
    center="center centre centered centred centerline",
    right="right",
    indent1="indent indented indent1",
    display="display",
) | {f"indent{step}": f"indent{step}" for step in range(2, 10)}

_NAME_TOKEN = re.compile(r"[A-Za-z0-9А-яЁё_.-]+")
_NAME_TOKENS = re.compile(r"[A-Za-z0-9А-яЁё_.-]+(?: [A-Za-z0-9А-яЁё_.-]+)*")
_DAY = r"(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31"
_DATE = re.compile(rf"(?!0000)[0-9]{{4}}(?:-(?:0[1-9]|1[0-2]|{_DAY}))?")
_COUNT = re.compile(r"[1-9][0-9]{0,3}")
_ADDRESS = r"""(?:[A-Za-z][A-Za-z0-9+.-]*:(?=[^\s#])|(?![^\s/#]*:))(?:{0})*(?:#(?:{0})*)?""".format(
    r"""[^\s%#\[\]<>"{}|\\^`]|%[0-9A-Fa-f]{2}"""
)
ADDRESS = re.compile(_ADDRESS)
_ADDRESSES = re.compile(rf"{_ADDRESS}(?: {_ADDRESS})*")
FORMS = {
    **dict.fromkeys(("type", "subtype", "unit", "cause", "agent", "label"), _NAME_TOKEN),
    **dict.fromkeys(("reason", "place", "sex", "role"), _NAME_TOKENS),
    **dict.fromkeys(("xml:lang", "ident"), LANGUAGE_TAG),
    **dict.fromkeys(("when", "from", "to", "notBefore", "notAfter"), _DATE),
    **dict.fromkeys(("rows", "cols", "quantity"), _COUNT),
    **dict.fromkeys(("resp", "source", "corresp", "ana", "rendition", "toWhom"), _ADDRESSES),
    **dict.fromkeys(("next", "prev", "hand", "new", "scheme", "xml:base"), ADDRESS),
    "indexName": re.compile(r"[A-Za-z]+"),
}
"""What TEI requires of a value where the DTD cannot say it."""


class Declaration(NamedTuple):
    """The edition DTD's declaration of one element."""

    empty: bool
    children: frozenset[str]
    attributes: dict[str, tuple[str, ...]]
    """Each with its choice of values, if it has one."""
    required: frozenset[str]
    model: ContentModel


@cache
def declarations() -> dict[str, Declaration]:
    grammar = load_grammar()
    return {
        name: Declaration(
            grammar.is_empty(name),
            frozenset(model.children),
            {attribute.name: attribute.values for attribute in grammar.attributes(name).values()},
            frozenset(attribute.name for attribute in grammar.attributes(name).values() if attribute.required),
            model,
        )
        for name, model in grammar.elements.items()
    }


@cache
def text_elements() -> frozenset[str]:
    """The elements that may stand somewhere in a `text`."""
    found, waiting = set(), {"text"}
    while waiting:
        found |= waiting
        waiting = {child for name in waiting for child in declarations()[name].children} - found
    return frozenset(found)
