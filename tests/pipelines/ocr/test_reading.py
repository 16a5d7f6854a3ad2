"""Drawn pages through the real engines."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from izvod.core import MissingTool
from izvod.pipelines.formatted import Note, Picture, Run, Table, paragraphs
from izvod.pipelines.ocr import RecognitionOptions
from izvod.pipelines.ocr.book import recognise, recognise_zone
from izvod.pipelines.ocr.layout.segmentation import segment, without_strays
from izvod.pipelines.ocr.record import Box, record_name
from tests.pipelines.ocr.drawing import PROSE, draw, font


def plain(text):
    return text.replace("ё", "е").strip().splitlines()


def read(tmp_path, image, **options):
    image.save(tmp_path / "page.png")
    with recognise([tmp_path / "page.png"], RecognitionOptions(**options)) as recognition:
        return list(recognition.pages()), recognition.document


EXPECTED = plain("\n".join(PROSE))


def test_words_keep_their_boxes_and_a_straight_page_is_stored_as_it_is(tmp_path):
    draw(PROSE).save(tmp_path / "page.png")
    with recognise([tmp_path / "page.png"]) as recognition:
        (page,) = recognition.pages()
        assert recognition.document.files["page.png"].read_bytes() == (tmp_path / "page.png").read_bytes()
        assert list(recognition.records) == [record_name("page.png")]
    assert plain(page.text) == EXPECTED
    first = page.lines[0].words[0]
    assert first.box == pytest.approx((50, 55, 135, 84), abs=7)
    assert not first.doubtful
    assert not any(word.italic or word.spaced for word in page.words())


@pytest.mark.parametrize(("angle", "turned"), [(4, 0), (90, 90), (180, 180), (267, 270)])
def test_a_turned_or_skewed_page_is_put_straight(tmp_path, angle, turned):
    image = draw(PROSE).rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=240)
    (page,), _ = read(tmp_path, image)
    assert plain(page.text) == EXPECTED
    assert page.turned == turned
    assert abs(page.skew) == pytest.approx(abs(angle - turned), abs=0.3)
    assert page.scan != "page.png"


def test_a_shadow_and_black_edges_do_not_show_in_the_text(tmp_path):
    pixels = np.array(draw(PROSE)) * np.linspace(1, 0.5, 860)
    pixels[:, :25] = pixels[-30:] = 10
    (page,), _ = read(tmp_path, Image.fromarray(pixels.astype(np.uint8)))
    assert plain(page.text) == EXPECTED


LEFT = ["первая строка слева", "вторая идет следом", "третья стоит ниже", "потом будет четвертая", "пятая почти внизу"]
RIGHT = [
    "правая начата здесь",
    "она продолжает речь",
    "дальше еще немного",
    "скоро придет конец",
    "вот последние слова",
]


def test_a_spread_becomes_two_pages(tmp_path):
    rows = [[(50, left), (560, right)] for left, right in zip(LEFT, RIGHT, strict=True)]
    pages, _ = read(tmp_path, draw(rows, (920, 330)))
    assert [(page.half, plain(page.text)) for page in pages] == [("left", LEFT), ("right", RIGHT)]


def test_columns_are_read_one_after_the_other(tmp_path):
    rows = [[(50, left), (450, right)] for left, right in zip(LEFT, RIGHT, strict=True)]
    (page,), _ = read(tmp_path, draw([[(270, "ДВА СТОЛБЦА")], "", *rows], (800, 800)))
    assert plain(page.text) == ["ДВА СТОЛБЦА", *LEFT, *RIGHT]


OLD = [
    "Въ лѣсу за рѣкой стоялъ бѣлый домъ.",
    "Дѣти пѣли о Россіи, а Ѳедоръ читалъ",
    "старыя книги безъ всякаго дѣла.",
]


@pytest.mark.parametrize(("spelling", "angle"), [("old", 0), ("auto", 0), ("auto", 180), ("auto", 90)])
def test_old_russian_needs_no_tesseract(tmp_path, monkeypatch, spelling, angle):
    monkeypatch.setenv("PATH", str(tmp_path))
    (page,), document = read(tmp_path, draw(OLD, (700, 240)).rotate(angle, expand=True), spelling=spelling)
    assert plain(page.text) == OLD
    assert (page.engine, page.spelling, page.turned, document.notices) == ("izvod", "old", angle, [])


def test_each_page_s_spelling_is_told_and_a_page_that_shows_none_follows_the_book(tmp_path):
    for number, lines in enumerate([PROSE, OLD, OLD, ["Глава вторая"]]):
        draw(lines).save(tmp_path / f"{number}.png")
    with recognise([tmp_path]) as recognition:
        pages = list(recognition.pages())
    assert [page.spelling for page in pages] == ["modern", "old", "old", "old"]
    assert [page.engine for page in pages[:2]] == ["tesseract", "izvod"]


def test_the_wrong_setting_adds_no_old_letters_and_is_reported(tmp_path):
    (page,), document = read(tmp_path, draw(PROSE), spelling="old")
    assert plain(page.text) == EXPECTED
    assert [notice.code for notice in document.notices] == ["modern-spelling"]


def test_modern_russian_is_read_without_tesseract_too_with_a_notice(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (page,), document = read(tmp_path, draw(PROSE))
    assert (plain(page.text), page.spelling) == (EXPECTED, "modern")
    assert [notice.code for notice in document.notices] == ["tesseract-missing"]


def test_french_inside_russian_keeps_its_letters_and_gets_its_language(tmp_path):
    lines = ["Она ответила тихо: je ne veux jamais partir,", "и снова стала смотреть в окно."]
    (page,), document = read(tmp_path, draw(lines), languages=("rus", "fra"))
    assert plain(page.text) == lines
    runs = [run for each in paragraphs(document.blocks) for run in each.inlines if isinstance(run, Run)]
    assert [run.text for run in runs if run.look.language == "fr"] == ["je ne veux jamais partir,"]


@pytest.mark.parametrize("spelling", ["auto", "old"])
def test_a_named_language_that_the_model_lacks_is_read_by_tesseract(tmp_path, spelling):
    lines = [*OLD[:2], "Онъ зналъ слово λόγος и повторялъ его:", "τὰ λοιπά, φύσει λόγος", OLD[2]]
    (page,), _ = read(tmp_path, draw(lines), languages=("rus", "grc"), spelling=spelling)
    assert (plain(page.text), page.engine) == (lines, "izvod")


def test_a_named_language_that_nothing_reads_is_reported(tmp_path):
    with pytest.raises(MissingTool, match="no model “xyz”"):
        read(tmp_path, draw(OLD), languages=("rus", "xyz"), spelling="old")


def test_italic_and_letter_spaced_words_are_found(tmp_path):
    spaced = [(300 + 25 * place, letter) for place, letter in enumerate("никогда")]
    rows = [*PROSE[:2], [(50, "он сказал это"), (260, "непременно", "Italic"), (440, "вслух и громко")]]
    rows.append([(50, "потому что ему"), *spaced, (520, "больше не верили")])
    (page,), _ = read(tmp_path, draw(rows))
    assert [word.text for word in page.words() if word.italic] == ["непременно"]
    assert [word.text for word in page.words() if word.spaced] == ["никогда"]


def test_a_picture_is_cut_out_and_a_footnote_and_the_number_are_found(tmp_path):
    rows = [PROSE[0], "долго смотрел на воду*) и ждал у старого моста,", *PROSE[2:], *[""] * 7]
    image = draw([*rows, [(50, "*) Вода стояла высоко.", "Regular", 24)], [(410, "45")]], (860, 680))
    pen = ImageDraw.Draw(image)
    pen.ellipse((300, 270, 520, 450), 40)
    pen.line((50, 515, 250, 515), 20, 2)
    (page,), document = read(tmp_path, image)
    inlines = [inline for each in paragraphs(document.blocks) for inline in each.inlines]
    assert page.label == "45"
    assert page.pictures == [pytest.approx((300, 270, 520, 450), abs=15)]
    assert [inline.name in document.files for inline in inlines if isinstance(inline, Picture)] == [True]
    notes = [(note.mark, note.blocks[0].text) for note in inlines if isinstance(note, Note)]
    assert notes == [("*", "Вода стояла высоко.")]
    assert "на воду и ждал" in document.blocks[0].text


def test_a_blank_page_has_no_text(tmp_path):
    grain = np.random.default_rng(1).normal(225, 5, (500, 400)).astype(np.uint8)
    (page,), _ = read(tmp_path, Image.fromarray(grain))
    assert (page.text, page.failure) == ("", "")


def test_a_drawn_zone_is_read_again_in_the_page_s_own_pixels(tmp_path):
    draw(PROSE).save(tmp_path / "page.png")
    (word,) = recognise_zone(tmp_path / "page.png", Box(40, 48, 141, 90)).words()
    assert word.text == "Утром"
    assert word.box == pytest.approx((50, 55, 135, 84), abs=7)


@pytest.mark.parametrize("engine", ["tesseract", "izvod"])
def test_a_dropped_capital_joins_its_word(tmp_path, engine):
    rows = [[(125, "аром отошёл от берега, и старый перевозчик")], [(125, PROSE[1])], *PROSE[2:]]
    image = draw(rows)
    ImageDraw.Draw(image).text((50, 42), "П", 20, font("Bold", 85))
    (page,), _ = read(tmp_path, image, engine=engine)
    assert page.text.startswith("Паром отош")


def test_numbers_after_leader_dots_are_read(tmp_path):
    entries = [("4.1 Старый паром", "40"), ("4.2 Новый мост", "52"), ("4.3 Дорога в город", "68")]
    rows = [[(50, title), (310, "." * 42), (660, number)] for title, number in entries]
    (page,), _ = read(tmp_path, draw(rows))
    assert plain(page.text) == [" ".join(entry) for entry in entries]


def test_a_bold_line_is_a_heading(tmp_path):
    (page,), document = read(tmp_path, draw([[(300, "Старый перевозчик", "Bold")], "", *PROSE], (860, 400)))
    assert [line.role for line in page.lines] == ["heading", *["text"] * 4]
    assert [run.text for each in document.blocks for run in each.inlines if isinstance(run, Run) and run.look.bold] == [
        "Старый перевозчик"
    ]


@pytest.mark.parametrize("ruled", [False, True])
def test_a_table_keeps_its_cells_with_their_dashes_and_dittos(tmp_path, ruled):
    rows = [["Томскъ", "12", "бочекъ"], ["Канскъ", "—", "„"], ["Минскъ", "—", "„"], ["Курскъ", "45", "„"]]
    image = draw([*OLD, "", *(list(zip((60, 300, 450), row, strict=True)) for row in rows)], (700, 480))
    pen = ImageDraw.Draw(image)
    for x in (45, 270, 420, 600) if ruled else ():
        pen.line((x, 222, x, 402), 20, 2)
    for y in (222, 268, 402) if ruled else ():
        pen.line((45, y, 600, y), 20, 2)
    (page,), document = read(tmp_path, image)
    (table,) = (block for block in document.blocks if isinstance(block, Table))
    assert [[cell.blocks[0].text for cell in row] for row in table.rows] == rows
    assert not page.pictures


def test_a_formula_and_a_diagram_are_kept_as_pictures(tmp_path):
    image = draw([*OLD, *[""] * 9, *OLD], (700, 760))
    pen = ImageDraw.Draw(image)
    for place, text in [((230, 222), "x ="), ((300, 203), "a + b"), ((325, 240), "2")]:
        pen.text(place, text, 20, font())
    pen.line((295, 241, 375, 241), 20, 2)
    pen.polygon([(200, 540), (480, 540), (360, 340)], outline=20, width=2)
    (page,), _ = read(tmp_path, image)
    assert page.pictures == [pytest.approx((230, 210, 375, 270), abs=12), pytest.approx((200, 340, 480, 540), abs=8)]
    assert plain(page.text) == OLD * 2


def test_a_marginal_note_that_touches_the_text_is_parted_from_it(tmp_path):
    image = draw(OLD * 3, (760, 520), left=190)
    for row, text in enumerate(["О старомъ", "домѣ и его", "хозяевахъ."]):
        ImageDraw.Draw(image).text((182, 160 + 30 * row), text, 20, font("Regular", 24), "rm")
    (page,), _ = read(tmp_path, image)
    assert plain(page.text) == [*OLD * 3, "О старомъ", "домѣ и его", "хозяевахъ."]


def test_a_word_between_two_other_pieces_of_its_row_is_no_stray():
    page = segment(np.asarray(draw(["Паромъ отошелъ отъ берега ВОДА старый перевозчикъ смотрѣлъ"], (960, 140))), 14)
    (line,) = page.lines
    pieces = [line[:23], line[23:27], line[27:]]
    assert len(without_strays(page.marks, pieces)) == 3
    assert len(without_strays(page.marks, [np.concatenate(pieces[::2]), pieces[1]])) == 1


def test_an_ornament_is_left_out_but_kept_in_the_record_and_a_short_line_stays(tmp_path):
    image = draw(["", *OLD, "рѣчь!"], (700, 330))
    for x in range(230, 400, 18):
        ImageDraw.Draw(image).regular_polygon((x, 45, 9), 3 + x % 4, x, fill=20)
    (page,), _ = read(tmp_path, image)
    assert plain(page.text) == [*OLD, "рѣчь!"]
    assert all(line.box.bottom < 70 for line in page.left_out())
