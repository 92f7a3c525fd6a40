"""Rosters and hours."""

import pytest

from app.shifts.assignments import complete_finished
from tests.support.clients import text_of
from tests.support.plans import FRIDAY, SATURDAY, assert_has
from tests.support.sheets import exported, rows_in


@pytest.fixture
def kim(desk, festival, shift, place, it_is):
    """Worked two hours of four, and missed another shift."""
    account = festival.volunteer("Kim Berg")
    festival.move_to("published")
    missed = festival.assign(account.person, festival.shift("13:00-14:00"))
    worked = festival.assign(account.person, shift)
    it_is("22:30")
    desk.do("no-show", missed)
    desk.correct(worked, corrected_hours=2)
    complete_finished()
    return account


def test_hours_are_searched_and_sorted(desk, kim):
    assert list(desk.hours().items()) == [("Kim", (4, 2)), ("Noor", (4, 4))]
    assert list(desk.hours(sort="most_worked")) == ["Noor", "Kim"]
    assert list(desk.hours(search="berg")) == ["Kim"]
    assert "6 of 8 hours worked" in text_of(desk.api.browser.get(f"{desk.page}/hours"))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_hours_are_exported(festival, kim, kind):
    [row] = rows_in(exported(festival, "hours", format=kind, search="kim"))

    assert [float(row[name]) for name in ("shifts", "no_shows", "hours_planned", "hours_worked")] == [1, 1, 4, 2]


def test_the_export_of_assignments_has_the_hours_worked_and_flags_a_no_show(festival, kim):
    rows = rows_in(exported(festival, "shift-assignments", search="kim"))

    assert [(float(row["hours"]), row["flags"]) for row in rows] == [(0, "No-show"), (2, "")]


def test_a_volunteer_sees_their_hours(festival, kim):
    past = [{"is_no_show": True, "hours_completed": 0}, {"is_no_show": False, "hours_completed": 2}]
    home = text_of(kim.browser.get("/portal"))

    assert_has(kim.get(f"{festival.portal}/my-shifts"), {"hours": 4, "hours_worked": 2, "past": past})
    assert "4 h of shifts · 2 h worked" in home
    assert "Missed" in home


def test_a_roster_has_one_day_by_section_and_can_leave_out_the_numbers(desk, festival, sam, place):
    festival.assign(sam, festival.shift(section=festival.section("Gate")))
    festival.assign(sam, festival.shift(day=SATURDAY))
    expected = [
        {"section_name": "Bar", "day": FRIDAY, "shifts": [{"lines": [{"phone": "+31 6 11112222"}]}]},
        {"section_name": "Gate", "shifts": [{"lines": [{"full_name": "Sam de Wit"}]}]},
    ]

    assert_has(desk.api.get(f"{festival.url}/rosters"), expected)
    assert "11112222" in desk.api.browser.get(f"{desk.page}/rosters").text
    assert "11112222" not in desk.api.browser.get(f"{desk.page}/rosters?without_phones=true").text
    assert "Noor" not in desk.api.browser.get(f"{desk.page}/rosters?day={SATURDAY}").text
