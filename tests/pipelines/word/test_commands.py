import pytest

from izvod.dtd.markup import skeleton
from izvod.pipelines.formatted import Document
from izvod.pipelines.readers import read
from izvod.pipelines.word import write_document
from izvod.repository import NewWork, Project
from tests.pipelines.readers.samples import picture
from tests.pipelines.word import proofreading as do

TEXT = skeleton(
    "Паром", '<p xml:id="a">Паром ушол.</p>\n<figure><graphic url="boat.png"/></figure>\n<p>Мы <pb n="2"/>ждали.</p>'
)


def correct(word_file, keep_origin=True):
    document = read(word_file)
    do.retype(document, "ушол", "ушёл")
    document.keywords *= keep_origin
    write_document(document, word_file)


@pytest.fixture
def folder(tmp_path):
    with Project.create(tmp_path / "project") as project:
        work = NewWork("ferry", TEXT.encode(), files=[("boat.png", "picture", picture())])
        project.bulk.add(project.tree.ensure_book("B"), [work])
    return tmp_path / "project"


def test_a_work_returns_as_a_new_version_merged_with_later_ones(izvod, folder, tmp_path):
    word = tmp_path / "ferry.docx"
    assert "Page breaks can be moved" in izvod("to-word", folder, "B/ferry", "-o", word).err
    assert list(read(word).files.values()) == [picture()]
    unchanged = izvod("from-word", folder, word)
    assert (unchanged.out, unchanged.err) == ("B/ferry 1.0\n", "Nothing was changed in Word.\n")

    with Project.open(folder) as project:
        project.texts.save("B/ferry", TEXT.replace("ждали", "ушли").encode())
        project.tree.rename("B/ferry", "boat")
    correct(word)
    returned = izvod("from-word", folder, word)
    assert (returned.status, returned.out) == (0, "B/boat 1.2\n")
    assert "merged" in returned.err
    assert izvod("show", folder, "B/boat").out == TEXT.replace("ждали", "ушли").replace("ушол", "ушёл")


def test_a_file_that_forgot_its_origin_needs_the_work_and_version(izvod, folder, tmp_path):
    word = tmp_path / "ferry.rtf"
    izvod("to-word", folder, "B/ferry", "-o", word)
    correct(word, keep_origin=False)
    assert "which work" in izvod("from-word", folder, word).err
    assert "which version" in izvod("from-word", folder, word, "--work", "B/ferry").err
    assert izvod("from-word", folder, word, "--work", "B/ferry", "--base", "1.0").out == "B/ferry 1.1\n"


def test_an_unrelated_file_is_refused_unless_forced(izvod, folder, tmp_path):
    write_document(Document([do.typed("Счёт за дрова и керосин")]), tmp_path / "bill.docx")
    command = ["from-word", folder, tmp_path / "bill.docx", "--work", "B/ferry", "--base", "1.0"]
    refused = izvod(*command)
    assert (refused.status, "another text" in refused.err, izvod("show", folder, "B/ferry").out) == (1, True, TEXT)
    assert izvod(*command, "--force").out == "B/ferry 1.1\n"


def test_a_large_deletion_needs_a_word_from_the_user(izvod, tmp_path):
    xml, word, result = tmp_path / "a.xml", tmp_path / "a.docx", tmp_path / "b.xml"
    text = TEXT.replace("</body>", f"<p>{'Долгое молчание. ' * 30}</p>\n</body>")
    xml.write_bytes(text.encode())
    izvod("to-word", xml, "-o", word)
    correct(word)
    do.delete(document := read(word), "Долгое")
    write_document(document, word)
    refused = izvod("from-word", xml, word, "-o", result)
    assert (refused.status, "would be lost" in refused.err, result.exists()) == (1, True, False)
    izvod("from-word", xml, word, "-o", result, "--keep-removed")
    assert result.read_bytes().decode() == text.replace("ушол", "ушёл")
    izvod("from-word", xml, word, "-o", result, "--force")
    assert result.read_bytes().decode() == TEXT.replace("ушол", "ушёл")


def test_a_loose_file_must_be_as_it_was_exported(izvod, tmp_path):
    xml, word, result = tmp_path / "a.xml", tmp_path / "a.rtf", tmp_path / "b.xml"
    xml.write_bytes(TEXT.encode())
    assert (izvod("to-word", xml, "-o", word, "--dry-run").status, word.exists()) == (0, False)
    izvod("to-word", xml, "-o", word)
    correct(word)
    assert izvod("from-word", xml, word, "-o", result).status == 0
    assert result.read_bytes().decode() == TEXT.replace("ушол", "ушёл")
    xml.write_bytes(TEXT.replace("ждали", "ушли").encode())
    assert izvod("from-word", xml, word, "-o", result).status == 1
    assert izvod("from-word", xml, word, "-o", result, "--force").status == 0


def test_markup_that_an_edit_makes_invalid_is_kept_and_told(izvod, tmp_path):
    xml, word = tmp_path / "a.xml", tmp_path / "a.docx"
    xml.write_bytes(skeleton("T", "<sp><speaker>Гость</speaker><p>Да.</p></sp>").encode())
    izvod("to-word", xml, "-o", word)
    document = read(word)
    do.add_after(document, "Да.", do.typed("Хозяин", "Speaker"))
    write_document(document, word)
    assert "<sp> is incomplete" in izvod("from-word", xml, word, "-o", xml).err
    assert "<speaker>Хозяин</speaker>" in xml.read_text("utf-8")


@pytest.mark.parametrize(
    "content, output, message",
    [("<TEI>", "a.docx", "a.xml"), ("<a/>", "a.docx", "not a work"), (TEXT, "a.txt", "must end in")],
)
def test_bad_input(izvod, tmp_path, content, output, message):
    (tmp_path / "a.xml").write_bytes(content.encode())
    outcome = izvod("to-word", tmp_path / "a.xml", "-o", tmp_path / output)
    assert (outcome.status, message in outcome.err, (tmp_path / output).exists()) == (2, True, False)
