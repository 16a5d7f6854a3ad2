"""The `izvod card` command."""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from izvod.app.cli.console import print_json, print_table, say
from izvod.app.cli.projects import (
    add_json,
    add_message,
    add_project,
    add_where,
    chosen_works,
    local_time,
    one_line,
    opened,
    positive,
)
from izvod.core import InputError
from izvod.core.i18n import later, tr, tr_plural

if TYPE_CHECKING:
    from izvod.repository import Node, Project

HELP = later("show a card and its history, or set its fields")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("paths", nargs="*", metavar="PATH", help=tr("works, books or sections"))
    add_where(parser)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="FIELD[@LANG]=VALUE",
        help=tr("repeat it for several values; an empty value removes the field"),
    )
    parser.add_argument("--history", action="store_true", help=tr("list the card's versions"))
    parser.add_argument("--version", type=positive, metavar="N", help=tr("show an earlier version of the card"))
    parser.add_argument("--restore", type=positive, metavar="N", help=tr("make an earlier version the newest"))
    add_message(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=bool(args.set or args.restore)) as project:
        whole = args.paths and not args.where
        nodes = [project.tree.subject(path) for path in args.paths] if whole else chosen_works(project, args)
        if args.set:
            _set(project, nodes, args)
        elif len(nodes) != 1:
            raise InputError(tr("Name one object. `izvod cards` writes many cards to a spreadsheet."))
        elif args.restore:
            project.cards.set(nodes[0], project.cards.get(nodes[0], number=args.restore), message=args.message)
        elif args.history:
            _history(project, nodes[0], args.json)
        else:
            _show(project, nodes[0], args)


def _set(project: "Project", nodes: "list[Node]", args: argparse.Namespace) -> None:
    values: dict[tuple[str, str], list[str]] = {}
    for setting in args.set:
        field, equals, value = setting.partition("=")
        if not equals:
            raise InputError(
                tr("“{term}” is not understood. Expected: {expected}.", term=setting, expected="FIELD=VALUE")
            )
        name, _, language = field.strip().partition("@")
        values.setdefault((project.cards.field_name(name), language), []).append(value.strip())
    with project.transaction():
        cards = project.cards.get_many(node.id for node in nodes)
        for (name, language), given in sorted(values.items()):
            cards = {one: project.cards.with_field(card, name, given, language=language) for one, card in cards.items()}
        project.cards.set_many(cards, message=args.message)
    say(tr_plural("{count} card was set.", "{count} cards were set.", count=len(cards)))


def _history(project: "Project", node: "Node", as_json: bool) -> None:
    versions = project.cards.history(node)
    if as_json:
        print_json([asdict(one) | {"card": one.card.to_json()} for one in versions])
    else:
        print_table((one.number, local_time(one.date), one.author, one_line(one.message)) for one in versions)


def _show(project: "Project", node: "Node", args: argparse.Namespace) -> None:
    own = project.cards.get(node, number=args.version)
    card = own if args.version else project.cards.effective(node)
    if args.json:
        print_json([field._asdict() | {"inherited": field not in own.fields} for field in card])
        return
    print_table(
        (
            project.profile.label(field.name) + (field.language and f" [{field.language}]"),
            one_line(field.value),
            "" if field in own.fields else tr("(inherited)"),
        )
        for field in card
    )
    say(*project.profile.problems(card, node.kind))
