"""The parts of usage messages that argparse writes by itself."""

import argparse

from izvod.core.i18n import later, tr

# The keys by which argparse asks for its own phrases. They are listed here to be translated with the rest.
_PHRASES = (
    later("usage: "),
    later("positional arguments"),
    later("options"),
    later("show this help message and exit"),
    later("%(prog)s: error: %(message)s\n"),
    later("argument %(argument_name)s: %(message)s"),
    later("the following arguments are required: %s"),
    later("one of the arguments %s is required"),
    later("unrecognized arguments: %s"),
    later("not allowed with argument %s"),
    later("expected one argument"),
    later("expected at least one argument"),
    later("invalid %(type)s value: %(value)r"),
    later("invalid choice: %(value)r (choose from %(choices)s)"),
)


def translate_argparse() -> None:
    """Python ships no Russian for argparse, and gettext's global domain is not ours to take."""
    vars(argparse)["_"] = lambda phrase: tr(phrase) if phrase in _PHRASES else phrase


class ShowVersion(argparse.Action):
    """The action of `--version`.

    Unlike argparse's own action, it looks the version up only when asked, which is slow.
    """

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"Izvod {version('izvod')}")
        parser.exit()
