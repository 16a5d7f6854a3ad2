"""Adding files to a project: all of them or, on bad input or Cancel, none."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from urllib.parse import unquote

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.progress import CancelOnly, track
from izvod.pipelines.automark.links.linker import link_works
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.automark.rules.rule_set import MarkingRules, project_rules
from izvod.pipelines.automark.writers.identifiers import slug
from izvod.pipelines.formatted import Document, Notice
from izvod.pipelines.intake.book_links import Intake, volumes_of
from izvod.pipelines.intake.certainty import count_unsure, without_undeclared_certainty
from izvod.pipelines.intake.conversion import DEFAULTS, ImportOptions, LoadedInput, load, rules_for_kind
from izvod.pipelines.intake.cutting.cuts import Cut, boundaries_at_level, boundaries_of
from izvod.pipelines.intake.cutting.proposal import proposed_cuts
from izvod.pipelines.intake.cutting.volume import VolumeText
from izvod.pipelines.intake.inputs import Input, single_input, sort_inputs
from izvod.pipelines.intake.markup_files import read_markup
from izvod.pipelines.intake.placement import WorkPlacer
from izvod.pipelines.intake.splitter import BookSection, SplitWork, assemble, named_files, split
from izvod.pipelines.ocr.record import RECORD_SUFFIX
from izvod.pipelines.proofing.materials import learnt_file
from izvod.pipelines.readers.office import metafiles
from izvod.repository import NewWork, Node, Project
from izvod.repository.describing import Card
from izvod.repository.model import Role
from izvod.repository.project import database_of
from izvod.repository.tree.paths import numbered
from izvod.repository.workflow.stage_roles import require_starting_stage

_OF_A_PART = ("author", "translator", "language", "credit", "sponsor", "source", "rights", "licence")
"""The fields of an e-book's card or a TEI header that hold for each work cut out of it."""
_Attached = tuple[str, Role, bytes | Path]


@dataclass(frozen=True)
class FileChoices:
    """The user's choices for single files of an import."""

    left_out: Collection[Path] = ()
    cuts: Mapping[Path, Sequence[Cut]] = field(default_factory=dict)
    """Where to cut a volume into works, by its first file."""
    proposed_cuts: bool = False
    """Cut every other file as Izvod proposes."""


NO_CHOICES = FileChoices()


@dataclass(frozen=True)
class _PreparedWork:
    work: NewWork
    sections: tuple[BookSection, ...]


def add_files(
    project: Project,
    paths: Iterable[Path | str],
    book: str,
    *,
    options: ImportOptions = DEFAULTS,
    progress: Progress = SILENT,
) -> Intake:
    """Mark or recognise each file, keep its original, and place it in `book`, which is made if it is missing.

    A work of the book that has no text yet, and has the file's name or a part's title, gets the text.
    `book` may also be the path of such a work.
    """
    rules = project_rules(project.shared, *options.rules)
    return add_by_rules(project, [Path(path) for path in paths], book, rules, options, progress)


def add_by_rules(
    project: Project,
    paths: Sequence[Path],
    book: str,
    rules: MarkingRules,
    options: ImportOptions,
    progress: Progress,
    choices: FileChoices = NO_CHOICES,
) -> Intake:
    """`add_files`, under rules that need not be in any file."""
    require_starting_stage(database_of(project), project.user, project.settings, options.stage)
    if place := project.tree.find(book):
        options = replace(options, recognition=replace(options.recognition, learnt=learnt_file(project, place)))
    adder = _FileImporter(project, book, rules_for_kind(rules, options.kind), options, choices)
    inputs = adder.usable(sort_inputs(paths, options.join_pages, choices.left_out))
    adder.places.check([source.name for source in inputs], adder.is_splitting)
    ready: list[_PreparedWork] = []
    with ExitStack() as scans:
        label = tr("Reading files")
        progress.start(label, len(inputs))
        for done, source in enumerate(inputs, 1):
            detailed = source.is_scan or len(inputs) == 1
            with ExitStack() as text:
                loading = load(source, options, progress if detailed else CancelOnly(progress), adder.dtd)
                # Page images must last until they are stored; a document need not stay in memory.
                ready += adder.prepare((scans if source.is_scan else text).enter_context(loading))
            if detailed:
                progress.start(label, len(inputs))
            progress.advance(done if detailed else 1)
        adder.store(ready, progress)
    return adder.intake


