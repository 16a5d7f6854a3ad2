"""What people ask of the repository all day, on SQLite or on PostgreSQL."""

import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

from sqlalchemy import func, select

from benchmarks.harness import percentile, timed
from benchmarks.scale.figures import ONE_OBJECT, WHOLE_EDITION, Figure
from benchmarks.scale.generating import NOVELS, PER_BOOK, SECTIONS, Size, novel, revised
from benchmarks.scale.prose import Prose, vocabulary
from benchmarks.scale.workspace import Workspace
from izvod.repository import Kind, Project
from izvod.repository.storage import schema

SELECTIONS = ("stage>=3", "is:overdue", "genre=очерк date<1850", "author:писатель1", "title:река")
_SHOWN = 200
_REVISIONS = 20


def queries() -> list[str]:
    """The commonest word, an inflected one, a phrase, a combination, a beginning, and a rare word."""
    return ["и", "реками", '"тихая ночь"', "сад дом NOT год", "берег*", vocabulary()[0][60_000]]


class Operation(NamedTuple):
    call: Callable[[], object]
    milliseconds: int
    growth: int


class Person:
    """Works on objects chosen at random, so that nothing is timed only from a warm cache."""

    def __init__(self, project: Project, size: Size, searches: Sequence[str]) -> None:
        self._project, self._size = project, size
        self._prose = Prose(uuid.uuid4())
        self._chance = self._prose.chance
        self._selections = cycle(self._chance.sample(SELECTIONS, len(SELECTIONS)))
        self._searches = cycle(self._chance.sample(searches, len(searches)))

    def operations(self) -> dict[str, Operation]:
        return {
            "Expand a book": Operation(self._expand, 100, ONE_OBJECT),
            "Open a work": Operation(self._open, 100, ONE_OBJECT),
            "Save a version": Operation(self._save, 100, ONE_OBJECT),
            "Move a book": Operation(self._move_book, 100, ONE_OBJECT),
            "Move a section": Operation(self._move_section, 100, ONE_OBJECT),
            "The board": Operation(self._board, 300, WHOLE_EDITION),
            "A selection by attribute": Operation(self._select, 300, WHOLE_EDITION),
            "A full-text query": Operation(self._search, 300, WHOLE_EDITION),
        }

    def _book(self) -> str:
        return f"B{self._chance.randrange(self._size.printed // PER_BOOK)}"

    def _work(self) -> str:
        return self._size.path(self._chance.randrange(self._size.works))

    def _expand(self) -> None:
        assert len(self._project.tree.children(self._book())) == PER_BOOK

    def _open(self) -> None:
        work = self._project.tree.work(self._work())
        assert len(self._project.texts.read(work)) == work.size

    def _save(self) -> None:
        work, texts = self._work(), self._project.texts
        texts.save(work, revised(texts.read(work), self._prose, "и так далее"))

    def _move_book(self) -> None:
        self._project.tree.move(self._book(), f"S{self._chance.randrange(SECTIONS)}", index=0)

    def _move_section(self) -> None:
        self._project.tree.move(f"S{self._chance.randrange(SECTIONS)}", "/", index=self._chance.randrange(SECTIONS))

    def _board(self) -> None:
        assert self._project.assignments.board().overdue
        assert self._project.selections.select("is:overdue", limit=_SHOWN)

    def _select(self) -> None:
        """As the window does it: every work's id, and the first works whole."""
        ids = self._project.selections.ids(next(self._selections))
        assert len(self._project.tree.get_many(ids[:_SHOWN])) == min(len(ids), _SHOWN)

    def _search(self) -> None:
        self._project.search.find(next(self._searches), limit=_SHOWN)


def at_95th_percentile(operations: Mapping[str, Operation], seconds: Mapping[str, list[float]]) -> Iterator[Figure]:
    for name, one in operations.items():
        yield Figure(name, percentile(seconds[name]) * 1000, "ms", one.milliseconds, growth=one.growth)


def one_person(project: Project, space: Workspace) -> Iterator[Figure]:
    operations = Person(project, space.size, queries()).operations()
    # The first search loads the dictionary, and indexes whatever an earlier run has saved.
    assert project.search.find("река")
    seconds: dict[str, list[float]] = {name: [] for name in operations}
    times = 5 * space.repeats
    for _ in range(times):
        for name, one in operations.items():
            seconds[name].append(timed(one.call))
    yield from at_95th_percentile(operations, seconds)
    yield from _revising_a_novel(project, space.size, times)


def _revising_a_novel(project: Project, size: Size, times: int) -> Iterator[Figure]:
    name, texts = uuid.uuid4().hex, project.texts
    work, text, prose = project.tree.create(NOVELS, Kind.WORK, name), novel(size, name), Prose(name)

    def stored() -> int:
        own = select(schema.versions.c.sha256).where(schema.versions.c.node_id == work.id)
        return project._db.value(
            select(func.sum(func.length(schema.texts.c.data))).where(schema.texts.c.sha256.in_(own))
        )

    texts.save(work, text)
    sizes, saving, opening = [stored()], [], []
    for _ in range(max(_REVISIONS, times)):
        text = revised(text, prose)
        saving.append(timed(lambda text=text: texts.save(work, text)))
        opening.append(timed(lambda: texts.read(work)))
        sizes.append(stored())
    assert texts.read(work) == text
    yield Figure("Save a version of a novel", percentile(saving) * 1000, "ms", 100, growth=ONE_OBJECT)
    yield Figure("Read a novel", percentile(opening) * 1000, "ms", 100, growth=ONE_OBJECT)
    yield Figure("Twenty revisions of a novel, against one", sizes[_REVISIONS] / sizes[0], "times", at_most=3)
    project.tree.withdraw(work)
    project.search.refresh()
    project.links.refresh()


def measure(space: Workspace) -> Iterator[Figure]:
    with Project.open(space.project) as project:
        yield from one_person(project, space)
