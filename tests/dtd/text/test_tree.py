import re

from hypothesis import given
from hypothesis import strategies as st

from izvod.dtd.markup import EDITION_DTD
from izvod.dtd.text.elements import ElementRole, names_of
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import TokenKind, scan_for
from izvod.dtd.text.tree import TextNode, parse_tree

SCRAPS = ["<p>", "</p>", "<pb n='1'/>", "<note>", "</note>", "<choice>", "<sic>", "<", "<!--", "-->", "я", " ", "&"]


@given(st.lists(st.sampled_from(SCRAPS)).map("".join))
def test_any_text_comes_back_from_its_tree_and_has_a_reading(text):
    data = text.encode()
    root = parse_tree(data)
    assert root.source() == text
    assert all(data[node.start : node.end].decode() == node.source() for node in root.walk())
    reading = ReadingText(data)
    for match in re.finditer("я", reading.text):
        assert data[slice(*reading.span(*match.span()))].decode() == "я"


def test_a_changed_tree_keeps_what_was_not_touched():
    root = parse_tree("<t:p  rend = 'а &amp; б'>я<t:hi/><note type='comment'>?</note></t:p>")
    paragraph, phrase, note = root.descendants()
    assert (paragraph.name, paragraph.get("rend"), note.role) == ("p", "а & б", ElementRole.COMMENT)
    phrase.append(TextNode("ты")).set("n", "<1>")
    note.set("type", "")
    assert root.source() == "<t:p  rend = 'а &amp; б'>я<t:hi n=\"&lt;1&gt;\">ты</t:hi><note>?</note></t:p>"


def test_named_tags_are_found_outside_comments():
    found = scan_for(b"<p><!-- <pb/> --><pb n='>'/><pbx/></p>", ["p", "pb"])
    assert [(tag.kind, tag.name) for tag in found] == [
        (TokenKind.OPEN, "p"),
        (TokenKind.EMPTY, "pb"),
        (TokenKind.CLOSE, "p"),
    ]


def test_the_table_has_every_element_of_the_edition():
    assert set(re.findall(r"<!ELEMENT (\S+)", EDITION_DTD.read_text(encoding="utf-8"))) <= names_of(*ElementRole)
