"""Another engine's reading under a scan is used only where it is as good as Izvod's would be."""

import pytest
import typst

from izvod.pipelines.ocr.book import recognise
from tests.pipelines.ocr.drawing import draw

PRINTED = [
    "Утромъ паромъ отошелъ отъ берега, старый перевозчикъ",
    "долго смотрѣлъ туда, куда вѣтеръ гналъ мелкую волну.",
    "Надъ лугомъ поднимался бѣлый туманъ, возлѣ деревни",
    "топили печи, выгоняли стадо, потомъ пошли косить сѣно.",
]


@pytest.mark.parametrize(
    ("yat", "hard_sign", "engine"), [("ѣ", "ъ", "pdf"), ("е", "ъ", "izvod"), ("Ѣ", "Ъ", "izvod"), ("ѣ", "ъж", "izvod")]
)
def test_hidden_text_in_the_old_spelling_must_have_its_letters(tmp_path, yat, hard_sign, engine):
    draw(PRINTED, (900, 300)).save(tmp_path / "scan.png")
    hidden = " \\\n".join(PRINTED).replace("ѣ", yat).replace("ъ", hard_sign)
    source = f'#set page(width: 15cm, height: 5cm, margin: 8mm, foreground: image("scan.png", width: 100%))\n{hidden}'
    (tmp_path / "scan.typ").write_text(source, "utf-8")
    (tmp_path / "scan.pdf").write_bytes(typst.compile(tmp_path / "scan.typ", ignore_system_fonts=False))
    with recognise([tmp_path / "scan.pdf"]) as recognition:
        (page,) = recognition.pages()
    assert (page.engine, page.text.splitlines()) == (engine, PRINTED)
