"""What every form does, and that each page reaches its service, without JavaScript."""

import html
import re
from io import BytesIO

from app.core.db import db
from app.shifts.models import Shift
from tests.support.cast import PASSWORD
from tests.support.clients import text_of
from tests.support.plans import FRIDAY, Festival
from tests.support.world import PNG


def hidden_fields(response):
    pairs = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in pairs}


def test_an_error_stands_beside_its_field_and_keeps_what_was_typed(cast, festival):
    form = {"name": 'Friday "late"', "date": "someday", "start_time": "22:00", "end_time": ""}

    page = cast.admin.browser.post(f"{festival.page}/time-slots/new", form, expect=422).text

    assert 'value="Friday &#34;late&#34;"' in page
    assert 'value="someday"' in page
    assert re.search(r'id="date-notes">\s*<p class="field-error">Enter a date', page)
    assert re.search(r'id="end_time-notes">\s*<p class="field-error">Fill this in', page)


def test_what_was_typed_survives_an_expired_session(cast, festival):
    browser, url = cast.visitor(), f"{festival.page}/locations/new"

    kept = browser.client.post(url, data={"csrf_token": "stale", "name": 'The "Big" Top'})
    assert (kept.status_code, cast.admin.get(f"{festival.url}/locations")) == (401, [])
    browser.post("/login", {"email": cast.admin.email, "password": PASSWORD})
    browser.client.post(url, data=hidden_fields(kept))

    assert [each["name"] for each in cast.admin.get(f"{festival.url}/locations")] == ['The "Big" Top']


def test_a_refused_button_comes_back_with_the_reason(cast, festival):
    form = {"status": "closed", "back": festival.page}

    page = cast.admin.browser.post(f"{festival.page}/transition", form)

    assert page.request.path == festival.page
    assert "cannot go from “Draft” to “Closed”" in text_of(page)


def test_a_plain_resource_is_added_changed_and_deleted(cast, festival):
    browser, url = cast.admin.browser, f"{festival.page}/sections"
    browser.post(f"{url}/new", {"name": "Bar", "show_in_registration": "y"})
    browser.post(f"{url}/new", {"name": "Gate"})
    bar, gate = cast.admin.get(f"{festival.url}/sections")

    browser.post(f"{url}/{bar['id']}", {"name": "Main bar", "crew_auto_accepts": "y"})
    browser.post(f"{url}/{gate['id']}/move", {"direction": "up"})
    listed = cast.admin.get(f"{festival.url}/sections")
    browser.post(f"{url}/{gate['id']}/delete")

    assert [each["name"] for each in listed] == ["Gate", "Main bar"]
    assert (listed[1]["crew_auto_accepts"], listed[1]["show_in_registration"]) == (True, False)
    assert len(cast.admin.get(f"{festival.url}/sections")) == 1


def test_a_delete_that_costs_someone_their_place_names_them_and_asks_again(cast, festival):
    shift = festival.shift()
    festival.assign(festival.person("Noor Jansen"), shift)
    url = f"{festival.page}/shifts/{shift['id']}/delete"

    assert "Noor Jansen: Tapper, Fri 10 Jul 18:00–23:00" in text_of(cast.admin.browser.post(url, expect=422))
    assert festival.stats()["shifts_total"] == 1
    cast.admin.browser.post(url, {"force": "true"})

    assert festival.stats()["shifts_total"] == 0


def test_opening_and_saving_a_summer_shift_in_winter_from_another_zone_changes_nothing(cast, time_machine):
    time_machine.move_to("2037-01-15")
    festival = Festival(cast)
    shift = festival.shift("06:00-12:00", actual_start_time="07:30", claim_opens_at="2037-06-01T10:00")
    browser = cast.account("Lou Angeles", timezone="America/Los_Angeles").join(cast.organisation, "org_admin").browser
    url = f"{festival.page}/shifts/{shift['id']}/edit"
    inputs = re.findall(r'<input [^>]*name="(\w+)"[^>]*value="([^"]*)"', browser.get(url).text)

    page = browser.post(url, dict(inputs) | {"time_slot_id": shift["time_slot_id"]})

    assert "07:30–12:00" in text_of(page)
    assert db.session.get_one(Shift, shift["id"]).starts_at.isoformat() == f"{FRIDAY}T05:30:00+00:00"
    assert cast.admin.get(festival.shift_url(shift)) == shift


