import pytest

from app.shifts.swaps.following import settle_stranded
from tests.support.clients import Api, at_once, text_of
from tests.support.mailbox import body_of
from tests.support.people import merge
from tests.support.plans import SATURDAY, assert_has, column


class Desk:
    """Ann has the gate on Friday and Bob on Saturday. The gate confirms claims at once, and the bar does not."""

    def __init__(self, festival):
        self.festival, self.gate = festival, festival.section("Gate", crew_auto_accepts=True)
        self.ann, self.bob = festival.volunteer("Ann Bos"), festival.volunteer("Bob de Wit")
        self.friday = festival.shift(section=self.gate, places=1)
        self.saturday = festival.shift(day=SATURDAY, section=self.gate, places=1, title="Steward")
        self.anns, self.bobs = (
            festival.assign(self.ann.person, self.friday),
            festival.assign(self.bob.person, self.saturday),
        )
        festival.move_to("published")

    def offer(self, place=None, *, expect=201, **body):
        url = f"{self.festival.portal}/assignments/{(place or self.anns)['id']}/offer"
        return self.ann.post(url, body, expect=expect)

    def do(self, account, verb, swap, *, expect=200, **body):
        return account.post(f"{self.festival.portal}/swaps/{swap['id']}/{verb}", body, expect=expect)

    def decide(self, verb, swap, *, by=None, expect=200):
        return (by or self.festival.organiser).post(f"{self.festival.url}/swaps/{swap['id']}/{verb}", expect=expect)

    def seen_by(self, account):
        return account.get(f"{self.festival.portal}/swaps")

    def on(self, shift):
        return [name for name, status in self.festival.roster(shift).items() if status == "approved"]

    def at_the_bar(self):
        self.bar = self.festival.shift("08:00-12:00", places=1)
        return self.offer(self.festival.assign(self.ann.person, self.bar))


@pytest.fixture
def desk(festival):
    return Desk(festival)


def subjects(news, account):
    return [mail["Subject"] for mail in news(account.person)]


def test_an_offered_shift_stays_theirs_until_it_is_taken_also_past_the_cut_off(festival, desk, news, it_is):
    festival.change(cancel_cutoff_hours=24), it_is("12:00")
    swap = desk.offer(note="Dentist")

    assert desk.on(desk.friday) == ["Ann"]
    assert_has(
        desk.seen_by(desk.bob), {"own": [], "on_offer": [{"giver": {"full_name": "Ann Bos"}, "note": "Dentist"}]}
    )
    assert "1 shift that you could take over" in text_of(desk.bob.browser.get(f"{festival.portal}/shifts"))
    assert desk.do(desk.bob, "take", swap)["status"] == "completed"
    assert (desk.on(desk.friday), festival.reread(desk.friday)["slots_filled"]) == (["Bob"], 1)
    [to_ann], [to_bob] = news(desk.ann.person), news(desk.bob.person)
    assert to_ann["Subject"] == "Your swap with Bob de Wit is done"
    assert ("No longer yours: Tapper" in body_of(to_ann), "Now yours: Tapper" in body_of(to_bob)) == (True, True)


def test_of_those_who_take_it_at_once_one_gets_it(app, festival, desk):
    swap, tokens = desk.offer(), [festival.volunteer(f"P{number}").token for number in range(5)]
    url = f"{festival.portal}/swaps/{swap['id']}/take"

    replies = at_once([lambda token=token: Api(app, token).send("POST", url).status_code for token in tokens])

    assert (sorted(replies), len(desk.on(desk.friday))) == ([200, 422, 422, 422, 422], 1)


def test_a_taker_must_meet_the_rules_of_a_claim(festival, desk):
    swap = desk.offer()
    festival.edit(desk.friday, min_age=18)

    assert desk.seen_by(desk.bob)["on_offer"][0]["reason"]["code"] == "TOO_YOUNG"
    assert desk.do(desk.bob, "take", swap, expect=422)["code"] == "TOO_YOUNG"
    assert desk.do(desk.ann, "take", swap, expect=403)["code"] == "FORBIDDEN"
    assert desk.seen_by(desk.ann)["own"][0]["taker"] is None


@pytest.mark.parametrize("to", ["bob DE WIT", "Bob@example.org"])
def test_two_people_exchange_shifts_although_neither_could_have_both(festival, desk, news, to):
    festival.change(max_hours_per_person=5)
    swap = desk.offer(to=to)

    assert subjects(news, desk.bob) == ["Ann Bos asks you to take a shift"]
    assert desk.do(desk.bob, "take", swap, expect=422)["code"] == "TOO_MANY_HOURS"
    assert desk.do(desk.bob, "take", swap, in_return_id=desk.bobs["id"])["status"] == "countered"
    assert (subjects(news, desk.ann), desk.on(desk.friday)) == (["Bob de Wit proposes an exchange"], ["Ann"])
    desk.do(desk.bob, "accept", swap, expect=403)
    assert desk.do(desk.ann, "accept", swap)["status"] == "completed"
    assert (desk.on(desk.friday), desk.on(desk.saturday)) == (["Bob"], ["Ann"])


