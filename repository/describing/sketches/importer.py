"""Applies a sketch to a project's tree and cards. It never moves or withdraws anything."""

from collections import Counter, defaultdict, deque
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.card import Card, Field, FieldChange, card_changes
from izvod.repository.describing.sketches.branches import SketchBranch, nest
from izvod.repository.describing.sketches.sketch import Sketch, SketchItem, at_line, name_from, naming_line
from izvod.repository.model import Kind, NewWork, Node, Ref
from izvod.repository.project import Project, database_of
from izvod.repository.tree.paths import checked_name, cleaned_name
from izvod.repository.tree.rules import open_place


@dataclass(frozen=True)
class ImportStep:
    """The change that an import makes to one node."""

    action: str
    """"add", "change" or "keep"."""
    depth: int
    kind: str
    path: str
    title: str
    changes: tuple[FieldChange, ...]
    line: int = field(compare=False)


@dataclass
class ImportPlan:
    steps: list[ImportStep] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def count(self, action: str) -> int:
        return sum(step.action == action for step in self.steps)

    def summary(self) -> str:
        counts = {action: self.count(action) for action in ("add", "change", "keep")}
        return tr("New: {add}. Changed: {change}. Unchanged: {keep}.", **counts)


class _PreviewFinished(Exception):
    pass


def preview(project: Project, sketch: Sketch, into: Ref = "/", progress: Progress = SILENT) -> ImportPlan:
    """What `apply` would do. It is done and rolled back, so the paths and the refusals are the real ones."""
    with suppress(_PreviewFinished), project.transaction():
        plan = apply(project, sketch, into, progress)
        raise _PreviewFinished
    return plan


def apply(
    project: Project, sketch: Sketch, into: Ref = "/", progress: Progress = SILENT, expected: ImportPlan | None = None
) -> ImportPlan:
    """Add and change all or nothing. With `expected`, refuse to do anything but what that preview showed."""
    with project.transaction():
        parent = open_place(database_of(project), project.tree, into, Kind.WORK)
        progress.start(tr("Comparing with the project"), len(sketch.items))
        importer = _SketchImporter(project, sketch, progress)
        importer.run(parent)
        if expected and importer.plan.steps != expected.steps:
            raise Refused(tr("The project has changed since the preview. Look at the new preview, then import."))
        return importer.plan


