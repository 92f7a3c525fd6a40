"""Every route against every role, held to the written tables in roles/. They say who gets in; all others are refused.

The routes are tried on one event, and on a shift in its bar that `volunteer` has claimed. `lead` leads the bar,
`other_lead` another section, and `door` is door staff at the event. `outsider` is another organisation's admin,
`agent` a support agent and `host` a platform admin. The two keys are API keys with those roles,
and `device` and `pretixscan` are paired at the event. On pretix's API only a key and `pretixscan` are known at all.
"""

import tomllib
from pathlib import Path

import pytest

from app.accounts.models import MfaMethod
from app.core.db import db, discard_changes, writing
from app.edge.gate import Access
from app.edge.limits import limiter
from tests.support.clients import Api
from tests.support.gates import Gate
from tests.support.pretix_scan import Script
from tests.support.world import send, url_of

TABLES = sorted(Path(__file__).with_name("roles").glob("*.toml"))
GROUPS = [group for table in TABLES for group in tomllib.loads(table.read_text())["group"]]
LET_IN = {endpoint: group["who"].split() for group in GROUPS for endpoint in group["routes"].split()}
NO_MEMBERS = ("outsider", "volunteer", "agent", "host", "device", "pretixscan")
MEMBERS = ("door", "other_lead", "lead", "member", "manager", "admin", "member_key", "admin_key")


def guarded_routes(app):
    views = {endpoint: view for endpoint, view in app.view_functions.items() if endpoint != "static"}
    return {endpoint: view.route for endpoint, view in views.items() if view.route.access is not Access.PUBLIC}


def someone_who_is(role, world):
    cast, festival = world.cast, world.festival
    if role == "device":
        return Gate(festival).api
    if role == "pretixscan":
        return world.scanner
    if role.endswith("_key"):
        script = Script(festival, f"org_{role.removesuffix('_key')}")
        key = Api(cast.app, script.token)
        key.pretix_headers = script.headers
        return key
    if role in ("door", "lead", "other_lead"):
        section = festival.bar if role == "lead" else festival.section("Gate")
        grant = {
            "role": "door_staff" if role == "door" else "section_lead",
            "event_id": festival.id,
            "section_id": section["id"],
        }
        account = cast.account("Pat Part").join(festival.organisation, grant["role"])
        cast.admin.post(f"{festival.org_url}/members/{account.id}/grants", grant)
    else:
        account = world.volunteer if role == "volunteer" else getattr(cast, role)
    account.pretix_headers = account.headers
    account.browser.get("/")
    with writing():
        account.user.mfa_method = MfaMethod.EMAIL  # Impersonation asks for it.
    return account


def test_the_table_has_every_route_once(app):
    assert sorted(endpoint for group in GROUPS for endpoint in group["routes"].split()) == sorted(guarded_routes(app))
    assert {role for roles in LET_IN.values() for role in roles} == {*NO_MEMBERS, *MEMBERS}


@pytest.mark.parametrize("role", [*NO_MEMBERS, *MEMBERS])
def test_a_role_gets_into_its_routes_and_no_others(app, world, monkeypatch, role):
    caller, ids = someone_who_is(role, world), world.ids
    monkeypatch.setattr(db.session, "commit", discard_changes)  # So that each route finds the world as it was.
    monkeypatch.setattr(limiter, "enabled", False)
    surprises = {}
    for endpoint, route in guarded_routes(app).items():
        is_pretix = endpoint.startswith("pretix.")
        is_a_page = not (is_pretix or endpoint.startswith("api."))
        for method in () if is_a_page and role.endswith(("_key", "device", "pretixscan")) else route.methods:
            response = send(caller, method, url_of(route, ids))
            status = 401 if (response.location or "").startswith("/login") else response.status_code
            if role in LET_IN[endpoint]:
                is_expected = status < 400 or status == (400 if is_pretix else 422)
            elif is_pretix:
                is_expected = status == (403 if role.endswith(("_key", "pretixscan")) else 401)
            elif role == "pretixscan":
                is_expected = status == 401
            elif "<org>" in route.rule:
                is_expected = status == (403 if role in MEMBERS else 404)
            else:
                is_expected = status in (403, 404)
            if not is_expected:
                surprises[method, endpoint] = status

    assert surprises == {}
