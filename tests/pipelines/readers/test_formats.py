import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.core import InputError, MissingTool
from izvod.core.programs import LIBREOFFICE
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Document, Paragraph, Run
from izvod.pipelines.readers import Reader, limits, read
from izvod.pipelines.readers.formats import READERS, detect
from izvod.pipelines.word import write_document
from izvod.validator import Layer, validate
from tests.pipelines.readers.samples import codes, docx_file, notes, picture, texts
from tests.pipelines.word.documents import rich_document

SHOUTING = Reader(lambda head, path: head.startswith(b"!"), lambda path, *_: Document([Paragraph([Run("plugged")])]))
PAGE = "<html><meta charset=utf-8><h1>Паром</h1><table><tr><td>а<td><ol><li>б<a href=#_ftn1>1</a></table><p id=_ftn1>в"


@pytest.mark.parametrize(
    "name, data, kind",
    [
        ("old.doc", rb"{\rtf1 a}", "rtf"),
        ("a.rtf", docx_file(""), "docx"),
        ("a.doc", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "doc"),
        ("a.doc", "<html><p>да".encode("utf-16"), "html"),
        ("a.txt", b"<?xml version='1.0'?><!-- a --><!DOCTYPE html><html>", "html"),
        ("a.txt", "<Вчера> <он> пришёл".encode(), "text"),
        ("a.txt", b"<a> conjecture", "text"),
        ("a.txt", skeleton("T").encode(), "tei"),
        ("a.xml", b"<book/>", "xml"),
        ("a.xml", b"<?xml version='1.0'?>\n<alto xmlns='x'>", "alto"),
        ("a.html", b"<html><div class='ocr_page'>", "hocr"),
        ("a.docx", picture("TIFF"), "scan"),
        ("a", b"%PDF-1.4", "scan"),
        ("a", b"AT&TFORM", "scan"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_format_is_told_from_the_content(tmp_path, name, data, kind):
    (tmp_path / name).write_bytes(data)
    assert detect(tmp_path / name) == kind


@pytest.mark.parametrize(
    "name, data, message",
    [
        ("a.rtf", b"", "is empty"),
        ("a.txt", bytes(range(256)), "does not read"),
        ("a.docx", b"Not found", "does not read"),
        ("a.txt", picture(), "is a scan"),
        ("a.txt", b"a" * 1001, "larger than the limit"),
    ],
    ids=["empty", "binary", "remnant", "scan", "large"],
)
def test_refusals_name_the_file(opened, monkeypatch, name, data, message):
    monkeypatch.setattr(limits, "TEXT_SIZE", 1000)
    with pytest.raises(InputError, match=f"{name} .*{message}"):
        opened(data, name)


def test_a_plug_in_is_asked_first(opened, monkeypatch):
    monkeypatch.setitem(READERS.plugged_in, "shouting", "tests.pipelines.readers.test_formats:SHOUTING")
    assert (texts(opened(b"!a").blocks), texts(opened(b"a").blocks)) == (["plugged"], ["a"])


def test_old_word_files_are_read_through_libreoffice(tmp_path):
    write_document(rich_document(), tmp_path / "a.docx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [LIBREOFFICE.require(), profile, "--headless", "--convert-to", "doc", "--outdir", tmp_path]
    subprocess.run([*command, tmp_path / "a.docx"], check=True, capture_output=True)
    document = read(tmp_path / "a.doc")
    assert (document.blocks[0].text, document.blocks[0].layout.heading_level) == ("Переправа", 1)
    assert (notes(document)[0][:2], codes(document)[0]) == (("foot", "*"), "converted")


def test_without_libreoffice_the_message_says_how_to_get_it(opened, monkeypatch):
    monkeypatch.setattr(type(LIBREOFFICE), "find", lambda _: None)
    with pytest.raises(MissingTool, match="Install it"):
        opened(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")


@pytest.fixture(scope="module")
def whole_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    for suffix in (".rtf", ".docx", ".txt"):
        write_document(rich_document(), folder / f"a{suffix}")
    (folder / "a.html").write_text(PAGE, encoding="utf-8")
    return folder


@pytest.mark.parametrize("suffix", [".rtf", ".docx", ".txt", ".html"])
@given(cut=st.integers(0, 4000), hole=st.integers(0, 40) | st.just(10**6))
def test_a_file_cut_short_or_holed_gives_valid_markup_or_a_clear_error(whole_files, suffix, cut, hole):
    data = (whole_files / f"a{suffix}").read_bytes()
    at = len(data) - 1 - cut % len(data)
    (path := whole_files / f"cut{suffix}").write_bytes(data[:at] + data[at + hole :])
    try:
        document = read(path)
    except InputError as error:
        assert path.name in str(error)
    else:
        assert validate(mark(document, title="T").markup, layers={Layer.SYNTAX, Layer.DTD}) == []
        assert suffix != ".rtf" or hole < 10**6 or cut == 0 or "damaged" in codes(document)


@pytest.mark.corpus
def test_russian_files_of_the_corpus_have_every_word_that_word_exports(corpus):
    for name in ("ob_is", "o_kurs", "rasp", "Bug46610_3"):
        source = corpus / "rtf" / "js-word" / f"{name}.rtf"
        ours = " ".join(texts(read(source).blocks)).replace("\xad", "").split()
        words = [word for word in source.with_suffix(".word.txt").read_text("utf-8-sig").split() if word.isalpha()]
        assert set(words) <= set(ours), name
