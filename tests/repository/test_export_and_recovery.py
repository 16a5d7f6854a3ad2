import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from izvod.core import InputError, Refused, system
from izvod.repository import Conflict, Project, Role, upgrade
from izvod.repository.errors import Damaged
from izvod.repository.safekeeping import backups
from izvod.repository.safekeeping.exporter import export_project
from izvod.repository.safekeeping.importer import import_project
from izvod.repository.safekeeping.restore import restore_backup
from izvod.repository.safekeeping.verification import verify
from izvod.repository.settings import write_settings
from izvod.repository.storage import schema
from tests.repository.editions import add, files_of, fill, paths, work

FIXTURES = Path(__file__).with_name("fixtures")


def exported(project, folder):
    export_project(project, folder)
    return files_of(folder)


def tamper(project, script):
    with closing(sqlite3.connect(project.folder / "izvod.sqlite")) as connection:
        connection.executescript(script)


def test_export_import_export_gives_identical_files(new_project, tmp_path):
    source, target = fill(new_project("source")), new_project("target")
    with pytest.raises(Conflict):
        source.texts.save("АЛЬМ/переправа", b"clash", base="1.0")
    first = exported(source, tmp_path / "first")
    import_project(target, tmp_path / "first")
    assert exported(target, tmp_path / "second") == first
    assert verify(target) == [] and target.uid == source.uid and target.is_team == source.is_team
    assert target.assignments.board() == source.assignments.board()
    assert [hit.path for hit in target.search.find("ветер", where="year:1911")] == ["АЛЬМ/переправа"]
    assert target.texts.save("АЛЬМ/паром", b"next").version.label == "2.1"
    newest = next(line for line in first["contents.txt"].decode().splitlines() if "переправа" in line)
    assert first[str(Path(newest.split(" | ")[-1]))] == source.texts.read("АЛЬМ/переправа")
    assert not any(b"postgresql" in data for data in first.values())
    with pytest.raises(Refused, match="not empty"):
        import_project(target, tmp_path / "first")


def test_a_selection_is_exported_as_a_project_of_its_own(alone, tmp_path):
    export_project(fill(alone), tmp_path / "part", where="@ранние stage>0")
    with Project.create(tmp_path / "target") as target:
        import_project(target, tmp_path / "part")
        assert paths(target.tree.walk()) == ["/", "Проза", "АЛЬМ", "АЛЬМ/переправа"] and verify(target) == []


def test_a_spoilt_export_is_refused_and_nothing_is_imported(alone, tmp_path):
    folder = tmp_path / "export"
    files = exported(fill(alone), folder)
    (tmp_path / "outside.xml").write_bytes(work())
    text = next(name for name in files if name.endswith("1.1.xml"))
    scan = next(name for name in files if name.startswith("store"))
    edits = [
        (text, lambda data: data.replace(b"\r\n", b"\n")),
        (scan, lambda data: b"other"),
        ("tables/log.jsonl", lambda data: data[: data.index(b"\n") + 1]),
        ("tables/cards.jsonl", lambda data: data[:-9]),
        ("tables/nodes.jsonl", lambda data: data.replace(b'"parent_id": 1,', b'"parent_id": 3,')),
        ("tables/nodes.jsonl", lambda data: data.replace(b'"stage": 3', b'"stage": "3"')),
        ("tables/paths.jsonl", lambda data: data.replace(b'"node_id": 2', b'"node_id": 999')),
        ("tables/versions.jsonl", lambda data: data.replace(b'"file": "', b'"file": "../outside.xml/../')),
        ("izvod-export.json", lambda data: data.replace(b'"format": 1', b'"format": 2')),
    ]
    with Project.create(tmp_path / "target") as target:
        for name, edit in edits:
            (folder / name).write_bytes(edit(files[name]))
            with pytest.raises(InputError):
                import_project(target, folder)
            (folder / name).write_bytes(files[name])
            assert paths(target.tree.walk()) == ["/"] and target.changes.counter() == 0


def test_verify_names_each_damaged_or_missing_item(alone):
    first, second = add(alone, "B/a", "<p>Раз.</p>"), add(alone, "B/b", "<p>Два.</p>")
    alone.files.path(alone.files.attach(first, "gone.png", Role.SCAN, b"1")).unlink()
    alone.files.path(alone.files.attach(first, "bad.png", Role.SCAN, b"2")).write_bytes(b"3")
    tamper(
        alone,
        f"DROP TRIGGER texts_no_update; UPDATE texts SET data = x'00' WHERE sha256 = '{second.sha256}';"
        f"UPDATE nodes SET parent_id = 99 WHERE id = {first.id}",
    )
    assert {damage.item for damage in verify(alone)} == {"B/a", "B/b 1.0", "B/a gone.png", "B/a bad.png"}
    with pytest.raises(Damaged):
        alone.texts.read(second)
    assert alone.texts.save(second, b"anew").version.label == "1.1"
    alone.files.attach(first, "bad.png", Role.SCAN, b"2")
    assert alone.files.read(first, "bad.png") == b"2"


