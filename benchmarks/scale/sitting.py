"""Drives the window through a lead's usual steps. `window.py` starts it and reads its figures."""

import json
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import TypeVar

import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer

from benchmarks.scale.figures import ONE_OBJECT, WHOLE_EDITION, Figure
from izvod.app.window.main_window import MainWindow
from izvod.app.window.startup import make_application, run
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import Progress
from izvod.dtd.text.edits import Edit

T = TypeVar("T")

_QUIET_BEATS = 5
_TIMES = 5
_BACKLOG = 3000


def watch(act: Callable[[], object], until: Callable[[], bool]) -> tuple[float, float]:
    """The seconds from `act` until all is done, and the longest stall among them."""
    loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    beats, quiet = [time.perf_counter()], 0

    def beat() -> None:
        nonlocal quiet
        beats.append(time.perf_counter())
        quiet = quiet + 1 if until() else 0
        if quiet == _QUIET_BEATS:
            loop.quit()

    timer.timeout.connect(beat)
    timer.start()
    act()
    loop.exec()
    return beats[-_QUIET_BEATS] - beats[0], max(after - before for before, after in pairwise(beats))


class Sitting:
    def __init__(self, bench: Workbench) -> None:
        self.bench, self.tree = bench, bench.panels.widget("tree")

    def step(self, name: str, act: Callable[[], object]) -> Figure:
        stall = watch(act, lambda: self.bench.tasks.idle)[1]
        return Figure(f"Window's longest stall: {name}", stall * 1000, "ms", 100)

    def steps(self, name: str, act: Callable[[T], object], subjects: Iterable[T]) -> Iterator[Figure]:
        """The same step on several things: the median time until its result is shown, and the longest stall of all."""
        seconds, stalls = [], []
        for subject in subjects:
            took, stall = watch(partial(act, subject), lambda: self.bench.tasks.idle)
            seconds.append(max(took, stall))
            stalls += (stall, self.rest(0.3))
        yield Figure(f"Window: {name}", median(seconds) * 1000, "ms", 100, growth=ONE_OBJECT)
        yield Figure(f"Window's longest stall: {name}", max(stalls) * 1000, "ms", 100)

    def pause(self, seconds: float) -> float:
        end = time.perf_counter() + seconds
        return watch(lambda: None, lambda: time.perf_counter() > end)[1]

    def rest(self, seconds: float) -> float:
        return max(self.pause(seconds), watch(lambda: None, lambda: self.bench.tasks.idle)[1])

    def start(self, launched: float) -> Iterator[Figure]:
        model = self.tree.model
        watch(lambda: self.bench.panels.show("tree"), lambda: bool(model.branch(model.root_id)))
        yield Figure("Start to a usable window", time.time() - launched, "s", 2, growth=ONE_OBJECT)
        yield Figure("Window's longest stall: the first seconds", self.rest(4) * 1000, "ms", 100)
        yield Figure("Window's memory after the start", _megabytes(), "MB", 500, growth=ONE_OBJECT)

    def expand(self, path: str) -> None:
        self.tree.view.expand(self.tree.model.index_of(self.bench.state.project.tree.get(path).id))

    def save(self) -> None:
        tab = self.bench.tabs.current
        assert not tab.modified(), "the last save has not gone through"
        place = tab.snapshot().data.rindex(b"</p>")
        tab.apply([Edit(place, place, " и так далее")])
        self.bench.commands.run("file.save")

    def in_the_tree(self) -> Iterator[Figure]:
        view, tree = self.tree.view, self.bench.state.project.tree
        books = [f"B{number}" for number in range(_TIMES)]
        sections = [f"S{number}" for number in range(_TIMES)]

        def move(book: str) -> None:
            node = tree.get(book)
            view.dropped.emit([node], next(one for one in map(tree.get, sections) if one.id != node.parent_id), None)

        yield from self.steps("expand a section", self.expand, sections)
        yield from self.steps("expand a book", self.expand, books)
        yield from self.steps("move a book", move, books)

    def on_texts(self) -> Iterator[Figure]:
        bench = self.bench
        first, *others = (TextPlace(work.path) for work in bench.state.project.tree.children("B1", limit=_TIMES + 1))
        yield self.step("open the first work", lambda: bench.tabs.open(first))
        yield Figure("Window's longest stall: the preview starts", self.rest(2) * 1000, "ms", 100)
        yield from self.steps("open a work", bench.tabs.open, others)
        yield from self.steps("save a version", lambda _: self.save(), range(_TIMES))
        yield self.step("open a novel", lambda: bench.tabs.open(TextPlace(work="NOVELS/n0")))
        self.rest(1)
        yield self.step("save a novel", self.save)
        self.rest(1)
        assert not bench.tabs.current.modified(), "the novel was not saved"
        bench.tabs.discard([bench.tabs.current])
        yield Figure("Window's memory with a novel and the preview's engine", _megabytes(), "MB")

    def during_upkeep(self) -> Iterator[Figure]:
        """Saving every two seconds while the project is backed up, and then while its indexes catch up."""
        tasks, project = self.bench.tasks, self.bench.state.project

        def back_up(progress: Progress) -> None:
            shutil.rmtree(project.backups.make(progress=progress).path)

        def index(progress: Progress) -> None:
            from izvod.repository.index.pending import mark_unindexed

            with project._db.writing(counted=False):
                mark_unindexed(project._db, project.selections.ids("book:LETTERS", limit=_BACKLOG))
            project.links.refresh(progress=progress, jobs=0)
            project.search.refresh(progress=progress, jobs=0)

        for name, work in (("a backup", back_up), ("indexing", index)):
            task, stalls = tasks.run(name, work), []
            while task in tasks.running:
                stalls += (self.pause(0.2), watch(self.save, lambda: True)[1], self.pause(2))
            yield Figure(f"Window's longest stall: saving during {name}", max(stalls) * 1000, "ms", 100)

    def in_the_archive(self) -> Iterator[Figure]:
        bench, view, tree = self.bench, self.tree.view, self.bench.state.project.tree
        archive, bar = tree.get("LETTERS"), view.verticalScrollBar()
        yield self.step("expand the archive", lambda: self.expand(archive.path))
        assert len(self.tree.model.branch(archive.id)) == tree.child_counts([archive.id])[archive.id]
        places = [bar.maximum() * number // _TIMES for number in range(_TIMES, 0, -1)]
        yield from self.steps("scroll the tree", lambda place: (bar.setValue(place), view.repaint()), places)
        yield self.step(
            "select a letter", lambda: bench.state.select([tree.children(archive, offset=0, limit=1)[0].id])
        )
        yield self.step("move a letter", lambda: bench.commands.run("tree.down"))
        before = None if tree.index(archive) == 0 else tree.children("/", offset=0, limit=1)[0]
        yield self.step("move the archive", lambda: view.dropped.emit([archive], tree.root(), before))

    def on_the_whole_edition(self) -> Iterator[Figure]:
        bench = self.bench
        yield self.step("open the board", lambda: bench.commands.run("project.board"))
        yield self.step("list every work", lambda: bench.commands.run("project.search"))
        bench.tabs.current.words.setText("река")
        yield self.step("the first search", bench.tabs.current.search)
        yield Figure(
            "Window's memory with the archive, the board and a search open",
            _megabytes(),
            "MB",
            500,
            growth=WHOLE_EDITION,
        )


def _megabytes() -> float:
    """The preview's browser has processes of its own, which are not counted."""
    return psutil.Process().memory_info().rss / 1e6


def main() -> None:
    application = make_application()

    def sit() -> None:
        [window] = (one for one in application.topLevelWidgets() if isinstance(one, MainWindow))
        sitting, status = Sitting(window.bench), 0
        # The texts come last, since they start the preview, whose memory is not to be counted.
        parts = (sitting.in_the_tree(), sitting.in_the_archive(), sitting.on_the_whole_edition(), sitting.on_texts())
        try:
            for part in (sitting.start(float(sys.argv[2])), *parts, sitting.during_upkeep()):
                for figure in part:
                    print(json.dumps(asdict(figure)), flush=True)
        except Exception:
            # The window would show it in a box, and wait.
            traceback.print_exc()
            status = 1
        window.shut_down()
        application.exit(status)

    QTimer.singleShot(0, sit)
    sys.exit(run(Path(sys.argv[1])))


if __name__ == "__main__":
    main()
