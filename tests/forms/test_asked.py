from functools import partial
from io import BytesIO

import pytest

from tests.support.clients import Api, at_once
from tests.support.forms import PDF, Form
from tests.support.lists import Portal
from tests.support.plans import Festival, assert_has

PAST = "2020-01-01T12:00"


@pytest.fixture
def portal(festival):
    return Portal(festival, festival.person("Juno Vale", crowd_type_id=festival.crowd_types["ARTIST"]))


@pytest.fixture
def advance(festival):
    form = Form(festival, "artist_advance", name="Advance", crowd_type_id=festival.crowd_types["ARTIST"])
    form.field("act", is_required=True)
    return form


def test_they_are_asked_the_published_forms_for_their_crowd_type_and_their_own_drafts(cast, festival, portal, advance):
    artists = {"crowd_type_id": festival.crowd_types["ARTIST"]}
    Form(festival.sub_event("Friday"), name="Friday", **artists)
    own, hidden = Form(festival, name="Own"), Form(festival, name="Unpublished", **artists)
    for form in (own, hidden):
        cast.admin.post(f"{form.url}/unpublish")
    portal.ask(own)
    Form(festival, "event_registration", name="Sign up as an artist", **artists)
    Form(Festival(cast, "Next year"), name="Next year", **artists)
    others = Form(festival, name="Suppliers", crowd_type_id=festival.crowd_types["SUPPLIER"])

    assert portal.states() == {"Advance": "to_do", "Friday": "to_do", "Own": "to_do"}
    portal.read(others, expect=404)
    assert len(cast.admin.get(f"{festival.person_url(portal.person)}/asked-forms")) == 3


def test_what_organisers_write_about_someone_stays_with_them(cast, festival, portal, advance):
    portal.ask(Form(festival, "incident_report", name="Incident"))
    portal.ask(Form(festival, name="Test"), is_test=True)
    delegated = advance.submission_url(portal.ask(Form(festival, name="For a member")))
    cast.admin.post(f"{delegated}/delegate", {"delegated_to_user_id": cast.member.id})
    cast.admin.post(f"{advance.submission_url(portal.ask(advance))}/submit", {"values": {"act": "Entered for them"}})

    assert (portal.states(), portal.read(advance)["values"]) == ({"Advance": "sent"}, {})


def test_a_form_is_saved_sent_and_tied_to_the_person(festival, portal, advance):
    advance.field("fee", is_admin_only=True), advance.field("passport", is_pii=True)
    draft = portal.ask(advance)
    festival.organiser.put(f"{advance.submission_url(draft)}/field-values", {"values": {"fee": "900"}})

    saved = portal.save(advance, passport="X1", fee="9000")
    assert (saved["state"], saved["values"]) == ("started", {"passport": "X1"})
    assert list(portal.submit(advance, expect=422)["errors"]) == ["values.act"]
    sent = portal.submit(advance, act="Juno & the Tides")

    assert (sent["state"], sent["values"]) == ("sent", {"act": "Juno & the Tides", "passport": "X1"})
    assert_has(advance.submissions(), [{"id": draft["id"], "person_id": portal.person["id"], "channel": "portal"}])
    assert advance.stored(draft)["fee"] == "900"
    assert portal.save(advance, act="Late", expect=409)["code"] == "SUBMISSION_ALREADY_SUBMITTED"


def test_a_form_is_in_their_language_once_all_of_it_is_translated(cast, festival, portal):
    cast.admin.put(festival.org_url, {"locale": "nl"})
    rider = Form(festival, name="Rider", locale="en", crowd_type_id=festival.crowd_types["ARTIST"])
    rider.field("song", is_required=True, translations={"nl": {"label": "Lied"}})
    assert portal.submit(rider, expect=422)["errors"] == {"values.song": ["Fill this in."]}

    rider.change(translations={"nl": {"name": "Wensenlijst"}})

    assert portal.submit(rider, expect=422)["errors"] == {"values.song": ["Vul dit in."]}


def test_two_people_never_share_a_draft(festival, portal, advance):
    other = Portal(festival, festival.person("Rex", crowd_type_id=festival.crowd_types["ARTIST"]))

    portal.save(advance, act="Juno")

    assert (other.read(advance)["values"], other.states()) == ({}, {"Advance": "to_do"})


def test_simultaneous_first_saves_open_one_draft(cast, portal, advance):
    calls = [partial(Api(cast.app).put, portal.form_url(advance), {"values": {"act": "Juno"}}) for _ in range(5)]

    assert len({reply["submission_id"] for reply in at_once(calls)}) == len(advance.submissions()) == 1


def test_a_form_starts_from_their_details_and_follows_a_correction(cast, festival, portal, advance):
    for detail, kind in [("last_name", "TEXT"), ("phone", "PHONE"), ("email", "EMAIL")]:
        advance.field(detail, kind, binding=f"person.{detail}", is_required=True)
    assert portal.read(advance)["values"] == {"last_name": "Vale"}
    assert portal.save(advance, act="Juno")["values"] == {"act": "Juno", "last_name": "Vale"}

    cast.stranger.put(portal.url, {"last_name": "Ito"})
    portal.submit(advance, phone="+31 6 12345678", email="eve@example.org")

    assert_has(festival.persons(), [{"last_name": "Ito", "phone": "+31 6 12345678", "email": "juno@example.org"}])


def test_parts_are_sent_one_by_one_with_their_files(cast, festival, portal):
    form = Form(festival, section_level_submit=True)
    travel, stage = form.section("Travel"), form.section("Stage")
    form.field("arrival", form_schema_section_id=travel["id"])
    form.field("rider", "FILE_UPLOAD", form_schema_section_id=stage["id"], is_required=True)
    portal.ask(form)

    assert_has(
        portal.submit(form, travel, arrival="Noon"), {"state": "started", "submitted_section_ids": [travel["id"]]}
    )
    portal.save(form, arrival="Midnight", expect=422)
    cast.stranger.post(f"{portal.form_url(form)}/files", data={"field": "rider", "file": (BytesIO(PDF), "rider.pdf")})

    assert_has(portal.submit(form, stage), {"state": "sent", "values": {"rider": {"filename": "rider.pdf"}}})


def test_the_deadline_closes_a_form_except_for_changes_that_were_asked_for(cast, festival, portal, advance):
    late = Portal(festival, festival.person("Rex", crowd_type_id=festival.crowd_types["ARTIST"]))
    late.save(advance, act="Rex")
    review = f"{advance.submission_url({'id': portal.submit(advance, act='Juno')['submission_id']})}/review"
    advance.change(submission_deadline=PAST)

    cast.admin.post(review, {"status": "changes_requested", "review_notes": "The full name, please"})

    assert (late.submit(advance, expect=410)["code"], late.states()) == ("DEADLINE_PASSED", {"Advance": "closed"})
    assert_has(portal.read(advance), {"state": "changes_requested", "review_notes": "The full name, please"})
    portal.submit(advance, act="Juno Vale")
    cast.admin.post(review, {"status": "approved", "review_notes": "Between us"})
    assert_has(portal.read(advance), {"state": "approved", "review_notes": None})


def test_only_a_form_that_may_be_sent_many_times_opens_again(cast, portal, advance):
    again = f"{portal.form_url(advance)}/again"
    portal.submit(advance, act="First")
    cast.stranger.post(again, expect=409)
    advance.change(submission_mode="multiple")
    portal.save(advance, act="A late auto-save", expect=409)

    assert cast.stranger.post(again)["values"] == {}
    portal.submit(advance, act="Second")

    assert sorted(advance.stored(each)["act"] for each in advance.submissions()) == ["First", "Second"]
