import json
import socket
import threading
from html import escape

import pytest

from izvod.app import preferences
from izvod.core import Cancelled, ComputerError, InputError, MissingTool
from izvod.pipelines.catalogues import search
from izvod.pipelines.catalogues.catalogue import Catalogue, CatalogueQuery
from izvod.pipelines.catalogues.search import search_catalogue, search_catalogues
from izvod.repository import Project
from tests.catalogue_servers import free_port, silent_port, stand_in, zebra

WINTER = CatalogueQuery("Ветров, А.", 'Зимний "путь"')
OK = "HTTP/1.0 200 OK\r\n\r\n"
both_protocols = pytest.mark.parametrize("protocol", ["sru", "z3950"])


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    with zebra(tmp_path_factory.mktemp("zebra")) as addresses:
        yield addresses


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch, own_home):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    preferences.store({"catalogues": []})


def at(address, **settings):
    return Catalogue.read({"name": "ГБ", "address": address, **settings})


def at_port(protocol, port):
    return at(f"{'http://' * (protocol == 'sru')}127.0.0.1:{port}/books")


@both_protocols
def test_a_search_is_read_page_by_page(library, protocol):
    catalogue = at(getattr(library, protocol))
    first, rest, beyond = (search_catalogue(catalogue, WINTER, start) for start in (1, 21, 41))
    assert [(one.total, one.reached, one.warnings) for one in (first, rest)] == [(25, 20, []), (25, 25, [])]
    assert [(place, card.first("year")) for place, card in first.cards + rest.cards] == [
        (number, str(1900 + number)) for number in range(1, 26)
    ]
    assert first.cards[0][1].first("author") == "Ветров, А. Н." and (beyond.total, beyond.cards) == (25, [])


@both_protocols
def test_every_word_and_the_isbn_must_match(library, protocol):
    queries = [CatalogueQuery(isbn="ISBN 5-00-000000-7"), CatalogueQuery("Лугова", "путь"), CatalogueQuery("@or \\ x")]
    replies = [search_catalogue(at(getattr(library, protocol)), query) for query in queries]
    assert [(one.total, [card.first("year") for _, card in one.cards]) for one in replies] == [
        (1, ["1907"]),
        (0, []),
        (0, []),
    ]


def test_rusmarc_in_windows_1251_is_found_by_an_old_spelling(library):
    catalogue = at(library.rusmarc, format="rusmarc", encoding="windows-1251")
    [(_, card)] = search_catalogue(catalogue, CatalogueQuery("Лугова", "лѣсъ")).cards
    assert (card.title, card.first("author"), card.first("place")) == ("Белый лес", "Лугова, Е.", "СПб.")
    with pytest.raises(InputError, match="cannot write “λόγος”"):
        search_catalogue(catalogue, CatalogueQuery(title="λόγος"))


def test_a_servers_complaint_is_passed_on_and_stops_no_other(library):
    catalogues = [
        at(library.sru, title="dc.none"),
        at(library.z3950 + "2"),
        at(library.z3950, format="rusmarc"),
        at_port("sru", free_port()),
        at_port("z3950", free_port()),
        at(library.sru),
    ]
    *failures, reply = search_catalogues(catalogues, WINTER, 1, 2)
    causes = ["Unsupported index", "Database unavailable", "syntax not supported", "no connection", "no connection"]
    assert all(cause in str(failure) for cause, failure in zip(causes, failures, strict=True)), failures
    assert len(reply.cards) == 2


@both_protocols
def test_a_silent_server_is_given_up_and_can_be_cancelled(protocol, monkeypatch):
    class Stopping:
        def advance(self, steps=1):
            raise Cancelled

    with silent_port() as port:
        with pytest.raises(Cancelled):
            search_catalogue(at_port(protocol, port), WINTER, progress=Stopping())
        monkeypatch.setattr(search, "SECONDS", 0.2)
        with pytest.raises(ComputerError, match="ГБ could not be searched: it did not answer in time"):
            search_catalogue(at_port(protocol, port), WINTER)


