import pytest

from benchmarks.planted import FIRST_LINE, work
from izvod.core import InputError, Refused
from izvod.validator import Check, Code, Layer, Rules, Severity, validate, validate_file
from izvod.validator.validation import CHECKS, validate_work
from izvod.validator.waivers import unwaiving, waiving
from tests.validator.texts import Shelf, codes_in, problems_in


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("I II iii [1] 2 3", []),
        ("1 _ _ 4 4а 5", []),
        ("1 2 5 6", [("page-gap", "5")]),
        ("1 2 33 4 5", [("page-order", "33")]),
        ("1 2 2 3", [("page-repeated", "2")]),
        ("1 2 3 4 1 2 3", [("page-repeated", "1")]),
        ("7 8 3 4", [("page-order", "3")]),
        ("IV V VIII", [("page-gap", "VIII")]),
    ],
)
def test_pages(labels, expected):
    body = "".join("<pb/>" if label == "_" else f'<pb n="{label}"/>' for label in labels.split()) + "<p>а</p>"
    assert [(problem.code, problem.subject) for problem in problems_in(body)] == expected


def test_a_footnote_may_run_over_a_page():
    assert codes_in('<pb n="1"/><p>а<note>б<pb n="2"/>в</note>г<pb n="2"/>д</p>') == []


def test_required_parts():
    assert [problem.code for problem in validate(work("<p/>").replace("Переправа", " "))] == [
        "title-empty",
        "work-empty",
    ]
    text = work("<p>а</p>").replace(' xmlns="http://www.tei-c.org/ns/1.0"', "")
    (problem,) = validate(text)
    assert problem.fixes[0].apply(text) == work("<p>а</p>")


def test_empty_elements():
    body = '<p>а<hi rend="bold"> </hi>б</p><table><row><cell/></row></table>'
    (problem,) = problems_in(body)
    assert problem.fixes[0].apply(work(body)) == work(body.replace('<hi rend="bold"> </hi>', " "))
    assert codes_in("<p>а</p><p/>") == ["element-empty"]


def test_notes_without_calls():
    notes = '<div type="notes"><note xml:id="n1">а</note><note xml:id="n2">б</note></div>'
    (problem,) = problems_in(f'<div><p><ref type="note" target="#n1">1</ref></p></div>{notes}')
    assert (problem.code, problem.subject) == ("note-uncalled", "n2")
    assert codes_in(notes) == []
    assert codes_in('<p xml:id="a"><ref type="note" target="#a">1</ref></p>') == ["note-call-wrong"]


def test_dates():
    assert codes_in('<p><date when="1837" from="1900-02-29" to="--01-29">а</date></p>') == []
    (problem,) = problems_in('<p><date when="29.1.1837">а</date></p>')
    assert problem.fixes[0].edits[0].new == "1837-01-29"


def test_pictures_of_a_loose_file(tmp_path):
    (tmp_path / "видъ 1.png").touch()
    file = tmp_path / "a.xml"
    pictures = '<graphic url="видъ%201.png"/><graphic url="вид%201.png"/><pb facs="../a.jpg"/>'
    file.write_text(work(f"<p>{pictures}</p>"), encoding="utf-8")
    picture, scan = validate_file(file)
    assert (picture.code, picture.fixes[0].edits[0].new, scan.code) == (
        "picture-missing",
        "видъ%201.png",
        "scan-missing",
    )


def links(*targets):
    return work('<pb n="5"/><p xml:id="start">' + "".join(f'<ref target="{one}">а</ref>' for one in targets) + "</p>")


@pytest.mark.parametrize(
    ("target", "meant"),
    [
        ("#strat", ["#start"]),
        ("start", ["#start"]),
        ("B/one#strat", ["B/one#start"]),
        ("B/two#strat", ["B/two#start"]),
        ("B/tow#start", ["B/two#start"]),
        ("#page=6", []),
        ("", []),
    ],
)
def test_a_broken_link_offers_the_nearest_target(target, meant):
    shelf = Shelf({"B/two": links().encode()})
    good = "#start #page=5 B/one#start B#page=5 B/two B/two#start https://example.org/"
    (problem,) = validate_work(links(good, target), "B/one", shelf)
    assert (problem.code, [fix.edits[0].new for fix in problem.fixes]) == ("link-broken", meant)


