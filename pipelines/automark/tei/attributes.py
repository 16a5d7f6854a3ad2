"""Maps the attributes of a foreign element to those that the edition DTD gives its counterpart."""

import re
from collections.abc import Set

from lxml import etree

from izvod.dtd.kept import short_name
from izvod.dtd.markup import NAME_REST, NAME_START, XML_ID, Target, quote_name
from izvod.dtd.parser import Element, local_name
from izvod.dtd.survey import LINK_ATTRIBUTES
from izvod.pipelines.automark.tei.log import MappingLog
from izvod.pipelines.automark.tei.vocabulary import ADDRESS, FORMS, RENDS, declarations
from izvod.pipelines.automark.writers.identifiers import Identifiers
from izvod.pipelines.automark.writers.inline import outside_address

WORK_PATH = re.compile(r"[^\s/#.%\[\]]+(?:/[^\s/#.%\[\]]+(?:#[\w.=-]+)?|#page=\w+)")
"""A link that may lead to another work of the project."""
_OTHER_NAMES = {
    "id": "xml:id",
    "lang": "xml:lang",
    "href": "target",
    "src": "url",
    "rowspan": "rows",
    "colspan": "cols",
}
_NOTE_PLACES = {"bottom": "foot", "footnote": "foot", "endnote": "end", "left": "margin", "right": "margin"}
_PERIODS = {"from": "notBefore", "to": "notAfter"}


class AttributeMapper:
    """`hidden` are the identifiers that will not be in the mapped text, so that no link is left leading to one."""

    def __init__(self, root: Element, hidden: Set[str], log: MappingLog) -> None:
        self._log = log
        self.linked: set[str] = set()
        """The identifiers that the mapped links lead to."""
        self._hidden = hidden
        found: dict[str, Element] = {}
        for element in root.iter(etree.Element):
            if name := element.get(XML_ID) or element.get("id"):
                found.setdefault(name, element)
        identifiers, is_name = Identifiers(), re.compile(f"[{NAME_START}][{NAME_REST}]*").fullmatch
        self._ids = {name: identifiers.unique(name) for name in found if is_name(name)}
        self._ids |= {name: identifiers.from_name(name) for name in found if name not in self._ids}
        self._own_ids = {element: self._ids[name] for name, element in found.items()}
        self._names = set(self._ids.values())

    def given(self, element: Element) -> dict[str, str]:
        """Its own attributes. An identifier that XML does not allow is replaced for good, in links too."""
        given = {}
        for key, value in element.items():
            words = value.split()
            words = [f"#{self._ids.get(word[1:], word[1:])}" if word[0] == "#" else word for word in words]
            given[short_name(key)] = self._ids.get(value, value) if key == XML_ID else " ".join(words)
        return given

    def mapped(self, element: Element, name: str) -> dict[str, str]:
        """The attributes that it has as a `name`."""
        allowed, own = declarations()[name].attributes, local_name(element)
        kept = {"rend": RENDS[own]} if name == "hi" and own in RENDS else {}
        for key, given in self.given(element).items():
            attribute = _OTHER_NAMES.get(key, key)
            wanted = attribute in allowed and not (key == "id" and element.get(XML_ID))
            if wanted and attribute == "xml:id":
                value = self._own_ids.get(element, "")
            else:
                value = self._value(name, attribute, given) if wanted else ""
            if value and (not allowed[attribute] or value in allowed[attribute]):
                kept[attribute] = value
            elif attribute == "ref" and "key" in allowed and element.get("key") is None and given.lstrip("#"):
                kept["key"] = given.lstrip("#")
            elif attribute not in LINK_ATTRIBUTES or attribute not in allowed:
                self._log.dropped[f"{own}@{attribute.rpartition('}')[2]}"] += given != "left"
        # TEI allows one way of dating at a time.
        clashing = {*_PERIODS, *_PERIODS.values()} if "when" in kept else {_PERIODS.get(key) for key in kept}
        return {key: value for key, value in kept.items() if key not in clashing}

    def _value(self, name: str, attribute: str, value: str) -> str:
        if attribute == "rend":
            words = (RENDS.get(word) for word in re.findall(r"[\w-]+", value.lower()))
            return " ".join(dict.fromkeys(filter(None, words)))
        if attribute == "wit":
            # A reading must say whose it is even where that witness is not listed. The validator will point it out.
            sigla = (word if "#" in word or "/" in word else f"#{self._ids.get(word, word)}" for word in value.split())
            return " ".join(siglum for siglum in sigla if ADDRESS.fullmatch(siglum))
        if attribute in LINK_ATTRIBUTES:
            return " ".join(filter(None, map(self._pointer, value.split())))
        if attribute in ("url", "facs"):
            return "" if value.startswith("#") else outside_address(value) or quote_name(Target.parse(value).path)
        if (name, attribute) == ("note", "place"):
            value = _NOTE_PLACES.get(value, value)
        if attribute == "notation":
            return "TeX" if "tex" in value.lower() else ""
        value = value.partition(" ")[0] if attribute == "type" else value
        return value if attribute not in FORMS or FORMS[attribute].fullmatch(value) else ""

    def _pointer(self, pointer: str) -> str:
        name = pointer[1:] if pointer[0] == "#" else self._ids.get(pointer, "")
        if name in self._names and name not in self._hidden:
            self.linked.add(name)
            return f"#{name}"
        kept = outside_address(pointer) if "//" in pointer or pointer.startswith("mailto:") else ""
        kept = kept or (pointer if WORK_PATH.fullmatch(pointer) else "")
        self._log.unlinked += not kept
        return kept
