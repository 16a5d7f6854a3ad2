"""From placed words to the document, without any image."""

import pytest

from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Note, PageBreak, Paragraph, RunningHead, Table
from izvod.pipelines.ocr.assembly.assembler import Assembler
from izvod.pipelines.ocr.assembly.book_evidence import BookEvidence
from izvod.pipelines.ocr.assembly.footnotes import cut_calls, footnotes_in
from izvod.pipelines.ocr.assembly.page_numbers import check_numbers
from izvod.pipelines.ocr.assembly.paragraphs import ParagraphBuilder
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.layout.line_roles import assign_roles
from izvod.pipelines.ocr.layout.reading_order import arrange
from izvod.pipelines.ocr.record import Box
from tests.pipelines.ocr.drawing import line, page
from tests.pipelines.readers.samples import inlines

FULL = "и дорога шла всё дальше через поле к старому мосту"


def full(text, row, left=100):
    return line(text, row, left, 600)


def filler(*rows):
    return [full(FULL, row) for row in rows]


def bind(*pages):
    lexicon = Lexicon()
    evidence = BookEvidence(lexicon)
    for each in pages:
        each.lines = arrange(each.lines, each.pictures, each.rules)
        assign_roles(each)
        evidence.add(each)
    assembler = Assembler(lexicon, evidence.vocabulary)
    for place, each in enumerate(pages):
        evidence.revise(place, each)
        assembler.add(each)
    return assembler.document


def texts(document):
    return [block.text for block in document.blocks if isinstance(block, Paragraph) and block.text]


def test_a_paragraph_and_a_word_go_on_across_a_page_and_its_furniture():
    first = page(
        full("Лодка стояла у самого берега реки,", 0, 130),
        *filler(1, 2),
        full("где нас давно уже поджидал старый пере-", 3),
        line("возчикъ", 4, 530),
        line("— 11 —", 6, 320),
    )
    second = page(
        line("12", 0),
        line("ПЕРЕПРАВА", 0, 300),
        line("возчик с сыном.", 2),
        full("Потом мы поплыли по течению", 3, 130),
        *filler(4, 5),
    )
    document = bind(first, second)
    assert texts(document)[0].endswith("старый перевозчик с сыном.")
    assert texts(document)[1].startswith("Потом")
    assert [(each.label, each.in_word) for each in inlines(document, PageBreak)] == [("11", False), ("12", True)]
    heads = [(block.place, block.blocks[0].text) for block in document.blocks if isinstance(block, RunningHead)]
    assert heads == [("bottom", "возчикъ"), ("top", "ПЕРЕПРАВА")]


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [
        ("кто", "то", True),
        ("какой", "нибудь,", True),
        ("из", "за", True),
        ("по", "моему", True),
        ("Санкт", "Петербург", True),
        ("тёмно", "вишнёвый", True),
        ("пере", "возчик", False),
        ("мес", "то", False),
        ("Квадри", "льонск", False),
    ],
)
def test_which_hyphens_stay(before, after, kept):
    assert ParagraphBuilder(Lexicon(), {}).keeps_hyphen(before, after) == kept


def test_verse_keeps_its_lines_and_stanzas():
    rows = ["Плывёт паром по тихой речке,", "Скрипит канат,", "", "Сидит старуха на крылечке", "И ждёт внучат."]
    verse = [line(text, row, 130 if len(text) < 16 else 100) for row, text in enumerate(rows, 2) if text]
    document = bind(page(line("ПАРОМ", 0, 210), *verse, line("1909", 8, 340)))
    lines = [block for block in document.blocks if block.layout.style == "Verse"]
    assert [each.text for each in lines] == [text for text in rows if text]
    assert [bool(each.layout.left_indent) for each in lines] == [False, True, False, True]
    assert [bool(each.layout.space_before) for each in lines[1:]] == [False, True, False]
    assert (document.blocks[0].layout.align, document.blocks[-1].layout.align) == ("center", "right")
    assert inlines(document, PageBreak)[0].label == ""


def test_a_dialogue_is_prose():
    speeches = ["— Далеко ли до моста?", "— Версты две.", "— А паром ходит?"]
    document = bind(
        page(*filler(0, 1), line("и кончилась.", 2), *(line(text, row, 130) for row, text in enumerate(speeches, 3)))
    )
    assert texts(document)[1:] == speeches
    assert {block.layout.style for block in document.blocks} == {""}


