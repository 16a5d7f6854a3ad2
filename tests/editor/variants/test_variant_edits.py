from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from izvod.core import InputError, Refused
from izvod.dtd.text.edits import applied
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import witnesses_in
from izvod.editor.change import Change
from izvod.editor.document import EditorDocument
from izvod.editor.variants import choices, regrouping, witness_edits
from izvod.editor.variants.entry_list import apparatus_in, readings_in_context
from izvod.editor.variants.readings import VariantTarget
from izvod.pipelines.collation.collator import WitnessText, collate
from tests.editor.texts import GRAMMAR, after, body_of, faults, work

ENTRY = '<app><lem>он</lem><rdg wit="#A #B" type="x">там</rdg></app>'


def with_variant(body, text, witnesses="A"):
    def edit(*place):
        target = VariantTarget(*place)
        return Change.insertion(target.start, target.end, target.markup(witnesses.split(), text))

    return after(body, edit).replace("|", "")


@pytest.mark.parametrize(
    ("body", "text", "result"),
    [
        ("<p>Где о|н был</p>", "<я>", '<p>Где <app><lem>он</lem><rdg wit="#A">&lt;я&gt;</rdg></app> был</p>'),
        ("<p>Где ⟦он ⟧был</p>", "", '<p>Где <app><lem>он</lem><rdg wit="#A"/></app> был</p>'),
        ("<p>к|то<hi>-то</hi></p>", "я", '<p><app><lem>кто<hi>-то</hi></lem><rdg wit="#A">я</rdg></app></p>'),
        ("<p>Где,| он</p>", "же", '<p>Где,<app><lem></lem><rdg wit="#A"> же</rdg></app> он</p>'),
        (
            "<lg><l>а</l><l>⟦б</l><l>в⟧</l></lg>",
            "г\nд",
            '<lg><l>а</l><app><lem><l>б</l><l>в</l></lem><rdg wit="#A"><l>г</l>\n<l>д</l></rdg></app></lg>',
        ),
    ],
)
def test_a_variant_is_added_to_the_word_or_the_selection(body, text, result):
    assert with_variant(body, text) == result


def test_an_entry_at_the_caret_is_changed():
    body = f"<p>{ENTRY}|</p>"
    assert with_variant(body, "там", "C") == f"<p>{ENTRY.replace('#B', '#B #C')}</p>"
    assert with_variant(body, "тут", "A B") == f"<p>{ENTRY.replace('там', 'тут')}</p>"
    assert '<rdg wit="#B" type="x">там</rdg><rdg wit="#A">тут</rdg>' in with_variant(body, "тут")
    assert with_variant(body, "он", "A B") == "<p>он</p>"
    with pytest.raises(Refused, match="the same as the base"):
        with_variant(body, "он", "C")


@pytest.mark.parametrize(
    ("body", "sides", "text", "result"),
    [
        ("<p>о|п был</p>", choices.MISPRINT, "он", "<p><choice><sic>оп</sic><corr>он</corr></choice>| был</p>"),
        ("<p>т|. 2</p>", choices.ABBREVIATION, "том", "<p><choice><abbr>т.</abbr><expan>том</expan></choice>| 2</p>"),
        ("<p><choice><sic>оп</sic><corr>о|н</corr></choice></p>", choices.MISPRINT, "оп", "<p>оп|</p>"),
    ],
)  # fmt: skip
def test_a_correction_keeps_what_is_printed(body, sides, text, result):
    assert after(body, lambda *place: choices.ChoiceTarget(*place, sides).change(text)) == result


def regrouped(body, operation):
    document = work(body)[0]
    spans = [entry[:2] for entry in apparatus_in(bytes(document.data)).entries]
    return body_of(applied(document.data, operation(document, spans).edits).decode())


def merge_all(document, spans):
    return regrouping.merge(document, GRAMMAR, spans[0][0], max(end for _, end in spans))


def split_as_proposed(document, spans):
    return regrouping.split(document, *spans[0], regrouping.proposed_cuts(document, *spans[0]))


def test_merging_and_splitting_undo_each_other():
    apart = (
        '<p><app><lem>а</lem><rdg wit="#A">б</rdg></app> <hi>и</hi> не <app><lem>в</lem><rdg wit="#B">г</rdg></app></p>'
    )
    merged = regrouped(apart, merge_all)
    assert merged == (
        '<p><app><lem>а <hi>и</hi> не в</lem><rdg wit="#A">б <hi>и</hi> не в</rdg>'
        '<rdg wit="#B">а <hi>и</hi> не г</rdg></app></p>'
    )
    assert regrouped(merged, split_as_proposed) == apart


