import pytest

from tests.validator.texts import problems_in

LISTED = '<div><listWit><witness xml:id="A"/><witness xml:id="B"/></listWit>'
LISTED += '<p xml:id="AB">И <app>{}</app>,</p></div>'


@pytest.mark.parametrize(
    ("forms", "expected"),
    [
        ('<lem wit="#A">а</lem><rdg wit="#B"><hi>а</hi></rdg>', []),
        ('<lem>а</lem><rdg wit="#A">а </rdg>', []),
        ('<lem>а</lem><rdg wit="#Z">б</rdg>', [("error", "link-broken", "#Z is not in the list")]),
        ('<lem>а</lem><rdg wit="#AB">б</rdg>', [("warning", "witness-unknown", "#AB is not in the list")]),
        ("<lem>а</lem><rdg>б</rdg>", [("warning", "witness-unknown", "This reading names no")]),
        ('<lem wit="#A">а</lem><rdg wit="#B #A">б</rdg>', [("warning", "witness-repeated", "#A is named twice")]),
        ('<lem>а б</lem><rdg wit="#A"> а\nб</rdg>', [("warning", "readings-equal", "This reading is the")]),
        ('<lem>а</lem><rdg wit="#A"/><rdg wit="#B"></rdg>', [("warning", "readings-equal", "This reading is the")]),
    ],
)
def test_slips_in_an_entry(forms, expected):
    problems = problems_in(LISTED.format(forms))
    assert [(one.severity, one.code) for one in problems] == [one[:2] for one in expected]
    assert all(problem.message.startswith(one[2]) for problem, one in zip(problems, expected, strict=True))
