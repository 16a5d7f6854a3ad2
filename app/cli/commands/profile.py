"""The `izvod profile` command."""

import argparse

from izvod.app.cli.console import print_json, print_table, say
from izvod.app.cli.projects import add_json, add_project, opened
from izvod.core.i18n import later, tr

HELP = later("list the fields of a project's cards, or start a profile of its own")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "--init", action="store_true", help=tr("copy the default profile into the project, for editing")
    )
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.repository.describing.profile import start_own_profile

    with opened(args) as project:
        if args.init:
            say(
                tr(
                    "The project's profile is {file}. Edit it in any text editor.",
                    file=start_own_profile(project.shared),
                )
            )
            return 0
        specs = project.profile.fields.values()
    if args.json:
        plain = ("name", "dc", "label", "repeatable", "inherited", "words", "closed")
        print_json(
            [{name: getattr(spec, name) for name in plain} | {"required": sorted(spec.required)} for spec in specs]
        )
    else:
        rows = [(spec.name, spec.label, spec.dc, ", ".join(sorted(spec.required))) for spec in specs]
        print_table([(tr("Field"), tr("Label"), "Dublin Core", tr("Required for")), *rows])
    return 0
