"""The `izvod verify-package` command."""

import argparse
from contextlib import nullcontext
from pathlib import Path

from izvod.app.cli.console import print_json, print_lines, progress_bar, say
from izvod.app.cli.projects import add_json, opened
from izvod.core.i18n import later, tr

HELP = later("check a built folder or file against its release, or a bag against its manifests")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("package", type=Path, metavar="PACKAGE", help=tr("what `izvod build` wrote, or a copy of it"))
    parser.add_argument(
        "--project", type=Path, metavar="PROJECT", help=tr("the project that built it; a bag needs none")
    )
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.edition.packages.verification import verify_package

    with opened(args) if args.project else nullcontext() as project, progress_bar() as progress:
        verdict = verify_package(args.package, project, progress)
    if args.json:
        print_json(verdict.damage)
    else:
        print_lines(verdict.damage)
    say(verdict.summary)
    return 1 if verdict.damage else 0
