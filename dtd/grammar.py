"""A DTD as a grammar: its elements, attributes and help texts. Names are as written, with their prefixes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from izvod.core.i18n import language, tr
from izvod.dtd.content_model import START, TEXT, ContentModel
from izvod.dtd.declarations import AttributeDeclaration, DeclarationReader, Declarations
from izvod.dtd.descriptions import describe_attribute, describe_content
from izvod.dtd.encoding import as_utf8
from izvod.dtd.markup import EDITION_DTD
from izvod.dtd.parser import read
from izvod.dtd.prolog import DEFAULT_DOCTYPE, find_doctype
from izvod.dtd.sources import NO_SOURCES, SourceLoader, Sources, Stamps, is_current


@dataclass(frozen=True, eq=False)
class Grammar:
    """One DTD. It never changes, so threads may share it."""

    _declared: Declarations
    root: str
    """The element that a document must open with; "" if any will do."""
    is_default: bool
    """Whether this is the project's DTD, in force because the document declares no elements of its own."""
    stamps: Stamps

    @property
    def elements(self) -> Mapping[str, ContentModel]:
        return self._declared.elements

    @property
    def entities(self) -> Mapping[str, str]:
        return self._declared.entities

    @cached_property
    def is_edition(self) -> bool:
        """Whether this is the edition DTD or an extension of it."""
        return any(file.name == EDITION_DTD.name for file, _, _ in self.stamps)

    def attributes(self, element: str) -> Mapping[str, AttributeDeclaration]:
        return self._declared.attributes.get(element, {})

    def allows_text(self, element: str) -> bool:
        return element in self.elements and self.elements[element].allows_text

    def is_empty(self, element: str) -> bool:
        return element in self.elements and self.elements[element].kind == "empty"

    def may_contain(self, parent: str, child: str) -> bool:
        """Whether `child`, which may be `TEXT`, is allowed anywhere directly inside `parent`."""
        if child == TEXT:
            return self.allows_text(parent)
        return parent in self.elements and child in self.elements[parent].children

    def accepts(self, element: str, children: Sequence[str]) -> bool:
        return element in self.elements and self.elements[element].accepts(children)

    def insertable(self, parent: str, before: Sequence[str], after: Sequence[str]) -> list[str]:
        """The elements that may be put between these children of `parent`; with no parent, the root."""
        if not parent:
            return [] if before or after else [self.root] if self.root else sorted(self.elements)
        if parent not in self.elements:
            return []
        return sorted(self.elements[parent].insertable(before, after) & self._least_content.keys())

    def required_children(self, element: str) -> list[str]:
        """The shortest valid content. Applying this to each child in turn always comes to an end."""
        return list(self._least_content.get(element, ()))

    def help(self, element: str, attribute: str = "") -> str:
        """Plain text in the user's language, if the DTD has any; else what the declaration itself says."""
        subjects = (f"{element}@{attribute}", f"@{attribute}") if attribute else (element, f"{element} comment")
        for subject in subjects:
            if texts := self._declared.help.get(subject):
                return texts[-1] if language() == "ru" else texts[0]
        if not attribute:
            return self.describe(element)
        declared = self.attributes(element).get(attribute)
        return describe_attribute(declared) if declared else tr("The DTD does not declare it.")

    def describe(self, element: str) -> str:
        """The content model in words."""
        if element not in self.elements:
            return tr("The DTD does not declare it.")
        return describe_content(self.elements[element])

    @cached_property
    def _least_content(self) -> dict[str, list[str]]:
        """For each element that can be completed at all. Each round uses only elements settled in earlier ones."""
        settled: dict[str, list[str]] = {}
        while True:
            allowed = frozenset(settled)
            routes = {
                name: route
                for name, model in self.elements.items()
                if name not in settled and (route := model.route(START, allowed=allowed)) is not None
            }
            if not routes:
                return settled
            settled |= routes


def grammar_for(document: bytes | str, sources: Sources = NO_SOURCES, is_utf8: bool = False) -> Grammar:
    """The DTD in force for a document, of which only the prolog is read; `XmlError` if it cannot be loaded.

    `is_utf8` says that the bytes are UTF-8 whatever their declaration claims, as an editor's are.
    """
    if isinstance(document, str) and "<!DOCTYPE" not in document:
        return _current(b"", sources)
    utf8 = document if is_utf8 and isinstance(document, bytes) else as_utf8(document)
    doctype = find_doctype(utf8)
    return _current(utf8[doctype.start : doctype.end] if doctype else b"", sources)


def load_grammar(dtd: Path = EDITION_DTD, sources: Sources = NO_SOURCES) -> Grammar:
    """The grammar of a DTD file."""
    return _current(b"", replace(sources, dtd=dtd))


def _current(doctype: bytes, sources: Sources) -> Grammar:
    if not doctype:
        sources = replace(sources, folder=None)  # so that documents in different folders share one grammar
    grammar = _load(doctype, sources)
    if is_current(grammar.stamps):
        return grammar
    _load.cache_clear()
    return _load(doctype, sources)


@lru_cache(maxsize=16)
def _load(doctype: bytes, sources: Sources) -> Grammar:
    loader = SourceLoader(sources, doctype)
    reader = DeclarationReader(loader)
    declaration = find_doctype(doctype)
    if declaration:
        _vet(doctype, sources)
        reader.read_doctype(doctype, sources.dtd if sources.overrule else None)
        if reader.found.elements or declaration.system:
            return Grammar(reader.found, declaration.root, False, loader.stamps())
    # A DOCTYPE that only declares entities leaves the project's DTD in force.
    entities = dict(reader.found.entities)
    reader = DeclarationReader(loader)
    _vet(DEFAULT_DOCTYPE, replace(sources, overrule=True))
    reader.read_doctype(DEFAULT_DOCTYPE, sources.dtd)
    reader.found.entities = entities
    root = "TEI" if "TEI" in reader.found.elements and not sources.overrule else ""
    return Grammar(reader.found, root, True, loader.stamps())


def _vet(doctype: bytes, sources: Sources) -> None:
    """libxml2 reads the declarations first: it limits their nesting, and Expat would overflow its stack instead."""
    if fault := read(doctype + b"<any/>", sources).fault:
        raise fault.error("")
