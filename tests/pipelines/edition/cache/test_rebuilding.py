"""A rebuild after any changes gives what a build from nothing gives."""

import shutil
from contextlib import suppress
from random import Random

import pytest

from izvod.core import Refused
from izvod.pipelines.edition import build, readiness, rebuild
from izvod.pipelines.edition.cache import survey
from izvod.pipelines.edition.site import catalog, indexes, navigation, views, work_pages
from izvod.pipelines.edition.site.search import index
from izvod.repository import Kind, NewWork, Project, Role
from izvod.repository.describing import Card
from tests.pipelines.edition.almanac import differing, markup, picture, seed_identifiers, work

BOOKS = {"A": 7, "B": 3, "C": 2}
PATHS = [f"{book}/w{number}" for book, count in BOOKS.items() for number in range(count)]
WORDS = ["паром", "рѣка", "снег", "человек", "люди", "ночью", "дорога", "ёлка", "берега", "Ветлуга", "walking"]
PICTURES = [picture((20, 20)), picture((30, 20)), b"not a picture"]
STAGES = '[[stages]]\nname = "Набор"\n[[stages]]\nname = "Готово"\ngates = ["valid"]\n'
READY = 2


class Author:
    """Makes up texts whose few names, pages and targets often meet, and often miss."""

    def __init__(self, seed):
        self.chance = Random(seed)

    def one(self, *choices):
        return self.chance.choice(choices)

    def words(self):
        return " ".join(self.chance.choices(WORDS, k=self.chance.randint(1, 3)))

    def target(self):
        path, book, page = self.one(*PATHS), self.one(*BOOKS), self.one(1, 2, 3)
        return self.one(path, f"{path}#a", f"{path}#n", f"{path}#e", f"{path}#page={page}", f"{book}#page={page}", book)

    def phrase(self):
        return self.one(
            f'<ref target="{self.target()}">{self.words()}</ref>',
            f'<ref target="{self.target()} {self.target()}">{self.words()}</ref>',
            f'<persName ref="{self.one(*PATHS)}#e">{self.words()}</persName>',
            f'<placeName key="{self.words()}">там</placeName>',
            f"<index><term>{self.words()}</term></index>",
            f'<pb n="{self.one(1, 2, 3)}"/>',
            self.words() * self.one(1, 20),
        )

    def body(self):
        def paragraph():
            return f"<p>{self.words()} {' '.join(self.phrase() for _ in range(self.chance.randint(0, 3)))}</p>"

        blocks = [
            f'<div xml:id="a"><head>{self.words()}</head>{paragraph()}</div>',
            f"<div><head>{self.words()}</head>{paragraph()}{paragraph()}</div>",
            f'<div><p>Так.<note xml:id="n">{self.words()}</note></p></div>',
            f'<div><list><item xml:id="e">{self.words()}</item></list></div>',
            '<div><pb n="9" facs="x.png"/><figure><graphic url="x.png"/></figure></div>',
        ]
        return "\n".join(self.chance.sample(blocks, self.chance.randint(1, 4)))

    def card(self):
        fields = {"author": self.one("Ветров, А.", "Лугов, П."), "date": self.one("1901", "ок. 1910")}
        fields |= {"subject": self.words(), "other_title": self.words(), "title": self.words()}
        return Card.of(**{name: value for name, value in fields.items() if self.chance.random() < 0.7})


def detach(project, path, author):
    if project.files.find(path, "x.png"):
        project.files.detach(path, "x.png")


def undo(project, path, author):
    if change := project.history.last_change():
        project.history.revert(change)


def reinstate(project, path, author):
    for node in project.tree.withdrawn()[:1]:
        project.tree.reinstate(node)


