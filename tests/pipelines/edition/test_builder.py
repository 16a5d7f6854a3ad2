import json
import os
import shutil

import pytest

from izvod.core import Cancelled, InputError, Refused
from izvod.dtd.markup import Target
from izvod.pipelines.edition import build, output, readiness, rebuild, release_versions, releases
from izvod.pipelines.edition.gatherer import gather
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.site.catalog import read_catalog
from izvod.pipelines.edition.site.search import index
from izvod.pipelines.edition.writers import FORMATS, FormatWriter
from izvod.repository import Kind, NewWork, Project, Role
from izvod.repository.describing import Card
from tests.pipelines.edition.almanac import FERRY, NOTES, contents, differing, make_almanac, markup, novel, work
from tests.pipelines.edition.inspecting import broken_links, missing_words


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("almanac") / "project"
    make_almanac(folder).close()
    return folder


@pytest.fixture
def project(original, tmp_path):
    with Project.open(shutil.copytree(original, tmp_path / "project")) as opened:
        yield opened


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def records(site):
    return {record["path"]: record for record in read_catalog(site).records()}


def page(site, path):
    return (site / records(site)[path]["address"]).read_text(encoding="utf-8")


def afresh(project, folder, **options):
    shutil.rmtree(project.cache / "edition")
    return build(project, folder, **options).path


class StopAt:
    def __init__(self, label):
        self.label, self.reached = label, False

    def start(self, label, total=0):
        self.reached = self.reached or label == self.label

    def advance(self, steps=1):
        if self.reached:
            raise Cancelled


def test_the_site_has_every_word_no_comment_and_no_broken_link(project, out):
    built = build(project, out)
    assert built.start == out / "index.html" and built.release.works == 7
    assert broken_links(out) == []
    for path, record in records(out).items():
        assert not missing_words(out, record["address"], project.texts.read(path))
    everything = b"".join(filter(None, contents(out).values())).decode(errors="ignore")
    assert [word for word in ("секретно", "тайная", "Черновой") if word in everything] == []
    assert not any("<script>alert" in path.read_text(encoding="utf-8") for path in out.rglob("*.html"))


def test_the_report_says_what_is_unready_and_where(project):
    project.texts.save("ALM/scene", markup('<p>раз</p>\n<p><graphic url="lost.png"/></p>'))
    project.texts.save("ALM/raw", markup("<p>раз</p>\n<p>два</hi>"))
    report = readiness(project)
    assert report.taken == 7
    assert [(one.path, one.left_out, one.line) for one in report.unready] == [
        ("ALM/scene", False, 10),
        ("ALM/raw", True, 0),
        ("ALM/planned", True, 0),
        ("ALM/notes", False, 14),
    ]
    lines = [str(one) for one in readiness(project, draft=True).unready]
    assert lines[1].startswith("ALM/raw: Unfinished") and lines[-1].startswith("ALM/raw:10:")


def test_a_draft_takes_unfinished_works_and_says_so(project, out):
    project.bulk.add("ALM", [NewWork("torn", b"<TEI><note type='comment'>secret</TEI>")])
    build(project, out, draft=True)
    assert "Черновой набросок" in page(out, "ALM/raw") and "не закончена" in page(out, "ALM/raw")
    assert "есть ошибка" in page(out, "ALM/torn") and "secret" not in page(out, "ALM/torn")


def test_a_query_and_an_alternative_tree(project, out):
    build(project, out, where="author:Ветров")
    assert list(records(out)) == ["ALM/ferry", "ALM/scene"] and broken_links(out) == []
    project.cards.set("ALM/scene", Card.of(title="Сторож", author=["Ветров, А.", "Ёлкина, В."]))
    project.trees.generate("authors", "author")
    first = build(project, out, tree="authors")
    sets = {one["uid"]: one["title"] for one in read_catalog(out).head["sets"]}
    assert {sets[uid] for uid in records(out)["ALM/scene"]["sets"][1:]} == {"Ветров, А.", "Ёлкина, В."}
    assert "Кострома" in records(out)["ALM/scene"]["citation"] and broken_links(out) == []
    assert differing(out, rebuild(project, first.release.number, out.with_name("again")).path) == []


