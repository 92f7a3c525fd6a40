"""Drafts that members fill in: handed over, and sent whole or part by part."""

import pytest

from tests.support.answers import enter, page_of
from tests.support.clients import Api, at_once
from tests.support.forms import Form, values_in
from tests.support.mailbox import body_of, link_in
from tests.support.plans import assert_has, column, logged


@pytest.fixture
def form(festival):
    form = Form(festival, "artist_advance", name="Advance", section_level_submit=True)
    form.travel, form.stage = form.section("Travel"), form.section("Stage")
    form.field("passport", is_pii=True, is_required=True, form_schema_section_id=form.travel["id"])
    form.field("mics", "NUMBER", is_required=True, form_schema_section_id=form.stage["id"])
    form.field("fee", is_admin_only=True)
    return form


@pytest.fixture
def lead(cast):
    return cast.account("Lea Lead").join(cast.organisation, "section_lead")


def delegate(form, draft, member, *, expect=201):
    body = {"delegated_to_user_id": member.id, "message": "Before Friday"}
    return form.organiser.post(f"{form.submission_url(draft)}/delegate", body, expect=expect)


def waiting_for(form, member):
    return member.get(f"{form.festival.org_url}/forms/delegated-submissions")


def send_part(form, draft, section, *, expect=200, **values):
    url = f"{form.submission_url(draft)}/sections/{section['id']}/submit"
    return form.organiser.post(url, {"values": values}, expect=expect)


def test_a_delegate_is_mailed_finds_the_draft_and_sends_it(form, lead, mailbox):
    draft = enter(form)
    delegate(form, draft, lead)

    [mail] = mailbox.to(lead.email)
    assert "Before Friday" in body_of(mail)
    assert link_in(mail).endswith(page_of(form, draft))
    assert_has(waiting_for(form, lead), [{"id": draft["id"], "form_name": "Advance", "message": "Before Friday"}])

    sent = lead.post(f"{form.submission_url(draft)}/submit", {"values": {"passport": "X1", "mics": 4}})

    assert_has(sent, {"status": "submitted", "submitted_by_user_id": lead.id})
    assert waiting_for(form, lead) == []


def test_a_delegate_gets_the_asked_questions_of_that_one_draft_and_nothing_else(form, lead):
    draft, other = enter(form), enter(form)
    url = form.submission_url(draft)
    form.organiser.put(f"{url}/field-values", {"values": {"passport": "X1", "fee": "900"}})
    delegate(form, draft, lead)

    assert values_in(lead.get(url)) == {"passport": "X1"}
    lead.put(f"{url}/field-values", {"values": {"fee": "1"}}, expect=403)
    lead.get(form.submission_url(other), expect=403)
    lead.get(f"{form.url}/submissions", expect=403)
    lead.delete(url, expect=403)


def test_a_delegate_can_send_a_sign_up_for_someone_new_and_for_a_known_person(festival, lead):
    form, noor = Form.default_of(festival), festival.person()
    drafts = {
        "Noor": enter(form, subject_type="person", subject_id=noor["id"]),
        "Ravi": enter(form),
    }
    for name, draft in drafts.items():
        delegate(form, draft, lead)
        values = {"first_name": name, "email": "ravi@example.org", "tshirt_size": "L"}
        lead.post(f"{form.submission_url(draft)}/submit", {"values": values})

    assert_has(
        festival.persons(),
        [{"email": "noor@example.org", "tshirt_size": "L"}, {"email": "ravi@example.org", "user_id": None}],
    )


def test_revoking_ends_the_access_and_keeps_what_was_filled_in(form, lead):
    url = form.submission_url(draft := enter(form))
    delegation = delegate(form, draft, lead)
    lead.put(f"{url}/field-values", {"values": {"mics": 4}})

    form.organiser.delete(f"{url}/delegations/{delegation['id']}")

    lead.get(url, expect=403)
    assert waiting_for(form, lead) == []
    assert form.stored(draft) == {"mics": 4}


def test_only_a_member_can_be_asked_and_only_once(cast, form, lead):
    delegate(form, draft := enter(form), lead)

    for nobody in (lead, cast.outsider):
        assert list(delegate(form, draft, nobody, expect=422)["errors"]) == ["delegated_to_user_id"]


def test_a_draft_about_a_member_waits_for_them_and_for_nobody_else(cast, form, lead):
    draft = enter(form, subject_type="user", subject_id=lead.id)
    delegate(form, draft, cast.member)
    enter(form)
    key = cast.admin.post(f"{form.festival.org_url}/api-keys", {"name": "Key", "role": "org_member"})

    assert_has(waiting_for(form, lead), [{"id": draft["id"], "message": None}])
    assert waiting_for(form, cast.manager) == waiting_for(form, Api(cast.app, key["token"])) == []


def test_a_part_is_checked_by_itself_and_locked_and_the_last_one_sends_the_form(form):
    draft = enter(form)

    assert list(send_part(form, draft, form.travel, expect=422)["errors"]) == ["values.passport"]
    assert_has(
        send_part(form, draft, form.travel, passport="X1"),
        {"status": "draft", "submitted_section_ids": [form.travel["id"]]},
    )
    assert list(send_part(form, draft, form.stage, passport="X2", mics=4, expect=422)["errors"]) == ["values.passport"]
    assert send_part(form, draft, form.stage)["status"] == "submitted"
    assert form.stored(draft) == {"passport": "X1", "mics": 4}


def test_two_parts_that_are_sent_at_once_send_the_form_once(form):
    draft = enter(form)

    at_once(
        [lambda: send_part(form, draft, form.travel, passport="X1"), lambda: send_part(form, draft, form.stage, mics=4)]
    )

    assert column(form.submissions(), "status") == ["submitted"]
    assert len(logged("form_submission.submitted")) == 1


def test_a_form_without_section_submit_is_sent_as_a_whole(form):
    form.change(section_level_submit=False)

    assert send_part(form, enter(form), form.travel, passport="X1", expect=422)["code"] == "NO_SECTION_SUBMIT"
