"""The table of what each element is in a text: block or phrase, reading or apparatus.

The names are those of TEI, and of DocBook, JATS and XHTML where these do not clash with it.
"""

from collections.abc import Sequence
from enum import IntEnum, auto
from functools import lru_cache


class ElementRole(IntEnum):
    BLOCK = auto()
    """Stands on lines of its own."""
    PHRASE = auto()
    """Runs on with the words around it: its tags may fall inside a word."""
    INSET = auto()
    """A block or a phrase, by where it stands; its tags end a word. Any element not in the table is one."""
    ALTERNATIVES = auto()
    """Holds several forms of one stretch of text, of which one is read."""
    LINE_BREAK = auto()
    """Ends a word, unless it has `break="no"`."""
    MILESTONE = auto()
    """Marks a place, which may be inside a word."""
    OBJECT = auto()
    """Stands in the text without being words."""
    NOTE = auto()
    COMMENT = auto()
    """A working comment, which is never published."""
    EXTRA = auto()
    """Words that are not the text's: a running head, an index entry, a description, a note's call."""
    HEADER = auto()
    """Describes the text, and is no part of it."""


_TABLE = {
    ElementRole.BLOCK: """
        TEI teiCorpus text group front body back div div0 div1 div2 div3 div4 div5 div6 div7 head p ab epigraph byline
        trailer list item lg l sp speaker castList castGroup castItem opener closer dateline salute signed postscript
        table row cell figure listBibl listWit witness fileDesc titleStmt publicationStmt sourceDesc
        titlePage docTitle titlePart docImprint argument set listPerson person personGrp listPlace place listEvent event
        biblStruct analytic monogr imprint biblFull msDesc msIdentifier editionStmt seriesStmt notesStmt encodingDesc
        projectDesc editorialDecl correction normalization variantEncoding classDecl taxonomy category catDesc
        profileDesc creation langUsage textClass keywords catRef particDesc settingDesc handNotes handNote abstract
        revisionDesc listChange change
        part chapter preface appendix section sect1 sect2 sect3 sect4 sect5 simplesect sec para simpara listitem entry
        verse-group verse-line blockquote h1 h2 h3 h4 h5 h6 li dt dd tr td th pre""",
    ElementRole.PHRASE: """
        abbr add author corr date del emph expan foreign hi lem name orig persName placeName q rdg ref reg seg sic
        supplied term title unclear subst said rhyme c pc g ex am
        damage rs orgName forename surname addName roleName nameLink
        a b i em strong cite code span sub sup strike link ulink xref ext-link emphasis citetitle foreignphrase
        italic bold superscript subscript""",
    ElementRole.INSET: """
        quote cit bibl stage label role roleDesc editor pubPlace publisher biblScope docAuthor docDate idno
        settlement country birth death occupation respStmt resp principal funder sponsor edition extent distributor
        authority address addrLine availability licence series repository collection language classCode""",
    ElementRole.ALTERNATIVES: "choice app",
    ElementRole.LINE_BREAK: "lb br break sbr milestone",
    ElementRole.MILESTONE: "pb anchor handShift",
    ElementRole.OBJECT: "formula gap graphic space img imagedata inline-graphic",
    ElementRole.NOTE: "note footnote fn",
    ElementRole.EXTRA: "fw index indexterm figDesc desc",
    ElementRole.HEADER: "teiHeader standOff facsimile sourceDoc articleinfo bookinfo journal-meta",
}
_ROLES = {name: role for role, names in _TABLE.items() for name in names.split()}
_TYPED = {("note", "comment"): ElementRole.COMMENT, ("ref", "note"): ElementRole.EXTRA}

TYPED = frozenset(name for name, _ in _TYPED)
"""The elements whose role depends on their `type`."""
EDITED = ("lem", "corr", "orig", "abbr")
"""The forms that make the edition's text, the one that readers see first: misprints corrected, spelling kept."""
PRINTED = ("lem", "sic", "orig", "abbr")
"""The forms that stand on the source's page."""
MODERNISED = ("lem", "corr", "reg", "expan")
FORMS = frozenset({*EDITED, *PRINTED, *MODERNISED, "rdg"})
"""What a `choice` or an `app` holds."""
PROTECTED = ("sic", "orig", "rdg")
"""These record what a source says, so a replacement changes them only when it is asked to by name."""


@lru_cache(maxsize=4096)
def role_of(name: str, type: str = "") -> ElementRole:
    """What an element is. The name may have a prefix or a namespace; `type` is the value of that attribute."""
    name = local(name)
    return _TYPED.get((name, type.strip())) or _ROLES.get(name, ElementRole.INSET)


@lru_cache(maxsize=4096)
def local(name: str) -> str:
    """A name without its prefix or namespace."""
    return name.rpartition("}")[2].rpartition(":")[2]


def names_of(*roles: ElementRole) -> frozenset[str]:
    """The elements that have one of these roles when they have no `type`."""
    return frozenset(name for name, role in _ROLES.items() if role in roles)


def main_form(forms: Sequence[tuple[str, str]], sides: Sequence[str] = EDITED, witness: str = "") -> int | None:
    """Which child of a `choice` or an `app` is read, given the name and the `wit` of each.

    None for an `app` that only lists what other witnesses add.
    """
    if witness:
        for index, (_, sigla) in enumerate(forms):
            if witness.lstrip("#") in (siglum.lstrip("#") for siglum in sigla.split()):
                return index
    for index, (name, _) in enumerate(forms):
        if name in sides:
            return index
    return next((index for index, (name, _) in enumerate(forms) if name not in ("rdg", "rdgGrp", "note", "")), None)


INLINE = names_of(ElementRole.PHRASE, ElementRole.ALTERNATIVES, ElementRole.MILESTONE, ElementRole.OBJECT)
"""Elements that stand within a line of text, and whose tags may fall inside a word."""
NOTES = names_of(ElementRole.NOTE)
ASIDES = names_of(ElementRole.NOTE, ElementRole.EXTRA)
"""Elements that interrupt a sentence without being a part of it."""
HEADERS = names_of(ElementRole.HEADER)
NAMES = frozenset({"persName", "placeName", "name", "term"})
"""What an index lists."""
NAME_PARTS = frozenset({"forename", "surname", "addName", "roleName", "nameLink"})
MILESTONES = frozenset({"pb", "lb", "fw", "anchor", "milestone"})
"""What marks a place in the printed source, and may stand anywhere, between blocks too."""
