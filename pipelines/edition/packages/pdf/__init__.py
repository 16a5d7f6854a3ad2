"""PDF, set by typst from what the common renderer writes."""

from izvod.core.i18n import later
from izvod.pipelines.edition.packages.pdf.book import write_pdf
from izvod.pipelines.edition.writers import FormatWriter

WRITER = FormatWriter(later("PDF"), write_pdf, suffix=".pdf")
