"""Queueing a mail, and the job that delivers it."""

import smtplib
import ssl
from email.message import EmailMessage
from urllib.parse import unquote, urlsplit

from sqlalchemy import select

from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import encrypt
from app.core.db import db, discard_changes, lock_name, writing
from app.core.ids import new_id
from app.core.queries import any_of
from app.core.settings import settings
from app.jobs.queue import GiveUp, job, queue_job
from app.mail.letters import Letter, build_message
from app.mail.models import OPENS_AN_ACCOUNT, Mail, MailKind, MailStatus
from app.mail.outbox import write_to_outbox

SMTP_TIMEOUT_SECONDS = 30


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
    mail = Mail(
        idempotency_key=key or new_id(),
        event_id=event_id,
        organisation_id=organisation_id,
        person_id=person_id,
        triggered_by=actor.user_id,
        kind=kind,
        recipient_email=email,
        recipient_name=name,
        subject=letter.subject,
        sealed_letter=encrypt(letter.model_dump_json()),
    )
    db.session.add(mail)
    db.session.flush()
    queue_job(deliver, urgent=kind in OPENS_AN_ACCOUNT, mail_id=mail.id)


def _mark_failed(error: str, mail_id: str) -> None:
    mail = db.session.get_one(Mail, mail_id)
    mail.status, mail.error, mail.failed_at = MailStatus.FAILED, error, now()


@job("mail.deliver", on_failure=_mark_failed)
def deliver(mail_id: str) -> None:
    mail = db.session.get_one(Mail, mail_id)
    if mail.status is MailStatus.SENT:
        return
    message = build_message(mail)
    discard_changes()  # No transaction stays open while a mail server takes its time.
    smtp_url = settings().smtp_url
    if smtp_url:
        _send_by_smtp(smtp_url, message)
    else:
        write_to_outbox(mail_id, message)
    with writing():
        mail.status, mail.sent_at, mail.error, mail.in_outbox = MailStatus.SENT, now(), None, not smtp_url


def _send_by_smtp(smtp_url: str, message: EmailMessage) -> None:
    try:
        with _connect(smtp_url) as server:
            server.send_message(message)
    except smtplib.SMTPRecipientsRefused as refusal:
        _give_up_if_final(*next(iter(refusal.recipients.values())))
        raise
    except smtplib.SMTPDataError as refusal:
        _give_up_if_final(refusal.smtp_code, refusal.smtp_error)
        raise


def _give_up_if_final(code: int, text: str | bytes) -> None:
    if code >= 500:
        raise GiveUp(f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}")


def _connect(smtp_url: str) -> smtplib.SMTP:
    url = urlsplit(smtp_url)
    host, tls = url.hostname or "", ssl.create_default_context()
    server: smtplib.SMTP
    if url.scheme == "smtps":
        server = smtplib.SMTP_SSL(host, url.port or 465, timeout=SMTP_TIMEOUT_SECONDS, context=tls)
    else:
        server = smtplib.SMTP(host, url.port or 587, timeout=SMTP_TIMEOUT_SECONDS)
    try:
        server.ehlo()
        # A password never crosses a network in the clear: starttls() fails if the server lacks it.
        needs_tls = url.username and host not in ("localhost", "127.0.0.1", "::1")
        if url.scheme == "smtp" and (server.has_extn("starttls") or needs_tls):
            server.starttls(context=tls)
        if url.username:
            server.login(unquote(url.username), unquote(url.password or ""))
    except OSError:
        server.close()
        raise
    return server
