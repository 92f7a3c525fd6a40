"""How long a large people import takes on SQLite, and whether claims keep succeeding meanwhile.

    python -m benchmarks.people_import [--people 20000] [--users 5000] [--answers]

It fails if the wrong rows were written, if a claim failed, or if the import took 30 s or 400 MB.
"""

import random
import statistics
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from typing import Any

import click
from sqlalchemy import select

from app.accounts.logins import open_login
from app.accounts.models import User
from app.core.actor import Actor
from app.core.db import db, discard_changes, writing
from app.core.permissions import Role
from app.core.queries import count_of
from app.forms.models import FormValue
from app.organisations.actors import actor_for
from app.organisations.models import Membership, Organisation
from app.organisations.organisations import create_organisation
from app.organisations.schemas import OrganisationInput
from app.people.identity.models import Confidence, IdentityMatch
from app.people.models import Person, TagAssignment
from benchmarks.live import Server, installation, serving

MOST_SECONDS, MOST_MEGABYTES = 30, 400
CLAIMERS, SHIFTS, SECONDS_BETWEEN_CLAIMS = 200, 20, 0.1
SYLLABLES = [start + vowel for start in "bdfghklmnprstvwz" for vowel in "aeiouë"]


@dataclass(frozen=True)
class Someone:
    first_name: str
    last_name: str
    email: str
    date_of_birth: date


@dataclass(frozen=True)
class Client:
    server: Server
    token: str

    def send(self, method: str, path: str, **options: Any) -> Any:
        reply = self.server.call(method, path, self.token, **options)
        if reply.status >= 400:
            raise SystemExit(f"{method} {path} gave {reply.status}: {reply.data[:500]!r}")
        return reply.json()["data"]

    def import_sheet(self, event: str, what: str, lines: list[str]) -> Any:
        return self.send("POST", f"{event}/{what}/import", fields={"file": ("sheet.csv", "\n".join(lines).encode())})


def invented(count: int) -> list[Someone]:
    chance = random.Random(1)  # noqa: S311  # The same people each time.

    def name(syllables: int) -> str:
        return "".join(chance.choices(SYLLABLES, k=syllables)).capitalize()

    return [
        Someone(name(3), name(4), f"p{number}@example.org", date(1950, 1, 1) + timedelta(chance.randrange(20_000)))
        for number in range(count)
    ]


def sheet_of(people: list[Someone], users: int, *, answers: bool) -> list[str]:
    """Of those with an account, half have its address. The others have a new one, and a slip in their name."""
    lines = ["first_name,last_name,email,phone,date_of_birth,tags,company,status" + ",Diet,Town" * answers]
    for number, each in enumerate(people):
        slips = number < users and number % 2 == 1
        who = f"{each.first_name},{each.last_name}{'n' * slips},{'new.' * slips}{each.email}"
        rest = f"06{number:08},{each.date_of_birth:%d/%m/%Y},Skill {number % 12},Firm {number % 40},approved"
        lines.append(f"{who},{rest}" + f",Vegan,Town {number % 300}" * answers)
    return lines


def found_organisation(members: list[Someone]) -> tuple[Organisation, str]:
    """With these members, and the token of its admin."""
    with writing():
        admin = User(email="admin@example.org", first_name="Ada", last_name="Admin", password_hash="", timezone="UTC")
        admin.is_super_admin = True
        users = [User(password_hash="", timezone="UTC", **vars(each)) for each in members]
        db.session.add_all([admin, *users])
        db.session.flush()
        organisation = create_organisation(actor_for(admin), OrganisationInput(name="Riverside Events"))
        db.session.add_all(Membership(organisation=organisation, user=each, role=Role.ORG_MEMBER) for each in users)
        return organisation, open_login(Actor(), admin)


def set_up_event(client: Client, organisation: str) -> tuple[str, list[tuple[str, str]]]:
    """Its path, and the claims that can be made there, as a path and a person's id."""
    created = client.send("POST", f"{organisation}/events", json={"name": "Riverside"})
    event, day = f"{organisation}/events/{created['id']}", f"{time.gmtime().tm_year + 1}-07-10"
    [form] = client.send("GET", f"{organisation}/forms/schemas?event_id={created['id']}")
    diet = {"label": "Diet", "field_type": "MULTISELECT", "options": ["Vegan", "Halal"]}
    for field in (diet, {"label": "Town", "field_type": "TEXT"}):
        client.send("POST", f"{organisation}/forms/schemas/{form['id']}/fields", json=field)
    rota = [f"Bar,{day},{hour}:00,{hour + 1}:00,{CLAIMERS}" for hour in range(SHIFTS)]
    client.import_sheet(event, "shifts", ["section,date,start,end,places", *rota])
    client.import_sheet(event, "persons", ["name,status", *(f"Claimer {each},approved" for each in range(CLAIMERS))])
    shifts, persons = (client.send("GET", f"{event}/{what}?per_page=200") for what in ("shifts", "persons"))
    paths = (f"{event}/sections/{shift['section_id']}/shifts/{shift['id']}/claim" for shift in shifts)
    return event, [(path, person["id"]) for path, person in product(paths, persons)]


