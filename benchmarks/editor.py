"""The editor in the real window, on a 5 MB novel and a 50 MB file: `python -m benchmarks.editor [MEGABYTES…]`."""

import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from benchmarks.harness import noting_theft, percentile, report, timed
from izvod.app.editing.tab import EditorTab
from izvod.app.preview.panel import PreviewPanel
from izvod.app.window.background.garbage_collector import GarbageCollector
from izvod.app.window.startup import make_application, make_window
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.dtd.markup import skeleton
from izvod.editor.search import SearchQuery, TextSearch

KEYSTROKES = 150


def novel(megabytes: float) -> bytes:
    """Chapters of prose with italics, notes, pages and some verse."""
    chance = random.Random(1)
    words = ["".join(chance.choices("оеаинтсрвлкмдпуяыѣгзбчйхжш", k=chance.randint(2, 10))) for _ in range(20_000)]
    pages, chapters, size = count(1), [], 0

    def phrase(most: int) -> str:
        return " ".join(chance.choices(words, k=chance.randint(2, most)))

    def block() -> str:
        if chance.random() < 0.04:
            return "<lg>\n" + "".join(f"<l>{phrase(6)}</l>\n" for _ in range(8)) + "</lg>"
        inner = chance.choice(["", "", f'<hi rend="italic">{phrase(4)}</hi>', f'<note n="*">{phrase(12)}</note>'])
        page = f'<pb n="{next(pages)}"/>' if chance.random() < 0.2 else ""
        return f"<p>{phrase(40)} {inner} {page}{phrase(40)}.</p>"

    while size < megabytes * 1e6:
        blocks = "\n".join(block() for _ in range(60))
        chapters.append(f'<div xml:id="c{len(chapters)}">\n<head>{phrase(3)}</head>\n{blocks}\n</div>')
        size += len(chapters[-1].encode())
    return skeleton("Романъ", "\n".join(chapters)).encode()


def wait(until: Callable[[], bool]) -> None:
    loop, timer = QEventLoop(), QTimer(interval=1)
    timer.timeout.connect(lambda: loop.quit() if until() else None)
    timer.start()
    loop.exec()
    timer.stop()


def rest(seconds: float) -> None:
    end = time.perf_counter() + seconds
    wait(lambda: time.perf_counter() >= end)


def keystroke(tab: EditorTab, letter: str, gap: float) -> float:
    """From the moment that the key is due, so that waiting behind other work counts, to the end of the next paint."""
    loop, revision, painted = QEventLoop(), tab.revision, []

    def note() -> None:
        if tab.revision != revision and not painted:
            painted.append(time.perf_counter())
            loop.quit()

    key = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_A, Qt.KeyboardModifier.NoModifier, letter)
    timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: QApplication.sendEvent(tab.editor, key))
    tab.editor.painted.connect(note)
    due = time.perf_counter() + round(gap, 3)
    timer.start(round(gap * 1000))
    loop.exec()
    tab.editor.painted.disconnect(note)
    return painted[0] - due


def typing(tab: EditorTab) -> float:
    """Bursts at a typist's pace, with pauses long enough for validation and the preview to start in between."""
    chance = random.Random(2)
    gaps = [
        chance.uniform(0.06, 0.14) if chance.random() < 0.8 else chance.uniform(0.16, 0.5) for _ in range(KEYSTROKES)
    ]
    return percentile([keystroke(tab, chance.choice("оеаинъѣ "), gap) for gap in gaps]) * 1000


def previewed(bench: Workbench, tab: EditorTab) -> None:
    """Wait until the preview's page has taken in the newest text."""
    panel, answers = bench.panels.widget("preview"), []
    assert isinstance(panel, PreviewPanel)
    wait(lambda: panel.drawing is not None and panel.drawing.revision == tab.revision)
    panel.view.page().runJavaScript("document.body.offsetHeight", 1, answers.append)
    wait(lambda: bool(answers))


def measure(bench: Workbench, file: Path, name: str, has_targets: bool) -> None:
    def row(what: str, value: float, unit: str, target: float | None = None) -> None:
        report(f"{name}: {what}", value, unit, at_most=target if has_targets else None)

    def painted(action: Callable[[], object]) -> float:
        return timed(lambda: (action(), bench.window.repaint()))

    def go_to(share: float) -> None:
        data = tab.editor.document.data
        tab.go_to_offset(data.index(b"</p>", max(400, int(len(data) * share))))

    def open_file() -> None:
        bench.tabs.open(TextPlace(file=file))
        wait(lambda: bench.tabs.current.file == file)

    def underlined() -> None:
        wait(lambda: tab.problems_revision == tab.revision)

    row("open, to the first paint", painted(open_file), "s", 0.5)
    tab = bench.tabs.current
    assert isinstance(tab, EditorTab)
    go_to(0)
    row("keystroke to paint just after opening, 95th pct.", typing(tab), "ms", 16)
    row("first jump to the middle", painted(lambda: go_to(0.5)), "s")
    for view in ("markup", "hidden"):
        tab.set_view(view)
        row(f"keystroke to paint, {view} view, 95th pct.", typing(tab), "ms", 16)
    tab.set_view("markup")
    wait(lambda: bench.tasks.idle and tab.problems_revision == tab.revision)

    delays = []
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        for beyond in (0, len("</p>")):
            go_to(share)
            tab.go_to_offset(tab.caret + beyond)
            rest(0.1)
            delays.append(timed(lambda: (tab.editor.complete(), tab.editor.repaint())))
    row("completion, the slowest of ten", max(delays) * 1000, "ms", 50)

    go_to(0.5)
    for what, letter, catch_up in (
        ("underlines after the last key, valid text", "я", underlined),
        ("preview after the last key, valid text", "я", lambda: previewed(bench, tab)),
        ("underlines after the last key, ill-formed", "&", underlined),
    ):
        delays = []
        for _ in range(5):
            wait(lambda: bench.tasks.idle)
            keystroke(tab, letter, 0.3)
            delays.append(timed(catch_up))
        row(what, median(delays), "s", 0.5)
    assert tab.marked("error")
    wait(lambda: bench.tasks.idle)
    row("find a phrase across tags", timed(lambda: TextSearch(tab.snapshot().data).find(SearchQuery("оеа ин"))), "s")
    row("save", timed(tab.save), "s")
    bench.tabs.discard([tab])


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["IZVOD_HOME"] = folder
        application = make_application()
        bench = make_window()
        GarbageCollector(application)
        # A small text first, so that starting the preview's browser is not counted against the novel.
        files = {
            megabytes: Path(folder, f"{megabytes}.xml") for megabytes in (0.01, *map(float, sys.argv[1:] or (5, 50)))
        }
        for megabytes, file in files.items():
            file.write_bytes(novel(megabytes))
            if megabytes < 1:
                bench.tabs.open(TextPlace(file=file))
                rest(3)
            else:
                with noting_theft():
                    measure(bench, file, f"{megabytes:g} MB", has_targets=megabytes <= 5)
        bench.window.shut_down()


if __name__ == "__main__":
    main()