def test_a_backup_holds_everything(either, tmp_path):
    before = exported(fill(either), tmp_path / "before")
    either.backups.make()
    board = either.assignments.board()
    add(either, "B/later")
    restore_backup(either.folder, to=tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        assert exported(copy, tmp_path / "after") == before and not copy.is_team
        assert len(copy.search.find("ветер")) == 1 and copy.assignments.board() == board
        add(copy, "B/new")


def test_restoring_mends_a_ruined_project_and_sets_the_ruin_aside(alone):
    counter = fill(alone).changes.counter()
    alone.backups.make()
    alone.close()
    (alone.folder / "izvod.sqlite").write_bytes(b"ruin" * 1000)
    shutil.rmtree(alone.folder / "store")
    with pytest.raises(Damaged, match="izvod restore"):
        Project.open(alone.folder)
    restore_backup(alone.folder)
    with Project.open(alone.folder) as project:
        assert verify(project) == [] and project.changes.since(counter).tree
    assert next(alone.folder.glob("backups/replaced-*/izvod.sqlite")).read_bytes().startswith(b"ruin")


def test_automatic_backups_come_when_due_and_rotate(alone, monkeypatch):
    class Clock(datetime):
        days = 0

        @classmethod
        def now(cls, zone=UTC):
            return datetime.now(zone) + timedelta(days=cls.days)

    monkeypatch.setattr(backups, "datetime", Clock)
    alone.settings.update("backups", {"keep": 2})
    alone.backups.make()
    add(alone, "B/a")
    assert alone.backups.make_if_due() is None
    made = []
    for Clock.days in (2, 4, 6):
        add(alone, f"B/{Clock.days}")
        made.append(alone.backups.make_if_due())
    Clock.days = 8
    assert alone.backups.make_if_due() is None
    assert alone.backups.all()[0].reason == "manual" and alone.backups.all()[1:] == made[1:]


@pytest.mark.parametrize("where", ["settings", "database"])
def test_a_newer_project_is_refused_untouched(alone, where):
    if where == "settings":
        write_settings(alone.settings.file, "format = 2\n")
    else:
        tamper(alone, "UPDATE alembic_version SET version_num = '9999'")
    before = files_of(alone.folder)
    with pytest.raises(InputError, match="newer Izvod"):
        Project.open(alone.folder)
    assert files_of(alone.folder) == before


def test_a_migration_backs_up_first_and_is_all_or_nothing(either, tmp_path, monkeypatch):
    add(either, "B/a")
    folder = shutil.copytree(upgrade.MIGRATIONS, tmp_path / "migrations")
    monkeypatch.setattr(upgrade, "MIGRATIONS", folder)
    script = f"revision, down_revision = 'next', {schema.REVISIONS[-1]!r}\nfrom alembic import op\ndef upgrade():\n"
    script += "    op.execute('CREATE TABLE added (x integer)')\n"
    monkeypatch.setattr(schema, "REVISIONS", (*schema.REVISIONS, "next"))
    (folder / "versions" / "next.py").write_text(script + "    raise RuntimeError\n", encoding="utf-8")
    with pytest.raises(RuntimeError):
        Project.open(either.folder)
    (folder / "versions" / "next.py").write_text(script, encoding="utf-8")
    with Project.open(either.folder) as project:
        project._db.script("SELECT x FROM added")
        backup = project.backups.all()[-1]
    with closing(sqlite3.connect(backup.path / "izvod.sqlite")) as saved:
        assert saved.execute("SELECT * FROM alembic_version").fetchall() == [(schema.REVISIONS[-2],)]
    assert backup.reason == "migration"


def test_the_migrations_make_the_schema_that_the_code_expects(either):
    with either._db.connection() as connection:
        options = {"include_name": lambda name, *_: not (name or "").startswith("words")}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), schema.metadata) == []


@pytest.mark.parametrize("number", range(1, len(schema.REVISIONS) + 1))
def test_the_stored_project_of_each_format_opens(tmp_path, number):
    shutil.unpack_archive(FIXTURES / f"format-{number}.zip", tmp_path)
    with Project.open(tmp_path / "project") as project, Project.create(tmp_path / "new") as new:
        import_project(new, tmp_path / "export")
        assert number > 2 or project.search.pending() == new.search.pending() > 0
        for one in (project, new):
            assert verify(one) == [] and one.title == "Пробное издание"
            assert [version.label for version in one.texts.history("АЛЬМ/паром")] == ["1.0", "1.1", "2.0"]
            assert [hit.word for hit in one.search.find("ветры")] == ["Вѣтеръ"]


def test_sqlite_on_a_network_share_is_warned_of(alone, monkeypatch):
    monkeypatch.setattr(system, "_mounts", lambda: [("/", "nfs4")])
    assert "network share" in alone.warnings[0]


@pytest.mark.parametrize("spoilt", [(b"CREATE TABLE nodes", b"CREATE T\xeb\xebLE nodes"), (b"modified", b"modifiex")])
def test_damage_to_the_schema_itself_is_reported_as_damage(alone, izvod, spoilt):
    alone.close()
    file = alone.folder / "izvod.sqlite"
    file.write_bytes(file.read_bytes().replace(*spoilt))
    outcome = izvod("verify", alone.folder)
    assert outcome.status == 1 and "izvod restore" in outcome.out


@pytest.mark.parametrize("where", ["settings", "database"])
def test_a_backup_is_not_restored_over_a_newer_project(alone, where):
    alone.backups.make()
    if where == "settings":
        write_settings(alone.settings.file, "format = 99")
    else:
        tamper(alone, "UPDATE alembic_version SET version_num = 'later'")
    before = files_of(alone.folder)
    with pytest.raises(InputError, match="newer Izvod"):
        restore_backup(alone.folder)
    assert files_of(alone.folder) == before


def test_lost_settings_are_not_taken_for_no_project(alone):
    alone.settings.file.unlink()
    with pytest.raises(Damaged, match="backups"):
        Project.open(alone.folder)


def test_an_export_of_nothing_or_into_the_shared_files_is_refused(alone, tmp_path):
    add(alone, "B/a")
    with pytest.raises(Refused, match="no works"):
        export_project(alone, tmp_path / "none", where="stage=4")
    with pytest.raises(InputError, match="own files"):
        export_project(alone, alone.shared / "export")
