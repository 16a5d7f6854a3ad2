import pytest
from pypdf import PdfWriter
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QPushButton

from izvod.app.importing.dialog import ImportDialog
from izvod.app.importing.findings_table import BECOMES
from izvod.app.importing.outcome_dialog import OutcomeDialog
from izvod.app.importing.scan_dialog import ScanDialog
from izvod.pipelines.formatted import Document
from izvod.pipelines.word import write_document
from izvod.repository import Kind
from tests.app.driving import answer_file_dialog, dialog, press, shown_message
from tests.pipelines.automark.documents import checked, heading, page_image, para, prose, texts


@pytest.fixture
def story(tmp_path):
    path = tmp_path / "story.rtf"
    blocks = [
        heading("Туман"),
        prose("Ждали Ветрова <b>."),
        para("Хор за рекой", style="Моё"),
        heading("Указатель имен"),
    ]
    write_document(Document([*blocks, para("Ветров Н. И. 7"), para("Ветров П. С. 8")]), path)
    return path


@pytest.fixture
def importing(bench, project, settle, story):
    bench.state.files_dropped.emit([story])
    settle()
    return dialog(bench, ImportDialog)


def test_a_choice_is_previewed_saved_and_used(bench, project, settle, story, qtbot):
    bench.commands.run("file.import")
    importing = dialog(bench, ImportDialog)
    press(importing, "Files…")
    answer_file_dialog(bench, story)
    settle()
    table, preview = importing.trial.findings, importing.trial.preview
    assert "Ждали Ветрова <b>." in preview.proof.toPlainText()
    (item,) = table.findItems("Style “Моё”", Qt.MatchFlag.MatchExactly)
    assert [item.text(column) for column in (1, 2, 3)] == ["1", "Хор за рекой", "Paragraph"]
    cell = table.visualRect(table.indexFromItem(item, BECOMES))
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
    box = table.findChild(QComboBox)
    box.activated.emit(box.findText("Stage direction"))
    settle()
    assert item.text(BECOMES) == "Stage direction"
    assert "<stage>Хор за рекой</stage>" in preview.markup.toPlainText()
    press(importing, "Save as rules")
    assert 'becomes = "stage"' in (project.shared / "rules.toml").read_text("utf-8")
    importing.book.setCurrentText("ALM")
    press(importing, "Import")
    settle()
    assert texts(checked(project.texts.read("ALM/story")), "//stage") == ["Хор за рекой"]
    assert bench.tabs.current.place().work == "ALM/story"


def test_splitting_and_doubtful_links(bench, project, settle, importing):
    importing.split.setCurrentText("At headings of level 1")
    settle()
    assert importing.trial.preview.tabText(2) == "Works: 2"
    press(importing, "Import")
    settle()
    outcome = dialog(bench, OutcomeDialog)
    assert outcome.links.topLevelItemCount() == 2
    outcome.links.setCurrentItem(outcome.links.topLevelItem(1))
    press(outcome, "Accept")
    press(outcome, "Save decisions")
    settle()
    assert texts(checked(project.texts.read("story/tuman")), "//persName/@ref") == ["story/ukazatel-imen#vetrov-p-s"]


def test_rejected_links_are_not_offered_again(bench, project, settle, importing):
    press(importing, "Import")
    settle()
    outcome = dialog(bench, OutcomeDialog)
    press(outcome, "Reject")
    press(outcome, "Save decisions")
    settle()
    bench.state.select([project.tree.get("story/story").id])
    bench.commands.run("work.link")
    settle()
    links = dialog(bench, OutcomeDialog).links
    assert [links.topLevelItem(row).text(1) for row in range(links.topLevelItemCount())] == ["Ветров П. С."]


def test_after_a_bad_file_the_dialog_comes_back_as_it_was(bench, project, settle, importing, tmp_path):
    (tmp_path / "bad.xml").write_text("<TEI><text>")
    importing.files.add([tmp_path / "bad.xml"])
    importing.files.list.clearSelection()
    importing.files.list.setCurrentRow(1)
    settle()
    assert "bad.xml" in importing.trial.pages.hint.text()
    press(importing, "Import")
    settle()
    assert "bad.xml" in shown_message(bench)
    assert project.tree.works() == []
    press(importing, "Remove")
    settle()
    press(importing, "Import")
    settle()
    assert [work.path for work in project.tree.works()] == ["story/story"]


