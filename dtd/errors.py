"""The errors raised when a document, or a file that it refers to, cannot be read."""

from izvod.core.errors import InputError
from izvod.core.i18n import tr


class XmlError(InputError):
    """XML that cannot be read, in `file` at `line` and `column`, which count from 1. `cause` is the bare message."""

    def __init__(self, cause: str, file: str = "", line: int = 1, column: int = 1) -> None:
        super().__init__(cause, file, line, column)
        self.cause, self.file, self.line, self.column = cause, file, max(line, 1), max(column, 1)

    def __str__(self) -> str:
        values = {"line": self.line, "column": self.column, "cause": self.cause}
        if self.file:
            return tr("{file}, line {line}, column {column}: {cause}", file=self.file, **values)
        return tr("Line {line}, column {column}: {cause}", **values)


class EncodingError(XmlError):
    """The bytes are not text in the encoding that the file claims."""


class SourceError(XmlError):
    """A DTD, a module or an entity is missing, or lies where a document may not reach."""

    address = ""
    """The system identifier that asked for it, where that is known."""
