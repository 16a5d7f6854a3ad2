import json

import pytest

from benchmarks.planted import FIRST_LINE, work
from izvod.repository import Kind, Project


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_statuses_and_output(izvod, tmp_path):
    good = write(tmp_path, "good.xml", work('<pb n="1"/><pb n="3"/><p>а</p>'))
    bad = write(tmp_path, "bad.xml", work("<p><l>а</l></p>"))
    assert izvod("validate", good).status == 0
    outcome = izvod("validate", bad)
    assert outcome.status == 1
    assert outcome.out == f"{bad}:{FIRST_LINE}:4: error element-misplaced <l> cannot stand in <p>; put it in <lg>.\n"


def test_one_bad_file_never_stops_the_rest(izvod, tmp_path):
    files = [tmp_path / "gone.xml", write(tmp_path, "empty.xml", ""), tmp_path, write(tmp_path, "bad.xml", "<TEI>")]
    outcome = izvod("validate", "--json", *files)
    problems = json.loads(outcome.out)
    assert outcome.status == 2
    assert [problem["file"] for problem in problems] == list(map(str, files))
    assert list(problems[0]) == ["file", "line", "column", "severity", "code", "message"]


def test_dtd_option_overrules_the_doctype(izvod, tmp_path):
    dtd = write(tmp_path, "my.dtd", "<!ELEMENT a (#PCDATA)>")
    files = [write(tmp_path, "a.xml", "<a>x</a>"), write(tmp_path, "b.xml", '<!DOCTYPE a SYSTEM "gone.dtd"><a>x</a>')]
    assert izvod("validate", "--dtd", dtd, *files).status == 0
    assert "element-unknown" in izvod("validate", "--dtd", dtd, write(tmp_path, "c.xml", "<a><b/></a>")).out


@pytest.mark.parametrize("option", ["--dtd", "--catalog", "--schematron"])
@pytest.mark.parametrize("name", ["gone", "junk"])
def test_a_faulty_option_is_one_message(izvod, tmp_path, option, name):
    write(tmp_path, "junk", "слова")
    outcome = izvod("validate", option, tmp_path / name, write(tmp_path, "a.xml", work("<p>а</p>")))
    assert (outcome.status, outcome.out) == (2, "")
    assert name in outcome.err


def test_a_project(izvod, tmp_path):
    with Project.create(tmp_path / "p") as project:
        book = project.tree.ensure_book("B")
        for name, body in {
            "one": '<p><ref target="B/two#x">а</ref></p>',
            "two": "<pb n='1'/><pb n='3'/><p>б</p>",
        }.items():
            project.texts.save(project.tree.create(book, Kind.WORK, name), work(body).encode())
        project.checks.waive("B/two", "page-gap 3", "Вклейка")

    def found(*options):
        problems = json.loads(izvod("validate", "--json", tmp_path / "p", *options).out)
        return [(problem["file"], problem["code"]) for problem in problems if problem["code"] != "card-incomplete"]

    assert found() == [("B/one", "link-broken")]
    assert found("--waived") == [("B/one", "link-broken"), ("B/two", "page-gap")]
    assert found("--where", "name:two") == []
