from base64 import b64encode
from datetime import timedelta
from urllib.parse import quote

import pytest
import time_machine

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, discard_changes, writing
from app.jobs.execution import run_due_jobs
from app.jobs.models import Job
from app.mail import pace, smtp
from app.mail.letters import Letter
from app.mail.models import Mail, MailAttempt, MailKind, MailStatus, OptOut, Topic
from app.mail.sending import queue_mail
from tests.support.clients import at_once
from tests.support.mailbox import body_of
from tests.support.smtp import make_certificate

PASSWORD = "s3cret/p@ss"


@pytest.fixture
def clock():
    with time_machine.travel(now(), tick=False) as traveller:
        yield traveller


def queue(*names, kind=MailKind.INVITATION, text="Hello", **details):
    for name in names:
        letter = Letter(sender_name="Riverside", subject="Tonight", paragraphs=[text])
        with writing():
            queue_mail(Actor(), kind, letter, email=f"{name}@example.org", **details)


def send(*names, **details):
    queue(*names, **details)
    run_due_jobs()


def mail_to(name):
    discard_changes()
    return db.session.query(Mail).filter_by(recipient_email=f"{name}@example.org").one()


def signed_in(server, scheme="smtp", password=PASSWORD):
    return f"{scheme}://crew%40example.org:{quote(password, safe='')}@127.0.0.1:{server.port}"


@pytest.mark.parametrize(("scheme", "tls"), [("smtp", "starttls"), ("smtps", "implicit"), ("smtp", None)])
@pytest.mark.parametrize("password", [PASSWORD, "wächtwoord"])
def test_mail_goes_out_with_a_login_in_each_mode(mail_server, configure, certificate, scheme, tls, password):
    mail_server.start(tls=tls, certificate=certificate, password=password)
    configure(smtp_url=signed_in(mail_server, scheme, password))

    send("noor", "sam")

    assert mail_server.recipients == ["noor@example.org", "sam@example.org"]
    assert {(each.mail_from, each.is_encrypted) for each in mail_server.envelopes} == {("crew@example.org", bool(tls))}
    assert mail_server.logins == ["crew@example.org"]


@pytest.mark.parametrize(("scheme", "tls"), [("smtp", "starttls"), ("smtps", "implicit")])
@pytest.mark.parametrize("fault", ["self-signed", "mismatch"])
def test_a_server_with_a_wrong_certificate_gets_neither_password_nor_mail(
    mail_server, configure, certificate, tmp_path, scheme, tls, fault
):
    is_trusted = fault == "mismatch"
    wrong = make_certificate(certificate, "other.example") if is_trusted else make_certificate(tmp_path / "own.pem")
    mail_server.start(tls=tls, certificate=wrong, password=PASSWORD)
    configure(smtp_url=signed_in(mail_server, scheme))

    send("noor")

    assert (mail_server.logins, mail_server.messages) == ([], [])
    assert "the certificate is not valid" in mail_to("noor").error
    assert fault in mail_to("noor").error


def test_starttls_can_be_left_out_for_a_relay_with_a_certificate_of_its_own(mail_server, configure, tmp_path):
    mail_server.start(tls="starttls", certificate=make_certificate(tmp_path / "own.pem"))
    configure(smtp_url=f"smtp://127.0.0.1:{mail_server.port}?starttls=no")

    send("noor")

    assert mail_server.recipients == ["noor@example.org"]


@pytest.mark.parametrize("query", ["", "?starttls=no"])
def test_a_password_never_goes_to_another_machine_in_the_clear(mail_server, configure, monkeypatch, query):
    assert [smtp.is_this_machine(each) for each in ("127.0.0.1", "::1", "192.0.2.1")] == [True, True, False]
    monkeypatch.setattr(smtp, "is_this_machine", lambda _address: False)
    mail_server.start(password=PASSWORD)
    configure(smtp_url=signed_in(mail_server) + query)

    send("noor")

    assert mail_server.logins == []
    assert mail_to("noor").error.startswith("The password was not sent: the connection is not encrypted.")