@both_protocols
def test_a_server_that_speaks_another_protocol_is_reported(protocol):
    def babble():
        with listener.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(b"220 ready\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=babble, daemon=True).start()
        with pytest.raises(ComputerError, match="ГБ could not be searched"):
            search_catalogue(at_port(protocol, listener.getsockname()[1]), WINTER)


def sru_reply(total, *records):
    inner = "".join(f"<record><recordData>{record}</recordData></record>" for record in records)
    return (
        '<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/">'
        f"<numberOfRecords>{total}</numberOfRecords><records>{inner}</records></searchRetrieveResponse>"
    )


def titled(title):
    return f'<record><datafield tag="245"><subfield code="a">{title}</subfield></datafield></record>'


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ("HTTP/1.0 503 Busy\r\n\r\n", "HTTP 503 Busy"),
        (OK, "not that of an SRU server"),
        (f"{OK}<html><body>Войдите</body></html>", "not that of an SRU server"),
        (OK + sru_reply(1, titled("Зима"))[:-30], "cut short"),
        (OK + sru_reply("много"), "not that of an SRU server"),
        (OK + sru_reply(3), "found records, but sent none"),
    ],
)
def test_a_broken_reply_is_explained(reply, cause):
    with stand_in(lambda _: reply.encode()) as address, pytest.raises(ComputerError, match=cause):
        search_catalogue(at(address), WINTER)


def test_short_pages_packed_records_and_an_undeclared_code_page_are_read():
    records = [titled("Зимний путь"), "<diagnostic/>", escape(f'<?xml version="1.0"?>{titled("Летний сад")}')]

    def one_at_a_time(arguments):
        assert arguments["query"] == 'dc.creator="Ветров" and dc.title="Зимний" and dc.title="путь"'
        return (OK + sru_reply(3, records[int(arguments["startRecord"]) - 1])).encode("cp1251")

    with stand_in(one_at_a_time) as address:
        reply = search_catalogue(at(address), WINTER)
    assert [(place, card.title) for place, card in reply.cards] == [(1, "Зимний путь"), (3, "Летний сад")]
    assert reply.warnings == ["ГБ: 1 record is damaged or not in MARC, and was left out."]


@pytest.mark.parametrize(
    "settings",
    [{"address": "127.0.0.1"}, {"address": "file:///a/b"}, {"address": "127.0.0.1/a b"}, {"encoding": "x"}, {"x": ""}],
)
def test_a_wrong_setting_is_refused(settings):
    with pytest.raises(InputError, match="“ГБ” is set up wrongly"):
        Catalogue.read({"name": "ГБ", "address": "127.0.0.1/books"} | settings)


def test_the_shipped_catalogues_are_set_up_rightly():
    assert all(Catalogue.read(one).name for one in preferences.defaults()["catalogues"])


def test_without_yaz_the_remedy_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MissingTool, match="YAZ is not installed"):
        search_catalogue(at_port("z3950", free_port()), WINTER)


def test_the_command_lists_records_and_fills_a_card(library, izvod, tmp_path):
    listed = [{"name": "Первый", "address": library.sru}, {"name": "Второй", "address": library.z3950}]
    preferences.store({"catalogues": listed})
    with Project.create(tmp_path / "p") as project:
        project.tree.ensure_book("B")
    assert izvod("catalogues").out.split()[:3] == ["1", "Первый", library.sru]
    found = izvod("catalogues", "--title", "путь", "--limit", "1", "--start", "3", "--json")
    assert [one["record"] for one in json.loads(found.out)] == ["1.3", "2.3"]
    assert "Второй: 25 records found." in found.err
    fill = ("catalogues", tmp_path / "p", "--title", "путь", "--fill", "B")
    assert izvod(*fill).status == 1 and izvod(*fill, "--record", "2.3").status == 0
    card = {one["name"]: one["value"] for one in json.loads(izvod("card", tmp_path / "p", "B", "--json").out)}
    assert (card["title"], card["year"], "library" in card) == ("Зимний путь", "1903", False)
    closed = f"http://127.0.0.1:{free_port()}/"
    statuses = [izvod("catalogues", "--isbn", "12", "--in", closed, *more).status for more in ((), ("--in", "1"))]
    assert statuses == [3, 1] and izvod("catalogues", "--title", "?!").status == 2
