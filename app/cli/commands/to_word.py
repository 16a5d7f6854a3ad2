"""The `izvod to-word` command."""

import argparse
from pathlib import Path

from izvod.app.cli.console import say
from izvod.app.cli.projects import opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("write a work as DOCX or RTF, to be proofread in Word")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="SOURCE", help=tr("a project's folder, or an XML file"))
    parser.add_argument("path", nargs="?", metavar="PATH", help=tr("in a project, the work: BOOK/NAME"))
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=tr("a .docx or .rtf file"))
    parser.add_argument("--version", default="", metavar="V", help=tr("an earlier version of the work"))
    parser.add_argument(
        "--dry-run", action="store_true", help=tr("only say what cannot be seen or changed in Word; write nothing")
    )


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.word.exchange import file_markup, work_markup
    from izvod.pipelines.word.round_trip.conversion import WorkMarkup, limits_of, to_word

    def export(markup: WorkMarkup) -> None:
        say(*limits_of(markup))
        if not args.dry_run:
            to_word(markup, args.output)

    if args.path:
        with opened(args) as project:
            export(work_markup(project, args.path, args.version))
    elif args.project.is_dir() or args.version:
        raise InputError(tr("Name the work after the project: izvod to-word PROJECT BOOK/NAME -o OUT.docx"))
    else:
        export(file_markup(args.project))
