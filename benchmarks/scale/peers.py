"""Our site beside pandoc, called once for each work, and Pagefind. The targets are for 10,000 works.

Each is timed as a whole process.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from html import escape
from pathlib import Path
from statistics import median

import pypandoc

from benchmarks.harness import flush_disk, run, timed
from benchmarks.scale.figures import Figure
from benchmarks.scale.publishing import build_from_nothing
from benchmarks.scale.workspace import Workspace
from izvod.dtd.parser import parse
from izvod.pipelines.render.pieces import join, render
from izvod.repository import Project


def _write_html(project: Project, folder: Path) -> list[Path]:
    """Each work's text alone, as pandoc's input."""
    folder.mkdir(parents=True)
    for work, data in project.texts.read_many(project.tree.works()):
        head = f'<html lang="ru"><head><meta charset="utf-8"/><title>{escape(work.title)}</title></head>'
        (folder / f"{work.id}.html").write_text(f"{head}<body>{join(render(parse(data)))}</body></html>", "utf-8")
    return sorted(folder.iterdir())


def _convert(pandoc: str, site: Path, source: Path) -> None:
    subprocess.run([pandoc, "-s", "--quiet", "-f", "html", "-t", "html5", "-o", site / source.name, source], check=True)


def _indexing(output: Path, *module_and_arguments: str | Path) -> float:
    shutil.rmtree(output, ignore_errors=True)
    flush_disk()
    return run([sys.executable, "-m", *module_and_arguments]).seconds


def measure(space: Workspace) -> Iterator[Figure]:
    folder = space.folder / "peers"
    shutil.rmtree(folder, ignore_errors=True)
    ours = build_from_nothing(space).seconds
    yield Figure("Side by side: our whole build", ours, "s")

    with Project.open(space.project) as project:
        sources = _write_html(project, folder / "html")
    theirs = folder / "theirs"
    theirs.mkdir()
    # Our build uses every core, so pandoc gets them all too.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pandoc = timed(lambda: list(pool.map(partial(_convert, pypandoc.get_pandoc_path(), theirs), sources)))
    yield Figure(f"Side by side: pandoc {pypandoc.get_pandoc_version()}", pandoc, "s")
    turns = [
        (
            _indexing(folder / "ours", "benchmarks.scale.indexing", space.project, folder / "ours"),
            _indexing(theirs / "pagefind", "pagefind", "--site", theirs),
        )
        for _ in range(space.runs)
    ]
    indexing, pagefind = map(median, zip(*turns, strict=True))
    yield Figure("Side by side: Pagefind", pagefind, "s")
    yield Figure("Side by side: our build, as a share of both", ours / (pandoc + pagefind), at_most=0.2)
    yield Figure("Side by side: our search indexing", indexing, "s", at_most=round(pagefind, 1))
