import random
import re
from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies

from izvod.core import Refused
from izvod.dtd.grammar import grammar_for
from izvod.dtd.text.edits import applied
from izvod.editor.context import snapped
from izvod.editor.document import EditorDocument
from izvod.editor.restructuring import fragments, notes, passages, unsure_decisions
from izvod.editor.restructuring.passages import PassageKind as Kind
from izvod.editor.restructuring.selection import select
from izvod.editor.restructuring.tree_editor import TreeEditor
from tests.editor.texts import GRAMMAR, body_of, boundaries, faults, marked, parsed, random_work, shown, work


def make(kind):
    return lambda text, start, end: passages.recast(text, select(text, start, end), kind)


def on_fragment(step, *arguments):
    return lambda text, start, end: step(text, fragments.fragment_at(text, start), *arguments)


def start_fragment(text, start, end):
    passages.start_fragment(text, select(text, start, end))


def tie(text, start, end):
    offered = notes.candidates(text, selection := select(text, start, end), start)
    if not offered:
        raise Refused("no notes")
    source = next(one for one in text.root.descendants() if one.start == offered[0].start)
    notes.tie(text, selection, start, source)


def after(body, step):
    """Line ends between tags are left out of the body, and of the result."""
    document, start, end = work(body.replace("><", ">\n<") if "\n" not in body and "<hi" not in body else body)
    text = TreeEditor(document.data, GRAMMAR)
    step(text, start, end)
    change = text.change()
    assert faults(applied(document.data, change.edits)) == []
    return body_of(shown(document, change)).replace(">\n<", "><")


LONG = "слово " * 30 + "конецъ"
PROMOTE, DEMOTE, MERGE = map(on_fragment, (fragments.promote, fragments.demote, fragments.merge))


