from datetime import date, timedelta

import pytest

from app.privacy.requests import a_month_after
from tests.support.clients import at_once, text_of
from tests.support.forms import Form
from tests.support.lists import Portal
from tests.support.mailbox import body_of, link_in
from tests.support.plans import Festival
from tests.support.privacy import columns_with, unzipped
from tests.support.shop import Shop
from tests.support.till import Till


@pytest.mark.parametrize(
    ("day", "due"), [("2037-01-31", "2037-02-28"), ("2037-02-01", "2037-03-01"), ("2037-12-15", "2038-01-15")]
)
def test_a_month_is_a_calendar_month(day, due):
    assert a_month_after(date.fromisoformat(day)).isoformat() == due


def test_requests_are_listed_by_due_date_and_fall_overdue(it_is, cast, festival, office):
    first = office.ask("export", festival.person())
    urgent = cast.admin.put(office.url(office.ask("erasure", "x@example.org")), {"due_date": "2037-07-02"})
    refused = cast.admin.post(f"{office.url(office.ask('export', 'y@example.org'))}/reject", {"reason": "Not them"})
    it_is("12:00", "2037-07-03")

    listed = cast.admin.get(office.requests)

    assert [(each["id"], each["is_overdue"]) for each in listed] == [
        (urgent["id"], True),
        (first["id"], False),
        (refused["id"], False),
    ]
    assert first["due_date"] == "2037-08-01"
    assert [each["id"] for each in cast.admin.get(f"{office.requests}?search=jansen&status=pending")] == [first["id"]]
    assert office.complete(refused, expect=422)["code"] == "INVALID_TRANSITION"


def test_a_request_names_one_subject_of_this_organisation(cast, festival, office):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    both = {"email": "a@example.org", "person_id": festival.person()["id"]}
    for body in ({}, both, {"person_id": theirs.person()["id"]}):
        assert "person_id" in cast.admin.post(office.requests, {"type": "export", **body}, expect=422)["errors"]
    for body in ({}, {"person_id": both["person_id"], "event_id": festival.id}, {"event_id": theirs.id}):
        assert "event_id" in cast.admin.post(office.holds, {"reason": "Why", **body}, expect=422)["errors"]


def test_a_copy_is_offered_from_its_completion_for_thirty_days(time_machine, it_is, cast, festival, office):
    request = office.ask("export", festival.person())
    url = f"{office.url(request)}/download"
    assert cast.admin.get(url, expect=422)["code"] == "NOTHING_TO_DOWNLOAD"
    assert unzipped(cast.admin.send("GET", f"{url}?preview=true"))[0]["persons"][0]["last_name"] == "Jansen"

    office.complete(request)
    for expected in (200, 422):
        time_machine.shift(timedelta(days=16))
        assert cast.admin.send("GET", url).status_code == expected


@pytest.mark.parametrize("on", ["person", "event", "sub-event"])
def test_a_hold_blocks_an_erasure_with_its_reason_until_it_is_lifted(cast, festival, office, on):
    noor = festival.person()
    about = (
        {"person_id": noor["id"]}
        if on == "person"
        else {"event_id": (festival if on == "event" else festival.sub_event("Friday")).id}
    )
    hold, request = office.hold(**about, metadata={"case": 7}), office.ask("erasure", "noor@example.org")

    refusal = office.complete(request, expect=422)

    assert (refusal["code"], refusal["reason"]) == ("LEGAL_HOLD", "An accident at the bar")
    assert "An accident at the bar" in text_of(cast.admin.browser.get(f"{office.page}/requests/{request['id']}"))
    assert cast.admin.put(f"{office.holds}/{hold['id']}", {"reason": "A claim"})["metadata"] == {"case": 7}
    assert "A claim" not in str(office.export(noor)[0])
    cast.admin.delete(f"{office.holds}/{hold['id']}")
    assert office.complete(request)["status"] == "completed"


def test_what_else_stands_in_the_way(cast, festival, office, sumup):
    assert office.erase(cast.admin.email, expect=422)["code"] == "LAST_ADMIN"
    cast.account("Bo Boss").join(festival.organisation, "org_admin")
    assert "another admin" in office.erase(cast.admin.email, expect=422)["message"]
    till = Till(festival.open_registration(), sumup).set_up()
    till.checkout(till.buy(till.ticket_type()))
    assert "payment" in office.erase("noor@example.org", expect=422)["message"]


