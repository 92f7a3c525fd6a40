"""What the planner is told of an event, and what it says back."""

import sys

import pytest

from app.core.db import db
from app.jobs.execution import run_due_jobs
from app.jobs.models import Job
from app.planner import plans, running
from app.planner.solver.problem import Progress
from tests.support.plans import FRIDAY, SATURDAY, assert_has, column


def pairs(plan):
    return {(each["person_id"], each["shift_id"]) for each in plan["proposals"]}


def available(festival, name, *slots, **fields):
    person = festival.person(name, **fields)
    festival.offer(person, *slots)
    return person


def test_a_plan_comes_from_a_process_of_its_own_and_changes_nothing(festival, real_planner):
    slot, first_aid = festival.slot(), festival.tag("First aid")
    shift = festival.shift(slot=slot, places=3, slots_minimum=2, required_tag_ids=[first_aid["id"]], min_age=18)
    noor = available(festival, "Noor", slot, tag_ids=[first_aid["id"]], date_of_birth="2019-07-10")
    available(festival, "Young", slot, tag_ids=[first_aid["id"]], date_of_birth="2019-07-11")
    available(festival, "Untagged", slot, date_of_birth="2000-01-01")
    festival.prefer(noor, festival.bar)

    plan = real_planner.make()

    reasons = ["Offered this time (3 of 5)", "Bar is choice 1", "Has First aid", "Is 18 or older"]
    why_open = "Everyone else who is available is ruled out: 2 without the tags, age or crowd type."
    expected = {
        "status": "ready",
        "progress": 1,
        "places_open": 3,
        "places_filled": 1,
        "proposals": [{"person_id": noor["id"], "reasons": [*reasons, "5 h in all with this plan"]}],
        "unfilled": [{"shift_id": shift["id"], "missing": 2, "below_minimum": 1, "reason": why_open}],
    }
    assert_has(plan, expected)
    assert festival.assignments() == []


@pytest.mark.parametrize(("listed_slots_only", "filled"), [(False, ["Both"]), (True, [])])
def test_two_slots_that_meet_at_midnight_cover_a_shift_across_it(festival, planner, listed_slots_only, filled):
    evening, night = festival.slot("18:00-24:00", FRIDAY), festival.slot("00:00-06:00", SATURDAY)
    late = festival.slot("00:30-06:00", SATURDAY)
    festival.shift("23:00-01:00", places=3)
    names = {
        available(festival, name, *slots)["id"]: name
        for name, slots in {"Both": [evening, night], "Evening": [evening], "Gap": [evening, late]}.items()
    }

    plan = planner.make(listed_slots_only=listed_slots_only)

    assert [names[each["person_id"]] for each in plan["proposals"]] == filled


def test_it_plans_around_what_people_hold_also_in_another_sub_event(festival, planner):
    festival.change(min_rest_minutes=60, max_hours_per_person=6)
    day, camp = festival.slot("08:00-23:00"), festival.sub_event("Camp")
    noor = available(festival, "Noor", day)
    camp.assign(noor, camp.shift("12:00-14:00"))
    shifts = {
        times: festival.shift(slot=day, places=1, actual_start_time=times[:5], actual_end_time=times[6:])
        for times in ("13:00-15:00", "14:30-16:00", "17:00-22:00", "08:07-10:53")
    }

    plan = planner.make(section_ids=[festival.bar["id"]])

    assert pairs(plan) == {(noor["id"], shifts["08:07-10:53"]["id"])}
    causes = [each["reason"].rpartition(": ")[2] for each in plan["unfilled"]]
    assert causes == ["1 on another shift.", "1 resting.", "1 at their limit of hours."]


def test_a_minimum_comes_before_a_preference(festival, planner):
    slot, gate = festival.slot(), festival.section("Gate")
    festival.shift(slot=slot, places=2, slots_minimum=0)
    needed = festival.shift(slot=slot, section=gate, places=1)
    festival.prefer(noor := available(festival, "Noor", slot), festival.bar)

    assert pairs(planner.make()) == {(noor["id"], needed["id"])}


def test_a_choice_counts_for_each_section_of_that_name(festival, planner):
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")
    slot = saturday.slot(day=SATURDAY)
    shifts = {name: saturday.shift(slot=slot, section=saturday.section(name)) for name in ("Art", "Gate", "Zoo")}
    festival.prefer(noor := available(festival, "Noor", slot), friday.section("Gate"))

    assert pairs(planner.make()) == {(noor["id"], shifts["Gate"]["id"])}


