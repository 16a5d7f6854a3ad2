import pytest

from izvod.dtd import Target
from izvod.dtd.markup import skeleton
from izvod.dtd.survey import survey

WORK = skeleton(
    "Переправа",
    """<div xml:id="part" type="part"><pb n="7" facs="scan%207.jpg"/><head>Часть<note>Первая.</note> одна</head>
<div n="1"><p xml:id="p1">Паромъ <ref target="#part B/two#page=3">от<hi>ча</hi>лилъ</ref>
<pb n="8"/><graphic url="видъ.png"/>тихо.</p></div></div>""",
).encode()


def test_what_a_work_holds():
    held = survey(WORK)
    assert (held.well_formed, held.pictures) == (True, ["видъ.png"])
    assert held.pages == [("7", "scan 7.jpg"), ("8", "")]
    assert held.ids == [("part", "div", "Часть одна"), ("p1", "p", "Паромъ отчалилъ тихо.")]
    assert held.links == [Target(id="part"), Target("B/two", page="3")]
    assert [(fragment.id, fragment.title, page, text) for fragment, page, _, text in held.passages] == [
        ("part", "Часть одна", "7", "Часть одна Первая."),
        ("", "1", "7", "Паромъ отчалилъ"),
        ("", "1", "8", "тихо."),
    ]


@pytest.mark.parametrize(
    ("body", "texts"),
    [
        ('<p>па\n<pb n="2" break="no"/><fw>Глава</fw>\nромъ плылъ</p>', ["паромъ", "плылъ"]),
        ('<p>па<lb break="no"/>ромъ<lb/>плылъ</p><p>тихо</p>', ["паромъ плылъ тихо"]),
        ('<p>па<note type="comment">вѣрно?<note>да</note></note>ромъ<!-- x --> плылъ</p>', ["паромъ плылъ"]),
        ("<p>тихо <choice>\n<sic>плыль</sic>\n<corr>плылъ</corr></choice> паромъ</p>", ["тихо плылъ паромъ плыль"]),
    ],
)
def test_reading_text(body, texts):
    assert [passage.text for passage in survey(skeleton("Т", body).encode()).passages] == texts


def test_an_ill_formed_text_gives_what_can_be_made_out():
    held = survey(WORK.replace(b"</hi>", b" & &#xD800;")[:-40])
    assert (held.well_formed, len(held.pages), len(held.links)) == (False, 2, 2)
    assert survey(b"\x00\xff").passages == survey(b"").passages == []
