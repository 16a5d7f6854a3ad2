"""METS with MODS: a folder for each printed book, with its scans in order and each page's text as ALTO."""

from izvod.core.i18n import later
from izvod.pipelines.edition.packages.mets.writer import write_mets
from izvod.pipelines.edition.writers import FormatWriter

WRITER = FormatWriter(later("Digital library (METS)"), write_mets)