def test_two_admins_who_erase_at_once_do_it_once(cast, festival, office):
    url = f"{office.url(office.ask('erasure', festival.person()))}/complete"

    statuses = at_once([lambda: cast.admin.send("POST", url).status_code] * 3)

    assert sorted(statuses) == [200, 422, 422]


def test_a_buyer_on_the_waiting_list_gives_up_their_turn(festival, office):
    shop = Shop(festival.open_registration())
    ticket_type = shop.ticket_type(stock=0)
    waiting = shop.buy(ticket_type, join_waitlist=True)

    office.erase("noor@example.org")

    assert shop.states() == {"Erased": "cancelled"}
    assert shop.stranger.send("GET", f"/public/self-service/{waiting['manage_token']}").status_code == 404


def test_a_volunteer_asks_in_the_portal_and_downloads_there(cast, festival, office, mailbox):
    sam = festival.volunteer()
    festival.open_registration()
    page = f"{festival.portal}/privacy"
    for _ in range(2):
        assert "has until" in text_of(sam.browser.post(f"{page}/requests", {"type": "export"}))
    [request], [told] = cast.admin.get(office.requests), mailbox.to(cast.admin.email)
    assert ("Sam" in body_of(told), link_in(told).endswith(request["id"])) == (False, True)

    cast.admin.browser.post(f"{office.page}/requests/{request['id']}")

    assert "Your data is ready" in text_of(sam.browser.get(page))
    assert unzipped(sam.browser.get(f"{page}/requests/{request['id']}/download"))[0]["users"][0]["email"] == sam.email
    other = festival.volunteer("Olga Other")
    assert other.send("GET", f"{festival.portal}/data-subject-requests/{request['id']}/download").status_code == 404


def test_typing_someones_address_into_an_order_neither_shows_nor_erases_their_data(cast, festival, office, mailbox):
    festival.person(notes="Private")
    shop = Shop(festival.open_registration())
    own = f"/public/self-service/{shop.buy(shop.ticket_type(price_cents=0))['manage_token']}"
    export, erasure = (
        cast.stranger.post(f"{own}/data-subject-requests", {"type": each}) for each in ("export", "erasure")
    )

    assert office.complete(erasure, expect=422)["code"] == "NOT_CONFIRMED"
    assert mailbox.to(cast.admin.email) == []
    cast.visitor().post(f"/data-requests/{mailbox.token_for('noor@example.org')}/cancel")
    assert cast.admin.get(office.url(erasure))["status"] == "cancelled"
    office.complete(export, identity_checked=True)
    assert cast.stranger.send("GET", f"{own}/data-subject-requests/{export['id']}/download").status_code == 404
    mailed = cast.visitor().get(f"/data-requests/{mailbox.token_for('noor@example.org')}/download")
    assert len(unzipped(mailed)[0]["persons"]) == 2


def test_the_mailed_link_confirms_an_erasure_and_shows_that_it_is_done(cast, festival, office, mailbox):
    visitor, link = cast.visitor(), Portal(festival, festival.person("Noor Quaxley"))
    assert "Open it to confirm" in text_of(visitor.post(f"{link.page}/privacy/requests", {"type": "erasure"}))
    page = f"/data-requests/{mailbox.token_for('noor@example.org')}"
    assert "Was this you?" in text_of(visitor.get(page))

    visitor.post(f"{page}/confirm")
    office.complete(cast.admin.get(office.requests)[0])

    assert "Your data is erased" in text_of(visitor.get(page))
    assert (visitor.get(link.page, expect=404).status_code, columns_with("Quaxley", "noor@")) == (404, set())


def test_a_corrected_address_kills_the_link_that_went_to_the_wrong_one(cast, festival, office, mailbox):
    noor = festival.person()
    request = office.complete(office.ask("export", noor), mail_link=True)
    page = f"/data-requests/{mailbox.token_for('noor@example.org')}"

    cast.admin.put(festival.person_url(noor), {"email": "right@example.org"})

    cast.visitor().get(f"{page}/download", expect=404)
    assert cast.admin.get(office.url(request))["email"] == "right@example.org"


def test_someone_without_an_address_downloads_by_their_own_link(cast, festival, office):
    link = Portal(festival, festival.person(email=None))
    request = office.complete(cast.stranger.post(f"{link.url}/data-subject-requests", {"type": "export"}))

    for url in (f"/api/v1{link.url}/data-subject-requests", f"{link.page}/privacy/requests"):
        assert len(unzipped(cast.visitor().get(f"{url}/{request['id']}/download"))[0]["persons"]) == 1


