"""Checking a built folder or file, such as a copy on a disc."""

from pathlib import Path

from izvod.app.parts.live import project_of
from izvod.app.parts.report import Finding, show_report
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.pipelines.edition.packages.verifying import Verdict, verify_package


def choose_package(bench: Workbench) -> None:
    project, messages, title = project_of(bench), bench.messages, tr("Verify a package")

    def show(verdict: Verdict) -> None:
        if verdict.damage:
            show_report(bench, title, verdict.summary, [Finding(one.item, one.message) for one in verdict.damage])
        else:
            messages.inform(verdict.summary)

    def verify(path: Path) -> None:
        bench.tasks.run(title, lambda progress: verify_package(path, project, progress), show)

    messages.choose(
        tr("Is the package a folder, or an EPUB or PDF file?"),
        {
            tr("A folder…"): lambda: messages.pick_folder(title, verify),
            tr("A file…"): lambda: messages.pick_file(title, "EPUB, PDF (*.epub *.pdf)", verify),
        },
    )
