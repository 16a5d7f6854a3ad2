"""Kinds of input, good and bad, through the command line."""

import hashlib
import shutil
import struct
import subprocess

import docx
import numpy as np
import pytest
from PIL import Image

from izvod.core import Cancelled, InputError
from izvod.core.folders import user_folder
from izvod.pipelines.formatted import PageBreak, Run, paragraphs
from izvod.pipelines.ocr import RecognitionOptions
from izvod.pipelines.ocr.book import recognise
from izvod.pipelines.ocr.engine import languages, models_folder
from izvod.pipelines.ocr.inputs.scanner import list_scanners, scan
from izvod.pipelines.ocr.inputs.sources import load, pages_of
from izvod.pipelines.ocr.tesseract import Tesseract
from izvod.pipelines.readers import read
from tests.pipelines.ocr.drawing import PROSE, draw, pdf_with_text
from tests.stand_ins import stand_in_program

LINES = ["первая страница книги", "вторая страница книги", "третья страница книги"]


def small(text):
    return draw([text], (420, 400))


@pytest.fixture
def book(tmp_path):
    folder = tmp_path / "книга 1"
    folder.mkdir()
    for name, text in zip(("p1", "p2", "p10"), LINES, strict=True):
        small(text).save(folder / f"{name}.png")
    return folder


@pytest.fixture
def lines_read(monkeypatch):
    """Counts the pages that reach the real engine."""
    calls, real = [], Tesseract.read

    def counted(self, lines, options, again=False):
        calls.extend([1] * (bool(lines) and not again))
        return real(self, lines, options, again)

    monkeypatch.setattr(Tesseract, "read", counted)
    return calls


def text_of(izvod, tmp_path, *arguments):
    outcome = izvod("ocr", *arguments, "-o", tmp_path / "out.txt")
    assert outcome.status == 0, outcome.err
    return [line for line in (tmp_path / "out.txt").read_text("utf-8").splitlines() if line]


def test_a_folder_becomes_valid_markup_in_natural_order(izvod, book, tmp_path):
    out = tmp_path / "out" / "book.xml"
    assert izvod("ocr", book, "-o", out, "--records").status == 0
    markup = out.read_text("utf-8")
    assert (
        markup.index('facs="p1.png"') < markup.index("первая") < markup.index('facs="p10.png"') < markup.index("третья")
    )
    assert (out.parent / "p2.png").is_file() and (out.parent / "p2.png.ocr.json").is_file()
    assert izvod("validate", out).status == 0


@pytest.mark.parametrize("suffix", [".rtf", ".docx"])
def test_word_files_are_written(izvod, book, tmp_path, suffix):
    assert izvod("ocr", book / "p1.png", "-o", tmp_path / f"out{suffix}").status == 0
    assert LINES[0] in [each.text for each in paragraphs(read(tmp_path / f"out{suffix}").blocks)]


@pytest.mark.parametrize("suffix", [".tif", ".pdf"])
def test_a_file_of_several_pages(izvod, tmp_path, suffix):
    small(LINES[0]).save(tmp_path / f"book{suffix}", save_all=True, append_images=[small(LINES[1])])
    assert text_of(izvod, tmp_path, tmp_path / f"book{suffix}") == LINES[:2]


def test_djvu(izvod, tmp_path):
    small(LINES[0]).save(tmp_path / "page.pgm")
    subprocess.run(["c44", tmp_path / "page.pgm", tmp_path / "page.djvu"], check=True)
    assert text_of(izvod, tmp_path, tmp_path / "page.djvu") == LINES[:1]


def test_deep_transparent_and_camera_turned_images_load_like_plain_ones(tmp_path):
    plain = np.array(small(LINES[0]))
    Image.fromarray(plain.astype(np.uint16) * 257).save(tmp_path / "deep.png")
    Image.fromarray(np.dstack([0 * plain, 255 - plain])).save(tmp_path / "clear.png")
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(plain).rotate(90, expand=True).save(tmp_path / "turned.png", exif=exif)
    for name in ("deep", "clear", "turned"):
        loaded = load(pages_of(tmp_path / f"{name}.png")[0])
        assert np.array_equal(loaded.pixels < 60, plain < 60) or np.abs(loaded.pixels - plain.astype(int)).max() < 20
        assert loaded.suffix == ""


