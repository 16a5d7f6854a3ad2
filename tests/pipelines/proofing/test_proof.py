import json

import pytest

from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import applied
from izvod.dtd.text.snapshot import Snapshot
from izvod.pipelines.ocr.record import record_name
from izvod.pipelines.proofing import changes
from izvod.pipelines.proofing.materials import ProofMaterials
from izvod.pipelines.proofing.proof import Proof, is_doubtful
from izvod.repository import Kind, Project
from tests.pipelines.proofing.records import box_of, record


@pytest.fixture
def proof_of(tmp_path):
    def proof_of(body, *records):
        for one in records:
            (tmp_path / record_name(one.scan)).write_bytes(one.to_json())
        return Proof(Snapshot(skeleton("Заглавье ъъъ", body).encode()), ProofMaterials(tmp_path))

    return proof_of


def doubtful(proof):
    return [proof.snapshot.data[spot.start : spot.end].decode() for _, spot in proof.every(is_doubtful)]


def spot_of(proof, word):
    offset = proof.snapshot.data.index(word.encode())
    return proof.reading(proof.number_at(offset)).spot_at(offset)


def test_words_keep_their_boxes_under_markup(proof_of):
    page = record(("running-head", "ПАРОМ"), "Утром паром* отошёл от берега", ("note", "* Так в рукописи"))
    proof = proof_of(
        '<pb n="7" facs="p.png"/><fw>ПАРОМ</fw><p><hi>Ут</hi>ром <name>паром</name><note n="*">Так в <hi>рукописи</hi>'
        "</note> <choice><sic>отошёл</sic><corr>отплыл</corr></choice> от берега</p>",
        page,
    )
    for written, printed in (("ром <", "Утром"), ("паром", "паром*"), ("рукописи", "рукописи"), ("берега", "берега")):
        box = box_of(page, printed)
        assert spot_of(proof, written).finding.boxes == [box]
        assert proof.spot_near("p.png", box.left + 1, box.top + 1) == spot_of(proof, written)


def test_a_note_that_runs_on_is_found_on_the_next_scan(proof_of):
    first = record("паром ушёл", ("note", "начало долгого примечания"), scan="1.png")
    second = record("лодка пришла", ("note", "и его дальний конец"), scan="2.png", doubtful={"дальний"})
    proof = proof_of(
        '<pb facs="1.png"/><p>паром<note>начало долгого примечания и его дальний конец</note> ушёл '
        '<pb facs="2.png"/>лодка пришла</p>',
        first,
        second,
    )
    spot, box = spot_of(proof, "дальний"), box_of(second, "дальний")
    assert (spot.scan, spot.finding.boxes, doubtful(proof)) == ("2.png", [box], ["дальний"])
    assert proof.spot_near("2.png", box.left, box.top) == spot


def test_headers_formulas_queries_and_cut_words_are_not_doubted(proof_of):
    proof = proof_of(
        '<p>пере<pb n="2" break="no"/>возчик <formula>x2y (</formula> ушёл<note type="comment">ыыы (</note> '
        "<!-- ыыы <pb/> --> к берсгу</p>"
    )
    assert doubtful(proof) == ["берсгу"]


def test_a_long_text_with_no_pages_is_searched_in_stretches_and_round_its_end(proof_of):
    proof = proof_of("<p>берсг</p>\n" + "<p>Паром отошёл от берега.</p>\n" * 900 + "<p>лолка</p>")
    middle = len(proof.snapshot.data) // 2
    assert len(proof.sheets) > 3
    assert proof.following(middle, is_doubtful)[1].finding.token.text == "лолка"
    assert proof.following(middle, is_doubtful, forward=False)[1].finding.token.text == "берсг"
    assert proof.following(len(proof.snapshot.data), is_doubtful)[1].finding.token.text == "берсг"


@pytest.mark.parametrize("body", ["", "<p>берег <hi", "<pb facs='../x'/></p>&;<", "<pb/><pb/>"])
def test_broken_markup_is_no_obstacle(proof_of, body):
    assert doubtful(proof_of(body)) == []


def test_russian_is_checked_though_only_a_foreign_phrase_names_its_language(tmp_path):
    text = '<text><p>Паром отошёл от берсга, <foreign xml:lang="en">good bye, olld friend</foreign></p></text>'
    assert doubtful(Proof(Snapshot(text.encode()), ProofMaterials(tmp_path))) == ["берсга,", "olld"]


def test_a_damaged_record_costs_only_the_boxes(proof_of, tmp_path):
    (tmp_path / record_name("p.png")).write_bytes(b"{")
    assert doubtful(proof_of('<pb facs="p.png"/><p>к берсгу</p>')) == ["берсгу"]


def test_changes_keep_every_tag(proof_of):
    proof = proof_of('<p rend="a - b">"<hi>Бер</hi>сг" - <gap/> берсг , <formula>a - "b"</formula> Берсги</p>')
    data = proof.snapshot.data
    cleaned = '<p rend="a - b">«<hi>Бер</hi>сг» — <gap/> берсг, <formula>a - "b"</formula> Берсги</p>'
    assert cleaned in applied(data, changes.edits_of(data, changes.typography(proof))).decode()
    replaced = applied(data, changes.edits_of(data, changes.replacements(proof, "Берсг", "Берег"))).decode()
    assert '"<hi>Бер</hi>ег" - <gap/> берсг , <formula>a - "b"</formula> Берсги' in replaced


@pytest.fixture
def folder(tmp_path):
    body = '<pb n="5"/><p>"Паром" - паром, берсг<note type="comment" resp="anna">Так &amp; есть?</note></p>'
    with Project.create(tmp_path / "p") as project:
        work = project.tree.create(project.tree.ensure_book("B"), Kind.WORK, "w")
        project.texts.save(work, skeleton("Опыт", body).replace("UTF-8", "windows-1251").encode("cp1251"))
    return tmp_path / "p"


def test_the_lists_from_the_command_line(izvod, folder):
    (doubt,) = json.loads(izvod("doubts", folder, "B", "--json").out)
    assert (doubt["word"], doubt["page"], doubt["suggestions"][0]) == ("берсг", "5", "берег")
    counts = json.loads(izvod("frequencies", folder, "B", "--json").out)
    assert [(one["word"], one["count"], one["doubts"]) for one in counts] == [
        ("паром", 2, []),
        ("берсг", 1, ["unknown"]),
    ]
    assert izvod("queries", folder).out.split() == ["B/w:9", "5", "anna", "Так", "&", "есть?"]
    izvod("words", folder, "--add", "берсг")
    assert izvod("doubts", folder, "B/w").out == ""


def test_clean_up_from_the_command_line_keeps_the_encoding(izvod, folder):
    before = izvod("show", folder, "B/w").stdout
    preview = izvod("typography", folder, "B/w")
    assert len(preview.out.splitlines()) == 3
    assert izvod("show", folder, "B/w").stdout == before
    assert izvod("typography", folder, "B/w", "--apply", "--skip", 3, "--seen", preview.err.split()[-1]).status == 0
    assert izvod("show", folder, "B/w").stdout.decode("cp1251") == before.decode("cp1251").replace('"Паром"', "«Паром»")