def test_footnotes_stand_at_their_calls_and_go_on_overleaf():
    rule = [Box(100, 100 + 6 * 26, 250, 102 + 6 * 26)]
    first = page(
        *filler(0, 1),
        full("у реки1) стоял дом, а за домом2), как всегда, сад", 2),
        *filler(3, 4),
        line("1) Это Ока.", 7, size=8),
        line("2) Он сгорел в том же го-", 8, size=8),
        rules=rule,
    )
    second = page(*filler(0, 1, 2, 3, 4), line("ду, осенью.", 7, size=8), rules=rule)
    document = bind(first, second)
    notes = [(note.mark, note.blocks[0].text) for note in inlines(document, Note)]
    assert notes == [("1", "Это Ока."), ("2", "Он сгорел в том же году, осенью.")]
    assert "у реки стоял дом, а за домом, как всегда" in texts(document)[0]
    assert "реки1)" in first.text


def test_a_footnote_without_its_call_is_kept_and_reported():
    document = bind(page(*filler(0, 1, 2, 3, 4), line("*) Это Ока.", 7, size=8)))
    assert [note.blocks[0].text for note in inlines(document, Note)] == ["Это Ока."]
    assert [notice.code for notice in document.notices] == ["note-uncalled"]


def raised(row, *texts):
    for word in row.words:
        word.raised = word.text in texts
    return row


def called(document):
    """The first paragraph, with each note's mark in braces at its place."""
    parts = document.blocks[0].inlines
    return "".join(f"{{{one.mark}}}" if isinstance(one, Note) else getattr(one, "text", "") for one in parts)


@pytest.mark.parametrize(
    ("printed", "high", "placed", "doubts"),
    [
        ("у реки ( 1 ), за садом (2); тут", (), "у реки{1}, за садом{2}; тут", []),
        ("стой! у реки (1 за садом (2).", ("стой!",), "стой! у реки{1} за садом{2}.", []),
        ("у реки (*), за садом (2); тут", (), "у реки (*),{1} за садом{2}; тут", ["(*),"]),
        ("стой! у реки° за садом2 тут", ("стой!", "реки°"), "стой! у реки°{1} за садом{2} тут", ["реки°"]),
        ("так 1) у реки1) за садом 2 тут", ("реки1)", "2"), "так 1) у реки{1} за садом{2} тут", []),
    ],
)
def test_only_a_note_s_own_mark_is_cut_out_and_an_unsure_call_is_a_doubt(printed, high, placed, doubts):
    notes = [line("( 1 ) Это Ока.", 7, size=8), line("12) Он вырублен.", 8, size=8)]
    record = page(*filler(0, 1), raised(full(printed, 2), *high), *filler(3, 4), *notes)
    document = bind(record)
    assert placed in called(document)
    assert [word.text for word in record.words() if word.doubtful] == doubts
    assert [notice.code for notice in document.notices] == ["note-unsure"] * len(doubts)


def test_notes_whose_small_figures_were_misread_follow_the_order_of_the_calls():
    notes = footnotes_in([line("() Первая.", 5), line("(2) Вторая.", 6), line("(3) Третья.", 7)])
    marks = [note.mark for note in notes]
    calls = cut_calls([line("паром() и мост(*) у села(2).", 0)], marks)
    assert marks == ["1", "2", "3"]
    assert [(call.word.text, call.is_sure) for call in calls] == [
        ("паром()", False),
        ("мост(*)", False),
        ("села(2).", False),
    ]


def test_heads_and_signatures_stay_on_their_pages_in_a_paragraph_that_spans_several():
    def leaf(number, last):
        head = [line(str(number), 0), line("ПЕРЕПРАВА", 0, 300)]
        return page(*head, *filler(2, 3, 4, 5), full(last, 6), line(f"А {number - 10}", 8, 330), scan=f"{number}.png")

    markup = mark(bind(leaf(12, FULL), leaf(13, FULL + " дорог-"), leaf(14, FULL))).markup
    head = '<fw place="top">ПЕРЕПРАВА</fw>'
    assert f'мосту <fw place="bottom">А 2</fw><pb n="13" facs="13.png"/>{head}и дорога' in markup
    assert f'мосту <fw place="bottom">А 3</fw>дорог<pb n="14" facs="14.png" break="no"/>и{head} дорога' in markup


def cells(document):
    (table,) = (block for block in document.blocks if isinstance(block, Table))
    return [["".join(block.text for block in cell.blocks) for cell in row] for row in table.rows]


def pieces(rows, lefts, first):
    placed = enumerate(rows, first)
    return [line(text, row, left) for row, texts in placed for text, left in zip(texts, lefts, strict=True) if text]


def test_aligned_rows_make_a_table_between_its_paragraphs():
    rows = [
        ["ГОРОДЪ", "ЛѢТО", "ЗИМА"],
        ["Томск", "1 р. 20 к.", "90 к."],
        ["Канск", "", "40 к."],
        ["Омск", "2 р.", "3 р."],
    ]
    document = bind(page(*filler(0, 1), *pieces(rows, (100, 300, 500), 2), *filler(6, 7)))
    assert cells(document) == rows
    assert [type(block) for block in document.blocks] == [Paragraph, Table, Paragraph]


