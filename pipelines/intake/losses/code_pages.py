"""Decodes a source for counting. The code page is the one whose words the markup has, whatever the file declares."""

import re
from collections.abc import Sequence
from itertools import islice

from izvod.core.decoding import ENCODINGS

_USUAL = [name for name in ENCODINGS if name != "utf-16"]
_RARE = [f"cp{number}" for number in (1254, 1255, 1256, 1257, 1258, 437, 852, 874, 932, 936, 949, 950, 1361)]
_HIGH_BYTES = re.compile(rb"[A-Za-z]{0,3}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_SAMPLE_WORDS = 12


def matching_encoding(data: bytes, markup: str, declared: Sequence[str] = ()) -> str:
    """Where the markup has none of the words, the first of `declared` that can decode them."""
    words = [found[0] for found in islice(_HIGH_BYTES.finditer(data), 200)]
    words = sorted(dict.fromkeys(words), key=len, reverse=True)[:_SAMPLE_WORDS]
    best, most = "utf-8", -1
    for encoding in dict.fromkeys([*declared, *_USUAL, *_RARE]):
        try:
            b"a".decode(encoding, "replace")
            decoded = [word.decode(encoding, "replace").rstrip("\ufffd") for word in words]
        except (LookupError, ValueError):
            continue
        found = sum(not word.isascii() and word in markup for word in decoded)
        if found > most:
            best, most = encoding, found
        if found >= 0.7 * len(words):
            break
    return best
