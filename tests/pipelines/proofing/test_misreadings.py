import json

import pytest

from izvod.dtd.markup import skeleton
from izvod.pipelines.proofing.misreadings import find_misreadings, places, word_forms
from izvod.pipelines.proofing.proof import speller_for
from izvod.repository import Kind, Project

SOUND = "Онъ не зналъ, что дѣло было на берегу, и себѣ не вѣрилъ. Графиня показываетъ который домъ. " * 3


def corrected(text, spelling="old", own=()):
    found = find_misreadings(word_forms(f"{SOUND}\n{text}"), speller_for(("rus",), spelling, frozenset(own)))
    for start, one in reversed(list(places(text, found))):
        text = text[:start] + one.new + text[start + len(one.old) :]
    return text


@pytest.mark.parametrize(
    ("read", "printed"),
    [
        ("Опъ пе вѣрплъ себъ", "Онъ не вѣрилъ себѣ"),
        ("дЬло, дТ.ло, д®ло", "дѣло, дѣло, дѣло"),
        ("которыіі бы.іо ГраФиня", "который было Графиня"),
        ("показывает ъ домь", "показываетъ домъ"),
        ("ушелъ. II онъ п она", "ушелъ. И онъ и она"),
        ("чтб было", "что\u0301 было"),
        ("пароходомь", "пароходомъ"),
    ],
)
def test_habitual_misreadings_are_undone(read, printed):
    assert corrected(read) == printed


@pytest.mark.parametrize(
    "text",
    ["при Екатеринѣ II было", "въ томѣ II сказано", "Гл. II была", "ужь шопотъ", "сту- пе ни", "см. п. 3", "Шуршавка"],
)
def test_what_may_be_right_is_left_alone(text):
    assert corrected(text) == text


def test_the_word_list_and_the_modern_spelling_are_respected():
    assert corrected("Опъ", own=["опъ"]) == "Опъ"
    assert corrected("себъ берсгу", "modern") == "себъ берегу"


def test_a_book_is_corrected_only_after_its_preview(izvod, tmp_path):
    bodies = {"a": f"<p>{SOUND}<hi>Оп</hi>ъ пе <sic>пе</sic></p>", "b": "<p>Опъ зналъ себъ цѣну</p>"}
    with Project.create(tmp_path / "p") as project:
        for name, body in bodies.items():
            work = project.tree.create(project.tree.ensure_book("B"), Kind.WORK, name)
            project.texts.save(work, skeleton(name, body).encode())
        command = ("misreadings", project.folder, "B")
        rows = json.loads(izvod(*command, "--json").out)
        assert [(row["old"], row["new"], row["count"]) for row in rows] == [
            ("Опъ", "Онъ", 2),
            ("пе", "не", 1),
            ("себъ", "себѣ", 1),
        ]
        assert izvod(*command, "--apply").status == 2
        assert izvod(*command, "--apply", "--seen", rows[0]["seen"], "--skip", "3").status == 0
        assert "<hi>Он</hi>ъ не <sic>пе</sic>" in project.texts.read("B/a").decode()
        assert "Онъ зналъ себъ" in project.texts.read("B/b").decode()
