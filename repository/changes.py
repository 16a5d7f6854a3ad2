"""The change counter, by which windows and caches learn what anyone has changed."""

from sqlalchemy import select

from izvod.repository.model import Changes
from izvod.repository.part import ProjectPart
from izvod.repository.storage.connection import moved_away
from izvod.repository.storage.schema import nodes, state


class ChangeCounter(ProjectPart):
    """Tells what anyone has changed."""

    def counter(self) -> int:
        """A number that grows with every change that anyone makes. It is cheap to ask for."""
        counter, retired = self._db.row(select(state.c.counter, state.c.retired))
        if retired:
            raise moved_away()
        return int(counter)

    def since(self, counter: int) -> Changes:
        """What changed after `counter`. `texts` also has the works that were withdrawn or reinstated."""
        with self._db.snapshot():
            now = self._db.row(select(state))
            changed = self._db.mapping(select(nodes.c.id, nodes.c.text_changed).where(nodes.c.changed > counter))
        texts = frozenset(node_id for node_id, change in changed.items() if change > counter)
        return Changes(now.counter, frozenset(changed), texts, now.tree_changed > counter)
