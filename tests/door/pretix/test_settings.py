import re

from tests.support.clients import text_of
from tests.support.plans import Festival


def test_the_page_gives_a_pairing_code_for_the_chosen_door(cast, festival):
    saturday = festival.sub_event("Saturday")

    page = cast.admin.browser.post(f"{festival.page}/door/pretix/devices/new", {"name": "North", "door": saturday.id})

    assert re.search(r"URL http://localhost Token [a-z0-9]{28}", text_of(page))
    [device] = cast.admin.get(f"{festival.url}/devices")
    assert (device["name"], device["client"], device["event_id"]) == ("North", "pretixscan", saturday.id)


def test_a_device_cannot_be_added_to_another_event(cast, festival):
    festival.sub_event("Saturday")
    form = {"name": "North", "door": Festival(cast, "Other").id}

    cast.admin.browser.post(f"{festival.page}/door/pretix/devices/new", form, expect=422)


def test_ids_and_the_slug_stay_as_they_were_first_given(cast, shop):
    festival, weekend = shop.festival, shop.ticket_type()
    before = cast.admin.get(f"{festival.url}/pretix")
    festival.change(slug="renamed")

    assert cast.admin.get(f"{festival.url}/pretix") == before
    assert (before["event_slug"], before["items"][0]["muster_id"]) == (festival.slug, weekend["id"])
    assert f"Weekend {before['items'][0]['id']}" in text_of(cast.admin.browser.get(f"{festival.page}/door/pretix"))


def test_the_slug_can_change_but_not_to_that_of_another_event(cast, festival):
    other, url = Festival(cast, "Other"), f"{festival.url}/pretix"

    assert "event_slug" in cast.admin.put(url, {"event_slug": other.slug}, expect=422)["errors"]
    assert "event_slug" in cast.admin.put(url, {"event_slug": "Not a slug"}, expect=422)["errors"]
    cast.admin.browser.post(f"{festival.page}/door/pretix/slug", {"event_slug": "later"})

    assert cast.admin.get(url)["event_slug"] == "later"
    assert cast.admin.get(f"{Festival(cast, 'Later').url}/pretix")["event_slug"] == "later-2"
