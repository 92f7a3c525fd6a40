"""Acting on many people, and merging two, in few words."""

from app.core.db import db, writing
from app.people.models import Person
from app.people.tags import report_tags
from tests.support.lists import GuestList


def act(festival, action, people=None, *, expect=200, **body):
    """On these people, else on the `filter` given."""
    picked = {"person_ids": [person["id"] for person in people]} if people else {}
    return festival.organiser.post(f"{festival.url}/persons/bulk", {"action": action, **picked, **body}, expect=expect)


def merge(festival, kept, other, *, force=False, expect=200, **choices):
    body = {"other_person_id": other["id"], "choices": choices}
    return festival.organiser.post(f"{festival.person_url(kept)}/merge?force={force}", body, expect=expect)


def crowd_list(festival, name="Backstage", *people, **settings):
    made = GuestList(festival, name, **settings)
    for person in people:
        made.add(person)
    return made.read()


def self_report(festival, person, tag):
    with writing():
        report_tags(festival.organiser.actor, db.session.get_one(Person, person["id"]), [tag["id"]], among=[tag["id"]])


def tags_held(festival, person):
    return {tag["name"]: tag["source"] for tag in festival.organiser.get(festival.person_url(person))["tags"]}
