"""The only library catalogue that the random user can reach: a stand-in on this computer's loopback."""

from contextlib import contextmanager
from unittest import mock
from urllib.parse import urlsplit

from izvod.app import preferences
from tests.catalogue_servers import stand_in

_RECORD = (
    '<record><recordData><record xmlns="http://www.loc.gov/MARC21/slim"><datafield tag="245">'
    '<subfield code="a">Зимний путь</subfield></datafield></record></recordData></record>'
)


@contextmanager
def only_catalogue():
    """Takes the place of the default ones, which are real servers. Gives its host and port."""
    with stand_in(_answer) as address:
        defaults, parts = preferences.defaults, urlsplit(address)
        own = {"catalogues": [{"name": "Библиотека", "address": address}]}
        with mock.patch.object(preferences, "defaults", lambda: defaults() | own):
            yield parts.hostname, parts.port


def _answer(arguments):
    """The second page of results is an error."""
    if arguments["startRecord"] != "1":
        return b"HTTP/1.0 503 Busy\r\n\r\n"
    records = f"<numberOfRecords>25</numberOfRecords><records>{_RECORD * 20}</records>"
    return f"HTTP/1.0 200 OK\r\n\r\n<searchRetrieveResponse>{records}</searchRetrieveResponse>".encode()
