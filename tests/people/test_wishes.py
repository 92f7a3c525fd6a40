import pytest

from tests.support.plans import SATURDAY, Festival, assert_has, column


def test_syncing_availability_replaces_it_and_the_level_defaults_to_three(cast, festival):
    noor, early = festival.person(), festival.slot("08:00-12:00")
    evening, saturday = festival.slot(), festival.sub_event("Saturday").slot(day=SATURDAY)
    url = f"{festival.person_url(noor)}/availabilities"
    festival.offer(noor, early, evening)
    wanted = [{"time_slot_id": evening["id"], "preference_level": 5}, {"time_slot_id": saturday["id"]}]

    cast.manager.post(f"{url}/sync", {"availabilities": wanted}, expect=200)

    assert_has(cast.member.get(url), [wanted[0], {**wanted[1], "preference_level": 3}])
    assert festival.offer(noor) == []


def test_availability_takes_only_this_events_slots_for_the_persons_crowd_type(cast, festival):
    noor, evening = festival.person(), festival.slot()
    before = festival.offer(noor, evening)

    for slot in (festival.slot(person_type="CREW"), Festival(cast, "Seaside").slot()):
        assert list(festival.offer(noor, slot, expect=422)["errors"]) == ["availabilities"]
    assert cast.admin.get(f"{festival.person_url(noor)}/availabilities") == before


@pytest.mark.parametrize("level", [0, 6])
def test_a_preference_level_runs_from_one_to_five(cast, festival, level):
    body = {"availabilities": [{"time_slot_id": festival.slot()["id"], "preference_level": level}]}

    refusal = cast.admin.post(f"{festival.person_url(festival.person())}/availabilities/sync", body, expect=422)

    assert list(refusal["errors"]) == ["availabilities.0.preference_level"]


def test_section_preferences_are_replaced_and_listed_favourite_first(cast, festival):
    noor, gate = festival.person(), festival.sub_event("Friday").section("Gate")
    festival.prefer(noor, festival.bar, festival.section("Stage"), gate)

    festival.prefer(noor, gate, festival.bar)

    assert_has(
        cast.member.get(f"{festival.person_url(noor)}/section-preferences"),
        [
            {"festival_section_id": gate["id"], "priority": 1},
            {"festival_section_id": festival.bar["id"], "priority": 2},
        ],
    )


def test_preferences_name_each_section_and_priority_once_and_only_this_events(cast, festival):
    url = f"{festival.person_url(festival.person())}/section-preferences"
    bar, gate, foreign = festival.bar, festival.section("Gate"), Festival(cast, "Seaside").bar

    for ranked in ([(bar, 1), (bar, 2)], [(bar, 1), (gate, 1)], [(foreign, 1)]):
        body = {"preferences": [{"festival_section_id": each["id"], "priority": rank} for each, rank in ranked]}
        assert list(cast.admin.put(url, body, expect=422)["errors"]) == ["preferences"]


def test_wishes_go_with_a_deleted_slot_section_or_sub_event(cast, festival):
    noor, saturday = festival.person(), festival.sub_event("Saturday")
    kept, dropped, gate = festival.slot(), festival.slot("08:00-12:00"), festival.section("Gate")
    festival.offer(noor, kept, dropped, saturday.slot(day=SATURDAY))
    festival.prefer(noor, gate, saturday.bar, festival.bar)

    cast.admin.delete(f"{festival.url}/time-slots/{dropped['id']}")
    cast.admin.delete(f"{festival.url}/sections/{gate['id']}")
    cast.admin.delete(f"{saturday.url}?confirmed_name=Saturday")

    url = festival.person_url(noor)
    assert column(cast.admin.get(f"{url}/availabilities"), "time_slot_id") == [kept["id"]]
    assert column(cast.admin.get(f"{url}/section-preferences"), "festival_section_id") == [festival.bar["id"]]
