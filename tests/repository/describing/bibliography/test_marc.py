import pytest

from izvod.core import InputError
from izvod.repository.describing.bibliography.marc_files import read_marc
from tests.catalogue_servers import binary_record


def cards_in(file):
    return [card for _, card in read_marc(file).cards]


def record(*fields):
    def datafield(tag, *subfields):
        inner = "".join(f'<subfield code="{text[0]}">{text[1:]}</subfield>' for text in subfields)
        return f'<datafield tag="{tag}" ind1=" " ind2=" ">{inner}</datafield>'

    return f"<record>{''.join(datafield(*field.split('$')) for field in fields)}</record>"


MARC21 = record(
    "020$a5000000005 (в пер.)",
    "041$arus",
    "100$aВетров, А. Н.,$d1880-1940.",
    "245$aЗимний путь :$bповесть /$cА. Н. Ветров.",
    "260$aМ. :$bЗаря,$c1913.",
    "300$a96 с. :$bил.",
    "700$aЛугова, Е.,$etranslator.",
    "852$aГородская библиотека$jА 1/2$p771",
)
RUSMARC = record(
    "010$a5000000005",
    "101$arus",
    "200$aЗимний путь$eповесть$fА. Н. Ветров",
    "210$aМ.$cЗаря$d1913",
    "215$a96 с.$cил.",
    "700$aВетров$bА. Н.",
    "702$aЛугова$bЕ.$4730",
    "899$aГородская библиотека$jА 1/2$x771",
)


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1251"])
def test_both_dialects_give_the_same_card(tmp_path, encoding):
    file = tmp_path / "records.xml"
    text = f'<collection xmlns="http://www.loc.gov/MARC21/slim">{MARC21}{RUSMARC}</collection>'
    file.write_text(f'<?xml version="1.0" encoding="{encoding}"?>{text}', encoding=encoding)
    first, second = ({one.name: one.value for one in card} for card in cards_in(file))
    assert first == second
    assert first == {
        "author": "Ветров, А. Н.",
        "translator": "Лугова, Е.",
        "title": "Зимний путь",
        "subtitle": "повесть",
        "responsibility": "А. Н. Ветров",
        "place": "М.",
        "publisher": "Заря",
        "year": "1913",
        "pages": "96",
        "illustrations": "ил.",
        "isbn": "5000000005",
        "language": "ru",
        "library": "Городская библиотека",
        "shelf_mark": "А 1/2",
        "inventory_number": "771",
        "short_name": "Ветров 1913",
    }


