"""Each rule that docs/internals/team.md says PostgreSQL enforces, tried by plain SQL under a proofreader's login."""

import hashlib
import shutil
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from izvod.core import SILENT, Refused
from izvod.repository import Held, Project, Role, verify
from izvod.repository.describing import Card
from izvod.repository.settings import settings_text, write_settings
from izvod.repository.storage import guards, schema
from izvod.repository.storage.logins import parse_url
from izvod.repository.storage.row_copy import copy_rows
from izvod.repository.storage.setup import create_tables, file_database, team_database
from tests.repository.editions import add, files_of, work
from tests.repository.postgres import OWNER, PASSWORD

FREE, HELD = (f"(SELECT id FROM nodes WHERE path = 'B/{name}')" for name in ("free", "held"))


def new_version(node, stage=1, author="session_user", id=900):
    return (
        f"INSERT INTO versions SELECT {id}, id, {stage}, 7, {author}, created, '', 'save', sha256, size "
        f"FROM nodes WHERE id = {node}"
    )


def shown_version(node, stage=1, author="session_user"):
    """A version that its work shows, as Izvod itself would store it."""
    showing = f"UPDATE nodes SET stage = {stage}, version = '{stage}.7' WHERE id = {node}"
    return f"{new_version(node, stage, author)}; {showing}"


def new_card(number, author="session_user"):
    return f"INSERT INTO cards VALUES ({FREE}, {number}, '[]', {author}, '2030-01-29', '')"


def new_node(**values):
    row = {column.name: column.name for column in schema.nodes.c}
    row |= {"id": "900", "uid": "'new'", "stage": "0", "version": "''", "sha256": "''", "card": "0"} | values
    return f"INSERT INTO nodes SELECT {', '.join(row.values())} FROM nodes WHERE id = {FREE}"


OTHER = f"'{OWNER}'"
REFUSED = {
    "only a lead|permission denied": [
        "UPDATE people SET roles = 'lead'",
        "INSERT INTO people VALUES ('friend', '', 'lead', true)",
        "DELETE FROM people",
        "CREATE TEMP TABLE people AS SELECT session_user::text AS login, 'lead' AS roles, true AS active;"
        "UPDATE {schema}.people SET roles = 'lead'",
        "UPDATE state SET retired = true",
        "DELETE FROM folders",
        f"UPDATE nodes SET assignee = session_user WHERE id = {FREE}",
        f"UPDATE nodes SET due = '2040-01-01' WHERE id = {HELD}",
        new_node(assignee=OTHER),
        "UPDATE nodes SET holder = ''",
        f"UPDATE nodes SET holder = session_user WHERE id = {HELD}",
        f"UPDATE nodes SET work_id = {HELD} WHERE id = {FREE}",
        f"UPDATE nodes SET uid = 'another' WHERE id = {FREE}",
        "DELETE FROM queue",
        "DELETE FROM records WHERE kind = 'stage-roles'",
        "UPDATE records SET kind = 'gone'",
        "UPDATE records SET value = '[\"proofreader\"]'",
        "INSERT INTO records VALUES (900, 'stage-roles', '4', '[\"proofreader\"]')",
    ],
    "append-only|permission denied|must be owner": [
        *(f"{verb} {table}" for verb in ("DELETE FROM", "TRUNCATE") for table in ("texts", "versions", "cards", "log")),
        "UPDATE texts SET data = ''",
        *(f"UPDATE {table} SET author = session_user" for table in ("versions", "cards", "log", "drafts")),
        *(f"UPDATE {table} SET author = {OTHER}" for table in ("ticks", "waivers", "attachments")),
        "UPDATE waivers SET reason = 'another'",
        "UPDATE attachments SET sha256 = 'another'",
        "UPDATE drafts SET sha256 = 'another'",
        "UPDATE queue SET login = session_user",
        "DELETE FROM nodes",
        "DELETE FROM drafts",
        "DROP TABLE versions",
        "ALTER TABLE versions DISABLE TRIGGER ALL",
        "SET session_replication_role = replica",
        new_version(FREE, id=-1),
        new_card(0),
    ],
    "newest version": [
        new_version(FREE),
        "UPDATE nodes SET sha256 = 'another' WHERE stage > 0",
        "UPDATE nodes SET stage = 5 WHERE stage > 0",
        "UPDATE nodes SET id = id + 100",
        new_node(stage="5", version="'5.0'", sha256="sha256"),
    ],
    "newest card": [f"UPDATE nodes SET card = card - 1 WHERE id = {FREE}", "UPDATE nodes SET card = 9", new_card(3)],
    "by way of the log": ["DELETE FROM attachments"],
    "must be the login": [
        shown_version(FREE, author=OTHER),
        new_card(3, OTHER),
        f"INSERT INTO log VALUES (900, 1, {OTHER}, '', 'save', NULL, '', '')",
        f"INSERT INTO drafts SELECT 900, id, '', {OTHER}, '', sha256, false FROM nodes WHERE id = {FREE}",
        f"INSERT INTO attachments VALUES ({FREE}, '2.png', 'scan', '', 0, {OTHER}, '')",
        f"INSERT INTO ticks VALUES ({FREE}, '2.png', {OTHER}, '')",
        f"INSERT INTO waivers VALUES ({FREE}, 'other', 'reason', {OTHER}, '')",
        "UPDATE drafts SET dismissed = true",
    ],
    "checked out by someone else": [shown_version(HELD)],
    "queue": [
        f"UPDATE nodes SET holder = {OTHER} WHERE id = {FREE}",
        f"INSERT INTO queue VALUES (900, {FREE}, {OTHER})",
        f"INSERT INTO queue VALUES (0, {HELD}, session_user)",
    ],
    "may not bring a work to this stage": [shown_version(FREE, stage) for stage in (3, 4, 99)],
}


