from datetime import timedelta

import pytest
import time_machine

from app.core.clock import now
from app.forms.models import Purpose
from tests.support.forms import Form, when
from tests.support.plans import Festival, assert_has, column


def later(**delta):
    return time_machine.travel(now() + timedelta(**delta))


def test_a_new_form_is_empty_and_has_no_address_until_it_is_published(cast, festival):
    made = cast.manager.post(f"{festival.org_url}/forms/schemas", {"name": "Crew dinner", "purpose": "custom"})
    url = f"{festival.org_url}/forms/schemas/{made['id']}"

    published = cast.manager.post(f"{url}/publish")

    unused = {"fields": [], "fields_count": 0, "submissions_count": 0, "has_submissions": False, "is_locked": False}
    assert_has(made, {"slug": "crew-dinner", "version": 1, "public_form_url": None, **unused})
    assert published["public_form_url"] == f"http://localhost/f/{published['public_token']}"


def test_a_form_keeps_its_address_when_it_is_taken_down_and_published_again(cast, form):
    cast.admin.post(f"{form.url}/unpublish")
    assert cast.stranger.get(form.public, expect=410)["code"] == "SCHEMA_UNPUBLISHED"

    assert cast.admin.post(f"{form.url}/publish")["public_token"] == form.token


def test_the_version_goes_up_with_what_is_asked_and_not_with_the_name(cast, form):
    field, versions = form.field("diet"), [form.read()["version"]]
    for change in (
        lambda: form.change(name="Dinner"),
        lambda: form.change(consent_version="2037"),
        lambda: cast.admin.put(form.field_url(field), {"label": "Food"}),
        lambda: form.section("Food"),
        lambda: cast.admin.delete(form.field_url(field)),
    ):
        change()
        versions.append(form.read()["version"])

    assert versions == [2, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("mode", "as_draft", "once_sent"), [("never", None, None), ("on_submit", None, "Food"), ("always", "Diet", "Food")]
)
def test_a_snapshot_keeps_the_questions_as_they_were(cast, festival, mode, as_draft, once_sent):
    form = Form(festival, snapshot_mode=mode)
    field, draft = form.field("diet"), form.draft()

    def label_in_snapshot():
        snapshot = cast.admin.get(form.submission_url(draft))["schema_snapshot"]
        return snapshot and snapshot["fields"][0]["label"]

    cast.admin.put(form.field_url(field), {"label": "Food"})
    assert label_in_snapshot() == as_draft
    form.submit(draft)
    cast.admin.put(form.field_url(field), {"label": "Reworded"})
    assert label_in_snapshot() == once_sent


def test_a_form_that_freezes_takes_no_change_after_its_first_real_submission(cast, festival):
    form = Form(festival, freeze_on_submit=True)
    field = form.field("account")
    trial = cast.admin.post(f"{form.url}/submissions", {"is_test": True})
    cast.admin.post(f"{form.submission_url(trial)}/submit")
    form.field("place")

    sent = form.submit(account="A fall")

    refusals = [
        form.field("late", expect=422),
        cast.admin.put(form.field_url(field), {"label": "Other"}, expect=422),
        cast.admin.post(f"{form.submission_url(sent)}/correct", {"values": {"account": "Nothing"}}, expect=422),
    ]
    assert set(column(refusals, "code")) == {"FORM_FROZEN"}
    assert form.stored(sent) == {"account": "A fall"}


def test_a_deadline_without_a_zone_is_on_the_events_clock_and_closes_the_form(cast, form):
    form.field("diet")
    draft = form.draft(values={"diet": "Vegan"})
    assert form.change(submission_deadline="2037-07-01T12:00")["submission_deadline"] == "2037-07-01T10:00:00+00:00"

    form.change(submission_deadline="2020-01-01T12:00")

    assert form.draft(expect=410)["code"] == form.submit(draft, expect=410)["code"] == "DEADLINE_PASSED"
    assert form.stored(draft) == {"diet": "Vegan"}


def test_a_copy_has_the_questions_and_neither_the_answers_nor_the_address(cast, form):
    food = form.section("Food")
    form.field("eats", "BOOLEAN")
    form.field("diet", form_schema_section_id=food["id"], conditional_logic=when("eats", value=True), is_pii=True)
    form.submit(eats=False)

    copy = cast.manager.post(f"{form.url}/duplicate", expect=201)

    assert_has(copy, {"name": "Questions (copy)", "is_published": False, "public_token": None, "submissions_count": 0})
    diet = {"slug": "diet", "is_pii": True, "conditional_logic": when("eats", value=True)}
    assert_has(copy["fields"], [{"slug": "eats"}, diet | {"form_schema_section_id": copy["sections"][0]["id"]}])
    assert copy["sections"][0]["id"] != food["id"]


