import io

import docx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from izvod.core import InputError
from izvod.pipelines.formatted import (
    Bookmark,
    Document,
    IndexEntry,
    Layout,
    Look,
    Note,
    PageBreak,
    Paragraph,
    Picture,
    Run,
    RunningHead,
)
from izvod.pipelines.readers import read
from izvod.pipelines.word import write_document
from tests.pipelines.readers.samples import cells, inlines, marked, notes, texts
from tests.pipelines.word.documents import plain, rich_document

FORMATS = pytest.mark.parametrize("name", ["a.rtf", "a.docx"])
PAGES = [
    Paragraph(
        [
            PageBreak("7"),
            Run("Паромъ"),
            Note([plain("Лѣтомъ.")], mark="*"),
            Run(" от"),
            PageBreak("8", in_word=True),
            Run("чалилъ"),
        ]
    ),
    RunningHead([plain("Переправа")]),
]


@FORMATS
def test_what_is_written_reads_back(tmp_path, name):
    written = rich_document()
    write_document(written, tmp_path / name)
    document = read(tmp_path / name)
    assert list(filter(None, texts(document.blocks))) == texts(written.blocks)
    assert (notes(document), document.notices) == (notes(written), [])
    assert (document.title, document.author) == (written.title, written.author)
    assert document.blocks[0].layout == Layout("heading 1", 1, "center")
    assert document.blocks[1].layout == written.blocks[1].layout
    for field in ("italic", "bold", "spaced", "script"):
        assert marked(document, field) == marked(written, field)
    assert marked(document, "language")["adieu"] == "fr-FR"
    assert [run.link for run in inlines(document) if run.link] == ["https://example.org/?a=1&b=2", "#start"]
    assert inlines(document, Bookmark | IndexEntry) == inlines(written, Bookmark | IndexEntry)
    assert [(document.files[one.name], one.description) for one in inlines(document, Picture)] == [
        (written.files["boat.png"], "Лодка")
    ]
    assert cells(document) == [[("Плата", 2, 1), ("грошъ", 1, 2)], [("пѣшій конный ", 1, 1), ("", 1, 1)]]


def test_the_docx_has_words_own_styles_tables_and_pictures(tmp_path):
    write_document(rich_document(), tmp_path / "a.docx")
    opened = docx.Document(tmp_path / "a.docx")
    assert (opened.paragraphs[0].text, opened.paragraphs[0].style.name) == ("Переправа", "Heading 1")
    assert (opened.tables[0].cell(1, 0).text, len(opened.inline_shapes)) == ("Плата", 1)


@FORMATS
def test_printed_pages_become_paragraphs_in_their_own_styles(tmp_path, name):
    write_document(Document(PAGES), tmp_path / name)
    assert [(one.layout.style, one.text) for one in read(tmp_path / name).blocks] == [
        ("Page Number", "7"),
        ("", "Паромъ от-"),
        ("Page Number", "8"),
        ("", "чалилъ"),
        ("Running Head", "Переправа"),
    ]


def test_text_has_all_that_is_on_each_page(tmp_path):
    write_document(Document(PAGES), tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_bytes().decode() == "7\nПаромъ* от-\n* Лѣтомъ.\n\f8\nчалилъ\nПереправа\n"


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        write_document(Document(), tmp_path / "a.pdf")


LETTERS = st.characters(exclude_categories=("Cc", "Cs", "Cn")) | st.sampled_from("\\{}' ?\tu1яё")
RUNS = st.builds(Run, st.text(LETTERS, min_size=1, max_size=12), st.builds(Look, italic=st.booleans()))


@FORMATS
@given(rows=st.lists(st.lists(RUNS, min_size=1, max_size=4), min_size=1, max_size=3))
def test_any_text_survives(tmp_path, name, rows):
    written = Document([Paragraph(runs) for runs in rows])
    write_document(written, tmp_path / name)
    assert texts(read(tmp_path / name).blocks) == texts(written.blocks)


def test_what_python_docx_would_refuse_is_written_all_the_same(tmp_path):
    Image.new("CMYK", (4, 4)).save(jpeg := io.BytesIO(), "JPEG")
    paragraph = Paragraph([Run("Паромъ", Look(style="Prose")), Picture("a.jpg")], Layout("Normal"))
    write_document(Document([paragraph], "Т" * 300, files={"a.jpg": jpeg.getvalue()}), tmp_path / "a.docx")
    document = read(tmp_path / "a.docx")
    assert (texts(document.blocks), len(document.files), document.title) == (["Паромъ"], 1, "Т" * 255)
