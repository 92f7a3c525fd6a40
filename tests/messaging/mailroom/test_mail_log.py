from datetime import timedelta

import pytest
import time_machine

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.mail.letters import Letter
from app.mail.models import Mail, MailAttempt, MailKind, MailStatus, Topic
from app.mail.opt_outs import set_topics
from app.mail.sending import queue_mail
from tests.support.cast import PASSWORD
from tests.support.mailbox import body_of, link_in
from tests.support.plans import assert_has, column


class Log:
    def __init__(self, festival, mailbox):
        self.festival, self.mailbox, self.admin = festival, mailbox, festival.organiser
        self.url = f"{festival.org_url}/email-logs"

    def rows(self, **filters):
        self.mailbox.to("nobody@example.org")
        return self.admin.get(self.url, query_string=filters)["data"]

    def decide(self, verb, name="Noor Jansen"):
        """Returns the person, and the log's row."""
        person = self.festival.person(name, status="pending")
        self.admin.post(f"{self.festival.person_url(person)}/{verb}")
        return person, self.rows()[0]

    def invite(self):
        self.admin.post(f"{self.festival.org_url}/invite", {"email": "new@example.org", "role": "org_member"})
        return self.rows()[0]

    def write(self, kind=MailKind.ANNOUNCEMENT, email="noor@example.org", **letter):
        words = Letter(sender_name="Riverside", subject="Tonight", **{"paragraphs": [], **letter})
        with writing():
            queue_mail(Actor(), kind, words, email=email, organisation_id=self.festival.organisation["id"])

    def fail(self, row, error="550 No such user"):
        with writing():
            mail = db.session.get_one(Mail, row["id"])
            mail.status, mail.error, mail.failed_at, mail.in_outbox = MailStatus.FAILED, error, now(), False
            db.session.add(MailAttempt(mail_id=mail.id, error=error))

    def resend(self, row, **options):
        return self.admin.post(f"{self.url}/{row['id']}/resend", **options)

    def refusal(self, row):
        refused = self.resend(row, expect=422)
        assert refused["code"] == "CANNOT_RESEND"
        return refused["message"]

    def everything_about(self, row):
        page = f"/o/{self.festival.organisation['slug']}/mail"
        paths = (page, f"{page}/log/{row['id']}", f"{page}/log/{row['id']}/message")
        pages = [self.admin.browser.get(path).text for path in paths]
        return str([*pages, self.rows(), self.admin.get(f"{self.url}/{row['id']}")])


@pytest.fixture
def log(festival, mailbox):
    return Log(festival, mailbox)


def test_a_row_says_who_got_what_and_why(cast, festival, log):
    cast.admin.put(festival.org_url, {"locale": "nl"})
    person, _row = log.decide("approve")

    [row] = cast.admin.get(log.url, headers={"Accept-Language": "nl"})["data"]

    expected = {
        "recipient_email": "noor@example.org",
        "recipient_name": "Noor Jansen",
        "template_type": "registration_approved",
        "template_label": "Registratie goedgekeurd",
        "subject": "Je registratie voor Riverside is goedgekeurd!",
        "status": "sent",
        "error_message": None,
        "failed_at": None,
        "next_try_at": None,
        "triggered_by": {"id": cast.admin.id, "name": "Ada Admin"},
        "event_id": festival.id,
        "person_id": person["id"],
    }
    assert_has(row, expected)
    assert row["created_at"] == row["queued_at"] <= row["sent_at"]


def test_the_log_has_fifteen_rows_a_page_with_the_paging_inside_data(cast, log):
    for number in range(16):
        log.write(email=f"reader{number}@example.org")

    first = cast.admin.get(log.url)

    assert first["meta"] == {"current_page": 1, "last_page": 2, "per_page": 15, "total": 16}
    assert first["links"]["next"].endswith("/email-logs?page=2")
    assert column(log.rows(page=2), "recipient_email") == ["reader0@example.org"]
    assert cast.outsider.get(f"/organisations/{cast.other_organisation['id']}/email-logs")["data"] == []


def test_each_filter_narrows_the_log(festival, log):
    noor, approval = log.decide("approve")
    invitation = log.invite()
    log.fail(invitation)

    def found(**filters):
        return column(log.rows(**filters), "id")

    assert found(search="NOOR@") == found(search="jansen") == found(status="sent") == [approval["id"]]
    assert found(event_id=festival.id) == found(person_id=noor["id"]) == [approval["id"]]
    assert found(status="failed") == found(template_type="invitation") == [invitation["id"]]
    assert found(search="%") == []


def test_days_are_those_of_the_readers_zone(log):
    with time_machine.travel("2020-07-10T22:30:00+00:00"):  # Half past midnight in Amsterdam.
        log.write()

    ranges = [{"from": "2020-07-11", "to": "2020-07-11"}, {"to": "2020-07-10"}, {"from": "2020-07-12"}]
    assert [len(log.rows(**days)) for days in ranges] == [1, 0, 0]


