import pytest

from izvod.dtd.parser import parse
from izvod.repository.describing.bibliography.citation import volume_title
from izvod.repository.describing.bibliography.names import by_surname
from izvod.repository.describing.tei_header import header_card


def card(titles="<title>Брод</title>", source="<p/>", profile="", after=""):
    description = f"<fileDesc><titleStmt>{titles}</titleStmt><sourceDesc>{source}</sourceDesc></fileDesc>"
    return header_card(
        parse(f"<TEI><teiHeader>{description}<profileDesc>{profile}</profileDesc></teiHeader>{after}</TEI>")
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Иван Ветров", "Ветров, Иван"),
        ("Ветров И.П.", "Ветров, И. П."),
        ("И. П. Ветров-Лугов", "Ветров-Лугов, И. П."),
        ("Ветров Иван Петрович", "Ветров, Иван Петрович"),
        ("Иван Петрович Ветрович", "Ветрович, Иван Петрович"),
        ("Hans von Furt", "von Furt, Hans"),
        ("Ветров, Иван", "Ветров, Иван"),
        ("Нестор", "Нестор"),
        ("Общество любителей словесности", "Общество любителей словесности"),
    ],
)
def test_names_go_by_surname(name, expected):
    assert by_surname(name) == expected


def test_titles_and_people():
    found = card(
        '<title type="sub">Быль</title><title>Брод</title><title xml:lang="eng">The Ford</title>'
        '<author><persName><forename>Иван</forename><addName type="patronymic">Ильич</addName><surname>Ветров</surname>'
        '</persName><idno>Q1</idno></author><editor role="translator">Анна Лугова</editor>'
        "<respStmt><resp>разметка</resp><name>Олег Сомов</name><name>Ия Речная</name></respStmt>"
    )
    assert [tuple(field) for field in found] == [
        ("subtitle", "Быль", ""),
        ("title", "Брод", ""),
        ("other_title", "The Ford", "en"),
        ("author", "Ветров, Иван Ильич", ""),
        ("translator", "Лугова, Анна", ""),
        ("credit", "разметка: Олег Сомов, Ия Речная", ""),
    ]


EVENTS = '<standOff><listEvent><event type="print" when="1906"/><event type="written" {}/></listEvent></standOff>'
IMPRINT = "<imprint><pubPlace>Кострома</pubPlace><publisher>Заря</publisher><date>{}.</date></imprint>"
BOOK = f"<biblStruct><monogr><title>Сочинения</title>{IMPRINT}</monogr></biblStruct>"


@pytest.mark.parametrize(
    ("parts", "date", "year"),
    [
        ({"profile": '<creation>Начато в <date when="1903-02">феврале</date></creation>'}, "1903-02", ""),
        ({"profile": "<creation>Около 1903 года</creation>", "source": BOOK.format(1952)}, "1903", "1952"),
        ({"profile": "<creation><date>1903</date></creation>", "source": BOOK.format(1903)}, "1903", ""),
        ({"after": EVENTS.format('notBefore="1901" notAfter="1903"')}, "1901–1903", ""),
        ({"after": EVENTS.format("")}, "1906", ""),
        ({"source": '<bibl><date type="print" when="1906"/><date type="written" when="1903"/></bibl>'}, "1903", ""),
        (
            {"profile": '<correspDesc><correspAction type="sent"><date when="1912"/></correspAction></correspDesc>'},
            "1912",
            "",
        ),
        ({"profile": "<creation/>", "source": BOOK.format(1952)}, "", "1952"),
    ],
)
def test_the_date_of_writing_comes_before_any_other(parts, date, year):
    assert (card(**parts).first("date"), card(**parts).first("year")) == (date, year)


def test_language_genre_and_source():
    classes = '<textClass><keywords><term type="genre">пьеса</term><term>реки</term></keywords></textClass>'
    found = card(source=BOOK.format(1952), profile=f'<langUsage><language ident="rus"/></langUsage>{classes}')
    assert [found.first(name) for name in ("language", "genre", "subject", "source")] == [
        *("ru", "пьеса", "реки"),
        "Сочинения. Кострома: Заря, 1952",
    ]


@pytest.mark.parametrize(
    ("title", "volume", "listed"),
    [
        ("Повести", "34", "Т. 34. Повести"),
        ("Letters", "2", "Vol. 2. Letters"),
        ("Повести", "Вып. 3", "Вып. 3. Повести"),
        ("Повести 1903 года", "3", "Т. 3. Повести 1903 года"),
        ("Том 3. Повести", "3", "Том 3. Повести"),
    ],
)
def test_a_volume_is_listed_with_its_number_once(title, volume, listed):
    assert volume_title(title, volume) == listed
