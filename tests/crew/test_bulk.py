from types import SimpleNamespace

import pytest

from app.crew import bulk
from tests.support.clients import at_once
from tests.support.forms import Form
from tests.support.mailbox import body_of, link_in
from tests.support.people import act, crowd_list, self_report, tags_held
from tests.support.plans import Festival, assert_has, column
from tests.support.races import overtaken

pytestmark = pytest.mark.usefixtures("small_batches")


def waiting(festival, names="Ann Bob Cas Dee Eli"):
    return [festival.person(name, status="pending") for name in names.split()]


def statuses(festival):
    return {each["first_name"]: each["status"] for each in festival.persons()}


def test_the_selected_people_are_approved_and_mailed_and_the_others_are_left_alone(festival, mailbox):
    ann, _bob = waiting(festival, "Ann Bob")
    picked = [ann, festival.person("Cas", status="pending", email=None), festival.person("Dee")]

    result = act(festival, "approve", picked)

    assert result == {"selected": 3, "done": 2, "mailed": 1, "skipped": 1, "skipped_because": {"already_approved": 1}}
    assert statuses(festival) == {"Ann": "approved", "Bob": "pending", "Cas": "approved", "Dee": "approved"}
    assert [len(mailbox.to(f"{name}@example.org")) for name in ("ann", "bob", "dee")] == [1, 0, 0]


def test_a_filter_reaches_everyone_in_it_although_each_approval_takes_someone_out_of_it(cast, festival):
    waiting(festival), festival.person("Fay", status="cancelled")
    elsewhere = Festival(cast, "Winter")
    waiting(elsewhere, "Gus")

    assert_has(act(festival, "approve", filter={"status": "pending"}), {"selected": 5, "done": 5, "skipped": 0})
    assert column(festival.persons(), "status") == ["approved"] * 5 + ["cancelled"]
    assert statuses(elsewhere) == {"Gus": "pending"}


def test_a_filter_goes_by_answers_and_shifts_as_the_list_does(festival):
    form = Form(festival.open_registration(), "event_registration")
    form.field("diet", "SELECT", options=["Vegan", "Any"])
    form.sign_up("Ann", diet="Vegan"), form.sign_up("Bob", diet="Vegan"), form.sign_up("Cas", diet="Any")
    festival.assign(festival.persons(search="bob")[0], festival.shift("08:00-09:00"))

    act(festival, "approve", filter={"field": {"diet": "Vegan"}, "has_shift": False})

    assert statuses(festival) == {"Ann": "approved", "Bob": "pending", "Cas": "pending"}


def test_a_dry_run_gives_the_same_numbers_and_changes_nothing(festival, mailbox):
    waiting(festival), festival.person("Fay")

    foreseen = act(festival, "approve", filter={}, dry_run=True)

    assert len(festival.persons(status="pending")) == 5
    assert mailbox.to("ann@example.org") == []
    assert foreseen == act(festival, "approve", filter={})


def test_a_rejection_is_mailed_with_its_reason_and_frees_their_places(festival, mailbox):
    ann, shift = festival.person("Ann"), festival.shift()
    festival.assign(ann, shift), festival.person("Bob", status="cancelled")

    result = act(festival, "reject", filter={}, reason="The crew is complete.")

    assert_has(result, {"done": 1, "mailed": 1, "skipped_because": {"not_taking_part": 1}})
    assert "The crew is complete." in body_of(mailbox.to("ann@example.org")[-1])
    assert (festival.reread(shift)["slots_filled"], statuses(festival)["Bob"]) == (0, "cancelled")


def test_an_invitation_says_why_each_of_the_others_got_none(festival, mailbox):
    festival.person("Ann"), festival.person("Bob", email=None), waiting(festival, "Cas"), festival.volunteer("Dee")

    result = act(festival, "invite", filter={})

    assert_has(result, {"done": 1, "mailed": 1})
    assert result["skipped_because"] == {"no_address": 1, "not_approved": 1, "has_account": 1}
    assert "/portal/activate/" in link_in(*mailbox.to("ann@example.org"))


def test_a_tag_is_given_or_confirmed_and_is_taken_away_whatever_its_source(festival):
    tag, other = festival.tag("First aid"), festival.tag("Forklift")
    ann, bob = festival.person("Ann", tag_ids=[tag["id"], other["id"]]), festival.person("Bob")
    cas, dee = festival.person("Cas"), festival.person("Dee")
    self_report(festival, bob, tag), self_report(festival, dee, tag)

    given = act(festival, "add_tag", [ann, bob], person_tag_id=tag["id"])
    assert_has(given, {"done": 1, "mailed": 0, "skipped_because": {"has_tag": 1}})
    assert tags_held(festival, bob) == {"First aid": "organiser_assigned"}

    taken = act(festival, "remove_tag", filter={}, person_tag_id=tag["id"])
    assert_has(taken, {"done": 3, "skipped_because": {"lacks_tag": 1}})
    assert [list(tags_held(festival, each)) for each in (ann, bob, cas, dee)] == [["Forklift"], [], [], []]


