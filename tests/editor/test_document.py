import random
from itertools import pairwise

import pytest
from hypothesis import given, strategies

from izvod.dtd.text.edits import Edit, applied, difference, guarded
from izvod.dtd.text.snapshot import Snapshot
from izvod.dtd.text.tokens import TokenKind, scan
from izvod.editor.document import MAX_DEPTH, EditorDocument
from izvod.editor.highlight import MarkupStyle, TextRole, TextStyle, highlight
from tests.editor.texts import boundaries, marked, random_work

SCRAPS = ["<", ">", "</p>", "<p>", "<hi ", '"', "<!--", "-->", "<![CDATA[", "]]>", "<?", "?>", "ѣ", "\n", "</div>", ""]


def answers(document, offset):
    ancestors = document.ancestors(offset)
    inner = [(document.closing(tag), document.children(tag)) for tag in ancestors[-2:]]
    return document.token_at(offset), ancestors, inner


@given(strategies.integers(0, 1 << 30))
def test_the_index_after_any_edits_answers_as_a_fresh_one_does(seed):
    chance = random.Random(seed)
    document = EditorDocument(random_work(seed)[0], chunk=chance.choice([8, 40, 200]))
    for _ in range(12):
        start = chance.randrange(len(document.data) + 1)
        end = min(len(document.data), start + chance.choice([0, 0, 1, 3, 90]))
        document.replace(start, end, chance.choice(SCRAPS).encode())
        fresh = EditorDocument(bytes(document.data), chunk=1 << 20)
        for offset in chance.choices(range(len(document.data) + 1), k=3):
            assert answers(document, offset) == answers(fresh, offset)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("<a><b>x</b><c n='>'>|", "a c"),
        ("<a><!-- <b> --><![CDATA[<c>]]><?pi <d>?>|", "a"),
        ('<!DOCTYPE a [<!ENTITY e "<b>]>"><!-- \' -->]><a>|', "a"),
        ("<a><b><hi>never closed</b>|", "a"),
        ("<a><b></stray>|", "a b"),
        ('<a><hi rend="it <b>|', "a b"),
        ("<a><b|>", "a"),
        ("<a><b></b|>", "a b"),
    ],
)
def test_open_elements_are_known_even_in_broken_markup(text, names):
    document, caret, _ = marked(text)
    assert [tag.name for tag in document.ancestors(caret)] == names.split()


def test_an_unclosed_element_does_not_borrow_a_later_end_tag():
    document = EditorDocument(b"<a><p><hi>x</p><p>y</hi></p></a>")
    assert document.closing(next(token for token in scan(document.data) if token.name == "hi")) is None


def test_runaway_nesting_is_cut_off():
    document = EditorDocument(b"<a>" * 20_000)
    assert len(document.ancestors(60_000)) == MAX_DEPTH
    assert document.token_at(59_999).kind is TokenKind.OPEN


@given(strategies.text("аб𝔘ѣі", max_size=6), strategies.text("аб𝔘ѣі", max_size=6))
def test_a_difference_never_cuts_a_character(old, new):
    edits = difference(old.encode(), new.encode())
    assert applied(old.encode(), edits).decode() == new
    assert {offset for edit in edits for offset in (edit.start, edit.end)} <= set(boundaries(old.encode()))


def test_edits_never_bring_two_brackets_next_to_a_closing_one():
    data = b"]x]y> ]z]>"
    assert applied(data, guarded(data, [Edit(1, 2), Edit(3, 4), Edit(7, 8)])) == b"]]&gt; ]]&gt;"


def test_overlapping_edits_are_a_fault():
    with pytest.raises(ValueError, match="overlap"):
        applied(b"abcd", [Edit(0, 2), Edit(1, 3)])


def test_a_snapshot_counts_columns_in_characters_with_any_line_end():
    snapshot = Snapshot("аб\r\nвг\rд\n".encode())
    assert [snapshot.position(offset) for offset in (0, 4, 8, 11, 14)] == [(1, 1), (1, 3), (2, 2), (3, 1), (4, 1)]
    assert [snapshot.offset(*place) for place in ((2, 2), (1, 99), (99, 1))] == [8, 4, 14]


def test_text_takes_the_look_of_the_elements_around_it():
    data = b'<div><head>A<hi rend="italic bold">B</hi><note n="4">C</note></head>\n<l>&lt;D<pb n="7"/></l></div>'
    styles, lines = highlight(EditorDocument(data), 0, len(data))
    assert [styles[data.index(sign)] for sign in (b"A", b"B", b"C", b"D", b"4", b"7", b"&")] == [
        TextStyle(TextRole.HEADING).style,
        TextStyle(TextRole.HEADING, italic=True, bold=True).style,
        TextStyle(TextRole.NOTE).style,
        TextStyle(TextRole.VERSE).style,
        MarkupStyle.NOTE_LABEL,
        MarkupStyle.PAGE_LABEL,
        MarkupStyle.LT,
    ]
    assert [line.depth for line in lines] == [0, 1]


@given(strategies.integers(0, 1 << 30))
def test_styling_line_by_line_equals_styling_at_once(seed):
    document = EditorDocument(*random_work(seed), chunk=50)
    whole, lines = highlight(document, 0, len(document.data))
    starts = [line.offset for line in lines]
    parts = [highlight(document, start, end)[0] for start, end in pairwise(starts)]
    assert len(whole) == len(document.data)
    assert b"".join(parts) == whole
