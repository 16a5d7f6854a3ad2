import json
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy.exc import DBAPIError

from izvod.core import Refused
from izvod.repository import Project, Role, restore_backup, verify
from izvod.repository.describing import Card
from izvod.repository.safekeeping import backups
from izvod.repository.safekeeping.verification import repair
from izvod.repository.storage.schema import texts
from tests.repository.editions import add, work

LONG = "".join(f"<p>Паром номер {number} отчалил от пристани.</p>\n" for number in range(200))


def behind_the_rules(project, table, statement):
    """Changes an append-only table as a failing disk would, and leaves its triggers as they were."""
    db = project._db
    with db.exclusive(), db.connection() as connection:
        if db.is_team:
            db.script(f"ALTER TABLE {table} DISABLE TRIGGER USER")
            after = [f"ALTER TABLE {table} ENABLE TRIGGER USER"]
        else:
            query = f"SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = '{table}'"
            triggers = dict(connection.exec_driver_sql(query).all())
            db.script(*(f"DROP TRIGGER {name}" for name in triggers))
            after = triggers.values()
        (db.script if isinstance(statement, str) else db.run)(statement)
        db.script(*after)


def change_one_byte(project, node):
    own = texts.c.sha256 == node.sha256
    data = bytearray(project._db.row(texts.select().where(own)).data)
    data[len(data) // 2] ^= 0xFF
    behind_the_rules(project, "texts", texts.update().where(own).values(data=bytes(data)))


def test_a_damaged_text_never_pushes_out_the_last_sound_backup(either):
    either.settings.update("backups", {"keep": 2})
    node = add(either, "B/a", LONG)
    sound = either.backups.make(reason="automatic")
    change_one_byte(either, node)
    for number in range(3):
        add(either, f"B/later-{number}", f"<p>{number}</p>")
        with pytest.raises(Refused, match="B/a 1"):
            either.backups.make(reason="automatic")
    assert [one.damage for one in either.backups.all()] == [(), ("B/a 1.0",), ("B/a 1.0",)]
    assert either.backups.all()[0] == sound and sound.is_sound
    assert repair(either).remaining == []
    either.backups.make(reason="automatic")
    assert [one.is_sound for one in either.backups.all()] == [False, True]


def test_the_only_sound_copy_of_a_text_outlives_rotation_even_in_a_damaged_backup(alone):
    alone.settings.update("backups", {"keep": 1})
    change_one_byte(alone, add(alone, "B/lost", LONG))
    second = add(alone, "B/second", LONG + "<p>Ещё.</p>")
    for spoil in (lambda: None, lambda: change_one_byte(alone, second), lambda: None):
        spoil()
        with pytest.raises(Refused):
            alone.backups.make(reason="automatic")
    outcome = repair(alone)
    assert [[one.item for one in items] for items in outcome] == [["B/second 1.0"], ["B/lost 1.0"]]


@pytest.mark.parametrize("spoil", [lambda file: file.unlink(), lambda file: file.write_bytes(b"noise")])
def test_a_damaged_file_is_named_and_repaired(alone, izvod, spoil):
    scan = alone.files.attach(add(alone, "B/a"), "7.png", Role.SCAN, b"a scan")
    assert izvod("backup", alone.folder).status == 0
    spoil(alone.files.path(scan))
    outcome = izvod("backup", alone.folder)
    assert outcome.status == 1 and "B/a 7.png" in outcome.err and "--repair" in outcome.err
    first, second = izvod("backup", alone.folder, "--list").out.splitlines()
    assert first.endswith("sound") and "damaged" in second
    assert izvod("verify", alone.folder).status == 1
    outcome = izvod("verify", alone.folder, "--repair")
    assert outcome.status == 0 and "B/a 7.png" in outcome.err and alone.files.read("B/a", "7.png") == b"a scan"


def test_what_no_backup_has_stays_named(alone, izvod):
    node = add(alone, "B/a")
    alone.backups.make()
    alone.files.path(alone.files.attach(node, "7.png", Role.SCAN, b"a scan")).unlink()
    outcome = izvod("verify", alone.folder, "--repair", "--json")
    assert outcome.status == 1 and [one["item"] for one in json.loads(outcome.out)] == ["B/a 7.png"]


def test_a_file_that_has_decayed_in_the_backups_is_copied_again_or_named_by_a_restore(alone, izvod, tmp_path):
    scan = alone.files.attach(add(alone, "B/a"), "7.png", Role.SCAN, b"a scan")
    alone.backups.make()
    [kept] = (alone.folder / "backups" / "store").glob("*/*")
    kept.write_bytes(b"noise")
    assert alone.backups.make().is_sound and kept.read_bytes() == b"a scan"
    for file in (kept, alone.files.path(scan)):
        file.unlink()
    outcome = izvod("restore", alone.folder, "--to", tmp_path / "copy")
    assert outcome.status == 1 and "B/a 7.png" in outcome.err


def test_repair_brings_back_texts_cards_and_versions_and_keeps_later_work(either):
    node, other = add(either, "B/a", LONG, title="Паром"), add(either, "B/b", title="Мост")
    either.backups.make()
    ruined = either.backups.make()
    (ruined.path / "izvod.sqlite").write_bytes(b"ruin" * 1000)
    revised = work(LONG + "<p>Вернулся.</p>")
    either.texts.save(node, revised)
    change_one_byte(either, node)
    behind_the_rules(either, "cards", f"UPDATE cards SET fields = '[{{' WHERE node_id = {node.id}")
    behind_the_rules(either, "cards", f"DELETE FROM cards WHERE node_id = {other.id}")
    behind_the_rules(either, "versions", f"DELETE FROM versions WHERE node_id = {other.id}")
    assert either.search.find("вернулся") == []
    outcome = repair(either)
    assert {one.item for one in outcome.repaired} == {"B/a 1.0", "B/a 1.1", "B/a", "B/b", "B/b 1.0"}
    assert verify(either) == [] and either.texts.read(node) == revised and len(either.search.find("вернулся")) == 1
    assert either.cards.get(node) == Card.of(title="Паром") and either.history.log()[0].action == "repair"
    with pytest.raises((Refused, DBAPIError), match="append-only"):
        either._db.run(texts.update().values(data=b""))


def test_in_a_team_only_the_owner_repairs_texts(team, colleague):
    node = add(team, "B/a", LONG)
    team.backups.make()
    change_one_byte(team, node)
    with pytest.raises(Refused, match="founder"):
        repair(colleague(team, "proofreader"))


@pytest.mark.parametrize("in_place", [True, False])
def test_restoring_a_damaged_backup_takes_the_rest_from_an_earlier_one(alone, tmp_path, in_place):
    node = add(alone, "B/a", LONG)
    alone.backups.make()
    change_one_byte(alone, node)
    add(alone, "B/later")
    with pytest.raises(Refused):
        alone.backups.make()
    alone.close()
    restore_backup(alone.folder, to=None if in_place else tmp_path / "copy")
    with Project.open(alone.folder if in_place else tmp_path / "copy") as project:
        assert verify(project) == [] and project.tree.find("B/later")


def test_a_backup_of_the_first_release_is_not_called_sound_and_a_verified_one_follows(alone):
    add(alone, "B/a")
    label = alone.backups.make().path / "backup.json"
    old = json.loads(label.read_bytes()) | {"date": (datetime.now(UTC) - timedelta(days=2)).isoformat()}
    del old["damage"]
    label.write_text(json.dumps(old))
    assert backups.backup_state(alone.backups.all()[0]) == "not verified"
    assert alone.backups.make_if_due().is_sound
