import pytest
from sqlalchemy import func, select

from app.core.db import db, writing
from app.jobs.execution import run_due_jobs
from app.people.consents import give_consent, withdraw_consent
from app.people.models import Person
from app.shifts.models import Shift
from app.shifts.swaps.models import Swap
from app.shifts.waiting.lists import join
from tests.support.cast import PASSWORD
from tests.support.clients import at_once
from tests.support.forms import Form
from tests.support.mailbox import body_of
from tests.support.people import crowd_list, merge, self_report, tags_held
from tests.support.plans import SATURDAY, Festival, assert_has, column, logged
from tests.support.races import overtaken


@pytest.fixture
def noor(festival):
    return festival.person("Noor Jansen")


@pytest.fixture
def double(festival):
    return festival.person("Nora Janssen")


def rows_of(person):
    """By each column in the database that points at a person, how many rows point at this one."""
    keys = (key for table in db.metadata.tables.values() for key in table.foreign_keys)
    never_merged = ("tickets", "registrations")
    columns = [
        key.parent for key in keys if key.column.table is Person.__table__ and key.parent.table.name not in never_merged
    ]
    return {str(each): db.session.scalar(select(func.count()).where(each == person["id"])) for each in columns}


def consent(festival, person, source="photos", *, withdraw=False):
    with writing():
        actor, row = festival.organiser.actor, db.session.get_one(Person, person["id"])
        give_consent(actor, row, source, subject="Sign-up", text="I agree", version="1")
        if withdraw:
            withdraw_consent(actor, row, source)


def wait_swap_and_be_proposed(festival, person):
    full, slot = festival.shift("08:00-09:00", places=1), festival.slot("10:00-11:00")
    place, owner = festival.assign(festival.person("Pia"), full), {"organisation_id": festival.organisation["id"]}
    festival.shift(slot=slot), festival.offer(person, slot)
    festival.organiser.put(festival.person_url(person), {"status": "approved"})
    with writing():
        join(festival.organiser.actor, db.session.get_one(Person, person["id"]), db.session.get_one(Shift, full["id"]))
        db.session.add(Swap(assignment_id=place["id"], status="open", is_named=True, taker_id=person["id"], **owner))
    festival.organiser.post(f"{festival.url}/plans", expect=202)
    run_due_jobs()


def test_every_table_that_points_at_a_person_is_handed_over(cast, festival, noor):
    """A new table fails here: give the double a row in it, and hand that over on `people.signals.merging`."""
    slot = festival.slot()
    shift = festival.shift(slot=slot)
    festival.open_registration()
    festival.sign_up(first_name="Mia", email=cast.member.email), festival.sign_up(email=cast.member.email)
    [double] = festival.persons(search="mia")
    cast.admin.put(festival.person_url(double), {"tag_ids": [festival.tag("First aid")["id"]]})
    festival.assign(double, shift), festival.offer(double, slot), festival.prefer(double, festival.bar)
    consent(festival, double), crowd_list(festival, "Backstage", double)
    cast.admin.get(f"{festival.person_url(double)}/pass"), cast.admin.get(f"{festival.person_url(noor)}/pass")
    wait_swap_and_be_proposed(festival, double)
    cast.admin.post(f"{festival.url}/checkins", {"person_id": double["id"], "force": True})
    cast.admin.post(f"{festival.org_url}/legal-holds", {"person_id": double["id"], "reason": "An accident"})
    cast.admin.post(f"{festival.org_url}/data-subject-requests", {"person_id": double["id"], "type": "export"})
    before, own = rows_of(double), rows_of(noor)
    assert [name for name, count in before.items() if not count] == []

    merge(festival, noor, double, email="other")

    assert [name for name, count in rows_of(double).items() if count] == []
    assert rows_of(noor) == {name: count + own[name] for name, count in before.items()}


def test_the_kept_record_wins_except_for_its_gaps_an_approval_and_what_is_chosen(cast, festival, mailbox):
    kept = festival.person("Noor Jansen", status="pending", tshirt_size="M", notes="Has a van.")
    other = festival.person("Nora Janssen", phone="0612345678", tshirt_size="L", max_hours=8, notes="Knows Sam.")

    merged = merge(festival, kept, other, last_name="other", max_hours="kept")

    expected = {"full_name": "Noor Janssen", "email": "noor@example.org", "phone": "0612345678", "tshirt_size": "M"}
    assert_has(merged, expected | {"max_hours": None, "status": "approved", "notes": "Has a van.\n\nKnows Sam."})
    cast.admin.get(festival.person_url(other), expect=404)
    assert column(festival.persons(search="janssen 0612"), "id") == [kept["id"]]
    assert logged("person.merged") == [{"other_person_id": other["id"]}]
    assert mailbox.to("noor@example.org") == mailbox.to("nora@example.org") == []


