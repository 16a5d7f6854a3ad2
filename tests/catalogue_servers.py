"""Catalogues on this computer's loopback: a real Zebra, and a stand-in that answers as it is told."""

import shutil
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

from pymarc import Indicators, RawField, Record, Subfield

_CONFIG = """profilePath: .:/usr/share/idzebra-2.0/tab
attset: bib1.att
recordType: grs.marcxml.book
storeData: 1
index: words.idx
"""
_FILES = {
    "zebra.cfg": f"{_CONFIG}encoding: utf-8\n",
    "cyrillic.cfg": f"{_CONFIG}encoding: windows-1251\n",
    "book.abs": "name book\nattset bib1.att\nencoding utf-8\nmarc usmarc.mar\nesetname F @\nxpath disable\n"
    "melm 020$a ISBN\nmelm 100$a Author\nmelm 700$a Author\nmelm 245$a Title\nmelm 200$a Title\n",
    "words.idx": "index w\ncompleteness 0\nposition 1\nicuchain words-icu.xml\n",
    "cql.txt": "set.dc = info:srw/cql-context-set/1/dc-v1.1\nset.bath = http://zing.z3950.org/cql/bath/2.0/\n"
    "index.dc.title = 1=4\nindex.dc.creator = 1=1003\nindex.bath.isbn = 1=7\n"
    "relation.eq = 2=3\nstructure.* = 4=1\nposition.any = 3=3\n",
}
_SERVER = """<server listenref="at{port}"><config>{config}</config><cql2rpn>cql.txt</cql2rpn><retrievalinfo>
<retrieval syntax="{syntax}"><backend syntax="usmarc" name="zebra::data">
<marc inputformat="marc" outputformat="marc" inputcharset="utf-8" outputcharset="{encoding}"/></backend></retrieval>
<retrieval syntax="xml" name="marcxml"><backend syntax="xml" name="F"/></retrieval></retrievalinfo></server>"""


def binary_record(*fields, encoding="utf-8"):
    """From fields such as "245$aЗима$bповесть"; `encoding` None takes each letter as the byte of its code."""
    record = Record(to_unicode=False, leader="00000nam  2200000   4500")
    for tag, *parts in (field.split("$") for field in fields):
        subfields = [Subfield(part[0], part[1:].encode(encoding or "latin-1")) for part in parts]
        record.add_field(RawField(tag, Indicators(" ", " "), subfields))
    return record.as_marc()


def _books():
    for number in range(1, 26):
        yield binary_record(
            f"020$a50000000{number:02}",
            "100$aВетров, А. Н.",
            f"245$aЗимний путь :$bповесть {number}",
            f"260$aМ. :$bЗаря,$c{1900 + number}",
            f"852$aЧужая библиотека$jА {number}",
        )
    yield binary_record("200$aБелый лес$eстихи", "210$aСПб.$d1912", "700$aЛугова$bЕ.")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


@contextmanager
def zebra(folder):
    """One catalogue at three addresses: by SRU, by Z39.50 in UTF-8, and as RUSMARC in windows-1251."""
    assert shutil.which("zebrasrv") and shutil.which("zoomsh"), "These tests need Zebra and YAZ on PATH"
    plain, cyrillic = free_port(), free_port()
    listeners = "".join(f'<listen id="at{port}">tcp:127.0.0.1:{port}</listen>' for port in (plain, cyrillic))
    servers = _SERVER.format(port=plain, config="zebra.cfg", syntax="usmarc", encoding="utf-8")
    servers += _SERVER.format(port=cyrillic, config="cyrillic.cfg", syntax="rusmarc", encoding="windows-1251")
    for name, text in (_FILES | {"server.xml": f"<yazgfs>{listeners}{servers}</yazgfs>"}).items():
        (folder / name).write_text(text)
    (folder / "books.mrc").write_bytes(b"".join(_books()))
    subprocess.run(["zebraidx", "update", "books.mrc"], cwd=folder, check=True, capture_output=True)
    with subprocess.Popen(["zebrasrv", "-f", "server.xml", "-l", "log"], cwd=folder) as process:
        try:
            while process.poll() is None and not all(map(_is_listening, (plain, cyrillic))):
                time.sleep(0.02)
            yield SimpleNamespace(
                sru=f"http://127.0.0.1:{plain}/Default",
                z3950=f"127.0.0.1:{plain}/Default",
                rusmarc=f"127.0.0.1:{cyrillic}/Default",
            )
        finally:
            process.terminate()


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def stand_in(answer):
    """Gives its SRU address. `answer` takes a request's arguments, and gives the whole reply, HTTP's lines too."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            with suppress(OSError):
                self.wfile.write(answer(dict(parse_qsl(urlsplit(self.path).query))))

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/sru"
        finally:
            server.shutdown()


@contextmanager
def silent_port():
    """One that takes connections and never says a word."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]
