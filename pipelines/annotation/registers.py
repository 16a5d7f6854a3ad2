"""Reads and edits the edition's registers of persons, places and works."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from izvod.core import InputError, Refused
from izvod.core.i18n import later, tr, tr_into
from izvod.core.phrasing import listing
from izvod.core.spelling import WORD, fold, sort_key
from izvod.dtd.markup import Target, checked_text, escape, written_attributes
from izvod.dtd.registers import ENTRY_KINDS, MARKUP, RegisterEntry, RegisterKind, entries_in
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.annotation.insertion import appended, divisions_added, free_identifiers, line_before
from izvod.pipelines.annotation.revision import Revision

PATHS = {
    RegisterKind.PERSON: "REGISTERS/persons",
    RegisterKind.PLACE: "REGISTERS/places",
    RegisterKind.WORK: "REGISTERS/works",
}
TITLES = {
    RegisterKind.PERSON: later("Register of persons"),
    RegisterKind.PLACE: later("Register of places"),
    RegisterKind.WORK: later("Register of works"),
}


class HeldEntry(NamedTuple):
    """An entry, and the path of the work that holds it."""

    path: str
    entry: RegisterEntry

    @property
    def target(self) -> Target:
        return Target(self.path, self.entry.id)


def known_entries(revision: Revision, path: str | None = None) -> list[HeldEntry]:
    """Those in the lists of the work at `path`, if one is named, and those of the edition's registers."""
    homes = dict.fromkeys([*([] if path is None else [path]), *map(revision.home, PATHS.values())])
    return [
        HeldEntry(home, entry)
        for home in homes
        if revision.exists(home)
        for _, entry in entries_in(revision.parsed(home))
    ]


def entries_like(entries: Sequence[HeldEntry], typed: str) -> list[HeldEntry]:
    """Those whose names have all that is typed, in any spelling and case."""
    words = [fold(word) for word in WORD.findall(typed)]

    def fits(entry: RegisterEntry) -> bool:
        names = sort_key(" ".join([entry.headword, *entry.forms]))
        return all(word in names for word in words)

    return [one for one in entries if fits(one.entry)]


def add_entries(revision: Revision, entries: Sequence[RegisterEntry]) -> list[HeldEntry]:
    """Give each an id, and put it at its place in the alphabet. A register that the edition lacks is begun."""
    homes = {kind: revision.home(PATHS[kind]) for kind in RegisterKind if any(one.kind == kind for one in entries)}
    for kind, home in homes.items():
        revision.begin(home, tr_into(revision.language, TITLES[kind]), tr_into(revision.language, later("Registers")))
    trees = {home: revision.tree(home) for home in homes.values()}
    identifiers = {home: free_identifiers(tree) for home, tree in trees.items()}
    held = [
        HeldEntry(
            homes[one.kind], _checked(one)._replace(id=identifiers[homes[one.kind]].from_text(one.headword, one.kind))
        )
        for one in entries
    ]
    for home, tree in trees.items():
        present = {entry.id: sort_key(entry.headword) for _, entry in entries_in(revision.parsed(home))}
        divisions = []
        for kind in (kind for kind in homes if homes[kind] == home):
            own = sorted((one.entry for one in held if one.entry.kind == kind), key=lambda one: sort_key(one.headword))
            name = MARKUP[kind].list
            if (register := _register_list(tree, name)) is None:
                heading = escape(tr_into(revision.language, TITLES[kind]))
                divisions += ['<div type="register">', f"<head>{heading}</head>", f"<{name}>"]
                divisions += [*map(_written, own), f"</{name}>", "</div>"]
            else:
                revision.edit(home, _filed(register, present, own))
        if divisions:
            revision.edit(home, [divisions_added(tree, "\n".join(divisions), to_back=not home)])
    return held


def _register_list(tree: ElementNode, name: str) -> ElementNode | None:
    lists = tree.descendants(name)
    return next((one for one in lists if any(outer.get("type") == "register" for outer in one.ancestors())), None)


def _filed(register: ElementNode, present: dict[str, str], entries: list[RegisterEntry]) -> Iterator[Edit]:
    """`entries` are in order; `present` has the sort key of each id."""
    waiting = entries[::-1]
    for member in register.elements(*ENTRY_KINDS):
        while waiting and sort_key(waiting[-1].headword) < present.get(member.get("xml:id"), ""):
            yield line_before(member, _written(waiting.pop()))
    if waiting:
        yield appended(register, "\n".join(map(_written, waiting[::-1])))


