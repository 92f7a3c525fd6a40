from app.core.db import db, writing
from app.people.models import Person
from app.shifts.assignments import complete_finished
from tests.support.clients import text_of
from tests.support.plans import Festival, assert_has, column


def edition(cast, year, **options):
    return Festival(cast, f"Riverside {year}", start_date=f"{year}-07-10", end_date=f"{year}-07-12", **options)


def earlier(festival, person):
    return festival.organiser.get(f"{festival.person_url(person)}/earlier-events")


def test_earlier_events_come_latest_first_with_the_hours_that_were_worked(cast, festival):
    first, second = edition(cast, 2019), edition(cast, 2020)
    first.person("ZOE Müller", email="zoe@example.org", status="rejected")
    then = second.person("Zoë Müller", email="zoe@example.org")
    second.assign(then, second.shift("22:00-02:30", "2020-07-10"))
    second.decide(second.assign(then, second.shift("10:00-12:00", "2037-01-01")), "cancel")
    complete_finished()
    zoe = festival.person("Zoë Bakker", email="zoe@example.org")

    expected = [
        {"event_name": "Riverside 2020", "person_id": then["id"], "shifts_worked": 1, "hours_worked": 4.5},
        {"event_name": "Riverside 2019", "status": "rejected", "hours_worked": 0},
    ]
    assert_has(earlier(festival, zoe), expected)
    page = text_of(cast.member.browser.get(f"{festival.page}/people/{zoe['id']}"))
    assert "Earlier events 4.5 h worked Riverside 2020 10 Jul 2020 · Volunteer 1 shift · 4.5 h" in page


def test_the_same_account_counts_under_another_name_and_address(cast, festival):
    sam, last_year = festival.volunteer("Sam de Wit"), edition(cast, 2020)
    then = last_year.person("Samuel", email="old@example.org")
    with writing():
        db.session.get_one(Person, then["id"]).user_id = sam.id

    assert column(earlier(festival, sam.person), "person_id") == [then["id"]]


def test_relatives_later_and_deleted_events_and_other_organisations_are_left_out(cast, festival):
    edition(cast, 2019).person("Piet Jansen", email="noor@example.org")
    edition(cast, 2040).person()
    edition(cast, 2020, organiser=cast.outsider, organisation=cast.other_organisation).person()
    gone = edition(cast, 2021)
    gone.person()
    cast.admin.delete(gone.url, query_string={"confirmed_name": "Riverside 2021"})
    edition(cast, 2022).person(email=None)

    assert earlier(festival, festival.person()) == []
    assert earlier(festival, festival.person(email=None)) == []
