from datetime import timedelta

import jwt
import pytest

from app.core.clock import now
from tests.support.clients import Api, at_once
from tests.support.plans import Festival, assert_has


def cookie_of(api):
    return api.client.get_cookie("muster_refresh", path="/api/v1/auth")


def refresh_with(app, token):
    """The code of a refusal, else the next refresh token."""
    api = Api(app)
    api.client.set_cookie("muster_refresh", token, path="/api/v1/auth")
    return api.send("POST", "/auth/refresh").json.get("code") or cookie_of(api).value


def works(gate):
    return gate.api.send("GET", f"{gate.festival.url}/door/counts").status_code == 200


def test_pairing_gives_a_short_jwt_and_a_cookie_that_no_script_can_read(cast, festival, gate):
    claims, cookie = jwt.decode(gate.session["access_token"], options={"verify_signature": False}), cookie_of(gate.api)

    assert (claims["exp"] - claims["iat"], cookie.max_age, cookie.http_only) == (900, 30 * 86400, True)
    assert cookie.value not in str(gate.session)
    assert_has(cast.manager.get(f"{festival.url}/devices"), [{"name": "North gate", "status": "paired"}])


def test_a_pairing_token_works_once_for_a_day_and_for_its_own_app(app, cast, festival, time_machine):
    def token(**body):
        return cast.admin.post(f"{festival.url}/devices", {"name": "Gate", **body})["pairing_token"]

    def pair(given):
        return Api(app).send("POST", "/auth/devices/pair", {"pairing_token": given, "fingerprint": "f"}).status_code

    fresh, stale, for_pretix = token(), token(), token(client="pretixscan")

    assert (sorted(at_once([lambda: pair(fresh)] * 3)), pair(for_pretix)) == ([200, 422, 422], 422)
    time_machine.move_to(now() + timedelta(seconds=25 * 3600))
    assert pair(stale) == 422


def test_an_access_token_ends_after_15_minutes_and_the_cookie_gets_the_next(gate, time_machine):
    time_machine.move_to(now() + timedelta(seconds=901))
    assert not works(gate)

    gate.api.headers = {"Authorization": f"Bearer {gate.api.post('/auth/refresh')['access_token']}"}

    assert works(gate)


def test_a_retry_within_a_minute_gets_the_same_successor(app, gate):
    first = cookie_of(gate.api).value

    successors = at_once([lambda: refresh_with(app, first)] * 3)

    assert len({first, *successors}) == 2
    assert works(gate)


@pytest.mark.parametrize("because", ["it is late", "its successor is used"])
def test_any_other_replay_revokes_the_device(app, cast, festival, gate, time_machine, because):
    first = cookie_of(gate.api).value
    newest = refresh_with(app, first)
    if because == "it is late":
        time_machine.move_to(now() + timedelta(seconds=61))
    else:
        newest = refresh_with(app, newest)

    assert [refresh_with(app, first), refresh_with(app, newest), works(gate)] == ["DEVICE_REVOKED"] * 2 + [False]
    assert_has(cast.admin.get(f"{festival.url}/devices"), [{"status": "revoked", "was_replayed": True}])


def test_revoking_works_at_once(app, cast, festival, gate):
    cast.manager.delete(f"{festival.url}/devices/{gate.device['id']}")

    assert (works(gate), refresh_with(app, cookie_of(gate.api).value)) == (False, "DEVICE_REVOKED")
    assert refresh_with(app, "made up") == "UNAUTHENTICATED"


@pytest.mark.parametrize(("key", "algorithm"), [(None, "none"), ("another key, of at least 32 bytes", "HS256")])
def test_a_token_that_we_did_not_sign_opens_nothing(gate, key, algorithm):
    claims = jwt.decode(gate.session["access_token"], options={"verify_signature": False})

    gate.api.headers = {"Authorization": f"Bearer {jwt.encode(claims, key, algorithm)}"}

    assert not works(gate)


def test_a_device_works_only_its_own_event(cast, gate):
    other = Festival(cast, "Seaside")

    assert gate.scan("x", other) == "NOT_FOUND"
    assert list(gate.api.post("/sync/bootstrap", {"event_id": other.id}, expect=422)["errors"]) == ["event_id"]


def test_a_device_ends_with_its_organisation(app, cast, gate):
    cast.host.delete(f"/admin/organisations/{cast.organisation['id']}")

    gate.api.post("/sync/bootstrap", gate.at, expect=401)
    assert refresh_with(app, cookie_of(gate.api).value) == "UNAUTHENTICATED"
