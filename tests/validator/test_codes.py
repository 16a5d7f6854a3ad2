from izvod.validator.codes import CODES


def test_no_code_is_used_twice():
    assert len({code.name for code in CODES}) == len(CODES)
