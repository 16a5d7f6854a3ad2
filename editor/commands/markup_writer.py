"""Writing new markup: tags, and whole elements with all that the DTD requires of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.dtd.declarations import AttributeDeclaration
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import NAME_REST, NAME_START, checked_text, escape_attribute
from izvod.dtd.text.tokens import Token, attributes
from izvod.editor import vocabulary
from izvod.editor.change import Change
from izvod.editor.document import EditorDocument

_NAME = f"[{NAME_START}][{NAME_REST}]*"
_ID_VALUE = re.compile(rb"""id\s*=\s*["']([^"'<\s]+)""")
# Stand-ins for the two ends of the selection while markup is put together; XML can hold neither character.
_FROM, _TO = "\x01", "\x02"
CARET = _FROM + _TO


def checked_name(name: str) -> str:
    if not re.fullmatch(f"{_NAME}(?::{_NAME})?", name):
        raise InputError(
            tr("“{name}” cannot be a name in XML. Start with a letter, and use no spaces or signs.", name=name)
        )
    return name


def written_attributes(values: Mapping[str, str]) -> str:
    return "".join(f' {checked_name(name)}="{escape_attribute(checked_text(text))}"' for name, text in values.items())


def inserted(start: int, end: int, markup: str) -> Change:
    """Put in markup, and select the first place in it that was left to fill in."""
    before, _, rest = markup.partition(_FROM)
    selected, _, after = rest.partition(_TO)
    return Change.insertion(start, end, before, selected, unmarked(after))


def unmarked(markup: str) -> str:
    return markup.replace(_FROM, "").replace(_TO, "")


def twin_tag(document: EditorDocument, grammar: Grammar, tag: Token) -> str:
    """A start tag for the second half of a split element: the same, but for its id and its number."""
    declared = grammar.attributes(tag.name)
    kept = []
    for name, written in attributes(document.data, tag).items():
        required = name in declared and declared[name].required
        if name in ("xml:id", "id") or (name in declared and declared[name].type == "ID"):
            kept.append(f' {name}="{MarkupWriter(document, grammar).fresh_id(tag.name)}"' if required else "")
        elif name != "n" or required:
            kept.append(document.text(written.start, written.end))
    return f"<{tag.name}{''.join(kept)}>"


def ids_in(document: EditorDocument) -> list[str]:
    return [value.decode(errors="replace") for value in dict.fromkeys(_ID_VALUE.findall(document.data))]


@dataclass
class MarkupWriter:
    """Writes the markup of one change, so that the ids in it differ from each other and from the document's."""

    document: EditorDocument
    grammar: Grammar
    _taken: set[str] | None = field(default=None, init=False)

    def fresh_id(self, element: str) -> str:
        if self._taken is None:
            self._taken = set(ids_in(self.document))
        stem = element.rpartition(":")[2]
        fresh = next(name for number in count(1) if (name := f"{stem}{number}") not in self._taken)
        self._taken.add(fresh)
        return fresh

    def required_attributes(self, element: str, present: Mapping[str, object]) -> str:
        declared = self.grammar.attributes(element).values()
        lacking = [one for one in declared if one.required and one.name not in present]
        return "".join(f' {one.name}="{self._first_value(element, one)}"' for one in lacking)

    def start_tag(self, element: str, values: Mapping[str, str] | None = None, end: str = ">") -> str:
        values = dict(values or {})
        namespace = self.grammar.attributes(element).get("xmlns")
        if namespace and namespace.default and element == self.grammar.root:
            values.setdefault("xmlns", namespace.default)
        return f"<{checked_name(element)}{written_attributes(values)}{self.required_attributes(element, values)}{end}"

    def element(self, name: str, line_break: str = "", values: Mapping[str, str] | None = None) -> str:
        """The element with its required attributes and children; those of a block each get a line."""
        if self.grammar.is_empty(name):
            return self.start_tag(name, values, "/>")
        opening = self.start_tag(name, values)
        if name in vocabulary.PHRASES or name in vocabulary.ASIDES:
            line_break = ""
        children = [self.element(child, line_break) for child in self.grammar.required_children(name)]
        if not children and (self.grammar.allows_text(name) or name not in self.grammar.elements):
            return f"{opening}{CARET}</{name}>"
        return line_break.join([opening, *(children or [CARET]), f"</{name}>"])

    def _first_value(self, element: str, attribute: AttributeDeclaration) -> str:
        if attribute.type == "ID":
            value = self.fresh_id(element)
        elif attribute.values:
            value = attribute.values[0]
        elif attribute.type == "CDATA":
            value = ""
        elif attribute.type.startswith("IDREF") and (known := ids_in(self.document)):
            value = known[0]
        else:
            # A word is required, and none can be guessed; it is selected, to be typed over.
            value = vocabulary.USUAL_VALUES.get(f"{element}@{attribute.name}", ("_",))[0]
        return f"{_FROM}{value}{_TO}"
