"""The sample's poem in two witnesses, as the readers of each format meet it."""

import re
import zipfile

import pypdfium2
import pytest
from lxml import html
from playwright.sync_api import expect

from izvod.pipelines.edition import build
from izvod.pipelines.edition.packages.pdf import book, layout
from izvod.pipelines.sample import create_sample
from izvod.repository import Project
from izvod.repository.describing import Card
from tests.pipelines.edition.almanac import markup, work
from tests.pipelines.edition.inspecting import broken_links
from tests.pipelines.edition.reader import PHONE, Reader

POEM = "PRISTAN/parohod"
LICENCE = "https://example.org/licence"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    with create_sample(tmp_path_factory.mktemp("apparatus") / "sample") as project:
        credits = Card.of(credit="сверка: Вымышленный читатель", rights="Свободно", licence=LICENCE)
        project.cards.set(POEM, project.cards.get(POEM).updated(credits))
        yield project


@pytest.fixture(scope="module")
def site(sample, tmp_path_factory):
    return build(sample, tmp_path_factory.mktemp("apparatus") / "site").path


def lines(page, inside="article > .text"):
    return [line.strip() for line in page.locator(f"{inside} :not(.reading) > .l:visible").all_inner_texts()]


def test_with_no_scripts_there_are_the_entries_the_sigla_the_credits_and_any_witness(browser, site):
    with Reader(browser, site, java_script_enabled=False, viewport=PHONE) as reader:
        page = reader.open(POEM)
        shown = " ".join(page.inner_text("main").split())
        assert "2 убраны] подняты Авт." in shown and "Авт. Автограф в тетради" in shown
        assert "6 расписанье] Его не снимали" in shown and "Сверка: Вымышленный читатель" in shown
        assert page.get_attribute("a[rel~=license]", "href") == LICENCE
        base = lines(page)
        page.select_option("[name=witness]", index=2)
        assert [at for at, pair in enumerate(zip(base, lines(page), strict=True), 1) if pair[0] != pair[1]] == [
            2,
            3,
            5,
            7,
            8,
        ]
        assert lines(page)[1] == "И сходни подняты до мая."


def test_an_entry_opens_in_place_and_two_witnesses_stand_side_by_side(browser, site):
    with Reader(browser, site) as reader:
        page = reader.open(POEM)
        page.get_by_text("убраны").first.click()
        expect(page.locator(".popup")).to_contain_text("Автограф в тетради")
        page.select_option("[name=beside]", index=3)
        page.reload()
        expect(page.locator(".sides")).to_be_visible()
        lit = [page.locator(f".side:nth-child({side}) mark").all_text_contents() for side in ("odd", "even")]
        assert (lit[0][0], lit[1][0]) == ("убраны", "подняты") and "прощанье" not in lit[0] + lit[1]
        assert reader.serious_findings() == []


def test_the_tree_has_the_chapters_of_the_open_work(browser, site):
    with Reader(browser, site) as reader:
        page = reader.open("PRISTAN/pereprava")
        expect(page.locator(".tree .chapters a")).to_have_text(["I", "II"])
        page.locator(".tree .chapters a").last.click()
        expect(page).to_have_url(re.compile("#ch2$"))


def test_a_change_to_a_note_reaches_its_line_in_a_rebuild(tmp_path):
    def note(words):
        return f'<note xml:id="n" target="B/text#c"><term type="lemma">Снег</term> {"Долго. " * 300}{words}</note>'

    with Project.create(tmp_path / "project") as project:
        text = '<p><ref xml:id="c" type="commentary" target="B/notes#n">Снег</ref> шёл.</p>'
        project.bulk.add(project.tree.ensure_book("B"), [work("text", text), work("notes", note("Белый"))])
        site = build(project, tmp_path / "site", draft=True).path
        project.texts.save("B/notes", markup(note("<hi>Серый</hi>")))
        build(project, site, draft=True)
        page = html.parse(next(site.rglob(f"{project.tree.get('B/text').uid}.html")))
    assert page.xpath("//*[@class='entry']/span/text()") == ["Серый"] and broken_links(site) == []


