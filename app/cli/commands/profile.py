"""The `izvod profile` command."""

import argparse

from izvod.app.cli.console import attributes, print_json, print_table, say
from izvod.app.cli.projects import add_json, add_project, opened
from izvod.core.i18n import later, tr

HELP = later("list the fields of a project's cards, or start a profile of its own")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "--init", action="store_true", help=tr("copy the default profile into the project, for editing")
    )
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.describing.profile import start_own_profile

    with opened(args) as project:
        if args.init:
            file = start_own_profile(project.shared)
            say(tr("The project's profile is {file}. Edit it in any text editor.", file=file))
            return
        specs = project.profile.fields.values()
    if args.json:
        names = ("name", "dc", "label", "repeatable", "inherited", "words", "closed", "required")
        print_json([attributes(spec, *names) for spec in specs])
    else:
        rows = [(spec.name, spec.label, spec.dc, ", ".join(sorted(spec.required))) for spec in specs]
        print_table([(tr("Field"), tr("Label"), "Dublin Core", tr("Required for")), *rows])
