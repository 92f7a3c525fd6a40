"""The checks that call nothing but the installation's own database, Redis and disk. None of them changes data."""

import shutil
import tempfile
from pathlib import Path

from sqlalchemy import select

from app.core.actor import Actor
from app.core.crypto import can_open, sealed_columns
from app.core.db import db
from app.core.redacting import scrubbed
from app.core.revisions import known_revisions, revision_of
from app.core.settings import settings
from app.jobs.failures import job_counts
from app.mail import pace
from app.monitoring import backlog, base_url
from app.monitoring.findings import Check, CheckOutput, Finding, failed, ok, run_checks, warning

MEGABYTE = 2**20
LOW_DISK, FULL_DISK = 1024 * MEGABYTE, 100 * MEGABYTE
SECRETS_PER_COLUMN = 20
PAGE_PATIENCE_SECONDS = 5
_AFTER_THE_DATABASE = "This needs a database that answers and is up to date."


def health(actor: Actor) -> list[CheckOutput]:
    actor.require_platform_role()
    return list(run_checks(CHECKS, PAGE_PATIENCE_SECONDS))


def check_database() -> Finding:
    _require_a_database()
    kind = "SQLite" if db.engine.dialect.name == "sqlite" else "PostgreSQL"
    current, known = revision_of(db.session.connection()), known_revisions()
    if current is None:
        return failed(f"{kind} answers, but has no tables.", "Check DATABASE_URL. If it is new, run `muster migrate`.")
    if current not in known:
        return failed(f"A newer Muster made this schema ({current}).", "Upgrade Muster here, or restore a backup.")
    if current != known[-1]:
        return failed(f"The schema is at {current}, and this Muster needs {known[-1]}.", "Run `muster migrate`.")
    return ok(f"{kind} answers, and its schema is up to date.")


def check_secret_key() -> Finding:
    _require_a_database()
    tried, closed = 0, set()
    for sealed in sealed_columns():
        # The oldest, because those are the ones that an earlier key sealed.
        oldest = select(sealed).where(sealed != "").order_by(*sealed.table.primary_key).limit(SECRETS_PER_COLUMN)
        secrets = db.session.scalars(oldest).all()
        tried += len(secrets)
        if not all(map(can_open, secrets)):
            closed.add(sealed.table.name)
    if closed:
        return failed(
            f"It does not open the secrets in {', '.join(sorted(closed))}.",
            "Put the key that sealed them back, or add it to MUSTER_OLD_SECRET_KEYS.",
        )
    return ok(f"It opens the stored secrets ({tried} tried)." if tried else "No secret is stored yet.")


def check_redis() -> Finding:
    if not settings().redis_url:
        return ok("Not in use: the server runs the jobs itself.")
    from app.monitoring.workers import living_workers  # A server without Redis never loads its client.

    if count := living_workers():
        return ok(f"Redis answers. Workers alive: {count}.")
    return failed("Redis answers, but no worker is alive.", "Start `muster worker`, with the same settings and key.")


def check_disk() -> Finding:
    folder = settings().data_dir
    with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
        trial.write(b"trial")
    free = shutil.disk_usage(folder).free
    text = f"{folder} is writable, and has {free // MEGABYTE:,} MB free."
    if free < LOW_DISK:
        return (failed if free < FULL_DISK else warning)(text, "Make room: on a full disk nothing can be saved.")
    return ok(text)


def check_jobs() -> Finding:
    _require_a_database()
    counts = job_counts()
    text = "{waiting} waiting, {late} late, {failed} failed.".format_map(counts)
    if counts["late"]:
        runner = "muster worker" if settings().redis_url else "muster serve"
        text += f" The oldest has been due for {backlog.longest_wait() // 60:.0f} minutes."
        return failed(text, f"Check that `{runner}` is running, and read its log.")
    return warning(text, "Read the reasons at /admin, and try them again there.") if counts["failed"] else ok(text)


def check_mail() -> Finding:
    _require_a_database()
    if trouble := pace.trouble():
        text = f"All mail is paused. {scrubbed(trouble.error or '', settings())}"
        return failed(text, "Muster keeps trying. `muster send-test-mail ADDRESS` says which step goes wrong.")
    return ok("{waiting} waiting, {failed} failed.".format_map(backlog.mail_counts()))


def _require_a_database() -> None:
    if db.engine.dialect.name == "sqlite":
        Path(str(db.engine.url.database)).stat()  # Connecting would make an empty one.


CHECKS = {
    "Database": Check(check_database, "Check DATABASE_URL or MUSTER_DATA_DIR, and that the database is running."),
    "Secret key": Check(check_secret_key, _AFTER_THE_DATABASE),
    "Redis": Check(check_redis, "Check REDIS_URL, and that Redis is running."),
    "Disk": Check(check_disk, "Check that this user may write to MUSTER_DATA_DIR, and that its disk has room."),
    "Jobs": Check(check_jobs, _AFTER_THE_DATABASE),
    "Mail queue": Check(check_mail, _AFTER_THE_DATABASE),
    "Base URL": Check(base_url.check_setting, "Set MUSTER_BASE_URL to an address like https://crew.example.org."),
}