def furnish(team, proofreader, editor):
    add(proofreader, "B/free", title="Зима")
    add(team, "B/held")
    proofreader.cards.set("B/free", Card.of(title="Лето"))
    proofreader.files.attach("B/free", "1.png", Role.SCAN, b"first scan")
    proofreader.files.attach("B/free", "1.png", Role.SCAN, b"better scan")
    proofreader.pages.tick("B/free", scans=["1.png"])
    proofreader.checks.waive("B/free", "some-warning", "Так в источнике")
    team.assignments.check_out("B/held")
    editor.assignments.join_queue("B/held")
    with pytest.raises(Held):
        editor.texts.save("B/held", b"kept as a draft")
    team.stages.set_roles(3, ["editor"])


def try_every_rule(server, team, proofreader):
    before = team.changes.counter()
    with server.connect(proofreader.user, "their-secret", team.settings.database) as session:
        [own_schema] = session.execute("SELECT current_schema()").fetchone()
        for reason, statements in REFUSED.items():
            for statement in statements:
                with pytest.raises(psycopg.errors.InsufficientPrivilege, match=reason):
                    session.execute(statement.replace("{schema}", own_schema))
                    print("Not refused:", statement)
        assert team.changes.counter() == before and verify(team) == []
        # The same kind of statement passes where no rule is broken.
        session.execute(shown_version(FREE, 2))
    assert team.texts.history("B/free")[-1].author == proofreader.user


def test_the_rules_hold_in_plain_sql(team, colleague, server):
    proofreader = colleague(team, "proofreader")
    furnish(team, proofreader, colleague(team, "editor"))
    try_every_rule(server, team, proofreader)


def test_only_active_people_can_read_or_write(team, colleague, server):
    gone = colleague(team, "proofreader")
    team.people.update(gone.user, active=False)
    with server.connect(gone.user, "their-secret", team.settings.database) as session:
        for table in (*schema.metadata.tables, "words"):
            for statement in (f"SELECT FROM {table}", f"INSERT INTO {table} DEFAULT VALUES", f"DELETE FROM {table}"):
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    session.execute(statement)


