import io
import os

import pytest

from izvod.core import InputError, Refused
from izvod.repository import LoginNeeded, NewWork, Project, Unreachable
from izvod.repository.describing import Card
from izvod.repository.safekeeping.exporter import export_project
from izvod.repository.safekeeping.restore import restore_backup
from izvod.repository.safekeeping.verification import verify
from izvod.repository.settings import settings_text
from izvod.repository.storage import logins
from izvod.repository.team.database_move import move_database
from tests.repository.editions import add, files_of, fill
from tests.repository.postgres import OWNER, PASSWORD


def test_access_follows_the_list_of_people(team, colleague):
    member, second_lead = colleague(team, "editor"), colleague(team, "lead")
    second_lead.people.update(member.user, active=False)
    with pytest.raises(Refused):
        member.tree.root()
    second_lead.people.update(member.user, active=True)
    assert add(member, "B/a") in team.tree.works()
    with pytest.raises(InputError, match="no login"):
        team.people.add("stranger")


def test_no_password_reaches_the_project_a_message_or_the_servers_log(team, colleague, server, izvod, monkeypatch):
    member = colleague(team, "editor")
    team.backups.make()
    written = [*files_of(team.folder).values(), (server.folder / "log").read_bytes()]
    assert not any(secret.encode() in data for data in written for secret in (PASSWORD, "their-secret"))
    assert OWNER not in settings_text(team.settings.file)
    with pytest.raises(LoginNeeded) as caught:
        Project.open(team.folder, user=member.user, password="wrong-secret")
    outcome = izvod("init", team.folder.parent / "other", "--database", "postgresql://me:wrong/secret@127.0.0.1/x")
    assert outcome.status == 2 and "secret" not in outcome.err + str(caught.value)
    monkeypatch.setattr("sys.stdin", io.StringIO("their-secret\n"))
    assert izvod("login", team.folder, member.user).status == 0
    with Project.open(team.folder) as again:
        assert again.user == member.user


@pytest.mark.skipif(os.name != "posix", reason="Windows has no file modes")
def test_remembered_logins_are_private_whatever_the_file_was():
    logins.remember(logins.Login("postgresql://127.0.0.1/first", "anna", "secret"))
    logins.logins_file().chmod(0o644)
    logins.remember(logins.Login("postgresql://127.0.0.1/second", "anna", "secret"))
    assert logins.logins_file().stat().st_mode & 0o777 == 0o600


def test_a_lost_connection_is_reported_and_recovers(team, server):
    node = add(team, "B/a")
    with pytest.raises(Unreachable), team.transaction():
        team.texts.save(node, b"cut short")
        server.stop()
    try:
        with pytest.raises(Unreachable):
            team.texts.save(node, b"on the desk", base="1.0")
    finally:
        server.start()
    assert team.texts.save(node, b"on the desk", base="1.0").version.label == "1.1"


def test_a_connection_that_the_server_has_closed_is_replaced_unnoticed(team, server):
    node = add(team, "B/a")
    server.stop()
    server.start()
    assert team.texts.save(node, b"after a restart").version.label == "1.1"


def test_many_rows_at_once_keep_every_character_or_are_refused_together(team):
    book, odd = team.tree.ensure_book("B"), 'а\\N\t\\.\n"{NULL}",\r'
    new = [NewWork(f"w{number}", bytes(range(number, 256)), description=odd) for number in range(30)]
    with pytest.raises(InputError, match="cannot keep"):
        team.bulk.add(book, [*new, NewWork("last", description="\0")])
    added = team.bulk.add(book, new)
    assert [(one.description, data) for one, data in team.texts.read_many(added)] == [(odd, one.data) for one in new]
    titles = {one.id: f"{one.name} \\ {{NULL}}, «да»" for one in added}
    team.cards.set_many({one: Card.of(title=title) for one, title in titles.items()})
    assert {one.id: one.title for one in team.tree.works()} == titles and verify(team) == []


