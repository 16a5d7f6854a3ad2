"""Sending many rows or values at once. PostgreSQL would plan a statement for each row, and parse each value."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import ARRAY, ColumnElement, Connection, Table, TableClause, Update, func, literal
from sqlalchemy.exc import DBAPIError


def array(values: list[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
    """The values as one parameter."""
    return literal(values, ARRAY(like.type))


def copy_in(connection: Connection, table: TableClause, rows: Sequence[Mapping[str, Any]]) -> None:
    import psycopg

    quote, names = connection.dialect.identifier_preparer.quote, list(rows[0])
    statement = f"COPY {quote(table.name)} ({', '.join(map(quote, names))}) FROM STDIN"
    driver = connection.connection.driver_connection
    assert driver is not None
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row([row[name] for name in names])
    except psycopg.Error as error:
        # SQLAlchemy has no COPY, so it has not seen the failure.
        if driver.broken:
            connection.invalidate()
        raise DBAPIError.instance(statement, None, error, psycopg.Error) from error


def insert_plainly(connection: Connection, table: TableClause, rows: Sequence[Mapping[str, Any]]) -> None:
    """For SQLite, which takes the rows in less time than SQLAlchemy would spend on preparing them."""
    quote, names = connection.dialect.identifier_preparer.quote, list(rows[0])
    statement = f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, names))}) VALUES (?{', ?' * (len(names) - 1)})"
    connection.exec_driver_sql(statement, [tuple(map(row.__getitem__, names)) for row in rows])


def update_by_id(table: Table, rows: Mapping[int, Mapping[str, Any]]) -> Update:
    """One statement that gives each row its own values."""
    names = list(next(iter(rows.values())))
    columns = (array([row[name] for row in rows.values()], table.c[name]) for name in names)
    new = func.unnest(array(list(rows), table.c.id), *columns).table_valued("id", *names).render_derived()
    return table.update().where(table.c.id == new.c.id).values({name: new.c[name] for name in names})
