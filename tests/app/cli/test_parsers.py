import shlex

import pytest

from izvod.app.cli.overview import GROUPS, example
from izvod.app.cli.parsers import command_modules, command_parser, parse_command


def test_every_command_is_in_one_group():
    grouped = sorted(name for group in GROUPS.values() for name in group)
    assert grouped == sorted(command_modules()), "give each command a line in app/cli/overview.py"


@pytest.mark.parametrize("command", command_modules())
def test_a_commands_help_has_an_example_that_parses(izvod, command):
    assert f"Example:\n  {example(command)}\n" in izvod(command, "--help").out
    arguments = shlex.split(example(command))[2:]
    assert arguments or len(command_parser(command)._actions) == 1
    assert parse_command(command, arguments).run.__module__ == command_modules()[command]


def test_help_lists_the_groups_in_the_order_of_work(izvod):
    outcome = izvod("--help")
    marks = ["Get started:", "  init ", "  ocr ", "Proofread the texts:", "  validate ", "  card ", "  build "]
    places = [outcome.out.index(f"\n{mark}") for mark in marks]
    assert (outcome.status, places) == (0, sorted(places))


@pytest.mark.parametrize(
    ("mixed", "ordered"),
    [
        ("card P --set genre=x B/u", "card P B/u --set genre=x"),
        ("advance P B/u -m done B/v", "advance P B/u B/v -m done"),
        ("assign P --to anna B/u", "assign P B/u --to anna"),
        ("to-word P -o u.docx B/u", "to-word P B/u -o u.docx"),
        ("rename P B/u --description x v", "rename P B/u v --description x"),
        ("validate a.xml --json b.xml", "validate a.xml b.xml --json"),
    ],
)
def test_options_may_stand_anywhere(mixed, ordered):
    command = mixed.split()[0]
    assert parse_command(command, mixed.split()[1:]) == command_parser(command).parse_args(ordered.split()[1:])


@pytest.mark.parametrize("line", ["--json -- P -a", "P --json -- -a", "--json P -m x -- -a"])
def test_what_follows_two_dashes_is_no_option(line):
    assert parse_command("card", line.split()).paths == ["-a"]


def test_an_unknown_option_is_refused_with_its_commands_usage(izvod):
    outcome = izvod("list", "P", "--jsn")
    assert (outcome.status, "usage: izvod list" in outcome.err, "--jsn" in outcome.err) == (2, True, True)


def test_an_option_without_a_command_is_refused(izvod):
    outcome = izvod("--json", "list")
    assert (outcome.status, "Name a command first" in outcome.err) == (2, True)
