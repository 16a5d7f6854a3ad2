import pytest

from izvod.dtd.markup import skeleton
from izvod.dtd.parser import parse
from izvod.pipelines.render.links import LinkResolver, ResolvedLink
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.pieces import join, render
from izvod.pipelines.render.titles import repeated_headings
from izvod.pipelines.render.variants import witness_list
from izvod.pipelines.render.writer import RenderOptions
from tests.pipelines.render.test_render import having, text, tree

WITNESSES = (
    '<sourceDesc><listWit><witness xml:id="A" n="ЧА">Черновик &lt;1&gt;</witness>'
    '<witness xml:id="B">Журнал</witness></listWit></sourceDesc>'
)


def outline_of(body, whole=False):
    markup = skeleton("Заглавие", "@").replace("<sourceDesc><p/></sourceDesc>", WITNESSES)
    before, _, after = markup.partition("@")
    if whole:
        before, after = before[: before.index("<body")], after[after.index("</text>") :]
    return WorkOutline(parse(before + body + after))


def drawn(body, links=None, **options):
    return tree(join(render(outline_of(body), links or LinkResolver(), RenderOptions(language="en", **options))))


def rows(page):
    return [text(row).replace("\xa0", " ") for row in having(page, "row")]


def app(lemma, reading, wit="#A"):
    return f'<app><lem>{lemma}</lem><rdg wit="{wit}">{reading}</rdg></app>'


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        (f"Над {app('тихой', 'сонной', '#A #B')} рекой", "тихой] сонной ЧА B"),
        (f"Над {app('тихой ', '')}рекой", "тихой] om. ЧА"),
        (f"Над {app('', 'самой ')}рекой", "Над] Над самой ЧА"),
        (f"{app('', 'И ')}над рекой", "над] И над ЧА"),
        (f"Над <hi>рекой</hi><note>а</note>{app(',', '')} туман", "рекой,] рекой ЧА"),
        (f"Над ре{app('к', 'чк')}ой", "рекой] речкой ЧА"),
        (app("а б в г д е ж з и к", "азбука"), "а б в … з и к] азбука ЧА"),
        ('<app><lem wit="#B">да</lem><rdg wit="#A">нет</rdg><rdg wit="#X">иначе</rdg></app>', "да] B; нет ЧА; иначе X"),
        ('<app type="transposition"><lem>да</lem><rdg wit="#A"/></app>', "да] om. ЧА (transposed)"),
        (app(f"над {app('тихой', 'сонной', '#B')}", "у"), "над тихой] у ЧА тихой] сонной B"),
    ],
)  # fmt: skip
def test_an_entry_has_the_usual_form(line, entry):
    assert rows(drawn(f"<lg><l>Первая</l><l>{line}</l></lg>")) == [f"2 {entry}"]


def test_a_comma_stays_with_its_word():
    page = drawn(f"<l>можетъ {app(',', '—')}я</l>")
    assert (text(page[0]), rows(page)) == ("можетъ, я", ["1 можетъ,] можетъ — ЧА"])


def test_entries_follow_their_poem_and_lines_of_other_witnesses_are_not_counted():
    page = drawn(
        f"<div><head>{app('Утро', '')}</head><lg><l>а</l>{app('<l>б</l><l>в</l>', '<l>г</l>')}"
        f"{app('', '<l>д</l>', '#B')}<l>е</l><l>{app('ж', 'з')}</l></lg></div>"
        f"<div><p>Раз.</p><p>{app('Два', 'Три')}.</p></div>"
    )
    assert rows(page) == ["Title Утро] om. ЧА", "2–3 б / в] ЧА:г", "After 3 added B:д", "5 ж] з ЧА", "¶ 2 Два] Три ЧА"]
    assert [len(series) for series in having(page, "series")] == [4, 1]
    assert [one.get("data-n") for one in having(page, "line-number")] == ["5", "¶\xa02"]


def test_an_entry_to_a_dedication_stands_before_the_first_line():
    assert rows(drawn(f'<lg><l n="0">{app("Другу", "")}</l><l>а</l></lg>')) == ["Before 1 Другу] om. ЧА"]


def test_the_number_of_a_page_after_an_empty_one_is_set_lower():
    page = drawn('<pb n="1"/><p>а</p><pb n="2"/><pb ed="#A" n="9"/> <pb n="3"/><p><pb n="4"/>б<pb n="5"/></p>')
    assert [one.get("data-n") for one in having(page, "following")] == ["3"]


def test_a_long_chapter_has_its_entries_near_their_paragraphs():
    page = drawn(f"<p>{app('да', 'нет')} {'слово ' * 220}</p>" * 6)
    assert [one.tag for one in page] == ["p", "p", "div"] * 3


def test_the_preview_shows_one_reading_with_a_mark_and_its_entry_below():
    page = drawn(f"<p>В тумане {app('моря', '')} голубом</p><p>Дальше</p>", notes="after")
    assert text(page[0][0]) == "В тумане моря голубом" and rows(page) == ["¶ 1 моря] om. ЧА"]
    assert having(page, "entry-call")[0].get("href") == "#" + page[0].find(".//*[@class='entry']").get("id")


def test_the_sigla_are_explained_unless_the_text_has_its_own_list():
    assert rows(tree(witness_list(outline_of(f"<p>{app('да', 'нет')}</p>"), "en"))) == ["ЧА Черновик <1>", "B Журнал"]
    assert witness_list(outline_of("<p>да</p>"), "en") == ""
    positive = outline_of('<p><app><lem wit="#A">да</lem><rdg wit="#X"/></app></p>')
    assert list(positive.witnesses) == ["A", "X"]
    own = f'<listWit><witness xml:id="C">Список</witness></listWit><p>{app("да", "нет", "#C")}</p>'
    outline = WorkOutline(parse(skeleton("Заглавие", own)))
    assert witness_list(outline, "en") == "" and rows(tree(join(render(outline))))[0] == "C Список"


