"""Building the site, building it again, and reading it in Chromium."""

import filecmp
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import sync_playwright

from benchmarks.harness import IZVOD, Cost, run
from benchmarks.scale.commands import change_one_work
from benchmarks.scale.figures import ONE_OBJECT, WHOLE_EDITION, Figure
from benchmarks.scale.operations import queries
from benchmarks.scale.workspace import Workspace
from izvod.pipelines.edition.publishing import MARKER
from tests.pipelines.edition.reader import Reader

_NOTE_THE_END = """
new MutationObserver(() => { window.searched = performance.now(); })
  .observe(document, { subtree: true, attributeFilter: ["data-done"] });
"""


def forget_builds(space: Workspace) -> None:
    shutil.rmtree(space.project / "cache" / "edition", ignore_errors=True)


def _build(space: Workspace) -> Cost:
    return run([*IZVOD, "build", space.project, "--draft", "-o", space.site])


def _names(site: Path) -> set[str]:
    return {os.path.relpath(Path(folder, name), site) for folder, _, names in os.walk(site) for name in names}


def _differing(one: Path, other: Path) -> int:
    _, different, missing = filecmp.cmpfiles(one, other, _names(one) | _names(other), shallow=False)
    return len(different) + len(missing)


def rebuilding(space: Workspace) -> Iterator[Figure]:
    _build(space)
    change_one_work(space)
    again = _build(space)
    yield Figure("Rebuild after one changed work", again.seconds, "s", 10, growth=ONE_OBJECT)
    yield Figure("Rebuild after one changed work, memory", again.megabytes, "MB", growth=ONE_OBJECT)


def building(space: Workspace) -> Iterator[Figure]:
    """From nothing. Straight after `rebuilding`, it is also what the rebuilt site is compared with."""
    rebuilt = space.folder / "rebuilt"
    shutil.rmtree(rebuilt, ignore_errors=True)
    if space.site.exists():
        space.site.rename(rebuilt)
    forget_builds(space)
    whole = _build(space)
    yield Figure("Build the site with its search", whole.seconds, "s", 600, growth=WHOLE_EDITION)
    yield Figure("Build the site with its search, memory", whole.megabytes, "MB", 2000, growth=WHOLE_EDITION)
    # The marker names the state of the edition, and the code, that a site was built from.
    if rebuilt.exists() and filecmp.cmp(rebuilt / MARKER, space.site / MARKER, shallow=False):
        yield Figure("Files in which the rebuilt site differs", _differing(space.site, rebuilt), at_most=0)


def _loaded(reader: Reader) -> float:
    files = {Path(url2pathname(urlsplit(url).path)) for url in reader.requests}
    reader.requests.clear()
    return sum(file.stat().st_size for file in files) / 1e6


def _shown(reader: Reader) -> float:
    """By the page's own clock, since Playwright looks at a page only now and then."""
    return (
        reader.page.evaluate("window.searched ?? performance.getEntriesByType('navigation')[0].loadEventStart") / 1000
    )


def reading(space: Workspace) -> Iterator[Figure]:
    if not space.site.exists():
        _build(space)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with Reader(browser, space.site) as reader:
            reader.page.add_init_script(_NOTE_THE_END)
            last = space.size.path(space.size.works - 1)
            for name, page in (("first page", "index.html"), ("work in the archive", last)):
                reader.open(page)
                yield Figure(f"Reader's {name}", _shown(reader), "s", 0.5, growth=ONE_OBJECT)
            assert reader.search("дом")
            reader.requests.clear()
            for query in queries():
                reader.search(query)
                yield Figure(f"Reader's search: {query}", _shown(reader), "s", 1, growth=WHOLE_EDITION)
                yield Figure(f"Reader's search: {query}, loaded", _loaded(reader), "MB", 2, growth=WHOLE_EDITION)
