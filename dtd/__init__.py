"""The edition DTD, safe parsing, and the grammar of any DTD."""

from izvod.dtd.errors import XmlError
from izvod.dtd.grammar import Grammar, grammar_for, load_grammar
from izvod.dtd.markup import EDITION_DTD, Target
from izvod.dtd.parsing import parse
from izvod.dtd.sources import Sources
from izvod.dtd.surveying import Fragment, Link, Page, Passage, Place, Survey, survey

__all__ = [
    "EDITION_DTD",
    "Fragment",
    "Grammar",
    "Link",
    "Page",
    "Passage",
    "Place",
    "Sources",
    "Survey",
    "Target",
    "XmlError",
    "grammar_for",
    "load_grammar",
    "parse",
    "survey",
]