def test_a_pdf_s_own_text_is_used(tmp_path, lines_read):
    (tmp_path / "own.pdf").write_bytes(pdf_with_text([*PROSE[:2], "Здѣсь _ѳита_ и ѵжица."]))
    with recognise([tmp_path / "own.pdf"]) as recognition:
        (page,) = recognition.pages()
    assert page.text.splitlines() == [*PROSE[:2], "Здѣсь ѳита и ѵжица."]
    assert [word.text for word in page.words() if word.italic] == ["ѳита"]
    assert (page.engine, lines_read) == ("pdf", [])


def test_a_pdf_s_garbled_text_is_not_used(tmp_path):
    (tmp_path / "own.pdf").write_bytes(pdf_with_text([PROSE[0].encode("cp1251").decode("latin-1")]))
    with recognise([tmp_path / "own.pdf"]) as recognition:
        assert next(recognition.pages()).engine == "tesseract"


ALTO = """<?xml version="1.0" encoding="windows-1251"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v3#"><Layout><Page WIDTH="840" HEIGHT="800"><PrintSpace><TextBlock>
<TextLine><String CONTENT="Чужое" HPOS="100" VPOS="100" WIDTH="200" HEIGHT="40" WC="0.4"/><SP/>
<String CONTENT="чте" HPOS="320" VPOS="100" WIDTH="100" HEIGHT="40"/><HYP CONTENT="-"/></TextLine>
<TextLine><String CONTENT="ние страницы" HPOS="100" VPOS="160" WIDTH="320" HEIGHT="40"/></TextLine>
</TextBlock></PrintSpace></Page></Layout></alto>"""
HOCR = """<html><body><div class='ocr_page' title='image "p1.png"; bbox 0 0 420 400'>
<span class='ocr_line' title='bbox 50 50 210 70'>
<span class='ocrx_word' title='bbox 50 50 150 70; x_wconf 40'>Чужое</span>
<span class='ocrx_word' title='bbox 160 50 210 70'>чте-</span></span>
<span class='ocr_line' title='bbox 50 80 210 100'>ние страницы</span></div></body></html>"""
HOCR_WITH_CHOICES = HOCR.replace(
    "Чужое<", "Чужое<span id='lstm_choices_1_1_1'><span id='choice_1_1_1' title='x_confs 9'>Ц</span></span><"
)
PAGE = """<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
<Page imageFilename="p1.png" imageWidth="420" imageHeight="400"><ReadingOrder><OrderedGroup id="g">
<RegionRefIndexed index="1" regionRef="b"/><RegionRefIndexed index="0" regionRef="a"/></OrderedGroup></ReadingOrder>
<TextRegion id="b"><Coords points="50,80 210,100"/><TextEquiv><Unicode>ние страницы</Unicode></TextEquiv></TextRegion>
<TextRegion id="a"><TextLine><Coords points="50,50 210,70"/>
<Word><Coords points="50,50 150,50 150,70"/><TextEquiv index="2"><Unicode>Чужие</Unicode></TextEquiv>
<TextEquiv index="1" conf="0.4"><Unicode>Чужое</Unicode></TextEquiv></Word>
<Word><Coords><Point x="160" y="50"/><Point x="210" y="70"/></Coords>
<TextEquiv><Unicode>чте-</Unicode></TextEquiv></Word>
</TextLine><TextEquiv><Unicode>Чужое чте-</Unicode></TextEquiv></TextRegion></Page></PcGts>"""
ABBYY_LETTERS = "".join(
    f'<charParams l="{50 + 20 * place}" t="50" r="{70 + 20 * place}" b="70" suspicious="{int(letter == "ж")}">'
    f"<charRecVariants><charRecVariant>х</charRecVariant></charRecVariants>{letter}</charParams>"
    for place, letter in enumerate("Чужое чте¬")
)
ABBYY = f"""<document xmlns="http://www.abbyy.com/FineReader_xml/FineReader10-schema-v1.xml">
<page width="420" height="400"><block blockType="Text"><text><par>
<line l="50" t="50" r="250" b="70"><formatting>{ABBYY_LETTERS}</formatting></line>
<line l="50" t="80" r="250" b="100"><formatting>ние страницы</formatting></line>
</par></text></block></page></document>"""


