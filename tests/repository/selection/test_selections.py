from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.core import InputError, Refused
from izvod.repository import Kind
from izvod.repository.describing import Card
from izvod.repository.selection.query import QueryTerm, parse, quote
from tests.repository.editions import add, paths, work


def shelf(project):
    project.tree.create("/", Kind.BOOK, "A", card=Card.of(title="Альманах", year="1911", place="Тверь"))
    winter = (
        '<div xml:id="d1"><head>Начало</head><pb n="7"/><p>Бѣлыя ночи прошли.</p><pb n="8"/><p>Нож из стали.</p></div>'
    )
    add(project, "A/зима", winter, 3, title="Зимнія ёлки", author="Ветров, А.", date="29 января 1837 г.")
    add(
        project, "A/лето", "<p>Ночь была бе<hi>ла</hi>я. Люди шли.</p>", 5, author="Лугов, Б.", year="1900", date="1840"
    )
    add(project, "C/100%", "<p>The ferries sailed.</p>", title="100% _правды_")
    project.tree.create("C", Kind.WORK, "место")
    project.assignments.assign(["A/зима"], project.user, due=date(2001, 2, 3))


SELECTIONS = {
    "": "зима лето 100% место",
    "stage>=3": "зима лето",
    "stage = 3 or stage:ready": "зима лето",
    "этап:0": "место",
    "NOT book:A": "100% место",
    "-is:empty AND (автор:ВЕТРОВ ИЛИ book:C)": "зима 100%",
    'author="лугов, б."': "лето",
    "author!=«Лугов, Б.» stage>0": "зима 100%",
    "title:«зимния елки»": "зима",
    "title:мест": "место",
    "title:%": "100%",
    "title:_": "100%",
    "year:1911": "зима",
    "year<1905": "лето",
    "NOT year>1905": "лето 100% место",
    "date<1838": "зима",
    "place:тверь has:date": "зима лето",
    "NOT has:title": "лето место",
    "assignee:me is:overdue due=03.02.2001": "зима",
    "NOT due<2002": "лето 100% место",
    "modified>=2020 path:a/*": "зима лето",
    "name:ЛЕТ": "лето",
    "name=ЛЕТ OR name=ЗИМА OR name:*0%": "зима 100%",
    'name:. OR name:? OR name:"[а-я]" OR name:\\ OR description:x': "",
    "text:ночью NOT text:человек": "зима",
    'text:"белая ночь"': "зима",
    "ёлки": "зима",
    'author:"\'; DROP TABLE nodes; --"': "",
}


def test_selections(either):
    shelf(either)
    selections = either.selections
    found = {where: " ".join(node.name for node in selections.select(where)) for where in SELECTIONS}
    assert found == SELECTIONS
    either.tree.move("C", "/", index=0)
    either.tree.move("A/лето", "A", index=0)
    assert paths(either.tree.get_many(selections.ids())) == ["C/100%", "C/место", "A/лето", "A/зима"]
    for where in SELECTIONS:
        assert selections.ids(where) == [node.id for node in selections.select(where)]
    either.tree.move("C", "/")
    either.tree.move("A/лето", "A")
    assert paths(selections.select("stage>0", limit=1, offset=1)) == ["A/лето"] and selections.count("stage>0") == 3
    chosen = selections.where_for([either.tree.get("A").id, either.tree.get("C/место").id])
    assert paths(selections.select(chosen)) == ["A/зима", "A/лето", "C/место"]
    assert selections.count(selections.where_for([])) == 0


def test_long_values_and_numbers_are_compared_whole(either):
    long = " ".join(str(number) for number in range(1000, 3000))
    for name, title in (("a", f"{long} да"), ("b", f"{long} нет"), ("c", "Том 12, 1837"), ("d", "Том 0")):
        add(either, f"B/{name}", title=title)
    wanted = {
        f'title="{long} ДА"': "a",
        f'title="{long[:24]}"': "",
        "title<13": "cd",
        "title>=1001": "c",
        "title<1": "d",
    }
    assert {where: "".join(one.name for one in either.selections.select(where)) for where in wanted} == wanted


def test_projections_are_answered_afresh_and_cannot_loop(either):
    selections = either.selections
    selections.save("ранние работы", "stage<3")
    selections.save("first", '"@ранние работы" stage:1')
    add(either, "B/a")
    assert selections.count("@first") == 1
    with pytest.raises(InputError, match="itself"):
        selections.save("ранние работы", "@first")
    selections.forget("first")
    assert selections.saved() == {"ранние работы": "stage<3"}


def test_a_wrong_query_is_explained(alone):
    wrong = ["(", "a)", "a OR", '"open', "stage:", "stage:x", "colour:red", "book:none", "due<soon", "is:odd", "@none"]
    for where in [*wrong, "(" * 500, "a " * 500, "NOT " * 50 + "a", "text>a"]:
        with pytest.raises(InputError):
            alone.selections.select(where)
    for query in ("", "…", "NOT", "( OR )", "(" * 30 + "море", "море " * 500):
        with pytest.raises(InputError):
            alone.search.find(query)


@given(st.text())
def test_any_value_can_be_quoted(value):
    assert parse(f"title:{quote(value)}") == QueryTerm(value, "title", ":", True)


