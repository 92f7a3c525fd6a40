"""Someone who is signed in gets a button and no fields."""

from tests.support.clients import text_of


def test_an_account_that_exists_accepts_an_invitation(cast, mailbox):
    otto = cast.outsider
    cast.admin.post(f"/organisations/{cast.organisation['id']}/invite", {"email": otto.email, "role": "org_member"})

    otto.browser.post(f"/invitations/{mailbox.token_for(otto.email)}")

    assert [each["name"] for each in otto.get("/auth/me")["organisations"]] == ["Other Fest", "Riverside Events"]


def test_an_account_that_exists_opens_its_portal(cast, festival, mailbox):
    otto = cast.outsider
    person = festival.person("Otto Outsider", email=otto.email, status="pending")
    cast.admin.post(f"{festival.url}/persons/{person['id']}/approve")

    otto.browser.post(f"/portal/activate/{mailbox.token_for(otto.email)}")

    assert cast.admin.get(f"{festival.url}/persons/{person['id']}")["user_id"] == otto.id


def test_a_new_account_still_needs_a_password(cast, mailbox):
    cast.admin.post(
        f"/organisations/{cast.organisation['id']}/invite", {"email": "n@example.org", "role": "org_member"}
    )

    page = cast.visitor().post(f"/invitations/{mailbox.token_for('n@example.org')}", {"first_name": "Nia"}, expect=422)

    assert "Fill this in." in text_of(page)