def test_only_approved_people_and_open_shifts_that_are_to_come_are_planned(festival, planner, it_is):
    morning, evening = festival.slot("08:00-12:00"), festival.slot()
    festival.shift(slot=morning), festival.shift(slot=evening, status="draft")
    shift = festival.shift(slot=evening, places=5, slots_open_for_claiming=0, claim_opens_at="2037-07-10T17:00")
    noor = available(festival, "Noor", morning, evening)
    available(festival, "Pia", evening, status="pending")
    festival.decide(festival.assign(available(festival, "Cancelled", evening), shift), "cancel")
    it_is("09:00")

    plan = planner.make()

    assert (pairs(plan), plan["places_open"]) == ({(noor["id"], shift["id"])}, 5)


def test_volunteers_without_times_are_planned_only_when_asked(festival, planner):
    shift, morning = festival.shift(places=5), festival.slot("08:00-12:00")
    festival.shift(slot=festival.slot("12:00-13:00", person_type="CREW"))
    noor = festival.person("Noor")
    available(festival, "Early", morning), festival.person("Act", crowd_type_id=festival.crowd_types["ARTIST"])

    assert column(planner.make()["unfilled"], "reason") == ["Nobody else is available at this time."] * 2
    plan = planner.make(assume_available=True)
    assert pairs(plan) == {(noor["id"], shift["id"])}
    assert plan["proposals"][0]["reasons"][0] == "Counted as available"


def test_an_event_with_nothing_gets_an_empty_plan(planner):
    assert_has(planner.make(), {"status": "ready", "places_open": 0, "proposals": [], "unfilled": []})


def test_a_dropped_proposal_opens_its_place_and_is_not_made_again_until_it_is_put_back(festival, planner):
    slot = festival.slot()
    festival.shift(slot=slot, places=1), available(festival, "Noor", slot)
    [proposal] = (plan := planner.make())["proposals"]

    dropped = planner.do("drop", plan, proposal)

    gap = {"missing": 1, "reason": "1 proposal was dropped."}
    assert_has(dropped, {"places_filled": 0, "proposals": [], "left_out": [{"status": "dropped"}], "unfilled": [gap]})
    assert planner.make()["proposals"] == []
    assert_has(planner.do("restore", plan, proposal), {"places_filled": 1, "unfilled": []})
    assert planner.make()["places_filled"] == 1


def test_one_plan_runs_at_a_time_and_deleting_it_stops_its_job(planner):
    plan = planner.api.post(planner.url, expect=202)

    assert_has(planner.api.post(planner.url, expect=422), {"code": "PLAN_RUNNING", "plan_id": plan["id"]})
    assert planner.do("apply", plan, expect=422)["current_status"] == "running"
    planner.api.delete(f"{planner.url}/{plan['id']}")
    assert db.session.query(Job).filter_by(name="planner.make_plan").count() == 0
    assert planner.make()["status"] == "ready"


def test_progress_shows_while_it_runs_and_a_deletion_ends_the_search(planner, monkeypatch):
    plan, seen = planner.api.post(planner.url, expect=202), []

    def search(_problem, _seconds, on_progress):
        on_progress(Progress(done=0.5, filled=7))
        seen.append(planner.read(plan))
        planner.api.delete(f"{planner.url}/{plan['id']}")
        on_progress(Progress(done=0.6, filled=8))
        seen.append("It went on.")

    monkeypatch.setattr(running, "solve_apart", search)
    run_due_jobs()

    assert_has(seen, [{"status": "running", "progress": 0.5, "places_filled": 7}])
    assert db.session.query(Job).filter_by(name="planner.make_plan").count() == 0


@pytest.mark.parametrize("script", ["printf '{\"done\": 0.'; kill -9 $$", "exec sleep 600"], ids=["killed", "hung"])
def test_a_solver_that_dies_or_hangs_fails_the_plan(real_planner, monkeypatch, tmp_path, script):
    (stand_in := tmp_path / "python").write_text(f"#!/bin/sh\n{script}\n")
    stand_in.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(stand_in))
    monkeypatch.setattr("app.planner.process.GRACE_SECONDS", 0)

    plan = real_planner.make(time_limit_seconds=1)

    assert (plan["status"], plan["error"][:19]) == ("failed", "The planner stopped")


@pytest.mark.parametrize("body", [{"time_limit_seconds": 0}, {"time_limit_seconds": 601}, {"section_ids": ["0" * 26]}])
def test_bad_options_are_refused(planner, body):
    assert planner.api.post(planner.url, body, expect=422)["errors"].keys() == body.keys()


def test_a_plan_is_forgotten_after_30_days(cast, planner, it_is):
    planner.make()
    for day, left in (("2037-07-30", 1), ("2037-08-01", 0)):
        it_is("12:00", day)
        plans.forget_old_plans()
        assert db.session.query(plans.Plan).count() == left