def test_losing_a_tag_flags_the_shifts_that_need_it_until_it_is_given_again(cast, festival):
    tag = festival.tag("First aid")
    ann, shift = festival.person("Ann", tag_ids=[tag["id"]]), festival.shift(required_tag_ids=[tag["id"]])
    festival.assign(ann, shift)

    cast.admin.delete(f"{festival.person_url(ann)}/tags/{tag['id']}")

    assert festival.roster(shift, "flags") == {"Ann": ["MISSING_TAG"]}
    act(festival, "add_tag", [ann], person_tag_id=tag["id"])
    assert festival.roster(shift, "flags") == {"Ann": []}


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_list_takes_those_who_came_first_until_it_is_full_and_approves_them(festival, dry_run):
    waiting(festival, "Eli Dee Cas Bob")
    backstage = crowd_list(festival, "Backstage", festival.person("Ann"), max_persons=4, auto_approve=True)

    result = act(festival, "add_to_list", filter={}, crowd_list_id=backstage["id"], dry_run=dry_run)

    assert_has(result, {"done": 3, "mailed": 3, "skipped_because": {"already_on_list": 1, "list_full": 1}})
    on_it = festival.persons(crowd_list_id=backstage["id"], status="approved")
    assert column(on_it, "first_name") == (["Ann"] if dry_run else ["Ann", "Cas", "Dee", "Eli"])


def test_a_guest_whom_a_list_approves_is_not_counted_among_those_who_are_mailed(festival, mailbox):
    waiting(festival, "Ann"), festival.person("Gus", status="pending", crowd_type_id=festival.crowd_types["GUEST"])
    backstage = crowd_list(festival, auto_approve=True)

    result = act(festival, "add_to_list", filter={}, crowd_list_id=backstage["id"])

    assert_has(result, {"done": 2, "mailed": 1})
    assert statuses(festival) == {"Ann": "approved", "Gus": "approved"}
    assert [len(mailbox.to(f"{name}@example.org")) for name in ("ann", "gus")] == [1, 0]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "body"),
        ({"person_ids": []}, "person_ids"),
        ({"filter": {"stauts": "approved"}}, "filter.stauts"),
        ({"filter": {"page": 2}}, "filter.page"),
        ({"filter": {}, "action": "add_tag"}, "person_tag_id"),
        ({"filter": {"search": "nobody"}, "action": "add_to_list"}, "crowd_list_id"),
    ],
)
def test_a_selection_that_is_not_clear_is_refused_and_never_taken_for_everyone(cast, festival, body, field):
    waiting(festival, "Ann")

    refusal = cast.admin.post(f"{festival.url}/persons/bulk", {"action": "approve", **body}, expect=422)

    assert list(refusal["errors"]) == [field]
    assert statuses(festival) == {"Ann": "pending"}


def test_people_tags_and_lists_from_elsewhere_are_refused(cast, festival):
    [ann] = waiting(festival, "Ann")
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)

    act(festival, "approve", [ann, theirs.person()], expect=422)
    act(festival, "add_tag", [ann], person_tag_id=theirs.tag("Spy")["id"], expect=422)
    act(festival, "add_to_list", [ann], crowd_list_id=crowd_list(Festival(cast, "Winter"))["id"], expect=422)

    assert statuses(festival) == {"Ann": "pending"}


def test_a_filter_that_has_grown_since_it_was_counted_is_refused(festival):
    waiting(festival, "Ann Bob")

    refusal = act(festival, "approve", filter={}, expected=1, expect=422)

    assert_has(refusal, {"code": "SELECTION_CHANGED", "selected": 2})
    assert festival.persons(status="approved") == []


def test_others_can_write_between_two_batches(festival, monkeypatch):
    waiting(festival)
    approved_meanwhile = []

    def write(_seconds):
        at_once([lambda: festival.tag(f"Tag {len(approved_meanwhile)}")])
        approved_meanwhile.extend(at_once([lambda: len(festival.persons(status="approved"))]))

    monkeypatch.setattr(bulk, "time", SimpleNamespace(sleep=write))
    act(festival, "approve", filter={})

    assert approved_meanwhile == [2, 4]


def test_someone_who_was_rejected_or_deleted_in_the_meantime_is_not_approved(cast, festival):
    ann, bob, _cas = waiting(festival, "Ann Bob Cas")

    def interfere():
        cast.admin.post(f"{festival.person_url(ann)}/reject"), cast.admin.delete(festival.person_url(bob))

    result = overtaken(lambda: act(festival, "approve", filter={"status": "pending"}), by=interfere)

    assert_has(result, {"selected": 3, "done": 1, "skipped_because": {"changed_meanwhile": 2}})
    assert statuses(festival) == {"Ann": "rejected", "Cas": "approved"}


def test_two_organisers_who_approve_everyone_at_once_mail_each_person_once(festival, mailbox):
    people = waiting(festival)

    results = at_once([lambda: act(festival, "approve", filter={})] * 2)

    assert sum(column(results, "done")) == 5
    assert [len(mailbox.to(person["email"])) for person in people] == [1] * 5
