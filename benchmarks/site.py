"""The reader's site on real editions: `python -m benchmarks.site [CORPUS]`.

Builds a project of the corpus's TEI files and its 1928 scans, checks the site, and times it beside Pagefind.
"""

import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import sync_playwright

from benchmarks.harness import IZVOD, report, run, timed
from izvod.core.i18n import set_language
from izvod.pipelines.edition import build
from izvod.pipelines.edition.site.catalog import read_catalog
from izvod.repository import Project
from tests.pipelines.edition.inspecting import broken_links, missing_words
from tests.pipelines.edition.reader import PHONE, Reader

QUERIES = ["люди", "вѣра надежда", '"белая лошадь"', "мор* NOT море", "author:чехов сад"]


def make_project(corpus: Path, folder: Path) -> None:
    run([*IZVOD, "init", folder])
    for book in sorted((corpus / "tei").iterdir()):
        files = [path for path in sorted(book.glob("*.xml")) if b"<text" in path.read_bytes()]
        run([*IZVOD, "add", folder, *files, "--book", book.name.upper()])
    scans = [path for path in sorted((corpus / "scans" / "rus-modern-1928").iterdir()) if path.suffix != ".txt"]
    run([*IZVOD, "add", folder, *scans, "--book", "SCANS"])


def measure_build(project: Project, site: Path) -> None:
    report("Build", timed(lambda: build(project, site, draft=True)), "s")
    peer = run([sys.executable, "-m", "pagefind", "--site", site / "w", "--output-path", site.with_name("pagefind")])
    report("Pagefind's indexing", peer.seconds, "s")
    (alone := site.with_name("index")).mkdir()
    ours = run([sys.executable, "-m", "benchmarks.scale.indexing", project.folder, alone])
    report("Our indexing alone", ours.seconds, "s", at_most=peer.seconds)
    work = project.tree.works()[0]
    project.texts.save(work, project.texts.read(work).replace(b"</l>", " колодец</l>".encode(), 1))
    report("Rebuild after one changed work", timed(lambda: build(project, site, draft=True)), "s", at_most=10)


def check_site(project: Project, site: Path) -> None:
    records = read_catalog(site).records()
    lost = sum(missing_words(site, one["address"], project.texts.read(one["path"])).total() for one in records)
    report("Words missing from the site", lost, at_most=0)
    report("Broken links", len(broken_links(site)), at_most=0)


def read_site(site: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with Reader(browser, site) as reader:
            report("First page", timed(lambda: reader.open("index.html")), "s", at_most=0.5)
            for query in QUERIES:
                reader.requests.clear()
                report(f"Search: {query}", timed(partial(reader.search, query)), "s", at_most=1)
                files = {Path(url2pathname(urlsplit(url).path)) for url in reader.requests}
                report("  loaded", sum(file.stat().st_size for file in files) / 1e6, "MB", at_most=2)
        findings = []
        for options in ({}, {"viewport": PHONE, "color_scheme": "dark"}):
            with Reader(browser, site, **options) as reader:
                for address in ["index.html", "indexes/title.html", *list(reader.addresses)[::12]]:
                    reader.open(address)
                    findings += [(address, finding) for finding in reader.serious_findings()]
                    findings += [(address, "scrolls sideways")] * reader.overflows()
        report("Serious accessibility findings", len(findings), at_most=0)
        for finding in findings:
            print(*finding)


def main() -> None:
    corpus = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared" / "corpus"
    set_language("en")
    with tempfile.TemporaryDirectory() as scratch:
        folder, site = Path(scratch, "project"), Path(scratch, "site")
        make_project(corpus, folder)
        with Project.open(folder) as project:
            measure_build(project, site)
            check_site(project, site)
        read_site(site)


if __name__ == "__main__":
    main()
