import pytest

from app.core.db import db, writing
from app.jobs.execution import run_due_jobs
from app.jobs.models import Job, JobStatus
from tests.support.cast import PASSWORD
from tests.support.clients import text_of


@pytest.fixture
def url(cast):
    return f"/admin/organisations/{cast.organisation['id']}"


def test_an_organisation_shows_its_size(cast, festival, url):
    festival.sub_event("Friday")
    festival.person()

    shown = cast.host.get(url)

    assert (shown["events_count"], shown["users_count"], shown["total_persons"]) == (2, 1, 1)
    assert (shown["billing_status_label"], shown["settings"], shown["deleted_at"]) == ("Active", {}, None)
    cast.host.post("/admin/organisations", {"name": "New"}, expect=405)


def test_organisations_are_searched_filtered_and_sorted(cast, url):
    cast.host.put(f"/admin/organisations/{cast.other_organisation['id']}", {"billing_status": "trial"})

    def names(query):
        return [each["name"] for each in cast.host.get(f"/admin/organisations?{query}")]

    assert names("") == ["Other Fest", "Riverside Events"]
    assert names("direction=desc") == names("sort=created_at") == ["Riverside Events", "Other Fest"]
    assert names("search=RIVER") == names("billing_status=active") == ["Riverside Events"]


def test_a_change_by_the_platform_is_logged_as_such(cast, url):
    assert cast.host.put(url, {"settings": {"plan": "large"}, "slug": "river"})["settings"] == {"plan": "large"}

    [entry] = cast.host.get("/admin/activity-log?log_name=admin")
    assert (entry["event"], entry["log_name"]) == ("admin.organisation.updated", "admin")
    assert entry["properties"]["changes"]["slug"] == {"old": "riverside-events", "new": "river"}


@pytest.mark.parametrize("status", ["suspended", "cancelled"])
def test_a_stopped_organisation_reads_but_does_not_write_and_its_public_pages_close(
    cast, festival, url, mailbox, status
):
    shift, sam, noor = festival.shift(), festival.volunteer(), festival.person(status="pending")
    festival.open_registration()
    cast.admin.post(f"{festival.url}/persons/{noor['id']}/approve")
    cast.admin.post(f"{festival.org_url}/invite", {"email": "new@example.org", "role": "org_member"})
    joining = {"first_name": "New", "password": PASSWORD, "password_confirmation": PASSWORD}

    cast.host.put(url, {"billing_status": status})

    assert "it can be read, but not changed" in text_of(cast.admin.browser.get(festival.page))
    assert cast.admin.put(festival.url, {"name": "X"}, expect=403)["code"] == "ORGANISATION_READ_ONLY"
    sam.get(f"{festival.portal}/available-shifts")
    sam.post(f"{festival.portal}/shifts/{shift['id']}/claim", expect=403)
    cast.stranger.post("/portal/activate", joining | {"token": mailbox.token_for("noor@example.org")}, expect=403)
    cast.stranger.post(f"/invitations/{mailbox.token_for('new@example.org')}/accept", joining, expect=403)
    cast.stranger.get("/public/events/riverside/registration-data", expect=404)
    cast.visitor().get("/e/riverside", expect=404)

    cast.host.put(url, {"billing_status": "active"})
    sam.post(f"{festival.portal}/shifts/{shift['id']}/claim")


def test_a_stopped_organisations_pages_offer_no_changes(cast, festival, url):
    pages = {
        "/o/riverside-events": "New event",
        "/o/riverside-events/members": "Invite a member",
        "/o/riverside-events/api-keys": "Add an API key",
        f"{festival.page}/locations": "Add a location",
    }

    def offers():
        return {button in text_of(cast.admin.browser.get(path)) for path, button in pages.items()}

    assert offers() == {True}
    cast.host.put(url, {"billing_status": "suspended"})
    assert offers() == {False}


def test_a_deleted_organisation_is_gone_for_everyone(cast, festival, url):
    sam = festival.volunteer()
    festival.open_registration()

    cast.host.delete(url, expect=204)

    assert cast.admin.get("/auth/me")["organisations"] == []
    for client, path in ((cast.admin, festival.url), (sam, f"{festival.portal}/my-shifts"), (cast.host, url)):
        client.get(path, expect=404)
    assert cast.host.get("/admin/stats")["persons"] == {"total": 0}


