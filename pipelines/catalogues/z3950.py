"""Searches a catalogue over Z39.50, by running `zoomsh` of the YAZ toolkit."""

import re
from functools import reduce
from math import ceil

from izvod.core import ComputerError, InputError, Progress
from izvod.core.i18n import tr
from izvod.core.programs import YAZ, run_program
from izvod.core.spelling import modernise
from izvod.pipelines.catalogues.catalogue import (
    GARBLED,
    TOO_SLOW,
    UNREACHABLE,
    Z3950_ADDRESS,
    Catalogue,
    CatalogueQuery,
    CatalogueReply,
)
from izvod.repository.describing.bibliography.marc_files import END_OF_RECORD, binary_cards

_USE_ATTRIBUTES = {"author": 1003, "title": 4, "isbn": 7}
"""Of the Bib-1 set."""
_SYNTAXES = {"marc21": "usmarc", "rusmarc": "rusmarc", "unimarc": "unimarc"}
_HITS = re.compile(rb"^\S+: (\d+) hits\r?$", re.MULTILINE)
_ERROR = re.compile(rb"^\S+ error: (.*)", re.MULTILINE)
_POSITION = re.compile(rb"^(\d+) (?:database=.* syntax=.*|\S+: .*\(\S+:\d+\).*)\n", re.MULTILINE)
_OWN_ERRORS = {b"ZOOM:10000": UNREACHABLE, b"ZOOM:10003": GARBLED, b"ZOOM:10004": GARBLED, b"ZOOM:10007": TOO_SLOW}
"""Those of YAZ itself. Any other is the server's complaint, which is passed on."""
_PAST_THE_END = b"(Bib-1:13)"


def search_z3950(
    catalogue: Catalogue, query: CatalogueQuery, wanted: range, seconds: float, progress: Progress
) -> CatalogueReply:
    address = Z3950_ADDRESS.fullmatch(catalogue.address)
    assert address
    commands = [
        f"set timeout {ceil(seconds)}",
        f"set preferredRecordSyntax {_SYNTAXES[catalogue.format]}",
        "set elementSetName F",
        f"connect tcp:{address['host']}:{address['port'] or 210}/{address['base']}",
        f"find {_prefix_query(catalogue, query)}",
        f"show {wanted.start - 1} {len(wanted)} raw",
        "quit",
    ]
    try:
        done = run_program([YAZ.require(), "-e", *commands], seconds, meanwhile=lambda: progress.advance(0))
    except ComputerError as error:
        raise catalogue.failure(tr(TOO_SLOW)) from error
    hits, failure = _HITS.search(done.stdout), _ERROR.search(done.stdout)
    if failure and not (hits and _PAST_THE_END in failure[1]):
        known = (tr(cause) for code, cause in _OWN_ERRORS.items() if code in failure[1])
        raise catalogue.failure(next(known, failure[1].decode(errors="replace")))
    if not hits:
        raise catalogue.failure(tr(GARBLED))
    _, *parts = _POSITION.split(done.stdout[hits.end() :])
    sent = {int(place) + 1: data for place, data in zip(parts[::2], parts[1::2], strict=True)}
    found = binary_cards(
        {place: data.partition(END_OF_RECORD)[0] for place, data in sent.items() if END_OF_RECORD in data},
        catalogue.encoding,
    )
    warnings = [f"{catalogue.name}: {warning}" for warning in found.warnings]
    return CatalogueReply(catalogue, int(hits[1]), max(sent, default=wanted.start - 1), found.cards, warnings)


def _prefix_query(catalogue: Catalogue, query: CatalogueQuery) -> str:
    def either(name: str, forms: list[str]) -> str:
        terms = [f'@attr 1={_USE_ATTRIBUTES[name]} "{_escaped(form, catalogue)}"' for form in forms]
        return reduce("@or {} {}".format, terms)

    return reduce("@and {} {}".format, (either(*condition) for condition in query.conditions()))


def _escaped(word: str, catalogue: Catalogue) -> str:
    """Its bytes in the catalogue's encoding, written in ASCII so that no system recodes them on the command line."""
    encoding = catalogue.encoding or "utf-8"
    for form in (word, modernise(word)):
        if (data := form.encode(encoding, "ignore")).decode(encoding) == form:
            return "".join(f"\\x{byte:02x}" for byte in data)
    raise InputError(
        tr(
            "{catalogue} takes {encoding}, which cannot write “{word}”. Leave that word out.",
            catalogue=catalogue.name,
            encoding=encoding,
            word=word,
        )
    )
