from izvod.dtd.markup import skeleton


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
