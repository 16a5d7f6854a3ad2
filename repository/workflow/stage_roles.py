"""The roles that may bring a work to each stage. They are kept in the database, where only a lead can change them."""

import json

from sqlalchemy import select

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository.model import ROLE_LABELS
from izvod.repository.settings import ProjectSettings, numbered_stage
from izvod.repository.storage.database import Database
from izvod.repository.storage.schema import records
from izvod.repository.team.access import is_alone, listed_people

STAGE_ROLES = "stage-roles"
"""The kind of the records. The key of each is a stage's number."""


def stage_roles(db: Database) -> dict[int, frozenset[str]]:
    stored = db.mapping(select(records.c.key, records.c.value).where(records.c.kind == STAGE_ROLES))
    return {int(number): frozenset(json.loads(roles)) for number, roles in stored.items()}


def role_names(roles: frozenset[str]) -> str:
    return ", ".join(tr(label) for role, label in ROLE_LABELS.items() if role in roles)


def role_obstacle(db: Database, user: str, settings: ProjectSettings, start: int, end: int) -> str:
    """Why the user may not bring a work from one stage to a later one, or "" if they may.

    The last stage on the way that names roles decides, so that nobody can start a work beyond it.
    """
    rules = stage_roles(db) if end > max(start, 1) else {}
    decisive = max((number for number in rules if start < number <= end), default=0)
    if not decisive or is_alone(db):
        return ""
    if any(person.login == user and person.roles & rules[decisive] for person in listed_people(db)):
        return ""
    return tr(
        "Only these roles may bring a work to the stage “{stage}”: {roles}. “{login}” has none of them.",
        stage=numbered_stage(settings, decisive).label,
        roles=role_names(rules[decisive]),
        login=user,
    )


def require_starting_stage(db: Database, user: str, settings: ProjectSettings, number: int) -> int:
    """`number`, if there is such a stage and the user may start a work at it."""
    if obstacle := role_obstacle(db, user, settings, 0, numbered_stage(settings, number).number):
        raise Refused(f"{obstacle} {tr('Choose an earlier stage.')}")
    return number
