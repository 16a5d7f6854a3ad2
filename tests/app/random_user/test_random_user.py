import subprocess
import sys

import pytest

from izvod.app.desk.words.live_edit import LiveEdit
from izvod.app.editing.tab import EditorTab
from izvod.app.project.cards.catalogue_dialog import CatalogueDialog
from izvod.app.window.tabs import Tabs, TextPlace
from izvod.editor.hidden_tags import deletion
from izvod.editor.widget.markup_editor import MarkupEditor
from tests.app.driving import dialog
from tests.app.random_user.checks import Fault
from tests.app.random_user.sandbox import confined
from tests.app.random_user.sitting import Sitting
from tests.repository import postgres

pytestmark = pytest.mark.usefixtures("qapp")


def test_a_sitting_at_one_desk(tmp_path):
    Sitting(1, tmp_path).run(250)


def test_a_sitting_in_a_team_whose_server_stops(tmp_path):
    script = [open_scanned, lambda user: user.type("ять"), lambda user: user.switch_server()]
    with postgres.running() as server:
        Sitting(2, tmp_path, server).run(100, script)


def test_a_catalogue_search_meets_only_the_sittings_own_server(tmp_path):
    def search(user):
        user.bench.state.select([user.bench.project.tree.get("B/prose").id])
        user.bench.commands.run("card.find")
        dialog(user.bench, CatalogueDialog).title.setText("путь")
        dialog(user.bench, CatalogueDialog).search()

    def look(user):
        shown = dialog(user.bench, CatalogueDialog)
        assert [one.setting["address"][:17] for one in shown.catalogues.rows] == ["http://127.0.0.1:"]
        assert shown.records.rows[0].card.title == "Зимний путь"

    Sitting(3, tmp_path).run(0, [search, look])


def open_scanned(user):
    user.open_text(TextPlace("B/scanned"))


def erase_at_a_page(user):
    user.put_caret(user.tab.snapshot().data.index("воза".encode()))
    user.key("Backspace")


def next_doubt(user):
    user.command("desk.next_doubt")


def type_a_word(user):
    user.type("ять")


def save_and_close(user):
    user.tab.save()
    user.command("tab.close")


def undo_too_little(editor, back):
    with editor.unlocked():
        editor.emptyUndoBuffer()


@pytest.mark.parametrize(
    ("planted", "script", "told"),
    [
        ((deletion, "_is_stepped_over", lambda *_: False), [erase_at_a_page], "gone unasked.*scan"),
        ((LiveEdit, "put", lambda *_: None), [next_doubt, type_a_word], "was typed, and is not in the text"),
        ((MarkupEditor, "step_history", undo_too_little), [type_a_word], "undoing everything"),
        ((MarkupEditor, "step_history", undo_too_little), [type_a_word, save_and_close], "undoing everything"),
        ((EditorTab, "set_view", lambda *_: 1 / 0), [], "ZeroDivisionError"),
        (
            (Tabs, "close_tab", lambda tabs, tab: tabs.discard([tab])),
            [type_a_word, lambda user: user.command("tab.close")],
            "closed with unsaved changes",
        ),
    ],
)
def test_a_planted_fault_is_found_and_told_with_its_seed_and_steps(tmp_path, monkeypatch, planted, script, told):
    monkeypatch.setattr(*planted)
    with pytest.raises(Fault, match=f"(?s)Seed 7.*{told}.*1. open B/scanned"):
        Sitting(7, tmp_path).run(0, [open_scanned, *script])


def test_nothing_is_written_outside_the_folder_and_no_program_is_run(tmp_path):
    with confined(tmp_path / "inside") as sandbox:
        with pytest.raises(PermissionError):
            (tmp_path / "outside.txt").write_text("а", encoding="utf-8")
        with pytest.raises(FileNotFoundError):
            subprocess.run([sys.executable, "-c", ""], check=True)
    assert len(sandbox.breaches) == 1 and not (tmp_path / "outside.txt").exists()
