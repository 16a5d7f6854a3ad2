"""What goes out as a bag or a DSpace archive comes back."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from izvod.core import InputError, Refused
from izvod.pipelines.edition import build
from izvod.pipelines.edition.importing.packages import import_folder
from izvod.repository import Kind, NewWork, Project, Role
from izvod.repository.describing import Card, Field
from tests.pipelines.edition.almanac import markup, picture, work
from tests.pipelines.edition.packages.shelf import source_words

NOT_PUBLISHED = {"ALM/raw", "ALM/planned"}


@pytest.fixture
def empty(tmp_path):
    with Project.create(tmp_path / "empty") as project:
        yield project


def holdings(project, read=lambda data: data):
    nodes = project.tree.walk()
    paths = {node.id: node.path for node in nodes}
    return [
        (
            *(node.path, node.kind, paths.get(node.parent_id), node.description, node.stage, project.cards.get(node)),
            node.has_text and read(project.texts.read(node)),
            [(file.name, file.role, file.sha256) for file in project.files.of(node) if file.name != "ferry.xml"],
        )
        for node in nodes
        if node.path not in NOT_PUBLISHED
    ]


@pytest.mark.parametrize("format", ["bag", "saf"])
def test_out_and_in_again_keeps_the_tree_cards_texts_and_files(shelf, built, empty, izvod, format):
    done = izvod("import", empty.folder, built(format).path)
    assert done.err.splitlines() == ["ALM/ferry: the package does not hold “ferry.xml”.", "9 works were imported."]
    comments = re.compile(rb'<note type="comment">.*?</note>|<!--.*?-->')
    assert holdings(empty) == holdings(shelf, lambda data: comments.sub(b"", data))
    with pytest.raises(Refused) as again:
        import_folder(empty, built(format).path)
    assert "ALM/ferry" in str(again.value)


def test_volumes_former_paths_and_the_files_of_books_come_back_from_another_tree(empty, tmp_path):
    with Project.create(tmp_path / "project") as project:
        volume = project.tree.create(project.tree.ensure_book("SET"), Kind.BOOK, "V1", volume=True)
        project.files.attach(volume, "cover.png", Role.PICTURE, picture((20, 30)))
        record = [("p.png.ocr.json", Role.RECOGNITION, b"{}")]
        link = '<p><ref target="V1/old">туда</ref></p>'
        project.bulk.add(volume, [work("old", "<p>А.</p>", files=record, subject="я"), work("b", link, subject="я")])
        project.tree.rename("V1/old", "new")
        project.trees.generate("subjects", "subject")
        bag = build(project, tmp_path / "bag", format="bag", tree="subjects").path
        shutil.make_archive(tmp_path / "sent", "zip", tmp_path, bag.name)
        import_folder(empty, tmp_path / "sent.zip")
        assert holdings(empty)[1:] == holdings(project)[1:]
    assert empty.tree.get("V1/old").path == "V1/new"


def test_a_bag_of_the_first_release_is_read_from_its_tei(empty):
    result = import_folder(empty, Path(__file__).with_name("first-bag.zip"))
    assert result.works == 9 and "made again from its TEI" in result.notices[0]
    kinds = {node.path: node.kind for node in empty.tree.walk()[1:] if not node.is_work}
    assert kinds == dict.fromkeys(("ALM", "ROM", "ПИС", "ПИС/часть"), "book") | {
        "Поздние": "section",
        "BIB": "bibliography",
    }
    assert empty.cards.get("ALM") == Card.of(title="Альманах", place="Кострома", publisher="Заря", year="1913")
    assert empty.cards.get("ALM/ferry") == Card.of(title="Переправа", author="Ветров, А.", date="1910", subject="Реки")
    roles = {file.name: file.role for file in empty.files.of("ALM/ferry")}
    assert roles == {"map.png": "picture", "scan 7.png": "scan", "scan8.png": "scan", "рукопись 1.rtf": "original"}
    text = empty.texts.read("ALM/ferry")
    assert all(part in text for part in (b'ref="ALM/names#lugov"', b'facs="scan%207.png"', b'url="map.png"'))
    assert {"перевозчика", "шопотомъ", "ходилъ"} <= source_words(text).keys() and empty.tree.get("ALM/ferry").stage == 5


@pytest.mark.parametrize(
    ("format", "name", "cause"),
    [("bag", "data/texts/alm-snow.xml", "is damaged: data/texts"), ("saf", "*snow/source.text.xml", "has changed")],
)
def test_a_damaged_package_adds_nothing(built, empty, tmp_path, format, name, cause):
    copy = shutil.copytree(built(format).path, tmp_path / "copy")
    next(copy.glob(name)).write_bytes(b"<TEI/>")
    with pytest.raises(InputError, match=cause):
        import_folder(empty, copy)
    assert len(empty.tree.walk()) == 1


def test_a_list_cannot_name_a_file_outside_its_package(built, empty, tmp_path):
    item = shutil.copytree(next(built("saf").path.glob("*snow")), tmp_path / "saf" / "item")
    (item / "source.text.xml").rename(tmp_path / "elsewhere.xml")
    inventory = json.loads((item / "izvod.json").read_bytes())
    inventory["stored"] = dict.fromkeys(inventory["stored"], "../../elsewhere.xml")
    (item / "izvod.json").write_text(json.dumps(inventory))
    with pytest.raises(InputError, match="missing or has changed"):
        import_folder(empty, item.parent)


def dspace_item(folder, values, files, contents):
    folder.mkdir(parents=True)
    lines = (
        f'<dcvalue element="{element}" qualifier="{qualifier}" language="{language}">{value}</dcvalue>'
        for element, qualifier, language, value in values
    )
    card = f'<?xml version="1.0" encoding="windows-1251"?><dublin_core>{"".join(lines)}</dublin_core>'
    for name, text in {"dublin_core.xml": card, "contents": contents, **files}.items():
        (folder / name).write_text(text, "cp1251")


def test_an_archive_that_dspace_exported_becomes_a_book(empty, tmp_path):
    values = [
        ("title", "none", "ru_RU", "Зимний путь"),
        ("contributor", "author", "", "Ветров, А."),
        ("date", "issued", "", "1913"),
        ("date", "issued", "", "1914"),
        ("date", "accessioned", "", "2020-01-01T00:00:00Z"),
        ("identifier", "uri", "", "http://hdl.handle.net/10995/7"),
        ("subject", "other", "", "зима"),
        ("subject", "ddc", "", "891.7"),
        ("language", "iso", "", "ru_RU"),
        ("format", "medium", "", "бумага"),
    ]
    files = {"license.txt": "Лицензия.", "путь.txt": "Дорога шла полем, и колёса мерно стучали.", "x.jpg": "thumbnail"}
    contents = "license.txt\tbundle:LICENSE\nпуть.txt\tbundle:ORIGINAL\nx.jpg\tbundle:THUMBNAIL\nlost.pdf\n"
    dspace_item(tmp_path / "saf" / "2", values, files, contents)
    dspace_item(tmp_path / "saf" / "10", values[:1], {"a.pdf": "%PDF-1.4", "handle": "10995/8\n"}, "a.pdf")
    result = import_folder(empty, tmp_path / "saf")
    assert [node.path for node in empty.tree.walk()[1:]] == ["saf", "saf/2", "saf/10"]
    assert set(empty.cards.get("saf/2")) == {
        Field("title", "Зимний путь", "ru-RU"),
        *Card.of(author="Ветров, А.", year="1913", handle="10995/7", language="ru-RU", subject=["зима", "891.7"]),
        Field("note", "date.issued: 1914"),
        Field("note", "format.medium: бумага"),
    }
    assert "колёса мерно стучали" in empty.texts.read("saf/2").decode()
    assert [file.name for file in empty.files.of("saf/2")] == ["license.txt", "путь.txt"]
    assert empty.cards.get("saf/10").first("handle") == "10995/8" and empty.files.find("saf/10", "a.pdf")
    assert "lost.pdf" in result.notices[0] and "saf/10 has no text file" in result.notices[-1]


@pytest.mark.parametrize("encoding", ["cp866", "utf-8"])
def test_russian_names_in_a_zip_that_does_not_state_their_encoding(empty, tmp_path, encoding):
    name = "путь.txt".encode(encoding)
    stand_in = "x" * len(name)
    dspace_item(tmp_path / "saf" / "1", [], {stand_in: "Дорога шла полем."}, "путь.txt")
    file = Path(shutil.make_archive(tmp_path / "saf", "zip", tmp_path / "saf"))
    file.write_bytes(file.read_bytes().replace(stand_in.encode(), name))
    import_folder(empty, file)
    assert [one.name for one in empty.files.of("saf/1")] == ["путь.txt"]


def test_comments_leave_neither_in_utf_16_nor_in_an_odt(empty, tmp_path):
    with zipfile.ZipFile(odt := tmp_path / "a.odt", "w") as archive:
        archive.writestr("content.xml", "<office:annotation>сверить</office:annotation>")
    comments = '<note type="comment">сверить</note><!-- сверить -->'
    text = '<?xml version="1.0" encoding="UTF-16"?>' + markup(f"<p>Лѣсъ{comments}.</p>").decode().split("?>")[-1]
    new = NewWork("a", text.encode("utf-16"), files=[("a.odt", Role.ORIGINAL, odt)])
    empty.bulk.add(empty.tree.ensure_book("K"), [new])
    bag = build(empty, tmp_path / "bag", format="bag", draft=True)
    assert (bag.path / "data/texts/k-a.xml").read_bytes() == text.replace(comments, "").encode("utf-16")
    assert bag.notices == ["K/a: the original “a.odt” holds working comments, so it is left out."]


def test_a_fault_in_a_zip_is_named_by_the_zip(empty, tmp_path):
    with zipfile.ZipFile(file := tmp_path / "sent.zip", "w") as archive:
        archive.writestr("1/dublin_core.xml", "<dublin_core>")
    with pytest.raises(InputError, match=re.escape(str(file / "1" / "dublin_core.xml"))):
        import_folder(empty, file)