def test_rules_part_a_table_s_cells_and_join_their_lines():
    rows = [["Село", "Чем оно известно"], ["Горки", "Там строят пре-"], ["", "красные лодки"], ["Лужки", "Ярмаркой"]]
    level = [Box(95, 94 + 26 * row, 400, 96 + 26 * row) for row in (2, 3, 5, 6)]
    upright = [Box(x, 146, x + 2, 252) for x in (95, 155, 398)]
    document = bind(page(*filler(0, 1), *pieces(rows, (100, 162), 2), rules=level + upright))
    assert cells(document) == [rows[0], ["Горки", "Там строят прекрасные лодки"], rows[3]]


def test_a_rule_between_two_columns_of_prose_makes_no_table():
    rows = [["и дорога шла всё дальше", "через поле к старому мосту"]] * 6
    document = bind(page(*pieces(rows, (100, 360), 0), rules=[Box(100, 90, 620, 92), Box(344, 92, 346, 260)]))
    assert not any(isinstance(block, Table) for block in document.blocks)


def test_words_in_the_margin_become_a_note():
    document = bind(page(*filler(*range(7)), line("О старом", 2, 5), line("мосте.", 3, 5)))
    assert [(note.kind, note.blocks[0].text) for note in inlines(document, Note)] == [("margin", "О старом мосте.")]


def test_the_end_of_a_verse_turned_over_is_no_marginal_note():
    rows = [line("Плывёт паром по тихой речке,", row) for row in range(6)]
    document = bind(page(*rows, line("Сидит старуха на крылечке и ждёт", 6), line("внучат.", 7, 370), line("Конец", 8)))
    assert not inlines(document, Note)


def test_a_running_head_is_known_by_coming_again():
    document = bind(*(page(line("Записки перевозчика", 0, 250), *filler(2, 3, 4, 5)) for _ in range(3)))
    assert sum(isinstance(block, RunningHead) for block in document.blocks) == 3
    assert len(texts(document)) == 1


def test_a_name_misread_once_follows_the_rest_of_the_book():
    record = page(*(line("Квадрильонск стоит", row) for row in range(3)), line("Квадрильоиск спит", 3))
    word = record.lines[3].words[0]
    word.confidence, word.rivals = 0.4, ["Квадрильонск"]
    bind(record)
    assert (word.text, word.corrections[0].why, word.rivals) == ("Квадрильонск", "book", ["Квадрильоиск"])


@pytest.mark.parametrize(
    ("read", "labels", "remarks"),
    [
        ("5,6,,8,9", "5,6,7,8,9", {}),
        ("35,36,87,38,39", "35,36,37,38,39", {2: "page-misread"}),
        ("5,6,9,10", "5,6,9,10", {2: "page-gap"}),
        ("5,6,6,7", "5,6,6,7", {2: "page-repeat"}),
        ("5,6,,,7,8", "5,6,,,7,8", {}),
        ("ix,x,1,2", "ix,x,1,2", {}),
    ],
)
def test_page_numbers_are_checked_against_each_other(read, labels, remarks):
    numbering = check_numbers(read.split(","))
    assert numbering.labels == labels.split(",")
    assert {place: code for place, (code, _) in numbering.remarks.items()} == remarks


def test_a_number_between_ornaments_does_not_break_the_paragraph():
    head = line("бъ 13 %о", 0, 310)
    for word in head.words:
        word.confidence = 0.3
    document = bind(page(*filler(0, 1, 2)), page(head, *filler(2, 3, 4, 5, 6)))
    assert len(texts(document)) == 1
    assert inlines(document, PageBreak)[1].label == "13"


def test_a_title_page_keeps_its_lines_apart():
    rows = ["ЗАПИСКИ", "старого перевозчика, им самим писанные", "часть первая", "в губернской типографии"]
    document = bind(page(*(line(text, 2 * row, 350 - 5 * len(text)) for row, text in enumerate(rows))))
    assert [(block.text, block.layout.align) for block in document.blocks] == [(text, "center") for text in rows]


def test_text_runs_round_a_picture_and_its_caption():
    narrow = [full("и дорога шла всё дальше к", row, 350) for row in range(5)]
    document = bind(
        page(*narrow, line("Старый мост", 4, 160, size=8), *filler(5, 6, 7), pictures=[Box(100, 100, 320, 195)])
    )
    assert [(block.layout.style, block.text[:11]) for block in document.blocks] == [
        ("", "и дорога шл"),
        ("", ""),
        ("Caption", "Старый мост"),
    ]


def test_the_numbers_of_a_table_of_contents_are_not_the_page_s():
    rows = [(line("Глава о переправе", row), line(str(10 + row), row, 580)) for row in range(5)]
    document = bind(page(*(piece for row in rows for piece in row)))
    assert inlines(document, PageBreak)[0].label == ""
    assert texts(document) == [f"Глава о переправе {number}" for number in range(10, 15)]
