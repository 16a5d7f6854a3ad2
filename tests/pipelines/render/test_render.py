import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from izvod.dtd.markup import escape, skeleton
from izvod.dtd.parser import parse
from izvod.pipelines.render.links import LinkResolver, ResolvedLink
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.pieces import join, render
from izvod.pipelines.render.style import font_faces, font_files
from izvod.pipelines.render.writer import RenderOptions

EPUB = "http://www.idpf.org/2007/ops"


def work(body):
    return parse(skeleton("Заглавие", body))


def tree(html):
    return etree.fromstring(f'<div xmlns:epub="{EPUB}">{html}</div>')


def drawn(body, links=None, **options):
    return tree(join(render(work(body), links or LinkResolver(), RenderOptions(**options))))


def text(element):
    return " ".join("".join(element.itertext()).split())


def having(page, name):
    return page.xpath(f"//*[contains(concat(' ', @class, ' '), ' {name} ')]")


class Everywhere(LinkResolver):
    def link(self, target):
        return ResolvedLink(f"{target.path}.html", target.path) if target.path != "NO/SUCH" else None

    def picture(self, name):
        return f"files/{name}"

    scan = picture

    def backlinks(self, anchor):
        return [ResolvedLink("other.html#link-1", "Другое <место>")] if anchor == "wanted" else []


def test_headings_follow_the_depth_of_fragments():
    page = drawn('<div><head>Часть</head><div><head>Глава</head><head type="sub">О чём</head><p>Текст</p></div></div>')
    assert [(one.tag, one.text) for one in page if one.text] == [
        ("h2", "Часть"),
        ("h3", "Глава"),
        ("p", "О чём"),
        ("p", "Текст"),
    ]
    assert [one.get("id") for one in having(page, "fragment")] == ["part-1", "part-1-1"]


def test_a_note_leaves_its_paragraph_and_links_both_ways():
    page = drawn('<p>До<note n="*"><p>Первый</p><p>второй<note>вложенное</note></p></note> после.</p>')
    call, inner = having(page, "note-call")
    assert (page[0].tag, text(page[0])) == ("p", "До* после.")
    assert [text(note) for note in having(page, "note")] == ["* Первый второй1", "1 вложенное"]
    for one in (call, inner):
        assert page.xpath(f"//*[@id='{one.get('href')[1:]}']/a/@href")[0] == "#" + one.get("id")


def test_epub_notes_and_pages_are_typed():
    page = drawn('<p><pb n="7"/>Слово<note>примечание</note></p>', notes="epub")
    assert page.xpath("//@e:type", namespaces={"e": EPUB}) == ["pagebreak", "noteref", "footnote"]
    assert having(page, "note")[0].tag == "aside"


def test_a_note_between_blocks_stays_where_it_stands():
    page = drawn('<div type="notes"><note xml:id="n1" n="1">Пояснение</note></div>')
    assert not having(page, "note-call")
    assert text(page.find("div[@id='n1']")) == "1 Пояснение"


def test_working_comments_show_only_on_request():
    body = '<p>Слово<note type="comment">сверить <pb n="9"/></note>.</p><note type="comment">позже</note>'
    assert text(drawn(body)) == "Слово."
    assert WorkOutline(work(body)).pages == []
    assert [text(one) for one in having(drawn(body, comments=True), "comment")] == ["сверить", "позже"]


def test_a_page_break_does_not_cut_a_word():
    page = drawn('<p>пере\n<pb n="38" break="no" facs="s%201.jpg"/>\nправа<lb break="no"/>ми<lb/>и</p>', Everywhere())
    assert text(page) == "переправами и"
    assert having(page, "pb")[0].get("id") == "page-38"
    assert having(page, "folio")[0].get("href") == "files/s 1.jpg"


def test_anchors_never_collide():
    page = drawn(
        '<p xml:id="page-1"><pb n="1"/><pb n="1"/><pb n="[1]" xml:id="own"/><note>а</note></p><p xml:id="note-1"/>'
    )
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids)) and {"own", "page-_5b1_5d"} <= set(ids)


