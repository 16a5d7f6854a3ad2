"""One table of queries, which the repository on each database and the site in a browser must answer alike."""

from izvod.pipelines.edition import build
from izvod.repository import Project
from tests.pipelines.edition.almanac import work
from tests.pipelines.edition.reader import Reader
from tests.repository import postgres

WORKS = [
    work(
        "ferry",
        '<p>Паромъ<note>Плот на канате.</note> <pb n="2"/>уже ушёл. Бѣлая ночь, безконечная река.</p>',
        title="Белая ночь",
        author="Сомов, А.",
        date="1910",
    ),
    work(
        "boats",
        "<p>Паромы стояли, люди шли по белому снегу. Сказал: «пора» и всё. Объём.</p>",
        title="Пристань",
        author="Ёлкина, В.",
        date="1835",
    ),
    work(
        "snow",
        "<p>Снег и ветер. Человек <choice><sic>видил</sic><corr>видел</corr></choice> ночью белые берега. "
        "Running ferries.<fw>Колонтитул</fw></p>",
        title="Зима безсонная",
        author="Сомов, А.",
        date="1899",
    ),
]
PLAY = work(
    "play",
    '<castList><castItem><role xml:id="anna">Анна Петровна</role>, вдова</castItem></castList>'
    '<sp who="#anna"><speaker>Хозяйка.</speaker><p>Самоваръ остылъ.<note>Медный.</note></p></sp>'
    "<stage>Гремит гром.</stage><sp><speaker>Гость.</speaker><p>Хозяйка, карету мне!</p></sp>"
    '<sp who="#anna"><speaker>Хозяйка.</speaker><p>Карета <pb n="2"/>сломана.</p></sp>',
    title="Гости",
)
WORKS.append(PLAY)
ANSWERS = {
    "паромы": "boats ferry",
    "=паромы": "boats",
    "=паром": "ferry",
    "=ПАРО́МЪ": "ferry",
    "=парома": "",
    "паром -=паромы": "ferry",
    "=паромы OR ветер": "boats snow",
    "люди": "boats snow",
    '"паром уже"': "ferry",
    "«белая ночь»": "ferry",
    "„белые ночи“": "ferry",
    "“ночь белая”": "snow",
    '="белые ночи"': "",
    '="белая ночь"': "ferry",
    '"=ночью белый"': "snow",
    '"сказал: «пора» и всё"': "boats",
    '"человек видел ночью"': "snow",
    "видил": "snow",
    "канат": "ferry",
    "колонтитул": "",
    "бел*": "boats ferry snow",
    "люд*": "boats",
    "челов*": "snow",
    "берега*": "snow",
    "шл*": "boats",
    "ушел*": "ferry",
    "бескон*": "ferry",
    "безкон*": "ferry",
    "объ*": "boats",
    "runn*": "snow",
    '"бел* снег"': "boats",
    "белый NOT паром*": "snow",
    "снег ветер": "snow",
    "снег AND ветер": "snow",
    "снег И ветер": "snow",
    "река OR ветер": "ferry snow",
    "река ИЛИ ветер": "ferry snow",
    "река | ветер": "ferry snow",
    "снег NOT ветер": "boats",
    "снег НЕ ветер": "boats",
    "снег -ветер": "boats",
    "снег −ветер": "boats",
    "(река OR ветер) паром": "ferry",
    "белый -(река OR ветер)": "boats",
    "белый (река OR NOT паром)": "ferry snow",
    "автор:Сомов": "ferry snow",
    "author:сомова снег": "snow",
    "автор:Сомо": "",
    "автор:Сомо*": "ferry snow",
    'title:"белой ночи"': "ferry",
    "title:(зима OR пристань)": "boats snow",
    "паром -автор:Сомов": "boats",
    "автор:Елкина OR река": "boats ferry",
    "date:1830..1840": "boats",
    "date:1890–1910 снег": "snow",
    "сказал:пора": "boats",
    "NOT ветер": "boats ferry play",
    "-паром": "play snow",
    "-=паромы": "ferry play snow",
    "NOT (снег ветер)": "boats ferry play",
    "NOT NOT ветер": "snow",
    "река OR NOT паром": "ferry play snow",
    "NOT автор:Сомов": "boats play",
    "NOT зима": "boats ferry play",
    "NOT колокол": "boats ferry play snow",
    "паром (река OR ветер": "ferry",
    "река) OR ветер": "ferry snow",
    "()снег ветер)(": "snow",
    '"паром уже': "ferry",
    "«уже паром": "",
    "река»": "ferry",
    "OR река AND": "ferry",
    "река NOT": "ferry",
    "(река NOT) OR OR ветер": "ferry snow",
    "река - …": "ferry",
    "пристани": "boats",
    "=пристани": "",
    "прист*": "boats",
    "Сомова": "ferry snow",
    "Сомо": "",
    "Елкина снег": "boats",
    "Сомов снег": "snow",
    "зима OR река": "ferry snow",
    "снег -зима": "boats",
    "белый -Сомов": "boats",
    "белый -(Сомов река)": "boats snow",
    "безсонныя": "snow",
    "бессонная": "snow",
    "1910": "",
    "speaker:Гость": "play",
    "говорит:хозяйки самовар": "play",
    'speaker:"Анна Петровна" сломана': "play",
    "speaker:Анн* =карета": "play",
    "speaker:Анна =карету": "",
    "speaker:Гость самовар": "",
    "speaker:Гость -самовар": "play",
    "speaker:Гость -карета": "",
    "speaker:Анна гром": "",
    "speaker:Анна медный": "",
    "speaker:Анна гости": "",
    "speaker:Анна снег": "",
    "speaker:(Анна OR Гость) самовар =карету": "play",
    "speaker:вдова": "",
    "speaker:самовар": "",
    "(speaker:Гость самовар) OR река": "ferry",
    "-speaker:Гость": "boats ferry snow",
}
NUMBERS_FOUND = """async (text) => {
    const { fields } = await izvod.load("search/index");
    const { results } = await izvod.finding.search(izvod.query.parse(text, fields), null);
    return Array.from(results, ({ segment, work }) => segment.first + work);
}"""


