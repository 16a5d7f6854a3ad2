"""Puts the preview panel into the window."""

from izvod.app.preview.panel import PreviewPanel
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later


def install(bench: Workbench) -> None:
    panel = PreviewPanel(bench.tabs, bench.state, bench.tasks, bench.messages)
    bench.panels.add("preview", later("Preview"), panel, "right")