def test_a_server_that_takes_only_ascii_gets_the_same_text_encoded(mail_server):
    mail_server.start(decode_data=True)

    send("zoe", text="Dag Zoë\n.\n..einde")

    assert mail_server.envelopes[0].original_content.isascii()
    assert body_of(mail_server.messages[0]).splitlines()[:3] == ["Dag Zoë", ".", "..einde"]


def test_one_connection_carries_many_messages_and_a_stale_one_is_replaced_without_a_failure(mail_server, clock):
    mail_server.by_address["b@example.org"] = "550 No such user"
    for name in "abc":
        send(name)
    assert len(mail_server.sessions) == 1

    mail_server.hang_up()
    send("d")
    mail_server.refuse("MAIL", "421 Too many messages on this connection")
    send("e")
    clock.shift(smtp.STALE_AFTER)
    send("f")

    assert (len(mail_server.sessions), len(mail_server.messages)) == (4, 5)
    assert [each.error for each in db.session.query(MailAttempt) if each.error] == ["550 No such user"]


@pytest.mark.parametrize("stage", ["RCPT", "DATA"])
def test_a_temporary_refusal_is_retried_with_back_off_and_holds_up_nobody_else(mail_server, clock, stage):
    mail_server.refuse(stage, "451 Try later")
    send("noor")
    send("sam")
    assert mail_server.recipients == ["sam@example.org"]
    mail_server.refuse(stage, "452 Mailbox busy")

    start = now()
    for _ in range(6):
        clock.shift(5)
        run_due_jobs()

    mail = mail_to("noor")
    tries = [((each.created_at - start).seconds, each.error) for each in mail.attempts]
    assert tries == [(0, "451 Try later"), (5, "452 Mailbox busy"), (20, None)]
    assert (mail.status, mail.error, mail.next_try_at) == (MailStatus.SENT, None, None)


def test_a_message_that_is_put_off_for_a_day_fails(mail_server, clock):
    mail_server.by_address["noor@example.org"] = "452 Mailbox full"
    send("noor")

    for hours, status in ((23, MailStatus.QUEUED), (1, MailStatus.FAILED)):
        clock.shift(timedelta(hours=hours))
        run_due_jobs()
        assert (mail_to("noor").status, mail_to("noor").error) == (status, "452 Mailbox full")


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("RCPT", "550 5.1.1 Recipient address rejected: User unknown in relay recipient table"),
        ("DATA", "554 5.7.1 Looks like spam"),
    ],
)
def test_a_final_refusal_fails_with_the_servers_text(mail_server, stage, reply):
    mail_server.refuse(stage, reply)

    send("noor", "sam")

    assert (mail_to("noor").status, mail_to("noor").error) == (MailStatus.FAILED, reply)
    assert (mail_server.recipients, db.session.query(Job).count()) == (["sam@example.org"], 0)


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("MAIL", "553 5.7.1 Not your address"),
        ("MAIL", "451 Slow down"),
        ("RCPT", "554 5.7.1 <noor@example.org>: Relay access denied"),
        ("RCPT", "553 5.7.1 <crew@example.org>: Sender address rejected: not owned by user"),
        ("RCPT", "530 5.7.0 Sign in first"),
        ("DATA", "550 5.4.5 Daily limit exceeded"),
        ("DATA", "421 Shutting down"),
    ],
)
def test_a_refusal_of_the_host_pauses_all_mail_and_fails_none(mail_server, clock, stage, reply):
    mail_server.refuse(stage, reply)

    send("noor", "sam")
    assert mail_server.messages == []
    assert pace.trouble().error.endswith(reply)
    clock.shift(5)
    run_due_jobs()

    assert sorted(mail_server.recipients) == ["noor@example.org", "sam@example.org"]
    assert pace.trouble() is None


def test_mail_outlasts_days_with_a_wrong_password(mail_server, configure, clock):
    mail_server.start(password=PASSWORD)
    configure(smtp_url=signed_in(mail_server, password="mistyped"))
    send("noor", "sam")
    for _ in range(12):
        clock.shift(timedelta(hours=12))
        run_due_jobs()
    assert pace.trouble().error.startswith("Could not sign in to the mail server: 535")

    configure(smtp_url=signed_in(mail_server))
    clock.shift(timedelta(minutes=5))
    run_due_jobs()

    assert sorted(mail_server.recipients) == ["noor@example.org", "sam@example.org"]


