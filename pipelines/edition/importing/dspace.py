"""Reads the items of a DSpace Simple Archive that has no lists of Izvod's own."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from izvod.core import InputError, Progress
from izvod.core.decoding import decode_text
from izvod.core.files import MEGABYTE, file_within, read_input
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.dtd.parser import parse
from izvod.pipelines.edition.packages.common import language_code
from izvod.pipelines.intake.importer import add_files
from izvod.pipelines.intake.inputs import MARKUP_SUFFIXES, single_input
from izvod.pipelines.readers.formats import SUFFIXES
from izvod.repository import Kind, NewWork, Project, Role
from izvod.repository.describing.bibliography.identifiers import RESOLVERS, bare_identifier
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import Profile

CARD_FILE = "dublin_core.xml"
_LARGEST = 16 * MEGABYTE
_HOUSEKEEPING = ("date.accessioned", "date.available", "description.provenance")
_NEAREST = {"creator": "author", "language": "language", "subject": "subject", "rights": "rights"}
_DERIVED_BUNDLES = ("bundle:THUMBNAIL", "bundle:TEXT", "bundle:BRANDED_PREVIEW")


def import_items(project: Project, items: Sequence[Path], name: str, progress: Progress) -> list[str]:
    """Make each item a work of one new book, with a text marked up from the best of its files. Returns the notices."""
    tree, notices = project.tree, list[str]()
    book = tree.create(tree.root(), Kind.BOOK, tree.free_name(tree.root(), name, kind=Kind.BOOK))
    for item in track(items, tr("Reading the works"), progress):
        files = dict(_bitstreams(item, notices))
        attached = [(file.name, Role.ORIGINAL, file) for file in files]
        card = read_card(item, project.profile)
        [work] = project.bulk.add(book, [NewWork(tree.free_name(book, item.name), card=card)])
        texts = [file for file, is_content in files.items() if is_content and _is_text(file)]
        if not texts:
            notice = tr("{path} has no text file. Import its PDF or scans to recognise them.", path=work.path)
            notices.append(notice)
        else:
            text = min(texts, key=lambda file: (file.suffix.lower() not in MARKUP_SUFFIXES, file.suffix == ".txt"))
            try:
                notices += (f"{work.path}: {one.message}" for one in add_files(project, [text], work.path).notices)
            except InputError as error:
                notices.append(f"{work.path}: {error}")
        kept = {file.name for file in project.files.of(work)}
        for file in attached:
            if file[0] not in kept:
                project.files.attach(work, *file)
    return notices


def _is_text(file: Path) -> bool:
    try:
        return file.suffix.lower() in (*SUFFIXES, *MARKUP_SUFFIXES) and single_input(file).kind not in ("scan", "xml")
    except InputError:
        return False


def _bitstreams(item: Path, notices: list[str]) -> Iterator[tuple[Path, bool]]:
    """Each file that DSpace did not derive, the primary one first, and whether it is content rather than a licence."""
    lines = [line.split("\t") for line in _lines(item / "contents")]
    for name, *options in sorted(lines, key=lambda line: "primary:true" not in line):
        if any(option in _DERIVED_BUNDLES for option in options):
            continue
        if (file := file_within(item, name)) and file.stat().st_size:
            yield file, all(option == "bundle:ORIGINAL" for option in options if option.startswith("bundle:"))
        else:
            notices.append(tr("{path}: the package does not hold “{name}”.", path=item.name, name=name))


def _lines(file: Path) -> list[str]:
    if not file.is_file() or not file.stat().st_size:
        return []
    text = decode_text(read_input(file, _LARGEST), str(file)).text
    return [line.strip() for line in text.splitlines() if line.strip()]


def item_handle(item: Path) -> str:
    return bare_identifier("handle", "".join(_lines(item / "handle")[:1]))


def read_card(item: Path, profile: Profile) -> Card:
    """A value that the profile has no place for becomes a note that opens with its field's name."""
    fields: dict[Field, None] = {}
    for file in [item / CARD_FILE, *sorted(item.glob("metadata_*.xml"))]:
        root = parse(read_input(file, _LARGEST), name=str(file))
        for value in root.iter("dcvalue"):
            parts = (root.get("schema", "dc"), value.get("element"), value.get("qualifier"))
            term = ".".join(part for part in parts if part and part != "none").removeprefix("dc.")
            if term not in _HOUSEKEEPING:
                name, text = _field(term, (value.text or "").strip(), profile)
                new = Field(name, text, language_code(value.get("language", "").replace("_", "-")))
                is_further = any(one != new and one._replace(value=text) == new for one in fields)
                if is_further and text and not profile.spec(name).repeatable:
                    new = new._replace(name="note", value=f"{term}: {text}")
                fields[new] = None
    card = Card(fields)
    return card.with_values("handle", item_handle(item) or card.first("handle"))


def _field(term: str, value: str, profile: Profile) -> tuple[str, str]:
    element = term.partition(".")[0]
    for name in RESOLVERS if element == "identifier" else ():
        if (bare := bare_identifier(name, value)) and (name == "doi" or bare != value or term.endswith(name)):
            return name, bare
    # This is how Izvod itself writes a field that DSpace does not know.
    if term == "description" and (labelled := re.fullmatch(r"(\w+): (.+)", value)) and labelled[1] in profile.fields:
        return labelled[1], labelled[2]
    known = profile.resolve(term) or profile.resolve(_NEAREST.get(element, ""))
    if known == "language":
        return known, language_code(value.replace("_", "-"), value)
    return (known, value) if known else ("note", value and f"{term}: {value}")
