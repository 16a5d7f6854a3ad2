"""What the manual names in bold, and the keys that it gives, are what the window has, in each language."""

import re
from functools import cache

from izvod.app.window.commands.menus import full_title
from izvod.core.i18n import in_context, tr
from tests.docs import references
from tests.docs.pages import DOCS, HAND_WRITTEN, ROOT, folder_of, prose

BOLD = re.compile(r"\*\*([^*]+)\*\*")
WITH_KEYS = re.compile(r"\*\*([^*]+ › [^*]+)\*\* \(((?:Ctrl|Shift|Alt|F\d)[^)]*)\)")


@cache
def english_labels():
    """Those of the window and of the site."""
    files = [*(ROOT / "app").rglob("*.py"), ROOT / "pipelines/edition/site/phrases.py"]
    source = "".join(path.read_text("utf-8") for path in files)
    labels = re.findall(r'\b(?:tr|later|in_context)\(\s*(?:"([^"]+)", (?="))?"([^"]+)"', source)
    return [in_context(context, label) if context else label for context, label in labels]


def quoted(pattern, language):
    return {
        (name, found)
        for name in HAND_WRITTEN
        for found in pattern.findall(" ".join(prose(folder_of(language) / name).split()))
    }


def test_every_name_in_bold_is_in_the_window(each_language, bench):
    paths = [full_title(command).split(" › ") for command in bench.commands]
    known = {" › ".join(path[:length]) for path in paths for length in (1, 2, 3)}
    # A button such as “Fix all like it: 3” is quoted without its number.
    known |= {tr(label).split(": {")[0] for label in english_labels()}
    named = quoted(BOLD, each_language)
    assert len(named) > 150
    assert {(page, name) for page, name in named if name not in known} == set()


def test_the_keys_beside_a_command_are_its_own(each_language, bench):
    keys = {full_title(command): command.keys for command in bench.commands}
    named = quoted(WITH_KEYS, each_language)
    assert len(named) > 10
    assert {(page, title) for page, (title, key) in named if key not in keys.get(title, ())} == set()


def test_the_generated_pages_are_current(each_language, bench):
    for name, text in references.pages(bench.commands).items():
        assert (DOCS / name).read_text("utf-8") == text, "run: python -m tests.docs.references"
