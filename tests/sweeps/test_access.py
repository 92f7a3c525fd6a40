"""Every route in the URL map refuses strangers and other organisations, or is listed here as public."""

from app.edge.gate import Access
from app.edge.lookups import variables_of
from tests.support.plans import Festival
from tests.support.world import is_for_the_platform, routes_of, send, url_of

PUBLIC = {
    "/answers/<resume_key>",
    "/api/docs",
    "/api/v1/auth/forgot-password",
    "/api/v1/auth/login",
    "/api/v1/auth/mfa/email/send",
    "/api/v1/auth/mfa/verify",
    "/api/v1/auth/reset-password",
    "/api/v1/auth/sign-in-link",
    "/api/v1/auth/sign-in-link/verify",
    "/api/v1/events/<event>/volunteer-register",
    "/api/v1/invitations/<token>/accept",
    "/api/v1/openapi.json",
    "/api/v1/portal/activate",
    "/api/v1/portal/token-auth",
    "/api/v1/public/crowd-lists/<list_token>",
    "/api/v1/public/crowd-lists/<list_token>/names",
    "/api/v1/public/crowd-lists/<list_token>/persons",
    "/api/v1/public/crowd-lists/<list_token>/persons/<guest>",
    "/api/v1/public/events/<event>/registration-data",
    "/api/v1/public/events/<event>/registrations",
    "/api/v1/public/forms/<public_token>",
    "/api/v1/public/forms/<public_token>/sections",
    "/api/v1/public/forms/<public_token>/submissions",
    "/api/v1/public/forms/<public_token>/submissions/<form_submission>",
    "/api/v1/public/forms/<public_token>/submissions/<form_submission>/files",
    "/api/v1/public/forms/<public_token>/submissions/<form_submission>/sections/<form_section>/submit",
    "/api/v1/public/forms/<public_token>/submissions/<form_submission>/submit",
    "/api/v1/public/forms/<public_token>/time-slots",
    "/api/v1/public/portal/<portal_token>",
    "/api/v1/public/portal/<portal_token>/forms/<asked_form>",
    "/api/v1/public/portal/<portal_token>/forms/<asked_form>/again",
    "/api/v1/public/portal/<portal_token>/forms/<asked_form>/files",
    "/api/v1/public/portal/<portal_token>/forms/<asked_form>/sections/<form_section>/submit",
    "/api/v1/public/portal/<portal_token>/forms/<asked_form>/submit",
    "/api/v1/public/self-service/<manage_token>",
    "/api/v1/public/self-service/<manage_token>/accept",
    "/api/v1/public/self-service/<manage_token>/cancel",
    "/api/v1/public/self-service/<manage_token>/export",
    "/api/v1/public/self-service/<manage_token>/tickets/<ticket>",
    "/api/v1/verify-email-change",
    "/calendar/<feed_owner>.ics",
    "/colours/<colour>.css",
    "/e/<event>",
    "/e/<event>/thanks",
    "/f/<public_token>",
    "/f/<public_token>/thanks",
    "/forgot-password",
    "/invitations/<token>",
    "/l/<list_token>",
    "/l/<list_token>/people/<guest>",
    "/login",
    "/login/code",
    "/login/code/mail",
    "/logos/<filename>",
    "/logout",
    "/p/<portal_token>",
    "/p/<portal_token>/details",
    "/p/<portal_token>/forms/<asked_form>",
    "/p/<portal_token>/forms/<asked_form>/again",
    "/portal/activate/<token>",
    "/reset-password/<token>",
    "/setup/<token>",
    "/sign-in-link",
    "/sign-in-link/<token>",
    "/unsubscribe/<subscription>",
    "/tickets/<manage_token>",
    "/tickets/<manage_token>/<ticket>/pass.svg",
    "/tickets/<manage_token>/accept",
    "/tickets/<manage_token>/cancel",
    "/up",
    "/verify-email-change/<token>",
}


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
        if is_for_the_platform(route) or variables_of(route.rule):
            response = send(world.cast.outsider, method, url_of(route, ids))

            assert response.status_code == (403 if is_for_the_platform(route) else 404), (method, route.rule)


def test_our_rows_are_not_found_under_their_organisation_or_event(app, world):
    cast, ids = world.cast, world.ids
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    own = {
        "org": theirs.organisation["id"],
        "event": theirs.id,
        "section": theirs.bar["id"],
        "person": theirs.person()["id"],
    }
    for route, method in guarded(app):
        *parents, last = variables_of(route.rule) or [None]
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
