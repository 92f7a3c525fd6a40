from datetime import date

import pytest

from tests.support.cast import PASSWORD
from tests.support.clients import Api, at_once, text_of
from tests.support.forms import Form
from tests.support.plans import Festival, assert_has, column

BORN = "1990-01-01"


class Queue:
    def __init__(self, festival):
        self.organiser, self.url = festival.organiser, f"{festival.org_url}/identity-matches"

    def __call__(self, **filters):
        return self.organiser.get(self.url, query_string=filters)

    def decide(self, match, verb, **options):
        return self.organiser.post(f"{self.url}/{match['match_id']}/{verb}", **options)


@pytest.fixture
def queue(festival):
    return Queue(festival)


@pytest.fixture
def member(cast):
    def join(name, born=None, **columns):
        account = cast.account(name, date_of_birth=born and date.fromisoformat(born), **columns)
        return account.join(cast.organisation, "org_member")

    return join


def test_an_equal_address_is_suggested_with_high_confidence_and_links_nothing(cast, festival, queue, member):
    jan = member("Jan de Vries", BORN)

    person = festival.person("Johannes Anders", email="JAN@example.org")

    user = {"id": jan.id, "full_name": "Jan de Vries", "email": "jan@example.org", "date_of_birth": BORN}
    match = {"matched_user": user, "matched_on": "email", "confidence": "high"}
    match |= {"match_details": {"matched_fields": ["email"]}}
    assert_has(person, {"has_user_account": False, "user_account": None, "pending_identity_match": match})
    assert_has(queue(), [match | {"status": "pending", "person": {"id": person["id"]}}])
    assert_has(cast.member.get(f"{festival.org_url}/persons/{person['id']}/identity-match"), match)
    assert festival.stats()["pending_identity_matches"] == 1


def test_the_labels_are_the_contracts_in_dutch(cast, festival, member):
    festival.person("Jan", email=member("Jan de Vries").email)

    [person] = cast.admin.get(f"{festival.url}/persons", headers={"Accept-Language": "nl"})

    labels = {"matched_on_label": "E-mail match", "confidence_label": "Hoge zekerheid"}
    assert_has(person["pending_identity_match"], labels)


@pytest.mark.parametrize(
    ("account", "its_birthday", "person", "birthday", "confidence"),
    [
        ("Jos Bos", None, "Jan Bos", BORN, "medium"),
        ("Jos Bos", "1991-01-01", "Jan Bos", BORN, None),
        ("Jan Bos", "1991-01-01", "Jan Bos", BORN, None),
        ("Jos Bos", BORN, "Jan Bos", BORN, "high"),
        ("Jos Bos", BORN, "Jan Bol", BORN, None),
        ("Anna Visser", None, "Anke Vissel", None, "medium"),
        ("Anna Visser", None, "Anke Vissa", None, None),
        ("Anna Visser", None, "Anke Vessel", None, None),
        ("Zoë Müller", BORN, "ZOE MULLER", BORN, "high"),
        ("Łukasz Wałęsa", BORN, "Walesa Lukasz", BORN, "high"),
    ],
)
def test_names_are_compared_by_the_contracts_distances(
    festival, member, account, its_birthday, person, birthday, confidence
):
    member(account, its_birthday, email="account@example.org")

    match = festival.person(person, email=None, date_of_birth=birthday)["pending_identity_match"]

    assert (match and (match["matched_on"], match["confidence"])) == (confidence and ("name_fuzzy", confidence))


def test_candidates_are_members_and_linked_users_and_never_another_tenants(cast, festival, queue):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    strangers = [theirs.volunteer("Vera Vreemd"), cast.outsider, cast.account("Lou Loose")]
    sam = Festival(cast, "Last year").volunteer()

    for account in [*strangers, sam]:
        person = festival.person(account.name, email=account.email)
        linking = (f"{festival.person_url(person)}/manual-link", {"user_id": account.id})
        if account is not sam:
            assert list(cast.admin.post(*linking, expect=422)["errors"]) == ["user_id"]

    assert column(queue(), "matched_user_id") == [sam.id]
    assert column(cast.admin.get(f"{festival.org_url}/users?search=l"), "id") == [cast.admin.id, sam.id]


