"""Izvod as users install it: built into a wheel, away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.packaging.installing import pip_install

ROOT = Path(__file__).parents[2]
SHIPPED = ("app", "editor", "pipelines", "repository", "validator", "dtd", "core", "resources", "docs")


def files_in(folder):
    found = (path for name in SHIPPED for path in (folder / name).rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    for name in SHIPPED:
        shutil.copytree(ROOT / name, folder / "source" / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder / "source")
    pip_install(folder / "source", folder / "site")
    shutil.rmtree(folder / "source")
    return folder / "site"


def test_every_file_is_installed(site):
    assert files_in(site / "izvod") == files_in(ROOT)


def test_it_speaks_russian(site, tmp_path):
    paths = os.pathsep.join([str(site), sysconfig.get_path("platlib")])
    environment = os.environ | {"PYTHONPATH": paths, "IZVOD_LANGUAGE": "ru"}
    command = [sys.executable, "-S", "-m", "izvod.app", "--help"]
    assert "Выпуск издания" in subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")


def test_it_takes_a_word_file_to_a_site_without_qt(site, tmp_path):
    script = """
import sys
from izvod.app.cli import dispatch, main

assert dispatch.__file__.startswith(sys.argv[1])
assert main(["init", "Проектъ 1", "--sample"]) == 0
assert main(["add", "Проектъ 1", "Проектъ 1/to-import/storozh.rtf", "--book", "PRISTAN"]) == 0
assert main(["advance", "Проектъ 1", "PRISTAN/storozh"]) == 0
assert main(["build", "Проектъ 1", "-o", "изданіе", "--draft"]) == 0
assert "PySide6" not in sys.modules
"""
    # Without `site`, Python never reads the file that points it at the checkout.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("platlib")])}
    subprocess.run([sys.executable, "-S", "-c", script, site], cwd=tmp_path, env=environment, check=True)
    pages = [page.read_text("utf-8") for page in (tmp_path / "изданіе").rglob("*.html")]
    assert any("разговаривалъ съ огнемъ" in page for page in pages)
