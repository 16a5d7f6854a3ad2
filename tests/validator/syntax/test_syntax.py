import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.planted import DTD_SLIPS, FIRST_LINE, SYNTAX_SLIPS, novel_lines, plant, work
from izvod.core import Refused
from izvod.dtd import XmlError, parse
from izvod.validator import Layer, validate
from tests.validator.texts import codes_in, problems_in

# The body, the code, the text from where the problem starts, and the body after the first fix.
CASES = [
    ("<p>а\n<p>б</p>", "tag-unclosed", "<p>а", "<p>а</p>\n<p>б</p>"),
    ('<p>а\n<pb n="1"/>\n<p>б</p>', "tag-unclosed", "<p>а", '<p>а</p>\n<pb n="1"/>\n<p>б</p>'),
    ("<p>а\nб\n<p>в</p>", "tag-unclosed", "<p>а", "<p>а\nб</p>\n<p>в</p>"),
    ("<p>а <hi>б</p>", "tag-unclosed", "<hi>", "<p>а <hi>б</hi></p>"),
    ('<p>а<pb n="2">б</p>', "tag-unclosed", "<pb", '<p>а<pb n="2"/>б</p>'),
    ("<lg><l>а</l>\n<lg><l>б</l></lg>", "tag-unclosed", "<lg><l>а", "<lg><l>а</l></lg>\n<lg><l>б</l></lg>"),
    (
        '<div type="part"><div type="act"><p>а</p>\n<div type="act"><p>б</p></div></div>',
        "tag-unclosed",
        '<div type="act"><p>а',
        '<div type="part"><div type="act"><p>а</p></div>\n<div type="act"><p>б</p></div></div>',
    ),
    ("<p>а</hi></p>", "tag-unopened", "</hi>", "<p>а</p>"),
    ("<p>а</P>\n<p>б</p>", "tag-mismatched", "</P>", "<p>а</p>\n<p>б</p>"),
    ("<p><ih>а</hi></p>", "tag-mismatched", "</hi>", "<p><hi>а</hi></p>"),
    ("<p><hi>а<q>б</hi>в</q></p>", "tags-overlap", "<q>", "<p><hi>а<q>б</q></hi>в</p>"),
    ("<p>а & б</p>", "ampersand-bare", "& б", "<p>а &amp; б</p>"),
    ("<p>а &amp б</p>", "ampersand-bare", "&amp б", "<p>а &amp; б</p>"),
    ('<p n="а&б">в</p>', "ampersand-bare", "&б", '<p n="а&amp;б">в</p>'),
    ("<p>а &mdash; б</p>", "entity-undeclared", "&mdash;", "<p>а — б</p>"),
    ("<p>а &#1; б</p>", "character-forbidden", "&#1;", "<p>а  б</p>"),
    ("<p>а\x0bб</p>", "character-forbidden", "\x0b", "<p>а б</p>"),
    ("<p>а]]>б</p>", "character-forbidden", "]]>", "<p>а]]&gt;б</p>"),
    ("<p>1 < 2</p>", "less-than-bare", "< 2", "<p>1 &lt; 2</p>"),
    ("<p>а <нрзб.> б</p>", "less-than-bare", "<нрзб", "<p>а &lt;нрзб.> б</p>"),
    ("<p>а <два слова> б</p>", "less-than-bare", "<два", "<p>а &lt;два слова> б</p>"),
    ("<p rend=center>а</p>", "tag-malformed", "<p rend", '<p rend="center">а</p>'),
    ("<p rend=«center»>а</p>", "tag-malformed", "<p rend", '<p rend="center">а</p>'),
    ('<p rend="center>а</p>', "tag-malformed", "<p rend", '<p rend="center">а</p>'),
    ('<p rend="center"n="1">а</p>', "tag-malformed", "<p rend", '<p rend="center" n="1">а</p>'),
    ('<p n="a<b">а</p>', "tag-malformed", "<p n", '<p n="a&lt;b">а</p>'),
    ('<p n="1" слово</p>', "tag-malformed", "<p n", '<p n="1"> слово</p>'),
    ("<p>а</p\n<p>б</p>", "tag-malformed", "</p\n", "<p>а</p>\n<p>б</p>"),
    ('<p n="1" n="2">а</p>', "attribute-repeated", 'n="2"', '<p n="1">а</p>'),
]


@pytest.mark.parametrize(("body", "code", "at", "mended"), CASES)
def test_one_slip_is_one_problem_at_its_place_with_a_fix(body, code, at, mended):
    (problem,) = problems_in(body)
    before = work(body)[: work(body).index(at)]
    assert (problem.code, problem.line, problem.column) == (
        code,
        before.count("\n") + 1,
        len(before.split("\n")[-1]) + 1,
    )
    assert problem.fixes[0].apply(work(body)) == work(mended)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (work("<p>а<!-- б -- в --></p>"), "comment-malformed"),
        (work("<p>а<!-- б</p>"), "comment-malformed"),
        (work("<p>а</p>") + "хвостъ", "outside-root"),
        (work("<p>а</p>") + "<p>б</p>", "outside-root"),
        ("\n" + work("<p>а</p>"), "declaration-misplaced"),
        (work("<p>" + "<hi>" * 300 + "а" + "</hi>" * 300 + "</p>"), "limit-passed"),
        ("{\\rtf1 <b>}", "not-xml"),
        ("", "not-xml"),
        ("<!DOCTYPE a [<!ELEMENT a (b,|c)>]><a/>", "syntax-other"),
    ],
)
def test_other_faults(text, code):
    assert [problem.code for problem in validate(text)] == [code]