def test_users_are_filtered(cast):
    accounts = [cast.admin, cast.member, cast.outsider]

    def names(query):
        return [each["first_name"] for each in cast.host.get(f"/admin/users?{query}")]

    assert len(names("")) == len(accounts) + 1
    assert names("search=mia+MEM") == ["Mia"]
    assert names(f"organisation_id={cast.organisation['id']}") == ["Ada", "Mia"]
    assert names("role=org_admin") == ["Ada", "Otto"]
    assert names("role=super_admin") == ["Hanna"]


def test_a_search_ignores_the_case_of_accented_letters(cast):
    emile = cast.account("Émile Öztürk", email="eo@example.org")

    assert [each["id"] for each in cast.host.get("/admin/users?search=émile+öztürk")] == [emile.id]


@pytest.mark.parametrize(("path", "field"), [("users", "role"), ("activity-log", "from")])
def test_a_wrong_filter_is_named_as_it_was_sent(cast, path, field):
    assert list(cast.host.get(f"/admin/{path}?{field}=soon", expect=422)["errors"]) == [field]


def test_platform_roles_hold_at_once_and_are_the_only_ones_given_here(cast):
    url = f"/admin/users/{cast.member.id}"
    cast.host.put(url, {"roles": ["org_admin"]}, expect=422)

    assert cast.host.put(url, {"roles": ["support_agent"], "first_name": "Maria"})["roles"] == ["support_agent"]

    cast.member.browser.get("/admin/users")
    cast.member.get("/admin/users", expect=403)


def test_a_new_address_must_be_free_and_signs_the_user_out(cast):
    url = f"/admin/users/{cast.member.id}"
    cast.host.put(url, {"email": cast.admin.email}, expect=422)

    assert cast.host.put(url, {"email": "new@example.org"})["email"] == "new@example.org"

    cast.member.get("/auth/me", expect=401)


def test_a_platform_admin_needs_their_password_for_their_own_address(cast):
    url = f"/admin/users/{cast.host.id}"

    assert "email" in cast.host.put(url, {"email": "new@example.org"}, expect=422)["errors"]
    assert cast.host.put(url, {"email": cast.host.email, "first_name": "Jo"})["first_name"] == "Jo"


def test_the_last_platform_admin_stays(cast):
    url = f"/admin/users/{cast.host.id}"

    assert cast.host.put(url, {"roles": []}, expect=422)["code"] == "LAST_ADMIN"
    assert cast.host.delete(url, expect=422)["code"] == "LAST_ADMIN"


def test_a_deleted_user_is_signed_out_and_their_person_can_be_invited_again(cast, festival):
    sam = festival.volunteer()

    cast.host.delete(f"/admin/users/{sam.id}", expect=204)

    sam.get("/auth/me", expect=401)
    cast.stranger.post("/auth/login", {"email": sam.email, "password": PASSWORD}, expect=401)
    assert cast.admin.post(f"{festival.url}/persons/invite", {"person_ids": [sam.person["id"]]})["invited"] == 1


def test_stats(cast, festival):
    festival.person()
    festival.sub_event("Friday").move_to("published")

    stats = cast.host.get("/admin/stats")

    assert stats["organisations"] == {
        "total": 1,
        "by_billing_status": {"trial": 0, "active": 1, "suspended": 0, "cancelled": 0},
    }
    assert (stats["events"]["total"], stats["events"]["by_status"]["published"]) == (2, 1)
    assert (stats["users"], stats["persons"]) == ({"total": 2, "verified": 0}, {"total": 1})


def test_a_failed_job_shows_its_reason_and_can_be_tried_again(cast, mailbox):
    cast.host.post(
        f"/organisations/{cast.organisation['id']}/invite", {"email": "new@example.org", "role": "org_member"}
    )
    with writing():
        row = db.session.query(Job).one()
        row.status, row.attempts, row.error = JobStatus.FAILED, 9, "550 Not today"
    run_due_jobs()
    [failed] = cast.host.get("/admin/failed-jobs")
    assert "550 Not today" in text_of(cast.agent.browser.get("/admin"))

    cast.host.post(f"/admin/failed-jobs/{failed['id']}/retry")

    assert len(mailbox.to("new@example.org")) == 1
    assert cast.host.get("/admin/failed-jobs") == []


def test_deleting_a_user_does_not_leave_an_organisation_without_an_admin(cast):
    error = cast.host.delete(f"/admin/users/{cast.admin.id}", expect=422)

    assert (error["code"], "Riverside Events" in error["message"]) == ("LAST_ADMIN", True)
