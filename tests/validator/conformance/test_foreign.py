import pytest

from benchmarks.planted import work
from izvod.dtd import Sources
from izvod.validator import Rules, validate, validate_file

RNG = 'xmlns="http://relaxng.org/ns/structure/1.0" ns="http://www.tei-c.org/ns/1.0"'
BASE = f"""<grammar {RNG}><start><element name="TEI"><oneOrMore><ref name="word"/></oneOrMore></element></start>
<define name="word"><element name="old"><text/></element></define></grammar>"""
OWN = f"""<grammar {RNG}><include href="base.rng"><define name="word">
<element name="w"><optional><attribute name="lemma"/></optional><text/></element></define></include></grammar>"""
WORDS = '<TEI xmlns="http://www.tei-c.org/ns/1.0">\n<w lemma="брод">броду</w>\n<w{}>нет</w></TEI>'


def naming(address):
    return f'<?xml-model href="{address}" schematypens="http://relaxng.org/ns/structure/1.0"?>'


@pytest.fixture
def check(tmp_path):
    for name, text in {"schemas/base.rng": BASE, "schemas/own.rng": OWN, "texts/a.xml": ""}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)

    def check(text):
        (tmp_path / "texts" / "a.xml").write_text(text, encoding="utf-8")
        return [(problem.line, problem.code) for problem in validate_file(tmp_path / "texts" / "a.xml")]

    return check


def test_other_tei_gets_one_notice_but_its_syntax_is_checked(check):
    text = work(f"<p>{'<w>слово</w>' * 50}</p>")
    assert [code for _, code in check(text)] == ["tei-foreign"]
    assert [code for _, code in check(text.replace("слово", "&", 1))] == ["tei-foreign", "ampersand-bare"]
    assert check(naming("https://example.org/none.rng") + WORDS.format("")) == [(1, "tei-foreign")]


def test_mistakes_in_our_own_markup_are_all_listed(check, tmp_path):
    assert len(check(work("<p><hii>слово</hii></p>\n" * 50))) == 50
    in_project = Rules(Sources(project=tmp_path))
    assert len(validate(work(f"<p>{'<w>слово</w>' * 50}</p>"), rules=in_project)) == 50


def test_a_named_schema_on_the_disk_is_used_with_what_it_includes(check):
    assert check(naming("../schemas/own.rng") + WORDS.format("")) == []
    assert check(naming("../schemas/own.rng") + WORDS.format(' pos="x"')) == [(3, "schema-broken")]


def test_a_copy_beside_the_file_stands_for_a_schema_on_the_web(check, tmp_path):
    (tmp_path / "texts" / "base.rng").write_text(BASE)
    assert check(naming("https://example.org/base.rng") + WORDS.format(""))[0] == (2, "schema-broken")


@pytest.mark.parametrize("schema", [OWN.replace("base.rng", "own.rng"), OWN.replace("base", "gone"), "<a/>", "no"])
def test_a_faulty_schema_is_said_once(check, tmp_path, schema):
    (tmp_path / "schemas" / "own.rng").write_text(schema)
    assert [code for _, code in check(naming("../schemas/own.rng") + WORDS.format(""))] == ["check-failed"]


@pytest.mark.parametrize("doctype", ["", '<!DOCTYPE TEI SYSTEM "gone.dtd">'])
def test_a_given_schema_takes_the_place_of_the_dtd(check, izvod, tmp_path, doctype):
    check(doctype + WORDS.format(' pos="x"'))
    outcome = izvod("validate", tmp_path / "texts" / "a.xml", "--schema", tmp_path / "schemas" / "own.rng")
    assert (outcome.status, outcome.out.count("\n")) == (1, 1) and "<w>: pos." in outcome.out
    assert izvod("validate", tmp_path / "texts" / "a.xml", "--schema", tmp_path / "gone.rng").status == 2
