"""`izvod from-word`: the changes made in Word, as a work's next version."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_message, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("take back a work that was proofread in Word")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="SOURCE", help=tr("a project's folder, or an XML file"))
    parser.add_argument("file", type=Path, metavar="FILE", help=tr("the Word file that `izvod to-word` made"))
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=tr("for an XML file, where the result goes"))
    parser.add_argument("--force", action="store_true", help=tr("accept an XML file that has changed since the export"))
    parser.add_argument("--work", default="", metavar="PATH", help=tr("the work, if the Word file no longer names it"))
    parser.add_argument("--base", default="", metavar="V", help=tr("likewise, the version that was exported"))
    add_message(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.word.exchange import return_to_file, return_to_project

    if args.project.is_dir() == bool(args.output):
        raise InputError(tr("An XML file needs -o OUT.xml for the result; a project takes none, and stores a version."))
    if args.output:
        with progress_bar() as progress:
            outcome = return_to_file(args.project, args.file, args.output, force=args.force, progress=progress)
    else:
        with opened(args, writing=True) as project, progress_bar() as progress:
            outcome = return_to_project(
                project, args.file, path=args.work, base=args.base, message=args.message, progress=progress
            )
        print(outcome.name, outcome.version, flush=True)
    for notice in outcome.notices:
        say(notice)
    if not outcome.changed:
        say(tr("Nothing was changed in Word."))
    return 0
