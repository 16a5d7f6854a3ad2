"""The manual's generated pages. To renew them: `python -m tests.docs.references`."""

import argparse
import os
import subprocess
import sys
import tempfile

from izvod.app.cli.overview import GROUPS, example
from izvod.app.cli.parsers import command_parser, summary
from izvod.app.window.commands.menus import MENUS
from izvod.core.i18n import LANGUAGES, language, tr
from izvod.validator.codes import CODES, Layer
from tests.docs.interface import python_page
from tests.docs.pages import DOCS

NOTE = "<!-- Generated: python -m tests.docs.references -->\n"
WORDS = {
    "en": {
        "commands": """# The command line

`izvod [PROJECT or FILE]` opens the window. Results go to standard output; messages and progress to standard
error. The exit status is 0 when done, 1 when problems were found or a step was refused, 2 for bad input or
usage, and 3 when the trouble is the computer's: a missing program, a full disk, a lack of memory or of
permission, or a server that is down. Options may stand anywhere after the command's name.
""",
        "keys": """# Menus and keys

Keys work under a Russian keyboard layout too. A command's name is what
[the settings file](internals/settings.md) calls it.
""",
        "no menu": "Only on keys and in the palette",
        "columns": "| Command | Keys | Name |",
    },
    "ru": {
        "commands": """# Командная строка

`izvod [ПРОЕКТ или ФАЙЛ]` открывает окно. Результаты идут в стандартный вывод, а сообщения и ход работы — в поток
ошибок. Код завершения равен 0, если всё сделано; 1, если найдены ошибки или в действии отказано; 2, если неверны
исходные данные или сама команда; 3, если дело в компьютере: нет нужной программы, места на диске, памяти или прав
либо не отвечает сервер. Параметры можно писать в любом месте после имени команды.
""",
        "keys": """# Меню и клавиши

Клавиши работают и в русской раскладке. Под именем из последнего столбца команда известна в
[файле настроек](../internals/settings.md).
""",
        "no menu": "Только клавишами и через поиск команд",
        "columns": "| Команда | Клавиши | Имя |",
    },
}


def cell(text):
    return text.replace("|", "\\|").replace("<", "&lt;")


def commands_page():
    lines = [WORDS[language()]["commands"]]
    for title, group in GROUPS.items():
        lines.append(f"## {tr(title)}\n")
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
    return [*lines, *[""] * bool(described), f"{tr('Example:')} `{example(name)}`\n"]


def keys_page(commands):
    words = WORDS[language()]
    lines = [words["keys"]]
    for menu, title in ({menu: tr(title) for menu, title in MENUS.items()} | {"": words["no menu"]}).items():
        if members := sorted((one for one in commands if one.menu == menu), key=lambda one: one.group):
            lines += [f"## {title}\n", words["columns"], "|---|---|---|"]
            for one in members:
                label = " › ".join(map(tr, filter(None, (one.submenu, one.title))))
                lines.append(f"| {cell(label)} | {cell(', '.join(one.keys))} | `{one.id}` |")
            lines.append("")
    return NOTE + "\n".join(lines)


def problems_page():
    lines = [
        "# Problem codes\n",
        "Every problem has a code that never changes its meaning. An *error* holds a work at its stage. A *warning*",
        "does not, and can be waived with a reason. [Finding and fixing problems](validation.md) says how.\n",
    ]
    for layer, heading in zip(Layer, ("Syntax", "The DTD", "Structure", "Links", "The card"), strict=True):
        lines += [f"## {heading}\n", "| Code | Severity | Meaning | One-click fix |", "|---|---|---|---|"]
        codes = (code for code in CODES if code.layer == layer)
        lines += [*(f"| `{code.name}` | {code.severity} | {code.meaning} | {code.fix} |" for code in codes), ""]
    return NOTE + "\n".join(lines)


def pages(commands):
    """The generated pages of the language in force. The Russian problem codes are written by hand."""
    if language() != "en":
        return {f"{language()}/commands.md": commands_page(), f"{language()}/keys.md": keys_page(commands)}
    return {
        "commands.md": commands_page(),
        "keys.md": keys_page(commands),
        "problems.md": problems_page(),
        "internals/python.md": NOTE + python_page(),
    }


def write_pages(code):
    from izvod.app.window.startup import make_application, make_window

    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", IZVOD_LANGUAGE=code, IZVOD_HOME=home)
        make_application()
        bench = make_window()
        for name, text in pages(bench.commands).items():
            (DOCS / name).write_text(text, "utf-8", newline="\n")
        bench.window.shut_down()


if __name__ == "__main__":
    if sys.argv[1:]:
        write_pages(sys.argv[1])
    else:
        for code in LANGUAGES:
            subprocess.run([sys.executable, "-m", "tests.docs.references", code], check=True)
