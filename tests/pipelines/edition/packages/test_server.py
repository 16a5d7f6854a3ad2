import http.client
import shutil
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from itertools import count
from types import SimpleNamespace
from urllib.parse import quote, urlencode

import pytest
from lxml import etree
from sickle import Sickle

from izvod.core import InputError
from izvod.pipelines.edition import build
from izvod.pipelines.edition.server import datestamps, http_server, oai
from izvod.pipelines.edition.server.http_server import SiteServer
from izvod.repository import Project
from izvod.repository.describing import Card
from tests.pipelines.edition.almanac import HOSTILE, work

OAI = "{http://www.openarchives.org/OAI/2.0/}"
RECORDS = "verb=ListRecords&metadataPrefix=oai_dc"
REQUESTS = {
    "verb=Identify": "",
    "verb=ListSets": "",
    "verb=ListMetadataFormats": "",
    "verb=ListIdentifiers&metadataPrefix=oai_dc&from=2001-01-01&until=2999-01-01": "",
    RECORDS: "",
    "": "badVerb",
    "verb=Sing": "badVerb",
    "verb=Identify&verb=Identify": "badVerb",
    "verb=Identify&set=a": "badArgument",
    "verb=ListRecords": "badArgument",
    f"{RECORDS}&metadataPrefix=oai_dc": "badArgument",
    f"{RECORDS}&resumptionToken=x": "badArgument",
    f"{RECORDS}&from=2020-02-30": "badArgument",
    f"{RECORDS}&from=2020-01-01&until=2021-01-01T00:00:00Z": "badArgument",
    f"{RECORDS}&from=2021-01-01&until=2020-01-01": "badArgument",
    f"{RECORDS}&set=%3Cb%3E": "badArgument",
    f"{RECORDS}&until=1990-01-01": "noRecordsMatch",
    f"{RECORDS}&set=none": "noRecordsMatch",
    "verb=ListRecords&metadataPrefix=marc": "cannotDisseminateFormat",
    "verb=ListRecords&resumptionToken=%22%00%3C": "badResumptionToken",
    "verb=ListSets&resumptionToken=x": "badResumptionToken",
    "verb=GetRecord&metadataPrefix=oai_dc": "badArgument",
    "verb=GetRecord&metadataPrefix=oai_dc&identifier=a%22b%25": "badArgument",
    "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:example.org:1": "idDoesNotExist",
    "verb=ListMetadataFormats&identifier=nothing": "idDoesNotExist",
}


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setattr(oai, "PAGE", 3)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    started = []

    def start(folder):
        started.append(SiteServer(folder))
        started[-1].start()
        return started[-1]

    yield start
    for server in started:
        server.stop()


@pytest.fixture
def server(built, serve):
    return serve(built("bag").path)


def fetch(server, path, body=None):
    connection = http.client.HTTPConnection(*server.server_address, timeout=60)
    connection.request("POST" if body else "GET", path, body)
    reply = connection.getresponse()
    return reply.status, reply.getheader("Location") or reply.read()


def ask(server, query):
    return etree.fromstring(fetch(server, f"/oai?{query}")[1])


def code(reply):
    return "".join(reply.xpath("*/@code"))


def test_files_are_served_and_nothing_beside_them(server):
    assert server.server_address[0] == "127.0.0.1"
    assert fetch(server, "/") == (200, (server.folder / "index.html").read_bytes())
    for path in ("/../metadata.rdf", "/%2e%2e/metadata.rdf", "/w/", "/w", "/none.html", "/%00"):
        assert fetch(server, path)[0] == 404, path


