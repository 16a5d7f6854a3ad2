import json
import shutil

import pytest

from izvod.resources import resource_path

RTF, SCAN = (resource_path("sample", "to-import", name) for name in ("storozh.rtf", "tuman.png"))


def test_a_scan_is_known_by_its_content(izvod, tmp_path):
    assert izvod("mark", shutil.copy(SCAN, tmp_path / "page.rtf"), "-o", tmp_path / "page.xml").status == 0
    assert "мельница" in (tmp_path / "page.xml").read_text("utf-8")


def test_a_word_file_alone_is_not_recognised(izvod, tmp_path):
    outcome = izvod("ocr", RTF, "-o", tmp_path / "page.txt")
    assert (outcome.status, "storozh.rtf is a text" in outcome.err) == (2, True)


@pytest.mark.parametrize("file", [RTF, SCAN])
def test_only_markup_is_committed(izvod, tmp_path, file):
    izvod("init", tmp_path / "p")
    izvod("add", tmp_path / "p", RTF, "--book", "B")
    outcome = izvod("commit", tmp_path / "p", "B/storozh", file)
    assert (outcome.status, file.name in outcome.err) == (2, True)
    assert len(json.loads(izvod("history", tmp_path / "p", "B/storozh", "--json").out)) == 1
