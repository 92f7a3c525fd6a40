import errno
import json
import stat
from zipfile import ZipInfo

import pytest
from sqlalchemy import select

from app.backups import archive, locks
from app.backups.making import make_backup
from app.backups.restoring import restore
from app.cli.starting import as_it_is
from app.core.clock import now
from app.core.crypto import digest
from app.core.db import db
from app.events.models import Event
from app.passes.models import Pass
from app.passes.passes import hash_of
from app.registrations.models import Registration
from tests.backups.sites import FIRST_BACKUP, members_of, packed, rewritten
from tests.support.gates import Gate


def opened_secrets(site, monkeypatch, **environ):
    for name, value in (site.environ | environ).items():
        monkeypatch.setenv(name, value)
    with as_it_is():
        passes = [hash_of(each.secret) == each.secret_hash for each in db.session.scalars(select(Pass))]
        links = [
            digest(each.manage_token) == each.manage_token_hash for each in db.session.scalars(select(Registration))
        ]
        return set(passes), set(links)


def test_a_backup_from_the_first_release_restores_whole(filled, monkeypatch):
    """That file is never made again."""
    members = members_of(FIRST_BACKUP)

    rows = filled.rows()
    for name, entry in json.loads(members["manifest.json"])["tables"].items():
        assert len(rows[name]) >= entry["rows"], name
    assert {f"uploads/{name}": content for name, content in filled.uploads().items()} == {
        name: content for name, content in members.items() if name.startswith("uploads/")
    }
    assert opened_secrets(filled, monkeypatch) == ({True}, {True})
    with as_it_is():
        event = db.session.scalars(select(Event).where(Event.logo_file.is_not(None))).one()
        assert (event.name, f"logos/{event.logo_file}" in filled.uploads()) == ("Riverside <b>&", True)


def test_there_and_back_again_changes_nothing_and_keeps_what_it_replaces(filled, new_site, tmp_path, time_machine):
    time_machine.move_to(now(), tick=False)
    other = new_site()
    filled.run("backup", tmp_path / "there.zip")
    other.run("restore", tmp_path / "there.zip")
    other.run("backup", tmp_path / "back.zip")
    expected = other.everything()
    original = filled.everything()
    assert expected[1:] == original[1:]
    assert {name for name, rows in original[0].items() if rows != expected[0][name]} == {"entrants"}
    filled.sql("UPDATE organisations SET name = 'Later'")
    (filled.data_dir / "uploads/logos/later.png").write_bytes(b"later")
    (filled.data_dir / "secret_key").write_text("later")

    assert "--replace" in filled.refusal("restore", tmp_path / "back.zip")
    said = filled.run("restore", "--replace", tmp_path / "back.zip")

    assert filled.everything() == expected
    [kept] = (filled.data_dir / "backups").iterdir()
    assert str(kept) in said
    members = members_of(kept)
    assert (members["uploads/logos/later.png"], members["secret_keys.json"]) == (b"later", b'["later"]')
    assert b"Later" in members["tables/organisations.jsonl"]


def test_a_key_in_the_environment_stays_and_the_backups_opens_the_secrets(new_site, monkeypatch):
    site = new_site()

    assert "is not the backup's key" in site.run("restore", FIRST_BACKUP, MUSTER_SECRET_KEY="mine")

    assert opened_secrets(site, monkeypatch, MUSTER_SECRET_KEY="mine") == ({True}, {True})
    assert list(site.keys()) == ["old_secret_keys"]


def test_a_row_without_its_parent_undoes_the_whole_restore(new_site, tmp_path):
    site, members = new_site(), members_of(FIRST_BACKUP)
    first = json.loads(members["tables/users.jsonl"].splitlines()[0])[0].encode()
    orphaning = {"tables/users.jsonl": members["tables/users.jsonl"].replace(first, b"0" * 26)}

    assert "row of" in site.refusal("restore", rewritten(tmp_path / "odd.zip", orphaning))

    assert (site.tables(), site.uploads()) == ([], {})


def test_a_restore_that_fails_at_its_last_step_changes_nothing(filled, monkeypatch):
    def fail(_connection):
        raise OSError(errno.ENOSPC, "No space left on device")

    filled.sql("UPDATE organisations SET name = 'Later'")
    next((filled.data_dir / "uploads/logos").iterdir()).rename(filled.data_dir / "uploads/logos/later.png")
    (filled.data_dir / "secret_key").write_text("later")
    before = filled.everything()
    monkeypatch.setattr("app.backups.restoring.start_over", fail)

    assert "No space left" in filled.refusal("restore", "--replace", FIRST_BACKUP)

    assert filled.everything() == before


