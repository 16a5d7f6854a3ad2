"""Building the site, building it again, and reading it in Chromium."""

import json
import shutil
import uuid
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import sync_playwright

from benchmarks.harness import IZVOD, Cost, flush_disk, run
from benchmarks.scale.commands import change_one_work
from benchmarks.scale.figures import ONE_OBJECT, WHOLE_EDITION, Figure
from benchmarks.scale.operations import queries
from benchmarks.scale.prose import Prose
from benchmarks.scale.workspace import Workspace
from izvod.core.files import file_digest
from izvod.pipelines.edition.cache.database import maker
from izvod.repository import Project
from tests.pipelines.edition.reader import Reader

_NOTE_THE_END = """
new MutationObserver(() => { window.searched = performance.now(); })
  .observe(document, { subtree: true, attributeFilter: ["data-done"] });
"""


_REBUILT = "rebuilt.json"


def _build(space: Workspace) -> Cost:
    flush_disk()
    return run([*IZVOD, "build", space.project, "--draft", "-o", space.site])


def build_from_nothing(space: Workspace) -> Cost:
    for folder in (space.project / "cache" / "edition", space.site):
        shutil.rmtree(folder, ignore_errors=True)
    return _build(space)


def _change_one_card(space: Workspace) -> None:
    with Project.open(space.project) as project:
        work = space.size.path(space.size.works - 7)
        title = Prose(uuid.uuid4()).title()
        project.cards.set(work, project.cards.get(work).with_values("title", title))


def _state(space: Workspace) -> str:
    """Of the project and of the code."""
    with Project.open(space.project) as project:
        return f"{project.uid} {project.changes.counter()} {maker()}"


def _digests(site: Path) -> dict[str, str]:
    return {path.relative_to(site).as_posix(): file_digest(path) for path in site.rglob("*") if path.is_file()}


def rebuilding(space: Workspace) -> Iterator[Figure]:
    """Each figure is the median of a few changes. The digests of the last site are kept for `building`."""
    _build(space)
    for name, change in (("work", change_one_work), ("title", _change_one_card)):
        cost = space.cost_after(change, _build)
        yield Figure(f"Rebuild after one changed {name}", cost.seconds, "s", 10, growth=ONE_OBJECT)
        yield Figure(f"Rebuild after one changed {name}, memory", cost.megabytes, "MB", growth=ONE_OBJECT)
    (space.folder / _REBUILT).write_text(json.dumps([_state(space), _digests(space.site)]), encoding="utf-8")


def building(space: Workspace) -> Iterator[Figure]:
    """If nothing has changed since `rebuilding`, this is also the site that the rebuilt one is compared with."""
    kept, now = space.folder / _REBUILT, _state(space)
    whole = build_from_nothing(space)
    yield Figure("Build the site with its search", whole.seconds, "s", 600, growth=WHOLE_EDITION)
    yield Figure("Build the site with its search, memory", whole.megabytes, "MB", 2000, growth=WHOLE_EDITION)
    then, rebuilt = json.loads(kept.read_bytes()) if kept.exists() else ("", {})
    if then == now:
        differing = {name for name, _ in rebuilt.items() ^ _digests(space.site).items()}
        yield Figure("Files in which the rebuilt site differs", len(differing), at_most=0)
    else:
        print("The site is not compared with a rebuilt one: run the rows `rebuild` and `build` together.")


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
    for alike in zip(*(list(_visit(space)) for _ in range(space.runs)), strict=True):
        yield replace(alike[0], value=median(figure.value for figure in alike))


def _visit(space: Workspace) -> Iterator[Figure]:
    """In a browser that has just started."""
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