def test_permanent_identifiers_resolve(server, shelf):
    uid = shelf.tree.get("ALM/ferry").uid
    page = f"/w/{uid[:2]}/{uid}.html"
    for name, anchor in {
        uid: "",
        f"urn:uuid:{uid.upper()}": "",
        f"{uid}?page=8": "#page-8",
        "ALM/ferry?id=faith": "#faith",
    }.items():
        assert fetch(server, f"/id/{name}") == (302, page + anchor)
    assert fetch(server, page)[0] == 200 and fetch(server, "/id/" + quote("ПИС"))[0] == 302
    assert [fetch(server, f"/id/{name}")[0] for name in (shelf.tree.withdrawn()[0].uid, "none")] == [410, 404]


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_harvester_collects_every_record(server, shelf, built, method):
    harvester = Sickle(server.address + "oai", http_method=method)
    records = list(harvester.ListRecords(metadataPrefix="oai_dc"))
    assert len({record.header.identifier for record in records}) == built("bag").release.works + 1
    assert [one.header.identifier for one in records if one.deleted] == [f"urn:uuid:{shelf.tree.withdrawn()[0].uid}"]
    assert [HOSTILE] in [record.metadata["title"] for record in records if not record.deleted]
    sets = {one.setName: one.setSpec for one in harvester.ListSets()}
    assert sets["Часть первая"].startswith(sets["Поздние"] + ":")
    within = {name: len(list(harvester.ListIdentifiers(metadataPrefix="oai_dc", set=sets[name]))) for name in sets}
    assert (within["Альманах"], within["Поздние"], within["Часть первая"]) == (6, 1, 1)
    first = harvester.GetRecord(identifier=records[0].header.identifier, metadataPrefix="oai_dc")
    assert first.metadata["creator"] == ["Ветров, А."] and harvester.Identify().adminEmail == "edition@example.org"
    for moment in (first.header.datestamp, first.header.datestamp[:10]):
        dated = harvester.ListIdentifiers(metadataPrefix="oai_dc", **{"from": moment, "until": moment})
        assert first.header.identifier in [header.identifier for header in dated]


def test_each_error_has_its_code(server):
    replies = {query: ask(server, query) for query in REQUESTS}
    assert {query: code(reply) for query, reply in replies.items()} == REQUESTS
    for reply in replies.values():
        assert bool(reply.find(f"{OAI}request").attrib) == (code(reply) not in ("badVerb", "badArgument"))


@pytest.mark.corpus
def test_replies_pass_the_schema(server, corpus, shelf):
    schema = etree.XMLSchema(file=str(corpus / "schemas" / "oai-pmh-with-dc.xsd"))
    works = (shelf.tree.get("ПИС/письмо №1.2"), *shelf.tree.withdrawn())
    queries = [*REQUESTS, *(f"verb=GetRecord&metadataPrefix=oai_dc&identifier=urn:uuid:{one.uid}" for one in works)]
    for query in queries:
        schema.assertValid(reply := ask(server, query))
        if token := reply.findtext(f"*/{OAI}resumptionToken"):
            queries.append(urlencode({"verb": reply[1].get("verb"), "resumptionToken": token}))


def test_a_new_build_is_picked_up_and_ends_old_tokens(tmp_path, serve):
    with Project.create(tmp_path / "p") as project:
        project.bulk.add(project.tree.root(), [work(name, "<p>Слово.</p>") for name in "abcd"])
        server = serve(build(project, tmp_path / "site").path)
        assert code(ask(server, "verb=ListSets")) == code(ask(server, f"{RECORDS}&set=a")) == "noSetHierarchy"
        resumed = "verb=ListRecords&resumptionToken=" + ask(server, RECORDS).findtext(f"*/{OAI}resumptionToken")
        assert code(ask(server, resumed)) == ""
        project.tree.withdraw("a")
        build(project, tmp_path / "site")
    assert code(ask(server, resumed)) == "badResumptionToken"


@pytest.mark.corpus
def test_mods_records_pass_their_schema_on_every_page_of_a_harvest(server, corpus, built):
    schema = etree.XMLSchema(file=str(corpus / "schemas" / "mods-3-7.xsd"))
    records = [one for one in Sickle(server.address + "oai").ListRecords(metadataPrefix="mods") if not one.deleted]
    assert len(records) == built("bag").release.works
    for record in records:
        schema.assertValid(record.xml.find(".//{*}mods"))