def test_a_swap_with_one_person_is_nobody_elses_business(festival, desk):
    swap, cas = desk.offer(to="Bob de Wit"), festival.volunteer("Cas")
    festival.edit(desk.saturday, min_age=18)

    assert desk.seen_by(cas) == {"own": [], "on_offer": []}
    desk.do(cas, "take", swap, expect=404)
    refusal = desk.do(desk.bob, "take", swap, in_return_id=desk.bobs["id"], expect=422)
    assert refusal["message"] == "Ann Bos cannot take Steward, Sat 11 Jul 18:00–23:00."
    assert "in_return_id" in desk.do(desk.bob, "take", swap, in_return_id=desk.anns["id"], expect=422)["errors"]


@pytest.mark.parametrize("to", ["Bob", "Ann Bos", "Noor Jansen", "Twin Jansen", "%"])
def test_the_other_person_is_named_exactly_and_has_a_portal(festival, desk, noor, to):
    for number in (1, 2):
        twin = festival.volunteer(f"Twin{number} Jansen")
        festival.organiser.put(festival.person_url(twin.person), {"first_name": "Twin"})

    assert list(desk.offer(to=to, expect=422)["errors"]) == ["to"]


def test_either_side_can_say_no(desk, news):
    swap = desk.offer(to="Bob de Wit")
    desk.do(desk.bob, "take", swap, in_return_id=desk.bobs["id"])

    assert_has(desk.do(desk.ann, "decline", swap), {"status": "open", "shift_in_return": None})
    assert desk.do(desk.bob, "decline", swap)["status"] == "declined"
    assert subjects(news, desk.ann)[-1] == "Bob de Wit does not take your shift"
    again = desk.offer(to="Bob de Wit")
    desk.offer(expect=422), desk.do(desk.bob, "withdraw", again, expect=403)
    assert desk.do(desk.ann, "withdraw", again)["status"] == "withdrawn"
    assert subjects(news, desk.bob)[-1] == "Ann Bos keeps the shift after all"


@pytest.mark.parametrize(("verb", "holder", "word"), [("approve", "Bob", "is done"), ("reject", "Ann", "not approved")])
def test_a_section_that_approves_claims_approves_a_swap(festival, desk, news, verb, holder, word):
    swap = desk.at_the_bar()

    assert desk.do(desk.bob, "take", swap)["status"] == "pending_approval"
    assert (desk.on(desk.bar), festival.stats()["swaps_pending"]) == (["Ann"], 1)
    desk.decide(verb, swap)
    assert (desk.on(desk.bar), festival.stats()["swaps_pending"]) == ([holder], 0)
    assert [sum(word in each for each in subjects(news, account)) for account in (desk.ann, desk.bob)] == [1, 1]
    desk.decide(verb, swap, expect=422)


def lead_of(cast, festival, section):
    lead = cast.account("Lea").join(festival.organisation, "section_lead")
    grant = {"role": "section_lead", "section_id": section["id"]}
    cast.admin.post(f"{festival.org_url}/members/{lead.id}/grants", grant)
    return lead


def test_the_shift_in_return_needs_its_own_sections_approval(cast, festival, desk):
    lead = lead_of(cast, festival, festival.bar)
    bobs = festival.assign(desk.bob.person, bar := festival.shift("08:00-12:00"))
    desk.do(desk.bob, "take", swap := desk.offer(to="Bob de Wit"), in_return_id=bobs["id"])

    assert desk.do(desk.ann, "accept", swap)["status"] == "pending_approval"
    assert column(lead.get(f"{festival.url}/swaps"), "id") == [swap["id"]]
    desk.decide("approve", swap, by=lead)
    assert desk.on(bar) == ["Ann"]


def test_approval_checks_the_rules_again_and_a_taker_who_backs_out_reopens_the_offer(festival, desk):
    desk.do(desk.bob, "take", swap := desk.at_the_bar())
    festival.assign(desk.bob.person, festival.shift("09:00-10:00"))

    refusal = desk.decide("approve", swap, expect=422)
    assert (refusal["code"], refusal["message"][:23]) == ("TIME_CONFLICT", "Bob de Wit: It overlaps")
    assert_has(desk.do(desk.bob, "decline", swap), {"status": "open", "taker": None})


@pytest.mark.parametrize("cause", ["cancelled", "started", "closed"])
def test_an_offer_lapses_with_its_place(festival, desk, it_is, cause):
    swap = desk.offer()
    {
        "cancelled": lambda: festival.decide(desk.anns, "cancel"),
        "started": lambda: it_is("18:00"),
        "closed": lambda: festival.edit(desk.friday, status="closed"),
    }[cause]()

    assert desk.seen_by(desk.bob)["on_offer"] == festival.organiser.get(f"{festival.url}/swaps") == []
    assert desk.do(desk.bob, "take", swap, expect=422)["message"] == "This shift is no longer on offer."
    desk.offer(expect=422), settle_stranded()
    assert column(festival.organiser.get(f"{festival.url}/swaps?status=lapsed"), "id") == [swap["id"]]


