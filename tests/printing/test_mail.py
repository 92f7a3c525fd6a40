import pytest

from app.core.actor import Actor
from app.core.db import db, writing
from app.core.i18n import amount
from app.jobs.execution import run_due_jobs
from app.printing.paper import Paper
from app.registrations.letters import send_receipt
from app.registrations.models import Registration
from tests.support.clients import text_of
from tests.support.mailbox import body_of, html_of
from tests.support.pdfs import attached_to
from tests.support.receipts import pay

NOOR = "noor@example.org"


def kinds_in(message):
    return [name.partition("-")[0] for name in attached_to(message)]


def newest_entry(festival):
    entry = festival.organiser.get(f"{festival.org_url}/email-logs")["data"][0]
    return festival.organiser.get(f"{festival.org_url}/email-logs/{entry['id']}")


def resend(festival, **options):
    return festival.organiser.post(f"{festival.org_url}/email-logs/{newest_entry(festival)['id']}/resend", **options)


@pytest.fixture
def broken_printer(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Paper, "as_pdf", lambda _paper: 1 / 0)
        yield patch


def test_the_mail_lists_the_order_and_carries_the_tickets_and_once_paid_a_receipt(shop, mailbox):
    bought = shop.buy(shop.ticket_type(), companions=["Kim"], addons=[{"addon_id": shop.addon()["id"], "quantity": 3}])
    code = shop.read(bought)["code"]
    [reserved] = mailbox.to(NOOR)
    shop.do(bought, "payment/manual", {"method": "cash"})
    confirmed = mailbox.to(NOOR)[-1]

    assert f"{code} 2 × Weekend: €90.00 3 × Camping: €30.00 Total: €120.00" in " ".join(body_of(reserved).split())
    assert kinds_in(reserved) == ["tickets"]
    assert "To pay at the door" in attached_to(reserved)[f"tickets-{code.lower()}.pdf"].text
    tickets, receipt = attached_to(confirmed).values()
    assert len(tickets.secrets) == 2
    assert "To pay" not in tickets.text
    assert "Still to pay €0.00" in receipt.text
    assert "Attached: Tickets, Receipt" in html_of(confirmed)


def test_a_mail_server_gets_a_well_formed_message(shop, mail_server):
    shop.buy(shop.ticket_type(price_cents=0), "Noor Łoś")
    run_due_jobs()

    [message] = mail_server.messages
    kinds = ["multipart/mixed", "multipart/alternative", "text/plain", "text/html", "application/pdf"]
    assert [(part.get_content_type(), part.defects) for part in message.walk()] == [(kind, []) for kind in kinds]
    assert ["Noor Łoś" in pdf.text for pdf in attached_to(message).values()] == [True]


def test_a_registration_that_waits_gets_no_tickets(shop, mailbox):
    shop.buy(shop.ticket_type(requires_approval=True))

    [mail] = mailbox.to(NOOR)
    assert mail.get_content_type() == "multipart/alternative"
    assert "Attached" not in body_of(mail)


def test_a_mail_carries_the_pass_as_it_is_when_it_leaves(cast, festival, shop, mailbox):
    buyer = {"id": shop.read(shop.buy(shop.ticket_type()))["person_id"]}
    secrets = []
    for send in (lambda: None, lambda: resend(festival)):
        send()
        secrets.append([cast.admin.post(f"{festival.person_url(buyer)}/pass/reissue")["secret"]])
        run_due_jobs()

    assert [pdf.secrets for mail in mailbox.to(NOOR) for pdf in attached_to(mail).values()] == secrets


def test_tickets_that_were_cancelled_meanwhile_are_left_out(shop, mailbox):
    shop.do(shop.buy(shop.ticket_type()), "cancel")

    assert [(kinds_in(mail), "Attached" in body_of(mail)) for mail in mailbox.to(NOOR)] == [([], False)] * 2


