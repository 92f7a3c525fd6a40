"""Whom a request covers, and whom it must leave alone."""

import pytest
from sqlalchemy import func, select

from app.accounts.models import Link
from app.core.db import db, writing
from app.mail.models import Mail, MailStatus
from app.organisations.models import Invitation
from app.people.models import Person
from app.privacy.names import Traces
from app.privacy.subjects import Subject
from tests.support.forms import Form
from tests.support.plans import Festival
from tests.support.privacy import columns_with
from tests.support.shop import Shop


def names_at(festival):
    return sorted(each["full_name"] for each in festival.persons())


def test_a_person_is_followed_to_other_events_but_not_to_whoever_shares_their_address(cast, festival, office):
    child = festival.person("Tim Okonkwo", email="family@example.org")
    parent = festival.person("Ada Okonkwo", email="family@example.org", notes="Mother of Tim Okonkwo")
    later = Festival(cast, "Next year")
    later.person("TIM Okonkwo", email="family@example.org")
    request = office.ask("erasure", child)
    assert [each["id"] for each in office.preview(request)["not_covered"]] == [parent["id"]]

    office.complete(request)

    assert (names_at(festival), names_at(later)) == (["Ada Okonkwo", "Erased"], ["Erased"])
    kept = cast.admin.get(festival.person_url(parent))
    assert (kept["email"], kept["notes"]) == ("family@example.org", "Mother of [erased]")


def test_an_address_covers_everyone_at_it(festival, office):
    (
        festival.person("Tim Okonkwo", email="family@example.org"),
        festival.person("Ada Okonkwo", email="family@example.org"),
    )

    office.erase("Family@Example.org")

    assert columns_with("Okonkwo", "family@") == set()


def test_a_namesake_keeps_their_own_text(cast, festival, office):
    other = festival.person("Jan Bos", email="other@example.org", notes="Jan Bos has a van")

    office.erase(festival.person("Jan Bos"))

    assert cast.admin.get(festival.person_url(other))["notes"] == "Jan Bos has a van"
    assert columns_with("jan@example.org") == set()


def test_a_name_of_one_word_goes_from_their_own_rows_only(cast, festival, office):
    cher = festival.person("Quibble")
    festival.assign(cher, festival.shift(description="No quibble, please"))

    office.erase(cher)

    assert columns_with("Quibble") == {"shifts.description"}


def test_an_account_that_another_organisation_needs_stays_and_loses_its_ties(cast, festival, office):
    sam = festival.volunteer("Sam Quaxley").join(festival.organisation, "event_manager")
    sam.post(f"{festival.shift_url(festival.shift())}/assign", {"person_id": festival.person()["id"]})
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    elsewhere = theirs.person("Sam Quaxley", notes="Sam Quaxley is great")
    with writing():
        db.session.get_one(Person, elsewhere["id"]).user_id = sam.id
    data, _files = office.export(sam.email)
    assert ([each["event"] for each in data["persons"]], data["logins"]) == (["Riverside"], [])

    office.erase(sam.email)

    me = sam.get("/auth/me")
    assert (me["last_name"], me["organisations"]) == ("Quaxley", [])
    assert cast.outsider.get(theirs.person_url(elsewhere))["notes"] == "Sam Quaxley is great"
    assert {each for each in columns_with(sam.id) if not each.startswith(("users.", "logins."))} == {
        "persons.user_id",
        "activity_log.causer_id",
        "activity_log.subject_id",
    }
    assert "Quaxley" not in cast.admin.send("GET", f"{festival.org_url}/activity-log?per_page=200").text


def test_an_account_that_the_organisation_never_knew_is_out_of_its_reach(cast, office):
    stranger = cast.account("Una Known")

    data, _files = office.export(stranger.email)
    office.erase(stranger.email)

    assert (data["users"], stranger.get("/auth/me")["last_name"]) == ([], "Known")


def test_a_report_about_them_is_not_theirs(festival, office):
    report = Form(festival, "incident_report")
    report.field("who", "EMAIL"), report.field("what")
    sent = report.submit(who="noor@example.org", what="Noor Jansen shouted")
    festival.person()

    assert office.export("noor@example.org")[0]["form_submissions"] == []
    office.erase("noor@example.org")
    assert report.stored(sent) == {"who": "[erased]", "what": "[erased] shouted"}


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("Ask ANNA  maría.", "Ask [erased]."),
        ("Anna Maria’s van", "[erased]’s van"),
        ("María, Anna", "[erased]"),
        ("<anna@example.org>, anna@example.org.", "<[erased]>, [erased]."),
        ("Anna María Berg", None),
        ("Anna María-Louise and Joanna María", None),
        ("jo.anna@example.org anna@example.org.uk", None),
        ("2037-07-10", None),
        ("Call 06-555 012 34 or +31655501234.", "Call [erased] or [erased]."),
        ("06 55501235", None),
    ],
)
def test_what_counts_as_a_mention(festival, text, left):
    anna = db.session.get_one(Person, festival.person("Anna María", phone="2037-07-10")["id"])
    festival.organiser.put(festival.person_url({"id": anna.id}), {"phone": "+31 6 55501234"})
    festival.person("Anna María Berg", email=None)

    assert Traces(Subject(anna.organisation_id, [anna])).taken_from(text) == (left or text)


