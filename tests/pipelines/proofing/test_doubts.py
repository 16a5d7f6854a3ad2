import pytest
from spylls.hunspell import Dictionary

from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.proofing import suggestions
from izvod.pipelines.proofing.alignment import printed_words
from izvod.pipelines.proofing.doubts import PageText, Speller, examine
from izvod.pipelines.proofing.suggestions import all_suggestions, near_suggestions
from tests.pipelines.proofing.records import record

MODERN, OLD = Speller(Lexicon()), Speller(Lexicon(spelling="old"))


def findings(text, page=None, speller=MODERN, **context):
    found = examine(PageText(text, **context), printed_words(page) if page else [], speller)
    return {finding.token.text: finding for finding in found}


def doubts(*arguments, **more):
    return {text: finding.doubts for text, finding in findings(*arguments, **more).items() if finding.doubts}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Паром отошёл от берсга.", {"берсга.": ("unknown",)}),
        ("старый пaром", {"пaром": ("mixed",)}),
        ("вымели cop из избы", {"cop": ("mixed",)}),
        ("тихая в0да в 18З6 году", {"в0да": ("digits",), "18З6": ("digits",)}),
        ("он сказал «нет и ушёл", {"«нет": ("unpaired",)}),
        ("лодка (старая] ушла", {"(старая]": ("unpaired",)}),
        ('он сказал нет" и ушёл', {'нет"': ("unpaired",)}),
    ],
)
def test_each_kind_of_doubt(text, expected):
    assert doubts(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "В 1836 г. вышел 2-й том, см. стр. 15 и гл. XIV; А. С. Петров.",
        "кто-нибудь из-за реки, по-прежнему",
        "«Он сказал: „нет“ (или „да“)», и всё.",
        "1) паром; б) лодка",
        "«Первый абзац.\n«Второй абзац».",
        "она сказала merci beaucoup и λόγος",
        "бе\u0301рег и пере\u00adвозчик",
    ],
)
def test_sound_text_is_left_in_peace(text):
    assert doubts(text) == {}


def test_old_spelling_is_understood_and_its_rules_are_checked():
    assert doubts("Безсонный рыбакъ стараго селенія вышелъ къ рѣкѣ", speller=OLD) == {}
    assert doubts("рыбак вышелъ", speller=OLD) == {"рыбак": ("old-spelling",)}
    assert doubts("рыбакъ вышелъ\0Так в первом издании", speller=OLD) == {}


def test_the_projects_words_are_known_in_any_case():
    assert doubts("Шуршавка, шуршавка-то", speller=Speller(Lexicon(), frozenset({"шуршавка"}))) == {}


def test_words_and_quotes_run_across_pages():
    assert doubts("возчик» ушёл (по доро", before="«старый пере", after="ге) домой") == {}
    assert "возчек" in doubts("возчек", before="пере")


def test_a_note_pairs_its_own_brackets():
    assert doubts("паром (старый\0так) в книге") == {"(старый": ("unpaired",), "так)": ("unpaired",)}


def test_low_confidence_lasts_until_the_letters_are_changed():
    page = record('дула "тихо"', doubtful={"дула", '"тихо"'})
    assert doubts("дула «тихо»", page) == {"дула": ("confidence",), "«тихо»": ("confidence",)}
    assert doubts("душа тихая", page) == {}


def test_a_rival_that_is_a_word_too_casts_doubt_and_so_does_a_poor_neighbour_in_a_heading():
    rivals = {"глава": ["глаза"], "тихо": ["тнхо"]}
    page = record(("heading", "СТАРЫЙ МОСТ"), "глава тихо", doubtful={"МОСТ"}, rivals=rivals)
    assert set(doubts("СТАРЫЙ МОСТ глава тихо", page)) == {"СТАРЫЙ", "МОСТ", "глава"}


@pytest.mark.parametrize(
    ("text", "speller", "first"),
    [
        ("«пaром»,", MODERN, "«паром»,"),
        ("в0да", MODERN, "вода"),
        ("18З6", MODERN, "1836"),
        ("Берсга", MODERN, "Берега"),
        ("лес", OLD, "лѣсъ"),
    ],
)
def test_the_first_suggestion(text, speller, first):
    assert near_suggestions(findings(text, speller=speller)[text], speller)[0] == first


def test_the_engines_rivals_are_suggested_for_a_word_broken_across_lines():
    page = record("старый пере-", "возчнк ушёл", rivals={"возчнк": ["возчик"]})
    assert near_suggestions(findings("старый перевозчнк ушёл", page)["перевозчнк"], MODERN)[0] == "перевозчик"


def test_unlikely_rivals_are_not_suggested_and_the_books_own_word_goes_first():
    page = record("старая башня стоит ккъ", rivals={"башня": ["башия"], "ккъ": ["Ёкъ", "ккь"]})
    found = findings("старая башня стоит ккъ", page)
    assert "башия" not in near_suggestions(found["башня"], MODERN)
    offered = all_suggestions(found["ккъ"], MODERN, {"какъ": 40, "ккъ": 1})
    assert offered[0] == "какъ" and "ккь" in offered and "Ёкъ" not in offered


def test_the_books_own_words_and_hunspell_are_suggested():
    assert all_suggestions(findings("Шуршаука")["Шуршаука"], MODERN, {"Шуршавка": 9, "Шуршаука": 1})[0] == "Шуршавка"
    assert all_suggestions(findings("тихаявода")["тихаявода"], MODERN, {})[0] == "тихая вода"
    assert "перевозчикъ" in all_suggestions(findings("перевзчикъ", speller=OLD)["перевзчикъ"], OLD, {})


def test_suggestions_come_to_an_end_where_a_dictionary_relates_many_letters_as_the_french_one_does(
    tmp_path, monkeypatch
):
    right, typed = "достопримечательностями", "достопримечательнстями"
    (tmp_path / "own.aff").write_text("SET UTF-8\nTRY о\nMAP 2\nMAP аеиоуяюэ\nMAP дстпрмчлн\n", encoding="utf-8")
    (tmp_path / "own.dic").write_text(f"1\n{right}\n", encoding="utf-8")
    monkeypatch.setattr(suggestions, "hunspell", lambda _: Dictionary.from_files(str(tmp_path / "own")))
    assert right in all_suggestions(findings(typed)[typed], MODERN, {})


def test_a_correction_can_be_undone_until_the_word_is_edited():
    page = record("на воду, вот", corrected={"воду,": "волу,", "на": "навот"})
    assert findings("на воду; вот", page)["воду;"].undoing.new == "волу;"
    assert findings("на реку, вот", page)["реку,"].undoing is None


def test_a_split_word_is_put_together_whole():
    found = findings("и на воду", record("и на воду", corrected={"на": "наводу", "воду": ""}))
    assert (found["на"].undoing.start, found["на"].undoing.end, found["на"].undoing.new) == (2, 9, "наводу")
    assert found["воду"].undoing is None
