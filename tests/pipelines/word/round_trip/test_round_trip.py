import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.core.programs import LIBREOFFICE
from izvod.dtd.markup import skeleton
from izvod.pipelines.formatted import Cell, Document, LineBreak, Note, Paragraph, Run, Table, paragraphs
from izvod.pipelines.readers import read
from izvod.pipelines.word.round_trip.conversion import AnotherText, WorkMarkup, from_word, limits_of, to_word
from izvod.validator import Layer, validate
from tests.pipelines.word import proofreading as do
from tests.pipelines.word.proofreading import typed

BODY = """<div xml:id="one" type='chapter'>
<pb n="7" facs="7.png"/>
<head>Глава первая</head>
<p xml:id="p1">Паромъ<note xml:id="n1" place="foot" n="*">Онъ ходилъ <hi rend="bold">дважды</hi>.</note> уже <hi rend="italic">тихо отчалилъ</hi>, и <persName ref="B/i#k">Кузьма</persName> за<pb n="8" break="no"/>снулъ.</p>
<!-- сверено -->
<p xml:id="p2">Вода &amp; вѣтеръ
   <choice><sic>шумѣлъ</sic><corr>шумѣли</corr></choice> всю <ref xml:id="r1" target="#p1">ночь</ref>.<fw place="top">Переправа</fw></p>
<p>Утромъ пришла лодка.</p>
<lg xml:id="s1">
<l>Рѣка несётъ зарю</l>
<l rend="indent1">Надъ соннымъ камышомъ</l>
</lg>
<lg>
<l>А я ещё смотрю</l>
<l>На дальній тихій домъ</l>
</lg>
<sp who="#p1">
<speaker>Перевозчикъ</speaker>
<p>Садись <stage>(зѣваетъ)</stage> ближе.</p>
<p>Дальше мелко.</p>
</sp>
<sp>
<speaker>Гость</speaker>
<p>Благодарю покорно.</p>
</sp>
<table>
<row role="label"><cell cols="2">Плата</cell></row>
<row><cell>Пѣшій</cell><cell/></row>
</table>
<p>Конецъ пути<note place="end" n="1"><p>Первое слово.</p><p>Второе<note place="foot" n="а">Глубже.</note>.</p></note>: <formula notation="TeX">x^2</formula>.</p>
</div>"""  # noqa: E501
WORK = WorkMarkup(skeleton("Переправа", BODY).encode(), "work.xml")


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trip")
    for suffix in (".docx", ".rtf"):
        to_word(WORK, folder / f"work{suffix}")
    return folder


@pytest.fixture
def document(exported):
    return read(exported / "work.docx")


def errors(data):
    return [str(one) for one in validate(data, layers={Layer.SYNTAX, Layer.DTD}) if one.severity == "error"]


def comes_back(document, *changes, notices=()):
    """The markup must be the original with just these replacements."""
    expected = WORK.data.decode()
    for old, new in changes:
        assert expected.count(old) == 1, old
        expected = expected.replace(old, new)
    returned = from_word(document, WORK)
    assert returned.data.decode() == expected
    assert [notice.code for notice in returned.notices] == list(notices)
    assert errors(returned.data) == []


@pytest.mark.parametrize("suffix", [".docx", ".rtf"])
def test_an_unchanged_file_gives_the_same_bytes(exported, suffix):
    comes_back(read(exported / f"work{suffix}"))


@pytest.mark.parametrize("source, target", [("docx", "docx"), ("rtf", "rtf"), ("docx", "odt")])
def test_saving_again_in_libreoffice_changes_nothing(exported, tmp_path, source, target):
    profile = f"-env:UserInstallation={(exported / 'profile').as_uri()}"
    command = [LIBREOFFICE.require(), profile, "--headless", "--convert-to", target, "--outdir", tmp_path]
    subprocess.run([*command, exported / f"work.{source}"], check=True, capture_output=True)
    resaved = read(tmp_path / f"work.{target}")
    assert resaved.keywords == read(exported / "work.rtf").keywords
    assert from_word(resaved, WORK).data == WORK.data


def test_the_proofreader_sees_named_styles_and_no_markup(document):
    shown = [(one.layout.style, one.text) for one in document.blocks[:4]]
    assert shown == [
        ("Page Number", "⟦7⟧"),
        ("heading 1", "Глава первая"),
        ("Prose", "Паромъ уже тихо отчалилъ, и Кузьма за⟦8⟧снулъ."),
        ("Prose", "Вода & вѣтеръ шумѣлъ всю ночь."),
    ]


def test_limits_are_told_before_the_export():
    assert [notice.code for notice in limits_of(WORK)] == ["formatting", "pb", "ref", "choice", "formula", "fw", "note"]


