from datetime import timedelta

import pytest

from app.core.clock import now
from app.core.db import db, writing
from app.jobs.execution import run_due_jobs, schedule_periodic_jobs
from app.jobs.queue import Later
from app.people.models import Person
from app.privacy import retention
from tests.support.clients import text_of
from tests.support.forms import PDF, Form
from tests.support.plans import Festival, part_of
from tests.support.privacy import columns_with, files_with
from tests.support.shop import Shop


@pytest.fixture
def days_pass(time_machine, it_is, monkeypatch):
    """It starts on 1 July, and the festival's last day is the 12th."""
    monkeypatch.setattr(retention, "SLICE", timedelta(days=1))

    def move_on(days):
        time_machine.shift(timedelta(days=days))
        retention.apply_retention()

    return move_on


def test_a_form_loses_its_answers_and_files_when_their_days_are_up(days_pass, cast, festival, office):
    form = Form(festival, name="Medical", retention_days=5)
    form.field("allergy", "SELECT", options=["Nuts"]), form.field("letter", "FILE_UPLOAD")
    form.upload(draft := form.draft(public_submitter_name="Zoë Quaxley"), "letter", PDF + b"Quaxley")
    old = form.submit(draft, allergy="Nuts")
    days_pass(3)
    new = form.submit(allergy="Nuts")
    assert [office.retention(days=days)["Medical"]["submissions"] for days in (1, 3, 30)] == [0, 1, 2]
    assert office.retention()["Medical"]["next_at"].startswith("2037-07-06")

    days_pass(3)

    gone = {"value": None, "value_anonymised": True}
    assert cast.admin.get(form.submission_url(old))["values"] == {"allergy": gone, "letter": gone}
    assert (form.stored(new), len(form.submissions())) == ({"allergy": "Nuts"}, 2)
    assert (columns_with("Quaxley"), files_with("Quaxley")) == (set(), set())


def test_an_event_loses_its_people_and_keeps_its_counts(days_pass, cast, festival, office, mailbox):
    sam, stays = festival.volunteer("Sam Quaxley"), festival.volunteer("Bo Back")
    festival.assign(sam.person, shift := festival.shift())
    shop, feedback = Shop(festival.open_registration()), Form(festival)
    shop.buy(shop.ticket_type(), "Noor Quaxley")
    feedback.field("opinion"), feedback.submit(opinion="Quaxley was rude")
    later = Festival(cast, "Next year", start_date="2038-07-10", end_date="2038-07-12")
    again = later.person("Bo Back")
    with writing():
        db.session.get_one(Person, again["id"]).user_id = stays.id
    mailbox.to(sam.email)
    cast.admin.browser.post(f"{office.page}/retention/{festival.id}", {"retention_days": "10"})
    expected = {"records": 3, "persons": 3, "submissions": 1, "next_at": "2037-07-22T22:00:00+00:00"}
    assert part_of(office.retention()["Riverside"], expected) == expected
    assert "3 people and 1 set of answers" in text_of(cast.admin.browser.get(f"{office.page}/retention"))
    days_pass(21)
    assert office.retention()["Riverside"]["records"] == 3

    days_pass(1)

    assert (columns_with("Quaxley", "sam@", "noor@"), files_with("Quaxley")) == (set(), set())
    assert (festival.reread(shift)["slots_filled"], shop.taken()) == (1, {"Weekend": 1})
    assert ([each["full_name"] for each in later.persons()], stays.get("/auth/me")["last_name"]) == (
        ["Bo Back"],
        "Back",
    )
    assert part_of(office.retention()["Riverside"], {"records": 0, "next_at": None}) == {"records": 0, "next_at": None}


def test_holds_and_open_requests_keep_people_back(days_pass, cast, festival, office):
    held, asking, _other = (festival.person(name) for name in ("Hanna Held", "Asa Asking", "Otto Other"))
    office.hold(person_id=held["id"]), office.ask("export", asking["email"])
    whole, form = office.hold(event_id=festival.id), Form(festival, retention_days=1)
    form.field("opinion")
    sent = form.submit(opinion="Fine")
    festival.change(retention_days=1)

    days_pass(15)
    assert (office.retention()["Riverside"]["kept_back"], form.stored(sent)) == (4, {"opinion": "Fine"})

    cast.admin.delete(f"{office.holds}/{whole['id']}")
    days_pass(0)
    assert sorted(each["full_name"] for each in festival.persons()) == ["Asa Asking", "Erased", "Hanna Held"]


