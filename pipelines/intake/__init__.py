"""Intake: any file to markup, and into a project."""

from typing import TYPE_CHECKING, Any

from izvod.pipelines.automark.links.offers import Offer
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.intake.converting import Options, convert

if TYPE_CHECKING:
    from izvod.pipelines.intake.adding import add_files
    from izvod.pipelines.intake.linking import Intake, accept_offers, link_book, reject_offers

__all__ = [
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


def __getattr__(name: str) -> Any:
    # Marking a loose file must not wait for the database libraries to load.
    if name not in __all__:
        raise AttributeError(name)
    from izvod.pipelines.intake import adding, linking

    return getattr(adding if name == "add_files" else linking, name)