def test_a_shift_can_be_offered_again_when_the_one_in_return_is_gone(festival, desk):
    desk.do(desk.bob, "take", desk.offer(to="Bob de Wit"), in_return_id=desk.bobs["id"])
    festival.decide(desk.bobs, "cancel")

    assert desk.offer()["status"] == "open"


def test_a_swap_passes_the_waiting_list_by_and_a_merge_ends_one_with_oneself(festival, desk, mailbox):
    cas = festival.volunteer("Cas")
    cas.post(f"{festival.portal}/shifts/{desk.friday['id']}/waiting-list")
    desk.do(desk.bob, "take", desk.offer())
    assert (desk.on(desk.friday), mailbox.to("cas@example.org")) == (["Bob"], [])

    desk.offer(festival.assign(desk.ann.person, festival.shift("08:00-09:00")), to="Cas")
    festival.organiser.post(f"{festival.person_url(cas.person)}/unlink")
    merge(festival, desk.ann.person, cas.person)
    assert desk.seen_by(desk.ann)["own"] == []


def test_of_two_sections_that_must_approve_one_lead_can_say_no_but_not_yes(cast, festival, desk):
    lead = lead_of(cast, festival, aid := festival.section("First aid"))
    bobs = festival.assign(desk.bob.person, festival.shift("13:00-14:00", section=aid))
    swap = desk.offer(festival.assign(desk.ann.person, festival.shift("08:00-12:00")), to="Bob de Wit")
    desk.do(desk.bob, "take", swap, in_return_id=bobs["id"]), desk.do(desk.ann, "accept", swap)

    page = lead.browser.get(f"{festival.page}/swaps").text
    assert (f"{swap['id']}/approve" in page, f"{swap['id']}/reject" in page) == (False, True)
    desk.decide("approve", swap, by=lead, expect=403)
    assert desk.decide("reject", swap, by=lead)["status"] == "rejected"


def test_the_lead_of_another_section_decides_nothing(cast, festival, desk):
    lead = lead_of(cast, festival, desk.gate)
    desk.do(desk.bob, "take", swap := desk.at_the_bar())

    assert [desk.decide(verb, swap, by=lead, expect=403)["code"] for verb in ("approve", "reject")] == ["FORBIDDEN"] * 2


def test_a_place_that_only_organisers_fill_changes_hands_only_with_their_approval(festival, desk):
    festival.edit(desk.friday, slots_open_for_claiming=0)

    assert desk.do(desk.bob, "take", desk.offer())["status"] == "pending_approval"


def test_a_yes_does_not_hold_for_a_shift_that_has_moved(festival, desk, news):
    desk.do(desk.bob, "take", swap := desk.at_the_bar())

    festival.edit(desk.bar, actual_start_time="06:00")

    desk.decide("approve", swap, expect=422)
    [mail] = news(desk.bob.person)
    assert (mail["Subject"], "06:00–12:00" in body_of(mail)) == ("Your swap with Ann Bos is open again", True)
    assert desk.do(desk.bob, "take", swap)["status"] == "pending_approval"


@pytest.mark.parametrize("cause", ["moved", "cancelled"])
def test_a_request_is_open_again_when_the_shift_in_return_changes(festival, desk, news, cause):
    desk.do(desk.bob, "take", desk.offer(to="Bob de Wit"), in_return_id=desk.bobs["id"])
    if cause == "moved":
        festival.edit(desk.saturday, actual_start_time="19:00")
    else:
        festival.decide(desk.bobs, "cancel"), settle_stranded()

    assert_has(desk.seen_by(desk.bob)["own"], [{"status": "open", "shift_in_return": None}])
    assert "Your swap with Bob de Wit is open again" in subjects(news, desk.ann)


@pytest.mark.parametrize(("to", "status", "word"), [(None, "open", "open again"), ("Bob de Wit", "lapsed", "off")])
def test_the_giver_hears_when_the_taker_leaves_the_crew(festival, desk, news, to, status, word):
    swap = desk.offer(festival.assign(desk.ann.person, festival.shift("08:00-12:00")), to=to)
    desk.do(desk.bob, "take", swap), news(desk.ann.person), news(desk.bob.person)

    festival.organiser.post(f"{festival.person_url(desk.bob.person)}/reject"), settle_stranded()

    assert column(festival.organiser.get(f"{festival.url}/swaps?status={status}"), "id") == [swap["id"]]
    assert subjects(news, desk.ann) == [f"Your swap with Bob de Wit is {word}"]
    assert not any("swap" in each for each in subjects(news, desk.bob))


def test_whoever_wants_to_keep_a_shift_too_late_hears_who_has_it(desk):
    desk.do(desk.bob, "take", swap := desk.offer())

    assert desk.do(desk.ann, "withdraw", swap, expect=422)["message"] == "Bob de Wit has taken this shift already."
