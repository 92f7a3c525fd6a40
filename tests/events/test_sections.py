from tests.support.plans import Festival, assert_has, column, logged


def names(festival):
    return column(festival.organiser.get(f"{festival.url}/sections"), "name")


def reorder(festival, *sections, **options):
    return festival.organiser.post(
        f"{festival.url}/sections/reorder", {"section_ids": column(sections, "id")}, **options
    )


def test_a_new_section_is_standard_shown_at_sign_up_and_waits_for_approval(festival):
    expected = {"event_id": festival.id, "type": "standard", "crew_auto_accepts": False, "show_in_registration": True}

    assert_has(festival.section("Bar"), expected)


def test_an_edit_keeps_what_it_does_not_name(cast, festival):
    bar = festival.section("Bar", crew_auto_accepts=True, show_in_registration=False, contact_phone="06 1234 5678")

    assert cast.admin.put(f"{festival.url}/sections/{bar['id']}", {"icon": "beer"}) == bar | {"icon": "beer"}


def test_a_sub_event_lists_its_festivals_cross_event_sections_but_does_not_own_them(cast, festival):
    friday = festival.sub_event("Friday")
    first_aid = festival.section("First aid", type="cross_event")
    festival.section("Build-up")
    friday.section("Bar")

    assert sorted(names(friday)) == ["Bar", "First aid"]
    assert names(festival) == ["First aid", "Build-up"]
    cast.admin.get(f"{friday.url}/sections/{first_aid['id']}/shifts", expect=404)
    cast.admin.delete(f"{friday.url}/sections/{first_aid['id']}", expect=404)


def test_a_cross_event_section_cannot_be_made_on_a_sub_event(cast, festival):
    body = {"name": "First aid", "type": "cross_event"}

    refusal = cast.admin.post(f"{festival.sub_event('Friday').url}/sections", body, expect=422)

    assert list(refusal["errors"]) == ["type"]


def test_reordering_puts_the_named_sections_first_and_new_ones_come_last(festival):
    gate, _bar, stage = (festival.section(name) for name in ("Gate", "Bar", "Stage"))

    reorder(festival, stage, gate)
    festival.section("Artists")

    assert names(festival) == ["Stage", "Gate", "Bar", "Artists"]


def test_reordering_refuses_a_section_of_another_event(cast, festival):
    refusal = reorder(festival, Festival(cast, "Seaside").bar, festival.bar, expect=422)

    assert list(refusal["errors"]) == ["section_ids"]


def test_categories_are_those_in_use_in_the_organisation_each_once(cast, festival):
    festival.section("Main stage", category="Stage")
    festival.section("Tent bar", category="Bar")
    festival.section("Gate")
    Festival(cast, "Seaside").section("Beach bar", category="Bar")
    cast.admin.delete(f"{festival.url}/sections/{festival.section('Old', category='Gone')['id']}")
    Festival(cast, organiser=cast.outsider, organisation=cast.other_organisation).section("Vip", category="Theirs")

    assert cast.member.get(f"{festival.org_url}/section-categories") == ["Bar", "Stage"]


def test_a_registration_setting_covers_every_section_of_that_name_in_the_festival(cast, festival):
    days = [festival.sub_event(name) for name in ("Friday", "Saturday")]
    bars = [day.section("Bar", category="Drinks", icon="tabler-beer") for day in days]
    days[0].section("Gate")
    elsewhere = Festival(cast, "Seaside")
    elsewhere.section("Bar")
    url = f"{festival.url}/sections/registration-settings"
    setting = {"name": "Bar", "show_in_registration": False, "registration_description": "Pull pints"}

    settings = cast.manager.put(url, setting)

    assert settings == cast.manager.get(url)
    assert_has(
        settings,
        [
            {**setting, "category": "Drinks", "icon": "tabler-beer", "section_count": 2},
            {"name": "Gate", "show_in_registration": True, "registration_description": None, "section_count": 1},
        ],
    )
    assert set(settings[0]["section_ids"]) == set(column(bars, "id"))
    assert_has(cast.admin.get(f"{days[1].url}/sections"), [setting])
    assert_has(cast.admin.get(f"{elsewhere.url}/sections"), [{"show_in_registration": True}])
    assert logged("section.registration_settings_updated")


def test_a_registration_setting_needs_an_existing_name_and_a_manager(cast, festival):
    url = f"{festival.url}/sections/registration-settings"

    cast.member.get(url, expect=403)

    assert list(cast.admin.put(url, {"name": "Nowhere"}, expect=422)["errors"]) == ["name"]
