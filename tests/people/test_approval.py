from tests.support.mailbox import body_of, link_in
from tests.support.plans import SATURDAY, Festival, assert_has, column


def test_approving_mails_one_activation_link_however_often_it_is_clicked(cast, festival, mailbox):
    url = festival.person_url(festival.person(status="pending"))

    replies = [cast.manager.post(f"{url}/approve", expect=200) for _ in range(2)]

    assert column(replies, "status") == ["approved", "approved"]
    [mail] = mailbox.to("noor@example.org")
    assert link_in(mail).rpartition("/")[0] == "http://localhost/portal/activate"


def test_someone_with_an_account_is_sent_straight_to_their_shifts(cast, festival, mailbox):
    sam = festival.volunteer(status="pending")

    cast.admin.post(f"{festival.person_url(sam.person)}/approve")

    assert [link_in(mail) for mail in mailbox.to(sam.email)] == [f"http://localhost{festival.portal}/shifts"]


def test_someone_without_an_address_can_be_approved(cast, festival):
    person = festival.person(status="pending", email=None)

    assert_has(cast.admin.post(f"{festival.person_url(person)}/approve"), {"status": "approved", "invited_at": None})


def test_a_rejection_is_mailed_with_its_reason_which_a_later_approval_clears(cast, festival, mailbox):
    url = festival.person_url(festival.person(status="pending"))

    rejected = cast.manager.post(f"{url}/reject", {"reason": "The crew is complete."})

    assert_has(rejected, {"status": "rejected", "rejection_reason": "The crew is complete."})
    [mail] = mailbox.to("noor@example.org")
    assert "The crew is complete." in body_of(mail)
    assert_has(cast.manager.post(f"{url}/approve"), {"status": "approved", "rejection_reason": None})


def test_a_rejected_person_frees_the_places_to_come_and_keeps_the_hours_worked(cast, festival):
    noor, worked, to_come = festival.person(), festival.shift(day="2020-07-10"), festival.shift(day=SATURDAY)
    festival.assign(noor, worked), festival.claim(noor, to_come)

    cast.admin.post(f"{festival.person_url(noor)}/reject")

    assert festival.roster(to_come) == {"Noor": "cancelled"}
    assert [festival.reread(shift)["slots_filled"] for shift in (worked, to_come)] == [1, 0]


def test_inviting_reaches_only_approved_people_with_an_address_and_no_account(cast, festival, mailbox):
    crew = [
        festival.person("Noor"),
        festival.person("Pia", status="pending"),
        festival.person("Bo", email=None),
        festival.volunteer("Sam").person,
    ]

    result = cast.manager.post(f"{festival.url}/persons/invite", {"person_ids": column(crew, "id")})

    assert result == {"invited": 1, "skipped": 3}
    assert [len(mailbox.to(f"{name}@example.org")) for name in ("noor", "pia", "sam")] == [1, 0, 0]


def test_inviting_refuses_a_person_of_another_event(cast, festival, mailbox):
    ids = [festival.person("Noor")["id"], Festival(cast, "Seaside").person("Sam")["id"]]

    refusal = cast.admin.post(f"{festival.url}/persons/invite", {"person_ids": ids}, expect=422)

    assert list(refusal["errors"]) == ["person_ids"]
    assert mailbox.to("noor@example.org") == []
