import json

import keyring
import pytest
from keyring.backend import KeyringBackend
from keyring.errors import KeyringLocked

from izvod.core import ComputerError
from izvod.repository.storage.logins import Login, complete, logins_file, remember

ADDRESS = "postgresql://127.0.0.1/almanac"


class MemoryKeyring(KeyringBackend):
    priority = 1

    def __init__(self):
        self.kept, self.locked = {}, False

    def _open(self):
        if self.locked:
            raise KeyringLocked("it is locked")
        return self.kept

    def get_password(self, service, username):
        return self._open().get((service, username))

    def set_password(self, service, username, password):
        self._open()[service, username] = password

    def delete_password(self, service, username):
        del self._open()[service, username]


@pytest.fixture
def ring():
    before = keyring.get_keyring()
    keyring.set_keyring(MemoryKeyring())
    yield keyring.get_keyring()
    keyring.set_keyring(before)


def test_a_password_goes_to_the_keyring_and_not_to_the_file(ring):
    remember(Login(ADDRESS, "anna", "тайна-secret"))
    assert "secret" not in logins_file().read_text("utf-8")
    assert complete(Login(ADDRESS)) == Login(ADDRESS, "anna", "тайна-secret")
    assert complete(Login(ADDRESS, "boris")).password == ""
    remember(Login(ADDRESS, "boris", "his"))
    assert list(ring.kept.values()) == ["his"]


def test_without_a_keyring_the_file_keeps_it():
    remember(Login(ADDRESS, "anna", "secret"))
    assert complete(Login(ADDRESS)).password == "secret"


def test_a_password_of_the_first_release_works_and_leaves_the_file_at_the_next_login(ring):
    logins_file().parent.mkdir(parents=True, exist_ok=True)
    logins_file().write_text(json.dumps({"format": 1, "logins": {ADDRESS: {"user": "anna", "password": "secret"}}}))
    login = complete(Login(ADDRESS))
    assert login.password == "secret"
    remember(login)
    assert "secret" not in logins_file().read_text("utf-8") and complete(Login(ADDRESS)) == login


def test_a_locked_keyring_never_sends_a_password_to_the_file(ring):
    remember(Login(ADDRESS, "anna", "secret"))
    ring.locked = True
    assert complete(Login(ADDRESS)) == Login(ADDRESS, "anna", "")
    with pytest.raises(ComputerError, match="Unlock it"):
        remember(Login(ADDRESS, "anna", "new-secret"))
    assert "secret" not in logins_file().read_text("utf-8")
