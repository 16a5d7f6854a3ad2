"""The parts of the Debian package that can be checked without the minutes that building it takes."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

PRUNED_BUT_LOADED = """
import os, runpy, sysconfig
from pathlib import Path

from izvod.app.window.startup import make_application
from izvod.app.preview.sandboxed_view import start_engine

site = Path(sysconfig.get_path("platlib")).resolve()
unneeded = runpy.run_path("setup/prune.py")["unneeded_files"](site)
assert sum(file.stat().st_size for file in unneeded) > 300e6

application = make_application()
start_engine()
import onnxruntime, zstandard

mapped = {Path(line.split(maxsplit=5)[-1]) for line in Path("/proc/self/maps").read_text().splitlines()}
assert any("WebEngineCore" in file.name for file in mapped)
print(*sorted(file.name for file in mapped & unneeded if ".so" in file.name), flush=True)
os._exit(0)
"""


def test_pruning_leaves_the_libraries_that_the_window_loads():
    ran = subprocess.run([sys.executable, "-c", PRUNED_BUT_LOADED], cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert ran.stdout.split() == []


def test_a_double_click_on_a_project_goes_to_izvod(izvod, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    entry = izvod("desktop").out.strip()
    subprocess.run(["desktop-file-validate", entry], check=True)
    # The two indexes that a file manager reads.
    assert "80:application/x-izvod-project:izvod.toml" in (tmp_path / "mime/globs2").read_text().split()
    assert (
        "application/x-izvod-project=izvod.desktop;" in (tmp_path / "applications/mimeinfo.cache").read_text().split()
    )


def test_the_windows_script_has_the_line_ends_that_its_labels_need():
    script = (ROOT / "start.cmd").read_bytes()
    assert script.isascii() and script.count(b"\n") == script.count(b"\r\n")
