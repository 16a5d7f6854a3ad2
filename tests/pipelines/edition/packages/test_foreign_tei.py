"""Other people's TEI, from the import to the TEI export."""

import re
import subprocess
from contextlib import closing

import pytest
from lxml import etree

from benchmarks.tei_round_trip import inventory
from izvod.dtd.markup import skeleton
from izvod.pipelines.edition import build
from izvod.pipelines.edition.model.entries import address_of
from izvod.pipelines.intake import ImportOptions, add_files
from izvod.repository import Project
from izvod.repository.describing import Card

HEADER = """<teiHeader><fileDesc><titleStmt><title>Брод</title><title type="sub">Комедия</title>
<author><forename>Иван</forename> <surname>Ветров</surname></author><editor>Анна Лугова</editor>
<respStmt><resp>разметка</resp><name xml:id="os">Олег Сомов</name></respStmt></titleStmt>
<publicationStmt><publisher>Заря</publisher>
<availability><licence target="https://example.org/by">CC BY</licence></availability></publicationStmt>
<sourceDesc><bibl>Брод. Кострома, <date>1913</date></bibl></sourceDesc></fileDesc>
<encodingDesc><appInfo><application ident="a" version="1"><label>Я</label></application></appInfo></encodingDesc>
<profileDesc><creation><date when="1895"/></creation>
<particDesc><listPerson><person xml:id="he"><persName>Он</persName></person></listPerson></particDesc></profileDesc>
</teiHeader>"""
PLAY = f"""<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="brod">{HEADER}
<facsimile><surface xml:id="s1"><graphic url="https://example.org/1.png"/></surface></facsimile>
<text><front><titlePage><docTitle><titlePart>Брод</titlePart></docTitle></titlePage></front>
<body><div1 type="act"><head>Действие</head><pb n="1" facs="#s1"/><spGrp><sp who="#m" xml:id="a" next="#b">
<speaker>Маша</speaker><l met="+-" resp="#os">Где <w lemma="брод">брод</w>?</l></sp></spGrp>
<div2><head>Явление 5</head><p>{"Вода шумит. " * 400}<pb n="2"/></p>
<sp xml:id="b" prev="#a" who="#he"><p>Там, <persName ref="#m">барыня</persName>.</p></sp>
<p>{"Ветер стих. " * 400}</p></div2></div1></body>
<back><div><listPerson><person xml:id="m"><persName>Маша</persName><sex>ж</sex></person></listPerson></div></back>
</text></TEI>"""
POEMS = f"""<TEI xmlns="http://www.tei-c.org/ns/1.0">{HEADER}<text>
<front><titlePage><titlePart>Стихи</titlePart></titlePage>
<div><head>Источники</head><listWit><witness xml:id="A">Автограф</witness></listWit></div></front><group>
<text><front><div><p>Другу</p></div></front><body><div>
<head><app><lem>Утро</lem><rdg wit="#A">Заря</rdg></app></head>
<l>Над тихой заводью</l><lb/><l>Туман</l></div></body></text>
<text><body><l>Темнеет <app><lem>снежный</lem><rdg wit="#A">спешный</rdg></app> лес,</l></body></text>
</group></text></TEI>"""


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("foreign")
    letter = skeleton(
        "Письмо", '<p><ref target="B/play#a">Там</ref>, <ref target="GONE/work#x GONE#page=3">тут</ref></p>'
    )
    for name, text in {"play": PLAY, "edited": PLAY, "poems": POEMS, "letter": letter}.items():
        (folder / f"{name}.xml").write_text(text, encoding="utf-8")
    with Project.create(folder / "project", title="Проба") as project:
        add_files(project, [folder / f"{name}.xml" for name in ("play", "edited", "letter")], "B")
        project.cards.set("B", Card.of(title="Пьесы", volume="34"))
        poems = add_files(project, [folder / "poems.xml"], "P", options=ImportOptions(split_level=1)).paths
        changes = Card.of(title="Переправа", editor="Речной, Р.", date="1896", genre="пьеса", rights="CC0")
        project.cards.set("B/edited", project.cards.get("B/edited").updated(changes))
        build(project, folder / "out", format="tei", draft=True)
        yield project, folder, poems


