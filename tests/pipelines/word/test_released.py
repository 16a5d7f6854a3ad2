"""The files in `released` were written by the first release's `to-word`. They are never made again."""

from pathlib import Path

import pytest

from izvod.pipelines.readers import read
from izvod.pipelines.word import write_document
from tests.pipelines.word import proofreading as do

RELEASED = Path(__file__).with_name("released")
SOURCE = (RELEASED / "ferry.xml").read_bytes().decode()


@pytest.mark.parametrize("name", ["ferry.docx", "ferry.rtf"])
def test_a_file_sent_out_by_the_first_release_comes_back(izvod, tmp_path, name):
    result = tmp_path / "result.xml"
    outcome = izvod("from-word", RELEASED / "ferry.xml", RELEASED / name, "-o", result)
    assert (outcome.status, outcome.err) == (0, "Nothing was changed in Word.\n")
    assert result.read_bytes().decode() == SOURCE

    document = read(RELEASED / name)
    do.retype(document, "ждалъ", "ждетъ")
    write_document(document, tmp_path / name)
    assert izvod("from-word", RELEASED / "ferry.xml", tmp_path / name, "-o", result).status == 0
    assert result.read_bytes().decode() == SOURCE.replace("ждалъ", "ждетъ")
