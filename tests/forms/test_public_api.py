from datetime import timedelta

import time_machine

from app.core.clock import now
from app.core.ids import new_id
from app.forms.submitting import drop_old_drafts
from tests.support.clients import Api, at_once
from tests.support.forms import Form, values_in
from tests.support.plans import assert_has, column, logged


def test_a_draft_is_saved_in_parts_and_sent_as_a_whole(cast, form):
    form.field("size", "SELECT", options=["M", "L"], is_required=True), form.field("remark")
    opened = (now() - timedelta(minutes=2)).isoformat(timespec="seconds")
    draft = form.draft(opened_at=opened)
    assert_has(draft, {"status": "draft", "schema_version_at_open": 3, "values": {}})

    form.save(draft, size="M")
    assert_has(form.save(draft, remark="First"), {"auto_save_count": 2, "values": {"size": {"value": "M"}}})
    sent = form.submit(draft, remark="Last")

    assert_has(sent, {"status": "submitted", "schema_version_at_submit": 3, "schema_drift": False, "opened_at": opened})
    assert sent["values"]["size"] == {"value": "M", "value_anonymised": False}
    assert values_in(sent)["remark"] == "Last"
    assert sent["submission_duration_seconds"] >= 120


def test_a_refusal_names_each_question_and_keeps_the_valid_answers(form):
    form.field("name", is_required=True), form.field("email", "EMAIL"), form.field("story", "TEXTAREA")
    draft = form.draft()

    refusal = form.submit(draft, email="noor@", story="A long story", expect=422)

    assert set(refusal["errors"]) == {"values.name", "values.email"}
    assert form.stored(form.submit(draft, name="Noor")) == {"name": "Noor", "story": "A long story"}


def test_a_sent_form_takes_no_more_changes(form):
    form.field("diet")
    sent = form.submit(diet="Vegan")

    refusals = [form.save(sent, diet="Meat", expect=409), form.submit(sent, diet="Meat", expect=409)]

    assert set(column(refusals, "code")) == {"SUBMISSION_ALREADY_SUBMITTED"}
    assert form.stored(sent) == {"diet": "Vegan"}


def test_a_key_is_needed_and_its_replay_gives_the_draft_without_its_values(cast, form):
    form.field("diet")
    for key in (None, "short", "x" * 31):
        assert list(form.draft(idempotency_key=key, expect=422)["errors"]) == ["idempotency_key"]
    first = form.draft(idempotency_key="my-own-key", values={"diet": "Vegan"})

    replay = form.draft(idempotency_key="my-own-key", values={"diet": "Meat"}, expect=200)

    assert (replay["id"], replay["values"]) == (first["id"], {})
    assert values_in(cast.stranger.get(form.draft_url(first))) == {"diet": "Vegan"}


def test_a_double_tap_opens_one_draft(app, form):
    def start():
        return Api(app).send("POST", f"{form.public}/submissions", {"idempotency_key": "one-tap"}).status_code

    assert sorted(at_once([start] * 5)) == [200, 200, 200, 200, 201]
    assert len(form.submissions()) == 1


def test_five_simultaneous_submits_finalise_once(app, festival, sign_up, mailbox):
    draft = sign_up.draft(public_submitter_name="Noor Jansen", public_submitter_email="noor@example.org")

    statuses = at_once([lambda: Api(app).send("POST", f"{sign_up.draft_url(draft)}/submit").status_code] * 5)

    assert sorted(statuses) == [200, 409, 409, 409, 409]
    assert (
        len(festival.persons()) == len(mailbox.to("noor@example.org")) == len(logged("form_submission.submitted")) == 1
    )


def test_of_simultaneous_equal_answers_to_a_unique_question_one_gets_through(app, form):
    form.field("badge", validation_rules={"unique": True})
    urls = [f"{form.draft_url(form.draft(values={'badge': '7'}))}/submit" for _ in range(4)]

    statuses = at_once([lambda url=url: Api(app).send("POST", url).status_code for url in urls])

    assert sorted(statuses) == [200, 422, 422, 422]


def test_a_form_that_changed_during_the_draft_is_flagged_and_checked_as_it_is_now(cast, form):
    size = form.field("size", "SELECT", options=["S", "M"])
    draft = form.draft(values={"size": "S"})
    cast.admin.put(form.field_url(size), {"options": ["M", "L"]})

    assert list(form.submit(draft, expect=422)["errors"]) == ["values.size"]

    expected = {"schema_drift": True, "schema_version_at_open": 2, "schema_version_at_submit": 3}
    assert_has(form.submit(draft, size="L"), expected)


def test_no_public_reply_echoes_who_sent_it(cast, form):
    form.field("health", is_pii=True)
    body = {"public_submitter_name": "Noor Jansen", "public_submitter_email": "noor@example.org"}
    draft = form.draft(**body, values={"health": "Asthma"})

    replies = str([draft, form.save(draft), form.submit(draft), cast.stranger.get(form.draft_url(draft))])

    for private in ("Noor", "noor@", "Asthma", "public_submitter", "submitted_by"):
        assert private not in replies
    assert_has(cast.admin.get(form.submission_url(draft)), {**body, "values": {"health": {"value": "Asthma"}}})


def test_a_draft_is_found_only_under_its_own_form_and_only_if_it_was_made_there(cast, festival, form):
    others = [Form(festival).draft(), cast.admin.post(f"{form.url}/submissions"), {"id": new_id()}]

    for draft in others:
        form.save(draft, expect=404)
    assert cast.stranger.get(f"/public/forms/{new_id()}", expect=404)["code"] == "SCHEMA_NOT_FOUND"


def test_the_forms_of_a_suspended_organisation_close(cast, form):
    cast.host.put(f"/admin/organisations/{cast.organisation['id']}", {"billing_status": "suspended"})

    cast.stranger.get(form.public, expect=404)
    cast.visitor().get(form.page, expect=404)


def test_a_draft_that_is_hammered_is_told_when_to_come_back(cast, form):
    draft = form.draft()

    replies = [cast.stranger.send("PUT", form.draft_url(draft), {}) for _ in range(61)]

    refused = next(reply for reply in replies if reply.status_code != 200)
    assert (refused.status_code, refused.json["code"]) == (429, "RATE_LIMITED")
    assert int(refused.headers["Retry-After"]) > 0
    form.submit()


def test_abandoned_drafts_go_after_sixty_days_with_their_files(app, cast, form):
    form.field("rider", "FILE_UPLOAD")
    form.upload(form.draft(), "rider")
    kept = [form.submit(), cast.admin.post(f"{form.url}/submissions")]

    with time_machine.travel(now() + timedelta(days=59)):
        drop_old_drafts()
    assert len(form.submissions()) == 3
    with time_machine.travel(now() + timedelta(days=61)):
        drop_old_drafts()

    assert set(column(form.submissions(), "id")) == set(column(kept, "id"))
    assert list((app.config["SETTINGS"].data_dir / "uploads/answers").iterdir()) == []
