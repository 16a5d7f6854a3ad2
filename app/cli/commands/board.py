"""The `izvod board` command."""

import argparse
from pathlib import Path

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_project, add_where, one_line, opened
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr

HELP = later("count works by stage, book and person")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add_where(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE", help=tr("write it for a spreadsheet"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.workflow.board_table import board_csv, board_table

    with opened(args) as project:
        board = project.assignments.board(args.where)
        if args.csv:
            write_atomically(args.csv, board_csv(board, project))
        elif args.json:
            print_json(board)
        else:
            print_table([one_line(str(cell)) for cell in row] for row in board_table(board, project))
