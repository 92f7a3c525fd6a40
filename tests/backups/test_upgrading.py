import json
from datetime import timedelta

import flask_migrate
import pytest

from app.backups import folder
from app.cli.starting import as_it_is
from app.core.clock import now
from app.core.files import DRAFT
from tests.backups.sites import FIRST_BACKUP, members_of

STAMPS = "'2020-01-01 00:00:00.000000', '2020-01-01 00:00:00.000000'"


@pytest.fixture
def outdated(new_site, monkeypatch):
    site = new_site(on_sqlite=True)
    for name, value in site.environ.items():
        monkeypatch.setenv(name, value)
    with as_it_is():
        flask_migrate.upgrade(revision="0002")
    columns = "id, name, slug, locale, created_at, updated_at"
    site.sql(f"INSERT INTO organisations ({columns}) VALUES ('org', 'Riverside', 'riverside', 'en', {STAMPS})")
    return site


def test_an_upgrade_leaves_a_backup_that_restores_at_its_own_revision(outdated, new_site):
    (backups := outdated.data_dir / "backups").mkdir()
    for year in (2001, 2002, 2003):
        (backups / f"before-upgrade-{year}0101-000000-000000.zip").touch()
    (backups / "before-upgrade-1.zip").touch()  # The host's own.

    said = outdated.run("migrate")

    *older, kept = sorted(backups.iterdir())
    assert [path.stem.split("-")[2] for path in older] == ["1", "20020101", "20030101"]
    assert str(kept) in said
    assert json.loads(members_of(kept)["manifest.json"])["revision"] == "0002"
    assert outdated.run("migrate") == "The database is up to date.\n"
    (other := new_site("other")).run("restore", kept)
    assert other.sql("SELECT billing_status FROM organisations") == ["active"]
    assert other.rows()["organisations"] == outdated.rows()["organisations"]


def test_neither_a_backup_nor_an_upgrade_without_one_changes_the_database(outdated, tmp_path):
    outdated.run("backup", tmp_path / "backup.zip")
    (outdated.data_dir / "backups").write_text("In the way")

    assert "was not upgraded" in outdated.refusal("migrate")

    assert outdated.sql("SELECT version_num FROM alembic_version") == ["0002"]


def test_a_new_database_needs_no_backup(new_site, monkeypatch):
    monkeypatch.setattr(flask_migrate, "upgrade", lambda: print("Migrating."))
    assert new_site().run("migrate") == "Migrating.\nThe database is up to date.\n"


def test_a_database_from_a_newer_release_is_refused_and_a_backup_leads_back(filled):
    filled.sql("UPDATE alembic_version SET version_num = '9999'")
    filled.sql("CREATE TABLE novelties (id INTEGER, CONSTRAINT pk_novelties PRIMARY KEY (id))")
    filled.sql("CREATE TABLE the_hosts_own (id INTEGER PRIMARY KEY)")

    assert "from a newer Muster: it is at revision 9999" in filled.refusal("migrate")

    filled.run("restore", "--replace", FIRST_BACKUP)
    filled.run("migrate")
    assert {"novelties", "the_hosts_own"} & set(filled.tables()) == {"the_hosts_own"}
    [kept] = (filled.data_dir / "backups").iterdir()
    assert "tables/novelties.jsonl" in members_of(kept)


def test_musters_own_backups_expire_and_the_hosts_stay(app, configure, tmp_path, time_machine):
    configure(data_dir=tmp_path)
    (kept := folder.new_path(folder.BEFORE_RESTORE)).touch()
    (hosts := kept.with_name("before-upgrade-2.zip")).touch()
    (half := tmp_path / "uploads/answers" / f"{DRAFT}killed").parent.mkdir(parents=True)
    half.touch()
    (left := tmp_path / f"{DRAFT}killed" / "answers").mkdir(parents=True)

    time_machine.move_to(now() + timedelta(days=13))
    folder.expire()
    assert (kept.exists(), left.exists(), half.exists()) == (True, False, False)

    time_machine.shift(timedelta(days=2))
    folder.expire()
    assert list(kept.parent.iterdir()) == [hosts]
