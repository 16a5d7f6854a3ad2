import random

import pytest
from hypothesis import given, settings

from izvod.dtd.encoding import decode
from izvod.dtd.grammar import grammar_for
from izvod.dtd.sources import Sources
from izvod.dtd.text.edits import applied
from izvod.dtd.text.tokens import TokenKind, scan
from izvod.editor.completion import Lookups, Suggestion, complete
from izvod.editor.document import EditorDocument
from izvod.validator import Layer, Rules, validate
from tests.editor.texts import GRAMMAR, body_of, faults, marked, selections, shown, work


def labels(body, **options):
    document, caret, _ = work(body)
    return [one.label for one in complete(document, GRAMMAR, caret, **options)]


def chosen(body, label, **options):
    document, caret, _ = work(body)
    completion = next(one for one in complete(document, GRAMMAR, caret, **options) if one.label == label)
    return body_of(shown(document, completion.change()))


def test_elements_depend_on_what_stands_before_and_after():
    assert "head" in labels("<div><|<p/></div>")
    assert "head" not in labels("<div><p/><|</div>")
    assert "closer" in labels("<div><p/><|</div>")
    assert "closer" not in labels("<div><p/><|<p/></div>")
    assert labels("<p><choice><sic/><|</choice></p>") == ["corr"]


def test_an_element_comes_with_what_it_requires():
    assert chosen("<p/>\n<ta|", "table") == "<p/>\n<table>\n<row>\n<cell>|</cell>\n</row>\n</table>"
    assert chosen("<p>а<re|слово</p>", "ref") == '<p>а<ref target="|"></ref>слово</p>'
    assert chosen("<p><cho|</p>", "choice") == "<p><choice><sic>|</sic><corr></corr></choice></p>"
    assert chosen('<p xml:id="anchor1"><an|</p>', "anchor") == '<p xml:id="anchor1"><anchor xml:id="⟦anchor2⟧"/></p>'


def test_a_name_typed_in_the_russian_layout_is_understood():
    assert labels("<p><тщеу|</p>") == ["note"]


def test_a_finished_tag_is_renamed_with_its_twin():
    assert chosen("<p><e|hi>а</ehi></p>", "emph") == "<p><emph>а</emph></p>"


def test_the_end_tag_offered_is_that_of_the_open_element():
    assert chosen("<p><hi>а</|</p>", "/hi") == "<p><hi>а</hi>|</p>"


def test_attributes_leave_out_those_present_and_put_required_ones_first():
    assert "place" not in labels('<p><note place="foot" |>а</note></p>')
    assert labels("<p><ref |</p>")[0] == "target"
    assert chosen("<p><note pl|>а</note></p>", "place") == '<p><note place="|">а</note></p>'


def test_listed_values_are_the_only_ones_offered():
    assert labels('<p><note place="|">а</note></p>') == ["foot", "end", "margin"]
    assert chosen('<p><note place="m|ot">а</note></p>', "margin") == '<p><note place="margin|">а</note></p>'
    assert chosen('<p><note place="e|</p>', "end") == '<p><note place="end|"</p>'
    assert chosen('<p><hi rend="bold it|">а</hi></p>', "italic") == '<p><hi rend="bold italic|">а</hi></p>'


def test_link_targets_come_from_this_text_and_the_edition():
    lookups = Lookups(lambda typed: [Suggestion(f"ALM/{typed}")])
    assert labels('<p xml:id="x"><ref target="|"/></p>', lookups=lookups) == ["#x", "ALM/"]
    assert labels('<p xml:id="x"><ref target="#x b|"/></p>', lookups=lookups) == ["ALM/b"]


def test_nothing_is_offered_in_a_comment_or_unasked_in_running_text():
    assert labels("<p><!-- <| --></p>") == []
    assert labels("<p>слово |</p>", in_text=False) == []


def test_entities_of_the_dtd_are_offered():
    document, caret, _ = marked('<!DOCTYPE a [<!ELEMENT a (#PCDATA)><!ENTITY yat "ѣ">]><a>&y|</a>')
    (completion,) = complete(document, grammar_for(bytes(document.data)), caret)
    assert shown(document, completion.change()).endswith("<a>&yat;|</a>")


def test_an_empty_file_is_offered_a_whole_valid_work():
    (completion,) = complete(EditorDocument(), GRAMMAR, 0)
    assert faults(applied(b"", completion.change().edits)) == []


@settings(max_examples=150)
@given(selections())
def test_whatever_is_offered_is_accepted_by_the_dtd(selection):
    document, caret, _ = selection
    assert faults(document.data) == []
    around = document.token_around(caret)
    for completion in complete(document, GRAMMAR, caret):
        change = completion.change()
        result = EditorDocument(applied(document.data, change.edits))
        if around and around.name_span[1] < caret and change.edits[0].new.endswith(('=""', '="" ')):
            # A new attribute is judged with the first value that is offered for it, or else a plain word.
            values = complete(result, GRAMMAR, change.selection[0])
            filled = applied(result.data, values[0].change().edits) if values else None
            result = EditorDocument(
                filled or bytes(result.data[: change.selection[0]] + b"w" + result.data[change.selection[0] :])
            )
        assert faults(result.data) == [], completion.label


@pytest.mark.corpus
@pytest.mark.parametrize("folder", ["docbook45", "jats10", "tei-lite", "xhtml1"])
def test_offers_are_accepted_by_other_dtds_too(corpus, folder):
    file = min(
        (one for one in (corpus / "dtds" / folder).glob("*.*ml") if "INVALID" not in one.name),
        key=lambda one: one.stat().st_size,
    )
    sources = Sources.beside(file, catalogs=(corpus / "dtds" / "catalog.xml",))
    text = file.read_bytes()
    document = EditorDocument(decode(text).text.encode())
    grammar = grammar_for(text, sources)
    chance = random.Random(4)
    tags = [token for token in scan(document.data) if token.kind is TokenKind.CLOSE][:-1]
    tried = 0
    for tag in chance.sample(tags, 8):
        offered = complete(document, grammar, chance.choice([tag.start, tag.end]))
        for completion in chance.sample(offered, min(2, len(offered))):
            result = applied(document.data, completion.change().edits).decode()
            problems = validate(result, rules=Rules(sources), layers={Layer.SYNTAX, Layer.DTD})
            assert [one.message for one in problems if one.severity == "error"] == [], completion.label
            tried += 1
    assert tried >= 6
