"""Bringing a TLT edition into a project: all of it, or nothing."""

import posixpath
from pathlib import Path

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.pipelines.edition.importing.nodes import PackageImportResult
from izvod.pipelines.edition.packages.tlt.divisions import markup_of
from izvod.pipelines.edition.packages.tlt.pages import TltPage, holds_text, open_page
from izvod.repository import Kind, Node, Project, Role
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.sketches.tlt import TltLine, read_tlt
from izvod.repository.tree.paths import numbered


def import_tlt(project: Project, file: Path, progress: Progress = SILENT) -> PackageImportResult:
    """The edition is added at the end of the tree. Each HTML file is kept as its work's original."""
    lines = read_tlt(file)
    with project.transaction():
        return _TltImporter(project, file).run(lines, progress)


def _key(name: str) -> str:
    """Editions made on Windows mind neither the case of a name nor the kind of slash."""
    return posixpath.normpath(name.replace("\\", "/")).casefold()


class _TltImporter:
    def __init__(self, project: Project, file: Path) -> None:
        self._project, self._file, self._folder = project, file, file.resolve().parent
        inside = (one for one in sorted(self._folder.rglob("*")) if one.is_file() and not one.is_symlink())
        self.files = {_key(one.relative_to(self._folder).as_posix()): one for one in inside}
        """Nothing outside the edition's folder is ever read."""
        self.paths: dict[str, str] = {}
        self.former: dict[str, str] = {}
        self.result = PackageImportResult()
        self._texts: list[tuple[Node, str]] = []

    def run(self, lines: list[TltLine], progress: Progress) -> PackageImportResult:
        lines = self._each_file_once(lines)
        holds_works = _holding_works(lines)
        parents = [self._project.tree.root()]
        for number, line in track(list(enumerate(lines)), tr("Making the tree"), progress):
            del parents[line.depth + 1 :]
            inner = number + 1 < len(lines) and lines[number + 1].depth > line.depth
            is_top = not number and not any(one.depth == 0 for one in lines[1:])
            parents.append(self._add(line, parents[-1], inner, number in holds_works, is_top))
        for work, key in track(self._texts, tr("Reading the works"), progress):
            self._read(work, key)
        return self.result

    def _each_file_once(self, lines: list[TltLine]) -> list[TltLine]:
        """A further line for a file names one of its fragments, which the file itself marks."""
        kept: list[TltLine] = []
        seen: set[str] = set()
        above: list[int] = []
        for line in lines:
            file = line.file.partition("#")[0]
            above = [depth for depth in above if depth < line.depth]
            if not file or _key(file) not in seen:
                seen.add(_key(file))
                kept.append(line._replace(depth=len(above), file=file))
                above.append(line.depth)
            elif "#" not in line.file:
                self.result.notices.append(tr("{file} stands in the tree twice; it is taken once.", file=file))
        return kept

    def _open(self, line: TltLine) -> TltPage | None:
        path = self.files.get(_key(line.file)) if line.file else None
        if path and path.stat().st_size and path.suffix.lower() != ".pdf":
            return open_page(path)
        if line.file:
            self.result.notices.append(
                tr("{file} is missing, empty or not HTML, so “{title}” has no text.", file=line.file, title=line.title)
            )
        return None

    def _add(self, line: TltLine, parent: Node, inner: bool, holds_works: bool, is_top: bool) -> Node:
        tree, page = self._project.tree, self._open(line)
        own = page.own if page else {}
        name = own.get("path", "").rpartition("/")[2] or Path(line.file.replace("\\", "/")).stem or line.title
        card, description = self._card(page, line.title, name), own.get("description", "")
        kind = _kind(own.get("kind", ""), tree.allowed_kinds(parent), inner, holds_works)
        if is_top and (own.get("kind") == "collection" or kind is Kind.SECTION) and not tree.children(parent, limit=1):
            self._project.cards.set(parent, card)
            node = tree.describe(parent, description)
        else:
            if kind is Kind.WORK and kind not in tree.allowed_kinds(parent):
                parent = tree.ensure_book(self._file.stem)
            volume = kind is Kind.BOOK and "/" not in own.get("path", "/")
            name = tree.free_name(tree.root() if volume else parent, name, kind=kind)
            node = tree.create(parent, kind, name, card=card, description=description, volume=volume)
        if page:
            self.paths[_key(line.file)] = self.former[own.get("path", "/")] = node.path
            work = node
            if not node.is_work and holds_text(page.root) and "".join(page.root.itertext()).strip():
                # Only a leaf may have a text, so a container's own becomes its first work.
                work = tree.create(node, Kind.WORK, tree.free_name(node, name), card=card)
                self.paths[_key(line.file)] = work.path
            if work.is_work:
                self._texts.append((work, _key(line.file)))
            self.result.works += work is not node
        self.result.works += node.is_work
        return node

    def _card(self, page: TltPage | None, title: str, name: str) -> Card:
        profile = self._project.profile
        fields = [
            one._replace(name=profile.resolve(one.name) or one.name.lower()) for one in (page.fields if page else ())
        ]
        if page and page.own:
            return Card(fields if title == name or Card(fields).title else [Field("title", title), *fields])
        card = Card([*fields, Field("citation", page.citation if page else "")])
        return card if card.title else Card([Field("title", title), *card])

    def _read(self, work: Node, key: str) -> None:
        project, file = self._project, self.files[key]
        page, context = open_page(file), _ImportContext(self, posixpath.dirname(key), work)
        self.result.notices += [f"{file.name}: {notice}" for notice in page.notices]
        if (markup := markup_of(page, work.title, context)) is not None:
            stages = {str(stage.number): stage.number for stage in project.settings.stages}
            message = tr("Imported from {file}", file=file.name)
            project.texts.save(work, markup.encode(), message=message, stage=stages.get(page.own.get("stage", ""), 1))
        project.files.attach(work, file.name, Role.ORIGINAL, file)
        for name, (path, role) in context.attached.items():
            project.files.attach(work, name, role, path)


