from datetime import timedelta

import pyotp
import pytest

from app.core.clock import now
from app.core.db import db
from tests.support.cast import PASSWORD
from tests.support.clients import Api, at_once, text_of


@pytest.fixture(autouse=True)
def clock(time_machine):
    time_machine.move_to(now(), tick=False)
    return time_machine


@pytest.fixture
def mia(cast):
    return cast.member.enrol()


@pytest.fixture
def by_mail(cast, mailbox):
    account = cast.manager
    account.post("/auth/mfa/setup/email")
    enabled = account.send("POST", "/auth/mfa/setup/email/confirm", {"code": mailbox.code_for(account.email)}).json
    account.backup_codes = enabled["backup_codes"]
    return account


def begin(account, **options):
    return Api(account.app).send("POST", "/auth/login", {"email": account.email, "password": PASSWORD}, **options)


def answer(account, code, method="totp", token=None, **more):
    body = {"mfa_session_token": token or begin(account).json["mfa_session_token"], "code": code, "method": method}
    return Api(account.app).send("POST", "/auth/mfa/verify", body | more)


def test_setting_up_an_app_takes_a_right_code_and_gives_backup_codes(cast):
    setup = cast.member.send("POST", "/auth/mfa/setup/totp").json
    assert pyotp.parse_uri(setup["provisioning_uri"]).secret == setup["secret"]
    assert setup["qr_code_url"].startswith("data:image/svg+xml")
    assert cast.member.post("/auth/mfa/setup/totp/confirm", {"code": "12345"}, expect=422)["code"] == "INVALID_MFA_CODE"
    assert "data" in begin(cast.member).json

    enabled = cast.member.send("POST", "/auth/mfa/setup/totp/confirm", {"code": pyotp.TOTP(setup["secret"]).now()}).json

    assert (enabled["mfa_enabled"], enabled["method"], len(set(enabled["backup_codes"]))) == (True, "totp", 10)
    status = cast.member.send("GET", "/auth/mfa/status").json
    assert (status["mfa_enabled"], status["backup_codes_remaining"], status["is_required"]) == (True, 10, False)
    assert len(cast.member.get("/me/sessions")) == 1
    stored = str([db.session.execute(table.select()).all() for table in db.metadata.sorted_tables])
    assert setup["secret"] not in stored
    assert enabled["backup_codes"][0].replace("-", "") not in stored


def test_a_stolen_login_cannot_replace_the_second_factor(mia):
    for path in ("/auth/mfa/setup/totp", "/auth/mfa/setup/email"):
        assert mia.post(path, expect=422)["code"] == "MFA_ALREADY_ENABLED"


def test_the_password_alone_gives_a_challenge_and_no_cookie(mia):
    response = begin(mia)

    assert "Set-Cookie" not in response.headers
    assert response.json | {"mfa_session_token": "…"} == {
        "success": True,
        "mfa_required": True,
        "mfa_session_token": "…",
        "methods": ["totp", "email", "backup_code"],
        "preferred_method": "totp",
        "expires_in": 600,
    }
    Api(mia.app, response.json["mfa_session_token"]).get("/auth/me", expect=401)


@pytest.mark.parametrize(("steps", "status"), [(-2, 422), (-1, 200), (0, 200), (1, 200), (2, 422)])
def test_a_code_may_be_one_step_off(mia, steps, status):
    assert answer(mia, mia.totp.at(now() + timedelta(seconds=30 * steps))).status_code == status


@pytest.mark.parametrize("method", ["totp", "email", "backup_code"])
def test_a_code_sent_three_times_at_once_works_once(mia, mailbox, method):
    tokens = [begin(mia).json["mfa_session_token"] for _ in range(3)]
    Api(mia.app).post("/auth/mfa/email/send", {"mfa_session_token": tokens[0]})
    code = {"totp": mia.totp.now(), "email": mailbox.code_for(mia.email), "backup_code": mia.backup_codes[0]}[method]

    responses = at_once([lambda token=token: answer(mia, code, method, token) for token in tokens])

    assert sorted(response.status_code for response in responses) == [200, 422, 422]
    assert answer(mia, code, method).status_code == 422


def test_a_challenge_works_once(mia):
    token = begin(mia).json["mfa_session_token"]

    responses = at_once([lambda code=code: answer(mia, code, "backup_code", token) for code in mia.backup_codes[:3]])

    assert sorted(response.status_code for response in responses) == [200, 422, 422]
    assert mia.send("GET", "/auth/mfa/status").json["backup_codes_remaining"] == 9


def test_a_challenge_dies_after_five_wrong_codes_also_when_they_come_at_once(mia):
    token = begin(mia).json["mfa_session_token"]

    responses = at_once([lambda: answer(mia, "12345", token=token)] * 8)

    assert sorted(each.json["code"] for each in responses) == ["INVALID_MFA_CODE"] * 5 + ["MFA_SESSION_EXPIRED"] * 3
    assert answer(mia, mia.totp.now(), token=token).json["code"] == "MFA_SESSION_EXPIRED"


