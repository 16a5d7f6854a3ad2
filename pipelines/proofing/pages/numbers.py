"""Printed page numbers: finding a page by its number, and numbering pages anew."""

from collections.abc import Sequence

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.core.numerals import from_roman, to_roman
from izvod.dtd.markup import FORBIDDEN
from izvod.dtd.text.edits import Edit, decoded
from izvod.dtd.text.tokens import with_attribute
from izvod.pipelines.proofing.sheets import Sheet


def page_named(pages: Sequence[Sheet], name: str) -> Sheet:
    """By its printed number, its scan's name, or its place written as `[3]`."""
    named = [page for page in pages if name and name in (page.label, page.scan)]
    named = named or [page for place, page in enumerate(pages, 1) if name == f"[{place}]"]
    if not named:
        raise InputError(tr("There is no page “{page}”. `izvod pages` lists the pages.", page=name))
    if len(named) > 1:
        places = ", ".join(f"[{pages.index(page) + 1}]" for page in named)
        raise InputError(tr("Several pages are called “{page}”. Name one of these: {pages}.", page=name, pages=places))
    return named[0]


def with_value(data: bytes, page: Sheet, attribute: str, value: str) -> Edit:
    """The edit that sets an attribute of the page's `pb`, or takes it away if the value is empty."""
    return Edit(page.mark, page.start, with_attribute(decoded(data[page.mark : page.start]), attribute, value))


def renumbering(data: bytes, pages: Sequence[Sheet], first: str) -> list[Edit]:
    """The edits that number the pages in turn. One page may have any label, and an empty one takes numbers away."""
    first = FORBIDDEN.sub("", first).strip()
    labels = [first] * len(pages) if len(pages) == 1 or not first else _counted(first, len(pages))
    return [
        with_value(data, page, "n", label) for page, label in zip(pages, labels, strict=True) if page.label != label
    ]


def _counted(first: str, count: int) -> list[str]:
    if first.isascii() and first.isdecimal() and len(first) < 7:
        return [str(int(first) + step) for step in range(count)]
    if set(first.lower()) <= set("ivxlcdm") and to_roman(from_roman(first)) == first.lower():
        labels = [to_roman(from_roman(first) + step) for step in range(count)]
        return [label.upper() for label in labels] if first.isupper() else labels
    raise InputError(
        tr(
            "Pages cannot be counted on from “{number}”. Give an Arabic or Roman number, or change one page.",
            number=first,
        )
    )