def test_the_shelf_marks_of_several_copies_are_kept_apart(tmp_path):
    (tmp_path / "record.xml").write_text(record("245$aЗима.", "852$aГБ$hА 1$i2", "852$aГБ$jБ 3/4"), encoding="utf-8")
    [card] = cards_in(tmp_path / "record.xml")
    assert (card.first("library"), card.first("shelf_mark")) == ("ГБ", "А 1 2 ; Б 3/4")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MARC21[:-20], "not well-formed"),
        ("<TEI/>", "no MARC records"),
        ('<!DOCTYPE record [<!ENTITY x SYSTEM "other.txt">]>' + record("245$a&x;"), "entities"),
    ],
)
def test_other_files_are_refused(tmp_path, text, cause):
    (tmp_path / "records.xml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        cards_in(tmp_path / "records.xml")


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            ["461$1001id-1$12001 $aСочинения$vТ. 3$1700 1$aВетров", "899$aГБ$h84$iВ 39$p771"],
            {"set_title": "Сочинения", "volume": "3", "shelf_mark": "84 В 39", "inventory_number": "771"},
        ),
        (
            ["461$12001 $aРечной вестник", "463$12001 $a№ 4$vС. 12-34$1210  $d1889"],
            {"host": "Речной вестник", "issue": "4", "pages": "12-34", "year": "1889"},
        ),
        (["463$tАльманах$vС. 5$cМ.$d1913"], {"host": "Альманах", "pages": "5", "place": "М.", "year": "1913"}),
    ],
)
def test_rusmarc_links_to_the_set_the_journal_or_the_book(tmp_path, fields, expected):
    (tmp_path / "record.xml").write_text(record("200$aПоэмы", *fields), encoding="utf-8")
    [card] = cards_in(tmp_path / "record.xml")
    assert card.title == "Поэмы" and {name: card.first(name) for name in expected} == expected


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            [
                "100$6880-01$aVetrov, A.",
                "245$6880-02$aZima /$cVetrov",
                "880$6245-02/(N$aЗима /",
                "880$6100-01$aВетров, А.",
            ],
            {"title": ("Зима",), "other_title": ("Zima",), "author": ("Ветров, А.",), "responsibility": ("Vetrov",)},
        ),
        (
            [
                "041$arusfre$ager",
                "100$aПётр$bI,$cимператор",
                "245$aКраи\u0306",
                "600$aЛугов, П. К.",
                "024$a10.1/x$2doi",
            ],
            {"language": ("ru", "fr", "de"), "author": ("Пётр I",), "title": ("Край",), "subject": ("Лугов, П. К.",)}
            | {"doi": ("10.1/x",)},
        ),
        (
            ["245$aZima /$cA. Vetrov, B. Lugov ; pod red. R. Rechnogo", "700$aLugov, B.", "700$aRechnoi, R."],
            {"author": ("Lugov, B.",), "editor": ("Rechnoi, R.",)},
        ),
        (
            ["260$aAlbion, Mich. :$bRiver Pub.,", "300$axiv, 96 p. :$bill. ;$c20 cm."],
            {"place": ("Albion, Mich.",), "pages": ("xiv, 96 p.",), "illustrations": ("ill. ; 20 cm",)},
        ),
        (
            ["200$a&#x98;La &#x9C;neige", "600$aЛугов$bП. К.", "700$aПётр$dI", "701$aИоанн$cигумен"],
            {"title": ("La neige",), "subject": ("Лугов, П. К.",), "author": ("Пётр I", "Иоанн (игумен)")},
        ),
    ],
)
def test_the_original_script_whole_names_and_each_language_are_kept(tmp_path, fields, expected):
    (tmp_path / "record.xml").write_text(record(*fields), encoding="utf-8")
    [card] = cards_in(tmp_path / "record.xml")
    assert {name: card.values(name) for name in expected} == expected


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1251", "cp866", "koi8-r"])
def test_a_binary_file_is_read_in_any_encoding_and_its_damaged_records_are_named(tmp_path, encoding):
    sound = binary_record("200$aЗимний путь$eповесть", "700$aВетров$bА. Н.", encoding=encoding)
    (tmp_path / "a.mrc").write_bytes(sound + b"\r\n" + sound[:50] + sound[53:] + sound[:60] + b"\r\n" + sound[60:])
    found = read_marc(tmp_path / "a.mrc")
    assert [(number, card.title, card.first("author")) for number, card in found.cards] == [
        (number, "Зимний путь", "Ветров, А. Н.") for number in (1, 3)
    ]
    assert found.warnings[-1].endswith("left out: 2.")
    assert (encoding in found.warnings[0].partition(": ")[2]) == (encoding != "utf-8")


def test_marc_8_and_xml_that_misnames_its_encoding_are_read(tmp_path):
    (tmp_path / "a.mrc").write_bytes(binary_record("245$a\xe2Et\xe2e :$b\x1b(NzIMA\x1b(B", encoding=None))
    (tmp_path / "a.xml").write_text(f'<?xml version="1.0" encoding="UTF-8"?>{RUSMARC}', encoding="cp1251")
    [french], [russian] = cards_in(tmp_path / "a.mrc"), cards_in(tmp_path / "a.xml")
    assert (french.title, french.first("subtitle"), russian.title) == ("Été", "Зима", "Зимний путь")
