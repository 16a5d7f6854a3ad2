import pytest

from izvod.core import InputError, Refused
from izvod.dtd.text.edits import applied
from izvod.editor.change import Change
from izvod.editor.document import EditorDocument
from izvod.editor.hidden_tags import caret, deletion, insertion
from izvod.editor.highlight import MarkupStyle, highlight
from izvod.resources import resource_path
from tests.editor.texts import GRAMMAR, after, faults, marked, shown, work


@pytest.mark.parametrize(
    ("body", "text", "result"),
    [
        ("<p>а|</p>", "<&>", "<p>а&lt;&amp;&gt;|</p>"),
        ("<p>а</p>\n|<p>б</p>", "я", "<p>а</p>\n<p>я|б</p>"),
        ("<p>а</p>|\n<p>б</p>", "я", "<p>ая|</p>\n<p>б</p>"),
        ('<p><hi re|nd="bold">а</hi></p>', "я", '<p><hi rend="bold">я|а</hi></p>'),
        ("<p>&a|mp;</p>", "я", "<p>&amp;я|</p>"),
        ("<p>]|></p>", "]", "<p>]]|&gt;</p>"),
        ("<p><hi>⟦а⟧</hi></p>", "я", "<p><hi>я|</hi></p>"),
        ("<p>а⟦б<hi>в⟧г</hi></p>", "я", "<p>ая|<hi>г</hi></p>"),
        ("<lg><l>а|</l></lg>", "б\r\n\r\nв", "<lg><l>аб</l>\n<l>в|</l></lg>"),
    ],
)
def test_typing(body, text, result):
    assert after(body, lambda *place: insertion.type_text(*place, text)) == result


def test_a_character_that_xml_cannot_hold_is_refused_not_dropped():
    with pytest.raises(InputError, match="U\\+0007"):
        after("<p>|</p>", lambda *place: insertion.type_text(*place, "а\a"))


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ("<p>а<hi>бв</hi>|г</p>", "<p>а<hi>б|</hi>г</p>"),
        ("<p>а<hi>б</hi>|г</p>", "<p>а|г</p>"),
        ("<p>а&amp;|</p>", "<p>а|</p>"),
        ('<p>а<pb n="2"/>|б</p>', '<p>а|<pb n="2"/>б</p>'),
        ('<p>а<anchor xml:id="x"/>|б</p>', '<p>а|<anchor xml:id="x"/>б</p>'),
        ("<p>а</p>\n<p>|б</p>", "<p>а|б</p>"),
        ("<p>а</p>\n<p><hi>|б</hi></p>", "<p>а|<hi>б</hi></p>"),
        ('<p></p>\n<p rend="right">|б</p>', '<p rend="right">|б</p>'),
        ('<p>а</p>\n<pb n="2"/>\n<p>|б</p>', '<p>а<pb n="2"/>|б</p>'),
        ('<head>а</head>\n<pb n="2"/>\n<p>|б</p>', '<head>а|</head>\n<pb n="2"/>\n<p>б</p>'),
        ("<head>а</head>\n<p>|б</p>", "<head>а|</head>\n<p>б</p>"),
        ("<head>а</head>\n<p>|</p>\n<p>б</p>", "<head>а|</head>\n<p>б</p>"),
        ("<lg>\n<l>а</l>\n</lg>\n<lg>\n<l>|б</l>\n</lg>", "<lg>\n<l>а</l>\n<l>|б</l>\n</lg>"),
        ("<p>а<note>б</note>|</p>", "<p>а<note>б|</note></p>"),
        ("<p>а<note>|</note></p>", "<p>а|</p>"),
        ("<p>а</p>\nвне абзаца <pb/>\n<p>|б</p>", "<p>а</p>\nвне абзаца| <pb/>\n<p>б</p>"),
        ("<p>а</p>\nвне абзаца|\n<p>б</p>", "<p>а</p>\nвне абзац|\n<p>б</p>"),
        ("<p>а</p>\n<lg>вне строки</lg>\n<p>|б</p>", "<p>а</p>\n<lg>вне строки|</lg>\n<p>б</p>"),
        (
            "<table><row><cell>а</cell><cell>|б</cell></row></table>",
            "<table><row><cell>а|</cell><cell>б</cell></row></table>",
        ),
    ],
)
def test_backspace(body, result):
    assert (
        after(body, lambda document, grammar, start, _: deletion.erase_step(document, grammar, start, False)) == result
    )