def test_the_rules_leave_a_members_own_work_alone(team, colleague):
    proofreader, editor = colleague(team, "proofreader"), colleague(team, "editor")
    furnish(team, proofreader, editor)
    proofreader.assignments.join_queue("B/held")
    assert team.assignments.check_in("B/held").holder == editor.user
    editor.texts.dismiss_draft(editor.texts.drafts()[0].id)
    editor.texts.save("B/held", work("<p>Иначе.</p>"))
    assert editor.assignments.check_in("B/held").holder == proofreader.user
    editor.assignments.join_queue("B/held")
    editor.assignments.leave_queue("B/held")
    assert proofreader.stages.advance("B/held").label == "2.0"
    proofreader.assignments.check_in("B/held")
    assert editor.stages.advance("B/held").label == "3.0"
    assert proofreader.texts.save("B/held", work("<p>Ещё иначе.</p>")).version.label == "3.1"
    proofreader.stages.send_back("B/held", "Сверить")
    proofreader.checks.waive("B/free", "some-warning", "Другая причина")
    proofreader.files.detach("B/free", "1.png")
    proofreader.trees.freeze("B")
    proofreader.tree.move(proofreader.tree.rename("B/free", "moved"), proofreader.tree.ensure_book("C"))
    assert verify(team) == []


def test_the_first_migration_runs_the_statements_that_were_released():
    digest = hashlib.sha256("\n".join(guards.SQLITE + guards.POSTGRESQL).encode()).hexdigest()
    assert digest == "101b8a7f26db388926d64f01cc21d17a350e31c5de5623d20143a59ac3e63e83"


def rows_of(db):
    return {table.name: [tuple(row) for batch in db.scan(table) for row in batch] for table in schema.KEPT}


@pytest.fixture
def first_format(tmp_path):
    """The stored project of format 1, and its rows."""
    shutil.unpack_archive(Path(__file__).parents[1] / "fixtures" / "format-1.zip", tmp_path)
    with closing(file_database(tmp_path / "project" / "izvod.sqlite")) as db:
        yield tmp_path / "project", db, rows_of(db)


def test_the_stored_project_is_migrated_whole_on_sqlite(first_format):
    folder, _, rows = first_format
    with Project.open(folder, user=OWNER) as project:
        assert rows_of(project._db) == rows and project._db.count(schema.folders) == 0
        assert [(one.reason, one.is_sound) for one in project.backups.all()] == [("migration", True)]
        assert project.stages.roles() == {}


def test_a_project_of_format_2_is_indexed_again(new_project, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(schema, "REVISIONS", schema.REVISIONS[:2])
        with new_project() as old:
            add(old, "B/a", "<sp><speaker>Лукич</speaker><p>Паром.</p></sp>")
            old.search.refresh()
            assert old.search.pending() == 0
    with Project.open(old.folder, user=OWNER, password=PASSWORD) as project:
        assert project.search.pending() == 1 and len(project.search.find("speaker:Лукич паром")) == 1


def test_the_stored_project_is_migrated_whole_on_postgresql(first_format, server, colleague, monkeypatch):
    folder, stored, _ = first_format
    login = parse_url(server.new_url())
    with server.connect() as admin:
        admin.execute("CREATE ROLE veteran_reader LOGIN PASSWORD 'their-secret'")
    with closing(team_database(login)) as db, monkeypatch.context() as patch:
        patch.setattr(schema, "REVISIONS", schema.REVISIONS[:1])
        with db.exclusive():
            create_tables(db)
            db.run(schema.state.delete())
            copy_rows(stored, db, [schema.state, *schema.KEPT, schema.fields], SILENT)
            db.script("INSERT INTO people VALUES ('veteran_reader', '', 'proofreader', true)")
        rows = rows_of(db)
    write_settings(folder / "izvod.toml", settings_text(folder / "izvod.toml"), login.address)
    before = files_of(folder)
    with pytest.raises(Refused, match=f"Ask “{OWNER}”"):
        Project.open(folder, user="veteran_reader", password="their-secret")
    assert files_of(folder) == before
    with Project.open(folder, user=OWNER, password=PASSWORD) as team:
        assert rows_of(team._db) == rows and [one.is_sound for one in team.backups.all()] == [True]
        with Project.open(folder, user="veteran_reader", password="their-secret") as proofreader:
            furnish(team, proofreader, colleague(team, "editor"))
            try_every_rule(server, team, proofreader)
