from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from app.core.clock import now
from app.jobs.execution import run_due_jobs
from tests.support.clients import Api, at_once
from tests.support.mailbox import body_of
from tests.support.plans import SATURDAY, assert_has, column, logged


def tomorrow():
    return (now() + timedelta(days=1)).isoformat()


def readers(mail_server):
    run_due_jobs()
    sent = [each for each in mail_server.messages if each["Subject"] == "Briefing"]
    return sorted(each["To"].addresses[0].username for each in sent)


def test_each_reader_gets_a_copy_with_their_own_name(festival, desk, mail_server):
    festival.person("Sanne van der Wal")
    festival.volunteer("Rory McAllister")

    mailing = desk.write(subject="For {full_name}", expect=201)
    run_due_jobs()

    rory, sanne = sorted(mail_server.messages, key=lambda message: message["Subject"])
    assert (rory["Subject"], sanne["Subject"]) == ("For Rory McAllister", "For Sanne van der Wal")
    assert body_of(sanne).splitlines()[:3] == ["Hello Sanne,", "", "See you at Riverside."]
    assert (festival.portal in body_of(rory), festival.portal in body_of(sanne)) == (True, False)
    assert_has(
        desk.reread(mailing), {"status": "sent", "author_name": "Ada Admin", "progress": {"total": 2, "sent": 2}}
    )
    assert len(logged("mailing.created")) == 1


def test_users_text_stays_text(festival, desk, mail_server):
    festival.person(first_name="{last_name} <i>", last_name="Secret")
    typed = "<b>{first_name}</b> {{ 1 + 1 }} %(x)s {password}"

    assert desk.preview(body_text=typed)["unknown_variables"] == [" 1 + 1 ", "password"]
    desk.write(body_text=typed)
    run_due_jobs()

    [message] = mail_server.messages
    assert "<b>{last_name} <i></b> {{ 1 + 1 }} %(x)s {password}" in body_of(message)
    assert "&lt;b&gt;{last_name} &lt;i&gt;" in message.get_body(["html"]).get_content()


@pytest.mark.parametrize(
    ("way", "expected"),
    [("people", ["kim", "noor"]), ("filter", ["kim"]), ("section", ["noor", "sam"]), ("shift", ["noor"])],
)
def test_the_audience_is_some_people_a_filter_a_section_or_a_shift(festival, desk, mail_server, way, expected):
    noor, sam, gone, kim = (festival.person(name) for name in ("Noor", "Sam", "Gone", "Kim"))
    festival.organiser.put(festival.person_url(kim), {"tag_ids": [tag := festival.tag("First aid")["id"]]})
    friday, saturday = festival.shift(), festival.shift(day=SATURDAY)
    for person, shift in ((noor, friday), (noor, saturday), (sam, saturday)):
        festival.assign(person, shift)
    festival.decide(festival.assign(gone, friday), "cancel")
    festival.assign(kim, festival.shift(section=festival.section("Gate")))
    audience = {
        "people": {"person_ids": [noor["id"], kim["id"], kim["id"]]},
        "filter": {"filter": {"tag": tag, "has_shift": True}},
        "section": {"section_id": festival.bar["id"]},
        "shift": {"shift_id": friday["id"]},
    }[way]

    assert desk.preview(audience)["reach"]["people"] == len(expected)
    assert_has(desk.write(audience)["audience"], audience)
    assert readers(mail_server) == expected


def test_those_without_an_address_or_who_opted_out_are_counted_and_not_mailed(festival, desk, mail_server):
    festival.person("Noor")
    festival.person("Kim", email=None)
    desk.opt_out(festival.volunteer("Sam").person)

    reach = desk.preview()["reach"]
    mailing = desk.write()

    assert reach == {"people": 3, "by_mail": 1, "no_address": 1, "opted_out": 1, "portal_only": 1}
    assert readers(mail_server) == ["noor"]
    recipients = festival.organiser.get(f"{desk.url}/{mailing['id']}/recipients")
    assert column(recipients, "status") == ["no_address", "sent", "skipped"]


def test_a_preview_and_a_test_show_one_readers_copy_and_reach_nobody_else(cast, festival, desk, mail_server):
    festival.person("Anna")
    sam, outside = festival.person("Sam"), festival.person("Pia", status="pending")
    approved = {"filter": {"status": "approved"}}

    assert "Hello Anna," in desk.preview(approved)["text"]
    assert "Hello Sam," in desk.preview(approved, person_id=sam["id"])["html"]
    assert "person_id" in desk.preview(approved, person_id=outside["id"], expect=422)["errors"]
    assert desk.write(approved, path="/test", person_id=sam["id"]) == {"email": "ada@example.org"}
    run_due_jobs()

    [message] = mail_server.messages
    assert (mail_server.recipients, message["Subject"]) == (["ada@example.org"], "[Test] Briefing")
    assert "Hello Sam," in body_of(message)
    assert cast.admin.get(desk.url) == []


def test_a_later_mailing_goes_by_the_events_clock_to_whoever_belongs_by_then(festival, desk, mail_server, clock):
    festival.change(timezone="America/Los_Angeles")
    leaver = festival.person("Leaver")
    due = datetime.combine(now().date() + timedelta(days=2), datetime.min.time(), ZoneInfo("America/Los_Angeles"))
    desk.write(send_at=f"{due:%Y-%m-%dT%H:%M}")
    desk.write({"person_ids": [leaver["id"]]}, send_at=due.isoformat())
    festival.organiser.delete(festival.person_url(leaver))
    festival.person("Joiner")

    clock.move_to(due.timestamp() - 60)
    assert readers(mail_server) == []
    clock.shift(60)

    assert readers(mail_server) == ["joiner"]
    assert column(festival.organiser.get(desk.url), "status") == ["sent", "sent"]


