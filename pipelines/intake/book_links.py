"""Linking the works of a book that is in a project."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.dtd.encoding import XmlText, decode, encode
from izvod.dtd.parser import parse
from izvod.pipelines.automark.links.linker import link_works
from izvod.pipelines.automark.links.offers import Offer, apply_edits, compatible, digest, edits_by_work
from izvod.pipelines.automark.links.pages import Volume
from izvod.pipelines.automark.rules.rule_set import MarkingRules, project_rules
from izvod.pipelines.formatted import Notice
from izvod.repository import Kind, Node, Project

_REJECTED = "rejected-link"


@dataclass
class Intake:
    """The result of an import or of a search for links."""

    paths: list[str] = field(default_factory=list)
    """The works that were added or changed."""
    notices: list[Notice] = field(default_factory=list)
    links: int = 0
    """How many sure links were made."""
    offers: list[Offer] = field(default_factory=list)
    """Doubtful links, for `accept_offers` and `reject_offers`."""
    unsure: int = 0
    """How many elements of the new works are marked `cert="low"`."""


def book_of(project: Project, node: Node) -> Node:
    """The book whose code opens the paths at and below `node`."""
    book = project.tree.get(node.book_id) if node.book_id else node
    if book.kind not in (Kind.BOOK, Kind.BIBLIOGRAPHY):
        raise InputError(tr("{path} is not a book. Choose a book, or a work in one.", path=node.path))
    return book


def volumes_of(project: Project, code: str, rules: MarkingRules) -> Callable[[int], Volume | None]:
    """Finds "т. 2": by the rules' table, by the card's volume, or by a code that differs from `code` in its number."""

    @cache
    def neighbours() -> list[Node]:
        book = project.tree.find(code)
        parent = book.parent_id if book and book.parent_id else project.tree.root()
        return [node for node in project.tree.children(parent) if node.kind == Kind.BOOK]

    @cache
    def volume(number: int) -> Volume | None:
        if str(number) in rules.volumes:
            found = [node for node in [project.tree.find(rules.volumes[str(number)])] if node]
        else:
            family = re.sub(r"\d+", "0", code)
            found = [
                node
                for node in neighbours()
                if re.sub(r"\d+", "0", node.path) == family
                and [number] == [*map(int, re.findall(r"\d+", node.path)[-1:])]
            ]
            found = found or [one for one in neighbours() if project.cards.get(one).first("volume") == str(number)]
        if len(found) != 1:
            return None
        works = (work for work in project.tree.works(found[0]) if work.has_text)
        return Volume(found[0].path, {page for work in works for page in project.links.pages(work)})

    return volume


def link_book(project: Project, book: str, *, progress: Progress = SILENT) -> Intake:
    """Make the sure links among a book's works, as new versions, and offer the doubtful ones."""
    node = book_of(project, project.tree.get(book))
    rules = project_rules(project.shared)
    intake = Intake()
    works = {work.path: work for work in project.tree.works(node) if work.has_text}
    texts: dict[str, XmlText] = {}
    dtd = project.checks.rules().sources
    progress.start(tr("Reading works"), len(works))
    for work, data in project.texts.read_many(works.values()):
        try:
            parse(data, name=work.path, sources=dtd)
            texts[work.path] = decode(data, work.path)
        except InputError:
            message = tr("It is not well-formed, so no links were looked for in it.")
            intake.notices.append(Notice("not-linked", message, work.path))
        progress.advance()
    sources = {path: text.text for path, text in texts.items()}
    linked = link_works(sources, rules, node.path, volumes_of(project, node.path, rules), progress)
    with project.transaction():
        for path in track(linked.texts, tr("Storing works"), progress):
            data = encode(linked.texts[path], texts[path]).data
            project.texts.save(path, data, base=works[path].version, message=tr("Links made automatically"))
    rejected = project.records.all(_REJECTED) if linked.offers else {}
    intake.paths, intake.links = list(linked.texts), linked.made
    intake.offers = [offer for offer in linked.offers if offer.key not in rejected]
    return intake


def accept_offers(project: Project, offers: Iterable[Offer]) -> list[str]:
    """Make these links, all or none, and give the paths of the works that changed."""
    edits = edits_by_work(compatible(offers))
    with project.transaction():
        for path, own in edits.items():
            work = project.tree.work(path)
            text = decode(project.texts.read(work), path)
            if digest(text.text) != own[0].base:
                raise Refused(tr("{path} has changed since its links were found. Look for links again.", path=path))
            data = encode(apply_edits(text.text, own), text).data
            project.texts.save(work, data, base=work.version, message=tr("Doubtful links accepted"))
    return list(edits)


def reject_offers(project: Project, offers: Iterable[Offer]) -> None:
    """Remember these links, so that they are not offered again."""
    with project.transaction():
        for offer in offers:
            project.records.put(
                _REJECTED, offer.key, {"path": offer.path, "words": offer.words, "target": offer.target}
            )
