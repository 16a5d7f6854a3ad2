"""A parsed document as the checks see it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import cast

from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import escape_attribute
from izvod.dtd.parser import Element, local_name
from izvod.dtd.survey import LINK_ATTRIBUTES
from izvod.validator.codes import Code, Layer
from izvod.validator.problems import Finding, Fix, replacement
from izvod.validator.project_interface import LinkContext, Rules
from izvod.validator.tag_positions import StartTag, TagPositions


@dataclass(frozen=True)
class CheckedDocument:
    """One well-formed text. `name` is its file, or its path in the edition that `surroundings` tells of."""

    name: str
    data: bytes
    root: Element
    grammar: Grammar
    rules: Rules
    surroundings: LinkContext | None = None

    def tag(self, element: Element) -> StartTag:
        """The element's start tag in `data`."""
        return self._tags.of(element)

    def elements(self, name: str) -> list[Element]:
        """The elements of this name, in any namespace, in the order of the text."""
        if name not in self._gathered:
            self._gathered[name] = list(self.root.iter(f"{{*}}{name}"))
        return self._gathered[name]

    @cached_property
    def ids(self) -> frozenset[str]:
        """Every `xml:id`."""
        return frozenset(map(str.strip, cast(list[str], self.root.xpath("//@xml:id", smart_strings=False))))

    @cached_property
    def links(self) -> list[tuple[Element, str, str]]:
        """Each attribute that holds targets: its element, name and value."""
        return [
            (element, attribute, value)
            for name in _linking(self.grammar)
            for element in self.elements(name)
            for attribute, value in element.items()
            if attribute in LINK_ATTRIBUTES
        ]

    def finding(
        self, code: Code, message: str, element: Element, *, subject: str = "", fixes: Iterable[Fix] = ()
    ) -> Finding:
        """A finding at an element's start tag."""
        tag = self.tag(element)
        return Finding(code, message, *tag.span, subject, tuple(fixes) if tag.name else ())

    def finding_in_value(
        self, code: Code, message: str, element: Element, attribute: str, *, word: str = "", meant: Iterable[str] = ()
    ) -> Finding:
        """A finding at an attribute's value, or at one word of it, with a fix for each thing that may be `meant`."""
        tag = self.tag(element)
        span = tag.value(attribute, word)
        if not span:
            return Finding(code, message, *tag.span, word)
        subject = self.data[span[0] : span[1]].decode()
        fixes = tuple(
            replacement(tr("Change to “{text}”", text=value), *span, escape_attribute(value).replace("'", "&apos;"))
            for value in meant
        )
        return Finding(code, message, *(span if subject else tag.span), subject, fixes)

    @cached_property
    def _gathered(self) -> dict[str, list[Element]]:
        """What the built-in checks ask for, in one walk: each walk over a large tree costs as much as a check."""
        gathered: dict[str, list[Element]] = {
            name: [] for name in ("div", "pb", "date", "graphic", *_linking(self.grammar))
        }
        by_tag: dict[object, list[Element]] = {}
        for element in self.root.iter(*(f"{{*}}{name}" for name in gathered)):
            if (tag := element.tag) not in by_tag:
                by_tag[tag] = gathered.setdefault(local_name(element), [])
            by_tag[tag].append(element)
        return gathered

    @cached_property
    def _tags(self) -> TagPositions:
        return TagPositions(self.data, self.root, self.rules.sources)


@lru_cache(maxsize=16)
def _linking(grammar: Grammar) -> tuple[str, ...]:
    """The names of the elements that may link. lxml passes over the others far more quickly than Python could."""
    names = (name for name in grammar.elements if any(one in grammar.attributes(name) for one in LINK_ATTRIBUTES))
    return tuple(sorted({"ref", *(name.rpartition(":")[2] for name in names)}))


@dataclass(frozen=True)
class BuiltinCheck:
    """A check of works, run whenever its layer is asked for."""

    layer: Layer
    run: Callable[[CheckedDocument], Iterable[Finding]]