def test_a_bibliography_is_published_without_texts(project, out):
    branch = project.tree.create(project.tree.root(), Kind.BIBLIOGRAPHY, "BIB", title="Литература")
    project.bulk.add(branch, [NewWork("a", card=Card.of(title="О паромах", author="Ильин, К.", year="1901"))])
    build(project, out)
    assert "Ильин, К. О паромах. — 1901." in (out / "index.html").read_text(encoding="utf-8")


def test_addresses_and_links_survive_renaming_and_moving(project, out):
    build(project, out)
    before = records(out)["ALM/snow"]["address"]
    project.tree.rename("ALM/snow", "winter")
    project.tree.move("ALM/winter", "ROM")
    assert [one.path for one in build(project, out).unready if one.line] == ["ALM/notes"]
    assert records(out)["ROM/winter"]["address"] == before
    assert f'{before}#page-12"' in page(out, "ALM/ferry")


def test_a_withdrawn_work_leaves_a_notice_and_a_deleted_record(project, out):
    project.tree.withdraw("ALM/scene")
    build(project, out)
    assert records(out)["ALM/scene"]["deleted"] and "изъято" in page(out, "ALM/scene")
    assert "Кто там" not in page(out, "ALM/scene")


def test_the_model_follows_links_both_ways(project):
    with gather(project, Selection())[0] as edition:
        ferry, notes = edition.find("ALM/ferry"), edition.find("ALM/notes")
        place = edition.links.resolve(ferry, Target.parse("ALM#page=12"))
        assert (place.entry.path, place.anchor, place.label) == ("ALM/snow", "page-12", "Снег, с. 12")
        assert edition.links.resolve(ferry, Target.parse("ALM/raw")) is None
        assert [one.entry for one in edition.links.backlinks(ferry)["faith"]] == [notes]
        assert "секретно" not in "".join(edition.text(ferry).root.itertext())
        assert ferry.citation == "Ветров, А. Переправа // Альманах. — Кострома : Заря, 1913."


def test_ids_outside_the_reading_text_are_no_broken_links(project, out):
    text = markup('<p><ref target="#about">источник</ref></p>').replace(b"<body>", b'<body xml:id="all">')
    project.texts.save("ALM/scene", text.replace(b"<sourceDesc><p/>", b'<sourceDesc><p xml:id="about"/>'))
    project.texts.save("ALM/odd", markup('<p><ref target="ALM/scene#all">сцена</ref></p>'))
    assert [one.path for one in build(project, out).unready if one.line] == ["ALM/notes"]
    assert "Ссылки на это место" in page(out, "ALM/scene")


