"""The record of what people agreed to. A record is never changed, except to note that it was withdrawn."""

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.queries import all_of, live
from app.people.models import ConsentRecord, Person


def consents_of(person: Person) -> list[ConsentRecord]:
    return all_of(live(ConsentRecord, ConsentRecord.person_id == person.id).order_by(ConsentRecord.created_at))


def give_consent(actor: Actor, person: Person, source_id: str, *, subject: str, text: str, version: str) -> None:
    if not any((each.text, each.version) == (text, version) for each in _standing(person, source_id)):
        owner = {"organisation_id": person.organisation_id, "person_id": person.id}
        audit.create(actor, ConsentRecord(source_id=source_id, subject=subject, text=text, version=version, **owner))


def withdraw_consent(actor: Actor, person: Person, source_id: str) -> None:
    for record in _standing(person, source_id):
        audit.update(actor, record, {"withdrawn_at": now()}, "withdrawn")


def _standing(person: Person, source_id: str) -> list[ConsentRecord]:
    return [each for each in consents_of(person) if each.source_id == source_id and not each.withdrawn_at]
