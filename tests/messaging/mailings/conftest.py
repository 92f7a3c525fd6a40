import pytest
import time_machine

from app.core.clock import now
from app.core.db import db, writing
from app.mail.models import OptOut, Topic


class Desk:
    """Writes to a festival's crew through the API. Without an audience, to all of them."""

    def __init__(self, festival, sender):
        self.festival, self.sender, self.url = festival, sender, f"{festival.url}/mailings"

    def by(self, sender):
        return Desk(self.festival, sender)

    def write(self, audience=None, *, path="", expect=None, **fields):
        words = {"subject": "Briefing", "body_text": "Hello {first_name},\n\nSee you at {event_name}."}
        body = {"audience": {"filter": {}} if audience is None else audience, **words, **fields}
        return self.sender.post(self.url + path, body, expect=expect)

    def preview(self, audience=None, **fields):
        return self.write(audience, path="/preview", **fields)

    def reread(self, mailing, **options):
        return self.sender.get(f"{self.url}/{mailing['id']}", **options)

    def counts(self, mailing):
        return {name: count for name, count in self.reread(mailing)["progress"].items() if count}

    def cancel(self, mailing, **options):
        return self.sender.post(f"{self.url}/{mailing['id']}/cancel", **options)

    def crew(self, count):
        return [self.festival.person(f"Crew{number}") for number in range(count)]

    def opt_out(self, person):
        owner = {"organisation_id": self.festival.organisation["id"], "email": person["email"]}
        with writing():
            db.session.add(OptOut(topic=Topic.ANNOUNCEMENTS, **owner))


@pytest.fixture
def desk(festival):
    return Desk(festival, festival.organiser)


@pytest.fixture
def lead(cast, festival):
    account = cast.account("Lee Lead").join(festival.organisation, "section_lead")
    grant = {"role": "section_lead", "section_id": festival.bar["id"]}
    cast.admin.post(f"{festival.org_url}/members/{account.id}/grants", grant)
    return account


@pytest.fixture
def clock():
    with time_machine.travel(now()) as traveller:
        yield traveller
