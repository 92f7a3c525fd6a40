from app.core.actor import Actor
from app.core.db import db, writing
from app.mail.letters import Letter
from app.mail.models import Mail, MailKind
from app.mail.sending import queue_mail
from tests.support.clients import text_of
from tests.support.mailbox import body_of, link_in


def invite(cast):
    cast.admin.post(
        f"/organisations/{cast.organisation['id']}/invite", {"email": "new@example.org", "role": "org_member"}
    )


def test_mail_goes_out_by_smtp_with_a_text_and_an_html_part(cast, mail_server, mailbox):
    invite(cast)

    assert mailbox.to("new@example.org") == []
    [message] = mail_server.messages
    assert mail_server.recipients == ["new@example.org"]
    assert message["From"] == "Riverside Events <crew@example.org>"
    assert link_in(message) in message.get_body(["html"]).get_content()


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

    for key in ("news 1", "news 1", "news 2"):
        with writing():
            queue_mail(Actor(), MailKind.SHIFT_CHANGES, letter, email="noor@example.org", key=key)

    assert len(mailbox.to("noor@example.org")) == 2
