import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from lxml import etree

from izvod.core import InputError
from izvod.dtd.kept import restore
from izvod.dtd.parser import parse
from izvod.pipelines.automark.tei.mapper import map_tei
from izvod.pipelines.automark.tei.vocabulary import RENAMED, declarations
from tests.pipelines.automark.documents import checked, outline, source, texts

TITLES = "<titleStmt><title>Брод</title><author>Ветров</author></titleStmt>"
SOURCE = "<publicationStmt><p>Свободно</p></publicationStmt><sourceDesc><p>Список</p></sourceDesc>"
P5 = ' xmlns="http://www.tei-c.org/ns/1.0" xmlns:my="urn:my"'


def tei(body, header="", namespaces=P5):
    header = f"<teiHeader><fileDesc>{TITLES}{SOURCE}</fileDesc>{header}</teiHeader>"
    return f'<TEI{namespaces}>{header}<text xml:lang="ru"><body>{body}</body></text></TEI>'


def mapped(body, **options):
    result = map_tei(parse(tei(body, **options)), "a.xml")
    return checked(result.markup), result


def shape(element):
    """Names, attributes and letters, without white space."""
    content = ["".join((element.text or "").split())]
    for child in element:
        content += [shape(child), "".join((child.tail or "").split())]
    return element.tag, dict(element.attrib), content


def restored(markup):
    root = parse(markup)
    assert restore(root) == 0
    return root


def comes_back(markup):
    result = map_tei(parse(markup), "a.xml")
    checked(result.markup)
    assert shape(restored(result.markup)) == shape(parse(markup))
    return result.markup


def test_what_has_no_place_is_kept_plainly_and_named():
    text, result = mapped('<div1><ab><w lemma="идти вброд">Шёл</w> <hi rend="Razradka">да</hi></ab></div1>')
    assert source(text, "//div/p") == (
        '<p ana="was:(p)=ab"><seg type="w" ana="was:(seg)=w was:@lemma=идти%20вброд was:@type(w)">Шёл</seg> '
        '<hi rend="spaced" ana="was:@rend(spaced)=Razradka">да</hi></p>'
    )
    assert [notice.message.partition(": ")[2] for notice in result.notices] == ["<ab>, <div1>, <w>, @lemma, @rend."]
    assert (result.title, result.author) == ("Брод", "Ветров")


def test_a_file_that_is_not_tei_p5_is_mended_for_good_and_its_losses_are_named():
    body = '<div1><p uuid="7"><said who="#x">Эй, <w>Ветров</w>у</said></p></div1>'
    text, result = mapped(body, header="<xenoData>1</xenoData>", namespaces="")
    assert source(text, "//div/p") == '<p><said>Эй, <seg type="w">Ветров</seg>у</said></p>'
    report = "\n".join(map(str, result.notices))
    assert all(
        words in report for words in ("line 1: <w> became <seg> in 1 place.", "p@uuid (1)", "1 link", "xenoData")
    )


def test_speakers_persons_and_variants_of_lines_stay_as_they_are():
    people = '<listPerson><person xml:id="m" sex="F"><persName>Маша</persName></person></listPerson>'
    others = people.replace('"m"', '"n"')
    verse = "<lg><app><lem><l>Раз</l><l>Два</l></lem><rdg><l>Три</l></rdg></app><l>Конец</l></lg>"
    header = f"<profileDesc><particDesc>{people}</particDesc></profileDesc><xenoData/>"
    markup = comes_back(tei(f'<sp who="#m"><speaker>Маша</speaker>{verse}</sp>{others}', header))
    assert '<sp who="#m">' in markup and "<lem>\n<l>Раз</l>\n<l>Два</l>\n</lem>" in markup
    assert '<listPerson>\n<person xml:id="n" sex="F"><persName>Маша</persName></person>\n</listPerson>' in markup


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("<w>он</w><w>шёл</w>", "он шёл"),
        ("<w>он</w> <w>при</w><w>шёл</w>", "он пришёл"),
        ("<w>он</w><note>А</note><note>Б</note>", "онАБ"),
    ],
)
def test_a_space_is_added_only_between_words_that_have_no_other_parting(words, expected):
    assert "".join(restored(comes_back(tei(f"<ab>{words}</ab>"))).find(".//{*}ab").itertext()) == expected


@pytest.mark.parametrize(("words", "count"), [("а   б", 1), ("а б", 0)])
def test_spaces_that_were_to_be_preserved_are_not_merged_in_silence(words, count):
    _, result = mapped(f'<p xml:space="preserve"><hi>{words}</hi></p>')
    assert [notice.code for notice in result.notices].count("tei-spaces") == count


