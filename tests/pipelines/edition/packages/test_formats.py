import shutil
import subprocess
import zipfile
from collections import Counter

import bagit
import pypdf
import pypdfium2
import pytest
from lxml import etree, html

from izvod.app.cli import main
from izvod.core import Cancelled, InputError
from izvod.dtd.markup import TEI, XML_ID
from izvod.pipelines.edition import build
from izvod.pipelines.edition.packages.common import FileNames
from izvod.pipelines.edition.packages.pdf import book
from izvod.pipelines.edition.packages.verification import verify_package
from izvod.pipelines.edition.writers import FORMATS
from izvod.repository import Kind, NewWork, Project, Role
from izvod.repository.describing import Card
from tests.pipelines.edition.almanac import HOSTILE, picture, work
from tests.pipelines.edition.packages.shelf import CODE, built_words, pdf_text, source_words

every_format = pytest.mark.parametrize("format", ["epub", "pdf", "tei", "tlt", "saf", "bag", "mets"])
RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"


def files_of(path):
    if path.suffix == ".epub":
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("*") if file.is_file()}


@pytest.fixture
def small(tmp_path):
    with Project.create(tmp_path / "small", title="Малое") as project:
        project.bulk.add(project.tree.ensure_book("K"), [work("a", "<p>Знакъ 龍 здѣсь.</p>")])
        yield project


@every_format
def test_every_word_is_there(shelf, built, format):
    wanted = Counter()
    for _, data in shelf.texts.read_many(shelf.selections.select("stage=5")):
        wanted += source_words(data)
    assert {"перевозчика", "шопотомъ", "вложенная", "песчаном"} <= wanted.keys()
    assert wanted - built_words(format, built(format).path) == Counter()


@every_format
def test_comments_stay_out_and_markup_in_texts_stays_text(built, format):
    path = built(format).path
    if format == "pdf":
        text = "".join(pdf_text(path).replace("\ufffe", "").split())
        assert "".join(HOSTILE.split()) in text and "".join(CODE.split()) in text
    else:
        files = files_of(path)
        text = "".join(data.decode(errors="replace") for name, data in files.items())
        pages = [data for name, data in files.items() if name.endswith(("ml", ".htm", ".opf", ".rdf"))]
        assert not any(b"<script>alert" in page for page in pages) and b"&lt;script&gt;alert" in b"".join(pages)
    assert "секретно" not in text and "тайная" not in text and "Черновой" not in text


@pytest.mark.parametrize("format", ["epub", "pdf", "tei", "tlt", "mets"])
def test_a_package_is_its_release_byte_for_byte(shelf, built, format):
    verdict = verify_package(built(format).path, shelf)
    assert (verdict.summary, verdict.damage) == (f"It is release {built(format).release.number}, byte for byte.", [])