def test_attendees_are_left_out(festival, queue, member):
    festival.person("Jan", email=member("Jan de Vries").email, crowd_type_id=festival.crowd_types["ATTENDEE"])

    assert queue() == []


def test_suggestions_follow_a_persons_details(cast, festival, queue, member):
    jan, piet = member("Jan de Vries"), member("Piet Smit", BORN)
    url = festival.person_url(festival.person("Pieter Smit", email=jan.email))
    assert column(queue(), "matched_user_id") == [jan.id]

    cast.admin.put(url, {"email": "pieter@example.org"})
    assert_has(queue(), [{"matched_user_id": piet.id, "confidence": "medium"}])
    cast.admin.put(url, {"date_of_birth": BORN})
    assert_has(queue(), [{"matched_user_id": piet.id, "confidence": "high"}])
    cast.admin.put(url, {"date_of_birth": "1991-01-01"})
    assert queue() == []


def test_a_new_member_is_suggested_for_whoever_has_their_address(cast, festival, queue, mailbox):
    noor = festival.person()
    cast.admin.post(f"{festival.org_url}/invite", {"email": noor["email"], "role": "org_member"})
    details = {"first_name": "N", "password": PASSWORD, "password_confirmation": PASSWORD}

    cast.stranger.post(f"/invitations/{mailbox.token_for(noor['email'])}/accept", details)

    assert_has(queue(), [{"person_id": noor["id"], "matched_on": "email"}])


def test_an_activated_account_is_suggested_at_the_other_events_and_settles_its_own(
    cast, festival, queue, mailbox, member
):
    member("Nora Jansen")
    elsewhere, noor = Festival(cast, "Seaside").person("Noor J"), festival.person()
    cast.admin.post(f"{festival.url}/persons/invite", {"person_ids": [noor["id"]]})
    choice = {"token": mailbox.token_for(noor["email"]), "password": PASSWORD, "password_confirmation": PASSWORD}

    cast.stranger.post("/portal/activate", choice)

    assert_has(queue(), [{"person_id": elsewhere["id"], "matched_on": "email"}])
    assert column(queue(status="dismissed"), "person_id") == [noor["id"]]


def test_a_suggestion_lapses_with_its_person_or_with_the_membership(cast, festival, queue, member):
    jan, piet = member("Jan de Vries"), member("Piet Smit")
    gone, left = festival.person("Jan"), festival.person("Piet")

    cast.admin.delete(festival.person_url(gone))
    cast.admin.delete(f"{festival.org_url}/members/{piet.id}")

    assert queue() == []
    for person in (gone, left):
        queue.decide(person["pending_identity_match"], "confirm", expect=404)
    jan.get(f"/portal/me?event_id={festival.id}", expect=404)


def test_confirming_links_merges_tags_and_dismisses_the_rest_and_reverting_takes_it_back(cast, festival, queue, member):
    jos, _jon = member("Jos Bos", BORN), member("Jon Bos")
    own, accounts = festival.move_to("published").tag("Driver"), festival.tag("First aid")
    tags_url = f"{festival.org_url}/users/{jos.id}/tags"
    cast.admin.post(tags_url, {"person_tag_id": accounts["id"]})
    jan = festival.person("Jan Bos", date_of_birth=BORN, tag_ids=[own["id"]])
    match = jan["pending_identity_match"]
    assert len(queue()) == 2

    assert queue.decide(match, "confirm")["status"] == "confirmed"

    linked = {"user_id": jos.id, "pending_identity_match": None, "tags": [{"name": "Driver"}, {"name": "First aid"}]}
    assert_has(festival.persons(), [linked])
    assert column(cast.admin.get(tags_url), "person_tag_id") == [own["id"], accounts["id"]]
    assert (queue(), len(queue(status="dismissed"))) == ([], 1)
    assert jos.get(f"/portal/me?event_id={festival.id}")["id"] == jan["id"]

    assert queue.decide(match, "revert")["status"] == "reverted"

    assert_has(festival.persons(), [{"user_id": None, "pending_identity_match": None, "tag_ids": [own["id"]]}])
    assert column(cast.admin.get(tags_url), "person_tag_id") == [accounts["id"]]
    jos.get(f"/portal/me?event_id={festival.id}", expect=404)


