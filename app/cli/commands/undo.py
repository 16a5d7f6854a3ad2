"""The `izvod undo` command."""

import argparse

from izvod.app.cli.console import say
from izvod.app.cli.projects import add_project, opened, positive
from izvod.core import Refused
from izvod.core.i18n import later, tr

HELP = later("undo a replacement, a save, or a change to a tree or cards")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "change",
        nargs="?",
        type=positive,
        metavar="CHANGE",
        help=tr("its number in `izvod log`; your latest by default"),
    )


def run(args: argparse.Namespace) -> None:
    from izvod.repository.workflow.side_effects import work_lines, works_at_stake

    with opened(args, writing=True) as project:
        change = args.change or project.history.last_change()
        if change is None:
            raise Refused(tr("You have made no change that can be undone."))
        works = works_at_stake(project, change)
        undoing = project.history.revert(change)
        if works:
            say(tr("These works, whose texts were added or edited later, were withdrawn too:"), work_lines(works))
        say(tr("Change {change} is undone. To redo it, undo {undoing}.", change=change, undoing=undoing))
