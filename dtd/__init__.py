"""The edition DTD, and parsing XML safely."""

from izvod.dtd.errors import XmlError
from izvod.dtd.markup import EDITION_DTD, Target
from izvod.dtd.parser import parse
from izvod.dtd.sources import Sources
from izvod.dtd.text.parsed import plain_text

__all__ = ["EDITION_DTD", "Sources", "Target", "XmlError", "parse", "plain_text"]
