"""Building an event through the API, in few words. Everything returned is the API's own JSON."""

from datetime import date, datetime
from functools import cached_property
from zoneinfo import ZoneInfo

from app.audit.models import Activity
from app.core.db import db, writing
from app.people.models import Person

# Far enough ahead to stay in the future. 10 July 2037 is a Friday.
FRIDAY, SATURDAY, SUNDAY = "2037-07-10", "2037-07-11", "2037-07-12"
ZONE = ZoneInfo("Europe/Amsterdam")


class Festival:
    """An event in Europe/Amsterdam. `url` is its API path, `page` its organiser page, `portal` its portal path."""

    def __init__(self, cast, name="Riverside", *, organiser=None, organisation=None, **fields):
        self.cast = cast
        self.organiser = organiser or cast.admin
        self.organisation = organisation or cast.organisation
        self.org_url = f"/organisations/{self.organisation['id']}"
        body = {"name": name, "start_date": FRIDAY, "end_date": SUNDAY, **fields}
        self._stand_for(self.organiser.post(f"{self.org_url}/events", body))

    @classmethod
    def existing(cls, beside, event):
        festival = cls.__new__(cls)
        vars(festival).update({name: vars(beside)[name] for name in ("cast", "organiser", "organisation", "org_url")})
        festival._stand_for(event)
        return festival

    def _stand_for(self, event):
        self.event = event
        self.id, self.slug = self.event["id"], self.event["slug"]
        self.url = f"{self.org_url}/events/{self.id}"
        self.page = f"/o/{self.organisation['slug']}/events/{self.id}"
        self.portal = f"/portal/events/{self.id}"

    def sub_event(self, name, **fields):
        options = {"organiser": self.organiser, "organisation": self.organisation}
        return Festival(self.cast, name, parent_event_id=self.id, **options, **fields)

    def change(self, **fields):
        return self.organiser.put(self.url, fields)

    def move_to(self, *statuses):
        for status in statuses:
            self.organiser.post(f"{self.url}/transition", {"status": status})
        return self

    def open_registration(self):
        if not self.organiser.get(f"{self.url}/time-slots?include_children=true"):
            self.shift()
        return self.move_to("published", "registration_open")

    @cached_property
    def crowd_types(self):
        return {each["system_type"]: each["id"] for each in self.organiser.get(f"{self.org_url}/crowd-types")}

    @cached_property
    def bar(self):
        """The section that shifts go into by default. Its claims wait for approval."""
        return self.section("Bar")

    def section(self, name, **fields):
        return self.organiser.post(f"{self.url}/sections", {"name": name, **fields})

    def location(self, name, **fields):
        return self.organiser.post(f"{self.url}/locations", {"name": name, **fields})

    def tag(self, name, **fields):
        return self.organiser.post(f"{self.org_url}/person-tags", {"name": name, **fields})

    def slot(self, times="18:00-23:00", day=FRIDAY, **fields):
        start, end = times.split("-")
        name = f"{date.fromisoformat(day):%A} {times}"
        body = {"name": name, "date": day, "start_time": start, "end_time": end, **fields}
        return self.organiser.post(f"{self.url}/time-slots", body)

    def shift(self, times="18:00-23:00", day=FRIDAY, *, places=2, section=None, slot=None, **fields):
        """A shift in a slot of its own, unless one is given."""
        section, slot = section or self.bar, slot or self.slot(times, day)
        body = {"title": "Tapper", "time_slot_id": slot["id"], "slots_total": places, **fields}
        return self.organiser.post(f"{self.org_url}/events/{section['event_id']}/sections/{section['id']}/shifts", body)

    def shift_url(self, shift):
        return f"{self.org_url}/events/{shift['event_id']}/sections/{shift['section_id']}/shifts/{shift['id']}"

    def person(self, name="Noor Jansen", **fields):
        """An approved volunteer without an account."""
        first_name, _, last_name = name.partition(" ")
        body = {
            "first_name": first_name,
            "last_name": last_name,
            "email": f"{first_name.lower()}@example.org",
            "crowd_type_id": self.crowd_types["VOLUNTEER"],
            "status": "approved",
        }
        return self.organiser.post(f"{self.url}/persons", body | fields)

    def volunteer(self, name="Sam de Wit", **fields):
        """An account, linked to an approved volunteer that is its `person`."""
        account = self.cast.account(name)
        account.person = self.person(name, **fields)
        with writing():
            db.session.get_one(Person, account.person["id"]).user_id = account.id
        return account

    def assign(self, person, shift, **options):
        return self.organiser.post(f"{self.shift_url(shift)}/assign", {"person_id": person["id"]}, **options)

    def claim(self, person, shift, **options):
        return self.organiser.post(f"{self.shift_url(shift)}/claim", {"person_id": person["id"]}, **options)

    def assignments(self, **filters):
        return self.organiser.get(f"{self.url}/shift-assignments", query_string=filters)

    def shifts(self, **filters):
        return self.organiser.get(f"{self.url}/shifts", query_string={"per_page": 200, **filters})

    def stats(self):
        return self.organiser.get(f"{self.url}/stats")

    def person_url(self, person):
        return f"{self.url}/persons/{person['id']}"

    def reread(self, shift):
        return self.organiser.get(self.shift_url(shift))

    def edit(self, shift, *, force=False, expect=200, **fields):
        return self.organiser.put(self.shift_url(shift), fields, query_string={"force": force}, expect=expect)

    def decide(self, assignment, verb, body=None, **options):
        """Approve, reject or cancel."""
        return self.organiser.post(f"{self.url}/shift-assignments/{assignment['id']}/{verb}", body, **options)

    def roster(self, shift, field="status"):
        """One field of a shift's assignments, by first name."""
        return {each["person"]["first_name"]: each[field] for each in self.assignments(shift_id=shift["id"])}

    def offer(self, person, *slots, **options):
        body = {"availabilities": [{"time_slot_id": slot["id"]} for slot in slots]}
        return self.organiser.post(f"{self.person_url(person)}/availabilities/sync", body, **options)

    def prefer(self, person, *sections, **options):
        ranked = [{"festival_section_id": each["id"], "priority": rank} for rank, each in enumerate(sections, 1)]
        return self.organiser.put(f"{self.person_url(person)}/section-preferences", {"preferences": ranked}, **options)

    def sign_up(self, sender=None, *, expect=201, **answers):
        body = {"first_name": "Noor", "last_name": "Jansen", "email": "noor@example.org", **answers}
        return (sender or self.cast.stranger).post(f"/events/{self.id}/volunteer-register", body, expect=expect)

    def persons(self, **filters):
        return self.organiser.get(f"{self.url}/persons", query_string=filters)


def column(rows, field):
    return [row[field] for row in rows]


def hours_of(shift):
    """Like "10 Jul 18:00-23:00", on the festival's clock."""
    starts, ends = (datetime.fromisoformat(shift[key]).astimezone(ZONE) for key in ("starts_at", "ends_at"))
    return f"{starts.day} {starts:%b %H:%M}-{ends:%H:%M}"


def part_of(reply, expected):
    """The reply without the keys that `expected` lacks, at any depth: the contract allows extra fields."""
    if isinstance(expected, dict) and isinstance(reply, dict):
        return {key: part_of(reply[key], value) for key, value in expected.items() if key in reply}
    if isinstance(expected, list) and isinstance(reply, list) and len(reply) == len(expected):
        return [part_of(*pair) for pair in zip(reply, expected, strict=True)]
    return reply


def assert_has(reply, expected):
    __tracebackhide__ = True
    assert (found := part_of(reply, expected)) == expected, f"\n   found: {found}\nexpected: {expected}"


def logged(event):
    """The properties of each entry of this kind in the activity log."""
    return [entry.properties for entry in db.session.query(Activity).filter_by(event=event).order_by(Activity.id)]
