"""docs/problems.md is made from the table of codes: `python -m izvod.validator.reference > docs/problems.md`."""

from pathlib import Path

from izvod.validator.codes import CODES
from izvod.validator.reference import reference


def test_the_manual_lists_every_code_as_it_is_now():
    assert (Path(__file__).parents[2] / "docs" / "problems.md").read_text(encoding="utf-8") == reference()


def test_no_code_is_used_twice():
    assert len({code.name for code in CODES}) == len(CODES)
