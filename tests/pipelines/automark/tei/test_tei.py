import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from izvod.core import InputError
from izvod.dtd.parser import parse
from izvod.pipelines.automark.tei.mapper import map_tei
from izvod.pipelines.automark.tei.vocabulary import RENAMED, declarations
from tests.pipelines.automark.documents import checked, outline, source, texts

TITLES = "<titleStmt><title>Брод</title><author>Ветров</author></titleStmt>"
HEADER = f"<teiHeader><fileDesc>{TITLES}</fileDesc><profileDesc/></teiHeader>"


def mapped(body):
    result = map_tei(
        parse(f'<TEI xmlns="http://www.tei-c.org/ns/1.0">{HEADER}<text><body>{body}</body></text></TEI>'), "a.xml"
    )
    return checked(result.markup), result


def test_what_was_simplified_is_reported():
    text, result = mapped(
        '<div1><p uuid="7"><said who="#x">Эй, <surname>Ветров</surname>у</said> <hi rend="Razradka">да</hi></p></div1>'
    )
    assert source(text, "//div/p") == '<p><q>Эй, Ветрову</q> <hi rend="spaced">да</hi></p>'
    report = "\n".join(map(str, result.notices))
    assert all(words in report for words in ("line 1: <said> became <q> in 1 place.", "p@uuid (1)", "profileDesc"))
    assert (result.title, result.author) == ("Брод", "Ветров")


def test_content_out_of_order_is_rearranged():
    text, _ = mapped(
        "<div><head>А</head>голый текст<l>стих</l><head>Б</head><p>раз</p><div><head>В</head></div><p>два</p></div>"
    )
    assert outline(text) == ["А", " Б", " В"]
    assert texts(text, "//div/p | //lg/l") == ["голый текст", "стих", "раз", "два"]


def test_links_keep_their_targets_or_become_text():
    text, _ = mapped(
        '<p><ref target="#w">раз</ref> <ref target="#нет">два</ref> <persName ref="#x">Ветров</persName></p>'
        '<spGrp xml:id="w"><p>три</p></spGrp>'
    )
    assert texts(text, "//ref/@target | //persName/@key | //anchor/@xml:id") == ["#w", "x", "w"]


def test_a_notes_own_number_becomes_its_mark():
    text, _ = mapped('<p>Паром<note><div><p><hi rend="sup">4</hi> Казённый.</p></div></note></p>')
    assert source(text, "//note") == '<note n="4">Казённый.</note>'


def test_other_xml_and_endless_nesting_are_refused():
    with pytest.raises(InputError, match="not a TEI text"):
        map_tei(parse("<settings/>"), "a.xml")
    with pytest.raises(InputError, match="limit of 100"):
        mapped("<div>" * 150 + "</div>" * 150)
    assert texts(mapped("<div>" * 90 + "слово" + "</div>" * 90)[0], "//p")[-1] == "слово"


names = st.sampled_from(sorted({*declarations(), *RENAMED, "unknown", "group"}))
attributes = st.sampled_from(
    ["", "", ' xml:id="a"', ' target="#a"', ' type="stanza"', ' when="x" url="a b" n="1" rend="sup"']
)
fragments = st.recursive(
    st.sampled_from(["слово", " ещё ", ""]),
    lambda inner: st.builds(
        lambda name, given, content: f"<{name}{given}>{''.join(content)}</{name}>",
        names,
        attributes,
        st.lists(inner, max_size=4),
    ),
    max_leaves=25,
)


@settings(max_examples=200)
@given(st.lists(fragments, max_size=4).map("".join))
def test_any_tei_keeps_its_text_in_order_and_becomes_valid(body):
    text, _ = mapped(body)
    assert "".join("".join(text.itertext()).split()) == re.sub(r"<[^>]*>|\s", "", body)
    assert not Counter(texts(text, "//@target")) or texts(text, "//@xml:id") == ["a"]


@pytest.mark.parametrize("tag", ["fr", "ru-petr1708", "ru-x-old"])
def test_a_language_tag_is_kept_whole(tag):
    assert f'<p xml:lang="{tag}">' in mapped(f'<p xml:lang="{tag}">Да</p>')[1].markup
