import sqlite3
from contextlib import suppress

import psycopg
from sqlalchemy.exc import OperationalError

from app.core.clock import now
from app.core.db import db
from app.jobs.execution import LEASE, OUTAGE_WAIT, run_due_jobs
from app.mail import attachments
from app.mail.attachments import AttachmentKind
from app.mail.models import Mail, MailAttempt, MailStatus
from tests.drills.outages import failing, sqlite_error, wrapped
from tests.mail.test_delivery import queue
from tests.support.shop import Shop


def test_a_confirmation_does_not_leave_without_its_ticket_because_the_database_was_away(
    it_is, festival, mailbox, monkeypatch, time_machine
):
    def restart(_subject_id):
        raise wrapped(psycopg.errors.AdminShutdown())

    shop = Shop(festival.open_registration())
    shop.buy(shop.ticket_type(price_cents=0))
    with monkeypatch.context() as patch:
        patch.setitem(attachments._MAKERS, AttachmentKind.TICKETS, restart)
        assert mailbox.to("noor@example.org") == []
    time_machine.shift(OUTAGE_WAIT)

    [mail] = mailbox.to("noor@example.org")

    assert [part.get_content_type() for part in mail.iter_attachments()] == ["application/pdf"]
    assert [attempt.error for attempt in db.session.query(MailAttempt)] == [None]


def test_no_mail_is_sent_again_while_the_disk_has_room_only_to_take_jobs(app, mail_server, time_machine):
    time_machine.move_to(now())
    mail_server.start()
    queue("noor", "sam", "kim")

    with failing(sqlite_error(sqlite3.SQLITE_FULL), lambda text: text.startswith("INSERT INTO mail_attempts")):
        for _round in range(3):
            with suppress(OperationalError):
                run_due_jobs()
            time_machine.shift(LEASE)
    assert len(mail_server.messages) == 1
    run_due_jobs()

    assert sorted(mail_server.recipients) == ["kim@example.org", "noor@example.org", "sam@example.org"]
    assert [(mail.status, len(mail.attempts)) for mail in db.session.query(Mail)] == [(MailStatus.SENT, 1)] * 3
