from datetime import timedelta

import pytest

from app.core.clock import now
from tests.support.clients import at_once
from tests.support.gates import secret_of
from tests.support.plans import Festival, column
from tests.support.pretix_scan import PretixScan, Script


def scans(festival, **filters):
    return festival.organiser.get(f"{festival.url}/checkins", query_string=filters)


def test_a_ticket_admits_once_until_it_is_scanned_out(scanner, gate, noor):
    assert scanner.scan(noor.secret) == "ok"
    again = scanner.redeem(noor.secret)

    assert (again["reason"], column(again["position"]["checkins"], "list")) == ("already_redeemed", [scanner.list_id])
    assert gate.scan(noor.secret) == "ALREADY_CHECKED_IN"
    assert [scanner.scan(noor.secret, type="exit"), scanner.scan(noor.secret)] == ["ok", "ok"]


def test_simultaneous_first_scans_admit_one(festival, noor):
    scanners = [PretixScan(festival, f"Gate {number}") for number in range(8)]

    verdicts = at_once([lambda each=each: each.scan(noor.secret) for each in scanners])

    assert sorted(verdicts) == ["already_redeemed"] * 7 + ["ok"]


def test_admitting_an_unpaid_ticket_anyway_overrules_nothing_else(attendee, scanner):
    unpaid, unapproved = attendee("Una", 4500), attendee("App", 4500, requires_approval=True)
    asked = scanner.redeem(unpaid.secret, nonce="same")

    assert (asked["reason"], asked["position"]["order__status"], asked["list"]["include_pending"]) == (
        "unpaid",
        "n",
        True,
    )
    assert scanner.scan(unpaid.secret, nonce="same", ignore_unpaid=True) == "ok"
    assert scanner.scan(unpaid.secret, ignore_unpaid=True) == "already_redeemed"
    assert scanner.scan(unapproved.secret, ignore_unpaid=True) == "unapproved"


@pytest.mark.parametrize("text", ["https://example.org//a/?b#c", "/", " ", "a\nb", "\x00", "1", "é" * 3000])
def test_any_text_is_an_unknown_ticket_on_both_routes(scanner, noor, text):
    scanner.sync()
    escaped = "".join(f"%{byte:02X}" for byte in text.encode())
    upload = {"force": True, "datetime": now().isoformat()}

    assert scanner.scan(text) == "invalid"
    assert scanner.call(f"checkinlists/{scanner.list_id}/positions/{escaped}/redeem/", upload, expect=404)["reason"]


def test_a_scan_that_timed_out_and_is_uploaded_is_stored_once(festival, scanner, noor):
    scanner.sync()
    assert [scanner.scan(noor.secret, nonce="n1"), scanner.scan(noor.secret, nonce="n1")] == ["ok", "ok"]
    scanner.scan_offline(noor.secret, nonce="n1")

    assert scanner.upload() == [201]
    assert column(scans(festival), "status") == ["applied"]


def test_two_offline_gates_that_admit_one_ticket_are_a_conflict(cast, festival, noor, later):
    north, south = PretixScan(festival), PretixScan(festival, "South")
    north.sync(), south.sync()
    assert [north.scan_offline(noor.secret), south.scan_offline(noor.secret)] == ["ok", "ok"]
    north.sync()
    later(minutes=1)
    north.sync()

    assert south.upload() == [201]
    north.sync()
    assert len(north.holding(noor.secret)[1]["checkins"]) == 2
    [conflict] = scans(festival, needs_review="true")
    assert (conflict["reason"], conflict["device_id"]) == ("ALREADY_CHECKED_IN", south.device["id"])

    later(minutes=1)
    north.sync()
    cast.admin.post(f"{festival.url}/sync-mutations/{conflict['id']}/resolve")
    north.sync()
    assert len(north.holding(noor.secret)[1]["checkins"]) == 1


def test_whoever_got_in_offline_is_stored_whatever_happened_since(cast, shop, attendee, scanner):
    people = cancelled, reissued, deleted, _fine = [attendee(name) for name in ("Cas", "Rae", "Del", "Fin")]
    scanner.sync()
    earlier = (now() - timedelta(hours=1)).replace(microsecond=0)
    for each in people:
        scanner.scan_offline(each.secret, at=earlier)
    shop.do(cancelled.registration, "cancel")
    cast.admin.post(f"{shop.festival.url}/persons/{reissued.id}/pass/reissue")
    cast.admin.delete(f"{shop.url}/{deleted.registration['id']}")

    assert scanner.upload() == [201] * 4
    stored = scans(shop.festival)
    assert sorted(column(stored, "status")) == ["applied", "rejected", "rejected", "rejected"]
    assert set(column(stored, "occurred_at")) == {earlier.isoformat()}


