"""The site in Chromium, from a folder and over HTTP."""

import re
from contextlib import nullcontext

import pytest
from playwright.sync_api import expect

from izvod.core.spelling import WORD
from izvod.pipelines.edition import build
from izvod.pipelines.edition.site import indexes, navigation, views
from izvod.pipelines.edition.site.search.word_forms import term_of
from izvod.repository import Project
from tests.pipelines.edition.almanac import HOSTILE, make_almanac, work
from tests.pipelines.edition.inspecting import broken_links
from tests.pipelines.edition.reader import PHONE, Reader, hosted

FERRY, SNOW, SCENE, ROAD = "Переправа", "Снег", "Сторож", "Дорога"
WORDS = {
    "люди": [FERRY],
    "вера": [FERRY, "Комментарий"],
    "Вѣрою": [FERRY, "Комментарий"],
    "добрый рассказывать": [FERRY],
    "добрыя": [FERRY],
    "замок елки": [FERRY],
    "перевозчиком": [FERRY, "Комментарий"],
    "сутки": [FERRY],
    "шопотом": [FERRY],
    "Свиристелкин": [FERRY],
    "walks": [SCENE],
    "=снегу": [],
    '"белую ночь"': [FERRY],
    "«паром уже»": [FERRY],
    '"доброго перевозчика"': [FERRY],
    "белая ночь": [FERRY, SNOW],
    "вареж*": [SNOW],
    "разсказыв*": [FERRY],
    "снег AND фонарь": [SCENE],
    "фонарь OR колодец": [SCENE, ROAD],
    "снег NOT фонарь": [SNOW],
    "дорога -(снег ИЛИ ветер)": [ROAD],
    "автор:Ветров": [FERRY, SCENE],
    "author:ветрова снег": [SCENE],
    "date:1900..1915": [FERRY, SNOW],
    "year:1920 NOT снег": [ROAD],
    "секретно OR тайная OR черновой": [],
    "( OR constructor:__proto__ NOT": [],
    '<script>alert("x")</script>': [HOSTILE],
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")
    with make_almanac(folder / "project") as project:
        return build(project, folder / "site").path


@pytest.fixture(scope="module", params=["file", "http"])
def anywhere(request, browser, site):
    with hosted(site) if request.param == "http" else nullcontext("") as base, Reader(browser, site, base) as reader:
        yield reader


@pytest.fixture(scope="module")
def reader(browser, site):
    with Reader(browser, site) as reader:
        yield reader


def test_the_tree_opens_and_the_pages_turn(anywhere):
    page = anywhere.open("index.html")
    page.locator("nav.tree").get_by_role("button", name="Альманах").click()
    page.locator("nav.tree").get_by_role("link", name=FERRY).click()
    expect(page.locator("nav.tree [aria-current]")).to_have_text(FERRY)
    expect(page.locator(".citation")).to_contain_text("Переправа // Альманах. — Кострома : Заря, 1913.")
    page.click("a[rel=next]")
    expect(page.locator("h1")).to_have_text(SNOW)


def test_notes_open_in_place_and_give_the_focus_back(anywhere):
    page = anywhere.open("ALM/ferry")
    page.locator(".note-call").press("Enter")
    expect(page.locator(".popup")).to_contain_text("Онъ ходилъ дважды")
    page.keyboard.press("Escape")
    expect(page.locator(".note-call")).to_be_focused()
    page.click(".ref.t-note")
    expect(page.locator(".popup")).to_contain_text("держал лодку")
    page.click(".popup a")
    expect(page.locator("#c1")).to_be_in_viewport()


def test_links_lead_both_ways_and_to_several_places(anywhere):
    page = anywhere.open("ALM/ferry")
    expect(page.locator(".linked-here")).to_contain_text("Комментарий")
    page.click("#faith .backlink-call")
    page.click(".popup li a")
    expect(page.locator(":target")).to_have_text("слова о вере")
    anywhere.open("ALM/ferry").get_by_text("два места").click()
    expect(page.locator(".popup a")).to_have_text([SNOW, "Снег, с. 12"])
    page.locator(".popup a").last.click()
    expect(page).to_have_url(re.compile("#page-12$"))


def test_going_to_a_volume_and_page(anywhere):
    for label, outcome in (("3", "#page-3[data-n]"), ("99", "text=Страницы 99")):
        page = anywhere.open("index.html")
        page.click(".bar-pages")
        page.select_option("dialog select", label="Романы")
        page.fill("dialog input", label)
        page.keyboard.press("Enter")
        page.wait_for_selector(outcome, state="attached")


def test_a_search_from_the_form_lights_its_hits(anywhere):
    page = anywhere.open("index.html")
    page.fill("input[name=q]", "перевозчику паром")
    page.keyboard.press("Enter")
    assert anywhere.results() == [FERRY]
    expect(page.locator(".snippet small")).to_have_text(["На берегу, с. 7"] * 2)
    page.locator(".snippet").last.click()
    expect(page.locator("mark")).to_have_text(["Паромъ", "пере", "возчика"])
    expect(page.locator("mark.current")).to_have_text(["пере", "возчика"])


def test_each_kind_of_search(anywhere):
    assert anywhere.search("люди") == [FERRY]
    titles = """async (text) => {
        const node = izvod.query.parse(text, (await izvod.load("search/index")).fields);
        const { results } = await izvod.finding.search(node, null);
        return Promise.all(Array.from(results, async ({ segment, work }) =>
            (await segment.text(segment.starts[work])).works[segment.first + work][1]));
    }"""
    assert {q: sorted(anywhere.page.evaluate(titles, q)) for q in WORDS} == {q: sorted(WORDS[q]) for q in WORDS}


def test_the_count_of_works_found_has_its_russian_form(reader):
    for query, summary in (("люди", "Найдено 1 произведение"), ("снег", "Найдено 2 произведения")):
        reader.search(query)
        expect(reader.page.locator(".status")).to_have_text(summary)
    assert reader.page.evaluate("izvod.say('found', { count: 11 })") == "Найдено 11 произведений"


def test_search_by_card_within_a_branch_and_ranked(reader):
    assert reader.search("снег") == [SNOW, SCENE]
    assert reader.search(author="Ёлкина") == reader.search(field="genre", value="стихотворения") == [SNOW]
    page = reader.open("ALM/snow")
    page.locator(".trail a").last.click()
    page.get_by_text("Искать здесь").click()
    reader.results()
    page.fill("input[name=q]", "дорога")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert reader.results() == [SNOW]


def test_a_hit_in_a_later_part_or_a_hidden_reading_is_shown(reader):
    for word in ("колодец", "шопотомъ"):
        reader.search(word)
        reader.page.click(".snippet")
        expect(reader.page.locator("mark.current")).to_have_text(word)
        expect(reader.page.locator("mark.current")).to_be_in_viewport()


@pytest.mark.parametrize("anchor", ["end", "part-3", "page-3"])
def test_a_permanent_address_finds_its_part(reader, anchor):
    page = reader.open("ROM/road", f"#{anchor}")
    expect(page).to_have_url(re.compile(rf"-3\.html#{anchor}$"))


def test_citing_a_place(reader):
    page = reader.open("ALM/ferry")
    page.evaluate("getSelection().selectAllChildren(document.querySelector('.placeName'))")
    page.click(".bar-cite")
    address = reader.base + reader.addresses["ALM/ferry"]
    assert page.input_value("dialog textarea").endswith(f"1913. — За рекой, с. 8. — URL: {address}#part-2")
    reader.open("ROM/road", "#page-2").wait_for_url("**-2.html*")
    page.click(".bar-cite")
    assert re.search(r"Глава 2, с\. 2\. — URL: .*[^-].\.html#page-2$", page.input_value("dialog textarea"))


def test_the_scan_stands_beside_its_page_reduced(reader):
    page = reader.open("ALM/ferry")
    page.locator("a.folio").first.click()
    page.wait_for_function("document.querySelector('.scan img').naturalHeight === 1600")
    text, scan = (page.locator(selector).bounding_box() for selector in ("article", ".scan"))
    assert text["x"] + text["width"] <= scan["x"]
    page.locator(".scan").get_by_label("Далее").click()
    page.wait_for_function("document.querySelector('.scan img').naturalHeight === 800")


def test_the_switches_work_and_are_remembered(browser, site):
    with Reader(browser, site) as reader:
        page = reader.open("ALM/ferry")
        assert "песчаномъ берегу" in page.inner_text(".text")
        page.check(".regularised-switch input")
        page.reload()
        assert "на песчаном берегу" in page.inner_text(".text")


def test_hostile_titles_stay_text(reader):
    page = reader.open("ALM/odd")
    expect(page.locator("h1")).to_have_text(HOSTILE)
    expect(page.locator("nav.tree [aria-current]")).to_have_text(HOSTILE)
    assert page.title().startswith(HOSTILE) and reader.search("капкан") == [HOSTILE]
    assert HOSTILE in reader.open("indexes/author.html").inner_text("main")


def test_the_indexes(reader):
    def headings(name):
        return reader.open(f"indexes/{name}.html").locator(".index h2").all_text_contents()

    assert headings("author") == ["Ветров, А.", "Ёлкина, В.", "Лугов, П.", HOSTILE]
    assert headings("title") == ["Д", "И", "К", "П", "С", "S"]
    assert headings("date") == ["1899", "1910", "1912", "1913", "1919"]
    assert headings("subject") == ["Ночлег", "Реки"]
    assert headings("name") == ["Лугов, Пётр"]
    assert headings("place") == ["Ветлуга"]


def test_it_reads_with_scripts_off(browser, site):
    with Reader(browser, site, java_script_enabled=False) as reader:
        page = reader.open("index.html")
        page.get_by_role("link", name=FERRY).click()
        page.click(".note-call")
        expect(page.locator(":target")).to_contain_text("дважды")
        page.click("#faith .backlink-call")
        expect(page.locator(":target")).to_be_visible()
        reader.open("ROM/road", "#end").click("#end")
        expect(page.locator("#end")).to_have_text("Так кончилась дорога.")


@pytest.mark.parametrize("options", [{}, {"viewport": PHONE, "color_scheme": "dark"}], ids=["desk", "dark phone"])
def test_no_serious_accessibility_finding_and_no_sideways_scrolling(browser, site, options):
    with Reader(browser, site, **options) as reader:
        pages = ["search.html?q=снег&author=Ветров"] if options else ["index.html", "ALM/notes"]
        for address in [*pages, "ALM/ferry"]:
            page = reader.open(address)
            if "search" in address:
                reader.results()
            elif address == "ALM/ferry":
                page.click(".note-call")
            assert (address, reader.serious_findings(), reader.overflows()) == (address, [], False)


def test_the_browser_folds_words_as_the_index_does(reader):
    text = "Вѣ́ра ЁЛКА Ѳома мѵро Россіи Россiи объ ъ безпокойныя синяго ея café слòва й за\u00adмок 1812_года"
    reader.search()
    theirs = reader.page.evaluate("text => izvod.forms.words(text).map(izvod.forms.spellings)", text)
    pairs = zip(WORD.findall(text), theirs, strict=True)
    assert [word for word, spellings in pairs if term_of(word).replace(" ", "") not in spellings] == []
    assert term_of("слòва") == "слов а"


def test_a_large_edition_comes_in_pieces(browser, tmp_path, monkeypatch):
    for module, name, value in [
        *((module, "CHILDREN_PER_PAGE", 5) for module in (views, navigation)),
        (indexes, "_ROWS_PER_PAGE", 5),
    ]:
        monkeypatch.setattr(module, name, value)
    with Project.create(tmp_path / "project") as project:
        works = [work(f"w{n}", "<p>Река и лодка.</p>", title=f"Письмо {n}") for n in range(14)]
        project.bulk.add(project.tree.ensure_book("B"), works)
        site = build(project, tmp_path / "site", jobs=1).path
    assert broken_links(site) == []
    with Reader(browser, site) as reader:
        page = reader.open("B/w7")
        page.get_by_text("Показать предыдущие").click()
        page.get_by_text("Показать ещё").click()
        expect(page.locator("nav.tree ul ul a")).to_have_text([f"Письмо {n}" for n in range(14)])
