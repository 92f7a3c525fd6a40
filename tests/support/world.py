"""One of everything that a URL can name, so that the sweeps can visit any route.

A new URL variable needs a value in `World.ids`, and a new list needs rows in `World.grow`. Each module in rows/ adds
those of one area: its `grow(world, name)` makes one more of everything, and returns the rows by URL variable.
"""

import re
from dataclasses import replace
from importlib import import_module
from io import BytesIO
from itertools import count
from pathlib import Path
from pkgutil import iter_modules

from app.accounts.devices import trust
from app.accounts.logins import open_login
from app.api.pretix.door import is_for_pretix
from app.core.db import db, writing
from app.edge.gate import Access
from app.edge.lookups import variables_of
from app.jobs.models import Job, JobStatus
from tests.support.clients import Api
from tests.support.plans import FRIDAY, Festival
from tests.support.pretix_scan import PretixScan, Script

PNG = b"\x89PNG\r\n\x1a\n" + bytes(32)
# Every name carries this, so that a page which fails to escape one shows it.
MARKUP = "<b>&"


def routes_of(app):
    return [view.route for endpoint, view in sorted(app.view_functions.items()) if endpoint != "static"]


def is_for_the_platform(route):
    return route.access in (Access.SUPER_ADMIN, Access.PLATFORM_ROLE)


