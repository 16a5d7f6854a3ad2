import pickle

import pytest

from izvod.dtd import Sources, XmlError, parse
from izvod.dtd.encoding import XmlText, decode, encode
from izvod.dtd.grammar import grammar_for

CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">%s</catalog>'


def including(address):
    return f'<!DOCTYPE a [<!ENTITY e SYSTEM "{address}">]><a>&e;</a>'.encode()


def test_an_error_has_its_place_and_survives_a_worker_process():
    with pytest.raises(XmlError) as caught:
        parse("<a>\n<b>я</c></a>".encode(), name="f.xml")
    assert str(pickle.loads(pickle.dumps(caught.value))).startswith("f.xml, line 2, column 9: ")


def test_files_load_only_from_the_documents_folder_tree(tmp_path):
    folder = tmp_path / "моя книга"
    (folder / "части 1").mkdir(parents=True)
    (folder / "части 1" / "а.txt").write_text("своё", encoding="utf-8")
    (tmp_path / "other.txt").write_text("чужое", encoding="utf-8")
    (folder / "link.txt").symlink_to(tmp_path / "other.txt")
    assert parse(including("части 1/а.txt"), sources=Sources(folder=folder)).text == "своё"
    assert parse(including("../other.txt"), sources=Sources(folder=folder, project=tmp_path)).text == "чужое"
    for address in ("../other.txt", "link.txt", (tmp_path / "other.txt").as_uri()):
        for sources in (Sources(folder=folder), Sources()):
            with pytest.raises(XmlError, match="outside the document's folder"):
                parse(including(address), sources=sources)


def test_a_web_address_is_never_fetched(tmp_path):
    from http.server import BaseHTTPRequestHandler, HTTPServer
    from select import select

    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        with pytest.raises(XmlError, match="network"):
            parse(including(f"http://127.0.0.1:{server.server_port}/e.txt"), sources=Sources(folder=tmp_path))
        assert select([server], [], [], 0)[0] == []


@pytest.mark.parametrize(
    "entry",
    [
        '<public publicId="-//A//EN" uri="dtds/a.dtd"/>',
        '<group xml:base="dtds/"><system systemId="urn:dtds/a.dtd" uri="a.dtd"/></group>',
        '<rewriteSystem systemIdStartString="urn:dtds/" rewritePrefix="dtds/"/>',
        '<nextCatalog catalog="catalog.xml"/><nextCatalog catalog="dtds/next.xml"/>',
    ],
)
def test_a_catalog_leads_to_a_dtd_and_its_modules(tmp_path, entry):
    (tmp_path / "dtds").mkdir()
    (tmp_path / "dtds" / "a.dtd").write_text('<!ELEMENT a ANY><!ENTITY % m SYSTEM "m.ent">%m;')
    (tmp_path / "dtds" / "m.ent").write_text('<!ENTITY e "word">')
    (tmp_path / "dtds" / "next.xml").write_text(CATALOG % '<systemSuffix systemIdSuffix="/a.dtd" uri="a.dtd"/>')
    (tmp_path / "catalog.xml").write_text(CATALOG % entry)
    data, sources = (
        b'<!DOCTYPE a PUBLIC "-//A//EN" "urn:dtds/a.dtd"><a>&e;</a>',
        Sources(catalogs=(tmp_path / "catalog.xml",)),
    )
    assert parse(data, sources=sources).text == grammar_for(data, sources).entities["e"] == "word"


def test_a_missing_dtd_is_passed_over_unless_text_would_be_lost():
    assert parse(b'<!DOCTYPE a SYSTEM "gone.dtd"><a>x</a>').text == "x"
    with pytest.raises(XmlError, match="&e; is not declared"):
        parse(b'<!DOCTYPE a SYSTEM "gone.dtd"><a>&e;</a>')
    with pytest.raises(XmlError):
        parse(b'<!DOCTYPE a SYSTEM "gone.dtd"><a>' + b"<x:b/>" * 150 + b"&e;</a>")


def test_entities_and_depth_are_bounded():
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(10))
    for text in (f'<!DOCTYPE a [<!ENTITY e0 "x">{entities}]><a>&e10;</a>', "<a>" * 300 + "</a>" * 300):
        with pytest.raises(XmlError, match="limit"):
            parse(text)


def declared(encoding, body="<a>Тихо</a>"):
    return f'<?xml version="1.0" encoding="{encoding}"?>\r\n{body}\r\n\n'


@pytest.mark.parametrize(
    "data",
    [
        declared("UTF-8").encode(),
        declared("UTF-8").encode("utf-8-sig"),
        declared("UTF-16").encode("utf-16"),
        declared("UTF-16").encode("utf-16-be"),
        declared("UTF-8").encode("utf-32"),
        declared("windows-1251").encode("cp1251"),
        declared("windows-1251").encode(),
        declared("x-mac-cyrillic").encode("mac-cyrillic"),
    ],
)
def test_a_file_is_read_rightly_and_saved_as_it_was(data):
    form = decode(data)
    assert (parse(data).text, form.newline) == ("Тихо", "\r\n")
    assert encode(form.text, form).data == data


def test_bytes_that_do_not_fit_are_refused_until_their_encoding_is_named():
    data = "<a>\nТихо</a>".encode("cp1251")
    with pytest.raises(XmlError, match="line 2, column 1"):
        decode(data, "f.xml")
    assert decode(data, encoding="windows-1251").text == "<a>\nТихо</a>"


@pytest.mark.parametrize(
    ("body", "encoding"),
    [
        ('<a n="ѣ">рѣка</a>', "cp1251"),
        ("<a>рѣка<!-- ѣ --></a>", "utf-8"),
        ("<a><![CDATA[рѣка]]></a>", "utf-8"),
        ("<ѣ>рѣка</ѣ>", "utf-8"),
    ],
)
def test_characters_that_the_encoding_lacks_are_never_lost(body, encoding):
    saved = encode(declared("windows-1251", body), XmlText(declared("windows-1251"), "cp1251"))
    assert (saved.form.encoding, parse(saved.data).text) == (encoding, "рѣка")
    assert "ѣ" in saved.notice
    assert decode(saved.data) == saved.form


def test_saving_follows_a_changed_declaration():
    assert encode(declared("KOI8-R"), XmlText(declared("UTF-8"), bom=True)).data == declared("KOI8-R").encode("koi8-r")
