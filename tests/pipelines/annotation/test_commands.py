"""Commentary and registers in a project, through the command line."""

import json

import pytest

from izvod.repository import Project
from tests.pipelines.edition.almanac import markup, work

POEM = """<pb n="3"/><div><head>Весна</head><lg>
<l>Ещё <hi>бѣлѣетъ</hi> снѣгъ,</l>
<l>А Сомовъ ждётъ весны,</l>
<l>И снѣгъ въ Твери сошёлъ.</l></lg>
<p>Такъ писалъ Иванъ Сомовъ.</p></div>"""


@pytest.fixture
def folder(tmp_path):
    with Project.create(tmp_path / "project") as project:
        project.bulk.add(project.tree.ensure_book("B"), [work("poem", POEM, title="Весна & лето")])
    return tmp_path / "project"


@pytest.fixture
def run(izvod, folder):
    return lambda command, *arguments: izvod(command, folder, *arguments)


def shown(run, path):
    return run("show", path).out


def test_notes_are_linked_both_ways_and_stand_in_the_order_of_the_text(run):
    assert run("comment", "B/poem", "Проза.\n\nВторой <абзац>.", "--words", "писалъ Иванъ").status == 0
    assert run("comment", "B/poem", "Строка.", "--line", 1).out == "B/commentary#n-eshche-beleet-sneg\n"
    assert "--match" in run("comment", "B/poem", "Который?", "--words", "снѣгъ").err
    assert run("comment", "B/poem", "Слово.", "--words", "снѣгъ", "--line", 3).status == 0
    assert (
        run("comment", "B/poem", " ", "--line", 2).status == run("comment", "B/poem", "а\x01", "--line", 2).status == 2
    )
    assert (
        '<l><ref xml:id="c-eshche-beleet-sneg" type="commentary" target="B/commentary#n-eshche-beleet-sneg">'
        "Ещё <hi>бѣлѣетъ</hi> снѣгъ,</ref></l>"
    ) in shown(run, "B/poem")
    assert shown(run, "B/commentary").partition("<body>")[2].partition("</body>")[0].strip().splitlines() == [
        '<div type="commentary">',
        '<head><ref target="B/poem">Весна &amp; лето</ref></head>',
        '<note xml:id="n-eshche-beleet-sneg" type="editor" n="1" target="B/poem#c-eshche-beleet-sneg">'
        '<term type="lemma">Ещё бѣлѣетъ снѣгъ</term> Строка.</note>',
        '<note xml:id="n-sneg" type="editor" n="3" target="B/poem#c-sneg">'
        '<term type="lemma">снѣгъ</term> Слово.</note>',
        '<note xml:id="n-pisal-ivan" type="editor" n="с. 3" target="B/poem#c-pisal-ivan">'
        '<term type="lemma">писалъ Иванъ</term>',
        "<p>Проза.</p>",
        "<p>Второй &lt;абзац&gt;.</p></note>",
        "</div>",
    ]
    assert json.loads(run("validate", "--json").out) == []


def test_nothing_is_stored_while_someone_else_holds_either_work(run, folder):
    before = shown(run, "B/poem")
    with Project.open(folder) as project:
        project.bulk.add(project.tree.get("B"), [work("commentary", "<p>Начало.</p>")])
        project.people.add("boris", roles=["editor"])
    with Project.open(folder, user="boris") as project:
        project.assignments.check_out("B/commentary")
    refused = run("comment", "B/poem", "Строка.", "--line", 1)
    assert (refused.status, "boris" in refused.err, shown(run, "B/poem")) == (1, True, before)


def test_names_join_one_register_and_one_undo_takes_them_back(run):
    before = shown(run, "B/poem")
    run("register", "--add", "Сомов Иван Ильич", "--birth", "1801", "--identifier", "viaf: 12")
    proposals = json.loads(run("names", "B/poem", "--json").out)
    assert [(one["headword"], one["entry"], len(one["mentions"])) for one in proposals] == [
        ("Сомов Иван Ильич", "REGISTERS/persons#somov-ivan-ilich", 2),
        ("Тверь", "", 1),
    ]
    assert "3 mentions were marked. 1 entry is new." in run("names", "B/poem", "--apply").err
    assert '<placeName ref="REGISTERS/places#tver">Твери</placeName>' in shown(run, "B/poem")
    assert json.loads(run("validate", "--json").out) == []
    assert "B/poem" in run("register", "--remove", "tver").err
    assert run("undo").status == 0
    assert shown(run, "B/poem") == before
    assert [one["id"] for one in json.loads(run("register", "--json").out)] == ["somov-ivan-ilich"]
    assert "1 entry is new." in run("names", "B/poem", "--apply").err


def test_an_entry_from_another_work_is_taken_on_trust_only_by_its_surname(run, folder):
    with Project.open(folder) as project:
        project.texts.save("B/poem", markup("<p>Тут Иван Сомов позвал Анну, и Сомов ушёл с Екатериной.</p>"))
    for name in ("Сомов", "Анна"):
        run("register", "--add", name)
    proposals = json.loads(run("names", "B/poem", "--json").out)
    assert [(one["headword"], len(one["mentions"]), bool(one["doubt"])) for one in proposals] == [
        ("Анна", 1, True),
        ("Екатерина", 1, False),
        ("Сомов", 2, False),
    ]


def test_an_entry_is_filed_by_alphabet_and_keeps_what_the_form_does_not_change(run, folder):
    for name in ("Ѳоминъ", "Азов", "Лугов"):
        run("register", "--add", name, "--note", "Поэт")
    with Project.open(folder) as project:
        text = project.texts.read("REGISTERS/persons").decode()
        text = text.replace(
            "<persName>Лугов</persName><note>Поэт", '<persName n="1">Лугов</persName><note><hi>Поэт</hi>'
        )
        project.texts.save("REGISTERS/persons", text.encode())
    run("rename", "REGISTERS", "APP")
    assert run("register", "--change", "lugov", "--form", "Петя", "--death", "1900").status == 0
    assert (
        run("register", "--remove", "azov").status == run("register", "--add", "Тверь", "--kind", "place").status == 0
    )
    assert (
        run("register", "--add", "X", "--identifier", "моя база: 1").status == run("register", "--add", " ").status == 2
    )
    assert shown(run, "APP/persons").partition("<listPerson>\n")[2].splitlines()[:3] == [
        '<person xml:id="lugov"><persName n="1">Лугов</persName><persName>Петя</persName>'
        "<note><hi>Поэт</hi></note><death>1900</death></person>",
        '<person xml:id="fomin"><persName>Ѳоминъ</persName><note>Поэт</note></person>',
        "</listPerson>",
    ]
    assert "Тверь" in shown(run, "APP/places")
