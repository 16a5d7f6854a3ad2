"""Loads the editor's slow parts in the background, so that the first text opens quickly."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from izvod.app.window.workbench import Workbench
from izvod.dtd.grammar import Grammar, grammar_for, load_grammar
from izvod.dtd.markup import skeleton
from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.widget.markup_editor import MarkupEditor

if TYPE_CHECKING:
    from izvod.repository import Project

_SETTLED_MILLISECONDS = 700


def keep_warm(bench: Workbench) -> None:
    def warm() -> None:
        # If the project's DTD is faulty, validation will say so.
        bench.tasks.latest(warm, partial(_load, bench.state.project), _draw_unseen, lambda _: None)

    timer = QTimer(bench.window, singleShot=True, interval=_SETTLED_MILLISECONDS)
    timer.timeout.connect(warm)
    bench.state.opened.connect(timer.start)
    timer.start()


def _load(project: Project | None) -> Grammar:
    for module in ("validator", "app.preview.renderer"):
        import_module(f"izvod.{module}")
    if project:
        grammar_for("", project.checks.rules().sources)
    return load_grammar()


def _draw_unseen(grammar: Grammar) -> None:
    """The first editor loads its fonts, and Qt's classes, which takes longer than opening a work."""
    editor = MarkupEditor(grammar)
    editor.load(skeleton("Ѣ").encode(), "\n")
    editor.draw(Appearance(), ViewMode.MARKUP)
    editor.grab()
    editor.deleteLater()
