"""The schema as a database has it, which may be older or newer than the models."""

from sqlalchemy import Connection, MetaData, Table, inspect, literal, select, table

from app.core.db import db
from app.core.revisions import migration_scripts


def tables_of(connection: Connection) -> dict[str, Table]:
    """Muster's own. Those of another release are known by how their primary key is named."""
    found = MetaData()
    found.reflect(connection)
    return {
        name: each
        for name, each in sorted(found.tables.items())
        if name in db.metadata.tables or each.primary_key.name == f"pk_{name}"
    }


def has_data(connection: Connection) -> bool:
    """A server that was only started has made jobs and a link. All else belongs to a user or an organisation."""
    owners = filter(inspect(connection).has_table, ("users", "organisations"))
    return any(connection.scalar(select(literal(1)).select_from(table(name)).limit(1)) for name in owners)


def migrate_within(connection: Connection, revision: str) -> None:
    """Unlike `flask_migrate.upgrade`, this stays in the caller's transaction, on any database."""
    from alembic.operations import Operations
    from alembic.runtime.migration import MigrationContext, MigrationStep, RevisionStep

    scripts = migration_scripts()

    def steps(current: tuple[str, ...], _context: MigrationContext) -> list[RevisionStep]:
        pending = scripts.iterate_revisions(revision, current or "base")
        return [MigrationStep.upgrade_from_script(scripts.revision_map, script) for script in pending][::-1]

    options = {"fn": steps, "script": scripts, "target_metadata": db.metadata}
    context = MigrationContext.configure(connection, opts=options)
    with Operations.context(context):
        context.run_migrations()
