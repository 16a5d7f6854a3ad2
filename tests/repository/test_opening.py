import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from izvod.core import InputError, Refused
from izvod.pipelines.edition.model.settings import EditionSettings as SiteSettings
from izvod.repository import Project, Role
from izvod.repository.describing import Card
from izvod.repository.errors import FolderCopied
from izvod.repository.storage import team_folder
from izvod.repository.team.database_move import claim_folder, move_database
from tests.repository.editions import add, files_of


def test_a_copy_of_a_teams_folder_is_refused_until_a_lead_claims_it(team, colleague, izvod, tmp_path):
    member = colleague(team, "editor")
    add(team, "B/a")
    copy = shutil.copytree(team.folder, tmp_path / "copy")
    (tmp_path / "map.png").write_bytes(b"a map")
    outcome = izvod("files", copy, "B/a", "--attach", tmp_path / "map.png", "--role", "picture")
    assert outcome.status == 1 and f"Open {team.folder} instead" in outcome.err and team.files.of("B/a") == []
    with pytest.raises(Refused, match="Only a lead"):
        claim_folder(copy, member.user, "their-secret")
    assert izvod("move-database", copy, "here").status == 0
    Project.open(copy).close()
    with pytest.raises(FolderCopied):
        Project.open(team.folder)


def test_a_teams_folder_may_be_renamed_linked_or_moved(alone, server, tmp_path):
    alone.files.attach(add(alone, "B/a"), "1.png", Role.SCAN, b"a scan")
    move_database(alone, server.new_url())
    with pytest.raises(FolderCopied):
        Project.open(shutil.copytree(alone.folder, tmp_path / "early copy"))
    renamed = alone.folder.rename(tmp_path / "renamed")
    (tmp_path / "link").symlink_to(renamed)
    for folder in (renamed, tmp_path / "link"):
        Project.open(folder).close()
    moved = shutil.copytree(renamed, tmp_path / "on another drive")
    shutil.rmtree(renamed)
    Project.open(moved).close()


def test_another_computer_may_open_the_share_but_not_a_copy(team, tmp_path, monkeypatch):
    stale = shutil.copytree(team.folder, tmp_path / "stale")
    team.files.attach(add(team, "B/a"), "1.png", Role.SCAN, b"a scan")
    # A share may show each computer another inode, as these copies do.
    mounted, at_home = (shutil.copytree(team.folder, tmp_path / name) for name in ("mounted", "at home"))
    monkeypatch.setattr(team_folder.socket, "gethostname", lambda: "laptop")
    monkeypatch.setattr(team_folder, "is_remote", lambda folder: folder.name != "at home")
    for folder in (at_home, stale):
        with pytest.raises(FolderCopied):
            Project.open(folder)
    for folder in (mounted, team.folder):
        Project.open(folder).close()


def as_a_reader(folder, *arguments):
    """Runs a command as someone who may not write to the folder. Permissions do not bind root."""
    leave_root = "os.geteuid() or os.setuid(65534)" if os.name == "posix" else "0"
    code = f"import os, sys; from izvod.app.cli import main; {leave_root}; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", code, arguments[0], folder, *arguments[1:]]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


@pytest.mark.parametrize("old", [False, True])
def test_a_read_only_project_is_searched_and_validated_but_not_changed(old):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "project")
        if old:
            shutil.unpack_archive(Path(__file__).with_name("fixtures") / "format-1.zip", name)
        else:
            with Project.create(folder) as project:
                add(project, "B/a", "<p>Вѣтеръ стихъ.</p>", title="Паром")
        for path in (Path(name), *Path(name).rglob("*")):
            path.chmod(0o555 if path.is_dir() else 0o444)
        before = files_of(folder)
        found = as_a_reader(folder, "search", "ветер", "--json")
        assert found.returncode == 0 and len(json.loads(found.stdout)) == 1, found.stderr
        checked = as_a_reader(folder, "validate", "--json")
        assert checked.returncode == 0 and isinstance(json.loads(checked.stdout), list), checked.stderr
        changed = as_a_reader(folder, "words", "--add", "паромщик")
        assert changed.returncode == 3 and "can be read but not changed" in changed.stderr
        assert files_of(folder) == before


@pytest.mark.parametrize(
    ("text", "key", "remedy"),
    [
        ("[backups]\nevery_hours = 0.0001", "backups.every_hours", "whole number, 0 or more"),
        ('[backups]\nkeep = "2"', "backups.keep", "keep = 10"),
        ("[backups]\nkeep = -1", "backups.keep", "0 or more"),
        ('[backups]\nfolder = "D:"', "backups.folder", "every_hours, keep"),
        ("backups = 3", "backups", "[backups]"),
        ("[database]\nurl = 5", "database.url", "in quotes"),
        ('stages = ["a"]', "stages", "[[stages]]"),
        ('[[stages]]\nname = "a"\n[[stages]]\ngates = []', "stages[2].name", "in quotes"),
        ('[[stages]]\nname = "a"\ngates = "valid"', "stages[1].gates", "square brackets"),
        ('[[stages]]\nname = "a"\ngates = ["valide"]', "stages[1].gates", "“valide” is not known"),
        ('[[stages]]\nname = "a"\ngate = []', "stages[1].gate", "name, gates"),
        ('[[stages]]\nname = "a"\nroles = ["lead"]', "stages[1].roles", "izvod stages"),
        (None, "format", "format = 1"),
    ],
)
def test_a_bad_setting_names_its_key_and_the_remedy(tmp_path, text, key, remedy):
    (tmp_path / "izvod.toml").write_text(f"format = 1\n{text}" if text else 'format = "1"', encoding="utf-8")
    with pytest.raises(InputError) as caught:
        Project.open(tmp_path)
    assert all(part in str(caught.value) for part in ("izvod.toml", f"“{key}”", remedy))


@pytest.mark.parametrize(
    ("key", "value", "remedy"),
    [
        ("language", ["ru"], "one of"),
        ("scans", "no", "true or false"),
        ("email", 5, "in quotes"),
        ("base_url", "example.org", "https://"),
        ("licence", "", "rights"),
    ],
)
def test_a_bad_setting_of_the_site_names_its_key_and_the_remedy(key, value, remedy):
    with pytest.raises(InputError, match=rf"“site.{key}”.*{remedy}"):
        SiteSettings.read({key: value}, "izvod.toml")


def test_a_profiles_format_in_quotes_is_not_taken_for_a_newer_one(alone):
    alone.shared.mkdir()
    (alone.shared / "profile.toml").write_text('format = "1"')
    with pytest.raises(InputError, match=r"“format”.*format = 1"):
        alone.cards.effective("/")


def test_the_projects_title_is_on_the_collections_card(either):
    cards = either.cards
    assert cards.get("/") == Card.of(title="Пробное издание")
    either.tree.rename("/", "Речной альманах")
    assert either.title == cards.get("/").title == "Речной альманах"
    with either.transaction() as change:
        cards.set("/", cards.get("/").with_values("publisher", "Заря"), base=0)
    assert cards.get("/") == Card.of(title="Речной альманах", publisher="Заря")
    either.history.revert(change)
    assert cards.get("/") == Card.of(title="Речной альманах")
