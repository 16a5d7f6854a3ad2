import pytest

from tests.repository import mishaps


@pytest.mark.parametrize("command", mishaps.COMMANDS)
def test_a_kill_loses_nothing_that_was_acknowledged(command, tmp_path):
    mishaps.prepare(tmp_path)
    assert mishaps.kill(command, tmp_path, 4)[0] == []


def test_a_kill_on_postgresql_leaves_no_half_replacement(tmp_path, server):
    mishaps.prepare(tmp_path, server.new_url())
    assert mishaps.kill("replace", tmp_path, 4, server)[0] == []


@pytest.mark.parametrize("command", ["commit", "import"])
def test_running_out_of_room_is_explained_and_spoils_nothing(command, tmp_path):
    mishaps.prepare(tmp_path)
    room = (tmp_path / ("project" if command == "commit" else "empty") / "izvod.sqlite").stat().st_size + 50_000 * (
        command == "commit"
    )
    assert mishaps.run_out_of_room(command, tmp_path, tmp_path, "full", room, times=2) == []


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_eight_processes_commit_at_once(database, tmp_path, request):
    mishaps.prepare(tmp_path, request.getfixturevalue("server").new_url() if database == "postgresql" else "")
    assert mishaps.commit_together(tmp_path, 8, 2) == []