@pytest.mark.parametrize(
    ("body", "step", "result"),
    [
        (
            '<div type="chapter" xml:id="c"><head>I</head><p>а</p><pb n="2"/><p>I|I</p><p>б</p></div>',
            start_fragment,
            '<div type="chapter" xml:id="c"><head>I</head><p>а</p></div>'
            '<div type="chapter"><pb n="2"/><head>|II</head><p>б</p></div>',
        ),
        (f"<p>а</p><p>|{LONG}</p>", start_fragment, f"<p>а</p><div><p>|{LONG}</p></div>"),
        (
            "<div><head>Часть</head><p>|I</p><p>а</p><div><head>II</head></div></div>",
            start_fragment,
            "<div><head>Часть</head><div><head>|I</head><p>а</p></div><div><head>II</head></div></div>",
        ),
        (
            "<div><p>конецъ. ⟦Глава 2⟧ Начало</p></div>",
            make(Kind.HEADING),
            "<div><p>конецъ.</p></div><div><head>|Глава 2</head><p>Начало</p></div>",
        ),
        (
            "<div><head>I</head><p>|Утро</p><p>а</p></div>",
            make(Kind.HEADING),
            '<div><head>I</head><head type="sub">|Утро</head><p>а</p></div>',
        ),
        (
            "<div><p>а</p><div><p>|б</p></div><div><p>в</p></div></div>",
            PROMOTE,
            "<div><p>а</p></div><div><p>|б</p><div><p>в</p></div></div>",
        ),
        (
            "<div><p>а</p><signed>Я</signed></div><div><p>|б</p></div>",
            DEMOTE,
            "<div><div><p>а</p><signed>Я</signed></div><div><p>|б</p></div></div>",
        ),
        (
            '<div><p>а</p></div><pb n="2"/><div><p>|б</p></div>',
            on_fragment(fragments.move, -1),
            '<pb n="2"/><div><p>|б</p></div><div><p>а</p></div>',
        ),
        (
            '<div><div><p>а</p></div></div><div xml:id="x"><head>|Шумъ</head><p>б</p><div><p>в</p></div></div>',
            MERGE,
            '<div><div><p>а</p><anchor xml:id="x"/><p>|Шумъ</p><p>б</p></div><div><p>в</p></div></div>',
        ),
        (
            "<div><p>а</p></div><div><head>|Шумъ</head><p>б</p></div>",
            make(Kind.PROSE),
            "<div><p>а</p><p>|Шумъ</p><p>б</p></div>",
        ),
        (
            "<p>|Надъ рѣкой стоитъ туманъ, Спитъ на пристани Иванъ. Тихо плещется вода, Свѣтитъ ранняя звѣзда.</p>",
            make(Kind.VERSE),
            "<lg><l>|Надъ рѣкой стоитъ туманъ,</l><l>Спитъ на пристани Иванъ.</l><l>Тихо плещется вода,</l>"
            "<l>Свѣтитъ ранняя звѣзда.</l></lg>",
        ),
        (
            '<p><hi rend="italic">|разъ<lb/>два</hi></p>',
            make(Kind.VERSE),
            '<lg><l>|<hi rend="italic">разъ</hi></l><l><hi rend="italic">два</hi></l></lg>',
        ),
        (
            '<lg><l>а</l></lg><p cert="low">|б</p><lg><l>в</l></lg>',
            make(Kind.VERSE),
            "<lg><l>а</l><l>|б</l><l>в</l></lg>",
        ),
        (
            "<p>а|\r\nб\r\n\r\nв</p>",
            make(Kind.VERSE),
            "<lg><l>|а</l><l>б</l></lg><lg><l>в</l></lg>",
        ),
        (
            "<p>⟦а</p><p>б</p><p/><p>в⟧</p>",
            make(Kind.VERSE),
            "<lg><l>|а</l><l>б</l></lg><lg><l>в</l></lg>",
        ),
        (
            '<lg><l>стихъ</l><l>⟦Онъ шелъ</l><l xml:id="x">домой.</l><l>— Стой!⟧</l></lg>',
            make(Kind.PROSE),
            '<lg><l>стихъ</l></lg><p>|Онъ шелъ <anchor xml:id="x"/>домой.</p><p>— Стой!</p>',
        ),
        (
            "<p>⟦Анна (тихо). Кто тамъ?</p><p>Иванъ Ильичъ. Это я.⟧</p>",
            make(Kind.SPEECH),
            "<sp><speaker>|Анна</speaker><stage>(тихо).</stage><p>Кто тамъ?</p></sp>"
            "<sp><speaker>Иванъ Ильичъ.</speaker><p>Это я.</p></sp>",
        ),
        (
            "<sp><speaker>А</speaker><lg><l>а</l><l>|Б</l><l>б</l></lg><p>в</p></sp>",
            make(Kind.SPEECH),
            "<sp><speaker>А</speaker><lg><l>а</l></lg></sp><sp><speaker>|Б</speaker><lg><l>б</l></lg><p>в</p></sp>",
        ),
        (
            "<sp><speaker>А</speaker><p>а</p></sp><sp><speaker>|Нѣтъ.</speaker><p>б</p></sp>",
            make(Kind.PROSE),
            "<sp><speaker>А</speaker><p>а</p><p>|Нѣтъ.</p><p>б</p></sp>",
        ),
        ("<p>Да ⟦(уходитъ)⟧.</p>", make(Kind.STAGE), "<p>Да <stage>|(уходитъ)</stage>.</p>"),
        (
            "<div><head>I</head><p>⟦Вода камень точитъ.</p><p>Пословица⟧</p><p>а</p></div>",
            make(Kind.EPIGRAPH),
            "<div><head>I</head><epigraph><p>|Вода камень точитъ.</p><bibl>Пословица</bibl></epigraph><p>а</p></div>",
        ),
        (
            "<div><p>а</p><sp><speaker>|Твой Н.</speaker><p>б</p></sp></div>",
            make(Kind.SIGNATURE),
            "<div><p>а</p><signed>|Твой Н.</signed></div><div><p>б</p></div>",
        ),
        (
            "<lg><l>а</l><l>|1830</l></lg><p>б</p>",
            make(Kind.DATELINE),
            "<lg><l>а</l><dateline>|1830</dateline></lg><p>б</p>",
        ),
        (
            "<p>а</p><p>|3 мая</p><p>б</p>",
            make(Kind.DATELINE),
            "<p>а</p><div><dateline>|3 мая</dateline><p>б</p></div>",
        ),
        (
            '<p>Паромъ *) ушелъ.</p><p>*) |Плотъ.</p><pb n="2"/>',
            make(Kind.NOTE),
            '<p>Паромъ<note place="foot" n="*)">|Плотъ.</note> ушелъ.</p><pb n="2"/>',
        ),
        ("<p>а:<lg><l>б</l></lg>|</p>", make(Kind.STAGE), "<stage>|а:</stage><lg><l>б</l></lg>"),
        (
            "<castList><castItem>|А, <roleDesc>дочь</roleDesc>.</castItem></castList>",
            make(Kind.PROSE),
            "<p>|А, дочь.</p>",
        ),
        ("<p>а⟦б⟧ в</p>", make(Kind.NOTE), '<p>а<note place="foot">|б</note> в</p>'),
        (
            '<p>а<hi rend="sup">|2</hi> б</p><p>1 Первое.</p><p>2 Второе.</p>',
            tie,
            '<p>а<note place="foot" n="2">|Второе.</note> б</p><p>1 Первое.</p>',
        ),
    ],
)
def test_one_step(body, step, result):
    assert after(body, step) == result