@pytest.mark.parametrize("key", [{}, {"idempotency_key": "briefing-1"}])
def test_the_same_request_at_the_same_moment_makes_one_mailing(cast, festival, desk, mail_server, key):
    festival.person()
    desks = [desk.by(Api(cast.app, cast.admin.token)) for _ in range(4)]

    replies = at_once([lambda each=each: each.write(**key) for each in desks])

    assert set(column(replies, "id")) == {desk.write(expect=200, **key)["id"]}
    assert readers(mail_server) == ["noor"]


def test_a_key_holds_for_good_and_for_one_request_only(festival, desk, clock):
    festival.person()
    at = tomorrow()
    keyed, plain = desk.write(idempotency_key="a", send_at=at), desk.write()
    assert desk.write(idempotency_key="b", send_at=at, expect=201)["id"] != keyed["id"]
    clock.shift(timedelta(days=2))

    assert desk.write(idempotency_key="a", send_at=at, expect=200)["id"] == keyed["id"]
    assert desk.write(idempotency_key="a", subject="Other", expect=422)["code"] == "IDEMPOTENCY_KEY_REUSED"
    assert desk.write(expect=201)["id"] != plain["id"]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"audience": {}}, "audience"),
        ({"audience": {"filter": {}, "shift_id": "0" * 26}}, "audience"),
        ({"audience": {"filter": {"staus": "pending"}}}, "audience.filter.staus"),
        ({"audience": {"filter": {"field": {"diet": "vegan"}}}, "send_at": "2037-01-01T09:00"}, "field.diet"),
        ({"audience": {"person_ids": []}}, "audience.person_ids"),
        ({"subject": "Two\nlines"}, "subject"),
        ({"body_text": " "}, "body_text"),
        ({"send_at": "2020-01-01T09:00"}, "send_at"),
    ],
)
def test_bad_input_names_its_field(festival, desk, fields, field):
    festival.person()

    assert list(desk.write(expect=422, **fields)["errors"]) == [field]


def test_another_events_people_sections_and_shifts_cannot_be_named(cast, festival, desk):
    other = type(festival)(cast, "Other", organiser=cast.outsider, organisation=cast.other_organisation)
    foreign = {"person_ids": [other.person()["id"]], "section_id": other.bar["id"], "shift_id": other.shift()["id"]}

    for name, value in foreign.items():
        assert list(desk.preview({name: value}, expect=422)["errors"]) == [f"audience.{name}"]


def test_nobody_can_be_written_to_later_but_not_now(desk):
    assert desk.write(expect=422)["code"] == "NO_RECIPIENTS"
    assert desk.write(send_at=tomorrow())["status"] == "scheduled"


def test_a_section_lead_writes_to_and_sees_only_their_own_sections_and_shifts(festival, desk, lead):
    noor, kim, gate = festival.person(), festival.person("Kim"), festival.section("Gate")
    own, foreign = festival.shift(), festival.shift(section=gate)
    festival.assign(noor, own)
    festival.assign(kim, foreign)
    theirs = desk.by(lead)
    others = [{"section_id": gate["id"]}, {"shift_id": foreign["id"]}, {"filter": {}}, {"person_ids": [noor["id"]]}]

    allowed = [theirs.write(each) for each in ({"section_id": festival.bar["id"]}, {"shift_id": own["id"]})]
    for audience in others:
        for path in ("", "/preview", "/test"):
            theirs.write(audience, path=path, expect=403)
        theirs.reread(mailing := desk.write(audience), expect=403)
        theirs.cancel(mailing, expect=403)

    theirs.preview({"shift_id": own["id"]}, person_id=kim["id"], expect=422)
    assert set(column(lead.get(desk.url), "id")) == set(column(allowed, "id"))


def test_a_later_mailing_fails_if_its_author_has_lost_the_right(cast, festival, desk, mail_server, clock):
    festival.person()
    mailing = desk.by(cast.manager).write(send_at=tomorrow())
    cast.admin.delete(f"{festival.org_url}/members/{cast.manager.id}")
    clock.shift(timedelta(days=1))

    assert readers(mail_server) == []
    assert_has(desk.reread(mailing), {"status": "failed", "error": "Max Manager may no longer write to these people."})


def test_a_suspended_organisation_sends_no_mailing(cast, festival, desk, mail_server):
    festival.person()
    mailing = desk.write()
    cast.host.put(f"/admin/organisations/{festival.organisation['id']}", {"billing_status": "suspended"})

    assert readers(mail_server) == []
    assert desk.reread(mailing)["status"] == "failed"


def test_a_later_mailing_follows_a_person_who_is_merged_into_another_record(festival, desk, mail_server, clock):
    kept, double = festival.person("Noor"), festival.person("Nora")
    desk.write({"person_ids": [double["id"]]}, send_at=tomorrow())

    festival.organiser.post(f"{festival.person_url(kept)}/merge", {"other_person_id": double["id"]})
    clock.shift(timedelta(days=1))

    assert readers(mail_server) == ["noor"]
