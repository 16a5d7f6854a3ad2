"""New page images for a work: recognised ones with their markup, and rotated ones."""

import hashlib
import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from urllib.parse import unquote

from PIL import Image

from izvod.core import InputError, Progress
from izvod.core.i18n import tr
from izvod.dtd.markup import quote_name
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES, files_in
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.record import Box, PageRecord, record_name
from izvod.repository.model import Role

_TURNS = {90: Image.Transpose.ROTATE_270, 180: Image.Transpose.ROTATE_180, 270: Image.Transpose.ROTATE_90}


@dataclass
class NewPages:
    body: str = ""
    records: list[PageRecord] = field(default_factory=list)
    files: dict[str, tuple[Role, bytes | Path]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def add_record(self, record: PageRecord) -> None:
        self.records.append(record)
        self.files[record_name(record.scan)] = Role.RECOGNITION, record.to_json()


def free_name(name: str, taken: Collection[str]) -> str:
    others = (f"{Path(name).stem}-{number}{Path(name).suffix}" for number in count(2))
    return next(other for other in others if other not in taken) if name in taken else name


def recognised(
    paths: Sequence[Path],
    options: RecognitionOptions,
    rules: MarkingRules,
    taken: Collection[str],
    ids: set[str],
    progress: Progress,
) -> NewPages:
    """The scans as markup for a work that already has files called `taken`, and these identifiers."""
    from izvod.pipelines.ocr.book import recognise

    new, names = NewPages(), dict[str, str]()
    with recognise(paths, options, progress) as recognition:
        marked = mark(recognition.document, rules, link=False)
        records = list(recognition.pages())
        scans = {record.scan for record in records}
        for name, file in marked.files.items():
            names[name] = free_name(name, {*taken, *new.files})
            content = file if isinstance(file, bytes) else file.read_bytes()
            new.files[names[name]] = Role.SCAN if name in scans else Role.PICTURE, content
        notices = [*recognition.document.notices, *marked.notices]
    for record in records:
        new.add_record(replace(record, scan=names[record.scan]))
    for path in (file for one in paths for file in (files_in(one, SCAN_SUFFIXES) if one.is_dir() else [one])):
        new.files[free_name(f"original-{path.name}", {*taken, *new.files})] = Role.ORIGINAL, path
    new.notices = list(dict.fromkeys(map(str, notices)))
    text = next(parse_tree(marked.markup).descendants("text"))
    _rename(text, names, ids)
    new.body = "".join(_content(part) for part in text.elements())
    return new


def rotated(image: bytes, name: str, record: PageRecord | None, degrees: int, taken: Collection[str]) -> NewPages:
    """Clockwise. The words' boxes turn with the image."""
    written = io.BytesIO()
    try:
        with Image.open(io.BytesIO(image)) as opened:
            is_jpeg, size, turned = opened.format == "JPEG", opened.size, opened.transpose(_TURNS[degrees])
        turned.save(written, "JPEG" if is_jpeg else "PNG", quality=95)
    except OSError as error:
        raise InputError(tr("The scan {name} is missing or cannot be read.", name=name)) from error
    digest = hashlib.sha256(written.getvalue()).hexdigest()[:6]
    name = free_name(f"{Path(name).stem}-{digest}{'.jpg' if is_jpeg else '.png'}", taken)
    new = NewPages(files={name: (Role.SCAN, written.getvalue())})
    page = PageRecord.from_json(record.to_json()) if record else PageRecord(name, *size)
    for _ in range(degrees // 90):
        _turn(page)
    new.add_record(replace(page, scan=name))
    return new


def _turn(page: PageRecord) -> None:
    def turned(box: Box) -> Box:
        return Box(page.height - box.bottom, box.left, page.height - box.top, box.right)

    for word in (word for line in page.lines for word in line.words):
        word.box = turned(word.box)
    page.pictures, page.rules = list(map(turned, page.pictures)), list(map(turned, page.rules))
    page.width, page.height, page.turned = page.height, page.width, (page.turned + 90) % 360


def _rename(text: ElementNode, files: dict[str, str], taken_ids: set[str]) -> None:
    elements = list(text.descendants())
    own = {element.get("xml:id") for element in elements} - {""}
    ids = {f"#{id}": f"#{free_name(id, taken_ids | own)}" for id in own & taken_ids}
    for element in elements:
        for attribute in ("facs", "url"):
            if name := files.get(unquote(element.get(attribute))):
                element.set(attribute, quote_name(name))
        if id := ids.get(f"#{element.get('xml:id')}"):
            element.set("xml:id", id[1:])
        for attribute in ("target", "who"):
            if value := element.get(attribute):
                element.set(attribute, " ".join(ids.get(one, one) for one in value.split()))


def _content(part: ElementNode) -> str:
    """A division with no heading only holds the start of the new pages together, and is dropped."""
    opening = next((one for one in part.elements() if one.name != "pb"), None)
    is_wrapper = opening is not None and opening.name == "div" and not opening.elements("head")
    return "".join(
        _content(node) if is_wrapper and isinstance(node, ElementNode) and node is opening else node.source()
        for node in part.children
    ).lstrip("\n")
