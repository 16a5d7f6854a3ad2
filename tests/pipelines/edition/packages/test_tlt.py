import pytest
from lxml import etree

from izvod.app.cli import main
from izvod.core import InputError
from izvod.dtd.markup import XML_ID
from izvod.pipelines.edition.gatherer import gather
from izvod.pipelines.edition.importing.packages import import_folder
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.packages.tlt.importer import import_tlt
from izvod.repository import Project, Role
from tests.pipelines.edition.almanac import picture

FIRST = """<HTML><HEAD><META http-equiv=Content-Type content="text/html; charset=windows-1251"><title>x</title>
<meta name=author content="Лугов П."><meta name=Author content=Ветров><meta name=title content="Паром: быль">
<meta name=generator content=Word></HEAD><BODY>
<div class=description>Лугов П. Паром // Сочинения. — 1913.</div>
<div class=text><span class=page id=$p38>- 38 -</span>
<H4 L=0 id=Часть.1 title="Часть первая"><p class=zag10ot>Часть первая
<p class=text><font size=2>За&#x301;мок стоял<a href="#$f38_1" id=$$f38_1 class=footnote><sup>1</sup></a>
над <i>рекой
<p class=text>Шли кое-
<p><span class=page id=$39>- 39 -</span>
<p class=text0>как, <a href="..\\Two.HTM#$p41">дальше</a> и <a href="http://example.org/a b">вовне</a>.
<h4 L=1 id=song title="«Плыви»"><p class=stix2>Плыви, паром,<br>Не спи, вода.</p>
<p class=stix>Всё<span class=page id=$p40>- 40 -</span> тихо.
<p class=podp>Лугов</h4></h4>
<p>После всего. <img src=pic/a.png><img src=../../secret.png></div></BODY>
<p id=$f38_1 class=snos1><sup>1</sup> Начало сноски.<p class=snoska>Её конец.
<p id=$f40_1 class=snos1>2 Сноска без знака.</HTML>"""
SECOND = """<div class=text><h4 L=0 id=a title=Один></h4><p>Раз<span class=page id=$p41>- 41 -</span>
<h4 L=1 id=b title=Два></h4><p><a href=t1/one.htm#song>Песня</a><h4 L=0 id=c title=Три></h4><p>Три</div>"""
TREE = "1:Собрание:\r\n2:Том 1: проза:\r\n3:Паром:t1/one.htm\r\n"
TREE += "4:Песня:t1/one.htm#song\r\n3:Счёт:two.htm\r\n3:Утрачено:lost.htm\r\n"


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "in") as project:
        yield project


def published(folder, encoding="cp1251"):
    (folder / "t1" / "pic").mkdir(parents=True)
    (folder / "t1" / "pic" / "A.PNG").write_bytes(picture((9, 9)))
    (folder.parent / "secret.png").write_bytes(picture((8, 8)))
    for name, text in {"t1/one.htm": FIRST, "two.htm": SECOND, "all.TLT": TREE}.items():
        (folder / name).write_bytes(text.encode(encoding))
    return folder / "all.TLT"


def body(project, path):
    return project.texts.read(path).decode().partition("<body>")[2].partition("</body>")[0].replace("\n", "")


def substance(outline):
    """Every element with its attributes and words. Fragments that had no identifier gain their anchor."""
    found = []
    for element in outline.root.iter(etree.Element):
        attributes = {
            name: value for name, value in element.items() if not (name == XML_ID and value.startswith("part-"))
        }
        if etree.QName(element).localname != "title":
            found.append((element.tag, attributes, *((text or "").split() for text in (element.text, element.tail))))
    return found


def test_out_and_in_again_keeps_everything(shelf, built, project):
    assert import_folder(project, built("tlt").path).works == built("tlt").release.works
    with gather(shelf, Selection())[0] as before, gather(project, Selection())[0] as after:
        assert len(before.entries) > 12
        for old, new in zip(before.entries, after.entries, strict=True):
            for name in ("path", "kind", "title", "description", "stage", "card"):
                assert getattr(old, name) == getattr(new, name)
            assert len(old.ancestors()) == len(new.ancestors())
            if old.path != "ПИС/письмо №1.2":
                assert substance(before.text(old)) == substance(after.text(new))
            assert before.links.backlinks(old).keys() == after.links.backlinks(new).keys()
        odd = [substance(edition.text(edition.find("ПИС/письмо №1.2"))) for edition in (before, after)]
        assert odd[0] == odd[1]
    assert {file.name for file in project.files.of("ALM/ferry", role=Role.SCAN)} == {"scan 7.png", "scan8.png"}