@pytest.mark.parametrize(
    ("name", "data", "confidence"),
    [
        ("p1.alto.xml", ALTO.encode("cp1251"), 0.4),
        ("other.hocr", HOCR.encode(), 0.4),
        ("other.hocr", HOCR_WITH_CHOICES.encode(), 0.4),
        ("other.xml", PAGE.encode(), 0.4),
        ("p1.abbyy.xml", ABBYY.encode("utf-16"), 0.5),
    ],
    ids=["alto", "hocr", "choices", "page", "abbyy"],
)
def test_another_engine_s_layout_finds_its_scan(izvod, book, tmp_path, name, data, confidence, lines_read):
    (book / name).write_bytes(data)
    with recognise([book / name]) as recognition:
        word = next(next(recognition.pages()).words())
        assert recognition.document.blocks[0].text == "Чужое чтение страницы"
        assert list(recognition.document.files) == ["p1.png"]
    assert izvod("mark", book / name, "-o", tmp_path / "out.xml").status == 0
    assert "Чужое чтение страницы" in (tmp_path / "out.xml").read_text("utf-8")
    assert (word.box, word.confidence, lines_read) == ((50, 50, 150, 70), confidence, [])


def test_a_word_file_keeps_its_text_and_gains_the_pages(book, tmp_path):
    document = docx.Document()
    document.add_paragraph("первая страница книги вторая страннца книги")
    document.add_paragraph("третья страница книги")
    document.save(tmp_path / "text.docx")
    with recognise([book], RecognitionOptions(text=tmp_path / "text.docx")) as recognition:
        inlines = [inline for block in recognition.document.blocks for inline in block.inlines]
        doubtful = [
            (word.text, word.rivals[0]) for page in recognition.pages() for word in page.words() if word.doubtful
        ]
    assert [inline.scan if isinstance(inline, PageBreak) else inline.text for inline in inlines] == [
        *("p1.png", "первая страница книги ", "p2.png", "вторая страннца книги", "p10.png", "третья страница книги")
    ]
    assert all(isinstance(inline, PageBreak | Run) for inline in inlines)
    assert doubtful == [("страннца", "страница")]


def test_one_bad_page_does_not_stop_a_book(izvod, book, tmp_path):
    (book / "p2.png").write_bytes((book / "p2.png").read_bytes()[:300])
    outcome = izvod("ocr", book, "-o", tmp_path / "out.txt")
    assert outcome.status == 1
    assert "p2.png is damaged" in outcome.err
    assert (tmp_path / "out.txt").read_text("utf-8").split() == f"{LINES[0]} {LINES[2]}".split()


class CancelAtFirstPage:
    def start(self, label, total=0):
        self.reading = label == "Recognising pages"

    def advance(self, steps=1):
        if self.reading and steps:
            raise Cancelled


def test_a_cancelled_run_resumes_and_a_finished_one_leaves_nothing(book, lines_read):
    with pytest.raises(Cancelled):
        recognise([book], RecognitionOptions(jobs=1), CancelAtFirstPage())
    assert 0 < len(lines_read) < 3
    with recognise([book]) as recognition:
        assert recognition.plain_text().split() == " ".join(LINES).split()
    assert len(lines_read) == 3
    assert not list((user_folder("cache") / "recognition").iterdir())


def test_kept_pages_serve_only_the_same_content_and_settings(book, lines_read):
    def interrupted(**options):
        with pytest.raises(OSError, match="disk"), recognise([book / "p1.png"], RecognitionOptions(**options)):
            raise OSError("disk")
        return len(lines_read)

    assert [interrupted(), interrupted(), interrupted(split_spreads=False)] == [1, 1, 2]
    shutil.copy(book / "p2.png", book / "p1.png")
    assert interrupted() == 3
    for record in user_folder("cache").rglob("*.json"):
        record.write_bytes(b"")
    assert interrupted() == 4


def locked_pdf():
    """Encrypted with a password that is not the empty one."""
    filler = hashlib.sha256(b"key").hexdigest()
    return (
        "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[]/Count 0>>endobj\n"
        f"3 0 obj<</Filter/Standard/V 1/R 2/P -4/O<{filler}>/U<{filler}>>>endobj\n"
        "trailer<</Root 1 0 R/Encrypt 3 0 R/ID[<00><00>]>>\n%%EOF"
    ).encode()


