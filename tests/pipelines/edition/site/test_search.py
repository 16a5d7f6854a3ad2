"""The search of a large edition, in small: every limit of the index is lowered, so that each way of cutting is met."""

import random
import re
import shutil
from itertools import product

import pytest
from playwright.sync_api import expect

from izvod.pipelines.edition import build
from izvod.pipelines.edition.site.search import blocks, index, postings
from izvod.repository import Project
from tests.pipelines.edition.almanac import differing, markup, seed_identifiers, work
from tests.pipelines.edition.reader import Reader

FORMS = {
    "и": ["и"] * 8,
    "в": ["в"] * 4 + ["во"],
    "что": ["что", "чего"],
    "он": ["он"] * 6 + ["ему"],
    "сад": ["сад", "саду", "садами"],
    "река": ["река", "рекою", "рек"],
    "тихий": ["тихий", "тихого", "тише"],
}
HEADWORDS = {form: word for word, forms in FORMS.items() for form in forms}
_chance = random.Random(7)
TEXTS = [_chance.choices(sum(FORMS.values(), []), k=_chance.randint(1, 40)) for _ in range(40)]  # noqa: RUF017
ODD = "ﬁ𝔸 𝔸𝔹 𝔸𝔻 𝔹𝔹 ｚｚ ﬂ"  # UTF-16 sorts these otherwise than their code points do.

PLACES = """async (text) => {
    const { count, results } = await izvod.finding.search(izvod.query.parse(text, { title: "title" }), null);
    const found = await Promise.all(Array.from(results, async ({ segment, work, places }) => {
        const lit = (await places())[0]?.lit || [];
        return [segment.first + work, [...lit].map((at) => at - segment.starts[work] - 32).sort((a, b) => a - b)];
    }));
    return [count, found];
}"""
NOTE_ARRIVALS = """() => {
    const { put } = izvod;
    window.arrivals = [];
    izvod.put = (key, value) => { arrivals.push(key); put(key, value); };
}"""


@pytest.fixture(scope="module", autouse=True)
def low_limits():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "_TEXT_FILE", 100)
        patch.setattr(postings, "_TERMS_FILE", 60)
        patch.setattr(postings, "_FREQUENT", 12)
        patch.setattr(postings, "_BROAD", 8)
        patch.setattr(index, "BLOCK_SIZE", 3000)
        patch.setattr(index, "SEGMENT_SIZE", 9000)
        patch.setattr(index, "_LARGE", 1000)
        seed_identifiers(patch)
        yield


def make_letters(folder):
    project = Project.create(folder)
    letters = [
        work(f"w{number}", f"<p>{' '.join(text)} номер{number}</p>", title=f"Письмо {number}")
        for number, text in enumerate(TEXTS)
    ]
    others = [
        work("long", f"<p>Плот {'лес ' * 3000} плот {ODD}</p>", title="Плот"),
        work("apart", f"<p>Мост {'поле ' * 20} ручей</p>", title="Врозь"),
        work("together", f"<p>Мост ручей {'поле ' * 20}</p>", title="Рядом"),
        work("titled", "<p>Поле.</p>", title="Зимнее поле"),
    ]
    project.bulk.add(project.tree.ensure_book("B"), letters + others)
    return project


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("searching")
    with make_letters(folder / "project") as project:
        return build(project, folder / "site", jobs=1).path


@pytest.fixture(scope="module")
def reader(browser, site):
    with Reader(browser, site) as reader:
        yield reader


def lit_by(reader, query):
    """For each work found, by its number, the numbers of the words that match."""
    count, found = reader.page.evaluate(PLACES, query)
    assert count == len(found)
    return dict(found)


def read_for(phrase):
    found = {}
    for number, text in enumerate(TEXTS):
        words = tuple(HEADWORDS[form] for form in text)
        starts = [start for start in range(len(words)) if words[start : start + len(phrase)] == phrase]
        if starts:
            found[number] = sorted({start + offset for start in starts for offset in range(len(phrase))})
    return found


def loaded(reader, query, kind):
    """How many files of terms (t) or of frequent terms (f) it takes to find every place."""
    reader.search()
    reader.page.evaluate(NOTE_ARRIVALS)
    lit_by(reader, query)
    return sum(bool(re.fullmatch(rf"search/terms/[^/]+/{kind}[\d-]+", key)) for key in reader.page.evaluate("arrivals"))


