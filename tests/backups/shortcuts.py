"""Building an empty schema and reflecting one take most of a command's time, and give the same result each time.

So each runs for real once for each schema and kind of database. Migrations that have rows to treat always do.
"""

from sqlalchemy import event

from app.core.revisions import revision_of

_DEFINITIONS = {
    "sqlite": "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL",
    "postgresql": """
        SELECT concat_ws(' ', relname, attname, atttypid, atthasdef) FROM pg_attribute
        JOIN pg_class ON oid = attrelid WHERE relnamespace = 'public'::regnamespace AND attnum > 0
        UNION ALL SELECT conname FROM pg_constraint WHERE connamespace = 'public'::regnamespace
    """,
}


def reflecting_once(tables_of):
    known = {}

    def remembered(connection):
        schema = frozenset(connection.exec_driver_sql(_DEFINITIONS[connection.dialect.name]).scalars())
        if schema not in known:
            known[schema] = tables_of(connection)
        return known[schema]

    return remembered


def building_once(migrate_within):
    known = {}

    def replayed(connection, revision):
        key = connection.dialect.name, revision
        if revision_of(connection):
            migrate_within(connection, revision)
        elif key in known:
            for statement, parameters in known[key]:
                connection.exec_driver_sql(statement, parameters)
        else:
            known[key] = _writes_of(connection, lambda: migrate_within(connection, revision))

    return replayed


def _writes_of(connection, action):
    writes = []

    def note(_connection, _cursor, statement, parameters, *_details):
        if not statement.lstrip().startswith(("SELECT", "PRAGMA")):
            writes.append((statement, parameters))

    event.listen(connection, "before_cursor_execute", note)
    action()
    event.remove(connection, "before_cursor_execute", note)
    return writes
