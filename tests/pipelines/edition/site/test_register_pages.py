"""Registers in the site: the list, the indexes, and the page of each entry."""

import shutil

from lxml import html

from izvod.pipelines.edition import build
from izvod.pipelines.edition.site.phrases import words_in
from izvod.repository import Project
from tests.pipelines.edition.almanac import differing, markup, work

PERSONS = """<div type="register"><listPerson><person xml:id="somov"><persName>Сомов Иван</persName>
<persName>Ваня</persName><birth when="1801"/><death>1870</death><note>Поэт &lt;b>.</note>
<idno type="viaf">12</idno><idno>javascript:alert(1)</idno></person></listPerson></div>"""
POEM = """<pb n="3"/><lg><l>Весна,</l><l>и <persName ref="B/persons#somov">Ваня</persName> ждёт.</l></lg>"""
NOVEL = """<div><head>Глава</head><p>Вот <persName ref="#b">барин</persName>, <persName>слуга</persName> и
<persName ref="#L">Лугов</persName> из <placeName>Твери</placeName>.</p><sp who="#L"><p>Да.</p></sp></div>
<div><listPerson><person xml:id="b"><persName>барин</persName></person>
<person xml:id="L"><persName>Пётр Лугов</persName><persName>старик</persName></person></listPerson></div>"""


def texts(page, path):
    return [" ".join(one.text_content().split()) for one in html.parse(page).xpath(path)]


def followed(page, words):
    (link,) = html.parse(page).xpath("//main//a[normalize-space() = $words]", words=words)
    return (page.parent / link.get("href").partition("#")[0]).resolve()


def test_entries_have_pages_and_a_rebuild_equals_a_full_build(tmp_path):
    site = tmp_path / "site"
    with Project.create(tmp_path / "project") as project:
        works = [work("poem", POEM, title="Весна"), work("novel", NOVEL, title="Роман"), work("persons", PERSONS)]
        project.bulk.add(project.tree.ensure_book("B"), works)
        build(project, site, jobs=1)
        names = site / "indexes/name.html"
        assert texts(names, "//h2") == ["Пётр Лугов", "Сомов Иван 1801–1870, Поэт <b>."]
        assert texts(site / "indexes/place.html", "//h2") == ["Твери"]

        somov = followed(names, "Сомов Иван")
        assert texts(somov, "//dd") == ["Ваня", "12", "javascript:alert(1)"]
        assert html.parse(somov).xpath("//dd/a/@href") == ["https://viaf.org/viaf/12"]
        poem = followed(somov, "с. 3, строка 2 и Ваня ждёт.")
        assert followed(poem, "Ваня") == somov
        assert texts(followed(somov, "persons"), "//div[@class='register-entry']") == [
            "Сомов Иван (1801–1870); Ваня — Поэт <b>. viaf: 12, javascript:alert(1)"
        ]
        lugov = followed(names, "Пётр Лугов")
        assert texts(lugov, "//main//li/a/span") == ["Вот барин, слуга и Лугов из Твери.", words_in("ru")["speaks"]]
        assert followed(followed(lugov, "Роман"), "Лугов") == lugov

        for change in (
            lambda: project.texts.save("B/poem", markup(POEM.replace("ждёт", "спит"))),
            lambda: project.texts.save("B/persons", markup(PERSONS.replace("Поэт", "Врач"))),
            lambda: project.texts.save("B/novel", markup('<p><persName ref="B/persons#somov">Сомов</persName></p>')),
            lambda: (project.tree.move("B/novel", "B", index=0), project.tree.rename("B/persons", "people")),
        ):
            change()
            build(project, site, jobs=1)
        assert not lugov.exists()
        shutil.rmtree(project.folder / "cache")
        assert differing(site, build(project, tmp_path / "whole", jobs=1).path) == []


def test_the_index_of_names_leads_to_the_places_where_it_has_nothing_else(tmp_path):
    site, places = tmp_path / "site", '<p>Тут<index indexName="places"><term>Тверь</term></index></p>'
    with Project.create(tmp_path / "project") as project:
        project.bulk.add(project.tree.ensure_book("B"), [work("w", places)])
        build(project, site, jobs=1)
        assert texts(followed(site / "indexes/name.html", words_in("ru")["index_place"]), "//h2") == ["Тверь"]
        for body, headings in ((f"{places}<p><persName>Лугов</persName></p>", ["Лугов"]), (places, [])):
            project.texts.save("B/w", markup(body))
            build(project, site, jobs=1)
            assert texts(site / "indexes/name.html", "//h2") == headings
