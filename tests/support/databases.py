import os
import secrets
from contextlib import contextmanager
from datetime import timedelta
from unittest.mock import patch

from sqlalchemy import create_engine, event, make_url, text

from app.core.db import db


@contextmanager
def fresh_database():
    """The DATABASE_URL of a new, empty database. Empty means SQLite in the data directory."""
    server_url = os.environ.get("TEST_DATABASE_URL")
    if not server_url:
        yield ""
        return
    name = f"muster_test_{secrets.token_hex(6)}"
    server = create_engine(server_url, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.execute(text(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0"))
        try:
            yield make_url(server_url).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))
    server.dispose()


@contextmanager
def counted_queries():
    statements = []

    def note(_connection, _cursor, statement, *_rest):
        statements.append(statement)

    event.listen(db.engine, "before_cursor_execute", note)
    try:
        # Now and then a request also stamps its login, which would land in a count by chance.
        with patch("app.accounts.logins.STAMP_EVERY", timedelta.max):
            yield statements
    finally:
        event.remove(db.engine, "before_cursor_execute", note)
