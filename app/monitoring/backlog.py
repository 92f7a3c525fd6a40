"""How much work is waiting."""

from sqlalchemy import func, select

from app.core.clock import now
from app.core.db import db
from app.jobs.models import Job, JobStatus
from app.mail.models import Mail, MailStatus


def longest_wait() -> float:
    """In seconds, of a job that could run now."""
    since = db.session.scalar(select(func.min(Job.due_at)).where(Job.status != JobStatus.FAILED))
    return max(0, (now() - since).total_seconds()) if since else 0


def mail_counts() -> dict[str, int]:
    statuses = {"waiting": MailStatus.QUEUED, "failed": MailStatus.FAILED}
    counts = select(*(func.count().filter(Mail.status == each) for each in statuses.values()))
    return dict(zip(statuses, db.session.execute(counts.where(Mail.status.in_(statuses.values()))).one(), strict=True))
