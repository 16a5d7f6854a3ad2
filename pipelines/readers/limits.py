"""The stated limits of the readers. Past one, a file is refused at once."""

import re

from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE
from izvod.core.i18n import tr

FILE_SIZE = 256 * MEGABYTE
TEXT_SIZE = 64 * MEGABYTE
"""Of HTML and plain text, which hold no pictures."""
UNPACKED_SIZE = 512 * MEGABYTE
XML_PART_SIZE = 128 * MEGABYTE
MARKUP_DEPTH = 200
"""RTF groups, or DOCX elements, inside one another."""
HTML_DEPTH = 5000
BLOCK_DEPTH = 16
"""Tables, notes and text boxes inside one another."""
CELL_SPAN = 1000


def cell_span(written: str, most: int = CELL_SPAN) -> int:
    """The number of rows or columns that a cell's attribute gives; 1 if it gives none."""
    number = re.match(r"\s*(\d{1,6})", written)
    return min(max(1, int(number[1])), most) if number else 1


def too_deep(name: str, limit: int) -> InputError:
    return InputError(
        tr(
            "{file} nests its parts more than {limit} deep, which is the limit. "
            "Simplify it, or save it again from a word processor.",
            file=name,
            limit=limit,
        )
    )