CHANGES = {
    "a word": lambda project: project.texts.save("ALM/ferry", markup(FERRY.replace("отчалилъ", "уплылъ далеко"))),
    "a link and an id": lambda project: project.texts.save(
        "ALM/notes", markup(NOTES.replace("ALM/ferry#faith", "ALM/snow").replace('"c1"', '"c2"'))
    ),
    "pages, pictures and terms": lambda project: project.texts.save("ALM/ferry", markup('<p><pb n="12"/>Всё.</p>')),
    "the parts of a novel": lambda project: project.texts.save("ROM/road", markup('<p xml:id="end">Коротко.</p>')),
    "an index entry": lambda project: project.texts.save(
        "ALM/names", markup('<list><item xml:id="lugov">Лугов, Павел</item></list>')
    ),
    "a card": lambda project: project.cards.set("ALM/snow", Card.of(title="Метель", author="Новикова, А.")),
    "a scan": lambda project: project.files.attach("ALM/ferry", "scan8.png", Role.SCAN, b"not a picture"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_rebuild_writes_little_and_equals_a_full_build(project, out, change, monkeypatch):
    monkeypatch.setattr(index, "BLOCK_SIZE", 50)
    monkeypatch.setattr(index, "SEGMENT_SIZE", 5000)
    build(project, out)
    untouched = [out / "assets" / "site.css", out / records(out)["ALM/odd"]["address"]]
    before = [path.stat().st_ino for path in untouched]
    CHANGES[change](project)
    amended = build(project, out)
    assert [path.stat().st_ino for path in untouched] == before
    assert bool(amended.notices) == (change == "a scan")
    assert differing(out, afresh(project, out.with_name("full"))) == []


def test_a_rebuild_after_a_new_work_or_a_touched_file_is_whole(project, out):
    build(project, out)
    (out / records(out)["ALM/odd"]["address"]).unlink()
    build(project, out)
    assert broken_links(out) == []
    project.bulk.add("ROM", [work("new", "<p>Новое.</p>")])
    build(project, out)
    assert differing(out, afresh(project, out.with_name("full"))) == []


def test_processes_make_the_same_site(project, out):
    assert differing(build(project, out, jobs=2).path, afresh(project, out.with_name("alone"), jobs=1)) == []


def test_a_release_is_made_again_byte_for_byte(project, out):
    templates = project.shared / "templates" / "assets"
    templates.mkdir(parents=True)
    (templates / "custom.css").write_text("body { color: navy }")
    first = build(project, out).release
    assert build(project, out).release == first
    project.texts.save("ROM/road", markup(novel("Иной конец.")))
    project.cards.set("ALM", Card.of(title="Другой альманах", year="2000"))
    project.tree.rename("ALM/snow", "winter")
    project.tree.withdraw("ALM/scene")
    project.files.detach("ALM/ferry", "map.png")
    project.settings.update("site", {"language": "en"})
    (templates / "custom.css").unlink()
    assert build(project, out.with_name("later")).release.number == 2
    shutil.rmtree(project.cache)
    again = rebuild(project, 1, out.with_name("again"))
    assert differing(out, again.path) == [] and again.notices == []
    assert [release_versions(project, one.number)["ROM/road"] for one in releases(project)] == ["5.0", "5.1"]


def test_a_damaged_or_unknown_release_is_named(project, out):
    build(project, out)
    with pytest.raises(InputError, match="no release 9"):
        rebuild(project, 9, out)
    next((project.shared / "releases").iterdir()).write_bytes(b"spoiled")
    with pytest.raises(InputError, match="missing or damaged"):
        rebuild(project, 1, out)


@pytest.mark.parametrize("phase", ["Reading the works", "Writing the works", "Indexing for the search"])
def test_a_cancelled_build_leaves_the_output_whole(project, out, phase):
    build(project, out, where="book:ALM")
    before = contents(out)
    project.texts.save("ALM/snow", markup("<p>Иначе.</p>"))
    with pytest.raises(Cancelled):
        build(project, out, where="book:ALM", progress=StopAt(phase))
    assert contents(out) == before and len(releases(project)) == 1
    assert sorted(path.name for path in out.parent.iterdir()) == ["out", "project"]
    build(project, out, where="book:ALM")
    assert differing(out, afresh(project, out.with_name("full"), where="book:ALM")) == []


@pytest.mark.parametrize("crashed", [False, True])
@pytest.mark.parametrize("where", ["book:ALM", "book:ALM author:Ветров"])
def test_a_failure_while_files_change_places_is_undone(project, out, monkeypatch, where, crashed):
    build(project, out, where="book:ALM")
    before = contents(out)
    project.texts.save("ALM/ferry", markup("<p>Иначе.</p>"))
    move, calls = output._move, iter(range(1000))

    def failing(source, target):
        if (call := next(calls)) == 9 or (crashed and call > 9):
            raise OSError(28, "No space left on device")
        return move(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(output, "_move", failing)
        with pytest.raises(InputError, match="disk is full"):
            build(project, out, where=where)
    if crashed:
        assert contents(out) != before
        with pytest.raises(Cancelled):
            build(project, out, progress=StopAt("Gathering the edition"))
    assert contents(out) == before


def test_a_folder_that_no_build_made_is_left_alone(project, out):
    out.mkdir()
    (out / "index.html").write_text("mine")
    for place, error in [
        (out, Refused),
        (project.folder, Refused),
        (out / "index.html", InputError),
        (project.shared / "x", InputError),
    ]:
        with pytest.raises(error):
            build(project, place)
    (out / output.MARKER).write_text(json.dumps({"made": ["../project"]}))
    with pytest.raises(Refused):
        build(project, out)
    assert (out / "index.html").read_text() == "mine"


def test_files_put_beside_a_site_are_kept(project, out):
    build(project, out, where="author:Ветров")
    (out / "robots.txt").write_text("mine")
    build(project, out)
    assert (out / "robots.txt").read_text() == "mine"
    (out / "sitemap.xml").write_text("mine")
    project.settings.update("site", {"base_url": "https://example.org/alm"})
    with pytest.raises(Refused, match=r"sitemap\.xml"):
        build(project, out)


def test_a_format_that_is_one_file(project, out, monkeypatch):
    writer = FormatWriter("Titles", lambda edition, path, _: path.write_text(str(len(edition.works))), ".txt")
    monkeypatch.setattr(FORMATS, "load", lambda name: writer)
    assert build(project, out.with_suffix(".txt"), format="titles").start.read_text() == "7"
    out.write_text("mine")
    with pytest.raises(Refused):
        build(project, out, format="titles")


def test_a_project_changes_templates_styles_and_language(project, out):
    folder = project.shared / "templates"
    (folder / "assets").mkdir(parents=True)
    (folder / "assets" / "custom.css").write_text("body { color: navy }")
    (folder / "base.html").write_text(
        '{% extends "default/base.html" %}{% block footer %}Наш дом{% endblock %}', "utf-8"
    )
    project.settings.update("site", {"language": "en", "scans": False, "base_url": "https://example.org/alm"})
    build(project, out)
    ferry = page(out, "ALM/ferry")
    assert all(text in ferry for text in ("Наш дом", "custom.css", "How to cite", '"https://example.org/alm/w/'))
    assert len(list(out.glob("w/*/*/*"))) == 1 and broken_links(out) == []


@pytest.mark.parametrize("template", ["\n{% if %}", "\n{{ view.title.missing() }}", "\n{{ view.__class__.__mro__ }}"])
def test_a_faulty_template_is_named_with_its_line(project, out, template):
    (project.shared / "templates").mkdir(parents=True)
    (project.shared / "templates" / "work.html").write_text(template)
    with pytest.raises(InputError, match=r"templates/work\.html, line 2"):
        build(project, out)
    assert not os.path.lexists(out)


@pytest.mark.parametrize(
    "table", [{"language": "de"}, {"scans": "no"}, {"colour": "red"}, {"base_url": "javascript:x"}]
)
def test_wrong_settings_are_named(project, out, table):
    project.settings.update("site", table)
    with pytest.raises(InputError, match=next(iter(table))):
        build(project, out)


def test_the_commands(izvod, project, out):
    built = izvod("build", project.folder, "-o", out)
    assert (built.status, built.out.strip()) == (0, str(out / "index.html")) and "ALM/raw: Left out" in built.err
    report = izvod("build", project.folder, "--check", "--json")
    assert report.status == 1 and json.loads(report.out)[0]["path"] == "ALM/raw"
    assert json.loads(izvod("releases", project.folder, "--json").out)[0]["works"] == 7
    assert "ALM/ferry  5.0" in izvod("releases", project.folder, 1).out
    assert izvod("build", project.folder, "-o", out, "--release", 1).status == 0
    nothing = izvod("build", project.folder, "-o", out, "--where", "stage=2")
    assert nothing.status == 1 and "--draft" in nothing.err
    for wrong in (["--format", "scroll"], ["--tree", "none"], ["--release", 1, "--draft"]):
        assert izvod("build", project.folder, "-o", out, *wrong).status == 2
    assert izvod("build", project.folder).status == 2
