"""Page management, through the command line."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from PIL import Image

from izvod.dtd.markup import skeleton
from izvod.pipelines.ocr.record import PageRecord, record_name
from izvod.pipelines.proofing.pages.slices import joined, slices_of
from izvod.repository import Kind, Project
from izvod.repository.model import Role
from tests.pipelines.ocr.drawing import PROSE, draw
from tests.pipelines.proofing.records import box_of, record

BODY = """<div>
<pb n="1" facs="1.png"/>
<head>Паром</head>
<p xml:id="a">Утром паром <hi rend="italic">отошёл <pb n="2" facs="2.png"/>от берега</hi> и пропал в тумане.</p>
<p>Лодка ждала <pb n="3" facs="3.png"/>его до вечера у пристани.</p>
</div>
<div>
<pb n="4" facs="4.png"/>
<head>Ночь</head>
<lg><l>Тихая вода</l>
<pb n="5" facs="5.png"/><l>Дальняя звезда</l></lg>
</div>"""
PRINTED = ["Паром Утром паром отошёл", "от берега и пропал в тумане. Лодка ждала", "его до вечера у пристани."]
RECORDS = [record(text, scan=f"{n}.png", label=str(n)) for n, text in enumerate([*PRINTED, "Ночь", "Дальняя"], 1)]


class Work:
    def __init__(self, izvod, project):
        self._izvod, self.project = izvod, project

    def run(self, *arguments, status=0):
        outcome = self._izvod("pages", self.project.folder, "B/w", *arguments)
        assert outcome.status == status, outcome.err
        assert [one.message for one in self.project.checks.validate("B/w") if one.severity == "error"] == []
        return outcome

    def pages(self, field):
        return [row[field] for row in json.loads(self.run("--json").out)]

    def edit(self, old, new):
        assert old in self.body
        self.project.texts.save("B/w", self.project.texts.read("B/w").replace(old.encode(), new.encode()))

    @property
    def body(self):
        return self.project.texts.read("B/w").decode().partition("<body>\n")[2].partition("\n</body>")[0]


@pytest.fixture
def work(izvod, tmp_path):
    with Project.create(tmp_path / "project") as project:
        node = project.tree.create(project.tree.ensure_book("B"), Kind.WORK, "w")
        project.texts.save(node, skeleton("w", BODY).encode())
        for one in RECORDS:
            Image.new("L", (one.width, one.height), 240 + int(one.label)).save(tmp_path / one.scan)
            project.files.attach(node, one.scan, Role.SCAN, tmp_path / one.scan)
            project.files.attach(node, record_name(one.scan), Role.RECOGNITION, one.to_json())
        project.pages.tick(node)
        yield Work(izvod, project)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.permutations([2, 3, 4, 5]))
def test_slices_in_any_order_are_well_formed_and_keep_every_letter(order):
    data = skeleton("w", BODY).encode()
    slices = slices_of(data)
    assert joined(slices) == data
    moved = etree.fromstring(joined([*slices[:2], *(slices[index] for index in order), slices[-1]]))
    assert [int(pb.get("n")) for pb in moved.iter("{*}pb")] == [1, *order]
    letters = [sorted("".join("".join(root.itertext()).split())) for root in (moved, etree.fromstring(data))]
    assert letters[0] == letters[1]


@pytest.mark.parametrize(
    ("page", "before", "order"), [("3", "2", "13245"), ("1", "", "23451"), ("4", "1", "41235"), ("5", "2", "15234")]
)
def test_a_page_moves_with_its_text_and_its_tick(work, page, before, order):
    work.run("--move", page, *(["--before", before] if before else []))
    assert ("".join(work.pages("label")), set(work.pages("state"))) == (order, {"read"})


def test_pages_that_were_out_of_order_join_up_again(work):
    work.edit("<head>", "<head >")
    before = work.body
    work.run("--move", "4", "5", "--before", "2")
    work.run("--move", "4", "5")
    assert " ".join(etree.fromstring(f"<r>{work.body}</r>").xpath("string()").split()) == " ".join(
        etree.fromstring(f"<r>{before}</r>").xpath("string()").split()
    )


@pytest.mark.parametrize("pages", ["1", "2", "3", "4", "5", "23"])
def test_a_removed_page_passes_the_gate_and_comes_back_with_its_text(work, pages):
    work.run("--remove", *pages)
    assert work.pages("state").count("removed") == len(pages)
    assert (work.project.stages.obstacles("B/w"), f'facs="{pages[0]}.png"' in work.body) == ([], False)
    for page in reversed(pages):
        work.run("--restore", f"{page}.png")
    assert (work.pages("label"), set(work.pages("state"))) == (list("12345"), {"read"})
    words = [etree.fromstring(f"<r>{body}</r>").xpath("string()").split() for body in (work.body, BODY)]
    assert (words[0], work.body.count("<head>")) == (words[1], 2)


def test_only_the_scan_is_removed_and_brought_back(work):
    work.run("--remove", "2", "--keep-text")
    assert work.body == BODY.replace(' facs="2.png"', "")
    work.run("--restore", "2.png")
    assert work.body == BODY


def test_a_scan_whose_page_break_was_deleted_stops_the_gate_until_it_is_settled(work):
    for settle in ("--restore", "--remove"):
        work.edit('<pb n="3" facs="3.png"/>', "")
        assert "no page in the text: 3.png" in work.project.stages.obstacles("B/w")[0]
        work.run(settle, "3.png")
        assert (work.project.stages.obstacles("B/w"), work.body == BODY) == ([], settle == "--restore")


def test_a_rotated_scan_keeps_its_words_boxes_and_its_tick_and_earlier_versions_stay_whole(work):
    work.run("--rotate", "3")
    scan, old = work.pages("scan")[2], RECORDS[2]
    turned = PageRecord.from_json(work.project.files.read("B/w", record_name(scan)))
    with Image.open(work.project.files.path(work.project.files.get("B/w", scan))) as image:
        assert image.size == (turned.width, turned.height) == (old.height, old.width)
    box = box_of(old, "вечера")
    assert box_of(turned, "вечера") == (old.height - box.bottom, box.left, old.height - box.top, box.right)
    work.run("--rotate", "3", "--degrees", "270")
    assert work.pages("state") == ["read"] * 5
    work.project.texts.restore("B/w", "1.0")
    assert work.project.stages.obstacles("B/w") == []


def test_a_new_scan_leaves_the_text_and_the_tick_and_a_wrong_one_is_remarked_on(work, tmp_path):
    draw(PROSE).save(tmp_path / "3.png")
    assert "Check that it is the right one" in work.run("--replace", "3", tmp_path / "3.png").err
    assert (work.body, work.pages("state")) == (BODY.replace("3.png", "3-2.png"), ["read"] * 5)


@pytest.mark.parametrize(("where", "place"), [([], 5), (["--before", "3"], 2), (["--before", "1"], 0)])
def test_added_scans_are_recognised_into_their_place(work, tmp_path, where, place):
    draw(["новая страница книги"], (420, 400)).save(tmp_path / "1.png")
    work.run("--add", tmp_path / "1.png", *where)
    assert (work.pages("scan")[place], work.pages("state").count("unread")) == ("1-2.png", 1)
    assert "новая страница книги" in work.body
    if place == 2:
        assert work.body.count("<p") - work.body.count("<pb") == 2


def test_recognising_again_changes_only_what_nobody_has_seen_to(izvod, work, tmp_path):
    draw(PROSE).save(tmp_path / "p.png")
    work.run("--add", tmp_path / "p.png")
    work.edit("туман,", "тумань,")
    stored = work.project.files.read("B/w", "p.png.ocr.json")
    work.project.files.attach("B/w", "p.png.ocr.json", Role.RECOGNITION, stored.replace("Утром".encode(), b"Utrom"))
    head, _, tail = work.body.rpartition("Утром")
    work.edit(work.body, f"{head}Utrom{tail}")
    assert "[Utrom→Утром]" in work.run("--recognise", "[6]").out
    assert "Utrom" in work.body
    work.run("--recognise", "[6]", "--lang", "rus+fra", "--apply")
    assert ("Utrom" in work.body, "тумань," in work.body) == (False, True)
    assert PageRecord.from_json(work.project.files.read("B/w", "p.png.ocr.json")).languages == ("rus", "fra")


def test_pages_are_renumbered_from_one_on(work):
    work.run("--renumber", "3", "17")
    work.run("--renumber", "1", "IX", "--last", "2")
    work.run("--renumber", "[5]", "18а")
    assert work.pages("label") == ["IX", "X", "17", "18", "18а"]


def test_mistakes_change_nothing(work, tmp_path):
    (tmp_path / "bad.png").write_bytes(b"no picture")
    assert "no page “9”" in work.run("--remove", "9", status=2).err
    assert "bad.png" in work.run("--add", tmp_path / "bad.png", status=2).err
    assert "Arabic or Roman" in work.run("--renumber", "2", "два", status=2).err
    assert "not among the removed" in work.run("--restore", "2.png", status=2).err
    assert len(work.project.texts.history("B/w")) == 1
