import pytest

from izvod.core import InputError, Refused
from izvod.dtd.markup import skeleton
from izvod.pipelines.macros import Text
from izvod.pipelines.macros.library import find_macros, trust, user_macros
from izvod.pipelines.macros.runner import run_on_text, run_on_works
from izvod.repository import Kind, Project
from izvod.validator import validate


def write_macro(folder, source, name="own"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.py").write_text(source, "utf-8")


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        book = project.tree.ensure_book("B")
        for name, body in {"one": "<p>3 мая 1901</p>", "two": "<p>Без даты</p>", "three": "<p>4 іюня 1902</p>"}.items():
            project.texts.save(project.tree.create(book, Kind.WORK, name), skeleton(name, body).encode())
        yield project


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        (
            "tie_initials",
            "Ѳ. И. Тишайшій, т. 2, с. 15. Конецъ. Да",
            "Ѳ.\xa0И.\xa0Тишайшій, т.\xa02, с.\xa015. Конецъ. Да",
        ),
        ("mark_foreign", "Глава II, III: c’est la vie, да", "Глава II, III: <foreign>c’est la vie</foreign>, да"),
        ("mark_dates", "отъ 9-го Апрѣля 1911 г.", 'отъ <date when="1911-04-09">9-го Апрѣля 1911</date> г.'),
    ],
)
def test_the_examples_give_valid_markup_and_can_be_run_twice(name, before, after):
    macro = find_macros()[name]
    once = run_on_text(macro, Text(skeleton(before, f"<p>{before}</p>")))
    assert once == skeleton(before, f"<p>{after}</p>")
    assert run_on_text(macro, Text(once)) == once
    assert [problem for problem in validate(once) if problem.severity == "error"] == []


def test_replacing_touches_only_words():
    text = Text('<p rend="a > a">a &amp; <!-- a --><a/>a<formula>a</formula></p>')
    assert text.replace("a", "<") == 2
    assert text.markup == '<p rend="a > a">&lt; &amp; <!-- a --><a/>&lt;<formula>a</formula></p>'


def test_what_a_macro_leaves_alone_is_counted(project):
    markup = skeleton("миръ", "<p>миръ <choice><sic>миръ</sic><corr>міръ</corr></choice></p>")
    write_macro(user_macros(), 'def run(text): text.replace("миръ", "мир")')
    text, macro = Text(markup), find_macros()["own"]
    assert run_on_text(macro, text) == markup.replace("<p>миръ", "<p>мир")
    assert text.withheld == {"header": 1, "sic": 1}
    project.texts.save("B/two", markup.encode())
    assert run_on_works(macro, project, project.tree.works()).withheld == {"header": 1, "sic": 1}
    text = Text(markup)
    assert text.replace("миръ", "мир", also=["header", "sic"]) == 3
    assert "миръ" not in text.markup and not text.withheld


def test_replacing_keeps_within_the_selection():
    text = Text("<p>да да да</p>", selection=(6, 8))
    text.replace("да", "нѣтъ")
    text.wrap(r"\w+", "hi")
    assert text.markup == "<p>да <hi>нѣтъ</hi> да</p>"


def test_a_projects_macro_runs_only_while_it_is_what_was_trusted(tmp_path):
    trace = tmp_path / "ran"
    source = f"open({str(trace)!r}, 'w').close()\nTITLE = 'Shout'\ndef run(text): text.replace('а', 'А')\n"
    write_macro(tmp_path / "macros", source)
    macro = find_macros(tmp_path)["own"]
    with pytest.raises(Refused, match="not trusted"):
        run_on_text(macro, Text("<p>а</p>"))
    assert (macro.title, trace.exists()) == ("Shout", False)
    trust(macro)
    assert run_on_text(macro, Text("<p>а</p>")) == "<p>А</p>"
    write_macro(tmp_path / "macros", source + "# changed")
    assert not find_macros(tmp_path)["own"].trusted


@pytest.mark.parametrize(
    ("source", "error", "told"),
    [
        ("def run(text):\n    1 / 0", InputError, "line 2.*ZeroDivisionError"),
        ("\n\ndef run(text:", InputError, "line 3.*SyntaxError"),
        ("TITLE = 'x'", InputError, "no function run"),
        ("def run(text): text.markup += '<'", Refused, "would break the markup"),
    ],
)
def test_a_faulty_macro_is_named(source, error, told):
    write_macro(user_macros(), source)
    with pytest.raises(error, match=f"own.py.*{told}"):
        run_on_text(find_macros()["own"], Text("<p>а</p>"))


def test_a_run_on_many_works_is_undone_as_a_whole(project):
    before = {work.path: project.texts.read(work) for work in project.tree.works()}
    outcome = run_on_works(find_macros()["mark_dates"], project, project.tree.works())
    assert outcome.paths == ["B/one", "B/three"]
    assert b'when="1902-06-04"' in project.texts.read("B/three")
    project.history.revert(outcome.change)
    assert {work.path: project.texts.read(work) for work in project.tree.works()} == before


def test_a_failure_on_the_last_work_changes_none(project):
    write_macro(user_macros(), "def run(text):\n    assert text.path != 'B/three'\n    text.replace('а', 'о')")
    versions = [work.version for work in project.tree.works()]
    with pytest.raises(InputError):
        run_on_works(find_macros()["own"], project, project.tree.works())
    assert [work.version for work in project.tree.works()] == versions


def test_the_command_asks_for_trust(project, izvod):
    write_macro(project.shared / "macros", "def run(text): text.replace('даты', 'числа')")
    assert "not trusted" in izvod("macro", project.folder).out
    assert izvod("macro", project.folder, "own").status == 1
    assert izvod("macro", project.folder, "own", "--trust").out == "B/two\n"


def test_a_replacement_keeps_windows_line_ends_and_leaves_the_doctype_alone():
    prolog = '<!DOCTYPE p [<!ENTITY sign "<hi>тихо</hi>">]>\r\n'
    text = Text(f"{prolog}<p>тихо\r\nплылъ</p>")
    assert text.replace(r"тихо\s*", r"«\g<0>") == 1
    assert text.markup == f"{prolog}<p>«тихо\r\nплылъ</p>"
