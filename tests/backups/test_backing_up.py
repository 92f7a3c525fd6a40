import errno
import json
import os
import signal
import stat
from io import BytesIO

import pytest

from app.backups import archive, making, uploads
from app.core.db import db
from app.core.files import DRAFT
from tests.backups.sites import members_of
from tests.support.world import PNG


@pytest.fixture
def file(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out" / "backup.zip"


def after(monkeypatch, owner, name, action, times=1):
    original, left = getattr(owner, name), iter(range(times))

    def wrapped(*arguments):
        result = original(*arguments)
        if next(left, None) is not None:
            action()
        return result

    monkeypatch.setattr(owner, name, wrapped)


@pytest.fixture
def new_logo(app, cast, festival):
    def upload():
        with app.app_context():
            return cast.admin.put(f"{festival.url}/logo", data={"file": (BytesIO(PNG), "logo.png")})["logo_url"]

    return upload


def logos_in(file):
    """Those that rows name, and those that are there."""
    members = members_of(file)
    column = json.loads(members["manifest.json"])["tables"]["events"]["columns"].index("logo_file")
    named = [json.loads(line)[column] for line in members["tables/events.jsonl"].splitlines()]
    return named, [name.removeprefix("uploads/logos/") for name in members if name.startswith("uploads/")]


def test_a_backup_is_private_and_has_every_table(filled, file):
    filled.sql("CREATE TABLE the_hosts_own (id INTEGER PRIMARY KEY)")
    (filled.data_dir / f"uploads/logos/{DRAFT}half").touch()

    assert f"from {filled.url} to" in filled.run("backup", file)

    assert not [name for name in members_of(file) if DRAFT in name]
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    counts = {name: each["rows"] for name, each in json.loads(members_of(file)["manifest.json"])["tables"].items()}
    assert counts == {name: len(rows) for name, rows in filled.rows().items()}
    assert set(counts) == set(db.metadata.tables)


def test_what_is_written_or_removed_during_a_backup_does_not_show(app, here, festival, new_logo, file, monkeypatch):
    first = new_logo().rpartition("/")[2]

    def go_on_working():
        new_logo()
        with app.app_context():
            festival.person("Latecomer")

    after(monkeypatch, archive.Writer, "add_keys", go_on_working)
    here.run("backup", file)

    assert f"logos/{first}" not in here.uploads()
    assert logos_in(file) == ([first], [first])
    assert (here.sql("SELECT first_name FROM persons"), members_of(file)["tables/persons.jsonl"]) == (
        ["Latecomer"],
        b"",
    )


def test_an_upload_that_comes_and_goes_as_the_backup_starts_leaves_no_row_without_its_file(
    here, new_logo, file, monkeypatch
):
    new_logo()
    after(monkeypatch, uploads.Held, "catch_up", new_logo)
    after(monkeypatch, making, "begin_snapshot", new_logo)

    here.run("backup", file)

    [latest] = here.sql("SELECT logo_file FROM events")
    assert logos_in(file) == ([latest], [latest])


def test_a_backup_ends_even_if_uploads_never_rest(here, new_logo, file, monkeypatch):
    monkeypatch.setattr(making, "_TRIES", 2)
    new_logo()
    after(monkeypatch, making, "begin_snapshot", new_logo, times=99)

    here.run("backup", file)

    [named], present = logos_in(file)
    assert named in present


def test_a_disk_without_links_will_do(filled, file, monkeypatch):
    def refuse(*_arguments):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr("pathlib.Path.hardlink_to", refuse)

    filled.run("backup", file)

    assert filled.uploads()
    assert {f"uploads/{name}": content for name, content in filled.uploads().items()}.items() <= members_of(
        file
    ).items()


def test_a_file_is_overwritten_only_when_asked_and_never_one_of_musters_own(filled, file):
    file.write_text("Yesterday's")

    assert "--overwrite" in filled.refusal("backup", file)
    assert file.read_text() == "Yesterday's"
    assert "is not a backup" in filled.refusal("backup", "--overwrite", filled.data_dir / "muster.db")
    assert "among the uploads" in filled.refusal("backup", filled.data_dir / "uploads/logos/backup.zip")
    assert "No such file or directory" in filled.refusal("backup", file.parent / "missing" / "backup.zip")

    filled.run("backup", "--overwrite", file)
    assert "is whole" in filled.run("restore", "--check", file)


def fill_the_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("mishap", "said"),
    [(fill_the_disk, "No space left on device"), (lambda: os.kill(os.getpid(), signal.SIGTERM), "Aborted")],
)
def test_a_backup_that_fails_leaves_nothing_and_spares_the_one_before(filled, file, monkeypatch, mishap, said):
    file.write_text("Yesterday's")
    after(monkeypatch, archive.Writer, "add_table", mishap)

    assert said in filled.refusal("backup", "--overwrite", file)

    assert [path.read_text() for path in file.parent.iterdir()] == ["Yesterday's"]
    assert not list(filled.data_dir.glob(".*"))


def test_a_backup_says_so_when_it_has_the_wrong_key_or_no_database(filled, new_site, file):
    assert "There is no Muster database" in new_site().refusal("backup", file)
    assert not file.exists()
    assert "does not open the stored secrets" in filled.refusal("backup", file, MUSTER_SECRET_KEY="another")
    earlier = file.read_bytes()
    assert "is as it was" in filled.refusal("backup", "--overwrite", file, MUSTER_SECRET_KEY="a third")
    assert file.read_bytes() == earlier
