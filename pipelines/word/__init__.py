"""Writing RTF, DOCX and text. A work's round trip through a word processor is in `exchange`."""

from izvod.pipelines.word.writers import write_document

__all__ = ["write_document"]