def test_a_loose_file_cannot_know_of_other_works():
    assert [problem.code for problem in validate(links("B/two", "javascript:x"))] == ["link-unsafe"]


GAP = '<pb n="1"/><pb n="3"/><p>а<l>б</l></p>'


def test_the_edition_supplies_the_card_and_waivers_which_cover_only_warnings():
    waived = {"B/one": {"page-gap 3": "Вклейка", "element-misplaced l": "Такъ надо"}}
    shelf = Shelf({}, lacking={"B/one": ["Author"]}, waived=waived)
    found = [(problem.code, problem.waived) for problem in validate_work(work(GAP), "B/one", shelf)]
    assert found == [("card-incomplete", ""), ("page-gap", "Вклейка"), ("element-misplaced", "")]


def test_a_loose_file_keeps_its_waivers_itself():
    text, reason = work(GAP), 'Листъ "2" утраченъ?>\n<да>'
    gap, error = validate(text)
    waived = waiving(gap, reason, text.encode()).apply(text)
    assert [problem.waived for problem in validate(waived.replace("<body>", "<body>\n\n"))] == [reason, ""]
    assert unwaiving(gap, waived.encode()).apply(waived) == text
    with pytest.raises(InputError):
        waiving(gap, " ", text.encode())
    with pytest.raises(Refused):
        waiving(error, reason, text.encode())


def schematron(folder, rule):
    file = folder / "house.sch"
    file.write_text(
        '<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">'
        f'<ns prefix="t" uri="http://www.tei-c.org/ns/1.0"/>'
        f'<pattern><rule context="t:div">{rule}</rule></pattern></schema>',
        encoding="utf-8",
    )
    return Rules(schematron=(file,))


def test_schematron(tmp_path):
    rules = schematron(
        tmp_path,
        '<assert test="t:head">Нет заголовка у <value-of select="@n"/>.</assert>'
        '<report test="@n = 2" role="warning">Второй.</report>',
    )
    problems = problems_in('<div><head>а</head></div>\n<div n="2"><p>б</p></div>', rules=rules)
    assert [(problem.line, problem.severity, problem.message) for problem in problems] == [
        (FIRST_LINE + 1, "error", "Нет заголовка у 2."),
        (FIRST_LINE + 1, "warning", "Второй."),
    ]


@pytest.mark.parametrize("test", ["((", "matches(., 'a')", "document('{file}')/a"])
def test_rules_that_cannot_run_or_read_files_are_a_problem(tmp_path, test):
    (tmp_path / "other.xml").write_text("<a/>")
    rule = f'<assert test="{test.format(file=(tmp_path / "other.xml").as_uri())}">x</assert>'
    assert codes_in("<div><p>а</p></div>", rules=schematron(tmp_path, rule)) == ["check-failed"]


def no_verse(document):
    code = Code("no-verse", Layer.STRUCTURE, Severity.WARNING, "This edition is all prose.")
    return [document.finding(code, "Verse.", element) for element in document.elements("lg")]


NO_VERSE = Check(Layer.STRUCTURE, no_verse)
BROKEN = Check(Layer.STRUCTURE, lambda document: 1 / 0)


def test_plug_ins_add_checks_and_a_broken_one_stops_nothing(monkeypatch):
    monkeypatch.setitem(vars(CHECKS), "plugged_in", {"a": f"{__name__}:BROKEN", "b": f"{__name__}:NO_VERSE"})
    assert codes_in("<lg><l>а</l></lg>") == ["check-failed", "no-verse"]


def test_the_pages_of_each_edition_run_by_themselves():
    pages = '<pb ed="#A" n="6"/><pb ed="#B" n="31"/><pb n="6"/><p>а</p><pb ed="#A" n="7"/><pb ed="#B" n="{}"/>'
    assert (codes_in(pages.format(32)), codes_in(pages.format(31))) == ([], ["page-repeated"])