def test_a_project_moves_to_postgresql_and_back_unchanged(alone, server, tmp_path):
    export_project(fill(alone), tmp_path / "before")
    board = alone.assignments.board()
    for step, url in enumerate([server.new_url(), ""]):
        with Project.open(alone.folder) as mover, Project.open(alone.folder) as bystander:
            bystander.tree.root()
            move_database(mover, url)
            with pytest.raises(InputError):
                bystander.texts.save("АЛЬМ/заметка", b"too late")
            with pytest.raises(InputError, match="open it again"):
                bystander.changes.counter()
        with Project.open(alone.folder) as moved:
            export_project(moved, tmp_path / str(step))
            assert moved.is_team == bool(url) and verify(moved) == [] and len(moved.search.find("ветер")) == 1
            assert moved.assignments.board() == board
        assert files_of(tmp_path / str(step)) == files_of(tmp_path / "before")


def test_whoever_moves_a_project_is_listed_under_their_login_on_the_server(server, tmp_path, monkeypatch):
    monkeypatch.setenv("IZVOD_USER", "laptop")
    with Project.create(tmp_path / "edition") as project:
        project.people.add("laptop", name="Анна", roles=["lead"])
        move_database(project, server.new_url())
    with Project.open(tmp_path / "edition", user=OWNER) as moved:
        assert moved.people.get(OWNER).name == "Анна" and "lead" in moved.people.get(OWNER).roles


def test_a_database_in_use_is_never_overwritten(team, alone, tmp_path):
    url = team.settings.database
    with pytest.raises(InputError, match="in use"):
        Project.create(tmp_path / "second", database=url)
    with pytest.raises(InputError, match="in use"):
        move_database(alone, url)
    team.backups.make()
    with pytest.raises(Refused, match="--to"):
        restore_backup(team.folder)
    assert not (tmp_path / "second").exists() and add(alone, "B/a")


def test_a_lead_who_may_not_set_a_password_is_told_who_can(team, colleague):
    member, second_lead = colleague(team, "editor"), colleague(team, "lead")
    with pytest.raises(Refused, match="ADMIN OPTION"):
        second_lead.people.update(member.user, password="new-secret")
    second_lead.people.update(second_lead.user, password="new-secret")
    team.people.update(member.user, password="new-secret")
    for user in (member.user, second_lead.user):
        Project.open(team.folder, user=user, password="new-secret").close()


def test_a_login_that_another_made_needs_admin_option_from_postgresql_16(team, server):
    with server.connect() as admin:
        admin.execute("CREATE ROLE newcomer LOGIN")
        team.people.add("newcomer")
        if admin.info.server_version >= 160000:
            with pytest.raises(Refused, match="ADMIN OPTION"):
                team.people.update("newcomer", password="first")
            admin.execute(f"GRANT newcomer TO {OWNER} WITH ADMIN OPTION")
    team.people.update("newcomer", password="first")
    with Project.open(team.folder, user="newcomer", password="first") as theirs:
        assert theirs.user == "newcomer"


def test_adding_a_person_leaves_the_password_of_their_login_alone(team, server):
    with server.connect() as admin:
        admin.execute("CREATE ROLE veteran LOGIN PASSWORD 'long-known'")
    with pytest.raises(Refused, match="without a password"):
        team.people.add("veteran", password="another")
    with pytest.raises(InputError, match="another login"):
        team.people.add("public", password="another")
    team.people.add("veteran")
    with Project.open(team.folder, user="veteran", password="long-known") as theirs:
        assert theirs.title == team.title


def test_the_lead_stays_the_lead_in_a_restored_copy_and_after_moving_back(team, colleague, server, tmp_path):
    colleague(team, "editor")
    team.backups.make()
    restore_backup(team.folder, to=tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        move_database(copy, server.new_url())
    move_database(team, "")
    with Project.open(team.folder) as back:
        assert back.user == OWNER and back.people.is_lead()


def test_a_team_with_unreadable_settings_is_not_restored_onto_sqlite(team):
    team.backups.make()
    team.settings.file.write_text("[database", encoding="utf-8")
    with pytest.raises(Refused, match="never overwritten"):
        restore_backup(team.folder)
    assert not (team.folder / "izvod.sqlite").exists()
