"""What a ticket costs: as a PDF, and as the confirmation mail that carries it.

    python -m benchmarks.tickets

It needs Linux. Times are this process's own CPU time, database reads included. Mail goes to the outbox.
"""

import time
from io import BytesIO
from pathlib import Path
from statistics import median

from app.accounts.models import User
from app.core.actor import Actor
from app.core.db import db, discard_changes, writing
from app.core.storage import Upload
from app.events.events import create_event
from app.events.models import Event
from app.events.schemas import EventInput
from app.jobs.execution import run_due_jobs
from app.organisations.actors import actor_for
from app.organisations.logos import replace_logo
from app.organisations.organisations import create_organisation
from app.organisations.schemas import OrganisationInput
from app.printing.tickets import tickets_pdf
from app.registrations.models import Registration, TicketType
from app.registrations.ordering import register_at_desk
from app.registrations.products import ticket_types
from app.registrations.schemas import DeskOrder, TicketTypeInput
from benchmarks.live import installation

RUNS, MAILS = 200, 1000


def resident_mebibytes() -> float:
    return int(Path("/proc/self/status").read_text().partition("VmRSS:")[2].split()[0]) / 1024


def open_shop() -> tuple[Actor, TicketType]:
    with writing():
        db.session.add(host := User(first_name="Ada", email="ada@example.org", is_super_admin=True, password_hash=""))
        db.session.flush()
        organisation = create_organisation(actor_for(host), OrganisationInput(name="Riverside Events"))
        admin = actor_for(host)
        event = create_event(admin, organisation, EventInput.parse({"name": "Riverside", "start_date": "2037-07-10"}))
        return admin, ticket_types.create(admin, event, TicketTypeInput.parse({"name": "Weekend", "price_cents": 4500}))


def sell(admin: Actor, ticket_type: TicketType, name: str) -> Registration:
    order = DeskOrder.parse({"first_name": name, "email": "buyer@example.org", "ticket_type_id": ticket_type.id})
    with writing():
        return register_at_desk(admin, db.session.get_one(Event, ticket_type.event_id), order)[0]


def a_logo() -> Upload:
    from PIL import Image  # Not before the cases without a logo have been measured.

    Image.effect_mandelbrot((1200, 500), (-2, -1, 1, 1), 100).convert("RGBA").save(file := BytesIO(), "PNG")
    return Upload("logo.png", file.getvalue())


def time_pdf(case: str, registration: Registration, memory_before: float) -> None:
    times = []
    for _run in range(RUNS):
        discard_changes()
        start = time.process_time()
        pdf = tickets_pdf(registration).source
        times.append((time.process_time() - start) * 1000)
    size = len(pdf.getvalue()) if isinstance(pdf, BytesIO) else 0
    memory = resident_mebibytes() - memory_before
    print(f"{case}: first {times[0]:.0f} ms, then {median(times):.1f} ms, {size / 1000:.0f} kB, +{memory:.0f} MiB")


def main() -> None:
    with installation():
        admin, ticket_type = open_shop()
        western, polish = (sell(admin, ticket_type, name) for name in ("Zoë Müller", "Łucja Żak"))
        before = resident_mebibytes()
        print(f"before: {before:.0f} MiB")
        time_pdf("a western name", western, before)
        time_pdf("a name that needs the font", polish, before)
        with writing():
            replace_logo(admin, western.event, a_logo())
        time_pdf("a western name and a logo", western, before)
        run_due_jobs()
        for _buyer in range(MAILS):
            sell(admin, ticket_type, "Zoë Müller")
        start = time.process_time()
        run_due_jobs()
        each, memory = (time.process_time() - start) / MAILS * 1000, resident_mebibytes() - before
        print(f"{MAILS} confirmations with that PDF: {each:.0f} ms each, +{memory:.0f} MiB")


if __name__ == "__main__":
    main()
