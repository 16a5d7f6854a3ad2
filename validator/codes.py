"""Every kind of problem. A code never changes its meaning; `docs/problems.md` is made from this table."""

from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    """Whether a problem is an error or a warning.

    An error holds a work at its stage; a warning does not, and can be waived.
    """

    ERROR = "error"
    WARNING = "warning"


class Layer(StrEnum):
    """A group of checks that can be asked for by itself."""

    SYNTAX = "syntax"
    DTD = "dtd"
    STRUCTURE = "structure"
    LINKS = "links"
    CARD = "card"


ALL_LAYERS = frozenset(Layer)


@dataclass(frozen=True)
class Code:
    """A kind of problem, with what the manual says of it and of its one-click fix."""

    name: str
    layer: Layer
    severity: Severity
    meaning: str
    fix: str = ""


CODES: list[Code] = []


def _error(layer: Layer, name: str, meaning: str, fix: str = "") -> Code:
    CODES.append(Code(name, layer, Severity.ERROR, meaning, fix))
    return CODES[-1]


def _warning(layer: Layer, name: str, meaning: str, fix: str = "") -> Code:
    CODES.append(Code(name, layer, Severity.WARNING, meaning, fix))
    return CODES[-1]


_SYNTAX, _DTD, _STRUCTURE, _LINKS, _CARD = Layer

FILE_UNREADABLE = _error(_SYNTAX, "file-unreadable", "The file is missing, empty, too large or locked.")
NOT_XML = _error(_SYNTAX, "not-xml", "The file does not open with a tag.")
ENCODING_WRONG = _error(_SYNTAX, "encoding-wrong", "The bytes are not text in the declared encoding, or in UTF-8.")
ENCODING_MISNAMED = _error(
    _SYNTAX,
    "encoding-misnamed",
    "The declaration names one encoding, but the file is plainly in another. Other programs would misread it.",
    "Name the real encoding",
)
DECLARATION_MISPLACED = _error(
    _SYNTAX, "declaration-misplaced", "`<?xml …?>` is not at the very start.", "Delete it, or the space before it"
)
CHARACTER_FORBIDDEN = _error(
    _SYNTAX, "character-forbidden", "A control character, a reference to one, or `]]>` in text.", "Delete or escape it"
)
AMPERSAND_BARE = _error(_SYNTAX, "ampersand-bare", "`&` that starts no reference.", "Write `&amp;`, or add the `;`")
LESS_THAN_BARE = _error(_SYNTAX, "less-than-bare", "`<` that starts no tag, as in `<нрзб.>`.", "Write `&lt;`")
ENTITY_UNDECLARED = _error(
    _SYNTAX, "entity-undeclared", "An entity such as `&mdash;` that no DOCTYPE declares.", "Put in its character"
)
TAG_MALFORMED = _error(_SYNTAX, "tag-malformed", "A tag lacks its `>`, or quotes around a value.", "Rewrite the tag")
ATTRIBUTE_REPEATED = _error(_SYNTAX, "attribute-repeated", "One attribute twice in a tag.", "Delete the second")
TAG_UNCLOSED = _error(_SYNTAX, "tag-unclosed", "A start tag has no end tag. Reported where it opens.", "Close it")
TAG_UNOPENED = _error(_SYNTAX, "tag-unopened", "An end tag has no start tag.", "Delete it")
TAG_MISMATCHED = _error(_SYNTAX, "tag-mismatched", "An end tag is named unlike its start tag.", "Rename either")
TAGS_OVERLAP = _error(_SYNTAX, "tags-overlap", "Two elements cross.", "Close the inner one first")
COMMENT_MALFORMED = _error(
    _SYNTAX, "comment-malformed", "A comment holds `--`; or a comment, instruction or CDATA section never ends."
)
OUTSIDE_ROOT = _error(_SYNTAX, "outside-root", "Text or an element stands outside the root element.")
SOURCE_UNAVAILABLE = _error(
    _SYNTAX, "source-unavailable", "A DTD, module or entity is missing, or lies where a document may not reach."
)
LIMIT_PASSED = _error(_SYNTAX, "limit-passed", "The document passes a limit of depth, size or number of problems.")
SYNTAX_OTHER = _error(_SYNTAX, "syntax-other", "Any other breach of XML's syntax, in the document or its DTD.")
PREFIX_UNDECLARED = _warning(_SYNTAX, "prefix-undeclared", "A name has a prefix that no `xmlns:` attribute declares.")

