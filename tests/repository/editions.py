"""Small invented editions for the repository's tests."""

from datetime import date

from izvod.dtd.markup import skeleton
from izvod.repository import Kind, NewWork, Role
from izvod.repository.describing import Card, Field


def work(body="<p>Паром отчалил.</p>"):
    return skeleton("Проба", body).encode()


def add(project, path, body="<p>Паром отчалил.</p>", stage=1, **card):
    code, name = path.split("/")
    [node] = project.bulk.add(project.tree.ensure_book(code), [NewWork(name, work(body), Card.of(**card), stage)])
    return node


def paths(nodes):
    return [node.path for node in nodes]


def files_of(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def fill(project):
    """Something of every kind that a project stores."""
    tree, texts = project.tree, project.texts
    section = tree.create("/", Kind.SECTION, "Проза", description="Повести\nи очерки")
    tree.create(section, Kind.BOOK, "АЛЬМ", card=Card.of(title="Речной альманах", year="1911", author="Лугов, Б."))
    ferry = add(project, "АЛЬМ/паром", '<pb n="7" facs="7.png"/><p xml:id="a">Паромъ отчалилъ.</p>', title="Паром")
    add(project, "АЛЬМ/заметка", '<p><ref target="АЛЬМ/паром#a АЛЬМ#page=7">См.</ref></p>', 3, genre="очерк")
    tree.create("АЛЬМ", Kind.WORK, "пустое место")
    project.files.attach(ferry, "7.png", Role.SCAN, b"a scan")
    project.pages.tick(ferry)
    texts.save(ferry, texts.read(ferry).replace(b"</p>", " Вѣтеръ стихъ.</p>\r\n".encode()), message="Дописано")
    project.stages.advance(ferry)
    project.cards.set(ferry, Card([Field("title", "Паром"), Field("title", "The Ferry", "en")]))
    tree.rename(ferry, "переправа")
    tree.withdraw(add(project, "АЛЬМ/лишнее"))
    project.trees.generate("По жанрам", "genre")
    project.trees.freeze("АЛЬМ", name="Как напечатано")
    project.people.add(project.user, name="Основатель", roles=["lead"])
    project.assignments.assign([ferry], project.user, due=date(2030, 1, 29))
    project.assignments.check_out(ferry)
    project.selections.save("ранние", "stage<3")
    project.words.add("паромщица")
    project.checks.waive(ferry, "some-warning subject", "Так в источнике")
    project.settings.update("site", {"language": "ru"})
    (project.shared / "macros").mkdir(parents=True)
    (project.shared / "macros" / "note.txt").write_bytes(b"shared")
    return project
