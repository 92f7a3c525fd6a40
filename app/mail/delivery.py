"""One try at delivering one mail, and what becomes of the mail afterwards."""

import logging
from datetime import datetime, timedelta
from email.message import EmailMessage
from functools import partial

from sqlalchemy import bindparam, func, insert, select, update

from app.core.clock import now
from app.core.crypto import encrypt
from app.core.db import db, discard_changes, lock, writing
from app.core.outages import is_outage
from app.core.settings import settings
from app.jobs.outcomes import record
from app.mail import pace, smtp
from app.mail.attachments import file_of
from app.mail.letters import as_mailed, build_message, letter_of
from app.mail.models import OPENS_AN_ACCOUNT, Mail, MailAttempt, MailStatus
from app.mail.opt_outs import is_unwanted
from app.mail.outbox import write_to_outbox
from app.mail.outdating import is_outdated

RETRY_DELAYS = [timedelta(seconds=seconds) for seconds in (5, 15, 60, 300, 900, 3600)]
PATIENCE = timedelta(days=1)
_SETTLED = dict.fromkeys(("next_try_at", "error", "failed_at"))
# A mailing runs these for each reader, so they are built once and read no row first.
_UNSENT = update(Mail).where(Mail.id == bindparam("which"), Mail.status != MailStatus.SENT)
_CLOSE = _UNSENT.values(_SETTLED).returning(Mail.id).execution_options(dml_strategy="core_only")
_NOTE_ATTEMPT = insert(MailAttempt).execution_options(dml_strategy="raw")

log = logging.getLogger(__name__)


def try_to_deliver(mail: Mail) -> datetime | None:
    """Returns when to try again, if at all. Raises `NotNow` when the mail must wait for its turn.

    The result is committed before the next mail is touched, so a runner that dies repeats this one at most.
    """
    if status := _withheld_as(mail):
        with writing():
            _close(mail, status)
        return None
    mail_id = mail.id
    was_in_trouble = bool(settings().smtp) and pace.take_turn(urgent=mail.kind in OPENS_AN_ACCOUNT)
    if failure := _hand_over(mail):
        with writing():
            lock(mail)
            db.session.add(MailAttempt(mail_id=mail_id, error=str(failure)))
            _note_failure(mail, failure)
        return mail.next_try_at
    record(partial(_note_sent, mail_id, now(), was_in_trouble=was_in_trouble))
    return None


def _note_sent(mail_id: str, sent_at: datetime, *, was_in_trouble: bool) -> None:
    sent = {"status": MailStatus.SENT, "sent_at": sent_at, "in_outbox": not settings().smtp}
    if db.session.scalar(_CLOSE, {"which": mail_id, **sent}):
        db.session.execute(_NOTE_ATTEMPT, {"mail_id": mail_id})
    if was_in_trouble:
        pace.note_recovery()


def _withheld_as(mail: Mail) -> MailStatus | None:
    if not mail.recipient_email:
        return MailStatus.NO_ADDRESS
    if is_outdated(mail):
        return MailStatus.CANCELLED
    return MailStatus.SKIPPED if is_unwanted(mail.organisation_id, mail.kind, mail.recipient_email) else None


def fail(mail: Mail, error: str) -> None:
    _close(mail, MailStatus.FAILED)
    mail.error, mail.failed_at = error, now()


def _close(mail: Mail, status: MailStatus) -> None:
    for name, value in {"status": status, **_SETTLED}.items():
        setattr(mail, name, value)


def _hand_over(mail: Mail) -> smtp.NotSent | None:
    mail_id, recipient = mail.id, mail.recipient_email
    try:
        message = _message_of(mail)
    except Exception as error:
        if is_outage(error):
            raise
        # One bad letter must not stop a mailing. The error's own text could quote the letter.
        log.error("Could not put mail %s together: %s", mail_id, type(error).__name__)
        return smtp.Deferred(f"The message could not be put together ({type(error).__name__}).")
    discard_changes()  # No transaction stays open while a mail server takes its time.
    try:
        if server := settings().smtp:
            smtp.send(server, recipient, message)
        else:
            write_to_outbox(mail_id, message)
    except smtp.NotSent as failure:
        return failure
    return None


def _message_of(mail: Mail) -> EmailMessage:
    letter = as_mailed(mail)
    expected, files = letter.attached, []
    for attachment in letter.attachments:
        if file := file_of(attachment):
            files.append(file)
        attachment.was_left_out = file is None
    if letter.attached != expected:
        with writing():  # So that the log shows what really went.
            stored = letter_of(mail).model_copy(update={"attachments": letter.attachments})
            mail.sealed_letter = encrypt(stored.model_dump_json())
    return build_message(mail, letter, files)


def _note_failure(mail: Mail, failure: smtp.NotSent) -> None:
    history = select(func.count(), func.min(MailAttempt.created_at)).where(MailAttempt.mail_id == mail.id)
    tries, first_try_at = db.session.execute(history).one()
    is_trouble = isinstance(failure, smtp.ServerTrouble)
    # Patience never runs out while the server takes nothing. It does for a message that alone upsets a working one.
    is_hopeless = now() - first_try_at >= PATIENCE and not (is_trouble and pace.trouble())
    if is_trouble:
        log.warning("Mail is waiting: %s", failure)
        pace.note_trouble(str(failure))
    if mail.status is MailStatus.CANCELLED:
        return
    if is_hopeless or isinstance(failure, smtp.Rejected):
        fail(mail, str(failure))
    else:
        mail.status, mail.error = MailStatus.QUEUED, str(failure)
        mail.next_try_at = now() + pace.nth_delay(pace.PAUSES if is_trouble else RETRY_DELAYS, tries)