def test_omitted_lines_are_split_line_by_line():
    omitted = '<app><lem>{}</lem><rdg wit="#A"/></app>'.format
    stanza = "<lg><l>а</l>{}</lg>".format
    lines = ["<l>б в</l>", "<l>г</l>"]
    assert regrouped(stanza(omitted("\n".join(lines))), split_as_proposed) == stanza("\n".join(map(omitted, lines)))


def test_notes_pages_and_ids_stay_once():
    body = (
        '<p><app xml:id="x"><lem>а</lem><rdg wit="#A">б</rdg><note>Так.</note></app> <pb n="2"/>'
        '<hi xml:id="y">и</hi><note>Сноска.</note> <app><lem>в</lem><rdg wit="#A"/></app></p>'
    )
    for operation in (merge_all, regrouping.drop):
        result = regrouped(body, operation)
        assert [result.count(kept) for kept in ('"x"', '"y"', "Так.", "Сноска.", "<pb")] == [1] * 5
    assert "<app" not in result


@pytest.mark.parametrize(
    ("texts", "complaint"),
    [
        (["он | же", "там"], "equally often"),
        (["он | не", "там |"], "leave the words"),
        (["о|н же", "там |"], "inside <hi>"),
    ],
)
def test_a_split_that_cannot_be_made_is_refused(texts, complaint):
    with pytest.raises(Refused, match=complaint):
        regrouped(
            '<p><app><lem><hi>он</hi> же</lem><rdg wit="#A">там</rdg></app></p>',
            lambda document, spans: regrouping.split(document, *spans[0], texts),
        )


LINE = st.lists(st.sampled_from(["паром", "река", "и", "туман,", "<hi>дом</hi>", "—"]), min_size=1, max_size=7)


@settings(max_examples=40)
@given(st.lists(LINE, min_size=3, max_size=3))
def test_regrouping_changes_no_witness(lines):
    base, *texts = (bytes(work(f"<p>Вот {' '.join(words)}</p>")[0].data) for words in lines)
    data = collate(base, [WitnessText(name, text) for name, text in zip("AB", texts, strict=True)]).data
    for operation in (merge_all, split_as_proposed):
        spans = [entry[:2] for entry in apparatus_in(data).entries]
        data = applied(data, operation(EditorDocument(data), spans).edits) if spans else data
        read = [one_line(data, view=replace(MAIN_TEXT, witness=name)) for name in ("", "A", "B")]
        assert (read, faults(data)) == ([one_line(text) for text in (base, *texts)], [])


def test_entries_are_listed_by_line_or_page_and_shown_in_context():
    document = work(f'<div><pb n="7"/><p>Где {ENTRY} был</p></div><div><lg><l>а</l><l>{ENTRY}</l></lg></div>')[0]
    prose, verse = apparatus_in(bytes(document.data)).entries
    assert (prose.line, prose.page, verse.line, verse.lemma.text) == (0, "7", 2, "он")
    assert readings_in_context(document, prose) == [((), "Где ", "он", " был"), (("A", "B"), "Где ", "там", " был")]


def test_a_witness_is_added_described_and_removed_with_its_readings():
    original = bytes(work("<p>Где он</p>")[0].data)
    data = applied(original, witness_edits.added(original, "A", "Автограф")[1])
    data = data.replace("он</p>".encode(), f"{ENTRY.replace(' #B', '')}</p>".encode())
    data = applied(data, witness_edits.described(data, witnesses_in(data)[0], "ЧА", "Черновой автограф"))
    assert [(one.id, one.siglum, one.description) for one in witnesses_in(data)] == [("A", "ЧА", "Черновой автограф")]
    assert faults(data) == []
    with pytest.raises(InputError, match="Two witnesses"):
        witness_edits.added(data, "ЧА")
    assert applied(data, witness_edits.removed(data, witnesses_in(data)[0])) == original


def test_a_group_of_readings_in_others_tei_is_never_lost():
    group = '<rdgGrp><lem>он</lem><rdg wit="#A #B">там</rdg></rdgGrp>'
    body = f'<p>Где <app>{group}<rdg wit="#A">тут</rdg></app></p>'
    with pytest.raises(Refused, match="more than readings"):
        regrouped(body, regrouping.drop)
    bare = bytes(work(body)[0].data)
    data = applied(bare, witness_edits.added(bare, "A")[1])
    left = applied(data, witness_edits.removed(data, witnesses_in(data)[0])).decode()
    assert '<app><rdgGrp><lem>он</lem><rdg wit="#B">там</rdg></rdgGrp></app>' in left


def test_an_entry_that_stands_outside_any_element_is_refused():
    with pytest.raises(Refused, match="outside"):
        VariantTarget(EditorDocument(b"<app><lem>a</lem></app>"), GRAMMAR, 10, 10)