def test_a_gaps_description_is_not_a_note():
    text, _ = mapped('<ab>Мель<gap reason="illegible"><desc>две буквы</desc></gap>ца</ab>')
    assert (texts(text, "//gap/desc"), texts(text, "//note")) == (["две буквы"], [])


def test_a_link_to_something_kept_out_of_sight_does_not_dangle():
    header = '<profileDesc><particDesc><listOrg><org xml:id="o"/></listOrg></particDesc></profileDesc>'
    assert ' ref="' not in comes_back(tei('<p><orgName ref="#o">Артель</orgName></p>', header))


def test_a_corpus_comes_back_with_the_header_of_each_text():
    header = f"<teiHeader><fileDesc>{TITLES}{SOURCE}</fileDesc></teiHeader>"
    markup = comes_back(f"<teiCorpus{P5}>{header}{tei('<p>Раз</p>')}{tei('<p>Два</p>')}</teiCorpus>")
    assert texts(checked(markup), "group/text") == ["Раз", "Два"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('rend="bold"', 'rend="italic"', '<hi rend="italic">'),
        ("Раз", "Три", '<div1><ab><hi rend="strong">Три</hi>'),
        ("</div>", "<div><p>Новое</p></div></div>", "<div><ab>"),
        ("</sp>", "</sp><sp><p>Ещё</p></sp>", "<p>Ещё</p></sp></spGrp>"),
    ],
)
def test_editing_wins_over_what_was_kept(old, new, expected):
    markup = mapped('<div1><ab><hi rend="strong">Раз</hi></ab><spGrp><sp><p>Два</p></sp></spGrp></div1>')[1].markup
    assert expected in etree.tostring(restored(markup.replace(old, new)), encoding=str).replace("\n", "")


def test_a_damaged_instruction_is_counted_and_loses_no_word():
    root = parse(mapped("<spGrp><sp><p>Два</p></sp></spGrp>")[1].markup.replace("<?tei </spGrp>?>", "<?tei <a b?>"))
    assert restore(root) == 2 and "Два" in "".join(root.itertext())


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


@pytest.mark.parametrize(
    "inner", ['<p><hi rend="sup">4</hi> Казённый.</p>', '<head><ref target="#back">4</ref></head><p>Казённый.</p>']
)
def test_a_notes_own_number_becomes_its_mark(inner):
    body = f'<p>Паром<note n="n4"><div>{inner}</div></note></p>'
    assert source(mapped(body, namespaces="")[0], "//note") == '<note n="4">Казённый.</note>'
    assert texts(checked(comes_back(tei(body))), "//note | //note/@n") == ["Казённый.", "4"]


def test_other_xml_and_endless_nesting_are_refused():
    with pytest.raises(InputError, match="not a TEI text"):
        map_tei(parse("<settings/>"), "a.xml")
    with pytest.raises(InputError, match="limit of 100"):
        mapped("<div>" * 150 + "</div>" * 150)
    assert texts(mapped("<div>" * 90 + "слово" + "</div>" * 90)[0], "//p")[-1] == "слово"


names = st.sampled_from(sorted({*declarations(), *RENAMED, "unknown", "spGrp", "my:own"}))
attributes = st.sampled_from(
    [
        "",
        "",
        ' xml:id="a"',
        ' target="#a"',
        ' type="stanza"',
        ' when="x" url="a b" n="1" rend="sup"',
        ' my:x="(1) 100%"',
    ]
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


@settings(max_examples=120)
@given(st.lists(fragments, max_size=4).map("".join), st.sampled_from([P5, ' xmlns:my="urn:my"']))
def test_any_tei_keeps_its_text_in_order_and_becomes_valid(body, namespaces):
    text, _ = mapped(body, namespaces=namespaces)
    assert "".join("".join(text.itertext()).split()) == re.sub(r"<[^>]*>|\s", "", body)
    assert not texts(text, "//@target") or texts(text, "//@xml:id") == ["a"]


@settings(max_examples=60)
@given(st.lists(fragments, max_size=3).map("".join), st.lists(fragments, max_size=2).map("".join))
def test_any_tei_comes_back(body, header):
    # A source that repeats an identifier, lacks a body or misnumbers its divisions is not given back so.
    assume((body + header).count("xml:id") < 2 and not re.search(r"<(text|div\d|item)", body + header))
    comes_back(tei(body, header))


@pytest.mark.parametrize("tag", ["fr", "ru-petr1708", "ru-x-old"])
def test_a_language_tag_is_kept_whole(tag):
    assert f'<p xml:lang="{tag}">' in mapped(f'<p xml:lang="{tag}">Да</p>')[1].markup