def keep_claiming(client: Client, claims: Iterator[tuple[str, str]], done: threading.Event) -> list[tuple[int, float]]:
    """The status of each claim, and how long it took."""
    outcomes = []
    for path, person_id in claims:
        began = time.monotonic()
        status = client.server.call("POST", path, client.token, json={"person_id": person_id}).status
        outcomes.append((status, time.monotonic() - began))
        if done.wait(SECONDS_BETWEEN_CLAIMS):
            break
    return outcomes


def measure(name: str, client: Client, event: str, lines: list[str], claims: Iterator[tuple[str, str]]) -> Any:
    """Import the sheet while claims come in, print the figures, and return the result."""
    server, done = client.server, threading.Event()
    began, cpu_before, peak = time.monotonic(), server.cpu_seconds(), 0.0
    with ThreadPoolExecutor(1) as pool:
        claiming = pool.submit(keep_claiming, client, claims, done)
        try:
            result = client.import_sheet(event, "persons", lines)
            while result["status"] == "running":
                time.sleep(0.25)
                peak = max(peak, server.megabytes())
                result = client.send("GET", f"{event}/imports/{result['id']}")
        finally:
            done.set()
        seconds, peak = time.monotonic() - began, max(peak, server.megabytes())
        cpu = [after - before for before, after in zip(cpu_before, server.cpu_seconds(), strict=True)]
    statuses, waits = zip(*claiming.result(), strict=True)
    print(f"{name}: {seconds:.1f} s, {sum(cpu):.1f} s of CPU ({max(cpu):.1f} in the busiest process), {peak:.0f} MB")
    print(f"  {len(waits)} claims meanwhile: median {statistics.median(waits):.2f} s, slowest {max(waits):.2f} s")
    check("failed claims", len(statuses) - statuses.count(201), 0)
    check("within the limits", seconds < MOST_SECONDS and peak < MOST_MEGABYTES, True)
    return result


def check_rows(people: list[Someone], users: int, *, answers: bool) -> None:
    discard_changes()  # A new transaction sees what the server wrote.
    details = select(Person.first_name, Person.date_of_birth).where(Person.company_id.is_not(None))
    stored = sorted(map(tuple, db.session.execute(details)))
    check(
        "names and birth dates as in the sheet", stored == sorted((p.first_name, p.date_of_birth) for p in people), True
    )
    check("tags", count_of(select(TagAssignment)), len(people))
    check("answers", count_of(select(FormValue)), 2 * len(people) * answers)
    sure = select(IdentityMatch).join(IdentityMatch.person).join(IdentityMatch.matched_user)
    sure = sure.where(IdentityMatch.confidence == Confidence.HIGH)
    check("sure suggestions", count_of(sure), min(users, len(people)))
    check("wrong ones among them", count_of(sure.where(~Person.email.endswith(User.email))), 0)


FAILURES: list[str] = []


def check(what: str, found: object, expected: object) -> None:
    print(f"  {what}: {found}" + ("" if found == expected else f", expected {expected}"))
    if found != expected:
        FAILURES.append(what)


@click.command()
@click.option("--people", default=20_000, show_default=True)
@click.option("--users", default=5_000, show_default=True)
@click.option("--answers", is_flag=True, help="Also two answers to the sign-up form for each person.")
@click.option("--port", default=0, help="By default any free one.")
def main(people: int, users: int, answers: bool, port: int) -> None:
    everyone = invented(max(people, users))
    lines = sheet_of(everyone[:people], users, answers=answers)
    with installation():
        organisation, token = found_organisation(everyone[:users])
        with serving(port) as server:
            client = Client(server, token)
            event, possible = set_up_event(client, f"/organisations/{organisation.id}")
            claims = iter(possible)
            check("created", measure(f"{people:,} new people", client, event, lines, claims)["created"], people)
            check_rows(everyone[:people], users, answers=answers)
            check("unchanged", measure("The same sheet again", client, event, lines, claims)["unchanged"], people)
            too_long, began = {"file": ("sheet.csv", b"name\n" + b"Kim Bos\n" * 200_001)}, time.monotonic()
            refusal = server.call("POST", f"{event}/persons/import", token, fields=too_long)
            print(f"200,001 rows: {time.monotonic() - began:.1f} s")
            check("status", refusal.status, 422)
    if FAILURES:
        raise SystemExit(f"Failed: {', '.join(FAILURES)}.")


if __name__ == "__main__":
    main()
