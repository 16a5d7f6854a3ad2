"""The `izvod speakers` command."""

import argparse

from izvod.app.cli.console import print_json, print_table, say
from izvod.app.cli.previews import ChangePreview, add_applying
from izvod.app.cli.projects import add_path, opened
from izvod.core.i18n import later, tr

HELP = later("match the speakers of a play with its cast, and tie them with --apply")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    add_applying(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.annotation.cast import PlayCast, tie_speakers, tying_report
    from izvod.pipelines.annotation.revision import ProjectRevision, revise

    with opened(args, writing=args.apply) as project:
        path = project.tree.work(args.path).path
        data = ProjectRevision(project).read(path)
        preview = ChangePreview(args, PlayCast(data).speakers(), lambda one: one)
        rows = [(number, one, [member.description for member in one.members]) for number, one in preview.chosen.items()]
        if args.json:
            print_json(
                [
                    {"number": number, "seen": preview.code, "name": one.name, "speeches": one.speeches, "cast": cast}
                    for number, one, cast in rows
                ]
            )
        else:
            print_table((number, one.name, one.speeches, "; ".join(cast) or "?") for number, one, cast in rows)
        if args.apply:
            chosen, message = list(preview.chosen.values()), args.message or tr("Speakers tied to the cast")
            say(tying_report(revise(project, message, lambda new: tie_speakers(new, path, data, chosen)).result))
        else:
            say(preview.advice())