def test_what_both_have_is_there_once(cast, festival, noor, double):
    early, late, gate = festival.slot("08:00-12:00"), festival.slot(), festival.section("Gate")
    aid, lift = festival.tag("First aid"), festival.tag("Forklift")
    festival.offer(noor, early), festival.offer(double, early, late)
    festival.prefer(noor, gate), festival.prefer(double, festival.bar, gate)
    self_report(festival, noor, aid), self_report(festival, double, lift)
    cast.admin.put(festival.person_url(double), {"tag_ids": [aid["id"]]})
    backstage = crowd_list(festival, "Backstage", noor, double)

    merge(festival, noor, double)

    url = festival.person_url(noor)
    assert column(cast.admin.get(f"{url}/availabilities"), "time_slot_id") == [early["id"], late["id"]]
    assert column(cast.admin.get(f"{url}/section-preferences"), "section_id") == [gate["id"], festival.bar["id"]]
    assert tags_held(festival, noor) == {"First aid": "organiser_assigned", "Forklift": "self_reported"}
    assert column(cast.admin.get(f"{festival.url}/crowd-lists"), "persons_count") == [1]
    assert column(festival.persons(crowd_list_id=backstage["id"]), "id") == [noor["id"]]


def test_the_kept_answers_count_and_the_others_fill_their_gaps(festival):
    form = Form(festival.open_registration(), "event_registration")
    form.field("diet"), form.field("city")
    own = form.sign_up("Noor", diet="Vegan")
    form.sign_up("Nora", diet="Any", city="Delft")
    kept, other = festival.persons()

    merge(festival, kept, other)

    assert form.stored(own) == {"diet": "Vegan", "city": "Delft"}
    assert column(form.submissions(is_current=True), "id") == [own["id"]]
    assert column(festival.persons(**{"field[city]": "Delft"}), "id") == [kept["id"]]
    assert festival.persons(**{"field[diet]": "Any"}) == []


@pytest.mark.parametrize(("mode", "counting"), [("single", 1), ("multiple", 2)])
def test_a_form_that_is_filled_in_once_still_counts_once(cast, festival, noor, double, mode, counting):
    form = Form(festival, submission_mode=mode)
    form.field("rider")
    for person in (noor, double):
        draft = cast.admin.post(f"{form.url}/submissions", {"subject_type": "person", "subject_id": person["id"]})
        cast.admin.post(f"{form.submission_url(draft)}/submit", {"values": {"rider": "Tea"}})

    merge(festival, noor, double)

    assert column(form.submissions(), "subject_id") == [noor["id"]] * 2
    assert len(form.submissions(is_current=True)) == counting


def test_a_withdrawal_also_ends_the_earlier_consent_on_the_other_record(cast, festival, noor, double):
    consent(festival, noor, "photos"), consent(festival, double, "photos", withdraw=True)
    consent(festival, double, "news", withdraw=True), consent(festival, noor, "news")

    merge(festival, noor, double)

    records = cast.admin.get(f"{festival.person_url(noor)}/consents")
    assert [bool(each["withdrawn_at"]) for each in records] == [True, True, True, False]


def test_the_account_comes_along_with_its_portal_and_its_tags(cast, festival):
    aid, lift = festival.tag("First aid"), festival.tag("Forklift")
    sam = festival.volunteer("Sam de Wit", tag_ids=[aid["id"]])
    kept = festival.person("Sam de Witt", email=None, tag_ids=[lift["id"]])
    festival.move_to("published")

    merged = merge(festival, kept, sam.person)

    assert_has(merged, {"user_id": sam.id, "email": sam.email, "pending_identity_match": None})
    assert sam.get(f"/portal/me?event_id={festival.id}")["id"] == kept["id"]
    held = cast.admin.get(f"{festival.org_url}/users/{sam.id}/tags")
    assert set(column(held, "person_tag_id")) == {aid["id"], lift["id"]}


def test_merging_into_the_record_with_the_account_settles_the_match(cast, festival):
    sam = festival.volunteer("Sam de Wit")
    other = festival.person("Sam de Wit")
    assert other["pending_identity_match"]

    merge(festival, sam.person, other)

    assert cast.admin.get(f"{festival.org_url}/identity-matches") == []


def test_a_suggestion_that_was_dismissed_for_either_record_stays_dismissed(cast, festival):
    kept, other = (festival.person(name, email=cast.member.email) for name in ("Ann", "Anne"))
    cast.admin.post(f"{festival.org_url}/identity-matches/{other['pending_identity_match']['match_id']}/dismiss")

    assert merge(festival, kept, other)["pending_identity_match"] is None


def test_two_accounts_an_attendee_another_event_and_the_same_record_are_refused(cast, festival, noor):
    sam, kim = festival.volunteer("Sam de Wit"), festival.volunteer("Kim Lee")
    attendee = festival.person("Noor", crowd_type_id=festival.crowd_types["ATTENDEE"])

    for kept, other in ((sam.person, kim.person), (noor, attendee), (attendee, noor), (noor, noor)):
        assert merge(festival, kept, other, force=True, expect=422)["code"] == "CANNOT_MERGE"
    assert "other_person_id" in merge(festival, noor, Festival(cast, "Winter").person(), expect=422)["errors"]
    assert len(festival.persons()) == 3