class _SketchImporter:
    def __init__(self, project: Project, sketch: Sketch, progress: Progress) -> None:
        self.plan = ImportPlan(warnings=list(sketch.warnings))
        self._project = project
        self._profile = project.profile
        self._sketch = sketch
        self._progress = progress
        self._cards: dict[int, Card] = {}
        self._lines: dict[int, int] = {}
        self._made_names: Counter[tuple[int | None, str]] = Counter()

    def run(self, target: Node) -> None:
        # Rows with paths and no depths each say for themselves where they belong.
        for folder, branches in groupby(nest(self._sketch, target.kind), key=lambda branch: branch.folder):
            run = list(branches)
            parent = self._project.tree.find(folder) if folder else target
            if parent is None or parent.is_work:
                message = tr("the project has no book {path}. Check the path, or add a row for it.", path=folder)
                raise InputError(at_line(self._sketch.source, run[0].item.line, message))
            self._import_branches(parent, run, 0)
        self._project.cards.set_many(self._cards, message=tr("Imported"))

    def _import_branches(self, parent: Node, branches: list[SketchBranch], depth: int) -> None:
        matches = self._match(parent, branches)
        cards = self._project.cards.get_many(node.id for node in matches if node)
        following = _following(matches, parent)
        pairs = list(zip(branches, matches, following, strict=True))
        for is_plain, run in groupby(pairs, key=lambda one: not one[1] and not one[2] and one[0].is_leaf):
            if is_plain:
                self._add_works(parent, [branch.item for branch, _, _ in run], depth)
                continue
            for branch, match, before in run:
                with naming_line(self._sketch.source, branch.item.line):
                    if match:
                        self._change(match, cards[match.id], branch.item, depth)
                    node = match or self._add(parent, branch, before, depth)
                    if branch.children:
                        open_place(database_of(self._project), self._project.tree, node, Kind.WORK)
                if branch.children:
                    self._import_branches(node, branch.children, depth + 1)

    def _match(self, parent: Node, branches: list[SketchBranch]) -> list[Node | None]:
        """The node that each branch means: by its path, else by its name, else the next one of its title."""
        tree = self._project.tree
        children = [] if all(branch.item.path for branch in branches) else tree.children(parent)
        named = {node.name: node for node in children}
        found = [tree.find(one.item.path) if one.item.path else named.get(one.item.name) for one in branches]
        cards = self._project.cards.get_many(node.id for node in children) if self._sketch.catalogue else {}
        taken = {node.id for node in found if node}
        titled: dict[str, deque[Node]] = defaultdict(deque)
        for node in children:
            if node.id not in taken:
                titled[self._key(cards.get(node.id) or Card.of(title=node.title))].append(node)
        for place, item in enumerate(branch.item for branch in branches):
            unnamed = not item.path and (not item.name or self._sketch.names_are_hints)
            if self._sketch.names_are_hints and (one := found[place]) and one.id in self._lines:
                found[place] = None
            if found[place] is None and unnamed and (namesakes := titled[self._key(item.card)]):
                found[place] = namesakes.popleft()
            if match := found[place]:
                with naming_line(self._sketch.source, item.line):
                    self._claim(match, item)
        return found

    def _key(self, card: Card) -> str:
        return " ".join((format_description(card) if self._sketch.catalogue else card.title).split())

    def _claim(self, node: Node, item: SketchItem) -> None:
        if node.withdrawn:
            raise InputError(tr("{path} is withdrawn. Bring it back, or remove this row.", path=node.path))
        if node.id in self._lines:
            raise InputError(tr("{path} is already given on line {line}.", path=node.path, line=self._lines[node.id]))
        if item.kind and item.kind != node.kind and not (item.kind == "section" and not node.is_work):
            raise InputError(tr("{path} is of another kind in the project, and kinds do not change.", path=node.path))
        self._lines[node.id] = item.line

    def _change(self, node: Node, old: Card, item: SketchItem, depth: int) -> None:
        new = _overlaid(old, item)
        if not old.title and new.values("title") == (node.title,):
            new = new.with_values("title")
        changes = card_changes(old, new)
        if changes:
            self._cards[node.work_id or node.id] = new
        if item.description not in (None, node.description) and (item.description or item.path):
            self._project.tree.describe(node, item.description or "")
            texts = (node.description, item.description or "")
            before, after = (Card.of(description=text).fields for text in texts)
            changes.append(FieldChange("description", before, after))
        self._note("change" if changes else "keep", replace(node, title=new.title or node.title), item, changes, depth)

    def _add(self, parent: Node, branch: SketchBranch, before: Node | None, depth: int) -> Node:
        item, kind = branch.item, Kind(branch.kind_under(parent.kind))
        # As the export shows, a volume with a code of its own has no book's code before its name.
        volume = kind is not Kind.WORK and bool(item.path) and "/" not in item.path
        node = self._project.tree.create(
            parent,
            kind,
            self._name(parent, item, kind),
            card=item.card,
            description=item.description or "",
            index=self._project.tree.index(before) if before else None,
            volume=volume,
        )
        self._note("add", node, item, card_changes(Card(), item.card), depth)
        return node

    def _add_works(self, parent: Node, items: list[SketchItem], depth: int) -> None:
        """All at once, which is many times quicker."""
        names: dict[str, SketchItem] = {}
        for item in items:
            with naming_line(self._sketch.source, item.line):
                while (name := self._name(parent, item, Kind.WORK)) in names:
                    if item.name and not self._sketch.names_are_hints:
                        raise InputError(
                            tr("{path} is already given on line {line}.", path=name, line=names[name].line)
                        )
                names[name] = item
                self._progress.advance(0)
        works = [NewWork(name, card=item.card, description=item.description or "") for name, item in names.items()]
        for item, node in zip(items, self._project.bulk.add(parent, works), strict=True):
            self._note("add", node, item, card_changes(Card(), item.card), depth)

    def _name(self, parent: Node, item: SketchItem, kind: Kind) -> str:
        if not item.card.title and item.path and not item.kind:
            raise InputError(
                tr("the project has no {path}. Check the path, or give a title to add it.", path=item.path)
            )
        if not item.card.title and not item.name:
            raise InputError(tr("the title is empty. Fill it in, or remove the line."))
        if item.name and not self._sketch.names_are_hints:
            name = checked_name(item.name)
            if kind is not Kind.SECTION and self._project.tree.free_name(parent, name, kind=kind) != cleaned_name(name):
                raise InputError(tr("the name “{name}” is taken elsewhere in the tree. Choose another.", name=name))
            return name
        wanted = item.name or name_from(item.card)
        key = (parent.book_id, wanted)
        self._made_names[key] += 1
        number = self._made_names[key]
        return self._project.tree.free_name(parent, f"{wanted}-{number}" if number > 1 else wanted, kind=kind)

    def _note(self, action: str, node: Node, item: SketchItem, changes: list[FieldChange], depth: int) -> None:
        self._lines[node.id] = item.line
        self.plan.steps.append(ImportStep(action, depth, node.kind, node.path, node.title, tuple(changes), item.line))
        written = Card(one for change in changes for one in change.after)
        for problem in self._profile.problems(written, ""):
            self.plan.warnings.append(at_line(self._sketch.source, item.line, problem))
        self._progress.advance()


def _following(matches: list[Node | None], parent: Node) -> list[Node | None]:
    """For each place, the next node after it that is already under `parent`: a new one goes in ahead of that."""
    following: list[Node | None] = []
    nearest = None
    for node in reversed(matches):
        following.append(nearest)
        if node and node.parent_id == parent.id:
            nearest = node
    return following[::-1]


def _overlaid(card: Card, item: SketchItem) -> Card:
    """`card` with the item's values. An empty cell clears a field only in a row that names its node by path."""
    slots = [(one.name, one.language) for one in item.card]
    slots += [slot for slot in item.blanks if item.path and (slot[0] != "title" or item.card.title)]
    for name, language in dict.fromkeys(slots):
        given: list[Field] = [one for one in item.card.named(name) if one.language == language]
        old = card.named(name)
        same = [one for one in old if one.language == language]
        if given == same or (not same and not language and {one.value for one in given} <= set(card.values(name))):
            continue
        place = old.index(same[0]) if same else len(old)
        card = card.with_fields(name, [*old[:place], *given, *(one for one in old[place:] if one not in same)])
    return card