def test_a_rotated_token_works_through_its_grace_period(cast, form):
    rotated = cast.admin.post(f"{form.url}/rotate-public-token")

    assert rotated["public_token_previous"] == form.token
    with later(days=6, hours=23):
        form.submit()
    with later(days=7, minutes=1):
        assert cast.stranger.get(form.public, expect=410)["code"] == "TOKEN_EXPIRED"
        assert cast.stranger.get(f"/public/forms/{rotated['public_token']}")["id"] == form.id


def test_rotating_without_grace_revokes_the_token(cast, form):
    cast.admin.post(f"{form.url}/rotate-public-token", {"grace_days": 0})

    assert cast.stranger.get(form.public, expect=410)["code"] == "TOKEN_REVOKED"
    cast.visitor().get(form.page, expect=410)


def test_an_edit_lock_keeps_others_out_until_it_is_released_or_lapses(cast, form):
    lock = f"{form.url}/edit-lock"
    assert_has(cast.manager.post(lock), {"is_locked": True, "lock_holder_name": "Max Manager"})

    refusals = [cast.admin.post(lock, expect=409), form.field("diet", expect=409), form.change(name="X", expect=409)]
    assert set(column(refusals, "code")) == {"EDIT_LOCKED"}
    cast.admin.delete(lock, expect=409)
    cast.manager.put(form.url, {"name": "Mine"})
    with later(minutes=11):
        form.field("diet")
    cast.manager.delete(lock)
    assert cast.admin.post(lock)["lock_holder_name"] == "Ada Admin"


def test_a_form_with_answers_is_deleted_only_by_its_name(cast, form):
    sent = form.submit()

    assert list(cast.admin.delete(form.url, expect=422)["errors"]) == ["confirmed_name"]
    cast.admin.delete(f"{form.url}?confirmed_name=Questions", expect=204)

    cast.admin.get(form.submission_url(sent), expect=404)
    assert cast.stranger.get(form.public, expect=404)["code"] == "SCHEMA_NOT_FOUND"


def test_an_event_always_has_exactly_one_sign_up_page(cast, festival, sign_up):
    first = Form.default_of(festival)
    assert cast.admin.delete(first.url, expect=422)["code"] == "IN_USE"
    first.change(is_default=False, expect=422)

    sign_up.change(is_default=True)

    assert Form.default_of(festival).id == sign_up.id
    cast.admin.delete(first.url, expect=204)


def test_a_form_takes_only_this_organisations_event_and_a_crew_crowd_type(cast, festival, sign_up):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    bad = [
        ("event_id", theirs.id),
        ("crowd_type_id", theirs.crowd_types["CREW"]),
        ("crowd_type_id", festival.crowd_types["ATTENDEE"]),
    ]

    for name, value in bad:
        assert list(sign_up.change(**{name: value}, expect=422)["errors"]) == [name]


def test_each_purpose_has_a_ready_template_that_makes_a_working_form(cast, festival):
    templates = cast.manager.get(f"{festival.org_url}/forms/templates")
    assert sorted(column(templates, "purpose")) == sorted(Purpose)

    for template in templates:
        form = Form(festival, template["purpose"], template_id=template["id"])

        asked = cast.stranger.get(form.public)["fields"]
        assert column(asked, "slug") == column(template["schema_snapshot"]["fields"], "slug") != []


def test_a_ready_template_is_read_only_and_a_form_can_become_a_template(cast, festival, form):
    url = f"{festival.org_url}/forms/templates"
    ready = cast.admin.get(url)[0]
    cast.admin.put(f"{url}/{ready['id']}", {"name": "Mine"}, expect=403)
    cast.admin.delete(f"{url}/{ready['id']}", expect=403)
    form.field("diet")

    own = cast.manager.post(url, {"name": "Dinner", "form_schema_id": form.id})

    assert column(Form(festival, template_id=own["id"]).read()["fields"], "slug") == ["diet"]
    cast.manager.delete(f"{url}/{own['id']}", expect=204)


@pytest.mark.parametrize("kind", ["templates", "field-library"])
def test_a_template_and_a_library_question_can_be_read_by_themselves(cast, festival, kind):
    url = f"{festival.org_url}/forms/{kind}"
    first = cast.admin.get(url)[0]

    assert cast.member.get(f"{url}/{first['id']}") == first