def test_a_scan_is_recognised_for_the_preview_and_then_imported(bench, project, settle, tmp_path):
    bench.state.files_dropped.emit([page_image(tmp_path / "page.png", "The ferry left at dawn.")])
    settle()
    importing = dialog(bench, ImportDialog)
    language = importing.recognition.language
    language.setCurrentIndex(language.findData("eng"))
    language.activated.emit(language.currentIndex())
    importing.recognition.spelling.setCurrentIndex(importing.recognition.spelling.findData("old"))
    settle()
    assert importing.trial.glance.isVisible() and not importing.trial.glance.page.image.isNull()
    # With no event handled between the two clicks, the recognition cannot be over first.
    buttons = {one.text(): one for one in importing.findChildren(QPushButton)}
    buttons["Recognise now"].click()
    assert buttons["Stop"].isVisible()
    buttons["Stop"].click()
    settle()
    press(importing, "Recognise now")
    settle()
    assert "ferry left" in importing.trial.preview.proof.toPlainText()
    press(importing, "Import")
    settle()
    assert b"ferry left" in project.texts.read("page/page")
    bench.state.files_dropped.emit([tmp_path / "page.png"])
    settle()
    offered = dialog(bench, ImportDialog).recognition.options()
    assert (offered.languages, offered.spelling) == (("eng",), "auto")


def test_page_images_are_one_work_until_told_otherwise_and_only_their_settings_show(bench, project, settle, tmp_path):
    (folder := tmp_path / "Альманахъ").mkdir()
    bench.state.files_dropped.emit([page_image(folder / f"{number}.png", "Dawn.") for number in (1, 2)])
    settle()
    importing = dialog(bench, ImportDialog)
    assert (importing.book.currentText(), importing.recognition.one_work.isChecked()) == ("Альманахъ", True)
    assert not (importing.encoding.isVisible() or importing.recognition.password.isVisible())
    press(importing, "All the scans make one work")
    importing.files.add([page_image(folder / "3.png", "Dusk.")])
    settle()
    assert importing.summary.text() == "3 files of scans. They will make 3 works."


def test_books_are_listed_by_title(bench, project, settle, story):
    project.tree.create(project.tree.root(), Kind.BOOK, "ALM", title="Альманахъ")
    bench.commands.run("file.import")
    settle()
    importing = dialog(bench, ImportDialog)
    assert importing.book.currentText() == "Альманахъ (ALM)"
    importing.files.add([story])
    press(importing, "Import")
    settle()
    assert [work.path for work in project.tree.works()] == ["ALM/story"]


def test_pages_from_a_scanner_join_the_list(bench, settle, importing, tmp_path, monkeypatch):
    (tmp_path / "dll.conf").write_text("test\n")
    (tmp_path / "test.conf").write_text("number_of_devices 1\n")
    monkeypatch.setenv("SANE_CONFIG_DIR", str(tmp_path))
    press(importing, "Scanner…")
    settle()
    scanning = dialog(bench, ScanDialog)
    press(scanning, "Scan pages")
    settle()
    assert scanning.status.text() == "1 page scanned"
    press(scanning, "Done")
    settle()
    assert importing.recognition.isVisible()
    assert importing.recognition.options().languages == ("rus",)
    assert len(list(importing.files.paths[1].iterdir())) == 1


def test_the_selected_empty_work_is_filled(bench, project, settle, story):
    book = project.tree.ensure_book("ALM")
    work = project.tree.create(book, Kind.WORK, "planned")
    bench.state.refresh()
    settle()
    bench.state.select([work.id])
    bench.state.files_dropped.emit([story])
    settle()
    press(dialog(bench, ImportDialog), "Import")
    settle()
    assert [(one.path, one.has_text) for one in project.tree.works()] == [("ALM/planned", True)]