def test_an_editors_query_marks_are_not_taken_for_an_instruction():
    assert codes_in("<p>а<?> & б<?></p>") == ["less-than-bare", "ampersand-bare", "less-than-bare"]


def test_markup_in_comments_and_cdata_is_left_alone():
    assert codes_in("<p><!-- <hi> & --><![CDATA[ <hi> & ]]> & </p>") == ["ampersand-bare"]


def test_other_layers_run_while_the_text_is_ill_formed():
    body = '<p>а & б\n<p><l>в</l></p>\n<p><ref target="#x">г</ref></p>'
    found = [(problem.line - FIRST_LINE, problem.column, problem.code) for problem in problems_in(body)]
    assert found == [
        (0, 1, "tag-unclosed"),
        (0, 6, "ampersand-bare"),
        (1, 4, "element-misplaced"),
        (2, 17, "link-broken"),
    ]
    assert problems_in(body)[2].fixes[0].apply(work(body)) == work(body.replace("<l>в</l>", "<lg><l>в</l></lg>"))
    assert codes_in(body, layers={Layer.SYNTAX}) == ["tag-unclosed", "ampersand-bare"]


def test_a_truncated_file_names_what_is_left_open():
    text = work("<p>а</p>").partition("</body>")[0]
    assert [problem.subject for problem in validate(text)] == ["TEI", "text", "body"]


@pytest.mark.parametrize("slips", [DTD_SLIPS, DTD_SLIPS + SYNTAX_SLIPS], ids=["well-formed", "ill-formed"])
def test_500_errors_in_200_000_lines_are_each_reported_on_their_own_line(slips):
    lines = novel_lines(200_000, 2)
    planted = plant(lines, slips, 500)
    assert [(problem.line, problem.code) for problem in problems_in("\n".join(lines))] == planted


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_lines_are_counted_with_any_line_end(newline):
    (problem,) = validate(work("<p>а</p>\n<p>𝔸 & б</p>").replace("\n", newline).encode())
    assert (problem.line, problem.column, problem.end_column) == (FIRST_LINE + 1, 6, 7)


@pytest.mark.parametrize("encoding", ["windows-1251", "KOI8-R", "UTF-16"])
def test_another_encoding_gives_the_same_problems(encoding):
    text = work("<p>Тихо <l>плыл</l> паром.</p>\n<p>Да & нет</p>")
    found = validate(text.replace("UTF-8", encoding).encode(encoding))
    assert [str(problem) for problem in found] == [str(problem) for problem in validate(text)]


def test_an_encoding_that_is_misnamed_or_wrong_is_said_to_be():
    text = work("<p>Тихо</p>")
    assert [problem.code for problem in validate(text.replace("UTF-8", "windows-1251").encode())] == [
        "encoding-misnamed"
    ]
    assert [problem.code for problem in validate(text.encode("utf-16"))] == ["encoding-misnamed"]
    assert [(problem.code, problem.line) for problem in validate(text.encode("cp1251"))] == [("encoding-wrong", 4)]


def test_a_fix_refuses_a_text_that_has_changed():
    (problem,) = problems_in("<p>а & б</p>")
    with pytest.raises(Refused):
        problem.fixes[0].apply(work("<p>ещё а & б</p>"))


PIECES = [
    *"<>/&;\"'= \n!?-[]я",
    "<p>",
    "</p>",
    "<hi>",
    "</hi>",
    "<lg>",
    "<l>",
    "</div>",
    "<pb",
    "<!--",
    "-->",
    "<![CDATA[",
    " n=",
]


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(0, 520), st.integers(0, 6), st.sampled_from(PIECES)), min_size=1, max_size=4))
def test_any_damage_is_reported_exactly_when_the_text_does_not_parse(damage):
    text = work(
        '<div xml:id="a">\n<head>Г</head><pb n="1"/>\n'
        '<p>а <hi rend="b">б</hi> <ref target="#a">в</ref></p>\n<lg><l>г</l></lg></div>'
    )
    for offset, length, piece in damage:
        text = text[:offset] + piece + text[offset + length :]
    problems = validate(text)
    try:
        parse(text)
        is_broken = False
    except XmlError:
        is_broken = True
    assert any(problem.layer == Layer.SYNTAX and problem.severity == "error" for problem in problems) == is_broken
    for problem in problems:
        assert 0 <= problem.start <= problem.end <= len(text.encode())
        for fix in problem.fixes:
            assert fix.apply(text) != text
