"""Structure found where there are no styles."""

import pytest

from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Document, LineBreak, PageBreak, RunningHead
from tests.pipelines.automark.documents import (
    OTHER_STANZA,
    PROSE,
    STANZA,
    heading,
    marked,
    outline,
    para,
    prose,
    run,
    source,
    texts,
)

UNFINISHED = PROSE.removesuffix(" реки.")


def centred(text, **setting):
    return para(text, **{"align": "center", "size": 12, **setting})


def lines(stanza, **setting):
    return [para(line, **setting) for line in stanza]


def test_levels_come_from_size_and_then_from_wording():
    text = marked(
        *(centred("Пролог", bold=True), prose(), centred("Часть первая", bold=True), centred("Глава I", bold=True)),
        *(centred("Туман"), prose(), centred("1"), prose(), centred("Глава II", bold=True), prose()),
    )
    assert outline(text) == ["Пролог", "Часть первая", " Глава I", "  1", " Глава II"]
    text = marked(
        centred("Река", size=18), prose(), para("Брод", bold=True, size=12), prose(), centred("Лес", size=18), prose()
    )
    assert outline(text) == ["Река", " Брод", "Лес"]


def test_a_chapters_title_is_its_subheading():
    text = marked(centred("ГЛАВА ПЕРВАЯ"), centred("ТУМАН"), prose(), centred("ГЛАВА ВТОРАЯ"), centred("Брод"), prose())
    assert outline(text) == ["ГЛАВА ПЕРВАЯ", "ГЛАВА ВТОРАЯ"]
    assert texts(text, "//div[@type='chapter']/head[@type='sub']") == ["ТУМАН", "Брод"]


def test_a_title_page_opens_no_divisions():
    page = [centred("Н. ВЕТРОВ"), centred("ПЕРЕПРАВА", size=24), centred("ПОВЕСТЬ"), centred("ИЗДАНИЕ АВТОРА")]
    result = mark(Document([*page, centred("Глава 1", bold=True), prose(), centred("Глава 2", bold=True), prose()]))
    assert (result.title, result.markup.count("<div")) == ("ПЕРЕПРАВА", 2)


def test_plain_text_has_headings_and_verse():
    rows = ["ГЛАВА I", "", PROSE, "", "Туман", "", *STANZA, "", *OTHER_STANZA, "", "II", "", PROSE, PROSE]
    text = marked(*(para(row) if row else para() for row in rows))
    assert outline(text) == ["ГЛАВА I", " Туман", "  II"]
    assert [len(stanza) for stanza in text.iter("lg")] == [4, 4]


@pytest.mark.parametrize(
    "rows",
    [
        ["— Едем?", "— Едем.", "— А паром?", "— Стоит у свай,", "— сказал он."],
        ["Нужно взять:", "хлеб и соль;", "весло и багор;", "верёвку с якорем;", "сухие спички."],
        ["Тихий Брод", "улица Речная, дом 5", "Ветрову Николаю", "тел. 12-34"],
        ["Он встал.", "Было тихо.", "Река молчала.", "Паром стоял.", "Он встал.", "Было тихо."],
        ["Задача", PROSE, "Решение", PROSE] * 3,
        ["Общие сведения", "Назначение системы", "Состав работ", "Порядок приёмки", "Источники разработки"],
    ],
)
def test_ordinary_prose_stays_prose(rows):
    text = marked(prose(), *map(prose, rows), prose())
    assert {element.tag for element in text.find("body").iter()} == {"body", "p"}


def test_stanzas_and_indents():
    stanza = [para(line, left_indent=80 + 24 * (n % 2), size=11) for n, line in enumerate(STANZA)]
    second = [para(line, left_indent=80, space_before=8 * (n == 0), size=11) for n, line in enumerate(OTHER_STANZA)]
    text = marked(prose(), prose("И он запел:"), *stanza, *second, prose())
    assert [texts(group, "l") for group in text.iter("lg")] == [STANZA, OTHER_STANZA]
    assert [line.get("rend") for line in text.find(".//lg")] == [None, "indent1", None, "indent1"]


