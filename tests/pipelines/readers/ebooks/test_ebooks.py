import base64

import pytest

from izvod.core import InputError
from izvod.pipelines.intake import add_files, convert
from izvod.pipelines.readers import limits
from izvod.repository import Project
from tests.pipelines.automark.documents import checked, texts
from tests.pipelines.readers.ebooks.samples import epub_file, fb2_file, zipped
from tests.pipelines.readers.samples import picture

FB2 = f"""<body><title><p>Николай Ветров</p><p>Переправа</p></title>
<section><title><p>Утро</p></title>
<epigraph><p>Вода течёт.</p><text-author>Пословица</text-author></epigraph>
<p>Паром<a l:href="#n1" type="note">[1]</a> отошёл <emphasis>тихо</emphasis>&nbsp;и R&D.</p>
<image l:href="#p.png"/><table><tr><td>раз</td><td>два</td></tr></table>
<poem><title><p>Песня</p></title>
<stanza><v>Река</v><v>широка</v></stanza><stanza><v>Вода</v><v>глубока</v></stanza></poem>
</section></body>
<body name="notes"><title><p>Примечания</p></title><section id="n1"><title><p>1</p></title><p>Плот.</p></section></body>
<binary id="p.png">{base64.b64encode(picture()).decode()}</binary>"""
ABOUT = "<author><first-name>Николай</first-name><last-name>Ветров</last-name></author><date>1903</date>"


@pytest.fixture
def marked(tmp_path):
    def convert_bytes(data, name):
        (tmp_path / name).write_bytes(data)
        return convert(tmp_path / name)

    return convert_bytes


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (fb2_file(FB2, ABOUT), "a.fb2"),
        (fb2_file(FB2, ABOUT, "windows-1251"), "a.xml"),
        (fb2_file(FB2, ABOUT, "utf-16"), "a.fb2"),
        (fb2_file(FB2, ABOUT).decode().encode("cp1251"), "a.fb2"),
        (zipped({"book.fb2": fb2_file(FB2, ABOUT)}), "a.fb2.zip"),
    ],
    ids=range(5),
)
def test_fb2_keeps_its_structure(marked, data, name):
    result = marked(data, name)
    root = checked(result.markup)
    assert (result.title, result.author) == ("Переправа", "Николай Ветров")
    assert texts(root, "//div/head") + texts(root, "//div/div/head") == ["Утро", "Песня", "Песня"]
    assert texts(root, "//epigraph/*") == ["Вода течёт.", "Пословица"]
    assert texts(root, "//note[@n='1']") == ["Плот."]
    assert texts(root, "//lg[2]/l") + texts(root, "//cell") == ["Вода", "глубока", "раз", "два"]
    assert '<hi rend="italic">тихо</hi>\xa0и R&amp;D.' in result.markup
    assert list(result.files.values()) == [picture()]
    assert {notice.code for notice in result.notices} <= {"left-out", "encoding"}


def test_a_note_that_nothing_calls_stays_in_the_text(marked):
    root = checked(marked(fb2_file(FB2.replace("#n1", "#n2").replace("[1]", "[2]")), "a.fb2").markup)
    assert "Плот." in texts(root, "//p")


def test_the_card_gets_what_the_book_says_of_itself(tmp_path):
    (tmp_path / "a.fb2.zip").write_bytes(zipped({"book.fb2": fb2_file(FB2, ABOUT)}))
    with Project.create(tmp_path / "project") as project:
        assert add_files(project, [tmp_path / "a.fb2.zip"], "B").paths == ["B/a"]
        card = project.cards.get("B/a")
    assert [card.first(name) for name in ("title", "author", "date")] == ["Переправа", "Ветров, Николай", "1903"]


def test_epub_keeps_its_structure_across_files(marked):
    chapters = {
        "1.xhtml": '<h2>Утро</h2><blockquote epub:type="epigraph"><p>Вода течёт.</p><cite>Пословица</cite></blockquote>'
        '<p id="a">Паром<a epub:type="noteref" href="3.xhtml#a">1</a> <span epub:type="pagebreak" title="7"/>ушёл '
        '<a href="2.xhtml#a">вниз</a>.</p><p><img src="i/p.png"/></p>',
        "2.xhtml": '<p>Вечер</p><div id="a" epub:type="z3998:verse"><p>Река<br/><a id="p8"/>широка</p></div>',
        "3.xhtml": '<aside id="a" epub:type="footnote" hidden=""><p>Плот.</p></aside>',
    }
    navigation = (
        '<nav epub:type="toc"><ol><li><a href="2.xhtml">Вечер</a></li></ol></nav>'
        '<nav epub:type="page-list"><ol><li><a href="2.xhtml#p8">8</a></li></ol></nav>'
    )
    about = "<dc:creator>Н. Ветров</dc:creator>"
    result = marked(epub_file(chapters, navigation, about, {"book/i/p.png": picture()}), "a.epub")
    root = checked(result.markup)
    assert (result.title, result.author, result.notices) == ("Переправа", "Н. Ветров", [])
    assert texts(root, "//div/head") + texts(root, "//l") == ["Утро", "Вечер", "Река", "широка"]
    assert texts(root, "//epigraph/bibl") + texts(root, "//note") == ["Пословица", "Плот."]
    assert texts(root, "//pb/@n") == ["7", "8"]
    assert texts(root, "//ref/@target") == ["#a"]
    assert list(result.files.values()) == [picture()]


WHOLE = epub_file({"1.xhtml": "<p>Паром.</p>"})
LOCK = '<encryption><CipherReference URI="book/{}"/></encryption>'


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (WHOLE[:-40], "a.epub", "damaged: it cannot be unpacked"),
        (b"Not found", "a.epub", "damaged: it cannot be unpacked"),
        (epub_file({"1.xhtml": "<p>Паром.</p>", "2.xhtml": ""}), "a.epub", "book/2.xhtml is missing"),
        (
            epub_file({"1.xhtml": "x"}, others={"META-INF/encryption.xml": LOCK.format("1.xhtml")}),
            "a.epub",
            "encrypted",
        ),
        (fb2_file(FB2)[:700], "a.fb2", "a.fb2"),
        (fb2_file(""), "a.fb2", "no text of an FB2 book"),
        (zipped({"a.fb2": "x", "b.fb2": "x"}), "a.fb2.zip", "one FB2 book"),
    ],
    ids=range(7),
)
def test_a_bad_book_is_refused_with_its_cause(marked, data, name, cause):
    with pytest.raises(InputError, match=cause):
        marked(data, name)


def test_scrambled_fonts_do_not_lock_a_book(marked):
    data = epub_file({"1.xhtml": "<p>Паром.</p>"}, others={"META-INF/encryption.xml": LOCK.format("font.otf")})
    assert "Паром." in marked(data, "a.epub").markup


def test_a_book_past_the_unpacked_limit_is_refused(marked, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_SIZE", 1 << 20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        marked(epub_file({"1.xhtml": " " * (2 << 20)}), "a.epub")
