"""Helpers for every package: portable file names, the works one by one, and copies of their pictures."""

import re
from collections.abc import Iterator
from pathlib import Path

from izvod.core import InputError, Progress
from izvod.core.spelling import in_latin
from izvod.core.system import is_device_name
from izvod.dtd.markup import FORBIDDEN, LANGUAGE_TAG, escape_attribute
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.pictures import left_out_notice, reduced
from izvod.pipelines.render.outline import WorkOutline


def xml_text(text: str) -> str:
    """A title or a card's value, fit for content or an attribute. XML cannot hold control characters."""
    return escape_attribute(FORBIDDEN.sub("\ufffd", text))


def language_code(code: str, otherwise: str = "") -> str:
    return code if LANGUAGE_TAG.fullmatch(code) else otherwise


def in_language(code: str, attribute: str = "xml:lang") -> str:
    return f' {attribute}="{code}"' if language_code(code) else ""


def tagged(name: str, text: str, attributes: str = "") -> str:
    """An element that holds `text`; nothing if there is no text."""
    return f"<{name}{attributes}>{xml_text(text)}</{name}>" if text else ""


class FileNames:
    """Hands out short ASCII names that differ on any file system."""

    def __init__(self, *reserved: str) -> None:
        self._taken = dict.fromkeys(reserved, 1)

    def take(self, wanted: str) -> str:
        name = stem = re.sub(r"[^a-z0-9_]+", "-", in_latin(wanted).lower())[:60].strip("-") or "x"
        while name in self._taken or is_device_name(name):
            self._taken[stem] = self._taken.get(stem, 1) + 1
            name = f"{stem}-{self._taken[stem]}"
        self._taken[name] = 1
        return name


def file_names(edition: Edition) -> dict[EditionEntry, str]:
    """A name without a suffix for every work and container, made from its path."""
    names = FileNames("index", "corpus")
    return {entry: names.take(entry.path) if entry.parent else "index" for entry in edition.entries}


def each_text(edition: Edition, label: str, progress: Progress) -> Iterator[tuple[EditionEntry, WorkOutline]]:
    """Every entry in reading order; a container's text is empty."""
    edition.survey(progress)
    progress.start(label, len(edition.entries))
    for entry, outline in edition.texts(edition.entries):
        yield entry, outline
        progress.advance()


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())


class PictureCopies:
    """Reduced copies of attached pictures and scans, each written once into one folder."""

    def __init__(self, edition: Edition, folder: Path, prefix: str = "") -> None:
        self._edition, self._folder, self._prefix = edition, folder, prefix
        self._copies: dict[Path, str | None] = {}

    def copy(self, work: EditionEntry, name: str) -> str | None:
        """The copy's address; None if there is no such picture."""
        source = self._edition.file(work, name)
        if source is not None and source not in self._copies:
            try:
                data, suffix = reduced(source)
            except InputError:
                self._copies[source] = None
                self._edition.notify(left_out_notice(work.path, name))
            else:
                file = f"{self._prefix}{work.files[name].sha256[:16]}{suffix}"
                (self._folder / file).parent.mkdir(parents=True, exist_ok=True)
                (self._folder / file).write_bytes(data)
                self._copies[source] = file
        return None if source is None else self._copies[source]

    def scan(self, work: EditionEntry, name: str) -> str | None:
        return self.copy(work, name) if self._edition.settings.scans else None

    def addresses(self) -> list[str]:
        return sorted(filter(None, self._copies.values()))
