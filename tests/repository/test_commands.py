import json
import subprocess
import sys

import pytest

from izvod.repository import Role
from tests.repository.editions import add, files_of, fill, work


@pytest.fixture
def run(izvod, alone):
    """Runs a command on the project, and expects it to succeed."""

    def command(name, *arguments, status=0):
        outcome = izvod(name, alone.folder, *arguments)
        assert outcome.status == status, outcome.err
        return json.loads(outcome.out) if "--json" in arguments else outcome.out if status == 0 else outcome.err

    return command


def test_from_an_empty_place_to_a_ready_work(run, alone, tmp_path):
    file = tmp_path / "text.xml"
    assert run("new", "book", "B") + run("new", "work", "a", "--in", "B") == "B\nB/a\n"
    for body, label in (("<p>Старый паром.</p>", "1.0"), ('<pb n="7" facs="7.png"/><p>Новый паром.</p>', "1.1")):
        file.write_bytes(work(body))
        assert run("commit", "B/a", file, "-m", "правка") == f"{label}\n"
    assert run("show", "B/a", "--version", "1.0").encode() == work("<p>Старый паром.</p>")
    assert run("compare", "B/a", "1.0", "--no-tags") == "[-Старый-]{+Новый+} паром.\n"
    (tmp_path / "7.png").write_bytes(b"scan")
    run("files", "B/a", "--attach", tmp_path / "7.png", "--role", "scan")
    assert run("files", "B/a", "--get", "7.png") == "scan" and alone.files.of("B/a")[0].role is Role.SCAN
    assert "not ticked off" in run("advance", "B/a", status=1)
    assert run("tick", "B/a", "7").startswith("✓")
    run("card", "B/a", "--set", "title=Паром", "--set", "title@en=The Ferry")
    assert [field["value"] for field in run("card", "B/a", "--json")] == ["Паром", "The Ferry"]
    assert [run("advance", "B") for _ in range(4)][-1] == "B/a 5.0\n"
    [listed] = run("list", "--where", "is:ready", "--json")
    assert [listed[key] for key in ("path", "version", "stage", "title")] == ["B/a", "5.0", 5, "Паром"]
    assert {"version", "author", "date", "sha256"} <= run("history", "B/a", "--json")[0].keys()
    [hit] = run("search", "паромы", "--json")
    assert (hit["path"], hit["page"], hit["snippet"]) == ("B/a", "7", "Новый паром.")
    assert run("send-back", "B/a", "-m", "Сверить") + run("revert", "B/a", "1.0") == "B/a 4.1\n4.2\n"
    file.write_bytes(work("<p>Иной паром.</p>"))
    assert "draft 1" in run("commit", "B/a", file, "--base", "1.1", status=1)
    assert "<<<<<<<" in run("drafts", "--merge", "1") and "B/a" in run("drafts")
    assert run("verify") == ""


def test_the_leads_commands(run, alone, tmp_path):
    add(alone, "B/a", genre="ода")
    add(alone, "B/b")
    assert run("move", "B/b", "B", "--at", "1") + run("rename", "B", "C") == "B/b\nC\n"
    run("withdraw", "C/a")
    assert [node["path"] for node in run("tree", "--withdrawn", "--json")] == ["C/a"]
    run("undo")
    assert [(node["path"], node["depth"]) for node in run("tree", "--json")][1:] == [("C", 1), ("C/b", 2), ("C/a", 2)]
    assert "/Жанры" in run("trees", "--new", "Жанры", "--by", "genre") and "frozen" in run("trees", "--freeze", "C")
    run("withdraw", "C/b", "--from", "Жанры")
    run("projections", "--save", "оды", "genre:ода")
    assert "C/b" not in run("tree", "--tree", "Жанры") and run("copy", "--where", "@оды", "--to", "C") == "C/a-2\n"
    assert "markup editor" in run("people", "--add", "olga", "--role", "editor")
    run("assign", "--where", "@оды", "--to", "olga", "--due", "2001-01-01")
    assert len(run("my-work", "--of", "olga", "--json")) == run("board", "--json")["overdue"] == 2
    run("board", "--csv", tmp_path / "board.csv")
    assert b"olga" in (tmp_path / "board.csv").read_bytes()
    assert run("check-out", "C/b") + run("check-in", "C/b") == f"C/b {alone.user}\nC/b\n"
    assert "[-Паром-]{+Плот+}" in run("replace", "Паром", "Плот") and alone.selections.count("version:1.1") == 0
    seen = run("replace", "Паром", "Плот", "--json")[0]["seen"]
    run("replace", "Паром", "Плот", "--skip", "1", "--apply", "--seen", seen)
    assert [entry["action"] for entry in run("log", "--limit", "3", "--json")] == ["replace", "replace", "check-in"]
    run("undo")
    run("reindex")
    assert run("search", "плот") == "" and run("words", "--add", "плотик") == "плотик\n"


