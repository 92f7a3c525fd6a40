from datetime import timedelta
from email import message_from_bytes, policy

import pytest
import time_machine
from aiosmtpd.controller import Controller

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.jobs.execution import run_due_jobs
from app.mail.letters import Letter
from app.mail.models import Mail, MailKind, MailStatus
from app.mail.sending import queue_mail
from tests.support.clients import text_of
from tests.support.mailbox import body_of, link_in
from tests.support.servers import free_port


class Inbox:
    def __init__(self):
        self.messages, self.refusals = [], []

    async def handle_DATA(self, _server, _session, envelope):
        if self.refusals:
            return self.refusals.pop()
        self.messages.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        return "250 OK"


@pytest.fixture
def inbox(configure):
    server = Controller(Inbox(), hostname="127.0.0.1", port=free_port())
    server.start()
    configure(smtp_url=f"smtp://127.0.0.1:{server.port}", mail_from="Crew <crew@example.org>")
    yield server.handler
    server.stop()


def invite(cast):
    cast.admin.post(
        f"/organisations/{cast.organisation['id']}/invite", {"email": "new@example.org", "role": "org_member"}
    )


def test_mail_goes_out_by_smtp_with_a_text_and_an_html_part(cast, inbox, mailbox):
    invite(cast)

    assert mailbox.to("new@example.org") == []
    [(recipients, message)] = inbox.messages
    assert recipients == ["new@example.org"]
    assert message["From"] == "Riverside Events <crew@example.org>"
    assert link_in(message) in message.get_body(["html"]).get_content()


def test_a_temporary_refusal_is_retried(cast, inbox):
    inbox.refusals.append("451 Try later")
    invite(cast)

    run_due_jobs()
    assert inbox.messages == []
    with time_machine.travel(now() + timedelta(minutes=1)):
        run_due_jobs()

    assert len(inbox.messages) == 1
    assert db.session.query(Mail).one().status is MailStatus.SENT


def test_a_final_refusal_fails_with_the_servers_text(cast, inbox):
    inbox.refusals.append("550 No such user")
    invite(cast)

    run_due_jobs()

    mail = db.session.query(Mail).one()
    assert (mail.status, mail.error) == (MailStatus.FAILED, "550 No such user")


def test_links_use_the_base_url_and_never_the_host_header(cast, configure, mailbox):
    configure(base_url="https://crew.example.org")
    body = {"email": "new@example.org", "role": "org_member"}

    cast.admin.post(f"/organisations/{cast.organisation['id']}/invite", body, headers={"Host": "evil.example"})

    assert link_in(mailbox.to("new@example.org")[0]).startswith("https://crew.example.org/invitations/")


def test_a_link_is_not_readable_in_the_database(cast, mailbox):
    invite(cast)
    token = mailbox.token_for("new@example.org")

    for table in db.metadata.sorted_tables:
        assert token not in str(db.session.execute(table.select()).all()), table.name


def test_names_stay_text_in_headers_and_html(festival, mailbox):
    name = 'Zoë, "Bcc: x@example.org" <b>'
    festival.change(name="=?utf-8?q?a=0D=0ABcc:_y@example.org?= {{ 1 }} 100%")
    person = festival.person(first_name=name, last_name="", status="pending")

    festival.organiser.post(f"{festival.url}/persons/{person['id']}/approve")

    [message] = mailbox.to("noor@example.org")
    assert [address.display_name for address in message["To"].addresses] == [name]
    assert "Bcc" not in message
    assert message["Subject"].endswith("{{ 1 }} 100%")
    assert f"Hello {name}," in body_of(message)
    assert "<b>" not in message.get_body(["html"]).get_content()


def test_only_a_platform_admin_reads_the_outbox(cast, mailbox):
    invite(cast)
    link = link_in(mailbox.to("new@example.org")[0])
    url = f"/admin/outbox/{db.session.query(Mail).one().id}"

    assert link in text_of(cast.host.browser.get(url))
    cast.admin.browser.get(url, expect=403)


def test_a_message_with_a_key_is_sent_once(app, mailbox):
    letter = Letter(sender_name="Riverside", subject="Tonight", paragraphs=[])

    for key in ("reminder 1", "reminder 1", "reminder 2"):
        with writing():
            queue_mail(Actor(), MailKind.SHIFT_REMINDER, letter, email="noor@example.org", key=key)

    assert len(mailbox.to("noor@example.org")) == 2