def test_a_stanza_typed_as_one_paragraph():
    def stanza(rows):
        return para(*[part for row in rows for part in (row, LineBreak())])

    text = marked(stanza(STANZA), stanza(OTHER_STANZA))
    assert [texts(group, "l") for group in text.iter("lg")] == [STANZA, OTHER_STANZA]


def test_untitled_poems_stand_beside_titled_ones():
    poem = lines(STANZA, left_indent=60, size=12)
    text = marked(
        centred("Туман"), *poem, para("1912", align="right"), centred("* * *"), *poem, centred("Гудок"), *poem
    )
    assert outline(text) == ["Туман", "* * *", "Гудок"]
    assert texts(text, "//div[@type='poem']/closer/dateline") == ["1912"]


SPEECHES = [("Анна", "Где же паром?"), ("Старый лоцман", PROSE), ("Анна", "Так долго ждать!"), ("Старый лоцман", "Да.")]
SPEECHES += [("Анна", "Пойду пешком."), ("Мальчик", "Идёт, идёт!")]


@pytest.mark.parametrize(
    ("speaker", "stage"),
    [
        ({"align": "center", "spaced": True}, {"align": "center", "italic": True}),
        ({"bold": True}, {"left_indent": 70, "size": 9}),
        ({"left_indent": 120, "italic": True}, {"align": "right"}),
    ],
)
def test_a_scene_in_several_layouts(speaker, stage):
    blocks = [centred("Действие первое", bold=True, size=14), para("Берег реки.", **stage)]
    for name, words in SPEECHES:
        blocks += [para(f"{name}.", **speaker), prose(words)]
    blocks.insert(3, para("(глядя на воду)", **stage))
    text = marked(*blocks, para("Все уходят.", **stage))
    assert texts(text, "//sp/speaker") == [f"{name}." for name, _ in SPEECHES]
    assert texts(text, "//sp/p") == [words for _, words in SPEECHES]
    assert texts(text, "//div[@type='act']/stage") == ["Берег реки.", "Все уходят."]
    assert texts(text, "//sp/stage") == ["(глядя на воду)"]


@pytest.mark.parametrize("typed", [lambda name: run(name, spaced=True), str.upper, " ".join, str])
def test_speakers_run_into_their_speeches(typed):
    text = marked(
        prose(typed("Анна"), ". Где же паром? ", run("(Смотрит.)", italic=True), " Не видно."),
        prose(typed("Лоцман"), " (тихо). ", PROSE),
        prose(typed("Анна"), ". Долго!"),
        prose(typed("Лоцман"), ". Да."),
    )
    assert [name.replace(" ", "").lower() for name in texts(text, "//speaker")] == [
        "анна.",
        "лоцман",
        "анна.",
        "лоцман.",
    ]
    assert texts(text, "//sp/p/stage | //sp/stage") == ["(Смотрит.)", "(тихо)."]
    assert texts(text, "//sp/p")[1:] == [PROSE, "Долго!", "Да."]


def test_the_list_of_characters():
    text = marked(
        centred("Действующие лица"), para("Анна, вдова."), para("Лоцман."), centred("Действие первое"), prose()
    )
    assert texts(text, "//castList/castItem/role") == ["Анна", "Лоцман"]


def test_an_epigraph_with_its_source():
    epigraph = lines(STANZA[:2], left_indent=220, size=10)
    text = marked(
        heading("Туман"), *epigraph, para("Старая песня", align="right", italic=True, size=10), prose(), prose()
    )
    assert texts(text, "//epigraph/lg/l") == STANZA[:2]
    assert texts(text, "//epigraph/bibl") == ["Старая песня"]


def test_a_letter():
    text = marked(
        *(
            heading("К брату"),
            para("Тихий Брод, 5 мая 1837 г.", align="right"),
            prose("Любезный брат!"),
            prose(),
            prose(),
        ),
        *(prose("Преданный тебе"), para("Н. Ветров", align="right"), prose("P. S. Паром починили.")),
    )
    assert [element.tag for element in text.find(".//div[@type='letter']").iter()][1:] == [
        *("head", "opener", "dateline", "salute", "p", "p", "closer", "salute", "signed", "postscript", "p")
    ]


