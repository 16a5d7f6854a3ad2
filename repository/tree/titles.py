"""The titles by which lists show books."""

from collections.abc import Iterable

from izvod.repository.cards import Cards
from izvod.repository.describing.bibliography.citation import volume_title
from izvod.repository.model import Kind, Node


def book_titles(cards: Cards, nodes: Iterable[Node]) -> dict[int, str]:
    """Of the books among `nodes`, by id, each with its volume number."""
    titles = {node.id: node.title for node in nodes if node.kind is Kind.BOOK}
    return {id: volume_title(titles[id], card.first("volume")) for id, card in cards.get_many(titles).items()}
