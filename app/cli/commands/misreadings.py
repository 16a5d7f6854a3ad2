"""The `izvod misreadings` command."""

import argparse

from izvod.app.cli.console import attributes, print_json, print_table, progress_bar, say
from izvod.app.cli.previews import ChangePreview, add_applying
from izvod.app.cli.projects import add_works, chosen_works, one_line, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr, tr_plural

HELP = later("preview corrections of a book's habitual misreadings, such as п for н, and make them with --apply")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument("--unsure", action="store_true", help=tr("also the corrections that Izvod is unsure of"))
    parser.add_argument("--places", action="store_true", help=tr("list and number every place, not every word"))
    add_applying(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.proofing.book_corrections import misread_words
    from izvod.pipelines.proofing.changes import store_many
    from izvod.pipelines.proofing.proof import stored_proofs

    if args.apply and not args.seen:
        raise InputError(tr("These corrections are guesses. Read their preview, then add --seen and the code it gave."))
    with opened(args, writing=args.apply) as project:
        with progress_bar() as progress:
            works = dict(stored_proofs(project, chosen_works(project, args), progress))
            proofs = {work.path: proof for work, proof in works.items()}
            words = misread_words(proofs, progress)
        offers = []
        for word in words:
            places = [place for place in word.places if place.change.advised or args.unsure]
            groups = [[place] for place in places] if args.places else [places]
            offers += [(word.misreading, group) for group in groups if group]
        preview = ChangePreview(
            args, offers, lambda offer: [(path, one.before, one.old, one.new, one.after) for path, one in offer[1]]
        )
        rows = [
            {"number": number, "seen": preview.code, "count": len(group), "why": misreading.why}
            | {"sure": group[0].change.advised, "path": group[0].path}
            | {"line": proofs[group[0].path].snapshot.line(group[0].change.offset)}
            | attributes(group[0].change, "page", "before", "old", "new", "after")
            for number, (misreading, group) in preview.chosen.items()
        ]
        if args.json:
            print_json(rows)
        elif not args.apply:
            cells = ("{number}", "{count}×", "{old} → {new}{mark}", "{path}:{line}", "{before}[{old}]{after}")
            print_table(
                [one_line(cell.format(**row, mark="" if row["sure"] else " ?")) for cell in cells] for row in rows
            )
        chosen = [place for _, group in preview.chosen.values() for place in group]
        if not chosen:
            say(tr("No habitual misreadings were found."))
        elif args.apply:
            changes = {work: [one for path, one in chosen if path == work.path] for work in works}
            store_many(project, changes, args.message or tr("Habitual misreadings corrected"))
            say(tr_plural("{count} correction was made.", "{count} corrections were made.", count=len(chosen)))
        else:
            say(preview.advice())
