"""The people of a project and their roles. Nobody is ever deleted."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select, text

from izvod.core import InputError, Refused
from izvod.core.i18n import tr
from izvod.repository.model import ROLES, Person
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.database import Database
from izvod.repository.storage.logins import Login, remember
from izvod.repository.storage.schema import nodes, people, queue
from izvod.repository.team.access import (
    all_people,
    checked_roles,
    find_person,
    is_alone,
    is_lead,
    listed_people,
    require_lead,
)
from izvod.repository.workflow.assignments import Assignments

_LONGEST_LOGIN = 63
# From PostgreSQL 16, CREATEROLE changes only logins on which one has ADMIN OPTION, as their maker does.
_MAY_SET_PASSWORD = """
SELECT me.rolsuper OR me.rolcreaterole AND (
    other.oid IS NULL OR current_setting('server_version_num')::int < 160000
    OR pg_has_role(other.oid, 'MEMBER WITH ADMIN OPTION'))
FROM pg_roles me LEFT JOIN pg_roles other ON other.rolname = :login WHERE me.rolname = current_user
"""


def keep_login(db: Database, folder: Path, login: str) -> None:
    """Stay `login` in the SQLite project in `folder`. Under their system's user name a lead would be a stranger."""
    active = db.column(select(people.c.login).where(people.c.active))
    if login in active or not active:
        remember(Login(str(folder.resolve()), login))


@dataclass(eq=False)
class People(ProjectPart):
    """The project's people and their roles."""

    _assignments: Assignments

    def all(self) -> list[Person]:
        """Until someone is added, the project is one person's: whoever opens it has every role."""
        return all_people(self._db, self._user)

    def get(self, login: str) -> Person:
        """The person with this login, or `NotFound`."""
        return find_person(self._db, self._user, login)

    def is_alone(self) -> bool:
        """Whether the project has no more than one active person."""
        return is_alone(self._db)

    def is_lead(self) -> bool:
        """Whether whoever opened the project may do what only a lead can."""
        return is_lead(self._db, self._user)

    def add(self, login: str, *, name: str = "", roles: Iterable[str] = (), password: str = "") -> Person:
        """In a team, `login` is a database login; a `password` makes a missing one."""
        if login in ("public", "none") or login.startswith("pg_"):
            raise InputError(tr("PostgreSQL keeps the name “{login}” for itself. Choose another login.", login=login))
        if not login.isprintable() or login != login.strip() or not 0 < len(login.encode()) <= _LONGEST_LOGIN:
            raise InputError(tr("“{login}” cannot be a login. Use a short name on one line.", login=login[:80]))
        with self._db.writing():
            require_lead(self._db, self._user)
            if any(person.login == login for person in listed_people(self._db)):
                raise Refused(tr("“{login}” is already among the project's people.", login=login))
            if login != self._user:
                self._list_founder()
            if self._db.is_team:
                # Logins are the whole server's, and this one may be in use in another project.
                if password and self._has_login(login):
                    raise Refused(
                        tr(
                            "The server already has the login “{login}”, with a password of its own. "
                            "Add the person without a password.",
                            login=login,
                        )
                    )
                self._provide_login(login, password)
            return self._store(Person(login, name, checked_roles(roles), True), new=True)

    def update(
        self,
        login: str,
        *,
        name: str | None = None,
        roles: Iterable[str] | None = None,
        active: bool | None = None,
        password: str = "",
    ) -> Person:
        """Deactivating takes away a person's access, and their holds and places in queues."""
        with self._db.writing():
            require_lead(self._db, self._user)
            self._list_founder()
            old = self.get(login)
            new = Person(
                login,
                old.name if name is None else name,
                old.roles if roles is None else checked_roles(roles),
                old.active if active is None else active,
            )
            if self._db.is_team and password:
                self._provide_login(login, password)
            if not new.active:
                self._db.run(queue.delete().where(queue.c.login == login))
                for work_id in self._db.column(select(nodes.c.id).where(nodes.c.holder == login)):
                    self._assignments.release(work_id)
            return self._store(new, new=False)

    def _list_founder(self) -> None:
        if not listed_people(self._db):
            self._store(self.all()[0], new=True)

    def _store(self, person: Person, new: bool) -> Person:
        others = [one for one in listed_people(self._db) if one.login != person.login]
        if not any(one.active and "lead" in one.roles for one in (person, *others)):
            raise Refused(tr("The project needs an active lead. Give someone that role first."))
        roles = " ".join(role for role in ROLES if role in person.roles)
        # Logged first: leads who deactivate themselves can write nothing afterwards.
        self._log("person", LogNote(None, f"{person.login} ({person.name}): {roles if person.active else '—'}"))
        statement = people.insert() if new else people.update().where(people.c.login == person.login)
        self._db.run(statement.values(login=person.login, name=person.name, roles=roles, active=person.active))
        return person

    def _has_login(self, login: str) -> bool:
        return bool(self._db.value(text("SELECT 1 FROM pg_roles WHERE rolname = :login").bindparams(login=login)))

    def _provide_login(self, login: str, password: str) -> None:
        from psycopg import sql

        known = self._has_login(login)
        if not known and not password:
            raise InputError(tr("The database has no login “{login}”. Give a password to make one.", login=login))
        if password:
            self._require_right_to_set_password(login)
            with self._db.connection() as connection:
                driver = connection.connection.driver_connection
                assert driver is not None
                # Hashed here, so that the password cannot reach the server's log.
                hashed = driver.pgconn.encrypt_password(password.encode(), login.encode(), b"scram-sha-256").decode()
                command = sql.SQL("ALTER ROLE {} PASSWORD {}" if known else "CREATE ROLE {} LOGIN PASSWORD {}")
                self._db.script(command.format(sql.Identifier(login), hashed).as_string(driver))

    def _require_right_to_set_password(self, login: str) -> None:
        if login == self._user or self._db.value(text(_MAY_SET_PASSWORD).bindparams(login=login)):
            return
        raise Refused(
            tr(
                "The server does not let you set the password of “{login}”. Ask the lead who made that login, or the "
                "server's administrator, who can give you CREATEROLE and, from PostgreSQL 16, ADMIN OPTION on it.",
                login=login,
            )
        )