@pytest.mark.parametrize(
    "old, new, was, now",
    [
        ("лодка", "<баржа> & плотъ", "лодка", "&lt;баржа&gt; &amp; плотъ"),
        ("Кузьма", "Кузьмичъ", ">Кузьма<", ">Кузьмичъ<"),
        (
            "Кузьма",
            "старый Кузьма давно",
            '<persName ref="B/i#k">Кузьма</persName>',
            'старый <persName ref="B/i#k">Кузьма</persName> давно',
        ),
        ("отчалилъ", "отчалилъ прочь", "отчалилъ<", "отчалилъ прочь<"),
        ("снулъ", "дремалъ", "/>снулъ", "/>дремалъ"),
        ("Вода", "Волна", "Вода", "Волна"),
        ("дважды", "трижды", "дважды", "трижды"),
        ("Второе", "Иное", "Второе", "Иное"),
        ("Пѣшій", "Конный", "Пѣшій", "Конный"),
        ("x^2", "x^3", "x^2", "x^3"),
        (" ночь", "", ' <ref xml:id="r1" target="#p1">ночь</ref>', '<anchor xml:id="r1"/>'),
        ("пришла ", "пришла ⟦9⟧", "пришла ", 'пришла <pb n="9"/>'),
    ],
)
def test_changed_words_stay_in_their_elements(document, old, new, was, now):
    do.retype(document, old, new)
    comes_back(document, (was, now))


def test_type_is_added_and_taken_away(document):
    do.format_words(document, "и Кузьма за", bold=True)
    do.format_words(document, "тихо ", italic=False)
    do.format_words(document, "лодка", spaced=True, script="sup")
    comes_back(
        document,
        ('<hi rend="italic">тихо ', 'тихо <hi rend="italic">'),
        ("и <persName", '<hi rend="bold">и <persName'),
        ("</persName> за", "</persName> за</hi>"),
        ("лодка", '<hi rend="spaced sup">лодка</hi>'),
    )


def test_a_paragraph_split_inside_italics(document):
    do.split_before(document, "отчалилъ")
    comes_back(document, ("тихо отчалилъ", 'тихо</hi></p>\n<p><hi rend="italic">отчалилъ'))


def test_joined_paragraphs_keep_both_identifiers(document):
    do.join_next(document, "Паромъ")
    comes_back(
        document,
        ('снулъ.</p>\n<!-- сверено -->\n<p xml:id="p2">', "снулъ. "),
        ("</fw></p>", '</fw></p>\n<!-- сверено -->\n<anchor xml:id="p2"/>'),
    )


def test_a_deleted_paragraph_leaves_its_page_and_identifiers(document):
    do.delete(document, "Паромъ")
    line = BODY.splitlines()[3]
    comes_back(
        document, (line, '<anchor xml:id="p1"/><anchor xml:id="n1"/><pb n="8" break="no"/>'), notices=["note", "marker"]
    )


def test_a_deleted_speech_takes_its_element_along(document):
    do.delete(document, "Гость")
    do.delete(document, "Благодарю")
    comes_back(document, ("\n<sp>\n<speaker>Гость</speaker>\n<p>Благодарю покорно.</p>\n</sp>", ""))


def test_added_paragraphs_take_elements_from_their_styles(document):
    do.add_after(document, "Утромъ", typed("Утромъ же ушла."))
    do.add_after(document, "Рѣка", typed("Новый стихъ", "Verse"))
    do.add_after(document, "Садись", typed("Молчаніе.", "Stage Direction"))
    do.add_after(document, "домъ", typed("Послѣ стиховъ."))
    comes_back(
        document,
        ("лодка.</p>", "лодка.</p>\n<p>Утромъ же ушла.</p>"),
        ("зарю</l>", "зарю</l>\n<l>Новый стихъ</l>"),
        ("ближе.</p>", "ближе.</p>\n<stage>Молчаніе.</stage>"),
        ("домъ</l>\n</lg>", "домъ</l>\n</lg>\n<p>Послѣ стиховъ.</p>"),
    )


def test_a_new_speaker_starts_a_speech(document):
    do.add_after(document, "Садись", typed("Кузьма", "Speaker"))
    comes_back(document, ("ближе.</p>", "ближе.</p>\n</sp>\n<sp>\n<speaker>Кузьма</speaker>"))


def test_a_paragraph_made_a_heading_starts_a_fragment(document):
    do.restyle(document, "Утромъ", "heading 1")
    comes_back(document, ("<p>Утромъ пришла лодка.</p>", "</div>\n<div>\n<head>Утромъ пришла лодка.</head>"))


def test_a_lower_heading_nests(document):
    do.add_after(document, "Утромъ", typed("Пѣсня", "heading 2"))
    comes_back(document, ("лодка.</p>", "лодка.</p>\n<div>\n<head>Пѣсня</head>"), ("</div>", "</div>\n</div>"))


