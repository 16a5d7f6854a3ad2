"""Triggers that maintain `tallies`: the counts of live works by book, stage, assignee and due date.

The database counts, so that no way of changing a work can forget to. Tallies of no book have 0, and of no date "".
"""

from izvod.repository.storage.plpgsql import function

_GROUP = "book_id, stage, assignee, due"
_ADDING = f"INSERT INTO tallies ({_GROUP}, works)"
_OR_ADD = f"ON CONFLICT ({_GROUP}) DO UPDATE SET works = tallies.works + excluded.works"
_WATCHED = ("tree_id", "withdrawn", "kind", "book_id", "stage", "assignee", "due")


def _group(row: str) -> str:
    return f"coalesce({row}.book_id, 0), {row}.stage, {row}.assignee, coalesce({row}.due, '')"


def _counted(row: str, step: int, source: str = "") -> str:
    """Selects the group of `row` and `step`, if it is a live work of the main tree."""
    live = f"{row}.tree_id = 1 AND {row}.withdrawn IS NULL AND {row}.kind = 'work'"
    return f"SELECT {_group(row)}, {step} {source} WHERE {live}"


def _watched(row: str) -> str:
    return ", ".join(f"{row}.{name}" for name in _WATCHED)


SQLITE = (
    f"CREATE TRIGGER tally_new AFTER INSERT ON nodes BEGIN {_ADDING} {_counted('NEW', 1)} {_OR_ADD}; END",
    f"CREATE TRIGGER tally_changed AFTER UPDATE OF {', '.join(_WATCHED)} ON nodes "
    f"WHEN ({_watched('OLD')}) IS NOT ({_watched('NEW')}) BEGIN "
    f"{_ADDING} {_counted('NEW', 1)} {_OR_ADD}; {_ADDING} {_counted('OLD', -1)} {_OR_ADD}; "
    f"DELETE FROM tallies WHERE ({_GROUP}) = ({_group('OLD')}) AND works = 0; END",
)


def _once_a_statement(name: str, event: str, steps: dict[str, int]) -> tuple[str, str]:
    """Row by row, a change of 50,000 works would leave as many versions of one tally to be walked through."""
    rows = " UNION ALL ".join(_counted(f"{age}_rows", step, f"FROM {age}_rows") for age, step in steps.items())
    adding = (
        f"{_ADDING} SELECT {_GROUP}, sum(step) FROM ({rows}) AS steps ({_GROUP}, step) "
        f"GROUP BY {_GROUP} HAVING sum(step) <> 0 {_OR_ADD};"
    )
    tidying = "IF FOUND THEN DELETE FROM tallies WHERE works = 0; END IF;" if "old" in steps else ""
    return (
        function(f"izvod_{name}", "trigger", f"{adding} {tidying} RETURN NULL;"),
        f"CREATE TRIGGER {name} AFTER {event} ON nodes REFERENCING "
        f"{' '.join(f'{age} TABLE AS {age}_rows' for age in steps)} EXECUTE FUNCTION izvod_{name}()",
    )


POSTGRESQL = (
    *_once_a_statement("tally_new", "INSERT", {"new": 1}),
    *_once_a_statement("tally_changed", "UPDATE", {"new": 1, "old": -1}),
)