def found(file, path):
    results = etree.parse(file).xpath(path, namespaces={"t": "http://www.tei-c.org/ns/1.0"})
    return [one if isinstance(one, str) else "".join(one.itertext()) for one in results]


def test_everything_comes_back(imported):
    project, folder, _ = imported
    assert not inventory(folder / "play.xml") - inventory(folder / "out" / "b-play.xml")
    assert not project.checks.validate("B/play")
    assert not found(folder / "out" / "b-play.xml", "//@ana | //processing-instruction()")


def test_the_header_fills_the_card(imported):
    assert dict(field[:2] for field in imported[0].cards.get("B/play")) == {
        "title": "Брод",
        "subtitle": "Комедия",
        "author": "Ветров, Иван",
        "editor": "Лугова, Анна",
        "credit": "разметка: Олег Сомов",
        "date": "1895",
        "year": "1913",
        "language": "ru",
        "rights": "CC BY",
        "licence": "https://example.org/by",
        "source": "Брод. Кострома, 1913",
    }


def test_the_card_writes_the_header_and_leaves_the_rest(imported):
    file = imported[1] / "out" / "b-edited.xml"
    assert found(file, "//t:titleStmt/*") == ["Переправа", "Комедия", "Иван Ветров", "разметкаОлег Сомов", "Речной, Р."]
    assert found(file, "//t:creation/* | //t:keywords/* | //t:application/@ident") == ["a", "1896", "пьеса"]
    assert found(file, "//t:publicationStmt/t:availability/t:*[text()]") == ["CC BY", "CC0"]


def test_no_pointer_dangles(imported):
    out = imported[1] / "out"
    pointers = [word[1:] for value in found(out / "corpus.xml", "//@*") for word in value.split() if word[0] == "#"]
    assert len(pointers) > 12 and set(pointers) <= set(found(out / "corpus.xml", "//@xml:id"))
    assert found(out / "b-letter.xml", "//t:text//@target") == ["b-play.xml#a"]


def test_a_group_of_texts_is_split_into_its_poems(imported):
    project, _, poems = imported
    assert [project.cards.get(path).title for path in poems] == ["Брод", "Источники", "Утро", "«Темнеет снежный лес…»"]
    assert not [problem for path in poems for problem in project.checks.validate(path)]
    assert project.texts.read(poems[2]).count(b"<lg") == 2
    assert project.cards.get(poems[2]).first("rights") == "CC BY"


def test_the_site_lists_the_volume_and_cites_the_act_the_scene_and_the_page(imported, browser):
    project, folder, _ = imported
    build(project, folder / "site", draft=True)
    assert ">Т. 34. Пьесы</a>" in (folder / "site" / "index.html").read_text(encoding="utf-8")
    with closing(browser.new_page()) as page:
        page.goto((folder / "site" / address_of(project.tree.get("B/play").uid)).as_uri() + "#page-2")
        page.click(".bar-cite")
        assert re.search(r"Действие\. Явление 5, с\. 2\. — URL: .*#page-2$", page.input_value("dialog textarea"))


def test_speakers_keep_their_persons_through_tlt(imported, izvod, tmp_path):
    build(imported[0], tmp_path / "tlt", format="tlt", draft=True)
    assert izvod("init", tmp_path / "copy").status == izvod("import", tmp_path / "copy", tmp_path / "tlt").status == 0
    assert 'who="#he"' in izvod("show", tmp_path / "copy", "B/play").out
    assert {line.partition(":")[0] for line in izvod("validate", tmp_path / "copy").out.splitlines()} == {"B/letter"}


@pytest.mark.corpus
def test_the_export_passes_tei_all(imported, corpus):
    files = sorted((imported[1] / "out").glob("*.xml"))
    checked = subprocess.run(["jing", corpus / "schemas" / "tei_all.rng", *files], capture_output=True, text=True)
    assert (checked.returncode, checked.stdout) == (0, "")