def test_untouched_lines_keep_their_layout():
    body = "<div>\n  <p  n='1'>а</p><!-- к -->\n\n  <p>|б</p>\n  <p>в</p>\n</div>"
    document, start, end = work(body)
    text = TreeEditor(document.data, GRAMMAR)
    make(Kind.STAGE)(text, start, end)
    assert body_of(shown(document, text.change())) == body.replace("<p>|б</p>", "<stage>|б</stage>")


@pytest.mark.parametrize(
    ("body", "step", "reason"),
    [
        ("<p>|а</p>", PROMOTE, "in no fragment"),
        ("<div><p>|а</p></div>", DEMOTE, "No fragment stands before"),
        ("<div><head>|а</head></div>", start_fragment, "already"),
        ("<div><p>⟦а</p></div><div><p>б⟧</p></div>", make(Kind.VERSE), "across fragments"),
        ("<p>а<note>|б</note></p>", make(Kind.HEADING), "does not allow"),
        ("<p>|а<hi></p>", make(Kind.VERSE), "not well-formed"),
    ],
)
def test_refusals_say_why(body, step, reason):
    with pytest.raises(Refused, match=reason):
        after(body, step)


STEPS = [*map(make, Kind), start_fragment, tie, PROMOTE, DEMOTE, MERGE, on_fragment(fragments.move, 1)]


def contents(data):
    """The characters, the pages and the identifiers."""
    root = parsed(data)
    ids = sorted(root.xpath("//@xml:id"))
    return "".join("".join(root.itertext()).split()), len(root.findall(".//{*}pb")), ids


@settings(max_examples=150, derandomize=True, deadline=None)
@given(strategies.integers(0, 1 << 30))
def test_any_steps_keep_a_text_valid_and_whole(seed):
    chance = random.Random(seed)
    data, newline = random_work(seed)
    for _ in range(8):
        places = [offset for offset in boundaries(data) if offset > data.index(b"<body>")]
        first = chance.randrange(len(places))
        last = min(len(places) - 1, first + chance.choice([0, 0, 0, 5, 30, 200]))
        step, text = chance.choice(STEPS), TreeEditor(data, GRAMMAR, newline)
        with suppress(Refused):
            step(text, *snapped(EditorDocument(data, newline), places[first], places[last]))
            changed = applied(data, text.change().edits)
            assert faults(changed) == []
            (old, *kept), (new, *found) = contents(data), contents(changed)
            assert found == kept
            if step is tie:
                assert not Counter(old) - Counter(new + "".join(parsed(changed).xpath("//@n")))
            else:
                assert sorted(new) == sorted(old) if step is STEPS[-1] else new == old
            data = changed


