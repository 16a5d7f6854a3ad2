"""The `izvod names` command."""

import argparse
from typing import TYPE_CHECKING

from izvod.app.cli.console import attributes, print_json, print_table, progress_bar, say
from izvod.app.cli.previews import ChangePreview, add_applying
from izvod.app.cli.projects import add_path, opened
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.annotation.proposals import NameProposal

HELP = later("propose a work's persons, places and titles for the registers, and mark them with --apply")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("--doubtful", action="store_true", help=tr("with --apply, mark the doubtful names too"))
    add_applying(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.core.phrasing import listing
    from izvod.pipelines.annotation.proposals import mark_names, marking_report, propose_names
    from izvod.pipelines.annotation.revision import ProjectRevision, revise

    with opened(args, writing=args.apply) as project:
        path, revision = project.tree.work(args.path).path, ProjectRevision(project)
        with progress_bar() as progress:
            proposals = propose_names(revision, path, progress)
        preview = ChangePreview(args, proposals, lambda one: (one.headword, one.mentions))
        if args.json:
            print_json([{"number": number, "seen": preview.code} | _row(one) for number, one in preview.chosen.items()])
        else:
            print_table(
                (number, one.kind, one.headword, len(one.mentions), f"{listing(one.written, 4)}  {one.doubt}")
                for number, one in preview.chosen.items()
            )
        if not proposals:
            say(tr("No unmarked names were found."))
        elif args.apply:
            accepted, data = (
                [one for one in preview.chosen.values() if args.doubtful or not one.doubt],
                revision.read(path),
            )
            message = args.message or tr("Names marked")
            say(marking_report(*revise(project, message, lambda new: mark_names(new, path, data, accepted)).result))
        else:
            say(preview.advice())


def _row(proposal: "NameProposal") -> dict[str, object]:
    mentions = [attributes(one, "start", "end", "before", "words", "after") for one in proposal.mentions]
    entry = str(proposal.held.target) if proposal.held else ""
    return attributes(proposal, "kind", "headword", "forms", "doubt") | {"entry": entry, "mentions": mentions}
