import os
import unicodedata

import pytest

from izvod.dtd.markup import skeleton
from izvod.dtd.text.witnesses import witnesses_in
from izvod.validator import validate


def test_the_base_keeps_its_encoding_and_line_ends_and_a_witness_may_be_plain_text(izvod, tmp_path):
    base, witness, out = tmp_path / "base.xml", tmp_path / "Заря.txt", tmp_path / "out.xml"
    markup = skeleton("Паром", "<p uuid='7'>Паром шёл по тихой реке.</p>").replace("UTF-8", "windows-1251")
    base.write_bytes(markup.replace("\n", "\r\n").encode("cp1251"))
    witness.write_text("Паромъ шелъ по спящей рѣкѣ.", encoding="utf-16")
    outcome = izvod("collate", base, witness, "-o", out, "--ignore", "spelling,ё")
    assert (outcome.status, outcome.err) == (0, "Заря: 1 variant\n")
    written = out.read_bytes().decode("cp1251")
    assert """<p uuid='7'>Паром шёл по <app><lem>тихой</lem><rdg wit="#Заря">спящей</rdg></app> реке.</p>""" in written
    assert written.count("\n") == written.count("\r\n")


def test_mistakes_are_named_and_nothing_is_written(izvod, tmp_path):
    base, out = tmp_path / "base.txt", tmp_path / "out.xml"
    base.write_text("Паром шёл по тихой реке.", encoding="utf-8")
    for arguments, complaint in (
        ([base, "-o", base], "is one of the files to read"),
        ([base, "-o", out, "--ignore", "commas"], "“commas” is not known"),
        ([base, base, "-o", out], "Two witnesses are called “base”"),
        ([tmp_path / "lost.txt", "-o", out], "lost.txt"),
    ):
        outcome = izvod("collate", base, *arguments)
        assert (outcome.status, complaint in outcome.err, out.exists()) == (2, True, False)


@pytest.fixture
def collate_with(izvod, tmp_path):
    """Collates a base in windows-1251 with one witness, in a file of this name."""
    base = tmp_path / "base.xml"
    base.write_text(skeleton("Паром", "<p>Паром шёл по реке.</p>").replace("UTF-8", "windows-1251"), "cp1251")

    def run(name, text="Паром плыл по реке."):
        (tmp_path / name).write_text(text, "utf-8")
        return izvod("collate", base, tmp_path / name, "-o", tmp_path / "out.xml")

    return run


@pytest.mark.parametrize("siglum", ["1913", "изд. 2 & 3", "Черновой"])
def test_any_readable_stem_is_a_siglum(collate_with, tmp_path, siglum):
    assert collate_with(unicodedata.normalize("NFD", f"{siglum} .txt")).status == 0
    written = (tmp_path / "out.xml").read_bytes()
    assert [one.siglum for one in witnesses_in(written.decode("cp1251").encode())] == [siglum]
    assert validate(written) == []


@pytest.mark.parametrize("stem", [" ", "A\x01", os.fsdecode("Авт".encode("cp1251"))], ids=ascii)
def test_an_unreadable_stem_is_refused(collate_with, tmp_path, stem):
    outcome = collate_with(f"{stem}.txt")
    assert (outcome.status, "Rename the file" in outcome.err, (tmp_path / "out.xml").exists()) == (2, True, False)


def test_a_base_whose_name_is_in_another_encoding_is_refused(izvod, tmp_path):
    base = tmp_path / os.fsdecode("Авт.txt".encode("cp1251"))
    base.write_text("Паром шёл по реке.", "utf-8")
    outcome = izvod("collate", base, tmp_path / "A.txt", "-o", tmp_path / "out.xml")
    assert "is in another encoding. Rename the file." in outcome.err


def test_the_user_is_told_how_letters_that_the_encoding_lacks_were_kept(collate_with):
    assert "saved as numbers: ѣ" in collate_with("A.txt", "Паром шёл по рѣке.").err
