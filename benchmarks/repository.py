"""The repository at the size of a large edition: `python -m benchmarks.repository [--works N] [--postgresql]`."""

import argparse
import random
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import date
from itertools import accumulate, count
from pathlib import Path

from sqlalchemy import func, select

from benchmarks.harness import IZVOD, percentile, report, run
from izvod.core.spelling import morphology
from izvod.dtd.markup import skeleton
from izvod.repository import Kind, NewWork, Project
from izvod.repository.describing import Card
from izvod.repository.storage import schema
from tests.repository import postgres

PER_BOOK = 200
STEMS = "ночь река берег дорога ветер белый тихий старый идти видеть говорить человек дом сад письмо год"


class Writer:
    """Text with a Russian-like spread of words: a few very common, most rare."""

    def __init__(self) -> None:
        self.chance = random.Random(8)
        real = [form.word for stem in STEMS.split() for form in morphology().parse(stem)[0].lexeme[:12]]
        syllables = [first + second for first in "бвгдзклмнпрст" for second in "аеиоу"]
        made = ["".join(self.chance.choices(syllables, k=self.chance.randint(2, 4))) for _ in range(20_000)]
        self.words = ["и", "в", "не", *real, *made]
        self._weights = list(accumulate(1 / rank for rank in range(1, len(self.words) + 1)))

    def paragraph(self, length: int) -> str:
        return " ".join(self.chance.choices(self.words, cum_weights=self._weights, k=length))

    def work(self, number: int, book: int) -> NewWork:
        links = " ".join(f"B{self.chance.randrange(book + 1)}/w{self.chance.randrange(PER_BOOK)}#d1" for _ in range(5))
        parts = (f'<div xml:id="d{n}"><pb n="{number * 7 + n}"/><p>{self.paragraph(30)}</p></div>' for n in range(7))
        body = f'<p><ref target="{links}">см.</ref></p>\n' + "\n".join(parts)
        card = Card.of(title=self.paragraph(3), genre=f"жанр {number % 9}", date=str(1800 + number % 100))
        return NewWork(f"w{number}", skeleton("Проба", body).encode(), card, 1 + number % 5)


def fill(project: Project, writer: Writer, works: int, clock: Callable[[], float]) -> None:
    spent = 0.0
    sections = [project.tree.create("/", Kind.SECTION, f"S{number}") for number in range(10)]
    for book in range(works // PER_BOOK):
        new = [writer.work(number, book) for number in range(PER_BOOK)]
        card = Card.of(title=f"Том {book}", year=str(1850 + book % 60), author=f"Автор {book % 40}")
        started = clock()
        added = project.bulk.add(project.tree.create(sections[book % 10], Kind.BOOK, f"B{book}", card=card), new)
        spent += clock() - started
        project.assignments.assign(added[:20], project.user, date(2001, 1, 1))
    report("bulk import", works / spent, "works/s", at_least=500)
    for name, refresh in (("links", project.links.refresh), ("words", project.search.refresh)):
        started = clock()
        refresh()
        report(f"first indexing of {name}", clock() - started, "s")
    project.db.analyse()


def measure(project: Project, writer: Writer, clock: Callable[[], float]) -> None:
    def row(name: str, call: Callable[[], object], limit: float | None, times: int = 5) -> None:
        took = []
        for _ in range(times):
            started = clock()
            call()
            took.append(clock() - started)
        report(name, percentile(took) * 1000, "ms", at_most=limit)

    tree, texts, turns = project.tree, project.texts, count(time.time_ns())
    project.search.find("река")
    row("expand a book", lambda: tree.child_counts(node.id for node in tree.children("B1")), 100)
    row("open a work", lambda: texts.read("B1/w7"), 100)
    row("save a version", lambda: texts.save("B1/w7", texts.read("B1/w7") + b"\n"), 100)
    row("move a section", lambda: tree.move("S1", "/", next(turns) % 9), 100)
    row("rename a book", lambda: tree.rename("B2", f"R{next(turns)}"), 100)
    row("the board", project.assignments.board, 300)
    for where in ("stage>=3", "is:overdue", 'genre="жанр 3" date<1850', 'author:"автор 7"', "title:река", "text:сад"):
        row(f"select the first 200 of: {where}", lambda where=where: project.selections.select(where, 200), 300)
    for query in ("и", "реками", '"тихая ночь"', "сад дом NOT год", writer.words[9000]):
        row(f"search: {query}", lambda query=query: project.search.find(query), 300)
    row("back-links of a work", lambda: project.links.backlinks("B1/w7"), 100)
    row("learn that nothing changed", lambda: project.changes.since(project.changes.counter()), 100)
    for question in (project.edition.digests, project.edition.dangling, project.edition.missing_fields):
        row(f"the whole edition's {question.__name__}", lambda question=question: question(None), None, 1)
    row("list every work", tree.works, None, 1)

    paragraphs = [f"<p>{writer.paragraph(100)}</p>" for _ in range(4800)]
    stored = select(func.sum(func.length(schema.texts.c.data)))
    novel, before = tree.create("B1", Kind.WORK, f"novel{next(turns)}"), project.db.value(stored)

    revisions = []
    for _ in range(21):
        paragraphs[writer.chance.randrange(len(paragraphs))] = f"<p>{writer.paragraph(100)}</p>"
        revisions.append(skeleton("Роман", "\n".join(paragraphs)).encode())
    texts.save(novel, revisions.pop(0))
    one = project.db.value(stored) - before
    row(f"save a {tree.get(novel).size / 1e6:.1f} MB novel", lambda: texts.save(novel, revisions.pop(0)), 100, 20)
    row("compare two of its versions", lambda: texts.compare(novel, "1.0"), None, 1)
    row("open it", lambda: texts.read(novel), 100)
    report("twenty revisions of it, against one", (project.db.value(stored) - before) / one, "times", at_most=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--works", type=int, default=100_000)
    parser.add_argument("--postgresql", action="store_true")
    parser.add_argument("--keep", type=Path, help="make the SQLite project here, or use the one made earlier")
    parser.add_argument("--cpu", action="store_true", help="count this process's CPU time, on a busy machine")
    args = parser.parse_args()
    clock, writer = time.process_time if args.cpu else time.perf_counter, Writer()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(postgres.own_logins(scratch))
        url = stack.enter_context(postgres.running(durable=True)).new_url() if args.postgresql else ""
        folder = args.keep or scratch / "large"
        if not folder.exists():
            with Project.create(folder, database=url) as project:
                fill(project, writer, max(args.works, 3 * PER_BOOK), clock)
        with Project.open(folder) as project:
            measure(project, writer, clock)
        show = min(run([*IZVOD, "show", folder, "B1/w7"]).seconds for _ in range(3))
        report("izvod show, whole process", show, "s", at_most=0.5)


if __name__ == "__main__":
    main()