SEARCHES = {
    "белый": "зима лето",
    "БЕ́ЛЫМИ ночами": "зима лето",
    "«белые ночи»": "зима",
    '"ночь прошла" OR ferry': "зима 100%",
    "ночь NOT нож": "лето",
    "ночь -(нож OR люди)": "",
    "сталь": "зима",
    "стать": "зима",
    "человек идти": "лето",
    "бел*": "зима лето",
    "hi": "",
    "ночи: ' & || ! \\ прошли": "зима",
}


def test_search_finds_any_form_and_spelling(either):
    shelf(either)
    find = either.search.find
    assert {query: " ".join(hit.path[2:] for hit in find(query)) for query in SEARCHES} == SEARCHES
    [hit] = find("ножи", where="book:A")
    assert (hit.fragment, hit.heading, hit.page, hit.word) == ("d1", "Начало", "8", "Нож")
    assert [hit.word for hit in find('"белая ночь" OR человек')] == ["Бѣлыя ночи", "Люди"]


def test_the_index_follows_saves_and_withdrawals(either):
    long = "<p>Тихая вода стояла у берега.</p>\n" * 700
    node = add(either, "B/a", f'<pb n="1"/>{long}<pb n="2"/><p>Паром.</p>')
    assert [hit.page for hit in either.search.find("паром")] == ["2"]
    either.texts.save(node, work(f'<pb n="1"/>{long}<pb n="2"/><p>Лодка.</p>'))
    assert either.search.pending() == 1
    assert either.search.find("паром") == [] and len(either.search.find("лодки")) == 1
    either.search.forget()
    assert len(either.search.find("вода")) > 1
    either.tree.withdraw(node)
    assert either.search.find("лодка") == []


def replaced(project, body, find, new, **options):
    node = add(project, f"B/{project.changes.counter()}", body)
    project.replacing.apply(project.replacing.preview(find, new, where=f"in:{node.path}", **options))
    return project.texts.read(node).decode().partition("<body>\n")[2].partition("\n</body>")[0]


def test_replacing_leaves_markup_alone(alone):
    assert replaced(alone, '<p n="p">p<!-- p --></p>', "p", "q") == '<p n="p">q<!-- p --></p>'
    assert replaced(alone, "<p>А &amp; Б &#x463;</p>", "& Б ѣ", "<и>") == "<p>А &lt;и&gt;</p>"
    assert replaced(alone, "<p>amp &amp;</p>", "amp", "x") == "<p>x &amp;</p>"
    assert replaced(alone, "<p>кот Кот ко́т кот<hi>ик</hi></p>", "кот", "пёс", words=True, case=False) == (
        "<p>пёс пёс ко́т кот<hi>ик</hi></p>"
    )
    assert (
        replaced(alone, '<p>па<pb n="2" break="no"/>ромъ</p>', "паромъ", "паром")
        == '<p>па<pb n="2" break="no"/>ром</p>'
    )
    assert replaced(alone, "<p>а</p>\n<p>б</p>", r"а\s*б", "x", regex=True) == "<p>а</p>\n<p>б</p>"
    assert replaced(alone, "<p>1-2</p>", r"(\d)-(\d)", r"\1–\2", regex=True) == "<p>1–2</p>"
    assert replaced(alone, '<p rend="bold">\\1</p>', "bold", r"\1", markup=True) == '<p rend="\\1">\\1</p>'
    with pytest.raises(InputError):
        alone.replacing.preview("(", "", regex=True)


def test_replacing_keeps_the_encoding(alone):
    node = add(alone, "B/a")
    old = work("<p>лес и дол</p>").decode().replace("UTF-8", "windows-1251").replace("\n", "\r\n").encode("cp1251")
    alone.texts.save(node, old)
    alone.replacing.apply(alone.replacing.preview("лес", "лѣс"))
    assert alone.texts.read(node) == old.replace("лес".encode("cp1251"), "л&#x463;с".encode("cp1251"))


def test_a_line_end_that_a_pattern_puts_back_stays_a_line_end(alone):
    assert replaced(alone, "<p>лес\r\nи дол</p>", r"лес(\s+)", r"бор\1", regex=True) == "<p>бор\r\nи дол</p>"


def test_a_replacement_is_all_or_nothing_and_undone_as_a_whole(either):
    texts, replacing = either.texts, either.replacing
    first, second = (add(either, f"B/{name}", "<p>кот и кот, раз</p>") for name in "ab")
    with pytest.raises(Refused, match="well-formed"):
        replacing.apply(replacing.preview("кот", "<", markup=True))
    stale = replacing.preview("кот", "пёс")
    texts.save(second, work("<p>кот и кот, два</p>"))
    with pytest.raises(Refused, match="B/b"):
        replacing.apply(stale)
    assert either.tree.get(first).version == "1.0"
    change = replacing.apply(replacing.preview("кот", "пёс")[1:])
    assert texts.read(first) == work("<p>кот и пёс, раз</p>")
    texts.save(first, work("<p>кот и волк, раз</p>"))
    with pytest.raises(Refused, match="Nothing was undone"):
        either.history.revert(change)
    assert texts.read(second) == work("<p>пёс и пёс, два</p>") and texts.drafts() == []
    texts.save(first, work("<p>кот и пёс, три</p>"))
    either.history.revert(change)
    assert (texts.read(first), texts.read(second)) == (work("<p>кот и кот, три</p>"), work("<p>кот и кот, два</p>"))
