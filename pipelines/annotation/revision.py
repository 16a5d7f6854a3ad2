"""Edits to several works that are stored together or not at all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.encoding import XmlText, decode, encode
from izvod.dtd.markup import Target, skeleton
from izvod.dtd.parser import Element, parse
from izvod.dtd.sources import NO_SOURCES, Sources
from izvod.dtd.survey import survey
from izvod.dtd.text.edits import Edit, applied
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.edition.model.settings import SECTION, EditionSettings

if TYPE_CHECKING:
    from izvod.repository import Project

T = TypeVar("T")
_CONTEXTS = (400, 100, 25, 0)


class Revision:
    """Gathers edits, all of which refer to the texts as they were first read. Texts are UTF-8.

    As it is, it holds one loose file, whose path is "". Such a file keeps its commentary and registers in itself.
    """

    def __init__(self, loose: bytes = b"", sources: Sources = NO_SOURCES) -> None:
        self.sources = sources
        self.language = "ru"
        """Of the headings and labels that are written into the texts."""
        self.edits: dict[str, list[Edit]] = defaultdict(list)
        self._texts = {"": XmlText(loose.decode())}
        self._trees: dict[str, ElementNode] = {}

    def home(self, usual: str) -> str:
        """The path of the work that keeps what is usually kept at this path."""
        return ""

    def exists(self, path: str) -> bool:
        return path in self._texts

    def read(self, path: str) -> bytes:
        return self._text(path).text.encode()

    def parsed(self, path: str) -> Element:
        """`XmlError` if it is ill-formed, since no place in it is then sure."""
        return parse(self._text(path).text, name=path or tr("The text"), sources=self.sources)

    def tree(self, path: str) -> ElementNode:
        """With offsets, for edits. It too refuses an ill-formed text."""
        if path not in self._trees:
            self.parsed(path)
            self._trees[path] = parse_tree(self.read(path))
        return self._trees[path]

    def title(self, path: str) -> str:
        return ""

    def linking(self, target: Target) -> list[str]:
        """The texts that link to a place."""
        return [tr("this text")] if target in survey(self._text("").text).links else []

    def begin(self, path: str, title: str, book_title: str = "") -> None:
        """Make sure that there is a work at this path. A new one has an empty body."""

    def edit(self, path: str, edits: Iterable[Edit]) -> None:
        """New lines end as those of the text do."""
        newline = self._text(path).newline
        self.edits[path] += (Edit(edit.start, edit.end, edit.new.replace("\n", newline)) for edit in edits)

    def _text(self, path: str) -> XmlText:
        return self._texts[path]


class ProjectRevision(Revision):
    """Reads the newest version of each work, or what is `typed` in its tab."""

    def __init__(self, project: Project, typed: Mapping[str, bytes] | None = None) -> None:
        super().__init__(sources=project.checks.rules().sources)
        self.project = project
        self._texts = {path: XmlText(data.decode()) for path, data in (typed or {}).items()}
        self.language = EditionSettings.read(project.settings.section(SECTION), project.settings.file).language

    def home(self, usual: str) -> str:
        """What has been renamed or moved still answers to its old path."""
        if (node := self.project.tree.find(usual)) and not node.withdrawn:
            return node.path
        code, _, name = usual.rpartition("/")
        return f"{self.home(code)}/{name}" if code else usual

    def exists(self, path: str) -> bool:
        node = self.project.tree.find(path)
        return bool(node and (node.has_text or path in self._texts) and not node.withdrawn)

    def title(self, path: str) -> str:
        return self.project.tree.get(path).title

    def linking(self, target: Target) -> list[str]:
        sources = {link.source_id for link in self.project.links.backlinks(target.path) if link.target.id == target.id}
        own = [target.path] if Target(id=target.id) in survey(self._text(target.path).text).links else []
        return sorted({*own, *(work.path for work in self.project.tree.get_many(sources))})

    def begin(self, path: str, title: str, book_title: str = "") -> None:
        from izvod.repository import Kind

        tree, (code, _, name) = self.project.tree, path.rpartition("/")
        if self.exists(path):
            return
        if (node := tree.find(path)) is None or node.withdrawn:
            tree.create(tree.ensure_book(code, title=book_title), Kind.WORK, name, title=title)
        self._texts[path] = XmlText(skeleton(tree.work(path).title, ""))

    def store(self, message: str) -> None:
        """A text that the edits would leave ill-formed is not stored."""
        for path in filter(self.edits.get, self.edits):
            work = self.project.tree.work(path)
            if work.holder not in ("", self.project.user):
                raise Refused(
                    tr(
                        "Nothing was changed: {person} has {path} checked out. Try again when it is checked in.",
                        person=work.holder,
                        path=path,
                    )
                )
            text = applied(self.read(path), self.edits[path]).decode()
            parse(text, name=path, sources=self.sources)
            self.project.texts.save(work, encode(text, self._text(path)).data, message=message)

    def _text(self, path: str) -> XmlText:
        if path not in self._texts:
            self._texts[path] = decode(self.project.texts.read(path), path)
        return self._texts[path]


@dataclass(frozen=True)
class StoredRevision(Generic[T]):
    result: T
    revision: Revision
    change: int
    """What `history.revert` takes to undo it."""


def revise(project: Project, message: str, work: Callable[[Revision], T]) -> StoredRevision[T]:
    """Let `work` read and edit, and store the result. Nobody else can save in between."""
    with project.transaction() as change:
        revision = ProjectRevision(project)
        result = work(revision)
        revision.store(message)
    return StoredRevision(result, revision, change)


def target_from(source: str, path: str, identifier: str) -> str:
    """How the work at `source` names an element of the work at `path`."""
    return str(Target("" if source == path else path, identifier))


def found_again(old: bytes, start: int, end: int, new: bytes) -> tuple[int, int]:
    """Where a stretch of a text is now that others have changed the text, going by what stands around it."""
    if old == new:
        return start, end
    for before, after in ((one, other) for one in _CONTEXTS for other in _CONTEXTS):
        wanted = old[(first := max(0, start - before)) : end + after]
        if wanted and old.count(wanted) == 1 and new.count(wanted) == 1:
            moved = new.find(wanted) - first
            return start + moved, end + moved
    raise Refused(tr("Nothing was changed: these words have been edited meanwhile. Choose them again."))