class World:
    def __init__(self, cast, mailbox):
        self.cast, self.mailbox, self.numbers = cast, mailbox, count(1)
        self.festival = festival = Festival(cast, f"Riverside {MARKUP}", event_type="festival", color="#ffcc00")
        festival.bar = festival.section(f"Bar {MARKUP}", contact_name=MARKUP, registration_description=MARKUP)
        self.volunteer = festival.volunteer(f"Sam {MARKUP}", notes=MARKUP, motivation=MARKUP)
        self.shift = festival.shift("06:00-07:00", places=100, title=MARKUP, description=MARKUP, report_time="05:45")
        festival.open_registration()
        self.assignment = festival.claim(self.volunteer.person, self.shift)
        self.first = self.grow()
        again = {"first_name": MARKUP, "email": self.volunteer.email, "motivation": MARKUP}
        self.update = cast.stranger.post(f"/events/{festival.id}/volunteer-register", again)
        self.logo = cast.admin.put(f"{festival.url}/logo", data={"file": (BytesIO(PNG), "logo.png")})["logo_url"]
        sheet = f"section,date,start,end,places,{MARKUP}\n{MARKUP},{FRIDAY},9:00,10:00,2\nBar,{MARKUP},9:00,10:00,2"
        upload = {"file": (BytesIO(sheet.encode()), MARKUP)}
        self.scanner = PretixScan(festival)
        # pretix's API knows no users, so there these two act through a key of their role.
        cast.admin.pretix_headers = Script(festival, "org_admin").headers
        cast.outsider.pretix_headers = Script(
            Festival(cast, "Elsewhere", organiser=cast.outsider, organisation=cast.other_organisation), "org_admin"
        ).headers
        self.preview = cast.admin.browser.post(f"{festival.page}/shifts/import", upload).request.path

    def grow(self):
        """Add one more row to every list, each with relations of its own."""
        festival, admin, number = self.festival, self.cast.admin, next(self.numbers)
        name = f"Number{number} {MARKUP}"
        rows = {
            "member": self.cast.account(name).join(festival.organisation, "org_member"),
            "invitation": admin.post(
                f"{festival.org_url}/invite", {"email": f"i{number}@example.org", "role": "org_member"}
            ),
            "crowd_type": admin.post(f"{festival.org_url}/crowd-types", {"name": name, "system_type": "VOLUNTEER"}),
            "company": admin.post(f"{festival.org_url}/companies", {"name": name}),
            "person_tag": festival.tag(name, category=name),
            "location": festival.location(name, address=name),
            "time_slot": festival.slot(f"{10 + number}:00-{10 + number}:30", FRIDAY, name=name),
        }
        self.cast.host.post("/organisations", {"name": name})
        rows["api_key"] = admin.post(f"{festival.org_url}/api-keys", {"name": name, "role": "org_member"})
        Api(self.cast.app, rows["api_key"]["token"]).get(festival.org_url)
        grant = {"role": "section_lead", "section_id": festival.section(f"Led {name}")["id"]}
        rows["grant"] = admin.post(f"{festival.org_url}/members/{rows['member'].id}/grants", grant)
        with writing():
            browser = replace(admin.actor, user_agent=name)
            open_login(browser, admin.user)
            trust(browser, admin.user, name, name)
            db.session.add(failed := Job(name=name, status=JobStatus.FAILED, error=name))
        rows |= {"job": {"id": failed.id}, "login": admin.get("/me/sessions")[0]}
        rows["trusted_device"] = admin.get("/auth/trusted-devices")[0]
        Festival(self.cast, f"Another {name}").sub_event(f"Its {name}")
        sub_event = festival.sub_event(name)
        person = festival.volunteer(
            f"Crew{number} {MARKUP}",
            crowd_type_id=rows["crowd_type"]["id"],
            company_id=rows["company"]["id"],
            tag_ids=[rows["person_tag"]["id"]],
        ).person
        section = sub_event.section(name, category=name)
        where = {"location_id": rows["location"]["id"], "title": name}
        festival.claim(person, self.shift)
        festival.assign(self.volunteer.person, festival.shift(slot=rows["time_slot"], **where))
        festival.assign(person, sub_event.shift(f"{10 + number}:30-{11 + number}:00", section=section, **where))
        festival.section(f"Own {name}")
        slots = [{"time_slot_id": each["id"]} for each in admin.get(f"{festival.url}/time-slots?include_children=true")]
        for each in (person, self.volunteer.person):
            admin.post(f"{festival.url}/persons/{each['id']}/availabilities/sync", {"availabilities": slots})
            preferences = [{"section_id": section["id"], "priority": 1}]
            admin.put(f"{festival.url}/persons/{each['id']}/section-preferences", {"preferences": preferences})
        self.newest = rows | {"person": person}
        for area in iter_modules([str(Path(__file__).with_name("rows"))]):
            rows |= import_module(f"tests.support.rows.{area.name}").grow(self, name)
        self.mailbox.to("nobody@example.org")
        return rows

    def caller_of(self, route):
        """Someone who may use it."""
        if is_for_the_platform(route):
            return self.cast.host
        if route.access is Access.DEVICE:
            return self.scanner
        return self.volunteer if re.search("/portal(/|$)", route.rule) else self.cast.admin

    @property
    def ids(self):
        [mail] = self.mailbox.to("i1@example.org")
        return {name: row.id if name == "member" else row["id"] for name, row in self.first.items()} | {
            "organisation": self.festival.organisation["id"],
            "user": self.first["member"].id,
            "org": self.festival.organisation["slug"],
            "organiser": self.festival.organisation["slug"],
            "event": self.festival.id,
            "section": self.festival.bar["id"],
            "shift": self.shift["id"],
            "person": self.volunteer.person["id"],
            "assignment": self.assignment["id"],
            "sheet_import": self.preview.rpartition("/")[2],
            "update": self.update["id"],
            "mail": mail["Message-ID"].strip("<").partition("@")[0],
            "token": self.mailbox.token_for("i1@example.org"),
            "colour": "ffcc00",
            "filename": self.logo.rpartition("/")[2],
        }


def url_of(route, ids):
    url = route.pattern
    for name in variables_of(url):
        url = url.replace(f"<{name}>", ids[name])
    return url


def send(account, method, url, **options):
    """Through the door that the route belongs to, without following redirects."""
    if url.startswith("/api/"):
        own = getattr(account, "pretix_headers", account.headers) if is_for_pretix(url) else account.headers
        return account.client.open(url, method=method, headers=own | options.pop("headers", {}), **options)
    browser = account.browser
    form = {"csrf_token": browser.csrf_token, **options.pop("data", {})} if method == "POST" else None
    return browser.client.open(url, method=method, data=form, **options)
