"""Reading a DOCX file: its parts, then its body, section by section."""

from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.files import check_input
from izvod.core.i18n import tr
from izvod.core.progress import Progress, track
from izvod.pipelines.formatted.model import Document, PageBreak, RunningHead
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder, SectionHeader, WordSection, has_content
from izvod.pipelines.readers.docx.body import BodyReader, DocxSource, NoteKind
from izvod.pipelines.readers.docx.lists import DocxLists
from izvod.pipelines.readers.docx.package import DocxPackage, Element, PackagePart, R, W, integer, value
from izvod.pipelines.readers.docx.styles import DocxStyles, is_on
from izvod.pipelines.readers.formats import builtin_reader
from izvod.pipelines.readers.office.numbering import NoteCounter
from izvod.pipelines.readers.recognised.cleanup import clean_up

_NOTE_PARTS: dict[NoteKind, str] = {"foot": "footnotes", "end": "endnotes", "comment": "comments"}


def read_docx(path: Path, encoding: str | None, progress: Progress) -> Document:
    return read_package(path, path, progress)


def read_package(file: Path, path: Path, progress: Progress) -> Document:
    """Read `file`, which messages call `path`."""
    check_input(file, limits.FILE_SIZE)
    try:
        return _read(DocxPackage(file, path), path, progress)
    except RecursionError as error:
        raise limits.too_deep(str(path), limits.MARKUP_DEPTH) from error


def _read(package: DocxPackage, path: Path, progress: Progress) -> Document:
    main = package.related("officeDocument")
    # Programs that merge documents leave a body for each.
    content = [] if main is None else main.root.findall(f"{W}body/*")
    if main is None or main.root.find(f"{W}body") is None:
        raise InputError(tr("{file} is not a Word document. Save it again as RTF or DOCX.", file=path))

    def root_of(kind: str) -> Element | None:
        part = package.related(kind, main)
        return part.root if part else None

    styles = DocxStyles(root_of("styles"))
    counters = {"foot": NoteCounter(), "end": NoteCounter()}
    source = DocxSource(
        DocumentBuilder(str(path)),
        package,
        styles,
        DocxLists(root_of("numbering"), styles),
        _notes(package, main),
        counters,
    )
    if properties := package.properties():
        document = source.draft.document
        document.title, document.author, document.keywords = properties.title, properties.author, properties.keywords
    body, settings = BodyReader(source, main), root_of("settings")

    # A section's properties stand at its end.
    sections = iter([*main.root.iterfind(f".//{W}p/{W}pPr/{W}sectPr"), *main.root.findall(f"*/{W}sectPr")[-1:]])
    _start_section(next(sections, None), body, source, main, settings)
    progress_label = tr("Reading {file}", file=path.name)
    for element in body.unwrapped(track(content, progress_label, progress)):
        body.add_block(element)
        if element.find(f"{W}pPr/{W}sectPr") is not None:
            section = next(sections, None)
            _start_section(section, body, source, main, settings)
            if value(section, "type") not in ("continuous", "nextColumn"):
                body.story.inlines.append(PageBreak())
    blocks = body.story.finish()
    for note, _ in source.notes.values():
        if text := " ".join("".join(one.text or "" for one in note.iter(f"{W}t")).split()):
            source.draft.warn("note", tr("A note that nothing calls was left out: “{text}”.", text=text[:200]))
    return source.draft.finish(clean_up(source.draft, blocks))


def _notes(package: DocxPackage, main: PackagePart) -> dict[tuple[NoteKind, str], tuple[Element, PackagePart]]:
    return {
        (kind, note.get(f"{W}id", "")): (note, part)
        for kind, name in _NOTE_PARTS.items()
        if (part := package.related(name, main))
        for note in part.root
        if note.get(f"{W}type", "normal") == "normal"
    }


def _start_section(
    section: Element | None, body: BodyReader, source: DocxSource, main: PackagePart, settings: Element | None
) -> None:
    for kind, counter in source.counters.items():
        counter.form, counter.start, counter.restart = "lowerRoman" if kind == "end" else "decimal", 1, "continuous"
        for holder in (settings, section):
            counter.form = value(holder, f"{kind}notePr/numFmt", counter.form)
            counter.start = integer(value(holder, f"{kind}notePr/numStart"), counter.start)
            counter.restart = value(holder, f"{kind}notePr/numRestart", counter.restart)
        counter.new_section()
    if section is None:
        return
    draft, numbering = source.draft, section.find(f"{W}pgNumType")
    start = None if numbering is None else numbering.get(f"{W}start")
    record = WordSection(
        len(body.story.blocks),
        None if start is None else integer(start),
        is_on(section.find(f"{W}titlePg")),
        settings is not None and is_on(settings.find(f"{W}evenAndOddHeaders")),
        dict(draft.sections[-1].headers) if draft.sections else {},
    )
    draft.sections.append(record)
    printed = {"first": record.has_title_page, "even": record.has_facing_pages}
    heads: list[RunningHead] = []
    for reference in section.iterchildren(f"{W}headerReference", f"{W}footerReference"):
        if part := source.package.parsed(main.linked(reference.get(f"{R}id"))):
            kind, fields = reference.get(f"{W}type", "default"), draft.page_fields
            blocks = BodyReader(source, part, in_running_head=True).read(part.root)
            head = RunningHead(blocks, "top" if reference.tag == f"{W}headerReference" else "bottom")
            record.headers[head.place, kind] = SectionHeader(head, draft.page_fields > fields)
            if printed.get(kind, True) and has_content(blocks) and head not in heads:
                heads.append(head)
    body.story.blocks += heads


READER = builtin_reader(read_docx, "docx")
