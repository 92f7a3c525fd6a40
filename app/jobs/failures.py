"""The jobs that failed, for a platform admin to look at and try again."""

from datetime import timedelta

from sqlalchemy import func, select

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import after_commit, db, lock
from app.core.queries import Page, Paging, find, live, page_of
from app.jobs.models import Job, JobStatus
from app.jobs.queue import announce

LATE_AFTER = timedelta(minutes=5)
# A periodic job never fails for good, so it counts while its last run went wrong.
_HAS_FAILED = (Job.status == JobStatus.FAILED) | (Job.periodic_key.is_not(None) & Job.error.is_not(None))


def failed_jobs(actor: Actor, paging: Paging) -> Page[Job]:
    actor.require_platform_role()
    return page_of(live(Job, _HAS_FAILED).order_by(Job.updated_at.desc(), Job.id), paging)


def get_failed_job(job_id: str) -> Job:
    return find(Job, job_id, _HAS_FAILED)


def retry(actor: Actor, row: Job) -> Job:
    actor.require_super_admin()
    lock(row)
    if row.status is JobStatus.FAILED or (row.periodic_key and row.status is JobStatus.QUEUED):
        row.status, row.attempts, row.due_at = JobStatus.QUEUED, 0, now()
        after_commit(lambda: announce(row))
    return row


def job_counts() -> dict[str, int]:
    """`late` jobs have been due for a while, which means that nothing is running them."""
    is_late = (Job.status != JobStatus.FAILED) & (Job.due_at < now() - LATE_AFTER)
    is_waiting = (Job.status != JobStatus.FAILED) & Job.periodic_key.is_(None)
    counts = select(*(func.count().filter(each) for each in (is_waiting, is_late, _HAS_FAILED))).select_from(Job)
    return dict(zip(("waiting", "late", "failed"), db.session.execute(counts).one(), strict=True))
