from tests.support.plans import Festival, assert_has, column


def test_a_location_is_added_changed_and_deleted(cast, festival):
    locations = f"{festival.url}/locations"
    tent = cast.manager.post(locations, {"name": "Tent", "address": "Field 1"}, expect=201)

    cast.manager.put(f"{locations}/{tent['id']}", {"name": "Big tent"})
    assert_has(cast.member.get(locations), [{"id": tent["id"], "name": "Big tent", "address": "Field 1"}])

    cast.manager.delete(f"{locations}/{tent['id']}", expect=204)
    assert cast.member.get(locations) == []


def test_a_location_exists_only_under_its_own_event(cast, festival):
    tent, other = festival.location("Tent"), Festival(cast, "Seaside")

    cast.admin.put(f"{other.url}/locations/{tent['id']}", {"name": "Ours"}, expect=404)

    assert cast.admin.get(f"{other.url}/locations") == []


def test_deleting_a_location_with_shifts_needs_force_and_keeps_the_shifts(cast, festival):
    tent = festival.location("Tent")
    shift = festival.sub_event("Friday").shift(location_id=tent["id"])
    url = f"{festival.url}/locations/{tent['id']}"

    assert cast.admin.delete(url, expect=422)["code"] == "IN_USE"
    assert column(cast.admin.get(f"{festival.url}/locations"), "name") == ["Tent"]

    cast.admin.delete(f"{url}?force=true")
    assert_has(festival.reread(shift), {"location_id": None, "location": None})
