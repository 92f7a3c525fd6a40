"""Every route in the URL map refuses strangers and other organisations, or is listed in public/."""

from pathlib import Path

from app.edge.gate import Access
from app.edge.lookups import variables_of
from tests.support.plans import Festival
from tests.support.world import is_for_the_platform, routes_of, send, url_of

PUBLIC = {rule for path in Path(__file__).with_name("public").glob("*.txt") for rule in path.read_text().split()}


def guarded(app):
    return [(route, method) for route in routes_of(app) if route.rule not in PUBLIC for method in route.methods]


def test_only_the_listed_routes_are_public(app):
    assert {route.rule for route in routes_of(app) if route.access is Access.PUBLIC} == PUBLIC


def test_a_stranger_is_asked_to_sign_in(app, world):
    ids, stranger = world.ids, world.cast.stranger
    stranger.browser = world.cast.visitor()
    for route, method in guarded(app):
        response = send(stranger, method, url_of(route, ids))

        assert response.status_code == 401 or response.location.startswith("/login"), (method, route.rule)


def test_another_organisations_admin_finds_nothing(app, world):
    ids = world.ids
    for route, method in guarded(app):
        if is_for_the_platform(route) or variables_of(route.pattern):
            response = send(world.cast.outsider, method, url_of(route, ids))

            assert response.status_code == (403 if is_for_the_platform(route) else 404), (method, route.rule)


def test_our_rows_are_not_found_under_their_organisation_or_event(app, world):
    cast, ids = world.cast, world.ids
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    own = {
        "org": theirs.organisation["id"],
        "event": theirs.id,
        "event_slug": theirs.slug,
        "section": theirs.bar["id"],
        "person": theirs.person()["id"],
    }
    for route, method in guarded(app):
        *parents, last = variables_of(route.pattern) or [None]
        if "org" in parents and last != "template_type":  # Every organisation has each type.
            response = send(cast.outsider, method, url_of(route, ids | own | {last: ids[last]}))

            assert response.status_code == 404, (method, route.rule)


def test_no_page_takes_a_post_without_its_csrf_token(app, world):
    ids, client = world.ids, world.cast.admin.browser.client
    for route in routes_of(app):
        # A mail provider's one click has no token to send. Its link is the proof, and no cookie counts there.
        if "POST" in route.methods and not route.rule.startswith(("/api/", "/unsubscribe/")):
            response = client.post(url_of(route, ids), headers={"Sec-Fetch-Site": "cross-site"})

            assert response.status_code == 400, route.rule
            assert "Send it again" not in response.text, route.rule
