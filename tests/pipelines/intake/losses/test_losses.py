import random
import subprocess

import pytest

from izvod.core import SILENT
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.formatted import Document, Note, Notice, Paragraph, Run, paragraphs
from izvod.pipelines.intake import ImportOptions
from izvod.pipelines.intake.conversion import peek
from izvod.pipelines.intake.inputs import single_input
from izvod.pipelines.intake.losses.comparison import loss_notices
from izvod.pipelines.intake.notice_groups import group_notices
from izvod.pipelines.word import write_document
from tests.pipelines.readers.ebooks.samples import epub_file, fb2_file
from tests.pipelines.readers.samples import docx_file, escaped

LINES = ["Паром отошёл от берега.", "Смотритель махал нам фуражкой.", "Ветер стих к вечеру."]
TAGGED = "".join(f"<p>{line}</p>" for line in LINES)


def sample(folder, suffix):
    path = folder / f"a.{suffix}"
    written = {
        "txt": "\n\n".join(LINES).encode("koi8-r"),
        "html": f"<html><title>Нет</title><script>no</script>{TAGGED}".encode("cp1251"),
        "fb2": fb2_file(f"<body><section>{TAGGED}</section></body>"),
        "epub": epub_file({"a.xhtml": TAGGED}),
    }
    if suffix in written:
        path.write_bytes(written[suffix])
        return path
    source = path if suffix in ("rtf", "docx") else path.with_suffix(".rtf")
    write_document(Document([Paragraph([Run(line)]) for line in LINES]), source)
    if source != path:
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        subprocess.run(["soffice", profile, "--convert-to", suffix, "--outdir", folder, source], check=True)
    return path


def losses(loaded):
    return [notice for notice in loaded.mark(load_rules())[0].notices if notice.code == "text-lost"]


def loaded_from(path):
    return peek(single_input(path), ImportOptions(), SILENT)


@pytest.mark.parametrize("suffix", ["txt", "html", "rtf", "docx", "fb2", "epub", "odt", "doc"])
def test_a_paragraph_that_a_reader_drops_is_told_with_its_words(tmp_path, suffix):
    loaded = loaded_from(sample(tmp_path, suffix))
    assert losses(loaded) == []
    next(one for one in paragraphs(loaded.content.blocks) if one.text == LINES[1]).inlines.clear()
    (notice,) = losses(loaded)
    assert "“Смотритель махал нам фуражкой”" in notice.message
    assert LINES[0] in notice.place


def test_mapped_tei_is_counted_too(tmp_path):
    (path := tmp_path / "a.xml").write_text(skeleton("Паром", f"<ab>Утро.</ab>{TAGGED}"), "utf-8")
    loaded = loaded_from(path)
    assert losses(loaded) == []
    loaded.content.markup = loaded.content.markup.replace("фуражкой", "")
    assert "“фуражкой”" in losses(loaded)[0].message


def test_a_lost_note_is_told(tmp_path):
    note = Note([Paragraph([Run("Плот на канате.")])], mark="1")
    write_document(Document([Paragraph([Run("Паром"), note, Run(" ушёл.")])]), path := tmp_path / "a.rtf")
    loaded = loaded_from(path)
    assert losses(loaded) == []
    paragraph = loaded.content.blocks[0]
    paragraph.inlines = [one for one in paragraph.inlines if not isinstance(one, Note)]
    assert "Плот на канате" in losses(loaded)[0].message


@pytest.mark.parametrize(
    "data",
    [
        (r"{\rtf1\ansicpg1252{\fonttbl{\f0\fcharset204 A;}{\f1\fcharset0 B;}{\f2\fcharset2 Symbol;}}" +
         rf"\f0 {escaped('Паром')} {{\f1 caf\'e9}} {{\f2 abg}}{{\v hidden}}word{{\deleted gone}}" +
         r"{\field{\*\fldinst HYPERLINK x}{\fldrslt link}}\uc2\u1123\'3f\'3f\par}").encode(),
        docx_file(
            "<w:p><w:r><w:t>Паром</w:t></w:r><w:r><w:rPr><w:vanish/></w:rPr><w:t> тайна </w:t></w:r>"
            '<w:moveFrom w:id="1"><w:r><w:t>прежде</w:t></w:r></w:moveFrom>'
            '<w:r><w:rPr><w:rFonts w:ascii="Symbol"/></w:rPr><w:t>abg</w:t></w:r></w:p>'
        ),
        b"<html><p>Shown <span hidden>unseen</span> <!-- remark --> <img alt='a > b'> &amp; more</p>",
    ],
)  # fmt: skip
def test_what_is_reported_or_is_no_text_raises_no_alarm(tmp_path, data):
    (path := tmp_path / "sample").write_bytes(data)
    assert losses(loaded_from(path)) == []


def test_joined_words_moved_notes_and_marks_are_no_loss():
    source = ["Мы дошли до бере-", "а) Плот.", "— 38 —", "га и стали а) ждать."]
    markup = '<p>Мы дошли до бере<pb n="38" break="no"/>га и стали<note n="а">Плот.</note> ждать.</p>'
    assert loss_notices(source, markup, []) == []


def test_a_refrain_lost_once_and_a_lost_year_are_told():
    assert len(loss_notices(["Ой, река!", "Течёт.", "Ой, река!"], "<l>Ой, река!</l>\n<l>Течёт.</l>", [])) == 1
    assert "“1842”" in loss_notices(["Это было в 1842 году."], "<p>Это было в году.</p>", [])[0].message


def test_any_dropped_word_is_found_however_the_rest_is_rearranged():
    chance = random.Random(1)
    for _ in range(50):
        words = ["".join(chance.choices("абвгдежзиклмноп", k=chance.randint(1, 9))) for _ in range(200)]
        source = [" ".join(words[start : start + 20]) for start in range(0, 200, 20)]
        lines = [words[start : start + 13] for start in range(0, 200, 13)]
        chance.shuffle(lines)
        assert loss_notices(source, "\n".join(map(" ".join, lines)), []) == []
        lines[0].pop(chance.randrange(len(lines[0])))
        assert loss_notices(source, "\n".join(map(" ".join, lines)), [])


def test_notices_are_grouped_with_losses_first():
    notices = [Notice("wrapped", "Joined."), Notice("new", "Look.", "1"), Notice("new", "Look.", "2")]
    groups = group_notices([*notices, Notice("text-lost", "Gone.")])
    assert [(group.title, group.lines) for group in groups] == [
        ("Text that is missing", ["Gone."]),
        ("To be checked", ["Look. In 2 places. 1, 2"]),
        ("Changed on the way in", ["Joined."]),
    ]
