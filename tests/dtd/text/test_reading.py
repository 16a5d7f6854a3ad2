import pytest

from izvod.dtd.text.edits import applied
from izvod.dtd.text.elements import MODERNISED, PRINTED
from izvod.dtd.text.reading_text import ReadingText, one_line
from izvod.dtd.text.views import EVERYTHING, IN_ORDER, MAIN_TEXT, ReadingView

CHOICES = (
    "<p>Шёл <choice>\n <reg>с</reg>\n <orig>\n  съ\n </orig>\n</choice>\n "
    "<choice><sic>пим</sic><corr>ним</corr></choice> "
    '<app><lem>домой</lem><rdg wit="#A #B">назад</rdg></app></p>'
)


@pytest.mark.parametrize(
    ("markup", "view", "text"),
    [
        ("<p>Па<hi>ром</hi><note>Плот.</note> уже</p>\n<p>ушёл</p>", EVERYTHING, "Паром уже\nушёл\0Плот."),
        ("<p>Паром<note>Плот.</note> уже</p>", IN_ORDER, "Паром [Плот.] уже"),
        ("<p>Паром <note>Плот.</note> уже</p>", MAIN_TEXT, "Паром уже"),
        ("<teiHeader><title>Имя<note>а</note></title></teiHeader><p>Текст</p>", EVERYTHING, "Текст"),
        ("<teiHeader><title>Имя</title></teiHeader><p>Текст</p>", ReadingView(header=True), "Имя\nТекст"),
        (CHOICES, EVERYTHING, "Шёл съ ним домой\0с\0пим\0назад"),
        (CHOICES, ReadingView(sides=PRINTED), "Шёл съ пим домой\0с\0ним\0назад"),
        (CHOICES, ReadingView(sides=MODERNISED, witness="B"), "Шёл с ним назад\0съ\0пим\0домой"),
        ("<p>а <app><rdg>б</rdg></app> в</p>", MAIN_TEXT, "а в"),
        ('<p>бе \n<pb n="2" break="no"/><fw>12</fw>\n рег<lb/>реки</p>', MAIN_TEXT, "берег\nреки"),
        ("<p>а<formula>x^2</formula>б<gap/>&amp;&own;</p>", EVERYTHING, "а\ufffcб\ufffc&\ufffc\0x^2"),
        ('<p>а<ref type="note">1</ref><note type="comment">зачем</note> б</p>', MAIN_TEXT, "а б"),
        ("<l>Да<stage>встаёт</stage>, «<quote>нет</quote>»</l>", MAIN_TEXT, "Да встаёт, «нет»"),
        ("<bibl>Один.</bibl>\n<bibl>Два.</bibl>", MAIN_TEXT, "Один.\nДва."),
        ("<p>а  б<!-- в --><![CDATA[<г>]]></p>", MAIN_TEXT, "а  б<г>"),
        ("<p>а<note>б</p><p>в <hi</p></div>", EVERYTHING, "а\nв \0б"),
    ],
)
def test_the_reading_text(markup, view, text):
    assert ReadingText(markup.encode(), view=view).text == text


@pytest.mark.parametrize(
    ("markup", "old", "new", "result"),
    [
        ("<p>Паром<note>а</note> уже</p>", "Паром уже", "Плот ещё", "<p>Плот<note>а</note> ещё</p>"),
        ("<p>тихий <hi>Дон</hi>\n течёт</p>", "тихий Дон течёт", "Дон & шумит", "<p><hi>Дон</hi>\n &amp; шумит</p>"),
        ("<p>бе<pb/>регъ</p>", "берегъ", "берег", "<p>бе<pb/>рег</p>"),
        ("<l>раз</l><l>два</l>", "раз\nдва", "раз три", "<l>раз</l><l>три</l>"),
        ("<p>пол <note>а</note> года</p>", "пол года", "полгода", "<p>пол<note>а</note>года</p>"),
        ('<p>а ту<pb break="no"/>манъ б</p>', "туманъ", "лёд", "<p>а лёд<pb/> б</p>"),
        ('<p>а ту<pb break="no"/>манъ б</p>', "туманъ", "туман", '<p>а ту<pb break="no"/>ман б</p>'),
        ("<p>а<gap/>б</p>", "а\ufffcб", "в", "<p>в<gap/></p>"),
    ],
)
def test_a_replacement_keeps_the_tags(markup, old, new, result):
    reading = ReadingText(markup.encode())
    first = reading.text.index(old)
    assert applied(markup.encode(), reading.replace(first, first + len(old), new)).decode() == result


def test_places_map_both_ways():
    data = CHOICES.encode()
    reading = ReadingText(data)
    for word in ("съ", "ним", "назад"):
        first = reading.text.index(word)
        start, end = reading.span(first, first + len(word))
        assert data[start:end].decode() == word
        assert (reading.index_at(start), reading.index_at(end - 2)) == (first, first + len(word) - 1)
    assert reading.elements_around(first, first + 1) == {"p", "app", "rdg"}
    assert one_line(data) == "Шёл съ ним домой"


@pytest.mark.parametrize(
    ("old", "new", "names"),
    [("съ ним", "съ нею", set()), ("съ ним", "со мной", {"orig"}), ("пим", "пима", {"sic"}), ("назад", "", {"rdg"})],
)
def test_a_change_to_what_a_source_says_is_told(old, new, names):
    reading = ReadingText(CHOICES.encode())
    first = reading.text.index(old)
    assert reading.protected(reading.replace(first, first + len(old), new)) == names


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("уже ушёл", "ещё стоит", "Паром ещё\nстоит за\nреку"),
        ("ушёл", "уплыл", "Паром уже\nуплыл за\nреку"),
        ("за реку", "зареку", "Паром уже\nушёл зареку"),
    ],
)
def test_a_replacement_leaves_a_wrapped_line_wrapped(old, new, result):
    data = "<p>Паром уже\nушёл за\nреку</p>".encode()
    reading = ReadingText(data)
    first = reading.text.index(old)
    assert applied(data, reading.replace(first, first + len(old), new)).decode() == f"<p>{result}</p>"
