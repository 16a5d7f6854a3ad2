"""Finds the command, runs it, and turns every failure into a message and an exit status."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from izvod.app import preferences
from izvod.app.cli.console import say
from izvod.app.cli.parsers import command_modules, main_parser, parse_command
from izvod.core import Cancelled, InputError, IzvodError
from izvod.core.files import user_error
from izvod.core.i18n import set_language, tr
from izvod.core.library_threads import start_without_library_threads


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and give its exit status."""
    start_without_library_threads()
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
    except Exception as error:
        if shown := user_error(error):
            return _report(shown)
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
    try:
        if arguments[0] not in modules:
            parser = main_parser()
            parser.parse_known_args(arguments)
            parser.error(tr("Name a command first. `izvod --help` lists the commands."))
        args = parse_command(arguments[0], arguments[1:])
    except SystemExit as stop:
        return int(stop.code or 0)
    return int(args.run(args) or 0)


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
