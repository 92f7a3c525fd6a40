import pytest

from tests.support.lists import Portal
from tests.support.mailbox import link_in
from tests.support.plans import assert_has


@pytest.fixture
def portal(festival):
    return Portal(festival, festival.person("Juno Vale", crowd_type_id=festival.crowd_types["ARTIST"], notes="Diva"))


def test_a_token_answers_with_the_context_the_person_and_the_event(festival, portal):
    reply = portal.auth()

    expected = {"context": "artist", "data": {"full_name": "Juno Vale", "forms": []}, "event": {"id": festival.id}}
    assert_has(reply.json, expected)
    assert "Diva" not in reply.text
    assert "Set-Cookie" not in reply.headers


def test_a_token_opens_nothing_but_the_portal_and_is_in_no_other_reply(cast, festival, portal):
    cast.stranger.get("/auth/me", headers={"Authorization": f"Bearer {portal.token}"}, expect=401)

    for path in (festival.person_url(portal.person), f"{festival.org_url}/activity-log"):
        assert portal.token not in str(cast.admin.get(path))


@pytest.mark.parametrize("how", ["replaced", "revoked", "readdressed", "deleted", "event deleted", "suspended"])
def test_a_token_dies(cast, festival, portal, how):
    admin, person_url = cast.admin, festival.person_url(portal.person)
    suspension = (f"/admin/organisations/{festival.organisation['id']}", {"billing_status": "suspended"})
    {
        "replaced": lambda: admin.post(portal.token_url),
        "revoked": lambda: admin.delete(portal.token_url),
        "readdressed": lambda: admin.put(person_url, {"email": "right@example.org"}),
        "deleted": lambda: admin.delete(person_url),
        "event deleted": lambda: admin.delete(f"{festival.url}?confirmed_name=Riverside"),
        "suspended": lambda: cast.host.put(*suspension),
    }[how]()

    assert portal.auth().status_code == 401
    assert cast.stranger.get(portal.url, expect=404)["code"] == "LINK_NOT_FOUND"


@pytest.mark.parametrize("status", ["rejected", "cancelled"])
def test_a_token_rests_while_its_person_does_not_take_part(festival, portal, status):
    festival.organiser.put(festival.person_url(portal.person), {"status": status})
    assert portal.auth().status_code == 401
    assert festival.organiser.post(f"{portal.token_url}/mail", expect=422)["code"] == "PERSON_NOT_TAKING_PART"

    festival.organiser.put(festival.person_url(portal.person), {"status": "pending", "email": "juno@example.org"})

    assert portal.auth().status_code == 200


def test_mailing_the_link_keeps_the_one_that_they_have(festival, portal, mailbox):
    festival.organiser.post(f"{portal.token_url}/mail")

    [mail] = mailbox.to("juno@example.org")
    assert link_in(mail) == festival.organiser.get(portal.token_url)["url"] == f"http://localhost{portal.page}"


def test_mailing_makes_a_first_link_and_needs_an_address(cast, festival, mailbox):
    sam, cas = festival.person("Sam"), festival.person("Cas", email=None)

    festival.organiser.post(f"{festival.person_url(sam)}/portal-token/mail")
    refusal = festival.organiser.post(f"{festival.person_url(cas)}/portal-token/mail", expect=422)

    assert cast.stranger.get(f"/public/portal/{mailbox.token_for('sam@example.org')}")["id"] == sam["id"]
    assert refusal["code"] == "NO_EMAIL_ADDRESS"


def test_they_correct_their_details_but_not_their_address_or_status(cast, portal):
    changes = {"last_name": "Vale-Ito", "phone": "+31 6 12345678", "email": "eve@example.org", "status": "pending"}

    corrected = cast.stranger.put(portal.url, changes)

    assert_has(corrected, changes | {"first_name": "Juno", "email": "juno@example.org", "status": "approved"})
    assert list(cast.stranger.put(portal.url, {"first_name": ""}, expect=422)["errors"]) == ["first_name"]
