"""Finds the command, runs it, and turns every failure into a message and an exit status."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module

from izvod.app.cli import commands
from izvod.app.cli.console import say
from izvod.core import Cancelled, InputError, IzvodError
from izvod.core.files import explain
from izvod.core.i18n import tr


def command_modules() -> dict[str, str]:
    """Each command's module name, by command."""
    modules = (module.name for module in pkgutil.iter_modules(commands.__path__))
    return {name.rstrip("_").replace("_", "-"): f"{commands.__name__}.{name}" for name in modules}


def build_parser(names: Iterable[str]) -> argparse.ArgumentParser:
    """A parser that knows the named commands."""
    parser = argparse.ArgumentParser(
        prog="izvod",
        description=tr("From a scan or a Word file to a finished edition. `izvod [PROJECT or FILE]` opens the window."),
    )
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    modules = command_modules()
    for name in names:
        module = import_module(modules[name])
        subparser = subparsers.add_parser(name, help=tr(module.HELP), description=tr(module.HELP))
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader (`head`, say) has seen enough; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _report(Cancelled())
    except IzvodError as error:
        return _report(error)
    except OSError as error:
        return _report(InputError(explain(error)))


def _run(arguments: list[str]) -> int:
    modules = command_modules()
    names = arguments[:1] if arguments and arguments[0] in modules else list(modules)
    try:
        args = build_parser(names).parse_args(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    return int(args.run(args))


def _report(error: IzvodError) -> int:
    say(f"izvod: {error}")
    return error.exit_status