def huge_bitmap(side):
    return b"BM" + struct.pack("<IIIIiiHHIIiiII", 0, 0, 54, 40, side, side, 1, 24, 0, 0, 0, 0, 0, 0)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.png", None, "does not exist"),
        ("a.png", b"", "is empty"),
        ("a.jpg", b"a letter, not a picture", "is damaged, or is not"),
        ("a.pdf", b"%PDF-1.4 and no more", "damaged PDF"),
        ("a.pdf", locked_pdf(), "is locked"),
        ("a.djvu", b"AT&TFORM\0\0\1\0DJVM", "damaged DjVu"),
        ("a.bmp", huge_bitmap(10_000), "limit of 80 million pixels"),
        ("a.bmp", huge_bitmap(50_000), "limit of 80 million pixels"),
        ("a.xml", b"<alto><Layout>", "damaged ALTO"),
        ("a.xml", b"<TEI/>", "no pages in ALTO"),
    ],
)
@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
def test_bad_input_is_named_with_its_remedy(izvod, tmp_path, name, data, message):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    outcome = izvod("ocr", tmp_path / name, "-o", tmp_path / "out.xml")
    assert (outcome.status, name in outcome.err, message in outcome.err) == (2, True, True), outcome.err
    assert not (tmp_path / "out.xml").exists()


def test_a_missing_language_or_program_says_how_to_install_it(izvod, book, tmp_path, monkeypatch):
    outcome = izvod("ocr", book, "-o", tmp_path / "out.txt", "--lang", "rus+xyz")
    assert (outcome.status, "tesseract-ocr-xyz" in outcome.err) == (3, True)
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = izvod("ocr", book, "-o", tmp_path / "out.txt", "--lang", "eng")
    assert (outcome.status, "Tesseract is not installed" in outcome.err) == (3, True)


def test_a_user_s_own_model_is_listed_and_used(izvod, book, tmp_path):
    models_folder().mkdir(parents=True)
    shutil.copy(Tesseract()._models["rus"], models_folder() / "myrus.traineddata")
    assert {"rus", "myrus"} <= {language.code for language in languages()}
    assert text_of(izvod, tmp_path, book / "p1.png", "--lang", "myrus+fra") == LINES[:1]
    (models_folder() / "myrus.traineddata").write_bytes(b"no model")
    for codes in ("myrus", "fra+myrus"):
        outcome = izvod("ocr", book, "-o", tmp_path / "out.txt", "--lang", codes)
        assert (outcome.status, "cannot load its models" in outcome.err) == (3, True)


def test_tesseract_is_stopped_at_its_time_limit(monkeypatch):
    engine = Tesseract()
    engine.check(RecognitionOptions())
    monkeypatch.setattr("izvod.pipelines.ocr.tesseract._SECONDS_A_PAGE", 0.001)
    with pytest.raises(InputError, match="gave no answer"):
        engine.read([np.full((40, 400), 255, np.uint8)] * 50, RecognitionOptions())


def test_the_scanner_s_glass_and_feeder(tmp_path, monkeypatch):
    (tmp_path / "dll.conf").write_text("test\n")
    monkeypatch.setenv("SANE_CONFIG_DIR", str(tmp_path))
    assert "test:0" in [scanner.device for scanner in list_scanners()]
    (first,) = scan("test:0", tmp_path / "scans", resolution=30, colour=True)
    fed = scan("test:0", tmp_path / "scans", resolution=30, feeder=True)
    assert [path.name for path in (first, fed[0], fed[-1])] == ["scan-0001.png", "scan-0002.png", "scan-0011.png"]
    with Image.open(first) as image:
        assert image.mode == "RGB"
    with pytest.raises(InputError, match="does not answer"):
        scan("test:99", tmp_path / "scans")


@pytest.mark.parametrize(
    ("modes", "colour", "chosen"),
    [
        ("Black & White|Gray[Error Diffusion]|True Gray|24bit Color[Fast] [24bit Color[Fast]]", False, "True Gray"),
        ("Black & White|Gray[Error Diffusion]|True Gray|24bit Color [True Gray]", True, "24bit Color"),
        ("Color Lineart|Color Halftone|Color [Color]", True, "Color"),
        ("Lineart|Greyscale|Colour [Colour]", False, "Greyscale"),
    ],
)
def test_a_scanner_s_true_mode_is_taken_before_a_dithered_one(tmp_path, monkeypatch, modes, colour, chosen):
    script = f"""case "$*" in *--all-options*) echo '    --mode {modes}';; *) echo "$@" > scan-0001.png;; esac"""
    stand_in_program(tmp_path / "scanimage", script, monkeypatch)
    (page,) = scan("brother4:net1;dev0", tmp_path / "scans", colour=colour)
    assert f"--mode={chosen} --resolution" in page.read_text()
