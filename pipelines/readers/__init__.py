"""Readers: RTF, DOCX, HTML, plain text and, through LibreOffice, DOC and ODT, into the formatted document."""

from izvod.pipelines.readers.formats import READERS, SUFFIXES, Reader, detect, read

__all__ = ["READERS", "SUFFIXES", "Reader", "detect", "read"]
