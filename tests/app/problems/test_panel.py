import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from benchmarks.planted import FIRST_LINE, work
from izvod.app.problems.model import ProblemGroup
from izvod.app.window.tabs import TextPlace
from izvod.dtd.text.edits import Edit
from izvod.repository import Kind
from tests.app.driving import answer, press, shown_message

BODY = '<p>Тихо &mdash; плылъ &mdash; паромъ.</p>\n<p><l>Стихъ</l></p>\n<pb n="1"/><pb n="3"/>'


@pytest.fixture
def panel(bench):
    bench.panels.arrange("")
    bench.panels.show("problems")
    return bench.panels.widget("problems")


@pytest.fixture
def checked(bench, qtbot, settle):
    def wait():
        qtbot.waitUntil(lambda: bench.tabs.current.problems_revision == bench.tabs.current.revision, timeout=60_000)
        settle()

    return wait


@pytest.fixture
def tab(bench, panel, checked, tmp_path):
    file = tmp_path / "a.xml"
    file.write_text(work(BODY), encoding="utf-8")
    bench.tabs.open(TextPlace(file=file))
    bench.panels.show("problems")
    checked()
    return bench.tabs.current


def codes(panel):
    return [row.title if isinstance(row, ProblemGroup) else row.code for row in panel.model.rows]


def click(panel, row):
    index = panel.model.index(row, 0)
    panel.view.scrollTo(index)
    QTest.mouseClick(panel.view.viewport(), Qt.MouseButton.LeftButton, pos=panel.view.visualRect(index).center())


def test_a_click_and_f8_put_the_caret_on_the_problem(bench, panel, tab):
    assert codes(panel) == ["entity-undeclared", "entity-undeclared", "element-misplaced", "page-gap"]
    click(panel, 2)
    assert tab.position == (FIRST_LINE + 1, 4)
    visited = []
    for command in ("next", "next", "next", "previous", "previous"):
        bench.commands.run(f"problems.{command}")
        visited.append((tab.position[0] - FIRST_LINE, tab.position[1]))
    assert visited == [(2, 19), (0, 9), (0, 23), (0, 9), (2, 19)]


def test_filters_and_groups(panel, tab):
    panel.filter.setText("MDASH")
    assert codes(panel) == ["entity-undeclared"] * 2
    panel.filter.clear()
    panel.grouping.setCurrentText("By layer")
    click(panel, 0)
    panel.warnings.click()
    assert codes(panel) == ["Syntax", "DTD", "element-misplaced"]
    assert (panel.errors.text(), panel.warnings.text()) == ("3", "1")


def test_fixes_are_one_click_and_one_undo_step(bench, panel, tab, checked):
    click(panel, 0)
    checked()
    press(panel, "Fix all like it: 2")
    checked()
    assert tab.snapshot().text == work(BODY.replace("&mdash;", "—"))
    bench.commands.run("problems.next")
    bench.commands.run("problems.fix")
    checked()
    assert codes(panel) == ["page-gap"]
    bench.commands.run("edit.undo")
    bench.commands.run("edit.undo")
    assert tab.snapshot().text == work(BODY)


def test_a_fix_is_not_applied_to_a_text_that_has_moved(bench, panel, tab, checked):
    menu = QMenu(panel)
    tab.menu_opening.emit(menu, tab.problems[2].start)
    start = tab.problems[0].start
    tab.apply([Edit(start, start, "очень ")])
    typed = tab.snapshot().text
    assert menu.actions()[0].text() == "Put it in <lg>"
    menu.actions()[0].trigger()
    checked()
    assert "has changed" in shown_message(bench)
    assert tab.snapshot().text == typed


def test_a_loose_files_waiver_is_written_in_it(bench, panel, tab, checked):
    click(panel, 3)
    checked()
    press(panel, "Waive…")
    answer(bench, "Вклейка")
    checked()
    assert "page-gap" not in codes(panel)
    panel.waived.click()
    click(panel, 3)
    checked()
    press(panel, "Withdraw the waiver")
    assert tab.snapshot().text == work(BODY)


@pytest.fixture
def books(project, panel):
    """Two books, open in the window."""
    bodies = {
        "A/one": "<p>а & б</p>",
        "A/two": '<pb n="1"/><pb n="3"/><p>в</p>',
        "B/three": '<p><ref target="A/tow">г</ref></p>',
    }
    for path, body in bodies.items():
        book, name = path.split("/")
        project.texts.save(project.tree.create(project.tree.ensure_book(book), Kind.WORK, name), work(body).encode())
    return project


def listed(panel):
    return [(one.file, one.code) for one in panel.model.problems if one.layer != "card"]


def row_with(panel, code):
    return codes(panel).index(code)


def test_the_edition_is_validated_and_mended_from_the_list(bench, panel, books, settle, checked):
    bench.commands.run("edition.validate")
    settle()
    assert listed(panel) == [("A/one", "ampersand-bare"), ("A/two", "page-gap"), ("B/three", "link-broken")]
    panel.view.selectRow(row_with(panel, "ampersand-bare"))
    panel.remedies.actions()[0].trigger()
    checked()
    checked()
    assert "а &amp; б" in bench.tabs.current.snapshot().text
    click(panel, row_with(panel, "link-broken"))
    checked()
    assert (bench.tabs.current.path, bench.tabs.current.position) == ("B/three", (FIRST_LINE, 17))
    press(panel, "Change to “A/two”")
    checked()
    assert listed(panel) == [("A/two", "page-gap")]


def test_a_branch_and_a_waiver_in_the_repository(bench, panel, books, settle):
    bench.state.select([books.tree.get("A").id])
    bench.commands.run("work.validate_selection")
    settle()
    panel.errors.click()
    panel.filter.setText("page")
    bench.commands.run("problems.next")
    assert bench.tabs.current.path == "A/two"
    bench.tabs.discard(bench.tabs.all())
    panel.view.selectRow(0)
    panel.remedies.actions()[-1].trigger()
    answer(bench, "Вклейка")
    assert (listed(panel), books.checks.waivers(None)) == ([], {"A/two": {"page-gap 3": "Вклейка"}})
    bench.state.open(None)
    panel.refresh()
    assert panel.scope.count() == 1


def test_the_right_button_on_a_problem_offers_its_fixes_first(tab):
    tab.editor.menu_asked.emit(tab.problems[2].start + 1, tab.editor.point_below(tab.problems[2].start))
    menu = next(menu for menu in tab.findChildren(QMenu) if menu.isVisible())
    assert menu.actions()[0].text() == "Put it in <lg>"
    menu.actions()[0].trigger()
    menu.close()
    assert "<lg>" in tab.snapshot().text


def test_a_loose_file_is_validated_against_a_chosen_schema(bench, panel, tab, qtbot, tmp_path, monkeypatch):
    schema = tmp_path / "own.rng"
    schema.write_text('<element name="book" xmlns="http://relaxng.org/ns/structure/1.0"><text/></element>')
    tab.apply([Edit(0, len(tab.snapshot().data), work("<p>Тихо.</p>"))])
    monkeypatch.setattr(bench.messages, "pick_file", lambda title, filter, then: then(schema))
    bench.commands.run("work.validate_by_schema")
    qtbot.waitUntil(lambda: codes(panel) == ["schema-broken"], timeout=60_000)