class _FileImporter:
    def __init__(
        self, project: Project, book: str, rules: MarkingRules, options: ImportOptions, choices: FileChoices
    ) -> None:
        self.intake = Intake()
        self.dtd = project.checks.rules().sources
        self._project = project
        self._options = options
        self._choices = choices
        self.is_splitting = bool(options.split_level or choices.cuts or choices.proposed_cuts)
        self._sections: dict[BookSection, Node] = {}
        self._rules = rules
        self.places = WorkPlacer(project, book)
        self._code = self.places.code
        self._volumes = volumes_of(project, self._code, self._rules)

    def usable(self, inputs: list[Input]) -> list[Input]:
        """Without the XML files that merely lie in a folder of texts, such as settings and catalogues."""
        usable = []
        for source in inputs:
            if not source.kind:
                single_input(source.paths[0])  # says what is wrong with it
            try:
                if source.found_in and source.kind == "xml":
                    read_markup(source.paths[0], self.dtd, self._options.as_is)
                usable.append(source)
            except InputError:
                message = tr("This XML file is not a TEI text, so it was left out.")
                self.intake.notices.append(Notice("file-skipped", message, source.paths[0].name))
        if not usable:
            raise InputError(tr("None of these files is left to import. Choose texts or scans."))
        return usable

    def prepare(self, loaded: LoadedInput) -> Iterator[_PreparedWork]:
        marked, _ = loaded.mark(self._rules, link=False)
        if not marked.verbatim:
            marked = replace(marked, markup=without_undeclared_certainty(marked.markup, self.dtd))
        self.intake.unsure += count_unsure(marked.markup)
        origin = loaded.source.paths[0].name if len(loaded.source.paths) == 1 else loaded.source.name
        self.intake.notices += [
            replace(one, place=f"{origin}, {one.place}".removesuffix(", ")) for one in marked.notices
        ]
        pieces = self._cut(loaded.source.paths[0], marked) if self.is_splitting else []
        if not pieces:
            if self._options.split_level or self._choices.proposed_cuts:
                message = tr("It has no headings to split at, so it became one work.")
                self.intake.notices.append(Notice("not-split", message, origin))
            pieces = [
                SplitWork(
                    marked.title, "", name=self.places.for_file(loaded.source.name, marked.title), markup=marked.markup
                )
            ]
        whole = len(pieces) == 1
        if self._rules.find["links"] and not marked.verbatim:
            self._link(pieces)
        for piece in pieces:
            pages = "–".join(dict.fromkeys(piece.pages[:1] + piece.pages[-1:]))
            card = Card.of(title=piece.title, author=marked.author, pages=pages)
            told = Card.of(**loaded.content.card) if isinstance(loaded.content, Document) else marked.card or Card()
            card = card.updated(Card(one for one in told if whole or one.name in _OF_A_PART))
            data = marked.verbatim if whole and marked.verbatim else piece.markup.encode()
            files = _attachments(loaded, marked, None if whole else piece.markup)
            message = tr("Imported from {file}", file=origin)
            yield _PreparedWork(
                NewWork(piece.name, data, card, self._options.stage, "", message, files), piece.sections
            )

    def _cut(self, path: Path, marked: Marked) -> list[SplitWork]:
        """The works of a volume; none if it stays whole."""
        volume, cuts = VolumeText(marked.markup), self._choices.cuts.get(path)
        if cuts is None and self._choices.proposed_cuts:
            cuts = proposed_cuts(volume, self._rules)
        if cuts is None:
            boundaries = boundaries_at_level(volume, self._options.split_level, marked.title)
        else:
            boundaries = boundaries_of(volume, cuts)
        pieces = split(volume, boundaries, marked.title) if boundaries else []
        if len(pieces) < 2:
            return []
        assemble(volume, pieces, self._code, self.places.for_title)
        return pieces

    def _link(self, pieces: list[SplitWork]) -> None:
        by_path = {f"{self._code}/{piece.name}": piece for piece in pieces}
        # Unrelated files of one book may each have a page 38, so a work that stays whole links to its own.
        book = self._code if len(pieces) > 1 else ""
        linked = link_works({path: piece.markup for path, piece in by_path.items()}, self._rules, book, self._volumes)
        for path, markup in linked.texts.items():
            by_path[path].markup = markup
        self.intake.links += linked.made
        self.intake.offers += linked.offers

    def store(self, ready: Sequence[_PreparedWork], progress: Progress) -> None:
        planned = self.places.claimed
        with self._project.transaction():
            for (is_planned, sections), group in groupby(ready, lambda one: (one.work.name in planned, one.sections)):
                works = [one.work for one in group]
                if is_planned:
                    for work in track(works, tr("Storing works"), progress):
                        self._fill(planned[work.name], work)
                else:
                    added = self._project.bulk.add(self._parent(sections), works, progress=progress)
                    self.intake.paths += [node.path for node in added]

    def _parent(self, sections: Sequence[BookSection]) -> Node:
        tree = self._project.tree
        parent = tree.ensure_book(self.places.parent)
        for section in sections:
            if section not in self._sections:
                name = self.places.free(slug(section.title) or "part")
                self._sections[section] = tree.create(parent, parent.kind, name, title=section.title)
            parent = self._sections[section]
        return parent

    def _fill(self, place: Node, work: NewWork) -> None:
        """What the lead wrote on the card stays."""
        project = self._project
        if project.tree.get(place.id).has_text:
            raise Refused(tr("{path} was given a text while this import ran. Nothing was added.", path=place.path))
        project.texts.save(place, work.data or b"", message=work.message, stage=work.stage)
        project.cards.set(place, work.card.updated(project.cards.get(place)), message=work.message)
        for file in work.files:
            project.files.attach(place, *file)
        self.intake.paths.append(place.path)


