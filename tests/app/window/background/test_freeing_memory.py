"""What a job holds is freed on the interface thread, however slow its worker is to move on."""

import gc
import threading
import weakref

import pytest
from PySide6.QtCore import Qt

from izvod.core import Refused


class Dialog:
    def __init__(self, fails):
        self.fails = fails

    def work(self, _):
        if self.fails:
            raise Refused("No.")
        return self

    def hear(self, _):
        pass


@pytest.mark.parametrize("fails", [False, True])
def test_a_worker_never_holds_the_last_reference(bench, settle, fails):
    settle()
    freed_on, moving_on, dialog = [], threading.Event(), Dialog(fails)
    weakref.finalize(dialog, lambda: freed_on.append(threading.current_thread()))
    bench.tasks._returned.connect(lambda *_: moving_on.wait(120), Qt.ConnectionType.DirectConnection)
    try:
        bench.tasks.run("Working", dialog.work, dialog.hear, dialog.hear)
        del dialog
        settle()
        gc.collect()
        assert freed_on == [threading.main_thread()]
    finally:
        moving_on.set()
