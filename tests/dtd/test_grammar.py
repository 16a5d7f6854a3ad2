from io import StringIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from izvod.core.i18n import set_language
from izvod.dtd import Sources
from izvod.dtd.declarations import AttributeDeclaration
from izvod.dtd.grammar import grammar_for, load_grammar

OWN = """<!DOCTYPE book [
<!-- ====== A whole book. ====== -->
<!ELEMENT book (title, (part | m:formula)+, index?)>
<!ELEMENT title (#PCDATA)> <!ELEMENT part (part | title)> <!ELEMENT index ANY> <!ELEMENT m:formula EMPTY>
<!ATTLIST part xml:id ID #REQUIRED kind (a | b) "a" v CDATA #FIXED "1">
]><book/>"""


def test_which_dtd_is_in_force():
    assert grammar_for("<TEI/>") is load_grammar()
    assert (load_grammar().is_edition, grammar_for(OWN).is_edition, grammar_for(OWN).root) == (True, False, "book")
    assert grammar_for('<!DOCTYPE TEI SYSTEM "edition.dtd"><TEI/>').is_edition


def test_what_may_stand_between_siblings():
    grammar = grammar_for(OWN)
    assert grammar.insertable("book", [], ["part"]) == ["title"]
    assert grammar.insertable("book", ["title"], ["part"]) == ["m:formula", "part"]
    assert grammar.insertable("book", ["title", "stray", "part"], []) == ["index", "m:formula", "part"]
    assert grammar.insertable("book", ["title", "part", "index"], []) == []
    assert (grammar.allows_text("index"), grammar.allows_text("book"), grammar.is_empty("m:formula")) == (
        True,
        False,
        True,
    )


def test_required_children_come_to_an_end():
    assert grammar_for(OWN).required_children("part") == ["title"]
    assert load_grammar().required_children("table") == ["row"]


def test_attributes():
    assert list(grammar_for(OWN).attributes("part").values()) == [
        AttributeDeclaration("xml:id", "ID", required=True),
        AttributeDeclaration("kind", "ENUMERATION", ("a", "b"), "a"),
        AttributeDeclaration("v", "CDATA", default="1", fixed=True),
    ]


def test_help():
    own, edition = grammar_for(OWN), load_grammar()
    assert (own.help("book"), own.help("part")) == ("A whole book.", "Holds <part> or <title>.")
    assert own.help("part", "kind") == "One of: a, b. If left out, “a”."
    assert edition.help("div", "type") != edition.help("seg", "type")
    set_language("ru")
    assert edition.help("p") == "Абзац прозы."


def test_a_changed_dtd_is_read_again(tmp_path):
    (tmp_path / "a.dtd").write_text("<!ELEMENT a EMPTY>")
    assert load_grammar(tmp_path / "a.dtd").is_empty("a")
    (tmp_path / "a.dtd").write_text("<!ELEMENT a (#PCDATA)>")
    assert load_grammar(tmp_path / "a.dtd").allows_text("a")


@given(st.data())
def test_in_valid_content_exactly_what_libxml2_accepts_is_insertable(data):
    def often():
        return data.draw(st.sampled_from(["", "?", "*", "+"]))

    # No name stands twice, so the model is deterministic, as XML requires.
    model = f"(a{often()}, (b{often()} | (c, d{often()})){often()}, e{often()}){often()}"
    dtd = f"<!ELEMENT r {model}>" + "".join(f"<!ELEMENT {name} EMPTY>" for name in "abcde")
    grammar, judge = grammar_for(f"<!DOCTYPE r [{dtd}]>"), etree.DTD(StringIO(dtd))

    def is_valid(children):
        return judge.validate(etree.fromstring(f"<r>{''.join(f'<{name}/>' for name in children)}</r>"))

    children = grammar.required_children("r")
    for _ in range(5):
        assert is_valid(children)
        at = data.draw(st.integers(0, len(children)))
        offered = grammar.insertable("r", children[:at], children[at:])
        assert offered == [name for name in "abcde" if is_valid([*children[:at], name, *children[at:]])]
        if offered:
            children.insert(at, data.draw(st.sampled_from(offered)))


@pytest.mark.corpus
def test_a_real_dtd_keeps_its_prefixes(corpus):
    file = corpus / "dtds" / "jats10" / "example-jats-1-0.xml"
    grammar = grammar_for(file.read_bytes(), Sources.beside(file, catalogs=(corpus / "dtds" / "catalog.xml",)))
    assert "mml:math" in grammar.insertable("inline-formula", [], [])
    assert grammar.attributes("graphic")["xlink:href"].required