def test_the_links_of_the_deleted_record_die(cast, festival, mailbox, noor, double):
    cast.admin.post(f"{festival.url}/persons/invite", {"person_ids": [noor["id"], double["id"]]})
    password = {"password": PASSWORD, "password_confirmation": PASSWORD}

    merge(festival, noor, double)

    cast.stranger.post("/portal/activate", {"token": mailbox.token_for("nora@example.org"), **password}, expect=422)
    cast.stranger.post("/portal/activate", {"token": mailbox.token_for("noor@example.org"), **password})


def test_a_shift_that_both_have_keeps_the_confirmed_place_and_frees_the_other(festival, noor, double):
    both, theirs = festival.shift(), festival.shift(day=SATURDAY)
    festival.claim(noor, both), festival.assign(double, both), festival.claim(double, theirs)

    merge(festival, noor, double)

    assert [festival.reread(shift)["slots_filled"] for shift in (both, theirs)] == [1, 1]
    held = [(each["person_id"], each["status"]) for each in festival.assignments(shift_id=both["id"])]
    assert sorted(held) == [(noor["id"], "approved"), (noor["id"], "cancelled")]
    assert festival.roster(theirs) == {"Noor": "pending_approval"}


def test_shifts_that_overlap_are_refused_by_name_and_nothing_changes(festival, noor, double):
    festival.assign(noor, festival.shift("18:00-23:00", title="Tapper"))
    festival.assign(double, festival.shift("22:00-02:00", title="Gate"))
    before = festival.persons(), festival.assignments()

    refusal = merge(festival, noor, double, first_name="other", expect=422)

    assert refusal["code"] == "TIME_CONFLICT"
    assert "Gate, Fri 10 Jul 22:00–02:00 overlaps Tapper, Fri 10 Jul 18:00–23:00." in refusal["message"]
    assert column(refusal["affected"], "shift") == ["Gate, Fri 10 Jul 22:00–02:00"]
    assert (festival.persons(), festival.assignments()) == before


def test_with_force_the_kept_records_shift_stays_and_they_hear_of_the_other(news, festival, noor, double):
    own, clashing = festival.shift("18:00-23:00"), festival.shift("22:00-02:00", title="Gate")
    festival.assign(noor, own), festival.claim(double, clashing), festival.move_to("published")

    merge(festival, noor, double, force=True)

    assert [festival.reread(shift)["slots_filled"] for shift in (own, clashing)] == [1, 0]
    assert festival.roster(clashing) == {"Noor": "cancelled"}
    assert "Friday 10 July, 22:00–02:00" in body_of(*news(noor))


def test_a_status_that_would_cost_them_their_shifts_needs_force_too(festival, noor):
    shift, other = festival.shift(), festival.person("Nora", status="cancelled", max_hours=8)
    festival.assign(noor, shift)

    assert merge(festival, noor, other, status="other", expect=422)["code"] == "IN_USE"
    assert merge(festival, noor, other, status="other", force=True)["status"] == "cancelled"
    assert festival.reread(shift)["slots_filled"] == 0


def test_hours_that_only_add_up_to_too_many_are_flagged(festival, double):
    kept, first, second = festival.person("Noor", max_hours=6), festival.shift(), festival.shift(day=SATURDAY)
    festival.assign(kept, first), festival.assign(double, second)

    merge(festival, kept, double)

    assert festival.roster(second, "flags") == {"Noor": ["TOO_MANY_HOURS"]}


def test_merging_two_records_into_each_other_at_once_leaves_one(cast, festival, noor, double):
    def send(kept, other):
        return lambda: cast.admin.send("POST", f"{festival.person_url(kept)}/merge", {"other_person_id": other["id"]})

    replies = at_once([send(noor, double), send(double, noor)])

    assert sorted(reply.status_code for reply in replies) == [200, 404]
    assert len(festival.persons()) == 1


def test_a_claim_that_a_merge_overtakes_takes_no_place_for_the_deleted_record(cast, festival, noor, double):
    shift = festival.shift()

    def claim():
        return cast.admin.send("POST", f"{festival.shift_url(shift)}/claim", {"person_id": double["id"]})

    assert overtaken(claim, by=lambda: merge(festival, noor, double)).status_code in (404, 422)
    assert festival.reread(shift)["slots_filled"] == 0


def test_likely_doubles_share_an_address_a_number_or_nearly_a_name(cast, festival):
    sanne = festival.volunteer("Sanne van der Wal", phone="+31 6 1234 5678", date_of_birth="1990-03-04").person
    festival.person("Sane van der Wal", email="sanne@example.org", date_of_birth="1990-03-04")
    festival.person("S. Wal", email=None, phone="06-12345678")
    festival.person("Sanna van der Wal", date_of_birth="1961-01-01"), festival.person("Rory McAllister", email=None)
    festival.volunteer("Sannie van der Wal")

    found = cast.member.get(f"{festival.person_url(sanne)}/doubles")

    assert [(each["person"]["first_name"], each["matched_fields"]) for each in found] == [
        ("Sane", ["email", "name", "date_of_birth"]),
        ("S.", ["phone"]),
    ]
