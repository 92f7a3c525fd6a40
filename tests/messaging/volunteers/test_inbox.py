from dataclasses import replace

from app.core.db import writing
from app.jobs.execution import run_due_jobs
from app.mail.models import MailStatus
from app.messaging import inbox
from tests.support.cast import PASSWORD
from tests.support.clients import Visitor, text_of
from tests.support.messages import announce
from tests.support.plans import assert_has, column


def unread(account):
    return account.get("/portal/messages/unread-count")["unread"]


def test_messages_are_listed_newest_first_and_read_one_by_one_or_all_at_once(festival, sam, news):
    announce(sam.person, "Welcome"), announce(sam.person, "Bring boots")
    festival.assign(sam.person, festival.shift())
    news(sam.person)

    newest, *older = sam.get("/portal/messages")
    expected = {"event_name": "Riverside", "topic": "shifts", "url": "http://localhost/portal", "read_at": None}
    assert_has(newest, expected | {"lines": ["Tapper · Bar\nFriday 10 July, 18:00–23:00"]})
    assert column(older, "subject") == ["Bring boots", "Welcome"]
    assert sam.get(f"/portal/messages/{newest['id']}") == newest
    assert unread(sam) == 3

    assert sam.post(f"/portal/messages/{newest['id']}/read")["read_at"]
    assert sam.get("/portal/messages?unread=true") == older
    assert sam.post("/portal/messages/read") == {"unread": 0}


def test_every_portal_page_counts_what_is_unread_and_opening_a_message_reads_it(sam):
    assert "No messages yet" in text_of(sam.browser.get("/portal/messages"))
    first, _second = announce(sam.person, "Welcome"), announce(sam.person)
    run_due_jobs()
    assert "Messages 2 unread" in text_of(sam.browser.get("/portal"))

    page = text_of(sam.browser.get(f"/portal/messages/{first.id}"))

    assert "Hello Sam, Welcome" in page
    assert "Messages 1 unread" in page
    assert "unread" not in text_of(sam.browser.post("/portal/messages/read"))


def test_someone_elses_message_is_not_found_and_stays_unread(festival, sam):
    kim, mail = festival.volunteer("Kim"), announce(sam.person)
    run_due_jobs()

    kim.post(f"/portal/messages/{mail.id}/read", expect=404)
    kim.post("/portal/messages/read")

    assert kim.get("/portal/messages") == []
    assert unread(sam) == 1


def test_what_an_admin_reads_as_someone_else_stays_unread(cast, sam):
    announce(sam.person)
    run_due_jobs()

    inbox.mark_read(replace(sam.actor, impersonator_id=cast.host.id))

    assert unread(sam) == 1


def test_no_link_that_opens_an_account_ever_shows(app, cast, festival, mailbox):
    noor = festival.person(status="pending")
    cast.admin.post(f"{festival.person_url(noor)}/approve")
    token = mailbox.token_for(noor["email"])
    cast.stranger.post("/portal/activate", {"token": token, "password": PASSWORD, "password_confirmation": PASSWORD})
    for path in ("/auth/forgot-password", "/auth/sign-in-link"):
        cast.stranger.post(path, {"email": noor["email"]})
    assert len(mailbox.to(noor["email"])) == 3

    [welcome] = cast.stranger.get("/portal/messages")  # Activating signed this client in.

    assert_has(welcome, {"kind": "registration_approved", "url": None, "button": None})
    browser = Visitor(app)
    browser.post("/login", {"email": noor["email"], "password": PASSWORD})
    page = browser.get(f"/portal/messages/{welcome['id']}")
    assert "You are on the crew" in text_of(page)
    assert token not in page.text


def test_a_mailing_shows_only_once_it_can_no_longer_be_cancelled(sam):
    mail = announce(sam.person)
    assert sam.get("/portal/messages") == []

    with writing():
        mail.status = MailStatus.CANCELLED

    assert (sam.get("/portal/messages"), unread(sam)) == ([], 0)
    sam.get(f"/portal/messages/{mail.id}", expect=404)


def test_messages_leave_the_portal_with_their_event(festival, sam):
    announce(sam.person)
    run_due_jobs()
    assert unread(sam) == 1

    festival.move_to("draft")

    assert sam.get("/portal/messages") == []
