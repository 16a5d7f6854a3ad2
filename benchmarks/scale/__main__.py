"""Izvod on a generated edition of 100,000 works, or a tenth or a hundredth of it. Each figure is beside its target."""

import argparse
import os
import tempfile
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks.harness import calmly, flush_disk, noting_theft
from benchmarks.scale import figures
from benchmarks.scale.generating import SIZES
from benchmarks.scale.workspace import Workspace
from izvod.core.i18n import set_language

GROUPS = {
    "import": ("workspace", "generate"),
    "repository": ("operations", "measure"),
    "window": ("window", "measure"),
    "validation": ("commands", "validation"),
    "commands": ("commands", "short_commands"),
    "rebuild": ("publishing", "rebuilding"),
    "build": ("publishing", "building"),
    "reader": ("publishing", "reading"),
    "team": ("team", "measure"),
    "peers": ("peers", "measure"),
}
"""Each is imported only when it is wanted, so that one does not need the others' tools."""
_FIGURES = "figures.json"


def measure(space: Workspace, groups: list[str]) -> dict[str, figures.Figure]:
    """Run these groups of rows, and give every figure that the workspace now has."""
    space.folder.mkdir(parents=True, exist_ok=True)
    if not space.project.exists() and set(groups) - {"team"}:
        groups = [*groups, "import"]
    for group, (module, function) in GROUPS.items():
        if group in groups:
            rows = getattr(import_module(f"{__package__}.{module}"), function)
            flush_disk()
            with noting_theft():
                figures.keep(space.folder / _FIGURES, rows(space))
    return figures.load(space.folder / _FIGURES)


def _is_usual(group: str, size: str, space: Workspace) -> bool:
    return size == "tenth" if group == "peers" else group != "import" or not space.project.exists()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--size", choices=[*SIZES, "all"], default="hundredth")
    parser.add_argument("--rows", nargs="*", choices=GROUPS, help="only these groups; none gives the growth alone")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep projects and figures here, for later runs")
    parser.add_argument("--calm", action="store_true", help="repeat a group if the machine's host withheld the cores")
    args = parser.parse_args()
    set_language("en")
    with tempfile.TemporaryDirectory() as scratch:
        home = (args.keep or Path(scratch)).resolve()
        # An installed copy has its bytecode.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(home / "bytecode"))
        # Group by group, so that the figures compared for growth are taken close together in time.
        for group in [group for group in GROUPS if args.rows is None or group in args.rows]:
            for name in SIZES if args.size == "all" else [args.size]:
                space = Workspace(home / name, SIZES[name])
                if args.rows is not None or _is_usual(group, name, space):
                    print(f"\n{name}, {SIZES[name].works:,} works: {group}", flush=True)
                    once = partial(measure, space, [group])
                    if args.calm:
                        calmly(once)
                    else:
                        once()
        if args.size == "all":
            print("\nGrowth from a tenth to full size")
            for figure in figures.growth(*(figures.load(home / name / _FIGURES) for name in ("tenth", "full"))):
                figure.show()


if __name__ == "__main__":
    main()
