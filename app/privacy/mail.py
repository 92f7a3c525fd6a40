"""Emptying mail. Its rows stay, because a mailing's progress is counted from them."""

from collections.abc import Sequence

from sqlalchemy import delete, update

from app.core.crypto import encrypt
from app.core.db import db
from app.core.grouping import in_batches
from app.jobs.models import Job
from app.mail.letters import MUSTER, Letter
from app.mail.models import Mail, MailAttempt, MailStatus
from app.mail.outbox import remove_from_outbox
from app.privacy.names import ERASED


def empty_mails(mails: Sequence[Mail]) -> None:
    nothing = encrypt(Letter(sender_name=MUSTER, subject=ERASED, paragraphs=[], language="en").model_dump_json())
    for mail in mails:
        mail.recipient_email, mail.recipient_name, mail.subject, mail.sealed_letter = "", "", ERASED, nothing
        mail.error = mail.error and ERASED  # A mail server's refusal quotes the address.
        if mail.status is MailStatus.QUEUED:
            mail.status, mail.next_try_at = MailStatus.CANCELLED, None
        remove_from_outbox(mail.id)
    for ids in in_batches([mail.id for mail in mails], 500):
        failed = update(MailAttempt).where(MailAttempt.mail_id.in_(ids), MailAttempt.error.is_not(None))
        db.session.execute(failed.values(error=ERASED))
        db.session.execute(delete(Job).where(Job.arguments["mail_id"].as_string().in_(ids)))
