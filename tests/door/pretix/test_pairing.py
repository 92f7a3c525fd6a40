from tests.support.plans import Festival
from tests.support.pretix_scan import REVOKED, PretixScan, Script


def test_a_pairing_token_works_once_and_only_for_its_own_app(cast, festival, scanner):
    ours = cast.admin.post(f"{festival.url}/devices", {"name": "South"})

    for token in (scanner.device["pairing_token"], ours["pairing_token"], "nonsense", None):
        [message] = scanner.call("/api/v1/device/initialize", {"token": token}, expect=400)["token"]
        assert isinstance(message, str)


def test_only_a_revoked_token_gets_the_text_that_erases_the_app(cast, festival, scanner):
    assert scanner.call("orders/", expect=401, Authorization="Device nonsense") == {"detail": "Invalid token."}

    cast.admin.delete(f"{festival.url}/devices/{scanner.device['id']}")

    for path in ("/api/v1/device/info", f"{scanner.org}/events/", "orders/"):
        assert scanner.call(path, expect=401, **{"Accept-Language": "nl"}) == REVOKED


def test_a_device_replaces_its_token_and_gives_it_up(scanner):
    token = scanner.call("/api/v1/device/roll", {})["api_token"]
    scanner.call("/api/v1/version", expect=401)
    scanner.headers = {"Authorization": f"Device {token}"}
    assert scanner.call("/api/v1/version") == {"pretix": "2025.1.0", "pretix_numeric": 20250010005000}

    scanner.call("/api/v1/device/revoke", {})

    assert scanner.call("/api/v1/version", expect=401) == REVOKED


def test_contact_and_sync_are_stamped(cast, festival, scanner, later):
    [before] = cast.admin.get(f"{festival.url}/devices")
    later(minutes=20)
    scanner.sync()

    [after] = cast.admin.get(f"{festival.url}/devices")
    assert before["last_synced_at"] is None
    assert min(after["last_synced_at"], after["last_seen_at"]) > before["last_seen_at"]


def test_a_device_sees_only_its_own_door(cast, shop, noor):
    festival, other = shop.festival, Festival(cast, "Other")
    saturday = PretixScan(festival.sub_event("Saturday"))
    saturday.sync()

    assert (saturday.pick_event(), list(saturday.lists)) == ([festival.slug], [saturday.list_id])
    for foreign in (Script(festival), Script(other)):
        body = {"secret": noor.secret, "lists": [foreign.list_id]}
        assert list(saturday.call(f"{saturday.org}/checkinrpc/redeem/", body, expect=400)) == ["lists"]
        saturday.call(f"{saturday.org}/checkinrpc/search/?list={foreign.list_id}", expect=403)
        saturday.call(f"{foreign.event}/checkinlists/{foreign.list_id}/status/", expect=404)
        saturday.call(f"{foreign.event}/checkinlists/{foreign.list_id}/positions/{noor.secret}/redeem/", {}, expect=404)
    saturday.call(f"{saturday.org}/events/{other.slug}/orders/", expect=404)
    assert Script(festival).scan(noor.secret) == "ok"
    saturday.sync()
    assert saturday.holding(noor.secret)[1]["checkins"] == []


def test_a_device_finds_its_event_at_any_date_and_a_script_filters(cast, scanner, script):
    Festival(cast, "Undated", start_date=None, end_date=None)
    later = f"{script.org}/events/?ends_after=2040-01-01T00:00:00+01:00"

    assert [each["slug"] for each in scanner.all(later)] == ["riverside"]
    assert [each["slug"] for each in script.all(later)] == ["undated"]


def test_new_slugs_lose_no_queued_scan(cast, festival, scanner, noor):
    scanner.sync()
    scanner.scan_offline(noor.secret)
    cast.admin.put(f"{festival.url}/pretix", {"event_slug": "renamed"})
    cast.admin.put(festival.org_url, {"slug": "renamed-too"})

    assert (scanner.upload(), scanner.pick_event()) == ([201], ["renamed"])


def test_when_its_event_is_deleted_a_device_empties_its_queue_and_is_then_erased(cast, festival, scanner, noor):
    scanner.sync()
    scanner.scan_offline(noor.secret), scanner.scan_offline("junk")
    cast.admin.delete(f"{festival.url}?confirmed_name=Riverside")

    assert scanner.upload() == [404, 404]
    assert scanner.call("orders/", expect=401) == REVOKED
