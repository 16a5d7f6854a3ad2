"""The report of what keeps an edition from being finished."""

from dataclasses import dataclass

from sqlalchemy import select

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.phrasing import opening_words
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.model.edition import Edition
from izvod.repository.model import Kind
from izvod.repository.project import Project, database_of
from izvod.repository.storage.schema import paths


@dataclass(frozen=True, slots=True)
class Unready:
    """One line of the report. `path` is the work or book to fix; `line` is 0 if no place in a text is at fault."""

    path: str
    message: str
    left_out: bool = False
    line: int = 0
    column: int = 0
    title: str = ""
    """The title of the work or book at `path`."""

    def __str__(self) -> str:
        place = f":{self.line}:{self.column or 1}" if self.line else ""
        title = f" — {opening_words(self.title, 80)}" if self.title else ""
        return f"{self.path}{place}: {self.message}{title}"


@dataclass(frozen=True)
class Readiness:
    """The report before a build: how many works it would take, and what is unready."""

    taken: int
    unready: list[Unready]


def full_report(project: Project, edition: Edition, unready: list[Unready], progress: Progress) -> list[Unready]:
    """The `unready` works, with the faults of the books' cards and of the texts."""
    return [*_unready_books(project, edition.selection), *unready, *_unready_texts(edition, progress)]


def _unready_books(project: Project, selection: Selection) -> list[Unready]:
    """A work's citation is made from its book's card, so the books that a build draws on must be described."""
    where = f"({selection.where})" if selection.where.strip() else ""
    if selection.tree:
        where += " " + project.selections.where_for([project.tree.root(selection.tree).id])
    first = 1 if selection.draft else len(project.settings.stages)
    rows = project.assignments.board(where).books
    taken = [row.key for row in rows if row.key and any(n for stage, n in row.stages.items() if stage >= first)]
    ids = dict(database_of(project).rows_among(select(paths.c.path, paths.c.node_id), paths.c.path, taken))
    books = [node for node in project.tree.get_many(ids[path] for path in taken) if node.kind != Kind.SECTION]
    cards, profile = project.cards.effective_many(books), project.profile
    return [
        Unready(book.path, problem, title=book.title)
        for book in books
        for problem in profile.problems(cards[book.id], book.kind)
    ]


def _unready_texts(edition: Edition, progress: Progress) -> list[Unready]:
    """The faults that readers would meet in the works that are taken."""
    found = []
    for work, kind, subject, line, column in edition.survey(progress).faults():
        if kind == "syntax":
            message = tr("The text is not well-formed XML, so only the card is published.")
        elif kind == "picture":
            message = tr("The picture “{name}” is not attached to the work.", name=subject)
        else:
            message = tr("The link to “{target}” leads nowhere in this edition, so it is plain text.", target=subject)
        found.append(Unready(work.path, message, False, line, column, work.title))
    return found
