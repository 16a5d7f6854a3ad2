import base64
import textwrap

import pytest

from izvod.core import InputError
from izvod.pipelines.formatted import Bookmark, PageBreak, Picture
from tests.pipelines.readers.samples import cells, codes, inlines, marked, notes, picture, texts

PROSE = (
    "Паром уже отчалил, когда мы спустились к воде, и перевозчик только махнул нам рукой, показывая, что вернётся "
    "не раньше вечера. Мы сели на брёвна и стали ждать, глядя, как над рекой поднимается туман и гаснут огни деревни."
)


@pytest.fixture
def html(opened):
    return lambda text: opened(text.encode(), "page.html")


@pytest.mark.parametrize(
    "declared, actual, notices",
    [
        ("windows-1251", "cp1251", []),
        ("koi8-r", "koi8-r", []),
        ("windows-1251", "utf-16", []),
        ("", "utf-8", []),
        ("", "cp866", ["encoding"]),
        ("utf-8", "cp1251", ["encoding"]),
        ("windows-1251", "utf-8", ["encoding"]),
        ("windows-1251", "koi8-r", ["encoding"]),
        ("iso-8859-1", "cp1251", ["encoding"]),
    ],
)
def test_html_in_any_encoding(opened, declared, actual, notices):
    meta = f"<meta http-equiv=Content-Type content='text/html; charset={declared}'>" if declared else ""
    document = opened(f"<html>{meta}<title>Паром</title><p>{PROSE}".encode(actual))
    assert (texts(document.blocks), document.title, codes(document)) == ([PROSE], "Паром", notices)


def test_html_is_laid_out_as_a_browser_would(html):
    document = html(
        "<style>p.verse{margin:0 0 0 2em} .r{letter-spacing:.2em}</style><script>x</script><h2 id=a>Head</h2>"
        "<p class=verse align=right> one <i> two </i>\n<span class=r lang=fr>thre&#x301;e</span> <br> four<p>five"
        "<pre> a\n b</pre><ol type=a start=2><li>six<ul><li><p>seven</ul></ol><p hidden>secret</p></body></html>after"
    )
    assert texts(document.blocks) == ["Head", "one two thre\u0301e\nfour", "five", " a", " b", "six", "seven", "after"]
    head, verse = document.blocks[:2]
    assert (head.layout.heading_level, head.inlines[0]) == (2, Bookmark("a"))
    assert (verse.layout.style, verse.layout.align, verse.layout.left_indent) == ("verse", "right", 24)
    assert [list(marked(document, name)) for name in ("italic", "spaced", "language")] == [
        ["two "],
        *[["thre\u0301e"]] * 2,
    ]
    assert [(one.label, one.list_level) for one in document.blocks[5:7]] == [("b.", 1), ("•", 2)]
    assert codes(document) == ["hidden-text"]


def test_html_tables(html):
    document = html("<table><caption>Fares</caption><tr><th colspan=2>a<tr><td rowspan=2>b<td>c<tr><td>d</table>")
    assert cells(document) == [[("a", 1, 2)], [("b", 2, 1), ("c", 1, 1)], [("d", 1, 1)]]
    assert (document.blocks[0].layout.style, document.blocks[1].header_rows) == ("caption", 1)


def test_html_notes_and_pages(html):
    document = html(
        "<p>a<a href=#_ftn1 name=_ftnref1>[1]</a> b<span class=page id=$p38>- 38 -</span>c"
        "<a href='#$f' class=footnote>*</a>"
        " <a href=#end>2</a><div id=ftn1><p><a href=#_ftnref1 name=_ftn1>[1]</a> one<p>two</div>"
        "<p id=$f class=snos1><sup>*</sup> three<p class=snoska>four<p id=end>End"
    )
    assert notes(document) == [("foot", "1", ["one", "two"]), ("foot", "*", ["three", "four"])]
    assert ([one.text for one in document.blocks], inlines(document, PageBreak)) == (
        ["a bc 2", "End"],
        [PageBreak("38")],
    )