def test_every_fifth_line_is_numbered_and_shared_lines_count_once():
    lines = '<l>а</l><l part="I">б</l><l part="F">в</l><l>г<note><lg><l>чужой</l></lg></note></l><l>д</l><l>пятый</l>'
    page = drawn(f'<div><lg>{lines}</lg></div><div><lg><l>снова</l><l n="99">99</l><l>сотый</l></lg></div>')
    assert [(one.get("data-n"), one.tail) for one in having(page, "line-number")] == [("5", "пятый"), ("100", "сотый")]


def test_both_readings_are_kept_with_the_main_one_first():
    page = drawn(
        "<p><choice><sic>опечтка</sic><corr>опечатка</corr></choice><choice><reg>вера</reg><orig>вѣра</orig></choice>"
        "</p>"
    )
    assert [one.text for one in having(page, "first")] == ["опечатка", "вѣра"]
    assert [one.text for one in having(page, "second")] == ["опечтка", "вера"]


@pytest.mark.parametrize(
    ("target", "hrefs"),
    [
        ("#here", ["#here"]),
        ("#nowhere", []),
        ("A/b", ["A/b.html"]),
        ("NO/SUCH", []),
        ("A/b NO/SUCH A/c", ["A/b.html", "A/c.html"]),
        ("https://example.org/?a=1&amp;b=&quot;", ["https://example.org/?a=1&b=%22"]),
        ("javascript:alert(1)", []),
        ("JaVaScRiPt://%0aalert(1)", []),
        ("data:text/html,x", []),
        ("file:///notes.txt", []),
    ],
)
def test_links(target, hrefs):
    page = drawn(f'<p xml:id="here"><ref target="{target}">слова</ref></p>', Everywhere())
    assert (page.xpath("//@href"), text(page)) == (hrefs, "слова")


def test_no_link_stands_inside_a_link_and_no_block_inside_a_paragraph():
    page = drawn(
        '<p><ref target="A/b">слово<note>сноска</note></ref><hi><quote><lg><l>стих</l></lg></quote></hi></p>'
        "<p>перечень <list><item>пункт</item></list></p>",
        Everywhere(),
    )
    assert page.xpath("//a//a | //p//div | //span//div | //span//blockquote | //p//ul") == []
    assert "A/b.html" in page.xpath("//@href")


def test_what_stands_between_items_or_rows_moves_into_the_next():
    page = drawn(
        '<list><head>Список</head><item n="1.">раз</item><pb n="2"/><item>два</item></list>'
        '<table><row role="label"><cell cols="2">верх</cell></row>'
        '<pb n="3"/><row><cell rows="x">низ</cell></row></table>'
    )
    assert page.xpath("//ul/*[not(self::li)] | //table/*[not(self::tr)]") == []
    assert page.xpath("//li/span/@id | //td/span/@id | //th/@colspan | //@rowspan") == ["page-2", "2", "page-3"]


def test_backlinks_are_listed():
    page = drawn('<p xml:id="wanted">Место</p>', Everywhere())
    assert having(page, "backlink-call")[0].get("href") == "#" + having(page, "backlinks")[0].get("id")
    assert page.xpath("//li/a/text()") == ["Другое <место>"]


def test_formulas_become_mathml_and_stay_text():
    page = drawn(
        r"<p><formula>\frac{a}{b} \text{&lt;script&gt; &amp;} \href{javascript:x}{y}</formula>"
        r"<formula>\left(</formula></p>"
    )
    assert page.find(".//{*}mfrac") is not None and "<script>" in page.findtext(".//{*}mtext")
    assert page.xpath("//@href") == [] and page.find(".//{*}script") is None
    assert having(page, "tex")[0].text == r"\left("


def test_a_picture_is_described_by_its_caption():
    body = '<figure><graphic url="a.png"/><head>Вид на "реку"</head></figure>'
    assert drawn(body, Everywhere()).xpath("//img/@alt") == ['Вид на "реку"']
    assert having(drawn(body, language="en"), "missing")[0].get("aria-label") == "Picture: a.png"