IN_PLACE = [
    *[lambda project, path, author: project.texts.save(path, markup(author.body()))] * 6,
    *[lambda project, path, author: project.cards.set(path, author.card())] * 3,
    lambda project, path, author: project.texts.save(path, markup(author.one("<p>Порвано", "<p><foo/></p>"))),
    lambda project, path, author: project.tree.describe(path, author.words()),
    lambda project, path, author: project.files.attach(path, "x.png", Role.PICTURE, author.one(*PICTURES)),
    lambda project, path, author: project.stages.send_back(path, "Сверить"),
    lambda project, path, author: project.texts.save("BIB/card", markup(author.body())),
    lambda project, path, author: readiness(project),
    lambda project, path, author: project.stages.advance(author.one(path, "A/w5", "A/w6")),
    detach,
    undo,
]
RESHAPING = [
    lambda project, path, author: project.tree.rename(path, f"r{author.chance.randrange(1000)}"),
    lambda project, path, author: project.tree.move(path, author.one(*BOOKS), index=0),
    lambda project, path, author: project.tree.withdraw(path),
    lambda project, path, author: project.bulk.add(
        "B", [work(f"n{author.chance.randrange(1000)}", author.body(), READY)]
    ),
    lambda project, path, author: project.cards.set(author.one(*BOOKS), author.card()),
    lambda project, path, author: project.files.attach("A", "cover.png", Role.PICTURE, author.one(*PICTURES)),
    lambda project, path, author: project.settings.update("site", {"rights": author.words()}),
    reinstate,
    lambda project, path, author: project.tree.move(path, project.tree.get(path).parent_id, index=author.one(0, 2, 5)),
    lambda project, path, author: project.tree.move(author.one(*BOOKS), author.one("/", "S"), index=author.one(0, 1)),
    lambda project, path, author: project.tree.move("S", "/", index=author.one(0, 1, 2)),
    lambda project, path, author: project.tree.rename(author.one(*BOOKS), f"K{author.chance.randrange(1000)}"),
    lambda project, path, author: project.tree.withdraw("C"),
    lambda project, path, author: project.cards.set(author.one("S", "/"), author.card()),
    lambda project, path, author: project.bulk.add("C", [work(path[2:], author.body(), READY)]),
]


@pytest.fixture
def small_pages(monkeypatch):
    for module, name, value in [
        *((module, "CHILDREN_PER_PAGE", 3) for module in (views, navigation)),
        *((module, "PART_LENGTH", 150) for module in (survey, work_pages)),
        (navigation, "_LISTED_IN_FULL", 5),
        (indexes, "_ROWS_PER_PAGE", 4),
        (catalog, "WORKS_PER_FILE", 4),
        (index, "BLOCK_SIZE", 3000),
        (index, "SEGMENT_SIZE", 8000),
    ]:
        monkeypatch.setattr(module, name, value)


@pytest.fixture
def drawn(monkeypatch):
    """The paths of the works whose pages were drawn."""
    paths, prepare = [], work_pages.prepare
    monkeypatch.setattr(work_pages, "prepare", lambda *given: paths.append(given[2].path) or prepare(*given))
    return paths


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    seed_identifiers(monkeypatch)


def make_project(folder, author):
    Project.create(folder, title="Сборник").close()
    settings = folder / "izvod.toml"
    settings.write_text(settings.read_text("utf-8").partition("[[stages]]")[0] + STAGES, "utf-8")
    project = Project.open(folder)
    section = project.tree.create("/", Kind.SECTION, "S")
    for book, count in BOOKS.items():
        place = project.tree.create("/" if book == "A" else section, Kind.BOOK, book, card=author.card())
        stages = [READY if number < 5 else 1 for number in range(count)]
        new = [NewWork(f"w{n}", markup(author.body()), author.card(), stage) for n, stage in enumerate(stages)]
        project.bulk.add(place, new)
    project.bulk.add(project.tree.create("/", Kind.BIBLIOGRAPHY, "BIB"), [NewWork("card", card=author.card())])
    project.cards.set("A/w0", Card.of(title="Двое", subject=["снег", "паром"]))
    project.trees.generate("subjects", "subject")
    return project


@pytest.fixture
def project(tmp_path):
    with make_project(tmp_path / "project", Author(0)) as made:
        yield made


def check_against_a_full_build(project, built, **selection):
    """The cache is only put aside, so that each rebuild goes on from the one before."""
    cache, aside, full = project.cache / "edition", project.cache / "aside", built.path.with_name("full")
    cache.rename(aside)
    expected = build(project, full, **selection)
    assert differing(built.path, full) == []
    assert (built.release, built.unready) == (expected.release, expected.unready)
    assert sorted(built.notices) == sorted(expected.notices)
    for folder in (cache, full):
        shutil.rmtree(folder)
    aside.rename(cache)


