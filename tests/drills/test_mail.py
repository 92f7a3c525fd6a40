import psycopg

from app.core.db import db
from app.jobs.execution import OUTAGE_WAIT
from app.mail import attachments
from app.mail.attachments import AttachmentKind
from app.mail.models import MailAttempt
from tests.drills.outages import wrapped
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
