"""Splitting a work of a project and joining two, with their pages, links, scans, ticks and cards.

Each is one transaction, which the project's history undoes as one change.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from urllib.parse import unquote

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.encoding import XmlText, decode, encode
from izvod.dtd.grammar import grammar_for
from izvod.dtd.markup import Target, quote_name
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.editor.restructuring import work_texts
from izvod.editor.restructuring.tree_editor import TreeEditor
from izvod.editor.restructuring.work_texts import identifiers, redirect
from izvod.pipelines.automark.writers.identifiers import slug
from izvod.pipelines.ocr.record import RECORD_SUFFIX
from izvod.repository import Kind, Node, Project, Ref, Role
from izvod.repository.describing import Card
from izvod.repository.part import checked_out
from izvod.repository.project import database_of
from izvod.repository.storage.database import Values
from izvod.repository.texts.file_transfers import FileTransfers
from izvod.repository.tree.paths import numbered
from izvod.repository.workflow.pages import SCAN_NOTES

_OWN_FIELDS = (
    "title",
    "subtitle",
    "other_title",
    "short_name",
    "first_line",
    "abstract",
    "pages",
    "doi",
    "url",
    "citation",
)
"""These describe one work alone, so they are not copied to another."""


@dataclass(frozen=True)
class SplitOrJoinResult:
    """The result of splitting a work or joining two.

    `work` is the new or the joined one. `change` is the number by which the history undoes it.
    """

    work: Node
    change: int


def split_work(
    project: Project, ref: Ref, offset: int, *, title: str = "", name: str = "", base: str = ""
) -> SplitOrJoinResult:
    """Make the text from the block at `offset`, in bytes of UTF-8, a new work that stands next in the tree.

    `base` is the version that the offset refers to.
    """
    with project.transaction() as change:
        work = _changeable(project, ref)
        if base not in ("", work.version):
            raise Refused(tr("The text has changed meanwhile. Try again."))
        (form, first), (_, second) = _opened(project, work), _opened(project, work)
        work_texts.keep_half(first, offset, second=False)
        work_texts.keep_half(second, offset, second=True)
        title = " ".join(title.split()) or work_texts.opening_title(second) or work.title
        work_texts.set_title(second, title)
        card = project.cards.get(work)
        shared = Card(field for field in card if field.name not in _OWN_FIELDS)
        parent = work.parent_id or project.tree.root()
        name = name or project.tree.free_name(parent, slug(title) or work.name)
        new = project.tree.create(
            parent, Kind.WORK, name, title=title, card=_with_pages(shared, second), index=project.tree.index(work) + 1
        )
        here, there = _places(first), _places(second)
        gone, left, paths = there - here, here - there, _paths(project, work)

        def led_to(path: str, places: Collection[Target], own: Collection[str]) -> Callable[[Target], Target]:
            return lambda old: replace(old, path=path) if old.path in own and replace(old, path="") in places else old

        message = tr("Split into {first} and {second}", first=work.path, second=new.path)
        _redirect_others(project, [work], work, led_to(new.path, gone, paths), message)
        redirect(first.root, led_to(new.path, gone, {"", *paths}))
        redirect(second.root, led_to(work.path, left, {""}))
        redirect(second.root, led_to("", gone, paths))
        project.texts.save(work, _encoded(first, form), message=message)
        project.texts.save(new, _encoded(second, form), message=message, stage=work.stage)
        if card.first("pages"):
            project.cards.set(work, _with_pages(card, first), message=message)
        _share_files(project, work, new, _named_files(first), _named_files(second))
        return SplitOrJoinResult(project.tree.get(new.id), change)


def next_work(project: Project, ref: Ref) -> Node:
    """The work that `join_works` would take in."""
    work = project.tree.work(ref)
    following = project.tree.children(work.parent_id or 0, offset=project.tree.index(work) + 1, limit=1)
    if not (following and following[0].is_work):
        raise Refused(tr("No work follows {path} in the tree. Move the other one there first.", path=work.path))
    return following[0]


def join_works(project: Project, ref: Ref) -> SplitOrJoinResult:
    """Put the next work's text at the end of this one, and withdraw it. The result has the lower of their stages."""
    with project.transaction() as change:
        work, other = _changeable(project, ref), _changeable(project, next_work(project, ref))
        (form, text), (_, addition) = _opened(project, work), _opened(project, other)
        own, incoming = identifiers(text), identifiers(addition, in_header=False)
        if lacking := sorted(identifiers(addition, in_header=True).keys() - own.keys()):
            cause = tr("The header of {path} names {names}.", path=other.path, names=", ".join(lacking))
            raise Refused(f"{cause} {tr('Copy that into the header of {path} first.', path=work.path)}")
        renamed = {name: _free(name, {*own, *incoming}) for name in incoming.keys() & own.keys()}
        for name, free in renamed.items():
            incoming[name].set("xml:id", free)
        redirect(addition.root, lambda old: old if old.path else replace(old, id=renamed.get(old.id, old.id)))
        _bring_files(project, other, work, addition)
        opening, paths = work_texts.append_work(text, addition), _paths(project, other)

        def new_target(old: Target, path: str) -> Target:
            if old.path not in paths:
                return old
            if not (old.id or old.page or opening.get("xml:id")):
                opening.set("xml:id", _free("part", identifiers(text)))
            place = renamed.get(old.id, old.id) if old.id or old.page else opening.get("xml:id")
            return Target(path, place, old.page)

        message = tr("{second} joined to {first}", first=work.path, second=other.path)
        _redirect_others(project, [work, other], other, lambda old: new_target(old, work.path), message)
        redirect(text.root, lambda old: new_target(old, ""))
        project.texts.save(work, _encoded(text, form), message=message)
        card = project.cards.get(work)
        joined = Card(field for field in project.cards.get(other) if field.name not in _OWN_FIELDS).updated(card)
        project.cards.set(work, _with_pages(joined, text) if card.first("pages") else joined, message=message)
        if other.stage < work.stage:
            project.stages.send_back(work, message, stage=other.stage)
        project.tree.withdraw(other)
        return SplitOrJoinResult(project.tree.get(work.id), change)