def test_delete_at_the_end_of_a_line_joins_the_next():
    body = "<lg><l>а|</l>\n<l>б</l></lg>"
    assert after(body, lambda *place: deletion.erase_step(*place[:3], True)) == "<lg><l>а|б</l></lg>"


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ("<p>а⟦б<note>в</note><hi>г⟧д</hi></p>", "<p>а|<hi>д</hi></p>"),
        ("<p>а⟦б</p>\n<lg><l>в</l></lg>\n<p>г⟧д</p>", "<p>а|д</p>"),
        ("<head>а⟦б</head>\n<p>в</p>\n<p>г⟧д</p>", "<head>а|</head>\n<p>д</p>"),
        ("<p><choice><sic>а</sic><corr>⟦б⟧</corr></choice></p>", "<p><choice><sic>а</sic><corr>|</corr></choice></p>"),
    ],
)
def test_deleting_a_selection(body, result):
    assert after(body, deletion.erase) == result


def test_delete_goes_to_words_that_stand_outside_any_paragraph():
    body = "<p>а|</p>\nвне абзаца\n<p>б</p>"
    assert after(body, lambda *place: deletion.erase_step(*place[:3], True)) == "<p>а</p>\n|вне абзаца\n<p>б</p>"


@pytest.mark.parametrize(
    "body",
    [
        "<p>|<![CDATA[а < б]]></p>",
        "<p><![CDATA[⟦а⟧ < б]]></p>",
        "<p>⟦я<![CDATA[а⟧ < б]]></p>",
        "<p>а|<!--</p>\n<p>б</p>",
        "<p>а|</p><!--" + "\n<p>б</p>" * 200,
        "<p>⟦а<!⟧--</p>\n<p>б</p>",
    ],
    ids=range(6),
)
def test_a_key_never_takes_a_whole_cdata_section_or_the_text_after_an_open_comment(body):
    document, start, end = work(body)
    erase, last = (deletion.erase, end) if start < end else (deletion.erase_step, True)
    with pytest.raises(Refused, match="Show the tags"):
        erase(document, GRAMMAR, start, last)


def test_a_comment_goes_only_if_its_sign_is_selected():
    assert after("<p>⟦а<⟧!-- б -->в</p>", deletion.erase) == "<p>|в</p>"
    assert after("<p>а<⟦!-- б -->в⟧</p>", deletion.erase) == "<p>а<!-- б -->|</p>"
    assert after("<p>а<!--</p><p>⟦б⟧в</p>", insertion.press_enter).endswith("<!--</p><p>бв</p>")


def test_deleting_everything_leaves_a_valid_empty_work():
    document, _, _ = work("<div><head>а</head><p>б</p></div>\n<div><p>в</p></div>")
    result = shown(document, deletion.erase(document, GRAMMAR, 0, len(document.data))).replace("|", "")
    assert faults(result.encode()) == []
    assert result.isascii()


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ('<p n="1">а<hi>б|в</hi></p>', '<p n="1">а<hi>б</hi></p>\n<p><hi>|в</hi></p>'),
        ("<p><hi>а|</hi></p>", "<p><hi>а</hi></p>\n<p>|</p>"),
        ("<head>а|</head>\n<p>б</p>", "<head>а</head>\n<p>|</p>\n<p>б</p>"),
        ("<lg>\n<l>а</l>\n<l>|</l>\n</lg>", "<lg>\n<l>а</l>\n</lg>\n<lg>\n<l>|</l>\n</lg>"),
        ("<p><note>а|б</note></p>", "<p><note>а<lb/>\n|б</note></p>"),
        ("<sp><speaker>а|б</speaker><p/></sp>", "<sp><speaker>а<lb/>\n|б</speaker><p/></sp>"),
    ],
)
def test_enter(body, result):
    assert after(body, insertion.press_enter) == result


def copied(body):
    document, start, end = work(body)
    return insertion.copy(document, GRAMMAR, start, end)


def test_other_programs_get_plain_text_with_notes_in_place():
    assert copied("<p>⟦а &amp; <hi>б</hi><note>в</note></p>\n<lg>\n<l>г⟧д</l></lg>").text == "а & б [в]\nг"


