"""The examples print what the pages say, in each language, and the example files do what is said of them.

With IZVOD_EXAMPLES=1, an example whose output has changed is rewritten in its page.
"""

import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from izvod.app import preferences
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.macros import Text
from izvod.pipelines.macros.library import find_macros, user_macros
from izvod.pipelines.macros.runner import run_on_text
from izvod.pipelines.sample import create_sample
from izvod.repository.describing.profile import load_profile
from izvod.validator import validate
from tests.docs.pages import FENCE, PAGES, ROOT, blocks

COMMAND = re.compile(r"^\$ izvod (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
WALKS = "docs/internals/contributing.md"
FOLDERS = ["docs", "docs/ru"]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample") / "demo"
    create_sample(folder).close()
    return folder


def as_written(page, expected, printed):
    """What the page should say. `...` stands for any text, such as the folder in which the example runs."""
    printed = printed.replace(str(Path.cwd()), "...").replace(os.sep, "/")
    printed = "".join(f"{line.rstrip()}\n" for line in printed.splitlines())
    if doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS):
        return expected
    assert os.environ.get("IZVOD_EXAMPLES"), f"{page} says:\n{expected}\nbut Izvod prints:\n{printed}"
    return printed


def run_blocks(page, run_command, run_other):
    """Runs a page from top to bottom. An `output` block holds what the block before it printed."""
    printed = ""

    def command(match):
        return f"$ izvod {match[1]}\n{as_written(page, match[2], run_command(shlex.split(match[1])))}"

    def block(match):
        nonlocal printed
        kind, text = match.groups()
        if kind == "console":
            assert text.startswith("$ izvod ")
            text = COMMAND.sub(command, text)
        elif kind == "output":
            text, printed = as_written(page, text, printed), ""
        else:
            assert printed == "", f"{page} does not show what an example prints:\n{printed}"
            printed = run_other(kind, text) or ""
        return f"```{kind}\n{text}```"

    before = PAGES[page].read_text("utf-8")
    if (after := FENCE.sub(block, before)) != before:
        PAGES[page].write_text(after, "utf-8", newline="\n")
    assert printed == ""


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console", "python") and page != WALKS])
def test_the_examples_print_what_the_page_says(page, sample, tmp_path, monkeypatch, capsysbinary, izvod):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IZVOD_LANGUAGE", "ru" if "/ru/" in page else "en")
    if not any("izvod init demo" in text for text in blocks(page, "console")):
        shutil.copytree(sample, tmp_path / "demo")

    def run_command(arguments):
        with monkeypatch.context() as patch:
            # A terminal shows both streams, in the order of writing.
            patch.setattr(sys, "stderr", sys.stdout)
            outcome = izvod(*arguments)
        assert outcome.status in (0, 1), outcome.out
        return outcome.out

    def run_other(kind, text):
        if kind == "text" and page.endswith("tree.md"):
            Path("plan.txt").write_text(text, "utf-8")
        elif kind == "python":
            Path("example.py").write_text(text, "utf-8")
            runpy.run_path("example.py", run_name="__main__")
        return capsysbinary.readouterr().out.decode()

    run_blocks(page, run_command, run_other)


def test_the_contributors_walks_work_in_a_copy_of_the_source(sample, tmp_path, monkeypatch):
    source = tmp_path / "source" / "izvod"
    for folder in ("app", "editor", "pipelines", "repository", "validator", "dtd", "core", "resources"):
        shutil.copytree(ROOT / folder, source / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(source.parent))
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    shutil.copytree(sample, tmp_path / "demo")

    def run_command(arguments):
        command = [sys.executable, "-m", "izvod.app", *arguments]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
        assert done.returncode == 0, done.stdout
        return done.stdout

    def run_other(kind, text):
        name, _, body = text.removeprefix("# ").partition("\n")
        if kind == "python":
            (source / name).write_text(body, "utf-8")
        elif kind == "diff":
            lines, whole = body.splitlines(keepends=True), (source / name).read_text("utf-8")
            old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
            assert whole.count(old) == 1, f"{name} no longer has:\n{old}"
            (source / name).write_text(whole.replace(old, new), "utf-8")
        elif kind == "text" and name.endswith(".txt"):
            Path(name).write_text(body, "utf-8")

    run_blocks(WALKS, run_command, run_other)
    assert Path("titles.txt").read_text("utf-8").splitlines()[:2] == ["Об этом образце", "Маякъ"]


