"""The `izvod serve` command."""

import argparse
from contextlib import suppress
from pathlib import Path

from izvod.app.cli.console import say
from izvod.core.i18n import later, tr

HELP = later("serve a built site, with permanent identifiers and OAI-PMH")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", type=Path, metavar="SITE", help=tr("the folder of a built site, or a bag"))
    parser.add_argument(
        "--host", default="127.0.0.1", help=tr("the address to listen at; this computer alone by default")
    )
    parser.add_argument("--port", type=int, default=8000, help=tr("8000 by default; 0 takes any free port"))


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.edition.server.http_server import SiteServer

    with SiteServer(args.site, args.host or "127.0.0.1", args.port) as server, suppress(KeyboardInterrupt):
        say(*server.announcement(), tr("Press Ctrl+C to stop."))
        print(server.address, flush=True)
        server.serve_forever()
