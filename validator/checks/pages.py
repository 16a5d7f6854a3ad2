"""Checks the sequence of printed pages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from izvod.core.i18n import tr
from izvod.core.numerals import from_roman
from izvod.dtd.parser import Element
from izvod.validator import codes
from izvod.validator.codes import Layer
from izvod.validator.document import BuiltinCheck, CheckedDocument
from izvod.validator.problems import Finding

_ROMAN = re.compile("(?=.)C{0,3}(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")


@dataclass(frozen=True, slots=True)
class _NumberedPage:
    element: Element
    label: str
    number: int
    index: int
    """Among all the page breaks, numbered or not."""


def check_pages(document: CheckedDocument) -> Iterator[Finding]:
    """The pages of each edition run separately."""
    editions: dict[str, list[Element]] = {}
    for pb in filter(_is_in_text, document.elements("pb")):
        for edition in pb.get("ed", "").split() or [""]:
            editions.setdefault(edition, []).append(pb)
    for breaks in editions.values():
        yield from _check_edition(document, breaks)


def _check_edition(document: CheckedDocument, breaks: list[Element]) -> Iterator[Finding]:
    """Arabic and Roman numbers run separately."""
    arabic: list[_NumberedPage] = []
    roman: list[_NumberedPage] = []
    for index, pb in enumerate(breaks):
        label = pb.get("n", "")
        bare = label.strip("[]() ")
        if bare.isdecimal() and len(bare) < 10:
            arabic.append(_NumberedPage(pb, label, int(bare), index))
        elif _ROMAN.fullmatch(bare.upper()):
            roman.append(_NumberedPage(pb, label, from_roman(bare), index))
    yield from _check_sequence(document, arabic)
    yield from _check_sequence(document, roman)


def _is_in_text(pb: Element) -> bool:
    """A page break in a footnote repeats one of the text; one in a note that stands apart does not."""
    outer = pb.getparent()
    while outer is not None and not str(outer.tag).endswith("}div"):
        inner, outer = outer, outer.getparent()
        if str(inner.tag).endswith("}note"):
            return outer is not None and str(outer.tag).endswith("}div")
    return True


def _check_sequence(document: CheckedDocument, pages: list[_NumberedPage]) -> Iterator[Finding]:
    if not pages:
        return
    last, seen = pages[0], {pages[0].label}
    for position, page in enumerate(pages[1:], 1):
        if page.number != last.number + 1 or page.label in seen:
            following = pages[position + 1] if position + 1 < len(pages) else None
            is_slip = following is not None and following.number == last.number + 2
            if finding := _judge(document, last, page, is_slip, page.label in seen):
                yield finding
            if is_slip:
                # One mistyped number is one problem: the next page is held against what this one should be.
                last = _NumberedPage(page.element, str(last.number + 1), last.number + 1, page.index)
                continue
            if page.number < last.number and following is not None and following.number == page.number + 1:
                # The pagination starts again, as in a journal's next section: that is one problem too.
                seen.clear()
        seen.add(page.label)
        last = page


def _judge(
    document: CheckedDocument, last: _NumberedPage, page: _NumberedPage, is_slip: bool, is_repeated: bool
) -> Finding | None:
    values = {"page": page.label, "previous": last.label}
    if is_repeated:
        code, message = codes.PAGE_REPEATED, tr("There is already a page {page}.", **values)
    elif is_slip or page.number <= last.number:
        code, message = codes.PAGE_ORDER, tr("Page {page} comes after page {previous}. Check its number.", **values)
    elif page.number - last.number > page.index - last.index:
        code = codes.PAGE_GAP
        message = tr("Page {page} follows page {previous}. Add the missing page breaks, or waive this.", **values)
    else:
        return None
    meant = [str(last.number + 1)] if is_slip and page.label.isdecimal() else []
    return document.finding_in_value(code, message, page.element, "n", meant=meant)


PAGES = BuiltinCheck(Layer.STRUCTURE, check_pages)
