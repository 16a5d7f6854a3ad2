"""The manual is short, its links and commands exist, and its Russian pages keep step with the English ones."""

import re
from pathlib import Path

import pytest

from izvod.app.cli.parsers import command_modules, command_parser
from izvod.validator.codes import CODES
from tests.docs.pages import DOCS, FENCE, FOR_USERS, HAND_WRITTEN, PAGES, ROOT, anchors, links, prose

MOST_WORDS = 15_000


def test_the_pages_for_users_are_short():
    assert sum(len((DOCS / name).read_text("utf-8").split()) for name in HAND_WRITTEN) <= MOST_WORDS


def test_every_command_and_option_that_is_named_exists():
    commands = {name: command_parser(name) for name in command_modules()}
    named = {
        (page, command, option)
        for page, path in PAGES.items()
        if not page.endswith("contributing.md")  # It adds a command of its own.
        for command, rest in re.findall(r"(?m)(?:^|`)izvod ([a-z][a-z-]+)([^`\n]*)", path.read_text("utf-8"))
        for option in ["-h", *re.findall(r"(?<![\w-])--?[a-z][a-z-]*", rest)]
    }
    known = {(command, option) for command, parser in commands.items() for option in parser._option_string_actions}
    assert len(named) > 100
    assert {entry for entry in named if entry[1:] not in known} == set()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for address in links(PAGES[page]):
        name, _, anchor = address.partition("#")
        target = PAGES[page].parent / name if name else PAGES[page]
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(address)
    assert broken == []


def test_the_files_that_pages_name_exist():
    folders = "app|editor|pipelines|repository|validator|dtd|core|resources|tests|training|benchmarks|setup"
    named = {
        (page, name) for page, path in PAGES.items() for name in re.findall(rf"`((?:{folders})/[\w./-]*)`", prose(path))
    }
    assert len(named) > 20
    assert {entry for entry in named if not (ROOT / entry[1]).exists()} == set()


@pytest.mark.parametrize("folder", ["", "ru", "internals"])
def test_the_contents_list_every_page(folder):
    listed = {address for address in links(DOCS / folder / "index.md") if "/" not in address}
    assert listed == {path.name for path in (DOCS / folder).glob("*.md")} - {"index.md"}


@pytest.mark.parametrize("folder", ["", "ru"])
def test_every_picture_is_shown_and_small(folder):
    shown = {Path(address).name for page in (DOCS / folder).glob("*.md") for address in links(page)}
    pictures = list((DOCS / folder / "pictures").iterdir())
    assert [one.name for one in pictures if one.name not in shown or one.stat().st_size > 120_000] == []


def test_every_page_for_users_has_a_russian_twin():
    assert sorted(path.name for path in (DOCS / "ru").glob("*.md")) == FOR_USERS


@pytest.mark.parametrize("name", HAND_WRITTEN)
def test_twins_have_the_same_parts_links_and_figures(name):
    def outline(path):
        text = path.read_text("utf-8")
        return {
            "parts": re.findall(r"(?m)^(#+ |\||- |\d+\. )", prose(path)),
            "examples": [kind for kind, _ in FENCE.findall(text)],
            "links": sorted(Path(address.partition("#")[0]).name for address in links(path)),
            "decimals": sorted(
                re.findall(r"\d+\.\d+", re.sub(r"(?<=\d),(?=\d\d?\b)|(?<=\b0),(?=\d)", ".", prose(path)))
            ),
        }

    assert outline(DOCS / "ru" / name) == outline(DOCS / name)


def test_every_problem_code_is_explained_in_russian():
    rows = re.findall(r"(?m)^\| `(.+?)` \| (\w+) \| .+ \| (.*) \|$", prose(DOCS / "ru" / "problems.md"))
    severities = {"error": "ошибка", "warning": "предупреждение"}
    expected = {(code.name, severities[code.severity], bool(code.fix)) for code in CODES}
    assert {(name, severity, bool(fix)) for name, severity, fix in rows} == expected


@pytest.mark.parametrize("name", HAND_WRITTEN)
def test_the_russian_pages_spell_the_name_in_one_way(name):
    assert re.findall(r"(?i)\bizvod\b", re.sub(r"`[^`]*`", "", prose(DOCS / "ru" / name))) == []
