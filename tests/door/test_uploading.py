from datetime import timedelta

import pytest

from app.core.clock import now
from tests.support.clients import Api, at_once
from tests.support.gates import Gate, mutation
from tests.support.plans import Festival, assert_has, column


@pytest.fixture
def conflicts(cast, festival):
    return lambda: cast.manager.get(f"{festival.url}/sync-mutations?status=rejected&needs_review=true")


def test_an_upload_counts_once_however_often_and_by_whichever_way_it_comes(app, cast, festival, gate, attendee):
    noor, sam = attendee(), attendee("Sam")
    gate.scan(sam.secret, nonce="timed out")
    body = gate.at | {"mutations": [mutation(noor.id), mutation(sam.id, idempotency_key="timed out")]}

    replies = at_once([lambda: Api(app, gate.session["access_token"]).post("/sync/upload", body)] * 3)

    statuses = sorted(column(each["results"], "status") for each in replies)
    assert statuses == [["applied", "duplicate"], ["duplicate"] * 2, ["duplicate"] * 2]
    assert len(cast.admin.get(f"{festival.url}/checkins")) == 2


@pytest.mark.parametrize("minutes_ago", [1, 9])
def test_when_two_offline_gates_admit_one_ticket_both_scans_are_kept_and_flagged(
    cast, festival, gate, noor, minutes_ago
):
    assert gate.upload(mutation(noor.id, minutes_ago=5)) == ["applied"]

    assert Gate(festival, "South").upload(mutation(noor.id, minutes_ago=minutes_ago)) == ["ALREADY_CHECKED_IN"]

    kept = cast.manager.get(f"{festival.url}/sync-mutations")
    assert sorted((each["status"], each["is_flagged"]) for each in kept) == [("applied", True), ("rejected", True)]
    assert gate.counts() == (1, 1, 1)


def test_the_newest_scan_decides_and_an_older_one_is_kept_as_rejected(cast, festival, gate, noor, conflicts):
    queue = [
        mutation(noor.id, minutes_ago=30),
        mutation(noor.id, "exit", minutes_ago=20),
        mutation(noor.id, minutes_ago=10),
    ]
    assert gate.upload(*queue) == ["applied"] * 3

    assert gate.upload(mutation(noor.id, "exit", minutes_ago=15)) == ["OUTDATED"]

    assert (gate.counts(), conflicts()) == ((1, 1, 1), [])
    assert len(cast.manager.get(f"{festival.url}/sync-mutations?status=rejected")) == 1


@pytest.mark.parametrize("wrong", ["2199-01-01T00:00:00Z", "9999-12-31T23:59:59-23:00", "0001-01-01T00:00:00+23:00"])
def test_a_wrong_clock_blocks_no_later_scan(gate, noor, wrong):
    assert gate.upload(mutation(noor.id, occurred_at=wrong)) == ["applied"]

    assert gate.upload(mutation(noor.id, "exit", minutes_ago=2)) == ["applied"]
    assert gate.scan(noor.secret) == 201


def test_a_slow_clock_is_corrected_by_the_time_that_it_sends(gate, noor):
    gate.upload(mutation(noor.id, minutes_ago=30))
    an_hour_slow = (now() - timedelta(hours=1)).isoformat()

    assert gate.upload(mutation(noor.id, "exit", minutes_ago=65), sent_at=an_hour_slow) == ["applied"]


def test_a_malformed_mutation_is_rejected_alone_and_kept_once(cast, gate, noor, conflicts):
    foreign = mutation(Festival(cast, "Seaside").person()["id"])
    odd = [None, "\x00", {}, mutation(noor.id, "jump"), mutation(noor.id, occurred_at=5), mutation("x")]

    results = gate.upload(*odd, foreign, mutation(noor.id))
    gate.upload(*odd, foreign)

    assert results == ["MALFORMED"] * 6 + ["UNKNOWN_PASS", "applied"]
    assert (len(conflicts()), "Noor" in str(conflicts())) == (7, False)


def test_someone_let_in_on_a_cancelled_ticket_waits_for_an_organiser(cast, festival, shop, gate, noor, conflicts):
    shop.do(noor.registration, "cancel")
    assert (gate.upload(mutation(noor.id), {}), gate.counts()) == (["NOT_APPROVED", "MALFORMED"], (0, 0, 0))
    unread, entry = (f"{festival.url}/sync-mutations/{each['id']}/resolve" for each in conflicts())

    cast.manager.post(unread, {"action": "apply"}, expect=422)
    cast.manager.post(unread)
    applied = cast.manager.post(entry, {"action": "apply"})

    assert_has(applied, {"status": "applied", "is_forced": True})
    assert (gate.counts(), conflicts()) == ((0, 1, 1), [])
    cast.manager.post(entry, {"action": "apply"}, expect=422)


def test_a_steward_may_overrule_offline_too(gate, attendee, conflicts):
    assert (gate.upload(mutation(attendee(price_cents=4500).id, force=True)), conflicts()) == (["applied"], [])


def test_undoing_ones_own_scan_leaves_the_other_gates(festival, gate, noor, conflicts):
    gate.scan(noor.secret)
    mistake = mutation(noor.id, minutes_ago=5)

    results = Gate(festival, "South").upload(
        mistake, mutation(noor.id, "undo", minutes_ago=4, undoes=mistake["idempotency_key"])
    )

    assert (results, gate.counts(), conflicts()) == (["ALREADY_CHECKED_IN", "applied"], (1, 1, 1), [])


def test_what_was_scanned_before_the_event_closed_still_counts(festival, gate, noor):
    festival.move_to("showday", "teardown", "closed")

    assert gate.upload(mutation(noor.id, minutes_ago=60)) == ["applied"]


def test_a_clock_that_is_a_little_fast_blocks_nothing_either(gate, noor):
    assert (
        gate.upload(mutation(noor.id, minutes_ago=-0.8), mutation(noor.id, "exit", minutes_ago=0.1)) == ["applied"] * 2
    )


def test_an_exit_from_before_someone_came_is_put_to_an_organiser(gate, noor, conflicts):
    gate.scan(noor.secret)

    assert gate.upload(mutation(noor.id, "exit", minutes_ago=60)) == ["OUTDATED"]
    assert column(conflicts(), "type") == ["exit"]


def test_a_return_that_is_uploaded_before_its_exit_counts_once_that_arrives(cast, festival, gate, noor, conflicts):
    gate.upload(mutation(noor.id, minutes_ago=60), mutation(noor.id, minutes_ago=10))

    Gate(festival, "Exit").upload(mutation(noor.id, "exit", minutes_ago=30))

    assert (gate.counts(), conflicts(), gate.scan(noor.secret)) == ((1, 1, 1), [], "ALREADY_CHECKED_IN")
    assert not any(column(cast.admin.get(f"{festival.url}/checkins"), "is_flagged"))


@pytest.mark.parametrize(("minutes_ago", "result"), [(0, "PASS_REVOKED"), (5, "applied")])
def test_a_pass_counts_offline_only_until_it_was_replaced(cast, festival, gate, noor, minutes_ago, result):
    [known] = gate.download()["persons"]
    cast.admin.post(f"{festival.url}/persons/{noor.id}/pass/reissue")

    assert gate.upload(mutation(noor.id, minutes_ago=minutes_ago, secret_hash=known["secret_hash"])) == [result]
