from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from izvod.app.variants.collation_dialog import CollationDialog
from izvod.app.variants.forms import ChoiceForm, SplitForm, VariantForm, WitnessForm
from izvod.dtd.markup import skeleton
from izvod.editor.appearance import ViewMode
from tests.app.driving import answer_file_dialog, dialog, open_messages, press
from tests.app.editing.conftest import add_work, open_text
from tests.app.editing.typist import body, strike, type_in

__all__ = ["add_work", "open_text"]


def test_a_variant_and_a_correction_are_typed_into_small_forms(bench, settle, open_text):
    tab = open_text("<p>Паром и|дёт по рке</p>")
    tab.set_view("hidden")
    strike(tab.editor, "Ctrl+Alt+V")
    form = dialog(bench, VariantForm)
    type_in(form.reading, "плывёт")
    press(form, "Add")
    assert "Tick the witnesses" in form.notice.text()
    type_in(form.siglum, "ЧА")
    strike(form.reading, "Return")
    type_in(tab.editor, ",")
    tab.go_to_offset(tab.snapshot().data.index("рке".encode()))
    bench.commands.run("markup.misprint")
    type_in(dialog(bench, ChoiceForm).text, "реке")
    press(dialog(bench, ChoiceForm), "Apply")
    settle()
    assert body(tab) == (
        '<p>Паром <app><lem>идёт</lem><rdg wit="#ЧА">плывёт</rdg></app>, по '
        "<choice><sic>рке</sic><corr>реке</corr></choice></p>"
    )
    assert (tab.problems, tab.view) == ([], ViewMode.HIDDEN)


def test_works_and_files_are_collated_and_each_step_of_the_review_is_undone_by_itself(
    bench, settle, project, add_work, tmp_path
):
    base = add_work("base", "<p>Паром идёт по тихой реке.</p>")
    add_work("A", "<p>Паромъ плыветъ по тихой рѣкѣ.</p>")
    (tmp_path / "B.txt").write_text("Паром идёт по сонной реке.", encoding="utf-8")
    bench.state.select([project.tree.work(path).id for path in (base, "ALM/A")])
    bench.commands.run("work.collate")
    form = dialog(bench, CollationDialog)
    press(form, "Add files…")
    answer_file_dialog(bench, tmp_path / "B.txt")
    press(form, "Old and new spelling")
    press(form, "Collate")
    settle()
    tab, panel = bench.tabs.current, bench.panels.widget("variants")
    collated = body(tab)
    assert [(entry.lemma.text, entry.readings) for entry in panel.table.rows] == [
        ("идёт", [(("A",), "плыветъ")]),
        ("тихой", [(("B",), "сонной")]),
    ]
    assert "Паром плыветъ по тихой" in panel.comparison.toPlainText()

    press(panel, "Merge")
    settle()
    assert [entry.lemma.text for entry in panel.table.rows] == ["идёт по тихой"]
    press(panel, "Split…")
    press(dialog(bench, SplitForm), "Split")
    settle()
    assert body(tab) == collated
    press(panel, "Drop")
    settle()
    assert [entry.lemma.text for entry in panel.table.chosen()] == ["тихой"]

    panel.reading.setCurrentIndex(2)
    panel.reading.activated.emit(2)
    tab.editor.colourise(0, tab.editor.length())
    seen = [
        tab.editor.styleVisible(tab.editor.styleAt(tab.snapshot().data.index(word.encode())))
        for word in ("тихой", "сонной")
    ]
    assert (seen, "you are reading “B”" in tab.notices.text("witness")) == ([False, True], True)
    press(panel, "Change…")
    assert dialog(bench, VariantForm).witnesses.item(1).checkState() is Qt.CheckState.Checked
    dialog(bench, VariantForm).reject()
    for _ in range(4):
        tab.editor.step_history(back=True)
    assert tab.snapshot().text == skeleton("base", "<p>Паром идёт по тихой реке.</p>")


def test_the_marked_base_is_never_saved_over_a_witness(bench, settle, tmp_path):
    witness = skeleton("Паром", "<p>Паром плывёт по реке.</p>")
    (tmp_path / "parom.txt").write_text("Паром идёт по реке.", encoding="utf-8")
    (tmp_path / "parom.xml").write_text(witness, encoding="utf-8")
    bench.commands.run("work.collate")
    form = dialog(bench, CollationDialog)
    for button, name in (("File…", "parom.txt"), ("Add files…", "parom.xml"), ("Collate", "parom.xml")):
        press(form, button)
        dialog(bench, QFileDialog).setOption(QFileDialog.Option.DontConfirmOverwrite)
        answer_file_dialog(bench, tmp_path / name)
    settle()
    assert (tmp_path / "parom.xml").read_text("utf-8") == witness
    assert "is one of the files to read" in form.notice.text()
    form.reject()


def test_a_plain_text_becomes_the_base_and_its_witness_is_renamed_and_removed(bench, settle, tmp_path):
    for name, word in (("base", "идёт"), ("A", "плывёт")):
        (tmp_path / f"{name}.txt").write_text(f"Паром {word} по реке.", encoding="utf-8")
    bench.commands.run("work.collate")
    form = dialog(bench, CollationDialog)
    for button, name in (("File…", "base.txt"), ("Add files…", "A.txt"), ("Collate", "marked.xml")):
        press(form, button)
        answer_file_dialog(bench, tmp_path / name)
    settle()
    bench.panels.show("witnesses")
    settle()
    tab, panel = bench.tabs.current, bench.panels.widget("witnesses")
    assert (tab.file.name, '<rdg wit="#A">плывёт</rdg>' in tab.snapshot().text) == ("marked.xml", True)
    panel.table.pick(0)
    press(panel, "Describe…")
    dialog(bench, WitnessForm).siglum.setText("ЧА")
    press(dialog(bench, WitnessForm), "Apply")
    settle()
    press(panel, "Remove")
    assert open_messages(bench) == ["Remove “ЧА” and its 1 variant?"]
    press(dialog(bench, QMessageBox), "Remove")
    assert tab.snapshot().data == (tmp_path / "marked.xml").read_bytes()
