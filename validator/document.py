"""A parsed document as the checks see it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import escape_attribute
from izvod.dtd.parsing import Element
from izvod.validator.codes import Code, Layer
from izvod.validator.edition import Rules, Surroundings
from izvod.validator.problems import Finding, Fix, replacement
from izvod.validator.tags import Tag, Tags


@dataclass(frozen=True)
class Document:
    """One well-formed text. `name` is its file, or its path in the edition that `surroundings` tells of."""

    name: str
    data: bytes
    root: Element
    grammar: Grammar
    rules: Rules
    surroundings: Surroundings | None = None

    def tag(self, element: Element) -> Tag:
        """The element's start tag in `data`."""
        return self._tags.of(element)

    def elements(self, *names: str) -> Iterator[Element]:
        """The elements of these names, in any namespace, in the order of the text."""
        return self.root.iter(*(f"{{*}}{name}" for name in names))

    def values(self, attribute: str) -> list[str]:
        """Every value of an attribute. This is far quicker than asking each element."""
        if attribute not in self._values:
            found = self.root.xpath(f"descendant-or-self::*/@{attribute}", smart_strings=False)
            self._values[attribute] = cast(list[str], found)
        return self._values[attribute]

    def having(self, attribute: str) -> list[Element]:
        """The elements that have an attribute."""
        return [value.getparent() for value in self.root.xpath(f"descendant-or-self::*/@{attribute}")]

    def finding(
        self, code: Code, message: str, element: Element, subject: str = "", fixes: Iterable[Fix] = ()
    ) -> Finding:
        """A finding at an element's start tag."""
        tag = self.tag(element)
        return Finding(code, message, *tag.span, subject, tuple(fixes) if tag.name else ())

    def finding_in_value(
        self, code: Code, message: str, element: Element, attribute: str, word: str = "", meant: Iterable[str] = ()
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
    def _tags(self) -> Tags:
        return Tags(self.data, self.root, self.rules.sources)

    @cached_property
    def _values(self) -> dict[str, list[str]]:
        return {}


@dataclass(frozen=True)
class Check:
    """A check of edition documents, run whenever its layer is asked for. Plug-ins list theirs under `izvod.checks`."""

    layer: Layer
    run: Callable[[Document], Iterable[Finding]]