UNSURE = (
    '<p cert="low" rend="center">II.</p>\n<p>а</p>\n<pb n="7"/>\n<p cert="low" rend="center">III.</p>\n'
    '<lg>\n<l cert="low">б</l>\n<l cert="low">в</l>\n<l>г</l>\n</lg>\n<p cert="low">Такъ и было, говорятъ люди.</p>'
)


def test_unsure_lines_of_a_stanza_are_one_decision_and_headings_are_alike():
    found = unsure_decisions.decisions(work(UNSURE)[0].data)
    assert [(one.kind, one.words[:5], one.page) for one in found] == [
        (Kind.PROSE, "II.", ""),
        (Kind.PROSE, "III.", "7"),
        (Kind.VERSE, "б / в", "7"),
        (Kind.PROSE, "Такъ ", "7"),
    ]
    assert [one.shape == found[0].shape for one in found] == [True, True, False, False]


def test_settling_changes_the_chosen_and_leaves_the_rest_unsure():
    data = work(UNSURE)[0].data
    text = TreeEditor(data, GRAMMAR)
    assert unsure_decisions.settle(text, {one.start for one in unsure_decisions.decisions(data)[:2]}, Kind.HEADING) == 2
    data = text.source()[0]
    assert data.count(b"<head") == data.count(b"<div>") == 2 and faults(data) == []
    text = TreeEditor(data, GRAMMAR)
    unsure_decisions.settle(text, {unsure_decisions.decisions(data)[0].start}, None)
    assert text.source()[0] == data.replace(b'<l cert="low">', b"<l>")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(strategies.integers(0, 1 << 30), strategies.sampled_from(Kind))
def test_one_answer_for_many_keeps_a_text_valid_and_whole(seed, kind):
    data, newline = random_work(seed)
    header, body = data.split(b"<body>")
    data = header + b"<body>" + re.sub(rb"<(p|l|head|speaker)>", rb'<\1 cert="low">', body)
    text = TreeEditor(data, GRAMMAR, newline)
    with suppress(Refused):
        unsure_decisions.settle(text, {one.start for one in unsure_decisions.decisions(data)}, kind)
        changed = text.source()[0]
        assert faults(changed) == [] and contents(changed) == contents(data)


def test_a_note_at_the_end_of_a_long_chapter_finds_its_only_call():
    result = after(f"<div><p>Паромъ1 ушелъ.</p><p>{LONG * 50}</p><p>1 |Плотъ.</p></div>", make(Kind.NOTE))
    assert result.startswith('<div><p>Паромъ<note place="foot" n="1">|Плотъ.</note> ушелъ.</p>')


def test_a_date_is_not_set_like_a_numbered_note():
    body = "".join(f'<p cert="low">{words}</p>' for words in ("4-го мая.", "12-го іюня.", "3 по-русски."))
    first, second, note = unsure_decisions.decisions(work(body)[0].data)
    assert first.shape == second.shape != note.shape


def in_another_dtd(declared, body):
    doctype = f"<!DOCTYPE body [<!ELEMENT body (sec*)><!ELEMENT p (#PCDATA|break)*><!ELEMENT break EMPTY>{declared}]>"
    document, start, end = marked(f"<body><sec>{body}</sec></body>")
    text = TreeEditor(document.data, grammar_for(f"{doctype}<body/>"), in_any_dtd=True)
    make(Kind.VERSE)(text, start, end)
    return shown(document, text.change()).replace("\n", "").partition("<sec>")[2].partition("</sec>")[0]


def test_verse_is_written_as_jats_writes_it_and_refused_where_the_dtd_has_none():
    jats = "<!ELEMENT sec (p|verse-group)*><!ELEMENT verse-group (verse-line+)><!ELEMENT verse-line (#PCDATA)>"
    assert in_another_dtd(jats, '<p>я</p><p id="a">а|<break/>б\n\nв</p>') == (
        '<p>я</p><verse-group><verse-line id="a">|а</verse-line><verse-line>б</verse-line></verse-group>'
        "<verse-group><verse-line>в</verse-line></verse-group>"
    )
    with pytest.raises(Refused, match="no markup for verse"):
        in_another_dtd("<!ELEMENT sec (p*)>", "<p>а|</p>")
