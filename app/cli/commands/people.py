"""The `izvod people` command."""

import argparse

from izvod.app.cli.console import print_json, print_table, say
from izvod.app.cli.projects import add_json, add_project, add_roles, ask_password, one_line, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("list people, add one, or change their roles")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--add", metavar="LOGIN", help=tr("add a person"))
    action.add_argument("--change", metavar="LOGIN", help=tr("change a person's name, roles or password"))
    action.add_argument("--deactivate", metavar="LOGIN", help=tr("end a person's access; their history stays"))
    action.add_argument("--activate", metavar="LOGIN", help=tr("give it back"))
    parser.add_argument("--name", help=tr("the person's full name"))
    add_roles(parser)
    parser.add_argument(
        "--ask-password", action="store_true", help=tr("in a team: make the database login, or set its password")
    )
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.workflow.side_effects import second_reader_notice, work_lines
    from izvod.repository.workflow.stage_roles import role_names

    if (args.name is not None or args.role or args.ask_password) and not (args.add or args.change):
        raise InputError(tr("--name, --role and --ask-password go with --add or --change."))
    with opened(args) as project:
        password = ask_password() if args.ask_password and project.is_team else ""
        was_alone = project.people.is_alone()
        works = project.assignments.my_work(args.deactivate) if args.deactivate else []
        if args.add:
            project.people.add(args.add, name=args.name or "", roles=args.role or (), password=password)
        elif args.change:
            project.people.update(args.change, name=args.name, roles=args.role, password=password)
        elif args.deactivate or args.activate:
            project.people.update(args.deactivate or args.activate, active=bool(args.activate))
        if works:
            told = tr(
                "“{login}” had these works. Give them to someone else with `izvod assign`.", login=args.deactivate
            )
            say(told, work_lines(works))
        if notice := second_reader_notice(project, was_alone):
            say(notice)
        people = project.people.all()
    if args.json:
        print_json(people)
    else:
        print_table(
            (one.login, one_line(one.name), role_names(one.roles), "" if one.active else tr("deactivated"))
            for one in people
        )
