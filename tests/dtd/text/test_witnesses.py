from izvod.dtd.parser import parse
from izvod.dtd.text.witnesses import named_ids, witnesses_in, witnesses_of

LISTED = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><listWit><listWit><head>Рукописи</head>
<witness xml:id="A" n="ЧА">Черновой <hi>автограф</hi></witness></listWit>
<witness xml:id="B"><abbr type="siglum">Ст</abbr> Стихотворения, 1901</witness>
<witness xml:id="C"><bibl><title>Заря</title> <biblScope>№ 9.</biblScope> <date>1910</date></bibl></witness>
<witness>Без имени</witness><witness xml:id="D"/></listWit></TEI>""".encode()


def test_witnesses_are_listed_with_their_sigla_from_bytes_and_from_a_tree():
    expected = [
        ("A", "ЧА", "Черновой автограф"),
        ("B", "Ст", "Стихотворения, 1901"),
        ("C", "C", "Заря, № 9. 1910"),
        ("D", "D", ""),
    ]
    for found in witnesses_in(LISTED), witnesses_of(parse(LISTED)):
        assert [(one.id, one.siglum, one.description) for one in found] == expected


def test_a_witness_knows_where_it_stands():
    last = witnesses_in(LISTED)[-1]
    assert LISTED[last.start : last.end] == b'<witness xml:id="D"/>'


def test_a_reading_names_witnesses_with_or_without_the_sign():
    assert named_ids(" #A\nB ") == ["A", "B"]
