import pytest

from tests.support.plans import FRIDAY, SATURDAY, SUNDAY, Festival, assert_has, column


def test_a_new_event_is_a_draft_with_the_documented_defaults(cast):
    event = cast.manager.post(f"/organisations/{cast.organisation['slug']}/events", {"name": "Zomer Fête"}, expect=201)

    assert_has(
        event,
        {
            "organisation_id": cast.organisation["id"],
            "name": "Zomer Fête",
            "slug": "zomer-fete",
            "status": "draft",
            "allowed_transitions": ["published"],
            "event_type": "event",
            "parent_event_id": None,
            "start_date": None,
            "end_date": None,
            "timezone": "Europe/Amsterdam",
            "currency": "EUR",
            "handover_minutes": 0,
            "min_rest_minutes": 0,
            "max_hours_per_person": None,
            "max_consecutive_hours": None,
            "cancel_cutoff_hours": 0,
            "crew_signup_open": True,
            "ticket_sales_open": True,
        },
    )


def test_slugs_are_unique_across_organisations(cast, festival):
    theirs = Festival(cast, organiser=cast.outsider, organisation=cast.other_organisation)

    refusal = cast.outsider.put(theirs.url, {"slug": festival.slug}, expect=422)

    assert (festival.slug, theirs.slug) == ("riverside", "riverside-2")
    assert list(refusal["errors"]) == ["slug"]


def test_an_edit_changes_only_the_keys_that_it_is_given(cast):
    festival = Festival(cast, currency="GBP", timezone="Europe/London", handover_minutes=15, crew_signup_open=False)

    changed = festival.change(name="Seaside", mascot="otter")

    assert changed == festival.event | {"name": "Seaside", "updated_at": changed["updated_at"]}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("status", "published"),
        ("name", " "),
        ("end_date", "2037-07-09"),
        ("timezone", "Mars/Olympus"),
        ("min_rest_minutes", -1),
    ],
)
def test_a_bad_edit_names_its_field_and_changes_nothing(cast, festival, field, value):
    refusal = cast.admin.put(festival.url, {"currency": "GBP", field: value}, expect=422)

    assert (refusal["code"], list(refusal["errors"])) == ("VALIDATION_FAILED", [field])
    assert cast.admin.get(festival.url) == festival.event


def test_the_list_holds_top_level_events_and_nests_sub_events_when_asked(cast):
    festival = Festival(cast, event_type="festival")
    festival.sub_event("Saturday", start_date=SATURDAY)
    festival.sub_event("Friday")
    Festival(cast, "Club nights", event_type="series", start_date=SUNDAY)
    Festival(cast, "Not ours", organiser=cast.outsider, organisation=cast.other_organisation)
    events = f"{festival.org_url}/events"

    assert column(cast.member.get(events), "name") == ["Riverside", "Club nights"]
    assert column(cast.member.get(f"{events}?type=series"), "name") == ["Club nights"]
    nested = cast.member.get(f"{events}?include_children=true")
    assert [column(event["children"], "name") for event in nested] == [["Friday", "Saturday"], []]
    assert column(cast.member.get(f"{festival.url}/children"), "name") == ["Friday", "Saturday"]


def test_a_sub_event_knows_its_festival_and_starts_in_its_zone(cast):
    festival = Festival(cast, timezone="Europe/London")

    friday = festival.sub_event("Friday")

    assert_has(cast.admin.get(friday.url), {"parent": {"id": festival.id}, "timezone": "Europe/London"})
    assert_has(cast.admin.get(festival.url), {"event_type": "festival", "children": [{"id": friday.id}]})


def test_a_parent_must_be_a_top_level_event_of_the_same_organisation(cast, festival):
    theirs = Festival(cast, organiser=cast.outsider, organisation=cast.other_organisation)

    for parent in (festival.sub_event("Friday"), theirs):
        body = {"name": "Late show", "parent_event_id": parent.id}
        assert list(cast.admin.post(f"{festival.org_url}/events", body, expect=422)["errors"]) == ["parent_event_id"]


def test_an_edit_cannot_put_an_event_under_another(cast, festival):
    refusal = cast.admin.put(festival.url, {"parent_event_id": Festival(cast, "Seaside").id}, expect=422)

    assert list(refusal["errors"]) == ["parent_event_id"]


@pytest.mark.parametrize("query", ["", "?confirmed_name=riverside"])
def test_deleting_needs_the_exact_name(cast, festival, query):
    refusal = cast.admin.delete(f"{festival.url}{query}", expect=422)

    assert list(refusal["errors"]) == ["confirmed_name"]


def test_a_deleted_festival_takes_its_sub_events_and_public_page_along_and_frees_its_slug(cast, festival):
    friday = festival.sub_event("Friday", end_date=FRIDAY)
    festival.open_registration()

    cast.admin.delete(f"{festival.url}?confirmed_name=Riverside", expect=204)

    cast.admin.get(festival.url, expect=404)
    cast.admin.get(friday.url, expect=404)
    cast.stranger.get("/public/events/riverside/registration-data", expect=404)
    assert cast.admin.get(f"{festival.org_url}/events") == []
    assert Festival(cast).slug == "riverside"
