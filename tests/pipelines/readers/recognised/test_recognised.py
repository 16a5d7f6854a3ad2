"""Word files as FineReader writes them. All the texts are invented."""

import pytest

from izvod.pipelines.automark.marker import mark
from tests.pipelines.automark.documents import checked, source, texts
from tests.pipelines.readers.docx.test_docx import field, para, run
from tests.pipelines.readers.samples import codes, docx_file, escaped

TEXT = "Паромъ отошелъ на разсвѣтѣ, когда туманъ еще лежалъ надъ водою, и никто не сказалъ ни слова до середины рѣки."
STYLES = '<w:style w:styleId="b"><w:name w:val="Body text (2)"/></w:style>'
DASHES = (
    '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="bullet"/><w:lvlText w:val="—"/></w:lvl>'
    '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
)
ITEM = '<w:numPr><w:numId w:val="1"/></w:numPr>'
BREAK = '<w:r><w:br w:type="page"/></w:r>'
CALL = '<w:r><w:footnoteReference w:id="{}"/></w:r>'.format


def lines(*printed, properties=""):
    return para("<w:r><w:br/></w:r>".join(map(run, printed)), properties)


def box(text, left=0, top=0):
    shape = f'<x:shape style="margin-left:{left}pt;margin-top:{top}pt"><w:txbxContent>{para(text)}</w:txbxContent>'
    return f"<w:r><w:pict>{shape}</x:shape></w:pict></w:r>"


def footnotes(*notes):
    return "".join(f'<w:footnote w:id="{at}">{para(text)}</w:footnote>' for at, text in enumerate(notes, 1))


def section(start, header="header"):
    reference = f'<w:headerReference w:type="default" r:id="{header}"/>'
    return f'<w:sectPr>{reference}<w:pgNumType w:start="{start}"/></w:sectPr>'


@pytest.fixture
def book(opened):
    """The markup and the notices of a recognised book with these pages, after two empty leaves."""

    def read(*pages, **parts):
        leaves = para("", '<w:pStyle w:val="b"/><w:sectPr/>') * 2
        starred = '<w:sectPr><w:footnotePr><w:numFmt w:val="chicago"/></w:footnotePr></w:sectPr>'
        result = mark(opened(docx_file(leaves + para(BREAK).join(pages) + starred, styles=STYLES, **parts)))
        return checked(result.markup), {notice.code: notice.message for notice in result.notices}

    return read


@pytest.fixture
def ordinary(opened):
    return lambda body, **parts: checked(mark(opened(docx_file(body, **parts))).markup)


def test_lines_of_prose_and_cut_words_are_joined(book):
    printed = ["Отошли отъ бере-", "га, какъ-", "будто кто-", "нибудь гналъ 5-", "го числа по рѣ\xadкѣ и", "озе- ру."]
    text, notices = book(lines(*printed))
    assert texts(text, "//body//p") == ["Отошли отъ берега, какъ-будто кто-нибудь гналъ 5-го числа по рѣкѣ и озеру."]
    assert not text.xpath("//lb") and "3" in notices["words-joined"]


def test_line_ends_that_may_be_verse_are_kept(book):
    stanza = ["Надъ тихой заводью туманъ,", "Паромъ качается у свай,", "И спитъ уста\xadлый капитанъ,", "И снится май."]
    assert texts(book(lines(*stanza))[0], "//l") == [line.replace("\xad", "") for line in stanza]


def test_an_ordinary_file_keeps_its_line_breaks_unless_they_cut_justified_prose(ordinary):
    justified = '<w:jc w:val="both"/>'
    text = ordinary(
        lines("Отошли отъ бере-", "га поутру и", "плыли весь день.", properties=justified)
        + lines(TEXT, "по\xadтомъ пристали.", properties=justified)
    )
    assert texts(text, "body/p[1]") == ["Отошли отъ берега поутру и плыли весь день."]
    assert source(text, "body/p[2]") == f"<p>{TEXT}<lb/>по\xadтомъ пристали.</p>"


def test_dashed_items_are_dialogue_only_if_they_read_as_speech(ordinary):
    speech = para("Далеко ли до парома?", ITEM) + para("Версты три.", ITEM)
    things = para("хлеб;", ITEM) + para("соль.", ITEM)
    text = ordinary(speech + para("Взяли с собой:") + things, numbering=DASHES)
    assert texts(text, "//body//p") == ["— Далеко ли до парома?", "— Версты три.", "Взяли с собой:"]
    assert texts(text, "//item") == ["хлеб;", "соль."]
    assert len(ordinary(para("Первый пункт.", ITEM) * 3, numbering=DASHES).xpath("//item")) == 3


def test_pages_are_numbered_from_their_sections(ordinary):
    header = para(field("PAGE", run("#")) + run(" Смѣсь."))
    text = ordinary(
        "".join(para(TEXT, section(start)) for start in (34, 35, 36)) + para(TEXT) + section(37), header=header
    )
    assert (texts(text, "//pb/@n"), texts(text, "//fw")) == (["34", "35", "36", "37"], ["Смѣсь."] * 4)


def test_the_sections_of_an_ordinary_file_give_no_page_numbers(ordinary):
    body = para(TEXT, section(1)) + para(TEXT, section(1)) + para(TEXT) + section(40)
    assert not ordinary(body, header=para(field("PAGE", run("2")))).xpath("//pb/@n")