def test_other_dtds_show_their_text():
    root = parse(
        '<book><title>Книга</title><chapter id="c"><title>Глава</title><para>Абзац <emphasis>курсив</emphasis>'
        '<footnote><para>сноска</para></footnote> <link linkend="c">туда</link> <odd>прочее</odd></para>'
        "<itemizedlist><listitem><para>пункт</para></listitem></itemizedlist>хвост</chapter></book>"
    )
    page = tree(join(render(root)))
    assert text(page) == "Книга Глава Абзац курсив1 туда прочее пункт хвост 1 сноска"
    assert page.xpath("//h2/text() | //li/p/text() | //a[@href='#c']/text()") == ["Книга", "Глава", "туда", "пункт"]


def test_the_source_map_leads_back_and_typing_changes_one_piece():
    options = RenderOptions(notes="after", source_map=True)
    root = work("<p>раз</p><p>два <hi>три</hi></p>")
    before, after = (
        render(root, options=options),
        render(work("<p><hi>раз</hi></p><p>два <hi>три</hi></p>"), options=options),
    )
    assert before[0].html != after[0].html and before[1].html == after[1].html
    offset = int(etree.fromstring(before[1].html).find(".//span").get("data-e"))
    assert list(root.iter(etree.Element))[before[1].index + offset].text == "три"


def test_the_part_around_an_element_is_as_in_the_whole():
    root = work("".join(f"<p>абзац <hi>{n}</hi><note>к {n}</note></p>" for n in range(30)))
    assert render(root, around=root.findall(".//{*}hi")[10], reach=2) == render(root)[8:13]


def test_long_works_are_cut_at_chapters_with_their_page_breaks():
    chapter = '<pb n="{0}"/><div><head>Глава {0}</head><p>{1}</p></div>'
    outline = WorkOutline(work("<head>Роман</head>" + "".join(chapter.format(n, "слово " * 100) for n in range(4))))
    assert outline.parts(10_000) == [range(len(outline.blocks))]
    assert [outline.blocks[part.start].element.get("n") for part in outline.parts(1000)] == [None, "1", "2", "3"]
    endless = WorkOutline(work(f"<p>{'слово ' * 100}</p>" * 40))
    assert [len(part) for part in endless.parts(6000)] == [10, 10, 10, 10]


def test_the_deepest_document_that_parses_renders():
    deep = '<ref target="#x"><note>' * 124 + 'дно<note type="comment">помета</note>' + "</note></ref>" * 124
    assert text(drawn(f"<p>{deep}</p>")).endswith("дно")


def test_the_book_face_is_installed():
    named = re.findall(r'url\("x/([^"]+)"', font_faces("x/"))
    assert len(named) == 4 and all(font_files()[name].is_file() for name in named)


NAMES = (
    "div p head lg l sp speaker stage list item table row cell quote hi ref note choice orig app rdg figure bibl odd "
    "lem app rdg label cit subst add titlePart listWit witness group text body back"
)
WORDS = st.text("аѣ<&\"'#$", min_size=1, max_size=4).map(lambda word: f" {escape(word)} ")
MARKUP = st.recursive(
    WORDS | st.sampled_from(['<pb n="1"/>', "<lb/>", "<!-- -->"]),
    lambda inner: st.builds(
        lambda name, parts: f"<{name}>{''.join(parts)}</{name}>",
        st.sampled_from(NAMES.split()),
        st.lists(inner, max_size=4),
    ),
    max_leaves=25,
)


@given(st.lists(MARKUP, max_size=4), st.sampled_from(["end", "after", "epub"]))
def test_any_markup_gives_well_formed_xhtml_with_every_word(parts, notes):
    root = work("".join(parts))
    page = tree(join(render(root, options=RenderOptions(notes=notes, other_readings=notes == "end"))))
    shown, ids = text(page), page.xpath("//@id")
    assert len(ids) == len(set(ids)) and {href[1:] for href in page.xpath("//@href")} <= set(ids)
    source = "".join(root.find("{*}text").xpath(".//text()"))
    if root.find(".//{*}app") is None:
        assert sorted(re.sub(r"[\d\s]", "", shown)) == sorted(re.sub(r"\s", "", source))
    else:
        assert not Counter(re.sub(r"\s", "", source)) - Counter(shown)