def test_an_address_that_was_corrected_meanwhile_gets_nothing_and_the_right_one_can(cast, festival, shop, mailbox):
    bought = shop.buy(shop.ticket_type())
    cast.admin.put(f"{shop.url}/{bought['id']}", {"email": "right@example.org"})

    assert mailbox.to(NOOR) == []
    assert [kinds_in(mail) for mail in mailbox.to("right@example.org")] == [["tickets"]]
    log = f"{festival.org_url}/email-logs"
    [withheld] = cast.admin.get(log, query_string={"status": "cancelled"})["data"]
    assert withheld["recipient_email"] == NOOR


def test_a_mail_whose_link_was_replaced_is_not_sent_again(cast, festival, shop, mailbox):
    bought = shop.buy(shop.ticket_type())
    mailbox.to(NOOR)
    sent = newest_entry(festival)

    cast.admin.put(f"{shop.url}/{bought['id']}", {"email": "right@example.org"})

    refusal = cast.admin.post(f"{festival.org_url}/email-logs/{sent['id']}/resend", expect=422)
    assert refusal["message"] == "The link in this message no longer works."


@pytest.mark.parametrize("change", ["rejected", "deleted", "readdressed"])
def test_a_mailed_pass_is_withheld_after_a_change_to_its_holder(cast, festival, mailbox, change):
    url = festival.person_url(festival.person())
    cast.admin.post(f"{url}/pass/mail")

    {
        "rejected": lambda: cast.admin.post(f"{url}/reject"),
        "deleted": lambda: cast.admin.delete(url),
        "readdressed": lambda: cast.admin.put(url, {"email": "right@example.org"}),
    }[change]()

    assert [mail["Subject"] for mail in mailbox.to(NOOR) if "pass" in mail["Subject"]] == []


def test_the_pass_of_someone_who_was_since_rejected_cannot_be_resent(cast, festival):
    url = festival.person_url(festival.person())
    cast.admin.post(f"{url}/pass/mail")
    run_due_jobs()
    entry = newest_entry(festival)
    cast.admin.post(f"{url}/reject")

    assert cast.admin.post(f"{festival.org_url}/email-logs/{entry['id']}/resend", expect=422)["code"] == "CANNOT_RESEND"


def test_a_pdf_that_cannot_be_made_does_not_lose_the_mail(cast, festival, shop, mailbox, broken_printer):
    bought = shop.buy(shop.ticket_type())

    [mail] = mailbox.to(NOOR)
    entry = newest_entry(festival)
    assert (kinds_in(mail), entry["attachments"]) == ([], [])
    assert bought["manage_token"] in body_of(mail)
    page = cast.admin.browser.get(f"/o/{cast.organisation['slug']}/mail/log/{entry['id']}")
    assert "Left out Tickets" in text_of(page)

    broken_printer.undo()
    resend(festival)
    assert kinds_in(mailbox.to(NOOR)[-1]) == newest_entry(festival)["attachments"] == ["tickets"]


def test_a_mail_that_is_only_a_pass_waits_for_its_pdf(it_is, cast, festival, mailbox, broken_printer):
    cast.admin.post(f"{festival.person_url(festival.person())}/pass/mail")
    assert mailbox.to(NOOR) == []

    broken_printer.undo()
    it_is("12:01", "2037-07-01")

    assert [kinds_in(mail) for mail in mailbox.to(NOOR)] == [["pass"]]


def test_a_receipt_is_sent_with_a_sentence_in_the_buyers_language(cast, shop, mailbox):
    bought = cast.stranger.post(shop.public, shop.order(shop.ticket_type()), headers={"Accept-Language": "nl"})
    pay(bought, 1000)

    with writing():
        send_receipt(Actor(), db.session.get_one(Registration, bought["id"]), lambda: amount(1000, "EUR"))

    mail = mailbox.to(NOOR)[-1]
    assert "10,00" in body_of(mail)
    assert ["35,00" in pdf.text for pdf in attached_to(mail).values()] == [True]
