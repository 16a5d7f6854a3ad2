import pytest

from izvod.editor.hidden_tags import caret, deletion, insertion
from izvod.editor.highlight import MarkupStyle, highlight
from tests.editor.texts import GRAMMAR, after, marked, work

OTHERS = '</lem><rdg wit="#A">там</rdg><rdg wit="#B"/></app>'
MARKS = {MarkupStyle.OTHER_FORMS: "°", MarkupStyle.CHOICE: "°", MarkupStyle.OMISSION: "‸"}


def seen(text, witness=""):
    """What the editor draws of a text with its tags hidden."""
    document = marked(text)[0]
    document.witness, data = witness, document.data
    styles = highlight(document, 0, len(data), one_reading=True)[0]
    drawn = [MARKS[s].encode() if s in MARKS else bytes([b]) * (s >= 40) for b, s in zip(data, styles, strict=True)]
    for start in caret.tag_lines(document, 0, len(data)):
        end = data.find(b"\n", start) + 1
        drawn[start:end] = [b""] * (end - start)
    return b"".join(drawn).decode()


@pytest.mark.parametrize(("witness", "text"), [("", "он°"), ("A", "там°"), ("B", "‸"), ("C", "он°")])
def test_one_reading_is_seen_with_a_mark(witness, text):
    source = f"<p>Где <app><lem>он{OTHERS} <choice><sic>бил</sic><corr>был</corr></choice></p>"
    assert seen(source, witness) == f"Где {text} был°"


def test_lines_of_other_readings_are_left_out():
    source = (
        '<lg><l>а</l>\n<app>\n<lem><l>б</l></lem>\n<rdg wit="#A">\n<l>в</l>\n<l>г</l>\n</rdg>\n</app>\n<l>д</l></lg>'
    )
    assert seen(source).replace("°", "°\n").split() == ["а", "б°", "д"]
    assert seen(source, "A").split() == ["а", "в", "г", "°д"]


def test_the_caret_steps_over_the_other_readings_as_over_one_mark():
    document, start, end = work(f"<p><app><lem>он⟦{OTHERS}⟧ был</p>")
    assert (caret.step(document, GRAMMAR, start, True), caret.step(document, GRAMMAR, end, False)) == (end, start)


def test_typing_goes_to_the_text_and_never_to_an_unseen_reading():
    def comma(*place):
        return insertion.type_text(*place, ",")

    result = f"<p><app><lem>он{OTHERS},|</p>"
    assert after(f"<p><app><lem>он{OTHERS}</p>|", comma) == result
    assert after(f"<p><app><lem>он{OTHERS.replace('там', 'там|')}</p>", comma) == result


def test_words_go_into_the_lines_of_an_entry_and_not_between_them():
    lines = '<lg><l>а</l><app><lem><l>б{}</l></lem><rdg wit="#A"/></app>{}\n</lg>'
    assert after(lines.format("", "|"), lambda *place: insertion.type_text(*place, "!")) == lines.format("!|", "")


def test_backspace_does_not_join_lines_across_an_entry():
    def backspace(document, grammar, start, _):
        return deletion.erase_step(document, grammar, start, False)

    lines = '<lg><app><lem><l>а{}</l></lem><rdg wit="#A"/></app><l>{}б</l></lg>'
    assert after(lines.format("", "|"), backspace) == lines.format("|", "")


def test_deleting_part_of_an_entry_keeps_its_readings():
    assert after(f"<p><app><lem>о⟦н{OTHERS} б⟧ыл</p>", deletion.erase) == f"<p><app><lem>о|{OTHERS}ыл</p>"
    assert after(f"<p>а⟦<app><lem>он{OTHERS} б⟧</p>", deletion.erase) == "<p>а|</p>"


def test_enter_does_not_cut_an_entry_in_two():
    assert after(f"<p><app><lem>он|{OTHERS}а</p>", insertion.press_enter) == f"<p><app><lem>он{OTHERS}</p>\n<p>|а</p>"
    assert after(f"<p><app><lem>о|н{OTHERS}</p>", insertion.press_enter) == f"<p><app><lem>о<lb/>\n|н{OTHERS}</p>"


def test_other_programs_get_the_reading_that_is_seen():
    document, start, end = work(f"<p>⟦Где <app><lem>он{OTHERS} был⟧</p>")
    document.witness = "A"
    assert insertion.copy(document, GRAMMAR, start, end).text == "Где там был"
