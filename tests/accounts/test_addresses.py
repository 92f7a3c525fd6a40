import pytest

from tests.support.cast import PASSWORD
from tests.support.clients import text_of
from tests.support.plans import Festival

NEW = "new@example.org"
MEMBERS = "/o/riverside-events/members"


@pytest.fixture
def change_for(cast):
    def ask(account, **options):
        url = f"/organisations/{cast.organisation['id']}/members/{account.id}/change-email"
        return cast.admin.post(url, {"new_email": NEW}, **options)

    return ask


def address_of(account):
    return account.user.email


def test_the_address_changes_only_when_the_new_one_answers(cast, festival, mailbox):
    sam = festival.volunteer()
    sam.post("/me/change-email", {"new_email": NEW, "password": "wrong"}, expect=422)
    sam.post("/me/change-email", {"new_email": NEW, "password": PASSWORD, "app": "portal"})
    cast.stranger.post("/auth/forgot-password", {"email": sam.email})
    token, reset_token = mailbox.token_for(NEW), mailbox.token_for(sam.email)
    cast.visitor().get(f"/verify-email-change/{token}")
    assert address_of(sam) == sam.email

    cast.stranger.post("/verify-email-change", {"token": token})

    assert address_of(sam) == cast.admin.get(f"{festival.url}/persons/{sam.person['id']}")["email"] == NEW
    assert mailbox.to(sam.email)[-1]["Subject"] == "Your Muster account has changed"
    sam.get("/auth/me", expect=401)
    cast.visitor().get(f"/reset-password/{reset_token}", expect=422)
    cast.stranger.post("/verify-email-change", {"token": token}, expect=422)


def test_only_its_own_mailbox_learns_that_an_address_is_taken(cast, mailbox):
    def ask(email):
        response = cast.member.send("POST", "/me/change-email", {"new_email": email, "password": PASSWORD})
        return response.status_code, response.json

    assert ask(NEW) == ask(cast.outsider.email)

    page = cast.visitor().post(f"/verify-email-change/{mailbox.token_for(cast.outsider.email)}", expect=422)
    assert "Another account has this address." in text_of(page)
    assert address_of(cast.member) == cast.member.email


def test_an_admin_changes_a_members_address(cast, change_for, mailbox):
    change_for(cast.member)

    cast.visitor().post(f"/verify-email-change/{mailbox.token_for(NEW)}")

    assert address_of(cast.member) == NEW


def test_an_admin_needs_their_password_for_their_own(cast, change_for):
    assert change_for(cast.admin, expect=403)["code"] == "FORBIDDEN"


def test_an_admin_cannot_take_over_an_account_that_reaches_further(cast, change_for, mailbox):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    for account in (cast.host, cast.agent, cast.outsider, theirs.volunteer()):
        change_for(account.join(cast.organisation, "org_member"), expect=403)
        assert "Change their address" not in text_of(cast.admin.browser.get(f"{MEMBERS}/{account.id}"))

    assert mailbox.to(NEW) == []
    assert "Change their address" in text_of(cast.admin.browser.get(f"{MEMBERS}/{cast.member.id}"))


def test_nor_one_that_came_to_reach_further_after_the_link_was_sent(cast, change_for, mailbox):
    change_for(cast.member)
    cast.member.join(cast.other_organisation, "org_admin")

    cast.stranger.post("/verify-email-change", {"token": mailbox.token_for(NEW)}, expect=403)

    assert address_of(cast.member) == cast.member.email