def test_a_clock_in_the_future_blocks_no_later_scan(scanner, noor):
    scanner.sync()
    scanner.scan_offline(noor.secret, at=now() + timedelta(days=400))
    scanner.upload()
    scanner.scan(noor.secret, type="exit")
    scanner.sync()

    assert scanner.verdict(noor.secret) == "ok"


def test_a_failed_scan_is_stored_once_and_blocks_nothing(festival, scanner, attendee, shop):
    una = attendee("Una", 4500)
    scanner.sync()
    for _ in range(2):
        scanner.scan_offline(una.secret, nonce="n1")
    odd = {"raw_barcode": "binary:AAE=", "error_reason": "exchange"}
    for _ in range(2):
        scanner.call(f"checkinlists/{scanner.list_id}/failed_checkins/", odd, expect=201, **{"X-Idempotency-Key": "k"})

    assert scanner.upload() == [201, 201]
    refused = {(each["reason"], each["person_id"]) for each in scans(festival, status="refused")}
    assert (refused, len(scans(festival))) == ({("UNPAID", una.id), ("MALFORMED", None)}, 2)
    shop.pay(una.registration, "manual", {"method": "cash"})
    assert len(scanner.redeem(una.secret, nonce="n1")["position"]["checkins"]) == 1


def test_no_answer_blocks_the_queue(cast, festival, scanner, noor):
    path = f"checkinlists/{scanner.list_id}/positions/{noor.secret}/redeem/"
    assert list(scanner.call(path, {"force": True, "datetime": "noon"}, expect=400)) == ["datetime"]
    assert "detail" in scanner.call("checkinlists/999999/failed_checkins/", {}, expect=404)
    assert "detail" in scanner.call("orderpositions/1/printlog/", {}, expect=404)

    cast.host.put(f"/admin/organisations/{festival.organisation['id']}", {"billing_status": "suspended"})

    assert "detail" in scanner.call(path, {"force": True, "datetime": now().isoformat()}, expect=400)


def test_an_older_client_hears_unpaid_for_cancelled(shop, scanner, noor):
    shop.do(noor.registration, "cancel")
    path = f"checkinlists/{scanner.list_id}/positions/{noor.secret}/redeem/"

    assert scanner.call(path, {}, expect=400)["reason"] == "unpaid"
    assert scanner.call(path, {"canceled_supported": True}, expect=400)["reason"] == "canceled"


def test_of_several_lists_the_one_of_the_pass_is_used(cast, festival, script):
    other = Festival(cast, "Other").open_registration()
    secret, lists = secret_of(other, other.person("Sam")["id"]), [script.list_id, Script(other).list_id]

    assert script.scan(secret) == "invalid"
    assert script.redeem(secret, lists=lists)["list"]["event"] == "other"
    same_event = {"secret": secret, "lists": [script.list_id, Script(festival.sub_event("Saturday")).list_id]}
    assert list(script.call(f"{script.org}/checkinrpc/redeem/", same_event, expect=400)) == ["lists"]
    assert script.call(f"{script.org}/checkinrpc/search/?list={lists[0]}&list={lists[1]}&search=sam")["count"] == 1


def test_a_device_searches_by_name_code_or_pass_and_never_by_address(scanner, script, attendee):
    emile = attendee("Emile Zolà", 4500)
    attendee("Noor Jansen")

    for text in ("zola EMI", emile.registration["code"][:7].lower(), emile.secret):
        assert scanner.search(text) == ["Emile Zolà"]
    assert (scanner.search("noor@example"), scanner.search("example"), scanner.search("%")) == ([], [], [])
    assert script.search("noor@example") == ["Noor Jansen"]


def test_the_status_counts_by_item(shop, scanner, attendee):
    noor, _unpaid, cancelled = attendee(), attendee("Una", 4500), attendee("Cas")
    shop.do(cancelled.registration, "cancel")
    sam = secret_of(shop.festival, shop.festival.person("Sam")["id"])
    scanner.scan(noor.secret), scanner.scan(sam), scanner.scan(sam), scanner.scan(sam, type="exit")

    status = scanner.status()

    assert [status[f"{name}_count"] for name in ("position", "checkin", "inside")] == [3, 2, 1]
    assert [(each["position_count"], each["checkin_count"]) for each in status["items"]] == [(1, 1), (1, 0), (1, 1)]


def test_an_answer_at_check_in_is_ignored(scanner, noor):
    file_id = scanner.call("/api/v1/upload", {}, expect=201)["id"]

    reply = scanner.redeem(noor.secret, answers={"1": file_id}, questions_supported=True)

    assert (reply["status"], reply["position"]["answers"]) == ("ok", [])