def test_the_pages_of_two_editions_stay_apart():
    body = '<pb ed="#A" n="6"/><pb ed="#B" n="31"/><l><lb/><app><lem wit="#B">да</lem><rdg wit="#A"/></app></l>'
    outline, page = outline_of(body), drawn(body)
    assert [one.label for one in outline.pages] == ["31"]
    assert [one.get("data-n") for one in having(page, "other-page")] == ["ЧА: 6"]
    assert page.find(".//br") is None and "as in B." in witness_list(outline, "en")
    assert [one.label for one in outline_of('<pb ed="#A" n="6"/><pb n="2"/>').pages] == ["2"]


def test_each_text_of_a_group_is_a_fragment_with_its_own_lines_and_back_matter():
    outline = outline_of(
        "<group><text><body><head>Утро</head><l>а</l><l>б</l></body>"
        "<back><div><head>К тексту</head></div></back></text>"
        "<text><body><div><l>Вечер тих</l></div></body></text></group>",
        whole=True,
    )
    assert [(one.title or one.opening, one.depth) for one in outline.fragments] == [
        ("Утро", 1),
        ("К тексту", 2),
        ("Вечер тих", 1),
    ]
    assert list(outline.lines.values()) == [1, 2, 1] and outline.fragments[2].type == "poem"


def test_a_break_between_lines_parts_stanzas_unless_every_line_has_one():
    def blanks(body):
        return len(having(drawn(body.replace("L", "<l>а</l>").replace("|", "<lb/>")), "blank"))

    assert [blanks(body) for body in ("LL|LL", "|L|L|L", "<lg>LL</lg>|<lg>LL|</lg>")] == [1, 0, 0]


def test_a_title_page_does_not_repeat_the_card():
    outline = outline_of(
        "<front><docAuthor>Иван Ветровский</docAuthor>"
        '<docTitle><titlePart>ПРОБА.</titlePart><titlePart type="sub">Драма'
        "</titlePart></docTitle></front><body><head>Проба</head><p>Проба</p></body>",
        whole=True,
    )
    repeated = repeated_headings(outline, "Проба", "Комедия", "Ветровскии\u0306, Иван")
    page = tree(join(render(outline, options=RenderOptions(repeated=repeated))))
    assert [text(one) for one in having(page, "repeated")] == ["Иван Ветровский", "ПРОБА.", "Проба"]


def test_the_hand_of_the_author_is_shown():
    page = drawn(
        '<p><subst hand="#h"><del>шёл</del><add place="above">бежал</add></subst> ми<gap quantity="1" unit="letter">'
        "<desc>•</desc></gap>о <gap><desc>два слова</desc></gap><handShift/></p>"
    )
    assert text(page) == "шёлбежал ми[…]о [два слова]"
    assert page.xpath("//@title")[:3] == ["Struck out: h", "Added above the line: h", "Gap: 1 letter, •"]
    assert having(page, "at-above")[0].tag == "ins" and having(page, "hand")[0].get("data-n") == "another hand"


def test_a_description_gets_its_commas():
    monograph = "<monogr><author>Речной Р.</author><title>Плёс</title><imprint><date>1901</date></imprint></monogr>"
    assert text(drawn(f"<listBibl><biblStruct>{monograph}</biblStruct></listBibl>")) == "Речной Р. Плёс, 1901"


def test_no_dash_hangs_before_the_paragraphs_of_a_registers_note():
    person = "<person><persName>Лугов</persName><note><p>Врач.</p></note></person>"
    assert text(drawn(f"<listPerson>{person}</listPerson>")) == "Лугов Врач."


class Commentary(LinkResolver):
    def link(self, target):
        markup = '<note xml:id="n"><term type="lemma">снѣгъ</term> Он <hi>таял</hi>.</note>'
        return ResolvedLink("notes.html#n", markup=markup)

    def backlinks(self, anchor):
        return [ResolvedLink("notes.html#n", "Комментарий")] if anchor == "c" else []


def test_commentary_stands_at_its_line_in_a_series_of_its_own():
    phrase = f'<ref xml:id="c" type="commentary" target="B/notes#n">{app("снѣгъ", "лёд")}</ref>'
    page = drawn(f"<lg><l>а</l><l>{phrase}</l></lg>", Commentary())
    assert rows(page) == ["2 снѣгъ] лёд ЧА", "2 снѣгъ] Он таял."] and len(having(page, "series")) == 2
    assert having(page, "hi") and not having(page, "backlinks")


def test_a_note_from_another_work_may_quote_that_works_witnesses():
    class Quoting(LinkResolver):
        def link(self, target):
            return ResolvedLink("notes.html#n", markup=f"<note>Ср. {app('лёд', 'иней', '#Z')}.</note>")

    page = drawn(
        '<l><ref xml:id="c" type="commentary" target="B/notes#n">снег</ref></l>', Quoting(), other_readings=True
    )
    assert rows(page) == ["1 снег] Ср. лёд."]


@pytest.mark.parametrize(
    ("body", "key"),
    [("<lg><l>а</l><l>@</l></lg>", "2"), ('<p><pb n="7"/>@<pb n="8"/></p>', "p. 7"), ("<p>@</p>", "40")],
)
def test_a_note_is_keyed_by_where_its_words_stand_now(body, key):
    words = '<ref xml:id="c" type="commentary" target="#n">снег</ref>'
    note = '<note xml:id="n" n="40" target="#c"><term type="lemma">снег</term> Первый.</note>'
    assert [text(one) for one in having(drawn(body.replace("@", words) + note), "note-mark")] == [key]