ROOT_WRONG = _error(_DTD, "root-wrong", "The outermost element is not the one that the DTD in force describes.")
ELEMENT_UNKNOWN = _error(_DTD, "element-unknown", "The DTD has no such element.", "The nearest name; remove the tags")
ELEMENT_MISPLACED = _error(
    _DTD, "element-misplaced", "The element is never allowed in its parent.", "Wrap it in an element that is"
)
ELEMENT_ORDER = _error(_DTD, "element-order", "The element is allowed in its parent, but not at this place.")
ELEMENT_MISSING = _error(_DTD, "element-missing", "A required element is absent.", "Insert it")
TEXT_MISPLACED = _error(_DTD, "text-misplaced", "Text stands where only elements may.", "Wrap it")
CONTENT_FORBIDDEN = _error(_DTD, "content-forbidden", "An element that must be empty is not.", "Move the content out")
ATTRIBUTE_UNKNOWN = _error(
    _DTD, "attribute-unknown", "The element has no such attribute.", "The nearest name; delete it"
)
ATTRIBUTE_MISSING = _error(_DTD, "attribute-missing", "A required attribute is absent.", "Add it")
ATTRIBUTE_VALUE = _error(_DTD, "attribute-value", "A value is not of the declared kind.", "The nearest allowed value")
ID_REPEATED = _error(_DTD, "id-repeated", "Two elements have one id.", "Give the second a free one")
ID_UNKNOWN = _error(_DTD, "id-unknown", "An IDREF attribute names an id that no element has.", "The nearest id")
DTD_FAULTY = _error(_DTD, "dtd-faulty", "The DTD breaks XML's rules for declarations.")
DTD_OTHER = _error(_DTD, "dtd-other", 'Any other breach of the DTD, such as an untrue `standalone="yes"`.')
TEI_FOREIGN = _warning(_DTD, "tei-foreign", "A loose TEI file was made for another schema. Only its syntax is checked.")
SCHEMA_BROKEN = _error(_DTD, "schema-broken", "A loose file does not obey its RELAX NG schema.")

NAMESPACE_MISSING = _error(_STRUCTURE, "namespace-missing", "`TEI` lacks its `xmlns`.", "Add it")
TITLE_EMPTY = _warning(_STRUCTURE, "title-empty", "The header gives no title.")
WORK_EMPTY = _warning(_STRUCTURE, "work-empty", "The work has neither words nor pictures.")
PAGE_REPEATED = _warning(_STRUCTURE, "page-repeated", "Two pages have one number, so a link reaches only the first.")
PAGE_ORDER = _warning(_STRUCTURE, "page-order", "A page's number is out of sequence.", "The number that fits between")
PAGE_GAP = _warning(_STRUCTURE, "page-gap", "Page numbers are skipped, and unnumbered pages do not account for them.")
NOTE_UNCALLED = _warning(
    _STRUCTURE, "note-uncalled", "A note stands apart, but nothing calls it and it has no `target`."
)
ELEMENT_EMPTY = _warning(_STRUCTURE, "element-empty", "An element meant for words has none.", "Remove it")
DATE_MALFORMED = _warning(_STRUCTURE, "date-malformed", "`when`, `from` or `to` is not a date such as 1837-01-29.")
WITNESS_UNKNOWN = _warning(
    _STRUCTURE, "witness-unknown", "A reading names no witness, or something that is not one.", "The nearest siglum"
)
WITNESS_REPEATED = _warning(_STRUCTURE, "witness-repeated", "A witness is named twice in one entry.")
READINGS_EQUAL = _warning(_STRUCTURE, "readings-equal", "Two readings of one entry are the same.")
PICTURE_MISSING = _error(
    _STRUCTURE, "picture-missing", "A picture is not attached to the work, or not beside the file.", "The nearest name"
)
SCAN_MISSING = _warning(_STRUCTURE, "scan-missing", "The same, of a page's scan.", "The nearest name")
RULE_BROKEN = _error(_STRUCTURE, "rule-broken", "A Schematron rule of the project is not met.")
RULE_WARNING = _warning(_STRUCTURE, "rule-warning", 'The same, of a rule with `role="warning"` or `"info"`.')
CHECK_FAILED = _error(_STRUCTURE, "check-failed", "A schema, a Schematron file or a plug-in's check cannot be run.")

LINK_BROKEN = _error(_LINKS, "link-broken", "A link's work, id or page does not exist.", "The nearest target")
LINK_UNSAFE = _warning(_LINKS, "link-unsafe", "An outside address is not http, https, ftp, mailto, doi or urn.")
SCAN_WITHOUT_PAGE = _warning(_LINKS, "scan-without-page", "A scan is attached, but no page break of the text names it.")
NOTE_CALL_WRONG = _warning(_LINKS, "note-call-wrong", '`ref type="note"` leads to something that is not a note.')

CARD_INCOMPLETE = _warning(_CARD, "card-incomplete", "The work's card lacks a required field.")
