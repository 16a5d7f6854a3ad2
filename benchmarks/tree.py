"""How long the lead's views hold up the window in a large edition: `python -m benchmarks.tree [--works N]`.

Half of the works stand under one book and the rest in books of 500. A stall is the longest time in which the
interface thread could not answer.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from benchmarks.harness import report
from izvod.repository import Kind, NewWork, Project
from izvod.repository.describing import Card


def fill(project: Project, works: int) -> None:
    sizes = [works // 2, *[500] * (works // 1000)]
    for number, size in enumerate(sizes):
        book = project.tree.create("/", Kind.BOOK, f"B{number}", title=f"Книга {number}")
        cards = (Card.of(title=f"Письмо {one}", genre="письмо") for one in range(size))
        project.bulk.add(book, [NewWork(f"w{one}", b"<TEI/>", card, 1 + one % 5) for one, card in enumerate(cards)])


def measure(project: Project) -> None:
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from izvod.app.window.startup import make_application, make_window

    make_application()
    bench = make_window()
    bench.window.resize(1366, 768)
    tree = bench.panels.widget("tree")

    def step(name: str, act: Callable[[], object]) -> None:
        loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        beats = [(time.perf_counter(), time.thread_time())]
        quiet = 0

        def beat() -> None:
            nonlocal quiet
            beats.append((time.perf_counter(), time.thread_time()))
            quiet = quiet + 1 if bench.tasks.idle else 0
            if quiet > 3:
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        act()
        loop.exec()
        wall, busy = (max(b[clock] - a[clock] for a, b in pairwise(beats)) for clock in (0, 1))
        label = f"{name} (all done in {beats[-1][0] - beats[0][0]:.2f} s; thread CPU {busy * 1000:.0f} ms)"
        report(label, wall * 1000, "ms", at_most=100)

    def scroll() -> None:
        bar = tree.view.verticalScrollBar()
        bar.setValue(bar.maximum() // 2)

    big, small, last = (project.tree.get(path) for path in ("B0", "B1", "B1/w499"))
    step("open the project", lambda: (bench.state.open(project), bench.panels.arrange("lead")))
    step("expand 500 works", lambda: tree.view.expand(tree.model.index_of(small.id)))
    step("expand the large book", lambda: tree.view.expand(tree.model.index_of(big.id)))
    step("scroll", scroll)
    step("select a work", lambda: bench.state.select([last.id]))
    step("advance it", lambda: bench.state.select([project.tree.get("B0/w0").id]) or bench.commands.run("work.advance"))
    step("move a work in the large book", lambda: bench.commands.run("tree.down"))
    step("move a book", lambda: tree.view.dropped.emit([small], project.tree.root(), big))
    step("move the large book", lambda: tree.view.dropped.emit([big], project.tree.root(), small))
    step("open the board", lambda: bench.commands.run("project.board"))
    step("list every work", lambda: bench.commands.run("project.search"))
    step("select every work", bench.tabs.current.actions_button.menu().aboutToShow.emit)
    bench.window.shut_down()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--works", type=int, default=100_000)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the project for the next run")
    args = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["IZVOD_HOME"] = scratch
        folder = args.keep or Path(scratch, "project")
        if not folder.exists():
            with Project.create(folder) as project:
                fill(project, args.works)
        with Project.open(folder) as project:
            if project.tree.get("B0/w0").stage > 1:
                project.stages.send_back("B0/w0", "to be advanced again", 1)
            measure(project)


if __name__ == "__main__":
    main()
