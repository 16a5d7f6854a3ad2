import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.core import InputError, Refused
from izvod.repository import Project
from izvod.repository.describing import Card, Field
from izvod.repository.describing.card_export import cards_csv
from izvod.repository.describing.profile import load_profile
from izvod.repository.describing.sketches.cells import cell_for, values_in
from izvod.repository.describing.sketches.formats import guess_format, parse_sketch, read_sketch
from izvod.repository.describing.sketches.importer import apply, preview
from izvod.repository.describing.sketches.spreadsheet import csv_bytes
from izvod.repository.describing.sketches.tlt import TltLine, format_tlt, parse_tlt, read_tlt

OUTLINE = """Издания
  Альманах | name=ALM | год=1913
    Стихи
      Зима | author=Ветров, А. | title[en]=Winter
      * * *
      * * *
    Да \\| нет
  Пустая книга | книга
"""
TABLE = 'path,title,author,year\nALM,Альманах,,1913\nALM/zima,"Зима, ночь","Ветров, А.||Лугов, Б.",\n'
LIST = "Ветров А. Стихи. — М. : Заря, 1913. — 96 с.\nВетров А. Стихи. — СПб. : Нева, 1916. — 120 с.\n"


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "p", title="Издание") as project:
        yield project


def sketch(text, form=""):
    return parse_sketch(text, "plan", load_profile(), form)


def shape(project):
    return [(node.kind, node.path) for node in project.tree.walk()[1:]]


def test_an_outline_becomes_a_tree_with_cards(project):
    apply(project, sketch(OUTLINE))
    assert shape(project) == [
        ("section", "Издания"),
        ("book", "ALM"),
        ("book", "ALM/Стихи"),
        ("work", "ALM/Зима"),
        ("work", "ALM/untitled"),
        ("work", "ALM/untitled-2"),
        ("work", "ALM/Да-нет"),
        ("book", "Пустая-книга"),
    ]
    assert project.cards.effective("ALM/Зима") == Card(
        [Field("title", "Зима"), Field("author", "Ветров, А."), Field("title", "Winter", "en"), Field("year", "1913")]
    )
    assert project.tree.get("ALM/Да-нет").title == "Да | нет"


def test_a_preview_changes_nothing_and_foretells_the_import(project):
    counter = project.changes.counter()
    plan = preview(project, sketch(OUTLINE))
    assert (shape(project), project.changes.counter()) == ([], counter)
    assert apply(project, sketch(OUTLINE), expected=plan).steps == plan.steps
    with pytest.raises(Refused, match="changed since the preview"):
        apply(project, sketch(OUTLINE), expected=plan)


def test_importing_again_adds_only_what_is_new_and_in_its_place(project):
    apply(project, sketch(OUTLINE))
    plan = apply(project, sketch(OUTLINE.replace("      Зима", "      Осень\n      Зима").replace("1913", "1914")))
    assert [plan.count(action) for action in ("add", "change", "keep")] == [1, 1, 7]
    assert [node.title for node in project.tree.children("ALM/Стихи")] == ["Осень", "Зима", "* * *", "* * *"]


def test_an_import_is_undone_as_a_whole(project):
    apply(project, sketch(OUTLINE))
    project.history.revert(project.history.last_change())
    assert shape(project) == []


