"""The `izvod desktop` command."""

import argparse

from izvod.core.i18n import later

HELP = later("add Izvod to the applications menu of a Linux desktop, and print the entry's path")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are none."""


def run(args: argparse.Namespace) -> None:
    from izvod.app.desktop_entry import install_desktop_entry

    print(install_desktop_entry())
