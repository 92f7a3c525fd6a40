"""The CPU time of a preview, an export and an erasure, for a volunteer and for a buyer.

    muster demo --volunteers 2000 --attendees 10000 && python -m benchmarks.privacy data

It works on a copy of that SQLite data directory. The demo has next to no mail, so everyone first gets one.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from sqlalchemy import select

from app.core.actor import Actor
from app.core.db import writing
from app.core.permissions import Role
from app.core.queries import all_of
from app.mail.letters import Letter
from app.mail.models import MailKind
from app.mail.sending import queue_mail
from app.organisations.actors import actor_for
from app.organisations.models import Membership
from app.people.models import Person
from app.privacy import requests
from app.privacy.models import RequestType
from app.privacy.schemas import CompletionInput, RequestInput
from app.privacy.scope import scope_of
from app.registrations.models import Registration
from app.shifts.models import ShiftAssignment
from benchmarks.demo_copy import demo_copy

TEXT = "The gates open at ten. Bring your pass, a bottle for water and something warm for the evening."


@contextmanager
def timed(step: str) -> Iterator[None]:
    start = time.process_time()
    yield
    print(f"  {step}: {time.process_time() - start:.2f} s")


@contextmanager
def timed_write() -> Iterator[None]:
    with timed("under the write lock"), writing():
        yield


def mail_everyone() -> None:
    with writing():
        for each in all_of(select(Person).where(Person.email.is_not(None))):
            letter = Letter(sender_name="Riverside", subject="See you", paragraphs=[f"Hi {each.first_name},", TEXT])
            about = {"organisation_id": each.organisation_id, "person_id": each.id, "name": each.full_name}
            queue_mail(Actor(), MailKind.DATA_REQUEST, letter, email=str(each.email), **about)


def measure(admin: Membership, person: Person) -> None:
    actor = actor_for(admin.user)
    with writing():
        person.last_name += "ová"  # A name that someone else also has is not searched for.
        export, erasure = (
            requests.raise_request(actor, admin.organisation, RequestInput(type=each, person_id=person.id))
            for each in (RequestType.EXPORT, RequestType.ERASURE)
        )
    with timed("export"):
        requests.download(actor, export, is_preview=True)
    with timed("preview of the erasure"):
        scope_of(actor, erasure)
    with timed("erasure"), patch.object(requests, "writing", timed_write):
        requests.complete(actor, erasure, CompletionInput())


def main(data_dir: str) -> None:
    with demo_copy(data_dir):
        mail_everyone()
        admin = all_of(select(Membership).filter_by(role=Role.ORG_ADMIN))[0]
        for who, column in {"A volunteer": ShiftAssignment.person_id, "A buyer": Registration.person_id}.items():
            print(who)
            measure(admin, all_of(select(Person).where(Person.id.in_(select(column))).order_by(Person.id).limit(1))[0])


if __name__ == "__main__":
    main(*sys.argv[1:])
