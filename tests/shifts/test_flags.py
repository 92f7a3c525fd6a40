"""A change that breaks only a rule which organisers may overrule goes ahead, and flags the people concerned."""

import pytest

from tests.support.plans import SATURDAY, Festival, column


def flags(festival):
    return column(festival.assignments(), "flags")


def test_a_new_required_tag_and_a_later_end_keep_all_six_and_flag_the_two_who_lack_it(festival):
    aid, shift = festival.tag("First aid")["id"], festival.shift("18:00-22:00", places=6)
    for name in ("Ali", "Bo", "Cas", "Dex", "Eva", "Fay"):
        festival.assign(festival.person(name, tag_ids=[] if name in ("Bo", "Eva") else [aid]), shift)

    edited = festival.edit(shift, required_tag_ids=[aid], actual_end_time="23:00")

    assert (edited["slots_filled"], edited["ends_at"]) == (6, "2037-07-10T21:00:00+00:00")
    assert list(festival.roster(shift).values()) == ["approved"] * 6
    flagged = {each["person"]["first_name"]: each["flags"] for each in festival.assignments(flagged=True)}
    assert flagged == {"Bo": ["MISSING_TAG"], "Eva": ["MISSING_TAG"]}
    assert festival.stats()["assignments_flagged"] == 2


def test_flags_follow_the_persons_tags_age_and_hours(cast, festival, noor):
    aid = festival.tag("First aid")["id"]
    festival.assign(noor, festival.shift(required_tag_ids=[aid], min_age=18))
    assert flags(festival) == [["MISSING_TAG", "TOO_YOUNG"]]

    for change, expected in [
        ({"tag_ids": [aid]}, ["TOO_YOUNG"]),
        ({"date_of_birth": "2000-01-01"}, []),
        ({"max_hours": 4}, ["TOO_MANY_HOURS"]),
    ]:
        cast.admin.put(festival.person_url(noor), change)
        assert flags(festival) == [expected]


@pytest.mark.parametrize(
    ("rule", "flag"),
    [
        ({"min_rest_minutes": 30}, "NOT_ENOUGH_REST"),
        ({"max_hours_per_person": 6}, "TOO_MANY_HOURS"),
        ({"max_consecutive_hours": 6}, "TOO_LONG_IN_A_ROW"),
    ],
)
def test_a_stricter_festival_flags_people_at_its_sub_events_until_one_shift_is_cancelled(festival, noor, rule, flag):
    friday = festival.sub_event("Friday")
    morning, _afternoon = (festival.claim(noor, friday.shift(times)) for times in ("08:00-12:00", "12:00-16:00"))

    festival.change(**rule)
    assert flags(festival) == [[flag], [flag]]

    festival.decide(morning, "cancel")
    assert flags(festival) == [[], []]


@pytest.mark.parametrize("way", [Festival.claim, Festival.assign])
def test_a_new_shift_flags_an_earlier_one_whose_stricter_sub_event_it_upsets(festival, noor, way):
    festival.claim(noor, festival.sub_event("Friday", max_consecutive_hours=6).shift("20:00-00:00"))

    way(festival, noor, festival.sub_event("Saturday").shift("00:00-04:00", SATURDAY))

    assert flags(festival) == [["TOO_LONG_IN_A_ROW"], []]
