"""The `izvod import` command."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_project, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("bring in an exported project, a bag, a DSpace archive or a TLT edition")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("folder", type=Path, metavar="DIR", help=tr("its folder, a ZIP file of it, or the .tlt file"))


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.edition.importing.packages import import_folder

    with opened(args, writing=True) as project, progress_bar() as progress:
        imported = import_folder(project, args.folder, progress)
    say(*imported.notices)
    say(tr_plural("{count} work was imported.", "{count} works were imported.", count=imported.works))
