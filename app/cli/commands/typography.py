"""The `izvod typography` command."""

import argparse

from izvod.app.cli.console import attributes, print_json, print_table, say
from izvod.app.cli.previews import ChangePreview, add_applying
from izvod.app.cli.projects import add_path, one_line, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("preview the clean-up of a work's quotes, dashes and spaces, and make it with --apply")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    add_applying(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.proofing.changes import store, typography
    from izvod.pipelines.proofing.proof import stored_proofs

    with opened(args, writing=args.apply) as project:
        for work, proof in list(stored_proofs(project, [project.tree.work(args.path)])):
            preview = ChangePreview(args, typography(proof), lambda one: (one.before, one.old, one.new, one.after))
            chosen = preview.chosen
            rows = [
                {"number": number, "seen": preview.code, "line": proof.snapshot.line(one.offset)}
                | attributes(one, "page", "before", "old", "new", "after")
                for number, one in chosen.items()
            ]
            if args.json:
                print_json(rows)
            else:
                shown = "{before}[{old}→{new}]{after}"
                print_table(
                    (one["number"], f"{work.path}:{one['line']}", one_line(shown.format(**one))) for one in rows
                )
            if not chosen:
                say(tr("The quotes, dashes and spaces need no changes."))
            elif args.apply:
                version = store(project, work, chosen.values(), args.message or tr("Typographic clean-up"))
                say(
                    tr_plural(
                        "{count} change was made. The new version is {version}.",
                        "{count} changes were made. The new version is {version}.",
                        count=len(chosen),
                        version=version,
                    )
                )
            else:
                say(preview.advice())
