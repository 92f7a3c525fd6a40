import pytest
from sqlalchemy import text

from app.core.db import db, writing
from app.search.reindexing import rebuild_search_text
from tests.support.plans import Festival, column
from tests.support.shop import Shop


def hits(reader, festival, words, **more):
    return reader.get(f"{festival.org_url}/search", query_string={"q": words, **more})


def titles(reader, festival, words, **more):
    return column(hits(reader, festival, words, **more), "title")


def test_one_search_finds_events_people_and_shifts_with_their_pages(cast):
    festival = Festival(cast, "Zoë Fest")
    person, shift = festival.person("Zoë Müller", email="z@example.org"), festival.shift(title="ZOE's bar")

    found = hits(cast.member, festival, "zoe")

    assert [(hit["type"], hit["id"]) for hit in found] == [
        ("event", festival.id),
        ("person", person["id"]),
        ("shift", shift["id"]),
    ]
    assert found[1]["subtitle"] == "Volunteer · Zoë Fest · z@example.org"
    for hit in found:
        cast.member.browser.get(hit["url"])


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("MÜLLER zoe", ["Zoë Müller"]),
        ("06-1234 5678", ["Zoë Müller"]),
        ("cafe tapper", ["Tapper"]),
        ("24/7", ["Desk 24/7"]),
        ("%", []),
        ("_", []),
        ("  ", []),
    ],
)
def test_words_count_in_any_order_and_as_text(cast, festival, words, expected):
    festival.person("Zoë Müller", email=None, phone="06 12345678")
    festival.shift(location_id=festival.location("Café")["id"]), festival.shift(title="Desk 24/7")

    assert titles(cast.admin, festival, words) == expected


def test_it_is_current_after_every_change(cast, festival):
    noor, shift = festival.person(), festival.shift()

    cast.admin.put(festival.person_url(noor), {"last_name": "Omega"})
    cast.admin.put(f"{festival.url}/sections/{festival.bar['id']}", {"name": "Omega bar"})
    festival.change(name="Omega")
    assert titles(cast.admin, festival, "omega") == ["Omega", "Noor Omega", "Tapper"]
    assert titles(cast.admin, festival, "jansen") == []

    cast.admin.delete(festival.shift_url(shift))
    assert titles(cast.admin, festival, "omega") == ["Omega", "Noor Omega"]
    cast.admin.delete(f"{festival.url}?confirmed_name=Omega")
    assert titles(cast.admin, festival, "omega") == []


def test_each_role_finds_only_its_own_part(cast, festival):
    seaside = Festival(cast, "Seaside X")
    theirs = Festival(cast, "Theirs X", organiser=cast.outsider, organisation=cast.other_organisation)
    festival.change(name="Riverside X")
    for event in (festival, seaside, theirs):
        event.person(f"Xander {event.slug}", email="secret@example.org"), event.shift(title=f"Xylophone {event.slug}")
    festival.shift(title="Xylophone gate", section=festival.section("Gate"))

    def granted(name, role, **part):
        account = cast.account(name).join(cast.organisation, role)
        cast.admin.post(f"{festival.org_url}/members/{account.id}/grants", {"role": role, **part})
        return account

    lead = granted("Lea Lead", "section_lead", section_id=festival.bar["id"])
    door = granted("Dora Door", "door_staff", event_id=festival.id)

    assert titles(lead, festival, "x") == ["Riverside X", "Xylophone riverside"]
    [person] = hits(door, festival, "xander")
    assert (person["title"], person["subtitle"]) == ("Xander riverside", "Volunteer · Riverside X")
    door.browser.get(person["url"])
    assert titles(door, festival, "secret") == titles(door, festival, "xylo") == []
    assert titles(cast.admin, festival, "theirs") == []


def test_the_event_at_hand_comes_first_and_then_names_that_start_with_the_words(cast, festival):
    seaside = Festival(cast, "Seaside", start_date="2038-07-01", end_date="2038-07-02")
    festival.person("Anna Jans"), festival.person("Jan Zwart"), seaside.person("Jan Bos")

    assert titles(cast.admin, festival, "jan") == ["Jan Bos", "Jan Zwart", "Anna Jans"]
    assert titles(cast.admin, festival, "jan", event_id=festival.id, limit=2) == ["Jan Zwart", "Anna Jans"]


def test_reindexing_catches_up_with_rows_that_were_changed_by_hand(cast, festival):
    festival.person(), festival.shift()
    with writing():
        db.session.execute(text("UPDATE persons SET last_name = 'Ömega'"))
        db.session.execute(text("UPDATE shifts SET title = 'Omega'"))
    assert titles(cast.admin, festival, "omega") == []

    assert (rebuild_search_text(), rebuild_search_text()) == (2, 0)

    assert titles(cast.admin, festival, "omega") == ["Noor Ömega", "Omega"]


def test_attendees_are_found_by_name_and_by_code_and_lead_to_their_registration(cast, festival):
    shop = Shop(festival.open_registration())
    weekend = shop.ticket_type()
    order, mistake = shop.buy(weekend, companions=["Zoë"]), shop.buy(weekend, "Zoe Mistake")
    cast.admin.delete(f"{shop.url}/{mistake['id']}")
    door = cast.account("Dora Door").join(festival.organisation, "door_staff")
    cast.admin.post(f"{festival.org_url}/members/{door.id}/grants", {"role": "door_staff", "event_id": festival.id})

    [hit] = hits(cast.member, festival, "zoe")

    assert (hit["type"], hit["title"]) == ("attendee", "Zoë")
    assert hit["url"] == f"http://localhost{festival.page}/attendees/{order['id']}"
    assert titles(cast.member, festival, order["code"].lower()) == ["Noor Jansen", "Zoë"]
    assert titles(door, festival, order["code"]) == []
