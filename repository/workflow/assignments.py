"""Assigning works to people, and checking them out and in."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from sqlalchemy import or_, select

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository.model import Board, Node, Ref
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.selection.conditions import Conditions
from izvod.repository.settings import ProjectSettings
from izvod.repository.storage.schema import nodes, queue
from izvod.repository.team.access import all_people, find_person, require_lead
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import COLUMNS, LIVE_WORK, in_tree_order, to_nodes
from izvod.repository.tree.rules import require_live
from izvod.repository.workflow.board_counts import count_board


@dataclass(eq=False)
class Assignments(ProjectPart):
    """Assigns works to people, checks them out and in, and keeps the queue for each."""

    _tree: TreeBrowser
    _conditions: Conditions
    _settings: ProjectSettings

    def assign(self, works: Iterable[Ref], login: str, *, due: date | None = None) -> None:
        """Give works to a person, or to nobody for ""."""
        with self._db.writing():
            require_lead(self._db, self._user)
            if login and not find_person(self._db, self._user, login).active:
                raise Refused(tr("“{login}” has been deactivated. Choose someone else.", login=login))
            ids = self._tree.work_ids(works)
            self._touch(ids, assignee=login, due=due.isoformat() if due else None)
            self._log("assign", *(LogNote(work_id, f"{login or '—'} {due or ''}".strip()) for work_id in ids))

    def check_out(self, ref: Ref) -> Node:
        """Until it is checked in, nobody else can save, advance or send back the work."""
        with self._db.writing():
            work = self._require_free(require_live(self._tree.work(ref)))
            if not work.holder:
                self._hand_to(work.id, self._user)
            return self._tree.get(work.id)

    def check_in(self, ref: Ref) -> Node:
        """The work passes to the first person in its queue."""
        with self._db.writing():
            return self._let_go(self._require_free(self._tree.work(ref)), "check-in")

    def release(self, ref: Ref) -> Node:
        """A lead checks in a work that someone else holds."""
        with self._db.writing():
            require_lead(self._db, self._user)
            return self._let_go(self._tree.work(ref), "release")

    def queue(self, ref: Ref) -> list[str]:
        """The logins of those who wait for the work, the next first."""
        waiting = select(queue.c.login).where(queue.c.node_id == self._tree.work(ref).id)
        return self._db.column(waiting.order_by(queue.c.id))

    def join_queue(self, ref: Ref) -> Node:
        """Wait for a held work. A free one is checked out at once."""
        user = self._user
        with self._db.writing():
            work = self._tree.work(ref)
            if work.holder in ("", user):
                return self.check_out(work)
            if user not in self.queue(work):
                self._db.append(queue, [{"node_id": work.id, "login": user}])
                self._touch([work.id])
            return work

    def leave_queue(self, ref: Ref) -> Node:
        """Stop waiting for the work."""
        with self._db.writing():
            work = self._tree.work(ref)
            self._db.run(queue.delete().where(queue.c.node_id == work.id, queue.c.login == self._user))
            self._touch([work.id])
            return work

    def my_work(self, login: str = "") -> list[Node]:
        """What a person holds, waits for, or has been given and is not yet ready; the soonest due first."""
        login = login or self._user
        mine = or_(
            (nodes.c.assignee == login) & (nodes.c.stage < len(self._settings.stages)),
            nodes.c.holder == login,
            nodes.c.id.in_(select(queue.c.node_id).where(queue.c.login == login)),
        )
        works = to_nodes(self._db, self._db.rows(in_tree_order(*COLUMNS).where(LIVE_WORK, mine)))
        return sorted(works, key=lambda work: work.due or date.max)

    def board(self, where: str = "") -> Board:
        """How many works stand at each stage, by book and by person."""
        chosen = self._conditions.of(where) if where.strip() else None
        return count_board(self._db, chosen, len(self._settings.stages), all_people(self._db, self._user))

    def _let_go(self, work: Node, action: str) -> Node:
        if work.holder:
            self._touch([work.id], holder="")
            self._log(action, LogNote(work.id, work.holder))
            if waiting := self.queue(work):
                self._hand_to(work.id, waiting[0])
        return self._tree.get(work.id)

    def _hand_to(self, work_id: int, login: str) -> None:
        # In this order: a team's database lets a work pass only to someone who is still first in its queue.
        self._touch([work_id], holder=login)
        self._db.run(queue.delete().where(queue.c.node_id == work_id, queue.c.login == login))
        self._log("check-out", LogNote(work_id, login))
