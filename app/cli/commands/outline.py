"""The `izvod outline` command."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import attributes, print_json, progress_bar, say
from izvod.app.cli.projects import add_json, add_project, one_line, opened
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.repository.describing import Profile
    from izvod.repository.describing.sketches.importer import ImportPlan

HELP = later("preview or import a tree and cards from an outline, Excel, CSV, TLT, MARC or a list of GOST descriptions")
_MARKS = {"add": "+", "change": "~", "keep": " "}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help=tr("the file to read"))
    parser.add_argument("--apply", action="store_true", help=tr("make the changes; without it they are only shown"))
    parser.add_argument("--into", default="/", metavar="PATH", help=tr("the section or book that new nodes go under"))
    parser.add_argument(
        "--format", choices=("outline", "csv", "tlt", "gost", "marc"), help=tr("by default, found from the file")
    )
    parser.add_argument("--encoding", help=tr("by default, found from the file"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.describing.sketches.formats import read_sketch
    from izvod.repository.describing.sketches.importer import apply, preview

    with opened(args, writing=args.apply) as project:
        sketch = read_sketch(args.file, project.profile, args.format or "", args.encoding)
        with progress_bar() as progress:
            plan = (apply if args.apply else preview)(project, sketch, args.into, progress)
        if args.json:
            _print_json(plan)
        else:
            _print(plan, project.profile)
    say(*plan.warnings)
    say(plan.summary() if args.apply else f"{plan.summary()} {tr('This is a preview: add --apply to import.')}")


def _print(plan: "ImportPlan", profile: "Profile") -> None:
    from izvod.repository.describing.card import joined

    for step in plan.steps:
        indent = "  " * step.depth
        print(f"{_MARKS[step.action]} {indent}{one_line(step.title)}  [{step.kind} {step.path}]")
        for name, before, after in step.changes:
            if step.action == "change":
                old, new = (one_line(joined(fields)) or "—" for fields in (before, after))
                print(f"  {indent}    {profile.label(name)}: {old} → {new}")
            elif name != "citation" and (name != "title" or len(after) > 1):
                print(f"  {indent}    {profile.label(name)}: {one_line(joined(after))}")


def _print_json(plan: "ImportPlan") -> None:
    from izvod.repository.describing import Card

    print_json(
        [
            attributes(step, "action", "path", "kind", "depth", "title")
            | {
                "changes": {
                    name: {"before": Card(old).to_json(), "after": Card(new).to_json()}
                    for name, old, new in step.changes
                }
            }
            for step in plan.steps
        ]
    )
