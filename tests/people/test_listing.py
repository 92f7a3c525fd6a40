import pytest
from sqlalchemy import select, text

from app.core.db import db
from app.people.models import Person
from app.people.tags import holds_tag
from tests.support.plans import SATURDAY, column


def names(festival, **filters):
    return column(festival.persons(**filters), "first_name")


def test_people_are_found_by_company(cast, festival):
    company = cast.admin.post(f"{festival.org_url}/companies", {"name": "Stagehands"})
    festival.person("Ann", company_id=company["id"]), festival.person("Bob")

    assert names(festival, company_id=company["id"]) == ["Ann"]


def test_people_are_found_by_their_account_and_by_a_match_that_waits(cast, festival):
    festival.volunteer("Sam de Wit"), festival.person("Bob")
    double = festival.person("Mia Member", email=cast.member.email)

    assert (names(festival, has_account=True), names(festival, has_account=False)) == (["Sam"], ["Bob", "Mia"])
    assert (names(festival, has_match=True), names(festival, has_match=False)) == (["Mia"], ["Bob", "Sam"])
    cast.admin.post(f"{festival.org_url}/identity-matches/{double['pending_identity_match']['match_id']}/dismiss")
    assert names(festival, has_match=True) == []


def test_several_tags_are_given_with_commas_or_as_a_pages_checkboxes(festival):
    aid, bar = festival.tag("First aid")["id"], festival.tag("Bar")["id"]
    festival.person("Ann", tag_ids=[aid, bar]), festival.person("Bob", tag_ids=[aid])

    assert names(festival, tags=f"{aid},{bar}") == ["Ann"]
    assert names(festival, **{f"tags[{aid}]": "on", f"tags[{bar}]": "on"}) == ["Ann"]
    assert names(festival, **{f"tags[{aid}]": "on"}) == ["Ann", "Bob"]


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("name", "Ann Émile Zoë"),
        ("-name", "Zoë Émile Ann"),
        ("oldest", "Zoë Ann Émile"),
        ("newest", "Émile Ann Zoë"),
        ("status", "Émile Ann Zoë"),
        ("crowd_type", "Zoë Ann Émile"),
        ("company", "Émile Zoë Ann"),
        ("-hours", "Zoë Ann Émile"),
        ("hours", "Émile Ann Zoë"),
    ],
)
def test_the_list_is_sorted_as_asked_and_then_by_name(cast, festival, sort, expected):
    first, last = (cast.admin.post(f"{festival.org_url}/companies", {"name": name})["id"] for name in ("audio", "Bar"))
    zoe = festival.person("Zoë", email=None, crowd_type_id=festival.crowd_types["CREW"], company_id=last)
    ann = festival.person("Ann")
    festival.person("Émile", email=None, status="pending", company_id=first)
    festival.assign(zoe, festival.shift("22:00-04:00"))
    festival.assign(ann, festival.shift("10:00-11:00")), festival.assign(ann, festival.shift("12:00-13:00"))
    festival.decide(festival.assign(ann, festival.shift("08:00-20:00", SATURDAY)), "cancel")

    assert names(festival, sort=sort) == expected.split()


def test_sqlite_finds_a_persons_tag_among_their_own_and_not_among_all_who_hold_it(app):
    if db.engine.name != "sqlite":
        pytest.skip("PostgreSQL plans by its statistics.")
    query = select(Person.id).where(holds_tag("any")).compile(db.engine, compile_kwargs={"literal_binds": True})

    plan = " ".join(step.detail for step in db.session.execute(text(f"EXPLAIN QUERY PLAN {query}")))

    assert "ix_tag_assignments_person_id" in plan
    assert "ix_tag_assignments_person_tag_id" not in plan
