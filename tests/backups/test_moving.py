import pytest
from sqlalchemy import func, select

from app.core.db import db

pytestmark = pytest.mark.usefixtures("_needs_postgresql")


def test_every_row_arrives_as_it_was(filled, new_site):
    target = new_site()
    parent = filled.sql("SELECT parent_event_id FROM events WHERE parent_event_id IS NOT NULL")[0]
    filled.sql("UPDATE events SET rowid = 1000, max_hours_per_person = 0.1 + 0.2 WHERE id = :id", id=parent)
    odd_json = ["null", "0.30000000000000004", "7", '"7"', "true", '"a\\u0000b"', '{"z": "Zoë 🎪", "a": []}']
    entries = filled.sql("SELECT id FROM activity_log")[: len(odd_json)]
    for row, value in zip(entries, odd_json, strict=True):
        filled.sql("UPDATE activity_log SET properties = :value WHERE id = :id", id=row, value=value)
    filled.sql("UPDATE shifts SET talk_as_imported = CASE WHEN rowid % 2 THEN 'null' END")
    filled.sql("UPDATE locations SET address = :text", text="Quay\0 1")
    before = filled.rows()

    said = filled.run("copy-database", f"{target.url}?options=-ctimezone%3DAsia/Tokyo")

    assert filled.rows() == before
    assert sum(map(bool, before.values())) > 55
    assert "U+FFFD in locations.address" in said
    filled.sql("UPDATE locations SET address = :text", text="Quay\N{REPLACEMENT CHARACTER} 1")
    assert target.rows() == filled.rows()
    with target.connected() as connection:
        for table in db.metadata.sorted_tables:
            if (counter := table.autoincrement_column) is not None:
                following = func.nextval(func.pg_get_serial_sequence(table.name, counter.name))
                assert connection.scalar(select(following)) == (connection.scalar(func.max(counter)) or 0) + 1
    keys = "SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f' ORDER BY 1"
    (migrated := new_site("migrated")).run("migrate")
    assert target.sql(keys) == migrated.sql(keys)
    assert "has data" in filled.refusal("copy-database", target.url)


def test_a_value_that_postgresql_cannot_hold_leaves_the_target_empty(filled, new_site):
    target = new_site()
    filled.sql("UPDATE events SET handover_minutes = 1 << 40")

    assert "a row of events" in filled.refusal("copy-database", MUSTER_TARGET_DATABASE_URL=target.url)

    assert target.tables() == []


def test_a_wrong_source_or_target_is_explained(filled, new_site):
    for url in ("muster.db", "sqlite:///other.db", "postgresql://user:pass/word@host:port/name"):
        assert "must look like" in filled.refusal("copy-database", url)
    site = new_site()
    assert "PostgreSQL already" in site.refusal("copy-database", site.url)
    assert "does not exist" in filled.refusal("copy-database", f"{site.url}_missing")