def test_epubcheck_finds_nothing(built):
    jar = shutil.which("epubcheck")
    assert jar, "This test needs epubcheck on PATH"
    command = ["java", "-XX:TieredStopAtLevel=1", "-jar", jar] if zipfile.is_zipfile(jar) else [jar]
    checked = subprocess.run([*command, "--failonwarnings", built("epub").path], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_epub_has_pop_up_notes_and_the_printed_pages(built):
    files = files_of(built("epub").path)
    ferry = html.fromstring(files["EPUB/text-2.xhtml"])
    (call,) = ferry.xpath("//a[@*[name()='epub:type']='noteref']")
    assert ferry.get_element_by_id(call.get("href")[1:]).get("epub:type") == "footnote"
    pages = html.fromstring(files["EPUB/nav.xhtml"]).xpath("//nav[@role='doc-pagelist']//a")
    assert [(page.text, page.get("href")) for page in pages[1:2]] == [("8 (ALM)", "text-2.xhtml#page-8")]


def test_epub_has_a_cover_its_creators_and_says_how_it_can_be_read(built):
    files = files_of(built("epub").path)
    package = etree.fromstring(files["EPUB/package.opf"])
    (cover,) = package.xpath("//*[@properties='cover-image']/@href")
    assert files[f"EPUB/{cover}"].startswith(b"\xff\xd8")
    assert [one.text for one in package.iter("{*}creator")] == ["Ветров, А.", "Ёлкина, В.", HOSTILE, "Лугов, П."]
    said = {(one.get("property", "").removeprefix("schema:"), one.text) for one in package.iter("{*}meta")}
    assert {("accessMode", "textual"), ("accessMode", "visual"), ("accessibilityHazard", "none")} <= said
    assert {("accessibilityFeature", "pageNavigation"), ("accessibilityFeature", "MathML")} <= said


def test_a_picture_named_cover_is_the_cover_of_its_book(small, tmp_path):
    small.files.attach("K", "Обложка.png", Role.PICTURE, cover := picture((60, 90)))
    files = files_of(build(small, tmp_path / "a.epub", format="epub", where="book:K").path)
    assert files["EPUB/cover.png"] == cover
    assert b"visual" not in files["EPUB/package.opf"] and b"pageNavigation" not in files["EPUB/package.opf"]


def test_pdf_has_bookmarks_notes_at_the_foot_and_pages_in_the_margin(built):
    with pypdfium2.PdfDocument(built("pdf").path) as document:
        marks = {mark.get_title(): (mark.level, mark.get_dest().get_index()) for mark in document.get_toc()}
        assert [marks[title][0] for title in ("Альманах", "Переправа", "За рекой")] == [0, 1, 2]
        assert "За рекой" in document[1].get_textpage().get_text_range()
        page = document[marks["Переправа"][1]]
        text, (width, height) = page.get_textpage(), page.get_size()
        assert "ходилъ дважды" in text.get_text_bounded(top=height / 5)
        assert "[8]" in text.get_text_bounded(right=width / 8) + text.get_text_bounded(left=width * 7 / 8)
    assert all(sign in pdf_text(built("pdf").path) for sign in ("∑", "√", "∫", "sin", "𝛼"))
    assert built("pdf").notices == []


def test_a_character_that_no_font_has_is_shown_by_its_code(small, tmp_path):
    made = build(small, tmp_path / "a.pdf", format="pdf")
    assert "Знакъ [U+9F8D] здѣсь." in pdf_text(made.path)
    assert len(made.notices) == 1 and "龍 U+9F8D." in made.notices[0]


def test_a_book_set_in_several_runs_is_the_same_book(shelf, built, tmp_path, monkeypatch):
    def navigation(path):
        reader = pypdf.PdfReader(path)
        links = [
            (one.get("/Dest"), one.get("/A"))
            for page in reader.pages
            for one in (link.get_object() for link in page.get("/Annots", ()))
        ]
        ends = [
            action["/URI"] if action else reader.get_page_number(place.get_object()[0].get_object())
            for place, action in links
        ]
        with pypdfium2.PdfDocument(path) as document:
            marks = [(mark.get_title(), mark.level, mark.get_dest().get_index()) for mark in document.get_toc()]
        return ends, marks, reader.metadata.title, reader.metadata["/Keywords"]

    whole = built("pdf").path
    monkeypatch.setattr(book, "RUN_LENGTH", 50_000)
    bound = build(shelf, tmp_path / "bound.pdf", format="pdf").path
    assert bound.read_bytes() != whole.read_bytes()
    assert pdf_text(bound).split() == pdf_text(whole).split()
    assert navigation(bound) == navigation(whole)
    assert verify_package(bound, shelf).damage == []


def test_odd_formulas_characters_and_nesting_never_stop_the_pdf(small, tmp_path):
    formulas = [
        r"\frac{1}", "x^", "{}", r"\text{#a $ \\ &quot;}", r"\unknown{x}", r"\left\{a\right.", r"|x|+\|y\|)(",
        "x_1^2{}^3'",
        r"\binom{n}{k}\overline{ab}\underbrace{c}_d\vec{v}", r"\mathbb{R}\mathbf{ab}\mathrm{d}\not= \quad Я \% 龍",
        r"\begin{cases}1&amp;x\\2\end{cases}", r"\begin{matrix}\end{matrix}", r"a\\b\lim_{x\to0}",
        "{" * 90 + "x" + "}" * 90,
        r"\sqrt{" * 90 + "x" + "}" * 90,
    ]  # fmt: skip
    body = "".join(f"<p><formula>{tex}</formula></p>" for tex in formulas)
    body += "<p>кто\u2011то мяг\xadкий нуль\u200b\ufeff\u2060 узкий\u202f\u2009 ҂а҃ ꙗ ѧ № ½ \x85</p>"
    body += (
        "<quote>" * 70
        + "глубоко"
        + "</quote>" * 70
        + "<p>"
        + '<hi rend="bold spaced">' * 70
        + "ещё"
        + "</hi>" * 70
        + "</p>"
    )
    body += '<table><row/><row><cell cols="900" rows="9">широко</cell></row></table><p><ref target="#none"/>конец</p>'
    small.bulk.add("K", [work("odd", body)])
    made = build(small, tmp_path / "a.pdf", format="pdf")
    text = "".join(pdf_text(made.path).replace("\ufffe", "").split())
    assert all(word in text for word in ("глубоко", "ещё", "широко", "конец", "нуль", "узкий"))
    assert not any(code in made.notices[0] for code in ("U+2011", "U+00AD", "U+200B", "U+FEFF", "U+202F")), made.notices


def test_a_cancelled_or_failed_pdf_leaves_nothing(small, tmp_path):
    class Stopping:
        def start(self, label, total=0):
            self.label = label

        def advance(self, steps=1):
            if self.label == "Setting the pages":
                raise Cancelled

    with pytest.raises(Cancelled):
        build(small, tmp_path / "out" / "a.pdf", format="pdf", progress=Stopping())
    (small.shared / "templates").mkdir(parents=True, exist_ok=True)
    (small.shared / "templates" / "book.typ").write_text("#let nothing = 1")
    with pytest.raises(InputError, match=r"unknown variable.*book\.typ"):
        build(small, tmp_path / "out" / "a.pdf", format="pdf")
    assert not list((tmp_path / "out").iterdir())


def test_tei_has_the_card_and_links_that_land(built):
    folder = built("tei").path
    ferry = etree.parse(folder / "alm-ferry.xml")
    assert ferry.findtext(f".//{TEI}titleStmt/{TEI}author") == "Ветров, А."
    assert ferry.findtext(f".//{TEI}bibl[@type='card']/{TEI}date[@type='created']") == "1910"
    assert all((folder / name).is_file() for name in ferry.xpath("//@facs | //@url"))
    for file in folder.glob("*.xml"):
        for target in " ".join(etree.parse(file).xpath("//@target | //@ref")).split():
            name, _, anchor = target.partition("#")
            if target not in ("https://example.org/", "ALM/raw"):
                ids = {one.get(XML_ID) for one in etree.parse(folder / name if name else file).iter()}
                assert not anchor or anchor in ids, (file.name, target)
    assert len(etree.parse(folder / "corpus.xml").findall(f".//{TEI}TEI")) == built("tei").release.works


@pytest.mark.corpus
def test_tei_passes_tei_all(built, corpus):
    files = sorted(built("tei").path.glob("*.xml"))
    checked = subprocess.run(["jing", corpus / "schemas" / "tei_all.rng", *files], capture_output=True, text=True)
    assert (checked.returncode, checked.stdout) == (0, "")


def test_saf_items_list_their_files_and_use_the_standard_fields(built):
    items = sorted(path for path in built("saf").path.iterdir() if path.is_dir())
    assert len(items) == built("saf").release.works
    for item in items:
        listed = {line.split("\t")[0] for line in (item / "contents").read_text().splitlines()}
        assert listed | {"contents", "dublin_core.xml"} == {file.name for file in item.iterdir()}
        assert str(item.name).isascii() and all(name.isascii() for name in listed)
    values = {
        (one.get("element"), one.get("qualifier"), one.text) for one in etree.parse(items[0] / "dublin_core.xml").iter()
    }
    assert {
        ("contributor", "author", "Ветров, А."),
        ("title", "none", "Переправа"),
        ("date", "issued", "1913"),
    } <= values
    assert ("description", "none", "place: Кострома") in values
    primary, _, role = (items[0] / "contents").read_text().splitlines()[0].split("\t")
    sources = [line for line in (items[0] / "contents").read_text().splitlines() if "\tbundle:ORIGINAL" not in line]
    assert sources and all(line.endswith("\tpermissions:-r 'Administrator'") for line in sources)
    assert role == "primary:true" and "уже отчалилъ" in pdf_text(items[0] / primary)


def test_saf_uses_the_identifiers_and_no_unregistered_coverage(small, tmp_path):
    small.shared.mkdir(exist_ok=True)
    (small.shared / "profile.toml").write_text('format = 1\n[fields.area]\ndc = "coverage"\n')
    card = Card.of(title="Опись", area="Поволжье", doi="doi:10.1000/1", handle="10995/7")
    small.bulk.add(small.tree.create("/", Kind.BIBLIOGRAPHY, "L"), [NewWork("card", card=card)])
    [item] = build(small, tmp_path / "saf", format="saf", where="title:Опись").path.glob("0*")
    values = {
        (f"{one.get('element')}.{one.get('qualifier')}", one.text)
        for one in etree.parse(item / "dublin_core.xml").iter()
    }
    assert {
        ("description.none", "coverage: Поволжье"),
        ("identifier.uri", "https://doi.org/10.1000/1"),
        ("identifier.uri", "https://hdl.handle.net/10995/7"),
    } <= values
    assert (item / "handle").read_text() == "10995/7\n" and "coverage.none" not in dict(values)


def test_the_bag_validates_and_its_metadata_lead_to_its_files(built, shelf, tmp_path):
    bag = built("bag")
    assert bagit.Bag(str(bag.path)).validate() and bag.start.is_file()
    assert bag.notices == ["ALM/ferry: the original “ferry.xml” holds working comments, so it is left out."]
    data = bag.path / "data"
    assert (data / "originals/alm-ferry/scan-7.png").read_bytes() == shelf.files.read("ALM/ferry", "scan 7.png")
    addresses = {one.get(f"{RDF}resource", "urn:") for one in etree.parse(data / "metadata.rdf").iter()}
    inside = {address for address in addresses if ":" not in address}
    assert {address.split("/")[0] for address in inside} == {"site", "tei", "originals", "reduced"}
    assert all((data / address).is_file() for address in inside)
    again = build(shelf, tmp_path / "bag", format="bag").path
    assert (again / "tagmanifest-sha256.txt").read_bytes() == (bag.path / "tagmanifest-sha256.txt").read_bytes()


@pytest.mark.parametrize(("format", "inner"), [("bag", "data/tei/"), ("tei", "")])
def test_damage_is_named_file_by_file(built, shelf, tmp_path, capsys, format, inner):
    copy = shutil.copytree(built(format).path, tmp_path / "copy")
    command = ["verify-package", str(copy), *(["--project", str(shelf.folder)] if format == "tei" else [])]
    assert main(command) == 0
    with (copy / f"{inner}corpus.xml").open("r+b") as file:
        file.write(b"!")
    assert main(command) == 1
    assert capsys.readouterr().out == f"{inner}corpus.xml: The file has changed since it was built.\n"
    (copy / f"{inner}alm-snow.xml").rename(copy / f"{inner}stray.xml")
    assert main(command) == 1
    told = capsys.readouterr().out
    assert "alm-snow.xml: The file is missing." in told and "stray.xml: The build did not make" in told


def test_what_is_no_release_is_told_so(built, small, tmp_path):
    (tmp_path / "cut.epub").write_bytes(built("epub").path.read_bytes()[:5000])
    for path, message in (
        (tmp_path / "cut.epub", "too damaged"),
        (tmp_path, "not built by"),
        (built("tei").path, "no release"),
    ):
        with pytest.raises(InputError, match=message):
            verify_package(path, small)


@every_format
def test_a_draft_with_broken_and_foreign_texts_still_builds(small, tmp_path, format):
    small.bulk.add("K", [work("broken", "<p>не закрыт", stage=1), work("other", "", stage=1)])
    small.texts.save("K/other", "<article><title>Статья</title><para>Чужой словарь.</para></article>".encode())
    made = build(small, tmp_path / f"out{FORMATS.load(format).suffix}", format=format, draft=True)
    assert {"здѣсь", "чужой", "словарь"} <= built_words(format, made.path).keys()
    assert any("K/broken is not well-formed" in notice for notice in made.notices)


def test_names_are_portable_and_distinct():
    names = FileNames("index")
    wanted = ["ПСС/Вѣра №1", "псс/вера No1", "Index", "CON", "龍", "a", "a-2", "A"]
    assert [*map(names.take, wanted)] == ["pss-vera-no1", "pss-vera-no1-2", "index-2", "con-2", "x", "a", "a-2", "a-3"]