def test_typed_page_numbers_join_the_word_and_the_paragraph_that_they_cut():
    text = marked(
        *(centred("— 37 —"), prose(f"{UNFINISHED} пере-"), centred("— 38 —"), para(f"правы. {UNFINISHED} кто-")),
        *(
            centred("— 39 —"),
            para(f"нибудь {UNFINISHED}"),
            centred("— 40 —"),
            para("реки."),
            centred("— 41 —"),
            prose(),
        ),
    )
    first = source(text, "//body/p").replace(UNFINISHED, "…")
    assert first == '<p>… пере<pb n="38" break="no"/>правы. … кто-<pb n="39" break="no"/>нибудь … <pb n="40"/>реки.</p>'
    assert texts(text, "//body/pb/@n") == ["37", "41"]


def test_numbers_at_the_foot_belong_to_the_page_above():
    text = marked(
        prose(), centred("7"), prose(PageBreak(), PROSE), centred("8"), prose(PageBreak(), PROSE), centred("9")
    )
    assert [element.get("n") or element.tag for element in text.find("body")] == ["7", "p", "8", "p", "9", "p"]


def test_chapter_numbers_are_not_pages():
    text = marked(*(block for number in "123" for block in (centred(number), *[prose()] * 5)))
    assert outline(text) == ["1", "2", "3"]


def test_a_running_head_does_not_part_a_word():
    text = marked(
        prose(f"{UNFINISHED} пере-"), RunningHead([para("Брод")]), para(PageBreak("8", "8.png"), "правы шли.")
    )
    assert source(text, "//body/p").endswith(
        'пере<pb n="8" facs="8.png" break="no"/>правы<fw place="top">Брод</fw> шли.</p>'
    )


def test_typed_notes_are_tied_to_their_calls_page_by_page():
    text = marked(
        *(
            centred("— 5 —"),
            prose("Паром* и лодка**, и ", "плот", run("1", script="sup"), f". {UNFINISHED}"),
            para("_____"),
        ),
        *(para("* Казённый.", size=9), para("** Своя.", size=9), para("Смолёная.", size=9)),
        para(run("1", script="sup"), " Чужой.", size=9),
        *(centred("— 6 —"), para("реки, где брод*) и мель2)."), para("*) Старый."), para("2) Новая.")),
    )
    assert [(note.get("n"), texts(note, ".")[0]) for note in text.iter("note")] == [
        *(("*", "Казённый."), ("**", "Своя.Смолёная."), ("1", "Чужой."), ("*", "Старый."), ("2", "Новая."))
    ]
    assert "".join(texts(text, "//body/p/text()")) == f"Паром и лодка, и плот. {UNFINISHED} реки, где брод и мель."


def test_lists_and_powers_are_not_notes():
    text = marked(
        prose("Палуба в 40 м", run("2", script="sup"), " (см. пункт 1) вмещает:"), prose("1) воз;"), prose("2) лошадь.")
    )
    assert not text.xpath("//note")


def test_a_note_with_no_call_is_reported_and_kept():
    result = mark(Document([prose(), para("* Казённый.", size=9)]))
    assert "* Казённый." in result.markup
    assert [notice.code for notice in result.notices] == ["note-untied"]


def test_bibliographies_with_and_without_a_heading():
    entries = [f"Ветров Н. Н. Броды, книга {number}. — М.: Речник, 190{number}. — 80 с." for number in range(3)]
    assert texts(marked(prose(), centred("Литература"), *map(para, entries[:2])), "//listBibl/bibl") == entries[:2]
    assert texts(marked(prose(), *map(para, entries), prose()), "//listBibl/bibl") == entries
    assert not marked(heading("Литература"), prose(), prose()).xpath("//bibl")


def test_a_year_ends_a_poem_and_is_no_page_number():
    first, second = lines(STANZA, style="Verse"), lines(OTHER_STANZA, style="Verse")
    text = marked(
        *first, para("1909"), para(PageBreak()), *second, para("1910"), para(PageBreak()), *first, para("1911")
    )
    assert texts(text, "//div[@type='poem']/closer/dateline") == ["1909", "1910", "1911"]
    assert texts(text, "//div/@xml:id")[:2] == ["nad-tikhoy-zavodyu-tuman", "a-utrom-vyydet-na-kryltso"]
    assert not text.xpath("//head | //pb/@n")