def test_html_pictures_come_only_from_the_page_and_its_folder(opened, tmp_path):
    (tmp_path / "site").mkdir()
    for name in ("site/a b.png", "outside.png"):
        (tmp_path / name).write_bytes(picture())
    sources = [
        "a%20b.png",
        f"data:image/gif;base64,{base64.b64encode(picture('GIF')).decode()}",
        "../outside.png",
        "p.html",
    ]
    document = opened("".join(f"<p><img src='{source}'>x" for source in sources).encode(), "site/p.html")
    assert [one.name[-3:] for one in inlines(document, Picture)] == ["png", "gif"]
    assert codes(document) == ["picture", "picture"]


def test_html_nested_past_the_limit_is_refused(html):
    with pytest.raises(InputError, match="5000 deep"):
        html("<div>" * 6000 + "text")


def test_unclosed_font_tags_are_not_nesting(html):
    assert len(html("<font size=2>a<br>" * 3000).blocks[0].text.split()) == 3000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251", "koi8-r", "cp866"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_lines_are_paragraphs(opened, encoding, newline):
    lines = ["Переправа", "", "  Река несёт зарю", PROSE]
    document = opened((newline.join(lines) + newline).encode(encoding))
    assert (texts(document.blocks), codes(document)) == (lines, [] if "utf" in encoding else ["encoding"])


def test_wrapped_prose_is_joined_and_verse_is_not(opened):
    verse = ["Река несёт зарю", "над сонным камышом"]
    lines = [
        *textwrap.wrap(PROSE, 60, initial_indent="   "),
        *textwrap.wrap(PROSE, 60, initial_indent="   "),
        "",
        *verse,
    ]
    document = opened("\n".join(lines).encode())
    assert (texts(document.blocks), codes(document)) == ([f"   {PROSE}", f"   {PROSE}", "", *verse], ["wrapped"])


def test_form_feeds_and_control_characters(opened):
    document = opened(f"{PROSE}\n\f\ntwo\x07\x1a".encode())
    assert (document.blocks[1].inlines[0], document.blocks[1].text) == (PageBreak(), "two")
    assert "U+0007" in document.notices[0].message


@pytest.mark.parametrize("apart", ["12", "- 12 -", "______", "* * *", "* Сноска.", "1) Сноска."])
def test_a_page_number_or_a_note_is_not_joined_to_a_wrapped_line(opened, apart):
    lines = textwrap.wrap(PROSE + " " + PROSE, 60)
    document = opened("\n".join([*lines[:4], apart, "", *lines]).encode())
    assert texts(document.blocks)[:2] == [" ".join(lines[:4]), apart]


def test_a_short_page_that_belies_its_declaration_is_not_misread_in_silence(opened):
    page = "<html><meta charset=windows-1251><p>Паром ушёл вчера."
    assert codes(opened(page.encode("koi8-r"))) == ["encoding"]
    assert codes(opened(page.encode("cp1251"))) == []


def test_what_a_browser_draws_apart_or_adds_is_kept(html):
    document = html(
        "<html><p>Он сказал <q>иди <q>домой</q></q>, <ruby>за<rp>[</rp><rt>zá</rt></ruby> <font face=Symbol>ab</font>"
        "<select><option>раз<option>два</select><button>да</button><button>нет</button>"
    )
    assert texts(document.blocks) == ["Он сказал «иди „домой“», за (zá) αβ", "раз", "два", "да нет"]


def test_xhtml_keeps_its_character_data(html):
    assert texts(html('<?xml version="1.0"?><html><body><p>а <![CDATA[< б]]></p></body></html>').blocks) == ["а < б"]


def test_a_rule_is_left_out_with_a_notice(html):
    document = html("<html><body><p>а</p><hr><p>б</p></body></html>")
    assert (texts(document.blocks), codes(document)) == (["а", "б"], ["object"])
