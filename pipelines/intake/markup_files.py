"""An XML file: taken byte for byte if it is valid here, and mapped into our DTD if it is someone else's TEI."""

import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from izvod.core.files import MEGABYTE, file_within, read_input
from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.dtd.encoding import decode
from izvod.dtd.markup import TEI, XML_LANG
from izvod.dtd.parser import parse
from izvod.dtd.sources import Sources
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.automark.tei.mapper import map_tei
from izvod.pipelines.formatted import Notice
from izvod.repository.describing.tei_header import header_card
from izvod.validator import Layer, Rules, validate

LARGEST = 100 * MEGABYTE
_FILE_NAMES = etree.XPath("//*[local-name() = 'graphic']/@url | //*[local-name() = 'pb']/@facs")
_LAYERS = frozenset({Layer.SYNTAX, Layer.DTD})


def read_markup(path: Path, sources: Sources | None = None, as_is: bool = False) -> Marked:
    """`sources` gives a project's own DTD. With `as_is`, a well-formed file is taken even if it is not valid."""
    data = read_input(path, LARGEST)
    sources = sources or Sources()
    root = parse(data, name=str(path), sources=replace(sources, folder=path.parent))
    # A DOCTYPE may name a DTD that stays behind in the file's folder, so the file must be valid without that.
    problems = [] if as_is else validate(data, layers=_LAYERS, rules=Rules(sources))
    if fault := next((problem for problem in problems if problem.severity == "error"), None):
        marked = map_tei(root, str(path), path.stem)
        message = tr("The file is not valid under the edition DTD, so it was mapped into it.")
        marked.notices.insert(0, Notice("tei-mapped", message, tr("line {line}", line=fault.line)))
    else:
        card, text = header_card(root), root.find(f"{TEI}text")
        marked = Marked(decode(data).text, title=card.title or path.stem, author=card.first("author"), verbatim=data)
        marked.card, marked.language = card, "" if text is None else text.get(XML_LANG, "")
    if "graphic" in marked.markup or "facs" in marked.markup:
        _gather_files(marked, root if marked.verbatim else parse(marked.markup), path.parent)
    return marked


def _gather_files(marked: Marked, root: etree._Element, folder: Path) -> None:
    """Pictures and scans are taken from the file's own folder and below, never from elsewhere on the disk."""
    missing = []
    for name in dict.fromkeys(map(unquote, _FILE_NAMES(root))):
        if re.match(r"\w{2,}:", name):
            continue
        file = file_within(folder, name)
        if file and file.stat().st_size:
            marked.files[name] = file
        else:
            missing.append(name)
    if missing:
        names = listing(missing, 10)
        marked.notices.append(Notice("picture-missing", tr("Not found beside the file: {names}.", names=names)))
