from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.pipelines.proofing.typography import clean_up


def cleaned(text, russian=True):
    for one in reversed(clean_up(text, russian)):
        text = text[: one.start] + one.new + text[one.end :]
    return text


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('Он сказал: "это "Паром" идёт".', "Он сказал: «это „Паром“ идёт»."),
        ('журнал "Новый "Паром""', "журнал «Новый „Паром“»"),
        ('„так" и «так"', "„так“ и «так»"),
        ('"...и ушёл!" - сказал он', "«...и ушёл!» — сказал он"),
        ("- Да -- нет--да,- вот -\nи всё", "— Да — нет—да,— вот —\nи всё"),
        ("в 1812-1815 годах", "в 1812–1815 годах"),
        ("паром , лодка ( старая )  и плот !", "паром, лодка (старая) и плот!"),
        ("паром,лодка.Потом « плот »", "паром, лодка. Потом «плот»"),
        ('"Куда же дальше? ". Никто не знал.', "«Куда же дальше? ». Никто не знал."),
        ('"Стой! ", и ("там "...) ". . . вот"', "«Стой! », и («там »...) «. . . вот»"),
        ("д'Артаньян", "д’Артаньян"),
    ],
)
def test_clean_up(before, after):
    assert cleaned(before) == after


@pytest.mark.parametrize(
    "text",
    [
        "кто-то, 2-й, 1836-05-12, 3,14, т.е. двух- и трёхэтажный",
        "„старые“ кавычки и « bonjour ! » тоже",
        "стих\n    с отступом . . . .\n",
    ],
)
def test_what_is_right_stays(text):
    assert cleaned(text) == text


def test_english_quotes():
    assert cleaned('He said "it\'s late".', russian=False) == "He said “it’s late”."


@given(st.text(" \n\0\"'-–—«»(),.!аяZ1", max_size=25))
def test_only_marks_and_spaces_change_and_no_changes_overlap(text):
    proposals = clean_up(text)
    assert all(one.end <= other.start for one, other in pairwise(proposals))
    assert [one for one in cleaned(text) if one.isalnum() or one in "\n\0"] == [
        one for one in text if one.isalnum() or one in "\n\0"
    ]
