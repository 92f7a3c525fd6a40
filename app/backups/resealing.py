"""Encrypting every stored secret with the current key. Its writes are short, so it can run beside a server."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Column, bindparam, column, select, table

from app.backups.errors import Refused
from app.core.crypto import can_open, decrypt, encrypt, sealed_columns
from app.core.db import PAUSE_SECONDS, db, discard_changes, writing

BATCH = 500
_ROUNDS = 10


@dataclass
class Resealed:
    count: int = 0
    unreadable: Counter[str] = field(default_factory=Counter)  # By column.


def reseal_all() -> Resealed:
    """It ends with a round that finds nothing to do, so a row that was locked or written meanwhile is not missed."""
    outcome = Resealed()
    for _round in range(_ROUNDS):
        outcome.unreadable.clear()
        is_done = True
        for sealed in sealed_columns():
            for ids in _under_old_keys(sealed, outcome.unreadable):
                outcome.count += _reseal(sealed, ids)
                is_done = False
                time.sleep(PAUSE_SECONDS)
        if is_done:
            return outcome
    raise Refused("Secrets under an old key keep appearing. Restart every server and worker with the new key first.")


def _under_old_keys(sealed: Column[Any], unreadable: Counter[str]) -> Iterator[list[str]]:
    key, last = sealed.table.c.id, ""
    filled = select(key, sealed).where(sealed != "").order_by(key).limit(BATCH)
    while batch := db.session.execute(filled.where(key > last)).all():
        discard_changes()
        stale = [(row_id, value) for row_id, value in batch if not can_open(value, with_old_keys=False)]
        ids = [row_id for row_id, value in stale if can_open(value)]
        if len(ids) < len(stale):
            unreadable[str(sealed)] += len(stale) - len(ids)
        if ids:
            yield ids
        last = batch[-1].id


def _reseal(sealed: Column[Any], ids: list[str]) -> int:
    bare = table(sealed.table.name, column("id"), column(sealed.name))  # So that `updated_at` stays.
    with writing():
        # Waiting for a row while holding others could deadlock with a request.
        free = select(bare).where(bare.c.id.in_(ids), bare.c[sealed.name] != "")
        found = db.session.execute(free.with_for_update(key_share=True, skip_locked=True))
        if changes := [{"row": row_id, sealed.name: encrypt(decrypt(value))} for row_id, value in found]:
            db.session.execute(bare.update().where(bare.c.id == bindparam("row")), changes)
    return len(changes)
