import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from izvod.dtd.markup import skeleton
from izvod.pipelines.sample import create_sample
from izvod.resources import resource_path
from tests.packaging.installing import pip_install


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    pip_install(shutil.copytree(Path(__file__).with_name("plugin"), folder / "source"), folder / "site")
    return folder / "site"


@pytest.fixture
def plugged(installed, tmp_path):
    """Runs `izvod` with the plug-in package installed beside it."""

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(installed)}
        command = [sys.executable, "-m", "izvod.app", *arguments]
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert ran.returncode == 0, ran.stderr
        return ran.stdout

    return run


def test_a_reader_is_added(plugged, tmp_path):
    (tmp_path / "wire.txt").write_text("ZCZC Паромъ задержанъ ТЧК Ждите", "utf-8")
    plugged("mark", "wire.txt", "-o", "wire.xml")
    assert "<p>Паромъ задержанъ.</p>\n<p>Ждите.</p>" in (tmp_path / "wire.xml").read_text("utf-8")


def test_an_engine_is_added(plugged, tmp_path):
    plugged("ocr", resource_path("sample", "to-import", "tuman.png"), "--engine", "counting", "-o", "page.txt")
    assert {"line2", "line13"} <= set((tmp_path / "page.txt").read_text("utf-8").split())


def test_a_check_is_added(plugged, tmp_path):
    (tmp_path / "work.xml").write_text(skeleton("Опытъ", "<head>Эй!</head>\n<p>Тихо.</p>"), "utf-8")
    problems = json.loads(plugged("validate", "work.xml", "--json"))
    assert [(problem["code"], problem["line"]) for problem in problems] == [("loud-heading", 9)]


@pytest.mark.parametrize("name", ["titles", "tei"])
def test_a_format_is_added_or_replaced(plugged, tmp_path, name):
    create_sample(tmp_path / "sample").close()
    plugged("build", "sample", "-o", "out", "--format", name)
    assert "Маякъ\nЛедоходъ" in (tmp_path / "out" / "titles.txt").read_text("utf-8")
