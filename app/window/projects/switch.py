"""Leaving the open project for another, without losing a text or cutting a task short."""

from __future__ import annotations

from typing import TYPE_CHECKING

from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Project


def require_no_task(bench: Workbench) -> None:
    if running := bench.tasks.running:
        raise Refused(tr("“{task}” is still running. Wait for it, or cancel it, and try again.", task=running[0].label))


def switch_to(bench: Workbench, project: Project | None) -> None:
    """For a project that has opened already: one that fails to open then costs no tab."""
    bench.tabs.resolve_unsaved(bench.tabs.all(), lambda: bench.state.open(project))
