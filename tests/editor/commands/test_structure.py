import pytest

from izvod.core import InputError, Refused
from izvod.dtd.grammar import grammar_for
from izvod.dtd.text.edits import applied
from izvod.editor import navigation
from izvod.editor.change import Change
from izvod.editor.commands import apparatus, line_layout, phrases, structure
from izvod.editor.commands.paste import pasted_markup
from izvod.editor.context import element_at, subject_at, tag_at
from izvod.editor.document import EditorDocument
from tests.editor.texts import GRAMMAR, after, body_of, marked, shown, work

ITALIC = "hi", {"rend": "italic"}


def wrapped(body, name):
    return after(body, lambda *place: structure.wrap(*place, name))


def on_element(body, edit, *arguments):
    return after(
        body, lambda document, grammar, *span: edit(document, grammar, element_at(document, *span), *arguments)
    )


def at_caret(body, edit, *arguments):
    return after(body, lambda document, grammar, start, end: edit(document, grammar, start, *arguments))


def test_wrapping_takes_in_an_element_that_the_selection_cuts():
    assert wrapped("<p>а ⟦б <hi>в⟧ г</hi></p>", "q") == "<p>а <q>⟦б <hi>в г</hi>⟧</q></p>"
    assert wrapped("<p>⟦а <hi>⟧б</hi></p>", "q") == "<p><q>⟦а ⟧</q><hi>б</hi></p>"
    assert wrapped("<p>а &a⟦mp; б⟧</p>", "q") == "<p>а <q>⟦&amp; б⟧</q></p>"


def test_blocks_are_wrapped_with_tags_on_lines_of_their_own():
    assert wrapped("⟦<p>а</p>\n<p>б</p>\n⟧<p>в</p>", "div") == "<div>\n⟦<p>а</p>\n<p>б</p>⟧\n</div>\n<p>в</p>"


def test_only_wrappers_that_can_hold_the_selection_are_listed():
    document, *span = work("<p>⟦а <hi>б</hi>⟧</p>")
    names = structure.wrappers(document, GRAMMAR, *span)
    assert {"q", "note"} <= set(names)
    assert not {"formula", "lb", "lg", "div"} & set(names)


def test_a_bad_name_is_refused():
    with pytest.raises(InputError, match="cannot be a name"):
        wrapped("<p>⟦а⟧</p>", "two words")


def test_unwrapping_leaves_no_blank_lines_and_spares_the_root():
    assert on_element("<p>а<hi>б|</hi></p>", structure.unwrap) == "<p>аб</p>"
    assert on_element("<d|iv>\n<p>а</p>\n</div>", structure.unwrap) == "<p>а</p>"
    document, caret, _ = marked("<TEI>|</TEI>")
    with pytest.raises(Refused, match="outermost"):
        structure.unwrap(document, GRAMMAR, element_at(document, caret))


def test_renaming_changes_the_twin_and_adds_required_attributes():
    assert on_element("<p><hi n='1'>а|</hi ></p>", structure.rename, "ref") == "<p><ref target=\"\" n='1'>а</ref ></p>"


def test_an_unclosed_element_is_refused_with_the_reason():
    with pytest.raises(Refused, match="no end tag"):
        on_element("<p><hi>а|</p>", structure.rename, "q")


def test_the_second_half_of_a_split_has_no_id_or_number():
    assert at_caret('<p xml:id="a" n="1" rend="right">а|б</p>', structure.split) == (
        '<p xml:id="a" n="1" rend="right">а</p>\n<p rend="right">|б</p>'
    )
    assert at_caret("<lg>\n<l/>\n|<l/>\n</lg>", structure.split) == "<lg>\n<l/>\n</lg>\n<lg>\n|<l/>\n</lg>"
    assert at_caret("<p><hi>а|б</hi></p>", structure.split, 3) == "<p><hi>а</hi></p>\n<p><hi>|б</hi></p>"


def test_joining_keeps_words_apart_and_links_alive():
    assert on_element("<p>а|</p>\n<p>б</p>", structure.join) == "<p>а| б</p>"
    assert on_element("<p>кто-|</p>\n<p>то</p>", structure.join) == "<p>кто-|то</p>"
    assert on_element('<p>а|</p>\n<p xml:id="b">б</p>', structure.join) == '<p xml:id="b">а| б</p>'
    assert '<anchor xml:id="b"/>' in on_element('<p xml:id="a">а|</p>\n<p xml:id="b">б</p>', structure.join)
    assert on_element("<l|g>\n<l/>\n</lg>\n<lg>\n<l/>\n</lg>", structure.join) == "<lg>\n<l/>\n|<l/>\n</lg>"
    with pytest.raises(Refused, match="stands between"):
        on_element("<p><hi>а|</hi> и <hi>б</hi></p>", structure.join)


