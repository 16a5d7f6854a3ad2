import pytest

from izvod.core import InputError
from izvod.pipelines.automark.marker import mark_and_survey
from izvod.pipelines.automark.rules.roles import PARAGRAPH_ROLES, PHRASE_ROLES
from izvod.pipelines.automark.rules.rule_set import Rule, load_rules, save_rules
from izvod.pipelines.formatted import Document
from tests.pipelines.automark.documents import STANZA, heading, marked, outline, para, prose, run, texts


@pytest.fixture
def rules_from(tmp_path):
    def load(text):
        path = tmp_path / "rules.toml"
        path.write_text(text, "utf-8")
        return load_rules(path)

    return load


def test_styles_looks_and_patterns(rules_from):
    rules = rules_from("""
        paragraph = [
            {style = "Мой *", becomes = "heading", level = 2},
            {pattern = '^Письмо к', becomes = "heading", level = 1},
            {italic = true, left_indent = [30, 60], becomes = "quote"},
            {style = "verse", becomes = "paragraph"},
        ]
        phrase = [{spaced = true, becomes = "persName"}, {pattern = '1[89]\\d\\d', becomes = "date"}]
    """)
    blocks = [para("Письмо к брату"), para("Туман", style="Мой раздел"), para("Слова", italic=True, left_indent=40)]
    text = marked(
        *blocks, prose(run("Ветров", spaced=True), " уехал в 1837 году."), para("Не стих", style="Verse"), rules=rules
    )
    assert outline(text) == ["Письмо к брату", " Туман"]
    assert texts(text, "//quote | //persName | //date | //l") == ["Слова", "Ветров", "1837"]


def test_a_search_can_be_switched_off_and_its_words_changed(rules_from):
    rules = rules_from("[find]\nverse = false\n[patterns]\nchapter = 'розділ'")
    text = marked(para("Розділ 1"), *map(para, STANZA), rules=rules)
    assert (outline(text), texts(text, "//l")) == (["Розділ 1"], [])


@pytest.mark.parametrize("role", [*PARAGRAPH_ROLES])
def test_every_role_is_valid_anywhere(role):
    rules = load_rules().preceded_by([Rule("paragraph", {"style": "x"}, role)])
    odd = para("Слово", style="x")
    for blocks in ([odd], [heading("А"), odd, prose(), odd, odd, prose(), odd], [prose(), odd, heading("А"), odd]):
        text = marked(*blocks, rules=rules)
        assert "".join(text.xpath(".//text() | .//@n")).count("Слово") == sum(block is odd for block in blocks)


@pytest.mark.parametrize("role", [*PHRASE_ROLES])
def test_every_phrase_is_valid_anywhere(role):
    rules = load_rules().preceded_by([Rule("phrase", {"italic": True}, role)])
    word = run("mot", italic=True, language="fr")
    text = marked(
        *(para("и ", word, style=style) for style in ("Title", "Speaker", "Verse", "Bibliography", "Date")), rules=rules
    )
    assert "".join(text.itertext()).count("mot") == 5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[paragraph]\n", "line 1"),
        ("version = 9", "another version"),
        ("[[paragraph]]\nbecomes = 'poem'", "“poem” is not one of"),
        ("[[paragraph]]\nitalik = true\nbecomes = 'verse'", "“italik”"),
        ("[[paragraph]]\nsize = 'big'\nbecomes = 'verse'", "“size” cannot be"),
        ("[[phrase]]\npattern = '('\nbecomes = 'date'", "missing \\)"),
        ("[patterns]\nchapter = '(глава'", "rules.toml"),
        ("paragraph = 3", "“paragraph” cannot be"),
    ],
)
def test_a_faulty_file_is_named_with_its_fault(rules_from, text, cause):
    with pytest.raises(InputError, match=cause):
        rules_from(text)


def test_a_finding_is_saved_as_a_rule_beside_the_users_own(tmp_path):
    document = Document(
        [prose(), prose(), para("Хор", left_indent=40.3, size=9), prose("и ", run("так", italic=True), " далее")]
    )
    _, findings = mark_and_survey(document, load_rules(), "", link=False)
    assert [(one.describe(), one.count, one.became) for one in findings] == [
        ("Flush left, 12 pt, first line 18", 3, (("paragraph", 0),)),
        ("Flush left, 9 pt, indent 40", 1, (("paragraph", 0),)),
        ("Italic", 1, (("hi", 0),)),
    ]
    path = tmp_path / "rules.toml"
    path.write_text("# моё\n[[paragraph]]\nstyle = 'x'\nbecomes = 'verse'\n", "utf-8")
    save_rules(path, [findings[1].rule("verse"), findings[2].rule("emph")])
    save_rules(path, [findings[1].rule("stage")])
    assert texts(marked(*document.blocks, rules=load_rules(path)), "//stage | //emph") == ["Хор", "так"]
    assert (path.read_text("utf-8").count("[[paragraph]]"), "# моё" in path.read_text("utf-8")) == (2, True)


def test_the_kind_of_text(rules_from):
    assert rules_from('kind = "letters"').kind == "letters"
    with pytest.raises(InputError, match="“novel” is not one of drama, letters, prose, verse"):
        rules_from('kind = "novel"')


def test_a_version_in_quotes_names_its_key_and_the_remedy(rules_from):
    with pytest.raises(InputError, match="without quotes: version = 1"):
        rules_from('version = "1"')