def test_the_page_of_an_open_request_keeps_text_as_text(cast, festival, office):
    marked = festival.person("Noor <b>&")
    festival.person("Noor <b>&", email="other@example.org"), office.hold("<b>&", person_id=marked["id"])

    page = cast.admin.browser.post(f"{office.page}/requests/new/{marked['id']}", {"type": "erasure", "note": "<b>&"})

    assert ("Not covered" in page.text, "<b>&" in page.text) == (True, False)


def test_held_evidence_that_names_someone_from_elsewhere_stays_as_it_is(cast, festival, office):
    report = Form(festival, "incident_report")
    report.field("what")
    sent, hold = report.submit(what="Noor Jansen hit a guest"), office.hold(event_id=festival.id)
    request = office.ask("erasure", Festival(cast, "Another").person())

    assert office.complete(request, expect=422)["legal_hold_id"] == hold["id"]
    office.complete(request, leave_words=["Noor Jansen"])
    assert report.stored(sent) == {"what": "Noor Jansen hit a guest"}


def test_an_admin_cancels_a_mistake_and_mails_a_link_afterwards(cast, festival, office, mailbox):
    assert cast.admin.post(f"{office.url(office.ask('erasure', 'typo@example.org'))}/cancel")["status"] == "cancelled"
    request = office.complete(office.ask("export", festival.person()))
    assert mailbox.to("noor@example.org") == []

    cast.admin.post(f"{office.url(request)}/mail-link")

    assert [mail["Subject"] for mail in mailbox.to("noor@example.org")] == ["Your data is ready"]


@pytest.mark.parametrize("where", ["other record", "own report", "earlier note", "sub-event"])
def test_a_hold_also_guards_the_texts_further_from_it(cast, festival, office, where):
    words, hanna = "Noor Jansen hit me", festival.person("Hanna Held")
    if where == "other record":
        Festival(cast, "Later").person("Hanna Held", notes=words)
    elif where == "own report":
        report = Form(festival, "incident_report")
        report.field("what"), report.sign_up("Hanna Held", what=words)
    elif where == "earlier note":
        cast.admin.put(festival.person_url(hanna), {"notes": words})
        cast.admin.put(festival.person_url(hanna), {"notes": None})
    else:
        festival.sub_event(words)
    hold = office.hold(**{"event_id": festival.id} if where == "sub-event" else {"person_id": hanna["id"]})

    assert office.erase(Festival(cast, "Another").person(), expect=422)["legal_hold_id"] == hold["id"]


def test_the_page_offers_to_leave_the_words_only_when_that_gets_past_the_hold(cast, festival, office):
    hanna = festival.person("Hanna Held", notes="Noor Jansen hit her")
    office.hold(person_id=hanna["id"])
    named, held = (f"{office.page}/requests/{office.ask('erasure', each)['id']}" for each in (festival.person(), hanna))

    assert ["Erase for good" in cast.admin.browser.get(page).text for page in (named, held)] == [True, False]
    assert "They are erased" in text_of(cast.admin.browser.post(named, {"leave_words": "Noor Jansen"}))
    assert cast.admin.get(festival.person_url(hanna))["notes"] == "Noor Jansen hit her"
    assert "words_left" in cast.admin.send("GET", f"{festival.org_url}/activity-log").text


def test_someone_without_an_address_takes_their_own_request_back_and_no_other(cast, festival, office):
    link, others = Portal(festival, festival.person(email=None)), Portal(festival, festival.person("Olga Other"))
    mine = f"{link.url}/data-subject-requests"
    export, erasure = (cast.stranger.post(mine, {"type": each}) for each in ("export", "erasure"))
    cast.stranger.post(f"{others.url}/data-subject-requests/{export['id']}/cancel", expect=404)

    cast.stranger.post(f"{mine}/{export['id']}/cancel")
    page = cast.visitor().post(f"{link.page}/privacy/requests/{erasure['id']}/cancel")

    assert [each["status"] for each in cast.admin.get(office.requests)] == ["cancelled", "cancelled"]
    assert "Ask for erasure" in text_of(page)


def test_a_lost_link_is_mailed_again_and_the_page_says_so(cast, festival, mailbox):
    visitor, ask = cast.visitor(), f"{Portal(festival, festival.person()).page}/privacy/requests"

    pages = [text_of(visitor.post(ask, {"type": "export"})) for _ in range(2)]

    assert ["on its way to noor@example.org" in page for page in pages] == [False, True]
    assert [mail["Subject"] for mail in mailbox.to("noor@example.org")].count("Was this you?") == 2
