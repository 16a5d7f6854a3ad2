"""The window on a real X server, whose video drivers the offscreen platform never loads."""

import os
import subprocess
import sys

from izvod.dtd.markup import skeleton

SITTING = """
import sys
from pathlib import Path

from PySide6.QtCore import QTimer

from izvod.app.window.main_window import MainWindow
from izvod.app.window.startup import make_application, run


def look():
    [window] = (one for one in application.topLevelWidgets() if isinstance(one, MainWindow))
    tab, preview = window.bench.tabs.current, window.bench.panels.widget("preview")
    if tab.checked and preview.drawing:
        timer.stop()
        print(application.platformName(), *(problem.layer for problem in tab.problems))
        window.shut_down()
        application.quit()


application = make_application()
timer = QTimer(interval=100, timeout=look)
timer.start()
sys.exit(run(Path(sys.argv[1])))
"""


def test_it_starts_checks_a_text_shows_it_and_quits(tmp_path):
    file = tmp_path / "work.xml"
    file.write_text(skeleton("Опытъ", "<p>Проза и <l>стихъ</l></p>"), "utf-8")
    command = ["xvfb-run", "--auto-servernum", "timeout", "240", sys.executable, "-c", SITTING, file]
    done = subprocess.run(command, env=os.environ | {"QT_QPA_PLATFORM": "xcb"}, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "xcb dtd\n"), done.stderr