def test_attributes_change_without_disturbing_the_others():
    document, caret, _ = work("<p><note  n='1'\n place=\"foot\" resp='&#x463;'>|</note></p>")
    values = {"n": "it's <", "place": None, "resp": "ѣ", "type": "author"}
    change = structure.set_attributes(document, tag_at(document, caret), values)
    assert body_of(shown(document, change)) == "<p><note  n='it&apos;s &lt;' resp='&#x463;' type=\"author\"></note></p>"


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ("<p>одно сло́|во тутъ</p>", '<p>одно <hi rend="italic">⟦сло́во⟧</hi> тутъ</p>'),
        ("<p>а |</p>", '<p>а <hi rend="italic">|</hi></p>'),
        ('<p><hi rend="italic">⟦а⟧</hi></p>', "<p>а</p>"),
        ('<p>⟦<hi rend="italic">а</hi>⟧</p>', "<p>а</p>"),
        ('<p><hi rend="italic">а|</hi></p>', '<p><hi rend="italic">а</hi>|</p>'),
        ('<p><hi rend="bold italic">⟦а⟧</hi></p>', '<p><hi rend="bold">а</hi></p>'),
        ('<p><hi rend="italic">а⟦б⟧в</hi></p>', '<p><hi rend="italic">а</hi>б<hi rend="italic">в</hi></p>'),
        (
            "<p>а⟦б</p>\n<lg><l>в</l></lg>\n<p>г⟧д</p>",
            '<p>а<hi rend="italic">⟦б</hi></p>\n<lg><l><hi rend="italic">в</hi></l></lg>\n'
            '<p><hi rend="italic">г⟧</hi>д</p>',
        ),
    ],
)
def test_italics_switch_on_and_off(body, result):
    assert after(body, lambda *place: phrases.toggle(*place, *ITALIC)) == result


def test_italics_are_written_as_another_dtd_writes_them():
    grammar = grammar_for("<!DOCTYPE para [<!ELEMENT para (#PCDATA|emphasis)*><!ELEMENT emphasis (#PCDATA)>]><para/>")
    assert phrases.in_vocabulary(grammar, *ITALIC) == ("emphasis", {})
    assert phrases.in_vocabulary(grammar, "hi", {"rend": "bold"}) == ("emphasis", {"role": "bold"})
    assert phrases.in_vocabulary(grammar, "persName", {}) is None


def test_a_snippet_does_not_go_outside_the_root():
    with pytest.raises(Refused, match="outside"):
        phrases.snippet(EditorDocument(b"<p>a</p>"), 0, 0, "<gap/>")
    assert phrases.snippet(EditorDocument(), 0, 0, "<p/>").edits[0].new == "<p/>"


def test_a_snippet_never_drops_the_selection():
    def put(template):
        return after("<p>⟦а⟧</p>", lambda document, _, *span: phrases.snippet(document, *span, template))

    assert put("<sic>${selection}</sic><corr>${caret}</corr>") == "<p><sic>а</sic><corr>|</corr></p>"
    assert put("<gap/>") == "<p>а<gap/>|</p>"


def test_a_new_note_follows_the_one_before():
    assert at_caret("<p>а|</p>", apparatus.insert_note) == '<p>а<note place="foot" n="1">|</note></p>'
    assert at_caret(
        '<p><note place="end" n="9" type="editor"/><note type="comment"/>а|</p>', apparatus.insert_note
    ).endswith('<note place="end" n="10" type="editor">|</note></p>')


def test_a_note_on_the_last_word_of_a_link_stands_after_the_link():
    linked = '<p><ref target="#a"><hi>а{}</hi></ref>{}.</p>'
    assert at_caret(linked.format("|", ""), apparatus.insert_note) == linked.format(
        "", '<note place="foot" n="1">|</note>'
    )


def test_a_new_page_follows_the_one_before_and_knows_a_broken_word():
    assert at_caret('<p><pb n="[ix]"/>сло|во</p>', apparatus.insert_page) == (
        '<p><pb n="[ix]"/>сло<pb n="[x]" break="no"/>|во</p>'
    )