def test_the_commentary_follows_a_line_that_has_moved(tmp_path):
    line = '<l><ref xml:id="c" type="commentary" target="B/notes#n">Снег</ref></l>'
    note = '<note xml:id="n" n="1" target="B/text#c"><term type="lemma">Снег</term> Первый.</note>'
    with Project.create(tmp_path / "project") as project:
        project.bulk.add(project.tree.ensure_book("B"), [work("text", line), work("notes", note)])
        site = build(project, tmp_path / "site", draft=True).path
        project.texts.save("B/text", markup(f"<l>Зима</l>{line}"))
        build(project, site, draft=True)
        pages = [next(site.rglob(f"{project.tree.get('B/notes').uid}.html")).read_bytes()]
        with zipfile.ZipFile(build(project, tmp_path / "book.epub", format="epub", draft=True).path) as archive:
            pages += (archive.read(name) for name in archive.namelist() if name.endswith(".xhtml"))
    assert [mark for page in pages for mark in html.fromstring(page).xpath("//*[@class='note-mark']/text()")] == [
        "2 "
    ] * 2


def page_lines(page):
    """From the top down, whatever their order in the file."""
    text, rows = page.get_textpage(), {}
    for number in range(text.count_chars()):
        if sign := text.get_text_range(number, 1).strip():
            left, bottom, _, top = text.get_charbox(number, loose=True)
            rows.setdefault(next((y for y in rows if bottom <= y <= top), (bottom + top) / 2), []).append((left, sign))
    return ["".join(sign for _, sign in sorted(rows[y])) for y in sorted(rows, reverse=True)]


def test_the_pdf_has_series_by_line_and_indexes_with_pages(tmp_path, monkeypatch):
    def entry(lemma, reading):
        return f'<app><lem>{lemma}</lem><rdg wit="#A">{reading}</rdg></app>'

    prose = (
        f'<p><ref xml:id="c" type="commentary" target="#n">Первый</ref> абзац.</p><p>Второй {entry("абзац", "стих")}'
        '<note n="*">Сноска.</note> <persName>Лукич</persName></p>'
        '<note xml:id="n" target="#c"><term type="lemma">Первый</term> Толкование.</note>'
    )
    verse = f"<lg><l>Раз</l><l><persName>Лукич</persName></l><l>{entry('Три', 'Трое')}</l></lg>"
    # Each chapter becomes a run of its own, as in a long book.
    monkeypatch.setattr(layout, "SECTION_LENGTH", 200)
    monkeypatch.setattr(book, "RUN_LENGTH", 200)
    with Project.create(tmp_path / "project") as project:
        body = f"<div><head>Проза</head>{prose}</div><div><head>Стихи</head>{verse}</div>"
        project.bulk.add(project.tree.ensure_book("B"), [work("w", body, title="Опыты", rights="Свободно")])
        made = build(project, tmp_path / "book.pdf", format="pdf").path
    with pypdfium2.PdfDocument(made) as document:
        _, contents, _, first, second, index = map(page_lines, document)
    assert first[-4:] == ["*Сноска.", "2абзац]стихA", "1Первый]Толкование.", "4"]
    assert second[-2:] == ["3Три]ТроеA", "5"] and "Лукич4,5" in index and "Свободно" in contents


def test_the_epub_carries_the_same(sample, tmp_path):
    with zipfile.ZipFile(build(sample, tmp_path / "book.epub", format="epub").path) as archive:
        pages = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xhtml")}
    poem = next(html.fromstring(data) for data in pages.values() if "сходни".encode() in data)
    shown = " ".join(poem.text_content().split())
    assert "И сходни убраны до мая" in shown and "2 убраны] подняты Авт." in shown and "Автограф в тетради" in shown
    assert "6 расписанье] Его не снимали" in shown and poem.xpath("//p[@class='credit']/a/@href") == [LICENCE]
    assert "Верхнеозерск" in pages["EPUB/index-place.xhtml"].decode()