def test_a_challenge_expires(mia, clock):
    token = begin(mia).json["mfa_session_token"]
    clock.shift(timedelta(minutes=11))

    assert answer(mia, mia.totp.now(), token=token).json["code"] == "MFA_SESSION_EXPIRED"


def test_new_challenges_do_not_give_a_guesser_new_tries(mia):
    tokens = [begin(mia).json["mfa_session_token"] for _ in range(4)]

    statuses = [answer(mia, "12345", token=token).status_code for token in tokens for _ in range(5)]

    assert statuses == [422] * 15 + [429] * 5


def test_nor_does_disguising_the_challenge(cast, mia, monkeypatch):
    for token in [begin(mia).json["mfa_session_token"] for _ in range(3)]:
        assert {answer(mia, "12345", token=token).status_code for _ in range(5)} == {422}
    visitor = cast.visitor()
    visitor.post("/login", {"email": mia.email, "password": PASSWORD})
    monkeypatch.setattr("app.accounts.signing_in.new_token", lambda: "Key")
    begin(mia)

    visitor.post("/login/code", {"code": "12345", "mfa_session_token": "another"}, expect=429)
    assert answer(mia, "12345", token="\N{KELVIN SIGN}ey").status_code == 429  # Input reads it as a K.


def test_a_code_by_mail_comes_unasked_and_again_once_a_minute(by_mail, mailbox, clock):
    challenge, stranger = begin(by_mail).json, Api(by_mail.app)
    first, resend = mailbox.code_for(by_mail.email), {"mfa_session_token": challenge["mfa_session_token"]}

    stranger.post("/auth/mfa/email/send", resend)
    refused = stranger.send("POST", "/auth/mfa/email/send", resend)
    clock.shift(timedelta(seconds=int(refused.headers["Retry-After"])))
    stranger.post("/auth/mfa/email/send", resend)

    assert (challenge["methods"], refused.status_code) == (["email", "backup_code"], 429)
    assert mailbox.code_for(by_mail.email) == first
    assert answer(by_mail, first, "email", challenge["mfa_session_token"]).status_code == 200


def test_a_mailed_code_dies_after_five_wrong_tries_or_ten_minutes(cast, mailbox, clock):
    confirm = "/auth/mfa/setup/email/confirm"
    cast.member.post("/auth/mfa/setup/email")
    for _ in range(5):
        cast.member.post(confirm, {"code": "12345"}, expect=422)
    cast.member.post(confirm, {"code": mailbox.code_for(cast.member.email)}, expect=422)

    cast.manager.post("/auth/mfa/setup/email")
    code = mailbox.code_for(cast.manager.email)
    clock.shift(timedelta(minutes=10))
    cast.manager.post(confirm, {"code": code}, expect=422)


def test_a_sign_in_link_never_bypasses_mfa_nor_lets_the_mailbox_be_both_steps(cast, mia, by_mail, mailbox):
    for account, methods in ((mia, ["totp", "backup_code"]), (by_mail, ["backup_code"])):
        cast.stranger.post("/auth/sign-in-link", {"email": account.email})

        response = cast.stranger.send("POST", "/auth/sign-in-link/verify", {"token": mailbox.token_for(account.email)})

        assert (response.json["methods"], response.headers.get("Set-Cookie")) == (methods, None)
        cast.stranger.post(
            "/auth/mfa/email/send", {"mfa_session_token": response.json["mfa_session_token"]}, expect=422
        )


def reset_password(account, mailbox):
    stranger = Api(account.app)
    stranger.post("/auth/forgot-password", {"email": account.email})
    reset = {"token": mailbox.token_for(account.email), "email": account.email}
    stranger.post("/auth/reset-password", reset | {"password": PASSWORD, "password_confirmation": PASSWORD})


def follow_sign_in_link(account, mailbox):
    account.post("/auth/sign-in-link", {"email": account.email})
    return account.send("POST", "/auth/sign-in-link/verify", {"token": mailbox.token_for(account.email)})


def test_after_a_password_reset_by_mail_the_app_is_needed_once(mia, mailbox):
    reset_password(mia, mailbox)

    assert begin(mia).json["methods"] == ["totp", "backup_code"]
    assert answer(mia, mia.totp.now()).status_code == 200
    assert "email" in begin(mia).json["methods"]


def test_using_the_app_after_a_link_does_not_vouch_for_a_password_that_was_reset(mia, mailbox):
    reset_password(mia, mailbox)
    token = follow_sign_in_link(mia, mailbox).json["mfa_session_token"]

    assert answer(mia, mia.totp.now(), token=token).status_code == 200

    assert begin(mia).json["methods"] == ["totp", "backup_code"]


