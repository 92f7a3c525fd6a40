from datetime import timedelta

import pytest
import time_machine

from app.core.clock import now
from tests.support.cast import PASSWORD
from tests.support.clients import Api, at_once, text_of

NEW = {"first_name": "Nia", "last_name": "", "password": PASSWORD, "password_confirmation": PASSWORD}


@pytest.fixture
def org(cast):
    return f"/organisations/{cast.organisation['id']}"


@pytest.fixture
def invite(cast, org, mailbox):
    def send(email="nia@example.org"):
        cast.admin.post(f"{org}/invite", {"email": email, "role": "event_manager"}, expect=201)
        return f"/invitations/{mailbox.token_for(email)}"

    return send


def test_accepting_makes_the_account_signs_it_in_and_spends_the_link(app, cast, org, invite):
    link = invite()
    cast.visitor().get(link)

    cast.stranger.post(f"{link}/accept", NEW)

    me = cast.stranger.get("/auth/me")
    assert (me["email"], me["organisations"][0]["role"]) == ("nia@example.org", "event_manager")
    assert cast.admin.get(f"{org}/invitations") == []
    assert Api(app).post(f"{link}/accept", NEW, expect=422)["code"] == "INVALID_TOKEN"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"password_confirmation": "other"}, "password_confirmation"),
        ({"password": None}, "password"),
        ({"first_name": " "}, "first_name"),
    ],
)
def test_bad_input_does_not_spend_the_link(cast, invite, change, field):
    link = invite()

    assert list(cast.stranger.post(f"{link}/accept", NEW | change, expect=422)["errors"]) == [field]

    cast.stranger.post(f"{link}/accept", NEW)


def test_a_link_does_not_open_an_account_that_exists(cast, invite):
    link = invite(cast.outsider.email)

    cast.stranger.post(f"{link}/accept", NEW, expect=401)
    cast.member.post(f"{link}/accept", NEW, expect=403)
    assert "already has an account" in text_of(cast.visitor().get(link))

    assert len(cast.outsider.post(f"{link}/accept")["organisations"]) == 2


def test_the_page_accepts_too(cast, invite):
    assert cast.visitor().post(invite(), NEW).request.path == "/o/riverside-events"


def test_a_link_dies_when_it_is_replaced_revoked_or_a_week_old(cast, org, invite):
    replaced, current, revoked = invite(), invite(), invite("rae@example.org")
    [_nia, rae] = cast.admin.get(f"{org}/invitations")
    cast.admin.delete(f"{org}/invitations/{rae['id']}")

    cast.stranger.post(f"{replaced}/accept", NEW, expect=422)
    cast.stranger.post(f"{revoked}/accept", NEW, expect=422)
    with time_machine.travel(now() + timedelta(days=8)):
        cast.stranger.post(f"{current}/accept", NEW, expect=422)
    cast.stranger.post(f"{current}/accept", NEW)


def test_three_taps_at_once_make_one_member(app, invite):
    link = invite()

    responses = at_once([lambda: Api(app).send("POST", f"{link}/accept", NEW)] * 3)

    assert sorted(response.status_code for response in responses) == [200, 422, 422]


def test_a_member_is_not_invited_again(cast, org):
    body = {"email": cast.member.email, "role": "org_admin"}

    assert list(cast.admin.post(f"{org}/invite", body, expect=422)["errors"]) == ["email"]


def test_a_new_role_and_a_removal_hold_at_once(cast, org):
    cast.admin.put(f"{org}/members/{cast.member.id}", {"role": "event_manager"})
    cast.member.post(f"{org}/events", {"name": "Mine"}, expect=201)

    cast.admin.delete(f"{org}/members/{cast.member.id}")

    cast.member.get(f"{org}/events", expect=404)


def test_the_last_admin_stays(cast, org):
    url = f"{org}/members/{cast.admin.id}"

    assert cast.admin.delete(url, expect=422)["code"] == "LAST_ADMIN"
    assert cast.admin.put(url, {"role": "org_member"}, expect=422)["code"] == "LAST_ADMIN"


def test_two_admins_who_leave_at_once_leave_one(cast, org):
    admins = [cast.admin, cast.account("Bo Second").join(cast.organisation, "org_admin")]

    responses = at_once([lambda each=each: each.send("DELETE", f"{org}/members/{each.id}") for each in admins])

    assert sorted(response.status_code for response in responses) == [204, 422]
