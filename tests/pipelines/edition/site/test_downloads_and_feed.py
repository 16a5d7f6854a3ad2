"""What readers take away from the site: a work's files, its reference, and the news of releases."""

import zipfile

import pytest
from lxml import etree, html

from izvod.pipelines.edition import build, rebuild
from izvod.repository import Kind, NewWork, Project, Role
from izvod.repository.describing import Card
from tests.pipelines.edition.almanac import differing, markup, picture, work
from tests.pipelines.edition.inspecting import broken_links
from tests.pipelines.edition.packages.shelf import pdf_text
from tests.pipelines.edition.reader import Reader

ATOM = "{http://www.w3.org/2005/Atom}"
BASE = "https://example.org/almanac/"
FERRY = """<p>Паромъ ушёл; см. <ref target="B/snow">стихи</ref> и <ref target="B">том</ref>.</p>
<figure><graphic url="map.png"/></figure>"""


def make_project(folder):
    project = Project.create(folder, title="Альманах")
    card = Card.of(title="Рассказы", editor="Речной, Р.", place="М.", publisher="Заря & Ко", year="[1913]", volume="2")
    ferry = work(
        "ferry",
        FERRY,
        files=[("map.png", Role.PICTURE, picture((30, 20)))],
        title="Паромъ {100%}",
        author=["Ветров, А.", "Екатерина II"],
        pages="35—48",
        doi="https://doi.org/10.1000/a_b",
    )
    snow = work("snow", "<p>Снег идёт.</p>", title="Снег", handle="hdl:10995/7")
    project.bulk.add(project.tree.create("/", Kind.BOOK, "B", card=card), [ferry, snow])
    project.settings.update("site", {"base_url": BASE, "language": "en"})
    return project


@pytest.fixture
def project(tmp_path):
    with make_project(tmp_path / "project") as made:
        yield made


def page_of(project, site, path):
    uid = project.tree.get(path).uid
    return site / "w" / uid[:2] / f"{uid}.html"


def test_a_work_has_no_files_but_its_page_unless_they_are_chosen(project, tmp_path, izvod):
    site = tmp_path / "site"
    page = page_of(project, site, "B/ferry")
    assert "mobi" in izvod("build", project.folder, "-o", site, "--downloads", "tei,mobi").err
    assert izvod("build", project.folder, "-o", site, "--downloads", "pdf,TEI,epub").status == 0
    links = html.fromstring(page.read_bytes()).xpath("//a[@download]")
    assert [link.get("download") for link in links] == [f"Паромъ {{100%}}.{end}" for end in ("tei.xml", "epub", "pdf")]
    tei, epub, pdf = (page.parent / link.get("href") for link in links)
    snow, map_ = (etree.parse(tei).xpath(f"string(//@{name})").removeprefix(BASE) for name in ("target", "url"))
    assert site / snow == page_of(project, site, "B/snow") and (site / map_).is_file()
    with zipfile.ZipFile(epub) as archive:
        texts = "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith((".xhtml", ".opf")))
    assert "https://doi.org/10.1000/a_b" in texts
    for text in (texts, pdf_text(pdf)):
        assert "Паромъ ушёл" in text and "Рассказы" in text and "Снег" not in text
    assert izvod("build", project.folder, "-o", site, "--downloads", "none").status == 0
    assert [file.name for file in site.glob(f"w/*/{page.stem}.*")] == [page.name]


def test_a_rebuild_with_downloads_is_a_full_build(project, tmp_path):
    project.settings.update("site", {"downloads": ["tei", "epub"]})
    build(project, tmp_path / "site")
    for number, change in enumerate(
        [
            lambda: project.texts.save("B/snow", markup("<p>Снег растаял.</p>")),
            lambda: project.cards.set("B", project.cards.get("B").with_values("year", "1914")),
            lambda: project.tree.rename("B/snow", "thaw"),
        ]
    ):
        change()
        assert differing(build(project, tmp_path / "site").path, build(project, tmp_path / f"full{number}").path) == []
    assert broken_links(tmp_path / "site") == []


def news(site):
    return [
        (entry.findtext(f"{ATOM}title"), [(item.findtext("*") or f"({item.text})") for item in entry.iter("{*}li")])
        for entry in etree.parse(site / "feed.xml").iter(f"{ATOM}entry")
    ]


def test_the_feed_lists_what_each_release_added_changed_and_removed(project, tmp_path):
    site = build(project, tmp_path / "site").path
    first = (site / "feed.xml").read_bytes()
    project.texts.save("B/snow", markup("<p>Снег растаял.</p>"))
    build(project, tmp_path / "proof", draft=True)
    build(project, site)
    project.bulk.add("B", [work("ice", "<p>Лёд.</p>", title="Лёд <i>")])
    project.tree.withdraw("B/ferry")
    build(project, site)
    project.settings.update("site", {"rights": "Свободно"})
    build(project, site)
    assert news(site) == [
        ("Release 4. Added: 1. Removed: 1", ["Лёд <i>", "(Паромъ {100%})"]),
        ("Release 3. Changed: 1", ["Снег"]),
        ("Release 1. Added: 2", ["(Паромъ {100%})", "Снег"]),
    ]
    feed = etree.parse(site / "feed.xml")
    assert all((site / href.removeprefix(BASE)).is_file() for href in feed.xpath("//@href"))
    assert len({one.text for one in feed.iter(f"{ATOM}id")}) == len([*feed.iter(f"{ATOM}updated")]) == 4
    assert (rebuild(project, 1, tmp_path / "again").path / "feed.xml").read_bytes() == first


def test_the_reference_is_in_the_meta_tags_and_downloads_as_bibtex_and_ris(project, tmp_path, browser):
    article = NewWork("article", card=Card.of(title="О льде", host="Вестник", issue="4", year="1889"))
    project.bulk.add(project.tree.create("/", Kind.BIBLIOGRAPHY, "L"), [article])
    site = build(project, tmp_path / "site").path
    address = BASE + page_of(project, site, "B/ferry").relative_to(site).as_posix()
    with Reader(browser, site) as reader:

        def saved(path, label):
            page = reader.open(path)
            page.get_by_role("button", name=label).click()
            with page.expect_download() as download:
                page.get_by_role("link", name="Download").click()
            return download.value.path().read_text("utf-8").splitlines()

        assert saved("B/ferry", "BibTeX")[1:-1] == [
            "  author = {Ветров, А. and {Екатерина II}},",
            r"  title = {{Паромъ \textbraceleft{}100\%\textbraceright{}}},",
            "  booktitle = {Рассказы},",
            "  editor = {Речной, Р.},",
            "  volume = {2},",
            "  address = {М.},",
            r"  publisher = {Заря \& Ко},",
            "  year = {1913},",
            "  pages = {35--48},",
            "  doi = {10.1000/a_b},",
            f"  url = {{{address}}},",
        ]
        assert reader.page.get_attribute("meta[name=citation_book_title]", "content") == "Рассказы"
        assert reader.page.text_content(".citation").endswith("— DOI 10.1000/a_b.")
        snow = saved("B/snow", "RIS")
        assert (snow[0], snow[-2:]) == ("TY  - CHAP", ["UR  - https://hdl.handle.net/10995/7", "ER  - "])
        assert saved("L/article", "RIS")[:4] == ["TY  - JOUR", "TI  - О льде", "T2  - Вестник", "IS  - 4"]
