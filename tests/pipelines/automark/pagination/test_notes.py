"""Notes typed in brackets, calls at the end of a page, and descriptions of pictures."""

import pytest

from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Document, Picture
from tests.pipelines.automark.documents import PROSE, checked, marked, para, run, source, texts

CALLING = f"{PROSE} Лоцман[1] ждал шкипера [2]."


@pytest.mark.parametrize(
    "notes",
    [
        ["[1] Проводник.", "[2] Капитан."],
        ["[Footnote 1: Проводник.]", "[Footnote 2: Капитан.]"],
        ["Примечания", "1", "Проводник.", "2", "Капитан."],
    ],
)
def test_bracketed_calls_get_their_notes(notes):
    assert source(marked(*map(para, [CALLING, *notes])), "body") == (
        f'<body>\n<p>{PROSE} Лоцман<note place="foot" n="1">Проводник.</note> ждал '
        'шкипера<note place="foot" n="2">Капитан.</note>.</p>\n</body>'
    )


def test_numbers_restart_and_a_note_may_have_several_paragraphs():
    lines = [f"{PROSE}[1]", "[Footnote 1: Первая [sic].", "Её конец.]", f"{PROSE}[1]", "[Footnote 1: Вторая.]"]
    text = marked(*map(para, lines))
    assert (texts(text, "body/p[1]/note/p"), texts(text, "body/p[2]/note")) == (
        ["Первая [sic].", "Её конец."],
        ["Вторая."],
    )


def test_a_note_with_no_call_stays_and_is_told():
    result = mark(Document([*map(para, [CALLING, "[1] Проводник.", "[7] Лишняя."])]))
    assert texts(checked(result.markup), "body/p")[-1] == "[7] Лишняя."
    assert [notice.code for notice in result.notices] == ["note-untied"]


def test_a_numbered_bibliography_is_no_notes():
    text = marked(*map(para, [CALLING, "Литература", "[1] Лоция реки. М., 1900.", "[2] Устав. М., 1901."]))
    assert not text.xpath("//note")


@pytest.mark.parametrize("call", [run("1", script="sup"), "[1]", "*"])
def test_a_call_after_the_full_stop_does_not_join_two_pages(call):
    text = marked(*(one for number in (11, 12, 13) for one in (para(f"- {number} -"), para(PROSE, call))))
    assert len(text.xpath("//body//p")) == 3


@pytest.mark.parametrize(
    ("description", "kept"),
    [
        (r"C:\Мои документы\паром.jpg", False),
        ("Описание: http://example.org/img?id=3", False),
        ("/home/user/scan", False),
        ("image001.PNG", False),
        ("Паром у пристани, 1900/1901", True),
    ],
)
def test_a_path_or_an_address_describes_no_picture(description, kept):
    assert texts(marked(para(Picture("a.png", description))), "//figDesc") == [description] * kept
