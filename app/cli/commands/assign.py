"""The `izvod assign` command."""

import argparse
from contextlib import suppress
from datetime import date, datetime

from izvod.app.cli.console import say
from izvod.app.cli.projects import add_works, chosen_works, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("give works to a person, with a due date")


def _day(text: str) -> date:
    for form in ("%Y-%m-%d", "%d.%m.%Y"):
        with suppress(ValueError):
            return datetime.strptime(text, form).date()
    raise argparse.ArgumentTypeError(tr("expected a date such as 2030-01-29 or 29.01.2030"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument(
        "--to", required=True, metavar="LOGIN", help=tr("the person; an empty value takes the assignment away")
    )
    parser.add_argument("--due", type=_day, metavar="YYYY-MM-DD")


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=True) as project:
        works = chosen_works(project, args)
        project.assignments.assign(works, args.to, due=args.due)
    say(tr_plural("{count} work was assigned.", "{count} works were assigned.", count=len(works)))