@pytest.mark.parametrize(
    ("source", "body", "result"),
    [
        ("<p>а⟦б<note>в</note><hi>г⟧д</hi></p>", "<p>я|</p>", "<p>яб<note>в</note><hi>г</hi>|</p>"),
        ("<p><choice><sic>а</sic><corr>⟦б</corr></choice>в⟧</p>", "<p>|</p>", "<p><corr>б</corr>в|</p>"),
        ("<p><hi>а⟦б⟧</hi></p>", "<p>|</p>", "<p><hi>б</hi>|</p>"),
        ("<p>а⟦б</p>\n<p>в⟧г</p>", "<p>ю|я</p>", "<p>юб</p>\n<p>в|я</p>"),
        ("<lg><l>⟦а</l>\n<l>б⟧</l></lg>", "<lg><l>ю|я</l></lg>", "<lg><l>юа</l>\n<l>б|я</l></lg>"),
        ("<p>⟦а</p>\n<lg><l>б⟧</l></lg>", "<p>я|</p>", "<p>я</p>\n<p>а</p>\n<lg><l>б</l></lg>|"),
    ],
)
def test_markup_survives_copy_and_paste(source, body, result):
    assert after(body, lambda *place: insertion.paste(*place, copied(source))) == result


def test_markup_that_cannot_stand_there_is_refused_rather_than_stripped():
    with pytest.raises(Refused, match="plain text"):
        after("<p><formula>|</formula></p>", lambda *place: insertion.paste(*place, copied("<p>⟦<hi>а</hi>⟧</p>")))


def test_a_clipping_that_is_not_well_formed_is_pasted_as_text():
    assert after("<p>|</p>", lambda *place: insertion.paste(*place, insertion.Clipping("а", "<hi>а"))) == "<p>а|</p>"


def test_each_arrow_press_crosses_one_thing_that_is_seen():
    document, offset, _ = marked('<lg><l>|а́<hi>б</hi>&amp;<pb n="1"/></l>\n<l>в</l></lg>')
    rests = []
    for _ in range(7):
        offset = caret.step(document, GRAMMAR, offset, True)
        rests.append(shown(document, Change([], (offset, offset))).partition("|")[0][-3:])
    assert rests == [">а́", "i>б", "mp;", '"/>', "<l>", "l>в", "l>в"]


def test_lines_of_bare_tags_are_left_out_but_not_empty_paragraphs():
    document, _, _ = marked('<div n="1">\n<p></p>\n<pb/>\n<lg>\n<l></l>\n</lg>\n\n</div></body>\n')
    starts = caret.tag_lines(document, 0, len(document.data))
    assert [document.text(start, start + 4) for start in starts] == ["<div", "<lg>", "</di"]


@pytest.mark.parametrize("name", ["mayak", "pereprava", "raspisanie", "names"])
def test_all_that_is_cut_is_pasted_back_as_it_was(name):
    data = resource_path("sample", "works", f"{name}.xml").read_bytes()
    document = EditorDocument(data)
    everything = caret.whole_text(document)
    clipping = insertion.copy(document, GRAMMAR, *everything)
    assert applied(data, insertion.paste(document, GRAMMAR, *everything, clipping).edits) == data

    cut = deletion.erase(document, GRAMMAR, *everything)
    emptied = EditorDocument(applied(data, cut.edits))
    assert applied(emptied.data, insertion.paste(emptied, GRAMMAR, *cut.selection, clipping).edits) == data


def test_a_selection_from_the_very_top_is_not_pasted_as_plain_text():
    document, start, _ = work("<p>а|</p>")
    with pytest.raises(Refused, match="plain text"):
        insertion.paste(document, GRAMMAR, start, start, insertion.copy(document, GRAMMAR, 0, len(document.data)))


def test_a_page_mark_outlives_the_words_around_it_unless_it_is_cut_or_selected_alone():
    page = '<pb n="2" facs="2.png"/>'
    word = f"<p>у ⟦берс{page}га⟧</p>"
    assert after(word, deletion.erase) == f"<p>у |{page}</p>"
    assert after(word, lambda *place: insertion.type_text(*place, "берега")) == f"<p>у берега|{page}</p>"
    assert after(word, lambda *place: deletion.erase(*place, cutting=True)) == "<p>у |</p>"
    assert after(f"<p>бере⟦{page}⟧га</p>", deletion.erase) == "<p>бере|га</p>"


def test_a_page_with_no_number_has_a_mark_of_its_own():
    document, _, _ = marked('<pb facs="a.png"/>\n<pb n="2"/>')
    first, second = highlight(document, 0, len(document.data))[0].split(bytes([MarkupStyle.PAGE_END]))[:2]
    assert MarkupStyle.NO_LABEL in first and MarkupStyle.NO_LABEL not in second
