"""Readers: RTF, DOCX, HTML, plain text, FB2, EPUB and (through LibreOffice) DOC and ODT, into one model."""

from izvod.pipelines.readers.formats import Reader, read

__all__ = ["Reader", "read"]