def test_replace_says_what_it_left_as_the_source_has_it(alone, izvod):
    node = add(alone, "B/a", "<p><choice><sic>Поромъ</sic><corr>Паромъ</corr></choice></p>")
    command = ("replace", alone.folder, "Поромъ", "Плотъ", "--apply")
    assert "--also sic" in izvod(*command).err and alone.tree.get(node).version == "1.0"
    assert izvod(*command, "--also", "sic").status == 0 and "<sic>Плотъ</sic>" in alone.texts.read(node).decode()


def test_skipped_numbers_hold_only_for_the_preview_that_gave_them(alone, izvod):
    first, second = add(alone, "B/a", "<p>Паром ушёл.</p>"), add(alone, "B/b", "<p>Паром пришёл.</p>")
    command = ("replace", alone.folder, "Паром", "Плот", "--skip", 2)
    seen = izvod(*command).err.split()[-1]
    assert izvod(*command, "--apply").status == izvod(*command, 3, "--apply", "--seen", seen).status == 2
    alone.texts.save(first, work("<p>Паром стоит.</p>\n<p>Паром ушёл.</p>"))
    assert izvod(*command, "--apply", "--seen", seen).status == 1
    assert [alone.tree.get(one).version for one in (first, second)] == ["1.1", "1.0"]


def test_keeping_it_safe(run, alone, izvod, tmp_path):
    fill(alone)
    run("export", "-o", tmp_path / "export")
    assert izvod("init", tmp_path / "new").status == izvod("import", tmp_path / "new", tmp_path / "export").status == 0
    assert izvod("list", tmp_path / "new").out == run("list")
    name = run("backup").strip()
    assert name in run("backup", "--list")
    alone.close()
    (alone.folder / "izvod.sqlite").unlink()
    run("verify", status=1)
    run("restore", name)
    run("verify")


def test_bad_input_gets_one_message_and_changes_nothing(run, alone, izvod, tmp_path):
    add(alone, "B/a")
    (tmp_path / "empty.xml").touch()
    before = files_of(alone.folder)
    for arguments in (
        ("init",),
        ("show", "B/none"),
        ("show", "B"),
        ("show", "B/\udcff"),
        ("show", "B/a", "--version", "9.9"),
        ("commit", "B/a", tmp_path / "missing.xml"),
        ("commit", "B/a", tmp_path / "empty.xml"),
        ("advance",),
        ("list", "--where", "stage>"),
        ("card", "B/a", "--set", "colour=red"),
        ("export", "-o", tmp_path),
        ("import", tmp_path),
        ("restore",),
        ("move-database", "mysql://127.0.0.1/x"),
    ):
        assert run(*arguments, status=2).count("\n") == 1
    assert files_of(alone.folder) == before
    outcome = izvod("list", tmp_path)
    assert outcome.status == 2 and "not a project" in outcome.err


def test_listing_loads_no_heavy_library(alone):
    script = "import sys; from izvod.app.cli import main; main(['list', sys.argv[1]]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script, alone.folder], capture_output=True, text=True, check=True)
    heavy = {"alembic", "psycopg", "pymorphy3", "lxml", "PySide6", "sqlalchemy.orm"}
    assert "sqlalchemy" in loaded.stdout and not heavy & set(loaded.stdout.split())


def test_on_sqlite_a_login_is_remembered_and_a_deactivated_one_is_shut_out(run, alone, izvod, monkeypatch):
    run("people", "--add", "boris", "--role", "editor")
    run("people", "--activate", "boris", "--role", "lead", status=2)
    monkeypatch.delenv("IZVOD_USER")
    assert "izvod login" in izvod("people", alone.folder, "--deactivate", "boris").err
    run("login", "misspelt", status=2)
    run("login", alone.user)
    run("people", "--deactivate", "boris")
    monkeypatch.setenv("IZVOD_USER", "boris")
    assert "deactivated" in izvod("people", alone.folder, "--activate", "boris").err


def test_committing_to_a_withdrawn_work_says_so(alone, izvod, tmp_path):
    alone.tree.withdraw(add(alone, "B/a"))
    (tmp_path / "new.xml").write_bytes(work("<p>Иначе.</p>"))
    outcome = izvod("commit", alone.folder, "B/a", tmp_path / "new.xml")
    assert outcome.status == 0 and "withdrawn" in outcome.err


def test_a_due_date_is_written_either_way(run, alone):
    add(alone, "B/a")
    run("assign", "B", "--to", alone.user, "--due", "31.02.2030", status=2)
    run("assign", "B", "--to", alone.user, "--due", "01.02.2030")
    assert str(alone.tree.get("B/a").due) == "2030-02-01"
