import hashlib

import pytest
from lxml import etree

from izvod.pipelines.edition import build
from izvod.pipelines.ocr.record import Box, PageRecord, RecordedLine, RecordedWord
from izvod.repository import Project, Role
from izvod.repository.describing import Card
from izvod.repository.describing.profile import load_profile
from tests.pipelines.edition.almanac import picture, work

XLINK = "{http://www.w3.org/1999/xlink}"
FIRST = """<pb n="7" facs="b.png"/><p>Паромъ<note n="*">Плотъ.</note> уже отчалилъ отъ
<choice><sic>берига</sic><corr>берега</corr></choice><index><term>Река</term></index> рѣки къ пере<pb n="8" break="no"
facs="a.png"/>возчику.<note type="comment">Сверить</note></p>"""


def scan(name, *lines):
    """A page whose words stand 100 pixels apart, on lines 50 apart."""
    recorded = [
        RecordedLine(
            [
                RecordedWord(word, Box(100 * x, 50 * y, 100 * x + 90, 50 * y + 40), 1)
                for x, word in enumerate(line.split())
            ],
            role="note" if line == "Плотъ." else "text",
        )
        for y, line in enumerate(lines)
    ]
    record = PageRecord(name, 600, 400, recorded).to_json()
    return [(name, Role.SCAN, picture((600, 400), name)), (f"{name}.ocr.json", Role.RECOGNITION, record)]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mets")
    files = scan("b.png", "Пapoмь уже отча-", "лилъ отъ берига къ пере-", "Плотъ.")
    files += scan("a.png", "возчику.", "Снѣгъ идетъ")
    with Project.create(folder / "project") as project:
        every_field = Card.of(**dict.fromkeys(load_profile().fields, "а & <б>"))
        project.cards.set(project.tree.ensure_book("B"), every_field)
        first = work("first", FIRST, files=files, title="Паромъ", author="Ветров, А.", pages="7–8", doi="doi:10.1/x")
        project.bulk.add("B", [first, work("second", "<p>Снѣгъ идетъ</p>"), work("third", "<p>Иная рукопись</p>")])
        return build(project, folder / "out", format="mets").path / "b"


def lines(file):
    return [
        [
            (one.get("CONTENT"), one.get("HPOS"), one.get("VPOS"), one.get("SUBS_CONTENT"))
            for one in line.iter("{*}String")
        ]
        for line in etree.parse(file).iter("{*}TextLine")
    ]


def test_alto_has_the_corrected_words_at_their_places(book):
    assert lines(book / "alto/00001.xml") == [
        [("Паромъ", "0", "0", None), ("уже", "100", "0", None), ("отча", "200", "0", "отчалилъ")],
        [
            ("лилъ", "0", "50", "отчалилъ"),
            ("отъ", "100", "50", None),
            ("берига", "200", "50", None),
            ("рѣки", None, None, None),
            ("къ", "300", "50", None),
            ("пере", "400", "50", "перевозчику."),
        ],
        [("Плотъ.", "0", "100", None)],
    ]
    assert lines(book / "alto/00002.xml") == [
        [("возчику.", "0", "0", "перевозчику.")],
        [("Снѣгъ", "0", "50", None), ("идетъ", "100", "50", None)],
    ]


def test_the_pages_are_in_order_and_tied_to_their_files_and_works(book):
    mets = etree.parse(book / "mets.xml")
    files = {file.get("ID"): file[0].get(f"{XLINK}href") for file in mets.iter("{*}file")}
    for file in mets.iter("{*}file"):
        assert hashlib.sha256((book / files[file.get("ID")]).read_bytes()).hexdigest() == file.get("CHECKSUM")
    pages = [
        (one.get("ORDERLABEL"), [files[to.get("FILEID")] for to in one]) for one in mets.xpath("//*[@TYPE='page']")
    ]
    assert pages == [
        ("7", ["scans/00001.png", "alto/00001.xml"]),
        ("8", ["scans/00002.png", "alto/00002.xml"]),
        (None, ["alto/00003.xml"]),
    ]
    assert (book / "scans/00001.png").read_bytes() == picture((600, 400), "b.png")
    labels = {one.get("ID"): one.get("LABEL") for one in mets.iter("{*}div")}
    links = [(labels[one.get(f"{XLINK}from")], one.get(f"{XLINK}to")) for one in mets.iter("{*}smLink")]
    assert links[1:] == [("Паромъ", "page1"), ("Паромъ", "page2"), ("second", "page2"), ("third", "page3")]
    record = mets.findall(".//{*}mods")[1]
    assert record.findtext("{*}identifier[@type='doi']") == "10.1/x"
    assert record.findtext("{*}relatedItem[@type='host']/{*}part/{*}extent/{*}end") == "8"
    assert etree.parse(book / "../mets.xml").find(".//{*}mptr").get(f"{XLINK}href") == "b/mets.xml"


@pytest.mark.corpus
def test_mets_mods_and_alto_pass_their_schemas(book, built, corpus):
    mets, mods, alto = (
        etree.XMLSchema(file=str(corpus / "schemas" / f"{name}.xsd")) for name in ("mets", "mods-3-7", "alto-4-4")
    )
    for folder in (book.parent, built("mets").path):
        for document in map(etree.parse, folder.rglob("mets.xml")):
            mets.assertValid(document)
            for record in document.iter("{*}mods"):
                mods.assertValid(record)
        for file in folder.glob("*/alto/*"):
            alto.assertValid(etree.parse(file))
