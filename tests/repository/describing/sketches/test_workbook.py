import io
import re
import zipfile
from datetime import datetime, time

import pytest
from openpyxl import Workbook, load_workbook

from izvod.core import InputError
from izvod.repository import Kind, Project, cards
from izvod.repository.describing import Card
from izvod.repository.describing.profile import load_profile
from izvod.repository.describing.sketches import workbook
from izvod.repository.describing.sketches.formats import read_sketch
from izvod.repository.describing.sketches.importer import preview

AWKWARD = ["=1+1", "'=2", "+7", "-й", "@дом", "007", "3-12", "а\nб", "а\rб", "а || б", "_x000B_", "Ѣ́ <b>&"]


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "p", title="Издание") as project:
        book = project.tree.ensure_book("B")
        for number, value in enumerate(AWKWARD):
            project.tree.create(book, Kind.WORK, f"w{number}", card=Card.of(title=value, pages="3-12"))
        yield project


def saved(tmp_path, *rows, formats=()):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in dict(formats).items():
        book.active[cell].number_format = number_format
    book.save(tmp_path / "cards.xlsx")
    return tmp_path / "cards.xlsx"


def with_results(file, **results):
    """The workbook as a spreadsheet saves it, with the result beside each formula."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    for cell, result in results.items():
        pattern = rf'<c r="{cell}">(<f>.*?</f>).*?</c>'
        parts[sheet] = re.sub(pattern, rf'<c r="{cell}" t="str">\1<v>{result}</v></c>', parts[sheet])
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file


def changes(project, file):
    return [step for step in preview(project, read_sketch(file, project.profile)).steps if step.action != "keep"]


def test_cards_are_written_as_text_and_come_back_unchanged(project, izvod, tmp_path):
    file = tmp_path / "cards.xlsx"
    assert izvod("cards", project.folder, "-o", file).status == 0
    cells = [cell for row in load_workbook(file).active.iter_rows() for cell in row if cell.value is not None]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}
    assert "=1+1" in [cell.value for cell in cells]
    assert changes(project, file) == []


def test_a_formula_gives_its_saved_result(project, izvod, tmp_path):
    rows = [["path", "title", "note"], ["B/w0", '="Зима"&" и ночь"', '=""'], ["B/new", "Весна"]]
    file = with_results(saved(tmp_path, *rows), B2="Зима и ночь", C2="")
    assert izvod("outline", project.folder, file, "--apply").status == 0
    assert [project.tree.get(path).title for path in ("B/w0", "B/new")] == ["Зима и ночь", "Весна"]


def test_numbers_and_dates_are_read_as_typed(tmp_path):
    header = ["Заглавие", "year", "isbn", "date", "pages"]
    file = saved(tmp_path, ["Опись"], [], header, [1984, 1913.0, 9785020000001, datetime(1913, 1, 29)])
    sketch = read_sketch(file, load_profile())
    [item] = sketch.items
    expected = {"title": "1984", "year": "1913", "isbn": "9785020000001", "date": "1913-01-29"}
    assert ({one.name: one.value for one in item.card}, item.line) == (expected, 4)
    assert ["above the header" in warning for warning in sketch.warnings] == [True]


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        (datetime(2024, 12, 3), "d-mmm", "has spoilt"),
        (datetime(1945, 3, 1), "mmm-yy", "has spoilt"),
        (time(3, 12), "h:mm", "has spoilt"),
        ("#REF!", "General", "has spoilt"),
        ("=1+1", "General", "no saved result"),
    ],
)
def test_a_doubtful_cell_is_refused_at_its_row(tmp_path, value, number_format, cause):
    file = saved(tmp_path, ["title", "pages"], ["Зима", value], formats={"B2": number_format})
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read_sketch(file, load_profile())


def test_the_first_sheet_with_a_header_is_read_and_the_others_are_named(tmp_path):
    book = Workbook()
    book.active.title = "Памятка"
    book.active.append(["Не трогать"])
    sheet = book.create_sheet("Опись")
    sheet.append(["title"])
    sheet.append(["Зима"])
    book.save(tmp_path / "cards.csv")
    sketch = read_sketch(tmp_path / "cards.csv", load_profile())
    assert [item.card.title for item in sketch.items] == ["Зима"]
    assert "“Памятка” is left out" in sketch.warnings[0]


def test_what_is_no_table_of_cards_is_refused(tmp_path, monkeypatch):
    file = saved(tmp_path, ["а", "б"])
    with pytest.raises(InputError, match="no header row"):
        read_sketch(file, load_profile())
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("a.txt", "а")
    for data in (file.read_bytes()[:900], other.getvalue()):
        file.write_bytes(data)
        with pytest.raises(InputError, match="cannot be read as a workbook"):
            read_sketch(file, load_profile())
    monkeypatch.setattr(workbook, "LARGEST_UNPACKED", 100)
    with pytest.raises(InputError, match="more than the limit"):
        read_sketch(saved(tmp_path, ["title"]), load_profile())


def test_a_value_too_long_for_excel_is_not_cut_short():
    with pytest.raises(InputError, match=r"B/w has a value.*Write CSV"):
        workbook.xlsx_bytes([["path", "note"], ["B/w", "а" * 40_000]])


@pytest.mark.parametrize("character", ["\x00", "\x01", "\x0b", "\x1f", "\uffff"])
def test_a_control_character_is_refused_on_entry(project, izvod, character):
    card = Card.of(title=f"Зима{character}ночь")
    with pytest.raises(InputError, match=f"U\\+{ord(character):04X}.*Зима□ночь"):
        project.cards.set("B/w0", card)
    with pytest.raises(InputError, match="control character"):
        project.tree.create("B", Kind.WORK, "new", card=card)
    assert izvod("card", project.folder, "B/w0", "--set", f"title={card.title}").status == 2
    assert (project.tree.find("B/new"), project.cards.get("B/w0").title) == (None, AWKWARD[0])


@pytest.mark.parametrize("name", ["cards.csv", "cards.xlsx"])
def test_a_control_character_that_was_stored_earlier_survives_a_table(project, izvod, tmp_path, monkeypatch, name):
    with monkeypatch.context() as earlier:
        earlier.setattr(cards, "refuse_control_characters", lambda *_: None)
        project.cards.set("B/w0", Card.of(title="Зима\x0bночь"))
    project.tree.describe("B/w0", "До\x0cпосле")
    assert izvod("card", project.folder, "B/w0", "--set", "genre=ода").status == 0
    assert izvod("cards", project.folder, "-o", tmp_path / name).status == 0
    assert changes(project, tmp_path / name) == []