@pytest.mark.parametrize(
    ("text", "form", "cause"),
    [
        ("А\n    Б\n  В\n", "outline", "line 3: the indent"),
        ("А\n\tБ\n    В\n", "outline", "line 3: the indent"),
        ("А\n  Б | autor=В\n", "outline", "line 2: “autor=В”"),
        ("А | work\n  Б\n", "outline", "line 1: .*nothing can stand under a work"),
        ("А\n  Б | name=x\n  В | name=x\n", "outline", "line 3: x is already given on line 2"),
        ("А\n  Б | name=x/y\n", "outline", "line 2: .*cannot be a name"),
        ("".join(f"{' ' * depth}А\n" for depth in range(60)), "outline", "at most 40 levels"),
        ("0:А:\n2:Б:\n", "tlt", "line 2: depth 2"),
        ("title,year\nА,1913\nБ, в,1914\n", "csv", "line 3: “1914” is in no named column"),
        ('title,year\n"А,1913\nБ,1914\n', "csv", "line 2: the quotation marks"),
        ("title;pages\nА;03.дек\n", "csv", "line 2: the spreadsheet has spoilt"),
        ("title;isbn\nА;9,78502E+12\n", "csv", "line 2: the spreadsheet has spoilt"),
        ("title,date\nА,02/03/1911\n", "csv", "line 2: .*day cannot be told"),
        ("title,date\nА,4052\n", "csv", "line 2: the spreadsheet has spoilt"),
        ("title;pages\nА;1,200\n", "csv", "line 2: .*one number or two"),
        ("path,genre\nzima,ода\n", "csv", "line 2: the project has no zima"),
        ("title,year,year\nА,1,2\n", "csv", "occurs twice"),
        ("depth,title\n0,А\n,Б\n", "csv", "line 3: the depth"),
        ("path,title\nNO/a,А\n", "csv", "line 2: the project has no book NO"),
        ("А,1913\nБ,1914\n", "csv", "no header row"),
    ],
)
def test_a_doubtful_file_is_refused_at_its_line_and_changes_nothing(project, text, form, cause):
    with pytest.raises(InputError, match=cause):
        apply(project, sketch(text, form))
    assert shape(project) == []


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE.replace("\n", "\r\n"), "utf-8-sig"),
        (TABLE.replace("\n", "\r"), "utf-16"),
        (
            "sep=;\nПуть;Заглавие;Автор;Год\nALM;Альманах;;1 913\n;;;\nALM/zima;Зима, ночь;Ветров, А. || Лугов, Б.;",
            "cp1251",
        ),
        (
            "План\n\npath\ttitle\tauthor\tauthor\tyear\t\n"
            "ALM\tАльманах\t\t\t1913.0\nALM/zima\tЗима, ночь\tВетров, А.\tЛугов, Б.\t",
            "utf-8",
        ),
    ],
)
def test_a_table_saved_in_other_ways_reads_the_same(tmp_path, text, encoding):
    (tmp_path / "cards.csv").write_bytes(text.encode(encoding))
    items = read_sketch(tmp_path / "cards.csv", load_profile()).items
    assert [(item.path, item.card) for item in items] == [(item.path, item.card) for item in sketch(TABLE).items]


@pytest.mark.parametrize("date", ["1911-01-29", "29.01.1911", "29/01/1911", "1/29/1911", "1911/01/29"])
def test_a_date_that_a_spreadsheet_respelt_is_read_back(date):
    assert sketch(f"title,date\nЗима,{date}\n").items[0].card.first("date") == "1911-01-29"


def test_what_is_left_out_of_a_table_is_told():
    warnings = sketch("План\ntitle,colour\nЗима,синий\n", "csv").warnings
    assert ["above the header" in warnings[0], "“colour”" in warnings[1]] == [True, True]


def test_an_empty_cell_clears_a_field_and_a_missing_column_does_not(project):
    apply(project, sketch(TABLE))
    apply(project, sketch("path,author,genre\nALM/zima,,ода\n"))
    assert project.cards.get("ALM/zima") == Card.of(title="Зима, ночь", genre="ода")


def test_exported_cards_import_unchanged_and_rebuild_the_tree_elsewhere(project, tmp_path):
    apply(project, sketch(OUTLINE))
    project.tree.create("ALM", "book", "ALM2", title="Том второй", volume=True)
    project.cards.set("ALM/Зима", Card.of(title="=1+1", subject=["а||б", "-в", 'г "д"\nе']))
    (tmp_path / "cards.csv").write_bytes(data := cards_csv(project, delimiter=";"))
    assert not any(
        cell.startswith(("=", "-")) for row in csv.reader(io.StringIO(data.decode()), delimiter=";") for cell in row
    )
    exported = read_sketch(tmp_path / "cards.csv", project.profile)
    assert {step.action for step in preview(project, exported).steps} == {"keep"}
    with Project.create(tmp_path / "other", title="Издание") as other:
        apply(other, exported)
        assert cards_csv(other, delimiter=";") == data


