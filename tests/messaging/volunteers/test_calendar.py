from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from icalendar import Calendar

from app.core.clock import now
from app.core.db import db, writing
from app.core.errors import NotAllowed
from app.messaging.calendars.links import calendar_link, reset_calendar_link
from app.messaging.calendars.models import CalendarFeed
from app.people.models import Person
from tests.support.clients import Api, at_once, text_of
from tests.support.plans import SATURDAY, Festival


@pytest.fixture
def entries(app, sam):
    """Fetches Sam's feed as a calendar app does, without signing in."""
    url = sam.get("/portal/calendar")["url"]

    def fetch():
        reply = app.test_client().get(url)
        assert reply.content_type == "text/calendar; charset=utf-8"
        return Calendar.from_ical(reply.data).walk("VEVENT")

    return fetch


def test_an_entry_has_the_times_the_report_time_the_place_and_the_contact(festival, sam, noor, entries):
    section = festival.section("Gate", contact_name="Dana", contact_phone="+31 6 1234 5678")
    place = festival.location("North gate", address="Dock 4")
    shift = festival.shift("00:00-04:00", section=section, report_time="23:45", location_id=place["id"])
    festival.assign(sam.person, shift), festival.assign(noor, festival.shift())

    [entry] = entries()

    assert (entry.start, entry.end) == (datetime(2037, 7, 9, 22, tzinfo=UTC), datetime(2037, 7, 10, 2, tzinfo=UTC))
    assert [entry[name] for name in ("summary", "location", "contact", "status")] == [
        "Tapper · Riverside",
        "North gate, Dock 4",
        "Dana, +31 6 1234 5678",
        "CONFIRMED",
    ]
    assert "00:00–04:00 (Europe/Amsterdam)\nReport at Thu 9 Jul 23:45" in entry["description"]


def test_an_entry_keeps_its_uid_and_its_sequence_rises_with_each_move(cast, festival, sam, noor, entries):
    shift = festival.shift()
    claim = festival.claim(sam.person, shift)
    assert entries()[0]["status"] == "TENTATIVE"
    steps = [
        lambda: festival.assign(noor, shift),
        lambda: festival.decide(claim, "approve"),
        lambda: festival.edit(shift, actual_end_time="22:00"),
        lambda: cast.admin.put(f"{festival.url}/time-slots/{shift['time_slot_id']}", {"date": SATURDAY}),
        lambda: festival.change(timezone="Europe/London"),
        lambda: festival.edit(shift, location_id=festival.location("Tent")["id"]),
    ]

    versions = [(step(), *entries())[1] for step in steps]

    assert len({entry["uid"] for entry in versions}) == 1
    assert [entry["sequence"] for entry in versions] == [0, 1, 2, 3, 4, 5]
    assert versions[-1].start == datetime(2037, 7, 11, 17, tzinfo=UTC)


@pytest.mark.parametrize(("day", "starts_utc", "hours"), [("2037-10-24", 20, 9), ("2038-03-27", 21, 7)])
def test_a_night_with_a_clock_change_has_its_true_length(festival, sam, entries, day, starts_utc, hours):
    festival.assign(sam.person, festival.shift("22:00-06:00", day))

    [entry] = entries()

    assert entry.start == datetime.fromisoformat(f"{day}T{starts_utc}:00Z")
    assert entry.end - entry.start == timedelta(hours=hours)


def test_cancelled_rejected_and_deleted_shifts_leave_it_and_worked_ones_stay(cast, festival, sam, entries):
    shifts = [festival.shift(f"1{hour}:00-1{hour}:30") for hour in range(3)]
    claims = [festival.claim(sam.person, shift) for shift in shifts]
    festival.assign(sam.person, festival.shift(day="2037-06-01", title="Build"))
    assert len(entries()) == 4

    festival.decide(claims[0], "cancel"), festival.decide(claims[1], "reject")
    cast.admin.delete(f"{festival.shift_url(shifts[2])}?force=true")

    assert [entry["summary"] for entry in entries()] == ["Build · Riverside"]


def test_it_has_every_event_that_the_portal_shows(cast, festival, sam, entries):
    winter = Festival(cast, "Winter")
    winter.assign(person := winter.person("Sam"), winter.shift())
    with writing():
        db.session.get_one(Person, person["id"]).user_id = sam.id
    festival.assign(sam.person, festival.shift(day=SATURDAY))
    assert len(entries()) == 1

    winter.move_to("published")

    assert len(entries()) == 2


def test_what_users_typed_stays_text(festival, sam, entries):
    title, description = "Bar; Zoë, \\n " + "🍺" * 60, "One\nEND:VEVENT\nBEGIN:VEVENT\nSUMMARY:Two in C:\\New"
    festival.assign(sam.person, festival.shift(title=title, description=description))

    [entry] = entries()

    assert entry["summary"] == f"{title} · Riverside"
    assert entry["description"].replace("\N{WORD JOINER}", "").endswith(description)


def test_the_link_stays_the_same_until_it_is_reset_and_is_not_stored_as_it_is(app, sam):
    old = sam.get("/portal/calendar")["url"]
    feed = db.session.query(CalendarFeed).one()
    assert old.rpartition("/")[2].removesuffix(".ics") not in feed.token_hash + feed.sealed_token
    assert f'href="{old.replace("http", "webcal", 1)}"' in sam.browser.get("/portal/calendar").text

    new = sam.post("/portal/calendar/reset")["url"]

    assert sam.get("/portal/calendar")["url"] == new
    assert [app.test_client().get(url).status_code for url in (old, new)] == [404, 200]


def test_the_page_asks_before_it_resets(sam):
    old = sam.get("/portal/calendar")["url"]
    assert "stops working" in text_of(sam.browser.get("/portal/calendar/reset"))
    assert sam.get("/portal/calendar")["url"] == old

    assert old not in sam.browser.post("/portal/calendar/reset").text


def test_two_first_requests_at_once_get_one_link(app, sam):
    clients = [Api(app, sam.token) for _ in range(3)]

    assert len(set(at_once([lambda each=each: each.get("/portal/calendar")["url"] for each in clients]))) == 1


def test_the_link_dies_with_its_account(app, sam):
    url = sam.get("/portal/calendar")["url"]
    with writing():
        sam.user.deleted_at = now()

    assert app.test_client().get(url).status_code == 404


@pytest.mark.parametrize("service", [calendar_link, reset_calendar_link])
def test_an_admin_who_acts_as_someone_gets_no_link(cast, sam, service):
    with pytest.raises(NotAllowed):
        service(replace(sam.actor, impersonator_id=cast.host.id))