def _changeable(project: Project, ref: Ref) -> Node:
    work = project.tree.work(ref if isinstance(ref, int | str) else ref.id)
    if work.holder not in ("", project.user):
        raise Refused(checked_out(work))
    return work


def _opened(project: Project, work: Node) -> tuple[XmlText, TreeEditor]:
    form = decode(project.texts.read(work), work.path)
    return form, TreeEditor(form.text.encode(), grammar_for(form.text, project.checks.rules().sources), form.newline)


def _encoded(text: TreeEditor, form: XmlText) -> bytes:
    return encode(text.source()[0].decode(), form).data


def _free(name: str, taken: Collection[str]) -> str:
    return next(one for one in numbered(name) if one not in taken)


def _pages(text: TreeEditor) -> list[str]:
    return [page.get("n") for page in text.root.descendants("pb") if page.get("n")]


def _places(text: TreeEditor) -> set[Target]:
    return {Target(id=name) for name in identifiers(text)} | {Target(page=label) for label in _pages(text)}


def _with_pages(card: Card, text: TreeEditor) -> Card:
    pages = _pages(text)
    return card.with_values("pages", "–".join(dict.fromkeys(pages[:1] + pages[-1:]))) if pages else card


def _paths(project: Project, work: Node) -> set[str]:
    """Its present path and its former ones."""
    return {path for path, node_id in project.links.aliases().items() if node_id == work.id}


def _redirect_others(
    project: Project, skipped: list[Node], work: Node, new_target: Callable[[Target], Target], message: str
) -> None:
    sources = {link.source_id for link in project.links.backlinks(work)} - {one.id for one in skipped}
    for source in project.tree.get_many(sorted(sources)):
        form = decode(project.texts.read(source), source.path)
        if redirect(root := parse_tree(form.text), new_target):
            project.texts.save(_changeable(project, source), encode(root.source(), form).data, message=message)


def _file_names(text: TreeEditor) -> list[tuple[ElementNode, str]]:
    return [(one, name) for one in text.root.descendants() for name in ("facs", "url") if one.get(name)]


def _named_files(text: TreeEditor) -> set[str]:
    return {unquote(element.get(name)) for element, name in _file_names(text)}


def _share_files(project: Project, work: Node, new: Node, kept: set[str], taken: set[str]) -> None:
    """Each half has the originals, and the pictures and scans that it names, with their records and earlier scans."""
    transfers = FileTransfers(database_of(project), project.user)
    files, notes = transfers.files_of(work.id), project.records.get(SCAN_NOTES, work.uid) or {}

    def page_of(name: str) -> str:
        scan = name.removesuffix(RECORD_SUFFIX)
        return str(notes.get(scan, {}).get("replaces", scan))

    staying, going = set(map(page_of, kept)), set(map(page_of, taken))
    copied = [file for name, file in files.items() if page_of(name) in going or file["role"] == Role.ORIGINAL]
    transfers.change(new.id, copied)
    transfers.change(work.id, [], [name for name in files if page_of(name) in going - staying])
    if moved := {name: note for name, note in notes.items() if page_of(name) in going}:
        project.records.put(SCAN_NOTES, new.uid, moved)


def _bring_files(project: Project, source: Node, work: Node, text: TreeEditor) -> None:
    """A file whose name is taken by a different one gets another name, in `text` too."""
    transfers = FileTransfers(database_of(project), project.user)
    present, files = transfers.files_of(work.id), transfers.files_of(source.id)
    renamed: dict[str, str] = {}
    for name, file in files.items():
        if not name.endswith(RECORD_SUFFIX) and present.get(name, file)["sha256"] != file["sha256"]:
            path, taken = PurePosixPath(name), {*present, *files, *renamed.values()}
            renamed[name] = next(one for stem in numbered(path.stem) if (one := stem + path.suffix) not in taken)
            renamed[name + RECORD_SUFFIX] = renamed[name] + RECORD_SUFFIX
    for element, attribute in _file_names(text):
        if (name := unquote(element.get(attribute))) in renamed:
            element.set(attribute, quote_name(renamed[name]))
    added: list[Values] = [file | {"name": renamed.get(name, name)} for name, file in files.items()]
    # A page that both works share is read only if both of its parts are.
    unread = [file["name"] for file in added if not file["ticked"] and present.get(file["name"], file)["ticked"]]
    transfers.change(work.id, added, unread)
    notes = project.records.get(SCAN_NOTES, work.uid) or {}
    for name, note in (project.records.get(SCAN_NOTES, source.uid) or {}).items():
        replaced = {"replaces": renamed[note["replaces"]]} if note.get("replaces") in renamed else {}
        notes[renamed.get(name, name)] = note | replaced
    if notes:
        project.records.put(SCAN_NOTES, work.uid, notes)
