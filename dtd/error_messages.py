"""Rewords libxml2's syntax errors so that a person can act on them."""

import re

from izvod.core.i18n import later, tr

DEEPEST = 256
"""How deep libxml2 lets elements nest."""

_ATTRIBUTE = ("ERR_ATTRIBUTE", "ERR_LT_IN_ATTRIBUTE", "ERR_EQUAL", "NS_ERR_ATTRIBUTE")
BAD_DECLARATION = later(
    "A declaration in the DOCTYPE or the DTD is written wrongly. Check its keywords, brackets and quotes."
)
# By the start of the name of libxml2's error type; the first that fits is taken.
_WORDING = {
    ("ERR_DOCUMENT_EMPTY", "ERR_DOCUMENT_START"): later("This is not XML: it must open with a tag. Check the file."),
    ("ERR_DOCUMENT_END", "ERR_EXTRA_CONTENT"): later("Something follows the last end tag. Move it in or delete it."),
    ("ERR_TAG_NAME_MISMATCH", "ERR_TAG_NOT_FINISHED", "ERR_NOT_WELL_BALANCED", "ERR_LTSLASH"): later(
        "Start and end tags do not pair up. Close each element before the one around it."
    ),
    ("ERR_UNDECLARED_ENTITY", "WAR_UNDECLARED_ENTITY"): later(
        "An entity is used but not declared. Type the character itself, or declare the entity in the DTD."
    ),
    ("ERR_ENTITY_LOOP",): later("An entity includes itself. Break the circle in its declaration."),
    ("ERR_RESOURCE_LIMIT", "ERR_NAME_TOO_LONG", "ERR_NO_MEMORY"): later(
        "A limit is passed: elements nest over 256 deep, one stretch of text is over 10 MB, "
        "or entities multiply the text. Simplify the document."
    ),
    ("ERR_INVALID_ENCODING", "ERR_UNSUPPORTED_ENCODING", "ERR_UNKNOWN_ENCODING", "ERR_ENCODING", "I18N"): later(
        "The text does not fit its encoding. Name the real one in the first line, or save the file as UTF-8."
    ),
    ("ERR_XMLDECL", "ERR_VERSION", "ERR_UNKNOWN_VERSION", "ERR_STANDALONE", "ERR_RESERVED_XML_NAME"): later(
        'The XML declaration must open the file and read like <?xml version="1.0" encoding="UTF-8"?>.'
    ),
    ("ERR_INVALID_CHAR", "ERR_INVALID_HEX", "ERR_INVALID_DEC", "ERR_CHARREF"): later(
        "This character is not allowed in XML. Delete it."
    ),
    ("ERR_ENTITYREF",): later("“&” must start a reference such as &amp;, which ends with “;”."),
    ("ERR_ENTITY_IS_EXTERNAL", "ERR_UNPARSED_ENTITY"): later(
        "This entity is a file, which cannot be included here. Write the text itself."
    ),
    _ATTRIBUTE: later(
        'An attribute is written wrongly. Give each once, as name="value", with no “<” inside.'
    ),
    ("ERR_COMMENT", "ERR_HYPHEN"): later("A comment must end with “-->” and hold no other “--”."),
    ("ERR_NOT_STANDALONE",): later('The document relies on an outside DTD. Delete standalone="yes".'),
    ("ERR_ATTLIST", "ERR_MIXED", "ERR_ELEMCONTENT", "ERR_CONDSEC", "ERR_DOCTYPE", "ERR_NOTATION", "ERR_LITERAL",
     "ERR_PEREF", "ERR_ENTITY", "ERR_EXT_", "ERR_INT_SUBSET", "ERR_PUBID", "ERR_URI", "ERR_PCDATA", "ERR_SEPARATOR",
     "ERR_NMTOKEN", "ERR_VALUE", "ERR_REDECL"): BAD_DECLARATION,
}  # fmt: skip


def reword(kind: str, message: str, in_declarations: bool = False) -> str:
    """What to tell a user in place of libxml2's `message`, whose error type is named `kind`."""
    if "UNDECLARED_ENTITY" in kind and (named := re.search(r"Entity '([^']+)'", message)):
        return tr("&{name}; is not declared. Type the character itself, or declare it in the DTD.", name=named[1])
    if in_declarations and kind.startswith(_ATTRIBUTE):
        return tr(
            "An attribute is declared wrongly. In <!ATTLIST …> give its name, its type, and then #REQUIRED, #IMPLIED "
            "or a default value in quotes."
        )
    for kinds, wording in _WORDING.items():
        if kind.startswith(kinds):
            return tr(wording)
    if in_declarations:
        return tr(BAD_DECLARATION)
    return tr("The markup is broken here. Check the names, spaces, quotes and angle brackets.")
