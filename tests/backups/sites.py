"""Installations on which the commands run in this process."""

import hashlib
import json
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

from click.testing import CliRunner
from sqlalchemy import JSON, NullPool, create_engine, inspect, select, text

from app.cli import main
from app.core.db import db

FIRST_BACKUP = Path(__file__).with_name("fixtures") / "format-1-revision-0013.zip"


class Site:
    def __init__(self, data_dir, database_url):
        self.data_dir, self.url = data_dir, database_url or f"sqlite:///{data_dir}/muster.db"
        self.environ = {"MUSTER_DATA_DIR": str(data_dir), "DATABASE_URL": self.url}
        self.environ |= {"MUSTER_SECRET_KEY": "", "MUSTER_OLD_SECRET_KEYS": ""}

    def run(self, *arguments, expect=0, **environ):
        result = CliRunner().invoke(main, list(map(str, arguments)), env=self.environ | environ, catch_exceptions=False)
        assert result.exit_code == expect, result.output
        return result.output

    def refusal(self, *arguments, **environ):
        return self.run(*arguments, expect=1, **environ)

    @contextmanager
    def connected(self):
        with create_engine(self.url, poolclass=NullPool).begin() as connection:
            yield connection

    def sql(self, statement, **values):
        with self.connected() as connection:
            result = connection.execute(text(statement), values)
            return result.scalars().all() if result.returns_rows else None

    def tables(self):
        with self.connected() as connection:
            return inspect(connection).get_table_names()

    def rows(self):
        """As the models read them, which owes nothing to the code that backs them up."""

        def query(table):
            nulls = (column.is_(None) for column in table.c if isinstance(column.type, JSON))
            return select(table, *nulls).order_by(*table.primary_key)

        with self.connected() as connection:
            tables = db.metadata.tables.values()
            return {each.name: {repr(tuple(row)) for row in connection.execute(query(each))} for each in tables}

    def uploads(self):
        root = self.data_dir / "uploads"
        return {str(path.relative_to(root)): path.read_bytes() for path in root.rglob("*") if path.is_file()}

    def keys(self):
        return {path.name: path.read_text() for path in self.data_dir.glob("*secret_key*")}

    def everything(self):
        return self.rows(), self.uploads(), self.keys()


def members_of(path):
    with ZipFile(path) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def packed(path, members):
    with ZipFile(path, "w") as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return path


def rewritten(path, changed, **about):
    """The first backup with other contents, and checksums that fit them."""
    members = members_of(FIRST_BACKUP) | changed
    manifest = json.loads(members.pop("manifest.json")) | about
    manifest["sha256"] = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
    return packed(path, members | {"manifest.json": json.dumps(manifest)})
