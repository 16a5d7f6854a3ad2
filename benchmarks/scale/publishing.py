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
from benchmarks.scale.commands import change_one_work, move_a_book
from benchmarks.scale.figures import ONE_OBJECT, WHOLE_EDITION, Figure
from benchmarks.scale.generating import ARCHIVE, work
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


_BROAD = ['"он был"', "он был", '"что он"', '"дом и"', '"в то время"', "по*", "при*"]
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
        path = space.size.path(space.size.works - 7)
        title = Prose(uuid.uuid4()).title()
        project.cards.set(path, project.cards.get(path).with_values("title", title))


def _move_one_work(space: Workspace) -> None:
    """To the top of the archive, which shifts every page of its contents."""
    with Project.open(space.project) as project:
        project.tree.move(project.tree.children("B1")[-1], ARCHIVE, index=0)


def _add_one_work(space: Workspace) -> None:
    with Project.open(space.project) as project:
        project.bulk.add("B2", [replace(work(space.size, 7), name=uuid.uuid4().hex)])


def _withdraw_one_work(space: Workspace) -> None:
    with Project.open(space.project) as project:
        project.tree.withdraw(project.tree.children("B2")[-1])


def _change_a_book(space: Workspace) -> None:
    with Project.open(space.project) as project:
        project.cards.set("B3", project.cards.get("B3").with_values("title", Prose(uuid.uuid4()).title()))


def _move_a_section(space: Workspace) -> None:
    with Project.open(space.project) as project:
        project.tree.move(project.tree.children("/")[1], "/", index=0)


_CHANGES = {
    "one changed work": change_one_work,
    "one changed title": _change_one_card,
    "a work is moved": _move_one_work,
    "a work is added": _add_one_work,
    "a work is withdrawn": _withdraw_one_work,
    "a book is retitled": _change_a_book,
    "a book is moved": move_a_book,
    "a section is moved": _move_a_section,
}


def _state(space: Workspace) -> str:
    """Of the project and of the code."""
    with Project.open(space.project) as project:
        return f"{project.uid} {project.changes.counter()} {maker()}"


def _digests(site: Path) -> dict[str, str]:
    return {path.relative_to(site).as_posix(): file_digest(path) for path in site.rglob("*") if path.is_file()}


def rebuilding(space: Workspace) -> Iterator[Figure]:
    """Each figure is the median of a few changes. The digests of the last site are kept for `building`."""
    _build(space)
    for name, change in _CHANGES.items():
        cost = space.cost_after(change, _build)
        yield Figure(f"Rebuild after {name}", cost.seconds, "s", 10, growth=ONE_OBJECT)
        yield Figure(f"Rebuild after {name}, memory", cost.megabytes, "MB", growth=ONE_OBJECT)
    (space.folder / _REBUILT).write_text(json.dumps([_state(space), _digests(space.site)]), encoding="utf-8")


def building(space: Workspace) -> Iterator[Figure]:
    """If nothing has changed since `rebuilding`, this is also the site that the rebuilt one is compared with."""
    kept, now = space.folder / _REBUILT, _state(space)
    whole = build_from_nothing(space)
    yield Figure("Build the site with its search", whole.seconds, "s", 150, growth=WHOLE_EDITION)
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
            for query in [*queries(), *_BROAD]:
                reader.search(query)
                yield Figure(f"Reader's search: {query}", _shown(reader), "s", 1, growth=WHOLE_EDITION)
                yield Figure(f"Reader's search: {query}, loaded", _loaded(reader), "MB", 2, growth=WHOLE_EDITION)
