"""A mailing from the reader's side: the mail, its unsubscribe link and the portal."""

from tests.support.plans import column


def one_click(cast, message):
    assert message["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    link = message["List-Unsubscribe"].strip("<>")
    assert cast.visitor().client.post(link, data={"List-Unsubscribe": "One-Click"}).status_code == 200


def test_one_click_stops_the_next_mailing_and_both_are_in_the_portal(cast, desk, festival, mailbox):
    sam = festival.move_to("published").volunteer()
    desk.write(subject="First")
    [first] = mailbox.to(sam.person["email"])

    one_click(cast, first)

    assert desk.preview()["reach"] == {"people": 1, "by_mail": 0, "no_address": 0, "opted_out": 1, "portal_only": 1}
    second = desk.write(subject="Second")
    assert len(mailbox.to(sam.person["email"])) == 1
    assert desk.counts(second) == {"total": 1, "skipped": 1}
    assert column(sam.get("/portal/messages"), "subject") == ["Second", "First"]


def test_a_test_to_an_address_that_has_unsubscribed_says_so(cast, desk, mailbox):
    address = desk.write(path="/test")["email"]
    one_click(cast, mailbox.to(address)[-1])

    refused = desk.write(path="/test", expect=422)

    assert "has switched this mail off" in refused["errors"]["email"][0]


def test_a_copy_from_the_log_is_one_message_in_the_portal(cast, desk, festival, mailbox):
    sam = festival.move_to("published").volunteer()
    desk.write()
    mailbox.to(sam.person["email"])
    [message] = sam.get("/portal/messages")

    cast.admin.post(f"{festival.org_url}/email-logs/{message['id']}/resend")

    assert len(mailbox.to(sam.person["email"])) == 2
    assert sam.get("/portal/messages") == [message]
