import pytest

from tests.support.forms import Form
from tests.support.plans import Festival, assert_has, column


@pytest.fixture
def sam(festival):
    sam = festival.volunteer()
    sam.tags_url = f"{festival.org_url}/users/{sam.id}/tags"
    return sam


def held(cast, account):
    return [(each["person_tag"]["name"], each["source"]) for each in cast.admin.get(account.tags_url)]


def test_an_accounts_tag_counts_at_each_of_its_events_until_it_is_taken(cast, festival, sam):
    tag = festival.tag("First aid")
    body = {"person_tag_id": tag["id"]}

    given = cast.manager.post(sam.tags_url, body, expect=201)

    assert cast.manager.post(sam.tags_url, body, expect=200) == given
    assert_has(given, {"user_id": sam.id, "source": "organiser_assigned", "person_tag": {"name": "First aid"}})
    assert column(festival.persons(tag=tag["id"]), "id") == [sam.person["id"]]
    cast.manager.delete(f"{sam.tags_url}/{given['id']}", expect=204)
    assert festival.persons(tag=tag["id"]) == []


def test_syncing_replaces_the_tags_of_one_source(cast, festival, sam):
    bar, driver, first_aid = (festival.tag(name)["id"] for name in ("Bar", "Driver", "First aid"))
    cast.admin.put(festival.person_url(sam.person), {"tag_ids": [bar]})
    cast.admin.put(f"{sam.tags_url}/sync", {"tag_ids": [bar, driver], "source": "self_reported"})

    cast.admin.put(f"{sam.tags_url}/sync", {"tag_ids": [first_aid], "source": "self_reported"})
    assert held(cast, sam) == [("Bar", "organiser_assigned"), ("First aid", "self_reported")]
    cast.admin.put(f"{sam.tags_url}/sync", {"tag_ids": [], "source": "organiser_assigned"})
    assert held(cast, sam) == [("First aid", "self_reported")]


def test_tags_stay_within_their_organisation(cast, festival, sam):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    tag, their_url = theirs.tag("Theirs"), f"{theirs.org_url}/users/{sam.id}/tags"
    cast.outsider.get(their_url, expect=404)
    sam.join(cast.other_organisation, "org_member")

    cast.outsider.post(their_url, {"person_tag_id": tag["id"]})

    assert held(cast, sam) == festival.persons()[0]["tags"] == []
    cast.admin.post(sam.tags_url, {"person_tag_id": tag["id"]}, expect=422)


def test_a_reported_tag_reaches_the_account_and_meets_a_requirement_once_it_is_confirmed(cast, festival, sam):
    tag = festival.tag("First aid")
    shift = festival.shift(required_tag_ids=[tag["id"]])
    Form.default_of(festival.open_registration()).field("skills", "TAG_PICKER")
    sam.put(f"{festival.portal}/answers", {"values": {"skills": [tag["id"]]}})
    assert held(cast, sam) == [("First aid", "self_reported")]
    assert festival.claim(sam.person, shift, expect=422)["code"] == "MISSING_TAG"

    confirmed = cast.manager.put(f"{festival.person_url(sam.person)}/tags/{tag['id']}")

    assert_has(confirmed["tags"], [{"name": "First aid", "source": "organiser_assigned"}])
    festival.claim(sam.person, shift)
