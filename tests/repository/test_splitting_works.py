import json

import pytest

from izvod.app.cli.dispatch import main
from izvod.core import Refused
from izvod.dtd.markup import skeleton
from izvod.editor.restructuring.works import join_works, split_work
from izvod.repository import Kind, Role
from izvod.repository.describing import Card
from tests.editor.texts import body_of, faults

BODY = """<div xml:id="a">
<pb n="1" facs="1.png"/>
<head>Паромъ</head>
<p>См. <ref target="#b">ниже</ref>.<pb n="2" facs="2.png"/>Конецъ.</p>
</div>
<div xml:id="b">
<head cert="low">Озеро</head>
<p>См. <ref target="#a">выше</ref>.<pb n="3" facs="3.png"/>Тишина.</p>
</div>"""
LINKS = '<p><ref target="ALM/all#b ALM/all#a ALM/all#page=3 ALM#page=3">туда</ref></p>'


def add(project, name, body, scans=(), stage=1, **fields):
    work = project.tree.create(project.tree.ensure_book("ALM"), Kind.WORK, name, card=Card.of(title=name, **fields))
    project.texts.save(work, skeleton(name, body).encode(), stage=stage)
    for scan in scans:
        project.files.attach(work, scan, Role.SCAN, f"{name} {scan}".encode())
    return work


def prepare(project):
    add(project, "all", BODY, ["1.png", "2.png", "3.png"], stage=2, author="Ивановъ", pages="1–3")
    add(project, "index", LINKS)
    project.pages.tick("ALM/all", scans=["1.png", "3.png"])
    return project.texts.read("ALM/all").index("Озеро".encode())


def text(project, path):
    data = project.texts.read(path)
    assert faults(data) == []
    return body_of(data.decode())


def pages(project, path):
    assert project.pages.lost(path) == []
    return [(page.label, bool(page.read_by)) for page in project.pages.of(path)]


def test_everything_follows_a_split_and_one_undo_brings_it_back(either):
    project = either
    outcome = split_work(project, "ALM/all", prepare(project))
    assert [work.title for work in project.tree.works()] == ["all", "Озеро", "index"]
    path = outcome.work.path
    assert f'"{path}#b"' in text(project, "ALM/all") and '"ALM/all#a"' in text(project, path)
    assert f'"{path}#b ALM/all#a {path}#page=3 ALM#page=3"' in text(project, "ALM/index")
    assert pages(project, "ALM/all") == [("1", True), ("2", False)]
    assert pages(project, path) == [("2", False), ("3", True)]
    card = project.cards.get(path)
    assert (card.first("author"), card.first("pages"), outcome.work.stage) == ("Ивановъ", "2–3", 2)
    assert project.cards.get("ALM/all").first("pages") == "1–2" and project.links.dangling() == {}
    project.history.revert(outcome.change)
    assert (text(project, "ALM/all"), text(project, "ALM/index")) == (BODY, LINKS)
    assert pages(project, "ALM/all") == [("1", True), ("2", False), ("3", True)] and len(project.tree.works()) == 2


def test_joining_the_halves_gives_the_work_back(alone):
    split_work(alone, "ALM/all", prepare(alone))
    join_works(alone, "ALM/all")
    assert text(alone, "ALM/all") == BODY.replace('"#a"', '"ALM/all#a"') and text(alone, "ALM/index") == LINKS
    assert pages(alone, "ALM/all") == [("1", True), ("2", False), ("3", True)]


def test_joining_renames_what_clashes_and_takes_the_lower_stage(alone):
    body = '<p xml:id="x"><pb n="{}" facs="p.png"/><ref target="#x">я</ref></p>'
    add(alone, "one", body.format(1), ["p.png"], stage=3)
    add(alone, "two", "<head>Два</head>\n" + body.format(2), ["p.png"])
    add(alone, "index", '<p><ref target="ALM/two ALM/two#x">туда</ref></p>')
    outcome = join_works(alone, "ALM/one")
    assert '<p xml:id="x-2"><pb n="2" facs="p-2.png"/><ref target="#x-2">' in text(alone, "ALM/one")
    assert '"ALM/one#part ALM/one#x-2"' in text(alone, "ALM/index") and alone.links.dangling() == {}
    assert alone.files.read("ALM/one", "p-2.png") == b"two p.png" and outcome.work.stage == 1
    alone.history.revert(outcome.change)
    assert pages(alone, "ALM/one") == [("1", False)] and len(alone.tree.works()) == 3


def test_a_refused_split_changes_nothing(alone):
    offset = prepare(alone)
    with pytest.raises(Refused, match="starts here already"):
        split_work(alone, "ALM/all", alone.texts.read("ALM/all").index("Паромъ".encode()))
    with pytest.raises(Refused, match="already has"):
        split_work(alone, "ALM/all", offset, name="index")
    assert text(alone, "ALM/all") == BODY and len(alone.tree.works()) == 2


def test_the_commands(alone, capsys):
    prepare(alone)
    assert main(["split", str(alone.folder), "ALM/all", "--id", "b", "--name", "lake"]) == 0
    assert capsys.readouterr().out == "ALM/lake\n"
    assert main(["unsure", str(alone.folder), "ALM", "--json"]) == 0
    assert [(one["path"], one["page"], one["text"]) for one in json.loads(capsys.readouterr().out)] == [
        ("ALM/lake", "2", "Озеро")
    ]
    assert main(["join", str(alone.folder), "ALM/all"]) == 0 and "Озеро" in text(alone, "ALM/all")


def test_a_tick_keeps_its_signature_where_the_teams_rules_allow(either, colleague):
    offset, reader = prepare(either), colleague(either, "proofreader")
    reader.pages.tick("ALM/all", scans=["3.png"], read=False)
    reader.pages.tick("ALM/all", scans=["3.png"])
    signed = either.pages.of("ALM/all")[-1]
    split_work(either, "ALM/all", offset, name="lake")
    assert either.pages.of("ALM/lake")[-1] == signed
    editor = colleague(either, "editor")
    join_works(editor, "ALM/all")
    assert either.pages.of("ALM/all")[-1].read_by == (editor if either.is_team else reader).user


def test_a_scan_with_no_page_is_a_problem(either):
    def lost(problems):
        return [problem.key for problem in problems if problem.code == "scan-without-page"]

    prepare(either)
    cut = either.texts.read("ALM/all").replace(b'<pb n="2" facs="2.png"/>', b"")
    assert lost(either.checks.validate_many()) == []
    assert lost(either.checks.validate("ALM/all", data=cut)) == ["scan-without-page 2.png"]
    either.texts.save("ALM/all", cut)
    assert lost(either.checks.validate_many()) == ["scan-without-page 2.png"]