def filled(project):
    project.bulk.add(project.tree.ensure_book("B"), WORKS)
    return project


def check_repository(project):
    found = {query: " ".join(sorted(hit.path[2:] for hit in project.search.find(query))) for query in ANSWERS}
    assert found == ANSWERS
    # A work that has the words only in its title is listed in its place in the tree.
    assert [(hit.path, hit.word) for hit in project.search.find("пристань OR ветер OR река")] == [
        ("B/ferry", "река"),
        ("B/boats", ""),
        ("B/snow", "ветер"),
    ]
    (hit,) = project.search.find("speaker:Анна карета")
    assert (hit.word, hit.page) == ("Карета", "")
    assert [one.name for one in project.selections.select("speaker:Анна")] == ["play"]
    assert [one.name for one in project.selections.select("text:=паромы OR text:челов*")] == ["boats", "snow"]


def test_the_repository_on_sqlite(tmp_path):
    with filled(Project.create(tmp_path / "project")) as project:
        check_repository(project)


def test_the_repository_on_postgresql(tmp_path, monkeypatch):
    monkeypatch.setenv("IZVOD_USER", postgres.OWNER)
    with postgres.running() as server, Project.create(tmp_path / "project", database=server.new_url()) as project:
        check_repository(filled(project))


def test_the_site(tmp_path, browser):
    with filled(Project.create(tmp_path / "project")) as project:
        site = build(project, tmp_path / "site", jobs=1).path
    with Reader(browser, site) as reader:
        assert reader.search("=паромы") == ["Пристань"]
        assert reader.search("speaker:Анна карета") == ["Гости"]
        assert reader.page.locator(".snippet").all_text_contents() == ["Хозяйка. КаретаХозяйка"]
        found = {query: reader.page.evaluate(NUMBERS_FOUND, query) for query in ANSWERS}
        assert {query: " ".join(sorted(WORKS[number].name for number in found[query])) for query in found} == ANSWERS