def test_every_toml_example_is_toml():
    assert all(tomllib.loads(text) for page in PAGES for text in blocks(page, "toml"))


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_example_work_is_valid(folder):
    assert validate(blocks(f"{folder}/markup.md", "xml")[0]) == []


@pytest.mark.parametrize("page", ["docs/settings.md", "docs/ru/settings.md", "docs/internals/settings.md"])
def test_the_example_settings_are_taken(page, tmp_path):
    (tmp_path / "settings.toml").write_text(blocks(page, "toml")[0], "utf-8")
    values, faults = preferences.load(tmp_path)
    assert ([one["title"] for one in values["markup_menu"]], faults) == (["Latin"], [])


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_example_rules_mark_as_the_page_says(folder, tmp_path, izvod):
    first, second = blocks(f"{folder}/rules.md", "toml")
    (rules := tmp_path / "rules.toml").write_text(second, "utf-8")
    assert load_rules(rules) != load_rules()
    rules.write_text(first, "utf-8")
    (tmp_path / "in.html").write_text(
        '<meta charset=utf-8><p class="Письмо">къ брату</p><p style="margin-left: 40pt"><i>Садится и пишетъ.</i></p>'
        '<p>Вчера былъ у меня <span style="letter-spacing: 2pt">Лукичъ</span> и просидѣлъ до ночи.</p>',
        "utf-8",
    )
    assert izvod("mark", tmp_path / "in.html", "-o", tmp_path / "out.xml", "--rules", rules).status == 0
    marked = (tmp_path / "out.xml").read_text("utf-8")
    assert all(part in marked for part in ("къ брату</head>", "пишетъ.</stage>", "Лукичъ</persName>")), marked


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_example_project_files_take_effect(folder, sample, tmp_path, izvod):
    page, project = f"{folder}/project.md", tmp_path / "demo"
    shutil.copytree(sample, project)
    names = ["profile.toml", "edition.dtd", "letters.sch", "templates/assets/custom.css"]
    for name, text in zip(names, blocks(page, "toml", "xml", "css"), strict=True):
        (project / "shared" / name).parent.mkdir(parents=True, exist_ok=True)
        (project / "shared" / name).write_text(text, "utf-8")
    fields = load_profile(project / "shared").fields
    assert "metre" in fields and "doi" not in fields

    letter = skeleton("Письмо", '<div type="letter"><p>Пришла <ship>Заря</ship>.</p></div>')
    (tmp_path / "letter.xml").write_text(letter, "utf-8")
    assert izvod("add", project, tmp_path / "letter.xml", "--book", "PRISTAN").status == 0
    found = izvod("validate", project, "--where", "path:letter").out
    assert sorted(line.split()[2] for line in found.splitlines()) == ["card-incomplete", "rule-warning"]
    assert izvod("build", project, "-o", tmp_path / "site", "--draft").status == 0
    assert "darkgreen" in (tmp_path / "site" / "assets" / "custom.css").read_text("utf-8")


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_example_conditions_are_understood(folder, sample, tmp_path, izvod):
    shutil.copytree(sample, tmp_path / "demo")
    section = PAGES[f"{folder}/search.md"].read_text("utf-8").split("\n## ")[2]
    conditions = re.findall(r'`(\w+[:=<>]+[\w"][^`]*)`', FENCE.sub("", section))
    assert len(conditions) > 10
    assert [one for one in conditions if izvod("list", tmp_path / "demo", "--where", one).status] == []


def test_the_example_macro_does_what_it_says():
    user_macros().mkdir(parents=True)
    (user_macros() / "example.py").write_text(blocks("docs/internals/extending.md", "python")[0], "utf-8")
    assert run_on_text(find_macros()["example"], Text("<p>вѣ[ра]...</p>")) == "<p>вѣ<supplied>[ра]</supplied>…</p>"
