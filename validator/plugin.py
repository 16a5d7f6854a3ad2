"""The interface for checks that plug-ins add."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from izvod.dtd.parser import Element
from izvod.validator.codes import Code, Layer
from izvod.validator.problems import Finding, Fix


class DocumentView(Protocol):
    """One well-formed work, as a check sees it. A check changes nothing in it."""

    @property
    def name(self) -> str:
        """Its file, or its path in the edition."""

    @property
    def data(self) -> bytes:
        """The text as UTF-8, in which the offsets of findings and edits count."""

    @property
    def root(self) -> Element:
        """Its `TEI` element, from lxml."""

    def elements(self, name: str) -> list[Element]:
        """The elements of this name, in any namespace, in the order of the text."""

    def finding(
        self, code: Code, message: str, element: Element, *, subject: str = "", fixes: Iterable[Fix] = ()
    ) -> Finding:
        """A finding at an element's start tag."""

    def finding_in_value(
        self, code: Code, message: str, element: Element, attribute: str, *, word: str = "", meant: Iterable[str] = ()
    ) -> Finding:
        """A finding at an attribute's value, or at one word of it, with a fix for each thing that may be `meant`."""


@dataclass(frozen=True)
class Check:
    """A check of works, run whenever its layer is asked for. A plug-in names one in the group `izvod.checks`."""

    layer: Layer
    run: Callable[[DocumentView], Iterable[Finding]]