def change_entry(revision: Revision, old: HeldEntry, new: RegisterEntry) -> None:
    """Only the fields that differ from `old` are rewritten, so other markup in the entry, and others' edits, stay."""
    current, node = _entry_node(revision, old)
    data, edits, added = revision.read(old.path), list[Edit](), ""
    for names, was, now, stored in zip(
        _field_elements(new.kind), _fields(old.entry), _fields(_checked(new)), _fields(current), strict=True
    ):
        if now in (was, stored):
            continue
        if was != stored:
            raise Refused(tr("Nothing was changed: someone has edited this entry meanwhile. Open it again."))
        children = [one for one in node.elements(*names) if one.get("type") != "comment"]
        if now and "note" in names and any(one.elements() for one in children):
            raise Refused(tr("Nothing was changed: this note has markup, which would be lost. Edit it in the text."))
        # An element that says what it said is kept as it was typed, with its attributes.
        typed = {
            _element(
                names[0],
                one_line(data, one.content_start, one.content_end),
                one.get("type") if one.name == "idno" else "",
            ): one
            for one in children
        }
        markup = "".join(typed[one].source() if one in typed else one for one in now)
        # A `note` may not stand where a `desc` did, among the names.
        in_place = bool(children) and children[0].name != "desc"
        edits += (Edit(one.start, one.end, markup if in_place and one is children[0] else "") for one in children)
        added += "" if in_place else markup
    at = min([node.content_end, *(inner.start for inner in node.elements("place"))])
    revision.edit(old.path, [*edits, Edit(at, at, added)] if added else edits)


def remove_entry(revision: Revision, held: HeldEntry) -> None:
    """It is refused while any text links to the entry."""
    _, node = _entry_node(revision, held)
    if linking := revision.linking(held.target):
        raise Refused(
            tr(
                "“{name}” is mentioned in {works}. Remove those links first.",
                name=held.entry.headword,
                works=listing(linking),
            )
        )
    if any(inner.get("xml:id") for inner in node.descendants(*ENTRY_KINDS) if inner is not node):
        raise Refused(tr("“{name}” holds other entries. Remove those first.", name=held.entry.headword))
    # A list cannot be empty.
    gone, parent = node, node.parent
    if parent and parent.name == MARKUP[held.entry.kind].list and parent.elements(*ENTRY_KINDS, parent.name) == [node]:
        gone = parent
    rest = revision.read(held.path)[gone.end : gone.end + 2]
    revision.edit(
        held.path, [Edit(gone.start, gone.end + len(rest) - len(rest.removeprefix(b"\r").removeprefix(b"\n")))]
    )


def _entry_node(revision: Revision, held: HeldEntry) -> tuple[RegisterEntry, ElementNode]:
    identifier = held.entry.id
    entries = (entry for _, entry in entries_in(revision.parsed(held.path)) if entry.id == identifier)
    nodes = (one for one in revision.tree(held.path).descendants() if one.get("xml:id") == identifier)
    if (found := next(zip(entries, nodes, strict=False), None)) is None:
        raise Refused(tr("The register no longer has the entry “{name}”.", name=held.entry.headword))
    return found


def _checked(entry: RegisterEntry) -> RegisterEntry:
    if not WORD.search(entry.headword):
        raise InputError(tr("An entry needs a name. Type one."))
    if (entry.birth or entry.death) and entry.kind != RegisterKind.PERSON:
        raise InputError(tr("Only a person has dates of birth and death. Put them in the note."))
    if (entry.author or entry.date) and entry.kind != RegisterKind.WORK:
        raise InputError(tr("Only a work has an author and a date. Put them in the note."))
    for kind, value in entry.identifiers:
        if kind and not re.fullmatch(r"[\w.-]+", kind, re.ASCII):
            raise InputError(
                tr("“{kind}” cannot be the type of {value}. Use one Latin word, such as viaf.", kind=kind, value=value)
            )
    checked_text(_written(entry))
    return entry


def parse_identifier(text: str) -> tuple[str, str]:
    """Such as "viaf: 123", which gives its type and its value. A web address, or anything with no type, is a value."""
    kind, colon, value = (part.strip() for part in text.partition(":"))
    return (kind, value) if colon and not value.startswith("//") else ("", text.strip())


def _field_elements(kind: RegisterKind) -> list[tuple[str, ...]]:
    """The elements that hold each of `_fields`. The first is the one that is written."""
    return [(MARKUP[kind].name, "name"), ("birth",), ("death",), ("author",), ("date",), ("note", "desc"), ("idno",)]


def _fields(entry: RegisterEntry) -> list[list[str]]:
    """Each field as markup."""
    values = [(entry.headword, *entry.forms), *zip((entry.birth, entry.death, entry.author, entry.date, entry.note))]
    plain = [
        [_element(names[0], value) for value in dict.fromkeys(some) if value.strip()]
        for names, some in zip(_field_elements(entry.kind), values, strict=False)
    ]
    return [*plain, [_element("idno", value, kind) for kind, value in entry.identifiers if value]]


def _element(name: str, text: str, kind: str = "") -> str:
    return f"<{name}{written_attributes({'type': kind} if kind else {})}>{escape(' '.join(text.split()))}</{name}>"


def _written(entry: RegisterEntry) -> str:
    name, content = MARKUP[entry.kind].entry, "".join(markup for field in _fields(entry) for markup in field)
    return f'<{name} xml:id="{entry.id}">{content}</{name}>'
