"""The argument parsers: one for each command, and one for `izvod --help` and `izvod --version`."""

import argparse
import pkgutil
import shutil
import textwrap
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from izvod.app.cli import commands
from izvod.app.cli.overview import GROUPS, example
from izvod.app.cli.usage import ShowVersion, translate_argparse
from izvod.core.i18n import tr


@cache
def command_modules() -> dict[str, str]:
    """Each command's module name, by command."""
    modules = (module.name for module in pkgutil.iter_modules(commands.__path__))
    return {name.rstrip("_").replace("_", "-"): f"{commands.__name__}.{name}" for name in modules}


def summary(command: str) -> str:
    """What the command does, in a line."""
    return tr(import_module(command_modules()[command]).HELP)


def command_parser(command: str) -> argparse.ArgumentParser:
    module = import_module(command_modules()[command])
    parser = _parser(f"izvod {command}", summary(command), f"{tr('Example:')}\n  {example(command)}")
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    return parser


def parse_command(command: str, arguments: Sequence[str]) -> argparse.Namespace:
    """The command's arguments, whose options may stand anywhere among the rest."""
    parser = command_parser(command)
    # Intermixed parsing comes second, since it loses a `--` that stands before the first positional argument.
    args, left_over = parser.parse_known_args(arguments)
    return parser.parse_intermixed_args(arguments) if left_over else args


def main_parser() -> argparse.ArgumentParser:
    """The parser of a command line that begins with an option."""
    parser = _parser(
        "izvod",
        tr("From a scan or a Word file to a finished edition. `izvod [PROJECT or FILE]` opens the window."),
        _command_list(),
    )
    parser.usage = "izvod [-h] [--version] COMMAND ..."
    parser.add_argument("--version", action=ShowVersion, nargs=0, help=tr("show the version and exit"))
    return parser


def _parser(program: str, description: str, epilog: str) -> argparse.ArgumentParser:
    translate_argparse()
    # A script that shortened an option would break as soon as another option came to start in the same way.
    return argparse.ArgumentParser(
        prog=program,
        description=_wrapped(description),
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def _command_list() -> str:
    column = max(map(len, command_modules())) + 2
    lines = []
    for title, group in GROUPS.items():
        lines += [f"{tr(title)}:", *(_wrapped(summary(name), f"  {name:{column}}") for name in group), ""]
    return "\n".join([*lines, _wrapped(tr("`izvod COMMAND --help` explains a command and gives an example."))])


def _wrapped(text: str, label: str = "") -> str:
    width = max(shutil.get_terminal_size().columns - 2, 40)
    return textwrap.fill(text, width, initial_indent=label, subsequent_indent=" " * len(label))
