"""The `izvod doctor` command."""

import argparse

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json
from izvod.core import MissingTool
from izvod.core.i18n import later, tr

HELP = later("say what is installed on this computer, what is missing and how to get it")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.app.doctor import examine

    findings = examine()
    if args.json:
        print_json(findings)
    else:
        print_table((tr("installed") if one.present else tr("MISSING"), one.purpose, one.detail) for one in findings)
    return MissingTool.exit_status if any(one.essential and not one.present for one in findings) else 0
