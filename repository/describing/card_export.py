"""A project's cards as a table, to be edited in a spreadsheet and imported again."""

from collections.abc import Iterator, Sequence

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.card import Card
from izvod.repository.describing.sketches.cells import cell_for, escaped
from izvod.repository.describing.sketches.spreadsheet import csv_bytes
from izvod.repository.model import Kind, Node
from izvod.repository.project import Project


def cards_csv(
    project: Project, works: Sequence[Node] | None = None, delimiter: str = ",", progress: Progress = SILENT
) -> bytes:
    return csv_bytes(_card_rows(project, works, progress), delimiter)


def cards_xlsx(project: Project, works: Sequence[Node] | None = None, progress: Progress = SILENT) -> bytes:
    from izvod.repository.describing.sketches.workbook import xlsx_bytes

    return xlsx_bytes(_card_rows(project, works, progress))


def _card_rows(project: Project, works: Sequence[Node] | None, progress: Progress) -> Iterator[list[object]]:
    """The cards of `works`, or of the whole main tree with each node's depth. Inherited values are not repeated."""
    nodes = project.tree.walk() if works is None else works
    cards, profile = project.cards.get_many(node.id for node in nodes), project.profile
    kinds = {node.kind for node in nodes}
    used = {(one.name, one.language) for card in cards.values() for one in card}
    usual = {(name, "") for name, spec in profile.fields.items() if kinds & (spec.shown | spec.required)}
    order = {name: place for place, name in enumerate(profile.fields)}
    slots = sorted(used | usual, key=lambda slot: (order.get(slot[0], len(order)), slot))

    headings = [f"{name}[{language}]" if language else name for name, language in slots]
    yield ["path", *(["depth"] if works is None else []), "kind", *headings, "description"]
    depths: dict[int | None, int] = {None: -1}
    for node in track(nodes, tr("Writing the cards"), progress):
        depths[node.id] = depths.get(node.parent_id, 0) + 1
        values: dict[tuple[str, str], list[str]] = {}
        for one in cards[node.id]:
            values.setdefault((one.name, one.language), []).append(one.value)
        cells = [escaped(cell_for(values[slot])) if slot in values else "" for slot in slots]
        yield [node.path, *([depths[node.id]] if works is None else []), node.kind, *cells, escaped(node.description)]


def descriptions(project: Project, nodes: Sequence[Node]) -> list[str]:
    """A GOST description of each node. A work of a book is described as a part of it."""
    books = [book for book in project.tree.get_many({node.book_id or 0 for node in nodes}) if book.kind == Kind.BOOK]
    cards = project.cards.effective_many([*nodes, *books])
    hosts: dict[int | None, Card] = {book.id: Card.of(title=book.title).updated(cards[book.id]) for book in books}
    return [
        format_description(
            Card.of(title=node.title).updated(cards[node.id]), hosts.get(node.book_id) if node.is_work else None
        )
        for node in nodes
    ]
