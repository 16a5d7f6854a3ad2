"""The `izvod macro` command."""

import argparse

from izvod.app.cli.console import print_lines, print_table, progress_bar, say
from izvod.app.cli.projects import add_project, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr
from izvod.core.phrasing import unknown_choice

HELP = later("run a macro on a project's works and print those it changed; with no name, list the macros")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("name", nargs="?", metavar="MACRO", help=tr("the macro's file name, without .py"))
    parser.add_argument("--where", default="", metavar="QUERY", help=tr("only the works that match"))
    parser.add_argument("--trust", action="store_true", help=tr("trust this macro of the project, as it is now"))


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.macros.library import find_macros, trust
    from izvod.pipelines.macros.runner import run_on_works, withheld_by_macro

    with opened(args, writing=bool(args.name)) as project, progress_bar() as progress:
        macros = find_macros(project.shared)
        if not args.name:
            print_table((one.name, one.title, "" if one.trusted else tr("not trusted")) for one in macros.values())
            return
        if args.name not in macros:
            raise InputError(unknown_choice(args.name, macros))
        if args.trust:
            trust(macros[args.name])
        outcome = run_on_works(macros[args.name], project, project.selections.select(args.where), progress)
    print_lines(outcome.paths)
    if outcome.withheld:
        say(withheld_by_macro(outcome.withheld))
    if outcome.change is None:
        say(tr("The macro changed nothing."))
    else:
        say(tr("To take it back: izvod undo {project} {change}", project=args.project, change=outcome.change))
