"""Places new works in a book: under free names, or in planned works that have no text yet."""

from collections import defaultdict
from collections.abc import Sequence

from izvod.core import InputError, Refused
from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold
from izvod.pipelines.automark.writers.identifiers import slug
from izvod.pipelines.intake.book_links import book_of
from izvod.repository import Node, Project
from izvod.repository.tree.paths import checked_name, cleaned_name, numbered


def _words(title: str) -> tuple[str, ...]:
    return tuple(map(fold, WORD.findall(title)))


class WorkPlacer:
    """Chooses the names and places of new works.

    `path` is a book's code, a part of a book, or a work with no text.
    """

    def __init__(self, project: Project, path: str) -> None:
        place = project.tree.find(path)
        if place and place.has_text:
            raise InputError(tr("{path} is a work, not a book. Choose another code.", path=place.path))
        self._chosen = place if place and place.is_work else None
        home = book_of(project, place) if place else None
        self.parent = place.path if place else checked_name(path)
        self.code = home.path if home else self.parent
        self.claimed: dict[str, Node] = {}
        """The planned works that are to be filled, by name."""
        nodes = [node for node in project.tree.walk(home)[1:] if node.book_id == home.id] if home else []
        self._taken = {node.name.casefold() for node in nodes}
        self._planned = {node.name.casefold(): node for node in nodes if node.is_work and not node.has_text}
        self._named: set[str] = set()
        self._by_title: dict[tuple[str, ...], list[Node]] = defaultdict(list)
        for node in self._planned.values():
            self._by_title[_words(node.title)].append(node)

    def check(self, stems: Sequence[str], splitting: bool) -> None:
        """Refuse now, rather than after an hour of recognition."""
        if self._chosen and (splitting or len(stems) > 1):
            raise InputError(tr("{path} takes one text. For several works, choose its book.", path=self.parent))
        names = [] if self._chosen or splitting else [cleaned_name(stem) for stem in stems]
        self._named = {name.casefold() for name in names}
        used = self._taken - self._planned.keys()
        if taken := [f"{self.code}/{name}" for name in names if name.casefold() in used]:
            message = tr("These works exist already. Rename the files, or save them as new versions of the works.")
            raise Refused(message, taken[:20])

    def for_file(self, stem: str, title: str) -> str:
        name = cleaned_name(stem)
        titled = [node for text in (stem, title) for node in self._titled(text)]
        # A place that another file of this import has the very name of is that file's.
        titled = [node for node in titled if node.name.casefold() not in self._named]
        return self._claim([self._chosen or self._planned.get(name.casefold()), *titled]) or self.free(name)

    def for_title(self, title: str) -> str:
        name = slug(title) or "work"
        return self._claim([*self._titled(title), self._planned.get(name)]) or self.free(name)

    def _titled(self, title: str) -> list[Node]:
        return self._by_title.get(_words(title), []) if _words(title) else []

    def _claim(self, candidates: Sequence[Node | None]) -> str:
        node = next((one for one in candidates if one and one.name not in self.claimed), None)
        if node is None:
            return ""
        self.claimed[node.name] = node
        return node.name

    def free(self, wanted: str) -> str:
        name = next(name for name in numbered(wanted) if name.casefold() not in self._taken)
        self._taken.add(name.casefold())
        return name