def test_a_site_under_a_path_is_served_with_it_or_without(tmp_path, serve):
    base = "https://example.org/lib/almanac/"
    with Project.create(tmp_path / "p") as project:
        [node] = project.bulk.add(project.tree.ensure_book("B", title="Том"), [work("a", "<p>Слово.</p>")])
        project.settings.update("site", {"base_url": base, "rights": "CC BY 4.0"})
        server = serve(build(project, tmp_path / "site").path)
    page = f"/lib/almanac/w/{node.uid[:2]}/{node.uid}.html"
    assert fetch(server, "/id/B/a") == fetch(server, "/lib/almanac/id/B/a") == (302, page)
    assert fetch(server, page)[0] == fetch(server, "/lib/almanac/")[0] == 200
    identify = etree.fromstring(fetch(server, "/lib/almanac/oai", "verb=Identify")[1])
    assert identify.findtext(f".//{OAI}baseURL") == identify.findtext(f"{OAI}request") == f"{base}oai"
    assert ask(server, RECORDS).findtext(".//{*}rights") == "CC BY 4.0"
    record = ask(server, "verb=ListRecords&metadataPrefix=mods").find(".//{*}mods")
    said = [record.findtext(path) for path in ("{*}accessCondition", "{*}relatedItem/*/{*}title", "*/{*}url")]
    assert said == ["CC BY 4.0", "Том", f"https://example.org{page}"]


def test_an_incremental_harvest_gets_what_was_published_since_the_last(tmp_path, serve, monkeypatch):
    ticks = (datetime(2100, 1, 1, tzinfo=UTC) + timedelta(hours=hour) for hour in count())
    for module in (datestamps, http_server):
        monkeypatch.setattr(module, "datetime", SimpleNamespace(now=lambda _: next(ticks)))

    def harvest(server):
        """The names of the works that changed since the last harvest; in brackets if they are deleted."""
        reply = ask(server, f"{RECORDS}&from={harvested[-1]}")
        harvested.append(ask(server, "verb=Identify").findtext(f"{OAI}responseDate"))
        found = ((names[one.findtext(f"{OAI}identifier")[9:]], one.get("status")) for one in reply.iter(f"{OAI}header"))
        return " ".join(f"({name})" if status else name for name, status in found)

    harvested, site = ["2000-01-01T00:00:00Z"], tmp_path / "site"
    with Project.create(tmp_path / "p") as project:
        works = project.bulk.add(project.tree.root(), [work(name, "<p>Слово.</p>") for name in "abc"])
        names, server = {node.uid: node.name for node in works}, serve(build(project, site).path)
        project.cards.set("a", Card.of(title="Иначе"))
        assert [harvest(server), harvest(server)] == ["a b c", ""]
        build(project, site)
        assert harvest(server) == "a"
        project.stages.send_back("b", "Сверить")
        build(project, site)
        restarted = serve(site)
        assert [harvest(restarted), harvest(restarted)] == ["(b)", ""]
        project.settings.update("site", {"rights": "CC0"})
        build(project, site)
        assert harvest(restarted) == "a c"


def test_a_wrong_folder_or_a_busy_port_is_explained(server, tmp_path):
    with pytest.raises(InputError, match="not a built site"):
        SiteServer(tmp_path)
    with pytest.raises(InputError, match="cannot listen"):
        SiteServer(server.folder, port=server.server_address[1])
    shutil.copytree(server.folder / "catalog", tmp_path / "catalog")
    (tmp_path / "catalog" / "works-0.jsonl").write_text("{")
    with pytest.raises(InputError, match="damaged"):
        SiteServer(tmp_path)


def test_the_command_prints_its_address_and_answers(built):
    command = [sys.executable, "-m", "izvod.app", "serve", built("bag").path, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            connection = http.client.HTTPConnection(process.stdout.readline().split("/")[2], timeout=60)
            connection.request("HEAD", "/oai?verb=Identify")
            assert (connection.host, connection.getresponse().status) == ("127.0.0.1", 200)
        finally:
            process.terminate()
