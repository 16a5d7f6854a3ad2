import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from izvod.app.window.background.text_workers import LONG_TEXT, TextWorkers
from izvod.app.window.tabs import TextPlace
from izvod.core import Cancelled, InputError, Refused
from izvod.dtd.markup import skeleton
from izvod.repository import Kind

LONG = b"x" * LONG_TEXT


class Home:
    def __init__(self):
        self.asked = threading.Event()

    def double(self, number):
        self.asked.set()
        if number < 0:
            raise LookupError(number)
        return 2 * number


def work(data, order, home):
    if order == "refuse":
        raise Refused("no", ["because"])
    if order == "fail":
        return data[len(data)]
    if order == "die":
        os._exit(1)
    if order == "linger":
        home.double(1)
        time.sleep(600)
    try:
        return os.getpid(), len(data), home.double(order)
    except LookupError:
        return "the work took the caller's error for its own"


@pytest.fixture
def text_workers():
    text_workers = TextWorkers()
    yield text_workers
    text_workers.close()


def test_only_a_long_text_goes_to_another_process(text_workers):
    assert text_workers.call(work, b"short", 2, home=Home()) == (os.getpid(), 5, 4)
    process, length, answer = text_workers.call(work, LONG, 21, home=Home())
    assert (process != os.getpid(), length, answer) == (True, LONG_TEXT, 42)


def test_errors_come_back_and_the_worker_goes_on(text_workers):
    first = text_workers.call(work, LONG, 1, home=Home())
    with pytest.raises(Refused, match="because"):
        text_workers.call(work, LONG, "refuse", home=Home())
    with pytest.raises(RuntimeError, match=r"(?s)in work.*IndexError"):
        text_workers.call(work, LONG, "fail", home=Home())
    with pytest.raises(LookupError):
        text_workers.call(work, LONG, -1, home=Home())
    assert text_workers.call(work, LONG, 1, home=Home()) == first


def test_a_lost_worker_is_reported_and_replaced(text_workers):
    with pytest.raises(InputError, match="worker process was stopped"):
        text_workers.call(work, LONG, "die", home=Home())
    assert text_workers.call(work, LONG, 1, home=Home())[2] == 2


def test_closing_does_not_wait_for_the_work(text_workers):
    home = Home()
    with ThreadPoolExecutor() as pool:
        call = pool.submit(text_workers.call, work, LONG, "linger", home=home)
        assert home.asked.wait(120)
        text_workers.close()
        assert isinstance(call.exception(120), InputError)
    with pytest.raises(Cancelled):
        text_workers.call(work, LONG, 1, home=home)


def test_a_long_work_has_the_problems_and_outline_that_a_short_one_would(bench, project, qtbot):
    book = project.tree.ensure_book("B")
    project.texts.save(
        project.tree.create(book, Kind.WORK, "other"), skeleton("Иное", '<p xml:id="end">а</p>').encode()
    )
    faults = '<p><ref target="B/other#end B/other#ende">туда</ref><graphic url="lost.png"/><l>стихъ</l></p>'
    prose = "<p>Длинный абзацъ безъ событій.</p>\n" * 8000
    data = skeleton("Романъ", f"<div><head>Глава</head>{faults}{prose}</div>").encode()
    assert len(data) > LONG_TEXT
    project.texts.save(project.tree.create(book, Kind.WORK, "long"), data)
    expected = project.checks.validate("B/long", data=data)
    assert {"dtd", "structure", "links"} <= {problem.layer for problem in expected}
    tab = bench.tabs.opener.open(TextPlace("B/long"))
    qtbot.waitUntil(lambda: tab.problems == expected, timeout=120_000)
    bench.panels.show("outline")
    model = bench.panels.widget("outline").tree.model()
    qtbot.waitUntil(lambda: model.index(0, 0).data() == "Глава", timeout=120_000)


def test_a_long_text_is_read_in_the_background_and_opens_once_at_the_place(bench, settle, tmp_path):
    file, opened = tmp_path / "long.xml", []
    file.write_text(skeleton("Романъ", "<p>Длинный абзацъ безъ событій.</p>\n" * 20_000), "utf-8")
    bench.tabs.open(TextPlace(file=file, line=100), opened.append)
    bench.tabs.open(TextPlace(file=file, line=200, column=4), opened.append)
    assert bench.tabs.count() == 0
    settle()
    assert opened == bench.tabs.all() == [bench.tabs.current]
    assert (opened[0].position, opened[0].snapshot().data) == ((200, 4), file.read_bytes())
