"""Writing RTF, DOCX and text, and the round trip of a work through a word processor."""

from izvod.pipelines.word.writing import write_document

__all__ = ["write_document"]