def test_restyling_renames_the_element(document):
    do.restyle(document, "Дальше", "Stage Direction")
    do.restyle(document, "Утромъ", "Verse")
    comes_back(
        document,
        ("<p>Дальше мелко.</p>", "<stage>Дальше мелко.</stage>"),
        ('<p>Утромъ пришла лодка.</p>\n<lg xml:id="s1">', '<lg xml:id="s1">\n<l>Утромъ пришла лодка.</l>'),
    )


def test_empty_paragraphs_part_stanzas(document):
    blocks, at = do.position(document, "камышомъ")
    blocks.insert(at, blocks.pop(at + 1))
    comes_back(document, ("камышомъ</l>\n</lg>\n<lg>", "камышомъ</l>"), ("зарю</l>", "зарю</l>\n</lg>\n<lg>"))


def test_a_moved_paragraph_keeps_its_markup(document):
    do.add_after(document, "Утромъ", do.delete(document, "Паромъ"))
    line = BODY.splitlines()[3]
    comes_back(document, (f"\n{line}", ""), ("лодка.</p>", f"лодка.</p>\n{line}"))


def test_a_paragraph_that_was_moved_and_edited_keeps_its_markup(document):
    do.add_after(document, "Утромъ", do.delete(document, "Паромъ"))
    do.retype(document, "уже", "давно уже")
    line = BODY.splitlines()[3]
    comes_back(document, (f"\n{line}", ""), ("лодка.</p>", f"лодка.</p>\n{line.replace('уже', 'давно уже')}"))


def test_moved_words_that_lose_their_markup_are_told(document):
    do.retype(document, ", и Кузьма", "")
    do.retype(document, "Дальше мелко.", "Дальше мелко, Кузьма.")
    name = ', и <persName ref="B/i#k">Кузьма</persName>'
    comes_back(document, (name, ""), ("мелко.", "мелко, Кузьма."), notices=["markup"])


def edited(tmp_path, body, edit):
    work = WorkMarkup(skeleton("Т", body).encode())
    to_word(work, tmp_path / "w.rtf")
    edit(document := read(tmp_path / "w.rtf"))
    returned = from_word(document, work)
    assert errors(returned.data) == []
    return returned.data.decode().split("<body>\n")[1].split("\n</body>")[0], [one.code for one in returned.notices]


def test_a_stanza_that_opens_with_lost_lines_comes_back_whole(tmp_path):
    body = "<lg><l>Рѣка</l></lg>\n<lg><l><gap/></l><l>Заря</l></lg>"
    assert edited(tmp_path, body, lambda document: None) == (body, [])


def test_a_moved_speech_keeps_its_attributes(tmp_path):
    first, *others = [
        f'<sp xml:id="s{at}" who="#s{at}">\n<speaker>{name}</speaker>\n<p>Такъ сказалъ {name}.</p>\n</sp>'
        for at, name in enumerate(["Гость", "Хозяинъ", "Кузьма"])
    ]

    def move(document):
        document.blocks = document.blocks[2:] + document.blocks[:2]

    assert edited(tmp_path, "\n".join([first, *others]), move) == ("\n".join([*others, first]), [])


READINGS = [
    "<sic>ветир</sic>",
    "<orig>ветир</orig>",
    "<choice><corr>ветер</corr><sic>ветир</sic></choice>",
    '<choice><orig>ве<hi rend="bold">т</hi>ир</orig><reg>ветер</reg></choice>',
    '<app><rdg wit="#a">ветир</rdg><rdg wit="#b">ветер</rdg></app>',
]


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("typed_word", ["ватир", "ветирок", "поветир", "шум", "вет ир"])
def test_a_sources_reading_is_never_overwritten(tmp_path, reading, typed_word):
    body = f"<p>Всю ночь {reading} дул с реки.</p>"
    comment = f'<note type="comment">Changed in Word to “{typed_word}”.</note>'
    result = edited(tmp_path, body, lambda document: do.retype(document, "ветир", typed_word))
    assert result == (body.replace(reading, reading + comment), ["reading"])


def test_a_reading_outlives_deleting_splitting_and_a_correction_that_it_has_already(tmp_path):
    body = f"<p>Всю ночь {READINGS[2]} дул с реки.</p>"
    assert edited(tmp_path, body, lambda document: do.retype(document, "ветир", "ветер")) == (body, ["reading"])
    deleted, _ = edited(tmp_path, body, lambda document: do.retype(document, "ветир", ""))
    assert deleted == body.replace("</choice>", '</choice><note type="comment">Deleted in Word.</note>')
    assert READINGS[2] in edited(tmp_path, body, lambda document: do.split_before(document, "тир"))[0]


