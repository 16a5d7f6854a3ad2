"""Reading a FictionBook 2 file: its encoding, its description and its pictures."""

import re
from html.entities import name2codepoint
from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.files import check_unpacked_size, read_input
from izvod.core.i18n import tr
from izvod.core.progress import Progress
from izvod.dtd.encoding import declared_encoding, decode
from izvod.dtd.parser import Element, local_name, parse
from izvod.pipelines.formatted.model import Document
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder
from izvod.pipelines.readers.ebooks.archive import open_archive
from izvod.pipelines.readers.ebooks.fb2_body import Fb2BodyReader, words_of
from izvod.pipelines.readers.formats import builtin_reader
from izvod.pipelines.readers.html.encoding import decode_html
from izvod.pipelines.readers.office.languages import language_tag

_AMPERSAND = re.compile(r"<!\[CDATA\[.*?\]\]>|&(?!#\d+;|#x[0-9a-fA-F]+;|(?:amp|lt|gt|quot|apos);)(?:(\w+);)?", re.S)
_BINARY = re.compile(r"(<(?:\w+:)?binary\b[^<>]*(?<!/)>)([^<]*)")
_CARD = {
    "date": "title-info/date",
    "genre": "title-info/genre",
    "language": "title-info/lang",
    "subject": "title-info/keywords",
    "abstract": "title-info/annotation",
    "publisher": "publish-info/publisher",
    "place": "publish-info/city",
    "year": "publish-info/year",
    "isbn": "publish-info/isbn",
}


def read_fb2(path: Path, encoding: str | None, progress: Progress) -> Document:
    draft = DocumentBuilder(str(path))
    progress.start(tr("Reading {file}", file=path.name))
    text = _AMPERSAND.sub(_escaped, _decoded(_unpacked(path), draft, encoding).strip(" \t\r\n\0\x1a"))
    # The parser refuses very long texts, which a picture may be. Its lines stay, for the line numbers of errors.
    pictures = [found[2] for found in _BINARY.finditer(text)]
    numbers = iter(range(len(pictures)))
    root = parse(_BINARY.sub(lambda one: f"{one[1]}{next(numbers)}" + "\n" * one[2].count("\n"), text), name=str(path))
    bodies = root.findall("{*}body")
    if local_name(root) != "FictionBook" or not bodies:
        raise InputError(tr("{file} has no text of an FB2 book in it. Get another copy of it.", file=path))
    binaries = {one.get("id", ""): pictures[int(one.text)] for one in root.findall("{*}binary") if one.text}
    _describe(root, draft.document)
    try:
        blocks = Fb2BodyReader(draft, bodies, binaries, progress).read(_described(root, "title-info/coverpage/image"))
    except RecursionError as error:
        raise limits.too_deep(draft.name, limits.MARKUP_DEPTH) from error
    document = draft.finish(blocks)
    document.language = language_tag("".join(document.card["language"][:1])) or document.language
    return document


def _unpacked(path: Path) -> bytes:
    data = read_input(path, limits.FILE_SIZE)
    if not data.startswith(b"PK"):
        return data
    with open_archive(path) as archive:
        books = [one for one in archive.infolist() if re.search(r"(?i)(^|/)[^./][^/]*\.fb2$", one.filename)]
        if len(books) != 1:
            raise InputError(tr("{file} must hold one FB2 book. Unpack it, and import its files.", file=path))
        check_unpacked_size(books[0].file_size, limits.FILE_SIZE, path)
        return archive.read(books[0])


def _decoded(data: bytes, draft: DocumentBuilder, encoding: str | None) -> str:
    """Books are often saved again in another encoding, under their old declaration, as web pages are."""
    if not encoding and not declared_encoding(data):
        try:
            return decode(data, draft.name).text
        except InputError:
            pass
    return decode_html(data, draft, encoding)


def _escaped(found: re.Match[str]) -> str:
    """Many books have a bare ampersand, or one of HTML's entities."""
    if found[0].startswith("<"):
        return found[0]
    return f"&#{name2codepoint[found[1]]};" if found[1] in name2codepoint else f"&amp;{found[0][1:]}"


def _described(root: Element, path: str) -> list[Element]:
    return root.findall("{*}description/{*}" + path.replace("/", "/{*}"))


def _describe(root: Element, document: Document) -> None:
    def people(role: str) -> list[str]:
        names = []
        for person in _described(root, f"title-info/{role}"):
            parts = {local_name(part): words_of(part) for part in person if local_name(part)}
            given = f"{parts.get('first-name', '')} {parts.get('middle-name', '')}".strip()
            names.append(", ".join(filter(None, [parts.get("last-name"), given])) or parts.get("nickname", ""))
        return list(filter(None, names))

    document.card = {name: [words_of(one) for one in _described(root, path)] for name, path in _CARD.items()}
    document.card |= {"author": people("author"), "translator": people("translator")}
    document.card["series"] = [one.get("name", "") for one in _described(root, "title-info/sequence")]
    document.card["title"] = [words_of(one) for one in _described(root, "title-info/book-title")]
    document.title, document.author = ("".join(document.card[name][:1]) for name in ("title", "author"))


READER = builtin_reader(read_fb2, "fb2")
