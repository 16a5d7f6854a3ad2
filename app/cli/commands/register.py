"""The `izvod register` command."""

import argparse
from typing import TYPE_CHECKING, Any

from izvod.app.cli.console import print_findings
from izvod.app.cli.projects import add_json, add_project, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.annotation.registers import HeldEntry
    from izvod.pipelines.annotation.revision import Revision

HELP = later("list the registers of persons, places and works; add, change or remove an entry")
_PLAIN_FIELDS = ("headword", "birth", "death", "author", "date", "note")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--kind", choices=("person", "place", "work"), help=tr("the register; a new entry is a person"))
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--add", metavar="NAME", help=tr("make an entry"))
    action.add_argument("--change", metavar="ID", help=tr("change an entry"))
    action.add_argument("--remove", metavar="ID", help=tr("remove an entry that nothing mentions"))
    parser.add_argument("--name", dest="headword", metavar="NAME", help=tr("the headword"))
    parser.add_argument("--form", action="append", metavar="NAME", help=tr("another form of the name; repeat it"))
    parser.add_argument("--birth", metavar="DATE", help=tr("of a person"))
    parser.add_argument("--death", metavar="DATE", help=tr("of a person"))
    parser.add_argument("--author", metavar="NAME", help=tr("of a work"))
    parser.add_argument("--date", metavar="DATE", help=tr("of a work"))
    parser.add_argument("--note", metavar="TEXT", help=tr("the note"))
    parser.add_argument("--identifier", action="append", metavar="TYPE:VALUE", help=tr("such as viaf:123; repeat it"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.annotation.registers import known_entries
    from izvod.pipelines.annotation.revision import ProjectRevision, revise

    is_writing = any(one is not None for one in (args.add, args.change, args.remove))
    if _fields(args) and args.add is None and args.change is None:
        raise InputError(tr("Say which entry these values are for: give --add or --change."))
    with opened(args, writing=is_writing) as project:
        if is_writing:
            print(revise(project, tr("Register edited"), lambda revision: _edit(revision, args)).result.target)
            return
        entries = [one for one in known_entries(ProjectRevision(project)) if args.kind in (None, one.entry.kind)]
    rows = ((entry.kind, entry.id, entry.headword, entry.about) for _, entry in entries)
    print_findings(args.json, [{"target": str(one.target)} | one.entry._asdict() for one in entries], rows)


def _fields(args: argparse.Namespace) -> dict[str, Any]:
    from izvod.pipelines.annotation.registers import parse_identifier

    fields = {name: getattr(args, name) for name in _PLAIN_FIELDS}
    fields["forms"] = args.form and tuple(args.form)
    fields["identifiers"] = args.identifier and tuple(map(parse_identifier, args.identifier))
    return {name: value for name, value in fields.items() if value is not None}


def _edit(revision: "Revision", args: argparse.Namespace) -> "HeldEntry":
    from izvod.dtd.registers import RegisterEntry, RegisterKind
    from izvod.pipelines.annotation import registers

    if args.add is not None:
        entry = RegisterEntry(RegisterKind(args.kind or "person"), "", args.add)._replace(**_fields(args))
        return registers.add_entries(revision, [entry])[0]
    wanted = args.change or args.remove
    entries = (one for one in registers.known_entries(revision) if args.kind in (None, one.entry.kind))
    found = [one for one in entries if wanted in (one.entry.id, str(one.target))]
    if len(found) != 1:
        raise InputError(tr("“{id}” is not the id of one entry. List the register, and give --kind.", id=wanted))
    if args.change:
        registers.change_entry(revision, found[0], found[0].entry._replace(**_fields(args)))
    else:
        registers.remove_entry(revision, found[0])
    return found[0]
