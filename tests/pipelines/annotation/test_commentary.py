"""Commenting on any selection of a separate file."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from izvod.core import Refused
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import applied
from izvod.dtd.text.reading_text import ReadingText
from izvod.pipelines.annotation.commentary import add_comment, passage_at
from izvod.pipelines.annotation.places import TextPlaces
from izvod.pipelines.annotation.revision import Revision, found_again
from izvod.validator import validate

BODY = """<lg><l>Снег <hi>идёт, и</hi> са<pb n="2" break="no"/>ни<note>Возок.</note> &amp;</l>
<l><choice><sic>едит</sic><corr>едут</corr></choice> <app><lem>в лес</lem><rdg>домой</rdg></app></l></lg>
<p>Итак: <formula>a b</formula> <gap/> всё.</p>"""
TEXT = skeleton("Зима", BODY).replace("\n", "\r\n").encode()
SHARES = st.floats(0, 1)


def words(data):
    return ReadingText(data, data.index(b"<body>"), data.index(b"</body>")).text


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.tuples(SHARES, SHARES), min_size=1, max_size=3))
def test_a_comment_changes_no_word_and_leaves_the_text_valid(selections):
    data = TEXT
    for shares in selections:
        first, last = data.index(b"<body>"), data.index(b"</body>")
        starts = [at for at in range(first, last) if data[at] & 0xC0 != 0x80]
        start, end = sorted(starts[int(share * (len(starts) - 1))] for share in shares)
        revision = Revision(data)
        with suppress(Refused):
            add_comment(revision, "", passage_at(TextPlaces(data), start, end), "Примечание.")
        data = applied(data, revision.edits[""])
    assert words(data) == words(TEXT)
    assert data.count(b"\n") == data.count(b"\r\n")
    assert data.count(b"<back>") == data.count(b'<div type="commentary">') <= 1
    assert [one.message for one in validate(data) if one.severity == "error"] == []


def test_words_are_found_again_unless_they_were_edited():
    old = b"<l>one snow</l><l>two snow</l>"
    assert found_again(old, 22, 26, b"<l>snow</l>" + old) == (33, 37)
    with pytest.raises(Refused):
        found_again(old, 22, 26, old.replace(b"two snow", b"two rain"))
