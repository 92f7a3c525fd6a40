from datetime import timedelta

import pytest

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.jobs.execution import due_jobs, run_due_jobs, run_job
from app.jobs.models import Job
from app.mail.letters import Letter
from app.mail.models import Mail, MailAttempt, MailKind
from app.mail.sending import queue_mail
from app.messaging.mailings import dispatch
from tests.support.plans import assert_has


@pytest.fixture(autouse=True)
def _small_slices(monkeypatch):
    monkeypatch.setattr(dispatch, "WRITTEN_AT_ONCE", 3)
    monkeypatch.setattr(dispatch, "SENT_AT_ONCE", 2)
    monkeypatch.setattr(dispatch, "SLICE_SECONDS", 600)


def run_slices_until(check):
    while not check():
        run_job(due_jobs(1)[0].id)


def queue(name, kind):
    with writing():
        queue_mail(Actor(), kind, Letter(sender_name="R", subject="S", paragraphs=[]), email=f"{name}@example.org")


def test_a_sign_in_code_and_then_other_mail_overtake_a_mailing(desk, mail_server):
    desk.crew(6)
    mailing = desk.write()
    run_slices_until(lambda: mail_server.messages)
    assert desk.counts(mailing) == {"total": 6, "sent": 2, "queued": 4}

    queue("invited", MailKind.INVITATION)
    queue("code", MailKind.SIGN_IN_CODE)
    run_due_jobs()

    # The mailing was in line for its next slice before the invitation came.
    assert [mail_server.recipients.index(f"{name}@example.org") for name in ("code", "invited")] == [2, 5]
    assert len(set(mail_server.recipients)) == 8


def test_other_mail_gets_the_next_turn_under_a_send_rate(desk, mail_server, configure, clock):
    configure(mail_interval=timedelta(minutes=10))
    desk.crew(3)
    desk.write()
    run_due_jobs()
    queue("invited", MailKind.INVITATION)
    run_due_jobs()

    clock.shift(600)
    run_due_jobs()

    assert mail_server.recipients[1:] == ["invited@example.org"]


def test_an_outage_pauses_the_mailing_as_a_whole_and_it_resumes_where_it_stopped(desk, mail_server, clock):
    desk.crew(6)
    mailing = desk.write()
    run_slices_until(lambda: mail_server.messages)
    mail_server.stop()

    for _ in range(3):
        run_due_jobs()
        clock.shift(timedelta(hours=20))
    assert desk.reread(mailing)["paused_until"]
    assert desk.counts(mailing) == {"total": 6, "sent": 2, "queued": 4}
    assert db.session.query(MailAttempt).filter(MailAttempt.error.is_not(None)).count() == 3
    mail_server.start()
    run_due_jobs()

    assert len(set(mail_server.recipients)) == len(mail_server.recipients) == 6
    assert_has(desk.reread(mailing), {"status": "sent", "paused_until": None})


def test_a_refused_a_deferred_and_an_unreadable_mail_hold_up_nobody(desk, mail_server, clock):
    desk.crew(5)
    mail_server.by_address = {"crew0@example.org": "550 No such user", "crew1@example.org": "451 Greylisted"}
    mailing = desk.write()
    run_slices_until(lambda: desk.reread(mailing)["status"] == "sending")
    with writing():
        db.session.query(Mail).filter_by(recipient_email="crew2@example.org").one().sealed_letter = "damaged"

    run_due_jobs()
    assert desk.counts(mailing) == {"total": 5, "sent": 2, "failed": 1, "queued": 2}
    mail_server.by_address.clear()
    clock.shift(timedelta(days=1))
    run_due_jobs()

    assert (desk.reread(mailing)["status"], desk.counts(mailing)) == ("sent", {"total": 5, "sent": 3, "failed": 2})
    failed = desk.sender.get(f"{desk.url}/{mailing['id']}/recipients?status=failed")
    assert failed[0]["error"] == "550 No such user"


def test_a_resend_while_the_mailing_goes_on_stays_out_of_its_line(desk, mail_server):
    desk.crew(4)
    mail_server.refuse("RCPT", "550 Mailbox full")
    mailing = desk.write()
    run_slices_until(lambda: mail_server.messages)
    [failed] = desk.sender.get(f"{desk.url}/{mailing['id']}/recipients?status=failed")

    copy = desk.sender.post(f"{desk.festival.org_url}/email-logs/{failed['id']}/resend")
    run_due_jobs()

    assert db.session.get_one(Mail, copy["id"]).mailing_id is None
    assert len(set(mail_server.recipients)) == len(mail_server.recipients) == 4


def test_cancelling_takes_effect_after_the_message_in_flight(desk, mail_server):
    desk.crew(4)
    mailing = desk.write()
    mail_server.on_message = lambda: desk.cancel(mailing)

    run_due_jobs()

    assert len(mail_server.messages) == 1
    assert (desk.cancel(mailing)["status"], desk.counts(mailing)) == (
        "cancelled",
        {"total": 4, "sent": 1, "cancelled": 3},
    )


def test_a_mailing_that_is_cancelled_before_it_starts_or_while_it_is_written_reaches_nobody(desk, mail_server, clock):
    desk.crew(4)
    later, half_written = desk.write(send_at=(now() + timedelta(hours=1)).isoformat()), desk.write()
    run_slices_until(lambda: desk.counts(half_written))

    desk.cancel(later)
    desk.cancel(half_written)
    clock.shift(timedelta(hours=2))
    run_due_jobs()

    assert (desk.counts(later), desk.counts(half_written)) == ({}, {"total": 3, "cancelled": 3})
    assert (mail_server.messages, db.session.query(Job).count()) == ([], 0)


def test_a_finished_mailing_cannot_be_cancelled(desk):
    desk.crew(1)
    mailing = desk.write()
    run_due_jobs()

    assert desk.cancel(mailing, expect=422)["code"] == "INVALID_TRANSITION"


def test_someone_who_opts_out_while_it_is_being_sent_is_skipped(desk, mail_server):
    crew = desk.crew(3)
    mailing = desk.write()
    run_slices_until(lambda: mail_server.messages)

    desk.opt_out(next(each for each in crew if each["email"] not in mail_server.recipients))
    run_due_jobs()

    assert (len(mail_server.messages), desk.counts(mailing)) == (2, {"total": 3, "sent": 2, "skipped": 1})