def link_named(name):
    entry = ZipInfo(name)
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


def changed(path, members):
    return packed(
        path, {name: content for name, content in (members_of(FIRST_BACKUP) | members).items() if content is not None}
    )


ODD_FILES = {
    "cut short": lambda path: path.write_bytes(FIRST_BACKUP.read_bytes()[:-200]),
    "not a Muster backup (": lambda path: path.write_text("name,email\n"),
    "it lacks Muster's manifest": lambda path: packed(path, {"manifest.json": '{"name": "An extension"}'}),
    "does not match its checksum": lambda path: changed(path, {"tables/users.jsonl": b""}),
    "'tables/users.jsonl' is missing": lambda path: changed(path, {"tables/users.jsonl": None}),
    "does not belong in it": lambda path: changed(path, {"uploads/more": b"1"}),
    "is a link": lambda path: changed(path, {link_named("uploads/link"): b"elsewhere"}),
    "'uploads/../secret_key' would lie outside": lambda path: rewritten(path, {"uploads/../secret_key": b"1"}),
    "'uploads//absolute' would lie outside": lambda path: rewritten(path, {"uploads//absolute": b"1"}),
    "has 0 rows instead of": lambda path: rewritten(path, {"tables/users.jsonl": b""}),
    "cannot be read": lambda path: rewritten(path, {"secret_keys.json": b"[]"}),
    "newer Muster (format 2)": lambda path: rewritten(path, {}, muster_backup=2, tables="in another way"),
    "newer Muster (revision 9999)": lambda path: rewritten(path, {}, revision="9999"),
}


@pytest.mark.parametrize("said", ODD_FILES)
def test_an_odd_file_is_refused_before_anything_is_touched(filled, tmp_path, said):
    ODD_FILES[said](tmp_path / "odd.zip")
    before = (filled.data_dir / "muster.db").read_bytes(), filled.uploads(), filled.keys()

    assert said in filled.refusal("restore", "--replace", tmp_path / "odd.zip")

    assert ((filled.data_dir / "muster.db").read_bytes(), filled.uploads(), filled.keys()) == before
    assert not (filled.data_dir / "backups").exists()


def test_a_backup_that_was_unpacked_and_packed_again_is_still_good(filled, tmp_path):
    assert "is whole" in filled.run("restore", "--check", changed(tmp_path / "again.zip", {"tables/": b""}))


def test_a_damaged_database_and_another_programs_are_left_alone(filled, new_site):
    (filled.data_dir / "muster.db").write_bytes(b"rubbish" * 1000)
    assert "move it away" in filled.refusal("restore", "--replace", FIRST_BACKUP)

    other = new_site()
    other.data_dir.mkdir()
    other.sql("CREATE TABLE events (id INTEGER)")
    assert "another program" in other.refusal("restore", FIRST_BACKUP)


def test_a_running_server_keeps_out_whatever_needs_the_installation_alone(filled, tmp_path):
    with locks.share(filled.data_dir):
        for command in (["restore", "--replace", FIRST_BACKUP], ["rotate-key"], ["copy-database", "postgresql://"]):
            assert "Muster is running" in filled.refusal(*command)
        filled.run("backup", tmp_path / "live.zip")
    with locks.have_alone(filled.data_dir):
        assert "Wait for it to end" in filled.refusal("migrate")


@pytest.mark.usefixtures("_needs_postgresql")
def test_a_server_on_another_machine_is_noticed(new_site):
    site = new_site()
    with site.connected():
        assert "other connections" in site.refusal("restore", FIRST_BACKUP)


def test_a_scanner_that_is_ahead_of_the_backup_gets_everyone_again(cast, festival, here, tmp_path):
    def rename(person, name):
        cast.admin.put(festival.person_url(person), {"last_name": name})

    noor, sam, gate = festival.person("Noor"), festival.person("Sam"), Gate(festival)
    gate.download()
    make_backup(tmp_path / "backup.zip")
    rename(noor, "Lost")
    ahead, last_asked = gate.download()["checkpoint"], now()
    db.session.remove()

    with archive.reader(tmp_path / "backup.zip") as backup:
        restore(backup, print, replace=True, ignore_connections=True)
    db.engine.dispose()
    assert here.sql("SELECT count(*) FROM entrants WHERE changed_at > :since", since=last_asked) == [2]
    rename(sam, "Kept")  # This takes the version that the scanner thinks it has.

    names = {each["id"]: each["full_name"] for each in gate.download(ahead)["persons"]}
    assert names == {noor["id"]: noor["full_name"], sam["id"]: "Sam Kept"}
