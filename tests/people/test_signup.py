import pytest

from tests.support.clients import Api, at_once
from tests.support.plans import FRIDAY, SATURDAY, SUNDAY, Festival, assert_has, column


def form_of(event, **options):
    return event.cast.stranger.get(f"/public/events/{event.slug}/registration-data", **options)


def test_the_form_offers_the_shown_standard_sections_and_the_volunteer_slots(cast, festival):
    details = {"category": "Drinks", "icon": "tabler-glass", "registration_description": "Pull pints"}
    bar = festival.section("Bar", contact_phone="0612345678", **details)
    festival.section("Cash office", show_in_registration=False)
    festival.section("First aid", type="cross_event")
    night = festival.slot("18:00-02:00", name="Night")
    festival.slot(person_type="CREW")

    form = form_of(festival.open_registration())

    event = {"id": festival.id, "name": "Riverside", "start_date": FRIDAY, "end_date": SUNDAY}
    slot = {"id": night["id"], "name": "Night", "date": FRIDAY, "start_time": "18:00:00", "end_time": "02:00:00"}
    assert_has(form["event"], {**event, "organisation_id": cast.organisation["id"]})
    assert_has(form["time_slots"], [{**slot, "duration_hours": 8}])
    assert form["sections"] == [{"id": bar["id"], "name": "Bar", **details}]


def test_a_festival_offers_its_sub_events_sections_once_and_its_own_only_if_they_have_none(festival):
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")
    festival.section("Build-up"), friday.slot(), saturday.slot(day=SATURDAY)
    assert column(form_of(festival.open_registration())["sections"], "name") == ["Build-up"]

    friday.section("Bar"), saturday.section("Bar"), saturday.section("Gate")

    form = form_of(festival)
    assert column(form["sections"], "name") == ["Bar", "Gate"]
    assert column(form["time_slots"], "date") == [FRIDAY, SATURDAY]
    assert form_of(saturday) == form


def test_sign_up_runs_during_registration_and_show_day_while_its_switch_is_on(festival):
    def assert_closed():
        form_of(festival, expect=404)
        festival.sign_up(email="late@example.org", expect=404)

    festival.shift()
    assert_closed()
    festival.move_to("published")
    assert_closed()
    festival.move_to("registration_open").sign_up()
    festival.change(crew_signup_open=False)
    assert_closed()
    festival.change(crew_signup_open=True)
    festival.move_to("showday").sign_up(email="sam@example.org")
    festival.move_to("teardown")
    assert_closed()
    assert len(festival.persons()) == 2


def test_signing_up_at_a_sub_event_makes_a_pending_volunteer_of_the_festival(cast, festival, mailbox):
    friday = festival.sub_event("Friday")
    slot, bar = friday.slot(), friday.bar
    festival.open_registration()
    details = {"phone": "06 1234 5678", "tshirt_size": "M", "motivation": "Music"}
    wishes = {
        "availabilities": [{"time_slot_id": slot["id"], "preference_level": 5}],
        "section_preferences": [{"section_id": bar["id"], "priority": 1}],
    }

    receipt = friday.sign_up(**details, **wishes, status="approved", crowd_type_id=festival.crowd_types["CREW"])

    typed = {"first_name": "Noor", "last_name": "Jansen", "full_name": "Noor Jansen", "email": "noor@example.org"}
    assert receipt == {"id": receipt["id"], "status": "pending", **typed}
    url = festival.person_url(receipt)
    expected = {**receipt, **details, "event_id": festival.id, "crowd_type": {"system_type": "VOLUNTEER"}}
    assert_has(cast.admin.get(url), expected)
    assert_has(cast.admin.get(f"{url}/availabilities"), wishes["availabilities"])
    assert_has(cast.admin.get(f"{url}/section-preferences"), wishes["section_preferences"])
    assert len(mailbox.to("noor@example.org")) == 1


@pytest.mark.parametrize(("name", "last_name"), [("Jan van der Wal", "van der Wal"), ("Jan", "")])
def test_one_name_field_will_do(cast, festival, name, last_name):
    url = f"/events/{festival.open_registration().id}/volunteer-register"

    cast.stranger.post(url, {"name": name, "email": "jan@example.org"})

    assert_has(festival.persons(), [{"first_name": "Jan", "last_name": last_name}])


def test_a_sign_up_needs_a_name_an_address_and_choices_that_are_on_offer(cast, festival):
    seaside, hidden = Festival(cast, "Seaside"), festival.section("Cash office", show_in_registration=False)
    festival.open_registration()
    bad = [
        ("first_name", ""),
        ("email", None),
        ("availabilities", [{"time_slot_id": seaside.slot()["id"]}]),
        ("availabilities", [{"time_slot_id": festival.slot(person_type="CREW")["id"]}]),
        ("section_preferences", [{"section_id": seaside.bar["id"], "priority": 1}]),
        ("section_preferences", [{"section_id": hidden["id"], "priority": 1}]),
    ]

    for field, value in bad:
        assert list(festival.sign_up(**{field: value}, expect=422)["errors"]) == [field]
    assert festival.persons() == []


def test_a_signed_in_user_signs_up_as_themselves_and_may_change_their_answers(cast, festival):
    sam = cast.account("Sam de Wit")
    festival.open_registration()

    first = festival.sign_up(sam, first_name="Someone", email="else@example.org", tshirt_size="S")
    again = festival.sign_up(sam, tshirt_size="L", expect=200)

    assert_has(first, {"full_name": "Sam de Wit", "email": sam.email, "status": "pending", "has_user_account": True})
    assert_has(festival.persons(), [{"id": again["id"], "user_id": sam.id, "tshirt_size": "L"}])


def test_typing_the_address_of_an_account_does_not_link_to_it(cast, festival):
    festival.open_registration().sign_up(email=cast.member.email)

    assert_has(festival.persons(), [{"has_user_account": False}])


def test_a_rejected_person_who_signs_up_again_is_pending_again(cast, festival):
    noor = festival.open_registration().person()
    cast.admin.post(f"{festival.person_url(noor)}/reject", {"reason": "Full"})

    festival.sign_up(motivation="Second try", expect=200)

    expected = {"id": noor["id"], "status": "pending", "rejection_reason": None, "motivation": "Second try"}
    assert_has(festival.persons(), [expected])


def test_simultaneous_sign_ups_with_one_address_make_one_person(app, festival):
    festival.open_registration()
    addresses = ["noor@example.org", "Noor@example.org", " NOOR@EXAMPLE.ORG"] * 2

    at_once([lambda email=email: festival.sign_up(Api(app), email=email) for email in addresses])

    assert column(festival.persons(), "email") == ["noor@example.org"]
