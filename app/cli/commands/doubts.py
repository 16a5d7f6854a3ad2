"""The `izvod doubts` command."""

import argparse

from izvod.app.cli.console import print_findings, progress_bar
from izvod.app.cli.projects import add_json, add_works, chosen_works, one_line, opened
from izvod.core.i18n import later, tr

HELP = later("list the doubtful words of works, or their automatic corrections")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument("--corrections", action="store_true", help=tr("list the automatic corrections instead"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.proofing.doubts import DOUBTS
    from izvod.pipelines.proofing.proof import is_corrected, is_doubtful, stored_proofs
    from izvod.pipelines.proofing.suggestions import near_suggestions

    found, rows = [], []
    with opened(args) as project, progress_bar() as progress:
        for work, proof in stored_proofs(project, chosen_works(project, args), progress):
            for reading, spot in proof.every(is_corrected if args.corrections else is_doubtful):
                finding, (line, column) = spot.finding, proof.snapshot.position(spot.start)
                suggestions, undoing = near_suggestions(finding, proof.speller), finding.undoing
                found.append(
                    {"path": work.path, "line": line, "column": column, "page": reading.sheet.label}
                    | {"word": finding.token.text, "doubts": finding.doubts, "suggestions": suggestions}
                    | {"as_read": undoing.new if undoing else None}
                )
                cells = ["; ".join(tr(DOUBTS[doubt]) for doubt in finding.doubts), " | ".join(suggestions)]
                if args.corrections and undoing:
                    cells = [f"← {undoing.new}", undoing.why]
                rows.append([f"{work.path}:{line}:{column}", *map(one_line, [finding.token.text, *cells])])
    print_findings(args.json, found, rows)
