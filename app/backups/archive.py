"""The backup file, which is a ZIP. docs/backups.md describes it; every later release must read what this one writes."""

import hashlib
import json
import stat
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Annotated
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from app.backups.errors import Refused
from app.backups.rows import Row, Rows
from app.core.clock import now

FORMAT = 1
MANIFEST, KEYS, UPLOADS = "manifest.json", "secret_keys.json", "uploads/"
_LARGEST_MANIFEST = 256 * 2**20
_KEY_LIST: TypeAdapter[list[str]] = TypeAdapter(
    Annotated[list[Annotated[str, Field(min_length=1)]], Field(min_length=1)]
)
_ROW: TypeAdapter[Row] = TypeAdapter(list[str | bool | int | float | None])


class _Heading(BaseModel):
    """All that a manifest of any format is sure to have."""

    muster_backup: int


class TableEntry(BaseModel):
    columns: list[str]
    rows: int


class Manifest(_Heading):
    revision: str
    made_at: datetime
    database: str
    has_uploads: bool
    tables: dict[str, TableEntry] = {}
    sha256: dict[str, str] = {}

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())

    @property
    def uploads(self) -> list[str]:
        return [name.removeprefix(UPLOADS) for name in self.sha256 if name.startswith(UPLOADS)]


def is_plain_path(name: str) -> bool:
    """It stays inside its folder on any system."""
    return name.isprintable() and "\\" not in name and not {"", ".", ".."} & set(name.split("/"))


def pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, 2**20), b"")


def _member_of(table: str) -> str:
    return f"tables/{table}.jsonl"


class Writer:
    def __init__(self, zipped: ZipFile, manifest: Manifest) -> None:
        self._zipped, self.manifest = zipped, manifest

    def add_keys(self, keys: Iterable[str]) -> None:
        self._add(KEYS, [json.dumps(list(keys)).encode()])

    def add_table(self, content: Rows) -> None:
        entry = self.manifest.tables[content.table] = TableEntry(columns=content.columns, rows=0)

        def lines() -> Iterator[bytes]:
            encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
            for row in content.values:
                entry.rows += 1
                yield f"{encode(row)}\n".encode()

        self._add(_member_of(content.table), lines())

    def add_upload(self, name: str, path: Path) -> None:
        with path.open("rb") as file:
            self._add(UPLOADS + name, pieces_of(file), ZIP_STORED)  # Photos and PDFs are compressed already.

    def _add(self, name: str, pieces: Iterable[bytes], compression: int = ZIP_DEFLATED) -> None:
        checksum = hashlib.sha256()
        with self._zipped.open(_entry(name, compression), "w", force_zip64=True) as member:
            for piece in pieces:
                checksum.update(piece)
                member.write(piece)
        self.manifest.sha256[name] = checksum.hexdigest()


@contextmanager
def writer(file: IO[bytes], *, revision: str, database: str, has_uploads: bool) -> Iterator[Writer]:
    about = Manifest(muster_backup=FORMAT, revision=revision, made_at=now(), database=database, has_uploads=has_uploads)
    with ZipFile(file, "w") as zipped:
        yield Writer(zipped, about)
        zipped.writestr(_entry(MANIFEST, ZIP_DEFLATED), about.model_dump_json(indent=1))


def _entry(name: str, compression: int) -> ZipInfo:
    entry = ZipInfo(name, now().timetuple()[:6])
    entry.compress_type, entry.external_attr = compression, (stat.S_IFREG | 0o600) << 16
    return entry


class Reader:
    """One exists only for a file that has passed every check."""

    def __init__(self, zipped: ZipFile, path: Path) -> None:
        self._zipped, self._path = zipped, path
        self.manifest = self._read_manifest()
        self._check_names()
        self._check_contents()
        self.keys = _KEY_LIST.validate_json(zipped.read(KEYS))

    def tables(self) -> Iterator[Rows]:
        for name, entry in self.manifest.tables.items():
            yield Rows(name, entry.columns, self._rows_of(name))

    def open_upload(self, name: str) -> IO[bytes]:
        return self._zipped.open(UPLOADS + name)

    def _rows_of(self, table: str) -> Iterator[Row]:
        with self._zipped.open(_member_of(table)) as member:
            for number, line in enumerate(member, 1):
                try:
                    row = _ROW.validate_json(line, strict=True)
                except ValidationError:
                    row = []
                if len(row) != len(self.manifest.tables[table].columns):
                    raise self._damaged(f"line {number} of {_member_of(table)} is not a row of that table")
                yield row

    def _read_manifest(self) -> Manifest:
        try:
            with self._zipped.open(MANIFEST) as member:
                text = member.read(_LARGEST_MANIFEST)
            version = _Heading.model_validate_json(text).muster_backup
        except (KeyError, ValidationError):
            raise Refused(f"{self._path} is not a Muster backup: it lacks Muster's {MANIFEST}.") from None
        if version > FORMAT:
            raise Refused(f"{self._path} is from a newer Muster (format {version}). Upgrade Muster first.")
        return Manifest.model_validate_json(text)

    def _check_names(self) -> None:
        expected = {KEYS, *map(_member_of, self.manifest.tables), *(UPLOADS + name for name in self.manifest.uploads)}
        expected.add(MANIFEST)
        for entry in self._zipped.infolist():
            name = entry.filename
            if not is_plain_path(name.removesuffix("/")):
                raise self._damaged(f"{name!r} would lie outside the data directory")
            if entry.is_dir():  # Another program adds these when it packs a backup again.
                continue
            if stat.S_IFMT(entry.external_attr >> 16) not in (0, stat.S_IFREG):
                raise self._damaged(f"{name!r} is a link or a special file")
            if name not in expected:
                raise self._damaged(f"{name!r} does not belong in it, or is there twice")
            expected.remove(name)
        if expected:
            raise self._damaged(f"{min(expected)!r} is missing")

    def _check_contents(self) -> None:
        counts = {_member_of(name): entry.rows for name, entry in self.manifest.tables.items()}
        for name in {KEYS, *counts, *self.manifest.sha256}:
            checksum, lines = hashlib.sha256(), 0
            with self._zipped.open(name) as member:
                for piece in pieces_of(member):
                    checksum.update(piece)
                    lines += piece.count(b"\n")
            if checksum.hexdigest() != self.manifest.sha256.get(name):
                raise self._damaged(f"{name!r} does not match its checksum")
            if counts.get(name, lines) != lines:
                raise self._damaged(f"{name!r} has {lines} rows instead of {counts[name]}")

    def _damaged(self, how: str) -> Refused:
        return Refused(f"{self._path} is damaged or was changed: {how}.")


@contextmanager
def reader(path: Path) -> Iterator[Reader]:
    with path.open("rb") as file:
        try:
            opened = Reader(ZipFile(file), path)
        except ValidationError:  # Its text could quote a key.
            raise Refused(f"{path} is damaged or was changed: its {MANIFEST} or {KEYS} cannot be read.") from None
        # zipfile has no one error: a wrong offset, a password and an unknown method each raise another.
        except (BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError) as error:
            raise Refused(f"{path} is cut short, damaged or not a Muster backup ({error}).") from None
        yield opened
