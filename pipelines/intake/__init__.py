"""Intake: any file to markup, and into a project."""

from typing import TYPE_CHECKING, Any

from izvod.pipelines.automark.links.offers import Offer
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.intake.conversion import ImportOptions, convert

if TYPE_CHECKING:
    from izvod.pipelines.intake.book_links import Intake, accept_offers, link_book, reject_offers
    from izvod.pipelines.intake.importer import add_files

__all__ = [
    "ImportOptions",
    "Intake",
    "Marked",
    "Offer",
    "Options",
    "accept_offers",
    "add_files",
    "convert",
    "link_book",
    "reject_offers",
]

# Released names.
Options = ImportOptions


def __getattr__(name: str) -> Any:
    # Marking a loose file must not wait for the database libraries to load.
    if name not in __all__:
        raise AttributeError(name)
    from izvod.pipelines.intake import book_links, importer

    return getattr(importer if name == "add_files" else book_links, name)
