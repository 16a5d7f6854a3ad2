"""The preview, Find, Replace, macros and the search all take a text to say the same."""

import re
import unicodedata
from collections import Counter
from itertools import count

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from lxml import etree

from izvod.dtd import parse, plain_text
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import applied
from izvod.dtd.text.reading_text import one_line
from izvod.editor.search import SearchQuery, TextSearch
from izvod.pipelines.macros import Text
from izvod.pipelines.render.links import LinkResolver
from izvod.pipelines.render.pieces import join, render
from izvod.pipelines.render.writer import RenderOptions
from izvod.repository import Kind, Project

ALL_FORMS = ("sic", "orig", "rdg")
PLAIN = ["паромъ", "рѣка", "кра\u0438\u0306", "бе́регъ", "«тихо»,", "А&amp;Б", "л&#x463;съ", "<![CDATA[a<b]]>", "&own;"]
BROKEN = ['бе<pb n="2"/>лый', 'ту \n<pb n="3" break="no"/><fw>Глава</fw>манъ', 'во<lb break="no"/>да', "но<!-- ? -->чь"]
WORDS = st.sampled_from([*PLAIN, *BROKEN, "]]"])
SPACES = st.sampled_from([" ", "\n   ", " \r\n"])
SHAPES = [
    '<hi rend="italic">{0}</hi>',
    "<persName>{0}</persName>",
    "<quote>{0}</quote>",
    "<sic>{0}</sic>",
    "{0}<note>{1}</note>",
    '{0} <note type="comment">{1}</note>',
    "{0}<index><term>{1}</term></index>",
    "<choice>\n<sic>{1}</sic>\n<corr>{0}</corr>\n</choice>",
    "<choice><reg>{1}</reg><orig>\n {0}\n </orig></choice>",
    "<choice><abbr>{0}</abbr><expan>{1}</expan></choice>",
    '<app><lem>{0}</lem><rdg wit="#A">{1}</rdg></app>',
    "{0} <app><rdg>{1}</rdg></app>",
]


def rows(items):
    return st.lists(st.tuples(items, SPACES), min_size=1, max_size=4).map(lambda row: "".join(sum(row, ())).strip())


def shaped(inner):
    return st.builds(str.format, st.sampled_from(SHAPES), rows(inner), rows(WORDS))


PARAGRAPHS = rows(st.recursive(WORDS, shaped, max_leaves=6))
NEW = st.sampled_from(["", "плотъ", "а <и> & б", "]]>", ">"])


def document(paragraph):
    text = skeleton("Заглавіе", f"<p>{paragraph}</p>")
    return text.replace("<TEI ", '<!DOCTYPE TEI [<!ENTITY own "своё">]><TEI ')


def shown(text):
    """The first paragraph as the preview has it, without what its style sheet hides or draws beside the text."""
    page = etree.fromstring(f"<div>{join(render(parse(text), LinkResolver(), RenderOptions()))}</div>")
    for element in list(page[0].iter()):
        if {"second", "between", "pb"} & set(element.get("class", "").split()) or element.get("role") == "doc-noteref":
            element.clear(keep_tail=True)
    return " ".join("".join(page[0].itertext()).split())


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    with Project.create(tmp_path_factory.mktemp("agreement") / "project") as project:
        project.tree.ensure_book("B")
        yield project


def stored(project, text, names=count()):  # noqa: B008
    work = project.tree.create("B", Kind.WORK, f"w{next(names)}")
    project.texts.save(work, text.encode())
    return work, f"in:{work.path}"


@given(PARAGRAPHS)
def test_every_reader_of_a_text_reads_the_same(paragraph):
    text = document(paragraph)
    assert one_line(text.encode()) == plain_text(parse(text).find("{*}text")) == shown(text)


