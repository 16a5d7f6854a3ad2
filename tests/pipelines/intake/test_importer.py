import json

import pytest

from izvod.core import Cancelled, Refused
from izvod.dtd.markup import skeleton
from izvod.dtd.sources import Sources
from izvod.pipelines.formatted import Document, Note, PageBreak, Picture
from izvod.pipelines.intake import ImportOptions, accept_offers, add_files, link_book
from izvod.pipelines.intake.certainty import count_unsure, without_undeclared_certainty
from izvod.pipelines.intake.conversion import LoadedInput
from izvod.pipelines.intake.inputs import sort_inputs
from izvod.pipelines.word import write_document
from izvod.repository import Kind, Project
from tests.pipelines.automark.documents import PROSE, checked, heading, page_image, para, prose, run, texts


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / "in" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Document):
            write_document(content, path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def attached(project, path):
    return sorted((file.name, str(file.role)) for file in project.files.of(path))


def errors(project):
    return [
        str(problem)
        for work in project.tree.works()
        for problem in project.checks.validate(work)
        if problem.severity == "error"
    ]


def test_add_prints_each_path_and_keeps_the_original(izvod, project, write):
    document = Document([para("Переправа", style="title"), para("Н. Ветров", style="author"), prose()])
    files = write("повесть 1.rtf", document), write("b.txt", PROSE.encode("cp1251"))
    result = izvod("add", project.folder, *files, "--book", "ALM", "--stage", "2")
    assert (result.status, result.out) == (0, "ALM/повесть 1\nALM/b\n")
    card = project.cards.get("ALM/повесть 1")
    assert (card.title, card.first("author"), project.tree.get("ALM/b").version) == ("Переправа", "Н. Ветров", "2.0")
    assert project.files.read("ALM/повесть 1", "повесть 1.rtf") == files[0].read_bytes()
    assert texts(checked(project.texts.read("ALM/b")), "//body/p") == [PROSE]


def test_valid_markup_is_taken_byte_for_byte_with_its_own_pictures_only(project, write, tmp_path):
    body = "<p  >Брод<graphic url='вид%201.png'/><graphic url='../secret.png'/></p>\r\n"
    data = skeleton("Брод", body).replace("UTF-8", "windows-1251").encode("cp1251")
    write("вид 1.png", b"picture")
    (tmp_path / "secret.png").write_bytes(b"secret")
    intake = add_files(project, [write("a.xml", data).parent], "ALM")
    assert (intake.paths, project.texts.read("ALM/a"), project.tree.get("ALM/a").title) == (["ALM/a"], data, "Брод")
    assert attached(project, "ALM/a") == [("вид 1.png", "picture")]
    assert "../secret.png" in str(intake.notices[0])


def test_someone_elses_tei_is_mapped_and_its_original_kept(project, write):
    intake = add_files(project, [write("a.xml", skeleton("Брод", "<ab>Слово</ab>"))], "ALM")
    assert texts(checked(project.texts.read("ALM/a")), "//body/p") == ["Слово"]
    assert attached(project, "ALM/a") == [("a.xml", "original")]
    assert "the TEI export undoes: <ab>" in str(intake.notices[1])
    add_files(project, [write("a.xml", skeleton("Брод", "<ab>Слово</ab>"))], "RAW", options=ImportOptions(as_is=True))
    assert b"<ab>" in project.texts.read("RAW/a")


@pytest.mark.parametrize(
    ("name", "content"), [("b.docx", b"PK\x03\x04broken"), ("b.xml", "<TEI><text>"), ("b.rtf", ""), ("b.xml", "<a/>")]
)
def test_one_bad_file_adds_nothing(izvod, project, write, name, content):
    result = izvod("add", project.folder, write("a.txt", PROSE), write(name, content), "--book", "ALM")
    assert (result.status, result.out, name in result.err) == (2, "", True)
    assert project.tree.find("ALM") is None


def test_cancel_while_storing_adds_nothing(project, write):
    class Impatient:
        label = ""

        def start(self, label, total=0):
            self.label = label

        def advance(self, steps=1):
            if self.label == "Storing works":
                raise Cancelled

    with pytest.raises(Cancelled):
        add_files(project, [write("a.txt", PROSE)], "ALM", progress=Impatient())
    assert project.tree.find("ALM") is None


def test_names_never_collide(project, write):
    files = [write("a.txt", PROSE), write("a.html", f"<p>{PROSE}</p>")]
    assert add_files(project, files, "ALM").paths == ["ALM/a", "ALM/a-2"]
    with pytest.raises(Refused, match="ALM/a"):
        add_files(project, files[:1], "ALM")


def test_planned_works_get_the_texts_and_keep_their_cards(project, write):
    book = project.tree.ensure_book("ALM")
    for name, title in (("a", "Своё заглавие"), ("w2", "Бродъ"), ("w3", "Третье")):
        project.tree.create(book, Kind.WORK, name, title=title)
    assert add_files(project, [write("a.txt", PROSE)], "ALM", options=ImportOptions(stage=2)).paths == ["ALM/a"]
    work = project.tree.get("ALM/a")
    assert (work.title, work.version, attached(project, work)) == ("Своё заглавие", "2.0", [("a.txt", "original")])
    volume = write("book.rtf", Document([heading("Туман"), prose(), heading("БРОД."), prose()]))
    assert add_files(project, [volume], "ALM", options=ImportOptions(split_level=1)).paths == ["ALM/tuman", "ALM/w2"]
    assert add_files(project, [volume], "ALM/w3").paths == ["ALM/w3"]
    assert [work.has_text for work in project.tree.works()] == [True] * 4


def test_a_planned_work_is_found_by_its_title_too(project, write):
    book = project.tree.ensure_book("ALM")
    for name, title in (("w1", "Поздний паромъ"), ("w2", "Туманъ"), ("w3", "Бродъ")):
        project.tree.create(book, Kind.WORK, name, title=title)
    files = [
        write("ferry.xml", skeleton("ПОЗДНІЙ ПАРОМЪ.")),
        write("Туман.txt", PROSE),
        write("ford.xml", skeleton("Бродъ")),
        write("w3.txt", PROSE),
    ]
    assert add_files(project, files, "ALM").paths == ["ALM/w1", "ALM/w2", "ALM/ford", "ALM/w3"]


@pytest.mark.parametrize(
    ("stems", "name"),
    [(["almanac1911_09", "almanac1911_10"], "almanac1911"), (["Паром стр. 1", "Паром стр. 2"], "Паром")]
    + [(stems, "scans") for stems in (["p1", "p2"], ["001", "002"], ["front", "back"])],
)
def test_joined_pages_are_named_without_their_numbers(write, stems, name):
    pages = [write(f"scans/{stem}.png", b"\x89PNG\r\n\x1a\n....") for stem in stems]
    assert [one.name for one in sort_inputs(pages, join_pages=True)] == [name]


def test_folders_are_sorted_into_works(write):
    for name in ("book/p10.png", "book/p2.png"):
        write(name, b"\x89PNG\r\n\x1a\n....")
    for name in ("book/p2.gt.txt", "10.txt", "9.txt", "~$9.txt", ".hidden.txt", "Thumbs.db"):
        folder = write(name, PROSE).parent
    assert [(one.name, [path.name for path in one.paths]) for one in sort_inputs([folder])] == [
        *(("9", ["9.txt"]), ("10", ["10.txt"]), ("book", ["p2.png", "p10.png"]))
    ]


def test_several_page_images_become_one_work(izvod, project, tmp_path):
    pages = [
        page_image(tmp_path / f"ferry-{n}.png", words)
        for n, words in enumerate(["The ferry left at dawn.", "Nobody said a word."])
    ]
    assert (
        izvod("add", project.folder, *pages, "--book", "ALM", "--one-work", "--lang", "eng", "--jobs", "1").out
        == "ALM/ferry\n"
    )
    assert "ferry left" in texts(checked(project.texts.read("ALM/ferry")), ".")[0]
    assert sorted(role for _, role in attached(project, "ALM/ferry")) == sorted(["original", "recognition", "scan"] * 2)
    assert (len(project.pages.of("ALM/ferry")), errors(project)) == (2, [])


def test_a_book_is_split_with_its_notes_pages_pictures_and_links(project, write, tmp_path):
    picture = page_image(tmp_path / "view.png", "View").read_bytes()
    blocks = [
        *(
            para("— 3 —"),
            heading("Повести"),
            heading("Туман", 2),
            prose("Паром", Note([para("Казённый.")]), " ждал Ветрова."),
        ),
        *(para("— 4 —"), prose(), heading("Брод", 2), prose("Мель", run("1", script="sup"), ", см. с. 3.")),
        *(para(Picture("view.png")), para("— 5 —"), prose(), heading("Примечания"), para("1. О мели.")),
        *(heading("Указатель имен"), para("Ветров Н. И. 3")),
    ]
    intake = add_files(
        project,
        [write("book.docx", Document(blocks, files={"view.png": picture}))],
        "T1",
        options=ImportOptions(split_level=2),
    )
    assert intake.paths == ["T1/tuman", "T1/brod", "T1/primechaniya", "T1/ukazatel-imen"]
    assert [node.title for node in project.tree.children("T1")] == ["Повести", "Примечания", "Указатель имен"]
    mist, ford, notes, index = (checked(project.texts.read(path)) for path in intake.paths)
    assert texts(mist, "//head | //note | //persName/@ref") == [
        "Повести",
        "Туман",
        "Казённый.",
        "T1/ukazatel-imen#vetrov-n-i",
    ]
    assert texts(ford, "//ref/@target") == ["T1/primechaniya#note-1", "T1#page=3"]
    assert texts(notes, "//note/@target") + texts(index, "//ref/@target") == ["T1/brod#call-note-1", "T1#page=3"]
    assert [project.cards.get(path).first("pages") for path in intake.paths[:2]] == ["3–4", "4–5"]
    assert [len(project.files.of(path)) for path in intake.paths] == [1, 2, 1, 1]
    assert errors(project) == []


def test_splitting_leads_existing_links_to_the_new_works(project, write):
    body = '<p>Титул</p><div><head>А</head><p><ref target="#b #a">туда</ref><anchor xml:id="a"/></p></div>'
    body += '<pb n="2"/><div xml:id="b"><lg><l>Над тихой заводью туман,</l></lg></div>'
    intake = add_files(
        project, [write("book.xml", skeleton("Книга", body))], "T1", options=ImportOptions(split_level=1)
    )
    assert [work.title for work in project.tree.works()] == ["Книга", "А", "«Над тихой заводью туман…»"]
    assert texts(checked(project.texts.read("T1/a")), "//@target") == [f"{intake.paths[2]}#b #a"]
    assert errors(project) == []


@pytest.fixture
def book(project, write):
    entries = "".join(
        f'<item xml:id="{name}"><persName>Ветров {initials}</persName> 7</item>'
        for name, initials in (("n", "Н. И."), ("p", "П. С."))
    )
    add_files(project, [write("far.xml", skeleton("Даль", '<pb n="15"/><p>Даль</p>'))], "T2")
    story = write("story.xml", skeleton("Брод", '<pb n="7"/><p>Ждали Ветрова. См. т. 2, с. 15.</p>'))
    add_files(project, [story, write("index.xml", skeleton("Имена", f'<list type="index">{entries}</list>'))], "T1")


def test_link_makes_sure_links_and_lists_doubtful_ones(izvod, project, book):
    first, second = json.loads(izvod("link", project.folder, "T1", "--json").out)
    assert (first["words"], first["target"], second["target"]) == ("Ветрова", "T1/index#n", "T1/index#p")
    assert texts(checked(project.texts.read("T1/story")), "//@target") == ["T2#page=15"]
    assert izvod("link", project.folder, "T1", "--reject", first["key"]).out.count("\n") == 1
    assert izvod("link", project.folder, "T1", "--accept", first["key"]).status == 2
    assert izvod("link", project.folder, "T1", "--accept", second["key"]).out == ""
    assert texts(checked(project.texts.read("T1/story")), "//persName/@ref") == ["T1/index#p"]
    assert (project.tree.get("T1/story").version, errors(project)) == ("1.2", [])


def test_an_offer_is_refused_once_its_text_has_changed(project, book):
    offers = link_book(project, "T1").offers
    project.texts.save("T1/story", skeleton("Брод", "<p>Другое</p>").encode())
    with pytest.raises(Refused, match="has changed"):
        accept_offers(project, offers)


def test_a_work_that_is_not_well_formed_is_left_alone(project, book):
    project.texts.save("T1/story", b"<TEI><p>")
    assert [notice.place for notice in link_book(project, "T1").notices] == ["T1/story"]


def test_mark_writes_the_file_and_never_over_its_input(izvod, write, tmp_path):
    source = write("a.rtf", Document([para(PageBreak(), "Хор", style="Моё")]))
    rules = write("rules.toml", "[[paragraph]]\nstyle = 'моё'\nbecomes = 'stage'")
    assert izvod("mark", source, "-o", tmp_path / "out" / "a.xml", "--rules", rules).status == 0
    assert texts(checked((tmp_path / "out" / "a.xml").read_bytes()), "//stage") == ["Хор"]
    assert izvod("mark", source, "-o", source).status == 2
    assert izvod("mark", tmp_path / "missing.rtf", "-o", tmp_path / "b.xml").status == 2


def test_other_xml_in_a_folder_is_named_and_left_out(izvod, project, write):
    write("settings.xml", "<settings/>")
    write("b.xml", "<TEI><text>")
    folder = write("a.xml", skeleton("Паром", "<p>Паром ушёл.</p>")).parent
    assert izvod("add", project.folder, folder, "--book", "B").status == 2
    result = izvod("add", project.folder, folder, "--book", "B", "--leave-out", folder / "b.xml")
    assert (result.status, result.out.split()) == (0, ["B/a"])
    assert "settings.xml: This XML file is not a TEI text" in result.err


def test_certainty_is_left_out_where_the_dtd_lacks_it(tmp_path):
    (dtd := tmp_path / "own.dtd").write_text("<!ELEMENT p ANY><!ELEMENT l ANY><!ATTLIST l cert CDATA #IMPLIED>")
    markup = '<p cert="low" n="1">cert="low"</p><l cert="low"/>'
    assert count_unsure(markup) == 2
    assert without_undeclared_certainty(markup, Sources(dtd=dtd)) == '<p n="1">cert="low"</p><l cert="low"/>'
    assert without_undeclared_certainty(markup, Sources()) == markup


def test_the_kind_of_text_reaches_the_marker(izvod, project, write, monkeypatch):
    kinds, mark = [], LoadedInput.mark
    monkeypatch.setattr(
        LoadedInput, "mark", lambda self, rules, **how: kinds.append(rules.kind) or mark(self, rules, **how)
    )
    path = write("a.txt", PROSE)
    izvod("mark", path, "-o", path.with_suffix(".xml"), "--kind", "verse")
    izvod("add", project.folder, path, "--book", "B", "--kind", "letters")
    assert kinds == ["verse", "letters"]