@pytest.mark.parametrize("kind", ["invitation", "activation", "reset", "unsubscribe"])
def test_no_link_shows_anywhere_not_even_when_the_mail_server_quotes_it(cast, log, mailbox, kind):
    cause = {
        "invitation": log.invite,
        "activation": lambda: log.decide("approve"),
        "reset": lambda: cast.stranger.post("/auth/forgot-password", {"email": cast.member.email}),
        "unsubscribe": log.write,
    }
    cause[kind]()
    [row] = log.rows()
    link = link_in(mailbox.to(row["recipient_email"])[0])
    log.fail(row, f"554 Blocked for {link}")

    shown = log.everything_about(row)

    assert link.rpartition("/")[2] not in shown
    assert "554 Blocked for http://localhost/" in shown
    assert_has(log.rows()[0]["attempts"][-1], {"succeeded": False, "error_message": log.rows()[0]["error_message"]})


def test_a_sign_in_code_is_never_in_a_log(cast, log):
    log.write(MailKind.SIGN_IN_CODE, paragraphs=["Your code is 123456"])

    assert log.rows() == []
    cast.admin.get(f"{log.url}/{db.session.query(Mail).one().id}", expect=404)


def test_a_failed_message_is_tried_again_and_keeps_its_attempts(log):
    _person, row = log.decide("reject")
    log.fail(row)

    assert_has(log.resend(row), {"id": row["id"], "status": "queued", "error_message": None, "failed_at": None})

    [after] = log.rows()
    assert after["status"] == "sent"
    assert "550 No such user" in column(after["attempts"], "error_message")


def test_a_sent_message_is_copied(log, mailbox):
    _person, row = log.decide("reject")

    copy = log.resend(row)

    assert column(log.rows(), "id") == [copy["id"], row["id"]]
    first, second = mailbox.to("noor@example.org")
    assert body_of(first) == body_of(second)
    assert first["Message-ID"] != second["Message-ID"]


@pytest.mark.parametrize("has_left", [False, True])
@pytest.mark.parametrize("way", ["retry", "copy", "new_link"])
def test_a_double_click_on_resend_sends_one_mail(log, way, has_left):
    _person, row = log.decide("approve" if way == "new_link" else "reject")
    if way == "retry":
        log.fail(row)

    first = log.resend(row)
    if has_left:
        log.rows()

    assert log.resend(row)["id"] == first["id"]
    assert set(column(log.rows(), "id")) == {row["id"], first["id"]}


def test_a_resend_is_no_repeat_after_a_failure_a_new_address_or_a_minute(cast, festival, log):
    person, row = log.decide("reject")

    log.fail(log.resend(row))
    log.resend(row)
    cast.admin.put(festival.person_url(person), {"email": "right@example.org"})
    log.resend(row)
    with time_machine.travel(now() + timedelta(seconds=61)):
        log.resend(row)

        assert len(log.rows()) == 5


def test_a_message_that_waits_or_whose_reader_has_opted_out_is_not_resent(festival, log):
    log.write()
    [row] = log.admin.get(log.url)["data"]
    assert "still on its way" in log.refusal(row)

    log.rows()
    with writing():
        set_topics(festival.organisation["id"], "noor@example.org", {Topic.ANNOUNCEMENTS: False})
    assert "switched this kind of message off" in log.refusal(row)


@pytest.mark.parametrize("verb", ["approve", "reject"])
def test_a_resend_goes_to_the_corrected_address(cast, festival, log, mailbox, verb):
    person, row = log.decide(verb)
    log.fail(row)
    cast.admin.put(festival.person_url(person), {"email": "right@example.org"})

    assert log.resend(row)["recipient_email"] == "right@example.org"
    assert [len(mailbox.to(address)) for address in ("noor@example.org", "right@example.org")] == [1, 1]


def test_an_approval_goes_again_with_a_new_link(cast, log, mailbox):
    _person, row = log.decide("approve")

    log.resend(row)

    old, new = map(link_in, mailbox.to("noor@example.org"))
    cast.visitor().get(old, expect=422)
    cast.visitor().get(new)


def test_an_invitation_goes_again_with_a_new_link_until_it_is_accepted(cast, log, mailbox):
    row = log.invite()

    log.resend(row)

    cast.visitor().get(link_in(mailbox.to("new@example.org")[0]), expect=422)
    account = {"first_name": "Nina", "password": PASSWORD, "password_confirmation": PASSWORD}
    cast.stranger.post(f"/invitations/{mailbox.token_for('new@example.org')}/accept", account)
    with time_machine.travel(now() + timedelta(seconds=61)):
        assert "accepted or withdrawn" in log.refusal(row)


def test_resending_a_test_invites_nobody(cast, festival, log, mailbox):
    log.invite()
    cast.admin.post(f"{festival.org_url}/email-templates/invitation/send-test", {"email": "new@example.org"})

    log.resend(log.rows()[0])

    assert link_in(mailbox.to("new@example.org")[-1]) == "http://localhost/"


def test_what_is_no_longer_true_or_is_not_ours_to_ask_for_is_not_resent(cast, festival, log):
    noor, approval = log.decide("approve")
    cast.admin.post(f"{festival.person_url(noor)}/reject")
    assert "no longer true" in log.refusal(approval)

    sam, rejection = log.decide("reject", "Sam")
    cast.admin.delete(festival.person_url(sam))
    assert "deleted" in log.refusal(rejection)

    cast.stranger.post("/auth/forgot-password", {"email": cast.member.email})
    assert "opens an account" in log.refusal(log.rows()[0])

    log.write(MailKind.CHANGES_REQUESTED, button="Change", url="http://localhost/answers/replaced")
    assert "no longer works" in log.refusal(log.rows()[0])
