import pytest

from izvod.dtd.markup import skeleton
from izvod.dtd.text.snapshot import Snapshot
from izvod.pipelines.proofing.learning.typed_lines import typed_lines
from izvod.pipelines.proofing.materials import LEARNT, ProofMaterials
from izvod.pipelines.proofing.proof import Proof
from izvod.repository import Project
from izvod.repository.model import Role
from tests.pipelines.ocr.drawing import draw, line, page
from tests.pipelines.proofing.odd_book import UNREAD, add_book, last_page


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


def retype(project, path, old, new):
    head, mark, tail = project.texts.read(path).decode().rpartition("<pb")
    data = (head + mark + tail.replace(f"<l>{old}</l>", f"<l>{new}</l>")).encode()
    project.texts.save(path, data, base=project.tree.get(path).version)
    return data


def test_learning_fixes_unread_lines_keeps_what_people_did_and_is_undone(project, izvod, tmp_path):
    path = add_book(project)
    misread = last_page(project.texts.read(path))
    assert not set(misread) & set(UNREAD)
    before = retype(project, path, misread[1], misread[1] + "!")
    files = {file.name: file.sha256 for file in project.files.of(path)}

    assert izvod("learn", project.folder, "B").status == 0
    after = project.texts.read(path)
    assert last_page(after) == [UNREAD[0], misread[1] + "!", *UNREAD[2:]]
    assert after.rpartition(b"<pb")[0] == before.rpartition(b"<pb")[0]
    assert [bool(one.read_by) for one in project.pages.of(path)] == [True, True, True, False]

    second = add_book(project, "C", ticked=0)
    assert izvod("learn", project.folder, "C", "--from", "B").status == 0
    assert last_page(project.texts.read(second)) == UNREAD

    draw([text.replace("л", "ѵ") for text in UNREAD], size=(480, 620)).save(scan := tmp_path / "later.png")
    for book in "CD":
        assert izvod("add", project.folder, scan, "--book", book, "--spelling", "old").status == 0
    assert ["волна долго молчала" in project.texts.read(f"{book}/later").decode() for book in "CD"] == [True, False]

    assert izvod("learn", project.folder, "B", "--undo").status == 0
    assert project.texts.read(path) == before
    assert {file.name: file.sha256 for file in project.files.of(path)} == files
    assert project.files.of("B") == []


def test_a_model_that_reads_no_better_is_not_kept(project, izvod):
    path = add_book(project, odd="л")
    version = project.tree.get(path).version
    assert "nothing was changed" in izvod("learn", project.folder, "B").err
    assert (project.tree.get(path).version, project.files.of("B")) == (version, [])


def test_too_few_ticked_lines_and_nothing_to_undo_are_explained(project, izvod):
    add_book(project, ticked=1)
    assert (
        "12 recognised Russian lines of the 30 needed. Proofread a few more pages"
        in izvod("learn", project.folder, "B").err
    )
    assert "Nothing has been learnt from B" in izvod("learn", project.folder, "B", "--undo").err


def test_a_damaged_model_is_reported_and_can_be_undone(project, izvod):
    add_book(project, ticked=0)
    add_book(project, "C", ticked=0)
    project.files.attach("B", LEARNT, Role.RECOGNITION, b"not a model")
    assert "is damaged" in izvod("learn", project.folder, "C", "--from", "B").err
    assert izvod("learn", project.folder, "B", "--undo").status == 0
    assert project.files.of("B") == project.files.of("C") == []


@pytest.mark.parametrize(
    ("typed", "lines"),
    [
        ("старый перевозчикъ долго смотрѣлъ", {0: "старый пере-", 1: "возчикъ долго смотрѣлъ"}),
        ("старый, перевозчикъ долгосмотрѣлъ", {0: "старый, пере-", 1: "возчикъ долгосмотрѣлъ"}),
        ("старый перевозчикъ смотрѣлъ", {0: "старый пере-"}),
        ("старый перевозчикъ долго и молча смотрѣлъ", {0: "старый пере-"}),
    ],
)
def test_the_text_is_shared_out_among_the_printed_lines(tmp_path, typed, lines):
    materials = ProofMaterials(tmp_path)
    materials.put_record("p.png", page(line("старый нере-", 0), line("воэчикъ долго смотрѣлъ", 1)))
    proof = Proof(Snapshot(skeleton("w", f'<p><pb facs="p.png"/>{typed}</p>').encode()), materials)
    assert {place: one.text for place, one in typed_lines(proof.reading(1)).items()} == lines
