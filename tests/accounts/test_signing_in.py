import json
from datetime import timedelta

import pytest
import time_machine

from app.core.clock import now
from tests.support.cast import PASSWORD
from tests.support.clients import Api, text_of


def sign_in(api, email="ada@example.org", password=PASSWORD, address="10.0.0.1"):
    body = {"email": email, "password": password}
    return api.send("POST", "/auth/login", body, environ_base={"REMOTE_ADDR": address})


def token_of(api):
    return api.client.get_cookie("muster_token").value


def test_signing_in_gives_the_user_and_a_cookie_that_is_also_a_bearer_token(app, cast):
    response = sign_in(cast.stranger, f" {cast.admin.email.upper()} ")

    cookie = cast.stranger.client.get_cookie("muster_token")
    summary = {key: cast.organisation[key] for key in ("id", "name", "slug")}
    assert response.json["data"]["organisations"] == [summary | {"role": "org_admin"}]
    assert (cookie.http_only, cookie.same_site, cookie.secure) == (True, "Strict", False)
    assert cookie.value not in response.text
    assert Api(app, cookie.value).get("/auth/me")["id"] == cast.admin.id


def test_under_https_the_cookie_is_secure(cast, configure):
    configure(base_url="https://crew.example.org")

    response = sign_in(cast.stranger, cast.admin.email)

    assert "; Secure" in response.headers["Set-Cookie"]
    assert "Strict-Transport-Security" in response.headers


def test_a_wrong_password_and_an_unknown_address_get_the_same_reply(cast):
    wrong, unknown = sign_in(cast.stranger, cast.admin.email, "wrong"), sign_in(cast.stranger, "who@example.org")

    assert (wrong.status_code, wrong.json) == (401, unknown.json)


@pytest.mark.parametrize("path", ["/auth/refresh", "/auth/logout"])
def test_the_old_token_stops_working_at_once(cast, path):
    cast.admin.post(path)

    cast.admin.get("/auth/me", expect=401)


def test_refreshing_gives_a_token_that_works(app, cast):
    cast.admin.post("/auth/refresh")

    assert Api(app, token_of(cast.admin)).get("/auth/me")["id"] == cast.admin.id


def test_a_login_lasts_while_it_is_used_but_not_for_ever(cast):
    used, idle, start = cast.manager, cast.member, now()
    for days in (25, 50, 75):
        with time_machine.travel(start + timedelta(days=days)):
            used.get("/auth/me")
    with time_machine.travel(start + timedelta(days=31)):
        idle.get("/auth/me", expect=401)
    with time_machine.travel(start + timedelta(days=91)):
        used.get("/auth/me", expect=401)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "https://evil.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_a_write_with_the_cookie_must_not_come_from_another_site(cast, headers, status):
    sign_in(cast.stranger, cast.admin.email)

    assert cast.stranger.send("POST", "/auth/refresh", headers=headers).status_code == status


def test_a_guesser_is_stopped_on_the_page_and_the_api_together_but_the_owner_elsewhere_is_not(cast):
    email, visitor = cast.admin.email, cast.visitor()
    for _ in range(5):
        visitor.post("/login", {"email": email, "password": "wrong"}, expect=422)
        assert sign_in(cast.stranger, email, "wrong", address="127.0.0.1").status_code == 401

    stopped = sign_in(cast.stranger, email, address="127.0.0.1")

    assert (stopped.status_code, stopped.json["code"]) == (429, "RATE_LIMITED")
    assert 0 < int(stopped.headers["Retry-After"]) <= 15 * 60 + 1
    assert sign_in(cast.stranger, email, address="10.0.0.2").status_code == 200


def test_a_guesser_with_many_addresses_is_stopped_too(cast):
    statuses = [sign_in(cast.stranger, cast.admin.email, "wrong", f"10.0.1.{n}").status_code for n in range(31)]

    assert statuses == [401] * 30 + [429]


def test_calling_the_json_a_form_gives_no_new_tries(cast):
    def guess(number):
        body = json.dumps({"email": cast.admin.email, "password": "wrong", "note": f"&email={number}@example.org&"})
        response = cast.stranger.client.post(
            "/api/v1/auth/login", data=body, content_type="application/x-www-form-urlencoded"
        )
        return response.status_code

    assert [guess(number) for number in range(11)] == [401] * 10 + [429]


def test_two_hundred_volunteers_on_one_address_sign_in_beside_a_guesser(cast, monkeypatch):
    emails = [cast.account(f"Volunteer{number}").email for number in range(200)]
    monkeypatch.setattr("app.accounts.signing_in.is_right_password", lambda typed, _hash: typed == PASSWORD)

    guesses = [sign_in(cast.stranger, cast.admin.email, "wrong").status_code for _ in range(120)]

    assert guesses == [401] * 10 + [429] * 110
    assert {sign_in(cast.stranger, email).status_code for email in emails} == {200}


def test_spelling_an_address_differently_gives_no_new_tries(cast):
    spellings = ["ada@example.org", " ADA@example.org", "ada@ｅxample.org"]  # noqa: RUF001

    statuses = [sign_in(cast.stranger, email, "wrong").status_code for email in spellings * 4]

    assert statuses == [401] * 10 + [429] * 2


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/portal", "/portal"), ("//evil.example", "/"), ("/\\evil.example", "/"), ("https://evil.example", "/")],
)
def test_after_signing_in_the_browser_stays_on_this_site(cast, wanted, reached):
    form = {"email": cast.admin.email, "password": PASSWORD}

    response = cast.visitor().post("/login", form, query_string={"next": wanted})

    assert response.history[0].location == reached


def test_a_copy_of_the_page_cookie_is_worthless_after_signing_out(cast):
    browser, thief = cast.admin.browser, cast.visitor()
    thief.client.set_cookie("muster_session", browser.client.get_cookie("muster_session").value)
    assert thief.get("/portal").request.path == "/portal"

    assert "You are signed out." in text_of(browser.post("/logout"))

    assert thief.get("/portal").request.path == "/login"
