import pytest

from izvod.pipelines.edition import build, readiness, rebuild
from izvod.repository import Project, Role
from izvod.repository.describing import Card
from tests.repository.editions import add, work


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as made:
        add(made, "B/a", "<p>Первая</p>", stage=5, title="Паром")
        made.cards.set("B", Card.of(title="Книга", year="1911"))
        made.texts.save("B/a", work("<p>Вторая</p>"))
        yield made


def published(built):
    return "".join(file.read_text(encoding="utf-8") for file in built.path.glob("w/*/*.html"))


@pytest.mark.parametrize("spoilt", ["<p>Третья<foo/></p>", "<p>Третья"])
def test_a_ready_work_spoilt_since_is_published_as_it_last_was_sound(project, tmp_path, spoilt):
    assert readiness(project).unready == []
    project.texts.save("B/a", work(spoilt))
    built = build(project, tmp_path / "site")
    assert "Вторая" in published(built) and "Третья" not in published(built)
    assert ["5.2 has errors, so 5.1" in line.message for line in built.unready] == [True]
    assert published(rebuild(project, built.release.number, tmp_path / "again")) == published(built)


def test_a_text_is_sound_only_with_its_pictures(project):
    project.files.attach("B/a", "map.png", Role.PICTURE, b"map")
    project.texts.save("B/a", work('<p><graphic url="map.png"/></p>'))
    assert readiness(project).unready == []
    project.files.detach("B/a", "map.png")
    assert ["5.2 has errors, so 5.1" in line.message for line in readiness(project).unready] == [True]


def test_processes_find_the_same(project):
    add(project, "B/b", "<p>Первая</p>", stage=5, title="Мост")
    project.texts.save("B/b", work("<p>Вторая<foo/></p>"))
    assert [line.path for line in build(project, project.folder.with_name("site"), jobs=2).unready] == ["B/b"]


def test_a_draft_takes_the_spoilt_version_and_says_so(project, tmp_path):
    project.texts.save("B/a", work("<p>Третья<foo/></p>"))
    built = build(project, tmp_path / "site", draft=True)
    assert "Третья" in published(built) and "though it has errors" in built.unready[0].message