@pytest.mark.parametrize(
    ("seed", "selection"),
    [
        (1, {"draft": True}),
        (2, {}),
        (3, {"draft": True, "tree": "subjects"}),
        (4, {"draft": True, "where": "author:Ветров"}),
    ],
)
def test_any_changes(tmp_path, small_pages, seed, selection):
    author, out = Author(seed), tmp_path / "out"
    with make_project(tmp_path / "project", author) as project:
        project.settings.update("site", {"base_url": "https://example.org/"})
        build(project, out, **selection)
        for _ in range(10):
            for _ in range(author.one(1, 1, 3)):
                change = author.one(*(IN_PLACE if author.chance.random() < 0.5 else RESHAPING))
                with suppress(Refused):
                    change(project, author.one(*PATHS), author)
            check_against_a_full_build(project, build(project, out, **selection), **selection)


@pytest.mark.parametrize(
    ("change", "reached"),
    [
        (lambda project: project.texts.save("A/w1", markup("<p>Иначе.</p>")), "A/w1"),
        (lambda project: project.cards.set("A/w1", Card.of(title="Иначе")), "A/w0 A/w1 A/w2"),
        (lambda project: project.tree.move("A/w1", "A", index=2), "A/w0 A/w2 A/w1 A/w3"),
        (lambda project: project.tree.withdraw("A/w1"), "A/w0 A/w2"),
        (lambda project: project.tree.rename("B/w1", "other"), "B/w0 B/other B/w2"),
        (lambda project: project.bulk.add("B", [work("new", "<p>Ещё.</p>", 5)]), "B/w5 B/new C/w0"),
        (lambda project: project.tree.move("C", "/", index=0), "C/w0 C/w5 A/w0 B/w5"),
        (lambda project: project.cards.set("C", Card.of(year="1901")), "B/w5 C/w0 C/w1 C/w2 C/w3 C/w4 C/w5"),
    ],
)
def test_only_the_works_that_a_change_reaches_are_drawn_again(tmp_path, drawn, change, reached):
    with Project.create(tmp_path / "project") as project:
        for book in BOOKS:
            project.bulk.add(project.tree.ensure_book(book), [work(f"w{n}", "<p>Так.</p>", 5) for n in range(6)])
        build(project, tmp_path / "out")
        change(project)
        drawn.clear()
        built = build(project, tmp_path / "out")
        assert drawn == reached.split()
        check_against_a_full_build(project, built)


def test_a_work_is_retitled_under_each_of_its_parents(project, tmp_path, monkeypatch):
    monkeypatch.setattr(navigation, "_LISTED_IN_FULL", 0)
    build(project, tmp_path / "out", tree="subjects")
    project.cards.set("A/w0", project.cards.get("A/w0").with_values("title", "Иначе"))
    check_against_a_full_build(project, build(project, tmp_path / "out", tree="subjects"), tree="subjects")


def test_an_older_copy_of_the_database_is_not_mistaken_for_the_present_one(tmp_path):
    folder, out = tmp_path / "project", tmp_path / "out"
    make_project(folder, Author(0)).close()
    older = (folder / "izvod.sqlite").read_bytes()
    with Project.open(folder) as project:
        project.texts.save("A/w1", markup("<p>Потеряно.</p>"))
        build(project, out)
    (folder / "izvod.sqlite").write_bytes(older)
    with Project.open(folder) as project:
        for path in ("A/w2", "A/w3", "A/w4"):
            project.texts.save(path, markup("<p>Иначе.</p>"))
        check_against_a_full_build(project, build(project, out))


def test_making_a_release_again_does_not_mislead_the_next_build(project, tmp_path):
    build(project, tmp_path / "out")
    project.texts.save("A/w1", markup("<p>Иначе.</p>"))
    build(project, tmp_path / "out")
    rebuild(project, 1, tmp_path / "out")
    check_against_a_full_build(project, build(project, tmp_path / "out"))


def test_a_changed_entity_reaches_the_works_that_use_it(project, tmp_path):
    text = markup("<p>&river;</p>").replace(b"<TEI ", b'<!DOCTYPE TEI SYSTEM "names.dtd"><TEI ')
    project.bulk.add("B", [NewWork("entity", text, stage=READY)])
    project.shared.mkdir(exist_ok=True)
    for river in ("Унжа", "Ветлуга"):
        (project.shared / "names.dtd").write_text(f'<!ENTITY river "{river}">', encoding="utf-8")
        built = build(project, tmp_path / "out")
    check_against_a_full_build(project, built)


def test_another_format_from_a_resumed_edition_is_the_same(project, tmp_path):
    readiness(project)
    project.cards.set("A/w1", Card.of(title="Иначе"))
    check_against_a_full_build(project, build(project, tmp_path / "out", format="tei"), format="tei")