def test_people_and_claims_are_approved_in_bulk(cast, festival):
    shift, people = festival.shift(), [festival.person(name, status="pending") for name in ("Ann", "Bob")]

    picked = {"ids": [person["id"] for person in people], "action": "approve", "confirmed": "true"}
    cast.admin.browser.post(f"{festival.page}/people/bulk", picked)
    claims = [festival.claim(person, shift)["id"] for person in people]
    page = cast.admin.browser.post(f"{festival.page}/assignments/approve", {"ids": claims})

    assert "Approved 2 claims." in text_of(page)
    assert len(festival.assignments(status="approved")) == 2


def test_a_volunteer_claims_changes_their_answers_and_cancels(festival):
    shift, sam = festival.shift("00:00-04:00", report_time="23:45"), festival.volunteer()
    festival.open_registration()

    page = sam.browser.post(f"{festival.portal}/shifts/{shift['id']}/claim", {"back": "/portal"})
    assert "Report at Thu 9 Jul 23:45" in text_of(page)

    answers = {
        "values.availability": shift["time_slot_id"],
        "values.preferred_sections": shift["section_id"],
        "values.max_hours": "7.5",
    }
    sam.browser.post(f"{festival.portal}/answers", answers)
    me = sam.get(f"/portal/me?event_id={festival.id}")
    assert (me["max_hours"], len(me["volunteer_availabilities"]), len(me["section_preferences"])) == (7.5, 1, 1)

    sam.browser.post(f"{festival.portal}/assignments/{me['shift_assignments'][0]['id']}/cancel")
    assert [each["status"] for each in festival.assignments()] == ["cancelled"]


def test_the_portal_lists_what_can_be_claimed_and_on_request_says_why_not_the_rest(festival):
    festival.shift(title="Open to all")
    festival.shift(title="Medic", required_tag_ids=[festival.tag("First aid")["id"]])
    sam = festival.volunteer()
    festival.open_registration()

    assert "Medic" not in text_of(sam.browser.get(f"{festival.portal}/shifts"))
    assert "It requires First aid." in text_of(sam.browser.get(f"{festival.portal}/shifts?everything=true"))


def test_the_public_page_has_the_events_colour_and_else_the_organisations_logo(cast, festival):
    cast.admin.browser.post("/o/riverside-events/logo", {"file": (BytesIO(PNG + bytes(2**21)), "logo.png")})
    festival.change(color="#ffcc00")
    cast.visitor().get(f"/e/{festival.slug}", expect=404)
    festival.open_registration()

    assert (
        cast.admin.get(festival.org_url)["logo_url"].removeprefix("http://localhost")
        in cast.visitor().get("/e/riverside").text
    )
    assert "/colours/ffcc00.css" in cast.visitor().get("/e/riverside").text
    assert "--event-colour: #ffcc00; --event-ink: #000;" in cast.visitor().get("/colours/ffcc00.css").text


def test_the_public_page_says_when_a_slots_shifts_run_past_its_end(cast, festival):
    festival.shift("18:00-00:00", actual_start_time="23:00", actual_end_time="02:15")
    festival.open_registration()

    assert "Shifts run until 02:15" in text_of(cast.visitor().get("/e/riverside"))


def test_forty_people_on_one_wifi_address_can_all_sign_up(cast, festival):
    festival.open_registration()
    browser = cast.visitor()

    for number in range(40):
        browser.post("/e/riverside", {"values.first_name": "Guest", "values.email": f"guest{number}@example.org"})

    assert festival.stats()["persons_pending"] == 40


def test_a_page_past_the_end_of_a_list_shows_its_last_page(cast, festival):
    festival.person("Noor Jansen")

    assert "Noor Jansen" in text_of(cast.admin.browser.get(f"{festival.page}/people?page=2"))
    assert cast.admin.get(f"{festival.url}/persons?page=2") == []


def test_all_sections_confirm_claims_at_once_with_one_button(cast, festival):
    shifts = [festival.shift(times, section=festival.section(times)) for times in ("08:00-12:00", "12:00-16:00")]

    cast.admin.browser.post(f"{festival.page}/sections/auto-accept", {"crew_auto_accepts": "True"})

    noor = festival.person()
    assert [festival.claim(noor, shift)["status"] for shift in shifts] == ["approved", "approved"]


def test_a_sub_event_points_to_the_shifts_that_span_its_festival_and_keeps_it_a_festival(cast, festival):
    festival.section("First aid", type="cross_event")
    friday = festival.sub_event("Friday")

    assert "on the festival: First aid" in text_of(cast.admin.browser.get(f"{friday.page}/shifts"))
    assert list(cast.admin.put(festival.url, {"event_type": "event"}, expect=422)["errors"]) == ["event_type"]
