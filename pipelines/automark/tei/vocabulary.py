"""Maps the elements, attributes and `rend` words of other TEI, and the HTML left in it, to our DTD's."""

import re
from functools import cache
from typing import NamedTuple

from izvod.dtd.grammar import load_grammar
from izvod.dtd.markup import LANGUAGE_TAG


def _table(**groups: str) -> dict[str, str]:
    return {name: target for target, names in groups.items() for name in names.split()}


RENAMED = _table(
    div="div0 div1 div2 div3 div4 div5 div6 div7 titlePage argument set performance prologue epilogue entry",
    p="ab u titlePart docEdition docImprint imprimatur caption",
    head="h1 h2 h3 h4 h5 h6",
    byline="docAuthor",
    dateline="docDate",
    quote="cit blockquote floatingText",
    q="said writing soCalled mentioned",
    name="rs orgName objectName",
    placeName="geogName settlement country region district",
    list="listPerson listPlace listOrg listObject listEvent ul ol",
    item="person personGrp place org object event li",
    bibl="biblStruct biblFull msDesc",
    biblScope="citedRange",
    stage="move view camera sound tech",
    ref="ptr a",
    hi="em strong b i sup sub",
    lb="br",
    row="tr",
    cell="td th",
    graphic="img",
    unclear="damage",
    supplied="ex",
    sic="surplus",
    milestone="cb gb",
    note="witDetail",
    date="time",
)
WRAPPERS = {"text", "group", "body", "front", "back", "TEI", "docTitle", "spGrp", "rdgGrp", "subst", "tbody", "thead"}
"""They only hold other elements, which can do without them."""

DIVISION_TYPES = {"stanza": "lg", "epigraph": "epigraph"}
RENDS = _table(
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
FORMS = {
    "type": _NAME_TOKEN,
    "unit": _NAME_TOKEN,
    "indexName": re.compile(r"[A-Za-z]+"),
    "reason": _NAME_TOKENS,
    "place": _NAME_TOKENS,
    "xml:lang": LANGUAGE_TAG,
    "when": _DATE,
    "from": _DATE,
    "to": _DATE,
    "rows": _COUNT,
    "cols": _COUNT,
}
"""What TEI requires of a value where the DTD cannot say it."""


class Declaration(NamedTuple):
    """The edition DTD's declaration of one element."""

    empty: bool
    children: frozenset[str]
    attributes: dict[str, tuple[str, ...]]
    """Each with its choice of values, if it has one."""


@cache
def declarations() -> dict[str, Declaration]:
    grammar = load_grammar()
    return {
        name: Declaration(
            grammar.is_empty(name),
            frozenset(model.children),
            {attribute.name: attribute.values for attribute in grammar.attributes(name).values()},
        )
        for name, model in grammar.elements.items()
    }
