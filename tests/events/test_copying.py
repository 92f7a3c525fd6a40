from io import BytesIO

from tests.support.forms import Form, when
from tests.support.people import crowd_list
from tests.support.plans import FRIDAY, SATURDAY, Festival, assert_has, column, hours_of
from tests.support.world import PNG


def copy_of(festival, start_date="2038-07-09"):
    event = festival.organiser.post(f"{festival.url}/copy", {"name": "Next", "start_date": start_date}, expect=201)
    return Festival.existing(festival, event)


def test_a_shift_across_midnight_is_still_one_hour_on_the_same_day_of_the_event_and_nobody_comes_along(festival):
    festival.change(min_rest_minutes=30)
    shift = festival.shift("23:30-00:30", SATURDAY, location_id=festival.location("Field")["id"])
    festival.assign(festival.person(), shift), festival.open_registration()

    copy = copy_of(festival)

    [again] = copy.shifts()
    assert_has(copy.event, {"status": "draft", "end_date": "2038-07-11", "min_rest_minutes": 30, "slug": "next"})
    assert (hours_of(again), again["duration_hours"], again["slots_filled"]) == ("10 Jul 23:30-00:30", 1, 0)
    assert copy.assignments() == copy.persons() == []
    assert again["location"]["name"] == "Field"
    assert {again[key] for key in ("section_id", "time_slot_id", "location_id")}.isdisjoint(map(str, shift.values()))
    assert hours_of(*festival.shifts()) == "11 Jul 23:30-00:30"


def test_hours_stay_on_the_wall_clock_across_a_clock_change(cast):
    march = Festival(cast, start_date="2037-03-20", end_date="2037-03-20")
    march.shift("09:00-13:00", "2037-03-20", claim_opens_at="2037-03-19T20:00")

    [shift] = copy_of(march, "2037-04-03").shifts()

    assert (hours_of(shift), shift["claim_opens_at"]) == ("3 Apr 09:00-13:00", "2037-04-02T18:00:00+00:00")


def test_a_slot_that_the_clocks_would_skip_is_named_and_nothing_is_stored(cast, festival):
    festival.slot("02:00-03:00", name="Lock up")

    refusal = cast.admin.post(f"{festival.url}/copy", {"name": "Next", "start_date": "2037-03-29"}, expect=422)

    assert "Lock up" in refusal["errors"]["start_date"][0]
    assert len(cast.admin.get(f"{festival.org_url}/events")) == 1


def test_sub_events_lists_tickets_and_the_logo_come_along(cast, festival):
    camp = festival.sub_event("Camp", start_date=SATURDAY, end_date=SATURDAY)
    camp.shift(slot=festival.slot(name="Friday evening")), crowd_list(festival, "Backstage", festival.person())
    ticket = {"name": "Day", "price_cents": 4500, "valid_event_ids": [camp.id], "sales_end": f"{FRIDAY}T12:00"}
    cast.admin.post(f"{festival.url}/ticket-types", ticket)
    cast.admin.put(f"{festival.url}/logo", data={"file": (BytesIO(PNG), "logo.png")})

    copy = copy_of(festival, "2038-07-10")
    cast.admin.delete(f"{festival.url}/logo")

    [child] = copy.event["children"]
    assert_has(child, {"name": "Camp", "start_date": "2038-07-11"})
    assert_has(
        copy.shifts(), [{"event_id": child["id"], "time_slot": {"event_id": copy.id, "name": "Saturday evening"}}]
    )
    assert_has(cast.admin.get(f"{copy.url}/crowd-lists"), [{"name": "Backstage", "persons_count": 0}])
    moved = {"valid_event_ids": [child["id"]], "sales_end": "2038-07-10T10:00:00+00:00"}
    assert_has(cast.admin.get(f"{copy.url}/ticket-types"), [moved])
    assert cast.visitor().get(copy.event["logo_url"]).data == PNG


def test_the_copy_of_a_sub_event_stays_in_its_series(festival):
    first = festival.sub_event("July")
    first.shift(slot=festival.slot(), location_id=(hall := festival.location("Hall"))["id"])

    second = copy_of(first, "2037-08-07")

    [shift] = second.shifts()
    assert (second.event["parent_event_id"], shift["location_id"]) == (festival.id, hall["id"])
    assert hours_of(shift) == "7 Aug 18:00-23:00"


def test_its_forms_come_along_without_answers_and_the_sign_up_works(cast, festival):
    festival.open_registration()
    sign_up = Form.default_of(festival)
    sign_up.field("diet", is_required=True)
    sign_up.submit(first_name="Noor", email="noor@example.org", diet="Vegan")
    Form(festival, name="Rider", submission_deadline="2037-07-01T12:00").field("song")

    copy = copy_of(festival).open_registration()

    forms = cast.admin.get(f"{festival.org_url}/forms/schemas?event_id={copy.id}")
    [rider], again = [each for each in forms if not each["is_default"]], Form.default_of(copy)
    assert_has(rider, {"name": "Rider", "is_published": False, "submission_deadline": "2038-06-30T10:00:00+00:00"})
    assert len(forms) == 2
    assert column(again.read()["fields"], "slug") == column(sign_up.read()["fields"], "slug")
    assert column(cast.admin.get(f"{copy.url}/registration-fields"), "slug") == ["diet"]
    again.submit(first_name="Sam", email="sam@example.org", diet="Any")
    assert (column(copy.persons(), "first_name"), column(festival.persons(), "first_name")) == (["Sam"], ["Noor"])


def test_a_condition_on_a_time_slot_is_on_the_copy_of_that_slot(cast, festival):
    slot, form = festival.slot(), Form(festival, name="Extra")
    form.field("times", "AVAILABILITY_PICKER")
    form.field("torch", conditional_logic=when("times", "contains", slot["id"]))

    copy = copy_of(festival)

    [new_slot], forms = cast.admin.get(f"{copy.url}/time-slots"), f"{festival.org_url}/forms/schemas"
    [extra] = [each for each in cast.admin.get(f"{forms}?event_id={copy.id}") if not each["is_default"]]
    torch = cast.admin.get(f"{forms}/{extra['id']}")["fields"][-1]
    assert torch["conditional_logic"] == when("times", "contains", new_slot["id"])
