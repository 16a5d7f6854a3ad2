"""Prepares a stored text for publishing."""

from lxml import etree

from izvod.dtd.parser import Element, parse
from izvod.dtd.sources import Sources
from izvod.dtd.text.parsed import is_comment
from izvod.pipelines.render.outline import WorkOutline

_UNPUBLISHED = "unpublished"
BLANK = b'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body/></text></TEI>'


def published(data: bytes, name: str, sources: Sources, with_instructions: bool = False) -> WorkOutline:
    """The text without working comments or XML comments; `XmlError` if it is ill-formed."""
    root = parse(data or BLANK, name=name, sources=sources)
    unpublish(root, with_instructions)
    return WorkOutline(root)


def unpublish(root: Element, with_instructions: bool = False) -> None:
    """Take out what is only for the editors' eyes."""
    for note in [note for note in root.iterdescendants("{*}note") if is_comment(note)]:
        note.tag = _UNPUBLISHED
    etree.strip_elements(root, _UNPUBLISHED, etree.Comment, with_tail=False)
    if not with_instructions:
        etree.strip_elements(root, etree.ProcessingInstruction, with_tail=False)