@given(
    st.lists(
        st.text("а|\\'=\",;\n@", min_size=1, max_size=5).filter(lambda text: text == text.strip()),
        min_size=1,
        max_size=3,
    )
)
def test_any_values_survive_a_cell(values):
    text = csv_bytes([["title", "subject"], ["Зима", cell_for(values)]]).decode("utf-8-sig")
    assert list(sketch(text, "csv").items[0].card.values("subject")) == values


def test_a_pasted_list_becomes_a_bibliography_once(project):
    apply(project, sketch(LIST))
    assert shape(project) == [
        ("bibliography", "Bibliography"),
        ("work", "Bibliography/Ветров-1913"),
        ("work", "Bibliography/Ветров-1916"),
    ]
    assert apply(project, sketch(LIST), "Bibliography").count("keep") == 2


def test_tlt_titles_may_hold_colons(project, tmp_path):
    lines = parse_tlt("1:Том 1: стихи:t1.htm\r\n2:Время: 10:30:\r\n2:Письмо: черновик\r\n", "a.tlt")
    assert [line[:3] for line in lines] == [
        (0, "Том 1: стихи", "t1.htm"),
        (1, "Время: 10:30", ""),
        (1, "Письмо: черновик", ""),
    ]
    (tmp_path / "a.tlt").write_text(format_tlt(lines), encoding="cp1251")
    assert read_tlt(tmp_path / "a.tlt") == lines
    twice = format_tlt([TltLine(0, "Том", "t.htm"), TltLine(1, "А", "a/index.htm"), TltLine(1, "Б", "b/index.htm")])
    apply(project, sketch(twice))
    assert shape(project) == [("book", "t"), ("work", "t/index"), ("work", "t/index-2")]
    assert apply(project, sketch(twice)).count("keep") == 3


def test_the_format_is_told_from_the_text():
    texts = [OUTLINE, TABLE, LIST, "0:А:a.htm", "Зима\nЛето", "<collection/>"]
    assert [guess_format(text, load_profile()) for text in texts] == [
        "outline",
        "csv",
        "gost",
        "tlt",
        "outline",
        "marc",
    ]


def test_the_commands_preview_apply_and_list(project, izvod, tmp_path):
    (tmp_path / "plan.txt").write_text(OUTLINE, encoding="utf-8")
    shown = izvod("outline", project.folder, tmp_path / "plan.txt")
    assert ("+       Зима  [work ALM/Зима]" in shown.out, "--apply" in shown.err, shape(project)) == (True, True, [])
    done = json.loads(izvod("outline", project.folder, tmp_path / "plan.txt", "--apply", "--json").out)
    assert [step["path"] for step in done] == [path for _, path in shape(project)]
    assert izvod("cards", project.folder, "ALM/Зима", "--gost").out == "Ветров, А. Зима // Альманах. — 1913.\n"
    assert izvod("cards", project.folder, "--where", "author:Ветров").out.count("\n") == 2
    assert izvod("profile", project.folder, "--init").status == 0
    assert json.loads(izvod("profile", project.folder, "--json").out)[0]["name"] == "title"
    (tmp_path / "cards.docx").write_bytes(b"PK\x03\x04")
    assert "Save it as .xlsx, CSV" in izvod("outline", project.folder, tmp_path / "cards.docx").err


@pytest.mark.parametrize("cell", ["1911", "1 911", "1911.0", "1,911", "1.911,00"])
def test_a_year_in_any_date_field_survives_a_number_format(cell):
    assert values_in(cell, "date", is_date=True) == ["1911"]