def test_notes_are_renumbered_by_series_with_their_calls():
    body = (
        '<p><note n="7"/><note n="*"/><note n="5)" place="end"/><!-- <note n="3"/> --><pb/><note/>'
        '<note type="comment"/><ref type="note" target="#a">9</ref><note xml:id="a" n="9"/></p>'
    )
    assert after(body, lambda document, *_: apparatus.renumber_notes(document)) == (
        '<p><note n="1"/><note n="*"/><note n="1)" place="end"/><!-- <note n="3"/> --><pb/><note n="2"/>'
        '<note type="comment"/><ref type="note" target="#a">3</ref><note xml:id="a" n="3"/></p>'
    )
    assert '<pb/><note n="1"/>' in after(body, lambda document, *_: apparatus.renumber_notes(document, "pb"))


def test_pages_are_renumbered_from_the_caret():
    body = '<p><pb n="i"/>|<pb n="x" facs="a"/><pb/></p>'
    result = after(body, lambda document, _, start, end: apparatus.renumber_pages(document, "99", start))
    assert result == '<p><pb n="i"/><pb n="99" facs="a"/><pb n="100"/></p>'
    with pytest.raises(InputError, match="cannot be counted"):
        after(body, lambda document, *_: apparatus.renumber_pages(document, "титулъ"))


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ("<p>⟦а⟧</p>", '<p><ref target="A/b">⟦а⟧</ref></p>'),
        ("<p>|</p>", '<p><ref target="A/b">⟦Он &amp; она⟧</ref></p>'),
        ('<p><ref target="#x">а|</ref></p>', '<p><ref target="A/b">а</ref></p>'),
        ("<p><persName>⟦а⟧</persName></p>", '<p><persName ref="A/b">а</persName></p>'),
        ("<p><note>⟦а⟧</note></p>", '<p><note><ref target="A/b">⟦а⟧</ref></note></p>'),
    ],
)
def test_linking(body, result):
    assert after(body, lambda *place: apparatus.link(*place, "A/b", "Он & она")) == result


def test_moving_by_the_markup():
    def moved(body, find, *arguments):
        document, caret, _ = work(body)
        return body_of(shown(document, Change([], (find(document, caret, *arguments),) * 2)))

    assert moved("<d|iv><div/><div></div></div>", navigation.matching_tag) == "<div><div/><div></div></|div>"
    assert moved("<div><p/></di|v>", navigation.matching_tag) == "<|div><p/></div>"
    assert moved("<p><hi>а|</hi></p>", navigation.parent) == "<|p><hi>а</hi></p>"
    assert moved("<p>|а<hi/></p>\n<lg/>", navigation.sibling) == "<p>а<hi/></p>\n<|lg/>"
    assert moved("<p><hi/></p>\n<l|g/>", navigation.sibling, False) == "<|p><hi/></p>\n<lg/>"


def test_selecting_the_element_again_takes_the_next_one_outwards():
    document, *span = work("<p>а<hi>б|</hi></p>")
    span = navigation.wider_selection(document, *span)
    assert document.text(*span) == "<hi>б</hi>"
    assert document.text(*navigation.wider_selection(document, *span)) == "<p>а<hi>б</hi></p>"


def test_pages_and_ids_in_comments_do_not_count():
    document, caret, _ = work('<p><pb n="[IV]"/><!-- <pb n="5" xml:id="x"/> -->|</p>')
    assert navigation.page_before(document, caret) == "[IV]"
    assert navigation.place_of_page(document, "iv") == document.data.index(b"<pb")
    for find, name in ((navigation.place_of_page, "5"), (navigation.place_of_id, "x")):
        with pytest.raises(InputError):
            find(document, name)


def test_help_is_for_the_attribute_under_the_caret():
    assert subject_at(*work('<p><note n="1" place="fo|ot"/></p>')[:2]) == ("note", "place")
    assert subject_at(*work('<p><note n="1">|</note></p>')[:2]) == ("note", "")


def test_breaking_into_lines_never_touches_running_text():
    data = b"<body><p><hi>a</hi><choice><sic/><corr/></choice></p><lg><l/></lg></body>"
    assert applied(data, line_layout.break_into_lines(data, GRAMMAR, "\n")) == (
        b"<body>\n<p><hi>a</hi><choice><sic/><corr/></choice></p>\n<lg>\n<l/>\n</lg>\n</body>"
    )
    assert line_layout.has_long_lines(b"\n" + b"a" * 100_001)
    assert not line_layout.has_long_lines(b"a\r" * 100_001)


def test_paragraphs_pasted_with_the_caret_in_a_lines_start_tag_become_lines():
    document, start, _ = marked("<body><lg><|l>а</l></lg></body>")
    markup, _ = pasted_markup("<p>раз</p><p>два</p>".encode(), ".html", document, GRAMMAR, start)
    assert markup == "<l>раз</l>\n<l>два</l>"
