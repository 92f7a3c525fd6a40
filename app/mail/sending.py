"""Queueing a mail, and the job that delivers it."""

from sqlalchemy import select

from app.core.actor import Actor
from app.core.crypto import encrypt
from app.core.db import db, lock_name, writing
from app.core.ids import new_id
from app.core.queries import any_of
from app.jobs.queue import Later, job, postpone_jobs, queue_job
from app.mail.delivery import fail, try_to_deliver
from app.mail.letters import Letter
from app.mail.models import OPENS_AN_ACCOUNT, Mail, MailKind, MailStatus
from app.mail.pace import NotNow


def queue_mail(
    actor: Actor,
    kind: MailKind,
    letter: Letter,
    *,
    email: str,
    name: str = "",
    organisation_id: str | None = None,
    person_id: str | None = None,
    event_id: str | None = None,
    key: str | None = None,
) -> None:
    """`key` says what makes it this message, such as "reminder <assignment> <time>". A second one is dropped."""
    if key:
        lock_name(f"mail {key}")
        if any_of(select(Mail.id).filter_by(idempotency_key=key)):
            return
    mail = new_mail(
        kind,
        letter,
        email=email,
        id=new_id(),
        recipient_name=name,
        idempotency_key=key or new_id(),
        event_id=event_id,
        organisation_id=organisation_id,
        person_id=person_id,
        triggered_by=actor.user_id,
    )
    db.session.add(mail)
    queue_job(deliver, urgent=kind in OPENS_AN_ACCOUNT, mail_id=mail.id)


def new_mail(kind: MailKind, letter: Letter, *, email: str, recipient_name: str = "", **columns: object) -> Mail:
    return Mail(
        kind=kind,
        recipient_email=email,
        recipient_name=recipient_name,
        subject=letter.subject,
        sealed_letter=encrypt(letter.model_dump_json()),
        **columns,
    )


def _mark_failed(error: str, mail_id: str) -> None:
    if mail := db.session.get(Mail, mail_id):
        fail(mail, error)


@job("mail.deliver", on_failure=_mark_failed)
def deliver(mail_id: str) -> None:
    mail = db.session.get(Mail, mail_id)
    if mail is None or mail.status not in (MailStatus.QUEUED, MailStatus.FAILED):
        return
    try:
        again_at = try_to_deliver(mail)
    except NotNow as wait:
        again_at = wait.until
        with writing():
            postpone_jobs(deliver, again_at)  # Each of them would only start, to hear the same.
    if again_at:
        raise Later(again_at)
