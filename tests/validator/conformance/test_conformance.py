from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.planted import DTD_SLIPS, work
from izvod.dtd import Sources
from izvod.validator import Layer, Rules, validate, validate_file
from tests.validator.texts import codes_in, problems_in

# The body, the message, and the body after the first fix.
CASES = [
    ("<p><l>а</l>\n<l>б</l></p>", "<l> cannot stand in <p>; put it in <lg>.", "<p><lg><l>а</l>\n<l>б</l></lg></p>"),
    ("<p><hj>а</hj></p>", "The DTD has no element <hj>. Did you mean <hi>?", "<p><hi>а</hi></p>"),
    ("<р>а</р>", "The DTD has no element <р>. Did you mean <p>? Its name has letters that are not Latin.", "<p>а</p>"),
    ("<p><marquee>а</marquee></p>", "The DTD has no element <marquee>.", "<p>а</p>"),
    ("<p><b>а</b></p>", 'Did you mean <hi rend="bold">?', '<p><hi rend="bold">а</hi></p>'),
    ("<p>а</p>\nб", "Text cannot stand directly in <body>; put it in <p>.", "<p>а</p>\n<p>б</p>"),
    ("<lg>а</lg>", "Text cannot stand directly in <lg>; put it in <l>.", "<lg><l>а</l></lg>"),
    ("<p>а<lb>б</lb></p>", "<lb> must be empty, without even a space: write <lb/>.", "<p>а<lb/>б</p>"),
    ('<p id="a">а</p>', "<p> has no attribute id. Did you mean xml:id?", '<p xml:id="a">а</p>'),
    ('<p xml:id="1 а">а</p>', "“1 а” will not do for xml:id in <p>.", '<p xml:id="id1-а">а</p>'),
    ('<p><note place="fot">а</note></p>', "One of: foot, end, margin.", '<p><note place="foot">а</note></p>'),
    ('<p xml:id="a">а</p><p xml:id="a">б</p>', "already belongs", '<p xml:id="a">а</p><p xml:id="a-2">б</p>'),
    (
        "<p><choice><sic>а</sic></choice></p>",
        "<choice> is incomplete: it needs <corr>.",
        "<p><choice><sic>а</sic><corr></corr></choice></p>",
    ),
]


@pytest.mark.parametrize(("body", "message", "mended"), CASES)
def test_message_and_fix(body, message, mended):
    problem = problems_in(body)[0]
    assert message in problem.message
    assert problem.fixes[0].apply(work(body)) == work(mended)
    assert problems_in(mended) == []


def test_the_element_that_is_out_of_order_is_blamed_and_not_all_that_follow():
    (problem,) = problems_in("<p>а</p><closer>б</closer><p>в</p><p>г</p><p>д</p>")
    assert problem.message == "In <body>, <closer> cannot come before <p>. Move it down."
    (problem,) = problems_in("<p>а</p><head>б</head><p>в</p>")
    assert problem.message == "In <body>, <head> cannot come after <p>. Move it up, or out."


def test_spaces_around_a_listed_value_do_not_count():
    assert codes_in('<p><note place=" foot ">а</note></p>') == []


def test_a_foreign_root_is_one_problem():
    assert [problem.code for problem in validate("<html><body><b>x</b></body></html>")] == ["root-wrong"]


def test_a_doctype_with_only_entities_leaves_the_edition_dtd_in_force():
    text = work("<p>а&nb;б<l>в</l></p>").replace("<TEI", '<!DOCTYPE TEI [<!ENTITY nb "&#160;">]>\n<TEI')
    assert [problem.code for problem in validate(text)] == ["element-misplaced"]


OWN = """<!DOCTYPE m:doc [
<!ELEMENT m:doc (title, item*)> <!ATTLIST m:doc xmlns:m CDATA #FIXED "urn:m">
<!ELEMENT title (#PCDATA)> <!ELEMENT item (#PCDATA)> <!ATTLIST item id ID #IMPLIED see IDREFS #IMPLIED>
<!ENTITY two "<item/><item bad='1'/>">
]>
<m:doc xmlns:m="urn:m">
%s
</m:doc>"""


def test_a_documents_own_dtd():
    assert validate(OWN % '<title/><item id="one" see="one"/>') == []
    missing, unknown = validate(OWN % '<item id="one" see="one oen"/>')
    assert missing.message == "<m:doc> needs <title> before <item>."
    assert (unknown.code, unknown.column, unknown.fixes[0].edits[0].new) == ("id-unknown", 25, "one")


def test_more_errors_than_libxml2_tells_of():
    problems = validate(OWN % ("<title/>" + '\n<item x="1"/>' * 300))
    assert [problem.line for problem in problems] == list(range(8, 308))


def test_what_an_entity_brings_in_is_placed_at_its_reference():
    problems = validate(OWN % '<title/>\n &two;\n<item x="1"/>')
    assert [(problem.line, problem.column, problem.subject) for problem in problems] == [(8, 2, "bad"), (9, 7, "x")]


