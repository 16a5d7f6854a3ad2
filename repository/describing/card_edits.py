"""Storing an edited card so that what a colleague changed in the meantime is kept."""

from __future__ import annotations

from typing import TYPE_CHECKING

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository.describing.card import Card, clashing_fields, joined, rebased

if TYPE_CHECKING:
    from izvod.repository import Project


class CardConflict(Refused):
    """Two people gave one field different values."""

    def __init__(self, message: str, reasons: list[str], current: Card) -> None:
        super().__init__(message, reasons)
        self.current = current


def edit_card(project: Project, node_id: int, base: Card, edited: Card) -> None:
    with project.transaction():
        current = project.cards.get(node_id)
        clashes = [
            f"{project.profile.label(name)}: {joined(current.named(name)) or '—'}"
            for name in clashing_fields(base, edited, current)
        ]
        if clashes:
            path = project.tree.get(node_id).path
            raise CardConflict(
                tr("The card of {path} was changed while you edited it. It now has:", path=path), clashes, current
            )
        project.cards.set(node_id, rebased(base, edited, current))
