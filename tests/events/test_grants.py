"""Section leads and door staff see only their part."""

import pytest

from tests.support.clients import text_of
from tests.support.plans import SATURDAY, Festival


@pytest.fixture
def grant(cast, festival):
    def give(name, role, base=None, **part):
        account = cast.account(name).join(cast.organisation, base or role)
        account.grants = f"{festival.org_url}/members/{account.id}/grants"
        account.grant = cast.admin.post(account.grants, {"role": role, **part}, expect=201)
        return account

    return give


@pytest.fixture
def lead(festival, grant):
    return grant("Lee Lead", "section_lead", section_id=festival.bar["id"])


@pytest.fixture
def claims(festival):
    """One in the bar, one at the gate."""
    gate = festival.shift(day=SATURDAY, section=festival.section("Gate"), title="Wristbands")
    noor, omar = festival.person("Noor Jansen", phone="0611111111"), festival.person("Omar Haddad", phone="0622222222")
    return festival.claim(noor, festival.shift()), festival.claim(omar, gate)


def test_a_lead_without_a_part_is_told_what_to_wait_for(cast, festival):
    lee = cast.account("Lee Lead").join(cast.organisation, "section_lead")

    assert "once an admin has given you a section" in text_of(lee.browser.get("/"))


def test_a_lead_lists_only_their_event_section_shifts_and_people(cast, festival, lead, claims):
    Festival(cast, "Another")

    assert [each["name"] for each in lead.get(f"{festival.org_url}/events")] == ["Riverside"]
    assert [each["name"] for each in lead.get(f"{festival.url}/sections")] == ["Bar"]
    assert [each["title"] for each in lead.get(f"{festival.url}/shifts")] == ["Tapper"]
    assert [each["person"]["phone"] for each in lead.get(f"{festival.url}/shift-assignments")] == ["0611111111"]
    assert lead.get(f"{festival.url}/shift-assignments?section_id={claims[1]['shift']['section_id']}") == []
    for page in ("", "/assignments"):
        assert not {"Gate", "Wristbands", "Omar"} & set(text_of(lead.browser.get(festival.page + page)).split())


def test_a_lead_acts_in_their_section_and_in_no_other(festival, lead, claims):
    own, other = claims
    url = f"{festival.url}/shift-assignments"

    for action in ("approve", "reject", "cancel"):
        lead.post(f"{url}/{other['id']}/{action}", expect=403)
    lead.get(festival.shift_url(other["shift"]), expect=403)
    lead.post(f"{festival.shift_url(other['shift'])}/assign", {"person_id": own["person_id"]}, expect=403)
    lead.post(f"{url}/bulk-approve", {"assignment_ids": [own["id"], other["id"]]}, expect=403)
    assert festival.assignments(status="approved") == []

    assert lead.post(f"{url}/{own['id']}/approve")["approved_by"] == lead.id
    lead.post(f"{festival.shift_url(own['shift'])}/assign", {"person_id": other["person_id"]}, expect=201)


def test_a_grant_gives_other_members_nothing(cast, festival, lead, claims):
    cast.member.post(f"{festival.url}/shift-assignments/{claims[0]['id']}/approve", expect=403)


def test_a_lead_cannot_read_or_probe_the_contact_details_of_candidates(festival, lead, claims):
    url = f"{festival.url}/shifts/{claims[0]['shift_id']}/assignable-persons"

    assert [(each["first_name"], each["email"], each["phone"]) for each in lead.get(url)] == [
        ("Omar", None, None),
        ("Noor", "noor@example.org", "0611111111"),
    ]
    assert lead.get(f"{url}?search=0622") == []


def test_a_member_who_also_leads_reads_everything_and_acts_in_their_section(festival, grant, claims):
    both = grant("Bo Both", "section_lead", base="org_member", section_id=festival.bar["id"])

    assert len(both.get(f"{festival.url}/shift-assignments")) == 2
    both.post(f"{festival.url}/shift-assignments/{claims[1]['id']}/approve", expect=403)
    page = both.browser.get(f"{festival.page}/assignments").text
    assert (f"{claims[0]['id']}/approve" in page, f"{claims[1]['id']}/approve" in page) == (True, False)


def test_door_staff_find_names_at_their_event_and_nothing_more(cast, festival, grant, claims):
    steward, another = grant("Dee Door", "door_staff", event_id=festival.id), Festival(cast, "Another")

    [found] = steward.get(f"{festival.url}/persons/lookup?search=jansen")

    assert (found["full_name"], found["status"], "email" in found) == ("Noor Jansen", "approved", False)
    assert steward.get(f"{festival.url}/persons/lookup?search=example.org") == []
    steward.get(f"{another.url}/persons/lookup?search=jansen", expect=403)
    assert steward.browser.get(festival.page).request.path == f"{festival.page}/door"


@pytest.mark.parametrize("ending", ["revoked", "section deleted", "removed and invited again"])
def test_a_grant_ends(cast, festival, lead, ending):
    if ending == "revoked":
        cast.admin.delete(f"{lead.grants}/{lead.grant['id']}")
    elif ending == "section deleted":
        cast.admin.delete(f"{festival.url}/sections/{festival.bar['id']}")
    else:
        cast.admin.delete(f"{festival.org_url}/members/{lead.id}")
        lead.join(cast.organisation, "section_lead")

    lead.get(f"{festival.url}/shifts", expect=403)
    assert cast.admin.get(lead.grants) == []


def test_a_grant_is_for_our_own_part_and_is_given_once(cast, festival, lead):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)

    cast.admin.post(lead.grants, {"role": "section_lead", "section_id": theirs.bar["id"]}, expect=422)
    cast.admin.post(lead.grants, {"role": "door_staff", "event_id": theirs.id}, expect=422)
    cast.admin.post(lead.grants, {"role": "door_staff"}, expect=422)
    cast.admin.browser.post(
        f"/o/riverside-events/members/{lead.id}/grants", {"part": f"section_lead:{festival.bar['id']}"}
    )

    assert cast.admin.get(lead.grants) == [lead.grant]