def test_another_programs_text_is_paired_with_the_scan(bench, project, settle, tmp_path):
    write_document(Document([prose("The ferry left at dawn!")]), tmp_path / "read.rtf")
    bench.state.files_dropped.emit([page_image(tmp_path / "page.png", "The ferry left at dawn.")])
    settle()
    importing = dialog(bench, ImportDialog)
    importing.recognition.language.setCurrentIndex(importing.recognition.language.findData("eng"))
    QTest.keyClick(importing.recognition.engine, Qt.Key.Key_Down)
    answer_file_dialog(bench, tmp_path / "read.rtf")
    settle()
    press(importing, "Import")
    settle()
    text = checked(project.texts.read("page/page"))
    assert (texts(text, "body//p"), len(text.xpath("//pb[@facs]"))) == (["The ferry left at dawn!"], 1)


def test_a_locked_pdf_is_imported_once_its_password_is_given(bench, project, settle, tmp_path):
    writer = PdfWriter(clone_from=page_image(tmp_path / "open.pdf", "The ferry left at dawn."))
    writer.encrypt("brod", algorithm="RC4-128")
    writer.write(tmp_path / "locked.pdf")
    bench.state.files_dropped.emit([tmp_path / "locked.pdf"])
    settle()
    importing = dialog(bench, ImportDialog)
    importing.recognition.language.setCurrentIndex(importing.recognition.language.findData("eng"))
    press(importing, "Import")
    settle()
    assert "password" in shown_message(bench)
    QTest.keyClicks(importing.recognition.password, "brod")
    press(importing, "Import")
    settle()
    assert b"ferry left" in project.texts.read("locked/locked")


def test_a_file_of_a_folder_can_be_unticked(bench, project, settle, tmp_path):
    (folder := tmp_path / "box").mkdir()
    for name, content in {"a.txt": "Паром ушёл.", "b.docx": "Not found", "c.xml": "<settings/>"}.items():
        (folder / name).write_text(content, "utf-8")
    bench.state.files_dropped.emit([folder])
    settle()
    importing = dialog(bench, ImportDialog)
    listed = importing.folder_files
    assert [listed.item(row).text() for row in range(3)] == ["a.txt", "b.docx (cannot be read)", "c.xml (not TEI)"]
    listed.item(1).setCheckState(Qt.CheckState.Unchecked)
    settle()
    press(importing, "Import")
    settle()
    assert [work.path for work in project.tree.works()] == ["box/a"]
    notices = dialog(bench, OutcomeDialog).notices
    assert notices.item(0).text() == "Other things left out"
    assert notices.item(1).text().startswith("c.xml: ")


def test_a_volume_is_cut_by_ticks_titles_and_a_missed_place(bench, project, settle, importing):
    importing.split.setCurrentText("At the headings that I tick")
    settle()
    cuts = importing.trial.preview.cuts
    mist, index = (cuts.table.topLevelItem(row) for row in range(2))
    mist.setText(0, "Утро")
    index.setCheckState(0, Qt.CheckState.Unchecked)
    QTest.keyClick(cuts.search, Qt.Key.Key_Return)
    cuts.search.setText("хоръ за рѣкой")
    cuts.table.topLevelItem(0).setText(0, "Хор")
    importing.kind.setCurrentText("Prose")
    settle()
    assert importing.trial.preview.tabText(2) == "Works: 2"
    press(importing, "Import")
    settle()
    assert [work.title for work in project.tree.works()] == ["Утро", "Хор"]


def test_all_pages_of_the_scans_are_shown_and_a_bad_one_is_named(bench, project, settle, tmp_path):
    (folder := tmp_path / "scans").mkdir()
    for number in (1, 2):
        page_image(folder / f"p{number}.png", "The ferry left at dawn.")
    (folder / "p3.png").write_bytes(b"\x89PNG broken")
    bench.state.files_dropped.emit([folder])
    settle()
    glance = dialog(bench, ImportDialog).trial.glance
    assert glance.thumbnails.isVisible() and glance.thumbnails.count() == 3
    thumbnail = glance.thumbnails.item(1).icon().pixmap(90).toImage()
    assert len({thumbnail.pixel(x, y) for x in range(thumbnail.width()) for y in range(thumbnail.height())}) > 1
    glance.thumbnails.setCurrentRow(2)
    settle()
    assert "p3.png" in glance.trouble.text()
