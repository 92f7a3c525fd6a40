"""What the load starts from: an event that is open, with a crew, and ways to sign in."""

from flask import Flask

from app.accounts.logins import open_login
from app.core.actor import Actor
from app.core.db import writing
from app.door.pretix.catalogue import list_number
from app.events.models import EventStatus
from app.people.models import PersonStatus
from benchmarks.founding import add_crew, found_festival, session_cookie

CREW = 40


class Festival:
    def __init__(self, app: Flask) -> None:
        self.addresses = [f"crew{number}@example.org" for number in range(CREW)]
        with app.app_context(), writing():
            host, event, token = found_festival()
            event.status = EventStatus.REGISTRATION_OPEN
            self.crew_ids = [person.id for person in add_crew(event, self.addresses, PersonStatus.APPROVED)]
            login, door, organiser = open_login(Actor(), host), list_number(event), event.organisation.slug
        self.organisation = f"/api/v1/organisations/{event.organisation_id}"
        self.event = f"{self.organisation}/events/{event.id}"
        self.orders = f"/api/v1/public/events/{event.slug}/registrations"
        self.redeem, self.checkin_list = f"/api/v1/organizers/{organiser}/checkinrpc/redeem/", door
        self.dashboard, self.public_page = f"/o/{organiser}/events/{event.id}", f"/events/{organiser}"
        self.as_program = {"Authorization": f"Bearer {token}"}
        self.as_pretix_client = {"Authorization": f"Token {token}"}
        self.as_browser = {"Cookie": session_cookie(app, login)}