def _holding_works(lines: list[TltLine]) -> set[int]:
    """The numbers of the lines that have a leaf directly under them."""
    holding: set[int] = set()
    above: list[int] = []
    for number, line in enumerate(lines):
        del above[line.depth :]
        if number + 1 == len(lines) or lines[number + 1].depth <= line.depth:
            holding.update(above[-1:])
        above.append(number)
    return holding


def _kind(said: str, allowed: tuple[Kind, ...], inner: bool, holds_works: bool) -> Kind:
    if not inner and said in ("", "work"):
        return Kind.WORK
    wanted = (said.replace("collection", "section"), Kind.BOOK if holds_works else Kind.SECTION, *allowed)
    return Kind(next(kind for kind in wanted if kind in allowed and kind != Kind.WORK))


class _ImportContext:
    def __init__(self, whole: _TltImporter, folder: str, work: Node) -> None:
        self._whole, self._folder, self._work = whole, folder, work
        self.attached: dict[str, tuple[Path, Role]] = {}

    def linked(self, file: str) -> str | None:
        path = self._whole.paths.get(_key(posixpath.join(self._folder, file)))
        if path is None:
            self._tell(
                tr(
                    "{path}: the link to “{file}” leads outside the edition, so it is plain text.",
                    path=self._work.path,
                    file=file,
                )
            )
        return path

    def moved(self, path: str) -> str:
        return self._whole.former.get(path, path)

    def attach(self, file: str, name: str, is_scan: bool) -> str:
        path = self._whole.files.get(_key(posixpath.join(self._folder, file)))
        if path is None or not path.stat().st_size:
            self._tell(tr("{path}: the picture “{file}” is missing.", path=self._work.path, file=file or name))
            return name
        name = next(one for one in numbered(name or path.name) if self.attached.get(one, (path,))[0] == path)
        self.attached[name] = (path, Role.SCAN if is_scan else Role.PICTURE)
        return name

    def _tell(self, notice: str) -> None:
        if notice not in self._whole.result.notices[-50:]:
            self._whole.result.notices.append(notice)