def test_a_project_extends_the_dtd(tmp_path):
    dtd = tmp_path / "edition.dtd"
    dtd.write_text(
        '<!ENTITY % x.phrase "| ship"><!ENTITY % base PUBLIC "-//Izvod//DTD Edition//EN" "edition.dtd">%base;'
        "<!ELEMENT ship (#PCDATA)>"
    )
    rules = Rules(Sources(project=tmp_path, dtd=dtd))
    assert codes_in('<p><ship>Заря</ship><ref target="#x">а</ref></p>', rules=rules) == ["link-broken"]
    dtd.write_text("<!ELEMENT TEI (")
    assert codes_in("<p>а</p>", rules=rules) == ["dtd-faulty"]


def test_a_missing_dtd_is_said_once(tmp_path):
    file = tmp_path / "a.xml"
    file.write_text('<!DOCTYPE a SYSTEM "gone.dtd">\n<a>&mdash;<b></a>')
    assert [problem.code for problem in validate_file(file)] == ["source-unavailable", "tag-unclosed"]


def test_a_text_is_well_formed_without_its_dtd():
    assert validate('<!DOCTYPE a SYSTEM "gone.dtd"><a/>', layers={Layer.SYNTAX}) == []


def test_a_content_model_nested_past_the_limit_is_refused():
    text = f"<!DOCTYPE a [<!ELEMENT a {'(' * 200_000}b{')' * 200_000}>]><a/>"
    assert [problem.code for problem in validate(text)] == ["limit-passed"]


def test_a_long_text_that_is_faulty_all_over_stops_at_the_limit():
    problems = problems_in('<p class="a">Тихо плылъ паромъ по рѣкѣ.</p>\n' * 20_000)
    assert (len(problems), problems[-1].code) == (10_001, "limit-passed")


def test_threads_do_not_mix_their_results():
    bodies = [line for line, _ in DTD_SLIPS] * 10
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(problems_in, bodies)) == list(map(problems_in, bodies))


@pytest.mark.corpus
def test_the_corpus_dtds(corpus):
    files = [*corpus.glob("dtds/*/*.xml"), *corpus.glob("dtds/*/*.xhtml")]
    catalogs = (corpus / "dtds" / "catalog.xml",)
    faulty = [file.name for file in files if validate_file(file, rules=Rules(Sources.beside(file, catalogs=catalogs)))]
    assert (len(files), faulty) == (10, ["INVALID-pandoc-writer.xml"])


def test_a_missing_entity_file_is_named_at_its_declaration_and_the_rest_is_checked(tmp_path):
    file = tmp_path / "a.xml"
    file.write_text(
        "<!DOCTYPE r [<!ELEMENT r (#PCDATA)>\n"
        '<!ENTITY % signs SYSTEM "нет знаков.ent"> %signs;\n'
        '<!ENTITY part SYSTEM "parts/one.xml">]>\n'
        "<r>&part;&dash;\n<b/></r>",
        encoding="utf-8",
    )
    problems = [(problem.line, problem.code) for problem in validate_file(file)]
    assert problems == [(2, "source-unavailable"), (3, "source-unavailable"), (5, "element-unknown")]


def test_a_missing_module_that_declares_the_markup_is_one_problem(tmp_path):
    file = tmp_path / "a.xml"
    file.write_text('<!DOCTYPE r [<!ENTITY % all SYSTEM "all.dtd"> %all;]><r><a/><b/></r>', encoding="utf-8")
    assert [problem.code for problem in validate_file(file)] == ["source-unavailable"]


@pytest.mark.parametrize("doctype", ['SYSTEM "r.dtd"', "[{}]"])
@pytest.mark.parametrize(
    ("declaration", "advice"),
    [("<!ATTLIST r k CDATA REQUIRED>", "#REQUIRED"), ("<!ELEMENT s(a)>", "A declaration in the DOCTYPE")],
)
def test_a_faulty_declaration_gets_advice_on_declarations(tmp_path, doctype, declaration, advice):
    (tmp_path / "r.dtd").write_text(f"<!ELEMENT r EMPTY>\n{declaration}", encoding="utf-8")
    (tmp_path / "a.xml").write_text(f"<!DOCTYPE r {doctype.format(declaration)}><r/>", encoding="utf-8")
    assert advice in validate_file(tmp_path / "a.xml")[0].message


@pytest.mark.parametrize("doctype", ["", '<!DOCTYPE TEI SYSTEM "edition.dtd">'])
def test_a_project_may_have_added_what_the_edition_dtd_now_has(tmp_path, doctype):
    dtd = tmp_path / "edition.dtd"
    dtd.write_text(
        '<!ENTITY % x.phrase "| said | surname"><!ENTITY % x.block "| cit">'
        '<!ENTITY % x.attributes "next CDATA #IMPLIED">'
        '<!ENTITY % base PUBLIC "-//Izvod//DTD Edition//EN" "edition.dtd">%base;'
        "<!ELEMENT said (#PCDATA)><!ATTLIST said voice CDATA #IMPLIED><!ELEMENT surname (#PCDATA)><!ELEMENT cit (p)>"
    )
    text = work('<p next="#a"><said voice="тихо">Да</said>, <surname>Лугов</surname></p><cit><p>Нет</p></cit>')
    assert validate(text.replace("<TEI", f"{doctype}<TEI"), rules=Rules(Sources(project=tmp_path, dtd=dtd))) == []
