"""Checking a built folder or file, such as a copy on a disc."""

from functools import partial
from pathlib import Path

from izvod.app.widgets.report_tab import ReportRow, show_report
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.pipelines.edition.packages.verification import VerificationResult, verify_package


def verify(bench: Workbench, path: Path) -> None:
    project, title = bench.project, tr("Verify a package")

    def show(verdict: VerificationResult) -> None:
        if verdict.damage:
            show_report(bench, title, verdict.summary, [ReportRow(one.item, one.message) for one in verdict.damage])
        else:
            bench.messages.inform(f"{path}\n\n{verdict.summary}")

    bench.tasks.run(title, lambda progress: verify_package(path, project, progress), show)


def choose_package(bench: Workbench) -> None:
    messages, title, picked = bench.messages, tr("Verify a package"), partial(verify, bench)
    messages.choose(
        tr("Is the package a folder, or an EPUB or PDF file?"),
        {
            tr("A folder…"): lambda: messages.pick_folder(title, picked),
            tr("A file…"): lambda: messages.pick_file(title, "EPUB, PDF (*.epub *.pdf)", picked),
        },
    )
