"""Patterns for the pieces of XML text, as UTF-8. Anything outside ASCII passes in a name; libxml2 decides."""

import re

from izvod.core.phrasing import opening_words

NAME = rb"[A-Za-z_:\x80-\xff][-\w.:\x80-\xff]*+"
VALUE = rb"""(?:"[^"<]*+"|'[^'<]*+')"""
ATTRIBUTES = rb"(?:\s++%b\s*+=\s*+%b)*" % (NAME, VALUE)
OPAQUE = rb"!--.*?-->|!\[CDATA\[.*?\]\]>|\?[A-Za-z_:\x80-\xff].*?\?>"
"""What follows the `<` of a comment, a CDATA section or an instruction, in which nothing is markup."""

ATTRIBUTE = re.compile(rb"\s++(?P<name>%b)\s*+=\s*+(?P<value>%b)" % (NAME, VALUE))
START_TAG = re.compile(rb"<(?P<name>%b)(?P<attributes>%b)\s*+(?P<slash>/?)>" % (NAME, ATTRIBUTES))


def shown(data: bytes, most: int = 40) -> str:
    """A piece of the text, short enough to quote in a message."""
    return opening_words(data[: 4 * most + 4].decode(errors="ignore"), most)
