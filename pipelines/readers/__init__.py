"""Readers: RTF, DOCX, HTML, plain text and, through LibreOffice, DOC and ODT, into the formatted document."""

from izvod.pipelines.readers.formats import Reader, read

__all__ = ["Reader", "read"]
