"""The `izvod cite` command."""

import argparse
import sys

from izvod.app.cli.console import print_json, print_table, say
from izvod.app.cli.projects import add_json
from izvod.core.i18n import later, tr

HELP = later("read a GOST bibliographic description into the fields of a card")
ALWAYS_GIVEN = ("author", "title", "place", "publisher", "year", "pages")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", metavar="TEXT", help=tr("the description, in quotes; - reads standard input"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.describing.bibliography.citation import format_description
    from izvod.repository.describing.bibliography.gost import parse_description
    from izvod.repository.describing.profile import load_profile

    card = parse_description(_standard_input() if args.text == "-" else args.text)
    if args.json:
        fields = {name: "; ".join(card.values(name)) for name in (*ALWAYS_GIVEN, *card.names())}
        print_json(fields | {"formatted": format_description(card), "card": card.to_json()})
    else:
        profile = load_profile()
        print_table((profile.label(one.name), one.value) for one in card if one.name != "citation")
        print(f"\n{format_description(card)}")


def _standard_input() -> str:
    from izvod.core.decoding import decode_text

    decoded = decode_text(sys.stdin.buffer.read(), tr("Standard input"))
    if decoded.warning:
        say(decoded.warning)
    return decoded.text