def test_a_slip_of_the_finger_erases_nothing(days_pass, festival, office):
    festival.person()
    days_pass(20)

    festival.change(retention_days=1)
    days_pass(0.9)
    festival.change(retention_days=100, start_date="2027-07-10", end_date="2027-07-12")
    days_pass(2)

    assert office.retention()["Riverside"]["records"] == 1


def test_it_runs_by_itself_also_for_a_deleted_event_and_makes_way_for_other_jobs(
    days_pass, cast, festival, office, monkeypatch
):
    festival.person("Noor Quaxley"), festival.person("Sam Quaxley")
    cast.admin.delete(festival.url, query_string={"confirmed_name": "Riverside"})
    cast.admin.put(f"{festival.org_url}/retention/{festival.id}", {"retention_days": 1})
    monkeypatch.setattr(retention, "AT_ONCE", 1), monkeypatch.setattr(retention, "SLICE", timedelta(seconds=-1))

    with pytest.raises(Later) as pause:
        days_pass(15)
    assert (office.retention()["Riverside"]["records"], pause.value.at < now() + timedelta(seconds=1)) == (1, True)

    schedule_periodic_jobs(), run_due_jobs()
    assert (columns_with("Quaxley"), office.retention()) == (set(), {})


def test_a_sub_event_has_no_people_and_so_no_rule(cast, festival):
    friday = festival.sub_event("Friday")

    assert "retention_days" in cast.admin.put(friday.url, {"retention_days": 5}, expect=422)["errors"]


def test_a_hold_or_a_copy_on_offer_keeps_a_person_back_everywhere(days_pass, cast, festival, office):
    festival.person("Hanna Held"), festival.change(retention_days=1)
    office.hold(person_id=Festival(cast, "Another").person("Hanna Held")["id"])
    office.complete(office.ask("export", festival.person("Asa Asking")))
    form = Form(festival, retention_days=1)
    form.field("opinion")
    sent = form.sign_up("Hanna Held", opinion="Fine")

    days_pass(15)
    assert (office.retention()["Riverside"]["records"], form.stored(sent)) == (2, {"opinion": "Fine"})
    days_pass(14), cast.admin.get(festival.url), days_pass(2)
    assert sorted(each["full_name"] for each in festival.persons()) == ["Erased", "Hanna Held"]


def test_an_event_without_a_last_day_or_with_a_new_one_is_left_alone(days_pass, festival, office):
    festival.person(), festival.change(retention_days=1, start_date=None, end_date=None)
    days_pass(10)
    festival.change(start_date="2027-07-10", end_date="2027-07-12")
    days_pass(0.9)
    assert office.retention()["Riverside"]["records"] == 1

    days_pass(0.2)
    assert office.retention()["Riverside"]["records"] == 0


def test_a_second_sign_up_that_waits_goes_with_its_answers(days_pass, festival):
    form = Form.default_of(festival.open_registration())
    form.change(retention_days=1), festival.person()
    form.submit(first_name="Noor", email="noor@example.org", phone="0655501234")

    days_pass(2)

    assert columns_with("55501234") == set()


def test_deleting_an_event_without_a_last_day_leaves_a_day_to_think(days_pass, cast, festival, office):
    festival.person(), festival.change(retention_days=1, start_date=None, end_date=None)
    days_pass(15)
    assert "Waits for the event’s last day" in text_of(cast.admin.browser.get(f"{office.page}/retention"))

    cast.admin.delete(festival.url, query_string={"confirmed_name": "Riverside"})
    days_pass(0.9)
    assert office.retention()["Riverside"]["records"] == 1
    days_pass(0.2)
    assert office.retention() == {}


def test_mail_of_a_held_event_outlives_its_reader_at_another(days_pass, cast, festival, office):
    festival.person("Ulla Quaxley"), festival.change(retention_days=1)
    held = Festival(cast, "Held")
    held.shift()
    shop = Shop(held.open_registration())
    order = shop.buy(shop.ticket_type(), "Ulla Quaxley")
    cast.admin.put(f"{shop.url}/{order['id']}", {"first_name": "Bob", "last_name": "New", "email": "bob@example.org"})
    office.hold(event_id=held.id)

    days_pass(15)

    assert office.retention()["Riverside"]["records"] == 0
    assert "mails.recipient_email" in columns_with("ulla@example.org")
