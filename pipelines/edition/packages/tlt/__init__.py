"""The TLT exchange format: a tree file, and an HTML file for each node.

What TLT has no word for rides in `data-` attributes, which other programs pass over.
"""

from izvod.core.i18n import later
from izvod.pipelines.edition.packages.tlt.writer import write_tlt
from izvod.pipelines.edition.writers import FormatWriter

WRITER = FormatWriter(later("TLT"), write_tlt)
