import pytest

from tests.support.plans import Festival, assert_has, column


@pytest.fixture
def theirs(cast):
    return Festival(cast, "Other", organiser=cast.outsider, organisation=cast.other_organisation)


def test_a_first_name_and_a_crowd_type_make_a_pending_person(cast, festival):
    body = {"first_name": "Björk", "crowd_type_id": festival.crowd_types["ARTIST"]}

    assert_has(
        cast.manager.post(f"{festival.url}/persons", body, expect=201),
        {
            "event_id": festival.id,
            "full_name": "Björk",
            "last_name": "",
            "email": None,
            "status": "pending",
            "crowd_type": {"id": body["crowd_type_id"], "system_type": "ARTIST"},
            "has_user_account": False,
            "user_account": None,
            "tag_ids": [],
        },
    )


def test_details_are_tidied_but_a_phone_number_is_kept_as_typed_and_no_mail_goes_out(festival, mailbox):
    person = festival.person("Zoe\u0308 Müller", email=" Zoe@Example.ORG ", phone="+31 (0)6-1234 5678")

    assert_has(person, {"first_name": "Zoë", "email": "zoe@example.org", "phone": "+31 (0)6-1234 5678"})
    assert mailbox.to("zoe@example.org") == []


def test_people_belong_to_the_festival_whichever_of_its_events_is_named(cast, festival):
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")

    noor = friday.person()

    assert noor["event_id"] == festival.id
    assert festival.persons() == saturday.persons() == [noor]
    cast.admin.get(Festival(cast, "Seaside").person_url(noor), expect=404)


def test_an_edit_changes_only_the_keys_that_it_is_given(cast, festival):
    noor = festival.person(phone="0612345678", max_hours=8, tag_ids=[festival.tag("First aid")["id"]])

    changed = cast.admin.put(festival.person_url(noor), {"last_name": "Smit", "phone": None})

    assert changed == noor | {"last_name": "Smit", "full_name": "Noor Smit", "phone": None}


def test_bad_details_and_another_organisations_ids_are_field_errors(cast, festival, theirs):
    noor = festival.person()
    bad = [
        ("email", "noor at example"),
        ("phone", "call me"),
        ("date_of_birth", "2190-01-01"),
        ("crowd_type_id", theirs.crowd_types["VOLUNTEER"]),
        ("company_id", cast.outsider.post(f"{theirs.org_url}/companies", {"name": "Theirs"})["id"]),
        ("tag_ids", [theirs.tag("Theirs")["id"]]),
    ]

    for field, value in bad:
        body = {"first_name": "Nora", "crowd_type_id": noor["crowd_type_id"], field: value}
        assert list(cast.admin.post(f"{festival.url}/persons", body, expect=422)["errors"]) == [field]
        assert list(cast.admin.put(festival.person_url(noor), body, expect=422)["errors"]) == [field]
    assert festival.persons() == [noor]


def test_crew_can_change_crowd_type_but_not_become_attendees(cast, festival):
    url = festival.person_url(festival.person())

    changed = cast.admin.put(url, {"crowd_type_id": festival.crowd_types["CREW"]})
    refusal = cast.admin.put(url, {"crowd_type_id": festival.crowd_types["ATTENDEE"]}, expect=422)

    assert changed["crowd_type"]["system_type"] == "CREW"
    assert list(refusal["errors"]) == ["crowd_type_id"]


def test_a_crowd_type_is_in_use_until_its_last_person_is_deleted(cast, festival):
    noor = festival.person()
    crowd_type = f"{festival.org_url}/crowd-types/{noor['crowd_type_id']}"
    assert cast.admin.delete(crowd_type, expect=422)["code"] == "IN_USE"

    cast.admin.delete(festival.person_url(noor), expect=204)

    cast.admin.get(festival.person_url(noor), expect=404)
    cast.admin.delete(crowd_type, expect=204)


def test_a_member_becomes_an_approved_linked_person_once(cast, festival):
    body = {"user_id": cast.member.id, "crowd_type_id": festival.crowd_types["CREW"]}
    friday = festival.sub_event("Friday")
    available = f"{festival.org_url}/members/available-for-event/{friday.id}"
    mia = {"first_name": "Mia", "last_name": "Member", "full_name": "Mia Member", "email": "mia@example.org"}
    assert_has(cast.member.get(available), [{"id": cast.admin.id}, {"id": cast.member.id, **mia}])

    person = cast.admin.post(f"{festival.url}/persons/from-member", body, expect=201)

    account = {"id": cast.member.id, "email": "mia@example.org", "full_name": "Mia Member"}
    assert_has(person, {**mia, "status": "approved", "has_user_account": True, "user_account": account})
    assert column(cast.member.get(available), "id") == [cast.admin.id]
    assert list(cast.admin.post(f"{friday.url}/persons/from-member", body, expect=422)["errors"]) == ["user_id"]


def test_only_our_own_members_and_crowd_types_make_a_person(cast, festival, theirs):
    good = {"user_id": cast.admin.id, "crowd_type_id": festival.crowd_types["CREW"]}

    for field, value in {"user_id": cast.outsider.id, "crowd_type_id": theirs.crowd_types["CREW"]}.items():
        refusal = cast.admin.post(f"{festival.url}/persons/from-member", good | {field: value}, expect=422)
        assert list(refusal["errors"]) == [field]


def test_an_accounts_tags_count_at_every_event_of_the_organisation_and_nowhere_else(cast, festival, theirs):
    seaside, first_aid = Festival(cast, "Seaside"), festival.tag("First aid")
    cast.member.join(cast.other_organisation, "org_member")
    here, there, abroad = (
        event.organiser.post(
            f"{event.url}/persons/from-member", {"user_id": cast.member.id, "crowd_type_id": event.crowd_types["CREW"]}
        )
        for event in (festival, seaside, theirs)
    )

    cast.admin.put(festival.person_url(here), {"tag_ids": [first_aid["id"]]})
    assert cast.admin.get(seaside.person_url(there))["tag_ids"] == [first_aid["id"]]
    assert cast.outsider.get(theirs.person_url(abroad))["tag_ids"] == []

    cast.admin.put(seaside.person_url(there), {"tag_ids": []})
    assert cast.admin.get(festival.person_url(here))["tag_ids"] == []
