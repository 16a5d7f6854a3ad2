"""`izvod.json`, the list in a bag or a DSpace item from which `izvod import` makes the tree, cards and texts again."""

import hashlib
import json
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from izvod.core import InputError
from izvod.core.archives import ZIP_ERRORS
from izvod.core.files import file_digest
from izvod.core.i18n import tr
from izvod.dtd.encoding import decode, encode
from izvod.dtd.text.edits import Edit, applied, guarded
from izvod.dtd.text.elements import ElementRole, role_of
from izvod.dtd.text.tokens import scan, value_of
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import FileNames
from izvod.pipelines.readers.limits import XML_PART_SIZE

INVENTORY = "izvod.json"
FORMAT = 1
_COMMENT_TAGS = {"word/comments.xml": re.compile(rb":comment "), "content.xml": re.compile(rb":annotation[ >]")}
"""In the parts of a DOCX and of an ODT."""


class Inventory:
    """Copies texts and attached files into a package, and lists them with their nodes."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._nodes: dict[EditionEntry, dict[str, object]] = {}
        self._stored: dict[str, str] = {}
        """The address of each file since the last `write`, by its digest."""
        self._former: dict[str, list[str]] = {}
        for path, uid in sorted(edition.aliases.items()):
            self._former.setdefault(uid, []).append(path)

    def add_text(self, work: EditionEntry, folder: Path, address: str) -> None:
        data = without_comments(self._edition.source(work))
        (folder / address).parent.mkdir(parents=True, exist_ok=True)
        (folder / address).write_bytes(data)
        digest = self._node(work)["text"] = hashlib.sha256(data).hexdigest()
        self._stored[digest] = address

    def add_files(
        self, entry: EditionEntry, names: Iterable[str], folder: Path, prefix: str
    ) -> Iterator[tuple[str, str]]:
        """Copies these attachments, and gives the name and address of each."""
        stems = FileNames()
        for name in names:
            file, source = entry.files[name], sound_file(self._edition, entry, name)
            if file.role == "original" and _has_working_comments(self._edition, entry, source):
                self._edition.notify(
                    tr(
                        "{path}: the original “{name}” holds working comments, so it is left out.",
                        path=entry.path,
                        name=name,
                    )
                )
                continue
            address = self._stored[file.sha256] = f"{prefix}{stems.take(PurePosixPath(name).stem)}{suffix_of(name)}"
            (folder / address).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / address)
            yield name, address

    def write(self, works: Iterable[EditionEntry], folder: Path) -> None:
        """List these works, what stands above them in the main tree, and the files added since the last list."""
        listed = dict.fromkeys(entry for work in works for entry in lineage(work))
        inventory = {"version": FORMAT, "nodes": [*map(self._node, listed)], "stored": self._stored}
        (folder / INVENTORY).write_bytes(json.dumps(inventory, ensure_ascii=False, indent=1).encode())
        self._stored = {}

    def _node(self, entry: EditionEntry) -> dict[str, object]:
        if entry not in self._nodes:
            self._nodes[entry] = {
                "uid": entry.uid,
                "path": entry.path,
                "kind": entry.kind,
                "parent": entry.home and entry.home.path,
                "order": entry.order,
                "former_paths": self._former.get(entry.uid, []),
                "description": entry.description,
                "card": entry.own_card.to_json(),
                "stage": entry.stage,
                "files": [{"name": name, **file._asdict()} for name, file in entry.files.items()],
            }
        return self._nodes[entry]


def lineage(entry: EditionEntry) -> list[EditionEntry]:
    """From the root of the main tree down to the entry."""
    return [*lineage(entry.home), entry] if entry.home else [entry]


def suffix_of(name: str) -> str:
    """A file name's suffix, if it is one that any system can take."""
    return found[0].lower() if (found := re.search(r"\.[A-Za-z0-9]{1,8}$", name)) else ""


def sound_file(edition: Edition, entry: EditionEntry, name: str) -> Path:
    """An attached file in the store. An archive must not be given a damaged one."""
    source = edition.store.path(sha256 := entry.files[name].sha256)
    if not source.is_file() or file_digest(source) != sha256:
        message = tr(
            "{path}: the stored file “{name}” is missing or damaged. Restore it from a backup.",
            path=entry.path,
            name=name,
        )
        raise InputError(message)
    return source


def without_comments(data: bytes) -> bytes:
    """A stored text less its working comments and XML comments, and otherwise byte for byte."""
    # Tags are found as ASCII, which UTF-16 is not.
    if wide := b"\0" in data[:8] and decode(data):
        data = wide.text.encode()
    edits, reached = [], 0
    for node in parse_tree(data).walk() if b"comment" in data or b"<!--" in data else ():
        if isinstance(node, ElementNode) and node.start >= reached and _is_comment(node):
            edits.append(Edit(node.start, reached := node.end))
    data = applied(data, guarded(data, edits))
    return encode(data.decode(), wide).data if wide else data


def _is_comment(node: ElementNode) -> bool:
    return node.role is ElementRole.COMMENT or node.start_tag.startswith("<!--")


def _has_working_comments(edition: Edition, entry: EditionEntry, original: Path) -> bool:
    with original.open("rb") as file:
        opening = file.read(64)
    if opening.startswith(b"PK"):
        try:
            with zipfile.ZipFile(original) as archive:
                parts = _COMMENT_TAGS.keys() & archive.namelist()
                return any(_COMMENT_TAGS[part].search(_read_part(archive, part)) for part in parts)
        except ZIP_ERRORS:
            return False
    # Without its zero bytes, UTF-16 markup reads as ASCII.
    if not opening.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith((b"<", b"{\\rtf")):
        return False
    content = original.read_bytes().replace(b"\0", b"")
    if re.search(rb"\\annotation\b", content):
        return True
    if b"<!--" in content and b"<!--" in edition.source(entry).replace(b"\0", b""):
        return True
    return any(role_of(tag.name, value_of(content, tag, "type")) is ElementRole.COMMENT for tag in scan(content))


def _read_part(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as part:
        return part.read(XML_PART_SIZE)
