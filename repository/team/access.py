"""Looks up the project's people, and checks what the user may do."""

from collections.abc import Iterable

from sqlalchemy import func, select

from izvod.core import InputError, Refused
from izvod.core.i18n import tr
from izvod.core.phrasing import unknown_choice
from izvod.repository.errors import LoginNeeded, NotFound
from izvod.repository.model import ROLES, Person
from izvod.repository.storage.database import Database
from izvod.repository.storage.schema import people


def listed_people(db: Database) -> list[Person]:
    rows = db.rows(select(people).order_by(people.c.login))
    return [Person(row.login, row.name, frozenset(row.roles.split()), row.active) for row in rows]


def all_people(db: Database, user: str) -> list[Person]:
    return listed_people(db) or [Person(user, "", frozenset(ROLES), True)]


def find_person(db: Database, user: str, login: str) -> Person:
    for person in all_people(db, user):
        if person.login == login:
            return person
    raise NotFound(
        tr(
            "“{login}” is not among the project's people. Add them in Project › People, or with `izvod people`.",
            login=login,
        )
    )


def is_alone(db: Database) -> bool:
    return sum(person.active for person in listed_people(db)) <= 1


def is_lead(db: Database, user: str) -> bool:
    if db.is_team:
        return bool(db.value(select(func.izvod_is_lead())))
    return is_alone(db) or any(one.login == user and one.active and "lead" in one.roles for one in listed_people(db))


def may_sign_for_others(db: Database, user: str) -> bool:
    """Whether a signature that is carried over can stay. A team's server takes another's only from a lead."""
    return not db.is_team or is_lead(db, user)


def require_lead(db: Database, user: str) -> None:
    if is_lead(db, user):
        return
    message = tr("Only a lead can do this, and “{login}” is not one.", login=user)
    if all(person.login != user for person in listed_people(db)):
        message += " " + tr("If the project knows you by another login, give it: File › Join a team, or `izvod login`.")
    raise Refused(message)


def require_active(db: Database, user: str) -> None:
    """SQLite has no logins of its own to take away."""
    if db.value(select(people.c.login).where(people.c.login == user, ~people.c.active)):
        raise LoginNeeded(tr("“{login}” has been deactivated in this project. Ask the lead.", login=user))


def checked_roles(roles: Iterable[str]) -> frozenset[str]:
    chosen = frozenset(roles)
    if unknown := chosen.difference(ROLES):
        raise InputError(unknown_choice(min(unknown), ROLES))
    return chosen
