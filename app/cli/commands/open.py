"""The `izvod open` command."""

import argparse
from pathlib import Path

from izvod.core import MissingTool
from izvod.core.files import check_input
from izvod.core.i18n import later, tr
from izvod.core.system import has_display

HELP = later("open the window, on a project or an XML file; the word “open” may be left out")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, nargs="?", metavar="PROJECT|FILE", help=tr("by default, what was open last"))


def run(args: argparse.Namespace) -> int:
    path: Path | None = args.path
    if path and path.name == "izvod.toml":
        path = path.parent
    if path and path.is_dir():
        _check_project(path)
    elif path:
        check_input(path)
    if not has_display():
        raise MissingTool(tr("There is no display for the window. Run Izvod on a desktop, or see `izvod --help`."))
    try:
        from izvod.app.window.startup import run as run_window
    except ImportError as error:
        raise MissingTool(
            tr("The window cannot start: {cause}. `izvod doctor` says what to install.", cause=error)
        ) from error
    return run_window(path)


def _check_project(folder: Path) -> None:
    from izvod.repository import Project, is_project

    if not is_project(folder):
        # Opening it raises the repository's own explanation.
        Project.open(folder).close()
