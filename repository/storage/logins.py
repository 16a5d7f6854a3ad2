"""The current user, and each person's database login, which is kept out of the shared project folder."""

import getpass
import json
import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

from izvod.core import InputError
from izvod.core.files import replacing
from izvod.core.folders import user_folder
from izvod.core.i18n import tr
from izvod.repository.storage import passwords


@dataclass(frozen=True)
class Login:
    address: str
    """The database's URL, with no user and no password; or an SQLite project's folder."""
    user: str = ""
    password: str = field(default="", repr=False)


def local_user() -> str:
    try:
        return os.environ.get("IZVOD_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "user"


def file_user(folder: Path) -> str:
    """Who is working on the SQLite project in `folder`."""
    kept = _remembered().get(str(folder.resolve()), {})
    return os.environ.get("IZVOD_USER") or kept.get("user") or local_user()


def parse_url(url: str) -> Login:
    """Split the user and the password off a PostgreSQL URL."""
    # The message leaves the URL out: it may hold a password.
    wrong = InputError(tr("The database's address is not understood. Write it as postgresql://LOGIN@HOST:PORT/NAME."))
    try:
        parts = urlsplit(url)
    except ValueError:
        raise wrong from None
    if parts.scheme.partition("+")[0] not in ("postgresql", "postgres") or "@" in parts.path or parts.fragment:
        raise wrong
    options = dict(parse_qsl(parts.query))
    user = options.pop("user", unquote(parts.username or ""))
    password = options.pop("password", unquote(parts.password or ""))
    query = f"?{urlencode(options, quote_via=quote)}" if options else ""
    address = f"postgresql://{parts.netloc.rpartition('@')[2]}{parts.path}{query}"

    import psycopg

    try:
        psycopg.conninfo.conninfo_to_dict(address)
    except psycopg.Error:
        raise wrong from None
    if "password" in query.lower():
        raise wrong
    return Login(address, user, password)


def complete(login: Login) -> Login:
    """Fill in what `login` lacks from the environment and from what was remembered."""
    kept = _remembered().get(login.address, {})
    user = login.user or os.environ.get("IZVOD_USER") or os.environ.get("PGUSER") or kept.get("user") or local_user()
    if login.password or kept.get("user") != user or "PGPASSWORD" in os.environ:
        return Login(login.address, user, login.password)
    password = passwords.fetch(login.address, user) if kept.get("keyring") else kept.get("password", "")
    return Login(login.address, user, password)


def team_login(url: str, user: str, password: str) -> Login:
    """The login for the database at `url`. A user or a password that is given comes before any other."""
    given = parse_url(url)
    return complete(Login(given.address, user or given.user, password or given.password))


def remember(login: Login) -> None:
    """Keep the login in a file that only this person can read. The password goes to the keyring, if there is one."""
    logins = _remembered()
    entry: dict[str, Any] = {"user": login.user, "password": login.password}
    if login.password and passwords.has_keyring():
        passwords.keep(login.address, login.user, login.password)
        entry |= {"password": "", "keyring": True}
    old, logins[login.address] = logins.get(login.address, {}), entry
    if old.get("keyring") and old != entry:
        passwords.forget(login.address, old["user"])
    # The new file takes the mode of the old one, which may have been copied from somewhere.
    with suppress(OSError):
        logins_file().chmod(0o600)
    with replacing(logins_file()) as scratch:
        scratch.touch(mode=0o600)
        scratch.write_text(json.dumps({"format": 1, "logins": logins}), encoding="utf-8")


def _remembered() -> dict[str, dict[str, Any]]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return dict(json.loads(logins_file().read_bytes())["logins"])
    return {}


def logins_file() -> Path:
    """Where this person's logins are remembered."""
    return user_folder("config") / "logins.json"