def test_words_and_phrases_are_found_just_where_they_stand(reader):
    reader.search()
    for phrase in [*product(FORMS), *product(FORMS, repeat=2), *product(["и", "в", "он", "сад"], repeat=3)]:
        assert (phrase, lit_by(reader, f'"{" ".join(phrase)}"')) == (phrase, read_for(phrase))


def test_words_combine_across_segments(reader):
    reader.search()
    garden, river, he = (read_for((word,)).keys() for word in ("сад", "река", "он"))
    assert lit_by(reader, "сад он NOT река").keys() == (garden & he) - river
    assert lit_by(reader, "река OR он").keys() == river | he
    assert lit_by(reader, "title:письмо NOT он").keys() == set(range(len(TEXTS))) - he
    assert lit_by(reader, 'title:"письмо 17"') == {17: []}
    assert lit_by(reader, "плоты") == {len(TEXTS): [0, 3001]}


@pytest.mark.parametrize("start", ["сад", "сада", "садам", "садами", "реко", "тихог", "ти", "в"])
def test_a_beginning_may_reach_into_the_ending(reader, start):
    reader.search()
    places = ([at for at, form in enumerate(text) if form.startswith(start)] for text in TEXTS)
    found = {number: lit for number, lit in lit_by(reader, f"{start}*").items() if lit}
    assert found == {number: some for number, some in enumerate(places) if some}


def test_letters_past_the_basic_plane_are_found(reader):
    reader.search()
    for place, word in enumerate(ODD.split(), 3002):
        assert lit_by(reader, word) == lit_by(reader, f"{word}*") == {len(TEXTS): [place]}


def test_a_title_and_words_that_stand_together_rank_higher(reader):
    assert reader.search("мост ручей") == ["Рядом", "Врозь"]
    assert reader.search("поле") == ["Зимнее поле", "Врозь", "Рядом"]


def test_results_come_in_portions_and_common_words_are_passed_over(reader):
    assert len(reader.search("и номер1*")) == 10
    expect(reader.page.locator(".status")).to_contain_text("11 произведений. Самые частые слова пропущены: и")
    reader.page.click(".more-results")
    expect(reader.page.locator(".results mark")).to_have_count(11)
    assert sorted(reader.page.locator(".results mark").all_text_contents()) == [
        f"номер{number}" for number in (1, *range(10, 20))
    ]
    expect(reader.page.locator(".more-results")).to_be_hidden()


def test_a_query_loads_only_what_it_needs(reader, site):
    segments = len(list(site.glob("search/terms/*/head.js")))
    assert 1 < loaded(reader, "номер13", "t") <= segments < len(list(site.glob("search/terms/*/t*.js"))) / 3
    for phrase in ("и номер13", "лес плот", "плот лес", "он и он"):
        assert loaded(reader, f'"{phrase}"', "f") == 0
    assert loaded(reader, "ном*", "t") < loaded(reader, "номер*", "t")


def test_an_edition_without_a_word_finds_nothing(browser, tmp_path):
    with Project.create(tmp_path / "project") as project:
        project.bulk.add(project.tree.ensure_book("B"), [work("stars", "<p>* * *</p>", title="* * *")])
        site = build(project, tmp_path / "site").path
    with Reader(browser, site) as reader:
        assert reader.search("сад OR са*") == []
        assert reader.search("NOT сад") == ["* * *"]


@pytest.mark.parametrize(
    ("name", "text"),
    [("w3", "Иное слово."), ("w3", "Долгая дорога. " * 900), ("long", "Плот.")],
    ids=["the cuts stay", "runs are split", "runs are joined"],
)
def test_an_amended_index_equals_a_new_one(tmp_path, monkeypatch, name, text):
    seed_identifiers(monkeypatch)
    with make_letters(tmp_path / "project") as project:
        amended = build(project, tmp_path / "amended", jobs=1).path
        before = {head.stat().st_ino for head in amended.glob("search/terms/*/head.js")}
        project.texts.save(f"B/{name}", markup(f"<p>{text}</p>"))
        build(project, amended, jobs=1)
        assert before & {head.stat().st_ino for head in amended.glob("search/terms/*/head.js")}
        shutil.rmtree(project.cache / "edition")
        assert differing(amended, build(project, tmp_path / "new", jobs=1).path) == []
