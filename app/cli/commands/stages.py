"""The `izvod stages` command."""

import argparse
from dataclasses import asdict

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_project, add_roles, one_line, opened, positive
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("list the stages, or name the roles that may bring a work to one")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--restrict", type=positive, metavar="N", help=tr("keep this stage for the roles given"))
    action.add_argument("--open", type=positive, metavar="N", help=tr("open this stage to everyone"))
    add_roles(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.workflow.stage_roles import role_names

    if bool(args.restrict) != bool(args.role):
        raise InputError(tr("--restrict and --role go together."))
    with opened(args) as project:
        if number := args.restrict or args.open:
            project.stages.set_roles(number, args.role or ())
        roles = project.stages.roles()
        stages = {stage: roles.get(stage.number, frozenset()) for stage in project.settings.stages}
    if args.json:
        print_json([asdict(stage) | {"roles": allowed} for stage, allowed in stages.items()])
    else:
        print_table(
            (str(stage.number), one_line(stage.label), role_names(allowed) or tr("Everyone"), ", ".join(stage.gates))
            for stage, allowed in stages.items()
        )
