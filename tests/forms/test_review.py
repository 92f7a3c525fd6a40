"""Reviewing, correcting and deleting what was sent."""

from urllib.parse import urlsplit

import pytest

from tests.support.answers import crew_form, enter
from tests.support.clients import text_of
from tests.support.forms import Form
from tests.support.mailbox import body_of, link_in
from tests.support.plans import assert_has, column, logged


@pytest.fixture
def form(festival):
    return crew_form(festival)


def review(form, submission, status, notes=None, *, by=None, expect=200):
    body = {"status": status, "review_notes": notes}
    return (by or form.organiser).post(f"{form.submission_url(submission)}/review", body, expect=expect)


def test_a_review_says_who_made_it_and_its_note_is_for_those_who_manage_forms(cast, festival, form):
    noor = form.sent["Noor"]

    reviewed = review(form, noor, "rejected", "Too young", by=cast.manager)

    assert_has(
        reviewed, {"review_status": "rejected", "review_notes": "Too young", "reviewed_by_user_id": cast.manager.id}
    )
    assert cast.member.get(form.submission_url(noor))["review_notes"] is None
    assert logged("form_submission.reviewed") == [{"status": "rejected"}]
    assert set(column(festival.persons(), "status")) == {"pending"}


def test_a_draft_cannot_be_reviewed_or_corrected(form):
    draft = enter(form)

    assert review(form, draft, "approved", expect=422)["code"] == "INVALID_TRANSITION"
    form.organiser.post(f"{form.submission_url(draft)}/correct", {"values": {"city": "Ghent"}}, expect=422)


def test_approving_several_passes_over_drafts_and_those_that_are_approved(form):
    review(form, form.sent["Noor"], "approved")
    ids = [form.sent["Noor"]["id"], form.sent["Sam"]["id"], enter(form)["id"]]

    assert form.organiser.post(f"{form.url}/submissions/approve", {"submission_ids": ids}) == {"approved": 1}
    assert column(form.submissions(review_status="approved"), "subject_name") == ["Sam de Wit", "Noor Jansen"]


def test_approving_several_refuses_another_forms_submission_and_approves_none(festival, form):
    ids = [form.sent["Sam"]["id"], Form(festival).submit()["id"]]

    form.organiser.post(f"{form.url}/submissions/approve", {"submission_ids": ids}, expect=422)

    assert form.submissions(review_status="approved") == []


def test_a_request_for_changes_mails_a_link_that_works_after_the_form_has_closed(cast, festival, form, mailbox):
    noor = form.sent["Noor"]
    form.organiser.post(f"{form.url}/unpublish")

    assert review(form, noor, "changes_requested", "Which Zürich?")["status"] == "draft"

    mail = mailbox.to("noor@example.org")[-1]
    link, visitor = urlsplit(link_in(mail)).path, cast.visitor()
    assert "Which Zürich?" in body_of(mail)
    assert "Which Zürich?" in text_of(visitor.get(link))
    assert "Reliable" not in visitor.get(link).text

    visitor.post(link, {"values.city": "Zürich Nord", "values.size": "L"})

    assert_has(
        form.organiser.get(form.submission_url(noor)), {"status": "submitted", "review_status": "pending_review"}
    )
    assert_has(form.stored(noor), {"city": "Zürich Nord", "verdict": "Reliable"})
    assert len(festival.persons()) == 3


def test_answers_that_are_frozen_or_do_not_count_cannot_be_opened_again(festival, form):
    frozen = Form(festival, freeze_on_submit=True)

    assert review(frozen, frozen.submit(), "changes_requested", expect=422)["code"] == "FORM_FROZEN"
    assert review(form, form.sign_up("Sam de Wit"), "changes_requested", expect=422)["code"] == "INVALID_TRANSITION"


def test_a_correction_changes_only_what_it_names_and_nothing_if_one_answer_is_bad(cast, form):
    url = f"{form.submission_url(form.sent['Sam'])}/correct"

    cast.manager.post(url, {"values": {"size": "XL", "diet": None}})
    refusal = cast.manager.post(url, {"values": {"size": "XXS", "city": "Ghent"}}, expect=422)
    cast.manager.post(url, {"values": {"fee": "Owed"}}, expect=403)

    assert list(refusal["errors"]) == ["values.size"]
    assert form.stored(form.sent["Sam"]) == {"size": "XL", "city": "=1+1"}


def test_a_deleted_submission_is_gone_from_the_filters_and_its_person_stays(festival, form):
    form.organiser.delete(url := form.submission_url(form.sent["Mei"]))

    form.organiser.get(url, expect=404)
    assert festival.persons(**{"field[size]": "M"}) == []
    assert column(festival.persons(search="mei"), "first_name") == ["Mei"]