def test_a_dismissed_account_is_not_suggested_again_and_makes_way_for_the_name(cast, festival, queue, member):
    mother, tim = member("Anna Visser", email="family@example.org"), member("Tim Visser")
    person = festival.person("Tim Visser", email=mother.email)

    queue.decide(person["pending_identity_match"], "dismiss")
    for email in ("other@example.org", mother.email):
        cast.admin.put(festival.person_url(person), {"email": email})

    assert column(queue(), "matched_user_id") == [tim.id]
    for verb in ("confirm", "dismiss", "revert"):
        assert queue.decide(person["pending_identity_match"], verb, expect=422)["code"] == "INVALID_TRANSITION"


def test_bulk_confirm_goes_on_past_those_that_it_cannot_link(cast, festival, queue, member):
    member("Jan de Vries"), member("Piet Smit")
    ids = [festival.person(name)["pending_identity_match"]["match_id"] for name in ("Jan", "Jan Again", "Piet")]

    reply = cast.manager.send("POST", f"{queue.url}/bulk-confirm", {"match_ids": [*ids, "unknown"]}).json

    taken = "User already has a person record with this crowd type in this event."
    assert_has(reply, {"confirmed": 2, "errors": [{"match_id": ids[1], "error": taken}, {"match_id": "unknown"}]})
    cast.manager.post(f"{queue.url}/bulk-confirm", {"match_ids": ids * 34}, expect=422)


def test_simultaneous_confirmations_give_an_account_one_person(app, cast, festival, queue, member):
    member("Jan de Vries")
    ids = [festival.person(f"Jan {number}")["pending_identity_match"]["match_id"] for number in range(4)]
    token = cast.admin.token

    replies = at_once([lambda key=key: Api(app, token).send("POST", f"{queue.url}/{key}/confirm") for key in ids])

    assert sorted(reply.json.get("code", "") for reply in replies) == ["", *["ALREADY_LINKED"] * 3]


def test_a_link_can_be_undone_and_made_again_by_hand_and_the_flags_follow(cast, festival, queue):
    sam, tag = festival.volunteer(), festival.tag("First aid")
    url, shift = festival.person_url(sam.person), festival.shift(required_tag_ids=[tag["id"]])
    cast.admin.post(f"{festival.org_url}/users/{sam.id}/tags", {"person_tag_id": tag["id"]})
    festival.assign(sam.person, shift)
    assert cast.admin.post(f"{url}/manual-link", {"user_id": cast.member.id}, expect=422)["code"] == "ALREADY_LINKED"

    assert cast.admin.post(f"{url}/unlink")["has_user_account"] is False
    assert cast.admin.post(f"{url}/unlink", expect=422)["code"] == "NOT_LINKED"
    assert festival.roster(shift, "flags") == {"Sam": ["MISSING_TAG"]}

    match = cast.admin.post(f"{url}/manual-link", {"user_id": sam.id})
    assert_has(match, {"matched_on": "manual", "confidence": "high", "status": "confirmed"})
    assert festival.roster(shift, "flags") == {"Sam": []}


def test_a_public_reply_says_the_same_whether_or_not_the_address_is_known(cast, festival, member):
    form = Form(festival.open_registration(), "event_registration", locale="nl")
    member("Noor Jansen")

    known, new = form.sign_up("Noor Jansen"), form.sign_up("Quirijn Zwart")

    message = (
        "We controleren of je al bekend bent bij de organisator. Je gegevens worden gekoppeld zodra zij dit bevestigen."
    )
    assert known["identity_match"] == new["identity_match"] == {"status": "pending", "message": message}
    for_organisers = [cast.admin.get(form.submission_url(each))["identity_match"] for each in (known, new)]
    assert column(for_organisers, "status") == ["pending", "none"]


def test_the_queue_page_shows_both_sides_and_links_the_selected(cast, festival, queue, member):
    member("Jos Bos", BORN)
    match = festival.person("Jan Bos", date_of_birth=BORN)["pending_identity_match"]
    browser, page = cast.manager.browser, f"{festival.page}/matches"
    assert "Name Jan Bos Jos Bos" in text_of(browser.get(page))

    done = browser.post(f"/o/{cast.organisation['slug']}/matches/confirm", {"ids": match["match_id"], "back": page})

    assert all(text in text_of(done) for text in ("Linked 1 person.", "Nothing to review"))