def test_nor_does_setting_the_app_up(cast, mailbox):
    reset_password(cast.member, mailbox)
    follow_sign_in_link(cast.member, mailbox)
    cast.member.headers = {}  # The reset ended that token; the link has set a cookie.

    cast.member.enrol()

    assert begin(cast.member).json["methods"] == ["totp", "backup_code"]


def test_a_trusted_device_skips_the_code_for_thirty_days_and_only_for_its_user(cast, mia, clock):
    other, device = cast.manager.enrol(), {"X-Device-Fingerprint": "a long random value"}
    answer(mia, mia.totp.now(), trust_device=True, device_fingerprint="a long random value", device_name="Laptop")

    assert [each["device_name"] for each in mia.get("/auth/trusted-devices")] == ["Laptop"]
    assert begin(mia, headers=device).json["data"]["id"] == mia.id
    assert begin(mia, headers={"X-Device-Fingerprint": "another"}).json["mfa_required"]
    assert begin(other, headers=device).json["mfa_required"]
    clock.shift(timedelta(days=30))
    assert begin(mia, headers=device).json["mfa_required"]


@pytest.mark.parametrize("one", [True, False])
def test_trust_can_be_taken_back(mia, one):
    answer(mia, mia.totp.now(), trust_device=True, device_fingerprint="phone")
    [device] = mia.get("/auth/trusted-devices")

    mia.delete(f"/auth/trusted-devices/{device['id']}" if one else "/auth/trusted-devices")

    assert begin(mia, headers={"X-Device-Fingerprint": "phone"}).json["mfa_required"]


def test_new_backup_codes_replace_the_old_ones(mia):
    mia.post("/auth/mfa/backup-codes", {"code": "12345"}, expect=422)

    renewed = mia.send("POST", "/auth/mfa/backup-codes", {"code": mia.totp.now()}).json["backup_codes"]

    assert answer(mia, mia.backup_codes[0], "backup_code").status_code == 422
    assert answer(mia, f" {renewed[0].upper()} ", "backup_code").status_code == 200


def test_turning_it_off_takes_a_code_and_is_mailed(mia, mailbox):
    mia.post("/auth/mfa/disable", {"code": "12345", "method": "totp"}, expect=422)

    mia.post("/auth/mfa/disable", {"code": mia.backup_codes[0], "method": "backup_code"})

    assert begin(mia).json["data"]["mfa_enabled"] is False
    assert "was turned off" in mailbox.to(mia.email)[-1].get_body(["plain"]).get_content()


def test_an_admin_gets_a_banner_and_after_the_grace_period_can_only_set_it_up(cast, clock, configure):
    configure(mfa_grace_days=7)
    admin, manager, org = cast.admin, cast.manager, f"/organisations/{cast.organisation['id']}"
    assert "Admins need two-step sign-in from" in text_of(admin.browser.get("/"))
    assert admin.send("GET", "/auth/mfa/status").json["is_required"]
    clock.shift(timedelta(days=6))
    admin.put(f"{org}/members/{manager.id}", {"role": "org_admin"})
    clock.shift(timedelta(days=1))

    assert admin.get(f"{org}/events", expect=403)["code"] == "MFA_SETUP_REQUIRED"
    assert cast.host.get("/admin/stats", expect=403)["code"] == "MFA_SETUP_REQUIRED"
    assert admin.browser.get("/o/riverside-events").request.path == "/account/two-step"
    manager.get(f"{org}/events")
    admin.enrol().get(f"{org}/events")


def test_a_platform_admin_resets_it_for_others_but_not_for_themselves(cast, mia):
    cast.host.post(f"/admin/users/{cast.host.id}/reset-mfa", expect=403)

    assert cast.host.post(f"/admin/users/{mia.id}/reset-mfa")["mfa_enabled"] is False

    mia.get("/auth/me", expect=401)
    assert "data" in begin(mia).json
    [entry] = cast.host.get("/admin/activity-log?log_name=admin")
    assert (entry["event"], entry["causer"]["id"], entry["subject_id"]) == (
        "admin.user.mfa_reset",
        cast.host.id,
        mia.id,
    )


def test_on_the_pages_a_trusted_browser_is_not_asked_again(cast, mia):
    browser, credentials = cast.visitor(), {"email": mia.email, "password": PASSWORD}

    assert browser.post("/login?next=/portal", credentials).request.path == "/login/code"
    assert browser.get("/portal").request.path == "/login"
    assert "This code is wrong" in text_of(browser.post("/login/code", {"code": "12345"}, expect=422))
    done = browser.post(
        "/login/code?next=/portal&method=backup_code", {"code": mia.backup_codes[0], "trust_device": "y"}
    )
    assert done.request.path == "/portal"
    browser.post("/logout")

    assert browser.post("/login?next=/portal", credentials).request.path == "/portal"