def test_an_outage_is_probed_with_one_message_at_growing_intervals_and_a_code_tries_anyway(mail_server, clock):
    mail_server.stop()
    start = now()
    send(*"abcdef")
    for _ in range(11):
        clock.shift(5)
        run_due_jobs()
    assert sorted((each.created_at - start).seconds for each in db.session.query(MailAttempt)) == [0, 5, 20, 50]

    mail_server.start()
    send("noor", kind=MailKind.SIGN_IN_CODE)
    assert mail_server.recipients == ["noor@example.org"]
    clock.shift(60)
    run_due_jobs()

    assert len(set(mail_server.recipients)) == len(mail_server.recipients) == 7


def test_a_message_that_alone_upsets_a_working_server_fails_in_the_end(mail_server, clock):
    mail_server.by_address["noor@example.org"] = "421 Goodbye"
    send("noor")
    clock.shift(5)
    run_due_jobs()
    clock.shift(timedelta(days=1))
    send("kim", kind=MailKind.SIGN_IN_CODE)

    assert mail_to("noor").status is MailStatus.FAILED


def test_an_error_quotes_neither_the_password_nor_a_link(mail_server, configure, clock, caplog):
    sent_as = b64encode(f"\0crew@example.org\0{PASSWORD}".encode()).decode()
    mail_server.start(password=PASSWORD)
    mail_server.refuse("AUTH", *[f"535 Bad login {sent_as} or {PASSWORD}"] * 2)
    mail_server.refuse("DATA", "554 Listed: http://localhost/reset-password/abc see https://blocklist.example")
    configure(smtp_url=signed_in(mail_server))

    send("noor")
    clock.shift(5)
    run_due_jobs()

    assert [each.error for each in mail_to("noor").attempts] == [
        "Could not sign in to the mail server: 535 Bad login [password] or [password]",
        "554 Listed: [link] see https://blocklist.example",
    ]
    assert "Mail is waiting" in caplog.text
    assert not [each for each in caplog.records if each.name.startswith("app") and PASSWORD in each.getMessage()]


def test_the_send_rate_holds_across_runners_without_keeping_them_waiting(app, mail_server, configure, clock):
    configure(mail_interval=timedelta(seconds=1) / 4)
    queue(*"abcdefghij")

    def run():
        with app.app_context():
            run_due_jobs()

    counts = []
    for _ in range(3):
        at_once([run] * 3)
        counts.append(len(mail_server.messages))
        clock.shift(1)

    assert counts == [4, 8, 10]


def test_a_sign_in_code_does_not_wait_for_the_send_rate_but_counts_towards_it(mail_server, configure, clock):
    configure(mail_interval=timedelta(minutes=1))
    send("a")
    send("b")

    send("noor", kind=MailKind.SIGN_IN_CODE)

    for recipients in (["a", "noor"], ["a", "noor", "b"]):
        clock.shift(60)
        run_due_jobs()
        assert mail_server.recipients == [f"{name}@example.org" for name in recipients]


def test_a_reader_who_opts_out_while_a_mail_waits_does_not_get_it(cast, mail_server):
    own = {"organisation_id": cast.organisation["id"]}
    queue("noor", "sam", kind=MailKind.SHIFT_REMINDER, **own)
    queue("kim", kind=MailKind.SHIFT_CHANGES, **own)
    with writing():
        db.session.add_all(
            OptOut(email=f"{name}@example.org", topic=Topic.REMINDERS, **own) for name in ("noor", "kim")
        )

    run_due_jobs()

    assert mail_to("noor").status is MailStatus.SKIPPED
    assert mail_server.recipients == ["sam@example.org", "kim@example.org"]


def test_the_host_is_told_why_mail_is_waiting_until_it_goes_again(cast, mail_server, clock):
    mail_server.refuse("MAIL", "553 Not your address")
    send("noor")
    assert "553 Not your address" in cast.host.browser.get("/admin").text

    clock.shift(5)
    run_due_jobs()

    assert "Mail is waiting" not in cast.host.browser.get("/admin").text