def test_a_name_that_means_something_else_can_be_left(cast, festival, office):
    stage, trickster = festival.section("Main Stage"), festival.person("Main Stage")
    cast.admin.put(festival.person_url(trickster), {"first_name": "Noor", "last_name": "Quaxley"})
    request = office.ask("erasure", trickster)
    assert "Main Stage" in office.preview(request)["words"]

    cast.admin.browser.post(f"{office.page}/requests/{request['id']}", {"leave_words": "Main Stage"})

    assert stage["name"] in [each["name"] for each in cast.admin.get(f"{festival.url}/sections")]
    assert columns_with("Quaxley") == set()


def test_a_ticket_that_changed_hands_gives_away_neither_holder(cast, festival, office):
    shop = Shop(festival.open_registration())
    order = shop.buy(shop.ticket_type(), "Ulla Quaxley")
    cast.admin.put(f"{shop.url}/{order['id']}", {"first_name": "Bob", "last_name": "New", "email": "bob@example.org"})

    assert "ulla" not in str(office.export("bob@example.org")[0]).lower()
    office.erase("ulla@example.org")
    assert (columns_with("Ulla", "Quaxley"), shop.read(order)["first_name"]) == (set(), "Bob")


def test_a_former_address_and_their_own_answers_at_a_shared_one_go_too(cast, festival, office):
    ulla = festival.person("Ulla Quaxley", email="typo@example.org")
    cast.admin.put(festival.person_url(ulla), {"email": "ulla@example.org"})
    festival.person("Tim Other", email="ulla@example.org", notes="Was typo@example.org")
    feedback = Form(festival)
    feedback.field("opinion"), feedback.sign_up("Ulla Quaxley", opinion="Peanuts")

    office.erase(ulla)

    assert columns_with("Quaxley", "typo@", "Peanuts") == set()


def test_a_deleted_record_without_an_address_can_be_erased(cast, festival, office):
    double = festival.person("Noor Quaxley", email=None)
    cast.admin.delete(festival.person_url(double))

    office.erase(double)

    assert columns_with("Quaxley") == set()


def test_a_companion_without_an_address_does_not_read_who_had_the_ticket_before(cast, festival, office):
    shop = Shop(festival.open_registration())
    order = shop.buy(shop.ticket_type(), companions=["Ulla Quaxley"])
    ticket = shop.read(order)["tickets"][1]
    cast.admin.put(f"{shop.url}/{order['id']}/tickets/{ticket['id']}", {"first_name": "Bob", "last_name": "New"})

    data, _files = office.export({"id": ticket["person_id"]})

    assert (data["persons"][0]["first_name"], "Quaxley" in str(data)) == ("Bob", False)


def test_invitations_to_former_addresses_go_with_their_mail(cast, festival, office, mailbox):
    for name in ("ulla", "sam"):
        person = festival.person(f"{name.title()} Quaxley", email=f"{name}.old@example.org")
        cast.admin.put(festival.person_url(person), {"email": f"{name}@example.org"})
        cast.admin.post(f"{festival.org_url}/invite", {"email": f"{name}.old@example.org", "role": "org_member"})

        office.erase(person)

    assert [db.session.scalar(select(func.count()).select_from(each)) for each in (Invitation, Link)] == [0, 0]
    assert set(db.session.scalars(select(Mail.status).filter_by(recipient_email=""))) == {MailStatus.CANCELLED}


def test_a_word_that_is_left_is_left_however_it_was_written(cast, festival, office):
    festival.section("Main Stage")
    cast.admin.put(festival.person_url(trickster := festival.person("MAIN Stage")), {"first_name": "Main"})

    office.complete(office.ask("erasure", trickster), leave_words=["Main Stage"])

    assert "Main Stage" in [each["name"] for each in cast.admin.get(f"{festival.url}/sections")]


@pytest.mark.parametrize(
    ("phone", "text", "left"),
    [
        ("+31 6 55501234", "Tent 12 0655501234", "Tent 12 [erased]"),
        ("+31 6 55501234", "At 14.30 06 - 555 012 3 4", "At 14.30 [erased]"),
        ("06 55501234", "(0031 (0)6 55501234)", "([erased])"),
        ("06 55501234", "Account 1234567655501234", None),
        ("+49 171 5550123", "Try 0171 / 5550123", "Try [erased]"),
        ("+1 415 555 0123", "Call (415) 555-0123", "Call [erased]"),
    ],
)
def test_a_phone_number_goes_however_it_is_grouped_and_takes_no_other_number(cast, festival, office, phone, text, left):
    other = festival.person("Tim Other", notes=text)

    office.erase(festival.person(phone=phone))

    assert cast.admin.get(festival.person_url(other))["notes"] == (left or text)


def test_two_first_names_are_found_after_the_last_name(cast, festival, office):
    other, anna = festival.person("Tim Other", notes="With Berg, Anna Maria"), festival.person("Anna Berg")
    cast.admin.put(festival.person_url(anna), {"first_name": "Anna Maria"})

    office.erase(anna)

    assert cast.admin.get(festival.person_url(other))["notes"] == "With [erased]"
