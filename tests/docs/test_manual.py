"""The README's and the manual's examples are run, and their links followed."""

import re
import runpy
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from izvod.app import preferences
from izvod.app.cli.parsers import command_modules, command_parser
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.macros import Text
from izvod.pipelines.macros.library import find_macros, user_macros
from izvod.pipelines.macros.runner import run_on_text
from izvod.pipelines.readers import read
from izvod.pipelines.sample import create_sample
from izvod.pipelines.word import write_document
from izvod.repository.describing.profile import load_profile
from izvod.resources import resource_path
from izvod.validator import validate

ROOT = Path(__file__).parents[2]
PAGES = {path.relative_to(ROOT).as_posix(): path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def blocks(page, *kinds):
    return [(kind, text) for kind, text in FENCE.findall(PAGES[page].read_text("utf-8")) if kind in kinds]


def prose(path):
    return FENCE.sub("", path.read_text("utf-8"))


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A folder with the files that the examples speak of."""
    monkeypatch.chdir(tmp_path)
    samples = resource_path("sample", "to-import")
    Path("poems").mkdir()
    for name in ("ferry.rtf", "story.rtf", "chapter.rtf", "poems/ode.rtf"):
        shutil.copy(samples / "storozh.rtf", name)
    for name in ("p1.png", "p2.png"):
        shutil.copy(samples / "tuman.png", name)
    write_document(read(Path("story.rtf")), Path("volume1.docx"))
    Path("ferry.xml").write_text(skeleton("Паромъ", "<p>Паромъ, паромъ и паромъ.</p>"), "utf-8")
    Path("house.toml").write_text(blocks("docs/rules.md", "toml")[0][1], "utf-8")
    Path("plan.txt").write_text(blocks("docs/cards.md", "text")[0][1], "utf-8")
    return tmp_path


# A team's examples need a server; tests/repository runs them.
RUNNABLE = [page for page in PAGES if blocks(page, "sh", "python") and page != "docs/team.md"]


@pytest.mark.parametrize("page", RUNNABLE)
def test_the_examples_run(page, desk, izvod):
    examples = blocks(page, "sh", "python")
    whole = "".join(text for _, text in examples)
    if "almanac" in whole and "izvod init almanac" not in whole:
        create_sample(desk / "almanac").close()
        assert izvod("add", "almanac", "ferry.xml", "--book", "ALM").status == 0
    for kind, text in examples:
        if kind == "python":
            Path("example.py").write_text(text, "utf-8")
            runpy.run_path("example.py", run_name="__main__")
            continue
        for line in text.splitlines():
            command, _, output = line.partition(" > ")
            if words := shlex.split(command, comments=True):
                assert words[0] == "izvod"
                outcome = izvod(*words[1:])
                # A check that finds something has still done what the manual says.
                assert outcome.status in ((0, 1) if {"validate", "--check"} & set(words) else (0,)), (line, outcome.err)
                if output:
                    Path(output.split()[0]).write_bytes(outcome.stdout)


def test_every_command_and_option_that_is_named_exists():
    commands = {name: command_parser(name) for name in command_modules()}
    named = {
        (page, command, option)
        for page, path in PAGES.items()
        for command, rest in re.findall(r"(?m)(?:^|`)izvod ([a-z][a-z-]+)([^`\n]*)", path.read_text("utf-8"))
        for option in ["-h", *re.findall(r"(?<![\w-])--?[a-z][a-z-]*", rest)]
    }
    known = {(command, option) for command, parser in commands.items() for option in parser._option_string_actions}
    assert len(named) > 100
    assert {entry for entry in named if entry[1:] not in known} == set()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for address in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(PAGES[page])):
        name, _, anchor = address.partition("#")
        target = PAGES[page].parent / name if name else PAGES[page]
        headings = re.findall(r"(?m)^#+ (.*)", prose(target)) if anchor and target.is_file() else []
        anchors = {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(address)
    assert broken == []


def test_the_contents_list_every_page():
    for index in (ROOT / "docs" / "index.md", ROOT / "docs" / "ru" / "index.md"):
        listed = set(re.findall(r"\]\(([\w-]+\.md)\)", prose(index)))
        assert listed == {path.name for path in index.parent.glob("*.md")} - {"index.md"}


def test_the_example_files_are_accepted(tmp_path):
    def saved(page, name, kind="toml", number=0):
        (tmp_path / name).write_text(blocks(page, kind)[number][1], "utf-8")
        return tmp_path / name

    assert all(tomllib.loads(text) for page in PAGES for _, text in blocks(page, "toml"))
    assert validate(blocks("docs/markup.md", "xml")[0][1]) == []
    values, faults = preferences.load(saved("docs/settings.md", "settings.toml").parent)
    assert (values["editor"]["size"], faults) == (14, [])
    assert "metre" in load_profile(saved("docs/cards.md", "profile.toml").parent).fields
    for number in range(len(blocks("docs/rules.md", "toml"))):
        assert load_rules(saved("docs/rules.md", "rules.toml", number=number)) != load_rules()


def test_the_example_macro_does_what_it_says():
    user_macros().mkdir(parents=True)
    (user_macros() / "example.py").write_text(blocks("docs/extending.md", "python")[0][1], "utf-8")
    assert run_on_text(find_macros()["example"], Text("<p>вѣ[ра]...</p>")) == "<p>вѣ<supplied>[ра]</supplied>…</p>"
