import pytest

from app.jobs.execution import run_due_jobs
from app.planner import applying
from tests.support.clients import Api, at_once, text_of
from tests.support.mailbox import body_of
from tests.support.plans import column, logged


@pytest.fixture
def slot(festival):
    return festival.slot()


@pytest.fixture
def shift(festival, slot):
    return festival.shift(slot=slot, places=1)


@pytest.fixture
def sam(festival, slot, shift):
    account = festival.move_to("published").volunteer()
    festival.offer(account.person, slot)
    return account


def crowd(festival, slot, count):
    for number in range(count):
        festival.offer(festival.person(f"P{number}"), slot)


def test_applying_confirms_the_places_once_and_tells_the_people(festival, planner, shift, sam, news):
    plan = planner.make()

    assert planner.do("apply", plan) == {"applied": 1, "skipped": 0}
    assert planner.do("apply", plan) == {"applied": 0, "skipped": 0}

    [place], applied = festival.assignments(), planner.read(plan)
    assert (place["status"], place["assigned_by"]) == ("approved", festival.organiser.id)
    assert (applied["status"], applied["proposals"][0]["assignment_id"]) == ("applied", place["id"])
    assert logged("shift_assignment.assigned")[0]["plan_id"] == plan["id"]
    assert "18:00–23:00" in body_of(*news(sam.person))


CHANGES = {
    "This shift is full.": lambda f, shift, sam: f.assign(f.person("Pia"), shift),
    "Already on this shift.": lambda f, shift, sam: f.assign(sam, shift),
    "It overlaps": lambda f, shift, sam: f.assign(sam, f.shift("22:00-23:30")),
    "This shift has moved.": lambda f, shift, sam: f.edit(shift, actual_start_time="19:00"),
    "This shift is not open.": lambda f, shift, sam: f.edit(shift, status="closed"),
    "This shift has been deleted.": lambda f, shift, sam: f.organiser.delete(f.shift_url(shift)),
    "It requires Driver.": lambda f, shift, sam: f.edit(shift, required_tag_ids=[f.tag("Driver")["id"]]),
    "It makes 5 hours in all": lambda f, shift, sam: f.change(max_hours_per_person=4),
    "They no longer offer this time.": lambda f, shift, sam: f.offer(sam),
    "The sign-up has not been approved.": lambda f, shift, sam: f.organiser.post(f"{f.person_url(sam)}/reject"),
    "This person is no longer on the crew.": lambda f, shift, sam: f.organiser.delete(f.person_url(sam)),
    "They have been on this shift since": lambda f, shift, sam: f.decide(f.assign(sam, shift), "cancel"),
}


@pytest.mark.parametrize("reason", CHANGES)
def test_what_has_changed_since_is_skipped_with_its_reason(festival, planner, shift, sam, reason):
    plan = planner.make()
    CHANGES[reason](festival, shift, sam.person)
    before = festival.assignments()

    assert planner.do("apply", plan) == {"applied": 0, "skipped": 1}

    [skipped] = planner.read(plan)["left_out"]
    assert skipped["skipped_because"].startswith(reason)
    assert festival.assignments() == before


def test_a_dropped_proposal_is_not_applied(festival, planner, sam):
    plan = planner.make()
    planner.do("drop", plan, *plan["proposals"])

    assert planner.do("apply", plan) == {"applied": 0, "skipped": 0}
    assert festival.assignments() == []


def test_an_undo_in_time_leaves_no_trace_for_the_volunteer_and_can_be_applied_again(
    festival, planner, shift, sam, news
):
    planner.do("apply", plan := planner.make())

    assert planner.do("undo", plan) == {"applied": 1, "skipped": 0}

    assert (festival.reread(shift)["slots_filled"], planner.read(plan)["status"]) == (0, "ready")
    assert news(sam.person) == []
    assert "Tapper" not in text_of(sam.browser.get("/portal"))
    assert planner.make()["places_filled"] == 1
    assert planner.do("apply", plan) == {"applied": 1, "skipped": 0}


def test_an_undo_leaves_other_places_and_shifts_that_have_started(festival, planner, slot, it_is):
    early = festival.slot("08:00-12:00")
    begun, later = festival.shift(slot=early, places=1), festival.shift(slot=slot, places=3)
    festival.assign(festival.person("Own"), later)
    festival.offer(festival.person("Early"), early), crowd(festival, slot, 2)
    planner.do("apply", plan := planner.make())
    festival.decide(festival.assignments(search="p0")[0], "cancel")
    it_is("09:00")

    assert planner.do("undo", plan) == {"applied": 1, "skipped": 2}
    assert festival.roster(begun) == {"Early": "approved"}
    assert festival.roster(later) == {"Own": "approved", "P0": "cancelled", "P1": "cancelled"}


def test_last_years_sheet_can_be_planned_and_undone(festival, planner):
    festival.shift(day="2036-07-10"), festival.person()

    assert planner.do("apply", plan := planner.make(assume_available=True))["applied"] == 1
    assert planner.do("undo", plan) == {"applied": 1, "skipped": 0}


def test_three_clicks_at_once_give_each_place_once_across_batches(app, festival, planner, slot, monkeypatch):
    monkeypatch.setattr(applying, "BATCH", 2)
    shift = festival.shift(slot=slot, places=7)
    crowd(festival, slot, 9)
    url, token = f"{planner.url}/{planner.make()['id']}/apply", festival.organiser.token

    outcomes = at_once([lambda: Api(app, token).post(url)] * 3)

    assert (sum(column(outcomes, "applied")), sum(column(outcomes, "skipped"))) == (7, 0)
    assert festival.reread(shift)["slots_filled"] == len(festival.assignments()) == 7


def test_what_was_skipped_gets_another_chance_after_an_undo(festival, planner, shift, sam):
    plan = planner.make()
    festival.edit(shift, status="closed"), planner.do("apply", plan), festival.edit(shift, status="open")

    planner.do("undo", plan)

    assert planner.do("apply", plan) == {"applied": 1, "skipped": 0}


def test_a_shift_that_was_called_off_is_nobodys_no_but_being_taken_off_is(festival, planner, shift, sam):
    planner.do("apply", planner.make())
    festival.edit(shift, status="cancelled", force=True), festival.edit(shift, status="open")
    assert planner.do("apply", planner.make())["applied"] == 1

    festival.decide(*festival.assignments(status="approved"), "cancel")

    why_open = "Everyone else who is available is ruled out: 1 taken off it or dropped from a plan before."
    assert column(planner.make()["unfilled"], "reason") == [why_open]


def test_someone_is_planned_around_a_place_that_is_kept_for_them(festival, planner, shift, sam):
    place = festival.assign(festival.person(), wanted := festival.shift("20:00-21:00", places=1))
    sam.post(f"{festival.portal}/shifts/{wanted['id']}/waiting-list")
    festival.decide(place, "cancel"), run_due_jobs()

    assert planner.make()["proposals"] == []
