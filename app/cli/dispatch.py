"""Finds the command, runs it, and turns every failure into a message and an exit status."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path

from izvod.app import preferences
from izvod.app.cli import commands
from izvod.app.cli.console import say
from izvod.app.cli.usage import ShowVersion, translate_argparse
from izvod.core import Cancelled, InputError, IzvodError
from izvod.core.files import explain
from izvod.core.i18n import set_language, tr


def command_modules() -> dict[str, str]:
    """Each command's module name, by command."""
    modules = (module.name for module in pkgutil.iter_modules(commands.__path__))
    return {name.rstrip("_").replace("_", "-"): f"{commands.__name__}.{name}" for name in modules}


def build_parser(names: Iterable[str]) -> argparse.ArgumentParser:
    """A parser that knows the named commands."""
    translate_argparse()
    # A script that shortened an option would break as soon as another option came to start in the same way.
    parser = argparse.ArgumentParser(
        prog="izvod",
        description=tr("From a scan or a Word file to a finished edition. `izvod [PROJECT or FILE]` opens the window."),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=ShowVersion, nargs=0, help=tr("show the version and exit"))
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    modules = command_modules()
    for name in names:
        module = import_module(modules[name])
        subparser = subparsers.add_parser(name, help=tr(module.HELP), description=tr(module.HELP), allow_abbrev=False)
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
    except Exception as error:
        if os.environ.get("IZVOD_TRACEBACK"):
            raise
        from izvod.app.fault_log import describe_fault

        return _report(IzvodError(describe_fault(error)))


def _run(arguments: list[str]) -> int:
    if not os.environ.get("IZVOD_LANGUAGE"):
        set_language(preferences.load()[0]["language"])
    modules = command_modules()
    if not arguments or (arguments[0] not in modules and not arguments[0].startswith("-")):
        arguments = ["open", *_checked_as_path(arguments, modules)]
    names = arguments[:1] if arguments[0] in modules else list(modules)
    try:
        args = build_parser(names).parse_args(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    return int(args.run(args))


def _checked_as_path(arguments: list[str], known: Iterable[str]) -> list[str]:
    """What is neither a command nor a path is most likely a mistyped command."""
    if arguments and not Path(arguments[0]).exists():
        from difflib import get_close_matches

        nearest = get_close_matches(arguments[0], list(known), n=1)
        advice = tr("Did you mean “{name}”?", name=nearest[0]) if nearest else tr("`izvod --help` lists the commands.")
        raise InputError(tr("“{name}” is no command, file or folder. {advice}", name=arguments[0], advice=advice))
    return arguments


def _report(error: IzvodError) -> int:
    say(f"izvod: {error}")
    return error.exit_status