@given(PARAGRAPHS, st.data(), NEW)
def test_any_phrase_of_the_preview_is_found_and_replaced_by_all(project, paragraph, data, new):
    text = document(paragraph)
    words = shown(text).split()
    first = data.draw(st.integers(0, len(words) - 1))
    phrase = " ".join(words[first : data.draw(st.integers(first + 1, len(words)))])
    assume(re.search(r"\w", phrase))
    work, where = stored(project, text)
    assert project.search.find(f'"{phrase}"', where=where)

    edits, found, _ = TextSearch(text.encode()).replace(SearchQuery(phrase, match_case=True, also=ALL_FORMS), new)
    replaced = applied(text.encode(), edits).decode()
    assert shown(replaced) == " ".join(shown(text).replace(phrase, new).split())

    macro = Text(text)
    assert macro.replace(re.escape(phrase), lambda _: new, also=ALL_FORMS) == found
    assert shown(macro.markup) == shown(replaced)
    macro = Text(text)
    macro.wrap(re.escape(phrase), "seg")
    assert shown(macro.markup) == shown(text)

    matches = project.replacing.preview(phrase, new, where=where, also=ALL_FORMS)
    assert len(matches) == found
    project.replacing.apply(matches)
    assert shown(project.texts.read(work).decode()) == shown(replaced)


def by_each(project, body, old, new, also=()):
    """What Find, Replace and a macro each make of a text, which must be the same; and what they left alone."""
    text = skeleton("Паром уже", body)
    edits, _, withheld = TextSearch(text.encode()).replace(SearchQuery(old, match_case=True, also=also), new)
    macro = Text(text)
    macro.replace(re.escape(old), new, also=also)
    work, where = stored(project, text)
    matches = project.replacing.preview(old, new, where=where, also=also)
    project.replacing.apply(matches)
    assert applied(text.encode(), edits).decode() == macro.markup == project.texts.read(work).decode()
    assert withheld == matches.withheld
    return macro.markup, withheld


def test_the_header_changes_only_on_request(project):
    body, result = "<p>Паром<note>Паром уже был.</note> уже</p>", "<p>Плот<note>Плот ещё был.</note> ещё</p>"
    assert by_each(project, body, "Паром уже", "Плот ещё")[0] == skeleton("Паром уже", result)
    assert by_each(project, body, "Паром уже", "Плот ещё", ("header",))[0] == skeleton("Плот ещё", result)


def test_what_a_source_says_changes_only_when_it_is_named(project):
    body = "<p>{} <choice><sic>{}</sic><corr>{}</corr></choice> <orig>{}</orig> <app><rdg><hi>{}</hi></rdg></app></p>"
    markup, withheld = by_each(project, body.format(*"ооооо"), "о", "а")
    assert body.format(*"аоаоо") in markup and withheld == Counter(ALL_FORMS)
    assert body.format(*"аааоа") in by_each(project, body.format(*"ооооо"), "о", "а", ("sic", "rdg"))[0]


@pytest.mark.parametrize("stored_as", ["NFC", "NFD"])
@pytest.mark.parametrize("typed_as", ["NFC", "NFD"])
def test_composed_and_decomposed_letters_match_alike_and_are_never_cut(project, stored_as, typed_as):
    rest = unicodedata.normalize(stored_as, "зелёный зеле́ни мой")
    body = f"<p>{unicodedata.normalize(stored_as, 'край')} {rest}</p>"
    assert f"<p>лугъ {rest}</p>" in by_each(project, body, unicodedata.normalize(typed_as, "край"), "лугъ")[0]
    assert body in by_each(project, body, "зеле", "крас")[0]
    assert body.replace("\u0301", "") in by_each(project, body, "\u0301", "")[0]


def test_a_group_keeps_its_letters_as_they_are_stored():
    macro = Text(unicodedata.normalize("NFD", "<p>мой край</p>"))
    macro.replace(r"(\w+) (\w+)", r"\2 \1")
    assert macro.markup == unicodedata.normalize("NFD", "<p>край мой</p>")


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ("<hi>12</hi> марта<note>а</note> 1911", "<date><hi>12</hi> марта<note>а</note> 1911</date>"),
        ("12 марта <choice><corr>1911</corr><sic>1</sic></choice>.", "<date>12 марта <choice>{}</choice></date>."),
        ("<hi>до 12</hi> марта 1911", "<hi>до <date>12</date></hi><date> марта 1911</date>"),
    ],
)
def test_a_macro_wraps_a_phrase_that_has_tags_in_it(body, result):
    macro = Text(f"<p>{body}</p>")
    assert (macro.wrap("12 марта 1911", "date"), macro.wrap("12 марта 1911", "date")) == (1, 0)
    assert macro.markup == f"<p>{result.format('<corr>1911</corr><sic>1</sic>')}</p>"