def test_what_is_written_is_plain_tlt(built):
    folder = built("tlt").path
    assert (folder / "edition.tlt").read_text("utf-8").startswith("0:Речной альманах:index.htm\n1:Альманах:alm.htm\n")
    page = (folder / "alm-ferry.htm").read_text("utf-8")
    for part in (
        '<meta name="author" content="Ветров, А.">',
        '<h4 L="0" id="bank" title="На берегу"></h4>',
        '<span class="page" id="$p8"',
        '<a href="#$f7_1" id="$$f7_1" class="footnote"',
        '<p id="$f7_1" class="snos1"',
        'href="alm-names.htm#lugov"',
    ):
        assert part in page


def test_a_second_import_gets_paths_of_its_own_and_links_follow(built, project):
    for named in (built("tlt").path, built("tlt").path / "edition.tlt"):
        assert main(["import", str(project.folder), str(named)]) == 0
    assert 'target="ALM-2/snow ALM-2#page=12"' in body(project, "ALM-2/ferry")


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_untidy_published_files(project, tmp_path, encoding):
    imported = import_tlt(project, published(tmp_path / "edition", encoding))
    nodes = [(node.kind, node.title, node.has_text) for node in project.tree.walk()]
    assert nodes == [
        ("collection", "Собрание", False),
        ("book", "Том 1: проза", False),
        ("work", "Паром: быль", True),
        ("work", "Счёт", True),
        ("work", "Утрачено", False),
    ]
    one, two, _ = project.tree.works()
    card = project.cards.get(one)
    assert card.names() == ("author", "title", "citation") and card.values("author") == ("Лугов П.", "Ветров")
    book = "Том%201%3A%20проза"
    assert body(project, one) == (
        '<pb n="38"/><div xml:id="Часть.1"><head>Часть первая</head>'
        '<p>За\u0301мок стоял<note place="foot" n="1"><p>Начало сноски.</p><p>Её конец.</p></note> над '
        '<hi rend="italic">рекой </hi></p>'
        f'<p>Шли кое-<pb n="39" break="no"/>как, <ref target="{book}/two#page=41">дальше</ref> и '
        '<ref target="http://example.org/a%20b">вовне</ref>.</p>'
        '<div xml:id="song" n="«Плыви»"><lg><l>Плыви, паром,</l><l>Не спи, вода.</l></lg>'
        '<lg><l>Всё<pb n="40"/> тихо.</l></lg><signed>Лугов</signed></div></div>'
        '<div><p>После всего. <graphic url="a.png"/><graphic url="secret.png"/></p>'
        '<p xml:id="_f40_1">2 Сноска без знака.</p></div>'
    )
    assert body(project, two) == (
        '<div xml:id="a" n="Один"><p>Раз<pb n="41"/></p>'
        f'<div xml:id="b" n="Два"><p><ref target="{book}/one#song">Песня</ref></p></div></div>'
        '<div xml:id="c" n="Три"><p>Три</p></div>'
    )
    assert {file.name for file in project.files.of(one)} == {"one.htm", "a.png"}
    assert sum("lost.htm" in notice or "secret.png" in notice for notice in imported.notices) == 2
    assert [problem for problem in project.checks.validate(two) if problem.severity == "error"] == []


@pytest.mark.parametrize("bad", [b"<b>" * 500 + b"x", bytes(range(256)) * 9])
def test_one_bad_file_leaves_the_project_as_it_was(project, tmp_path, bad):
    file = published(tmp_path / "edition")
    (file.parent / "two.htm").write_bytes(bad)
    with pytest.raises(InputError, match=r"two\.htm"):
        import_tlt(project, file)
    assert len(project.tree.walk()) == 1