def test_misread_and_missing_numbers_are_counted_and_told_and_pagination_restarts(book):
    read = ["31", "32", "S3", "54", "55", "36", "", "2", "3", "4"]
    text, notices = book(*(para((box(number) if number else "") + run(TEXT)) for number in read))
    assert texts(text, "//pb/@n")[-10:] == ["31", "32", "33", "34", "35", "36", "1", "2", "3", "4"]
    assert "33–35, 1." in notices["page-inferred"]
    assert texts(text, "//fw") == ["S3", "54", "55"]


def test_running_heads_and_signature_marks_leave_the_sentence_whole(book):
    text, _ = book(
        para("11\tСловесность.") + para(f"{TEXT} Отошли отъ бере-") + para("Т. IX. — Отд. I.\t4"),
        para("Слоеесностъ.") + para(box("12") + run(f"га. {TEXT[:-1]}, и")),
        para("13") + para("Словесность.") + para("всѣ молчали."),
    )
    assert texts(text, "//fw[@place='top']") == ["Словесность.", "Слоеесностъ.", "Словесность."]
    assert texts(text, "//fw[@place='bottom']") == ["Т. IX. — Отд. I. 4"]
    assert len(text.xpath("//body//p")) == 1
    assert '</fw>бере<pb n="12" break="no"/>га<fw' in source(text, "//body//p")


def test_a_verse_or_a_speaker_that_opens_a_page_is_no_running_head(book):
    verses = ["Надъ тихой заводью туманъ.", "Паромъ качается у свай.", "И спитъ усталый капитанъ.", "И снится май."]
    scene = "".join(para(name) + para(TEXT) for name in ["Лоцманъ.", "Шкиперъ."] * 3)
    for openings in (map(para, verses), [scene] * 4):
        text, _ = book(*(para(str(number)) + opening + para(TEXT) for number, opening in enumerate(openings, 21)))
        assert texts(text, "//pb/@n")[-4:] == ["21", "22", "23", "24"] and not text.xpath("//fw")


def test_a_word_cut_at_a_misread_hyphen_or_a_repeated_quotation_mark_is_joined(book):
    text, _ = book(lines("«Отошли отъ бере-", "«га и стано*", "вились въ рядъ—", "одинъ за другимъ.»"))
    assert texts(text, "//body//p") == ["«Отошли отъ «берега и становились въ рядъ— одинъ за другимъ.»"]


def test_columns_in_text_boxes_are_read_in_order(book):
    first, second = f"{TEXT} {TEXT} Такъ началось.", f"{TEXT} {TEXT} Такъ кончилось."
    text, _ = book(para(box(second, left=180) + run(first)) + para(TEXT), para(box(first) + run(second)))
    assert texts(text, "//body//p") == [first, TEXT, second, first, second]


def test_notes_go_to_their_calls_however_the_stars_were_read(book):
    text, notices = book(
        para(run(f"{TEXT} Лоцманъ (") + CALL(1) + run(") и шкиперъ (”) ждали у пере") + CALL(2) + run("правы.")),
        para(f"{TEXT} Паромъ (’) стоялъ.") + para("{*) Старый паромъ.") + para("(“) Знакъ пропалъ."),
        footnotes=footnotes("Имя забыто.", "(**) Тоже."),
    )
    assert source(text, "body/p[1]").endswith(
        'Лоцманъ<note place="foot" n="*">Имя забыто.</note> и шкиперъ<note place="foot" n="**">Тоже.</note> '
        "ждали у переправы.</p>"
    )
    assert texts(text, "body/p[2]/note") == ["Старый паромъ.", "Знакъ пропалъ."]
    assert "Знакъ пропалъ" in notices["note-untied"] and "Старый" not in notices["note-untied"]


def test_a_note_goes_on_from_page_to_page(book):
    text, _ = book(
        para(run(f"{TEXT} (") + CALL(1) + run(")")),
        para(run(f"{TEXT} (") + CALL(2) + run(" ") + CALL(3) + run(")")),
        footnotes=footnotes("Имя его за-", "быто.", "Другая."),
    )
    assert texts(text, "//note") == ["Имя его забыто.", "Другая."]


def test_only_type_that_means_something_is_kept(book):
    body = run(TEXT, "<w:b/>") + run(" Гра") + run("ф", "<w:smallCaps/>") + run("ъ ") + run("молчалъ", "<w:i/>")
    text, _ = book(para(run("ПЕРЕПРАВА.", "<w:b/>"), '<w:jc w:val="center"/>') + para(body))
    assert source(text, "(//body//p)[last()]") == f'<p>{TEXT} Графъ <hi rend="italic">молчалъ</hi></p>'
    assert "bold" in source(text, "body")


def test_rtf_comes_out_alike(opened):
    def page(number, words):
        header = r"{\header{\shp{\*\shpinst{\shptxt{\field{\*\fldinst PAGE}{\fldrslt 1}} Смесь.\par}}}}"
        return rf"\sectd\pgnrestart\pgnstarts{number}{header}\pard {words}\par"

    pages = [
        page(7, r"Отошли от бере-\line га и от при\-стани."),
        page(8, r"{\listtext —\tab}\ls1 Куда?"),
        page(9, "Да."),
    ]
    data = r"{\rtf1\ansi\ansicpg1251 " + escaped(r"\sect".join(pages)) + "}"
    text = checked(mark(opened(data.encode())).markup)
    assert (texts(text, "//pb/@n"), texts(text, "//fw")) == (["7", "8", "9"], ["Смесь."] * 3)
    assert texts(text, "//body//p") == ["Отошли от берега и от пристани.", "— Куда?", "Да."]


def test_a_text_box_that_was_lost_when_the_rtf_was_saved_is_told(opened):
    assert codes(opened(rb"{\rtf1 a{\field{\*\fldinst SHAPE }{\fldrslt}}\par}")) == ["object"]