def _attachments(loaded: LoadedInput, marked: Marked, part: str | None) -> list[_Attached]:
    """The original, and the pictures, scans and recognition data; for a `part` of a book, only those that it names."""
    named = {unquote(name): kind for kind, name in named_files(part or marked.markup)} if marked.files else {}
    files: list[_Attached] = []
    for name, content in marked.files.items():
        # A drawing goes with the picture that was made of it.
        if part is None or name in named or (name.endswith(metafiles.SUFFIXES) and f"{name[:-4]}.png" in named):
            files.append((name, Role.SCAN if named.get(name) == "facs" else Role.PICTURE, content))
    scans = {name for name, role, _ in files if role == Role.SCAN}
    files += [
        (name, Role.RECOGNITION, path)
        for name, path in loaded.records.items()
        if name.removesuffix(RECORD_SUFFIX) in scans
    ]
    if marked.verbatim and part is None:
        # Its first version is the original, byte for byte.
        return files
    taken = {name for name, _, _ in files}
    originals = loaded.source.paths
    if part is not None and len(originals) > 1:
        stems = {Path(name).stem for name in scans}
        originals = tuple(path for path in originals if any(stem.startswith(path.stem) for stem in stems)) or originals
    for path in originals:
        name = next(name for name in _original_names(path) if name not in taken)
        taken.add(name)
        files.append((name, Role.ORIGINAL, path))
    return files


def _original_names(path: Path) -> Iterator[str]:
    name = "".join(letter if letter.isprintable() else "_" for letter in path.name)
    yield name
    yield from (f"{prefix}-{name}" for prefix in numbered("original"))