def test_the_editions_own_reading_and_the_words_beside_a_sources_can_be_changed(tmp_path):
    body = "<p>Всю <app><lem>ночь</lem><rdg>тьму</rdg></app> <sic>ветир</sic> дул с реки.</p>"

    def edit(document):
        do.retype(document, "ночь", "нощь")
        do.retype(document, " дул", ", злой, дул")

    assert edited(tmp_path, body, edit) == (body.replace("ночь", "нощь").replace(" дул", ", злой, дул"), [])


def test_another_text_is_refused_but_a_new_spelling_or_a_part_is_not(document):
    other = "Счёт за дрова и керосин, отпущенные лавкою купца в течение зимы, просим оплатить до первого марта. "
    for count in (1, 4):
        with pytest.raises(AnotherText):
            from_word(Document([typed(other)] * count), WORK)
    assert "керосин" in from_word(Document([typed(other)]), WORK, force=True).data.decode()
    for run in (run for one in paragraphs(document.blocks) for run in one.inlines if isinstance(run, Run)):
        run.text = run.text.replace("ѣ", "е").replace("ъ", "")
    assert "Вода &amp; ветер" in from_word(document, WORK).data.decode()
    del document.blocks[3:]
    assert "Вода" not in from_word(document, WORK).data.decode()


def test_pages_move_are_renumbered_and_cannot_be_deleted(document):
    do.retype(document, "⟦8⟧", "")
    do.retype(document, "всю", "⟦8⟧всю")
    do.retype(document, "⟦7⟧", "⟦6⟧")
    page = '<pb n="8" break="no"/>'
    comes_back(document, (page, ""), ("всю", f"{page}всю"), ('n="7"', 'n="6"'), notices=["page"])


def test_a_deleted_page_line_is_put_back(document):
    do.delete(document, "⟦7⟧")
    comes_back(document, notices=["marker"])


def test_notes_comments_and_line_breaks_are_added(document):
    do.insert_after(document, "лодка", Note([typed("Плоскодонка.", "footnote text")], mark="**"))
    do.insert_after(document, "мелко", Note([Paragraph([Run("Такъ?")])], "comment", author="Первый корректор"))
    do.insert_after(document, "Благодарю ", LineBreak())
    do.add_after(document, "дважды", typed("Въ день.", "footnote text"))
    comes_back(
        document,
        ("лодка", 'лодка<note place="foot" n="**">Плоскодонка.</note>'),
        ("мелко", 'мелко<note type="comment" resp="Первый_корректор">Такъ?</note>'),
        ("Благодарю ", "Благодарю <lb/>"),
        ("Онъ", "<p>Онъ"),
        ("</hi>.</note>", "</hi>.</p><p>Въ день.</p></note>"),
    )


def test_table_cells_are_filled_and_rows_added(document):
    table = next(block for block in document.blocks if isinstance(block, Table))
    table.rows[1][1].blocks = [typed("грошъ", "Table Text")]
    table.rows.append([Cell([typed("Возъ", "Table Text")]), Cell()])
    comes_back(document, ("<cell/></row>", "<cell>грошъ</cell></row>\n<row><cell>Возъ</cell><cell/></row>"))


def test_what_does_not_come_back_is_told(document):
    paragraph, start, _ = do.select(document, "лодка")
    paragraph.inlines[start].link = "https://example.org/"
    do.restyle(document, "Дальше", "Epigraph")
    comes_back(document, notices=["link", "style"])


def test_the_encoding_and_line_ends_of_the_source_are_kept(tmp_path):
    text = skeleton("Т", "<p>Раз два</p>").replace("UTF-8", "windows-1251").replace("\n", "\r\n")
    work = WorkMarkup(text.encode("cp1251"))
    to_word(work, tmp_path / "w.rtf")
    document = read(tmp_path / "w.rtf")
    do.add_after(document, "Раз", typed("Лѣсъ"))
    expected = text.replace("два</p>", "два</p>\r\n<p>Л&#x463;съ</p>")
    assert from_word(document, work).data == expected.encode("cp1251")


EDITS = st.tuples(
    st.sampled_from(["type", "erase", "bold", "split", "join", "delete", "add", "style"]),
    st.integers(0, 99),
    st.integers(0, 60),
)


@given(st.lists(EDITS, min_size=1, max_size=6))
def test_any_edits_keep_the_words_identifiers_and_pages(exported, edits):
    document = read(exported / "work.rtf")
    for edit, which, offset in edits:
        do.at_random(document, edit, which, offset)
    returned = from_word(document, WORK)
    assert "differs" not in [notice.code for notice in returned.notices]
    assert validate(returned.data, layers={Layer.SYNTAX}) == []
    for kept in ('"one"', '"p1"', '"p2"', '"n1"', '"r1"', '"s1"', '"7.png"', 'break="no"', "<!-- сверено -->"):
        assert returned.data.decode().count(kept) == 1, kept
