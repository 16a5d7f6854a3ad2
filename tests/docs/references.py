"""The manual's generated pages. To renew them: `python -m tests.docs.references`."""

import argparse
import os
import tempfile
from pathlib import Path

from izvod.app.cli.overview import GROUPS, example
from izvod.app.cli.parsers import command_parser, summary
from izvod.app.window.commands.menus import MENUS
from izvod.validator.codes import CODES, Layer
from tests.docs.interface import python_page

DOCS = Path(__file__).parents[2] / "docs"
NOTE = "<!-- Generated: python -m tests.docs.references -->\n"


def cell(text):
    return text.replace("|", "\\|").replace("<", "&lt;")


def commands_page():
    lines = [
        "# The command line\n",
        "`izvod [PROJECT or FILE]` opens the window. Results go to standard output; messages and progress to standard",
        "error. The exit status is 0 when done, 1 when problems were found or a step was refused, 2 for bad input or",
        "usage, and 3 when the trouble is the computer's: a missing program, a full disk, a lack of memory or of",
        "permission, or a server that is down. Options may stand anywhere after the command's name.\n",
    ]
    for title, group in GROUPS.items():
        lines.append(f"## {title}\n")
        for name in group:
            lines += command_section(name)
    return NOTE + "\n".join(lines)


def command_section(name):
    parser, purpose = command_parser(name), summary(name)
    usage = " ".join(parser.format_usage().split()[1:]).replace(" [-h]", "")
    lines = [f"### {name}\n", f"{purpose[0].upper()}{cell(purpose[1:])}.\n", f"`{usage}`\n"]
    described = [one for one in parser._actions[1:] if one.help and one.help != argparse.SUPPRESS]
    for action in described:
        names = ", ".join(action.option_strings) or action.metavar or action.dest
        lines.append(f"- `{names}`: {cell(action.help % vars(action))}")
    return [*lines, *[""] * bool(described), f"Example: `{example(name)}`\n"]


def keys_page(commands):
    lines = [
        "# Menus and keys\n",
        "Keys work under a Russian keyboard layout too. A command's name is what [settings](settings.md) call it.\n",
    ]
    for menu, title in (MENUS | {"": "Only on keys and in the palette"}).items():
        if members := sorted((one for one in commands if one.menu == menu), key=lambda one: one.group):
            lines += [f"## {title}\n", "| Command | Keys | Name |", "|---|---|---|"]
            for one in members:
                label = " › ".join(filter(None, (one.submenu, one.title)))
                lines.append(f"| {cell(label)} | {cell(', '.join(one.keys))} | `{one.id}` |")
            lines.append("")
    return NOTE + "\n".join(lines)


def problems_page():
    lines = [
        "# Problem codes\n",
        "Every problem has a code that never changes its meaning. An *error* holds a work at its stage. A *warning*",
        "does not, and can be waived with a reason. [Validation](validation.md) explains the layers and the list.\n",
    ]
    for layer, heading in zip(Layer, ("Syntax", "The DTD", "Structure", "Links", "The card"), strict=True):
        lines += [f"## {heading}\n", "| Code | Severity | Meaning | One-click fix |", "|---|---|---|---|"]
        codes = (code for code in CODES if code.layer == layer)
        lines += [*(f"| `{code.name}` | {code.severity} | {code.meaning} | {code.fix} |" for code in codes), ""]
    return NOTE + "\n".join(lines)


def pages(commands):
    return {
        "commands.md": commands_page(),
        "keys.md": keys_page(commands),
        "problems.md": problems_page(),
        "python.md": NOTE + python_page(),
    }


if __name__ == "__main__":
    from izvod.app.window.startup import make_application, make_window

    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", IZVOD_LANGUAGE="en", IZVOD_HOME=home)
        make_application()
        bench = make_window()
        for name, text in pages(bench.commands).items():
            (DOCS / name).write_text(text, "utf-8", newline="\n")
        bench.window.shut_down()
